//! The `collider` node makes an object that pushes blades aside. It is lowered to a step of a recipe, which samples its
//! form and position into tracks and adds it to the scene.

use crate::curve::ArcLength;
use crate::grass::{ColliderForm, ColliderShape, KinematicBody, Track};
use crate::nodes::parts::maps::{self, SceneInputs};
use crate::nodes::prelude::*;
use crate::schema::HistoryNeeded;

const PATH_POINTS: usize = 1024;

const SHAPE: Param = Param::choice::<ColliderShape>(
    "shape",
    ColliderShape::Sphere as usize,
    "A capsule lies along x, or across its path like a roller.",
);
const RADIUS: Param = Param::number("radius", 0.3, "For a box, half its side.")
    .slider(0.0, 2.0)
    .limit(0.0, 1000.0)
    .steady()
    .unit(Unit::Metres);
const LENGTH: Param = Param::number("length", 1.0, "Between the centres of a capsule's ends.")
    .slider(0.0, 4.0)
    .limit(0.0, 1000.0)
    .steady()
    .unit(Unit::Metres);
const PROPORTIONS: Param = Param::vector("proportions", [1.0, 1.0, 1.0], "Stretches a box along its axes.")
    .slider(0.0, 4.0)
    .limit(0.0, 1000.0)
    .steady();
const ROTATION: Param = Param::vector("rotation", [0.0, 0.0, 0.0], "Degrees about x, y and z.")
    .slider(-180.0, 180.0)
    .limit(-100000.0, 100000.0)
    .steady()
    .unit(Unit::Degrees);
pub const POSITION: Param = Param::vector(
    "position",
    [0.0, 0.3, 0.0],
    "Its centre, unless there is a path. Animate it, and it leaves a trail.",
)
.slider(-5.0, 5.0)
.limit(-100000.0, 100000.0)
.steady()
.unit(Unit::Metres);
pub const PATH: Param =
    Param::optional_input("path", PortType::Curve, "It travels this once at an even speed, and then stays at its end.");
pub const PATH_ON_FIELD: Param = Param::toggle(
    "path_on_field",
    false,
    "Read the path's x and y as s and t on the grass field, as a stroke does, and keep to the ground.",
);
const DURATION: Param = Param::number("duration", 4.0, "The seconds that the path takes.")
    .slider(0.0, 20.0)
    .limit(0.0, 1000000.0)
    .steady()
    .unit(Unit::Seconds);
pub const ON_GROUND: Param =
    Param::toggle("on_ground", false, "Rest on the terrain, whatever the y of the position or path.");
const COLOR: Param = Param::color("color", 0xce553f, "Its colour.").steady();
const WITH: Param = Param::optional_input("with", PortType::Objects, "Further colliders or bodies.");

pub const DEFINITION: Definition = Definition {
    kind: "collider",
    category: Category::Grass,
    help: "An object that pushes blades aside, standing or travelling along a curve. Lengths are in metres.",
    synonyms: &["ball", "roller", "sphere", "capsule", "box", "trample", "obstacle"],
    params: &[
        SHAPE,
        RADIUS,
        LENGTH,
        PROPORTIONS,
        ROTATION,
        POSITION,
        PATH,
        PATH_ON_FIELD,
        DURATION,
        ON_GROUND,
        COLOR,
        WITH,
    ],
    sections: &[
        Section { title: "Shape", first: &SHAPE },
        Section { title: "Place and path", first: &ROTATION },
        Section { title: "Look", first: &COLOR },
    ],
    outputs: &[Port::new("objects", PortType::Objects, "The object, for a scene.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let mut inputs = SceneInputs::new(cx);
    let position = inputs.timed_steady([POSITION], |[position]| position);
    let form =
        inputs.timed_steady([RADIUS, LENGTH, PROPORTIONS, ROTATION], |[radius, length, proportions, rotation]| {
            ColliderForm { radius: radius.x, length: length.x, proportions, rotation }
        });
    let on_field = cx.toggle(&PATH_ON_FIELD);
    let standing = KinematicBody {
        name: cx.surroundings.name(),
        shape: cx.choice(&SHAPE),
        form: Track::constant(form.now),
        position: Track::constant(position.now),
        path: cx.optional_curve(&PATH).map(|curve| ArcLength::of(&curve.spline).even_points(PATH_POINTS)),
        duration: cx.number(&DURATION),
        on_ground: on_field || cx.toggle(&ON_GROUND),
        color: cx.steady(&COLOR),
    };
    let recipe = inputs.recipe(move |scene, build_inputs| {
        let form = build_inputs.track(&form, HistoryNeeded::All)?;
        let position = build_inputs.track(&position, HistoryNeeded::All)?;
        let mut body = KinematicBody { form, position, ..standing.clone() };
        let extent = scene.ground.size;
        if on_field {
            for point in body.path.iter_mut().flatten() {
                *point = Vec3::new((point.x - 0.5) * extent.x, 0.0, (point.y - 0.5) * extent.y);
            }
        }
        scene.colliders.push(body);
        Ok(())
    });
    Ok(vec![Value::Objects(maps::followed_by(cx, recipe, &WITH)?)])
}
