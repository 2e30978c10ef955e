use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};
use proptest::prelude::*;

use super::cull::Selection;
use super::lod::Lod;
use super::map::Quantity;
use super::motion::Motion;
use super::objects::Object;
use super::patch::{Dice, patch};
use super::pool::{POOL_TILES, Pool, TileId};
use super::stand::Stand;
use super::survey::{Survey, Surveys};
use super::tiles::TileGrid;
use super::*;
use crate::base::{Grid, Size};

fn map(size: Size, mut value: impl FnMut(Vec2) -> f32) -> Map<f32> {
    let at = |index: u32| Vec2::new((index % size.width) as f32, (index / size.width) as f32) + 0.5;
    let extent = Vec2::new(size.width as f32, size.height as f32);
    let cells: Vec<_> = (0..size.area() as u32).map(|index| value(at(index) / extent)).collect();
    let key = xxhash_rust::xxh3::xxh3_128(bytemuck::cast_slice(&cells));
    Map::new(Arc::new(Grid { size, cells }), key)
}

fn meadow(side: f32, density: f32) -> Scene {
    let field = GrassField { size: Vec2::splat(side), density: Map::constant(density), ..GrassField::default() };
    Scene { fields: vec![field], ..Scene::default() }
}

fn stands(scene: &Scene) -> Vec<Stand> {
    Stand::all(scene, &mut Surveys::default()).unwrap()
}

/// A field of 20 m whose ground is y = 0.25 x - 0.1 z.
fn slope() -> Scene {
    let mut scene = meadow(20.0, 10.0);
    scene.fields[0].terrain = map(Size::new(64, 32), |at| ((at - 0.5) * 20.0).dot(Vec2::new(0.25, -0.1)));
    scene
}

#[test]
fn every_run_of_the_patch_and_its_prefixes_cover_the_tile() {
    let patch = patch();
    assert!(patch.len() == 16_384 && size_of_val(patch.as_slice()) <= 8 << 20);
    for run in patch.windows(64) {
        for (length, most_off) in [(16, 3), (32, 5), (64, 7)] {
            let mut quarters = [0_i32; 4];
            run[..length].iter().for_each(|it| quarters[it.position.cmpge(Vec2::splat(0.5)).bitmask() as usize] += 1);
            assert!(quarters.iter().all(|count| (count - length as i32 / 4).abs() <= most_off), "{quarters:?}");
        }
    }
}

#[test]
fn dithers_are_even_within_every_square() {
    let grid = TileGrid::new(Vec2::splat(16.0), 64.0, 7);
    for side in [2, 4, 16] {
        let tiles = (0..side * side).map(|index| UVec2::new(index % side, index / side) + (16 - side));
        let strata: BTreeSet<_> = tiles.map(|at| (grid.tile(at).dither * (side * side) as f32) as u32).collect();
        assert_eq!(strata, (0..side * side).collect());
    }
}

#[test]
fn passing_over_squares_loses_no_tile() {
    let stand = &stands(&meadow(60.0, 300.0))[0];
    let (eye, lod) = (Vec3::new(3.0, 2.0, -5.0), Lod { sharp: 1.0, dense: 2.5, end: 50.0, ceiling: 1.0 });
    let mut visited = std::collections::BTreeMap::new();
    let selection = Selection { eye, lod, ..Selection::EVERYTHING };
    let mut note = |_, run: cull::Run| visited.insert(run.tile.to_array(), run.count).map_or(Ok(()), Err);
    selection.visit(stand, &mut note).unwrap();
    let counts = stand.grid.counts;
    for at in (0..counts.y).flat_map(|z| (0..counts.x).map(move |x| UVec2::new(x, z))) {
        let plot = stand.plot(at, 0);
        let distance = eye.distance(eye.clamp(plot.roots.low, plot.roots.high));
        let wanted = stand.grid.tile(at).blades_below(plot.fill * lod.cut(distance));
        assert_eq!(visited.get(&at.to_array()).copied().unwrap_or(0), wanted);
    }
    assert!((100..counts.element_product() as usize / 4).contains(&visited.len()));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_survey_bounds_every_sample(width in 1_u32..1200, height in 1_u32..40, seed: u32) {
        let mut dice = Dice::new(seed);
        let map = map(Size::new(width, height), |at| dice.signed() + 50.0 * at.x);
        let survey = Survey::new(&map, Quantity::Elevation);
        for _ in 0..200 {
            let low = Vec2::new(dice.unit(), dice.unit());
            let extent = Vec2::new(dice.unit(), dice.unit()).powf(6.0) * (1.0 - low);
            let range = survey.range_over(low, low + extent);
            for share in [Vec2::ZERO, Vec2::ONE, Vec2::new(dice.unit(), dice.unit())] {
                let value = map.sample(low + extent * share, Quantity::Elevation);
                prop_assert!(range.low - 1e-4 <= value && value <= range.high + 1e-4);
            }
        }
    }
}

#[test]
fn limits_state_the_value_and_the_limit() {
    assert_eq!(check_blade_count(Vec2::splat(800.0), 400.0), Ok(()));
    let refusal = check_blade_count(Vec2::splat(1000.0), 2000.0).unwrap_err();
    assert_eq!(refusal.to_string(), "2000000000 blades were asked for, and the limit is 512000000");
    assert_eq!(meadow(1000.0, 2000.0).validate(), Err(refusal));

    let mut spiked = meadow(100.0, 0.0);
    spiked.fields[0].density = map(Size::square(100), |at| if at.max_element() < 0.01 { 1e7 } else { 0.0 });
    assert!(matches!(spiked.validate(), Err(InvalidScene::PeakTooDense { peak: 1e7, .. })));
    let crowd =
        Scene { bodies: vec![RigidBodies { count: u32::MAX, ..RigidBodies::default() }; 2], ..Scene::default() };
    assert!(matches!(crowd.validate(), Err(InvalidScene::TooMany { what: "objects", .. })));
    let lost = Scene { camera: Camera { eye: Vec3::NAN, ..Camera::default() }, ..Scene::default() };
    assert!(matches!(lost.validate(), Err(InvalidScene::OutOfRange { .. })));
}

#[test]
fn rays_meet_the_ground_where_they_should() {
    let terrain = Terrain::of(&slope());
    let camera = Camera { eye: Vec3::new(0.0, 5.0, 0.0), target: Vec3::new(4.0, 1.2, -2.0), fov: 90.0 };
    let picture = Size::new(200, 100);
    let hit = terrain.intersect(camera.ray(Vec2::splat(0.5), picture)).unwrap();
    assert!(hit.abs_diff_eq(camera.target, 1e-3), "{hit}");
    assert_eq!(terrain.intersect(Ray { origin: camera.eye, direction: Vec3::Y }), None);

    let level = Camera { eye: Vec3::ZERO, target: Vec3::NEG_Z, fov: 90.0 };
    assert!(level.ray(Vec2::X, picture).direction.abs_diff_eq(Vec3::new(2.0, 1.0, -1.0).normalize(), 1e-5));
}

#[test]
fn the_terrain_mesh_lies_on_the_ground_and_faces_up() {
    let mesh = Terrain::of(&slope()).mesh(8);
    assert_eq!((mesh.positions.len(), mesh.indices.len()), (81, 384));
    assert!(mesh.positions[30].abs_diff_eq(Vec3::new(-2.5, -0.375, -2.5), 1e-4));
    assert_eq!(mesh.uvs[30], Vec2::splat(0.375));
    assert!(mesh.normals[30].abs_diff_eq(Vec3::new(-0.25, 1.0, 0.1).normalize(), 1e-4));
    for corners in mesh.indices.chunks(3) {
        let [a, b, c] = [0, 1, 2].map(|corner| mesh.positions[corners[corner] as usize]);
        assert!((b - a).cross(c - a).y > 0.0);
    }
}

#[test]
fn the_drawn_ground_is_fine_near_the_eye_and_reaches_the_horizon() {
    for x in [0.0, 3.3, -9.99, 500.0, 1e6] {
        let lines = Terrain::of(&slope()).grid_lines(Vec3::new(x, 2.0, 0.0), 0);
        assert!(lines.is_sorted_by(|a, b| a < b) && lines.len() < 300, "{lines:?}");
        assert!(lines[0] < -20_000.0 && lines[lines.len() - 1] > 20_000.0);
        assert!(x > 10.0 || lines.iter().filter(|line| (*line - x).abs() < 1.0).count() >= 6);
    }
}

#[test]
fn a_collider_travels_its_path_once_and_stays() {
    let path = Some(vec![Vec3::ZERO, Vec3::X * 2.0, Vec3::new(2.0, 0.0, 2.0)]);
    let roller = Collider { shape: ColliderShape::Capsule, path, duration: 2.0, ..Collider::default() };
    let terrain = Terrain::of(&slope());
    let at = |step| roller.at_step(step, &terrain);
    assert_eq!(
        [0, 30, 90, 500].map(|step| at(step).position.xz().to_array()),
        [[0., 0.], [1., 0.], [2., 1.], [2., 2.]]
    );
    assert!((at(30).rotation * Vec3::X).x.abs() < 1e-5 && (at(500).rotation * Vec3::X).z.abs() < 1e-5);

    let resting = Collider { on_ground: true, ..roller }.at_step(30, &terrain);
    let normal = Vec3::new(-0.25, 1.0, 0.1).normalize();
    for end in [-resting.core, resting.core] {
        assert!(((resting.position + resting.rotation * end).dot(normal) - resting.radius).abs() < 1e-4);
    }
}

#[test]
fn balls_land_and_roll_downhill() {
    let scene =
        Scene { bodies: vec![RigidBodies { count: 12, area: Vec2::splat(4.0), ..RigidBodies::default() }], ..slope() };
    let mut motion = Motion::new(&scene);
    assert!(motion.objects().iter().all(|ball| ball.position.xz().abs().max_element() <= 2.0 && ball.position.y > 0.3));
    (0..=200).for_each(|step| motion.advance(step));
    let (balls, normal) = (motion.objects(), Vec3::new(-0.25, 1.0, 0.1).normalize());
    let gaps: Vec<_> = balls.iter().map(|ball| ball.position.dot(normal) - ball.radius).collect();
    // A few may be in the air after knocking into each other.
    assert!(gaps.iter().all(|gap| (-0.01..0.5).contains(gap)), "{gaps:?}");
    assert!(gaps.iter().filter(|&&gap| gap < 0.02).count() >= 9, "{gaps:?}");
    let drift = balls.iter().map(|ball| (ball.position - ball.previous).xz()).sum::<Vec2>().normalize();
    assert!(drift.dot(Vec2::new(-0.25, 0.1).normalize()) > 0.9, "{drift}");
}

#[test]
fn a_fast_object_skips_no_tile_and_lists_hold_only_near_objects() {
    let (stands, mut pool) = (stands(&meadow(40.0, 100.0)), Pool::default());
    let [start, end, apart] = [[-18.0, 0.2, -15.0], [17.0, 0.2, 16.0], [10.0, 0.2, -10.0]].map(Vec3::from);
    let objects = [(end, start), (apart, apart), (Vec3::Y * 3.0, Vec3::Y * 3.0)];
    pool.activate(0, &stands, &objects.map(|(now, before)| Object::ball(now, before, 0.2, Vec3::ONE)));
    let list = |point: Vec3| {
        let id = TileId::new(0, stands[0].grid.tile_at(point.xz()));
        pool.tiles().find(|(other, _)| **other == id).map(|(_, tile)| tile.demand.objects.clone())
    };
    assert!((0..=500).all(|index| list(start.lerp(end, index as f32 / 500.0)) == Some(vec![0])));
    assert_eq!((list(apart), list(Vec3::new(-10.0, 0.0, 10.0))), (Some(vec![1]), None));
}

#[test]
fn a_full_pool_keeps_the_tiles_under_the_objects() {
    let (stands, mut pool) = (stands(&meadow(60.0, 1500.0)), Pool::default());
    for step in 0..3 {
        let centre =
            |index: u32| Vec3::new((index % 16) as f32 * 3.0 - 24.0, 0.2, (index / 16 * 3) as f32 + step as f32);
        let balls: Vec<_> = (0..128).map(|index| Object::ball(centre(index), centre(index), 0.2, Vec3::ONE)).collect();
        pool.activate(step, &stands, &balls);
        assert_eq!(pool.overflowed, Some(step));
        assert_eq!(pool.tiles().map(|(_, tile)| tile.slot).collect::<BTreeSet<_>>(), (0..POOL_TILES).collect());
        assert!(balls.iter().all(|it| pool.slot(TileId::new(0, stands[0].grid.tile_at(it.position.xz()))).is_some()));
    }
}

#[test]
fn a_point_is_projected_to_where_its_ray_starts() {
    let (camera, size) = (Camera { eye: Vec3::new(3.0, 2.0, -1.0), ..Camera::default() }, Size::new(640, 200));
    for at in [Vec2::splat(0.5), Vec2::new(0.1, 0.8), Vec2::new(1.5, -0.2)] {
        let ray = camera.ray(at, size);
        assert!(camera.project(ray.origin + ray.direction * 7.0, size).unwrap().abs_diff_eq(at, 1e-5));
        assert_eq!(camera.project(ray.origin - ray.direction, size), None);
    }
}
