//! The `blend` node lays one field on another under a mask. Each mode is a function of `blend.wgsl`.

use crate::nodes::prelude::*;

static BLEND: Shader = shader!("blend", shaders::ALPHA);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum BlendMode {
    Mix,
    Over,
    Multiply,
    Screen,
    Overlay,
    SoftLight,
    HardLight,
    Darken,
    Lighten,
    Add,
    Subtract,
    Difference,
    Dodge,
    Burn,
}

const A: Param = Param::new("a", ParamType::Shade(0.0), "The layer below.").prominent();
const B: Param = Param::new("b", ParamType::Shade(1.0), "The layer above.").prominent();
const MASK: Param = Param::number("mask", 0.5, "0 leaves `a`, and 1 applies `b` fully.").prominent();
const MODE: Param = Param::choice::<BlendMode>(
    "mode",
    BlendMode::Mix as usize,
    "`mix` fades from `a` to `b`, alpha too. The other modes lay a result over `a` by the alpha of `b`. \
     In each channel, `over` gives b, `multiply` a·b and `screen` a + b − a·b. \
     `hard_light` gives 2a·b up to b = ½, and 1 − 2(1 − a)(1 − b) above. `overlay` is that with a and b swapped. \
     `soft_light` gives (1 − 2b)·a² + 2a·b, `darken` min(a, b) and `lighten` max(a, b). \
     `add` gives a + b, `subtract` a − b and `difference` abs(a − b). \
     `dodge` gives min(a / (1 − b), 1), and `burn` 1 − min((1 − a) / b, 1).",
);

pub const DEFINITION: Definition = Definition {
    kind: "blend",
    category: Category::Adjust,
    help: "Lays `b` on `a` point by point, as far as the mask says. Colours blend in linear light, so a mode looks different here than in a painting program that blends sRGB values. Two scalars give a scalar.",
    synonyms: &["mix", "lerp", "layer", "multiply", "overlay", "screen", "composite"],
    params: &[A, B, MASK, MODE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let a = cx.field(&A);
    let b = cx.field(&B);
    let mask = cx.scalar(&MASK);
    let ty = a.ty.max(b.ty);
    let [below, above] = [a, b].map(|layer| cx.convert(layer, FieldType::Vector4));
    let blended = if cx.choice::<BlendMode>(&MODE) == BlendMode::Mix {
        cx.call(FieldType::Vector4, &BLEND, "cross_fade", &[below, above, mask])
    } else {
        let layers = [below, above].map(|layer| cx.convert(layer, FieldType::Vector));
        let mixed = cx.call(FieldType::Vector, &BLEND, &cx.function_for::<BlendMode>("blend", &MODE), &layers);
        cx.call(FieldType::Vector4, &BLEND, "composite", &[below, above, mixed, mask])
    };
    fields([cx.like_layers([a, b], cx.narrow(blended, ty))])
}
