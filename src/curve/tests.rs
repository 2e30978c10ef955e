//! These tests check the properties of curves, including degenerate ones, and the messages for wrong numbers of points.

use glam::{Vec3, vec3};
use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::testing::seeded;

fn controls(basis: Basis, points: &[Vec3], closed: bool) -> Controls {
    let tangents = points.iter().map(|p| vec3(p.y, -p.z, p.x)).collect();
    Controls { basis, points: points.to_vec(), tangents, closed, clamp_ends: false }
}

fn points() -> impl Strategy<Value = Vec<Vec3>> {
    prop::collection::vec(prop::array::uniform3(-1.0f32..1.0).prop_map(Vec3::from), 4..12)
}

/// Q(t) = T·M·G, with T = (t³, t², t, 1).
fn by_matrix(matrix: [[f32; 4]; 4], scale: f32, geometry: [Vec3; 4], t: f32) -> Vec3 {
    let row = |r: usize| (0..4).map(|c| geometry[c] * matrix[r][c] * scale).sum::<Vec3>();
    ((row(0) * t + row(1)) * t + row(2)) * t + row(3)
}

fn near(a: Vec3, b: Vec3) -> bool {
    a.abs_diff_eq(b, 2e-4)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn each_basis_matches_its_matrix(p in points(), t in 0.0f32..1.0) {
        let g = [p[0], p[1], p[2], p[3]];
        let at = |basis, segment: usize| controls(basis, &g, false).spline().unwrap().segments[segment].position(t);
        let d = controls(Basis::Hermite, &g, false).tangents;
        let hermite = [[2., -2., 1., 1.], [-3., 3., -2., -1.], [0., 0., 1., 0.], [1., 0., 0., 0.]];
        let bezier = [[-1., 3., -3., 1.], [3., -6., 3., 0.], [-3., 3., 0., 0.], [1., 0., 0., 0.]];
        let b_spline = [[-1., 3., -3., 1.], [3., -6., 3., 0.], [-3., 0., 3., 0.], [1., 4., 1., 0.]];
        let catmull_rom = [[-1., 3., -3., 1.], [2., -5., 4., -1.], [-1., 0., 1., 0.], [0., 2., 0., 0.]];
        assert!(near(at(Basis::Hermite, 0), by_matrix(hermite, 1.0, [g[0], g[1], d[0], d[1]], t)));
        assert!(near(at(Basis::Bezier, 0), by_matrix(bezier, 1.0, g, t)));
        assert!(near(at(Basis::BSpline, 0), by_matrix(b_spline, 1.0 / 6.0, g, t)));
        assert!(near(at(Basis::CatmullRom, 1), by_matrix(catmull_rom, 0.5, g, t)));
        let first = [g[0], g[1], g[1] - g[0], (g[2] - g[0]) / 2.0];
        assert!(near(at(Basis::CatmullRom, 0), by_matrix(hermite, 1.0, first, t)));
    }

    #[test]
    fn joints_are_as_smooth_as_the_basis_promises(p in points(), closed: bool) {
        for basis in [Basis::Hermite, Basis::CatmullRom, Basis::Natural, Basis::BSpline] {
            let segments = controls(basis, &p, closed).spline().unwrap().segments;
            for i in 0..segments.len() - usize::from(!closed) {
                let (a, b) = (segments[i], segments[(i + 1) % segments.len()]);
                assert!(near(a.position(1.0), b.position(0.0)) && near(a.velocity(1.0), b.velocity(0.0)));
                if matches!(basis, Basis::Natural | Basis::BSpline) {
                    assert!(near(a.acceleration(1.0), b.acceleration(0.0)), "{basis:?} at joint {i}");
                }
                assert!(basis == Basis::BSpline || near(a.position(0.0), p[i]));
            }
        }
    }

    #[test]
    fn ends_behave(p in points()) {
        let natural = controls(Basis::Natural, &p, false).spline().unwrap().segments;
        assert!(near(natural[0].acceleration(0.0), Vec3::ZERO));
        assert!(near(natural[natural.len() - 1].acceleration(1.0), Vec3::ZERO));
        let clamped = Controls { clamp_ends: true, ..controls(Basis::BSpline, &p, false) }.spline().unwrap();
        assert_eq!(clamped.segments.len(), p.len() + 1);
        assert!(near(clamped.position(0.0), p[0]) && near(clamped.position(1.0), p[p.len() - 1]));
    }

    #[test]
    fn control_is_local(p in points()) {
        for (basis, reach) in [(Basis::CatmullRom, 2), (Basis::BSpline, 1)] {
            let before = controls(basis, &p, false).spline().unwrap().segments;
            let mut moved = p.clone();
            moved[0] += Vec3::ONE;
            let after = controls(basis, &moved, false).spline().unwrap().segments;
            assert_ne!(before[reach - 1], after[reach - 1]);
            assert_eq!(before[reach..], after[reach..]);
        }
    }

    #[test]
    fn flattening_keeps_its_tolerance(p in points(), u in 0.0f32..1.0, tolerance in 1e-3f32..0.1) {
        let spline = controls(Basis::Natural, &p, true).spline().unwrap();
        let point = spline.position(u);
        let distance = |a: Vec3, b: Vec3| point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)));
        let corners: Vec<_> = spline.flatten(tolerance).collect();
        assert!(corners.windows(2).any(|pair| distance(pair[0].position, pair[1].position) <= tolerance));
    }

    #[test]
    fn a_function_never_runs_backward(p in points()) {
        let function = CurveFunction::new(controls(Basis::Natural, &p, false).spline().unwrap(), Extension::Hold);
        let xs: Vec<f32> = (0..=200).map(|i| function.spline.position(i as f32 / 200.0).x).collect();
        assert!(xs.windows(2).all(|pair| pair[1] >= pair[0] - 1e-5));
    }

    #[test]
    fn a_loop_restarts_smoothly(ys in prop::array::uniform7(-1.0f32..1.0), period in prop::sample::select(vec![0.0f32, 8.0])) {
        let keys: Vec<Vec3> = ys.iter().enumerate().map(|(i, &y)| vec3(i as f32, y, 0.0)).collect();
        for &basis in Basis::VARIANTS {
            let segments = controls(basis, &keys, false).looped_spline(period).unwrap().segments;
            let (first, last) = (segments[0], segments[segments.len() - 1]);
            assert!(near(last.position(1.0) - first.position(0.0), Vec3::X * period.max(6.0)), "{basis:?}");
            assert!(near(last.velocity(1.0), first.velocity(0.0)), "{basis:?}");
        }
    }
}

#[test]
fn a_circle_has_its_length_and_is_walked_evenly() {
    let ring: Vec<Vec3> =
        (0..64).map(|i| glam::Vec2::from_angle(i as f32 / 64.0 * std::f32::consts::TAU).extend(0.0)).collect();
    let circle = controls(Basis::Natural, &ring, true).spline().unwrap();
    assert!((ArcLength::of(&circle).total() - std::f32::consts::TAU).abs() < 1e-4);
    let uneven = controls(Basis::Bezier, &[Vec3::ZERO, Vec3::ZERO, Vec3::ZERO, Vec3::X], false).spline().unwrap();
    for (i, point) in ArcLength::of(&uneven).even_points(11).into_iter().enumerate() {
        assert!(near(point, Vec3::X * i as f32 / 10.0));
    }
}

#[test]
fn degenerate_curves_give_no_nan() {
    for &basis in Basis::VARIANTS {
        let spline = controls(basis, &[Vec3::ZERO; 4], false).spline().unwrap();
        assert!(ArcLength::of(&spline).parameter(0.5).is_finite());
        assert_eq!(spline.direction(0.5), Vec3::X);
        assert_eq!(CurveFunction::new(spline, Extension::Repeat).at(3.0), 0.0);
    }
    let round_trip = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::ZERO];
    assert!(controls(Basis::Bezier, &round_trip, false).spline().unwrap().flatten(0.01).count() > 8);
}

#[test]
fn wrong_counts_say_what_is_needed() {
    let message =
        |basis, count, closed| controls(basis, &vec![Vec3::X; count], closed).spline().unwrap_err().to_string();
    assert!(message(Basis::Bezier, 5, false).contains("3n + 1"));
    assert!(message(Basis::Bezier, 4, true).contains("3n points"));
    assert!(message(Basis::BSpline, 3, false).contains("at least 4"));
    assert!(message(Basis::Natural, 1, false).contains("at least 2"));
    let bare = Controls { tangents: vec![], ..controls(Basis::Hermite, &[Vec3::X; 3], false) };
    assert!(bare.spline().unwrap_err().to_string().contains("one tangent for each point"));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_change_of_basis_keeps_the_points(p in points(), closed: bool, u in 0.0f32..1.0) {
        let original = controls(Basis::Natural, &p, closed);
        for &basis in Basis::VARIANTS {
            let converted = original.converted(basis, closed);
            assert_eq!(converted.converted(Basis::Natural, closed).points, p);
            if matches!(basis, Basis::Hermite | Basis::Bezier) {
                assert!(near(converted.spline().unwrap().position(u), original.spline().unwrap().position(u)));
            }
        }
    }

    #[test]
    fn inserting_and_removing_a_point_are_inverse(p in points(), closed: bool, u in 0.0f32..1.0, gone in 0usize..4) {
        for &basis in Basis::VARIANTS {
            let before = controls(Basis::CatmullRom, &p, closed).converted(basis, closed);
            let mut edited = before.clone();
            let index = edited.insert(u).unwrap();
            assert!(near(edited.points[index], before.spline().unwrap().position(u)));
            edited.remove(index);
            assert_eq!(edited.converted(Basis::Natural, closed).points, p);
        }
        let mut bezier = controls(Basis::CatmullRom, &p, closed).converted(Basis::Bezier, closed);
        bezier.remove(3 * gone);
        let mut rest = p.clone();
        rest.remove(gone);
        assert_eq!(bezier.converted(Basis::Natural, closed).points, rest);
    }
}
