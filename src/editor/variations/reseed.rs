//! Variants of a graph over all its seeds at once. They move in step, so nodes that share a seed still do.

use std::sync::Arc;

use eframe::egui;

use super::{COUNT, Variant};
use crate::graph::Graph;
use crate::schema::{Constant, Literal, ParamType};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Reseed {
    /// The number of the first variant that is shown.
    first: i64,
    /// The variant that the graph now is, so that the others keep their places when one is adopted.
    adopted: i64,
}

impl Reseed {
    pub fn edit(&mut self, ui: &mut egui::Ui) {
        ui.label("Vary every seed, or select a node to vary one number");
        if ui.button("More Seeds").clicked() {
            self.first += COUNT as i64;
        }
    }

    pub fn adopt(&mut self, index: usize) {
        self.adopted = self.first + index as i64;
    }

    pub fn variants(self, graph: &Graph) -> Vec<Variant> {
        let variant = |number: i64| {
            let mut graph = graph.clone();
            let (label, is_current) = (format!("variation {number}"), number == self.adopted);
            shift_seeds(&mut graph, number - self.adopted).then_some(Variant { label, graph, is_current })
        };
        (self.first..).take(COUNT).map_while(variant).collect()
    }
}

/// Returns whether it found a seed. Wired ones stay.
fn shift_seeds(graph: &mut Graph, shift: i64) -> bool {
    let mut has_seeds = false;
    for node in graph.nodes.values_mut() {
        let params = node.definition().map_or(&[][..], |definition| definition.params);
        for param in params.iter().filter(|param| matches!(param.ty, ParamType::Seed)) {
            if let Some(Constant::Integer(seed)) = node.value(param)
                && !node.wires.contains_key(&*param.name)
            {
                Arc::make_mut(node).set(param, Literal::Integer(seed.wrapping_add(shift)));
                has_seeds = true;
            }
        }
        if node.graph.is_some() {
            has_seeds |= Arc::make_mut(node).graph.as_mut().is_some_and(|group| shift_seeds(group, shift));
        }
    }
    has_seeds
}
