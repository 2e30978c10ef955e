//! These tests check what culling, windows and odd scenes do to the picture.

use super::*;
use crate::base::Window;
use crate::grass::scene::InvalidScene;

const SMALL: Size = Size::new(128, 72);

fn hillside() -> Scene {
    let terrain = map(64, |at| (at.x * 9.0).sin() * (at.y * 7.0).cos());
    let species = Species { clumping: Map::scalar(0.8), width: Map::scalar(0.03), ..plot(24.0, 60.0) };
    let camera = camera([1.0, 2.0, 3.0], [-1.0, 0.0, -4.0]);
    Scene { wind: wind(1.0), atmosphere: sun(12.0, 20.0), camera, ..on_terrain(species, terrain) }
}

#[test]
fn a_player_can_move_to_a_worker() {
    let mut player = Player::new(&gpu().device, &gpu().queue, NO_HURRY).unwrap();
    let shot = Shot::new(0.0, Size::new(0, 9));
    let worker = std::thread::spawn(move || player.render(&Scene::bare(), &shot, &Job::default()));
    assert!(matches!(worker.join().unwrap(), Err(SceneError::FrameSize { .. })));
}

#[test]
fn culling_changes_no_pixel() {
    let mut rig = Rig::new();
    for (lod, side) in [(true, 24.0), (false, 12.0)] {
        let mut scene = hillside();
        (scene.species[0].lod, scene.species[0].size, scene.ground.size) = (lod, Vec2::splat(side), Vec2::splat(side));
        let [culled, whole] = [true, false].map(|culls| {
            rig.0.culls = culls;
            rig.picture(&scene, &Shot::new(0.7, SMALL))
        });
        assert!(culled.counters.blades_drawn * 5 < whole.counters.blades_drawn * 4);
        assert!(culled.pixels == whole.pixels);
    }
}

#[test]
fn blades_behind_a_hill_are_culled_and_change_no_pixel() {
    let mut rig = Rig::new();
    // From this high up and far back, all of the field is within the frustum.
    let ridge = |height: f32| {
        let terrain = map(128, |at| height * (-((at.y - 0.75) * 6.0).powi(2)).exp());
        let scene = on_terrain(Species { lod: false, ..plot(40.0, 20.0) }, terrain);
        Scene { camera: camera([0.0, 4.0, 48.0], [0.0, 2.0, 0.0]), ..scene }
    };
    let shot = Shot::new(0.0, SMALL);
    assert!(rig.picture(&ridge(0.01), &shot).counters.blades_drawn > 31_900);
    let culled = rig.picture(&ridge(10.0), &shot);
    rig.0.culls = false;
    assert!(culled.counters.blades_drawn < 20_000, "{:?}", culled.counters);
    assert!(culled.pixels == rig.picture(&ridge(10.0), &shot).pixels);
}

#[test]
fn a_picture_is_the_same_at_once_and_in_short_submissions() {
    let mut rig = Rig::new();
    let scene = Scene { colliders: vec![standing(Vec3::new(0.0, 0.5, -1.0), 0.5)], ..hillside() };
    let shot = Shot::new(0.05, Size::new(384, 216));
    rig.picture(&scene, &shot);
    let at_once = rig.picture(&scene, &Shot { is_at_once: true, ..shot });
    rig.0.reset(Duration::ZERO);
    let in_windows = rig.picture(&scene, &shot);
    assert!(at_once.pixels == in_windows.pixels);
    // Each window sends the view again.
    assert!(in_windows.counters.upload_bytes > 2 * at_once.counters.upload_bytes);
    let ratio = in_windows.counters.blades_drawn as f32 / at_once.counters.blades_drawn as f32;
    assert!((0.9..=1.0).contains(&ratio), "{ratio}");
}

#[test]
fn a_picture_is_as_good_far_from_the_origin() {
    let mut rig = Rig::new();
    // The eye moves by the least that a float can there, which must move the picture no more than it does here.
    let mut change_at = |x: f32| {
        let strip = scene_of(Species { size: Vec2::new(20_000.0, 4.0), ..plot(0.0, 200.0) });
        let [before, after] = [x, x + 1.0 / 1024.0].map(|x| {
            let scene = Scene { camera: camera([x, 0.6, 2.0], [x, 0.2, 0.0]), ..strip.clone() };
            rig.picture(&scene, &Shot::new(0.0, SMALL))
        });
        before.difference(&after)
    };
    let (near, far) = (change_at(0.0), change_at(9_000.0));
    assert!(near > 0.0 && far < 1.5 * near, "{far} against {near}");
}

#[test]
fn windows_make_up_the_whole_picture() {
    let mut rig = Rig::new();
    let (scene, shot) = (hillside(), Shot::new(0.7, SMALL));
    let whole = rig.picture(&scene, &shot);
    let window = Window { left: 40, top: 10, size: Size::new(64, 50) };
    let part = rig.picture(&scene, &Shot { window: Some(window), ..shot });
    let error = |(pixel, index): (&Vec4, u32)| {
        let (x, y) = (window.left + index % part.size.width, window.top + index / part.size.width);
        pixel.distance(whole.pixels[(y * SMALL.width + x) as usize])
    };
    let mean_error = part.pixels.iter().zip(0..).map(error).sum::<f32>() / part.pixels.len() as f32;
    assert!(mean_error < 2e-3, "{mean_error}");
}

#[test]
fn objects_cast_shadows_and_debug_views_tint() {
    let mut rig = Rig::new();
    let shot = Shot::new(0.0, Size::square(32));
    let open =
        Scene { atmosphere: sun(45.0, 0.0), camera: camera([0.0, 1.0, 0.0], [0.0; 3]), ..scene_of(plot(3.0, 300.0)) };
    let with = |position, radius| Scene { colliders: vec![standing(position, radius)], ..open.clone() };
    let lit = rig.picture(&open, &shot).mean();
    assert!(rig.picture(&with(Vec3::new(3.0, 3.0, 0.0), 1.0), &shot).mean().y < 0.5 * lit.y);
    assert_eq!(rig.picture(&with(Vec3::new(-3.0, 3.0, 0.0), 1.0), &shot).mean(), lit);

    let tinted = |rig: &mut Rig, scene: Scene, debug| rig.picture(&Scene { debug, ..scene }, &shot).mean();
    assert_eq!(tinted(&mut rig, open.clone(), DebugView::ActiveTiles), lit);
    let active = tinted(&mut rig, with(Vec3::Y * 0.1, 0.02), DebugView::ActiveTiles);
    assert!(lit.y > lit.x && active.x > active.y);
    assert!(tinted(&mut rig, open.clone(), DebugView::LodBands).z > 2.0 * lit.z);
}

#[test]
fn odd_scenes_render() {
    let mut rig = Rig::new();
    let junk = || {
        map(8, |at| [f32::NAN, f32::INFINITY, -5.0, 0.3, f32::NEG_INFINITY][(at.x * 8.0 + at.y * 24.0) as usize % 5])
    };
    let junk_color = || map(8, |at| Vec4::new(f32::NAN, at.x * 1e30, -1.0, f32::INFINITY));
    let spoilt = Species {
        density: map(8, |at| if at.x < 0.5 { f32::NAN } else { 1000.0 * (at.y - 0.5) }),
        height: junk(),
        width: junk(),
        bend: junk(),
        lean: junk(),
        lean_direction: junk(),
        variation: junk(),
        clumping: junk(),
        color: junk_color(),
        blade: Some(vec![Vec2::ONE; 2]),
        profile: Some(Vec::new()),
        clump_size: 0.0,
        recovery: -1.0,
        ..plot(3.0, 0.0)
    };
    let small = || scene_of(plot(3.0, 200.0));
    let ground = Ground {
        size: spoilt.size,
        height: junk(),
        material: MaterialMaps {
            color: junk_color(),
            roughness: junk(),
            normal: junk_color(),
            repeat: 0.0,
            is_cut_out: true,
        },
        is_present: true,
    };
    let state = Track::constant(WindState { direction: Vec2::ZERO, gust_size: 0.0, ..WindState::default() });
    let colliders = vec![KinematicBody { form: form(0.0), ..sphere(&[], 0.0) }];
    let scenes = [
        scene_of(plot(3.0, 0.0)),
        scene_of(plot(0.0, 400.0)),
        scene_of(plot(-2.0, -400.0)),
        scene_of(Species { height: Map::scalar(0.0), width: Map::scalar(0.0), ..plot(3.0, 200.0) }),
        scene_of(Species { height: Map::scalar(1e9), width: Map::scalar(1e9), ..plot(3.0, 200.0) }),
        Scene { colliders: colliders.clone(), ..Scene::bare() },
        Scene { wind: Wind { strength: junk(), state }, ground, colliders, ..scene_of(spoilt) },
        Scene { camera: camera([0.0, 0.1, 0.0], [1.0, 0.1, 0.0]), ..small() },
        Scene { camera: camera([0.0, -2.0, 0.0], [0.0, 0.0, 1.0]), ..small() },
        Scene { camera: camera([0.0; 3], [0.0; 3]), ..small() },
        Scene { camera: camera([1e6; 3], [0.0; 3]), ..small() },
        Scene { atmosphere: sun(90.0, 0.0), camera: camera([0.0, 9.0, 0.0], [0.0; 3]), ..small() },
        Scene { atmosphere: sun(-30.0, 0.0), ..small() },
    ];
    for (index, scene) in scenes.iter().enumerate() {
        let picture = rig.picture(scene, &Shot::new(0.05, Size::square(32)));
        assert!(
            picture.pixels.iter().all(|pixel| pixel.is_finite() && pixel.min_element() >= 0.0 && pixel.w == 1.0),
            "scene {index}"
        );
        assert!(picture.pixels.iter().any(|pixel| pixel.y > 0.0), "scene {index}");
        assert!(rig.curves(scene, 0.05).iter().flatten().all(|knot| knot.is_finite()), "scene {index}");
    }
}

#[test]
fn too_many_blades_are_refused_with_their_number() {
    let mut rig = Rig::new();
    let mut refusal =
        |species| rig.0.render(&scene_of(species), &Shot::new(0.0, SMALL), &Job::default()).err().unwrap();
    assert_eq!(refusal(plot(1000.0, 1000.0)), SceneError::Invalid(InvalidScene::TooManyBlades { blades: 1e9 }));
    let density = map(100, |at| if at.max_element() < 0.01 { 1e6_f32 } else { 0.0 });
    let spiked = refusal(Species { density, ..plot(100.0, 0.0) });
    assert!(matches!(spiked, SceneError::Invalid(InvalidScene::PeakTooDense { peak: 1e6, .. })), "{spiked}");
}
