//! De Bonet's own method chooses any one of the candidates, with equal chance.

use super::candidates::{ExemplarPixel, ParentMatches};
use super::filter::from_fn;
use super::level::PyramidLevel;
use super::level_mapping::LevelMapping;
use super::random::Generator;
use crate::base::{Grid, Size};

/// Each of a parent's four children draws on its own.
pub const CHILDREN: usize = 4;

/// A top level that repeats the exemplar's, wherever that may be used.
pub fn repeat(level: &PyramidLevel, size: Size, generator: Generator) -> Grid<ExemplarPixel> {
    let Size { width, height } = level.picture.size;
    from_fn(size, |x, y| {
        let repeated = ExemplarPixel::new(x % width as usize, y % height as usize);
        first_that_suits(level, [repeated], ExemplarPixel::new(x, y), generator)
    })
}

/// The next finer level. A pixel's candidates are the children, in its own corner, of the places like its parent.
pub fn draw(
    level: &PyramidLevel,
    parent_matches: &ParentMatches,
    level_mapping: &LevelMapping,
    generator: Generator,
) -> Grid<ExemplarPixel> {
    from_fn(level_mapping.size, |x, y| {
        let pixel = ExemplarPixel::new(x, y);
        let [x, y] = level_mapping.among_children(x, y);
        let own_draws = parent_matches.at(x / 2, y / 2).iter().skip(x % 2 + 2 * (y % 2)).step_by(CHILDREN);
        first_that_suits(level, own_draws.map(|parent| parent.child(x, y, level.picture.size)), pixel, generator)
    })
}

fn first_that_suits(
    level: &PyramidLevel,
    sources: impl IntoIterator<Item = ExemplarPixel>,
    pixel: ExemplarPixel,
    generator: Generator,
) -> ExemplarPixel {
    let found = sources.into_iter().find(|&source| level.suits(source, pixel));
    found.unwrap_or_else(|| level.draw(pixel, &mut generator.fork(pixel.y.into()).fork(pixel.x.into())))
}
