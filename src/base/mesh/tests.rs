//! These tests compare meshes with formulas, and read good and bad files.

mod bakes;
mod files;

use std::f32::consts::{PI, TAU};
use std::fmt::Write;

use glam::{Vec2, Vec3};
use strum::VariantArray;

use super::*;

/// The radii of [`torus`].
pub const RING: f32 = 1.0;
pub const TUBE: f32 = 0.4;

/// A grid over the unit square of UVs. `surface` gives a position and a normal.
pub fn surface_of(cells: u32, surface: impl Fn(Vec2) -> (Vec3, Vec3)) -> Mesh {
    let uvs: Vec<Vec2> = (0..(cells + 1).pow(2))
        .map(|it| Vec2::new((it % (cells + 1)) as f32, (it / (cells + 1)) as f32) / cells as f32)
        .collect();
    let (positions, normals) = uvs.iter().map(|&uv| surface(uv)).unzip();
    Mesh { positions, normals, uvs, indices: Mesh::grid_indices(cells + 1, cells + 1).collect(), ..Mesh::default() }
}

pub fn sphere(uv: Vec2) -> (Vec3, Vec3) {
    let normal =
        Vec3::new((PI * uv.y).sin() * (TAU * uv.x).sin(), (PI * uv.y).cos(), (PI * uv.y).sin() * (TAU * uv.x).cos());
    (normal, normal)
}

pub fn torus(uv: Vec2) -> (Vec3, Vec3) {
    let outward = Vec3::new((TAU * uv.x).sin(), 0.0, (TAU * uv.x).cos());
    let normal = outward * (TAU * uv.y).cos() - Vec3::Y * (TAU * uv.y).sin();
    (RING * outward + TUBE * normal, normal)
}

/// The mesh as the text of an OBJ file.
pub fn obj_of(mesh: &Mesh) -> String {
    let mut text = String::new();
    for (index, (at, normal)) in mesh.positions.iter().zip(&mesh.normals).enumerate() {
        writeln!(text, "v {} {} {}\nvn {} {} {}", at.x, at.y, at.z, normal.x, normal.y, normal.z).unwrap();
        mesh.uvs.get(index).iter().for_each(|uv| writeln!(text, "vt {} {}", uv.x, 1.0 - uv.y).unwrap());
    }
    for triangle in mesh.triangles() {
        let corner = |index: u32| {
            if mesh.uvs.is_empty() { format!("{0}//{0}", index + 1) } else { format!("{0}/{0}/{0}", index + 1) }
        };
        writeln!(text, "f {}", triangle.map(corner).join(" ")).unwrap();
    }
    text
}

#[test]
fn winding_and_tangent_frames_agree_with_the_texture() {
    let mirrored =
        Mesh { uvs: surface_of(12, torus).uvs.iter().map(|uv| uv.with_x(-uv.x)).collect(), ..surface_of(12, torus) };
    let made = [surface_of(12, torus), mirrored].map(|mesh| mesh.with_tangents());
    for mesh in Shape::VARIANTS.iter().map(|&shape| Mesh::of(shape, 12)).chain(made) {
        for (index, corners) in
            mesh.triangles().iter().enumerate().filter(|(index, _)| mesh.area_vector(*index).length() > 1e-5)
        {
            let [a, b, c] = corners.map(|it| it as usize);
            let (ab, ac) = (mesh.positions[b] - mesh.positions[a], mesh.positions[c] - mesh.positions[a]);
            let (normal, tangent) = (mesh.normals[a], mesh.tangents[a]);
            assert!(mesh.area_vector(index).dot(normal) > 0.0);
            let (uv_ab, uv_ac) = (mesh.uvs[b] - mesh.uvs[a], mesh.uvs[c] - mesh.uvs[a]);
            let along_s = (ab * uv_ac.y - ac * uv_ab.y) / uv_ab.perp_dot(uv_ac);
            let along_t = (ac * uv_ab.x - ab * uv_ac.x) / uv_ab.perp_dot(uv_ac);
            assert!(
                along_s.dot(tangent.truncate()) > 0.0
                    && along_t.dot(normal.cross(tangent.truncate())) * tangent.w < 0.0
            );
        }
    }
}

#[test]
fn cutting_keeps_the_area_and_stays_within_its_budget() {
    let mesh = surface_of(6, torus);
    let cut = mesh.subdivided(0.1);
    assert!((cut.area() / mesh.area() - 1.0).abs() < 1e-5);
    assert!(
        (0..cut.triangles().len()).map(|it| cut.corners(it)).all(|[a, b, c]| a
            .distance(b)
            .max(b.distance(c))
            .max(c.distance(a))
            <= 0.1)
    );
    let sliver = Mesh {
        positions: vec![Vec3::ZERO, Vec3::X, Vec3::new(1.0, 1e-6, 0.0)],
        indices: vec![0, 1, 2],
        ..Mesh::default()
    };
    assert!(sliver.subdivided(sliver.affordable_edge(1e-6, 1000.0)).triangles().len() < 4000);
}
