//! A regular exemplar, such as tiles or bricks, has a period. It is found by autocorrelation, and sources are then
//! snapped so that the output keeps in step with it.
//!
//! Matching neighbours cannot do this alone: small errors add up, and come out as a broken row where the output wraps.

use std::ops::Range;

use glam::Vec4;

use super::atlas::Atlas;
use super::candidates::ExemplarPixel;
use super::filter::{level_size, row};
use super::layer::luma;
use crate::base::{Size, Window};

/// The exemplar is judged by this many lines, each the mean of a few.
const LINES: usize = 24;
const LINE_THICKNESS: usize = 4;
const LONGEST_LINE: usize = 3072;
/// Slopes are taken over this many pixels, which lets lines waver a little.
const SLOPE_SPAN: usize = 3;
/// The exemplar's slopes must correlate this well with themselves a period further on.
const LEAST_CORRELATION: f32 = 0.5;
/// Failing that, its joints are looked for on this many lines, and must correlate this well.
const JOINT_LINES: usize = 128;
const LEAST_JOINT_CORRELATION: f32 = 0.37;
/// Over the square root of a side's length: more than an irregular exemplar's joints correlate by chance.
const CHANCE_CORRELATION: f32 = 8.5;
/// With fewer periods than this, keeping in step would leave nothing to rearrange.
const LEAST_PERIODS: usize = 3;

/// The regularity along one side.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Periodicity {
    period: f32,
    /// The place in the exemplar that is in step with the output's edge: the quietest, where the edge shows least.
    origin: f32,
    /// Exemplar pixels to an output pixel. Near 1; it fits a whole number of periods into an output that tiles.
    pace: f32,
    /// How many pixels the exemplar's own joints may stray from the period.
    slack: u16,
}

impl Periodicity {
    /// The position below `limit` nearest to `source` that is in step at `output`.
    #[inline]
    fn snap(self, source: u16, output: usize, limit: u32) -> u16 {
        let phase = self.origin + output as f32 * self.pace;
        let nearest = phase + ((f32::from(source) - phase) / self.period).round() * self.period;
        // Halves must round the same way all along a piece, whatever the error in their last bits.
        let choices = [nearest, nearest - self.period, nearest + self.period].map(|choice| choice + 0.51);
        choices.into_iter().find(|choice| (0.0..limit as f32).contains(choice)).map_or(source, |choice| choice as u16)
    }
}

/// The regularity of one exemplar, across and down.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ExemplarRegularity {
    /// Where it lies in the atlas.
    window: Window,
    periodicities: [Option<Periodicity>; 2],
}

/// The regularity of the exemplars that have any. In the others nothing is snapped.
#[derive(Clone, Debug, PartialEq)]
pub struct Regularity(Vec<ExemplarRegularity>);

impl Regularity {
    pub fn find(atlas: &Atlas, output: Size, tile: bool) -> Self {
        let part = |window: Window| {
            let (wide, tall) = (window.size.width as usize, window.size.height as usize);
            let brightness = |x: usize, y: usize| luma(row(&atlas.picture, window.top as usize + y)[x]);
            let across = ExemplarLines { length: wide, count: tall, brightness };
            let down = ExemplarLines { length: tall, count: wide, brightness: |y, x| brightness(x, y) };
            let periodicities =
                rayon::join(|| across.periodicity(output.width, tile), || down.periodicity(output.height, tile));
            ExemplarRegularity { window, periodicities: periodicities.into() }
        };
        Self(atlas.used_parts().map(part).filter(|part| part.periodicities != [None; 2]).collect())
    }

    pub fn at_level(&self, level: usize) -> Self {
        let scale = 1.0 / (1 << level) as f32;
        let scaled = |periodicity: Periodicity| Periodicity {
            period: periodicity.period * scale,
            origin: periodicity.origin * scale,
            ..periodicity
        };
        let part = |part: &ExemplarRegularity| ExemplarRegularity {
            window: Window { left: 0, top: part.window.top >> level, size: level_size(part.window.size, level) },
            periodicities: part.periodicities.map(|periodicity| periodicity.map(scaled)),
        };
        Self(self.0.iter().map(part).collect())
    }

    /// The same for an output that is part of the exemplar itself, and starts at `corner` in it.
    pub fn starting_at(mut self, corner: [usize; 2]) -> Self {
        for part in &mut self.0 {
            for (periodicity, start) in part.periodicities.iter_mut().zip(corner) {
                if let Some(periodicity) = periodicity {
                    periodicity.origin = start as f32;
                    periodicity.pace = 1.0;
                }
            }
        }
        self
    }

    /// The place nearest to `source` that is in step at an output pixel, if that `suits`. A mask or a guide thus
    /// outranks the periodicity.
    #[inline]
    pub fn snap_if(
        &self,
        source: ExemplarPixel,
        pixel: ExemplarPixel,
        suits: impl FnOnce(ExemplarPixel) -> bool,
    ) -> ExemplarPixel {
        let snapped = self.snap(source, pixel.x.into(), pixel.y.into(), Size::square(1));
        if snapped == source || suits(snapped) { snapped } else { source }
    }

    /// Whether `source` is in step at an output pixel, to within `tolerance` pixels more than the pattern's own slack.
    #[inline]
    pub fn is_in_step(&self, source: ExemplarPixel, pixel: ExemplarPixel, tolerance: usize) -> bool {
        let Some(part) = self.part_at(source) else { return true };
        let along = |axis: usize, source: u16, output: u16| {
            part.periodicities[axis].is_none_or(|periodicity| {
                let offset = f32::from(source) - periodicity.origin - f32::from(output) * periodicity.pace;
                let periods = offset / periodicity.period;
                let error = (periods - periods.round()).abs() * periodicity.period;
                error <= f32::from(periodicity.slack) + tolerance as f32
            })
        };
        along(0, source.x, pixel.x) && along(1, source.y - part.window.top as u16, pixel.y)
    }

    #[inline]
    fn part_at(&self, source: ExemplarPixel) -> Option<&ExemplarRegularity> {
        self.0.iter().find(|part| u32::from(source.y).wrapping_sub(part.window.top) < part.window.size.height)
    }

    /// How far a snapped `source` may slide along axis 0 (across) or 1 (down), if there is a limit.
    pub fn slack(&self, source: ExemplarPixel, axis: usize) -> Option<u16> {
        Some(self.part_at(source)?.periodicities[axis]?.slack)
    }

    /// The corner of a `piece` that is nearest to `source`, in the same exemplar, and in step at output pixel `x`, `y`.
    #[inline]
    pub fn snap(&self, source: ExemplarPixel, x: usize, y: usize, piece: Size) -> ExemplarPixel {
        let Some(&ExemplarRegularity { window, periodicities }) = self.part_at(source) else { return source };
        let room = |side: u32, piece: u32| (side + 1).saturating_sub(piece);
        let top = window.top as u16;
        let [columns, rows] = [room(window.size.width, piece.width), room(window.size.height, piece.height)];
        ExemplarPixel {
            x: periodicities[0].map_or(source.x, |across| across.snap(source.x, x, columns)),
            y: periodicities[1].map_or(source.y, |down| top + down.snap(source.y - top, y, rows)),
        }
    }
}

/// An exemplar seen as lines that run along one side.
struct ExemplarLines<F> {
    length: usize,
    count: usize,
    /// Takes the position along the line, and the line.
    brightness: F,
}

impl<F: Fn(usize, usize) -> f32> ExemplarLines<F> {
    fn periodicity(&self, output: u32, tile: bool) -> Option<Periodicity> {
        let steepness = self.steepness();
        let exact = period(&self.slopes(), LEAST_CORRELATION);
        // One line of numbers correlates by chance far more readily than many.
        let least = LEAST_JOINT_CORRELATION.max(CHANCE_CORRELATION / (self.length as f32).sqrt());
        let period = exact.or_else(|| period(&joints(&steepness), least))?;
        let slack = if exact.is_some() { 0 } else { (period / 10.0) as u16 };
        let periods = output as f32 / period;
        let pace = if tile { periods.round() / periods } else { 1.0 };
        (pace > 0.0).then(|| Periodicity { period, origin: quietest(&steepness, period), pace, slack })
    }

    fn positions(&self) -> Range<usize> {
        0..self.length.min(LONGEST_LINE).saturating_sub(SLOPE_SPAN)
    }

    fn slope(&self, along: usize, line: usize) -> f32 {
        (self.brightness)(along + SLOPE_SPAN, line) - (self.brightness)(along, line)
    }

    /// Repeats where the pattern does. Slopes ignore each tile's own tone.
    fn slopes(&self) -> Vec<[f32; LINES]> {
        let thickness = LINE_THICKNESS.min(self.count);
        // Uneven steps, so that the lines cannot all fall on one part of the pattern.
        let firsts: [usize; LINES] =
            std::array::from_fn(|line| ((line as f32 * 0.618_034).fract() * (self.count - thickness) as f32) as usize);
        let slopes = |along| firsts.map(|first| (first..first + thickness).map(|line| self.slope(along, line)).sum());
        self.positions().map(slopes).collect()
    }

    /// Rises at each joint between planks, whether it is light or dark, and whatever the planks look like.
    fn steepness(&self) -> Vec<f32> {
        let lines = || (0..self.count).step_by(self.count.div_ceil(JOINT_LINES));
        self.positions().map(|along| lines().map(|line| self.slope(along, line).abs()).sum()).collect()
    }
}

fn mean_around(values: &[f32], index: usize, reach: usize) -> f32 {
    let around = &values[index.saturating_sub(reach)..values.len().min(index + reach + 1)];
    around.iter().sum::<f32>() / around.len() as f32
}

fn joints(steepness: &[f32]) -> Vec<[f32; 1]> {
    (0..steepness.len()).map(|along| [mean_around(steepness, along, 1) - mean_around(steepness, along, 12)]).collect()
}

/// The whole pixel within one period around which the exemplar is least steep.
fn quietest(steepness: &[f32], period: f32) -> f32 {
    let periods = (steepness.len() as f32 / period) as usize;
    let steepness_at = |phase: usize| -> f32 {
        (0..periods)
            .map(|index| mean_around(steepness, phase + (index as f32 * period) as usize, period as usize / 8))
            .sum()
    };
    let phase = (0..period as usize).min_by(|&a, &b| steepness_at(a).total_cmp(&steepness_at(b))).unwrap_or_default();
    (phase + SLOPE_SPAN.div_ceil(2)) as f32
}

/// The shortest lag, to a fraction of a pixel, at which `signal` correlates with itself by `least`.
fn period<const N: usize>(signal: &[[f32; N]], least: f32) -> Option<f32> {
    let product = |lag: usize| {
        let (ahead, _) = signal[lag..].as_flattened().as_chunks::<4>();
        let pairs = ahead.iter().zip(signal.as_flattened().as_chunks::<4>().0);
        let sum: Vec4 = pairs.map(|(&a, &b)| Vec4::from_array(a) * Vec4::from_array(b)).sum();
        sum.element_sum() / (signal.len() - lag) as f32
    };
    let longest = (signal.len() + SLOPE_SPAN) / LEAST_PERIODS;
    if longest < 4 || product(0) < 1e-6 {
        return None;
    }
    let products: Vec<f32> = (0..=longest + 1).map(product).collect();
    // Any smooth picture is like itself a little further on. A periodic one is first unlike itself.
    let unlike = products.iter().position(|&product| product < 0.0)?;
    let mut peaks = (unlike..=longest).filter(|&lag| products[lag] >= products[lag - 1].max(products[lag + 1]));
    let highest = peaks.clone().map(|lag| products[lag]).fold(0.0, f32::max);
    let enough = (0.8 * highest).max(least * products[0]);
    let mut period = peaks.find(|&lag| products[lag] >= enough)? as f32;
    // Each further multiple pins the fraction of a pixel down better.
    for multiple in 1.. {
        let near = (period * multiple as f32).round() as usize;
        if near < 2 || near + 2 > signal.len() * 5 / 6 {
            break;
        }
        let around = [near - 2, near - 1, near, near + 1, near + 2].map(product);
        let peak = (1..4).max_by(|&a, &b| around[a].total_cmp(&around[b]))?;
        let (before, at, after) = (around[peak - 1], around[peak], around[peak + 1]);
        let fraction = (0.5 * (after - before) / (2.0 * at - before - after).max(1e-12)).clamp(-0.5, 0.5);
        if at < 0.5 * enough {
            // A single repeat is a coincidence.
            return (multiple > 2).then_some(period);
        }
        period = ((near + peak - 2) as f32 + fraction) / multiple as f32;
    }
    Some(period)
}
