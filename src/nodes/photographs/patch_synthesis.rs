//! The `patch_synthesis` node quilts a large texture from patches of a small one. A CPU task searches for the patches,
//! and one for each output joins them.

use crate::ir::Product;
use crate::nodes::parts::exemplar;
use crate::nodes::parts::synthesis::{self, SearchInputs, Synthesis};
use crate::nodes::prelude::*;
use crate::synthesis::{Blend, PatchChoice, PatchPlan, PatchSettings};

const PATCH: Param = Param::integer("patch", 96, "The side of a patch in pixels, borders included.")
    .slider(16.0, 256.0)
    .limit(4.0, 8192.0)
    .unit(Unit::Pixels);
const BORDER: Param = Param::integer("border", 16, "How far patches overlap, in pixels.")
    .slider(2.0, 64.0)
    .limit(0.0, 4096.0)
    .unit(Unit::Pixels);
const POPULATION: Param = Param::integer("population", 400, "How many patches there are to choose from.")
    .slider(1.0, 2000.0)
    .limit(1.0, 100000.0);
const TOLERANCE: Param =
    Param::number("tolerance", 0.1, "How much worse than the best a border may fit. More gives more variety.")
        .limit(0.0, 100.0)
        .steady();
const PLACEMENT: Param =
    Param::choice::<PatchChoice>("placement", PatchChoice::Matched as usize, "`random` ignores how borders fit.");
const BLEND: Param = Param::choice::<Blend>(
    "blend",
    Blend::MinCut as usize,
    "How overlapping parts are joined. Changing it does not search again.",
);

pub const DEFINITION: Definition = Definition {
    kind: "patch_synthesis",
    category: Category::Photograph,
    help: "A large seamless texture, quilted from patches of a small one. It keeps the exemplar's shapes.",
    synonyms: &["quilt", "photo", "expand", "texture synthesis", "guided", "tile"],
    params: &[
        synthesis::EXEMPLAR,
        exemplar::NORMAL,
        exemplar::ROUGHNESS,
        exemplar::HEIGHT,
        synthesis::MASK,
        synthesis::GUIDE,
        synthesis::EXEMPLAR_GUIDE,
        synthesis::EXEMPLAR_2,
        synthesis::MASK_2,
        synthesis::EXEMPLAR_GUIDE_2,
        synthesis::EXEMPLAR_3,
        synthesis::MASK_3,
        synthesis::EXEMPLAR_GUIDE_3,
        synthesis::EXEMPLAR_4,
        synthesis::MASK_4,
        synthesis::EXEMPLAR_GUIDE_4,
        synthesis::SIZE,
        PATCH,
        BORDER,
        POPULATION,
        TOLERANCE,
        PLACEMENT,
        BLEND,
        synthesis::TILE,
        SEED,
        exemplar::EXEMPLAR_SIZE,
    ],
    sections: &[
        Section { title: "Result", first: &synthesis::SIZE },
        Section { title: "Patches", first: &PATCH },
        Section { title: "Tiling and seed", first: &synthesis::TILE },
    ],
    outputs: exemplar::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let settings = PatchSettings {
        size: cx.pixels(&synthesis::SIZE),
        patch: cx.count(&PATCH),
        border: cx.count(&BORDER),
        population: cx.count(&POPULATION),
        tolerance: cx.number(&TOLERANCE),
        placement: cx.choice(&PLACEMENT),
        tile: cx.toggle(&synthesis::TILE),
        seed: cx.seed(&SEED).into(),
    };
    let synthesis = Synthesis::new(cx);
    let blend = cx.choice::<Blend>(&BLEND);
    let key = Key::of(format!("{settings:?}"));
    let plan = synthesis.search(key, None, move |SearchInputs { atlas, guide, .. }, job| {
        let plan = PatchPlan::search(atlas, guide, &settings, job)?;
        let bytes = plan.bytes();
        let warnings = plan.warnings().to_vec();
        Ok(Product::new(plan, bytes).with_warnings(warnings))
    });
    synthesis.compose(plan, Key::of(blend), move |plan: &PatchPlan, atlas, companion, job| {
        plan.compose(atlas, companion, blend, job)
    })
}
