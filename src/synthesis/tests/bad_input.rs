//! Odd exemplars and settings give a picture, or an error that states the limit.

use crate::synthesis::patch::Warning;
use strum::VariantArray;

use super::*;

fn assert_sound(output: &Picture, size: Size) {
    assert_eq!((output.size, output.cells.len()), (size, size.area()));
    assert!(output.cells.iter().all(|pixel| pixel.is_finite()));
}

#[test]
fn any_mixture_of_sizes_and_settings_gives_a_picture() {
    let (mut random, job) = (Pcg32::seed_from_u64(1), Job::default());
    for seed in 0..250 {
        let mut side = || [1, 2, 3, 5, 8, 17, 25, 49, 70][random.random_range(0..9)];
        let [input, size, companion] = [(); 3].map(|()| Size::new(side(), side()));
        let exemplar = if seed % 2 == 0 { noise(input, seed) } else { tiles(input, random.random_range(2.0..16.0)) };
        let companion = noise(companion, seed);
        let (exemplar, companion) = (colour(&exemplar), random.random_bool(0.5).then(|| data(&companion)));
        let (tile, blend) = (random.random(), Blend::VARIANTS[random.random_range(0..6)]);

        let density = [1.0, 0.9, 0.3][random.random_range(0..3)];
        let mut mask =
            Grid { size: input, cells: (0..input.area()).map(|_| f32::from(random.random_bool(density))).collect() };
        mask.cells[0] = 1.0;
        let second = noise(Size::new([1, 9, 60][random.random_range(0..3)], 40), seed);
        let exemplars = [Exemplar { layer: exemplar, mask: Some(&mask) }, colour(&second).into()];
        let count = random.random_range(1..=2);
        let atlas = Atlas::new(&exemplars[..count]).unwrap();
        let companions = companion.map(|layer| atlas.companion(&[layer, data(&second)][..count]).unwrap());
        let exemplar_guides = [random.random_bool(0.5).then_some(&second), None];
        let guide = (seed % 5 == 0).then(|| Guide::new(&atlas, &exemplar_guides, exemplar.picture, size).unwrap());

        let patch = random.random_range(4..40);
        let settings = PatchSettings {
            size,
            patch,
            border: random.random_range(0..patch),
            population: [1, 2, 20][random.random_range(0..3)],
            tolerance: [0.0, 0.1, 100.0][random.random_range(0..3)],
            placement: PatchChoice::VARIANTS[usize::from(random.random_bool(0.2))],
            tile,
            seed,
        };
        let plan = PatchPlan::search(&atlas, guide.as_ref(), &settings, &job).unwrap();
        assert_sound(&plan.compose(&atlas, companions.as_ref(), blend, &job).unwrap(), size);

        let library = ClusterLibrary::fit(&atlas, [1, 3, 40][random.random_range(0..3)], &job).unwrap();
        let similarity = [Similarity::Clusters(&library), Similarity::Threshold(0.5)][random.random_range(0..2)];
        let (pyramid, choice) =
            (Pyramid::VARIANTS[random.random_range(0..2)], CandidateChoice::VARIANTS[random.random_range(0..2)]);
        let settings = ClusterSettings { size, pyramid, choice, tile, seed };
        let plan = ClusterPlan::search(&atlas, guide.as_ref(), similarity, &settings, &job).unwrap();
        assert_sound(&plan.compose(companions.as_ref().unwrap_or(&atlas), true, &job).unwrap(), size);

        let even_lighting = f32::from(seed % 10 == 0);
        let settings = TileableSettings { overlap: random.random_range(0.01..0.25), even_lighting };
        let plan = TileablePlan::search(exemplar, &settings, &job).unwrap();
        assert_sound(&plan.compose(exemplar, companion, blend, &job).unwrap(), input);
    }
}

#[test]
fn a_flat_colour_or_a_single_pixel_gives_that_colour() {
    let (pixel, size) = (Vec4::new(0.2, 3.0, 0.0, 0.5), Size::new(70, 33));
    for input in [Size::square(1), Size::new(60, 50)] {
        let exemplar = draw(input, |_, _| pixel);
        for method in Method::MAIN {
            assert_eq!(Run::new(method, &exemplar, size).picture(), draw(size, |_, _| pixel), "{method:?}");
        }
        assert_eq!(tileable(colour(&exemplar), None, 1.0), exemplar);
    }
}

#[test]
fn pixels_that_are_not_finite_do_not_spread() {
    let clean = pebbles(Size::square(64), 4.0, 1);
    let mut exemplar = clean.clone();
    for (index, value) in [(700, f32::NAN), (2000, f32::INFINITY), (3100, f32::NEG_INFINITY)] {
        exemplar.cells[index] = Vec4::splat(value);
    }
    let mut huge = exemplar.clone();
    huge.cells[1500..1502].copy_from_slice(&[Vec4::MAX, Vec4::MIN]);
    for method in Method::MAIN {
        let run = Run::new(method, &exemplar, Size::square(96));
        assert_same_statistics(&run.picture(), &clean, 0.2, 0.25, &format!("{method:?}"));
        assert_sound(&Run { exemplar: data(&huge), ..run }.picture(), run.size);
    }
    assert_sound(&tileable(colour(&huge), Some(data(&huge)), 1.0), huge.size);
}

#[test]
fn a_small_exemplar_shrinks_the_patch_and_a_wide_border_is_narrowed_with_a_warning() {
    let warnings = |side: u32, border: u32| -> Vec<String> {
        let settings = PatchSettings { size: Size::square(64), border, ..Default::default() };
        let plan = PatchPlan::search(&atlas(&noise(Size::square(side), 1)), None, &settings, &Job::default()).unwrap();
        plan.warnings().iter().map(Warning::to_string).collect()
    };
    assert!(warnings(128, 48).is_empty());
    assert_eq!(warnings(64, 16), ["`patch` was shrunk from 96 to 32 pixels, as the exemplar is only 64×64"]);
    assert_eq!(warnings(128, 95), ["`border` was narrowed from 95 to 48 pixels, which is half of the patch"]);
}

#[test]
fn errors_state_the_value_and_the_limit() {
    let (picture, job) = (noise(Size::square(16), 1), Job::default());
    let (exemplar, atlas) = (colour(&picture), atlas(&picture));
    let patch = |change: fn(&mut PatchSettings)| {
        let mut settings = PatchSettings::default();
        change(&mut settings);
        PatchPlan::search(&atlas, None, &settings, &job).unwrap_err().to_string()
    };
    let wide = PatchSettings { size: Size::square(16), patch: 4, border: 16, ..PatchSettings::default() };
    let warnings = PatchPlan::search(&atlas, None, &wide, &job).unwrap().warnings().to_vec();
    assert_eq!(warnings[0].to_string(), "`border` was narrowed from 16 to 2 pixels, which is half of the patch");
    assert_eq!(patch(|s| s.patch = 0), "`patch` is 0, but must be from 4 to 16384");
    assert_eq!(patch(|s| s.population = 0), "`population` is 0, but must be from 1 to 100000");
    assert_eq!(patch(|s| s.tolerance = f32::NAN), "`tolerance` is NaN, but must be from 0 to 100");
    assert_eq!(patch(|s| s.size.width = 0), "`size` is 0×1024, but each side must be from 1 to 8192 pixels");
    assert_eq!(patch(|s| s.size.height = 8193), "`size` is 1024×8193, but each side must be from 1 to 8192 pixels");

    assert_eq!(
        ClusterLibrary::fit(&atlas, 0, &job).unwrap_err().to_string(),
        "`clusters` is 0, but must be from 1 to 4096"
    );
    let fault = |exemplars: &[Exemplar]| Atlas::new(exemplars).unwrap_err().to_string();
    let (empty, tall) = (noise(Size::new(0, 4), 1), noise(Size::new(1, 16384), 1));
    assert_eq!(fault(&[colour(&empty).into()]), "the picture is 0×4, but each side must be from 1 to 16384 pixels");
    assert_eq!(
        fault(&[colour(&tall).into(); 2]),
        "the exemplars are 32832 pixels tall together, but may be at most 32768"
    );
    let search = ClusterPlan::search(&atlas, None, Similarity::Threshold(-1.0), &ClusterSettings::default(), &job);
    assert_eq!(search.unwrap_err().to_string(), "`threshold` is -1, but must be from 0 to 100");
    let search = TileablePlan::search(exemplar, &TileableSettings { even_lighting: 2.0, overlap: 0.1 }, &job);
    assert_eq!(search.unwrap_err().to_string(), "`even_lighting` is 2, but must be from 0 to 1");

    let plan = TileablePlan::search(exemplar, &TileableSettings::default(), &job).unwrap();
    let other = plan.compose(colour(&noise(Size::square(8), 1)), None, Blend::None, &job);
    assert_eq!(other.unwrap_err().to_string(), "the search was made on a picture of 16×16, but this one is 8×8");
}
