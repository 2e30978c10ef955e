//! Squaring a photograph must give back its shape, and evening its light must keep its surface.

use glam::{Mat3, Vec3Swizzles};

use super::*;

const SETTINGS: DelightSettings = DelightSettings { amount: 1.0, feature_size: 0.1, shadow_tint: 1.0 };

#[test]
fn a_rectangle_seen_by_a_pinhole_camera_gets_its_shape_back() {
    let size = Size::new(4000, 3000);
    for (aspect, focal_length, pitch, yaw) in
        [(1.0, 3000.0, 0.7, 0.0), (2.0, 3000.0, 0.0, 0.0), (1.5, 6000.0, 0.6, 0.4), (0.6, 2200.0, -0.5, 0.5)]
    {
        let seen = |point: Vec2| {
            let on_ground = ((point - 0.5) * Vec2::new(aspect, 1.0)).extend(0.0);
            let in_view =
                Mat3::from_rotation_x(pitch) * Mat3::from_rotation_y(yaw) * on_ground + Vec3::new(0.2, 0.1, 3.0);
            0.5 + in_view.xy() / in_view.z * focal_length / size.as_vec2()
        };
        let quad = Quad::new([Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(seen)).unwrap();
        assert!((quad.aspect(size) / aspect - 1.0).abs() < 0.03, "{} for {aspect}", quad.aspect(size));
        assert!(quad.place(Vec2::new(0.3, 0.8)).abs_diff_eq(seen(Vec2::new(0.3, 0.8)), 1e-5));
    }
}

#[test]
fn corners_that_cross_point_inward_or_coincide_are_no_quad() {
    assert_eq!(Quad::new([Vec2::ZERO, Vec2::ONE, Vec2::X, Vec2::Y]), None);
    assert_eq!(Quad::new([Vec2::ZERO, Vec2::X, Vec2::splat(0.2), Vec2::Y]), None);
    assert_eq!(Quad::new([Vec2::ZERO, Vec2::X, Vec2::X, Vec2::Y]), None);
}

/// The root mean square of the logarithm of the ratio, less its mean: what is left of the light, in any exposure.
fn light_left(picture: &Picture, surface: &Picture) -> f32 {
    let ratios: Vec<f32> =
        picture.cells.iter().zip(&surface.cells).flat_map(|(a, b)| (*a / *b).truncate().ln().to_array()).collect();
    let exposure = mean(ratios.iter().copied());
    mean(ratios.iter().map(|ratio| (ratio - exposure).powi(2))).sqrt()
}

#[test]
fn a_slope_and_a_blue_shadow_go_and_the_surface_stays() {
    let grain = noise(Size::square(112), 1);
    let surface = draw(grain.size, |x, y| (Vec3::new(0.5, 0.4, 0.2) * (0.7 + 0.6 * at(&grain, x, y).x)).extend(1.0));
    let photograph = draw(grain.size, |x, y| {
        let shadow = (0.5 * (30.0 - Vec2::new(x as f32, y as f32).distance(Vec2::new(70.0, 60.0)))).clamp(0.0, 1.0);
        at(&surface, x, y) * (Vec3::ONE.lerp(Vec3::new(0.25, 0.3, 0.45), shadow) * (0.5 + x as f32 / 112.0)).extend(1.0)
    });
    let even =
        |picture: &Picture, amount| delight(picture, &DelightSettings { amount, ..SETTINGS }, &Job::default()).unwrap();
    let (before, after) = (light_left(&photograph, &surface), light_left(&even(&photograph, 1.0), &surface));
    assert!(after < 0.2 * before, "{after} of {before} is left");
    assert!(light_left(&even(&surface, 1.0), &surface) < 0.04);
    assert_eq!(even(&photograph, 0.0), photograph);
}

#[test]
fn clear_black_and_tiny_pictures_stay_as_they_are() {
    let half_clear = draw(Size::square(40), |x, _| if x < 20 { grey(0.5) } else { Vec4::ZERO });
    let flat = |size, pixel| draw(size, |_, _| pixel);
    for picture in [
        half_clear,
        flat(Size::square(9), Vec4::W),
        flat(Size::square(9), Vec4::ZERO),
        flat(Size::square(1), grey(0.3)),
    ] {
        assert!(largest_difference(&delight(&picture, &SETTINGS, &Job::default()).unwrap(), &picture) < 0.01);
    }
}
