//! The `prop` node stands a model in a scene. It is lowered to a step of a recipe, which adds the model once its
//! textures are rendered.

use glam::{EulerRot, Quat, Vec3Swizzles};

use crate::grass::{Prop, PropRole, Terrain};
use crate::nodes::parts::maps::{self, SceneInputs};
use crate::nodes::parts::model_parts::DeferredPart;
use crate::nodes::prelude::*;

const MESH: Param = Param::input("mesh", PortType::Mesh, "The model.");
const MATERIAL: Param =
    Param::optional_input("material", PortType::Surface, "A material or a colour, in place of those of its file.");
pub const POSITION: Param = Param::vector("position", [0.0, 0.0, 0.0], "Where its origin is.")
    .slider(-5.0, 5.0)
    .limit(-20000.0, 20000.0)
    .steady()
    .unit(Unit::Metres);
const ON_GROUND: Param = Param::toggle("on_ground", true, "Measure the y of its position from the ground under it.");
const ROTATION: Param = Param::vector("rotation", [0.0, 0.0, 0.0], "Degrees about x, y and z.")
    .slider(-180.0, 180.0)
    .limit(-100000.0, 100000.0)
    .steady()
    .unit(Unit::Degrees);
const SCALE: Param =
    Param::number("scale", 1.0, "2 makes it twice as large.").slider(0.1, 4.0).limit(1e-4, 1e4).steady();
const REPEAT: Param = Param::number("repeat", 1.0, "How often the material repeats across its UVs.")
    .slider(1.0, 16.0)
    .limit(0.001, 100000.0)
    .steady();
const RESOLUTION: Param = Param::new("resolution", ParamType::Size(1024), "The pixels at which the material is read.")
    .slider(64.0, 4096.0)
    .limit(1.0, 4096.0);
const WITH: Param = Param::optional_input("with", PortType::Objects, "Further props, colliders or bodies.");

pub const DEFINITION: Definition = Definition {
    kind: "prop",
    category: Category::Grass,
    help: "A model that stands in a scene. It casts a shadow, balls bounce off it, and no grass grows through it. Lengths are in metres.",
    synonyms: &["rock", "stone", "place mesh", "model", "static object"],
    params: &[MESH, MATERIAL, POSITION, ON_GROUND, ROTATION, SCALE, REPEAT, RESOLUTION, WITH],
    sections: &[Section { title: "Place", first: &POSITION }, Section { title: "Texture", first: &REPEAT }],
    outputs: &[Port::new("objects", PortType::Objects, "The prop, for a scene.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let model = cx.model(&MESH);
    let mut inputs = SceneInputs::with_maps(cx, cx.pixels(&RESOLUTION));
    let parts = DeferredPart::of_model(cx, &mut inputs, model, &MATERIAL, cx.number(&REPEAT));
    let turn = cx.triple(&ROTATION).map(f32::to_radians);
    let on_ground = cx.toggle(&ON_GROUND);
    let plain = Prop {
        name: cx.surroundings.name(),
        role: PropRole::Obstacle,
        position: cx.triple(&POSITION),
        lift: None,
        rotation: Quat::from_euler(EulerRot::YZX, turn.y, turn.z, turn.x),
        scale: cx.number(&SCALE),
        parts: Vec::new(),
    };
    let recipe = inputs.recipe(move |scene, build_inputs| {
        let lift = on_ground.then(|| Terrain::of(scene).top(plain.position.xz()));
        let parts = parts.iter().map(|part| part.add_to(scene, build_inputs)).collect();
        scene.props.push(Prop {
            position: plain.position + Vec3::Y * lift.unwrap_or(0.0),
            lift,
            parts,
            ..plain.clone()
        });
        Ok(())
    });
    Ok(vec![Value::Objects(maps::followed_by(cx, recipe, &WITH)?)])
}
