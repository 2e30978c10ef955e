//! The toolbar of a field, a material or a mesh.

use eframe::egui::{self, Ui};
use strum::VariantArray;

use super::Preview;
use crate::base::mesh::Shape;
use crate::compile::Sky;
use crate::editor::background::previewer::Content;
use crate::schema::Channel;

impl Preview {
    pub(super) fn toolbar(&mut self, ui: &mut Ui, content: Option<&Content>, is_flat: bool) {
        ui.spacing_mut().item_spacing.x = 2.0;
        let is_material = matches!(content, Some(Content::Material { .. }));
        match content {
            Some(Content::Mesh) => {}
            Some(&Content::Material { has_mesh, .. }) => {
                shapes(ui, &mut self.view.shape, |shape| has_mesh || shape != Shape::Mesh)
            }
            _ => shapes(ui, &mut self.field_shape, |shape| !matches!(shape, Shape::Plane | Shape::Mesh)),
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if is_flat {
                ui.toggle_value(&mut self.flat.is_tiled, "3×3")
                    .on_hover_text("Repeat the picture, to see how it tiles");
                ui.toggle_value(&mut self.flat.fits_range, "Range")
                    .on_hover_text("Stretch a scalar that leaves 0..1 to fit. Exports are never stretched");
            } else if is_material || matches!(content, Some(Content::Mesh)) {
                let has_sky = matches!(content, Some(Content::Material { has_sky: true, .. }));
                let config = egui::containers::menu::MenuConfig::new()
                    .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
                let (button, _) =
                    egui::containers::menu::MenuButton::new("☀").config(config).ui(ui, |ui| self.lighting(ui, has_sky));
                button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, "Light and tiling"));
                button.on_hover_text("Light and tiling");
            }
            if is_material {
                self.channels(ui);
            }
        });
    }

    fn channels(&mut self, ui: &mut Ui) {
        let name = |channel: Option<Channel>| {
            channel.map_or("all channels".to_owned(), |channel| channel.name().replace('_', " "))
        };
        let list = egui::ComboBox::from_id_salt("channel").width(0.0).height(400.0).truncate();
        list.selected_text(name(self.view.channel)).show_ui(ui, |ui| {
            for channel in [None].into_iter().chain(Channel::VARIANTS.iter().copied().map(Some)) {
                ui.selectable_value(&mut self.view.channel, channel, name(channel));
            }
        });
    }

    fn lighting(&mut self, ui: &mut Ui, has_sky: bool) {
        let shown = if self.view.sky == Sky::Own && !has_sky { Sky::Studio } else { self.view.sky };
        for &sky in Sky::VARIANTS {
            let label = if sky == Sky::Own { "Wired sky".to_owned() } else { format!("{sky:?}") };
            let choice = ui.add_enabled(has_sky || sky != Sky::Own, egui::RadioButton::new(shown == sky, label));
            if choice.on_disabled_hover_text("Wire an HDR or EXR image to the material's sky").clicked() {
                // A sky that is wired later then shows at once.
                self.view.sky = if sky == Sky::Studio && !has_sky { Sky::Own } else { sky };
            }
        }
        ui.separator();
        let mut degrees = self.view.light.angles.x.to_degrees().rem_euclid(360.0).round();
        if ui.add(egui::Slider::new(&mut degrees, 0.0..=359.0).integer().suffix("°").text("Turn")).changed() {
            self.view.light.angles.x = degrees.to_radians();
        }
        ui.add(egui::Slider::new(&mut self.view.tiling, 1.0..=16.0).integer().suffix("×").text("Tiling"));
    }
}

fn shapes(ui: &mut Ui, chosen: &mut Option<Shape>, is_offered: impl Fn(Shape) -> bool) {
    let shown = chosen.map(|shape| if is_offered(shape) { shape } else { shape.built_in() });
    ui.selectable_value(chosen, None, "2D");
    for shape in Shape::VARIANTS.iter().copied().filter(|&shape| is_offered(shape)) {
        if ui.selectable_label(shown == Some(shape), format!("{shape:?}")).clicked() {
            // While the sphere only stands in for a mesh, one that is wired later shows at once.
            let stands_in = shape == Shape::Sphere && is_offered(Shape::Plane) && !is_offered(Shape::Mesh);
            *chosen = Some(if stands_in { Shape::Mesh } else { shape });
        }
    }
}
