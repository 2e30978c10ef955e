//! An [`Atlas`] holds one or more exemplars as a single picture in the working space, with the region of it that may be
//! used.
//!
//! The exemplars lie one below the other, and the gutters between them are outside the region. So a search that
//! respects a mask needs nothing more to draw on several exemplars.

use glam::Vec4;

use super::error::{MAX_ATLAS_HEIGHT, SynthesisError};
use super::features::TOP_LEVEL;
use super::filter::{FilterEdge, from_rows, height, resample, row, update_rows, update_with};
use super::layer::{ChannelRanges, Layer, LayerKind};
use super::palette::Palette;
use super::region::SummedRegion;
use crate::base::{Grid, Size, Window};

/// Each exemplar starts on a whole pixel of the coarsest level, and one such pixel away from the one before.
const GUTTER: u32 = 1 << TOP_LEVEL;

/// A picture to synthesise from.
#[derive(Clone, Copy, Debug)]
pub struct Exemplar<'a> {
    pub layer: Layer<'a>,
    /// Nothing is taken from where it is below ½. It may have any size.
    pub mask: Option<&'a Grid<f32>>,
}

impl<'a> From<Layer<'a>> for Exemplar<'a> {
    fn from(layer: Layer<'a>) -> Self {
        Self { layer, mask: None }
    }
}

/// The exemplars of one synthesis, or their companion maps.
#[derive(Debug)]
pub struct Atlas {
    /// What the masks exclude is replaced by the mean of the rest, so that no filter can bring it back.
    pub(super) picture: Grid<Vec4>,
    pub(super) kind: LayerKind,
    /// Where each exemplar lies.
    pub(super) parts: Vec<Window>,
    pub(super) usable: SummedRegion,
    pub(super) palette: Palette,
    bounds: ChannelRanges,
}

impl Atlas {
    /// All the exemplars must be of one [`LayerKind`].
    pub fn new(exemplars: &[Exemplar]) -> Result<Self, SynthesisError> {
        let mut parts: Vec<Window> = Vec::new();
        for exemplar in exemplars {
            exemplar.layer.check_size()?;
            let top = parts.last().map_or(0, |last| (last.top + last.size.height + GUTTER).next_multiple_of(GUTTER));
            parts.push(Window { left: 0, top, size: exemplar.layer.picture.size });
        }
        let size = size_of_parts(&parts);
        if size.height > MAX_ATLAS_HEIGHT {
            return Err(SynthesisError::ExemplarsTooTall(size.height));
        }
        let masks: Vec<_> = exemplars.iter().map(Exemplar::fitted_mask).collect();
        let usable = SummedRegion::new(from_rows(size, |y, members| {
            let index = nearest_part(&parts, y);
            let Window { top, size, .. } = parts[index];
            let Some(y) = y.checked_sub(top as usize).filter(|&y| y < size.height as usize) else { return };
            match &masks[index] {
                Some(mask) => {
                    for (member, &mask) in members.iter_mut().zip(row(mask, y)) {
                        *member = mask >= 0.5;
                    }
                }
                None => members[..size.width as usize].fill(true),
            }
        }));
        if usable.count_in(Window::whole(size)) == 0 {
            return Err(SynthesisError::NothingUsable);
        }
        let layers: Vec<Layer> = exemplars.iter().map(|exemplar| exemplar.layer).collect();
        Ok(Self::assemble(&layers, parts, usable))
    }

    /// The atlas of one map for each exemplar, of any sizes.
    pub fn companion(&self, layers: &[Layer]) -> Result<Self, SynthesisError> {
        let fitted = layers.iter().zip(&self.parts).map(|(layer, part)| layer.fitted_to(part.size));
        let fitted = fitted.collect::<Result<Vec<_>, _>>()?;
        let layers: Vec<Layer> =
            layers.iter().zip(&fitted).map(|(&layer, picture)| Layer { picture, ..layer }).collect();
        Ok(Self::assemble(&layers, self.parts.clone(), self.usable.clone()))
    }

    fn assemble(layers: &[Layer], parts: Vec<Window>, usable: SummedRegion) -> Self {
        let kind = layers[0].kind;
        let pictures: Vec<&Grid<Vec4>> = layers.iter().map(|layer| layer.picture).collect();
        let mut picture = stacked(&pictures, &parts);
        let bounds = ChannelRanges::of(&picture.cells, Some(&usable.members().cells), kind);
        update_rows(&mut picture, |_, pixels| pixels.iter_mut().for_each(|pixel| *pixel = kind.to_working(*pixel)));
        let is_masked = parts.iter().any(|&part| usable.count_in(part) < part.size.area());
        let (palette, mean) = rayon::join(
            || Palette::new(usable_pixels(&picture, &usable), kind, bounds),
            || is_masked.then(|| usable_mean(&picture, &usable)),
        );
        // Gutters mirror what the masks exclude too, so they are blanked along with it.
        if let Some(mean) = mean {
            update_with(&mut picture, usable.members(), |pixel, is_usable| {
                *pixel = if is_usable { *pixel } else { mean }
            });
        }
        Self { picture, kind, parts, usable, palette, bounds }
    }

    pub(super) fn size(&self) -> Size {
        self.picture.size
    }

    /// The exemplars of which something may be used.
    pub(super) fn used_parts(&self) -> impl Iterator<Item = Window> {
        self.parts.iter().copied().filter(|&part| self.usable.count_in(part) > 0)
    }

    /// Up to about `count` usable pixels, spread evenly.
    pub(super) fn sample(&self, count: usize) -> Vec<Vec4> {
        // An odd step does not keep to the same columns of a picture whose width is a power of two.
        let step = (self.usable.count_in(Window::whole(self.size())) / count) | 1;
        usable_pixels(&self.picture, &self.usable).step_by(step).collect()
    }

    /// Draws each pixel of a working picture to the exemplars' colours.
    pub(super) fn hold_to_palette(&self, working: &mut Grid<Vec4>) {
        update_rows(working, |_, pixels| pixels.iter_mut().for_each(|pixel| *pixel = self.palette.hold(*pixel)));
    }

    /// Turns a picture that is made from the atlas back from the working space.
    pub(super) fn restore(&self, working: Grid<Vec4>) -> Grid<Vec4> {
        self.bounds.restore(working, self.kind)
    }

    /// The memory that the atlas holds.
    pub fn bytes(&self) -> usize {
        self.size().area() * (size_of::<Vec4>() + size_of::<u32>() + size_of::<bool>())
    }
}

impl Exemplar<'_> {
    fn fitted_mask(&self) -> Option<std::borrow::Cow<'_, Grid<f32>>> {
        let size = self.layer.picture.size;
        self.mask.map(|mask| match mask.size == size {
            true => std::borrow::Cow::Borrowed(mask),
            false => std::borrow::Cow::Owned(resample(mask, size)),
        })
    }
}

fn size_of_parts(parts: &[Window]) -> Size {
    let width = parts.iter().map(|part| part.size.width).max().unwrap_or(0);
    Size::new(width, parts.last().map_or(0, |last| last.top + last.size.height))
}

/// The index of the exemplar that a row lies in, or that lies nearest to it.
#[inline]
pub(super) fn nearest_part(parts: &[Window], y: usize) -> usize {
    parts.iter().rposition(|part| y + GUTTER as usize / 2 >= part.top as usize).unwrap_or(0)
}

/// Each picture in its part, and mirrored into the gutters round it.
pub(super) fn stacked(pictures: &[&Grid<Vec4>], parts: &[Window]) -> Grid<Vec4> {
    from_rows(size_of_parts(parts), |y, pixels| {
        let index = nearest_part(parts, y);
        let picture = pictures[index];
        let within = y as isize - parts[index].top as isize;
        let line = row(picture, FilterEdge::Mirror.fold(within, height(picture)));
        pixels[..line.len()].copy_from_slice(line);
        for (x, pixel) in pixels.iter_mut().enumerate().skip(line.len()) {
            *pixel = line[FilterEdge::Mirror.fold(x as isize, line.len())];
        }
    })
}

fn usable_pixels<'a>(picture: &'a Grid<Vec4>, usable: &'a SummedRegion) -> impl Iterator<Item = Vec4> + 'a {
    picture.cells.iter().zip(&usable.members().cells).filter_map(|(&pixel, &is_usable)| is_usable.then_some(pixel))
}

fn usable_mean(picture: &Grid<Vec4>, usable: &SummedRegion) -> Vec4 {
    let sum: glam::DVec4 = usable_pixels(picture, usable).map(|pixel| pixel.as_dvec4()).sum();
    (sum / usable.count_in(Window::whole(picture.size)) as f64).as_vec4()
}
