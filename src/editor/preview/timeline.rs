//! The timeline holds the time that the preview shows. The artist can play, pause, scrub and loop it.

use eframe::egui::{self, Ui, WidgetInfo, WidgetType};

/// A slow picture slows the time down, or each frame would have ever more to simulate.
const LONGEST_STEP: f64 = 0.1;
/// A narrower timeline leaves out its length and its loop.
const ROOM_FOR_SETTINGS: f32 = 190.0;

#[derive(Clone, Copy, PartialEq)]
enum Playback {
    Paused,
    Playing,
    /// For so many more seconds.
    Briefly(f64),
}

pub struct Timeline {
    pub time: f64,
    playback: Playback,
    pub length: f64,
    loops: bool,
    /// The interface's clock when the time last moved.
    last_tick: Option<f64>,
}

impl Default for Timeline {
    fn default() -> Self {
        Self { time: 0.0, playback: Playback::Paused, length: 8.0, loops: true, last_tick: None }
    }
}

impl Timeline {
    pub fn is_playing(&self) -> bool {
        self.playback != Playback::Paused
    }

    pub fn toggle(&mut self) {
        self.playback = if self.is_playing() { Playback::Paused } else { Playback::Playing };
    }

    /// Lets something that the artist did play out. It does not stop what the artist has started.
    pub fn play_briefly(&mut self, seconds: f64) {
        if self.playback != Playback::Playing {
            self.playback = Playback::Briefly(seconds);
        }
    }

    /// The time moves only once the last frame has been shown.
    pub fn advance(&mut self, now: f64, is_frame_shown: bool) {
        if !self.is_playing() {
            self.last_tick = None;
        } else if is_frame_shown {
            let step = self.last_tick.replace(now).map_or(1.0 / 60.0, |last| (now - last).clamp(0.001, LONGEST_STEP));
            self.time += step;
            if let Playback::Briefly(left) = self.playback {
                // Looping would clear what is being watched.
                self.playback = if left > step { Playback::Briefly(left - step) } else { Playback::Paused };
            } else if self.loops && self.time >= self.length {
                self.time %= self.length;
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let named = |response: egui::Response, name: &str| {
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, name));
            response.on_hover_text(name)
        };
        ui.horizontal(|ui| {
            if named(ui.button("⏮"), "Rewind").clicked() {
                self.time = 0.0;
            }
            let (icon, action) = if self.is_playing() { ("⏸", "Pause") } else { ("⏵", "Play") };
            if named(ui.button(icon), action).clicked() {
                self.toggle();
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if ui.available_width() > ROOM_FOR_SETTINGS {
                    named(ui.toggle_value(&mut self.loops, "🔁"), "Loop");
                    ui.add(egui::DragValue::new(&mut self.length).range(0.1..=3600.0).speed(0.1).suffix(" s"))
                        .on_hover_text("The timeline's length");
                }
                ui.monospace(format!("{:5.2}", self.time));
                ui.spacing_mut().slider_width = ui.available_width().max(20.0);
                let slider = egui::Slider::new(&mut self.time, 0.0..=self.length).clamping(egui::SliderClamping::Edits);
                let scrubber = ui.add(slider.show_value(false).trailing_fill(true).smart_aim(false));
                scrubber.widget_info(|| WidgetInfo::labeled(WidgetType::Slider, true, "Time"));
                if scrubber.dragged() {
                    self.playback = Playback::Paused;
                }
                // A slider misses a tap that is over within one frame.
                let is_tapped = ui.input(|input| input.pointer.primary_pressed() && input.pointer.primary_released());
                if let Some(at) = scrubber.hover_pos().filter(|_| is_tapped) {
                    self.time = self.length * f64::from(egui::remap_clamp(at.x, scrubber.rect.x_range(), 0.0..=1.0));
                }
            });
        });
    }
}
