//! The `rigid_bodies` node throws balls onto the terrain. It is lowered to a step of a recipe that adds them to the
//! scene.

use crate::grass::RigidBodies;
use crate::nodes::parts::maps::{self, SceneInputs};
use crate::nodes::prelude::*;

const COUNT: Param = Param::integer("count", 16, "How many.").slider(0.0, 256.0).limit(0.0, 4096.0);
const RADIUS: Param =
    Param::number("radius", 0.25, "In metres.").slider(0.05, 1.0).limit(0.0, 1000.0).steady().unit(Unit::Metres);
const AREA: Param = Param::pair("area", [6.0, 6.0], "The extent along x and z over which they start.")
    .slider(0.0, 50.0)
    .limit(0.0, 20000.0)
    .steady()
    .unit(Unit::Metres)
    .parts(ComponentNames::Ground);
const WITH: Param = Param::optional_input("with", PortType::Objects, "Further colliders or bodies.");

pub const DEFINITION: Definition = Definition {
    kind: "rigid_bodies",
    category: Category::Grass,
    help: "Balls thrown onto the terrain at time 0. They push blades aside, and the grass does not push back.",
    synonyms: &["balls", "physics", "throw", "simulation"],
    params: &[COUNT, RADIUS, AREA, SEED, WITH],
    outputs: &[Port::new("objects", PortType::Objects, "The bodies, for a scene.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let bodies =
        RigidBodies { count: cx.count(&COUNT), radius: cx.number(&RADIUS), area: cx.pair(&AREA), seed: cx.seed(&SEED) };
    let recipe = SceneInputs::new(cx).recipe(move |scene, _| {
        scene.bodies.push(bodies.clone());
        Ok(())
    });
    Ok(vec![Value::Objects(maps::followed_by(cx, recipe, &WITH)?)])
}
