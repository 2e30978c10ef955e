//! A [`SourceMap`] gives the place in an atlas that each pixel of a picture is copied from. It copies those pixels, and
//! then levels the seams between them.

use glam::Vec4;

use super::atlas::Atlas;
use super::candidates::ExemplarPixel;
use super::filter::{FilterEdge, from_rows, height, map, row, update_with, width};
use super::levelling::{self, StepFilter, StepLimits};
use crate::base::{Cancelled, Grid, Job};

/// The steps at the seams are judged by those on about this many rows.
const ROWS_SAMPLED: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub struct SourceMap {
    /// [`ExemplarPixel::NONE`] where a pixel stays as it is in the picture underneath.
    pub sources: Grid<ExemplarPixel>,
    pub edge: FilterEdge,
}

impl SourceMap {
    /// The copied pixels, for a map in which every pixel has a source.
    pub fn copy(&self, atlas: &Atlas) -> Grid<Vec4> {
        map(&self.sources, |source| atlas.picture.cells[source.index(width(&atlas.picture))])
    }

    /// Copies the pixels that have a source onto `picture`.
    pub fn copy_onto(&self, picture: &mut Grid<Vec4>, atlas: &Atlas) {
        update_with(picture, &self.sources, |pixel, source| {
            if source != ExemplarPixel::NONE {
                *pixel = atlas.picture.cells[source.index(width(&atlas.picture))];
            }
        });
    }

    /// Levels the seams of the copied `picture` over about 2^`levels` pixels, and leaves the `pinned` ones alone.
    pub fn level(
        &self,
        picture: &mut Grid<Vec4>,
        atlas: &Atlas,
        levels: u32,
        pinned: Option<&Grid<bool>>,
        job: &Job,
    ) -> Result<(), Cancelled> {
        let seams = Seams { map: self, picture, atlas };
        let mut sample = Vec::new();
        for y in (0..height(picture)).step_by((height(picture) / ROWS_SAMPLED) | 1) {
            seams.for_each_step(y, |_, step| sample.push(step));
        }
        let filter = StepFilter::for_steps(sample.into_iter(), StepLimits::for_atlas(atlas));
        let outflow = from_rows(picture.size, |y, outflow: &mut [Vec4]| {
            seams.for_each_step(y, |x, step| outflow[x] += step * filter.share(step));
        });
        let mut offsets = levelling::offsets(&outflow, levels, self.edge, job)?;
        if let Some(pinned) = pinned {
            levelling::pin(&mut offsets, pinned);
        }
        update_with(picture, &offsets, |pixel, offset| *pixel = atlas.kind.shifted(*pixel, offset));
        Ok(())
    }

    /// A picture that tiles may start anywhere. This is the column and the row, of the first few, that differ least from
    /// the one before.
    pub fn quietest_start(&self, atlas: &Atlas) -> [usize; 2] {
        const LINES_TRIED: usize = 24;
        let pixel = |x: usize, y: usize| atlas.picture.cells[row(&self.sources, y)[x].index(width(&atlas.picture))];
        let quietest = |count: usize, length: usize, pixel: &dyn Fn(usize, usize) -> Vec4| {
            let step = |line: usize| -> f32 {
                (0..length).map(|along| pixel(line, along).distance(pixel((line + count - 1) % count, along))).sum()
            };
            let steps = (0..count.min(LINES_TRIED)).map(|line| (line, step(line)));
            steps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(line, _)| line)
        };
        let (wide, tall) = (width(&self.sources), height(&self.sources));
        [quietest(wide, tall, &pixel), quietest(tall, wide, &|y, x| pixel(x, y))]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.sources.cells.as_slice())
    }
}

struct Seams<'a> {
    map: &'a SourceMap,
    picture: &'a Grid<Vec4>,
    atlas: &'a Atlas,
}

impl Seams<'_> {
    /// Calls `visit` with the column and the step wherever a seam parts a pixel of row `y` from a neighbour.
    #[inline]
    fn for_each_step(&self, y: usize, mut visit: impl FnMut(usize, Vec4)) {
        let SourceMap { sources, edge } = self.map;
        let here = row(sources, y);
        let [above, below] = [-1, 1].map(|dy| edge.neighbour(y, dy, height(sources)));
        for (dy, other_y) in [(-1, above), (1, below)] {
            let Some(other_y) = other_y else { continue };
            for (x, (source, other)) in here.iter().zip(row(sources, other_y)).enumerate() {
                if source.continued(0, dy) != *other {
                    visit(x, self.step(ExemplarPixel::new(x, y), ExemplarPixel::new(x, other_y), [0, dy]));
                }
            }
        }
        for (x, source) in here.iter().enumerate() {
            let Some(right) = edge.neighbour(x, 1, here.len()) else { continue };
            if source.continued(1, 0) != here[right] {
                let step = self.step(ExemplarPixel::new(x, y), ExemplarPixel::new(right, y), [1, 0]);
                visit(x, step);
                visit(right, -step);
            }
        }
    }

    /// How much more the tone changes from one pixel to its neighbour than it would within either piece.
    #[inline]
    fn step(&self, from: ExemplarPixel, to: ExemplarPixel, [dx, dy]: [isize; 2]) -> Vec4 {
        let [from, to] = [from, to].map(|pixel| pixel.index(width(self.picture)));
        let sources = &self.map.sources.cells;
        let pixels = &self.picture.cells;
        let kind = self.atlas.kind;
        // Each piece knows what would have lain on the other side of the seam, unless that is unusable.
        let ahead = self.pixel(sources[from].continued(dx, dy)).map(|ahead| kind.step(ahead, pixels[to]));
        let behind = self.pixel(sources[to].continued(-dx, -dy)).map(|behind| kind.step(pixels[from], behind));
        match (ahead, behind) {
            (Some(ahead), Some(behind)) => 0.5 * (ahead + behind),
            _ => ahead.or(behind).unwrap_or(Vec4::ZERO),
        }
    }

    #[inline]
    fn pixel(&self, source: ExemplarPixel) -> Option<Vec4> {
        let picture = &self.atlas.picture;
        self.atlas.usable.contains(source).then(|| picture.cells[source.index(width(picture))])
    }
}
