//! Patch synthesis: covering the output with overlapping pieces of the exemplar (Liang et al.; Singh and Dana).

use std::fmt;

use glam::Vec4;

use super::candidates::Spot;
use super::dice::Dice;
use super::error::{MAX_INPUT_SIDE, SynthesisError, check_output, check_range, check_same_exemplar};
use super::filter::from_fn;
use super::layer::Layer;
use super::layout::Layout;
use super::placement::{Matcher, population};
use super::quilt::Quilt;
use super::seam::{Blend, Sheet};
use crate::base::{Grid, Job, Size};

const MIN_PATCH: u32 = 4;
const MAX_POPULATION: u32 = 100_000;
const MAX_TOLERANCE: f32 = 100.0;

/// How each patch is chosen from the population.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Placement {
    /// Among those whose borders fit their neighbours'.
    #[default]
    Matched,
    /// Blindly.
    Random,
}

/// All that the placement depends on, besides the exemplar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PatchSettings {
    pub size: Size,
    /// The side of a patch in pixels, borders included.
    pub patch: u32,
    /// How far neighbours overlap, in pixels.
    pub border: u32,
    /// How many patches there are to choose from.
    pub population: u32,
    /// How much worse than the best a border may fit, as a fraction.
    pub tolerance: f32,
    pub placement: Placement,
    pub tile: bool,
    pub seed: u64,
}

impl Default for PatchSettings {
    fn default() -> Self {
        Self {
            size: Size::square(1024),
            patch: 96,
            border: 16,
            population: 400,
            tolerance: 0.1,
            placement: Placement::default(),
            tile: true,
            seed: 0,
        }
    }
}

/// A setting that could not be used as it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warning {
    PatchShrunk { asked: u32, used: u32, exemplar: Size },
    BorderNarrowed { asked: u32, used: u32 },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PatchShrunk { asked, used, exemplar } => {
                write!(f, "`patch` was shrunk from {asked} to {used} pixels, as the exemplar is only {exemplar}")
            }
            Self::BorderNarrowed { asked, used } => {
                write!(f, "`border` was narrowed from {asked} to {used} pixels, which is half of the patch")
            }
        }
    }
}

/// Which piece of the exemplar goes where.
#[derive(Clone, Debug, PartialEq)]
pub struct PatchPlan {
    exemplar: Size,
    layout: Layout,
    corners: Grid<Spot>,
    warnings: Vec<Warning>,
}

impl PatchPlan {
    /// Places the patches.
    pub fn search(exemplar: Layer, settings: &PatchSettings, job: &Job) -> Result<Self, SynthesisError> {
        settings.check()?;
        job.proceed()?;
        let picture = exemplar.working()?;
        let mut warnings = Vec::new();
        let layout = settings.layout(picture.size, &mut warnings);
        let dice = Dice::new(settings.seed);
        let population = population(picture.size, layout.patch(), settings.population as usize, dice.fork(0));
        let nothing_to_match = layout.columns.border + layout.rows.border == 0;
        let corners = if settings.placement == Placement::Random || nothing_to_match {
            from_fn(layout.cells(), |x, y| population[dice.fork(1).fork(y).fork(x).below(population.len())])
        } else {
            Matcher::new(&picture, layout, settings.tolerance).place(&population, dice.fork(1), job)?
        };
        job.set_progress(1.0);
        Ok(Self { exemplar: picture.size, layout, corners, warnings })
    }

    /// Builds the output for the exemplar, or for a `companion` map of any size with the exemplar's seams.
    pub fn compose(
        &self,
        exemplar: Layer,
        companion: Option<Layer>,
        blend: Blend,
        job: &Job,
    ) -> Result<Grid<Vec4>, SynthesisError> {
        check_same_exemplar(self.exemplar, exemplar.picture.size)?;
        let source = Sheet {
            exemplar: exemplar.working()?,
            companion: companion.map(|companion| companion.working_at(self.exemplar)).transpose()?,
        };
        let output = Quilt { source: &source, layout: self.layout, corners: &self.corners, blend }.sew(job)?;
        job.set_progress(1.0);
        Ok(companion.unwrap_or(exemplar).restore(output))
    }

    /// The settings that had to be changed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The memory that the plan holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.corners.cells.as_slice())
    }
}

impl PatchSettings {
    fn check(&self) -> Result<(), SynthesisError> {
        check_output(self.size)?;
        check_range("patch", self.patch, MIN_PATCH..=MAX_INPUT_SIDE)?;
        check_range("population", self.population, 1..=MAX_POPULATION)?;
        check_range("tolerance", self.tolerance, 0.0..=MAX_TOLERANCE)
    }

    fn layout(&self, exemplar: Size, warnings: &mut Vec<Warning>) -> Layout {
        let (mut patch, mut border) = (self.patch, self.border);
        let shorter = exemplar.width.min(exemplar.height);
        // Patches nearly as large as the exemplar would all be the same picture.
        if 4 * patch > 3 * shorter {
            patch = shorter.div_ceil(2);
            border = if patch < MIN_PATCH { 0 } else { (border * patch).div_ceil(self.patch).min(patch / 2) };
            warnings.push(Warning::PatchShrunk { asked: self.patch, used: patch, exemplar });
        } else if border > patch / 2 {
            border = patch / 2;
            warnings.push(Warning::BorderNarrowed { asked: self.border, used: border });
        }
        Layout::new(self.size, patch, border, self.tile)
    }
}
