//! The `warp` node pushes its input up the slope of another field. A formula takes the slope from four shifted readings
//! of that field, and the input is read at the resulting offset.

use crate::nodes::prelude::*;

/// Half the distance over which the slope is taken. It is no pixel's, so that every size warps alike.
const STEP: f32 = 1.0 / 1024.0;

const BY: Param = Param::input("by", PortType::Field, "The field whose slope in s and t pushes.");
const STRENGTH: Param = Param::number("strength", 0.01, "The distance moved for a slope of 1.").slider(-0.05, 0.05);

pub const DEFINITION: Definition = Definition {
    kind: "warp",
    category: Category::Space,
    help: "The input pushed up the slope of another field.",
    synonyms: &["distort", "deform", "wobble", "perturb"],
    params: &[INPUT, BY, STRENGTH],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let by = cx.scalar(&BY);
    let [right, left, below, above] =
        [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y].map(|axis| cx.shifted(by, axis * STEP));
    let template = format!("vec3f($1 - $0, $3 - $2, 0.0) * ($4 * {:?})", 0.5 / STEP);
    let strength = cx.scalar(&STRENGTH);
    let offset = cx.formula(FieldType::Vector, template, &[right, left, below, above, strength]);
    // The offset is a slope, so its own slopes are second differences, for which two more readings suffice.
    let slopes = || {
        let corner = cx.shifted(by, Vec3::new(STEP, STEP, 0.0));
        let template = format!(
            "vec3f(($0 - $4) + ($1 - $4), ($5 - $0) - ($2 - $4), ($2 - $4) + ($3 - $4)) * ($6 * {:?})",
            -STEP.powi(-2)
        );
        let bends = cx.formula(FieldType::Vector, template, &[right, left, below, above, by, corner, strength]);
        ["vec3f($0.xy, 0.0)", "vec3f($0.yz, 0.0)"].map(|column| cx.formula(FieldType::Vector, column, &[bends]))
    };
    fields([cx.displaced(cx.field(&INPUT), offset, slopes)])
}
