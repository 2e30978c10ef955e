//! Where blades grow, and what shape they take.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::{Rig, displacement, length, map, plot, scene_of};
use crate::base::Job;
use crate::grass::{GrassField, Map, Scene, Terrain, Wind};

/// Straight blades, all alike.
fn uniform(side: f32, density: f32) -> GrassField {
    let none = Map::constant(0.0);
    GrassField { bend: none.clone(), variation: none.clone(), clumping: none, ..plot(side, density) }
}

#[test]
fn the_count_is_density_times_area() {
    let mut rig = Rig::new();
    let ramp = || map(32, |at| 1200.0 * at.x);
    let cases = [
        (plot(4.0, 500.0), 8000.0),
        (plot(1.0, 150.0), 150.0),
        (plot(100.0, 0.37), 3700.0),
        (GrassField { size: Vec2::new(40.0, 0.1), ..plot(0.0, 300.0) }, 1200.0),
        (GrassField { density: ramp(), ..plot(5.0, 0.0) }, 15_000.0),
        (GrassField { density: ramp(), clumping: Map::constant(1.0), ..plot(8.0, 0.0) }, 38_400.0),
        (
            GrassField {
                density: map(64, |at| if at.max_element() < 1.0 / 64.0 { 4096.0 } else { 1.0 }),
                ..plot(64.0, 0.0)
            },
            8191.0,
        ),
    ];
    for (field, expected) in cases {
        let scene = scene_of(field);
        let grown = rig.curves(&scene, 0.0).len() as f32;
        assert!((grown / expected - 1.0).abs() < 0.02, "{grown} blades for {expected}");
        assert_eq!(rig.counters(&scene, 0.0).blades_total, expected as u64);
    }
}

#[test]
fn nothing_grows_where_the_density_is_zero() {
    let density = map(64, |at| if (0.25..0.5).contains(&at.y) { 0.0 } else { 600.0 });
    let field = GrassField { density, clumping: Map::constant(0.9), ..plot(4.0, 0.0) };
    let roots: Vec<_> = Rig::new().curves(&scene_of(field), 0.0).iter().map(|curve| curve[0]).collect();
    let half_pixel = 4.0 / 128.0;
    assert!(!roots.iter().any(|root| (-1.0 + half_pixel..-half_pixel).contains(&root.z)));
    assert!(roots.iter().any(|root| root.z < -1.0) && roots.iter().any(|root| root.z > 0.0));
    assert!(roots.iter().all(|root| root.xz().abs().max_element() <= 2.0));
}

#[test]
fn roots_lie_on_the_terrain_and_knots_above_it() {
    let hills = |at: Vec2| 100.0 + 0.4 * at.x + 0.3 * (at.y * 0.8).sin();
    let terrain = map(256, |uv| hills((uv - 0.5) * 8.0));
    let scene = scene_of(GrassField { terrain, bend: Map::constant(1.5), ..plot(8.0, 60.0) });
    let ground = Terrain::of(&scene);
    for curve in Rig::new().curves(&scene, 0.0).iter().filter(|curve| curve[0].xz().abs().max_element() < 3.9) {
        assert!((curve[0].y - hills(curve[0].xz())).abs() < 3e-4, "{}", curve[0]);
        assert!((curve[0].y - ground.height(curve[0].xz())).abs() < 5e-5);
        // A blade keeps above the plane under its root, from which these hills curve away.
        let slack = |knot: &Vec3| 4e-3 + 0.12 * knot.xz().distance_squared(curve[0].xz());
        assert!(curve.iter().all(|knot| knot.y > hills(knot.xz()) - slack(knot)), "{curve:?}");
    }
}

#[test]
fn wind_bends_blades_downwind_and_keeps_their_length() {
    let mut rig = Rig::new();
    let calm = scene_of(plot(3.0, 200.0));
    let strength = map(16, |at| if at.x < 0.5 { 0.0 } else { 2.0 });
    let windy = Scene { wind: Some(Wind { direction: 90.0, strength, ..Wind::default() }), ..calm.clone() };
    let still = rig.curves(&calm, 0.0);
    assert_eq!(still, rig.curves(&calm, 1.3));
    let [early, late] = [0.4, 1.3].map(|time| rig.curves(&windy, time));
    let mut pushes = Vec::new();
    for ((still, early), late) in still.iter().zip(&early).zip(&late) {
        assert_eq!((still[0], still[0]), (early[0], late[0]));
        assert!((length(late) / length(still) - 1.0).abs() < 1e-4);
        if still[0].x < -0.1 {
            assert_eq!(still, late);
        } else if still[0].x > 0.1 {
            assert!(displacement(early, late) > 0.0);
            pushes.push(late[15] - still[15]);
        }
    }
    let push = pushes.iter().sum::<Vec3>() / pushes.len() as f32;
    assert!(push.z > 0.1 && push.x.abs() < 0.2 * push.z, "{push}");
}

#[test]
fn maps_set_height_and_lean() {
    let height = map(64, |at| 0.2 + 0.4 * at.x);
    let lean = map(64, |at| if at.y < 0.5 { 0.0 } else { 0.5 });
    let field = GrassField { height, lean, lean_direction: Map::constant(180.0), ..uniform(2.0, 200.0) };
    for curve in Rig::new().curves(&scene_of(field), 0.0) {
        let (root, tip) = (curve[0], (curve[15] - curve[0]).normalize());
        assert!((length(&curve) - (0.4 + 0.2 * root.x)).abs() < 5e-3);
        assert!(root.z > -0.05 || tip.abs_diff_eq(Vec3::Y, 1e-4));
        assert!(root.z < 0.05 || (tip.x < -0.4 && tip.z.abs() < 1e-3), "{tip}");
    }
}

#[test]
fn blades_follow_a_given_curve() {
    let elbow = vec![Vec2::ZERO, Vec2::new(0.0, 20.0), Vec2::new(10.0, 20.0)];
    let field = GrassField { blade: Some(elbow), height: Map::constant(0.6), ..uniform(1.0, 50.0) };
    for curve in Rig::new().curves(&scene_of(field), 0.0) {
        let tip = curve[15] - curve[0];
        assert!((tip.y - 0.4).abs() < 1e-3 && (tip.xz().length() - 0.2).abs() < 1e-3, "{tip}");
    }
}

#[test]
fn species_and_seeds_have_roots_of_their_own() {
    let mut rig = Rig::new();
    let both = rig.curves(&Scene { fields: vec![plot(2.0, 64.0); 2], ..Scene::default() }, 0.0);
    let reseeded = rig.curves(&scene_of(GrassField { seed: 1, ..plot(2.0, 64.0) }), 0.0);
    assert_eq!((both.len(), reseeded.len()), (512, 256));
    assert!(both[..256].iter().all(|first| both[256..].iter().chain(&reseeded).all(|other| other[0] != first[0])));
}

#[test]
fn a_thinned_mesh_keeps_its_budget_and_its_area() {
    let mut rig = Rig::new();
    let scene = scene_of(plot(4.0, 1000.0));
    let [full, thin] = [100_000, 2000].map(|budget| rig.0.blade_mesh(&scene, 0.0, budget, &Job::default()).unwrap());
    assert_eq!(full.positions.len(), 16_000 * 9);
    assert!((1900..=2000).contains(&(thin.positions.len() / 9)));
    let [full_area, thin_area] = [&full, &thin].map(|mesh| {
        let area = |corners: &[u32]| {
            let [a, b, c] = [0, 1, 2].map(|corner| mesh.positions[corners[corner] as usize]);
            (b - a).cross(c - a).length() / 2.0
        };
        mesh.indices.chunks(3).map(area).sum::<f32>()
    });
    assert!((thin_area / full_area - 1.0).abs() < 0.05, "{thin_area} for {full_area}");
    for corners in full.indices.chunks(3) {
        let [a, b, c] = [0, 1, 2].map(|corner| full.positions[corners[corner] as usize]);
        assert!(full.normals[corners[0] as usize].dot((b - a).cross(c - a)) > 0.0 || a.y < 0.05 || c.y < 0.05);
    }
}

#[test]
fn blades_draw_their_colours_from_the_palette() {
    let palette = map(16, |at| if at.x < 0.25 { Vec4::new(0.8, 0.0, 0.0, 1.0) } else { Vec4::new(0.0, 0.0, 0.8, 1.0) });
    let field = GrassField { palette: Some(palette), tip_amount: 0.0, ..uniform(3.0, 400.0) };
    let mesh = Rig::new().0.blade_mesh(&scene_of(field), 0.0, u32::MAX, &Job::default()).unwrap();
    assert!(mesh.colors.iter().all(|color| color.y == 0.0 && (color.x == 0.0) != (color.z == 0.0)));
    let red = mesh.colors.iter().filter(|color| color.x > 0.0).count() as f32 / mesh.colors.len() as f32;
    assert!((red - 0.25).abs() < 0.03, "{red}");
}

#[test]
fn clumped_roots_do_not_pile_up_on_the_edge() {
    let curves = Rig::new().curves(&scene_of(GrassField { clumping: Map::constant(1.0), ..plot(2.0, 1000.0) }), 0.0);
    let on_edge = curves.iter().filter(|curve| curve[0].abs().max_element() > 0.9999).count();
    assert!(curves.len() > 3900 && on_edge < 20, "{on_edge}");
}
