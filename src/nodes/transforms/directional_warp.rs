//! The `directional_warp` node pushes its input in one direction or in several. It reads the input once for each
//! direction, and combines the readings with formulas.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum WarpMode {
    Average,
    Minimum,
    Maximum,
}

const BY: Param = Param::input("by", PortType::Field, "How far each point moves: not at all at 0, and fully at 1.");
const AMOUNT: Param =
    Param::number("amount", 0.05, "The full distance, in texture units.").slider(-0.2, 0.2).unit(Unit::Tiles);
const ANGLE: Param = Param::number("angle", 0.0, "The first direction, in degrees clockwise from the right.")
    .slider(-180.0, 180.0)
    .unit(Unit::Degrees);
const DIRECTIONS: Param =
    Param::integer("directions", 1, "How many directions, spread evenly round the circle.").range(1.0, 8.0);
const MODE: Param = Param::choice::<WarpMode>(
    "mode",
    WarpMode::Average as usize,
    "How the directions combine. `minimum` eats into what is bright from all sides, and `maximum` spreads it.",
);

pub const DEFINITION: Definition = Definition {
    kind: "directional_warp",
    category: Category::Space,
    help: "The input pushed in one direction or in several, as far as another field says.",
    synonyms: &["multi directional warp", "multi warp", "distort", "push", "fray"],
    params: &[INPUT, BY, AMOUNT, ANGLE, DIRECTIONS, MODE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let directions = cx.count(&DIRECTIONS);
    let mode = cx.choice::<WarpMode>(&MODE);
    let args = [cx.phase(&ANGLE, 360.0), cx.scalar(&BY), cx.scalar(&AMOUNT)];
    let first = cx.formula(FieldType::Vector, "vec3f(cos(radians($0)), sin(radians($0)), 0.0) * -($1 * $2)", &args);
    let slopes = std::cell::LazyCell::new(|| cx.derivatives(first, cx.size()));
    let input = cx.field(&INPUT);
    let pushed = |index: u32| {
        let turn = glam::Mat3::from_rotation_z(std::f32::consts::TAU * index as f32 / directions as f32);
        cx.displaced(input, cx.multiply(turn, first), || slopes.map(|slope| cx.multiply(turn, slope)))
    };
    let combine = |so_far: Field, index: u32| {
        let extreme = |template| {
            filters::weighted_by_alpha(cx, [so_far, pushed(index)], |both| cx.formula(both[0].ty, template, &both))
        };
        match mode {
            WarpMode::Average => cx.mixed(so_far, pushed(index), cx.scalar_of(1.0 / (index + 1) as f32)),
            WarpMode::Minimum => extreme("min($0, $1)"),
            WarpMode::Maximum => extreme("max($0, $1)"),
        }
    };
    fields([cx.like(input, (1..directions).fold(pushed(0), combine))])
}
