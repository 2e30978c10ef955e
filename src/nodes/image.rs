//! The `image` node.

use std::sync::Arc;

use super::prelude::*;
use crate::base::Picture;
use crate::base::image_file::{self, ColorSpace};
use crate::schema::{FileKind, Severity, Source};

pub const PATH: Param = Param::new(
    "path",
    ParamType::Path(FileKind::Image),
    "A PNG, JPEG, TIFF, TGA, BMP, WebP, HDR or EXR file, relative to the graph.",
);
const COLOR_SPACE: Param = Param::choice::<ColorSpace>(
    "color_space",
    ColorSpace::Srgb as usize,
    "`srgb` for colour. `data` takes the numbers as they are, for height, roughness and normals; grey data is a scalar.",
);
const FILTER: Param = Param::choice::<Filter>(
    "filter",
    Filter::Linear as usize,
    "`linear` blends between pixels, and averages up to 8×8 of them where the picture is shrunk.",
);

pub const DEFINITION: Definition = Definition {
    kind: "image",
    category: Category::Value,
    help: "A picture from a file, over the unit square and repeating. It keeps its own pixel size for nodes that want one.",
    synonyms: &["photo", "bitmap", "file", "import", "texture"],
    params: &[PATH, COLOR_SPACE, FILTER],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let path = cx.path(&PATH).ok_or_else(|| NodeError::at(&PATH, "choose an image file"))?;
    let (space, limit) = (cx.choice(&COLOR_SPACE), cx.setting.texture_limit);
    let read = || image_file::read(&path, space).map(|picture| Fitted::new(picture, limit));
    let loaded = cx.files.load(&path, (space, limit), read);
    let Fitted { picture, original } = loaded.content.map_err(|error| NodeError::at(&PATH, error))?;
    if original != picture.size {
        let size = picture.size;
        cx.note(
            Severity::Warning,
            format!("the image is {original}, too large for this adapter, and is read as {size}"),
        );
    }
    let raster = cx.raster(picture.ty, picture.size, Source::Picture { picture, key: loaded.key });
    fields([cx.picture(raster.with_own_size(), cx.choice(&FILTER))])
}

/// An image that fits a texture.
#[derive(Clone)]
struct Fitted {
    picture: Arc<Picture>,
    original: Size,
}

impl Fitted {
    fn new(picture: Picture, limit: u32) -> Self {
        Self { original: picture.size, picture: Arc::new(picture.shrunk_to(limit).unwrap_or(picture)) }
    }
}
