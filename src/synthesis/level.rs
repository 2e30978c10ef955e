//! A [`PyramidLevel`] is one level of an atlas's pyramid, with all that limits the choice of a source in it.

use glam::Vec4;

use super::candidates::ExemplarPixel;
use super::guide::{Guide, GuideIndex};
use super::random::Generator;
use super::region::SummedRegion;
use crate::base::Grid;

pub struct PyramidLevel<'a> {
    pub picture: &'a Grid<Vec4>,
    pub usable: &'a SummedRegion,
    pub guide: Option<GuideIndex<'a>>,
    /// The usable places, which are listed when they are first drawn from.
    places: std::sync::OnceLock<Vec<ExemplarPixel>>,
}

impl<'a> PyramidLevel<'a> {
    /// Some place must be `usable`.
    pub fn new(picture: &'a Grid<Vec4>, usable: &'a SummedRegion, guide: Option<&'a Guide>) -> Self {
        let guide = guide.map(|guide| GuideIndex::new(guide, usable));
        Self { picture, usable, guide, places: Default::default() }
    }

    /// Any usable place that suits an output pixel.
    pub fn draw(&self, pixel: ExemplarPixel, generator: &mut Generator) -> ExemplarPixel {
        if let Some(guide) = &self.guide {
            return guide.draw(pixel, generator);
        }
        let places = self.places.get_or_init(|| self.usable.pixels().collect());
        places[generator.below(places.len())]
    }

    /// Whether a source is usable, and follows the guide at an output pixel.
    #[inline]
    pub fn suits(&self, source: ExemplarPixel, pixel: ExemplarPixel) -> bool {
        self.usable.contains(source) && self.guide.as_ref().is_none_or(|guide| guide.accepts(source, pixel))
    }
}
