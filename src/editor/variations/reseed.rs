//! Reseeding makes variants of a graph over all its seeds at once. They move in step, so nodes that share a seed still
//! do.

use std::path::Path;
use std::sync::Arc;

use eframe::egui;

use super::{COUNT, GraphVariation};
use crate::base::Files;
use crate::graph::{self, NodeGraph};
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

    pub fn variants(self, graph: &NodeGraph, folder: &Path, files: &Files) -> Vec<GraphVariation> {
        let variant = |number: i64| {
            let mut graph = graph.clone();
            let label = format!("variation {number}");
            let is_current = number == self.adopted;
            let has_seeds = shift_seeds(&mut graph, number - self.adopted, folder, files);
            has_seeds.then_some(GraphVariation { label, graph, is_current })
        };
        (self.first..).take(COUNT).map_while(variant).collect()
    }
}

/// Returns whether it found a seed. Wired ones stay.
fn shift_seeds(graph: &mut NodeGraph, shift: i64, folder: &Path, files: &Files) -> bool {
    let mut has_seeds = false;
    for node in graph.nodes.values_mut() {
        if node.graph.is_some() {
            // Only a group is copied here, so that the other nodes stay shared.
            let group = Arc::make_mut(node).graph.as_mut();
            if let Some(group) = group {
                has_seeds |= shift_seeds(group, shift, folder, files);
            }
        }
        let params = graph::interface_of(node, folder, files).unwrap_or_default().params;
        for param in params.iter().filter(|param| matches!(param.ty, ParamType::Seed(_))) {
            // A group's default is its input's value, which has just moved.
            let has_moved = node.graph.is_some() && !node.params.contains_key(&*param.name);
            if let Some(Constant::Integer(seed)) = node.value(param)
                && !has_moved
                && !node.wires.contains_key(&*param.name)
            {
                Arc::make_mut(node).set(param, Literal::Integer(seed.wrapping_add(shift)));
                has_seeds = true;
            }
        }
    }
    has_seeds
}
