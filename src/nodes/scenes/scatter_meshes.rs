//! The `scatter_meshes` node spreads copies of a model over a field. It is lowered to a step of a recipe, which adds
//! them as a species whose plants are the solid model.

use crate::grass::{Anchor, Map, PartForm, Species};
use crate::nodes::grass_field::{
    self, GROUND, GROUND_REPEAT, MASK, MAX_SLOPE, RESOLUTION, SIZE, SURFACE, TERRAIN, WITH,
};
use crate::nodes::parts::maps::{self, SceneInputs};
use crate::nodes::parts::model_parts::DeferredPart;
use crate::nodes::parts::plant_parts::DeferredPlantPart;
use crate::nodes::parts::substrate::Substrate;
use crate::nodes::prelude::*;

const MESH: Param = Param::input("mesh", PortType::Mesh, "The model: a stone, a mushroom or a shrub.");
const MATERIAL: Param =
    Param::optional_input("material", PortType::Surface, "A material or a colour, in place of those of its file.");
const DENSITY: Param = Param::number("density", 2.0, "Copies per m².")
    .slider(0.0, 50.0)
    .not_negative()
    .prominent()
    .unit(Unit::PerSquareMetre);
const LENGTH: Param = Param::number("length", 0.2, "The mean length of a copy's longest side.")
    .slider(0.01, 2.0)
    .limit(0.0, 100.0)
    .unit(Unit::Metres);
const VARIATION: Param =
    Param::number("variation", 0.7, "How much copies differ in size, and how far they tilt.").range(0.0, 1.0);
const SINK: Param =
    Param::number("sink", 0.2, "The share of a copy's height that lies under the ground.").range(0.0, 1.0).steady();
const UPRIGHT: Param = Param::number("upright", 0.0, "At 1 copies stand straight up, and at 0 they lie on the slope.")
    .range(0.0, 1.0)
    .steady();

pub const DEFINITION: Definition = Definition {
    kind: "scatter_meshes",
    category: Category::Grass,
    help: "Copies of a model over a field, each with a random size and turn. Wire it to the `with` of a grass field. Lengths are in metres.",
    synonyms: &["stones", "rocks", "pebbles", "mushrooms", "shrubs", "instances"],
    params: &[
        MESH,
        MATERIAL,
        SIZE,
        DENSITY,
        MASK,
        LENGTH,
        VARIATION,
        SINK,
        UPRIGHT,
        TERRAIN,
        SURFACE,
        MAX_SLOPE,
        GROUND,
        GROUND_REPEAT,
        SEED,
        RESOLUTION,
        WITH,
    ],
    sections: &[
        Section { title: "Field", first: &SIZE },
        Section { title: "Copies", first: &LENGTH },
        Section { title: "Ground", first: &TERRAIN },
        Section { title: "Detail and seed", first: &SEED },
    ],
    outputs: &[Port::new("grass", PortType::Grass, "The copies, as a species of a scene.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let model = cx.model(&MESH);
    let mut inputs = SceneInputs::with_maps(cx, cx.pixels(&RESOLUTION));
    let (plain, density) = grass_field::sown(cx, &mut inputs, &DENSITY)?;
    let [length, variation] = [LENGTH, VARIATION].map(|param| inputs.map(&param, FieldType::Scalar));
    let substrate = Substrate::new(cx, &mut inputs, cx.optional_model(&SURFACE));
    let looks = inputs.read_on_host(|inputs| DeferredPart::of_model(cx, inputs, model, &MATERIAL, 1.0));
    let bounds = model.content.mesh.bounds();
    let foot = bounds.center().with_y(bounds.low.y + cx.number(&SINK) * bounds.size().y);
    let scale = bounds.size().max_element().recip();
    let anchor = Anchor { offset: -foot * scale, scale, ..Anchor::ROOT };
    let solid = |look| DeferredPlantPart { form: PartForm::Solid, look, anchors: vec![anchor] };
    let parts: Vec<DeferredPlantPart> = looks.into_iter().map(solid).collect();
    // It has no leaves, so it takes no part in the sward's shade or colour.
    let plain = Species { upright: cx.number(&UPRIGHT), profile: Some(vec![0.0]), clumping: Map::scalar(0.0), ..plain };
    let recipe = inputs.recipe(move |scene, build_inputs| {
        let species = Species {
            density: density.get(build_inputs),
            height: length.get(build_inputs),
            variation: variation.get(build_inputs),
            parts: parts.iter().map(|part| part.add_to(scene, build_inputs)).collect(),
            ..plain.clone()
        };
        substrate.add_species(scene, build_inputs, species);
        Ok(())
    });
    Ok(vec![Value::Grass(maps::followed_by(cx, recipe, &WITH)?)])
}
