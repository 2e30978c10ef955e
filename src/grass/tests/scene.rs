//! These tests check what the host works out of a scene: its tracks, limits, terrain, objects and camera.

use glam::Vec3Swizzles;

use super::*;
use crate::base::Key;
use crate::grass::player::motion::ObjectMotion;
use crate::grass::scene::InvalidScene;

/// A field of 20 m whose ground is y = 0.25 x - 0.1 z.
fn slope() -> Scene {
    on_terrain(plot(20.0, 10.0), map_of(Size::new(64, 32), |at| ((at - 0.5) * 20.0).dot(Vec2::new(0.25, -0.1))))
}

fn balls(count: u32) -> RigidBodies {
    RigidBodies { count, radius: 0.25, area: Vec2::splat(4.0), seed: 0 }
}

#[test]
fn a_track_blends_its_samples_and_holds_its_ends() {
    let track = Track::sampled(Key(1), 30, vec![Vec3::ZERO, Vec3::X, Vec3::Y]).unwrap();
    let at = |step: f64| track.at(step / 60.0);
    assert_eq!([at(-5.0), at(30.0), at(31.0), at(32.0), at(1e12)], [Vec3::ZERO, Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Y]);
    assert!(at(31.25).abs_diff_eq(Vec3::new(0.75, 0.25, 0.0), 1e-6));
}

#[test]
fn limits_state_the_value_and_the_limit() {
    assert_eq!(check_blade_count(Vec2::splat(800.0), 400.0), Ok(()));
    let refusal = check_blade_count(Vec2::splat(1000.0), 2000.0).unwrap_err();
    assert_eq!(refusal.to_string(), "2000000000 blades were asked for, and the limit is 512000000");
    let crowd = Scene { bodies: vec![balls(u32::MAX); 2], ..Scene::bare() };
    assert!(matches!(crowd.validate(), Err(InvalidScene::TooMany { what: "objects", .. })));
    let lost = Scene { camera: camera([f32::NAN; 3], [0.0; 3]), ..Scene::bare() };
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
fn the_height_of_the_terrain_mesh_is_that_of_its_triangles() {
    let terrain = Terrain::of(&on_terrain(plot(20.0, 10.0), map(64, |at| (at.x * 40.0).sin() * (at.y * 30.0).cos())));
    let mesh = terrain.mesh(8);
    for corners in mesh.indices.chunks(3) {
        let [a, b, c] = [0, 1, 2].map(|corner| mesh.positions[corners[corner] as usize]);
        let point = 0.2 * a + 0.5 * b + 0.3 * c;
        assert!((terrain.mesh_height(point.xz(), 8) - point.y).abs() < 1e-4);
    }
}

#[test]
fn a_collider_travels_its_path_once_and_stays() {
    let path = sphere(&[[0.0; 3], [2.0, 0.0, 0.0], [2.0, 0.0, 2.0]], 2.0);
    let roller = KinematicBody { shape: ColliderShape::Capsule, ..path };
    let terrain = Terrain::of(&slope());
    let at = |step: i32| roller.at(f64::from(step) / 60.0, Vec3::ZERO, &terrain);
    assert_eq!(
        [0, 30, 90, 500].map(|step| at(step).position.xz().to_array()),
        [[0., 0.], [1., 0.], [2., 1.], [2., 2.]]
    );
    assert!((at(30).rotation * Vec3::X).x.abs() < 1e-5 && (at(500).rotation * Vec3::X).z.abs() < 1e-5);

    let resting = KinematicBody { on_ground: true, ..roller }.at(0.5, Vec3::ZERO, &terrain);
    let normal = Vec3::new(-0.25, 1.0, 0.1).normalize();
    for end in [-resting.core, resting.core] {
        assert!(((resting.position + resting.rotation * end).dot(normal) - resting.radius).abs() < 1e-4);
    }
}

#[test]
fn balls_land_and_roll_downhill() {
    let scene = Scene { bodies: vec![balls(12)], ..slope() };
    let mut motion = ObjectMotion::new(&scene);
    assert!(motion.colliders().all(|ball| ball.position.xz().abs().max_element() <= 2.0 && ball.position.y > 0.3));
    (0..=200).for_each(|step| motion.advance(&scene, step));
    let (balls, normal) = (motion.colliders().collect::<Vec<_>>(), Vec3::new(-0.25, 1.0, 0.1).normalize());
    let gaps: Vec<_> = balls.iter().map(|ball| ball.position.dot(normal) - ball.radius).collect();
    // A few may be in the air after knocking into each other.
    assert!(gaps.iter().all(|gap| (-0.01..0.5).contains(gap)), "{gaps:?}");
    assert!(gaps.iter().filter(|&&gap| gap < 0.02).count() >= 9, "{gaps:?}");
    let drift = balls.iter().map(|ball| (ball.position - ball.previous).xz()).sum::<Vec2>().normalize();
    assert!(drift.dot(Vec2::new(-0.25, 0.1).normalize()) > 0.9, "{drift}");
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
