//! Blades are read back to check where they grow, and what shape they take.

use glam::Vec3Swizzles;

use super::*;

/// Straight blades, all alike.
fn uniform(side: f32, density: f32) -> Species {
    let none = Map::scalar(0.0);
    Species { bend: none.clone(), variation: none.clone(), clumping: none, ..plot(side, density) }
}

#[test]
fn the_count_is_density_times_area() {
    let mut rig = Rig::new();
    let ramp = || map(32, |at| 1200.0 * at.x);
    let cases = [
        (plot(4.0, 500.0), 8000.0),
        (plot(1.0, 150.0), 150.0),
        (plot(100.0, 0.37), 3700.0),
        (Species { size: Vec2::new(40.0, 0.1), ..plot(0.0, 300.0) }, 1200.0),
        (Species { size: Vec2::new(20_000.0, 1e-3), ..plot(0.0, 1000.0) }, 20_000.0),
        (Species { density: ramp(), ..plot(5.0, 0.0) }, 15_000.0),
        (Species { density: ramp(), clumping: Map::scalar(1.0), ..plot(8.0, 0.0) }, 38_400.0),
        (
            Species {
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
    let field = Species { density, clumping: Map::scalar(0.9), ..plot(4.0, 0.0) };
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
    let scene = on_terrain(Species { bend: Map::scalar(1.5), ..plot(8.0, 60.0) }, terrain);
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
fn blades_sway_in_a_wind_without_gusts() {
    let mut rig = Rig::new();
    let state = Track::constant(WindState { gustiness: 0.0, ..WindState::default() });
    let scene = Scene { wind: Wind { strength: Map::scalar(1.0), state }, ..scene_of(plot(1.0, 200.0)) };
    let [early, late] = [0.4, 1.3].map(|time| rig.curves(&scene, time));
    let moved: f32 = early.iter().zip(&late).map(|(early, late)| displacement(early, late)).sum();
    assert!(moved / early.len() as f32 > 0.005, "{moved}");
}

#[test]
fn wind_bends_blades_downwind_and_keeps_their_length() {
    let mut rig = Rig::new();
    let calm = scene_of(plot(3.0, 200.0));
    let strength = map(16, |at| if at.x < 0.5 { 0.0 } else { 2.0 });
    let state = Track::constant(WindState { direction: Vec2::Y, ..WindState::default() });
    let windy = Scene { wind: Wind { strength, state }, ..calm.clone() };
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
    let field = Species { height, lean, lean_direction: Map::scalar(180.0), ..uniform(2.0, 200.0) };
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
    let field = Species { blade: Some(elbow), height: Map::scalar(0.6), ..uniform(1.0, 50.0) };
    for curve in Rig::new().curves(&scene_of(field), 0.0) {
        let tip = curve[15] - curve[0];
        assert!((tip.y - 0.4).abs() < 1e-3 && (tip.xz().length() - 0.2).abs() < 1e-3, "{tip}");
    }
}

#[test]
fn species_and_seeds_have_roots_of_their_own() {
    let mut rig = Rig::new();
    let both = rig.curves(&Scene { species: vec![plot(2.0, 64.0); 2], ..Scene::bare() }, 0.0);
    let reseeded = rig.curves(&scene_of(Species { seed: 1, ..plot(2.0, 64.0) }), 0.0);
    assert_eq!((both.len(), reseeded.len()), (512, 256));
    assert!(both[..256].iter().all(|first| both[256..].iter().chain(&reseeded).all(|other| other[0] != first[0])));
}

#[test]
fn a_thinned_mesh_keeps_its_budget_and_its_area() {
    let mut rig = Rig::new();
    let scene = scene_of(plot(4.0, 1000.0));
    let [full, thin] = [100_000, 2000].map(|budget| rig.mesh(&scene, budget));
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
    let field = Species { color: palette, color_is_palette: true, tip_amount: 0.0, ..uniform(3.0, 400.0) };
    let mesh = Rig::new().mesh(&scene_of(field), u32::MAX);
    assert!(mesh.colors.iter().all(|color| color.y == 0.0 && (color.x == 0.0) != (color.z == 0.0)));
    let red = mesh.colors.iter().filter(|color| color.x > 0.0).count() as f32 / mesh.colors.len() as f32;
    assert!((red - 0.25).abs() < 0.03, "{red}");
}

#[test]
fn clumped_roots_do_not_pile_up_on_the_edge() {
    let curves = Rig::new().curves(&scene_of(Species { clumping: Map::scalar(1.0), ..plot(2.0, 1000.0) }), 0.0);
    let on_edge = curves.iter().filter(|curve| curve[0].abs().max_element() > 0.9999).count();
    assert!(curves.len() > 3900 && on_edge < 20, "{on_edge}");
}

/// The roots in each square of a grid over a field of `side` metres.
fn counts_in_squares(curves: &[BladeKnots], side: f32, squares: u32) -> Vec<i32> {
    let mut counts = vec![0; (squares * squares) as usize];
    for curve in curves {
        let at = ((curve[0].xz() / side + 0.5) * squares as f32).as_uvec2().min(glam::UVec2::splat(squares - 1));
        counts[(at.y * squares + at.x) as usize] += 1;
    }
    counts
}

#[test]
fn any_share_of_the_blades_covers_the_field_evenly() {
    let mut rig = Rig::new();
    // One texel keeps the tiles at 1 m² each, whatever the density is elsewhere.
    let thinned = |density: f32| {
        let density = map(1024, |at| if at.max_element() < 1e-3 { 64.0 } else { density });
        scene_of(Species { density, ..uniform(32.0, 0.0) })
    };
    // Each case is a density, the squares across the field, and by how much their counts may be off.
    for (density, squares, most_off) in [(64.0, 64, 7), (32.0, 64, 5), (16.0, 64, 3), (0.25, 16, 0), (1.0 / 16.0, 8, 0)]
    {
        let counts = counts_in_squares(&rig.curves(&thinned(density), 0.0), 32.0, squares);
        let expected = (density * (32.0 / squares as f32).powi(2)) as i32;
        assert!(counts[1..].iter().all(|count| (count - expected).abs() <= most_off), "{density}: {counts:?}");
    }
}

#[test]
fn the_wind_is_as_smooth_after_days_as_at_the_start() {
    let mut rig = Rig::new();
    let scene = Scene { wind: wind(0.8), ..scene_of(plot(24.0, 2.0)) };
    // The mean way of a tip in a step, and the mean by which that changes from one step to the next.
    let mut motion = |start: f64| {
        let [first, second, third] = [0.0, 1.0, 2.0].map(|step| rig.curves(&scene, start + step / 60.0));
        let tips = first.iter().zip(&second).zip(&third).map(|((a, b), c)| [a[15], b[15], c[15]]);
        let sum: Vec2 = tips.map(|[a, b, c]| Vec2::new(a.distance(b), (a - 2.0 * b + c).length())).sum();
        sum / first.len() as f32
    };
    let early = motion(1.0);
    // The time that the oscillations share wraps round in the first of these.
    for start in [20.0 * std::f64::consts::PI - 0.02, 86_400.0, 999_999.0] {
        let ratio = motion(start) / early;
        assert!(ratio.min_element() > 0.6 && ratio.max_element() < 1.6, "at {start} s: {ratio}");
    }
}
