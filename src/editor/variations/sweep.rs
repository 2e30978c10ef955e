//! A sweep makes variants of a graph over one parameter of one node.

use eframe::egui;

use super::{COUNT, GraphVariation};
use crate::base::FieldType;
use crate::graph::{Name, Node, NodeGraph};
use crate::schema::{Constant, Literal, Param, ParamType};

#[derive(Clone, PartialEq)]
pub struct ParamSweep {
    node: Name,
    param: String,
    /// The one number of a vector that changes. Without one, they all do.
    axis: Option<usize>,
    range: [f64; 2],
    /// Which dozen of the seeds is shown.
    page: i64,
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

impl ParamSweep {
    /// Lets the artist choose what to vary. `None` if the node has nothing.
    pub fn choose(known: Option<&Self>, ui: &mut egui::Ui, name: &Name, node: &Node, params: &[Param]) -> Option<Self> {
        let params: Vec<&Param> = params.iter().filter(|param| can_vary(param, node)).collect();
        params.first()?;
        let chosen = params.iter().position(|param| known.is_some_and(|sweep| sweep.param == param.name));
        let mut chosen = chosen.or(params.iter().position(|param| matches!(param.ty, ParamType::Seed(_)))).unwrap_or(0);
        ui.label(format!("Vary {name}'s"));
        egui::ComboBox::from_id_salt("varied").show_index(ui, &mut chosen, params.len(), |index| &*params[index].name);
        let param = params[chosen];
        let known = known.filter(|sweep| sweep.node == *name && sweep.param == param.name);
        let mut sweep = known.cloned().unwrap_or_else(|| Self::of(name, node, param));
        sweep.edit(ui, param, node);
        Some(sweep)
    }

    pub fn variants(&self, graph: &NodeGraph, params: &[Param]) -> Vec<GraphVariation> {
        let param = params.iter().find(|param| param.name == self.param);
        let Some((param, node)) = param.zip(graph.node(&self.node)) else { return Vec::new() };
        let variant = |(number, value): (Literal, Literal)| {
            let mut graph = graph.clone();
            let is_current = param.resolve(Some(&value)).ok() == node.value(param);
            if let Some(node) = graph.node_mut(&self.node) {
                node.set(param, value);
            }
            GraphVariation { label: format!("{} {number}", param.name), graph, is_current }
        };
        self.values(param, node).into_iter().map(variant).collect()
    }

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
        if matches!(param.ty, ParamType::Seed(_)) {
            if ui.button("More Seeds").clicked() {
                self.page += 1;
            }
            return;
        }
        let count = axes(param, node).len();
        let choices = [(None, "all"), (Some(0), "x"), (Some(1), "y"), (Some(2), "z")];
        for (axis, label) in choices.into_iter().take(count + count.min(1)) {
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
                ParamType::Seed(_) => Literal::Integer(self.page * COUNT as i64 + index as i64),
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
