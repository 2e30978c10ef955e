//! Pyramids, clustering, the candidate searches and the regularity are each checked against an answer found another
//! way.

use strum::VariantArray;

use super::super::candidates::{ExemplarPixel, Groups, ThresholdSearch};
use super::super::features::Feature;
use super::super::filter::{FilterEdge, add_expanded, from_fn, map};
use super::super::pyramid::{Arrangement, OrientedFilter};
use super::super::random::Generator;
use super::super::regularity::Regularity;
use super::super::{histogram, kmeans};
use super::*;

struct Unmoved;

impl Arrangement for Unmoved {
    fn gather(&self, _: usize, band: &Picture) -> Picture {
        band.clone()
    }

    fn add_parents(&self, _: usize, fine: &mut Picture, coarse: &Picture) {
        add_expanded(fine, coarse, 1.0, FilterEdge::Mirror);
    }
}

#[test]
fn pyramids_reconstruct_their_input() {
    for &pyramid in Pyramid::VARIANTS {
        for size in [Size::square(64), Size::new(37, 51), Size::new(9, 1), Size::square(1)] {
            let picture = noise(size, 1);
            let rebuilt = pyramid.rebuild(picture.clone(), 4, FilterEdge::Mirror, &Unmoved, &Job::default());
            assert!(largest_difference(&rebuilt.unwrap(), &picture) < 1e-5, "{pyramid:?} at {size}");
        }
    }
}

fn wave(angle: f32) -> Grid<f32> {
    from_fn(Size::square(48), |x, y| (1.6 * Vec2::new(x as f32, y as f32).dot(Vec2::from_angle(angle))).sin())
}

#[test]
fn each_oriented_band_answers_to_its_own_direction() {
    for direction in 0..4 {
        let wave = wave(direction as f32 * std::f32::consts::FRAC_PI_4);
        let energies = OrientedFilter::basis().map(|filter| mean(filter.analyse(&wave).cells.iter().map(|v| v * v)));
        assert!((0..4).all(|other| other == direction || 3.0 * energies[other] < energies[direction]), "{energies:?}");
        // The oriented bands carry a fair part of the wave's energy, which is a half.
        assert!((0.1..0.6).contains(&energies.iter().sum::<f32>()), "{energies:?}");
    }
}

#[test]
fn the_oriented_bands_steer() {
    // Freeman and Adelson's interpolation for a third derivative.
    let (picture, angle) = (map(&noise(Size::square(16), 1), |pixel| pixel.x), 0.4f32);
    let bands = OrientedFilter::basis().map(|filter| filter.analyse(&picture));
    let weight = |band: usize| {
        let apart = angle - band as f32 * std::f32::consts::FRAC_PI_4;
        0.5 * (apart.cos() + (3.0 * apart).cos())
    };
    for (index, direct) in OrientedFilter::at_angle(angle).analyse(&picture).cells.into_iter().enumerate() {
        assert!(((0..4).map(|band| weight(band) * bands[band].cells[index]).sum::<f32>() - direct).abs() < 1e-5);
    }
}

fn feature(value: f32) -> Feature {
    Feature { tone: Vec4::X * value, shape: Vec4::ZERO }
}

#[test]
fn k_means_finds_separate_heaps_and_no_more_centers_than_there_are_points() {
    let samples = [0.0, 10.0, 51.0, 1.0, 12.0, 53.0, 2.0, 11.0, 52.0, 1.0].map(feature);
    let centers = |count| {
        let centers = kmeans::centers(&samples, count, Generator::new(1), &Job::default()).unwrap();
        let mut centers: Vec<f32> = centers.iter().map(|center| center.tone.x).collect();
        centers.sort_by(f32::total_cmp);
        centers
    };
    assert_eq!(centers(3), [1.0, 11.0, 52.0]);
    assert_eq!(centers(100).len(), 9);
}

#[test]
fn both_searches_find_what_comparing_every_ancestor_finds() {
    let sizes = [Size::new(5, 4), Size::new(9, 8), Size::new(18, 15)];
    let labels = sizes.map(|size| map(&noise(size, u64::from(size.width)), |pixel| (pixel.x * 2.0) as u16));
    let ancestry = |place: ExemplarPixel| {
        [0, 1, 2].map(|depth| {
            let ancestor = ExemplarPixel { x: place.x >> (2 - depth), y: place.y >> (2 - depth) };
            labels[depth].cells[ancestor.index(sizes[depth].width as usize)]
        })
    };
    let alike = |place: ExemplarPixel| {
        ExemplarPixel::all(sizes[2]).filter(|&other| ancestry(other) == ancestry(place)).collect::<Vec<_>>()
    };
    let groups = labels.iter().fold(None, |parents, labels| Some(Groups::new(labels, parents.as_ref()))).unwrap();
    for place in ExemplarPixel::all(sizes[2]) {
        let mut found = groups.like(place).to_vec();
        found.sort_by_key(|place| (place.y, place.x));
        assert_eq!(found, alike(place));
    }

    // Labels a whole unit apart make a threshold of a half mean equality.
    let features = labels.each_ref().map(|labels| map(labels, |label| feature(f32::from(label))));
    let sources = sizes.map(|size| from_fn(size, ExemplarPixel::new));
    let search = ThresholdSearch { features: &features, sources: &sources, threshold: 0.5 };
    for parent_matches in [
        search.parent_matches(3, Generator::new(1), &Job::default()).unwrap(),
        groups.parent_matches(&sources[2], 3, Generator::new(1)),
    ] {
        assert_eq!(
            parent_matches.found,
            ExemplarPixel::all(sizes[2]).map(|place| alike(place).len() as u64).sum::<u64>()
        );
        for place in ExemplarPixel::all(sizes[2]) {
            assert!(
                parent_matches
                    .at(place.x.into(), place.y.into())
                    .iter()
                    .all(|&parent_match| ancestry(parent_match) == ancestry(place))
            );
        }
    }
}

#[test]
fn histogram_matching_undoes_a_curve() {
    let original = noise(Size::square(100), 1);
    let mut bent = map(&original, |pixel| (0.015 + 0.92 * pixel + 0.06 * pixel * pixel).with_w(1.0));
    histogram::Distribution::of(&original.cells).impose(&mut bent);
    assert!(largest_difference(&bent, &original) < 0.003);
}

#[test]
fn histogram_matching_does_not_repaint_one_thing_as_another() {
    let stripes = |share: usize| draw(Size::square(50), |x, y| grey(f32::from(x < share) + 0.001 * y as f32));
    let mut matched = stripes(30);
    histogram::Distribution::of(&stripes(20).cells).impose(&mut matched);
    assert!(largest_difference(&matched, &stripes(30)) < 0.03);
}

#[test]
fn the_lattice_has_the_period_of_tiles_and_none_for_pebbles() {
    let size = Size::new(200, 180);
    let regularity = Regularity::find(&atlas(&tiles(size, 21.4)), size, false);
    let first = regularity.snap(ExemplarPixel::new(10, 10), 0, 0, Size::square(1));
    assert!((4..18).contains(&first.x) && (4..18).contains(&first.y), "the edge falls on grout at {first:?}");
    // The multiples of 21.4 nearest to 145 and 70 are 149.8 and 64.2.
    assert_eq!(regularity.snap(first.moved(145, 70), 0, 0, Size::square(1)), first.moved(150, 64));
    for seed in 0..8 {
        let regularity = Regularity::find(&atlas(&pebbles(size, 3.0 + seed as f32, seed)), size, true);
        assert_eq!([0, 1].map(|axis| regularity.slack(first, axis)), [None; 2], "seed {seed}");
    }
}
