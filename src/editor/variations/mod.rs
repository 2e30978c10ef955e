//! The variations window shows a grid of the result over a parameter of the active node, or else over all seeds. A
//! click adopts a variant.

mod reseed;
mod sweep;

use std::sync::Arc;

use eframe::egui;

use super::background::DocumentSnapshot;
use super::background::autosave::DraftId;
use super::background::thumbnails::Thumbnails;
use super::gallery::tile;
use super::tab::Tab;
use super::theme;
use crate::base::{Files, Key};
use crate::compile::Target;
use crate::graph::{self, Document, NodeGraph, NodePath};
use reseed::Reseed;
use sweep::ParamSweep;

const COLUMNS: usize = 4;
const COUNT: usize = 12;

#[derive(Default)]
pub struct Variations {
    /// Without one, the seeds are varied.
    sweep: Option<ParamSweep>,
    reseed: Reseed,
    grid: Option<VariationGrid>,
    files: Files,
}

struct GraphVariation {
    label: String,
    /// The level that is open.
    graph: NodeGraph,
    is_current: bool,
}

#[derive(PartialEq)]
struct GridInputs {
    source: DocumentSnapshot,
    level: NodePath,
    sweep: Option<ParamSweep>,
    reseed: Reseed,
}

struct VariationGrid {
    made_for: GridInputs,
    cells: Vec<VariationCell>,
}

struct VariationCell {
    variant: GraphVariation,
    source: DocumentSnapshot,
}

impl Variations {
    /// Returns whether the window stays open.
    pub fn show(
        &mut self,
        ctx: &egui::Context,
        tab: &mut Tab,
        thumbnails: &mut Thumbnails,
        files_changed: u64,
    ) -> bool {
        let result = tab.preview.varied_target().cloned();
        let mut is_open = true;
        let window = egui::Window::new("Variations").open(&mut is_open).collapsible(false).resizable(false);
        window.default_pos(ctx.content_rect().min + egui::vec2(40.0, 70.0)).show(ctx, |ui| {
            ui.horizontal(|ui| self.choose(ui, tab, files_changed));
            let cells = self.grid.as_ref().map_or(&[][..], |grid| &grid.cells);
            if cells.is_empty() {
                ui.weak("This graph has no seeds.");
            }
            if let Some(index) = show_cells(ui, cells, thumbnails, tab.id, result.as_ref()) {
                tab.open.edit(|graph| *graph = cells[index].variant.graph.clone());
                if self.sweep.is_none() {
                    self.reseed.adopt(index);
                }
            }
        });
        is_open
    }

    /// Shows what is varied, and brings the grid up to date with it.
    fn choose(&mut self, ui: &mut egui::Ui, tab: &mut Tab, files_changed: u64) {
        let source = tab.source(files_changed);
        let open = &tab.open;
        let active = open.active_node();
        let interface = active.and_then(|(_, node)| graph::interface_of(node, &open.origin.folder, &self.files));
        let params = interface.unwrap_or_default().params;
        self.sweep = active.and_then(|(name, node)| ParamSweep::choose(self.sweep.as_ref(), ui, name, node, &params));
        if self.sweep.is_none() {
            self.reseed.edit(ui);
        }
        let made_for = GridInputs {
            source: source.clone(),
            level: open.level.clone(),
            sweep: self.sweep.clone(),
            reseed: self.reseed,
        };
        if self.grid.as_ref().is_some_and(|grid| grid.made_for == made_for) {
            return;
        }
        let variants = match &self.sweep {
            Some(sweep) => sweep.variants(open.graph(), &params),
            None => self.reseed.variants(open.graph(), &open.origin.folder, &self.files),
        };
        let cell = |variant: GraphVariation| {
            let mut document = Document::clone(&source.document);
            if let Some(level) = document.graph.level_mut(&open.level.0) {
                *level = variant.graph.clone();
            }
            VariationCell { variant, source: DocumentSnapshot { document: Arc::new(document), ..source.clone() } }
        };
        self.grid = Some(VariationGrid { made_for, cells: variants.into_iter().map(cell).collect() });
    }
}

/// Returns the index of the cell that was clicked.
fn show_cells(
    ui: &mut egui::Ui,
    cells: &[VariationCell],
    thumbnails: &mut Thumbnails,
    document: DraftId,
    result: Option<&Target>,
) -> Option<usize> {
    let height = ui.ctx().content_rect().height() - 160.0;
    let mut clicked = None;
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        egui::Grid::new("variations").show(ui, |ui| {
            for (index, VariationCell { variant, source }) in cells.iter().enumerate() {
                let slot = Key::of(("variation", document, result, index));
                let response = tile(ui, thumbnails, slot, source, result.cloned(), &variant.label);
                if variant.is_current {
                    let stroke = egui::Stroke::new(2.0, theme::ACCENT);
                    ui.painter().rect_stroke(response.rect, 2.0, stroke, egui::StrokeKind::Inside);
                }
                if response.clicked() && clicked.is_none() {
                    clicked = Some(index);
                }
                if index % COLUMNS == COLUMNS - 1 {
                    ui.end_row();
                }
            }
        })
    });
    clicked
}
