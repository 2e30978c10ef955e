//! Patch synthesis covers the output with overlapping pieces of the exemplar (Liang et al.; Singh and Dana). Its search
//! lays out the cells, draws a population and places a patch in each cell. Smaller pieces then cover whatever goes
//! against the guide. Its composition stitches the patches, and copies and levels those pieces.

use std::fmt;

use glam::Vec4;

use super::atlas::Atlas;
use super::candidates::ExemplarPixel;
use super::collage::{Collage, CollageCanvas, PixelState, Scale};
use super::error::{MAX_INPUT_SIDE, SynthesisError, check_output, check_range, check_same_exemplar};
use super::filter::{FilterEdge, from_fn, map, row};
use super::guide::{self, Guide, GuideIndex};
use super::layout::PatchLayout;
use super::level::PyramidLevel;
use super::levelling::StepLimits;
use super::placement::{Matcher, population};
use super::quilt::Quilt;
use super::random::Generator;
use super::regularity::Regularity;
use super::seam::{Blend, PatchPixels};
use super::source_map::SourceMap;
use crate::base::{Cancelled, Grid, Job, Size};

const MIN_PATCH: u32 = 4;
const MAX_POPULATION: u32 = 100_000;
const MAX_TOLERANCE: f32 = 100.0;
/// The pieces that make a quilt follow its guide are levelled over about 2⁴ pixels.
const LEVELLING_LEVELS: u32 = 4;

/// How each patch is chosen from the population.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum PatchChoice {
    /// Among those whose borders fit their neighbours'.
    #[default]
    Matched,
    /// Blindly.
    Random,
}

/// All that the placement depends on, besides the atlas and the guide.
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
    pub placement: PatchChoice,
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
            placement: PatchChoice::default(),
            tile: true,
            seed: 0,
        }
    }
}

/// A setting that could not be used as it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warning {
    PatchShrunk { asked: u32, used: u32, exemplar: Size },
    PatchShrunkByMask { asked: u32, used: u32 },
    BorderNarrowed { asked: u32, used: u32 },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PatchShrunk { asked, used, exemplar } => {
                write!(f, "`patch` was shrunk from {asked} to {used} pixels, as the exemplar is only {exemplar}")
            }
            Self::PatchShrunkByMask { asked, used } => {
                write!(f, "`patch` was shrunk from {asked} to {used} pixels, as `mask` leaves too little room")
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
    atlas: Size,
    layout: PatchLayout,
    corners: Grid<ExemplarPixel>,
    /// The smaller pieces that lie on the patches wherever those do not follow the guide.
    overlay: Option<SourceMap>,
    warnings: Vec<Warning>,
}

impl PatchPlan {
    /// Places the patches. A `guide` must have been made for this atlas and this size.
    pub fn search(
        atlas: &Atlas,
        guide: Option<&Guide>,
        settings: &PatchSettings,
        job: &Job,
    ) -> Result<Self, SynthesisError> {
        settings.check()?;
        job.proceed()?;
        let mut warnings = Vec::new();
        let layout = settings.layout(atlas, &mut warnings);
        let generator = Generator::new(settings.seed);
        let mixing = guide.is_none().then(|| Guide::mixing(atlas, settings.size, generator.fork(2))).flatten();
        let guide = guide.or(mixing.as_ref());
        let level = PyramidLevel::new(&atlas.picture, &atlas.usable, guide);

        let population = population(atlas, layout.patch(), settings.population as usize, generator.fork(0));
        let nothing_to_match = layout.columns.border + layout.rows.border == 0;
        let corners = if settings.placement == PatchChoice::Random || nothing_to_match {
            from_fn(layout.cells(), |x, y| population[generator.fork(1).fork(y).fork(x).below(population.len())])
        } else {
            let job = job.part(0, if guide.is_some() { 2 } else { 1 });
            let matcher = Matcher::new(atlas, level.guide.as_ref(), layout, settings.tolerance);
            matcher.place(&population, generator.fork(1), &job)?
        };
        let mut plan = Self { atlas: atlas.size(), layout, corners, overlay: None, warnings };
        if let Some(index) = &level.guide {
            let canvas = plan.canvas(atlas, index, &job.part(0, usize::MAX))?;
            plan.overlay = Some(plan.follow_guide(atlas, &level, canvas, generator.fork(3), &job.part(1, 2))?);
        }
        job.set_progress(1.0);
        Ok(plan)
    }

    fn stitch(
        &self,
        atlas: &Atlas,
        companion: Option<&Grid<Vec4>>,
        blend: Blend,
        job: &Job,
    ) -> Result<Grid<Vec4>, Cancelled> {
        let source = PatchPixels { exemplar: &atlas.picture, companion };
        let limits = StepLimits::for_atlas(atlas);
        Quilt { source, layout: self.layout, corners: &self.corners, blend, limits }.stitch(job)
    }

    /// The quilt, in which whatever goes against the guide is unwanted.
    fn canvas(&self, atlas: &Atlas, guide: &GuideIndex, job: &Job) -> Result<CollageCanvas, Cancelled> {
        let picture = self.stitch(atlas, None, Blend::MinCut, job)?;
        let guide_picture = || map(guide.exemplar(), |value| value.extend(0.0));
        let values = self.stitch(atlas, Some(&guide_picture()), Blend::MinCut, job)?;
        let states = from_fn(picture.size, |x, y| {
            let follows = guide.misfit_of(row(&values, y)[x].truncate(), ExemplarPixel::new(x, y)) <= guide::TOLERANCE;
            if follows { PixelState::Free } else { PixelState::Unwanted }
        });
        let tile = self.layout.columns.tile;
        Ok(CollageCanvas {
            regularity: Regularity::find(atlas, picture.size, tile),
            picture,
            states,
            edge: FilterEdge::of_output(tile),
        })
    }

    /// Squares cannot follow an outline, so what goes against the guide is covered with ever smaller pieces.
    fn follow_guide(
        &self,
        atlas: &Atlas,
        level: &PyramidLevel,
        canvas: CollageCanvas,
        generator: Generator,
        job: &Job,
    ) -> Result<SourceMap, Cancelled> {
        let largest = Scale::for_pieces_of(self.layout.patch().longer_side() as usize);
        let smaller = |scale: &Scale| Some(scale.halved()).filter(|&smaller| smaller > Scale::SMALLEST);
        let scales: Vec<Scale> = std::iter::successors(Some(largest), smaller).collect();
        let mut collage = Collage::new(atlas, level, canvas, largest, generator);
        for (done, &scale) in scales.iter().enumerate() {
            collage.pass(scale, |_| 0, &job.part(done, scales.len()))?;
        }
        Ok(collage.into_map())
    }

    /// Builds the output from the atlas that was searched, or from a `companion` of it with the same seams.
    pub fn compose(
        &self,
        atlas: &Atlas,
        companion: Option<&Atlas>,
        blend: Blend,
        job: &Job,
    ) -> Result<Grid<Vec4>, SynthesisError> {
        check_same_exemplar(self.atlas, atlas.size())?;
        let mut output = self.stitch(atlas, companion.map(|companion| &companion.picture), blend, job)?;
        let atlas = companion.unwrap_or(atlas);
        if let Some(overlay) = &self.overlay {
            overlay.copy_onto(&mut output, atlas);
            overlay.level(&mut output, atlas, LEVELLING_LEVELS, None, job)?;
        }
        // The other blends are asked for in order to mix colours.
        if blend == Blend::MinCut {
            atlas.hold_to_palette(&mut output);
        }
        job.set_progress(1.0);
        Ok(atlas.restore(output))
    }

    /// The settings that had to be changed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The memory that the plan holds.
    pub fn bytes(&self) -> usize {
        size_of_val(self.corners.cells.as_slice()) + self.overlay.as_ref().map_or(0, SourceMap::bytes)
    }
}

impl PatchSettings {
    fn check(&self) -> Result<(), SynthesisError> {
        check_output(self.size)?;
        check_range("patch", self.patch, MIN_PATCH..=MAX_INPUT_SIDE)?;
        check_range("population", self.population, 1..=MAX_POPULATION)?;
        check_range("tolerance", self.tolerance, 0.0..=MAX_TOLERANCE)
    }

    fn layout(&self, atlas: &Atlas, warnings: &mut Vec<Warning>) -> PatchLayout {
        let shorter = |size: Size| size.width.min(size.height);
        let smallest = atlas.used_parts().map(|part| part.size).min_by_key(|&size| shorter(size));
        let exemplar = smallest.unwrap_or(atlas.size());
        // Patches nearly as large as the exemplar would all be the same picture.
        let fitting = if 4 * self.patch > 3 * shorter(exemplar) { shorter(exemplar).div_ceil(2) } else { self.patch };
        let has_room = |side: u32| atlas.used_parts().all(|part| atlas.usable.has_room(part, side));
        let mut sides = std::iter::successors(Some(fitting), |side| Some(side * 3 / 4).filter(|&side| side > 0));
        let patch = sides.find(|&side| has_room(side)).unwrap_or(1);

        let asked = self.patch;
        let mut border = self.border;
        if patch < asked {
            border = if patch < MIN_PATCH { 0 } else { (border * patch).div_ceil(asked).min(patch / 2) };
            warnings.push(match patch < fitting {
                true => Warning::PatchShrunkByMask { asked, used: patch },
                false => Warning::PatchShrunk { asked, used: patch, exemplar },
            });
        } else if border > patch / 2 {
            border = patch / 2;
            warnings.push(Warning::BorderNarrowed { asked: self.border, used: border });
        }
        PatchLayout::new(self.size, patch, border, self.tile)
    }
}
