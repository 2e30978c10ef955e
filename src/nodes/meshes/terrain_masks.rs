//! The `terrain_masks` node makes masks of slope, altitude, facing and hollows. It first gets a height, a normal and a
//! depth, by filtering a terrain or by baking a mesh. Shader functions and a formula then turn those into the masks.

use crate::nodes::parts::baked_mesh::BakedMesh;
use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

static MASKS: Shader = shader!("terrain_masks");

const TERRAIN: Param = Param::number("terrain", 0.0, "The height of the ground in metres, as a grass field takes it.")
    .prominent()
    .unit(Unit::Metres);
const SIZE: Param = Param::pair("size", [10.0, 10.0], "Its extent along x and z, in metres.")
    .slider(1.0, 200.0)
    .limit(0.001, 20000.0)
    .steady()
    .unit(Unit::Metres)
    .parts(ComponentNames::Ground);
const MESH: Param =
    Param::optional_input("mesh", PortType::Mesh, "Replaces `terrain` and `size`. The masks then lie over its UVs.");
const SLOPE: Param = Param::pair("slope", [30.0, 180.0], "The least and the greatest slope, in degrees from level.")
    .range(0.0, 180.0)
    .steady()
    .unit(Unit::Degrees)
    .parts(ComponentNames::Range);
const ANGLE_SOFTNESS: Param =
    Param::number("angle_softness", 8.0, "The degrees over which the slope and facing masks fade.")
        .range(0.0, 90.0)
        .unit(Unit::Degrees);
const ALTITUDE: Param = Param::pair("altitude", [1.0, 10000.0], "The least and the greatest height, in metres.")
    .slider(-10.0, 100.0)
    .steady()
    .unit(Unit::Metres)
    .parts(ComponentNames::Range);
const ALTITUDE_SOFTNESS: Param = Param::number("altitude_softness", 0.5, "The metres over which that mask fades.")
    .slider(0.0, 10.0)
    .not_negative()
    .unit(Unit::Metres);
const FACING: Param =
    Param::number("facing", 215.0, "Where the slopes face, in degrees from +x toward +z, like the scene's sun.")
        .slider(0.0, 360.0)
        .unit(Unit::Degrees);
const FACING_SPREAD: Param =
    Param::number("facing_spread", 120.0, "How wide that sector is, in degrees.").range(0.0, 360.0).unit(Unit::Degrees);
const HOLLOW_WIDTH: Param = Param::number("hollow_width", 2.0, "How wide the hollows are, in metres.")
    .slider(0.1, 20.0)
    .limit(0.001, 20000.0)
    .steady()
    .unit(Unit::Metres);
const HOLLOW_DEPTH: Param =
    Param::number("hollow_depth", 0.1, "How many metres below its surroundings a hollow is white.")
        .slider(0.01, 2.0)
        .limit(1e-6, 10000.0)
        .unit(Unit::Metres);

pub const DEFINITION: Definition = Definition {
    kind: "terrain_masks",
    category: Category::Mesh,
    help: "Masks from the lie of the land. Wire one to a grass field's `mask`, or to a `material_mix` for its ground.",
    synonyms: &["slope", "steep", "cliff", "altitude", "elevation", "aspect", "valley", "rules", "biome"],
    params: &[
        TERRAIN,
        SIZE,
        MESH,
        SLOPE,
        ANGLE_SOFTNESS,
        ALTITUDE,
        ALTITUDE_SOFTNESS,
        FACING,
        FACING_SPREAD,
        HOLLOW_WIDTH,
        HOLLOW_DEPTH,
    ],
    sections: &[
        Section { title: "Slope", first: &SLOPE },
        Section { title: "Altitude", first: &ALTITUDE },
        Section { title: "Facing", first: &FACING },
        Section { title: "Hollows", first: &HOLLOW_WIDTH },
    ],
    outputs: &[
        Port::field("slope", "White where the slope is within its range."),
        Port::field("altitude", "White where the height is within its range."),
        Port::field("facing", "White on the slopes that face that way."),
        Port::field("hollows", "White where the ground lies below its surroundings."),
    ],
    lower,
    ..NODE
};

/// What the masks are made from. Lengths are in metres.
struct TerrainFields {
    height: Field,
    /// Of any length.
    normal: Field,
    /// Below the mean of its surroundings.
    depth: Field,
}

fn of_terrain(cx: &Lowering) -> TerrainFields {
    let size = cx.size();
    let extent = cx.pair(&SIZE);
    let terrain = cx.render(cx.convert(cx.bounded_field_at(&TERRAIN, size), FieldType::Scalar), size);
    let height = cx.sampled(terrain, Filter::Linear, Edge::Clamp);
    // At the border the neighbour is the pixel itself, so the slope there is taken from one pixel further in.
    let inset = cx.vector_of((1.5 / size.as_vec2()).min(Vec2::splat(0.5)).extend(0.0));
    let inner = cx.formula(FieldType::Vector, "clamp($0, $1, 1.0 - $1)", &[cx.coordinate(), inset]);
    let slopes = cx.render(filters::slope(cx, height, size.as_vec2() / extent), size);
    let args = [slopes.texture, inner, cx.edge_constant(Edge::Clamp), cx.channels_constant(FieldType::Vector)];
    let slope = cx.call(FieldType::Vector4, &shaders::SAMPLE, "sample_linear", &args);
    let deviation = (cx.number(&HOLLOW_WIDTH) / 2.0 / extent).min(Vec2::ONE);
    let surroundings = filters::gaussian_with_edge(cx, height, deviation, Edge::Clamp);
    TerrainFields {
        height,
        normal: cx.formula(FieldType::Vector, "vec3f(-$0.x, 1.0, -$0.y)", &[slope]),
        depth: cx.formula(FieldType::Scalar, "$0 - $1", &[surroundings, height]),
    }
}

fn of_mesh(cx: &Lowering) -> Result<TerrainFields, NodeError> {
    let baked = BakedMesh::new(cx, &MESH)?;
    let length = cx.model(&MESH).content.mesh.bounds().size().max_element();
    let share = (cx.number(&HOLLOW_WIDTH) / 2.0 / length).clamp(0.001, 0.5);
    // A bowl of radius R lies r²/2R below its rim at r, and its curvature map is ½ − r/R.
    let args = [baked.curvature(share), cx.scalar_of(share * length / 2.0)];
    let depth = cx.formula(FieldType::Scalar, "(0.5 - $0) * $1", &args);
    Ok(TerrainFields { height: cx.component(baked.position(), 1), normal: baked.normal(), depth })
}

fn lower(cx: &Lowering) -> NodeResult {
    let terrain = if cx.wired(&MESH).is_some() { of_mesh(cx)? } else { of_terrain(cx) };
    let mask = |function, args: &[Field]| cx.call(FieldType::Scalar, &MASKS, function, args);
    let range = |param| cx.vector_of(cx.triple(param));
    let softness = cx.scalar(&ANGLE_SOFTNESS);
    fields([
        mask("slope_mask", &[terrain.normal, range(&SLOPE), softness]),
        mask("within_range", &[terrain.height, range(&ALTITUDE), cx.scalar(&ALTITUDE_SOFTNESS)]),
        mask("facing_mask", &[terrain.normal, cx.phase(&FACING, 360.0), cx.scalar(&FACING_SPREAD), softness]),
        cx.formula(FieldType::Scalar, "saturate($0 / max($1, 1e-6))", &[terrain.depth, cx.scalar(&HOLLOW_DEPTH)]),
    ])
}
