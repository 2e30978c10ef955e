//! Cluster synthesis resamples an exemplar's pyramid from coarse to fine (De Bonet; Singh and Dana). Its search chooses
//! the sources, level by level. Its composition copies and levels their pixels, or rebuilds their bands, and then
//! matches the histogram if asked and holds the colours to the palette.

use glam::Vec4;

use super::atlas::Atlas;
use super::candidates::ExemplarPixel;
use super::descent::Descent;
use super::error::{SynthesisError, check_output, check_range, check_same_exemplar};
use super::filter::{FilterEdge, map, rolled, width};
use super::guide::Guide;
use super::histogram::{self, Distribution};
use super::level_mapping::LevelMapping;
use super::library::ClusterLibrary;
use super::pyramid::{Arrangement, Pyramid};
use super::random::Generator;
use super::source_map::SourceMap;
use crate::base::{Grid, Job, Size};

/// Gives about as many candidates as the default number of clusters.
pub const DEFAULT_THRESHOLD: f32 = 0.95;
const MAX_THRESHOLD: f32 = 100.0;
/// Seams are levelled over about 2⁴ pixels.
const LEVELLING_LEVELS: u32 = 4;
/// A guided output that tiles is made from this pixel on, which lies on no coarse level's grid lines. Seams gather on
/// those, and so would on the edge.
const GUIDED_START: [usize; 2] = [21, 21];

/// How a pixel chooses among its candidates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum CandidateChoice {
    /// The one that fits its neighbours best.
    #[default]
    Coherent,
    /// Any, with equal chance, as in the papers.
    Random,
}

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
    Clusters(&'a ClusterLibrary),
    /// Their features are no further apart than this, in units of the level's root mean square feature.
    Threshold(f32),
}

/// All that the search depends on, besides the atlas, the guide and the [`Similarity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClusterSettings {
    pub size: Size,
    pub pyramid: Pyramid,
    pub choice: CandidateChoice,
    pub tile: bool,
    pub seed: u64,
}

impl Default for ClusterSettings {
    fn default() -> Self {
        Self {
            size: Size::square(1024),
            pyramid: Pyramid::default(),
            choice: CandidateChoice::default(),
            tile: true,
            seed: 0,
        }
    }
}

/// Where each part of the output comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct ClusterPlan {
    atlas: Size,
    sources: ClusterSources,
    /// A guide decides how much there is of each thing, so the histogram must then be left alone.
    is_guided: bool,
    mean_candidates: f64,
}

#[derive(Clone, Debug, PartialEq)]
enum ClusterSources {
    /// Coherent choices make whole pieces, whose pixels are copied. Summing bands from unlike places would invent colours.
    Pixels(SourceMap),
    Bands(BandSources),
}

/// The source of each coefficient of the output's pyramid.
#[derive(Clone, Debug, PartialEq)]
struct BandSources {
    pyramid: Pyramid,
    edge: FilterEdge,
    /// From the top level down.
    levels: Vec<Grid<ExemplarPixel>>,
}

impl ClusterPlan {
    /// Chooses the sources, level by level. A `guide` must have been made for this atlas and this size.
    pub fn search(
        atlas: &Atlas,
        guide: Option<&Guide>,
        similarity: Similarity,
        settings: &ClusterSettings,
        job: &Job,
    ) -> Result<Self, SynthesisError> {
        let ClusterSettings { size, pyramid, choice, tile, seed } = *settings;
        check_output(size)?;
        if let Similarity::Threshold(threshold) = similarity {
            check_range("threshold", threshold, 0.0..=MAX_THRESHOLD)?;
        }
        let edge = FilterEdge::of_output(tile);
        let generator = Generator::new(seed);
        let is_rolled = tile && choice == CandidateChoice::Coherent;
        let start = if is_rolled { GUIDED_START } else { [0, 0] };
        let own_guide = guide.map(|guide| guide.rolled(start)).or_else(|| Guide::mixing(atlas, size, generator));
        let is_guided = own_guide.is_some();

        let (mut levels, mean_candidates) = Descent::new(atlas, own_guide, settings).run(similarity, job)?;
        let sources = if choice == CandidateChoice::Random {
            ClusterSources::Bands(BandSources { pyramid, edge, levels })
        } else {
            let mut map = SourceMap { sources: levels.swap_remove(levels.len() - 1), edge };
            if is_rolled {
                let undone = |axis: usize, side: u32| side as usize - start[axis] % side as usize;
                let start = match guide {
                    Some(_) => [undone(0, size.width), undone(1, size.height)],
                    None => map.quietest_start(atlas),
                };
                map.sources = rolled(&map.sources, start);
            }
            ClusterSources::Pixels(map)
        };
        job.set_progress(1.0);
        Ok(Self { atlas: atlas.size(), sources, is_guided, mean_candidates })
    }

    /// Builds the output from the atlas that was searched, or from a companion of it.
    pub fn compose(&self, atlas: &Atlas, match_histogram: bool, job: &Job) -> Result<Grid<Vec4>, SynthesisError> {
        check_same_exemplar(self.atlas, atlas.size())?;
        job.proceed()?;
        let mut output = match &self.sources {
            ClusterSources::Pixels(map) => {
                let mut output = map.copy(atlas);
                map.level(&mut output, atlas, LEVELLING_LEVELS, None, job)?;
                output
            }
            ClusterSources::Bands(bands) => {
                bands.pyramid.rebuild(atlas.picture.clone(), bands.levels.len() - 1, bands.edge, bands, job)?
            }
        };
        if match_histogram && !self.is_guided {
            job.proceed()?;
            Distribution::of(&atlas.sample(histogram::SAMPLES)).impose(&mut output);
        }
        atlas.hold_to_palette(&mut output);
        job.set_progress(1.0);
        Ok(atlas.restore(output))
    }

    /// How many places of the exemplar qualified for an output pixel, on average over the levels below the top.
    pub fn mean_candidates(&self) -> f64 {
        self.mean_candidates
    }

    /// The memory that the plan holds.
    pub fn bytes(&self) -> usize {
        match &self.sources {
            ClusterSources::Pixels(map) => map.bytes(),
            ClusterSources::Bands(bands) => bands.levels.iter().map(|level| size_of_val(level.cells.as_slice())).sum(),
        }
    }
}

impl BandSources {
    fn at(&self, level: usize) -> &Grid<ExemplarPixel> {
        &self.levels[self.levels.len() - 1 - level]
    }
}

impl Arrangement for BandSources {
    fn gather(&self, level: usize, band: &Grid<Vec4>) -> Grid<Vec4> {
        map(self.at(level), |source| band.cells[source.index(width(band))])
    }

    fn add_parents(&self, level: usize, fine: &mut Grid<Vec4>, coarse: &Grid<Vec4>) {
        LevelMapping::new(self.at(level + 1), fine.size, self.edge).add_parents(fine, coarse);
    }
}
