// This file declares every resource of the runtime. All the files of this folder make one module, and each entry point
// binds what it uses. The host finds a resource by the name that it has here. A name that ends in `_out` is the
// writable view of the buffer without that ending. The structs that the host writes or reads are generated from
// `layout.rs`.

// Written by the host.
@group(0) @binding(0) var<uniform> scene: SceneUniforms;
@group(0) @binding(1) var<uniform> species: SpeciesUniforms;
@group(0) @binding(2) var<uniform> wind: WindUniforms;
@group(0) @binding(3) var<uniform> view: ViewUniforms;
@group(0) @binding(4) var<uniform> stepping: StepUniforms;
@group(0) @binding(5) var<storage, read> colliders: array<ColliderInstance>;
@group(0) @binding(6) var<storage, read> collider_mesh: array<vec4f>;
// The mesh that a species grows on, or that a part of a prop is drawn with.
@group(0) @binding(7) var<storage, read> mesh_table: array<vec4u>;
@group(0) @binding(8) var<uniform> prop_part: PartUniforms;
@group(0) @binding(9) var<storage, read> clearances: array<vec2f>;
@group(0) @binding(19) var<uniform> plants: PlantLevels;

// The scene's maps.
@group(0) @binding(10) var clamped: sampler;
@group(0) @binding(11) var repeated: sampler;
@group(0) @binding(12) var terrain_map: texture_2d<f32>;
@group(0) @binding(13) var wind_map: texture_2d<f32>;
@group(0) @binding(14) var ground_color: texture_2d<f32>;
@group(0) @binding(15) var ground_roughness: texture_2d<f32>;
@group(0) @binding(16) var ground_normal: texture_2d<f32>;

// A species' maps.
@group(0) @binding(20) var density_map: texture_2d<f32>;
@group(0) @binding(21) var height_map: texture_2d<f32>;
@group(0) @binding(22) var width_map: texture_2d<f32>;
@group(0) @binding(23) var bend_map: texture_2d<f32>;
@group(0) @binding(24) var lean_direction_map: texture_2d<f32>;
@group(0) @binding(25) var lean_map: texture_2d<f32>;
@group(0) @binding(26) var variation_map: texture_2d<f32>;
@group(0) @binding(27) var clumping_map: texture_2d<f32>;
@group(0) @binding(28) var color_map: texture_2d<f32>;

// Baked from the maps when they change.
@group(0) @binding(30) var<uniform> conversion: ConversionUniforms;
@group(0) @binding(31) var source_map: texture_2d<f32>;
@group(0) @binding(32) var<storage, read_write> pyramid: array<vec4f>;
@group(0) @binding(33) var terrain_pyramid: texture_2d<f32>;
@group(0) @binding(34) var density_pyramid: texture_2d<f32>;
@group(0) @binding(35) var height_pyramid: texture_2d<f32>;
@group(0) @binding(36) var<storage, read_write> tile_bounds: array<vec4f>;
@group(0) @binding(37) var canopy_color: texture_2d<f32>;
@group(0) @binding(38) var canopy_shape: texture_2d<f32>;
@group(0) @binding(39) var terrain_shadow: texture_2d<f32>;

// Worked out for each frame.
@group(0) @binding(40) var<uniform> frame: Frame;
@group(0) @binding(41) var<storage, read_write> frame_out: Frame;
@group(0) @binding(42) var<storage, read_write> horizon: array<f32>;
@group(0) @binding(43) var<storage, read> ground_grid: GroundGrid;
@group(0) @binding(44) var<storage, read_write> ground_grid_out: GroundGrid;
@group(0) @binding(45) var<storage, read_write> claims: array<Claim>;
@group(0) @binding(46) var<storage, read_write> regions: Regions;
@group(0) @binding(47) var<storage, read_write> blocks: array<array<u32, BANDS>>;
@group(0) @binding(48) var shadow_map: texture_depth_2d;
@group(0) @binding(49) var shadow_sampler: sampler_comparison;
@group(0) @binding(50) var caller_shadow_map: texture_depth_2d;
@group(0) @binding(51) var caller_shadow_sampler: sampler_comparison;

// One of each for the blades in view, and one for those that cast shadows.
@group(0) @binding(60) var<uniform> selection: Selection;
@group(0) @binding(61) var<storage, read_write> selection_out: Selection;
@group(0) @binding(62) var<uniform> batches: Batches;
@group(0) @binding(63) var<storage, read_write> batches_out: Batches;
@group(0) @binding(64) var<storage, read> knots: array<vec4u>;
@group(0) @binding(65) var<storage, read_write> knots_out: array<vec4u>;
@group(0) @binding(66) var<storage, read_write> blade_counters: BladeCounters;
// The indirect arguments of dispatches and draws. A step has its own as well.
@group(0) @binding(67) var<storage, read_write> arguments: array<array<u32, ARGUMENT_WORDS>>;

// The simulation.
@group(0) @binding(70) var<storage, read_write> pool: Pool;
@group(0) @binding(71) var<storage, read_write> slots: array<Slot>;
@group(0) @binding(72) var<storage, read_write> tile_table: array<TableEntry>;
@group(0) @binding(73) var<storage, read_write> collider_lists: array<ListNode>;
@group(0) @binding(74) var<storage, read_write> knot_states: array<vec4u>;
@group(0) @binding(75) var<storage, read_write> solver_queue: array<QueuedBlade>;
@group(0) @binding(76) var<storage, read_write> solver_arguments: array<array<atomic<u32>, ARGUMENT_WORDS>>;

fn set_dispatch(slot: u32, workgroups: vec2u) {
    arguments[slot][0] = workgroups.x;
    arguments[slot][1] = workgroups.y;
    arguments[slot][2] = 1u;
}

// The other arguments of a draw stay zero.
fn set_draw(slot: u32, vertices: u32, instances: u32, first_vertex: u32) {
    arguments[slot][0] = vertices;
    arguments[slot][1] = instances;
    arguments[slot][2] = first_vertex;
}
