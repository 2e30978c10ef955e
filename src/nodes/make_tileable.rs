//! The `make_tileable` node.

use super::parts::exemplar::{self, Exemplar};
use super::prelude::*;
use crate::base::Job;
use crate::schema::Product;
use crate::synthesis::{Blend, Layer, TileablePlan, TileableSettings};

const PHOTOGRAPH: Param = Param::input("input", PortType::Field, "The photograph, or any field.");
const OVERLAP: Param =
    Param::number("overlap", 0.1, "How far in from each edge the picture may change.").range(0.01, 0.25).steady();
const EVEN_LIGHTING: Param =
    Param::number("even_lighting", 0.0, "How much of the uneven lighting is taken out.").range(0.0, 1.0).steady();
const BLEND: Param = Param::choice::<Blend>(
    "blend",
    Blend::MinCut as usize,
    "How overlapping parts are joined. Changing it does not search again.",
);

pub const DEFINITION: Definition = Definition {
    kind: "make_tileable",
    category: Category::Photograph,
    help: "The same photograph without seams at its edges.",
    synonyms: &["seamless", "tile", "photo", "wrap", "delight"],
    params: &[
        PHOTOGRAPH,
        exemplar::NORMAL,
        exemplar::ROUGHNESS,
        exemplar::HEIGHT,
        OVERLAP,
        EVEN_LIGHTING,
        BLEND,
        exemplar::EXEMPLAR_SIZE,
    ],
    outputs: exemplar::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let settings = TileableSettings { overlap: cx.number(&OVERLAP), even_lighting: cx.number(&EVEN_LIGHTING) };
    let (source, blend) = (Exemplar::of(cx, &PHOTOGRAPH), cx.choice::<Blend>(&BLEND));
    let plan = source.search(Key::of(format!("{settings:?}")), None, move |input, _, job| {
        let plan = TileablePlan::search(input, &settings, job)?;
        let bytes = plan.bytes();
        Ok(Product::new(plan, bytes))
    });
    let compose =
        move |plan: &TileablePlan, input: Layer, map: Option<Layer>, job: &Job| plan.compose(input, map, blend, job);
    source.compose(plan, source.size(), Key::of(blend), compose)
}
