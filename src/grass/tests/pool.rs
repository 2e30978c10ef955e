//! The pool manages the tiles. These tests check which are simulated, and which give way when there are too many.

use glam::Vec3Swizzles;

use super::*;

/// The roots of the blades that have moved.
fn moved_roots(pushed: &[BladeKnots], rest: &[BladeKnots]) -> Vec<Vec2> {
    pushed.iter().zip(rest).filter(|(pushed, rest)| pushed != rest).map(|(_, rest)| rest[0].xz()).collect()
}

fn has_root_near(roots: &[Vec2], point: Vec2, distance: f32) -> bool {
    roots.iter().any(|root| root.distance(point) < distance)
}

#[test]
fn a_fast_collider_skips_no_tile_and_activates_few_others() {
    let mut rig = Rig::new();
    let [start, end] = [[-18.0, 0.2, -15.0], [17.0, 0.2, 16.0]];
    let scene = with(plot(40.0, 100.0), vec![sphere(&[start, end], 1.0 / 60.0), standing(Vec3::Y * 3.0, 0.2)]);
    let rest = untouched(&mut rig, &scene, 0.0);
    let moved = moved_roots(&rig.curves(&scene, 1.0 / 60.0), &rest);
    let on_path = |index: u32| Vec3::from(start).lerp(end.into(), index as f32 / 200.0).xz();
    assert!((0..=200).all(|index| has_root_near(&moved, on_path(index), RADIUS)));
    // The path is 47 m long, and the field has 2,500 tiles of 0.8 m.
    let tiles = rig.counters(&scene, 1.0 / 60.0).tiles_active;
    assert!((100..300).contains(&tiles), "{tiles}");
}

#[test]
fn a_full_pool_says_so_and_does_no_harm() {
    let mut rig = Rig::new();
    let lid = KinematicBody { shape: ColliderShape::Box, ..standing(Vec3::Y * 9.1, 9.0) };
    let scene = with(plot(16.0, 1100.0), vec![lid]);
    let rest = untouched(&mut rig, &scene, 0.0);
    let counters = rig.counters(&scene, 1.0 / 60.0);
    assert!(counters.pool_full && counters.tiles_active == 4096, "{counters:?}");
    assert!(counters.memory_bytes < 160 << 20);
    assert!(assert_sound(&rig.curves(&scene, 1.0 / 60.0), &rest) > 100_000);
}

#[test]
fn a_full_pool_keeps_the_tiles_under_the_colliders_and_is_the_same_every_time() {
    let mut rig = Rig::new();
    let place = |index: u32| Vec3::new((index % 10) as f32 * 2.0 - 9.0, 0.2, (index / 10) as f32 * 2.0 - 9.0);
    let species = Species { height: Map::scalar(0.6), ..plot(20.0, 800.0) };
    let scene = with(species, (0..100).map(|index| standing(place(index), 0.2)).collect());
    let rest = untouched(&mut rig, &scene, 0.0);
    let pushed = rig.curves(&scene, 2.0 / 60.0);
    assert!(rig.counters(&scene, 2.0 / 60.0).pool_full);
    let moved = moved_roots(&pushed, &rest);
    assert!((0..100).all(|index| has_root_near(&moved, place(index).xz(), 0.1)));
    rig.forget();
    assert!(rig.curves(&scene, 2.0 / 60.0) == pushed);
}

#[test]
fn the_oldest_part_of_a_trail_gives_way_first() {
    let mut rig = Rig::new();
    // Its short blades and small tiles let the roller fill the pool in few steps, with few blades to solve.
    let density = map(64, |at| if at.max_element() < 0.01 { 6400.0_f32 } else { 100.0 });
    let species = Species { density, height: Map::scalar(0.15), recovery: 30.0, ..plot(12.0, 0.0) };
    let form =
        Track::constant(ColliderForm { radius: 0.15, length: 8.0, proportions: Vec3::ONE, rotation: Vec3::ZERO });
    let path = sphere(&[[0.0, 0.15, -5.0], [0.0, 0.15, 5.0]], 0.4);
    let scene = with(species, vec![KinematicBody { shape: ColliderShape::Capsule, form, ..path }]);
    let rest = untouched(&mut rig, &scene, 0.0);
    let moved = moved_roots(&rig.curves(&scene, 0.4), &rest);
    assert!(rig.counters(&scene, 0.4).pool_full);
    let count_at = |z: f32| moved.iter().filter(|root| (root.y - z).abs() < 0.5).count();
    assert!(count_at(-4.0) == 0 && count_at(2.0) > 500 && count_at(4.0) > 500, "{:?}", [-4.0, 2.0, 4.0].map(count_at));
}

#[test]
fn a_collider_that_is_larger_than_any_pool_leaves_room_for_a_small_one() {
    let mut rig = Rig::new();
    let roof = KinematicBody { shape: ColliderShape::Box, ..standing(Vec3::Y * 500.5, 500.0) };
    let scene = Scene {
        camera: camera([100.0, 0.45, 101.0], [100.0, 0.0, 100.0]),
        debug: DebugView::ActiveTiles,
        ..with(plot(400.0, 400.0), vec![roof, standing(Vec3::new(100.0, 0.05, 100.0), 0.05)])
    };
    let picture = rig.picture(&scene, &Shot::new(0.0, Size::square(32)));
    assert!(picture.counters.pool_full);
    assert!(picture.mean().x > picture.mean().y, "{}", picture.mean());
}

#[test]
fn each_species_is_pushed_aside() {
    let mut rig = Rig::new();
    let tall = Species { height: Map::scalar(0.9), ..plot(3.0, 40.0) };
    let mut scene = with(plot(2.0, 200.0), vec![sphere(&[[0.0, 1.2, 0.0], [0.0, RADIUS, 0.0]], 0.3)]);
    scene.species.push(tall);
    let (rest, pushed) = (untouched(&mut rig, &scene, 0.0), rig.curves(&scene, 0.4));
    assert!(assert_sound(&pushed[..800], &rest[..800]) > 20 && assert_sound(&pushed[800..], &rest[800..]) > 5);
    assert!(pushed.iter().flat_map(|curve| &curve[1..]).all(|knot| knot.distance(Vec3::Y * RADIUS) > 0.98 * RADIUS));
}
