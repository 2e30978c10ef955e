//! The inspector: the active node's name, faults and parameters, with widgets made from its declaration.

mod gradient;
mod number;
mod plot;
mod values;

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{self, Align, Key, Layout, RichText, TextEdit, Ui, WidgetInfo, WidgetType, vec2};
use strum::VariantArray;

use super::background::report::{NodeReport, Report};
use super::open_graph::OpenGraph;
use super::{curve_editor, theme};
use crate::curve::Basis;
use crate::graph::{self, Name, Node};
use crate::library::{Item, Library};
use crate::nodes::{self, input, spline};
use crate::schema::{Constant, FileKind, Files, Interface, Literal, Param, ParamType, Severity, Wiring};

const LABEL_WIDTH: f32 = 108.0;
const RESET_WIDTH: f32 = 20.0;

/// The artist wants to pick a file for a parameter.
pub struct Browse {
    pub node: Name,
    pub param: Param,
    pub kind: FileKind,
}

#[derive(Default)]
pub struct Inspector {
    /// The name as it is being typed, and whose it is.
    typed_name: Option<(Name, String)>,
    wants_name_focus: bool,
    files: Files,
}

impl Inspector {
    pub fn begin_rename(&mut self) {
        self.wants_name_focus = true;
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        open: &mut OpenGraph,
        library: &Library,
        report: &Report,
        time: f64,
    ) -> Option<Browse> {
        self.typed_name.take_if(|(name, _)| open.active.as_ref() != Some(name));
        let Some((name, node)) = open.active_node().map(|(name, _)| (name.clone(), open.graph().nodes[name].clone()))
        else {
            about_document(ui, open);
            return None;
        };
        let interface = graph::interface_of(&node, &open.origin.folder, &self.files).unwrap_or_default();
        let mut browse = None;
        egui::ScrollArea::vertical().id_salt(&name).auto_shrink(false).show(ui, |ui| {
            self.heading(ui, open, &name, &node);
            report.nodes.get(&open.level.child(&name)).into_iter().for_each(|report| messages(ui, report));
            presets(ui, open, &name, library.presets(&node.kind).collect());

            plot::show(ui, open, &name, &node, time);
            for param in interface.params.iter().filter(|param| has_row(param, &node)) {
                let row = ui.push_id(&param.name, |ui| row(ui, open, &name, &node, param));
                browse = browse.take().or(row.inner);
            }

            strays(ui, open, &name, &node, &interface);
            ui.add_space(4.0);
            let mut comment = node.comment.clone();
            let field =
                TextEdit::multiline(&mut comment).hint_text("Comment").desired_rows(2).desired_width(f32::INFINITY);
            if labelled(ui.add(field), "Comment").changed() {
                open.edit_node(&name, |node| node.comment = comment);
            }
        });
        browse
    }

    fn heading(&mut self, ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node) {
        let mut typed = self.typed_name.take().map_or_else(|| name.to_string(), |(_, typed)| typed);
        ui.horizontal(|ui| {
            let color = node.definition().map_or(theme::FAULT, |definition| theme::category(definition.category));
            egui::Frame::new().fill(color).corner_radius(4.0).inner_margin(vec2(7.0, 4.0)).show(ui, |ui| {
                ui.label(RichText::new(&node.kind).color(egui::Color32::WHITE));
            });
            let field = TextEdit::singleline(&mut typed).font(egui::TextStyle::Heading).desired_width(f32::INFINITY);
            let response = labelled(ui.add(field), "Name");
            if std::mem::take(&mut self.wants_name_focus) {
                response.request_focus();
                select_all(&response, &typed);
            }
            if response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape)) {
                commit_name(open, name, &typed);
            } else if response.has_focus() {
                self.typed_name = Some((name.clone(), typed));
            }
        });
        if let Some(definition) = node.definition() {
            ui.label(RichText::new(definition.help.replace('`', "")).small().weak());
        }
        ui.add_space(2.0);
    }
}

/// Gives a widget the name by which screen readers and tests know it.
fn labelled(response: egui::Response, label: &str) -> egui::Response {
    let [x0, y0, x1, y1] =
        [response.rect.left(), response.rect.top(), response.rect.right(), response.rect.bottom()].map(f64::from);
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_label(label);
        node.set_bounds(egui::accesskit::Rect { x0, y0, x1, y1 });
    });
    response
}

fn select_all(field: &egui::Response, text: &str) {
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(&field.ctx, field.id);
}

fn commit_name(open: &mut OpenGraph, old: &Name, typed: &str) {
    if typed != &**old && !typed.trim().is_empty() {
        open.rename(old, typed.trim());
    }
}

fn about_document(ui: &mut Ui, open: &OpenGraph) {
    ui.heading(open.title());
    ui.label(open.history.document().comment.replace('\n', " ").replace('`', ""));
    ui.add_space(8.0);
    ui.weak(match open.selection.len() {
        0 => "Select a node to see its parameters.".to_owned(),
        count => format!("{count} nodes are selected."),
    });
}

fn messages(ui: &mut Ui, report: &NodeReport) {
    for fault in report.faults.iter().take(20) {
        ui.colored_label(ui.visuals().error_fg_color, format!("⚠ {fault}"));
    }
    for note in &report.notes {
        match note.severity {
            Severity::Warning => ui.colored_label(ui.visuals().warn_fg_color, format!("⚠ {}", note.text)),
            Severity::Remark => ui.label(&note.text),
        };
    }
}

/// A preset resets the parameters that it leaves out, and keeps the wires.
fn presets(ui: &mut Ui, open: &mut OpenGraph, name: &Name, presets: Vec<&Item>) {
    if presets.is_empty() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        for preset in presets {
            if ui.button(&preset.name).on_hover_text("Apply this preset").clicked() {
                let params = preset.node(&open.origin.folder).params;
                open.edit_node(name, |node| node.params = params);
            }
        }
    });
}

/// Points have the curve editor, and an optional port shows once it is wired.
fn has_row(param: &Param, node: &Node) -> bool {
    match param.ty {
        ParamType::Points(_) => false,
        _ if param.name == spline::CLAMP_ENDS.name => {
            curve_editor::controls_of(node).is_none_or(|it| it.basis == Basis::BSpline)
        }
        ParamType::Port => param.wiring == Wiring::Required || node.wires.contains_key(&*param.name),
        _ => true,
    }
}

fn row(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, param: &Param) -> Option<Browse> {
    let (wire, is_set) = (node.wires.get(&*param.name), node.params.contains_key(&*param.name));

    let mut browse = None;
    ui.horizontal_top(|ui| {
        let height = ui.spacing().interact_size.y;
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, height), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(vec2(LABEL_WIDTH, height));
            let text = RichText::new(param.name.replace('_', " "));
            let label =
                egui::Label::new(if is_set { text.strong() } else { text }).truncate().sense(egui::Sense::CLICK);
            let label = ui.add(label);
            label.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("About {}", param.name)));
            let label = label.on_hover_text(format!("{}\nRight-click to expose it.", param.help.replace('`', "")));
            label.context_menu(|ui| {
                let can_expose = param.wiring != Wiring::None && wire.is_none();
                if ui.add_enabled(can_expose, egui::Button::new("Expose as Input")).clicked() {
                    open.edit(|graph| graph.expose(name, param));
                }
            });
        });
        let width = (ui.available_width() - RESET_WIDTH - ui.spacing().item_spacing.x).max(40.0);
        ui.allocate_ui_with_layout(vec2(width, height), Layout::top_down(Align::Min), |ui| {
            ui.set_width(width);
            match (wire, param.ty) {
                (Some(wire), _) => {
                    source(ui, RichText::new(format!("⬅ {wire}")).color(theme::port_text(param.accepts, ui.visuals())))
                }
                (None, ParamType::Port) => source(ui, RichText::new("not wired").weak()),
                (None, _) => match values::edit(ui, param, node) {
                    Some(values::Change::Value(value)) => open.edit_node(name, |node| set(node, param, value)),
                    Some(values::Change::Browse(kind)) => {
                        browse = Some(Browse { node: name.clone(), param: param.clone(), kind })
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
            open.edit_node(name, |node| param.default().into_iter().for_each(|default| set(node, param, default)));
        }
    });
    browse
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

/// What the file holds that this build does not know. It is kept unless the artist removes it.
fn strays(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, interface: &Interface) {
    let values = node.params.iter().map(|(param, value)| (param, value.to_string()));
    let entries = values.chain(node.wires.iter().map(|(param, wire)| (param, format!("⬅ {wire}"))));
    for (param, value) in entries.filter(|(param, _)| interface.param(param).is_none()) {
        ui.horizontal(|ui| {
            if labelled(ui.small_button("Remove"), &format!("Remove {param}")).clicked() {
                open.edit_node(name, |node| drop((node.params.remove(param), node.wires.remove(param))));
            }
            ui.add(egui::Label::new(format!("{param}: {}", crate::base::text::excerpt(&value))).truncate());
        });
    }
}
