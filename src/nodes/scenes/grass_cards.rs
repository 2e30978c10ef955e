//! The `grass_cards` node makes an atlas of tufts that are seen from the side. A task bakes them, and its result
//! becomes a material with opacity.

use crate::grass::CardOptions;
use crate::nodes::parts::baked_grass::{self, BakedMaterial, GRASS, RELIEF, ROUGHNESS, WiredGrass};
use crate::nodes::prelude::*;

const COUNT: Param = Param::integer("count", 4, "How many tufts the atlas holds.").slider(1.0, 16.0).limit(1.0, 64.0);
const BLADES: Param =
    Param::integer("blades", 120, "How many blades a tuft has.").slider(5.0, 300.0).limit(1.0, 2000.0);
const SPREAD: Param = Param::number("spread", 0.45, "How wide a tuft is at its roots, in lengths of a blade.")
    .slider(0.0, 2.0)
    .limit(0.0, 20.0)
    .steady();

pub const DEFINITION: Definition = Definition {
    kind: "grass_cards",
    category: Category::Grass,
    help: "An atlas of tufts seen from the side, with their roots down, as a material with opacity. Blades that would vanish when an engine shrinks the texture are widened.",
    synonyms: &["tuft", "billboard", "atlas", "foliage", "bake", "impostor", "sprite"],
    params: &[GRASS, COUNT, BLADES, SPREAD, ROUGHNESS, RELIEF, SEED],
    outputs: baked_grass::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let options = CardOptions {
        count: cx.count(&COUNT),
        blades: cx.count(&BLADES),
        spread: cx.number(&SPREAD),
        seed: cx.seed(&SEED),
    };
    let key = KeyBuilder::default().with(DEFINITION.kind).with_numbers(&[options]).key();
    let blades =
        WiredGrass::of(cx)?.bake(key, move |player, scene, size, job| player.bake_cards(scene, options, size, job));
    let surface = BakedMaterial {
        color: blades.color,
        normal: blades.normal,
        height: blades.height,
        occlusion: blades.occlusion,
        roughness: cx.scalar(&ROUGHNESS),
        opacity: Some(blades.cover),
        // A card is flat.
        depth: 0.0,
    };
    Ok(surface.outputs(cx))
}
