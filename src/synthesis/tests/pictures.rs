//! These tests check what both syntheses promise of their pictures.

use strum::VariantArray;

use super::*;

const OUTPUT: Size = Size::new(256, 224);

fn exemplar() -> Picture {
    pebbles(Size::new(120, 104), 5.0, 1)
}

#[test]
fn output_keeps_the_histogram_and_the_energy_of_each_band() {
    let exemplar = exemplar();
    for method in Method::MAIN {
        let output = Run::new(method, &exemplar, OUTPUT).picture();
        assert_same_statistics(&output, &exemplar, 0.1, 0.18, &format!("{method:?}"));
    }
}

#[test]
fn histogram_matching_brings_the_histogram_closer() {
    let exemplar = exemplar();
    let distance = |match_histogram| {
        let output = Run { match_histogram, ..Run::new(Method::CLUSTER, &exemplar, OUTPUT) }.picture();
        DisplayedPicture::new(&output).histogram_distance(&DisplayedPicture::new(&exemplar))
    };
    let (matched, unmatched) = (distance(true), distance(false));
    assert!(matched < 0.002 && matched < 0.5 * unmatched, "{matched} against {unmatched}");
}

/// The largest share of `output` that one shift of the endlessly repeated exemplar explains.
fn share_copied(output: &Picture, exemplar: &Picture) -> f32 {
    let (width, height) = (exemplar.size.width as usize, exemplar.size.height as usize);
    let across = output.size.width as usize;
    let probes: Vec<usize> = (0..output.cells.len()).step_by(397).collect();
    let share = |shift: usize| {
        let expected =
            |probe: usize| at(exemplar, (probe % across + shift) % width, (probe / across + shift / width) % height);
        mean(probes.iter().map(|&probe| f32::from(output.cells[probe].abs_diff_eq(expected(probe), 0.01))))
    };
    (0..width * height).map(share).fold(0.0, f32::max)
}

#[test]
fn output_is_neither_a_copy_nor_a_repetition() {
    let exemplar = exemplar();
    let repeated = draw(OUTPUT, |x, y| at(&exemplar, (x + 9) % 120, (y + 30) % 104));
    assert_eq!(share_copied(&repeated, &exemplar), 1.0);
    for method in Method::MAIN {
        for size in [exemplar.size, OUTPUT] {
            let share = share_copied(&Run::new(method, &exemplar, size).picture(), &exemplar);
            assert!(share < 0.4, "{method:?} at {size} copies {share}");
        }
    }
}

#[test]
fn wrap_edge_is_no_more_visible_than_the_interior() {
    let exemplar = exemplar();
    for method in Method::MAIN {
        for size in [OUTPUT, Size::new(251, 197)] {
            let seam = |tile, seed| {
                DisplayedPicture::new(&Run { tile, seed, ..Run::new(method, &exemplar, size) }.picture())
                    .seam_strength()
            };
            // One short line of pixels is a noisy sample.
            let (tiling, open) = (mean((0..4).map(|seed| seam(true, seed))), seam(false, 0));
            println!("{method:?} at {size}: {tiling} against {open}");
            let limit = if matches!(method, Method::Pyramids(..)) { 1.05 } else { 1.25 };
            assert!(tiling < limit && open > 2.0, "{method:?} at {size}: {tiling} against {open}");
        }
    }
}

#[test]
fn one_seed_gives_one_result_on_any_number_of_threads() {
    let exemplar = exemplar();
    let pools = [1, 2, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for method in Method::MAIN {
        let run = Run::new(method, &exemplar, Size::new(200, 170));
        let [one, two, five] = pools.each_ref().map(|pool| pool.install(|| run.picture()));
        assert!(one == two && one == five, "{method:?}");
        assert!(largest_difference(&one, &Run { seed: 2, ..run }.picture()) > 0.3, "{method:?}");
    }
    let [one, two, five] = pools.each_ref().map(|pool| pool.install(|| tileable(colour(&exemplar), None, 0.5)));
    assert!(one == two && one == five);
}

#[test]
fn companions_follow_the_exemplar() {
    // Placement and blending are linear, so a map that is a linear function of the exemplar must stay one. Which steps
    // are levelled, and which colours are held back, depends on the map too, but only through its contrasts.
    let exemplar = super::super::filter::map(&exemplar(), |pixel| grey(pixel.y));
    let height = |pixel: Vec4| grey(5.0 - 20.0 * pixel.y);
    let map_of = |picture: &Picture| draw(picture.size, |x, y| height(at(picture, x, y)));
    let companion = map_of(&exemplar);
    let blends = Blend::VARIANTS.iter().map(|&blend| Method::Patches(PatchChoice::Matched, blend));
    for method in blends.chain(Method::MAIN) {
        let run =
            Run { exemplar: data(&exemplar), match_histogram: false, ..Run::new(method, &exemplar, Size::square(90)) };
        let followed = Run { companion: Some(data(&companion)), ..run }.picture();
        assert!(largest_difference(&followed, &map_of(&run.picture())) < 1e-3, "{method:?}");
    }
    let followed = tileable(data(&exemplar), Some(data(&companion)), 0.0);
    assert!(largest_difference(&followed, &map_of(&tileable(data(&exemplar), None, 0.0))) < 1e-3);
}

#[test]
fn a_companion_of_another_size_stays_aligned() {
    let exemplar = exemplar();
    let larger = draw(Size::new(360, 208), |x, y| at(&exemplar, x / 3, y / 2));
    for method in [Method::PATCH, Method::CLUSTER] {
        let run = Run::new(method, &exemplar, Size::square(128));
        let (own, followed) = (run.picture(), Run { companion: Some(colour(&larger)), ..run }.picture());
        let error = |shift: usize| mean(own.cells[shift..].iter().zip(&followed.cells).map(|(a, b)| a.distance(*b)));
        assert!(error(0) < 0.4 * error(1), "{method:?}: {} against {}", error(0), error(1));
    }
}

#[test]
fn colours_do_not_fringe() {
    // Every mixture of these two colours has as much green as blue, and none has more red than the redder.
    let brightness = exemplar();
    let exemplar = draw(brightness.size, |x, y| {
        let value = at(&brightness, x, y).y;
        Vec4::new(0.25 * value, value, value, 1.0)
    });
    let fusion = Method::Patches(PatchChoice::Matched, Blend::Fusion);
    for method in Method::MAIN.into_iter().chain([fusion]) {
        let output = Run::new(method, &exemplar, Size::square(96)).picture();
        let on_hue = |pixel: &Vec4| pixel.abs_diff_eq(Vec4::new(0.25 * pixel.y, pixel.y, pixel.y, 1.0), 1e-3);
        assert!(output.cells.iter().all(on_hue), "{method:?}");
    }
}

#[test]
fn hidden_colour_does_not_leak_from_under_zero_alpha() {
    let cover = exemplar();
    let exemplar =
        draw(cover.size, |x, y| if at(&cover, x, y).y > 0.12 { Vec4::new(0.0, 0.5, 0.0, 1.0) } else { Vec4::X });
    for method in Method::MAIN {
        let output = Run::new(method, &exemplar, Size::square(96)).picture();
        let coverage = |picture: &Picture| mean(picture.cells.iter().map(|pixel| pixel.w));
        assert!((coverage(&output) - coverage(&exemplar)).abs() < 0.1, "{method:?}");
        let mut visible = output.cells.iter().filter(|pixel| pixel.w > 0.05);
        assert!(visible.all(|pixel| pixel.x == 0.0 && (pixel.y - 0.5).abs() < 0.01), "{method:?}");
    }
}

#[test]
fn grout_stays_straight_where_the_size_is_no_multiple_of_the_tiles() {
    let exemplar = tiles(Size::square(150), 21.4);
    let holed = mask_of(exemplar.size, |x, y| x.abs_diff(80).max(y.abs_diff(70)) > 22);
    for (method, mask) in [(Method::PATCH, None), (Method::PATCH, Some(&holed)), (Method::CLUSTER, None)] {
        let output = Run { mask, ..Run::new(method, &exemplar, Size::square(200)) }.picture();
        let dark = |x: usize, y: usize| (x..x + 3).any(|x| at(&output, x % 200, y).x < 0.35);
        let unbroken: Vec<bool> = (0..200).map(|x| mean((0..200).map(|y| f32::from(dark(x, y)))) > 0.95).collect();
        let lines = (0..200).filter(|&x| unbroken[x] && !unbroken[(x + 1) % 200]).count();
        assert_eq!(lines, 9, "{method:?}");
    }
}

#[test]
fn matched_patches_fit_better_than_random_ones_and_tolerance_loosens_the_fit() {
    let (exemplar, job) = (pebbles(Size::square(128), 9.0, 2), Job::default());
    let step_at_seams = |placement, tolerance| {
        let base = PatchSettings { size: Size::square(240), patch: 28, border: 4, ..Default::default() };
        let plan =
            PatchPlan::search(&atlas(&exemplar), None, &PatchSettings { placement, tolerance, ..base }, &job).unwrap();
        let output = plan.compose(&atlas(&exemplar), None, Blend::None, &job).unwrap();
        let seams = (2..240).step_by(24).flat_map(|x| (0..240).map(move |y| (x, y)));
        mean(seams.map(|(x, y)| at(&output, x - 1, y).distance(at(&output, x, y))))
    };
    let strict = step_at_seams(PatchChoice::Matched, 0.0);
    assert!(strict < 0.8 * step_at_seams(PatchChoice::Random, 0.0));
    assert!(strict < 0.9 * step_at_seams(PatchChoice::Matched, 2.0));
}

#[test]
fn fewer_clusters_and_wider_thresholds_give_more_candidates() {
    let (exemplar, job) = (pebbles(Size::square(48), 4.0, 2), Job::default());
    let settings = ClusterSettings { size: Size::square(64), ..Default::default() };
    let count = |similarity: Similarity| {
        ClusterPlan::search(&atlas(&exemplar), None, similarity, &settings, &job).unwrap().mean_candidates()
    };
    let with_clusters =
        |clusters| count(Similarity::Clusters(&ClusterLibrary::fit(&atlas(&exemplar), clusters, &job).unwrap()));
    // Every place qualifies: 16² parents see 24² places, and 32² parents see 48².
    let all = (16.0 * 16.0 * 24.0 * 24.0 + 32.0 * 32.0 * 48.0 * 48.0) / (16.0 * 16.0 + 32.0 * 32.0);
    assert_eq!([with_clusters(1), count(Similarity::Threshold(100.0))], [all; 2]);
    // Only the parent's own four children.
    assert_eq!([with_clusters(4096), count(Similarity::Threshold(0.0))], [4.0; 2]);
    assert!(with_clusters(3) > 2.0 * with_clusters(8));
}

#[test]
fn work_reports_progress_and_can_be_cancelled() {
    let exemplar = exemplar();
    for method in Method::MAIN {
        let (run, job) = (Run::new(method, &exemplar, Size::square(64)), Job::default());
        run.attempt(&job).unwrap();
        assert_eq!(job.progress(), 1.0);
        job.cancel();
        assert!(matches!(run.attempt(&job), Err(SynthesisError::Cancelled(_))), "{method:?}");
    }
}

#[test]
fn a_search_that_would_take_minutes_stops_when_cancelled() {
    let (exemplar, job) = (noise(Size::square(512), 1), Job::default());
    let settings = ClusterSettings { size: Size::square(4096), ..Default::default() };
    // Its own pool, so that no other test waits behind it.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    std::thread::scope(|scope| {
        let search = || ClusterPlan::search(&atlas(&exemplar), None, Similarity::Threshold(100.0), &settings, &job);
        let search = scope.spawn(move || pool.install(search));
        while job.progress() == 0.0 && !search.is_finished() {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        job.cancel();
        assert!(matches!(search.join().unwrap(), Err(SynthesisError::Cancelled(_))));
    });
}

#[test]
fn with_the_random_choice_more_clusters_give_a_result_nearer_the_exemplar() {
    let exemplar = pebbles(Size::square(64), 5.0, 1);
    let distance = |clusters| {
        let output = Run::new(Method::Drawn(clusters), &exemplar, exemplar.size).picture();
        mean(output.cells.iter().zip(&exemplar.cells).map(|(a, b)| a.distance(*b)))
    };
    let distances = [1, 8, 64, 4096].map(distance);
    assert!(distances.is_sorted_by(|a, b| b < a) && distances[3] < 0.15 * distances[0], "{distances:?}");
}

#[test]
fn the_random_choice_gives_every_candidate_an_equal_chance() {
    use super::super::candidates::{ExemplarPixel, Groups};
    use super::super::{filter, level::PyramidLevel, level_mapping::LevelMapping, random::Generator, sampling};

    // The parents in the left column are alike, and every parent of the output is the first of them.
    let exemplar = atlas(&noise(Size::square(8), 1));
    let labels = filter::from_fn(Size::square(4), |x, _| x.min(1) as u16);
    let parents = filter::filled(Size::square(64), ExemplarPixel::default());
    let parent_matches = Groups::new(&labels, None).parent_matches(&parents, sampling::CHILDREN, Generator::new(1));
    let level_mapping = LevelMapping::new(&parents, Size::square(128), filter::FilterEdge::Wrap);
    let drawn = sampling::draw(
        &PyramidLevel::new(&exemplar.picture, &exemplar.usable, None),
        &parent_matches,
        &level_mapping,
        Generator::new(2),
    );
    for place in ExemplarPixel::all(Size::square(8)) {
        let count = drawn.cells.iter().filter(|&&source| source == place).count();
        assert!(if place.x < 2 { count.abs_diff(1024) < 110 } else { count == 0 }, "{place:?}: {count}");
    }
}
