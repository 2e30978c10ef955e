//! The search of cluster synthesis goes from the top of the pyramid down. It first fills the top level. On each finer
//! one it finds the parent matches, and then either draws among their children or inherits the parents' sources and
//! sweeps the seams.

use std::iter::successors;

use glam::Vec4;

use super::atlas::Atlas;
use super::candidates::{ExemplarPixel, Groups, ParentMatches, ThresholdSearch};
use super::cluster::{CandidateChoice, ClusterSettings, Similarity};
use super::coherence::{Chooser, Pool};
use super::features::{Feature, TOP_LEVEL, features};
use super::filter::{FilterEdge, level_size, reduce, update_with};
use super::guide::Guide;
use super::level::PyramidLevel;
use super::level_mapping::LevelMapping;
use super::pyramid::{Pyramid, gaussian_levels};
use super::random::Generator;
use super::region::SummedRegion;
use super::regularity::Regularity;
use super::{kmeans, sampling};
use crate::base::{Cancelled, Grid, Job, Size, Window};

/// The top level keeps at least this many pixels on the exemplar's shorter side.
const TOP_SIDE: u32 = 12;
/// Below this level a repeated source is too small to notice, and too costly to look for.
const SPREAD_LEVEL: usize = 2;

/// The pyramids that a search goes down. Each list starts at the finest level.
pub struct Descent<'a> {
    atlas: &'a Atlas,
    settings: &'a ClusterSettings,
    top: usize,
    /// From level 1, up to one above the top.
    coarser: Vec<Grid<Vec4>>,
    usable: Vec<SummedRegion>,
    /// Empty without a guide.
    guides: Vec<Guide>,
}

impl<'a> Descent<'a> {
    pub fn new(atlas: &'a Atlas, guide: Option<Guide>, settings: &'a ClusterSettings) -> Self {
        let shorter = |size: Size| size.width.min(size.height);
        let smallest = atlas.used_parts().map(|part| shorter(part.size)).min().unwrap_or(1);
        let halvings = (smallest / TOP_SIDE).min(shorter(settings.size) / 4).max(1).ilog2() as usize;
        let mut usable = vec![atlas.usable.clone()];
        for level in 1..=TOP_LEVEL.min(halvings) {
            let coarser = usable[level - 1].halved();
            // A ragged mask leaves few whole pixels at a coarse level, and those would be all that the output has.
            let is_represented = |part: Window| {
                let window = Window { left: 0, top: part.top >> level, size: level_size(part.size, level) };
                let count = coarser.count_in(window);
                2 * (count << (2 * level)) >= atlas.usable.count_in(part) && 2 * count >= TOP_SIDE.pow(2) as usize
            };
            if !atlas.used_parts().all(is_represented) {
                break;
            }
            usable.push(coarser);
        }
        let top = usable.len() - 1;
        let edge = FilterEdge::of_output(settings.tile);
        let guides = successors(guide, |finer| Some(finer.halved(edge))).take(top + 1).collect();
        Self { atlas, settings, top, coarser: gaussian_levels(reduce(&atlas.picture), top), usable, guides }
    }

    fn picture(&self, level: usize) -> &Grid<Vec4> {
        level.checked_sub(1).map_or(&self.atlas.picture, |index| &self.coarser[index])
    }

    fn level(&self, level: usize) -> PyramidLevel<'_> {
        PyramidLevel::new(self.picture(level), &self.usable[level], self.guides.get(level))
    }

    /// The sources from the top level down, and the mean number of candidates for one.
    pub fn run(&self, similarity: Similarity, job: &Job) -> Result<(Vec<Grid<ExemplarPixel>>, f64), Cancelled> {
        let ClusterSettings { size, pyramid, choice, tile, seed } = *self.settings;
        let top = self.top;
        let edge = FilterEdge::of_output(tile);
        let generator = Generator::new(seed);
        let regularity = Regularity::find(self.atlas, size, tile);
        let mut level_matches =
            LevelMatches { similarity, pyramid, features: Vec::new(), groups: None, found: 0, searches: 0 };
        let mut sources = vec![self.top_sources(&regularity, job)?];
        for index in (0..top).rev() {
            let level = self.level(index);
            let budget = SearchBudget::at(index);
            let generator = generator.fork(index);
            let draws = match choice {
                CandidateChoice::Coherent => budget.parent_matches,
                CandidateChoice::Random if level.guide.is_some() => 2 * sampling::CHILDREN,
                CandidateChoice::Random => sampling::CHILDREN,
            };
            let features = features(self.picture(index + 1), self.picture(index + 2), pyramid);
            let parent_level = ParentLevel { index: index + 1, features, usable: &self.usable[index + 1] };
            let parent_matches =
                level_matches.parent_matches(parent_level, &sources, draws, generator.fork(budget.sweeps), job)?;
            let parents = &sources[sources.len() - 1];
            let level_mapping = LevelMapping::new(parents, level_size(size, index), edge);
            if choice == CandidateChoice::Random {
                sources.push(sampling::draw(&level, &parent_matches, &level_mapping, generator));
                job.set_progress(0.5_f32.powi(index as i32));
                continue;
            }
            let chooser = Chooser::new(&level, edge, regularity.at_level(index));
            let mut current = chooser.inherit(parents, &level_mapping, generator.fork(budget.sweeps + 1));
            let spread = index + 2 >= top && index >= SPREAD_LEVEL;
            // At fine levels a jump is a speck, so the guide only moves the seams there.
            let guide_draws = if index >= SPREAD_LEVEL { budget.parent_matches } else { 0 };
            let pool = Pool::ChildrenOf(&parent_matches, &level_mapping, guide_draws);
            for sweep in 0..budget.sweeps {
                chooser.sweep(&mut current, pool, spread, generator.fork(sweep), job)?;
                job.set_progress((1 + sweep + budget.sweeps) as f32 / (budget.sweeps << (index + 1)) as f32);
            }
            sources.push(current);
        }
        let per_parent = if choice == CandidateChoice::Random { 1.0 } else { 4.0 };
        let mean_candidates = match level_matches.searches {
            0 => self.atlas.usable.count_in(Window::whole(self.atlas.size())) as f64,
            searches => per_parent * level_matches.found as f64 / searches as f64,
        };
        Ok((sources, mean_candidates))
    }

    fn top_sources(&self, regularity: &Regularity, job: &Job) -> Result<Grid<ExemplarPixel>, Cancelled> {
        let level = self.level(self.top);
        let size = level_size(self.settings.size, self.top);
        let generator = Generator::new(self.settings.seed);
        if self.settings.choice == CandidateChoice::Random {
            return Ok(sampling::repeat(&level, size, generator));
        }
        let chooser = Chooser::new(&level, FilterEdge::of_output(self.settings.tile), regularity.at_level(self.top));
        let mut sources = chooser.scatter(size, generator);
        let budget = SearchBudget::at_top(self.top);
        for sweep in 0..budget.sweeps {
            let generator = generator.fork(self.top).fork(sweep);
            chooser.sweep(&mut sources, Pool::Anywhere(budget.parent_matches), self.top > 0, generator, job)?;
        }
        Ok(sources)
    }
}

/// Coarse levels have few pixels and decide the most, so they get the most care.
struct SearchBudget {
    parent_matches: usize,
    sweeps: usize,
}

impl SearchBudget {
    /// The top of a tiny exemplar is a fine level, with as many pixels as any other.
    fn at_top(level: usize) -> Self {
        match level {
            0 => Self { parent_matches: 2, sweeps: 1 },
            1 => Self { parent_matches: 8, sweeps: 2 },
            _ => Self { parent_matches: 24, sweeps: 4 },
        }
    }

    fn at(level: usize) -> Self {
        match level {
            0 => Self { parent_matches: 1, sweeps: 1 },
            1 => Self { parent_matches: 1, sweeps: 2 },
            2 => Self { parent_matches: 3, sweeps: 2 },
            3 => Self { parent_matches: 8, sweeps: 2 },
            _ => Self { parent_matches: 16, sweeps: 3 },
        }
    }
}

/// What either search has learnt of the levels so far.
struct LevelMatches<'a> {
    similarity: Similarity<'a>,
    pyramid: Pyramid,
    features: Vec<Grid<Feature>>,
    groups: Option<Groups>,
    /// The sizes of all the sets of like places, added up, and their number.
    found: u64,
    searches: usize,
}

/// The level of the atlas whose places are being compared.
struct ParentLevel<'a> {
    index: usize,
    features: Grid<Feature>,
    usable: &'a SummedRegion,
}

impl LevelMatches<'_> {
    /// Takes in one more level, the last of `sources`, and finds the usable places like each of its pixels.
    fn parent_matches(
        &mut self,
        ParentLevel { index, mut features, usable }: ParentLevel,
        sources: &[Grid<ExemplarPixel>],
        per_pixel: usize,
        generator: Generator,
        job: &Job,
    ) -> Result<ParentMatches, Cancelled> {
        let parents = &sources[sources.len() - 1];
        // An unusable place gets a label or a feature that no usable one has.
        let parent_matches = match self.similarity {
            Similarity::Clusters(library) => {
                let cells = kmeans::labels(&features.cells, library.centers(self.pyramid, index), job)?;
                let mut labels = Grid { size: features.size, cells };
                update_with(&mut labels, usable.members(), |label, is_usable| {
                    *label = if is_usable { *label } else { u16::MAX }
                });
                let groups = Groups::new(&labels, self.groups.as_ref());
                self.groups.insert(groups).parent_matches(parents, per_pixel, generator)
            }
            Similarity::Threshold(threshold) => {
                update_with(&mut features, usable.members(), |feature, is_usable| {
                    feature.tone = if is_usable { feature.tone } else { Vec4::INFINITY };
                });
                self.features.push(features);
                let search = ThresholdSearch { features: &self.features, sources, threshold };
                search.parent_matches(per_pixel, generator, job)?
            }
        };
        self.found += parent_matches.found;
        self.searches += parents.size.area();
        Ok(parent_matches)
    }
}
