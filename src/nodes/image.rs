//! The `image` node.

pub use super::parts::image_source::PATH;
use super::parts::image_source::{self, LAYER};
use super::prelude::*;
use crate::base::image_file::ColorSpace;

const COLOR_SPACE: Param = Param::choice::<ColorSpace>(
    "color_space",
    ColorSpace::Srgb as usize,
    "`srgb` for colour, in whatever encoding the file states. `data` takes the numbers as they are, for height, roughness and normals; grey data is a scalar.",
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
    synonyms: &["photo", "bitmap", "file", "texture"],
    params: &[PATH, LAYER, COLOR_SPACE, FILTER],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> Lowered {
    let raster = image_source::load(cx, cx.choice(&COLOR_SPACE))?;
    fields([cx.picture(raster, cx.choice(&FILTER))])
}
