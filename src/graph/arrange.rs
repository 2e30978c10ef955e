//! Arranging lays a graph out in columns, with the wires running from left to right. Each node first gets a column. The
//! columns are then stacked from the right, with each node as nearly level with its readers as there is room for.

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec2;

use super::{Name, Node, NodeGraph};
use crate::nodes;

/// The width of a node on the canvas.
pub const NODE_WIDTH: f32 = 140.0;
const GAP: Vec2 = Vec2::new(60.0, 24.0);

/// Moves the `wanted` nodes, keeping their top left corner where it was.
pub fn arrange(graph: &mut NodeGraph, wanted: &BTreeSet<Name>, height_of: &dyn Fn(&Node) -> f32) {
    let mut part = graph.excerpt(wanted);
    part.nodes.retain(|_, node| !node.is(&nodes::FRAME));
    let mut placed = Vec::new();
    let mut readers: BTreeMap<&str, Vec<f32>> = BTreeMap::new();
    for (depth, mut column) in columns(&part).into_iter().enumerate() {
        // Ideally each node is level with the ports that read it.
        let ideal_top = |name: &Name| {
            let readers = readers.get(&**name).map_or(&[][..], Vec::as_slice);
            readers.iter().sum::<f32>() / readers.len().max(1) as f32
        };
        column.sort_by(|a, b| ideal_top(a).total_cmp(&ideal_top(b)));
        let ideal_tops: Vec<f32> = column.iter().map(|name| ideal_top(name)).collect();
        let heights: Vec<f32> = column.iter().map(|&name| height_of(&part.nodes[name]) + GAP.y).collect();
        for (name, top) in column.into_iter().zip(stack(&ideal_tops, &heights)) {
            let node = &part.nodes[name];
            let params = node.definition().map_or(&[][..], |known| known.params);
            for (param, wire) in &node.wires {
                let row = params.iter().position(|declared| declared.name == *param).unwrap_or(0);
                readers.entry(&wire.node).or_default().push(top + row as f32);
            }
            placed.push((name.clone(), Vec2::new(-(depth as f32) * (NODE_WIDTH + GAP.x), top)));
        }
    }
    let offset = part.corner() - placed.iter().map(|(_, position)| *position).fold(Vec2::MAX, Vec2::min);
    for (name, position) in placed {
        if let Some(node) = graph.node_mut(&name) {
            node.position = Some((position + offset).round());
        }
    }
}

/// From the right: each node stands just left of its leftmost reader.
fn columns(graph: &NodeGraph) -> Vec<Vec<&Name>> {
    let mut depths: BTreeMap<&str, usize> = BTreeMap::new();
    for name in graph.in_flow_order().into_iter().rev() {
        let depth = *depths.entry(name).or_default();
        for wire in graph.nodes[name].wires.values() {
            let source = depths.entry(&wire.node).or_default();
            *source = (*source).max(depth + 1);
        }
    }
    let mut columns = vec![Vec::new(); depths.values().max().map_or(1, |deepest| deepest + 1)];
    for name in graph.nodes.keys() {
        columns[depths.get(&**name).copied().unwrap_or(0)].push(name);
    }
    columns
}

/// Returns the tops nearest to `ideal_tops` at which nothing overlaps. Nodes that collide move as a block, to the mean
/// of their ideal places.
fn stack(ideal_tops: &[f32], heights: &[f32]) -> Vec<f32> {
    struct Block {
        top: f32,
        height: f32,
        count: usize,
    }
    let mut blocks: Vec<Block> = Vec::new();
    for (&top, &height) in ideal_tops.iter().zip(heights) {
        let mut block = Block { top, height, count: 1 };
        while let Some(above) = blocks.pop_if(|above| above.top + above.height > block.top) {
            let count = above.count + block.count;
            let top = (above.top * above.count as f32 + (block.top - above.height) * block.count as f32) / count as f32;
            block = Block { top, height: above.height + block.height, count };
        }
        blocks.push(block);
    }
    let mut tops = Vec::new();
    for Block { mut top, count, .. } in blocks {
        for height in &heights[tops.len()..][..count] {
            tops.push(top);
            top += height;
        }
    }
    tops
}
