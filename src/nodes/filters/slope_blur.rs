//! The `slope_blur` node smears its input down the slopes of another field. The slopes and the input are rendered
//! first, and one pass then steps along the slopes.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum SlopeBlurMode {
    Average,
    Minimum,
    Maximum,
}

const BY: Param = Param::input("by", PortType::Field, "The field whose slopes are followed.");
const STRENGTH: Param =
    Param::number("strength", 0.002, "The length of the smear for a slope of 1.").slider(-0.01, 0.01);
const SAMPLES: Param = Param::integer("samples", 8, "Steps along the way.").slider(1.0, 32.0).limit(1.0, 128.0);
const MODE: Param = Param::choice::<SlopeBlurMode>(
    "mode",
    SlopeBlurMode::Average as usize,
    "`minimum` eats into what is bright, and `maximum` spreads it.",
);

pub const DEFINITION: Definition = Definition {
    kind: "slope_blur",
    category: Category::Filter,
    help: "Smears the input down the slopes of another field, which erodes or chips its edges.",
    synonyms: &["erosion", "melt", "chip", "flow", "smear"],
    params: &[INPUT, BY, STRENGTH, SAMPLES, MODE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.size();
    let slope = cx.render(filters::slope(cx, cx.scalar(&BY), size.as_vec2()), size);
    let mode = cx.scalar_of(cx.choice::<SlopeBlurMode>(&MODE) as usize as f32);
    let smear = |[input]: [Field; 1]| {
        let picture = cx.render(input, size).texture;
        let channels = cx.channels_constant(input.ty);
        let args = [picture, channels, slope.texture, cx.scalar(&STRENGTH), cx.field(&SAMPLES), mode];
        let smeared = filters::filter(cx, input.ty, &filters::FILTERS, "along_slope", &args);
        cx.picture(cx.render(smeared, size))
    };
    fields([filters::weighted_by_alpha(cx, [cx.field(&INPUT)], smear)])
}
