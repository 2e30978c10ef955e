//! The `quadric` node is the formula of a second-degree polynomial in s, t and r. If its factors are plain numbers, the
//! term also carries their matrix for forward differencing.

use crate::nodes::prelude::*;
use crate::noise::quadric_matrix;

const A: Param = Param::number("a", 0.0, "The factor of s².").slider(-10.0, 10.0);
const B: Param = Param::number("b", 0.0, "The factor of 2st.").slider(-10.0, 10.0);
const C: Param = Param::number("c", 0.0, "The factor of 2sr.").slider(-10.0, 10.0);
const D: Param = Param::number("d", 0.0, "The factor of 2s.").slider(-10.0, 10.0);
const E: Param = Param::number("e", 0.0, "The factor of t².").slider(-10.0, 10.0);
const F: Param = Param::number("f", 0.0, "The factor of 2tr.").slider(-10.0, 10.0);
const G: Param = Param::number("g", 0.0, "The factor of 2t.").slider(-10.0, 10.0);
const H: Param = Param::number("h", 0.0, "The factor of r².").slider(-10.0, 10.0);
const I: Param = Param::number("i", 0.0, "The factor of 2r.").slider(-10.0, 10.0);
const J: Param = Param::number("j", 0.0, "The constant.").slider(-10.0, 10.0);

pub const DEFINITION: Definition = Definition {
    kind: "quadric",
    category: Category::Pattern,
    help: "a s² + 2b st + 2c sr + 2d s + e t² + 2f tr + 2g t + h r² + 2i r + j: ramps, rings and shells for noise to disturb.",
    synonyms: &["ramp", "cylinders", "spheres", "rings", "polynomial"],
    params: &[A, B, C, D, E, F, G, H, I, J],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let factors: [Field; 10] = std::array::from_fn(|index| cx.scalar(&DEFINITION.params[index]));
    let mut known = [0.0; 10];
    let mut varying = None;
    for (index, &factor) in factors.iter().enumerate() {
        let Some(value) = cx.known_value(factor) else {
            varying = Some(index);
            break;
        };
        known[index] = value.x;
    }
    let form = match varying {
        Some(index) => Form::Varying(DEFINITION.params[index].name.clone()),
        None => Form::Quadric(Box::new(quadric_matrix(known))),
    };
    let template = "($1 * $0.x + 2.0 * ($2 * $0.y + $3 * $0.z + $4)) * $0.x + ($5 * $0.y + 2.0 * ($6 * $0.z + $7)) * $0.y \
                    + ($8 * $0.z + 2.0 * $9) * $0.z + $10";
    let args: Vec<Field> = [cx.coordinate()].into_iter().chain(factors).collect();
    fields([cx.with_form(cx.formula(FieldType::Scalar, template, &args), form)])
}
