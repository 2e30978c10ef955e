//! The `wind` node makes the wind of a scene. It is lowered to a step of a recipe, which sets a map of its strength and
//! a track of its other parameters.

use crate::grass::{Map, Wind, WindState};
use crate::nodes::parts::maps::{DeferredMap, SceneInputs};
use crate::nodes::prelude::*;
use crate::schema::HistoryNeeded;

const MOST_STRENGTH: f32 = 100.0;

const DIRECTION: Param = Param::new(
    "direction",
    ParamType::Operand(0.0),
    "Where it blows to: degrees from +x toward +z, or a vector (x, z) or (x, y, z).",
)
.slider(-180.0, 180.0)
.steady()
.unit(Unit::Degrees);
const STRENGTH: Param =
    Param::number("strength", 0.5, "0.3 is a breeze, and 1 a strong wind. A field is read over the grass.")
        .slider(0.0, 2.0)
        .limit(0.0, MOST_STRENGTH as _)
        .prominent();
const GUSTINESS: Param =
    Param::number("gustiness", 0.7, "At 0 it is steady, and at 1 calm between gusts.").range(0.0, 1.0).steady();
const GUST_SIZE: Param = Param::number("gust_size", 5.0, "The distance between gusts, in metres.")
    .slider(0.5, 30.0)
    .limit(0.01, 10000.0)
    .steady()
    .unit(Unit::Metres);
const SPEED: Param = Param::number("speed", 3.5, "How fast gusts travel, in metres a second.")
    .slider(0.0, 15.0)
    .limit(0.0, 1000.0)
    .steady()
    .unit(Unit::MetresPerSecond);

const MAP_SIZE: Size = Size::square(256);

pub const DEFINITION: Definition = Definition {
    kind: "wind",
    category: Category::Grass,
    help: "Wind that sways the blades, with gusts that travel across the field.",
    synonyms: &["breeze", "gust", "sway"],
    params: &[DIRECTION, STRENGTH, GUSTINESS, GUST_SIZE, SPEED],
    outputs: &[Port::new("wind", PortType::Wind, "The wind, for a scene.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let direction_type = cx.field(&DIRECTION).ty;
    let heading = move |direction: Vec3| match direction_type {
        FieldType::Scalar => Vec2::from_angle(direction.x.to_radians()),
        // A pair arrives with its second number in y.
        _ => Vec2::new(direction.x, if direction.z == 0.0 { direction.y } else { direction.z }).normalize_or(Vec2::X),
    };
    let mut inputs = SceneInputs::with_maps(cx, MAP_SIZE);
    // A strength that is the same everywhere and changes in time is a track, and needs no map for each moment.
    let (strength, gain) = match cx.animation(&STRENGTH) {
        Some(animation) => (DeferredMap::Known(Map::scalar(1.0)), (animation.at)(cx.setting.time).truncate()),
        None => (inputs.map(&STRENGTH, FieldType::Scalar), Vec3::ONE),
    };
    let steady = |param: Param| (param.clone(), cx.triple(&param));
    let params = [steady(DIRECTION), (STRENGTH, gain), steady(GUSTINESS), steady(GUST_SIZE), steady(SPEED)];
    let state = inputs.timed(params, move |[direction, gain, gustiness, gust_size, speed]| WindState {
        direction: heading(direction),
        gain: gain.x.clamp(0.0, MOST_STRENGTH),
        gustiness: gustiness.x,
        gust_size: gust_size.x,
        speed: speed.x,
    });
    let recipe = inputs.recipe(move |scene, build_inputs| {
        let history = if scene.has_objects() { HistoryNeeded::All } else { HistoryNeeded::Recent };
        scene.wind = Wind { strength: strength.get(build_inputs), state: build_inputs.track(&state, history)? };
        Ok(())
    });
    Ok(vec![Value::Wind(recipe)])
}
