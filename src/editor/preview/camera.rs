//! The pointer and the keys move the camera of the 3D view. It orbits a shape, and in a scene it can also pan and fly.

use eframe::egui::{self, Key, PointerButton, Response, Ui};
use glam::{Quat, Vec2, Vec3};

use crate::compile::{Orbit, StudioView};
use crate::editor::scroll::Scroll;
use crate::grass::Camera;

/// The camera and the light round a shape. While a tool has the left button, the middle one turns the camera.
pub fn orbit(ui: &Ui, response: &Response, view: &mut StudioView, is_free: bool) {
    let turn = |orbit: &mut Orbit, by: Vec2| {
        orbit.angles += by * 0.008;
        orbit.angles.y = orbit.angles.y.clamp(-1.5, 1.5);
    };
    let drag = Vec2::new(-response.drag_delta().x, response.drag_delta().y);
    let is_left = response.dragged_by(PointerButton::Primary);
    let is_shifted = ui.input(|input| input.modifiers.shift);
    if is_left && is_free && !is_shifted || response.dragged_by(PointerButton::Middle) {
        turn(&mut view.camera, drag);
    } else if is_free || !is_left {
        turn(&mut view.light, -drag);
    }
    if response.hovered() {
        let scroll = Scroll::read(ui);
        turn(&mut view.camera, Vec2::new(-scroll.pan.x, scroll.pan.y));
        view.camera.distance = (view.camera.distance / scroll.zoom).clamp(1.6, 12.0);
    }
    if is_free && response.double_clicked() {
        *view = StudioView { camera: StudioView::default().camera, light: StudioView::default().light, ..*view };
    }
}

/// A scene's camera. Unless `is_free`, a tool has the drags of the left button.
pub fn navigated(ui: &Ui, response: &Response, mut camera: Camera, is_free: bool) -> Camera {
    let mut drag = Vec2::new(response.drag_delta().x, response.drag_delta().y);
    let scroll = if response.hovered() { Scroll::read(ui) } else { Scroll { pan: egui::Vec2::ZERO, zoom: 1.0 } };
    let sight = camera.target - camera.eye;
    let (forward, distance) = (sight.normalize_or(Vec3::NEG_Z), sight.length().max(0.01));
    let right = forward.cross(Vec3::Y).normalize_or(Vec3::X);
    let turned = |by: Vec2| {
        let pitch = (forward.y.asin() - by.y * 0.005).clamp(-1.5, 1.5) - forward.y.asin();
        Quat::from_rotation_y(-by.x * 0.005) * Quat::from_axis_angle(right, pitch) * sight
    };
    let is_flying = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.secondary_down());
    let is_shifted = ui.input(|input| input.modifiers.shift);
    let mut travel = Vec3::ZERO;
    if is_flying {
        let axis = |plus, minus| ui.input(|input| f32::from(input.key_down(plus)) - f32::from(input.key_down(minus)));
        let heading = forward * axis(Key::W, Key::S) + right * axis(Key::D, Key::A) + Vec3::Y * axis(Key::E, Key::Q);
        let seconds = ui.input(|input| input.stable_dt).min(0.1);
        let speed = if is_shifted { 16.0 } else { 4.0 };
        travel = heading * seconds * speed;
        if drag != Vec2::ZERO {
            camera.target = camera.eye + turned(drag);
        }
        ui.ctx().request_repaint();
    } else if response.dragged_by(PointerButton::Middle) || is_shifted && is_free {
        travel = (right.cross(forward) * drag.y - right * drag.x) * distance * 0.0015;
    } else {
        drag = if is_free { drag } else { Vec2::ZERO } + Vec2::new(scroll.pan.x, scroll.pan.y);
        if drag != Vec2::ZERO || scroll.zoom != 1.0 {
            camera.eye = camera.target - turned(drag) * (distance / scroll.zoom).clamp(0.1, 5000.0) / distance;
        }
    }
    Camera { eye: camera.eye + travel, target: camera.target + travel, ..camera }
}
