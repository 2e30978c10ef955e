//! The `greyscale` node reduces a colour to one number, with a formula for each mode.

use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum GreyscaleMode {
    Lightness,
    Luminance,
    Average,
    Maximum,
    Minimum,
}

const MODE: Param = Param::choice::<GreyscaleMode>(
    "mode",
    GreyscaleMode::Lightness as usize,
    "`lightness` is as bright as the colour looks, and `luminance` is its linear light. The others compare the \
     channels as a painting program shows them.",
);

pub const DEFINITION: Definition = Definition {
    kind: "greyscale",
    category: Category::Adjust,
    help: "One number from a colour, for use as a mask or a height.",
    synonyms: &["grayscale", "desaturate", "black and white", "luminance", "monochrome"],
    params: &[INPUT, MODE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let input = cx.field(&INPUT);
    // Data is shown as it is, and a colour as sRGB.
    let shown = |field: Field| match (input.ty, cx.convert(field, FieldType::Vector)) {
        (FieldType::Color, light) => cx.call(FieldType::Vector, &shaders::COLOR, "to_srgb", &[light]),
        (_, data) => data,
    };
    let luminance = cx.convert(cx.color(&INPUT), FieldType::Scalar);
    fields([match cx.choice(&MODE) {
        GreyscaleMode::Lightness => cx.component(shown(luminance), 0),
        GreyscaleMode::Luminance => luminance,
        GreyscaleMode::Average => cx.convert(shown(input), FieldType::Scalar),
        GreyscaleMode::Maximum => cx.formula(FieldType::Scalar, "max($0.x, max($0.y, $0.z))", &[shown(input)]),
        GreyscaleMode::Minimum => cx.formula(FieldType::Scalar, "min($0.x, min($0.y, $0.z))", &[shown(input)]),
    }])
}
