//! The `make_tileable` node removes the seams at a photograph's edges. One CPU task searches for a plan, and one for
//! each output composes the picture by it.

use crate::base::Picture;
use crate::ir::{Product, Raster, RasterSource, Task};
use crate::nodes::parts::exemplar::{self, PHOTOGRAPH, Unpacked};
use crate::nodes::prelude::*;
use crate::synthesis::{Blend, TileablePlan, TileableSettings};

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

fn lower(cx: &Lowering) -> NodeResult {
    let settings = TileableSettings { overlap: cx.number(&OVERLAP), even_lighting: cx.number(&EVEN_LIGHTING) };
    let input = exemplar::read(cx, &PHOTOGRAPH, cx.pixels(&exemplar::EXEMPLAR_SIZE));
    let blend = cx.choice::<Blend>(&BLEND);
    let plan = cx.data(Task::new(Key::of(format!("{settings:?}")), &[input.texture], move |task| {
        let plan = TileablePlan::search(Unpacked::of(&task.products[0])?.layer(), &settings, task.job)?;
        let bytes = plan.bytes();
        Ok(Product::new(plan, bytes))
    }));
    let output = |companion: Option<Raster>| {
        let ty = companion.unwrap_or(input).texture.ty;
        let inputs: Vec<Field> = [plan, input.texture].into_iter().chain(companion.map(|map| map.texture)).collect();
        let task = Task::new(Key::of(blend), &inputs, move |task| {
            let plan = task.products[0].content::<TileablePlan>()?;
            let pictures = Unpacked::all(&task.products[1..])?;
            let grid = plan.compose(pictures[0].layer(), pictures.get(1).map(Unpacked::layer), blend, task.job)?;
            Ok(Product::picture(Picture::from_grid(grid, ty)))
        });
        cx.picture(cx.raster(ty, input.size, RasterSource::Task(task)).with_own_size())
    };
    let value = cx.like(cx.field(&PHOTOGRAPH), output(None));
    exemplar::outputs(cx, value, |kind| {
        cx.wired(&kind.param())?;
        let companion = exemplar::read(cx, &kind.param(), input.size);
        Some(output(Some(companion)))
    })
}
