//! The `hsv` node shifts hue, and scales saturation and value, with a function of `adjust.wgsl`.

use crate::nodes::parts::adjust;
use crate::nodes::prelude::*;

const HUE: Param = Param::number("hue", 0.0, "In turns of the colour wheel.").slider(-0.5, 0.5);
const SATURATION: Param =
    Param::number("saturation", 1.0, "0 is grey, and 1 unchanged.").slider(0.0, 2.0).not_negative();
const VALUE: Param = Param::number("value", 1.0, "0 is black, and 1 unchanged.").slider(0.0, 2.0).not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "hsv",
    category: Category::Adjust,
    help: "Shifts hue, and scales saturation and value.",
    synonyms: &["hue", "saturation", "tint", "desaturate", "brightness", "hsl"],
    params: &[INPUT, HUE, SATURATION, VALUE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    fields([adjust(cx, cx.color(&INPUT), "shift_hsv", &[HUE, SATURATION, VALUE].map(|param| cx.scalar(&param)))])
}
