//! The `pad` node shrinks its input to leave margins round it. It reads the input through the inverse of `crop`'s map,
//! mixes it over a background, and repeats the result if the picture tiles.

use crate::nodes::crop::{self, BOTTOM, LEFT, RIGHT, TOP};
use crate::nodes::parts::pattern;
use crate::nodes::prelude::*;

const BACKGROUND: Param = Param::optional_input(
    "background",
    PortType::Field,
    "What fills the margins. Without it they are 0, clear, or for a normal map level.",
);

pub const DEFINITION: Definition = Definition {
    kind: "pad",
    category: Category::Space,
    help: "Shrinks the input's unit square to leave margins round it, and shows it once.",
    synonyms: &["margin", "border", "inset", "place", "decal", "canvas"],
    params: &[INPUT, BACKGROUND, LEFT, RIGHT, TOP, BOTTOM],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let map = crop::within_margins(cx)?.inverse();
    let input = cx.field_under(&INPUT, Some(map));
    let args = [cx.coordinate(), cx.pixel_span()];
    let share = cx.mapped(cx.call(FieldType::Scalar, &shaders::FOOTPRINT, "unit_square_share", &args), map);
    let empty = if cx.is_normal(input) { cx.flat_normal() } else { cx.constant(Vec4::ZERO, input.ty) };
    let background = cx.optional_field(&BACKGROUND).unwrap_or(empty);
    let ty = input.ty.max(background.ty);
    let padded = cx.mixed(cx.convert(background, ty), cx.convert(cx.mapped(input, map), ty), share);
    let padded = cx.like_layers([background, input], padded);
    if cx.edge() != Edge::Repeat {
        return fields([padded]);
    }
    let in_unit_square = pattern(cx, FieldType::Vector, &shaders::SPACE, "within_tile", &[]);
    let unchanged = || cx.planar_jacobian(cx.vector4_of(Vec4::new(1.0, 0.0, 0.0, 1.0)));
    fields([cx.at(padded, in_unit_square, Motion::Unknown, unchanged)])
}
