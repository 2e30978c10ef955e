//! These tests cover the rasteriser, fields that wrap, and tufts.

use glam::{Affine3A, Mat3, Vec3Swizzles};
use proptest::prelude::*;

use super::*;
use crate::grass::bake::raster::{RasterProjection, rasterize};
use crate::testing::seeded;

fn triangles(corners: &[Vec3], colors: &[Vec4]) -> Mesh {
    Mesh {
        positions: corners.to_vec(),
        normals: vec![Vec3::Z; corners.len()],
        colors: colors.iter().flat_map(|&color| [color; 3]).collect(),
        indices: (0..corners.len() as u32).collect(),
        ..Mesh::default()
    }
}

fn drawn(mesh: &Mesh, wraps: bool) -> Vec<BakedTexel> {
    let (to_picture, to_view) = (Affine3A::IDENTITY, Mat3::IDENTITY);
    let projection =
        RasterProjection { to_picture, to_view, size: Size::new(53, 37), samples: 4, wraps, texture: None };
    rasterize(mesh, projection, &Job::default()).unwrap().cells
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_triangle_covers_its_area_wherever_it_wraps(shift in [-3.0_f32..3.0, -3.0_f32..3.0], corners in [[0.0_f32..1.0, 0.0_f32..1.0], [0.0_f32..1.0, 0.0_f32..1.0], [0.0_f32..1.0, 0.0_f32..1.0]]) {
        let [a, b, c] = corners.map(|corner| (Vec2::from(corner) + Vec2::from(shift)).extend(0.0));
        let cover = BakedTexel::mean(drawn(&triangles(&[a, b, c], &[Vec4::ONE]), true)).cover;
        prop_assert!((cover - (b - a).cross(c - a).length() / 2.0).abs() < 0.003);
    }
}

#[test]
fn triangles_that_cross_show_the_nearer_and_leave_no_gap() {
    let square = |left: f32, right: f32| {
        [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
            .map(|(x, y): (f32, f32)| Vec3::new(x, y, left + (right - left) * x))
    };
    let mesh = triangles(&[square(1.0, 0.0), square(0.25, 0.25)].concat(), &[Vec4::X, Vec4::X, Vec4::Y, Vec4::Y]);
    let texels = drawn(&mesh, false);
    assert!(texels.iter().all(|texel| texel.cover == 1.0));
    let mean = BakedTexel::mean(texels);
    assert!(mean.color.abs_diff_eq(Vec3::new(0.75, 0.25, 0.0), 0.005), "{mean:?}");
    assert!((mean.height - (0.75 * 0.625 + 0.25 * 0.25)).abs() < 0.005, "{mean:?}");
}

#[test]
fn from_above_a_sparse_field_covers_what_its_triangles_predict() {
    let mut rig = Rig::new();
    let scene = scene_of(Species { clumping: Map::scalar(0.0), wraps: true, ..plot(4.0, 150.0) });
    let mesh = rig.mesh(&scene, u32::MAX);
    let seen = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|index| mesh.positions[index as usize].xz());
        (b - a).perp_dot(c - a).abs() / 2.0
    };
    let expected = 1.0 - (-mesh.triangles().iter().map(seen).sum::<f32>() / 16.0).exp();
    // The smaller picture would give the same only by chance if the blades were not widened or sampled evenly.
    for side in [32, 200] {
        let cover =
            BakedTexel::mean(rig.0.bake_overhead(&scene, Size::square(side), &Job::default()).unwrap().cells).cover;
        assert!((cover / expected - 1.0).abs() < 0.06, "{side}: {cover} against {expected}");
    }
}

#[test]
fn the_clumps_of_a_field_that_wraps_go_on_across_its_edges() {
    let mut rig = Rig::new();
    // In tussocks a blade's length follows its clump closely, so neighbours across the edge must be alike.
    let tussocks = Species { clumping: Map::scalar(0.6), variation: Map::scalar(0.0), ..plot(4.0, 2000.0) };
    let [wrapped, plain] = [true, false].map(|wraps| {
        let curves = rig.curves(&scene_of(Species { wraps, ..tussocks.clone() }), 0.0);
        let near = |x: f32| curves.iter().filter(move |curve| (curve[0].x - x).abs() < 0.03);
        let gap = |curve: &BladeKnots| {
            let apart = |other: &&BladeKnots| (other[0].z - curve[0].z).abs();
            (length(curve) - length(near(2.0).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap())).abs()
        };
        near(-2.0).map(gap).sum::<f32>() / near(-2.0).count() as f32
    });
    assert!(3.0 * wrapped < plain, "{wrapped} against {plain}");
}

#[test]
fn the_host_knows_the_drifts_of_colour() {
    let mut rig = Rig::new();
    let species = Species { clumping: Map::scalar(0.0), tip_amount: 0.0, ..plot(20.0, 20.0) };
    let [drifting, even] =
        [false, true].map(|wraps| rig.mesh(&scene_of(Species { wraps, ..species.clone() }), u32::MAX));
    let tips = (8..drifting.positions.len()).step_by(9);
    let errors = tips
        .map(|tip| drifting.colors[tip].y / even.colors[tip].y - species.lushness(drifting.positions[tip - 8].xz()).y);
    assert!(errors.map(f32::abs).fold(0.0, f32::max) < 0.04);
    assert!((0..20).any(|x| (species.lushness(Vec2::X * x as f32).y - 1.0).abs() > 0.1));
}

#[test]
fn tufts_keep_to_their_triangles_and_stand_on_their_pivots() {
    let mut rig = Rig::new();
    let mut scene = scene_of(plot(6.0, 3000.0));
    scene.species.extend([plot(6.0, 0.0), Species { height: Map::scalar(1.0), ..plot(6.0, 0.5) }]);
    let options = FoliageOptions { tufts: 2, atlas: Size::square(128) };
    let foliage = rig.0.bake_foliage(&scene, 0.0, options, &Job::default()).unwrap();
    let [Some(thick), None, Some(rare)] = &foliage.species[..] else { panic!("the second species has no blades") };
    assert!(thick.blades > 30.0 && (rare.blades - 1.0).abs() < 0.3, "{} and {}", thick.blades, rare.blades);
    for tufts in [thick, rare] {
        for (meshes, most) in tufts.levels.iter().zip([600, 150, 12]) {
            assert_eq!(meshes.len(), 2);
            for mesh in meshes {
                assert!((1..=most).contains(&mesh.triangles().len()));
                let top = mesh.positions.iter().map(|it| it.y).fold(0.0, f32::max);
                // A tuft of one blade is as short as that happens to be.
                let least = if tufts.blades > 2.0 { 0.5 } else { 0.2 };
                assert!((least..1.7).contains(&(top / tufts.height)), "{top}");
                let rooted: Vec<Vec3> =
                    mesh.positions.iter().zip(&mesh.wind).filter(|it| it.1.x == 0.0).map(|it| *it.0).collect();
                assert!(rooted.iter().all(|root| root.y.abs() < 0.03 * tufts.height));
                assert!((rooted.iter().sum::<Vec3>() / rooted.len() as f32).length() < 0.1 * tufts.height);
                assert!(mesh.wind.iter().all(|it| it.min_element() >= 0.0 && it.max_element() <= 1.0));
                assert!(mesh.wind.iter().any(|it| it.x > 0.7) && mesh.normals.iter().all(|it| it.y > 0.7));
            }
        }
    }
}
