//! The `perspective_crop` node squares a rectangle that was photographed at a slant. It works out the result's size
//! from the corners, and renders the photograph through their homography in a pass of that size.

use crate::ir::Raster;
pub use crate::nodes::parts::exemplar::PHOTOGRAPH;
use crate::nodes::parts::exemplar::own_size;
use crate::nodes::prelude::*;
use crate::synthesis::Quad;

const fn corner(name: &'static str, default: [f32; 2]) -> Param {
    Param::pair(name, default, "Where that corner of the result lies in the photograph.").limit(-4.0, 5.0).steady()
}

const TOP_LEFT: Param = corner("top_left", [0.0, 0.0]);
const TOP_RIGHT: Param = corner("top_right", [1.0, 0.0]);
const BOTTOM_RIGHT: Param = corner("bottom_right", [1.0, 1.0]);
const BOTTOM_LEFT: Param = corner("bottom_left", [0.0, 1.0]);
/// In the order that [`Quad`] takes.
pub const CORNERS: [Param; 4] = [TOP_LEFT, TOP_RIGHT, BOTTOM_RIGHT, BOTTOM_LEFT];

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Proportions {
    Estimated,
    Square,
    Custom,
}

const PROPORTIONS: Param = Param::choice::<Proportions>(
    "proportions",
    Proportions::Estimated as usize,
    "`estimated` works out the real shape of what the corners mark. `custom` takes `aspect`.",
);
const ASPECT: Param = Param::number("aspect", 1.0, "For `custom` proportions: the width over the height.")
    .slider(0.25, 4.0)
    .limit(0.01, 100.0)
    .steady();
pub const LONGEST_SIDE: Param = Param::integer(
    "longest_side",
    8192,
    "The result has as many pixels as the corners enclose, but no side longer than this.",
)
.slider(256.0, 8192.0)
.limit(1.0, 8192.0)
.unit(Unit::Pixels);

pub const DEFINITION: Definition = Definition {
    kind: "perspective_crop",
    category: Category::Photograph,
    help: "Cuts a rectangle out of a photograph that was taken at a slant, and squares it. Drag its corners in the preview.",
    synonyms: &["rectify", "straighten", "keystone", "corner pin", "four corners", "photo"],
    params: &[PHOTOGRAPH, TOP_LEFT, TOP_RIGHT, BOTTOM_RIGHT, BOTTOM_LEFT, PROPORTIONS, ASPECT, LONGEST_SIDE],
    sections: &[
        Section { title: "Corner places", first: &TOP_LEFT },
        Section { title: "Proportions", first: &PROPORTIONS },
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let quad = Quad::new(CORNERS.each_ref().map(|corner| cx.pair(corner))).ok_or_else(|| {
        NodeError::new("the corners must go round a convex outline, but two sides cross or a corner points inward")
    })?;
    let own_size = own_size(cx, &PHOTOGRAPH);
    let photo_size = own_size.unwrap_or_else(|| cx.size());
    let aspect = match cx.choice(&PROPORTIONS) {
        Proportions::Estimated => quad.aspect(photo_size),
        Proportions::Square => 1.0,
        Proportions::Custom => cx.number(&ASPECT),
    };
    let sides = Vec2::new(aspect, 1.0) * (quad.area(photo_size) / aspect).sqrt();
    let sides = sides * (cx.count(&LONGEST_SIDE) as f32 / sides.max_element()).min(1.0);
    let sides = sides.round().max(Vec2::ONE);
    let size = Size::new(sides.x as u32, sides.y as u32);

    let point = cx.formula(FieldType::Vector, "vec3f($0.xy, 1.0)", &[cx.coordinate()]);
    let source = cx.formula(FieldType::Vector, "vec3f($0.xy / $0.z, 0.0)", &[cx.multiply(quad.homography(), point)]);
    let photo = cx.bounded_field_at(&PHOTOGRAPH, photo_size);
    let squared = cx.at(photo, source, Motion::Unknown, || cx.measured_jacobian(source, size));
    let raster = Raster { has_own_size: own_size.is_some(), ..cx.render(squared, size) };
    fields([cx.like(photo, cx.picture(raster))])
}
