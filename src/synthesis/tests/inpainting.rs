//! Inpainting must fill a hole with the texture of the rest, and leave every other pixel as it is.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;

const SIZE: Size = Size::new(150, 130);

fn with_layer<T>(picture: &Picture, kind: LayerKind, work: impl FnOnce(LazyLayer) -> T) -> T {
    work(LazyLayer { size: picture.size, kind, pixel: &|index| picture.cells[index] })
}

fn search(picture: &Picture, hole: &Grid<f32>, seed: u64) -> Result<Option<InpaintPlan>, SynthesisError> {
    with_layer(picture, LayerKind::Colour, |layer| InpaintPlan::search(layer, &hole.cells, seed, &Job::default()))
}

fn fill(plan: &InpaintPlan, picture: &Picture, kind: LayerKind, role: PictureRole) -> Picture {
    let mut output = picture.clone();
    let write = |index, pixel| output.cells[index] = pixel;
    with_layer(picture, kind, |layer| plan.compose(layer, role, &Job::default(), write)).unwrap();
    output
}

fn inpaint(picture: &Picture, hole: &Grid<f32>, seed: u64) -> Picture {
    fill(&search(picture, hole, seed).unwrap().unwrap(), picture, LayerKind::Colour, PictureRole::Input)
}

fn disc(size: Size, center: [usize; 2], radius: usize) -> Grid<f32> {
    mask_of(size, |x, y| x.abs_diff(center[0]).pow(2) + y.abs_diff(center[1]).pow(2) < radius * radius)
}

fn stained(picture: &Picture, hole: &Grid<f32>) -> Picture {
    let stain = |(&pixel, &hole): (&Vec4, &f32)| if hole > 0.5 { Vec4::new(5.0, 0.0, 5.0, 1.0) } else { pixel };
    Grid { size: picture.size, cells: picture.cells.iter().zip(&hole.cells).map(stain).collect() }
}

#[test]
fn the_hole_is_forgotten_and_every_other_pixel_stays() {
    let clean = pebbles(SIZE, 4.0, 1);
    let holes = [
        disc(SIZE, [70, 60], 30),
        disc(SIZE, [0, 0], 40),
        mask_of(SIZE, |x, _| x > 120),
        mask_of(SIZE, |x, y| x.abs_diff(y) < 2),
        mask_of(SIZE, |x, y| (x * 7 + y * 13) % 97 == 0),
        mask_of(SIZE, |x, y| x.min(y) < 6 || x > 143 || y > 123),
    ];
    for (index, hole) in holes.iter().enumerate() {
        let output = inpaint(&stained(&clean, hole), hole, 1);
        assert!(output == inpaint(&clean, hole, 1), "hole {index} is remembered");
        assert!(stained(&output, hole) == stained(&clean, hole), "hole {index} spreads");
    }
}

#[test]
fn the_filling_has_the_texture_of_the_rest_and_no_outline() {
    let (picture, hole) =
        (pebbles(Size::square(192), 4.0, 1), mask_of(Size::square(192), |x, y| x / 64 == 1 && y / 64 == 1));
    let output = inpaint(&picture, &hole, 1);
    assert_same_statistics(&draw(Size::square(64), |x, y| at(&output, x + 64, y + 64)), &picture, 0.25, 0.2, "filling");
    let seen = DisplayedPicture::new(&output);
    let step_at = |line: usize| {
        let across = |along: usize| seen.at(line - 1, along).distance(seen.at(line, along));
        mean((64..128).map(|along| across(along) + seen.at(along, line - 1).distance(seen.at(along, line))))
    };
    let outline = step_at(64).midpoint(step_at(128)) / mean((10..50).map(step_at));
    assert!(outline < 1.5, "the outline is {outline} times as strong as the texture");
    assert!(largest_difference(&output, &inpaint(&picture, &hole, 2)) > 0.2);
}

#[test]
fn grout_runs_straight_through_the_hole() {
    let size = Size::square(200);
    // Beside the strip at the border, the last line of grout is too far away to be matched.
    let holes =
        [(21.4, disc(size, [100, 96], 36)), (21.4, disc(size, [30, 150], 25)), (41.0, mask_of(size, |x, _| x > 155))];
    for (seed, (period, hole)) in (0..).zip(holes) {
        let picture = tiles(size, period);
        let output = inpaint(&picture, &hole, seed);
        let wrong = output.cells.iter().zip(&picture.cells).filter(|(a, b)| (a.x - b.x).abs() > 0.45).count();
        assert!(wrong < 60, "{wrong} pixels of seed {seed}");
    }
}

#[test]
fn a_slope_in_the_light_is_carried_across_the_hole() {
    let picture = draw(SIZE, |x, y| grey(0.2 + 0.003 * x as f32 + 0.002 * y as f32));
    let error = largest_difference(&inpaint(&picture, &disc(SIZE, [70, 60], 25), 1), &picture);
    assert!(error < 0.03, "{error}");
}

#[test]
fn a_picture_that_tiled_still_does() {
    let picture = Run::new(Method::PATCH, &pebbles(Size::square(96), 6.0, 1), Size::square(128)).picture();
    let hole = mask_of(picture.size, |x, y| (x + 14) % 128 < 28 && (10..118).contains(&y));
    let seam = DisplayedPicture::new(&inpaint(&picture, &hole, 1)).seam_strength();
    assert!(seam < 1.5, "{seam}");
}

#[test]
fn a_companion_stays_in_step() {
    let (picture, hole) = (pebbles(SIZE, 4.0, 1), disc(SIZE, [70, 60], 30));
    let height_of = |picture: &Picture| draw(SIZE, |x, y| grey(3.0 - 2.0 * at(picture, x, y).y.sqrt()));
    let plan = search(&picture, &hole, 1).unwrap().unwrap();
    let expected = height_of(&fill(&plan, &picture, LayerKind::Colour, PictureRole::Input));
    let error = |found: &Picture| mean(found.cells.iter().zip(&expected.cells).map(|(a, b)| (a.x - b.x).abs()));
    let found = fill(&plan, &stained(&height_of(&picture), &hole), LayerKind::Data, PictureRole::Companion);
    assert!(error(&found) < 0.1 * error(&height_of(&picture)), "{}", error(&found));
}

#[test]
fn only_the_neighbourhood_of_the_hole_is_read() {
    let (tile, size, reads) = (pebbles(Size::square(100), 4.0, 1), Size::square(2000), AtomicUsize::new(0));
    let pixel = |index: usize| {
        reads.fetch_add(1, Ordering::Relaxed);
        at(&tile, index % 100, index / 2000 % 100)
    };
    let mut hole = vec![0.0; size.area()];
    (990..1010).for_each(|y| hole[y * 2000 + 990..][..20].fill(1.0));
    let layer = LazyLayer { size, kind: LayerKind::Colour, pixel: &pixel };
    InpaintPlan::search(layer, &hole, 1, &Job::default()).unwrap().unwrap();
    assert!(reads.into_inner() < size.area() / 10);
}

#[test]
fn any_hole_in_any_picture_is_filled_or_refused() {
    let mut random = Pcg32::seed_from_u64(1);
    for seed in 0..120 {
        let size = Size::new([1, 2, 5, 17, 40][random.random_range(0..5)], [1, 3, 8, 33][random.random_range(0..4)]);
        let density = [0.0, 0.05, 0.5, 0.98, 1.0][random.random_range(0..5)];
        let hole = Grid { size, cells: (0..size.area()).map(|_| f32::from(random.random_bool(density))).collect() };
        let picture = stained(&noise(size, seed), &hole);
        match search(&picture, &hole, seed) {
            Ok(None) => assert!(!hole.cells.contains(&1.0)),
            Ok(Some(plan)) => {
                let output = fill(&plan, &picture, LayerKind::Colour, PictureRole::Input);
                assert!(output.cells.iter().all(|pixel| pixel.cmple(Vec4::ONE).all()), "seed {seed}");
            }
            Err(error) => assert!(error == SynthesisError::NothingAroundHole && !hole.cells.contains(&0.0)),
        }
    }
}

#[test]
fn it_is_the_same_on_any_number_of_threads_and_stops_when_cancelled() {
    let (picture, hole) = (pebbles(SIZE, 4.0, 1), disc(SIZE, [70, 60], 20));
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let [one, three] = pools.each_ref().map(|pool| pool.install(|| inpaint(&picture, &hole, 1)));
    assert!(one == three);

    // The job is cancelled as the middle of the hole is read, which is after the first check.
    let job = Job::default();
    let pixel = |index: usize| {
        if index == 60 * 150 + 70 {
            job.cancel();
        }
        picture.cells[index]
    };
    let plan =
        InpaintPlan::search(LazyLayer { size: SIZE, kind: LayerKind::Colour, pixel: &pixel }, &hole.cells, 1, &job);
    assert!(matches!(plan, Err(SynthesisError::Cancelled(_))));
}
