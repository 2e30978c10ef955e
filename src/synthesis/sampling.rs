//! De Bonet's own choice among candidates: any one, with equal chance.

use super::candidates::{Offers, Spot};
use super::filter::from_fn;
use super::level::Level;
use super::lineage::Lineage;
use super::random::Generator;
use crate::base::{Grid, Size};

/// Each of a parent's four children draws on its own.
pub const CHILDREN: usize = 4;

/// A top level that repeats the exemplar's, wherever that may be used.
pub fn repeat(level: &Level, size: Size, generator: Generator) -> Grid<Spot> {
    let Size { width, height } = level.picture.size;
    from_fn(size, |x, y| {
        let repeated = Spot::new(x % width as usize, y % height as usize);
        first_that_suits(level, [repeated], Spot::new(x, y), generator)
    })
}

/// The next finer level. A pixel's candidates are the children, in its own corner, of the places like its parent.
pub fn draw(level: &Level, offers: &Offers, lineage: &Lineage, generator: Generator) -> Grid<Spot> {
    from_fn(lineage.size, |x, y| {
        let pixel = Spot::new(x, y);
        let [x, y] = lineage.among_children(x, y);
        let own_draws = offers.at(x / 2, y / 2).iter().skip(x % 2 + 2 * (y % 2)).step_by(CHILDREN);
        first_that_suits(level, own_draws.map(|parent| parent.child(x, y, level.picture.size)), pixel, generator)
    })
}

fn first_that_suits(level: &Level, sources: impl IntoIterator<Item = Spot>, pixel: Spot, generator: Generator) -> Spot {
    let found = sources.into_iter().find(|&source| level.suits(source, pixel));
    found.unwrap_or_else(|| level.draw(pixel, &mut generator.fork(pixel.y.into()).fork(pixel.x.into())))
}
