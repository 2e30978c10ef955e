//! The time that the preview shows: play, pause, scrub and loop.

use eframe::egui::{self, Ui, WidgetInfo, WidgetType};

/// A slow picture slows the time down, or each frame would have ever more to simulate.
const LONGEST_STEP: f64 = 0.1;

pub struct Timeline {
    pub time: f64,
    pub is_playing: bool,
    pub length: f64,
    loops: bool,
    /// The interface's clock when the time last moved.
    last_tick: Option<f64>,
}

impl Default for Timeline {
    fn default() -> Self {
        Self { time: 0.0, is_playing: false, length: 8.0, loops: true, last_tick: None }
    }
}

impl Timeline {
    /// The time moves only once the last frame has been shown.
    pub fn advance(&mut self, now: f64, is_frame_shown: bool) {
        if !self.is_playing {
            self.last_tick = None;
        } else if is_frame_shown {
            self.time += self.last_tick.replace(now).map_or(1.0 / 60.0, |last| (now - last).clamp(0.001, LONGEST_STEP));
            if self.loops && self.time >= self.length {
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
            let (icon, action) = if self.is_playing { ("⏸", "Pause") } else { ("⏵", "Play") };
            self.is_playing ^= named(ui.button(icon), action).clicked();
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                named(ui.toggle_value(&mut self.loops, "🔁"), "Loop");
                ui.add(egui::DragValue::new(&mut self.length).range(0.1..=3600.0).speed(0.1).suffix(" s"))
                    .on_hover_text("The timeline's length");
                ui.monospace(format!("{:5.2}", self.time));
                ui.spacing_mut().slider_width = ui.available_width().max(20.0);
                let slider = egui::Slider::new(&mut self.time, 0.0..=self.length).clamping(egui::SliderClamping::Edits);
                let scrubber = ui.add(slider.show_value(false).trailing_fill(true).smart_aim(false));
                scrubber.widget_info(|| WidgetInfo::labeled(WidgetType::Slider, true, "Time"));
                self.is_playing &= !scrubber.dragged();
                // A slider misses a tap that is over within one frame.
                let is_tapped = ui.input(|input| input.pointer.primary_pressed() && input.pointer.primary_released());
                if let Some(at) = scrubber.hover_pos().filter(|_| is_tapped) {
                    self.time = self.length * f64::from(egui::remap_clamp(at.x, scrubber.rect.x_range(), 0.0..=1.0));
                }
            });
        });
    }
}
