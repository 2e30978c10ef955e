//! The constant evaluator works out on the CPU a field that is the same everywhere, from the same WGSL that a shader
//! would run.
//!
//! [`Program::folded`] visits a term's arguments before the term, and caches each value. For a call, `evaluate` wraps
//! the template in a function and has naga parse it. `Inliner` then follows the calls in that function, and leaves the
//! arithmetic to naga. Code that branches, loops or reads a texture has no value here.

use glam::{DVec3, DVec4, Vec4};
use naga::proc::{ConstantEvaluator, ExpressionKindTracker, Layouter, flatten_compose};
use naga::{
    BinaryOperator, Expression, Function, Handle, Literal, MathFunction, Module, Scalar, ScalarKind, Span, Statement,
    Type, TypeInner, VectorSize,
};

use super::{Call, Field, Op, Program, TermId, fill_template};
use crate::base::FieldType;
use crate::base::contain_panic;

impl Program {
    /// The field's one value, if it does not depend on p or on a pass, and is finite.
    pub fn folded(&self, field: Field) -> Option<Vec4> {
        let terms = self.terms();
        let mut folded = self.folded.borrow_mut();
        let mut pending = vec![field.term];
        while let Some(&id) = pending.last() {
            let term = &terms[id.0];
            let value = match &term.op {
                _ if folded.contains_key(&id) => folded[&id],
                Op::Number(value) => Some(*value),
                Op::Call(call) if !term.varies => {
                    if let Some(&arg) = call.args.iter().find(|arg| !folded.contains_key(arg)) {
                        pending.push(arg);
                        continue;
                    }
                    let argument = |arg: &TermId| Some((terms[arg.0].ty, folded[arg]?.as_dvec4()));
                    let args: Option<Vec<_>> = call.args.iter().map(argument).collect();
                    args.and_then(|args| Some(evaluate(call, &args, term.ty, Precision::Single)?.as_vec4()))
                }
                _ => None,
            };
            folded.insert(id, value);
            pending.pop();
        }
        folded[&field.term]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    /// As in a shader.
    Single,
    /// WGSL's abstract floats stand in for its `f32`.
    Double,
}

/// The number that somebody most likely wrote, to get this float.
pub fn shortest_decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

pub(super) fn evaluate(call: &Call, args: &[(FieldType, DVec4)], ty: FieldType, precision: Precision) -> Option<DVec4> {
    let mut shaders = Vec::new();
    for shader in &call.shaders {
        shader.add_to(&mut shaders);
    }
    let mut source: String = shaders.iter().map(|shader| &*shader.source).collect();
    let names: Vec<String> = (0..args.len()).map(|index| format!("a{index}")).collect();
    let declared: String = names.iter().zip(args).map(|(name, (ty, _))| format!("{name}: {},", ty.wgsl())).collect();
    let body = fill_template(&call.template, &names, ty);
    source += &format!("fn folded({declared}) -> {} {{ return {body}; }}", ty.wgsl());

    let module = naga::front::wgsl::parse_str(&source).ok()?;
    let functions = module.functions.clone();
    let (_, main) = functions.iter().find(|(_, function)| function.name.as_deref() == Some("folded"))?;
    let kinds = ExpressionKindTracker::from_arena(&module.global_expressions);
    let mut inliner = Inliner { module, kinds, layouter: Layouter::default(), functions: &functions, precision };
    let argument = |(ty, value): &(FieldType, DVec4)| inliner.floats(&value.to_array()[..ty.channels()]);
    let args: Vec<Known> = args.iter().map(argument).collect::<Option<_>>()?;
    // naga panics on some vectors that it cannot take apart. The GPU then works the value out.
    let result = contain_panic(|| inliner.call(main, &args)).ok()??;
    let value = match numbers(&inliner.module, result)?[..] {
        [all] if ty == FieldType::Scalar => DVec3::splat(all).extend(1.0),
        [x, y, z] => DVec4::new(x, y, z, 1.0),
        [x, y, z, w] => DVec4::new(x, y, z, w),
        _ => return None,
    };
    value.as_vec4().is_finite().then_some(value)
}

type Known = Handle<Expression>;

fn is_vector(module: &Module, ty: Handle<Type>) -> bool {
    matches!(module.types[ty].inner, TypeInner::Vector { .. })
}

/// `None` unless the value is a float or a vector of them.
fn numbers(module: &Module, value: Known) -> Option<Vec<f64>> {
    let known = &module.global_expressions;
    Some(match &known[value] {
        Expression::Literal(Literal::F32(number)) => vec![shortest_decimal(*number)],
        Expression::Literal(Literal::AbstractFloat(number)) => vec![*number],
        Expression::Splat { size, value } => numbers(module, *value)?.repeat(*size as usize),
        Expression::ZeroValue(ty) => match module.types[*ty].inner.vector_size_and_scalar()? {
            (size, Scalar::F32) => vec![0.0; size.map_or(1, |size| size as usize)],
            _ => return None,
        },
        Expression::Compose { ty, components } if is_vector(module, *ty) => {
            let parts = flatten_compose(*ty, components, known, &module.types).map(|part| numbers(module, part));
            parts.collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    })
}

/// naga does the arithmetic. This adds the calls and the two built-in functions that its constants lack.
struct Inliner<'a> {
    module: Module,
    kinds: ExpressionKindTracker,
    layouter: Layouter,
    functions: &'a naga::Arena<Function>,
    precision: Precision,
}

impl Inliner<'_> {
    /// `None` if the function branches, loops or reads a texture.
    fn call(&mut self, function: &Function, arguments: &[Known]) -> Option<Known> {
        let mut values: Vec<Option<Known>> = vec![None; function.expressions.len()];
        for (handle, expression) in function.expressions.iter().filter(|(_, it)| it.needs_pre_emit()) {
            values[handle.index()] = match *expression {
                Expression::FunctionArgument(index) => arguments.get(index as usize).copied(),
                _ => self.expression(expression.clone(), &values),
            };
        }
        for statement in &function.body {
            match statement {
                Statement::Emit(range) => {
                    for handle in range.clone() {
                        values[handle.index()] = self.expression(function.expressions[handle].clone(), &values);
                    }
                }
                Statement::Call { function, arguments, result: Some(result) } => {
                    let arguments: Option<Vec<Known>> = arguments.iter().map(|it| values[it.index()]).collect();
                    values[result.index()] = self.call(&self.functions[*function], &arguments?);
                }
                Statement::Return { value } => return values[(*value)?.index()],
                _ => return None,
            }
        }
        None
    }

    fn expression(&mut self, mut expression: Expression, values: &[Option<Known>]) -> Option<Known> {
        let operands: Vec<&mut Known> = match &mut expression {
            Expression::Literal(_) | Expression::ZeroValue(_) | Expression::Constant(_) => Vec::new(),
            Expression::Compose { components, .. } => components.iter_mut().collect(),
            Expression::Splat { value: only, .. }
            | Expression::AccessIndex { base: only, .. }
            | Expression::Swizzle { vector: only, .. }
            | Expression::Unary { expr: only, .. }
            | Expression::As { expr: only, .. }
            | Expression::Relational { argument: only, .. } => vec![only],
            Expression::Binary { left, right, .. } | Expression::Access { base: left, index: right } => {
                vec![left, right]
            }
            Expression::Select { condition, accept, reject } => vec![condition, accept, reject],
            Expression::Math { arg, arg1, arg2, arg3, .. } => {
                [Some(arg), arg1.as_mut(), arg2.as_mut(), arg3.as_mut()].into_iter().flatten().collect()
            }
            _ => return None,
        };
        for operand in operands {
            *operand = values[operand.index()]?;
        }
        match expression {
            Expression::Math { fun: MathFunction::Mix, arg, arg1, arg2, .. } => self.mix(arg, arg1?, arg2?),
            Expression::Math { fun: MathFunction::SmoothStep, arg, arg1, arg2, .. } => {
                self.smooth_step(arg, arg1?, arg2?)
            }
            _ => self.plain(expression),
        }
    }

    /// Keeps every float at the precision, and every vector a flat list, which naga's `select` relies on.
    fn plain(&mut self, expression: Expression) -> Option<Known> {
        let values = match &expression {
            Expression::As { expr, kind: ScalarKind::Float, convert: Some(_) } => numbers(&self.module, *expr),
            Expression::Compose { ty, components } if is_vector(&self.module, *ty) => {
                let parts: Option<Vec<_>> = components.iter().map(|&part| numbers(&self.module, part)).collect();
                parts.map(|parts| parts.concat())
            }
            _ => None,
        };
        if let Some(values) = values {
            return self.floats(&values);
        }
        let result = self.append(expression)?;
        numbers(&self.module, result).map_or(Some(result), |values| self.floats(&values))
    }

    /// A scalar or a vector.
    fn floats(&mut self, values: &[f64]) -> Option<Known> {
        let size = match *values {
            [only] => return self.number(only),
            [_, _] => VectorSize::Bi,
            [_, _, _] => VectorSize::Tri,
            _ => VectorSize::Quad,
        };
        let scalar = if self.precision == Precision::Double { Scalar::ABSTRACT_FLOAT } else { Scalar::F32 };
        let vector = Type { name: None, inner: TypeInner::Vector { size, scalar } };
        let ty = self.module.types.insert(vector, Span::UNDEFINED);
        let components = values.iter().map(|&value| self.number(value)).collect::<Option<_>>()?;
        self.append(Expression::Compose { ty, components })
    }

    fn mix(&mut self, from: Known, to: Known, share: Known) -> Option<Known> {
        let one = self.number(1.0)?;
        let rest = self.binary(one, BinaryOperator::Subtract, share)?;
        let kept = self.binary(from, BinaryOperator::Multiply, rest)?;
        let taken = self.binary(to, BinaryOperator::Multiply, share)?;
        self.binary(kept, BinaryOperator::Add, taken)
    }

    fn smooth_step(&mut self, low: Known, high: Known, x: Known) -> Option<Known> {
        let above = self.binary(x, BinaryOperator::Subtract, low)?;
        let span = self.binary(high, BinaryOperator::Subtract, low)?;
        let arg = self.binary(above, BinaryOperator::Divide, span)?;
        let t =
            self.append(Expression::Math { fun: MathFunction::Saturate, arg, arg1: None, arg2: None, arg3: None })?;
        // 3t² − 2t³ is t² times the line from 3 to 1.
        let (three, one) = (self.number(3.0)?, self.number(1.0)?);
        let line = self.mix(three, one, t)?;
        let square = self.binary(t, BinaryOperator::Multiply, t)?;
        self.binary(square, BinaryOperator::Multiply, line)
    }

    fn number(&mut self, number: f64) -> Option<Known> {
        self.append(Expression::Literal(match self.precision {
            Precision::Single => Literal::F32(number as f32),
            Precision::Double => Literal::AbstractFloat(number),
        }))
    }

    fn binary(&mut self, left: Known, op: BinaryOperator, right: Known) -> Option<Known> {
        self.append(Expression::Binary { op, left, right })
    }

    fn append(&mut self, expression: Expression) -> Option<Known> {
        let Self { module, kinds, layouter, .. } = self;
        let mut evaluator = ConstantEvaluator::for_wgsl_module(module, kinds, layouter, false);
        evaluator.try_eval_and_append(expression, Span::UNDEFINED).ok()
    }
}
