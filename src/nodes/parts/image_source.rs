//! The `image` node's pixels come from a file that is read once, and fitted to the adapter. A file of shapes is drawn
//! at the size at which it is shown.

use std::sync::Arc;

use crate::base::Picture;
use crate::base::image_file::{self, ColorSpace, LoadedImage, ReadOptions};
use crate::ir::{Raster, RasterSource, Severity};
use crate::nodes::prelude::*;
use crate::schema::FileKind;

pub const PATH: Param = Param::new(
    "path",
    ParamType::Path(FileKind::Image),
    "A PNG, JPEG, TIFF, TGA, BMP, WebP, HDR, EXR, GIF, PSD, DDS, QOI, PNM, SVG or RAW file, relative to the graph.",
);
pub const LAYER: Param = Param::new(
    "layer",
    ParamType::Text(""),
    "A pass of an EXR, a page or band of a TIFF, or a face or slice of a DDS. Leave it empty for the main picture.",
);

/// The picture that [`PATH`] and [`LAYER`] name. It has a size of its own, unless it is drawn from shapes.
pub fn load(cx: &Lowering, space: ColorSpace) -> Result<Raster, NodeError> {
    let path = cx.path(&PATH).ok_or_else(|| NodeError::at(&PATH, "choose an image file"))?;
    let limit = cx.setting.texture_limit;
    let is_drawing = cx.files.load(&path, (), || image_file::is_drawing(&path)).content;
    let drawing_size = is_drawing.then(|| shown_size(cx));
    let options = ReadOptions { space, layer: cx.text(&LAYER), drawing_size };
    let read = || image_file::read_with(&path, options).map(|image| Fitted::new(image, limit));
    let loaded = cx.files.load(&path, (options, limit), read);
    let Fitted { picture, warnings } =
        loaded.content.map_err(|error| NodeError::at(&if error.concerns_layer { LAYER } else { PATH }, error))?;
    for warning in warnings {
        cx.note(Severity::Warning, warning);
    }
    let raster = cx.raster(picture.ty, picture.size, RasterSource::Picture { picture, key: loaded.key });
    Ok(if is_drawing { raster } else { raster.with_own_size() })
}

/// The pixels that the unit square takes up in the render, as far as a texture can hold them.
fn shown_size(cx: &Lowering) -> Size {
    const MAGNIFIED_SIDE_LIMIT: u32 = 4096;
    let side = |pixels: u32| {
        let magnified = (pixels as f32 * cx.magnification()) as u32;
        magnified.min(MAGNIFIED_SIDE_LIMIT).max(pixels).min(cx.setting.texture_limit)
    };
    Size::new(side(cx.size().width), side(cx.size().height))
}

/// An image that fits a texture.
#[derive(Clone)]
struct Fitted {
    picture: Arc<Picture>,
    warnings: Vec<String>,
}

impl Fitted {
    fn new(LoadedImage { picture, mut warnings }: LoadedImage, limit: u32) -> Self {
        let shrunk = picture.shrunk_to(limit);
        if let Some(Picture { size, .. }) = &shrunk {
            warnings.push(format!("the image is {}, too large for this adapter, and is read as {size}", picture.size));
        }
        Self { picture: Arc::new(shrunk.unwrap_or(picture)), warnings }
    }
}
