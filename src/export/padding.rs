//! Padding gives the pixels that have no colour the nearest colour there is.
//!
//! An engine filters a texture without regard to its alpha, so whatever clear pixels hold shows as a fringe.

use std::io;

use crate::base::Size;

/// The red with which a map's shader marks a pixel as having no colour.
pub const NO_COLOR: f32 = -1e30;
/// Less alpha than this is zero in any file.
pub const CLEAR: f32 = 0.5 / 65535.0;
/// Less light than this is black in 8 bits of sRGB.
pub const BLACK: f32 = 1.5e-4;

/// A larger picture is padded in windows of about so many pixels, so that it can still be written as it comes.
const WINDOW_AREA: usize = 8192 * 8192;
/// How far colour is sure to reach from one window into the next.
const OVERLAP_ROWS: usize = 64;

/// A clear pixel that is not black keeps its colour, which may have been put there on purpose.
pub fn lacks_color([red, green, blue, alpha]: &[f32; 4]) -> bool {
    *red == NO_COLOR || *alpha < CLEAR && red.max(*green).max(*blue) < BLACK
}

/// Where the colour is among the bytes of a packed pixel.
#[derive(Clone, Copy)]
pub struct PixelBytes {
    pub color: usize,
    pub all: usize,
}

/// Holds packed rows back until the colours around them are known.
pub struct Padder {
    size: Size,
    pixel_bytes: PixelBytes,
    window_rows: usize,
    bytes: Vec<u8>,
    lacks_color: Vec<bool>,
    /// The first rows that are held have been written already, and only lend their colour.
    written_rows: usize,
}

impl Padder {
    pub fn new(size: Size, pixel_bytes: PixelBytes) -> Self {
        let window_rows = WINDOW_AREA / size.width as usize;
        Self { size, pixel_bytes, window_rows, bytes: Vec::new(), lacks_color: Vec::new(), written_rows: 0 }
    }

    /// Takes whole rows, both as floats and packed.
    pub fn push(
        &mut self,
        floats: &[f32],
        packed: &[u8],
        write: impl FnOnce(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.bytes.extend_from_slice(packed);
        self.lacks_color.extend(floats.as_chunks().0.iter().map(lacks_color));
        let width = self.size.width as usize;
        let rows = self.lacks_color.len() / width;
        if rows <= self.window_rows.max(2 * OVERLAP_ROWS) {
            return Ok(());
        }
        self.pad();
        let row_bytes = width * self.pixel_bytes.all;
        write(&self.bytes[self.written_rows * row_bytes..(rows - OVERLAP_ROWS) * row_bytes])?;
        let dropped_rows = rows - 2 * OVERLAP_ROWS;
        self.bytes.drain(..dropped_rows * row_bytes);
        self.lacks_color.drain(..dropped_rows * width);
        self.written_rows = OVERLAP_ROWS;
        Ok(())
    }

    pub fn finish(mut self, write: impl FnOnce(&[u8]) -> io::Result<()>) -> io::Result<()> {
        self.pad();
        write(&self.bytes[self.written_rows * self.size.width as usize * self.pixel_bytes.all..])
    }

    /// Spreads colour outward one pixel at a time, and round the edges, since textures repeat.
    fn pad(&mut self) {
        let (width, area) = (self.size.width as usize, self.lacks_color.len());
        let is_whole = area == self.size.area();
        let neighbours = |index: usize| {
            let x = index % width;
            let left = if x > 0 { index - 1 } else { index + width - 1 };
            let right = if x + 1 < width { index + 1 } else { index + 1 - width };
            let above = index.checked_sub(width).unwrap_or(if is_whole { area - width + x } else { index });
            let below = Some(index + width).filter(|&below| below < area).unwrap_or(if is_whole { x } else { index });
            [left, right, above, below]
        };
        let mut is_empty = self.lacks_color.clone();
        let is_border = |&index: &usize| !is_empty[index] && neighbours(index).iter().any(|&other| is_empty[other]);
        let mut front: std::collections::VecDeque<usize> = (0..area).filter(is_border).collect();
        let PixelBytes { color, all } = self.pixel_bytes;
        while let Some(source) = front.pop_front() {
            for target in neighbours(source) {
                if std::mem::take(&mut is_empty[target]) {
                    self.bytes.copy_within(source * all..source * all + color, target * all);
                    front.push_back(target);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pads a picture whose pixels are one byte of colour and one of alpha, which it gets ten rows at a time.
    fn padded(size: Size, window_rows: usize, spots: &[(usize, u8)]) -> Vec<u8> {
        let mut pixels = vec![[0_u8; 2]; size.area()];
        for &(index, color) in spots {
            pixels[index] = [color, 255];
        }
        let mut padder = Padder { window_rows, ..Padder::new(size, PixelBytes { color: 1, all: 2 }) };
        let mut written = Vec::new();
        for band in pixels.chunks(10 * size.width as usize) {
            let floats: Vec<f32> =
                band.iter().flat_map(|&[color, alpha]| [color, 0, 0, alpha].map(f32::from)).collect();
            padder.push(&floats, band.as_flattened(), |bytes| io::Write::write_all(&mut written, bytes)).unwrap();
        }
        padder.finish(|bytes| io::Write::write_all(&mut written, bytes)).unwrap();
        assert!(written.iter().skip(1).step_by(2).eq(pixels.iter().map(|[_, alpha]| alpha)));
        written.into_iter().step_by(2).collect()
    }

    #[test]
    fn each_clear_pixel_gets_the_nearest_colour_round_the_edges() {
        for size in [Size::new(10, 1), Size::new(1, 10)] {
            assert_eq!(padded(size, 100, &[(1, 7), (6, 9)]), [7, 7, 7, 7, 9, 9, 9, 9, 9, 7]);
        }
    }

    #[test]
    fn colour_crosses_from_one_window_into_the_next() {
        let spots: Vec<(usize, u8)> = (0..10).map(|number| (50 + 101 * number, number as u8 + 1)).collect();
        let expected: Vec<u8> = (0..1010).map(|row| (row / 101 + 1) as u8).collect();
        assert_eq!(padded(Size::new(1, 1010), 200, &spots), expected);
    }
}
