//! The structs and constants that both the host and the shaders know are declared here, and their WGSL is generated
//! from these declarations.

use glam::{IVec2, Mat4, UVec2, UVec4, Vec2, Vec3, Vec4};

use super::bands::{BAND_VERTICES, BANDS, GROUP_BLADES};
use super::mesh_table::PATCH_WORDS;
use super::species::{BLADE_SPREAD, CLUMP_PULL, CLUMP_SPREAD, MOST_LEAF_AREA, REGION_LEVEL, TILE_BLADES};
use super::wgsl::{Declaration, WgslType, shared_structs};
use super::wind::{CLOUD_SIZE, FREQUENCY_STEP, OCTAVE_TURN};
use super::{Config, DepthDirection};
use crate::grass::scene::{
    CLEARANCE_SIDE, CLEARED_RISE, DeviceEncoding, MAX_PLANT_PARTS, MAX_SPECIES, PLAIN_EXTENT, SEGMENTS,
};
use crate::grass::{DebugView, KNOTS, PartForm, STEPS_PER_SECOND};

/// The threads of an ordinary workgroup.
pub(super) const WORKGROUP: u32 = 64;
/// The threads of the one workgroup that sums up a whole list.
const THREADS: u32 = 256;
/// A block is a square of tiles that one thread walks. This is its level in the quadtree.
const BLOCK_LEVEL: u32 = 3;
pub(super) const REGION_BLOCKS: u32 = 1 << (2 * (REGION_LEVEL - BLOCK_LEVEL));
/// The levels of a min-max pyramid below its top.
const PYRAMID_LEVELS: u32 = 8;
pub(super) const PYRAMID_SIDE: u32 = 1 << PYRAMID_LEVELS;
pub(super) const PYRAMID_ENTRIES: u32 = (4 * PYRAMID_SIDE * PYRAMID_SIDE - 1) / 3;
pub(super) const HORIZON_SECTORS: u32 = 256;
pub(super) const HORIZON_RINGS: u32 = 128;
/// The most lines of the ground's grid on each side of the eye.
const GROUND_LINES: u32 = 256;
pub(in crate::grass) const MAX_POOL_TILES: u32 = 4096;
/// The four-word elements that a knot takes.
pub(super) const KNOT_WORDS: u32 = 2;

/// The most layers of leaves above a knot that it can tell of.
pub(in crate::grass) const DEEPEST: f32 = 16.0;

/// The words of one set of indirect arguments, and the first set of each kind in their buffer.
pub(super) const ARGUMENT_WORDS: u32 = 5;
pub(super) const SELECT_ARGUMENTS: u32 = 0;
pub(in crate::grass) const GROUND_ARGUMENTS: u32 = 1;
pub(in crate::grass) const BAND_ARGUMENTS: u32 = 2;
pub(super) const SPECIES_ARGUMENTS: u32 = BAND_ARGUMENTS + BANDS as u32;
pub(super) const PLANT_ARGUMENTS: u32 = SPECIES_ARGUMENTS + MAX_SPECIES as u32;
pub(super) const ARGUMENT_SETS: u32 = PLANT_ARGUMENTS + PLANT_LEVELS as u32;
const PLANT_LEVELS: usize = MAX_PLANT_PARTS * BANDS;
/// The most vertices of one part in one band. Beyond that the farthest plants lack the part.
const PLANT_BAND_VERTICES: u32 = 3 << 22;
/// The half width of a blade that did not grow.
const NOT_GROWN: f32 = -6e4;

shared_structs! {
    /// A species' grid of tiles, and what culling and LOD need to know of its blades.
    struct TileGrid {
        /// The field's extent.
        size: Vec2,
        tile_size: Vec2,
        counts: UVec2,
        seed: u32,
        /// The level of the quadtree at which one square holds all tiles.
        root_level: u32,
        /// Of the species.
        index: u32,
        /// Among the regions of all species.
        first_region: u32,
        /// The density at which every blade of a tile grows.
        full_density: f32,
        /// How far clumping can move a root out of its tile.
        drift: f32,
        /// The most by which a blade is longer than the height map says.
        stretch: f32,
        max_width: f32,
        mean_width: f32,
        mean_height: f32,
        /// The mean area of blades over a square metre of ground.
        leaf_area: f32,
        has_lod: u32,
        has_surface: u32,
        /// How wide a head or a solid looks. Plain blades have 0.
        head_size: f32,
    }

    /// A number of segments with which blades are drawn.
    struct BandUniforms {
        /// A colour for the debug view, and its amount.
        tint: Vec4,
        knot_count: u32,
        triangle_count: u32,
        /// A blade that is shorter on screen belongs to a later band.
        least_pixels: f32,
        first_index: u32,
    }

    /// The terrain, and the sward as a whole.
    struct SceneUniforms {
        grids: [TileGrid; MAX_SPECIES],
        bands: [BandUniforms; BANDS],
        /// The sward's mean colour, and its mean bend.
        sward_color: Vec4,
        tip: Vec4,
        /// A box round all that a shadow can fall on.
        receivers_center: Vec3,
        plain_height: f32,
        receivers_half: Vec3,
        sward_height: f32,
        /// The means of the ground's maps.
        soil_color: Vec3,
        soil_roughness: f32,
        soil_normal: Vec3,
        /// The size of a texel of the ground's colour map. Grit is added to make up for a coarse one.
        soil_texel: f32,
        terrain_size: Vec2,
        /// The extent that holds every species.
        canopy_size: Vec2,
        /// The lowest and the highest ground.
        terrain_range: Vec2,
        is_flat: u32,
        /// The least side of a quad of the drawn ground.
        finest_quad: f32,
        species_count: u32,
        region_count: u32,
        /// The species with the most leaf area, which decides the look from afar. The next four are its own.
        dominant: u32,
        variation: f32,
        clumping: f32,
        clump_size: f32,
        wind_yield: f32,
        leaf_area: f32,
        ground_repeat: f32,
        /// Of those that grass does not grow through.
        prop_count: u32,
        padding: Vec2,
    }

    /// How a species' outline is drawn in a band.
    struct SpeciesBand {
        /// A bit for each knot that is drawn.
        knot_mask: u32,
        /// The factor on the width that keeps a blade's area.
        widening: f32,
        /// A further factor at the root.
        root_width: f32,
        padding: f32,
    }

    struct SpeciesUniforms {
        grid: TileGrid,
        /// The tip's colour, and its amount.
        tip: Vec4,
        mean_color: Vec3,
        /// Of a blade of length and width 1.
        area: f32,
        clump_size: f32,
        has_palette: u32,
        wind_yield: f32,
        /// The share of the way to its goal by which a segment speeds up in a step.
        spring: f32,
        /// The share of its speed that a segment keeps over a step.
        inertia: f32,
        recovery: f32,
        /// For a field that wraps, the clumps along each side. Otherwise it is 0.
        clump_counts: Vec2,
        /// The sides of the cell in which a clump has its centre.
        clump_cell: Vec2,
        /// For a field that wraps, a cell's share of each side. Otherwise it is 0.
        clump_share: Vec2,
        /// The least y of the ground's normal where it grows.
        least_rise: f32,
        upright: f32,
        /// Where things are in the table of its surface.
        first_vertex: u32,
        first_patch: u32,
        patch_depth: u32,
        /// The bands whose plain blades are not drawn, because a part stands in for them.
        hidden_bands: u32,
        has_parts: u32,
        is_solid: u32,
        head_color: Vec3,
        /// What the head of one plant shows.
        head_area: f32,
        /// No part reaches farther from its stem, at a scale of 1.
        part_reach: f32,
        padding: f32,
        more_padding: UVec2,
        /// For each knot, the pitch and the width.
        outline: [Vec4; KNOTS],
        /// For each knot, the angle of each type of blade.
        droop: [Vec4; KNOTS],
        bands: [SpeciesBand; BANDS],
    }

    /// A part of a prop, of a surface or of a plant.
    struct PartUniforms {
        rotation: Vec4,
        position: Vec3,
        scale: f32,
        first_vertex: u32,
        longest_edge: f32,
        repeat: f32,
        is_cut_out: u32,
        /// For a surface, the least y of its normal where any species grows, and the size of a texel of its colour.
        least_rise: f32,
        soil_texel: f32,
        /// For a plant, its place among the parts of all species, its form, and a factor on its picture.
        plant_part: u32,
        form: u32,
        gain: Vec3,
        padding: f32,
    }

    /// The levels of detail of the parts of plants.
    struct PlantLevels {
        /// For each part and band: the first triangle, the number of triangles, and the species.
        levels: [UVec4; PLANT_LEVELS],
        part_count: u32,
        padding: u32,
        more_padding: UVec2,
    }

    /// How far a layer of noise has moved, in cells.
    struct Scroll {
        cells: IVec2,
        fraction: Vec2,
    }

    /// The wind at one time.
    struct WindUniforms {
        gusts: [Scroll; 2],
        clouds: [Scroll; 2],
        direction: Vec2,
        /// From metres along and across the wind to cells of the gusts' noise.
        gust_scale: Vec2,
        gain: f32,
        gustiness: f32,
        /// The time within a period that all oscillations share.
        wrapped_time: f32,
        padding: f32,
    }

    /// What the host says of a step. The wind comes first, so that the buffer also serves as that alone.
    struct StepUniforms {
        wind: WindUniforms,
        collider_count: u32,
        uses_lists: u32,
        padding: UVec2,
    }

    /// What the host says of a frame. The wind comes first here too. The matrices take offsets from the eye.
    struct ViewUniforms {
        wind: WindUniforms,
        /// To the clip space of the target, which may hold only a part of the picture.
        projection: Mat4,
        /// To the clip space of the whole picture.
        whole_projection: Mat4,
        /// To the clip space of the caller's shadow map.
        light_projection: Mat4,
        /// The part of the whole picture to select blades for: the least x and y in clip space, then the greatest.
        window: Vec4,
        eye: Vec3,
        /// 0 for a perspective view. Otherwise everything looks as large as it would at this distance.
        orthographic_distance: f32,
        forward: Vec3,
        /// The pixels that one metre spans at a distance of one metre.
        focal: f32,
        /// The ray through the middle of the target, and the ways from its end to the right and top edges.
        ray_center: Vec3,
        /// As `focal`, but less for a draft.
        lod_focal: f32,
        ray_right: Vec3,
        /// The side of the runtime's own shadow map.
        shadow_pixels: f32,
        ray_up: Vec3,
        /// Below 1 where that map is coarse for the picture.
        shadow_detail: f32,
        to_sun: Vec3,
        exposure: f32,
        sun: Vec3,
        haze: f32,
        glow: Vec3,
        /// 1 where the air's colour depends on the way to the sun, and 0 for a plain fog.
        scattering: f32,
        zenith: Vec3,
        clouds: f32,
        horizon: Vec3,
        fog_density: f32,
        ambient: Vec3,
        /// How far the time lies from the last step but one to the last.
        step_share: f32,
        debug: u32,
        /// A draft has LOD even for a species that has it off.
        is_draft: u32,
        culls: u32,
        /// Above 0, this share of the blades is selected everywhere, in one band, for an export.
        bake_share: f32,
        bake_band: u32,
        /// The blocks to select from, counted through all regions.
        first_block: u32,
        end_block: u32,
        padding: u32,
    }

    /// A collider as the solver and the drawing need it: a box that is grown by a radius.
    struct ColliderInstance {
        rotation: Vec4,
        position: Vec3,
        radius: f32,
        /// Half the sides of the inner box.
        core: Vec3,
        /// The square roots of its channels, a byte each.
        color: u32,
        /// Back to where it was a step ago, if it is fast.
        trail: Vec3,
        is_striped: u32,
    }

    /// How a map is copied into its texture, and summed up.
    struct ConversionUniforms {
        /// The rectangle of the target that the source covers, in 0..1.
        start: Vec2,
        extent: Vec2,
        least: f32,
        greatest: f32,
        encoding: u32,
        is_color: u32,
        pyramid_side: u32,
        padding: u32,
        more_padding: UVec2,
    }
}

/// The constants that depend on the configuration. `web/runtime.js` declares the same.
pub(super) fn switches(config: &Config) -> String {
    let far_depth = if config.depth_direction == DepthDirection::Reversed { 0.0 } else { 1.0 };
    let (tone_maps, has_shadows) = (config.tone_maps, config.shadow_map.is_some());
    format!(
        "const FAR_DEPTH = {far_depth:?};\nconst TONE_MAPS = {tone_maps};\nconst HAS_CALLER_SHADOWS = {has_shadows};\n"
    )
}

/// The other constants, and the shared structs.
pub(super) fn prelude() -> String {
    let whole = [
        ("KNOTS", KNOTS as u32),
        ("SEGMENTS", SEGMENTS as u32),
        ("BANDS", BANDS as u32),
        ("MAX_SPECIES", MAX_SPECIES as u32),
        ("TILE_BLADES", TILE_BLADES),
        ("GROUP_BLADES", GROUP_BLADES),
        ("BAND_VERTICES", BAND_VERTICES),
        ("WORKGROUP", WORKGROUP),
        ("THREADS", THREADS),
        ("BLOCK_LEVEL", BLOCK_LEVEL),
        ("REGION_LEVEL", REGION_LEVEL),
        ("REGION_BLOCKS", REGION_BLOCKS),
        ("PYRAMID_LEVELS", PYRAMID_LEVELS),
        ("PYRAMID_SIDE", PYRAMID_SIDE),
        ("PYRAMID_ENTRIES", PYRAMID_ENTRIES),
        ("HORIZON_SECTORS", HORIZON_SECTORS),
        ("HORIZON_RINGS", HORIZON_RINGS),
        ("GROUND_LINES", GROUND_LINES),
        ("MAX_POOL_TILES", MAX_POOL_TILES),
        ("KNOT_WORDS", KNOT_WORDS),
        ("PATCH_WORDS", PATCH_WORDS),
        ("CLEARANCE_SIDE", CLEARANCE_SIDE),
        ("ARGUMENT_WORDS", ARGUMENT_WORDS),
        ("SELECT_ARGUMENTS", SELECT_ARGUMENTS),
        ("GROUND_ARGUMENTS", GROUND_ARGUMENTS),
        ("BAND_ARGUMENTS", BAND_ARGUMENTS),
        ("SPECIES_ARGUMENTS", SPECIES_ARGUMENTS),
        ("PLANT_ARGUMENTS", PLANT_ARGUMENTS),
        ("PLANT_BAND_VERTICES", PLANT_BAND_VERTICES),
        ("FORM_HEAD", PartForm::Head as u32),
        ("FORM_BLADE", PartForm::Blade as u32),
        ("ENCODING_HALF", DeviceEncoding::Half as u32),
        ("ENCODING_DIRECTION", DeviceEncoding::Direction as u32),
        ("DEBUG_LOD_BANDS", DebugView::LodBands as u32),
        ("DEBUG_ACTIVE_TILES", DebugView::ActiveTiles as u32),
    ];
    let real = [
        ("DEEPEST", DEEPEST),
        ("NOT_GROWN", NOT_GROWN),
        ("CLEARED_RISE", CLEARED_RISE),
        ("BLADE_SPREAD", BLADE_SPREAD),
        ("CLUMP_SPREAD", CLUMP_SPREAD),
        ("CLUMP_PULL", CLUMP_PULL),
        ("MOST_LEAF_AREA", MOST_LEAF_AREA),
        ("STEPS_PER_SECOND", STEPS_PER_SECOND as f32),
        ("PLAIN_EXTENT", PLAIN_EXTENT),
        ("CLOUD_SIZE", CLOUD_SIZE as f32),
        ("FREQUENCY_STEP", FREQUENCY_STEP as f32),
        ("OCTAVE_COSINE", OCTAVE_TURN.x as f32),
        ("OCTAVE_SINE", OCTAVE_TURN.y as f32),
    ];
    let mut text = String::new();
    text.extend(whole.map(|(name, value)| format!("const {name} = {value}u;\n")));
    text.extend(real.map(|(name, value)| format!("const {name} = {value:?};\n")));
    text.extend(declarations().iter().map(Declaration::wgsl));
    text
}
