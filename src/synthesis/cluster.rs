//! Cluster synthesis: resampling an exemplar's pyramid from coarse to fine (De Bonet; Singh and Dana).

use glam::Vec4;

use super::candidates::{Groups, Offers, Spot, ThresholdSearch};
use super::coherence::{Chooser, Pool};
use super::dice::Dice;
use super::error::{SynthesisError, check_output, check_range};
use super::features::{Feature, TOP_LEVEL, features};
use super::filter::{Edge, map, width};
use super::histogram::Distribution;
use super::kmeans;
use super::lattice::Lattice;
use super::layer::Layer;
use super::library::Library;
use super::lineage::Lineage;
use super::pyramid::{Arrangement, Pyramid, gaussian_levels};
use crate::base::{Cancelled, Grid, Job, Size};

/// Gives about as many candidates as the default number of clusters.
pub const DEFAULT_THRESHOLD: f32 = 0.95;
const MAX_THRESHOLD: f32 = 100.0;
/// The top level keeps at least this many pixels on the exemplar's shorter side.
const TOP_SIDE: u32 = 12;

/// Below this level a repeated source is too small to notice, and too costly to look for.
const SPREAD_LEVEL: usize = 2;

/// The kinds of [`Similarity`], as a setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Search {
    #[default]
    Clusters,
    Thresholds,
}

/// When two places count as alike at one level.
#[derive(Clone, Copy, Debug)]
pub enum Similarity<'a> {
    /// Their features have the same nearest centre.
    Clusters(&'a Library),
    /// Their features are no further apart than this, in units of the level's root mean square feature.
    Threshold(f32),
}

/// All that the search depends on, besides the exemplar and the [`Similarity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClusterSettings {
    pub size: Size,
    pub pyramid: Pyramid,
    pub tile: bool,
    pub seed: u64,
}

impl Default for ClusterSettings {
    fn default() -> Self {
        Self { size: Size::square(1024), pyramid: Pyramid::default(), tile: true, seed: 0 }
    }
}

/// Where each coefficient of the output's pyramid comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct ClusterPlan {
    exemplar: Size,
    pyramid: Pyramid,
    edge: Edge,
    /// From the top level down.
    sources: Vec<Grid<Spot>>,
    mean_candidates: f64,
}

impl ClusterPlan {
    /// Chooses the sources, level by level.
    pub fn search(
        exemplar: Layer,
        similarity: Similarity,
        settings: &ClusterSettings,
        job: &Job,
    ) -> Result<Self, SynthesisError> {
        check_output(settings.size)?;
        if let Similarity::Threshold(threshold) = similarity {
            check_range("threshold", threshold, 0.0..=MAX_THRESHOLD)?;
        }
        let top = top_level(exemplar.picture.size, settings.size);
        let levels = gaussian_levels(exemplar.working()?, top + 1);
        let edge = Edge::of_output(settings.tile);
        let lattice = Lattice::find(&levels[0], settings.size, settings.tile);
        let dice = Dice::new(settings.seed);

        let chooser = Chooser::new(&levels[top], edge, lattice.at_level(top));
        let mut current = chooser.scatter(level_size(settings.size, top), dice);
        let effort = Effort::at_top(top);
        for sweep in 0..effort.sweeps {
            chooser.sweep(&mut current, Pool::Anywhere(effort.offers), top > 0, dice.fork(top).fork(sweep), job)?;
        }
        let mut sources = vec![current];
        let mut finder = Finder { similarity, pyramid: settings.pyramid, features: Vec::new(), groups: None };
        let (mut found, mut searches) = (0, 0);
        for level in (0..top).rev() {
            let effort = Effort::at(level);
            let dice = dice.fork(level);
            let features = features(&levels[level + 1], &levels[level + 2], settings.pyramid);
            let offers = finder.offers(features, level + 1, &sources, effort.offers, dice.fork(effort.sweeps), job)?;
            let parents = &sources[sources.len() - 1];
            found += offers.found;
            searches += parents.size.area();

            let chooser = Chooser::new(&levels[level], edge, lattice.at_level(level));
            let lineage = Lineage::new(parents, level_size(settings.size, level), edge);
            let mut current = chooser.inherit(parents, &lineage, dice.fork(effort.sweeps + 1));
            let spread = level + 2 >= top && level >= SPREAD_LEVEL;
            for sweep in 0..effort.sweeps {
                chooser.sweep(&mut current, Pool::ChildrenOf(&offers, &lineage), spread, dice.fork(sweep), job)?;
                job.set_progress((1 + sweep + effort.sweeps) as f32 / (effort.sweeps << (level + 1)) as f32);
            }
            sources.push(current);
        }
        job.set_progress(1.0);
        let mean_candidates =
            if top == 0 { levels[0].size.area() as f64 } else { 4.0 * found as f64 / searches as f64 };
        Ok(Self { exemplar: levels[0].size, pyramid: settings.pyramid, edge, sources, mean_candidates })
    }

    /// Builds the output for the exemplar, or for a companion map of any size.
    pub fn compose(&self, layer: Layer, match_histogram: bool, job: &Job) -> Result<Grid<Vec4>, SynthesisError> {
        job.proceed()?;
        let picture = layer.working_at(self.exemplar)?;
        let distribution = match_histogram.then(|| Distribution::of(&picture));
        let mut output = self.pyramid.rebuild(picture, self.sources.len() - 1, self.edge, self, job)?;
        if let Some(distribution) = distribution {
            job.proceed()?;
            distribution.impose(&mut output);
        }
        let output = layer.restore(output);
        job.set_progress(1.0);
        Ok(output)
    }

    /// How many places of the exemplar qualified for an output pixel, on average over the levels below the top.
    pub fn mean_candidates(&self) -> f64 {
        self.mean_candidates
    }

    /// The memory that the plan holds.
    pub fn bytes(&self) -> usize {
        self.sources.iter().map(|level| size_of_val(level.cells.as_slice())).sum()
    }

    fn sources_at(&self, level: usize) -> &Grid<Spot> {
        &self.sources[self.sources.len() - 1 - level]
    }
}

impl Arrangement for ClusterPlan {
    fn gather(&self, level: usize, band: &Grid<Vec4>) -> Grid<Vec4> {
        map(self.sources_at(level), |source| band.cells[source.index(width(band))])
    }

    fn add_parents(&self, level: usize, fine: &mut Grid<Vec4>, coarse: &Grid<Vec4>) {
        Lineage::new(self.sources_at(level + 1), fine.size, self.edge).add_parents(fine, coarse);
    }
}

fn top_level(exemplar: Size, output: Size) -> usize {
    let shorter = |size: Size| size.width.min(size.height);
    let halvings = (shorter(exemplar) / TOP_SIDE).min(shorter(output) / 4).max(1).ilog2();
    TOP_LEVEL.min(halvings as usize)
}

fn level_size(size: Size, level: usize) -> Size {
    Size::new(size.width.div_ceil(1 << level), size.height.div_ceil(1 << level))
}

/// Coarse levels have few pixels and decide the most, so they get the most care.
struct Effort {
    offers: usize,
    sweeps: usize,
}

impl Effort {
    /// The top of a tiny exemplar is a fine level, with as many pixels as any other.
    fn at_top(level: usize) -> Self {
        match level {
            0 => Self { offers: 2, sweeps: 1 },
            1 => Self { offers: 8, sweeps: 2 },
            _ => Self { offers: 24, sweeps: 4 },
        }
    }

    fn at(level: usize) -> Self {
        match level {
            0 => Self { offers: 1, sweeps: 1 },
            1 => Self { offers: 1, sweeps: 2 },
            2 => Self { offers: 3, sweeps: 2 },
            3 => Self { offers: 8, sweeps: 2 },
            _ => Self { offers: 16, sweeps: 3 },
        }
    }
}

/// What either search has learnt of the levels so far.
struct Finder<'a> {
    similarity: Similarity<'a>,
    pyramid: Pyramid,
    features: Vec<Grid<Feature>>,
    groups: Option<Groups>,
}

impl Finder<'_> {
    /// Takes in one more level, the last of `sources`, and finds the places like each of its pixels.
    fn offers(
        &mut self,
        features: Grid<Feature>,
        level: usize,
        sources: &[Grid<Spot>],
        per_pixel: usize,
        dice: Dice,
        job: &Job,
    ) -> Result<Offers, Cancelled> {
        match self.similarity {
            Similarity::Clusters(library) => {
                let cells = kmeans::labels(&features.cells, library.centres(self.pyramid, level), job)?;
                let groups = Groups::new(&Grid { size: features.size, cells }, self.groups.as_ref());
                Ok(self.groups.insert(groups).offers(&sources[sources.len() - 1], per_pixel, dice))
            }
            Similarity::Threshold(threshold) => {
                self.features.push(features);
                ThresholdSearch { features: &self.features, sources, threshold }.offers(per_pixel, dice, job)
            }
        }
    }
}
