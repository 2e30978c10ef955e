//! What culling, LOD and odd scenes do to the picture.

use glam::{Vec2, Vec3, Vec4};

use super::{Rig, camera, map, plot, scene_of};
use crate::base::{Job, Size};
use crate::gpu::scene::{SceneError, SceneRenderer, Shot};
use crate::grass::{Collider, DebugView, GrassField, Ground, InvalidScene, Map, Scene, Sun, Wind, Window};

const SMALL: Size = Size::new(128, 72);

fn hillside() -> Scene {
    let terrain = map(64, |at| (at.x * 9.0).sin() * (at.y * 7.0).cos());
    let field = GrassField { terrain, clumping: Map::constant(0.8), width: Map::constant(0.03), ..plot(24.0, 60.0) };
    Scene {
        wind: Some(Wind { strength: Map::constant(1.0), ..Wind::default() }),
        sun: Sun { elevation: 12.0, azimuth: 20.0, ..Sun::default() },
        camera: camera([1.0, 2.0, 3.0], [-1.0, 0.0, -4.0]),
        ..scene_of(field)
    }
}

#[test]
fn a_renderer_can_move_to_a_worker() {
    let (device, queue) = crate::gpu::testing::device();
    let mut renderer = SceneRenderer::new(&device, &queue);
    let shot = Shot::new(0.0, Size::new(0, 9));
    let worker = std::thread::spawn(move || renderer.render(&Scene::default(), &shot, &Job::default()));
    assert!(matches!(worker.join().unwrap(), Err(SceneError::FrameSize { .. })));
}

#[test]
fn culling_changes_no_pixel() {
    let mut rig = Rig::new();
    for (lod, side) in [(true, 24.0), (false, 12.0)] {
        let mut scene = hillside();
        (scene.fields[0].lod, scene.fields[0].size) = (lod, Vec2::splat(side));
        let [culled, whole] = [true, false].map(|culls| {
            rig.0.painter.culls = culls;
            rig.picture(&scene, &Shot::new(0.7, SMALL))
        });
        assert!(culled.counters.blades_drawn * 5 < whole.counters.blades_drawn * 4);
        assert!(culled.pixels == whole.pixels);
    }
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
fn lod_draws_fewer_blades_at_the_same_brightness() {
    let mut rig = Rig::new();
    let shot = Shot::new(0.0, Size::new(320, 180));
    let [thinned, full] = [true, false].map(|lod| {
        let scene = Scene {
            camera: camera([0.0, 1.7, 6.0], [0.0, 0.0, 0.0]),
            ..scene_of(GrassField { lod, ..plot(14.0, 400.0) })
        };
        rig.picture(&scene, &shot)
    });
    assert!(thinned.counters.blades_drawn * 3 < full.counters.blades_drawn);
    let ratio = thinned.mean().element_sum() / full.mean().element_sum();
    assert!((ratio - 1.0).abs() < 0.03, "{ratio}");
}

#[test]
fn a_vast_field_costs_what_a_small_one_does() {
    let mut rig = Rig::new();
    let [small, vast] =
        [50.0, 1000.0].map(|side| rig.picture(&scene_of(plot(side, 400.0)), &Shot::new(0.0, SMALL)).counters);
    assert_eq!(vast.blades_total, 400_000_000);
    assert!(vast.blades_drawn * 2 < small.blades_drawn * 3 && vast.grass_bytes <= small.grass_bytes);
    let draft = rig.picture(&scene_of(plot(50.0, 400.0)), &Shot { quality: 0.25, ..Shot::new(0.0, SMALL) });
    assert!(draft.counters.blades_drawn * 3 < small.blades_drawn * 2);
}

#[test]
fn objects_cast_shadows_and_debug_views_tint() {
    let mut rig = Rig::new();
    let shot = Shot::new(0.0, Size::square(32));
    let sun = Sun { elevation: 45.0, azimuth: 0.0, ..Sun::default() };
    let open = Scene { sun, camera: camera([0.0, 1.0, 0.0], [0.0; 3]), ..scene_of(plot(3.0, 300.0)) };
    let with = |position, radius| Scene {
        colliders: vec![Collider { position, radius, ..Collider::default() }],
        ..open.clone()
    };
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
    let spoilt = GrassField {
        density: map(8, |at| if at.x < 0.5 { f32::NAN } else { 1000.0 * (at.y - 0.5) }),
        height: junk(),
        width: junk(),
        bend: junk(),
        lean: junk(),
        lean_direction: junk(),
        variation: junk(),
        clumping: junk(),
        terrain: junk(),
        color: junk_color(),
        ground: Ground { color: junk_color(), roughness: Some(junk()), normal: Some(junk_color()), repeat: 0.0 },
        blade: Some(vec![Vec2::ONE; 2]),
        profile: Some(Vec::new()),
        clump_size: 0.0,
        recovery: -1.0,
        ..plot(3.0, 0.0)
    };
    let small = || scene_of(plot(3.0, 200.0));
    let wind = Some(Wind { strength: junk(), gust_size: 0.0, ..Wind::default() });
    let colliders = vec![Collider { radius: 0.0, path: Some(Vec::new()), duration: 0.0, ..Collider::default() }];
    let scenes = [
        scene_of(plot(3.0, 0.0)),
        scene_of(plot(0.0, 400.0)),
        scene_of(plot(-2.0, -400.0)),
        scene_of(GrassField { height: Map::constant(0.0), width: Map::constant(0.0), ..plot(3.0, 200.0) }),
        scene_of(GrassField { height: Map::constant(1e9), width: Map::constant(1e9), ..plot(3.0, 200.0) }),
        Scene { fields: Vec::new(), colliders: colliders.clone(), ..Scene::default() },
        Scene { wind, colliders, ..scene_of(spoilt) },
        Scene { camera: camera([0.0, 0.1, 0.0], [1.0, 0.1, 0.0]), ..small() },
        Scene { camera: camera([0.0, -2.0, 0.0], [0.0, 0.0, 1.0]), ..small() },
        Scene { camera: camera([0.0; 3], [0.0; 3]), ..small() },
        Scene { camera: camera([1e6; 3], [0.0; 3]), ..small() },
        Scene { sun: Sun { elevation: 90.0, ..Sun::default() }, camera: camera([0.0, 9.0, 0.0], [0.0; 3]), ..small() },
        Scene { sun: Sun { elevation: -30.0, ..Sun::default() }, ..small() },
    ];
    for (index, scene) in scenes.iter().enumerate() {
        let picture = rig.picture(scene, &Shot::new(0.05, Size::square(32)));
        assert!(picture.pixels.iter().all(|pixel| pixel.max_element() <= 1.0 && pixel.w == 1.0), "scene {index}");
        assert!(picture.pixels.iter().any(|pixel| pixel.y > 0.0), "scene {index}");
        assert!(rig.curves(scene, 0.05).iter().flatten().all(|knot| knot.is_finite()), "scene {index}");
    }
}

#[test]
fn too_many_blades_are_refused_with_their_number() {
    let refusal = Rig::new().0.render(&scene_of(plot(1000.0, 1000.0)), &Shot::new(0.0, SMALL), &Job::default());
    assert_eq!(refusal.unwrap_err(), SceneError::Invalid(InvalidScene::TooManyBlades { blades: 1e9 }));
}
