//! Level of detail must draw fewer blades, and keep the look of the field.

use super::*;

const SMALL: Size = Size::new(128, 72);

#[test]
fn lod_draws_fewer_blades_at_the_same_brightness() {
    let mut rig = Rig::new();
    let shot = Shot::new(0.0, Size::new(320, 180));
    let [thinned, full] = [true, false].map(|lod| {
        let scene = scene_of(Species { lod, ..plot(14.0, 400.0) });
        rig.picture(&Scene { camera: camera([0.0, 1.7, 6.0], [0.0; 3]), ..scene }, &shot)
    });
    assert!(thinned.counters.blades_drawn * 3 < full.counters.blades_drawn);
    assert_eq!(full.counters.triangles_drawn, 29 * full.counters.blades_drawn);
    let ratio = thinned.mean().element_sum() / full.mean().element_sum();
    assert!((ratio - 1.0).abs() < 0.03, "{ratio}");
}

#[test]
fn a_vast_field_costs_what_a_small_one_does() {
    let mut rig = Rig::new();
    let [small, vast] =
        [50.0, 1000.0].map(|side| rig.picture(&scene_of(plot(side, 400.0)), &Shot::new(0.0, SMALL)).counters);
    assert_eq!(vast.blades_total, 400_000_000);
    assert!(vast.blades_drawn * 2 < small.blades_drawn * 3 && vast.memory_bytes <= small.memory_bytes);
    let draft = rig.picture(&scene_of(plot(50.0, 400.0)), &Shot { detail: 0.25, ..Shot::new(0.0, SMALL) });
    assert!(draft.counters.blades_drawn * 3 < small.blades_drawn * 2);
}

#[test]
fn passing_over_squares_loses_no_blade() {
    let mut rig = Rig::new();
    // A share of the blades is thinned as LOD thins them, down to one in thousands of tiles.
    let scene = scene_of(plot(400.0, 400.0));
    for budget in [100, 3000, 50_000] {
        let blades = rig.mesh(&scene, budget).positions.len() as f32 / 9.0;
        assert!((blades / budget as f32 - 0.99).abs() < 0.05, "{blades} for {budget}");
    }
}

#[test]
fn a_blade_morphs_from_one_number_of_segments_to_the_next() {
    let mut rig = Rig::new();
    // One tile of wide, arching blades, seen from the side. Its bands follow the detail, and its outline does not.
    let species = Species { width: Map::scalar(0.08), bend: Map::scalar(1.0), ..plot(1.0, 12.0) };
    // The shadow map follows the detail too, so the sun is left out.
    let atmosphere = Track::constant(Atmosphere { sun_intensity: 0.0, exposure: 2.0, ..Atmosphere::default() });
    let scene = Scene { camera: camera([0.0, 0.25, 1.6], [0.0, 0.25, 0.0]), atmosphere, ..scene_of(species) };
    let mut at = |detail: f32| rig.picture(&scene, &Shot { detail, ..Shot::new(0.0, Size::square(320)) });
    let mut changes_of_band = 0;
    let (mut more, mut less) = (1.0_f32, 0.05_f32);
    while at(more).counters.triangles_drawn > at(less).counters.triangles_drawn {
        // Halving the range finds two details, a hair apart, between which the blades lose segments.
        let triangles = at(more).counters.triangles_drawn;
        for _ in 0..12 {
            let middle = more.midpoint(less);
            if at(middle).counters.triangles_drawn == triangles { more = middle } else { less = middle }
        }
        let (finer, coarser, unmorphed) = (at(more), at(less), at((1.7 * more).min(1.0)));
        assert_eq!(finer.counters.blades_drawn, coarser.counters.blades_drawn);
        let (jump, whole_change) = (finer.difference(&coarser), unmorphed.difference(&coarser));
        assert!(jump < 0.25 * whole_change, "at {more}: {jump} of {whole_change}");
        changes_of_band += 1;
        (more, less) = (less, 0.05);
    }
    assert!(changes_of_band >= 2);
}

#[test]
fn far_blades_are_no_specks_on_the_ground() {
    let mut rig = Rig::new();
    // Through a long lens from far away, every blade is about 3 pixels tall. The sun is ahead, so that they glow.
    let view = Camera { eye: Vec3::new(0.0, 400.0, 100.0), target: Vec3::Y * 380.0, fov: 5.0 };
    let scene = on_terrain(plot(120.0, 300.0), Map::scalar(380.0));
    let scene = Scene { camera: Track::constant(view), atmosphere: sun(24.0, 240.0), ..scene };
    let picture = rig.picture(&scene, &Shot::new(0.0, SMALL));
    let green = |index: usize| picture.pixels[index].y;
    let width = SMALL.width as usize;
    let stands_out = |&index: &usize| green(index) > 1.25 * (green(index - 3) + green(index + 3)) / 2.0;
    let specks =
        (width..SMALL.area() - width).filter(|index| (3..width - 3).contains(&(index % width))).filter(stands_out);
    assert!(picture.counters.blades_drawn > 100, "{:?}", picture.counters);
    assert_eq!(specks.count(), 0);
}
