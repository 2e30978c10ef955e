//! A grid of the result over one parameter of the active node. A click adopts a value.

use std::sync::Arc;

use eframe::egui;

use super::background::Source;
use super::background::thumbnails::Thumbnails;
use super::gallery::tile;
use super::tab::Tab;
use super::theme;
use crate::base::Key;
use crate::compile::Target;
use crate::graph::{self, Document, Name, Node};
use crate::schema::{Constant, Files, Literal, Param, ParamType};

const COLUMNS: usize = 4;
const COUNT: usize = 12;

#[derive(Default)]
pub struct Variations {
    param: Option<String>,
    /// Which dozen of the seeds is shown.
    page: i64,
    grid: Option<Grid>,
    files: Files,
}

struct Grid {
    made_for: (Source, Name, String, i64),
    cells: Vec<(Literal, Source)>,
}

fn values(param: &Param, page: i64) -> Vec<Literal> {
    let spread =
        |index: usize| param.slider.min + (param.slider.max - param.slider.min) * index as f64 / (COUNT - 1) as f64;
    let mut values: Vec<Literal> = (0..COUNT)
        .map(|index| match param.ty {
            ParamType::Seed => Literal::Integer(page * COUNT as i64 + index as i64),
            ParamType::Integer(_) => Literal::Integer(spread(index).round() as i64),
            _ => Literal::number(((spread(index) * 1e4).round() / 1e4) as f32),
        })
        .collect();
    values.dedup();
    values
}

fn can_vary(param: &Param, node: &Node) -> bool {
    let is_number = matches!(node.value(param), Some(Constant::Integer(_) | Constant::Numeric(..)))
        && !matches!(param.ty, ParamType::Color(_));
    is_number && !node.wires.contains_key(&*param.name)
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
        let source = tab.source(files_changed);
        let Some((name, node)) = tab.open.active_node().map(|(name, node)| (name.clone(), node.clone())) else {
            return false;
        };
        let interface = graph::interface_of(&node, &tab.open.origin.folder, &self.files).unwrap_or_default();
        let params: Vec<&Param> = interface.params.iter().filter(|param| can_vary(param, &node)).collect();
        let chosen = params.iter().position(|param| self.param.as_deref() == Some(&param.name));
        let mut chosen = chosen.or(params.iter().position(|param| matches!(param.ty, ParamType::Seed))).unwrap_or(0);
        let result = tab.preview.pinned.clone().or(tab.result().cloned().map(Target::first_of)).or(tab.target.clone());
        let mut is_open = true;
        let window = egui::Window::new("Variations").open(&mut is_open).collapsible(false).resizable(false);
        window.default_pos(ctx.content_rect().min + egui::vec2(40.0, 70.0)).show(ctx, |ui| {
            if params.is_empty() {
                return drop(ui.label(format!("\"{name}\" has no number to vary.")));
            }
            ui.horizontal(|ui| {
                ui.label(format!("Vary {name}'s"));
                egui::ComboBox::from_id_salt("varied")
                    .show_index(ui, &mut chosen, params.len(), |index| &*params[index].name);
                self.page +=
                    i64::from(matches!(params[chosen].ty, ParamType::Seed) && ui.button("More Seeds").clicked());
            });
            let param = params[chosen];
            self.param = Some(param.name.to_string());
            let made_for = (source.clone(), name.clone(), param.name.to_string(), self.page);
            self.grid.take_if(|grid| grid.made_for != made_for);
            let cell = |value: Literal| {
                let mut document = Document::clone(&source.document);
                let node = document.graph.level_mut(&tab.open.level.0).and_then(|graph| graph.node_mut(&name));
                node.into_iter().for_each(|node| node.set(param, value.clone()));
                (value, Source { document: Arc::new(document), ..source.clone() })
            };
            let grid = self.grid.get_or_insert_with(|| Grid {
                made_for,
                cells: values(param, self.page).into_iter().map(cell).collect(),
            });
            egui::Grid::new("variations").show(ui, |ui| {
                for (index, (value, varied)) in grid.cells.iter().enumerate() {
                    let label = format!("{} {value}", param.name);
                    let response = tile(ui, thumbnails, Key::of(("variation", index)), varied, result.clone(), &label);
                    if param.resolve(Some(value)).ok() == node.value(param) {
                        ui.painter().rect_stroke(
                            response.rect,
                            2.0,
                            egui::Stroke::new(2.0, theme::ACCENT),
                            egui::StrokeKind::Outside,
                        );
                    }
                    if response.clicked() {
                        tab.open.edit_node(&name, |node| node.set(param, value.clone()));
                    }
                    if index % COLUMNS == COLUMNS - 1 {
                        ui.end_row();
                    }
                }
            });
        });
        is_open
    }
}
