//! The `grass_texture` node turns a grass field, seen from above, into a material that tiles. A task bakes the blades.
//! Formulas then lay them over the soil, and blurs of their height and cover give the shade.

use glam::{DAffine3, DVec3};

use crate::nodes::parts::baked_grass::{self, BakedMaterial, GRASS, RELIEF, ROUGHNESS, WiredGrass};
use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

/// How far the shade of a blade reaches, in texture units: close round it, and over its neighbourhood.
const NEAR_SHADE: f32 = 0.002;
const WIDE_SHADE: f32 = 0.012;
/// The share of the sky's light that the soil under a closed sward lacks.
const SOIL_SHADE: f32 = 0.85;

const GROUND: Param = Param::toggle("ground", true, "Off, the material is clear between the blades.");
const DEPTH: Param =
    Param::number("depth", 0.015, "The distance between the ground and the tallest blades, in widths of the texture.")
        .slider(0.0, 0.1)
        .limit(0.0, 10.0)
        .steady()
        .unit(Unit::Tiles);

pub const DEFINITION: Definition = Definition {
    kind: "grass_texture",
    category: Category::Grass,
    help: "A whole grass field seen from straight above, as a material that tiles. It is level, still and unlit. A field of 1 to 3 metres shows single blades.",
    synonyms: &["lawn", "turf", "bake", "top view", "ground material"],
    params: &[GRASS, GROUND, ROUGHNESS, RELIEF, DEPTH],
    outputs: baked_grass::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let grass = WiredGrass::of(cx)?;
    let blades =
        grass.bake(Key::of(DEFINITION.kind), |player, scene, size, job| player.bake_overhead(scene, size, job));
    let ground = &grass.outline.ground;
    // Only a whole number of repeats tiles.
    let repeats = f64::from(ground.material.repeat.round().max(1.0));
    let soil = |map, ty| cx.mapped(grass.field(map, ty), DAffine3::from_scale(DVec3::new(repeats, repeats, 1.0)));
    let soil_color = if cx.toggle(&GROUND) {
        soil(&ground.material.color, FieldType::Color)
    } else {
        cx.constant(Vec4::ZERO, FieldType::Color)
    };
    let opacity = cx.formula(FieldType::Scalar, "mix(saturate($0.a), 1.0, $1)", &[soil_color, blades.cover]);
    let soil_share = cx.formula(
        FieldType::Scalar,
        "saturate($0.a) * (1.0 - $1) / max($2, 1e-6)",
        &[soil_color, blades.cover, opacity],
    );
    let over_soil = |blade: Field, soil: Field| cx.formula(blade.ty, "mix($0, $1, $2)", &[blade, soil, soil_share]);

    let height = cx.formula(FieldType::Scalar, "$0 * $1", &[blades.height, blades.cover]);
    let [near, wide] = [NEAR_SHADE, WIDE_SHADE].map(|reach| filters::gaussian(cx, height, Vec2::splat(reach)));
    let hollow =
        cx.formula(FieldType::Scalar, "exp(-1.5 * max($1 - $0, 0.0) - 1.5 * max($2 - $0, 0.0))", &[height, near, wide]);
    let cover_around = filters::gaussian(cx, blades.cover, Vec2::splat(WIDE_SHADE));
    let soil_light = cx.formula(FieldType::Scalar, format!("1.0 - {SOIL_SHADE:?} * $0 * $0"), &[cover_around]);
    let soil_normal =
        cx.formula(FieldType::Vector, "2.0 * $0 - 1.0", &[soil(&ground.material.normal, FieldType::Vector)]);
    let is_opaque = cx.known_value(soil_color).is_some_and(|color| color.w >= 1.0);
    let surface = BakedMaterial {
        color: over_soil(blades.color, cx.formula(FieldType::Color, "vec4f($0.rgb, 1.0)", &[soil_color])),
        normal: over_soil(blades.normal, soil_normal),
        height,
        occlusion: cx.formula(FieldType::Scalar, "$0 * $1", &[over_soil(blades.occlusion, soil_light), hollow]),
        roughness: over_soil(cx.scalar(&ROUGHNESS), soil(&ground.material.roughness, FieldType::Scalar)),
        opacity: (!is_opaque).then_some(opacity),
        depth: cx.number(&DEPTH),
    };
    Ok(surface.outputs(cx))
}
