//! Each blend is tested on a single seam.

use strum::VariantArray;

use super::super::filter::FilterEdge;
use super::super::levelling::StepLimits;
use super::super::seam::{PatchPixels, join};
use super::*;

const STRIP: Size = Size::new(64, 17);

pub fn joined(first: &Picture, second: &Picture, blend: Blend, ends: FilterEdge) -> Picture {
    let patch_pixels = |picture: &Picture| PatchPixels { exemplar: picture.clone(), companion: None };
    let mut result = patch_pixels(first);
    join(&mut result, &patch_pixels(second), blend, StepLimits::NONE, ends, &Job::default()).unwrap();
    result.exemplar
}

#[test]
fn blending_a_picture_with_itself_returns_it() {
    let picture = noise(STRIP, 1);
    for &blend in Blend::VARIANTS {
        assert!(largest_difference(&joined(&picture, &picture, blend, FilterEdge::Wrap), &picture) < 1e-6, "{blend:?}");
    }
}

#[test]
fn fusion_keeps_a_feature_that_feathering_halves() {
    let plain = draw(STRIP, |_, _| grey(0.4));
    for depth in [0.3, -0.3] {
        let marked = draw(STRIP, |x, y| grey(0.4 + depth * f32::from(x.abs_diff(30) < 2 && y.abs_diff(8) < 2)));
        for [first, second] in [[&plain, &marked], [&marked, &plain]] {
            let kept = |blend| (at(&joined(first, second, blend, FilterEdge::Mirror), 30, 8).x - 0.4) / depth;
            assert!((kept(Blend::Feather) - 0.5).abs() < 1e-4);
            assert!(kept(Blend::Fusion) > 0.95 && kept(Blend::WeightedFusion) > 0.95);
        }
    }
}

#[test]
fn weighting_keeps_strong_detail_off_the_far_side() {
    let stripes = |depth: f32| draw(STRIP, |x, _| grey(0.5 + depth * (x % 2) as f32));
    let depth = |blend| {
        let result = joined(&stripes(0.1), &stripes(0.15), blend, FilterEdge::Wrap);
        at(&result, 31, 5).x - at(&result, 30, 5).x
    };
    assert!((depth(Blend::Fusion) - 0.15).abs() < 1e-4 && (depth(Blend::WeightedFusion) - 0.1).abs() < 1e-4);
}

#[test]
fn a_step_in_tone_becomes_a_ramp() {
    let (dark, light) = (draw(STRIP, |_, _| grey(0.0)), draw(STRIP, |_, _| grey(1.0)));
    let ramp = draw(STRIP, |_, y| grey((y as f32 + 0.5) / 17.0));
    for &blend in Blend::VARIANTS.iter().filter(|&&blend| blend != Blend::None) {
        assert!(largest_difference(&joined(&dark, &light, blend, FilterEdge::Mirror), &ramp) < 1e-5, "{blend:?}");
    }
}

#[test]
fn the_cut_follows_the_path_on_which_the_pictures_agree() {
    let valley = |x: usize| (8.0 + 5.0 * (x as f32 * std::f32::consts::TAU / 64.0).sin()).round() as usize;
    let first = draw(STRIP, |_, _| grey(0.0));
    let second = draw(STRIP, |x, y| grey(if y == valley(x) { 0.0 } else { 1.0 - 2.0 * ((x + y) % 2) as f32 }));
    let expected = draw(STRIP, |x, y| at(if y < valley(x) { &first } else { &second }, x, y));
    for ends in [FilterEdge::Mirror, FilterEdge::Wrap] {
        assert!(largest_difference(&joined(&first, &second, Blend::MinCut, ends), &expected) < 0.2);
    }
    assert!(largest_difference(&joined(&first, &second, Blend::Spline, FilterEdge::Wrap), &expected) > 0.8);
}

#[test]
fn a_cut_that_wraps_ends_where_it_began() {
    // The pictures agree on a slope, which no loop can follow all the way.
    let first = draw(STRIP, |_, _| grey(0.0));
    let second = draw(STRIP, |x, y| grey(if y == 2 + x / 5 { 0.0 } else { 1.0 - 2.0 * ((x + y) % 2) as f32 }));
    let gap = |ends| {
        let result = joined(&first, &second, Blend::MinCut, ends);
        let above_cut = |x: usize| (0..17).take_while(|&y| at(&result, x, y).x.abs() < 0.75).count();
        above_cut(0).abs_diff(above_cut(63))
    };
    assert!(gap(FilterEdge::Wrap) <= 2 && gap(FilterEdge::Mirror) > 10);
}

#[test]
fn unblended_patches_hold_only_the_exemplar_s_pixels() {
    let exemplar = draw(Size::new(70, 60), |x, y| Vec4::new(x as f32, y as f32, (x * y) as f32, -3.0));
    let run = Run::new(Method::Patches(PatchChoice::Random, Blend::None), &exemplar, Size::new(96, 72));
    let output = Run { exemplar: data(&exemplar), ..run }.picture();
    assert!(output.cells.iter().all(|&pixel| pixel == at(&exemplar, pixel.x as usize, pixel.y as usize)));
    // Patches of 32 with borders of 8 come every 24 pixels, and change over in the middle of the border.
    for (x, y) in (0..72).flat_map(|y| (0..96).map(move |x| (x, y))) {
        let step = |dx: usize, dy: usize| {
            (at(&output, (x + dx) % 96, (y + dy) % 72) - at(&output, x, y)).truncate().truncate()
        };
        assert!(x % 24 == 3 || step(1, 0) == Vec2::X, "{x}, {y}");
        assert!(y % 24 == 3 || step(0, 1) == Vec2::Y, "{x}, {y}");
    }
}
