//! Blades must give way under colliders and stand up again, and a state must not depend on the way to it.

use glam::Vec3Swizzles;

use super::*;

/// Through the field and out of it within half a second.
fn crossing(field: Species) -> Scene {
    with(field, vec![sphere(&[[-2.0, RADIUS, 0.0], [2.0, RADIUS, 0.0]], 0.5)])
}

fn assert_outside(curves: &[BladeKnots], distance: impl Fn(Vec3) -> f32) {
    let deepest = curves.iter().flat_map(|curve| &curve[1..]).map(|&knot| distance(knot)).fold(f32::MAX, f32::min);
    assert!(deepest > -0.02 * RADIUS, "a knot is {} inside", -deepest);
}

#[test]
fn a_sphere_presses_blades_aside_and_leaves_the_rest_alone() {
    let mut rig = Rig::new();
    for (height, wind) in [(RADIUS, Wind::still()), (0.4, Wind::still()), (RADIUS, wind(0.5))] {
        let center = Vec3::Y * height;
        let scene = Scene { wind, ..with(plot(3.0, 400.0), vec![sphere(&[[0.0, 1.2, 0.0], center.into()], 0.4)]) };
        let (rest, pushed) = (untouched(&mut rig, &scene, 0.6), rig.curves(&scene, 0.6));
        assert!(assert_sound(&pushed, &rest) > 20);
        assert_outside(&pushed, |knot| knot.distance(center) - RADIUS);
        assert_outside(&pushed, |knot| knot.y);
        for (pushed, rest) in pushed.iter().zip(&rest) {
            let is_clear = |knot: &Vec3| knot.xz().length() > RADIUS + 0.01;
            let is_out_of_reach = rest[0].xz().length() > RADIUS + length(rest);
            if is_out_of_reach || (scene.wind == Wind::still() && rest.iter().all(is_clear)) {
                assert_eq!(pushed, rest);
            }
        }
    }
}

#[test]
fn a_sphere_that_is_sunk_in_holds_only_what_cannot_get_out() {
    let mut rig = Rig::new();
    let center = Vec3::Y * 0.15;
    let scene = with(plot(2.0, 400.0), vec![sphere(&[[0.0, 1.0, 0.0], center.into()], 0.4)]);
    let mut pushed = rig.curves(&scene, 0.8);
    assert_outside(&pushed, |knot| knot.y);
    pushed.retain(|curve| curve[0].distance(center) > RADIUS);
    assert_outside(&pushed, |knot| knot.distance(center) - RADIUS);
}

#[test]
fn capsules_and_boxes_push_blades_out_on_a_slope() {
    let mut rig = Rig::new();
    let slope = on_terrain(plot(3.0, 300.0), map(64, |at| 0.6 * (at.y - 0.5)));
    let center = Vec3::Y * 0.42;
    let body = |shape| KinematicBody { shape, ..sphere(&[[0.0, 0.42, -1.0], center.into()], 0.5) };
    let shaped = |shape| Scene { colliders: vec![body(shape)], ..slope.clone() };
    let rest = rig.curves(&slope, 0.0);
    let pushed = rig.curves(&shaped(ColliderShape::Capsule), 0.5);
    assert!(assert_sound(&pushed, &rest) > 50);
    assert_outside(&pushed, |knot| knot.distance(center + Vec3::X * knot.x.clamp(-0.5, 0.5)) - RADIUS);
    let pushed = rig.curves(&shaped(ColliderShape::Box), 0.5);
    assert!(assert_sound(&pushed, &rest) > 50);
    // The edges are bevelled.
    assert_outside(&pushed, |knot| (knot - center).abs().max_element() - 0.97 * RADIUS);
    assert_outside(&pushed, |knot| knot.y - 0.2 * knot.z);
}

#[test]
fn blades_return_and_tiles_are_released() {
    let mut rig = Rig::new();
    for (stiffness, damping, time) in [(0.5, 0.5, 2.5), (1.0, 0.0, 5.0), (0.0, 1.0, 5.0)] {
        let scene = crossing(Species { stiffness, damping, ..plot(1.2, 200.0) });
        let rest = untouched(&mut rig, &scene, 0.0);
        assert!(assert_sound(&rig.curves(&scene, 0.4), &rest) > 30);
        assert!(rig.counters(&scene, 0.6).tiles_active > 0);
        assert_eq!(rig.counters(&scene, time).tiles_active, 0, "stiffness {stiffness}, damping {damping}");
        assert_eq!(rig.curves(&scene, time), rest);
    }
}

#[test]
fn blades_stand_up_without_a_jump() {
    let mut rig = Rig::new();
    let scene = crossing(plot(1.0, 100.0));
    let rest = untouched(&mut rig, &scene, 0.0);
    let mut before = rig.curves(&scene, 0.5);
    for step in 31..150 {
        let now = rig.curves(&scene, f64::from(step) / 60.0);
        for ((now, before), rest) in now.iter().zip(&before).zip(&rest) {
            let limit = if now == rest { 0.02 } else { 0.25 };
            assert!(displacement(now, before) < limit * length(rest), "step {step}");
        }
        before = now;
    }
    assert_eq!(before, rest);
}

#[test]
fn a_long_recovery_leaves_a_trail() {
    let mut rig = Rig::new();
    let scene = crossing(Species { recovery: 30.0, ..plot(1.2, 300.0) });
    let tip_height = |curves: Vec<BladeKnots>| {
        let tips: Vec<_> = curves.iter().filter(|curve| curve[0].z.abs() < 0.08).map(|curve| curve[15].y).collect();
        tips.iter().sum::<f32>() / tips.len() as f32
    };
    let (standing, trampled) = (tip_height(untouched(&mut rig, &scene, 0.0)), tip_height(rig.curves(&scene, 3.0)));
    assert!(trampled < 0.5 * standing, "{trampled} of {standing}");
}

#[test]
fn squeezing_and_teleporting_do_no_harm() {
    let mut rig = Rig::new();
    let jaws = [-1.0, 1.0].map(|side| sphere(&[[side, 0.25, 0.0], [side * 0.1, 0.25, 0.0]], 0.3)).to_vec();
    let jump = vec![sphere(&[[-500.0, RADIUS, 0.0], [500.0, RADIUS, 0.0]], 1e-3)];
    let buried = vec![standing(Vec3::ZERO, 5.0)];
    for colliders in [jaws, jump, buried] {
        let scene = with(plot(2.0, 200.0), colliders);
        let rest = untouched(&mut rig, &scene, 0.0);
        assert!(assert_sound(&rig.curves(&scene, 0.4), &rest) > 20);
    }
}

fn busy() -> Scene {
    let bodies = vec![RigidBodies { count: 3, radius: 0.2, area: Vec2::splat(0.5), seed: 2 }];
    Scene { bodies, wind: wind(0.5), ..crossing(plot(3.0, 60.0)) }
}

#[test]
fn a_state_does_not_depend_on_the_way_to_it() {
    let mut rig = Rig::new();
    let scene = busy();
    let direct = rig.curves(&scene, 1.21);
    assert!(assert_sound(&direct, &untouched(&mut rig, &scene, 1.21)) > 20);
    for route in [&[0.1, 0.33, 0.34, 0.9, 1.2][..], &[1.9], &[1.1, 0.2], &[1.22]] {
        rig.forget();
        route.iter().for_each(|&time| drop(rig.curves(&scene, time)));
        assert!(rig.curves(&scene, 1.21) == direct, "by {route:?}");
    }
    assert!(rig.curves(&Scene { object_lists: false, ..scene }, 0.0) != direct);
    assert!(rig.curves(&Scene { object_lists: false, ..busy() }, 1.21) == direct);
}

#[test]
fn dragging_and_throwing_act_until_a_change_that_moves_blades() {
    let mut rig = Rig::new();
    let scene = scene_of(Species { recovery: 30.0, ..plot(2.0, 200.0) });
    let rest = rig.curves(&scene, 500.0);
    assert_eq!(rig.counters(&scene, 500.0).tiles_active, 0);
    for (time, x) in [(500.1, -0.6), (500.4, 0.6)] {
        rig.0.hold(Some(SceneDrag::Ball { center: Vec3::new(x, 0.2, -0.5), radius: 0.2 }));
        rig.counters(&scene, time);
    }
    rig.0.hold(None);
    rig.0.throw_ball(Vec3::new(0.0, 0.6, 0.6), Vec3::NEG_Y, 0.2);
    let marked = rig.curves(&scene, 501.0);
    for center in [Vec2::new(0.0, -0.5), Vec2::new(0.0, 0.6)] {
        let mut near = marked.iter().zip(&rest).filter(|(_, rest)| rest[0].xz().distance(center) < 0.1);
        assert!(near.any(|(marked, rest)| displacement(marked, rest) > 0.1));
    }

    let mut recoloured =
        Scene { camera: camera([3.0, 2.0, 1.0], [0.0; 3]), atmosphere: sun(50.0, 0.0), ..scene.clone() };
    recoloured.species[0].color = Map::color(Vec4::ONE);
    assert!(rig.curves(&recoloured, 501.0) == marked);
    recoloured.species[0].damping = 0.9;
    assert!(rig.curves(&recoloured, 501.0) == rest);
}

#[test]
fn endless_work_is_refused_or_cancelled() {
    let mut rig = Rig::new();
    let (scene, job) = (busy(), Job::default());
    let mut render = |time| rig.0.render(&scene, &Shot::new(time, Size::square(4)), &job).err().unwrap();
    assert!(matches!(render(1e30), SceneError::RunTooLong { .. }));
    job.cancel();
    assert!(matches!(render(3000.0), SceneError::Cancelled(_)));
}

#[test]
fn a_held_collider_leaves_a_trail_and_one_that_is_merely_put_elsewhere_does_not() {
    let field = Species { recovery: 30.0, ..plot(2.0, 200.0) };
    let at = |x| with(field.clone(), vec![standing(Vec3::new(x, 0.2, 0.0), 0.2)]);
    let mut rig = Rig::new();
    let rest = untouched(&mut rig, &at(0.0), 0.6);
    let trails = [Some(SceneDrag::Collider(0)), None].map(|drag| {
        rig.forget();
        rig.0.hold(drag);
        rig.counters(&at(-0.8), 0.1);
        let pushed = rig.curves(&at(0.8), 0.6);
        assert_outside(&pushed, |knot| knot.distance(Vec3::new(0.8, 0.2, 0.0)) - 0.2);
        pushed.iter().zip(&rest).any(|(pushed, rest)| rest[0].length() < 0.1 && displacement(pushed, rest) > 0.1)
    });
    assert_eq!(trails, [true, false]);
}

#[test]
fn a_brush_changes_the_maps_without_starting_the_run_again() {
    let mown = |share: f32| {
        crossing(Species { density: map(16, move |at| if at.x < share { 0.0 } else { 200.0 }), ..plot(2.0, 0.0) })
    };
    let (mut rig, job) = (Rig::new(), Job::default());
    rig.0.advance(&mown(0.1), 1.0, &job).unwrap();
    rig.0.hold(Some(SceneDrag::Brush));
    assert!(rig.0.steps_to(&mown(0.3), 1.0, &job).unwrap().is_empty());
    // Without any grass the tiles are laid out anew.
    assert_eq!(rig.0.steps_to(&mown(2.0), 1.0, &job).unwrap().start, 0);
    rig.0.advance(&mown(0.3), 1.0, &job).unwrap();
    rig.0.hold(None);
    assert_eq!(rig.0.steps_to(&mown(0.5), 1.0, &job).unwrap().start, 0);
}
