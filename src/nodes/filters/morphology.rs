//! The `morphology` node dilates, erodes, opens or closes its input by a disc. Each dilation or erosion is a CPU task
//! for the whole pixels of the radius, and then a pass for the rest.

use crate::imaging::map_channels;
use crate::imaging::morphology::{self, Extreme};
use crate::nodes::parts::{filters, native};
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum MorphologyOp {
    Dilate,
    Erode,
    Open,
    Close,
}

const OP: Param = Param::choice::<MorphologyOp>(
    "op",
    MorphologyOp::Dilate as usize,
    "`dilate` spreads what is bright, and `erode` what is dark. `open` takes out bright specks, and `close` fills dark \
     holes.",
);
const RADIUS: Param = Param::number("radius", 0.01, "The radius of the disc, in texture units.")
    .slider(0.0, 0.1)
    .limit(0.0, 0.5)
    .steady()
    .unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "morphology",
    category: Category::Filter,
    help: "Grows or shrinks what is bright by a disc, and keeps its tones. It wraps round the edges.",
    synonyms: &["dilate", "erode", "grow", "shrink", "expand", "open", "close", "despeckle", "thicken"],
    params: &[INPUT, OP, RADIUS],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let steps: &[Extreme] = match cx.choice(&OP) {
        MorphologyOp::Dilate => &[Extreme::Greatest],
        MorphologyOp::Erode => &[Extreme::Least],
        MorphologyOp::Open => &[Extreme::Least, Extreme::Greatest],
        MorphologyOp::Close => &[Extreme::Greatest, Extreme::Least],
    };
    let apply = |[input]: [Field; 1]| steps.iter().fold(input, |field, &extreme| over_disc(cx, field, extreme));
    fields([filters::weighted_by_alpha(cx, [cx.field(&INPUT)], apply)])
}

/// The CPU covers the whole pixels of the radius, and a shader the rest, so that a drag moves an edge smoothly.
fn over_disc(cx: &Lowering, field: Field, extreme: Extreme) -> Field {
    let size = cx.size();
    let border = native::border(cx);
    let pixels = cx.number(&RADIUS) * size.as_vec2();
    let radii = (pixels + 1e-3).as_uvec2();
    let key = Key::of((DEFINITION.kind, radii, extreme, border));
    let whole = native::filtered(cx, key, [field], move |[input], job| {
        Ok(map_channels(input, |plane| morphology::over_disc(plane, radii, extreme, border, job))?)
    });
    let sign = if extreme == Extreme::Greatest { 1.0 } else { -1.0 };
    let rest = cx.vector_of((pixels - radii.as_vec2()).max(Vec2::ZERO).extend(sign));
    let nudged = filters::filter(cx, field.ty, &filters::FILTERS, "nudge_extreme", &[whole.texture, rest]);
    cx.picture(cx.render(nudged, size))
}
