//! These functions build the filters that look at a pixel's neighbours, such as slopes and normals. They also weight
//! colours by their alpha for any filter that averages.

use glam::IVec2;

pub use super::gaussian::{gaussian, gaussian_with_edge};
use crate::nodes::prelude::*;

pub static FILTERS: Shader = shader!("filters", shaders::SAMPLE);

/// Calls a function of the coordinate, the edge and `args` that gives a texel of `ty`.
pub fn filter(cx: &Lowering, ty: FieldType, shader: &Shader, function: &str, args: &[Field]) -> Field {
    filter_with_edge(cx, ty, shader, function, args, cx.edge())
}

pub fn filter_with_edge(
    cx: &Lowering,
    ty: FieldType,
    shader: &Shader,
    function: &str,
    args: &[Field],
    edge: Edge,
) -> Field {
    let all_args = [&[cx.coordinate(), cx.edge_constant(edge)], args].concat();
    let texel = cx.call(FieldType::Vector4, shader, function, &all_args);
    cx.narrow(cx.repeating(texel, edge == Edge::Repeat && cx.all_repeat(args)), ty)
}

/// Lets `average` work on colours times their alpha, so that what is clear lends no colour. The fields have one type.
/// The result is a normal map if they are.
pub fn weighted_by_alpha<const N: usize>(
    cx: &Lowering,
    fields: [Field; N],
    average: impl FnOnce([Field; N]) -> Field,
) -> Field {
    let averaged = if fields[0].ty == FieldType::Color {
        let premultiplied = fields.map(|field| cx.call(FieldType::Vector4, &shaders::ALPHA, "premultiply", &[field]));
        cx.call(FieldType::Color, &shaders::ALPHA, "unpremultiply", &[average(premultiplied)])
    } else {
        average(fields)
    };
    cx.like_layers([fields[0], fields[N - 1]], averaged)
}

/// The differences between the neighbouring pixels across and down, in units that are so many `pixels` long.
pub fn slope(cx: &Lowering, height: Field, pixels: Vec2) -> Field {
    let size = cx.size();
    let [right, left, below, above] =
        [IVec2::X, -IVec2::X, IVec2::Y, -IVec2::Y].map(|step| cx.neighbour(height, step, size));
    let per_unit = cx.vector_of((pixels / 2.0).extend(0.0));
    cx.formula(FieldType::Vector, "vec3f($0 - $1, $2 - $3, 0.0) * $4", &[right, left, below, above, per_unit])
}

/// `depth` is in widths of the picture. Its pixels are square, so a slope down is in widths too.
pub fn normal(cx: &Lowering, height: Field, depth: Field) -> Field {
    let slope = slope(cx, height, Vec2::splat(cx.size().width as f32));
    cx.as_normal(cx.call(FieldType::Vector, &shaders::SURFACE, "encode_normal", &[slope, depth]))
}
