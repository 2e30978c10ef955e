//! The `grass_field` node makes one species of grass. Lowering asks for a map of each field, and prepares the substrate
//! and the plant's parts. A step of a recipe then adds the species to the scene, once those maps are rendered.
//! `scatter_meshes` shares the parameters that say where a species grows.

use std::sync::Arc;

use crate::curve::ArcLength;
use crate::grass::{self, Species};
use crate::nodes::parts::drawing;
use crate::nodes::parts::maps::{self, DeferredMap, SceneInputs};
use crate::nodes::parts::plant_parts::{
    self, BLADE_MATERIAL, HEAD, HEAD_SCALE, HEAD_TILT, LEAF_LENGTH, LEAF_WIDTH, LEAVES,
};
use crate::nodes::parts::substrate::Substrate;
use crate::nodes::prelude::*;
use crate::schema::Curve;

/// Points taken from the curves of a blade.
const SAMPLES: usize = 64;
pub const SOIL: u32 = 0x4b422c;

pub const SIZE: Param = Param::pair("size", [10.0, 10.0], "The extent along x and z.")
    .slider(1.0, 200.0)
    .limit(0.0, 20000.0)
    .steady()
    .unit(Unit::Metres)
    .parts(ComponentNames::Ground);
const DENSITY: Param = Param::number("density", 1000.0, "Blades per m².")
    .slider(0.0, 4000.0)
    .not_negative()
    .prominent()
    .unit(Unit::PerSquareMetre);
pub const MASK: Param =
    Param::number("mask", 1.0, "Multiplies the density: nothing grows where it is 0.").range(0.0, 1.0).prominent();
pub const HEIGHT: Param = Param::number("height", 0.4, "The mean length of a blade.")
    .slider(0.0, 1.5)
    .limit(0.0, 100.0)
    .prominent()
    .unit(Unit::Metres);
const WIDTH: Param =
    Param::number("width", 0.01, "The mean width of a blade.").slider(0.0, 0.04).limit(0.0, 100.0).unit(Unit::Metres);
const BEND: Param = Param::number("bend", 0.5, "0 is straight, and at 1 the tips point downward.").limit(0.0, 2.0);
pub const LEAN: Param = Param::number("lean", 0.0, "How far blades are combed over: 1 is nearly flat.").range(0.0, 1.0);
pub const LEAN_DIRECTION: Param =
    Param::number("lean_direction", 0.0, "Where they are combed to, in degrees from +x toward +z.")
        .slider(-180.0, 180.0)
        .unit(Unit::Degrees);
const VARIATION: Param =
    Param::number("variation", 0.5, "How much blades differ in length, width, bend and colour.").range(0.0, 1.0);
const CLUMPING: Param = Param::number(
    "clumping",
    0.4,
    "How much neighbours share height, facing and colour. Near 1 they gather into tussocks.",
)
.range(0.0, 1.0);
const CLUMP_SIZE: Param = Param::number("clump_size", 0.55, "The distance between clumps.")
    .slider(0.05, 2.0)
    .limit(0.001, 1000.0)
    .steady()
    .unit(Unit::Metres);
pub const COLOR: Param = Param::color("color", 0x4c6c2f, "The colour of the blades.").prominent();
pub const PALETTE: Param = Param::optional_input(
    "palette",
    PortType::Field,
    "Replaces `color`: each blade takes the colour of a random point of this.",
);
const TIP_COLOR: Param = Param::color("tip_color", 0xa2a25d, "The colour toward the tips.").steady();
const TIP_AMOUNT: Param = Param::number("tip_amount", 0.35, "How much of it the tips take.").range(0.0, 1.0).steady();
const BLADE: Param =
    Param::optional_input("blade", PortType::Curve, "A blade from root to tip, with x forward and y up, at any scale.");
const PROFILE: Param = Param::optional_input(
    "profile",
    PortType::Curve,
    "Its width: x runs from 0 at the root to 1 at the tip, and y is the share of `width`.",
);
pub const TERRAIN: Param = Param::number("terrain", 0.0, "The height of the ground.")
    .slider(-2.0, 2.0)
    .limit(-10000.0, 10000.0)
    .prominent()
    .unit(Unit::Metres);
pub const SURFACE: Param = Param::optional_input(
    "surface",
    PortType::Mesh,
    "A mesh to grow on, in place of `size` and `terrain`. The fields are read at its UVs, or from above if it has none.",
)
.hidden_until_wired();
pub const MAX_SLOPE: Param =
    Param::number("max_slope", Species::ANY_SLOPE, "Nothing grows on steeper ground, in degrees from level.")
        .range(0.0, 180.0)
        .steady()
        .unit(Unit::Degrees);
const UPRIGHT: Param =
    Param::number("upright", 1.0, "At 1 blades grow straight up, and at 0 straight out of the ground.")
        .range(0.0, 1.0)
        .steady();
pub const GROUND: Param =
    Param::color("ground", SOIL, "The ground's colour, or a material.").accepting(PortType::Surface).prominent();
pub const GROUND_REPEAT: Param =
    Param::number("ground_repeat", 1.0, "How often the ground's texture repeats across the field.")
        .slider(1.0, 50.0)
        .limit(0.001, 100000.0)
        .steady();
const STIFFNESS: Param = Param::number("stiffness", 0.5, "Stiff blades spring back faster and yield less to the wind.")
    .range(0.0, 1.0)
    .steady();
const DAMPING: Param = Param::number("damping", 0.5, "At 0 blades swing for seconds, and at 1 they do not overshoot.")
    .range(0.0, 1.0)
    .steady();
const RECOVERY: Param = Param::number("recovery", 1.0, "The seconds that a trampled blade takes to stand up again.")
    .slider(0.0, 30.0)
    .limit(0.0, 1000000.0)
    .steady()
    .unit(Unit::Seconds);
const LOD: Param = Param::toggle("lod", true, "Draw fewer and simpler blades in the distance.");
pub const RESOLUTION: Param =
    Param::new("resolution", ParamType::Size(1024), "The pixels at which the wired fields are read.")
        .slider(64.0, 4096.0)
        .limit(1.0, 4096.0);
pub const WITH: Param = Param::optional_input(
    "with",
    PortType::Grass,
    "Further species. The terrain and its ground are those of the first that has no `surface`.",
);

pub const DEFINITION: Definition = Definition {
    kind: "grass_field",
    category: Category::Grass,
    help: "One species of grass on a rectangle centred on the origin, or on a mesh. It reads its fields with s along +x and t along +z. Lengths are in metres.",
    synonyms: &["meadow", "lawn", "blades", "turf", "vegetation"],
    params: &[
        SIZE,
        DENSITY,
        MASK,
        HEIGHT,
        WIDTH,
        BEND,
        LEAN,
        LEAN_DIRECTION,
        VARIATION,
        CLUMPING,
        CLUMP_SIZE,
        COLOR,
        PALETTE,
        TIP_COLOR,
        TIP_AMOUNT,
        BLADE,
        PROFILE,
        BLADE_MATERIAL,
        HEAD,
        HEAD_SCALE,
        HEAD_TILT,
        LEAVES,
        LEAF_LENGTH,
        LEAF_WIDTH,
        TERRAIN,
        SURFACE,
        MAX_SLOPE,
        UPRIGHT,
        GROUND,
        GROUND_REPEAT,
        STIFFNESS,
        DAMPING,
        RECOVERY,
        LOD,
        SEED,
        RESOLUTION,
        WITH,
    ],
    sections: &[
        Section { title: "Field", first: &SIZE },
        Section { title: "Blades", first: &HEIGHT },
        Section { title: "Clumps and variation", first: &VARIATION },
        Section { title: "Colour", first: &COLOR },
        Section { title: "Outline", first: &BLADE },
        Section { title: "Head and leaves", first: &HEAD },
        Section { title: "Ground", first: &TERRAIN },
        Section { title: "Motion", first: &STIFFNESS },
        Section { title: "Detail and seed", first: &LOD },
    ],
    outputs: &[Port::new("grass", PortType::Grass, "The grass, for a scene.")],
    lower,
    ..NODE
};

/// Where a species is sown, and its density, from the parameters that all kinds of species share.
pub fn sown(cx: &Lowering, inputs: &mut SceneInputs, density: &Param) -> Result<(Species, DeferredMap), NodeError> {
    let surface = cx.optional_model(&SURFACE);
    let max_slope = cx.number(&MAX_SLOPE);
    let size = surface.map_or(cx.pair(&SIZE), |model| Vec2::splat(model.content.mesh.area().sqrt() as f32));
    if let Some(value) = cx.known_value(cx.scalar(density)) {
        grass::check_blade_count(size, value.x).map_err(|error| NodeError::at(density, error))?;
    }
    let species = Species { name: cx.surroundings.name(), size, max_slope, seed: cx.seed(&SEED), ..Species::default() };
    let is_for_host = surface.is_some() || max_slope < Species::ANY_SLOPE;
    Ok((species, inputs.density(density, &MASK, is_for_host)))
}

fn lower(cx: &Lowering) -> NodeResult {
    let mut inputs = SceneInputs::with_maps(cx, cx.pixels(&RESOLUTION));
    let (sown, density) = sown(cx, &mut inputs, &DENSITY)?;
    let [height, width, bend, lean, lean_direction, variation, clumping] =
        [HEIGHT, WIDTH, BEND, LEAN, LEAN_DIRECTION, VARIATION, CLUMPING]
            .map(|param| inputs.map(&param, FieldType::Scalar));
    let color_is_palette = cx.wired(&PALETTE).is_some();
    let color = inputs.map(&if color_is_palette { PALETTE } else { COLOR }, FieldType::Color);
    let substrate = Substrate::new(cx, &mut inputs, cx.optional_model(&SURFACE));
    let parts = plant_parts::of_species(cx, &mut inputs);
    let has_own_color = color_is_palette || cx.wired(&COLOR).is_some();
    let blade =
        |curve: Arc<Curve>| ArcLength::of(&curve.spline).even_points(SAMPLES).into_iter().map(Vec3::truncate).collect();
    let profile = |curve: Arc<Curve>| {
        let function = drawing::profile(&curve);
        (0..SAMPLES).map(|index| function.at(index as f32 / (SAMPLES - 1) as f32)).collect()
    };
    let plain = Species {
        upright: cx.number(&UPRIGHT),
        lod: cx.toggle(&LOD),
        color_is_palette,
        clump_size: cx.number(&CLUMP_SIZE),
        tip_color: cx.steady(&TIP_COLOR),
        tip_amount: cx.number(&TIP_AMOUNT),
        blade: cx.optional_curve(&BLADE).map(blade),
        profile: cx.optional_curve(&PROFILE).map(profile),
        stiffness: cx.number(&STIFFNESS),
        damping: cx.number(&DAMPING),
        recovery: cx.number(&RECOVERY),
        ..sown
    };
    let recipe = inputs.recipe(move |scene, build_inputs| {
        let mut species = Species {
            density: density.get(build_inputs),
            height: height.get(build_inputs),
            width: width.get(build_inputs),
            bend: bend.get(build_inputs),
            lean: lean.get(build_inputs),
            lean_direction: lean_direction.get(build_inputs),
            variation: variation.get(build_inputs),
            clumping: clumping.get(build_inputs),
            color: color.get(build_inputs),
            parts: parts.iter().map(|part| part.add_to(scene, build_inputs)).collect(),
            ..plain.clone()
        };
        plant_parts::match_blade_to_picture(&mut species, has_own_color);
        substrate.add_species(scene, build_inputs, species);
        Ok(())
    });
    Ok(vec![Value::Grass(maps::followed_by(cx, recipe, &WITH)?)])
}
