//! Synthesis must respect masks, share the output among several exemplars, and follow guides.

use super::*;

const OUTPUT: Size = Size::new(160, 128);
const METHODS: [Method; 4] =
    [Method::PATCH, Method::CLUSTER, Method::Pyramids(Search::Thresholds, Pyramid::Laplacian), Method::Drawn(3)];

/// Pebbles in the red, green or blue channel alone.
fn tinted(size: Size, channel: usize) -> Picture {
    let pebbles = pebbles(size, 4.0, channel as u64);
    draw(size, |x, y| (Vec3::AXES[channel] * (0.2 + at(&pebbles, x, y).y)).extend(1.0))
}

fn channel_at(picture: &Picture, x: usize, y: usize) -> usize {
    at(picture, x, y).truncate().max_position()
}

fn share_where(size: Size, holds: impl Fn(usize, usize) -> bool) -> f32 {
    mean(mask_of(size, holds).cells.into_iter())
}

/// In a picture of any size: a ring, 18 pixels of the output wide.
fn on_ring(x: usize, y: usize, size: Size) -> bool {
    let place = (Vec2::new(x as f32, y as f32) + 0.5) / size.as_vec2() * OUTPUT.as_vec2();
    (30.0..48.0).contains(&place.distance(Vec2::new(70.0, 60.0)))
}

fn guided(method: Method, atlas: &Atlas, guide: Option<&Guide>) -> Picture {
    Run::new(method, &atlas.picture, OUTPUT).attempt_from(atlas, None, guide, &Job::default()).unwrap()
}

#[test]
fn nothing_under_the_mask_has_any_effect() {
    let clean = pebbles(Size::new(120, 104), 4.0, 1);
    let masks: [fn(usize, usize) -> bool; 3] =
        [|x, y| x.abs_diff(60).max(y.abs_diff(50)) > 20, |x, _| x % 24 < 15, |x, y| (x * 7 + y * 13) % 31 > 0];
    for (index, is_usable) in masks.into_iter().enumerate() {
        let mask = mask_of(clean.size, is_usable);
        let stained =
            draw(clean.size, |x, y| if is_usable(x, y) { at(&clean, x, y) } else { Vec4::new(9.0, 0.0, 9.0, 1.0) });
        for method in METHODS {
            let output = |exemplar| Run { mask: Some(&mask), ..Run::new(method, exemplar, Size::square(80)) }.picture();
            let from_clean = output(&clean);
            assert!(from_clean == output(&stained), "{method:?} with mask {index}");
            // What stands in for the masked pixels is flat, so copying that would lose contrast.
            let kept = DisplayedPicture::new(&from_clean).contrast() / DisplayedPicture::new(&clean).contrast();
            assert!(kept > 0.7, "{method:?} with mask {index} keeps {kept}");
        }
    }
}

#[test]
fn a_mask_that_leaves_little_shrinks_the_patch_and_one_that_leaves_nothing_is_refused() {
    let exemplar = noise(Size::square(160), 1);
    let masked = |mask: Grid<f32>| Atlas::new(&[Exemplar { layer: colour(&exemplar), mask: Some(&mask) }]);
    let settings = PatchSettings { size: Size::square(64), ..Default::default() };
    let plan =
        PatchPlan::search(&masked(mask_of(exemplar.size, |x, _| x < 50)).unwrap(), None, &settings, &Job::default());
    assert_eq!(
        plan.unwrap().warnings()[0].to_string(),
        "`patch` was shrunk from 96 to 40 pixels, as `mask` leaves too little room"
    );
    assert_eq!(masked(mask_of(Size::square(3), |_, _| false)).unwrap_err(), SynthesisError::NothingUsable);
}

#[test]
fn the_output_follows_guides_of_any_size() {
    let (red, green) = (tinted(Size::square(112), 0), tinted(Size::square(112), 1));
    let exemplar = draw(red.size, |x, y| at(if x < 64 { &red } else { &green }, x, y));
    let atlas = atlas(&exemplar);
    // The guides' own range does not matter.
    let own_guide = draw(Size::new(224, 3), |x, _| grey(if x < 128 { 40.0 } else { 45.0 }));
    let size = Size::new(100, 300);
    let target = draw(size, |x, y| grey(if on_ring(x, y, size) { 45.0 } else { 40.0 }));
    let guide = Guide::new(&atlas, &[Some(&own_guide)], &target, OUTPUT).unwrap();
    for method in METHODS {
        let output = guided(method, &atlas, Some(&guide));
        let wrong = share_where(OUTPUT, |x, y| channel_at(&output, x, y) != usize::from(on_ring(x, y, OUTPUT)));
        assert!(wrong < 0.03, "{method:?} goes against the guide on {wrong}");
    }
}

#[test]
fn a_guide_alone_goes_from_the_darkest_area_to_the_lightest() {
    let pebbles = pebbles(Size::square(112), 3.0, 1);
    let exemplar = draw(pebbles.size, |x, y| (at(&pebbles, x, y) * (0.2 + y as f32 / 60.0)).with_w(1.0));
    let atlas = atlas(&exemplar);
    let guide = Guide::new(&atlas, &[None], &draw(OUTPUT, |x, _| grey(f32::from(x >= 80))), OUTPUT).unwrap();
    for method in [Method::PATCH, Method::CLUSTER] {
        let output = guided(method, &atlas, Some(&guide));
        let half = |from: usize| mean((0..80 * 128).map(|index| at(&output, from + index % 80, index / 80).y));
        assert!(half(80) > 2.5 * half(0), "{method:?}: {} and {}", half(0), half(80));
    }
}

#[test]
fn exemplars_of_unlike_sizes_share_the_output_or_go_where_the_guide_says() {
    let pictures = [tinted(Size::new(130, 60), 0), tinted(Size::new(50, 75), 1), tinted(Size::square(64), 2)];
    let atlas = Atlas::new(&pictures.each_ref().map(|picture| colour(picture).into())).unwrap();
    let wanted = |x: usize| [2, 0, 1, 0][x / 40];
    let guide = Guide::new(&atlas, &[None; 3], &draw(OUTPUT, |x, _| grey(wanted(x) as f32 / 2.0)), OUTPUT).unwrap();
    for method in METHODS {
        let mixed = guided(method, &atlas, None);
        let shares = [0, 1, 2].map(|channel| share_where(OUTPUT, |x, y| channel_at(&mixed, x, y) == channel));
        assert!(shares.iter().all(|share| (0.25..0.42).contains(share)), "{method:?}: {shares:?}");
        let output = guided(method, &atlas, Some(&guide));
        let wrong = share_where(OUTPUT, |x, y| channel_at(&output, x, y) != wanted(x));
        assert!(wrong < 0.06, "{method:?} goes against the guide on {wrong}");
    }
}

#[test]
fn guided_synthesis_tiles_is_the_same_on_any_number_of_threads_and_can_be_cancelled() {
    let pictures = [1, 2].map(|seed| pebbles(Size::square(72), 3.0 + seed as f32, seed));
    let atlas = Atlas::new(&pictures.each_ref().map(|picture| colour(picture).into())).unwrap();
    let target = draw(OUTPUT, |x, y| grey(f32::from(on_ring((x + 60) % 160, y, OUTPUT))));
    let guide = Guide::new(&atlas, &[None; 2], &target, OUTPUT).unwrap();
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let cancelled = Job::default();
    cancelled.cancel();
    for method in [Method::PATCH, Method::CLUSTER] {
        let [one, three] = pools.each_ref().map(|pool| pool.install(|| guided(method, &atlas, Some(&guide))));
        assert!(one == three && DisplayedPicture::new(&one).seam_strength() < 1.3, "{method:?}");
        let attempt = Run::new(method, &one, OUTPUT).attempt_from(&atlas, None, Some(&guide), &cancelled);
        assert!(matches!(attempt, Err(SynthesisError::Cancelled(_))));
    }
}

#[test]
fn a_guide_outranks_the_period_of_a_regular_exemplar() {
    let (red, green) = (tinted(Size::square(144), 0), tinted(Size::square(144), 1));
    let exemplar = draw(red.size, |x, y| at(if x % 48 < 24 { &red } else { &green }, x, y));
    let atlas = atlas(&exemplar);
    let own_guide = draw(red.size, |x, _| grey(f32::from(x % 48 >= 24)));
    let guide =
        Guide::new(&atlas, &[Some(&own_guide)], &draw(OUTPUT, |_, y| grey(f32::from(y >= 64))), OUTPUT).unwrap();
    for method in [Method::PATCH, Method::CLUSTER] {
        let output = guided(method, &atlas, Some(&guide));
        let wrong = share_where(OUTPUT, |x, y| channel_at(&output, x, y) != usize::from(y >= 64));
        assert!(wrong < 0.05, "{method:?} goes against the guide on {wrong}");
    }
}
