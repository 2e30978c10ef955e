//! With guide maps, the output at a place comes from where the exemplar's guide is like the output's guide there. A
//! [`Guide`] holds both, and a [`GuideIndex`] draws and judges sources by them.

use glam::{Vec2, Vec3, Vec4};

use super::atlas::{Atlas, nearest_part, stacked};
use super::bins::Bins;
use super::candidates::ExemplarPixel;
use super::error::{SynthesisError, check_output};
use super::filter::{FilterEdge, blur, filled, from_fn, map, reduce, reduce_within, resample, rolled, row, width};
use super::layer::{Layer, LayerKind, luma};
use super::random::Generator;
use super::region::SummedRegion;
use crate::base::{Grid, Size};

/// A source with a greater misfit than this does not follow the guide.
pub const TOLERANCE: f32 = 0.06;
/// Cells along each axis of the guide's values.
const BINS: u32 = 16;
/// A guide that is made from an exemplar's brightness ignores detail under about 2⁴ pixels.
const BRIGHTNESS_LEVEL: usize = 4;
/// The width in pixels of the areas that unguided exemplars take in turn.
const MIXING_SCALE: u32 = 200;

/// Both guides, scaled so that the exemplars' has a range of 1.
#[derive(Clone, Debug)]
pub struct Guide {
    /// Over the atlas.
    exemplar: Grid<Vec3>,
    /// Over the output.
    target: Grid<Vec3>,
}

impl Guide {
    /// `exemplar_guides` has an entry for each exemplar, and all guides may have any size. Where an entry is missing,
    /// a lone exemplar is guided by its brightness, and several count from 0 for the first to 1 for the last.
    pub fn new(
        atlas: &Atlas,
        exemplar_guides: &[Option<&Grid<Vec4>>],
        target: &Grid<Vec4>,
        size: Size,
    ) -> Result<Self, SynthesisError> {
        check_output(size)?;
        let read = |picture, size| Layer { picture, kind: LayerKind::Data }.working_at(size);
        let count = atlas.parts.len();
        let guide_of = |index: usize| match exemplar_guides[index] {
            Some(guide) => read(guide, atlas.parts[index].size),
            None if count == 1 => Ok(brightness_ranks(atlas)),
            None => Ok(filled(atlas.parts[index].size, Vec4::splat(index as f32 / (count - 1) as f32))),
        };
        let guides = (0..count).map(guide_of).collect::<Result<Vec<_>, _>>()?;
        let exemplar = stacked(&guides.iter().collect::<Vec<_>>(), &atlas.parts);
        let target = read(target, size)?;

        let values = || atlas.usable.pixels().map(|place| exemplar.cells[place.index(width(&exemplar))].truncate());
        let least = values().fold(Vec3::INFINITY, Vec3::min);
        let most = values().fold(Vec3::NEG_INFINITY, Vec3::max);
        // Resampling leaves a uniform guide with rounding errors, which must not be magnified into a pattern.
        let range = least.distance(most);
        let scale = if range > 1e-5 * most.length().max(1e-6) { range.recip() } else { 0.0 };
        // A value beyond the exemplars' range asks for the nearest that they have, and no more urgently.
        let scaled = |value: Vec4| (value.truncate().clamp(least, most) - least) * scale;
        Ok(Self { exemplar: map(&exemplar, scaled), target: map(&target, scaled) })
    }

    /// Gives each of several exemplars an equal share of the output, in irregular areas. Without it a search would keep
    /// to the exemplar that it started with.
    pub(super) fn mixing(atlas: &Atlas, size: Size, generator: Generator) -> Option<Self> {
        let used: Vec<_> = atlas.used_parts().collect();
        if used.len() < 2 {
            return None;
        }
        // The values are equally far apart, so that no exemplar stands between two others.
        let corners = [Vec3::ZERO, Vec3::new(1.0, 1.0, 0.0), Vec3::new(1.0, 0.0, 1.0), Vec3::new(0.0, 1.0, 1.0)];
        let value = |index: usize| corners[index % corners.len()] * std::f32::consts::FRAC_1_SQRT_2;
        let noise = smooth_noise(size, generator);
        let ranks = Ranks::of(Generator::new(0).sample(&noise.cells, 1 << 12));
        let exemplar_at = |noise: f32| ((ranks.of_value(noise) * used.len() as f32) as usize).min(used.len() - 1);
        let target = map(&noise, |noise| value(exemplar_at(noise)));
        Some(Self { exemplar: from_fn(atlas.size(), |_, y| value(nearest_part(&used, y))), target })
    }

    pub(super) fn halved(&self, edge: FilterEdge) -> Self {
        Self { exemplar: reduce(&self.exemplar), target: reduce_within(&self.target, edge) }
    }

    /// The same for an output that is read from `start` on, and wraps round.
    pub(super) fn rolled(&self, start: [usize; 2]) -> Self {
        Self { exemplar: self.exemplar.clone(), target: rolled(&self.target, start) }
    }

    /// Whether no place of the atlas suits any place of the output better than another.
    pub fn is_uniform(&self) -> bool {
        self.exemplar.cells.iter().all(|&value| value == Vec3::ZERO)
    }

    /// The memory that the guide holds.
    pub fn bytes(&self) -> usize {
        size_of::<Vec3>() * (self.exemplar.size.area() + self.target.size.area())
    }
}

/// A guide, with the usable places of the atlas sorted by its values.
pub struct GuideIndex<'a> {
    guide: &'a Guide,
    bins: Bins,
    places: Vec<Vec<ExemplarPixel>>,
    /// For each output pixel, the squared difference from the place that suits it best.
    least: Grid<f32>,
}

impl<'a> GuideIndex<'a> {
    pub fn new(guide: &'a Guide, usable: &SummedRegion) -> Self {
        let value = |place: ExemplarPixel| guide.exemplar.cells[place.index(width(&guide.exemplar))];
        let bins = Bins::new(usable.pixels().map(value), Vec3::ZERO, 1.0, BINS);
        let mut places = vec![Vec::new(); bins.len()];
        usable.pixels().for_each(|place| places[bins.nearest(value(place))].push(place));
        let least = map(&guide.target, |wanted| bins.like(wanted).distance_squared(wanted));
        Self { guide, bins, places, least }
    }

    /// The guide over the atlas.
    pub fn exemplar(&self) -> &Grid<Vec3> {
        &self.guide.exemplar
    }

    /// Any usable place that suits an output pixel.
    #[inline]
    pub fn draw(&self, pixel: ExemplarPixel, generator: &mut Generator) -> ExemplarPixel {
        let places = &self.places[self.bins.nearest(self.wanted(pixel))];
        places[generator.below(places.len())]
    }

    #[inline]
    fn wanted(&self, pixel: ExemplarPixel) -> Vec3 {
        self.guide.target.cells[pixel.index(width(&self.guide.target))]
    }

    #[inline]
    pub fn accepts(&self, source: ExemplarPixel, pixel: ExemplarPixel) -> bool {
        self.misfit(source, pixel) <= TOLERANCE
    }

    /// How much worse than the best a source suits an output pixel: from 0 to 1, and quadratic in the difference.
    #[inline]
    pub fn misfit(&self, source: ExemplarPixel, pixel: ExemplarPixel) -> f32 {
        self.misfit_of(self.guide.exemplar.cells[source.index(width(&self.guide.exemplar))], pixel)
    }

    /// The same for a value of the exemplar's guide.
    #[inline]
    pub fn misfit_of(&self, value: Vec3, pixel: ExemplarPixel) -> f32 {
        (value.distance_squared(self.wanted(pixel)) - self.least.cells[pixel.index(width(&self.least))]).max(0.0)
    }
}

/// A sorted sample, which tells what share of some values lies below any other.
struct Ranks(Vec<f32>);

impl Ranks {
    fn of(mut sample: Vec<f32>) -> Self {
        sample.sort_unstable_by(f32::total_cmp);
        Self(sample)
    }

    fn of_value(&self, value: f32) -> f32 {
        self.0.partition_point(|&other| other < value) as f32 / self.0.len() as f32
    }
}

/// From 0 in the darkest area of the atlas to 1 in the lightest.
fn brightness_ranks(atlas: &Atlas) -> Grid<Vec4> {
    let coarse = (0..BRIGHTNESS_LEVEL - 1).fold(map(&atlas.picture, luma), |level, _| reduce(&level));
    let coarse = blur(&coarse, 1, FilterEdge::Mirror);
    let ranks = Ranks::of(Generator::new(0).sample(&coarse.cells, 1 << 12));
    let ranked = map(&coarse, |brightness| ranks.of_value(brightness));
    map(&resample(&ranked, atlas.size()), Vec4::splat)
}

/// Three octaves of value noise that tile.
fn smooth_noise(size: Size, generator: Generator) -> Grid<f32> {
    let cells = [size.width, size.height].map(|side| side.div_ceil(MIXING_SCALE).max(3));
    let lattices = [0, 1, 2].map(|octave| {
        from_fn(Size::new(cells[0] << octave, cells[1] << octave), |x, y| {
            generator.fork(octave).fork(y).fork(x).fraction()
        })
    });
    from_fn(size, |x, y| {
        let place = Vec2::new(x as f32, y as f32) / size.as_vec2();
        let octave = |lattice: &Grid<f32>| {
            let at = place * lattice.size.as_vec2();
            let (cell, within) = (at.as_uvec2(), at.fract());
            let weight = within * within * (3.0 - 2.0 * within);
            let line = |dy: u32| {
                let values = row(lattice, ((cell.y + dy) % lattice.size.height) as usize);
                let [left, right] = [0, 1].map(|dx| values[((cell.x + dx) % lattice.size.width) as usize]);
                left + (right - left) * weight.x
            };
            line(0) + (line(1) - line(0)) * weight.y
        };
        octave(&lattices[0]) + 0.5 * octave(&lattices[1]) + 0.3 * octave(&lattices[2])
    })
}
