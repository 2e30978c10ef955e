//! Finding the period of a regular exemplar, such as tiles or bricks, and keeping the output in step with it.
//!
//! Matching neighbours cannot do this alone: small errors add up, and come out as a broken row where the output wraps.

use glam::Vec4;

use super::candidates::Spot;
use super::filter::{height, width};
use super::layer::luma;
use crate::base::{Grid, Size};

/// The exemplar is judged by this many lines, each the mean of a few.
const LINES: usize = 24;
const LINE_THICKNESS: usize = 4;
const LONGEST_LINE: usize = 3072;
/// Slopes are taken over this many pixels, which lets lines waver a little.
const SLOPE_SPAN: usize = 3;
/// The exemplar's slopes must correlate this well with themselves a period further on.
const LEAST_CORRELATION: f32 = 0.5;
/// With fewer periods than this, keeping in step would leave nothing to rearrange.
const LEAST_PERIODS: usize = 3;

/// The regularity along one side.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Beat {
    period: f32,
    /// Exemplar pixels to an output pixel. Near 1; it fits a whole number of periods into an output that tiles.
    pace: f32,
}

impl Beat {
    /// The position below `limit` nearest to `source` that is in step at `output`.
    #[inline]
    fn snap(self, source: u16, output: usize, limit: u32) -> u16 {
        let phase = output as f32 * self.pace;
        let nearest = phase + ((f32::from(source) - phase) / self.period).round() * self.period;
        // Halves must round the same way all along a piece, whatever the error in their last bits.
        let choices = [nearest, nearest - self.period, nearest + self.period].map(|choice| choice + 0.51);
        choices.into_iter().find(|choice| (0.0..limit as f32).contains(choice)).map_or(source, |choice| choice as u16)
    }
}

/// The regularity across and down. An irregular exemplar has none, and then nothing is snapped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice([Option<Beat>; 2]);

impl Lattice {
    pub fn find(exemplar: &Grid<Vec4>, output: Size, tile: bool) -> Self {
        let (wide, tall) = (width(exemplar), height(exemplar));
        let (across, down) = rayon::join(
            || period(&slopes(wide, tall, |along, line| exemplar.cells[line * wide + along])),
            || period(&slopes(tall, wide, |along, line| exemplar.cells[along * wide + line])),
        );
        let beat = |period: Option<f32>, length: u32| {
            let period = period?;
            let periods = length as f32 / period;
            let pace = if tile { periods.round() / periods } else { 1.0 };
            (pace > 0.0).then_some(Beat { period, pace })
        };
        Self([beat(across, output.width), beat(down, output.height)])
    }

    pub fn at_level(self, level: usize) -> Self {
        Self(self.0.map(|beat| beat.map(|beat| Beat { period: beat.period / (1 << level) as f32, ..beat })))
    }

    pub fn is_regular(self, axis: usize) -> bool {
        self.0[axis].is_some()
    }

    /// The spot `within` a size that is nearest to `source` and in step at output pixel `x`, `y`.
    #[inline]
    pub fn snap(self, source: Spot, x: usize, y: usize, within: Size) -> Spot {
        Spot {
            x: self.0[0].map_or(source.x, |beat| beat.snap(source.x, x, within.width)),
            y: self.0[1].map_or(source.y, |beat| beat.snap(source.y, y, within.height)),
        }
    }
}

/// For each position along the side, the slopes of all the lines there. Slopes ignore each tile's own tone.
fn slopes(length: usize, lines: usize, pixel: impl Fn(usize, usize) -> Vec4) -> Vec<[Vec4; LINES / 4]> {
    let thickness = LINE_THICKNESS.min(lines);
    let brightness = |along: usize, line: usize| -> f32 {
        // Uneven steps, so that the lines cannot all fall on one part of the pattern.
        let first = ((line as f32 * 0.618_034).fract() * (lines - thickness) as f32) as usize;
        (first..first + thickness).map(|line| luma(pixel(along, line))).sum()
    };
    let position = |along: usize| -> [Vec4; LINES / 4] {
        std::array::from_fn(|group| Vec4::from_array(std::array::from_fn(|lane| brightness(along, 4 * group + lane))))
    };
    let values: Vec<_> = (0..length.min(LONGEST_LINE)).map(position).collect();
    values
        .windows(SLOPE_SPAN + 1)
        .map(|run| std::array::from_fn(|group| run[SLOPE_SPAN][group] - run[0][group]))
        .collect()
}

fn period(slopes: &[[Vec4; LINES / 4]]) -> Option<f32> {
    let product = |lag: usize| {
        let pairs = slopes.iter().zip(&slopes[lag..]);
        let sum: Vec4 = pairs.map(|(a, b)| a.iter().zip(b).map(|(&a, &b)| a * b).sum::<Vec4>()).sum();
        sum.element_sum() / (slopes.len() - lag) as f32
    };
    let longest = (slopes.len() + SLOPE_SPAN) / LEAST_PERIODS;
    if longest < 4 || product(0) < 1e-8 {
        return None;
    }
    let products: Vec<f32> = (0..=longest + 1).map(product).collect();
    // Any smooth picture is like itself a little further on. A periodic one is first unlike itself.
    let unlike = products.iter().position(|&product| product < 0.0)?;
    let peaks = (unlike..=longest).filter(|&lag| products[lag] >= products[lag - 1].max(products[lag + 1]));
    let highest = peaks.clone().map(|lag| products[lag]).fold(0.0, f32::max);
    let enough = (0.8 * highest).max(LEAST_CORRELATION * products[0]);
    let mut period = peaks.into_iter().find(|&lag| products[lag] >= enough)? as f32;
    // Each further multiple pins the fraction of a pixel down better.
    for multiple in 1.. {
        let near = (period * multiple as f32).round() as usize;
        if near < 2 || near + 2 > slopes.len() * 5 / 6 {
            break;
        }
        let around = [near - 2, near - 1, near, near + 1, near + 2].map(product);
        let peak = (1..4).max_by(|&a, &b| around[a].total_cmp(&around[b]))?;
        let (before, at, after) = (around[peak - 1], around[peak], around[peak + 1]);
        let fraction = (0.5 * (after - before) / (2.0 * at - before - after).max(1e-12)).clamp(-0.5, 0.5);
        if at < 0.5 * enough {
            // One echo is a coincidence.
            return (multiple > 2).then_some(period);
        }
        period = ((near + peak - 2) as f32 + fraction) / multiple as f32;
    }
    Some(period)
}
