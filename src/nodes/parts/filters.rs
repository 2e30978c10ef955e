//! Filters that look at a pixel's neighbours.

use glam::IVec2;

use crate::nodes::prelude::*;

pub static FILTERS: Shader = shader!("filters", shaders::SAMPLE);

/// Calls a function of the coordinate, the edge and `args` that gives a texel of `ty`.
pub fn filter(cx: &Lowering, ty: FieldType, shader: &Shader, function: &str, args: &[Field]) -> Field {
    filter_with_edge(cx, ty, shader, function, args, cx.edge())
}

fn filter_with_edge(
    cx: &Lowering,
    ty: FieldType,
    shader: &Shader,
    function: &str,
    args: &[Field],
    edge: Edge,
) -> Field {
    let texel =
        cx.call(FieldType::Vector4, shader, function, &[&[cx.coordinate(), cx.edge_constant(edge)], args].concat());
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

/// Each of the two passes writes only two samples for each standard deviation, so a wider blur takes more taps
/// for fewer pixels. A cubic B-spline, whose own blur is allowed for, fills in the rest.
pub fn gaussian(cx: &Lowering, field: Field, deviation: Vec2) -> Field {
    gaussian_with_edge(cx, field, deviation, cx.edge())
}

pub fn gaussian_with_edge(cx: &Lowering, field: Field, deviation: Vec2, edge: Edge) -> Field {
    let size = cx.size();
    let in_pixels = deviation * size.as_vec2();
    let reduced = (size.as_vec2() / (in_pixels / 2.0).max(Vec2::ONE)).ceil();
    let is_reduced = reduced != size.as_vec2();
    let spline_variance = if is_reduced { (size.as_vec2() / reduced).powf(2.0) / 3.0 } else { Vec2::ZERO };
    let remaining = (in_pixels * in_pixels - spline_variance).max(Vec2::ZERO).map(f32::sqrt);
    let along = |source: Field, axis: Vec2| {
        filter_with_edge(
            cx,
            field.ty,
            &FILTERS,
            "gaussian_line",
            &[source, cx.vector_of(axis.extend(remaining.dot(axis)))],
            edge,
        )
    };
    let across = cx.render(along(cx.render(field, size).texture, Vec2::X), Size::new(reduced.x as u32, size.height));
    let both = cx.render(along(across.texture, Vec2::Y), Size::new(reduced.x as u32, reduced.y as u32));
    let body = format!("return sample_smooth($0, p, {}, $1){};", edge.wgsl(), field.ty.swizzle());
    let tap = Tap { shader: &shaders::CUBIC, body: &body, args: &[both.texture, cx.flag_of(is_reduced)] };
    cx.filtered(field.ty, both.size, edge, &tap)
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
