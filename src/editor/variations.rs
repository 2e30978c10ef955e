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
use crate::schema::{Constant, FieldType, Files, Literal, Param, ParamType};

const COLUMNS: usize = 4;
const COUNT: usize = 12;

#[derive(Default)]
pub struct Variations {
    sweep: Option<Sweep>,
    grid: Option<Grid>,
    files: Files,
}

/// What is varied, and how.
#[derive(Clone, PartialEq)]
struct Sweep {
    node: Name,
    param: String,
    /// The one number of a vector that changes. Without one, they all do.
    axis: Option<usize>,
    range: [f64; 2],
    /// Which dozen of the seeds is shown.
    page: i64,
}

struct Grid {
    made_for: (Source, Sweep),
    cells: Vec<Cell>,
}

struct Cell {
    label: String,
    value: Literal,
    source: Source,
}

/// The numbers of a parameter that has several.
fn axes(param: &Param, node: &Node) -> Vec<f32> {
    match node.value(param) {
        Some(Constant::Numeric(value, FieldType::Vector)) => {
            value.to_array()[..if matches!(param.ty, ParamType::Pair(_)) { 2 } else { 3 }].to_vec()
        }
        _ => Vec::new(),
    }
}

impl Sweep {
    fn of(name: &Name, node: &Node, param: &Param) -> Self {
        let axis = axes(param, node).windows(2).any(|pair| pair[0] != pair[1]).then_some(0);
        Self {
            node: name.clone(),
            param: param.name.to_string(),
            axis,
            range: [param.slider.min, param.slider.max],
            page: 0,
        }
    }

    fn edit(&mut self, ui: &mut egui::Ui, param: &Param, node: &Node) {
        if matches!(param.ty, ParamType::Seed) {
            return self.page += i64::from(ui.button("More Seeds").clicked());
        }
        let count = axes(param, node).len();
        for (axis, label) in
            [(None, "all"), (Some(0), "x"), (Some(1), "y"), (Some(2), "z")].into_iter().take(count + count.min(1))
        {
            ui.selectable_value(&mut self.axis, axis, label);
        }
        let speed = (param.slider.max - param.slider.min) / 300.0;
        for (end, prefix) in self.range.iter_mut().zip(["from ", "to "]) {
            ui.add(egui::DragValue::new(end).prefix(prefix).speed(speed).range(param.limit.min..=param.limit.max));
        }
    }

    /// Each number that is tried, and the parameter's value with it.
    fn values(&self, param: &Param, node: &Node) -> Vec<(Literal, Literal)> {
        let [from, to] = self.range;
        let scale = 10.0_f64.powf(2.0 - (to - from).abs().max(1e-9).log10().floor());
        let number = |index: usize| {
            let spread = from + (to - from) * index as f64 / (COUNT - 1) as f64;
            match param.ty {
                ParamType::Seed => Literal::Integer(self.page * COUNT as i64 + index as i64),
                ParamType::Integer(_) => Literal::Integer(spread.round() as i64),
                _ => Literal::number(((spread * scale).round() / scale).clamp(param.limit.min, param.limit.max) as f32),
            }
        };
        let mut numbers: Vec<Literal> = (0..COUNT).map(number).collect();
        numbers.dedup();
        let value = |number: &Literal| {
            let mut vector = axes(param, node);
            *vector.get_mut(self.axis?)? = number.as_number()? as f32;
            Some(Literal::numbers(&vector))
        };
        numbers.iter().map(|number| (number.clone(), value(number).unwrap_or(number.clone()))).collect()
    }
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
        let chosen = params.iter().position(|param| self.sweep.as_ref().is_some_and(|sweep| sweep.param == param.name));
        let mut chosen = chosen.or(params.iter().position(|param| matches!(param.ty, ParamType::Seed))).unwrap_or(0);
        let result = tab.preview.pinned.clone().or(tab.result().cloned().map(Target::first_of)).or(tab.target.clone());
        let mut is_open = true;
        let window = egui::Window::new("Variations").open(&mut is_open).collapsible(false).resizable(false);
        window.default_pos(ctx.content_rect().min + egui::vec2(40.0, 70.0)).show(ctx, |ui| {
            if params.is_empty() {
                return drop(ui.label(format!("\"{name}\" has no number to vary.")));
            }
            let row = ui.horizontal(|ui| {
                ui.label(format!("Vary {name}'s"));
                egui::ComboBox::from_id_salt("varied")
                    .show_index(ui, &mut chosen, params.len(), |index| &*params[index].name);
                let param = params[chosen];
                self.sweep.take_if(|sweep| sweep.node != name || sweep.param != param.name);
                let sweep = self.sweep.get_or_insert_with(|| Sweep::of(&name, &node, param));
                sweep.edit(ui, param, &node);
                sweep.clone()
            });
            let (param, sweep) = (params[chosen], row.inner);
            let made_for = (source.clone(), sweep.clone());
            self.grid.take_if(|grid| grid.made_for != made_for);
            let cell = |(number, value): (Literal, Literal)| {
                let mut document = Document::clone(&source.document);
                let node = document.graph.level_mut(&tab.open.level.0).and_then(|graph| graph.node_mut(&name));
                node.into_iter().for_each(|node| node.set(param, value.clone()));
                let source = Source { document: Arc::new(document), ..source.clone() };
                Cell { label: format!("{} {number}", param.name), value, source }
            };
            let cells = || sweep.values(param, &node).into_iter().map(cell).collect();
            let grid = self.grid.get_or_insert_with(|| Grid { made_for, cells: cells() });
            let height = ctx.content_rect().height() - 160.0;
            let area = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
            area.show(ui, |ui| {
                egui::Grid::new("variations").show(ui, |ui| {
                    for (index, Cell { label, value, source: varied }) in grid.cells.iter().enumerate() {
                        let response =
                            tile(ui, thumbnails, Key::of(("variation", index)), varied, result.clone(), label);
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
                })
            });
        });
        is_open
    }
}
