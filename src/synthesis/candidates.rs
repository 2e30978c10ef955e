//! Two searches find the places in the exemplar whose ancestors resemble those of an output pixel.
//!
//! Both searches propagate: a place can qualify only if its parent did. Both find the whole set for every pixel of
//! the output's parent level, and hand on a few members drawn at random.

use rayon::prelude::*;

use super::features::Feature;
use super::filter::{row, width};
use super::random::Generator;
use crate::base::{Cancelled, Grid, Job, Size};

/// A pixel of the exemplar at some level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(4))]
pub struct ExemplarPixel {
    pub x: u16,
    pub y: u16,
}

impl ExemplarPixel {
    /// No place at all. It lies far outside every atlas.
    pub const NONE: Self = Self { x: 0xc000, y: 0xc000 };

    #[inline]
    pub fn new(x: usize, y: usize) -> Self {
        Self { x: x as u16, y: y as u16 }
    }

    #[inline]
    pub fn index(self, width: usize) -> usize {
        usize::from(self.y) * width + usize::from(self.x)
    }

    /// Wraps round, so that a step off any side gives a pixel that is not `within` the level.
    #[inline]
    pub fn moved(self, dx: isize, dy: isize) -> Self {
        Self { x: self.x.wrapping_add(dx as u16), y: self.y.wrapping_add(dy as u16) }
    }

    /// The source of a neighbouring pixel that continues this one.
    #[inline]
    pub fn continued(self, dx: isize, dy: isize) -> Self {
        if self == Self::NONE { self } else { self.moved(dx, dy) }
    }

    #[inline]
    pub fn within(self, size: Size) -> bool {
        u32::from(self.x) < size.width && u32::from(self.y) < size.height
    }

    /// The child in the same corner as pixel `x`, `y`, in a finer level of `size`.
    #[inline]
    pub fn child(self, x: usize, y: usize, size: Size) -> Self {
        let x = (2 * usize::from(self.x) + x % 2).min(size.width as usize - 1);
        let y = (2 * usize::from(self.y) + y % 2).min(size.height as usize - 1);
        Self::new(x, y)
    }

    #[inline]
    fn children(self, size: Size) -> impl Iterator<Item = Self> {
        let first = Self { x: 2 * self.x, y: 2 * self.y };
        [first, first.moved(1, 0), first.moved(0, 1), first.moved(1, 1)].into_iter().filter(move |c| c.within(size))
    }

    pub fn all(size: Size) -> impl Iterator<Item = Self> {
        (0..size.height as usize).flat_map(move |y| (0..size.width as usize).map(move |x| Self::new(x, y)))
    }
}

/// For each pixel of an output level, some places like it. Their children are the candidates for its children.
pub struct ParentMatches {
    per_pixel: usize,
    width: usize,
    places: Vec<ExemplarPixel>,
    /// The sizes of all the sets that were drawn from, added up.
    pub found: u64,
}

impl ParentMatches {
    fn blank(size: Size, per_pixel: usize) -> Self {
        Self {
            per_pixel,
            width: size.width as usize,
            places: vec![ExemplarPixel::default(); size.area() * per_pixel],
            found: 0,
        }
    }

    #[inline]
    pub fn at(&self, x: usize, y: usize) -> &[ExemplarPixel] {
        &self.places[(y * self.width + x) * self.per_pixel..][..self.per_pixel]
    }
}

#[inline]
fn draw(parent_matches: &mut [ExemplarPixel], set: &[ExemplarPixel], generator: &mut Generator) -> u64 {
    parent_matches.fill_with(|| set[generator.below(set.len())]);
    set.len() as u64
}

/// The places of one level, grouped by their own label and those of all their ancestors.
pub struct Groups {
    group_of: Grid<u32>,
    members: Vec<ExemplarPixel>,
    starts: Vec<u32>,
}

impl Groups {
    /// Splits the children of each of the `parents`' groups by label.
    pub fn new(labels: &Grid<u16>, parents: Option<&Self>) -> Self {
        let mut groups = Self {
            group_of: Grid { size: labels.size, cells: vec![0; labels.size.area()] },
            members: Vec::with_capacity(labels.size.area()),
            starts: vec![0],
        };
        match parents {
            None => groups.split(&mut ExemplarPixel::all(labels.size).collect::<Vec<_>>(), labels),
            Some(parents) => {
                let mut children = Vec::new();
                for group in 0..parents.starts.len() - 1 {
                    children.clear();
                    children.extend(parents.group(group).iter().flat_map(|parent| parent.children(labels.size)));
                    groups.split(&mut children, labels);
                }
            }
        }
        groups
    }

    fn split(&mut self, children: &mut [ExemplarPixel], labels: &Grid<u16>) {
        let label = |place: &ExemplarPixel| labels.cells[place.index(width(labels))];
        children.sort_by_key(label);
        for group in children.chunk_by(|a, b| label(a) == label(b)) {
            for place in group {
                self.group_of.cells[place.index(width(labels))] = self.starts.len() as u32 - 1;
            }
            self.members.extend_from_slice(group);
            self.starts.push(self.members.len() as u32);
        }
    }

    #[inline]
    fn group(&self, group: usize) -> &[ExemplarPixel] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    #[inline]
    pub fn like(&self, place: ExemplarPixel) -> &[ExemplarPixel] {
        self.group(self.group_of.cells[place.index(width(&self.group_of))] as usize)
    }

    /// One look-up for each pixel, however large its set.
    pub fn parent_matches(
        &self,
        sources: &Grid<ExemplarPixel>,
        per_pixel: usize,
        generator: Generator,
    ) -> ParentMatches {
        let mut parent_matches = ParentMatches::blank(sources.size, per_pixel);
        let rows = parent_matches.places.par_chunks_mut(width(sources) * per_pixel).enumerate().with_min_len(16);
        let found = rows.map(|(y, parent_matches)| {
            let mut generator = generator.fork(y);
            let pixels = parent_matches.chunks_mut(per_pixel).zip(row(sources, y));
            pixels.map(|(parent_matches, &source)| draw(parent_matches, self.like(source), &mut generator)).sum::<u64>()
        });
        parent_matches.found = found.sum();
        parent_matches
    }
}

/// De Bonet's search: a place qualifies if its feature, and each of its ancestors', is within a threshold of the one
/// that the output has there.
pub struct ThresholdSearch<'a> {
    /// The exemplar's features and the output's sources, from the top level down to the parent level.
    pub features: &'a [Grid<Feature>],
    pub sources: &'a [Grid<ExemplarPixel>],
    pub threshold: f32,
}

/// The output under one row of the top level.
struct RowDescent<'a> {
    parent_matches: &'a mut [ExemplarPixel],
    per_pixel: usize,
    first_row: usize,
    generator: Generator,
    found: u64,
}

impl ThresholdSearch<'_> {
    /// Goes depth first, as the sets of a whole level would not fit in memory.
    pub fn parent_matches(
        &self,
        per_pixel: usize,
        generator: Generator,
        job: &Job,
    ) -> Result<ParentMatches, Cancelled> {
        let depth = self.sources.len() - 1;
        let parents = &self.sources[depth];
        let everywhere: Vec<ExemplarPixel> = ExemplarPixel::all(self.features[0].size).collect();
        let mut parent_matches = ParentMatches::blank(parents.size, per_pixel);
        let bands = parent_matches.places.par_chunks_mut((width(parents) * per_pixel) << depth).enumerate();
        let found = bands.map(|(y, parent_matches)| {
            let mut descent =
                RowDescent { parent_matches, per_pixel, first_row: y << depth, generator: generator.fork(y), found: 0 };
            for x in 0..width(&self.sources[0]) {
                self.descend(0, ExemplarPixel::new(x, y), &everywhere, &mut descent, job)?;
            }
            Ok(descent.found)
        });
        parent_matches.found = found.sum::<Result<u64, Cancelled>>()?;
        Ok(parent_matches)
    }

    fn descend(
        &self,
        depth: usize,
        pixel: ExemplarPixel,
        inherited: &[ExemplarPixel],
        descent: &mut RowDescent,
        job: &Job,
    ) -> Result<(), Cancelled> {
        job.proceed()?;
        let sources = &self.sources[depth];
        let set = self.similar(&self.features[depth], sources.cells[pixel.index(width(sources))], inherited);
        let Some(finer) = self.sources.get(depth + 1) else {
            let start = (pixel.index(width(sources)) - descent.first_row * width(sources)) * descent.per_pixel;
            let matches = &mut descent.parent_matches[start..][..descent.per_pixel];
            descent.found += draw(matches, &set, &mut descent.generator);
            return Ok(());
        };
        let mut children = Vec::with_capacity(4 * set.len());
        for place in &set {
            children.extend(place.children(self.features[depth + 1].size));
        }
        pixel.children(finer.size).try_for_each(|pixel| self.descend(depth + 1, pixel, &children, descent, job))
    }

    /// Never empty: `source` stands in where nothing else qualifies.
    fn similar(
        &self,
        features: &Grid<Feature>,
        source: ExemplarPixel,
        inherited: &[ExemplarPixel],
    ) -> Vec<ExemplarPixel> {
        let wanted = features.cells[source.index(width(features))];
        let limit = self.threshold * self.threshold;
        let mut set = vec![source; inherited.len()];
        let mut count = 0;
        // Without a branch, which would be mispredicted half the time.
        for &place in inherited {
            set[count] = place;
            count += usize::from(features.cells[place.index(width(features))].distance_squared(wanted) <= limit);
        }
        set.truncate(count);
        if set.is_empty() {
            set.push(source);
        }
        set
    }
}
