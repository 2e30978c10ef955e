//! A tab is an open document with its views. It executes the commands that concern that document alone.

use eframe::egui::{self, ViewportCommand};

use super::background::DocumentSnapshot;
use super::background::autosave::DraftId;
use super::background::report::GraphReport;
use super::canvas::Canvas;
use super::command::Command;
use super::export_form::ExportRequest;
use super::fonts::Fonts;
use super::open_graph::OpenGraph;
use super::preview::Preview;
use super::workspace::PanelLayout;
use crate::compile::Target;
use crate::graph::{NodePath, Revision};
use crate::nodes;

pub struct Tab {
    pub id: DraftId,
    /// The document from which this one was entered, as a subgraph.
    pub caller: Option<DraftId>,
    /// The example that it began as.
    pub example: Option<&'static str>,
    pub open: OpenGraph,
    pub layout: PanelLayout,
    pub canvas: Canvas,
    pub preview: Preview,
    /// Its last export, until it has a file. The preferences then keep that.
    pub unsaved_export: Option<ExportRequest>,
    summary: Option<GraphSummary>,
}

/// What takes a walk over the whole graph, and so is done once for each state of it.
struct GraphSummary {
    revision: Revision,
    level: NodePath,
    result: Option<NodePath>,
}

impl Tab {
    pub fn new(id: DraftId, open: OpenGraph) -> Self {
        let has_scene = open.graph().results().iter().any(|(_, node)| node.is(&nodes::SCENE));
        Self {
            id,
            caller: None,
            example: None,
            open,
            layout: if has_scene { PanelLayout::Grass } else { PanelLayout::Material },
            canvas: Canvas::default(),
            preview: Preview::default(),
            unsaved_export: None,
            summary: None,
        }
    }

    pub fn result(&self) -> Option<&NodePath> {
        self.summary.as_ref()?.result.as_ref()
    }

    pub fn refresh(&mut self, report: &GraphReport, fonts: &mut Fonts, ctx: &egui::Context) {
        let open = &self.open;
        let revision = self.open.history.revision();
        if self.summary.as_ref().is_none_or(|summary| summary.revision != revision || summary.level != open.level) {
            self.summary = Some(GraphSummary { revision, level: open.level.clone(), result: open.result() });
            for (name, node) in &open.graph().nodes {
                let paths = node.params.values().filter_map(|value| value.as_text());
                for text in [&**name, &node.comment].into_iter().chain(paths) {
                    fonts.ensure(ctx, text);
                }
            }
            fonts.ensure(ctx, &open.history.document().comment);
        }
        let result = self.result().cloned();
        self.preview.choose_targets(&self.open, result.as_ref(), report);
    }

    pub fn source(&mut self, files_changed: u64) -> DocumentSnapshot {
        DocumentSnapshot {
            document: self.open.meaning(),
            origin: self.open.origin.clone(),
            time: self.preview.timeline().time,
            files_changed,
        }
    }

    /// Selects the faulty node that follows the active one.
    pub fn go_to_next_fault(&mut self, faulty: &[NodePath]) {
        let here: Vec<_> = faulty.iter().filter_map(|path| path.within(&self.open.level)).collect();
        let next = here.iter().rposition(|name| self.open.active.as_ref() == Some(name)).map_or(0, |index| index + 1);
        self.open.select(here.get(next).or(here.first()).map(|&name| name.clone()));
        self.canvas.fit();
    }

    /// Whether a menu offers the command now.
    pub fn allows(&self, command: Command) -> bool {
        use Command::*;
        match command {
            Undo => self.open.history.can_undo(),
            Redo => self.open.history.can_redo(),
            Leave => !self.open.level.0.is_empty() || self.caller.is_some(),
            Rename | Enter | SaveToLibrary => self.open.active.is_some(),
            Cut | Copy | Duplicate | Delete | Dissolve | Bypass | Group | Ungroup => !self.open.selection.is_empty(),
            _ => true,
        }
    }

    /// It does nothing for a command that concerns more than this document.
    pub fn execute(&mut self, command: Command, report: &GraphReport, ctx: &egui::Context) -> Result<(), String> {
        let Self { open, canvas, preview, .. } = self;
        match command {
            Command::Undo => open.history.undo(),
            Command::Redo => open.history.redo(),
            Command::Copy | Command::Cut => {
                if let Some(text) = open.copied_text() {
                    ctx.copy_text(text);
                }
                if command == Command::Cut {
                    open.delete();
                }
            }
            Command::Paste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Duplicate => open.duplicate(),
            Command::Delete => open.delete(),
            Command::Dissolve => open.dissolve(),
            Command::SelectAll => open.select(open.graph().nodes.keys().cloned().collect::<Vec<_>>()),
            Command::AddNode => canvas.offer_nodes(ctx),
            Command::Find => canvas.find_node(ctx),
            Command::Bypass => open.toggle_bypass(),
            Command::Frame => open.frame_selection(canvas.insertion_point(ctx)),
            Command::Arrange => {
                open.arrange();
                canvas.fit();
            }
            Command::Group => open.group()?,
            Command::Ungroup => open.ungroup()?,
            Command::Leave => {
                let group = open.level.0.pop();
                open.select(group);
            }
            Command::Fit => canvas.fit(),
            Command::Pin => {
                let target = open.active.as_ref().map(|name| Target::first_of(open.level.child(name)));
                preview.toggle_pin(target, report);
            }
            Command::Play => preview.timeline_mut().toggle(),
            _ => {}
        }
        open.forget_what_is_gone();
        Ok(())
    }
}
