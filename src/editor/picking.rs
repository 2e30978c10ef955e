//! A colour or a gradient that is picked from the preview is written into its parameter here. A gradient is first
//! reduced to the stops that it needs.

use glam::Vec4;

use super::open_graph::OpenGraph;
use crate::base::color;
use crate::graph::NodePath;
use crate::schema::{Constant, GradientStop, Literal, Param};

/// A picked gradient keeps the stops that it needs to stay this near the picture, in sRGB.
const TOLERANCE: f32 = 0.02;
const MOST_STOPS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PickTarget {
    Color,
    /// The colour of this stop of a gradient.
    Stop(usize),
    Gradient,
}

/// It names its node, so that the artist can select another one to pick from.
#[derive(Clone)]
pub struct Picking {
    pub node: NodePath,
    pub param: Param,
    pub wanted: PickTarget,
}

impl Picking {
    /// Takes one linear colour, or for a gradient those along a line. It is one step of the history.
    pub fn apply(&self, colors: &[Vec4], open: &mut OpenGraph) {
        let colors: Vec<Vec4> = colors.iter().map(|&it| color::from_srgb8(color::to_srgb8(it))).collect();
        let Some((&first, (name, level))) = colors.first().zip(self.node.0.split_last()) else { return };
        open.history.edit(None, |root| {
            let node = root.level_mut(level)?.node_mut(name)?;
            let value = match (self.wanted, node.value(&self.param)) {
                (PickTarget::Color, _) => Literal::color(first),
                (PickTarget::Gradient, _) => gradient_literal(&simplified(&colors)),
                (PickTarget::Stop(index), Some(Constant::Gradient(mut stops))) => {
                    stops.get_mut(index)?.color = first;
                    gradient_literal(&stops)
                }
                (PickTarget::Stop(_), _) => return None,
            };
            node.set(&self.param, value);
            Some(())
        });
    }
}

pub fn gradient_literal(stops: &[GradientStop]) -> Literal {
    let literal =
        |stop: &GradientStop| Literal::Tuple(vec![Literal::number(stop.position), Literal::color(stop.color)]);
    Literal::List(stops.iter().map(literal).collect())
}

/// Starts with the two ends, and adds the colour that is missed most until the rest are near enough.
fn simplified(colors: &[Vec4]) -> Vec<GradientStop> {
    let last = colors.len() - 1;
    let mut kept = vec![0, last];
    while kept.len() < MOST_STOPS {
        let misses = kept.windows(2).flat_map(|ends| {
            (ends[0] + 1..ends[1]).map(move |index| {
                let share = (index - ends[0]) as f32 / (ends[1] - ends[0]) as f32;
                let between = colors[ends[0]].lerp(colors[ends[1]], share);
                let miss = between.map(color::linear_to_srgb) - colors[index].map(color::linear_to_srgb);
                (miss.abs().max_element(), index)
            })
        });
        match misses.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((miss, index)) if miss > TOLERANCE => kept.insert(kept.partition_point(|&it| it < index), index),
            _ => break,
        }
    }
    let position = |index: usize| (index as f32 / last.max(1) as f32 * 1000.0).round() / 1000.0;
    kept.into_iter().map(|index| GradientStop { position: position(index), color: colors[index] }).collect()
}
