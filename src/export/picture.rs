//! A graph is rendered to a picture file here, in any [`PictureFormat`]. The size is checked against the format, and
//! then rows stream to an encoder. If a row turns out to need alpha or padding, the picture starts again with it. The
//! other exports write their pictures through the same functions, to files or to memory.

use std::path::Path;

use glam::{UVec2, Vec4};
use rayon::prelude::*;

use super::encode::FileLayout;
use super::encoder::{Encoder, EncoderStopped, Sink};
use super::{ExportError, Exporter, Pending, size_of};
use crate::base::files::WriteError;
use crate::base::{FieldType, Grid, Size};
use crate::compile::{Request, StudioView};
use crate::gpu::{Rows, RunError};
use crate::grass::Shot;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
pub enum PictureFormat {
    #[default]
    Png,
    #[value(alias = "tif")]
    Tiff,
    #[value(alias = "jpg")]
    Jpeg,
    Tga,
    #[value(name = "webp")]
    WebP,
    Exr,
}

/// Bits for each channel of a PNG or TIFF file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
pub enum Depth {
    /// 256 levels.
    #[default]
    #[value(name = "8")]
    Eight,
    /// 65,536 levels.
    #[value(name = "16")]
    Sixteen,
}

impl Depth {
    pub(super) fn bytes(self) -> usize {
        if self == Self::Eight { 1 } else { 2 }
    }
}

impl PictureFormat {
    pub const EXTENSIONS: &[&str] = &["png", "tif", "tiff", "jpg", "jpeg", "tga", "webp", "exr"];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Tiff => "tif",
            Self::Jpeg => "jpg",
            Self::Tga => "tga",
            Self::WebP => "webp",
            Self::Exr => "exr",
        }
    }

    pub fn holds(self, depth: Depth) -> bool {
        depth == Depth::Eight || matches!(self, Self::Png | Self::Tiff | Self::Exr)
    }

    /// The format that the path's extension names, if it can have this depth.
    pub fn of(path: &Path, depth: Depth) -> Result<Self, String> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = match extension.as_str() {
            "png" => Self::Png,
            "tif" | "tiff" => Self::Tiff,
            "jpg" | "jpeg" => Self::Jpeg,
            "tga" => Self::Tga,
            "webp" => Self::WebP,
            "exr" => Self::Exr,
            _ => return Err(format!("{} must end in one of: {}", path.display(), Self::EXTENSIONS.join(", "))),
        };
        if !format.holds(depth) {
            return Err(format!("a .{extension} file cannot have 16 bits. PNG and TIFF can"));
        }
        Ok(format)
    }
}

fn check_size(layout: FileLayout) -> Result<(), ExportError> {
    const WEBP_SIDE_LIMIT: u32 = 16_383;
    /// Formats other than PNG are built in memory. TIFF's offsets end here too.
    const BYTE_LIMIT: usize = 4_200_000_000;
    let size = layout.size;
    let reason = match layout.format {
        PictureFormat::WebP if size.longer_side() > WEBP_SIDE_LIMIT => {
            format!("a WebP side is at most {WEBP_SIDE_LIMIT} pixels")
        }
        PictureFormat::Png => return Ok(()),
        _ if layout.bytes() > BYTE_LIMIT => {
            format!("it takes {} MB, and the limit is {} MB", layout.bytes() / 1_000_000, BYTE_LIMIT / 1_000_000)
        }
        _ => return Ok(()),
    };
    Err(ExportError::Unsuitable(format!("{size} is too large for this format: {reason}. PNG has no such limit")))
}

/// Why rows stopped coming.
pub(super) enum StreamEnd {
    Run(RunError),
    EncoderStopped,
    NeedsAlpha,
    NeedsPadding,
}

impl From<RunError> for StreamEnd {
    fn from(error: RunError) -> Self {
        Self::Run(error)
    }
}

/// Computes a picture for what `open` gives, and leaves its encoder at work. Whether it needs alpha or padding is known
/// only from its pixels, so it starts without, and starts again at the first pixel that does.
fn start_picture<S: Sink>(
    mut layout: FileLayout,
    path: &Path,
    open: impl Fn() -> Result<S, WriteError>,
    mut produce: impl FnMut(&mut Rows<StreamEnd>) -> Result<(), StreamEnd>,
) -> Result<Encoder<S>, ExportError> {
    let mut is_padded = false;
    loop {
        check_size(layout)?;
        let mut encoder = Encoder::start(layout, is_padded, open()?, path)?;
        let result = produce(&mut |floats| {
            if layout.would_lose_alpha(floats) {
                Err(StreamEnd::NeedsAlpha)
            } else if !is_padded && layout.needs_padding(floats) {
                Err(StreamEnd::NeedsPadding)
            } else {
                encoder.push(floats).map_err(|EncoderStopped| StreamEnd::EncoderStopped)
            }
        });
        match result {
            Ok(()) | Err(StreamEnd::EncoderStopped) => {
                encoder.close();
                return Ok(encoder);
            }
            // A picture with alpha most likely has clear pixels too.
            Err(StreamEnd::NeedsAlpha) => {
                is_padded = layout.can_be_padded();
                layout.alpha = true;
            }
            Err(StreamEnd::NeedsPadding) => is_padded = true,
            Err(StreamEnd::Run(error)) => return Err(error.into()),
        }
    }
}

pub(super) fn start_file(
    layout: FileLayout,
    path: &Path,
    produce: impl FnMut(&mut Rows<StreamEnd>) -> Result<(), StreamEnd>,
) -> Result<Encoder<Pending>, ExportError> {
    start_picture(layout, path, || Pending::create(path.to_owned()), produce)
}

pub(super) fn start_in_memory(
    layout: FileLayout,
    produce: impl FnMut(&mut Rows<StreamEnd>) -> Result<(), StreamEnd>,
) -> Result<Encoder<Vec<u8>>, ExportError> {
    start_picture(layout, Path::new("a picture"), || Ok(Vec::new()), produce)
}

pub(super) fn write_file(
    layout: FileLayout,
    path: &Path,
    produce: impl FnMut(&mut Rows<StreamEnd>) -> Result<(), StreamEnd>,
) -> Result<Pending, ExportError> {
    Ok(start_file(layout, path, produce)?.finish()?)
}

/// A PNG of a function of the pixel. A scalar is in x.
pub(super) fn png_of(
    size: Size,
    ty: FieldType,
    depth: Depth,
    pixel: impl Fn(UVec2) -> Vec4 + Sync,
) -> Result<Vec<u8>, ExportError> {
    png_with_layout(
        FileLayout { format: PictureFormat::Png, depth, size, ty, alpha: false, compression: png::Compression::Fast },
        pixel,
    )
}

/// A colour with its alpha.
pub(super) fn cut_out_png_of(size: Size, pixel: impl Fn(UVec2) -> Vec4 + Sync) -> Result<Vec<u8>, ExportError> {
    png_with_layout(
        FileLayout {
            format: PictureFormat::Png,
            depth: Depth::Eight,
            size,
            ty: FieldType::Color,
            alpha: true,
            compression: png::Compression::Fast,
        },
        pixel,
    )
}

/// These are the maps of scenes, which are shipped and seldom large, so they are worth packing tightly.
fn png_with_layout(layout: FileLayout, pixel: impl Fn(UVec2) -> Vec4 + Sync) -> Result<Vec<u8>, ExportError> {
    const BAND_ROWS: u32 = 256;
    let layout = FileLayout { compression: png::Compression::Balanced, ..layout };
    let FileLayout { size, ty, .. } = layout;
    let encoder = start_in_memory(layout, |rows| {
        for top in (0..size.height).step_by(BAND_ROWS as usize) {
            let indices = (0..size.width * BAND_ROWS.min(size.height - top)).into_par_iter();
            let pixels = indices.map(|index| pixel(UVec2::new(index % size.width, top + index / size.width)));
            let floats: Vec<f32> =
                pixels.flat_map_iter(|pixel| pixel.to_array().into_iter().take(ty.stored_channels())).collect();
            rows(&floats)?;
        }
        Ok(())
    })?;
    Ok(encoder.finish()?)
}

impl Exporter {
    pub fn pixels(&mut self, request: &Request, view: StudioView) -> Result<Grid<Vec4>, ExportError> {
        let prepared = self.prepare(request)?;
        let subject = prepared.subject(view)?;
        Ok(self.renderer.pixels(&subject, &Shot::new(request.time, size_of(&prepared)), &self.job)?)
    }

    pub fn picture(
        &mut self,
        request: &Request,
        view: StudioView,
        path: &Path,
        depth: Depth,
    ) -> Result<(), ExportError> {
        let format = PictureFormat::of(path, depth).map_err(ExportError::Unsuitable)?;
        let prepared = self.prepare(request)?;
        let subject = prepared.subject(view)?;
        let shot = Shot::new(request.time, size_of(&prepared));
        let layout = FileLayout {
            format,
            depth,
            size: shot.size,
            ty: subject.ty(),
            alpha: false,
            compression: png::Compression::Fast,
        };
        let file = write_file(layout, path, |rows| self.renderer.stream(&subject, &shot, &self.job, rows))?;
        Pending::commit_all(vec![file])?;
        let notes = self.renderer.notes(&subject, &prepared.target.node);
        self.collect_warnings(notes);
        Ok(())
    }
}
