//! The `delight` node takes uneven light and cast shadows out of a photograph, in one CPU task.

use crate::base::Picture;
use crate::ir::{Product, Task};
use crate::nodes::parts::exemplar::{self, PHOTOGRAPH, Unpacked};
use crate::nodes::prelude::*;
use crate::synthesis::{DelightSettings, delight};

const AMOUNT: Param =
    Param::number("amount", 1.0, "How much of the uneven light is taken out.").range(0.0, 1.0).steady();
const FEATURE_SIZE: Param = Param::number(
    "feature_size",
    0.1,
    "The largest thing that belongs to the surface, as a share of the longer side. Whatever is larger counts as light or shadow.",
)
.slider(0.02, 0.4)
.limit(0.01, 1.0)
.steady();
const SHADOW_TINT: Param = Param::number("shadow_tint", 1.0, "How much of the colour cast in the shade is taken out.")
    .range(0.0, 1.0)
    .steady();

pub const DEFINITION: Definition = Definition {
    kind: "delight",
    category: Category::Photograph,
    help: "Takes uneven light and cast shadows out of a photograph.",
    synonyms: &["even lighting", "remove shadow", "equalize", "flatten", "vignette", "albedo", "photo"],
    params: &[PHOTOGRAPH, AMOUNT, FEATURE_SIZE, SHADOW_TINT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let settings = DelightSettings {
        amount: cx.number(&AMOUNT),
        feature_size: cx.number(&FEATURE_SIZE),
        shadow_tint: cx.number(&SHADOW_TINT),
    };
    let input = exemplar::read_whole(cx, &PHOTOGRAPH);
    let task = Task::new(Key::of(format!("{settings:?}")), &[input.texture], move |task| {
        let Unpacked { grid, ty } = Unpacked::of(&task.products[0])?;
        Ok(Product::picture(Picture::from_grid(delight(&grid, &settings, task.job)?, ty)))
    });
    fields([exemplar::picture_like(cx, input, task)])
}
