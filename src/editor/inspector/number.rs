//! A number is edited on a bar that shows where it is in its range. It can be dragged or typed.

use eframe::egui::{self, Color32, DragValue, Key, Rect, Shape, Ui, vec2};

use crate::base::contain_panic;
use crate::editor::widgets::labelled;
use crate::schema::{ComponentNames, Param, ParamBounds};

const SPACING: f32 = 3.0;

#[derive(Clone, Copy)]
pub struct Range {
    pub slider: ParamBounds,
    pub limit: ParamBounds,
    pub is_whole: bool,
}

impl Range {
    pub fn of(param: &Param, is_whole: bool) -> Self {
        Self { slider: param.slider, limit: param.limit, is_whole }
    }
}

/// A number or a sum such as `5*2`. A decimal comma is read as a point.
fn parse(text: &str) -> Option<f64> {
    /// Bounds how deeply brackets can nest.
    const LONGEST_SUM: usize = 200;
    let text = text.trim().replace(',', ".").replace('−', "-").replace('×', "*").replace('÷', "/");
    let sum = || contain_panic(|| exmex::eval_str::<f64>(&text).ok()).ok().flatten();
    text.parse()
        .ok()
        .or_else(|| (text.len() <= LONGEST_SUM).then(sum).flatten())
        .filter(|number: &f64| number.is_finite())
}

/// Returns whether it changed. A drag stays on the bar, unless the value is already beyond it.
pub fn edit(ui: &mut Ui, label: &str, value: &mut f64, range: Range, width: f32) -> bool {
    let before = *value;
    let ParamBounds { min, max } = range.slider;
    let span = (max - min).abs().max(1e-6);
    let decimals = if range.is_whole { 0 } else { (2.0 - span.log10().floor()).clamp(1.0, 6.0) as usize };
    let bar = ui.painter().add(Shape::Noop);
    let response = ui.scope(|ui| {
        let widgets = &mut ui.visuals_mut().widgets;
        widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
        widgets.hovered.weak_bg_fill = Color32::from_white_alpha(10);
        widgets.active.weak_bg_fill = Color32::from_white_alpha(10);
        ui.spacing_mut().interact_size.x = width;
        ui.spacing_mut().button_padding.x = 2.0;
        let shown = move |value: f64, _| {
            let exact = (value as f32).to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
            format!("{value:.*}", exact.clamp(decimals, decimals + 2))
        };
        let field = DragValue::new(value)
            .speed(span / f64::from(width.max(160.0)))
            .custom_parser(parse)
            .custom_formatter(shown);
        let field = field.max_decimals(if range.is_whole { 0 } else { 6 }).update_while_editing(false);
        ui.add_sized(vec2(width, ui.spacing().interact_size.y), field)
    });
    let response = labelled(response.inner, label);
    // egui commits the text that was being typed in the frame after an Escape.
    let was_escaped = ui.data_mut(|data| data.remove_temp::<bool>(response.id)).is_some();
    if was_escaped {
        *value = before;
    } else if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
        ui.data_mut(|data| data.insert_temp(response.id, true));
        ui.ctx().request_repaint();
    }
    if *value != before {
        if response.dragged() && (min..=max).contains(&before) {
            *value = value.clamp(min, max);
        }
        if range.is_whole {
            *value = value.round();
        }
        *value = value.clamp(range.limit.min, range.limit.max);
    }
    let rect = response.rect;
    let visuals = ui.visuals();
    let share = |value: f64| rect.left() + rect.width() * ((value - min) / span).clamp(0.0, 1.0) as f32;
    let (from, to) = (share(0.0), share(*value));
    let filled = Rect::from_x_y_ranges(from.min(to)..=from.max(to), rect.y_range());
    let shapes = [(rect, visuals.widgets.inactive.weak_bg_fill), (filled, visuals.selection.bg_fill)];
    ui.painter().set(bar, Shape::Vec(shapes.map(|(rect, color)| Shape::rect_filled(rect, 4.0, color)).to_vec()));
    *value != before
}

/// Several numbers side by side. Each shows the name of its part, and is labelled with it, as in `label x`.
pub fn edit_all(ui: &mut Ui, label: &str, values: &mut [f64], range: Range, parts: ComponentNames) -> bool {
    if let [only] = values {
        return edit(ui, label, only, range, ui.available_width());
    }
    let width = ((ui.available_width() + SPACING) / values.len() as f32 - SPACING).max(10.0);
    let mut changed = false;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = SPACING;
        for (value, part) in values.iter_mut().zip(parts.names()) {
            let corner = ui.cursor().left_top() + vec2(3.0, ui.spacing().interact_size.y / 2.0);
            changed |= edit(ui, &format!("{label} {part}"), value, range, width);
            let font = egui::FontId::proportional(10.5);
            let color = ui.visuals().text_color().gamma_multiply(0.75);
            ui.painter().text(corner, egui::Align2::LEFT_CENTER, part, font, color);
        }
    });
    changed
}

/// The same with a link, under which a change of one part scales the others too.
pub fn edit_linkable(ui: &mut Ui, label: &str, values: &mut [f64], range: Range, parts: ComponentNames) -> bool {
    if values.len() == 1 {
        return edit_all(ui, label, values, range, parts);
    }
    let id = ui.id().with("link");
    let mut is_linked = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.spacing_mut().item_spacing.x = SPACING;
    ui.spacing_mut().button_padding.x = 1.0;
    let link = labelled(ui.toggle_value(&mut is_linked, "🔗"), &format!("Link {label}"));
    if link.on_hover_text("Change the parts together, in proportion").changed() {
        ui.data_mut(|data| data.insert_temp(id, is_linked));
    }
    let before = values.to_vec();
    if !edit_all(ui, label, values, range, parts) {
        return false;
    }
    if let Some(edited) = (0..values.len()).find(|&index| values[index] != before[index]).filter(|_| is_linked) {
        let (old, new) = (before[edited], values[edited]);
        for (value, &was) in values.iter_mut().zip(&before) {
            let followed = if was == old {
                new
            } else if old == 0.0 {
                was
            } else {
                (was * new / old * 1e5).round() / 1e5
            };
            *value = followed.clamp(range.limit.min, range.limit.max);
        }
    }
    true
}
