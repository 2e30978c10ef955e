//! Stripes and waves are both functions of one number, which counts their periods. This module computes that number,
//! and averages such a function over each pixel.

use super::{PATTERNS, whole_count};
use crate::nodes::prelude::*;

/// The mean over each pixel of a `tap` that reads that number as `p.x`, and needs so many `taps` for each period.
pub fn averaged(cx: &Lowering, count: &Param, phase: &Param, taps: f32, tap: &Tap) -> Field {
    let count = whole_count(cx, count);
    let phase = cx.phase(phase, 1.0);
    let center =
        cx.formula(FieldType::Vector, "vec3f(dot($0.xy, $1.xy) - $2, 0.0, 0.0)", &[cx.coordinate(), count, phase]);
    // A phase that varies crowds the bands in some places, and spreads them in others.
    let gradient = if cx.term(phase.term).varies {
        let [along_s, along_t] = cx.derivatives(phase, cx.size());
        cx.formula(FieldType::Vector, "$0 - vec3f($1, $2, 0.0)", &[count, along_s, along_t])
    } else {
        count
    };
    let span = cx.call(FieldType::Vector4, &PATTERNS, "span_in_periods", &[cx.pixel_span(), gradient]);
    let footprint = Footprint { center, span, detail: cx.vector4_of(Vec4::new(taps, 0.0, 1.0, 1.0)) };
    let mean = cx.averaged(FieldType::Scalar, footprint, tap);
    cx.repeating(mean, cx.all_repeat(&[phase]) && cx.all_repeat(tap.args))
}
