//! The cost of this Gaussian blur does not grow with its radius.
//!
//! The picture is halved for as long as 1½ samples are left for each standard deviation. Blurs of one field share
//! those steps. Two passes, across and down, then add the variance that is still missing, and a cubic B-spline enlarges
//! the result. Every step has the same shader, so that dragging a radius compiles nothing.

use super::filters::{FILTERS, filter_with_edge};
use crate::ir::Raster;
use crate::nodes::prelude::*;

const SAMPLES_PER_DEVIATION: f32 = 1.5;
/// In standard deviations.
const REACH: f32 = 3.5;
/// With this deviation, four taps have the weights 1, 3, 3 and 1, whose variance is ¾.
const HALVING: LineKernel = LineKernel { deviation: 0.954_065, taps: 4.0 };
const HALVING_VARIANCE: f32 = 0.75;
const SPLINE_VARIANCE: f32 = 1.0 / 3.0;
/// The most texels of a scalar that are worth four times their memory, to be enlarged with a quarter of the loads.
const PACKED_AREA: usize = 1 << 22;

/// In texels of the picture that is read.
#[derive(Clone, Copy)]
struct LineKernel {
    deviation: f32,
    taps: f32,
}

/// `deviation` is in texture units.
pub fn gaussian(cx: &Lowering, field: Field, deviation: Vec2) -> Field {
    gaussian_with_edge(cx, field, deviation, cx.edge())
}

pub fn gaussian_with_edge(cx: &Lowering, field: Field, deviation: Vec2, edge: Edge) -> Field {
    let size = cx.size().as_vec2();
    let in_pixels = deviation * size;
    let reduced = (size / (in_pixels / SAMPLES_PER_DEVIATION).max(Vec2::ONE)).ceil();
    let is_reduced = reduced != size;
    let spline_variance = if is_reduced { (size / reduced).powf(2.0) * SPLINE_VARIANCE } else { Vec2::ZERO };
    let mut missing = in_pixels * in_pixels - spline_variance;
    let mut picture = cx.render(field, cx.size());
    let can_halve = |picture: Raster, axis: usize| {
        let side = picture.size.as_vec2()[axis];
        side % 2.0 == 0.0 && side / 2.0 >= reduced[axis]
    };
    while can_halve(picture, 0) || can_halve(picture, 1) {
        for axis in 0..2 {
            if can_halve(picture, axis) {
                let side = picture.size.as_vec2()[axis];
                missing[axis] -= HALVING_VARIANCE * (size[axis] / side).powi(2);
                picture = blurred_along(cx, picture, axis, HALVING, side / 2.0, edge);
            }
        }
    }
    for axis in 0..2 {
        let deviation = missing[axis].max(0.0).sqrt() * picture.size.as_vec2()[axis] / size[axis];
        let line = LineKernel { deviation, taps: 2.0 * (REACH * deviation.max(0.1)).ceil() + 1.0 };
        picture = blurred_along(cx, picture, axis, line, reduced[axis], edge);
    }
    enlarged(cx, picture, is_reduced, edge)
}

/// The result has so many texels on that axis as `side` says.
fn blurred_along(cx: &Lowering, picture: Raster, axis: usize, line: LineKernel, side: f32, edge: Edge) -> Raster {
    let line = cx.vector4_of(Vec2::AXES[axis].extend(line.deviation).extend(line.taps));
    let args = [picture.texture, cx.channels_constant(picture.texture.ty), line];
    let mut size = picture.size.as_vec2();
    size[axis] = side;
    let blurred = filter_with_edge(cx, picture.texture.ty, &FILTERS, "gaussian_line", &args, edge);
    cx.render(blurred, Size::new(size.x as u32, size.y as u32))
}

fn enlarged(cx: &Lowering, picture: Raster, is_cubic: bool, edge: Edge) -> Field {
    let (ty, size) = (picture.texture.ty, picture.size);
    let (body, texture) = if ty == FieldType::Scalar && edge == Edge::Repeat && size.area() <= PACKED_AREA {
        let rows = filter_with_edge(cx, FieldType::Vector4, &FILTERS, "packed_row", &[picture.texture], edge);
        ("return sample_smooth_rows($0, p, $1);".to_owned(), cx.render(rows, size).texture)
    } else {
        (format!("return sample_smooth($0, p, {}, $1){};", edge.wgsl(), ty.swizzle()), picture.texture)
    };
    cx.filtered(ty, size, edge, &Tap { shader: &shaders::CUBIC, body: &body, args: &[texture, cx.flag_of(is_cubic)] })
}
