//! A cluster library holds the centres of the features at each level. It is fitted to one picture or trained on many,
//! and is stored as RON.

use glam::Vec4;
use rayon::prelude::*;
use serde::Deserialize;

use super::atlas::Atlas;
use super::error::{SynthesisError, check_range};
use super::features::{Feature, TOP_LEVEL, features};
use super::filter::reduce;
use super::kmeans;
use super::layer::Layer;
use super::pyramid::{Pyramid, gaussian_levels};
use super::random::Generator;
use crate::base::{Cancelled, Grid, Job};

/// Clusters at each level. Labels must agree at every level, so a few already tell many places apart.
pub const DEFAULT_CLUSTERS: u32 = 3;
const MAX_CLUSTERS: u32 = 4096;
const VERSION: u32 = 1;
const SAMPLES_PER_PICTURE: usize = 4096;
const SAMPLES_PER_LEVEL: usize = 32768;
/// Features have a mean square length of 1, so no picture gives a number beyond this.
const LARGEST_NUMBER: f32 = 1e6;

/// Why a text is no library.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LibraryError {
    #[error("not a cluster library: {0}")]
    Syntax(String),
    #[error("the cluster library has version {0}, but this Sward reads only version {VERSION}")]
    Version(u32),
    #[error("the cluster library has {count} {pyramid} levels, but must have {TOP_LEVEL}")]
    LevelCount { pyramid: &'static str, count: usize },
    #[error("{pyramid} level {level} of the cluster library has {count} clusters, but must have 1 to {MAX_CLUSTERS}")]
    ClusterCount { pyramid: &'static str, level: usize, count: usize },
    #[error("{pyramid} level {level} of the cluster library holds {number}, but must stay within ±{LARGEST_NUMBER}")]
    Number { pyramid: &'static str, level: usize, number: String },
}

/// Features for each level from 1 up.
type Levels = [Vec<Feature>; TOP_LEVEL];

/// Cluster centres for each level of both pyramids. Any library suits any exemplar.
#[derive(Clone, Debug, PartialEq)]
pub struct ClusterLibrary {
    laplacian: Levels,
    steerable: Levels,
}

/// Features drawn from pictures, so that the pictures need not all be in memory at once.
#[derive(Debug, Default)]
pub struct TrainingSet {
    laplacian: Levels,
    steerable: Levels,
}

impl TrainingSet {
    /// Takes a sample of the picture's features.
    pub fn add(&mut self, picture: Layer, job: &Job) -> Result<(), SynthesisError> {
        Ok(self.add_working(&picture.working()?, job)?)
    }

    fn add_working(&mut self, picture: &Grid<Vec4>, job: &Job) -> Result<(), Cancelled> {
        let levels = gaussian_levels(reduce(picture), TOP_LEVEL);
        let pyramids = [(Pyramid::Laplacian, &mut self.laplacian), (Pyramid::Steerable, &mut self.steerable)];
        for (pyramid, samples) in pyramids {
            for (samples, pair) in samples.iter_mut().zip(levels.windows(2)) {
                job.proceed()?;
                let features = features(&pair[0], &pair[1], pyramid);
                samples.extend(Generator::new(0).sample(&features.cells, SAMPLES_PER_PICTURE));
            }
        }
        Ok(())
    }

    /// Finds up to `clusters` centres at each level.
    pub fn train(&self, clusters: u32, job: &Job) -> Result<ClusterLibrary, SynthesisError> {
        check_range("clusters", clusters, 1..=MAX_CLUSTERS)?;
        if self.laplacian[0].is_empty() {
            return Err(SynthesisError::NothingToTrainOn);
        }
        let cluster = |samples: &Levels, progress: f32| -> Result<Levels, Cancelled> {
            let mut centers = Levels::default();
            centers.par_iter_mut().zip(samples).try_for_each(|(centers, samples)| {
                let samples = Generator::new(1).sample(samples, SAMPLES_PER_LEVEL);
                *centers = kmeans::centers(&samples, clusters as usize, Generator::new(2), job)?;
                Ok::<_, Cancelled>(())
            })?;
            job.set_progress(progress);
            Ok(centers)
        };
        Ok(ClusterLibrary { laplacian: cluster(&self.laplacian, 0.5)?, steerable: cluster(&self.steerable, 1.0)? })
    }
}

/// Read first, because another version may change everything else.
#[derive(Deserialize)]
#[serde(rename = "ClusterLibrary")]
struct LibraryHeader {
    version: u32,
}

#[derive(Deserialize)]
#[serde(rename = "ClusterLibrary", deny_unknown_fields)]
struct StoredLibrary {
    #[serde(rename = "version")]
    _version: u32,
    laplacian: Vec<Vec<[f32; 8]>>,
    steerable: Vec<Vec<[f32; 8]>>,
}

impl ClusterLibrary {
    /// The library of one atlas alone.
    pub fn fit(atlas: &Atlas, clusters: u32, job: &Job) -> Result<Self, SynthesisError> {
        let mut set = TrainingSet::default();
        set.add_working(&atlas.picture, job)?;
        set.train(clusters, job)
    }

    /// Reads what [`Self::to_ron`] wrote.
    pub fn from_ron(text: &str) -> Result<Self, LibraryError> {
        let syntax = |error: ron::error::SpannedError| LibraryError::Syntax(error.to_string());
        let text = text.trim_start_matches('\u{feff}');
        let LibraryHeader { version } = ron::from_str(text).map_err(syntax)?;
        if version != VERSION {
            return Err(LibraryError::Version(version));
        }
        let stored: StoredLibrary = ron::from_str(text).map_err(syntax)?;
        Ok(Self {
            laplacian: checked(Pyramid::Laplacian.into(), &stored.laplacian)?,
            steerable: checked(Pyramid::Steerable.into(), &stored.steerable)?,
        })
    }

    /// The library as text, with one centre on each line.
    pub fn to_ron(&self) -> String {
        let mut text = format!("ClusterLibrary(\n    version: {VERSION},\n");
        for pyramid in [Pyramid::Laplacian, Pyramid::Steerable] {
            text += &format!("    {}: [\n", <&str>::from(pyramid));
            for level in 1..=TOP_LEVEL {
                text += "        [\n";
                for center in self.centers(pyramid, level) {
                    let numbers = [center.tone.to_array(), center.shape.to_array()].concat();
                    let numbers: Vec<String> = numbers.iter().map(|number| format!("{number:?}")).collect();
                    text += &format!("            ({}),\n", numbers.join(", "));
                }
                text += "        ],\n";
            }
            text += "    ],\n";
        }
        text + ")\n"
    }

    /// The memory that the library holds.
    pub fn bytes(&self) -> usize {
        self.laplacian.iter().chain(&self.steerable).map(|centers| size_of_val(centers.as_slice())).sum()
    }

    pub(super) fn centers(&self, pyramid: Pyramid, level: usize) -> &[Feature] {
        match pyramid {
            Pyramid::Laplacian => &self.laplacian[level - 1],
            Pyramid::Steerable => &self.steerable[level - 1],
        }
    }
}

fn checked(pyramid: &'static str, stored: &[Vec<[f32; 8]>]) -> Result<Levels, LibraryError> {
    if stored.len() != TOP_LEVEL {
        return Err(LibraryError::LevelCount { pyramid, count: stored.len() });
    }
    for (level, centers) in (1..).zip(stored) {
        if !(1..=MAX_CLUSTERS as usize).contains(&centers.len()) {
            return Err(LibraryError::ClusterCount { pyramid, level, count: centers.len() });
        }
        let allowed = -LARGEST_NUMBER..=LARGEST_NUMBER;
        if let Some(number) = centers.iter().flatten().find(|&number| !allowed.contains(number)) {
            return Err(LibraryError::Number { pyramid, level, number: format!("{number:?}") });
        }
    }
    let feature =
        |numbers: &[f32; 8]| Feature { tone: Vec4::from_slice(numbers), shape: Vec4::from_slice(&numbers[4..]) };
    Ok(std::array::from_fn(|index| stored[index].iter().map(feature).collect()))
}
