//! The `select_color` node makes a mask of where its input is near a colour. It is one formula, which measures the
//! distance in sRGB.

use crate::nodes::prelude::*;

const COLOR: Param = Param::color("color", 0xb03020, "The colour to find.");
const TOLERANCE: Param =
    Param::number("tolerance", 0.1, "How far a colour may differ and be fully selected. Black and white differ by 1.")
        .not_negative();
const SOFTNESS: Param = Param::number("softness", 0.1, "How much further the selection fades out.").not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "select_color",
    category: Category::Adjust,
    help: "A mask of where the input is near a colour. What is clear is not selected.",
    synonyms: &["colour range", "color to mask", "chroma key", "id mask", "select by colour"],
    params: &[INPUT, COLOR, TOLERANCE, SOFTNESS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let input = cx.field(&INPUT);
    // Data is compared as it is shown, so that a map of identifiers matches the colour picked from it.
    let shown = if input.ty == FieldType::Color { "to_srgb($0.rgb)" } else { "$0.rgb" };
    let apart = format!("distance({shown}, to_srgb($1.rgb)) / sqrt(3.0)");
    let template = format!("$0.a * (1.0 - smoothstep(0.0, 1.0, ({apart} - $2 - 1e-4) / max($3, 1e-6)))");
    let args = [cx.color(&INPUT), cx.color(&COLOR), cx.scalar(&TOLERANCE), cx.scalar(&SOFTNESS)];
    fields([cx.formula_in(FieldType::Scalar, &shaders::COLOR, template, &args)])
}
