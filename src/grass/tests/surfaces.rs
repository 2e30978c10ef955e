//! These tests cover grass on meshes, rules of the slope, and props.

use std::f32::consts::PI;

use glam::{Quat, Vec3Swizzles};

use super::*;
use crate::base::mesh::tests::{RING, TUBE, sphere, surface_of, torus};
use crate::base::mesh::{Shape, SharedMesh};

fn prop_of(scene: &mut Scene, mesh: &SharedMesh) -> Prop {
    let parts = vec![PropPart { mesh: scene.add_mesh(mesh), material: MaterialMaps::default(), has_colors: false }];
    Prop {
        name: String::new(),
        role: PropRole::Obstacle,
        position: Vec3::ZERO,
        lift: None,
        rotation: Quat::IDENTITY,
        scale: 1.0,
        parts,
    }
}

/// Straight, short blades that stand out from a mesh.
fn overgrown(mesh: Mesh, density: f32) -> Scene {
    let (mesh, mut scene) = (SharedMesh::new(mesh), Scene::bare());
    let id = scene.add_mesh(&mesh);
    let ground = Prop { role: PropRole::Surface(id), ..prop_of(&mut scene, &mesh) };
    let plain = plot(mesh.area().sqrt() as f32, density);
    scene.species.push(Species {
        surface: Some(id),
        upright: 0.0,
        bend: Map::scalar(0.0),
        height: Map::scalar(0.2),
        ..plain
    });
    scene.props.push(ground);
    scene.ground = Ground { is_present: false, height: Map::scalar(-1.0), ..Ground::default() };
    scene.camera = Track::constant(scene.first_view());
    scene
}

#[track_caller]
fn assert_count(found: usize, expected: f32, tolerance: f32) {
    assert!((found as f32 / expected - 1.0).abs() < tolerance, "{found} for {expected}");
}

#[test]
fn blades_cover_a_sphere_and_a_torus_evenly_and_stand_on_them() {
    let mut rig = Rig::new();
    let blades = rig.curves(&overgrown(surface_of(64, sphere), 1500.0), 0.0);
    assert_count(blades.len(), 1500.0 * 4.0 * PI, 0.01);
    assert!(
        blades
            .iter()
            .all(|it| (it[0].length() - 1.0).abs() < 2e-3 && (it[KNOTS - 1] - it[0]).normalize().dot(it[0]) > 0.9)
    );
    // Caps of one size at both poles, on the seam of the UVs and opposite it.
    for axis in [Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z] {
        assert_count(blades.iter().filter(|it| it[0].dot(axis) > 0.85).count(), 1500.0 * 2.0 * PI * 0.15, 0.04);
    }
    let blades = rig.curves(&overgrown(Mesh { uvs: Vec::new(), ..surface_of(64, torus) }, 700.0), 0.0);
    assert_count(blades.len(), 700.0 * 4.0 * PI * PI * RING * TUBE, 0.01);
    assert!(blades.iter().all(|it| (Vec2::new(it[0].xz().length() - RING, it[0].y).length() - TUBE).abs() < 3e-3));
}

#[test]
fn the_slope_and_the_maps_decide_where_on_a_mesh_grass_grows() {
    let (mut rig, mut scene) = (Rig::new(), overgrown(surface_of(64, sphere), 2000.0));
    scene.species[0].max_slope = 60.0;
    let blades = rig.curves(&scene, 0.0);
    assert_count(blades.len(), 2000.0 * PI, 0.02);
    assert_count(rig.0.blade_count(&scene).unwrap() as usize, 2000.0 * PI, 0.02);
    assert!(blades.iter().all(|it| it[0].y > 0.495));
    scene.species[0].max_slope = Species::ANY_SLOPE;
    let lower_half = (0..64).map(|row| if row < 32 { 0.0 } else { 2000.0 }).collect();
    scene.species[0].density = Map::of_values(Size::new(1, 64), lower_half);
    let blades = rig.curves(&scene, 0.0);
    assert_count(blades.len(), 2000.0 * 2.0 * PI, 0.02);
    assert!(blades.iter().all(|it| it[0].y < 0.03));
}

#[test]
fn a_collider_parts_the_blades_under_an_overhang_and_no_others() {
    let (mut rig, mut scene) = (Rig::new(), overgrown(surface_of(32, sphere), 600.0));
    let (at_rest, center) = (rig.curves(&scene, 0.3), Vec3::new(0.3, -1.25, 0.0));
    let form =
        Track::constant(ColliderForm { radius: 0.22, length: 0.0, proportions: Vec3::ONE, rotation: Vec3::ZERO });
    let (name, shape, position) = (String::new(), ColliderShape::Sphere, Track::constant(center));
    scene.colliders.push(KinematicBody {
        name,
        shape,
        form,
        position,
        path: None,
        duration: 0.0,
        on_ground: false,
        color: Vec4::ONE,
    });
    let pushed = rig.curves(&scene, 0.3);
    let inside = |blades: &[BladeKnots]| blades.iter().flatten().filter(|knot| knot.distance(center) < 0.21).count();
    assert!(inside(&at_rest) > 50 && inside(&pushed) == 0, "{} and {}", inside(&at_rest), inside(&pushed));
    assert!(pushed.iter().flatten().all(|knot| knot.length() > 0.99));
    assert!(pushed.iter().zip(&at_rest).all(|(now, before)| now[0].distance(center) < 0.6 || now == before));
}

#[test]
fn culling_a_surface_changes_nothing_and_its_pack_is_the_same_scene() {
    let (mut rig, mut scene) = (Rig::new(), overgrown(surface_of(32, torus), 900.0));
    scene.camera = Track::constant(Camera { eye: Vec3::new(0.3, 0.9, 1.9), target: Vec3::X, fov: 40.0 });
    let shot = Shot::new(0.0, Size::square(64));
    let culled = rig.picture(&scene, &shot);
    assert_eq!(rig.picture(&Scene::from_pack(&scene.to_pack().unwrap()).unwrap(), &shot).difference(&culled), 0.0);
    rig.0.culls = false;
    let whole = rig.picture(&scene, &shot);
    assert!(whole.difference(&culled) < 1e-3 && culled.counters.blades_drawn < whole.counters.blades_drawn);
}

#[test]
fn a_prop_clears_its_footprint_and_casts_a_shadow_and_a_steep_terrain_is_bare() {
    let (mut rig, mut scene) = (Rig::new(), scene_of(Species { clumping: Map::scalar(0.0), ..plot(4.0, 400.0) }));
    let cube = SharedMesh::new(Mesh::of(Shape::Cube, 2));
    let (prop, half) = (prop_of(&mut scene, &cube), 0.5 * cube.bounds().high.x);
    scene.props.push(Prop { scale: 0.5, ..prop });
    let blades = rig.curves(&scene, 0.0);
    assert!(blades.iter().all(|it| it[0].xz().abs().max_element() > half - 1e-3));
    assert_count(blades.len(), 400.0 * (16.0 - 4.0 * half * half), 0.01);

    // The camera looks down from under the prop, which now floats between the sun and the grass.
    scene.atmosphere = Track::constant(Atmosphere { sun_elevation: 90.0, ..Atmosphere::default() });
    scene.camera = Track::constant(Camera { eye: Vec3::new(0.0, 1.5, 0.1), target: Vec3::ZERO, fov: 15.0 });
    let [shaded, lit] = [0.0, 5.0].map(|x| {
        scene.props[0].position = Vec3::new(x, 3.0, 0.0);
        rig.picture(&scene, &Shot::new(0.0, Size::square(32))).mean().y
    });
    assert!(shaded < 0.5 * lit, "{shaded} and {lit}");

    // A bowl whose slope is x, which reaches 45° at 1 m.
    scene.ground.height =
        Map::of_values(Size::new(256, 1), (0..256).map(|it| ((it as f32 + 0.5) / 64.0 - 2.0).powi(2) / 2.0).collect());
    scene.species[0].max_slope = 45.0;
    let blades = rig.curves(&scene, 0.0);
    assert!(blades.iter().all(|it| it[0].x.abs() < 1.01));
    assert_count(blades.len(), 400.0 * 8.0, 0.02);
}
