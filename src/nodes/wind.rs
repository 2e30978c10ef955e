//! The `wind` node.

use super::parts::maps::{self, Maps};
use super::prelude::*;
use crate::grass::Wind;

const DIRECTION: Param = Param::new(
    "direction",
    ParamType::Operand(0.0),
    "Where it blows to: degrees from +x toward +z, or a vector (x, z) or (x, y, z).",
)
.slider(-180.0, 180.0)
.steady();
const STRENGTH: Param =
    Param::number("strength", 0.5, "0.3 is a breeze, and 1 a strong wind. A field is read over the grass.")
        .slider(0.0, 2.0)
        .limit(0.0, 100.0)
        .prominent();
const GUSTINESS: Param =
    Param::number("gustiness", 0.7, "At 0 it is steady, and at 1 calm between gusts.").range(0.0, 1.0).steady();
const GUST_SIZE: Param = Param::number("gust_size", 5.0, "The distance between gusts, in metres.")
    .slider(0.5, 30.0)
    .limit(0.01, 10000.0)
    .steady();
const SPEED: Param = Param::number("speed", 3.5, "How fast gusts travel, in metres a second.")
    .slider(0.0, 15.0)
    .limit(0.0, 1000.0)
    .steady();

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

fn lower(cx: &Lowering) -> Lowered {
    let direction_type = cx.field(&DIRECTION).ty;
    let degrees = move |direction: Vec3| match direction_type {
        FieldType::Scalar => direction.x,
        // A pair arrives with its second number in y.
        _ => (if direction.z == 0.0 { direction.y } else { direction.z }).atan2(direction.x).to_degrees(),
    };
    let animation =
        maps::animation(cx, [DIRECTION, STRENGTH, GUSTINESS, GUST_SIZE, SPEED], move |wind: Wind, values| {
            let [direction, strength, gustiness, gust_size, speed] = values;
            let number = |value: Option<Vec3>, standing| value.map_or(standing, |value| value.x);
            Wind {
                direction: direction.map_or(wind.direction, degrees),
                gain: number(strength, wind.gain),
                gustiness: number(gustiness, wind.gustiness),
                gust_size: number(gust_size, wind.gust_size),
                speed: number(speed, wind.speed),
                ..wind
            }
        });
    let [gustiness, gust_size, speed] = [GUSTINESS, GUST_SIZE, SPEED].map(|param| cx.number(&param));
    let mut wind = Wind { direction: degrees(cx.triple(&DIRECTION)), gustiness, gust_size, speed, ..Wind::default() };
    if let Some(animation) = animation {
        wind = Wind { animation: Some(animation.clone()), ..animation.posed(wind, 0.0) };
    }
    let mut maps = Maps::new(cx, Size::square(256));
    let strength = match cx.track(&STRENGTH) {
        Some(_) => maps.of_field(cx.scalar_of(1.0)),
        None => maps.of_param(&STRENGTH),
    };
    Ok(vec![Value::Wind(maps.recipe(move |scene, made| {
        scene.wind = Some(Wind { strength: strength.get(made)?, ..wind.clone() });
        Ok(())
    }))])
}
