//! A row shows one parameter: its name and unit, its widget or its wire, and the button that resets it.

use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Align, Layout, RichText, Ui, vec2};
use strum::VariantArray;

use super::InspectorRequest;
use super::values::{self, ValueChange};
use crate::curve::Basis;
use crate::editor::open_graph::OpenGraph;
use crate::editor::picking::Picking;
use crate::editor::widgets::labelled;
use crate::editor::{curve_editor, theme};
use crate::graph::{Name, Node};
use crate::nodes::{self, input, spline};
use crate::schema::{Constant, Literal, Param, ParamType, Wiring};

const LABEL_WIDTHS: std::ops::RangeInclusive<f32> = 70.0..=140.0;
const LABEL_SHARE: f32 = 0.38;
const RESET_WIDTH: f32 = 14.0;
/// A widget that needs more room than the row leaves it goes under its label.
const NARROW_WIDGET: f32 = 60.0;
const WIDE_WIDGET: f32 = 210.0;

/// Points have the curve editor, and an optional port shows once it is wired.
pub fn is_shown(param: &Param, node: &Node) -> bool {
    match param.ty {
        ParamType::Points(_) => false,
        _ if param.name == spline::CLAMP_ENDS.name => {
            curve_editor::controls_of(node).is_none_or(|it| it.basis == Basis::BSpline)
        }
        _ if param.name == input::CHOICES.name && node.is(&nodes::INPUT) => {
            matches!(node.value(&input::TYPE), Some(Constant::Choice(index)) if index == input::Type::Choice as usize)
        }
        ParamType::Port => param.wiring == Wiring::Required || node.wires.contains_key(&*param.name),
        _ => true,
    }
}

pub fn show(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, param: &Param) -> Option<InspectorRequest> {
    let wire = node.wires.get(&*param.name);
    let is_set = node.params.contains_key(&*param.name);
    let label_width = (ui.available_width() * LABEL_SHARE).clamp(*LABEL_WIDTHS.start(), *LABEL_WIDTHS.end());
    let is_wide = match param.ty {
        ParamType::Vector(_) | ParamType::Gradient => true,
        ParamType::Text(default) => !default.is_empty(),
        _ => false,
    };
    let needed = if is_wide && wire.is_none() { WIDE_WIDGET } else { NARROW_WIDGET };
    let is_stacked = ui.available_width() - label_width - RESET_WIDTH < needed;
    let height = ui.spacing().interact_size.y;
    let mut request = None;
    if is_stacked {
        label(ui, open, name, node, param);
    }
    ui.horizontal_top(|ui| {
        if !is_stacked {
            ui.allocate_ui_with_layout(vec2(label_width, height), Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_size(vec2(label_width, height));
                label(ui, open, name, node, param);
            });
        }
        let width = (ui.available_width() - RESET_WIDTH - ui.spacing().item_spacing.x).max(40.0);
        ui.allocate_ui_with_layout(vec2(width, height), Layout::top_down(Align::Min), |ui| {
            ui.set_width(width);
            match (wire, param.ty) {
                (Some(wire), _) => {
                    source(ui, RichText::new(format!("⬅ {wire}")).color(theme::port_text(param.accepts, ui.visuals())))
                }
                (None, ParamType::Port) => source(ui, RichText::new("not wired").weak()),
                (None, _) => match values::edit(ui, param, node) {
                    Some(ValueChange::Value(value)) => open.edit_node(name, |node| set(node, param, value)),
                    Some(ValueChange::Browse(kind)) => {
                        request = Some(InspectorRequest::Browse { node: name.clone(), param: param.clone(), kind });
                    }
                    Some(ValueChange::Pick(wanted)) => {
                        let picking = Picking { node: open.level.child(name), param: param.clone(), wanted };
                        request = Some(InspectorRequest::Pick(picking));
                    }
                    None => {}
                },
            }
        });
        let small = |ui: &mut Ui, icon: &str, action: &str| {
            labelled(ui.add(egui::Button::new(icon).frame(false)), &format!("{action} {}", param.name))
                .on_hover_text(action)
                .clicked()
        };
        if wire.is_some() && small(ui, "🗙", "Unwire") {
            open.edit(|graph| graph.disconnect(name, &param.name));
        } else if wire.is_none() && is_set && small(ui, "⟲", "Reset") {
            open.edit_node(name, |node| {
                if let Some(default) = param.default() {
                    set(node, param, default);
                }
            });
        }
    });
    request
}

fn label(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, param: &Param) {
    let plain = RichText::new(param.name.replace('_', " "));
    let mut text = LayoutJob::default();
    let own = if node.params.contains_key(&*param.name) { plain.strong() } else { plain };
    let unit = param.unit.map(|unit| RichText::new(format!(" {}", unit.symbol())).small().weak());
    for piece in [own].into_iter().chain(unit) {
        piece.append_to(&mut text, ui.style(), egui::FontSelection::Default, Align::Center);
    }
    let label = ui.add(egui::Label::new(text).truncate().show_tooltip_when_elided(false).sense(egui::Sense::CLICK));
    label.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("About {}", param.name)));
    let is_exposable = param.wiring != Wiring::None || matches!(param.ty, ParamType::Choice { .. });
    let is_exposable = is_exposable && !node.wires.contains_key(&*param.name);
    let label = label.on_hover_ui(|ui| {
        ui.strong(param.name.replace('_', " "));
        ui.label(param.help.replace('`', ""));
        if let Some(unit) = param.unit {
            ui.weak(unit.explanation());
        }
        if is_exposable {
            ui.weak("Right-click to expose it.");
        }
    });
    label.context_menu(|ui| {
        if ui.add_enabled(is_exposable, egui::Button::new("Expose as Input")).clicked() {
            open.expose(name, param);
        }
    });
}

fn source(ui: &mut Ui, text: RichText) {
    ui.horizontal(|ui| ui.add(egui::Label::new(text).truncate()));
}

/// A spline's points follow a change of its basis, or of whether it is closed. An input's value follows its type.
fn set(node: &mut Node, param: &Param, value: Literal) {
    if node.is(&nodes::INPUT)
        && param.name == input::TYPE.name
        && matches!(value.as_text(), Some("whole" | "seed"))
        && let Some(Constant::Numeric(number, _)) = node.value(&input::VALUE)
    {
        node.set(&input::VALUE, Literal::Integer(number.x.round() as i64));
    }
    let converted = curve_editor::controls_of(node).and_then(|controls| match param.resolve(Some(&value)).ok()? {
        Constant::Choice(basis) if param.name == spline::BASIS.name => {
            Some(controls.converted(Basis::VARIANTS[basis], controls.closed))
        }
        Constant::Toggle(closed) if param.name == spline::CLOSED.name => {
            Some(controls.converted(controls.basis, closed))
        }
        _ => None,
    });
    match converted {
        Some(controls) => curve_editor::store(node, &controls),
        None => node.set(param, value),
    }
}
