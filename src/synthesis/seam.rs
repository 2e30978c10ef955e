//! Two pictures are joined across the strip in which they overlap.
//!
//! A strip lies on its side: the seam runs along its rows, the first picture continues above it and the second below.
//! Every blend is a weight for the second picture in each band of detail. The weights come from the exemplar alone,
//! so that all channels and all companion maps share them.

use std::borrow::Borrow;

use glam::Vec4;

use super::filter::{FilterEdge, Sample, blur, from_fn, height, map, row, update_rows, update_with, width};
use super::levelling::{StepFilter, StepLimits};
use crate::base::{Cancelled, Grid, Job, Size};

const MOST_BANDS: u32 = 6;
/// The step across a cut is the mean over this many rows on either side of it.
const STEP_REACH: usize = 2;

/// How overlapping pictures are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Blend {
    /// A straight, hard edge.
    None,
    /// A cross-fade over the whole overlap.
    Feather,
    /// A cross-fade that is narrow for fine detail and wide for coarse.
    Spline,
    /// The stronger detail wins, in each band.
    Fusion,
    /// Fusion that favours each picture on its own side.
    WeightedFusion,
    /// A cut along the path where the pictures differ least, with the step in tone across it levelled.
    #[default]
    MinCut,
}

/// A piece of the exemplar, with the same piece of a companion map if that is what is being made.
pub(super) struct PatchPixels<P = Grid<Vec4>> {
    pub exemplar: P,
    pub companion: Option<P>,
}

impl<P: Borrow<Grid<Vec4>>> PatchPixels<P> {
    pub fn map(&self, change: impl Fn(&Grid<Vec4>) -> Grid<Vec4>) -> PatchPixels {
        let change = |picture: &P| change(picture.borrow());
        PatchPixels { exemplar: change(&self.exemplar), companion: self.companion.as_ref().map(change) }
    }
}

impl PatchPixels {
    pub fn update_from(&mut self, other: &Self, update: impl Fn(&mut Grid<Vec4>, &Grid<Vec4>)) {
        update(&mut self.exemplar, &other.exemplar);
        if let (Some(companion), Some(other)) = (&mut self.companion, &other.companion) {
            update(companion, other);
        }
    }

    pub fn output(&self) -> &Grid<Vec4> {
        self.companion.as_ref().unwrap_or(&self.exemplar)
    }

    pub fn into_output(self) -> Grid<Vec4> {
        self.companion.unwrap_or(self.exemplar)
    }
}

/// Turns `first` into the join. `ends` says whether the seam is a closed loop.
pub(super) fn join(
    first: &mut PatchPixels,
    second: &PatchPixels,
    blend: Blend,
    limits: StepLimits,
    ends: FilterEdge,
    job: &Job,
) -> Result<(), Cancelled> {
    job.proceed()?;
    if first.exemplar.cells.is_empty() {
        return Ok(());
    }
    let fades = Fades::over(first.exemplar.size);
    let middle = vec![0.5 * fades.across; width(&first.exemplar)];
    let weights = match blend {
        Blend::None => vec![from_fn(fades.size, |_, y| f32::from(2 * y >= fades.size.height as usize))],
        Blend::Feather => vec![fades.along(&middle, fades.across)],
        Blend::Spline => fades.splined(&middle),
        Blend::Fusion | Blend::WeightedFusion => {
            let feather = fades.along(&middle, fades.across);
            fusion_weights(&first.exemplar, &second.exemplar, blend, feather, fades.bands, ends)
        }
        Blend::MinCut => {
            let path = cheapest_cut(&first.exemplar, &second.exemplar, ends);
            job.proceed()?;
            cut(first, second, &path, &fades.splined(&path), limits, ends);
            return Ok(());
        }
    };
    job.proceed()?;
    first.update_from(second, |first, second| mix(first, second, &weights, ends));
    Ok(())
}

/// Makes the weight of the second picture over a strip.
struct Fades {
    size: Size,
    across: f32,
    bands: usize,
}

impl Fades {
    fn over(size: Size) -> Self {
        Self { size, across: size.height as f32, bands: (size.height / 2).max(1).ilog2().min(MOST_BANDS) as usize }
    }

    /// From 0 to 1 within `reach` of a path, and within the strip.
    fn along(&self, path: &[f32], reach: f32) -> Grid<f32> {
        from_fn(self.size, |x, y| {
            let distance = y as f32 + 0.5 - path[x];
            let room = if distance < 0.0 { path[x] } else { self.across - path[x] };
            0.5 + 0.5 * (distance / reach.min(room)).clamp(-1.0, 1.0)
        })
    }

    /// One for each band from fine to coarse, and last one for what the bands leave over.
    fn splined(&self, path: &[f32]) -> Vec<Grid<f32>> {
        let reach = |band: usize| if band == self.bands { self.across } else { (1 << band) as f32 };
        (0..=self.bands).map(|band| self.along(path, reach(band))).collect()
    }
}

/// Each picture keeps its side of the `path`. Only the step along the path itself is faded by the `weights`, so nothing
/// that is hidden on the other side shows through.
fn cut(
    first: &mut PatchPixels,
    second: &PatchPixels,
    path: &[f32],
    weights: &[Grid<f32>],
    limits: StepLimits,
    ends: FilterEdge,
) {
    let steps = |first: &Grid<Vec4>, second: &Grid<Vec4>| {
        from_fn(Size::new(first.size.width, 1), |x, _| {
            let y = path[x] as usize;
            let rows = y.saturating_sub(STEP_REACH)..height(first).min(y + STEP_REACH + 1);
            rows.clone().map(|y| row(second, y)[x] - row(first, y)[x]).sum::<Vec4>() / rows.len() as f32
        })
    };
    let own_steps = steps(&first.exemplar, &second.exemplar);
    let filter = StepFilter::for_steps(own_steps.cells.iter().copied(), limits);
    let shares = map(&own_steps, |step| filter.share(step));
    first.update_from(second, |first, second| {
        let mut steps = steps(first, second);
        update_with(&mut steps, &shares, |step, share| *step *= share);
        let mut bands: Vec<_> = (0..weights.len() - 1).map(|band| split_off_band(&mut steps, band, ends)).collect();
        bands.push(steps);
        update_rows(first, |y, out| {
            let sharp = row(&weights[0], y);
            for ((out, &second), &sharp) in out.iter_mut().zip(row(second, y)).zip(sharp) {
                *out += (second - *out) * sharp;
            }
            for (band, weight) in bands.iter().zip(weights).skip(1) {
                for (x, out) in out.iter_mut().enumerate() {
                    *out += band.cells[x] * (row(weight, y)[x] - sharp[x]);
                }
            }
        });
    });
}

/// The stronger detail wins in each band, and what the bands leave over is mixed by `feather`.
fn fusion_weights(
    first: &Grid<Vec4>,
    second: &Grid<Vec4>,
    blend: Blend,
    feather: Grid<f32>,
    bands: usize,
    ends: FilterEdge,
) -> Vec<Grid<f32>> {
    let across = height(first) as f32;
    let (mut first, mut second) = (first.clone(), second.clone());
    let stronger = |band: usize| {
        let [first, second] = [&mut first, &mut second].map(|picture| strength(picture, band, ends));
        from_fn(feather.size, |x, y| {
            let favour = if blend == Blend::Fusion { 0.5 } else { row(&feather, y)[x] };
            let choice = f32::from(row(&second, y)[x] * favour > row(&first, y)[x] * (1.0 - favour));
            // Detail fades where its picture ends, or the overlap would have hard edges.
            let reach = (0.25 * across).min((4 << band) as f32);
            choice.min((y as f32 + 0.5) / reach).max(1.0 - (across - y as f32 - 0.5) / reach)
        })
    };
    let mut weights: Vec<_> = (0..bands).map(stronger).collect();
    // Choosing the stronger of the smooth remainders would only choose the brighter.
    weights.push(feather);
    weights
}

/// Takes the finest band out of `picture`. Bands keep every pixel, so that seams need lie on no coarse grid.
fn split_off_band<T: Sample>(picture: &mut Grid<T>, band: usize, ends: FilterEdge) -> Grid<T> {
    let smooth = blur(picture, 1 << band, ends);
    let mut detail = std::mem::replace(picture, smooth);
    update_with(&mut detail, picture, |detail, smooth| *detail = *detail - smooth);
    detail
}

/// Taken over a few pixels, or the choice would flip wherever a feature passes through zero.
fn strength(picture: &mut Grid<Vec4>, band: usize, ends: FilterEdge) -> Grid<f32> {
    let detail = split_off_band(picture, band, ends);
    blur(&map(&detail, Vec4::length), 1 << band, ends)
}

/// Bands are linear, so splitting the difference does the work of splitting both pictures.
fn mix(first: &mut Grid<Vec4>, second: &Grid<Vec4>, weights: &[Grid<f32>], ends: FilterEdge) {
    let mut difference = second.clone();
    update_with(&mut difference, first, |second, first| *second -= first);
    for (band, weight) in weights.iter().enumerate() {
        let detail = (band + 1 < weights.len()).then(|| split_off_band(&mut difference, band, ends));
        let detail = detail.as_ref().unwrap_or(&difference);
        update_rows(first, |y, out| {
            for ((out, &detail), &weight) in out.iter_mut().zip(row(detail, y)).zip(row(weight, y)) {
                *out += detail * weight;
            }
        });
    }
}

/// For each column, how far down the cut passes.
fn cheapest_cut(first: &Grid<Vec4>, second: &Grid<Vec4>, ends: FilterEdge) -> Vec<f32> {
    let (along, across) = (width(first), height(first));
    // One row for each step of the path. The middle is a little cheaper, as it leaves room to level the tone.
    let costs = from_fn(Size::new(first.size.height, first.size.width), |y, x| {
        let off_center = ((2 * y + 1) as f32 / across as f32 - 1.0).powi(2);
        (row(first, y)[x].distance_squared(row(second, y)[x]) + 1e-9) * (1.0 + 2.0 * off_center * off_center)
    });
    let mut path = cheapest_path(&costs, 0, None);
    if ends == FilterEdge::Wrap {
        // Far from its loose ends the open path is as good as the best loop, so the loop is pinned there.
        path = cheapest_path(&costs, along / 2, Some(path[along / 2]));
    }
    path.into_iter().map(|y| y as f32 + 0.5).collect()
}

/// Passes each row of `costs` once, from row `start` round, and moves by at most one column at each step.
/// A `pin` is the column at which it starts and beside which it ends.
fn cheapest_path(costs: &Grid<f32>, start: usize, pin: Option<usize>) -> Vec<usize> {
    let (across, steps) = (width(costs), height(costs));
    let beside = |column: usize| column.saturating_sub(1)..(column + 2).min(across);
    let mut totals: Vec<f64> = Vec::with_capacity(across * steps);
    let allowed = |column: usize| pin.is_none_or(|pin| pin == column);
    let first = row(costs, start).iter().enumerate();
    totals.extend(first.map(|(column, &cost)| if allowed(column) { f64::from(cost) } else { f64::INFINITY }));
    for step in 1..steps {
        for (column, &cost) in row(costs, (start + step) % steps).iter().enumerate() {
            let before = &totals[(step - 1) * across..][beside(column)];
            totals.push(f64::from(cost) + before.iter().copied().fold(f64::INFINITY, f64::min));
        }
    }
    let mut path = vec![0; steps];
    let mut choices = pin.map_or(0..across, beside);
    for (step, totals) in totals.chunks(across).enumerate().rev() {
        let column = choices.min_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or_default();
        path[(start + step) % steps] = column;
        choices = beside(column);
    }
    path
}
