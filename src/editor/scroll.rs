//! A mouse wheel zooms. Two fingers on a trackpad pan, and zoom by a pinch or with Ctrl.

use eframe::egui::{self, Event, MouseWheelUnit, Ui, Vec2};

use crate::editor::system::System;

const POINTS_PER_LINE: f32 = 40.0;
/// The most steps into which a fine wheel divides a notch.
const FINEST_WHEEL: u8 = 16;
/// Events that are fewer seconds apart belong to one movement.
const GESTURE_GAP: f64 = 0.4;

pub struct Scroll {
    pub pan: Vec2,
    pub zoom: f32,
}

impl Scroll {
    pub fn read(ui: &Ui) -> Self {
        let id = egui::Id::new("scrolling device");
        let mut device: Device = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let scroll = ui.input(|input| device.interpret(&input.events, input.time, System::THIS));
        ui.data_mut(|data| data.insert_temp(id, device));
        scroll
    }
}

/// Tells a wheel from a trackpad, which Windows and X11 both report in lines.
#[derive(Clone, Copy, Default)]
struct Device {
    /// When a trackpad last scrolled in lines.
    trackpad_time: Option<f64>,
}

impl Device {
    fn interpret(&mut self, events: &[Event], time: f64, system: System) -> Scroll {
        let mut scroll = Scroll { pan: Vec2::ZERO, zoom: 1.0 };
        for event in events {
            match *event {
                Event::Zoom(factor) => scroll.zoom *= factor,
                Event::MouseWheel { unit, delta, modifiers, .. } => {
                    let is_points = unit == MouseWheelUnit::Point;
                    let points = if is_points { delta } else { delta * POINTS_PER_LINE };
                    let notches = if is_points { None } else { self.notches(delta, time, system) };
                    match notches.map(|notches| notches * POINTS_PER_LINE).or(modifiers.command.then_some(points.y)) {
                        Some(distance) => scroll.zoom *= (distance * 0.004).exp(),
                        None => scroll.pan += points,
                    }
                }
                _ => {}
            }
        }
        scroll
    }

    /// How far a wheel has turned, if it is one that scrolled these lines.
    fn notches(&mut self, lines: Vec2, time: f64, system: System) -> Option<f32> {
        if system == System::MacOs {
            // Only wheels give lines there. A slow notch is a tenth of one, and a fast notch is many.
            return (lines.x == 0.0 && lines.y != 0.0).then(|| lines.y.abs().clamp(1.0, 3.0).copysign(lines.y));
        }
        // A wheel moves in whole parts of a notch. A trackpad does so only by chance, so it is remembered.
        let is_whole = |steps: f32| steps.round() != 0.0 && (steps - steps.round()).abs() < 1e-3;
        let is_stepped = (1..=FINEST_WHEEL).any(|parts| is_whole(lines.y * f32::from(parts)));
        let is_trackpad_moving = self.trackpad_time.is_some_and(|last| time - last < GESTURE_GAP);
        if lines.x == 0.0 && is_stepped && !is_trackpad_moving {
            return Some(lines.y);
        }
        self.trackpad_time = Some(time);
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether each of these events, which come `gap` seconds apart, zooms.
    fn zooms<const N: usize>(system: System, unit: MouseWheelUnit, gap: f64, deltas: [[f32; 2]; N]) -> [bool; N] {
        let mut device = Device::default();
        let mut time = 0.0;
        deltas.map(|delta| {
            let phase = egui::TouchPhase::Move;
            let modifiers = egui::Modifiers::NONE;
            time += gap;
            let scroll =
                device.interpret(&[Event::MouseWheel { unit, delta: delta.into(), phase, modifiers }], time, system);
            assert_ne!(scroll.zoom != 1.0, scroll.pan != Vec2::ZERO);
            scroll.zoom != 1.0
        })
    }

    #[test]
    fn on_macos_a_wheels_fractions_zoom_and_a_trackpad_pans() {
        assert_eq!(zooms(System::MacOs, MouseWheelUnit::Line, 0.02, [[0.0, 0.100_006], [0.0, -4.37]]), [true; 2]);
        assert_eq!(zooms(System::MacOs, MouseWheelUnit::Point, 0.02, [[0.0, 1.0]]), [false]);
        assert_eq!(Device::default().notches(egui::vec2(0.0, -0.1), 0.0, System::MacOs), Some(-1.0));
    }

    #[test]
    fn elsewhere_a_fine_wheel_zooms_and_a_trackpad_pans_for_its_whole_movement() {
        for system in [System::Windows, System::Unix] {
            let wheel = [1.0, 0.125, -0.25, 0.1, 10.0 / 120.0].map(|lines| [0.0, lines]);
            assert_eq!(zooms(system, MouseWheelUnit::Line, 0.02, wheel), [true; 5]);
            let fingers = [[0.0, 3.0 / 120.0], [0.0, 0.25], [0.1, 0.5], [0.0, 1.0]];
            assert_eq!(zooms(system, MouseWheelUnit::Line, 0.02, fingers), [false; 4]);
            assert_eq!(zooms(system, MouseWheelUnit::Line, 1.0, fingers), [false, true, false, true]);
        }
    }
}
