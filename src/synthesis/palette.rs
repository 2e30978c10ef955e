//! A [`Palette`] records the colours that an exemplar has, so that blending and levelling invent no others.

use glam::Vec4;

use super::bins::Bins;
use super::layer::{ChannelRanges, LayerKind};

/// Cells along each axis of the colour cube.
const SIDE: u32 = 40;
/// How far a colour may stray from the exemplar's, as a share of the exemplar's range. It is about a cell's diagonal.
const TOLERANCE: f32 = 0.043;

#[derive(Debug)]
pub struct Palette {
    kind: LayerKind,
    bins: Bins,
    extent: f32,
}

impl Palette {
    /// `pixels` are in the working space, and `bounds` are those of the picture that they come from.
    pub fn new(pixels: impl Iterator<Item = Vec4>, kind: LayerKind, bounds: ChannelRanges) -> Self {
        let [least, most] = [bounds.least, bounds.most].map(|bound| kind.to_working(bound.with_w(1.0)).truncate());
        let extent = (most - least).max_element();
        let visible = pixels.filter(|pixel| kind == LayerKind::Data || pixel.w > 0.0);
        let bins = Bins::new(visible.map(|pixel| kind.straight(pixel).truncate()), least, extent, SIDE);
        Self { kind, bins, extent }
    }

    /// The range of the widest channel, in the working space.
    pub fn extent(&self) -> f32 {
        self.extent
    }

    /// A working pixel, drawn as near to the palette as it must be.
    #[inline]
    pub fn hold(&self, pixel: Vec4) -> Vec4 {
        let colour = self.kind.straight(pixel).truncate();
        let toward_palette = self.bins.like(colour) - colour;
        let tolerance = TOLERANCE * self.extent;
        if toward_palette.length_squared() <= tolerance * tolerance {
            return pixel;
        }
        let shift = toward_palette * (1.0 - tolerance / toward_palette.length());
        self.kind.shifted(pixel, shift.extend(0.0))
    }
}
