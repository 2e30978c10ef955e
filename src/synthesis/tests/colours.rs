//! No synthesis invents colours or leaves ghosts.

use std::collections::HashSet;

use glam::IVec3;

use super::*;

const WHITE: Vec4 = Vec4::ONE;
const METHODS: [Method; 4] =
    [Method::PATCH, Method::CLUSTER, Method::Pyramids(Search::Clusters, Pyramid::Steerable), Method::Drawn(4)];

/// Discs of three strong colours, about every `pitch` pixels, on a plain ground.
fn beads(pitch: usize, ground: Vec4) -> Picture {
    let colours = [Vec3::new(0.7, 0.02, 0.02), Vec3::new(0.01, 0.05, 0.6), Vec3::new(0.02, 0.4, 0.02)];
    let chance = noise(Size::square(16), 5);
    draw(Size::square(112), |x, y| {
        let chance = at(&chance, x / pitch, y / pitch);
        let center = 6.5 + (pitch as f32 - 13.0) * chance.truncate().truncate();
        let distance = Vec2::new((x % pitch) as f32, (y % pitch) as f32).distance(center);
        if distance < 6.0 { (colours[(3.0 * chance.z) as usize] * (1.0 - 0.1 * distance)).extend(1.0) } else { ground }
    })
}

fn bytes(picture: &Picture) -> Vec<IVec3> {
    let (seen, width) = (DisplayedPicture::new(picture), picture.size.width as usize);
    (0..picture.size.area()).map(|index| (seen.at(index % width, index / width) * 255.0).round().as_ivec3()).collect()
}

/// The share of the pixels that are more than 20 of 255 from every colour of the exemplar.
fn share_invented(output: &Picture, exemplar: &Picture) -> f32 {
    let known: HashSet<IVec3> = bytes(exemplar).into_iter().collect();
    let is_known = |pixel: &IVec3| known.contains(pixel) || known.iter().any(|it| it.distance_squared(*pixel) <= 400);
    mean(bytes(output).iter().map(|pixel| f32::from(!is_known(pixel))))
}

#[test]
fn colours_stay_those_of_the_exemplar() {
    for exemplar in [beads(14, WHITE), beads(22, WHITE), beads(16, grey(0.0))] {
        for method in METHODS {
            let share = share_invented(&Run::new(method, &exemplar, Size::square(144)).picture(), &exemplar);
            assert!(share < 0.002, "{method:?} invents {share}");
        }
        let feathered = Run::new(Method::Patches(PatchChoice::Random, Blend::Feather), &exemplar, Size::square(144));
        assert!(share_invented(&feathered.picture(), &exemplar) > 0.02);
    }
}

#[test]
fn a_plain_ground_shows_no_ghosts() {
    for exemplar in [beads(14, WHITE), beads(22, WHITE)] {
        let outputs = [Method::PATCH, Method::CLUSTER].map(|it| Run::new(it, &exemplar, Size::square(144)).picture());
        for (index, output) in outputs.iter().enumerate() {
            let is_faint = |pixel: &IVec3| (200..251).contains(&pixel.min_element());
            let share = mean(bytes(output).iter().map(|pixel| f32::from(is_faint(pixel))));
            assert!(share < 0.01, "{share} of output {index} is neither ground nor bead");
        }
    }
}

#[test]
fn a_clear_hole_grows_no_dark_blobs() {
    let grain = noise(Size::square(96), 1);
    let in_hole = |x: usize, y: usize| x.abs_diff(40).pow(2) + y.abs_diff(50).pow(2) < 500;
    let exemplar =
        draw(grain.size, |x, y| if in_hole(x, y) { Vec4::ZERO } else { grey(0.6 + 0.3 * at(&grain, x, y).x) });
    for method in METHODS {
        let output = Run::new(method, &exemplar, Size::square(144)).picture();
        assert!(output.cells.iter().all(|pixel| pixel.w < 0.02 || pixel.x > 0.59), "{method:?}");
    }
    for method in [Method::PATCH, Method::CLUSTER] {
        let output = Run::new(method, &exemplar, Size::square(144)).picture();
        let veiled = mean(output.cells.iter().map(|pixel| f32::from((0.05..0.95).contains(&pixel.w))));
        assert!(veiled < 0.02, "{method:?} leaves {veiled} half clear");
    }
}

#[test]
fn a_step_in_tone_between_two_pieces_is_levelled_and_a_cut_feature_is_not() {
    use super::super::{candidates::ExemplarPixel, filter, source_map::SourceMap};

    // The left half of the output comes from the upper rows, and the right half from the lower ones.
    let sources = filter::from_fn(Size::square(32), |x, y| ExemplarPixel::new(x, if x < 16 { y } else { y + 32 }));
    let step_left = |lower: f32| {
        let exemplar = draw(Size::new(32, 65), |_, y| grey([0.0, lower, 1.0][y / 32]));
        let (atlas, map) = (
            Atlas::new(&[data(&exemplar).into()]).unwrap(),
            SourceMap { sources: sources.clone(), edge: filter::FilterEdge::Mirror },
        );
        let mut output = map.copy(&atlas);
        map.level(&mut output, &atlas, 4, None, &Job::default()).unwrap();
        (0..31).map(|x| (at(&output, x + 1, 16).x - at(&output, x, 16).x).abs()).fold(0.0, f32::max) / lower
    };
    assert!(step_left(0.03) < 0.2, "{}", step_left(0.03));
    assert!(step_left(0.9) > 0.99);
}
