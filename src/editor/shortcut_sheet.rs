//! This window lists the keys, and what the mouse does.

use eframe::egui;
use strum::VariantArray;

use super::command::{Command, GESTURES};
use super::system::{self, System};

pub fn show(ctx: &egui::Context, is_open: &mut bool) {
    let window = egui::Window::new("Keys and Mouse").open(is_open).collapsible(false).resizable(false);
    window.pivot(egui::Align2::CENTER_CENTER).default_pos(ctx.content_rect().center()).show(ctx, |ui| {
        let keys: Vec<[String; 2]> = Command::VARIANTS
            .iter()
            .filter(|it| !it.shortcuts().is_empty())
            .map(|it| [it.label().trim_end_matches('…').to_owned(), it.keys(ctx).join(", ")])
            .collect();
        let adding_images = ["Add an image", System::THIS.advice_on_images(system::has_wayland())];
        let gestures: Vec<[String; 2]> =
            GESTURES.iter().chain([&adding_images]).map(|row| row.map(str::to_owned)).collect();
        let room = ctx.content_rect().size() - egui::vec2(40.0, 80.0);
        let area = egui::ScrollArea::both()
            .max_width(room.x)
            .max_height(room.y)
            .min_scrolled_width(room.x)
            .min_scrolled_height(room.y);
        area.show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in keys.chunks(keys.len().div_ceil(2)).chain([&gestures[..]]).enumerate() {
                    egui::Grid::new(index).striped(true).show(ui, |ui| {
                        for [action, how] in column {
                            ui.label(action);
                            ui.strong(how);
                            ui.end_row();
                        }
                    });
                    ui.add_space(16.0);
                }
            })
        });
    });
}
