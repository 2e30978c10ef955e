//! The `math` node does arithmetic channel by channel, with one formula for each operation. A sum or a constant scaling
//! of scalars is also marked as a weighted sum, so that forward differencing and the removal of whole periods can see
//! through it.

use crate::ir::WeightedTerm;
use crate::nodes::prelude::*;

pub static MATH: Shader = shader!("math");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum MathOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Minimum,
    Maximum,
    Modulo,
    Greater,
    Less,
    Absolute,
    Floor,
    Round,
    Fraction,
    Clamp,
    SquareRoot,
    Sine,
    Cosine,
}

impl MathOp {
    fn template(self) -> &'static str {
        match self {
            Self::Add => "$0 + $1",
            Self::Subtract => "$0 - $1",
            Self::Multiply => "$0 * $1",
            Self::Divide => "divide(vec3f($0), vec3f($1))",
            // A negative base has whole powers only, and an odd one keeps its sign.
            Self::Power => {
                "select(pow(max(abs($0), $T(1e-30)), $1) * select($T(1), (1.0 - 4.0 * fract($1 * 0.5)) \
                 * $T(fract($1) == $T(0)), $0 < $T(0)), $T($1 == $T(0)), $0 == $T(0))"
            }
            Self::Minimum => "min($0, $1)",
            Self::Maximum => "max($0, $1)",
            Self::Modulo => "modulo(vec3f($0), vec3f($1))",
            Self::Greater => "$T($0 > $1)",
            Self::Less => "$T($0 < $1)",
            Self::Absolute => "abs($0)",
            Self::Floor => "floor($0)",
            Self::Round => "floor($0 + 0.5)",
            Self::Fraction => "fract($0)",
            Self::Clamp => "saturate($0)",
            Self::SquareRoot => "sqrt(max($0, $T(0)))",
            Self::Sine => "sin($0)",
            Self::Cosine => "cos($0)",
        }
    }
}

const OP: Param = Param::choice::<MathOp>(
    "op",
    MathOp::Add as usize,
    "`absolute` and those after it read only `a`. Angles are in radians.",
);
const A: Param = Param::new("a", ParamType::Operand(0.0), "The first operand.").prominent().slider(-2.0, 2.0);
const B: Param = Param::new("b", ParamType::Operand(0.0), "The second operand.").prominent().slider(-2.0, 2.0);

pub const DEFINITION: Definition = Definition {
    kind: "math",
    category: Category::Adjust,
    help: "Arithmetic, channel by channel. A colour keeps its alpha. What is undefined, such as a division by zero, gives 0.",
    synonyms: &["add", "subtract", "multiply", "divide", "minimum", "maximum", "power", "sine", "arithmetic"],
    params: &[OP, A, B],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let op = cx.choice::<MathOp>(&OP);
    let a = cx.field(&A);
    let b = if op as usize >= MathOp::Absolute as usize { a } else { cx.field(&B) };
    let ty = a.ty.max(b.ty).min(FieldType::Vector);
    let period = match op {
        _ if ty != FieldType::Scalar => None,
        MathOp::Sine | MathOp::Cosine => Some(std::f64::consts::TAU),
        MathOp::Fraction => Some(1.0),
        MathOp::Modulo if cx.term(a.term).varies => cx.steady_value(b).map(|b| b.x.abs()).filter(|&b| b > 0.0),
        _ => None,
    };
    let operands = [period.map_or(a, |period| cx.wrapped(a, period)), b].map(|operand| cx.convert(operand, ty));
    let result = |_| match op {
        MathOp::Divide | MathOp::Modulo => {
            cx.narrow(cx.formula_in(FieldType::Vector, &MATH, op.template(), &operands), ty)
        }
        _ => cx.formula(ty, op.template(), &operands),
    };
    let result = cx.keeping_alpha(if b.ty > a.ty { b } else { a }, result);
    let weighted = |field: Field, weight: f32| WeightedTerm { term: field.term, weight: weight.into() };
    let parts = match (op, cx.known_value(a), cx.known_value(b)) {
        _ if ty != FieldType::Scalar => return fields([result]),
        (MathOp::Add, ..) => vec![weighted(a, 1.0), weighted(b, 1.0)],
        (MathOp::Subtract, ..) => vec![weighted(a, 1.0), weighted(b, -1.0)],
        (MathOp::Multiply, _, Some(factor)) => vec![weighted(a, factor.x)],
        (MathOp::Multiply, Some(factor), _) => vec![weighted(b, factor.x)],
        (MathOp::Divide, _, Some(divisor)) => vec![weighted(a, if divisor.x == 0.0 { 0.0 } else { divisor.x.recip() })],
        _ => return fields([result]),
    };
    fields([cx.with_form(result, Form::WeightedSum(parts))])
}
