//! The `auto_levels` node stretches its input over 0 to 1. A CPU task measures the range, and a shader function applies
//! it.

use crate::imaging::histogram;
use crate::nodes::parts::{HISTOGRAM, native};
use crate::nodes::prelude::*;

pub const DEFINITION: Definition = Definition {
    kind: "auto_levels",
    category: Category::Adjust,
    help: "Stretches the input so that its least value becomes 0 and its greatest 1. All channels share one range, \
           clear pixels do not count, and an input of one value is left as it is.",
    synonyms: &["normalize", "auto tones", "auto contrast", "stretch", "full range"],
    params: &[INPUT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let input = cx.field(&INPUT);
    let range = native::measured(cx, Key::of(DEFINITION.kind), input, |picture| {
        let range = histogram::range(picture).filter(|range| range.x < range.y).unwrap_or(Vec2::Y);
        vec![Vec4::from((range, Vec2::ZERO))]
    });
    fields([cx.keeping_alpha(input, |channels| {
        let args = [cx.convert(channels, FieldType::Vector), range];
        cx.narrow(cx.call(FieldType::Vector, &HISTOGRAM, "stretch_range", &args), channels.ty)
    })])
}
