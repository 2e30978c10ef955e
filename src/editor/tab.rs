//! An open document with its views.

use eframe::egui;

use super::background::Source;
use super::background::autosave::DraftId;
use super::canvas::Canvas;
use super::fonts::Fonts;
use super::open_graph::OpenGraph;
use super::preview::{self, Preview};
use crate::compile::Target;
use crate::graph::{NodePath, Revision};

pub struct Tab {
    pub id: DraftId,
    /// The document from which this one was entered, as a subgraph.
    pub caller: Option<DraftId>,
    pub open: OpenGraph,
    pub canvas: Canvas,
    pub preview: Preview,
    pub target: Option<Target>,
    /// The result of the level that is shown, and the state that it was found in.
    result: Option<(Revision, NodePath, Option<NodePath>)>,
}

impl Tab {
    pub fn new(id: DraftId, open: OpenGraph) -> Self {
        Self {
            id,
            caller: None,
            open,
            canvas: Canvas::default(),
            preview: Preview::default(),
            target: None,
            result: None,
        }
    }

    pub fn result(&self) -> Option<&NodePath> {
        self.result.as_ref()?.2.as_ref()
    }

    /// Does what takes a walk over the whole graph, once for each state of it.
    pub fn refresh(&mut self, fonts: &mut Fonts, ctx: &egui::Context) {
        let (open, revision) = (&self.open, self.open.history.revision());
        if self.result.as_ref().is_none_or(|(seen, level, _)| *seen != revision || *level != open.level) {
            self.result = Some((revision, open.level.clone(), preview::result_of(open)));
            for (name, node) in &open.graph().nodes {
                let paths = node.params.values().filter_map(|value| value.as_text());
                [&**name, &node.comment].into_iter().chain(paths).for_each(|text| fonts.ensure(ctx, text));
            }
            fonts.ensure(ctx, &open.history.document().comment);
        }
        let result = self.result().cloned();
        self.target = self.preview.target(&self.open, result.as_ref());
    }

    pub fn source(&mut self, files_changed: u64) -> Source {
        Source {
            document: self.open.meaning(),
            origin: self.open.origin.clone(),
            time: self.preview.timeline.time,
            files_changed,
        }
    }
}
