//! The structs and constants that the shaders see. Their WGSL is generated from here.

use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use crate::grass::KNOTS;
use crate::grass::daylight::ShadowFrame;
use crate::grass::lod::{FADE, Lod};
use crate::grass::objects::STEPS_PER_SECOND;
use crate::grass::patch::PatchBlade;
use crate::grass::shape::SEGMENTS;
use crate::grass::stand::{BLADE_SPREAD, CLUMP_PULL, CLUMP_SPREAD};
use crate::grass::tiles::TILE_BLADES;
use crate::grass::wgsl::shared_struct;

pub(super) const PALETTE_SIZE: usize = 256;
/// The blades of one instance. Software adapters are slow with instances of a few vertices.
pub(super) const GROUP_BLADES: u32 = 256;
pub(super) const NOT_IN_POOL: u32 = u32::MAX;
/// The extent of the map of the terrain's shadows, in field sizes.
const RELIEF_SPAN: f32 = 2.0;
/// The share of a layer of leaves that stands in the sun's way.
const SUN_EXTINCTION: f32 = 0.42;
/// A sward's top is uneven, so even a level sun gets into it as if from this height.
const SUN_GRAZING: f32 = 0.1;

shared_struct! {
    /// The terrain, the wind and the sun.
    struct Land {
        size: Vec2,
        /// The extent that holds every field.
        cover_size: Vec2,
        to_sun: Vec3,
        level: f32,
        wind_direction: Vec2,
        wind_speed: f32,
        gustiness: f32,
        gust_size: f32,
        sward_height: f32,
                is_flat: u32,
        clouds: f32,
        padding: Vec3,
        wind_gain: f32,

    }
}

shared_struct! {
    struct Species {
        size: Vec2,
        tile_size: Vec2,
        /// The tip's colour, and its amount.
        tip: Vec4,
        full_density: f32,
        clump_size: f32,
        seed: u32,
        has_palette: u32,
        wind_yield: f32,
        /// The share of the way to its goal by which a segment speeds up in a step.
        spring: f32,
        /// The share of its speed that a segment keeps over a step.
        inertia: f32,
        recovery: f32,
        palette_mean: Vec3,
        /// Of a blade of length and width 1.
        area: f32,
        /// For each knot, the pitch and the width.
        outline: [Vec4; KNOTS],
        /// For each knot, the angle of each type of blade.
        droop: [Vec4; KNOTS],
        palette: [Vec4; PALETTE_SIZE],
    }
}

shared_struct! {
    /// The view, the light, and the sward as a whole.
    struct Sight {
        projection: Mat4,
        shadow: ShadowFrame,
        lod: Lod,
        /// The sward's mean colour, and its mean bend.
        sward_color: Vec4,
        tip: Vec4,
        glow: Vec3,
        variation: f32,
        eye: Vec3,
        time: f32,
        ray_centre: Vec3,
        focal: f32,
        ray_right: Vec3,
        exposure: f32,
        ray_up: Vec3,
        haze: f32,
        sun: Vec3,
        grid_columns: u32,
        zenith: Vec3,
        /// The distance from which blades cast no shadows into the map.
        shadow_end: f32,
        horizon: Vec3,
        leaf_area: f32,
        ambient: Vec3,
        wind_yield: f32,
        clump_size: f32,
        clumping: f32,
        ground_repeat: f32,
        /// The size of a pixel of the ground's colour map. Grit is added to make up for a coarse one.
        soil_texel: f32,
    }
}

shared_struct! {
    /// Blades of one species and band that are grown together.
    struct Batch {
        lod: Lod,
        /// A colour for the debug views, and its amount.
        tint: Vec4,
        active_tint: Vec4,
        eye: Vec3,
        time: f32,
        blades: u32,
        knot_count: u32,
        knot_mask: u32,
        /// How far the time lies from the last step but one to the last.
        step_share: f32,
        share: f32,
        widening: f32,
        padding: Vec2,
    }
}

shared_struct! {
    /// A blade that is to be grown.
    struct Sprout {
        tile: UVec2,
        patch_index: u32,
        rank: f32,
        pool_blade: u32,
        padding: u32,
    }
}

shared_struct! {
    struct Knot {
        position: Vec3,
        /// Negative where the blade did not grow.
        half_width: f32,
        /// Four signed bytes: the tangent, and the way along the blade.
        tangent: u32,
        /// Four signed bytes: the binormal, and how far the blade stands for many.
        binormal: u32,
        /// Four bytes: the square roots of the colour, and of the sun's share past the terrain.
        color: u32,
        /// Two half floats: the leaf area above, and toward the sun.
        depth: u32,
    }
}

shared_struct! {
    struct Tick {
        time: f32,
        step: u32,
        padding: Vec2,
    }
}

shared_struct! {
    struct SolverTile {
        at: UVec2,
        run_start: u32,
        dither: f32,
        slot: u32,
        is_new: u32,
        list_start: u32,
        list_end: u32,
    }
}

shared_struct! {
    /// An object as the solver needs it.
    struct Obstacle {
        rotation: Vec4,
        position: Vec3,
        radius: f32,
        core: Vec3,
        padding: f32,
        /// Back to where it was a step ago, if it is fast.
        trail: Vec3,
        more_padding: f32,
    }
}

shared_struct! {
    /// An object as it is drawn.
    struct Prop {
        rotation: Vec4,
        position: Vec3,
        radius: f32,
        core: Vec3,
        is_striped: u32,
        color: Vec3,
        padding: f32,
    }
}

/// What every shader begins with.
pub(super) fn prelude() -> String {
    let whole = [
        ("KNOTS", KNOTS as u32),
        ("SEGMENTS", SEGMENTS as u32),
        ("TILE_BLADES", TILE_BLADES),
        ("GROUP_BLADES", GROUP_BLADES),
        ("PALETTE_SIZE", PALETTE_SIZE as u32),
        ("NOT_IN_POOL", NOT_IN_POOL),
    ];
    let real = [
        ("FADE", FADE),
        ("BLADE_SPREAD", BLADE_SPREAD),
        ("CLUMP_SPREAD", CLUMP_SPREAD),
        ("CLUMP_PULL", CLUMP_PULL),
        ("STEPS_PER_SECOND", STEPS_PER_SECOND as f32),
        ("RELIEF_SPAN", RELIEF_SPAN),
        ("SUN_EXTINCTION", SUN_EXTINCTION),
        ("SUN_GRAZING", SUN_GRAZING),
    ];
    let structs = [
        Lod::wgsl(),
        ShadowFrame::wgsl(),
        PatchBlade::wgsl(),
        Land::wgsl(),
        Species::wgsl(),
        Sight::wgsl(),
        Batch::wgsl(),
        Sprout::wgsl(),
        Knot::wgsl(),
        Tick::wgsl(),
        SolverTile::wgsl(),
        Obstacle::wgsl(),
        Prop::wgsl(),
    ];
    let whole = whole.map(|(name, value)| format!("const {name} = {value}u;\n"));
    let real = real.map(|(name, value)| format!("const {name} = {value:?};\n"));
    [whole.concat(), real.concat(), structs.concat()].concat()
}
