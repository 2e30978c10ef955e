//! A TIFF directory stores its pixels in strips or tiles. This file locates them, and reads the kinds that
//! `tiff_reader` lacks.

use std::io::{Cursor, Read};

use image::ImageFormat;
use tiff_reader::{Ifd, RasterLayout, TiffError, TiffFile, filters};

use super::super::{BYTE_LIMIT, DecodeFailure, TRUNCATED};

pub const LZMA: u16 = 34925;
pub const WEBP: u16 = 50001;
const SEPARATE_PLANES: u16 = 2;

pub struct Blocks {
    width: usize,
    height: usize,
    across: usize,
    /// How far one band's blocks are from the next one's. It is zero if each block holds all bands.
    band_stride: usize,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

impl Blocks {
    pub fn of(ifd: &Ifd) -> Result<Self, DecodeFailure> {
        let width = ifd.tile_width().unwrap_or(ifd.width()) as usize;
        let height = ifd.tile_height().unwrap_or(ifd.rows_per_strip().min(ifd.height())) as usize;
        if width == 0 || height == 0 {
            return Err("its tiles have no size".into());
        }
        let (across, down) = ((ifd.width() as usize).div_ceil(width), (ifd.height() as usize).div_ceil(height));
        Ok(Self {
            width,
            height,
            across,
            band_stride: if ifd.planar_configuration() == SEPARATE_PLANES { across * down } else { 0 },
            offsets: ifd.tile_offsets().or_else(|| ifd.strip_offsets()).unwrap_or_default(),
            lengths: ifd.tile_byte_counts().or_else(|| ifd.strip_byte_counts()).unwrap_or_default(),
        })
    }

    fn index(&self, x: usize, y: usize, band: usize) -> usize {
        band * self.band_stride + y / self.height * self.across + x / self.width
    }

    /// A sparse file leaves out the blocks that have no data.
    pub fn is_absent(&self, x: usize, y: usize, band: usize) -> bool {
        self.lengths.get(self.index(x, y, band)) == Some(&0)
    }
}

/// The samples pixel by pixel, in this machine's byte order.
pub fn read(
    file: &TiffFile,
    compression: u16,
    layout: &RasterLayout,
    blocks: &Blocks,
) -> Result<Vec<u8>, DecodeFailure> {
    let sample = layout.bytes_per_sample;
    let bands = layout.samples_per_pixel;
    if usize::from(layout.bits_per_sample) != 8 * sample {
        return Err(TiffError::UnsupportedCompression(compression).into());
    }
    let padded_area = layout.width.max(blocks.width) as u128 * layout.height.max(blocks.height) as u128;
    if padded_area * (bands * sample) as u128 > BYTE_LIMIT.into() {
        return Err(format!("its pixels take more than the limit of {} GiB", BYTE_LIMIT >> 30).into());
    }
    let block_bands = if blocks.band_stride == 0 { bands } else { 1 };
    let mut bytes = vec![0; layout.width * layout.height * bands * sample];
    let mut row = vec![0; blocks.width * block_bands * sample];
    let mut read_block = |left: usize, top: usize, band: usize| -> Result<(), DecodeFailure> {
        let index = blocks.index(left, top, band);
        let (&offset, &length) = blocks.offsets.get(index).zip(blocks.lengths.get(index)).ok_or(TRUNCATED)?;
        if length == 0 {
            return Ok(());
        }
        if offset.saturating_add(length) > file.source().len() {
            return Err(TRUNCATED.into());
        }
        let compressed = file.source().read_exact_at(offset, length as usize)?;
        let mut reader: Box<dyn Read> = match compression {
            LZMA => Box::new(lzma_rust2::XzReader::new_mem_limit(&compressed[..], false, 1 << 20)),
            // A block in which all is opaque is stored without alpha.
            WEBP => {
                let image = image::load_from_memory_with_format(&compressed, ImageFormat::WebP)?;
                Box::new(Cursor::new(image.into_rgba8().into_raw()))
            }
            _ => {
                let block_bytes = row.len() * blocks.height;
                Box::new(Cursor::new(filters::decompress(compression, &compressed, index, None, block_bytes)?))
            }
        };
        for y in top..layout.height.min(top + blocks.height) {
            reader.read_exact(&mut row)?;
            let bits = layout.bits_per_sample;
            let order = file.byte_order();
            filters::fix_endianness_and_predict(&mut row, bits, block_bands as u16, order, layout.predictor)?;
            for (x, pixel) in (left..layout.width).zip(row.chunks_exact(block_bands * sample)) {
                let start = ((y * layout.width + x) * bands + band) * sample;
                bytes[start..start + pixel.len()].copy_from_slice(pixel);
            }
        }
        Ok(())
    };
    for band in (0..bands).step_by(block_bands) {
        for top in (0..layout.height).step_by(blocks.height) {
            for left in (0..layout.width).step_by(blocks.width) {
                read_block(left, top, band)?;
            }
        }
    }
    Ok(bytes)
}
