//! Filters that look at a pixel's neighbours.

use glam::IVec2;

use super::pattern;
use crate::nodes::prelude::*;

pub static FILTERS: Shader = shader!("filters", shaders::SAMPLE);
pub static SURFACE: Shader = shader!("surface");
static SMOOTH: Shader = shader!("smooth", shaders::SAMPLE).heavy();

/// Calls a function of `filters.wgsl` that gives a texel of `ty`.
pub fn filter(cx: &Lowering, ty: FieldType, function: &str, args: &[Field]) -> Field {
    cx.narrow(pattern(cx, FieldType::Vector4, &FILTERS, function, args), ty)
}

/// Lets `average` work on a colour times its alpha, so that what is transparent lends no colour.
pub fn weighted_by_alpha(cx: &Lowering, field: Field, average: impl FnOnce(Field) -> Field) -> Field {
    if field.ty != FieldType::Color {
        return average(field);
    }
    let averaged = average(cx.formula(FieldType::Vector4, "vec4f($0.rgb * $0.a, $0.a)", &[field]));
    cx.formula(FieldType::Color, "vec4f($0.rgb / max($0.a, 1e-12), $0.a)", &[averaged])
}

/// Each of the two passes writes only two samples for each standard deviation, so a wider blur takes more taps
/// for fewer pixels. A cubic B-spline, whose own blur is allowed for, fills in the rest.
pub fn gaussian(cx: &Lowering, field: Field, deviation: Vec2) -> Field {
    let size = cx.size();
    let in_pixels = deviation * size.as_vec2();
    let reduced = (size.as_vec2() / (in_pixels / 2.0).max(Vec2::ONE)).ceil();
    let is_reduced = reduced != size.as_vec2();
    let spline_variance = if is_reduced { (size.as_vec2() / reduced).powf(2.0) / 3.0 } else { Vec2::ZERO };
    let remaining = (in_pixels * in_pixels - spline_variance).max(Vec2::ZERO).map(f32::sqrt);
    let along = |source: Field, axis: Vec2| {
        filter(cx, field.ty, "gaussian_line", &[source, cx.vector_of(axis.extend(remaining.dot(axis)))])
    };
    let across = cx.render(along(cx.render(field, size).texture, Vec2::X), Size::new(reduced.x as u32, size.height));
    let both = cx.render(along(across.texture, Vec2::Y), Size::new(reduced.x as u32, reduced.y as u32));
    cx.narrow(
        pattern(cx, FieldType::Vector4, &SMOOTH, "sample_smooth", &[both.texture, cx.flag_of(is_reduced)]),
        field.ty,
    )
}

/// The derivatives along s and t, from the neighbouring pixels.
pub fn slope(cx: &Lowering, height: Field) -> Field {
    let size = cx.size();
    let [right, left, below, above] =
        [IVec2::X, -IVec2::X, IVec2::Y, -IVec2::Y].map(|step| cx.neighbour(height, step, size));
    let per_unit = cx.vector_of((size.as_vec2() / 2.0).extend(0.0));
    cx.formula(FieldType::Vector, "vec3f($0 - $1, $2 - $3, 0.0) * $4", &[right, left, below, above, per_unit])
}

pub fn normal(cx: &Lowering, height: Field, depth: Field) -> Field {
    cx.call(FieldType::Vector, &SURFACE, "encode_normal", &[slope(cx, height), depth])
}
