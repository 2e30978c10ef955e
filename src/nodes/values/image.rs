//! The `image` node gives a picture from a file. `parts::image_source` loads it as a raster, which is sampled with the
//! chosen filter and edge.

use crate::base::image_file::ColorSpace;
use crate::ir::Raster;
pub use crate::nodes::parts::image_source::PATH;
use crate::nodes::parts::image_source::{self, LAYER};
use crate::nodes::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ImageColorSpace {
    Srgb,
    Data,
    Normal,
}

pub const COLOR_SPACE: Param = Param::choice::<ImageColorSpace>(
    "color_space",
    ImageColorSpace::Srgb as usize,
    "`srgb` for colour, in whatever encoding the file states. `data` takes the numbers as they are, for height and roughness; grey data is a scalar. `normal` is data whose normals turn with the picture, with green up.",
);
const FILTER: Param = Param::choice::<Filter>(
    "filter",
    Filter::Linear as usize,
    "`linear` blends between pixels, and averages them where the picture is shrunk. `cubic` also enlarges it without creases, which would show as facets in its normals.",
);
const EDGE: Param = Param::choice::<Edge>(
    "edge",
    Edge::Repeat as usize,
    "What lies beyond the picture. `clamp` continues its border, and `clear` is transparent, 0 for data, or level for a normal map.",
);

pub const DEFINITION: Definition = Definition {
    kind: "image",
    category: Category::Value,
    help: "A picture from a file, over the unit square and, unless `edge` says otherwise, repeating. It keeps its own pixel size for nodes that want one.",
    synonyms: &["photo", "bitmap", "file", "texture"],
    params: &[PATH, LAYER, COLOR_SPACE, FILTER, EDGE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let chosen = cx.choice::<ImageColorSpace>(&COLOR_SPACE);
    let space = if chosen == ImageColorSpace::Srgb { ColorSpace::Srgb } else { ColorSpace::Data };
    let raster = image_source::load(cx, space)?;
    let is_normal = chosen == ImageColorSpace::Normal;
    if is_normal && raster.texture.ty == FieldType::Scalar {
        let message = "this image is grey, so it is no normal map. Read it as data, and wire it to a normal_map";
        return Err(NodeError::at(&COLOR_SPACE, message));
    }
    // A map that does not tile has nothing to repeat into.
    let edge = match cx.choice(&EDGE) {
        Edge::Repeat => cx.edge(),
        edge => edge,
    };
    fields([cx.sampled(Raster { is_normal, ..raster }, cx.choice(&FILTER), edge)])
}
