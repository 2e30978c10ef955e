//! Baked maps are checked on simple shapes, whose answers are known.

use super::*;
use crate::base::mesh::bake::{self, Tracing, UvLayout};
use crate::base::{Grid, Job, Size};

const SIDE: u32 = 48;
const TRACING: Tracing = Tracing { rays: 64, reach: 2.0 };

fn layout_of(mesh: Mesh) -> UvLayout {
    UvLayout::new(&SharedMesh::new(mesh), Size::square(SIDE), &Job::default()).unwrap().unwrap()
}

fn texels<T: Copy>(map: &Grid<T>) -> impl Iterator<Item = (Vec2, T)> {
    (0..SIDE * SIDE)
        .map(|it| (Vec2::new((it % SIDE) as f32, (it / SIDE) as f32) + 0.5) / SIDE as f32)
        .zip(map.cells.iter().copied())
}

#[test]
fn positions_and_normals_follow_a_sphere_and_a_torus() {
    for surface in [sphere, torus] {
        let (layout, job) = (layout_of(surface_of(96, surface)), Job::default());
        assert!(texels(&layout.positions(&job).unwrap()).all(|(uv, found)| found.distance(surface(uv).0) < 2e-3));
        assert!(texels(&layout.normals(&job).unwrap()).all(|(uv, found)| found.distance(surface(uv).1) < 2e-3));
        assert_eq!(layout.overlap, 0.0);
    }
}

#[test]
fn a_ball_is_open_and_evenly_curved_and_as_thick_as_it_is_wide() {
    let (layout, job) = (layout_of(surface_of(40, sphere)), Job::default());
    assert!(bake::occlusion(&layout, TRACING, &job).unwrap().cells.iter().all(|&open| open > 0.98));
    assert!(bake::thickness(&layout, TRACING, &job).unwrap().cells.iter().all(|way| (0.95..=1.0).contains(way)));
    assert!(bake::curvature(&layout, 0.1, &job).unwrap().cells.iter().all(|bend| (bend - 0.7).abs() < 0.02));
}

/// A ball of radius r whose centre is d away, at an angle from the normal, hides cos(angle) · r²/d² of the sky.
#[test]
fn a_ball_shades_the_floor_under_it() {
    let center = Vec3::Y * 1.5;
    let mut mesh = surface_of(1, |uv| (Vec3::new(4.0 * uv.x - 2.0, 0.0, 4.0 * uv.y - 2.0), Vec3::Y));
    let ball = Mesh { uvs: vec![Vec2::ZERO; 33 * 33], ..surface_of(32, sphere) };
    mesh.append(&ball, |position| position + center, glam::Quat::IDENTITY);
    let map = bake::occlusion(&layout_of(mesh), TRACING, &Job::default()).unwrap();
    let errors = texels(&map).map(|(uv, open)| {
        let to_ball = center - Vec3::new(4.0 * uv.x - 2.0, 0.0, 4.0 * uv.y - 2.0);
        1.0 - to_ball.y / to_ball.length().powi(3) - open
    });
    let errors: Vec<f32> = errors.collect();
    assert!(
        errors.iter().all(|error| error.abs() < 0.07)
            && (errors.iter().sum::<f32>() / errors.len() as f32).abs() < 0.005
    );
}

#[test]
fn islands_are_continued_past_their_edges_and_may_overlap() {
    let mut mesh = surface_of(64, torus);
    mesh.uvs.iter_mut().for_each(|uv| *uv = 0.25 + 0.5 * *uv);
    let layout = layout_of(mesh.clone());
    let positions = layout.positions(&Job::default()).unwrap();
    assert_eq!(layout.mask().cells.iter().sum::<f32>(), (SIDE * SIDE / 4) as f32);
    // A filter at the seam reads the texels on both sides of it.
    for row in 12..36 {
        let [left, right] =
            [11, 35].map(|column| positions.cells[row * 48 + column].midpoint(positions.cells[row * 48 + column + 1]));
        assert!(left.distance(right) < 0.025, "{left} and {right}");
    }
    assert!(positions.cells.iter().all(|position| (0.5..1.6).contains(&position.length())));
    // A texel on an edge counts as no overlap, so the triangles are moved off the grid of texels.
    mesh.uvs.iter_mut().for_each(|uv| *uv += Vec2::new(0.003, 0.001));
    mesh.append(&mesh.clone(), |position| position + Vec3::X * 9.0, glam::Quat::IDENTITY);
    assert!(layout_of(mesh).overlap > 0.95);
}
