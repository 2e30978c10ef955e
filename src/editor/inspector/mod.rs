//! The inspector shows the active node's name, faults and parameters. Its widgets are made from the node's declaration.

mod color;
mod gradient;
mod histogram;
mod number;
mod plot;
mod row;
mod text;
mod values;

use eframe::egui::{self, Key, RichText, TextEdit, Ui, vec2};

use super::background::DocumentSnapshot;
use super::background::autosave::DraftId;
use super::background::report::{GraphReport, NodeReport};
use super::background::thumbnails::Thumbnails;
use super::open_graph::OpenGraph;
use super::picking::Picking;
use super::theme;
use super::widgets::labelled;
use crate::graph::{Name, Node};
use crate::ir::Severity;
use crate::library::{Library, LibraryItem};
use crate::schema::{FileKind, Interface, Param};
use text::select_all;

/// A node with more parameters than this starts with its later sections folded, unless something in them is set.
const SHORT_LIST: usize = 16;

/// What the inspector cannot do by itself.
pub enum InspectorRequest {
    Browse { node: Name, param: Param, kind: FileKind },
    Pick(Picking),
}

/// The inspector's share of the editor.
pub struct InspectorContext<'a> {
    pub library: &'a Library,
    pub report: &'a GraphReport,
    pub source: &'a DocumentSnapshot,
    pub thumbnails: &'a mut Thumbnails,
    pub document: DraftId,
}

#[derive(Default)]
pub struct Inspector {
    /// The name as it is being typed, and whose it is.
    typed_name: Option<(Name, String)>,
    wants_name_focus: bool,
}

impl Inspector {
    pub fn begin_rename(&mut self) {
        self.wants_name_focus = true;
    }

    pub fn show(&mut self, ui: &mut Ui, open: &mut OpenGraph, mut parts: InspectorContext) -> Option<InspectorRequest> {
        self.typed_name.take_if(|(name, _)| open.active.as_ref() != Some(name));
        let area = egui::ScrollArea::vertical().id_salt((parts.document, &open.active)).auto_shrink(false);
        let contents = |ui: &mut Ui| ui.push_id(parts.document, |ui| self.contents(ui, open, &mut parts)).inner;
        area.show(ui, |ui| egui::Frame::new().inner_margin(8.0).show(ui, contents).inner).inner
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        open: &mut OpenGraph,
        parts: &mut InspectorContext,
    ) -> Option<InspectorRequest> {
        let Some((name, node)) = open.active_node().map(|(name, _)| (name.clone(), open.graph().nodes[name].clone()))
        else {
            about_document(ui, open);
            return None;
        };
        let path = open.level.child(&name);
        let interface = open.interface_at(&path);
        self.heading(ui, open, &name, &node);
        if let Some(report) = parts.report.nodes.get(&path) {
            messages(ui, report);
        }
        presets(ui, open, &name, parts.library.presets(&node.kind).collect());
        plot::show(ui, open, &name, &node, parts.source.time);
        histogram::show_with_handles(ui, open, &name, &node, parts);
        let request = sections(ui, open, &name, &node, &interface);
        unknown_params(ui, open, &name, &node, &interface);
        histogram::show_of_output(ui, open, &name, &node, parts);
        ui.add_space(4.0);
        let mut comment = node.comment.clone();
        let field = TextEdit::multiline(&mut comment).hint_text("Comment").desired_rows(2).desired_width(f32::INFINITY);
        if labelled(ui.add(field), "Comment").changed() {
            open.edit_node(&name, |node| node.comment = comment);
        }
        request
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

/// The parameters before the first section are never folded.
fn sections(
    ui: &mut Ui,
    open: &mut OpenGraph,
    name: &Name,
    node: &Node,
    interface: &Interface,
) -> Option<InspectorRequest> {
    let declared = node.definition().map_or(&[][..], |definition| definition.sections);
    let section_at = |param: &Param| declared.iter().position(|section| section.first.name == param.name);
    let mut request = None;
    for params in interface.params.chunk_by(|_, next| section_at(next).is_none()) {
        let shown: Vec<&Param> = params.iter().filter(|param| row::is_shown(param, node)).collect();
        let mut rows = |ui: &mut Ui| {
            for param in &shown {
                let asked = ui.push_id((name, &param.name), |ui| row::show(ui, open, name, node, param)).inner;
                if asked.is_some() {
                    request = asked;
                }
            }
        };
        let Some(index) = section_at(&params[0]).filter(|_| !shown.is_empty()) else {
            rows(ui);
            continue;
        };
        let is_used = |param: &Param| node.params.contains_key(&*param.name) || node.wires.contains_key(&*param.name);
        let starts_open = interface.params.len() <= SHORT_LIST || index < 2 || params.iter().any(is_used);
        let title = declared[index].title;
        let header = egui::CollapsingHeader::new(RichText::new(title).strong()).id_salt((name, title));
        let section = header.default_open(starts_open).show_unindented(ui, rows);
        labelled(section.header_response, &format!("Section {title}"));
    }
    request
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
fn presets(ui: &mut Ui, open: &mut OpenGraph, name: &Name, presets: Vec<&LibraryItem>) {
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

/// What the file holds that this build does not know. It is kept unless the artist removes it.
fn unknown_params(ui: &mut Ui, open: &mut OpenGraph, name: &Name, node: &Node, interface: &Interface) {
    let values = node.params.iter().map(|(param, value)| (param, value.to_string()));
    let entries = values.chain(node.wires.iter().map(|(param, wire)| (param, format!("⬅ {wire}"))));
    for (param, value) in entries.filter(|(param, _)| interface.param(param).is_none()) {
        ui.horizontal(|ui| {
            if labelled(ui.small_button("Remove"), &format!("Remove {param}")).clicked() {
                open.edit_node(name, |node| {
                    node.params.remove(param);
                    node.wires.remove(param);
                });
            }
            ui.add(egui::Label::new(format!("{param}: {}", crate::base::text::excerpt(&value))).truncate());
        });
    }
}
