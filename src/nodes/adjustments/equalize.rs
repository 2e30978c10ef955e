//! The `equalize` node spreads its input's tones evenly. A CPU task makes a table of quantiles, in which a shader
//! function finds each value's rank.

use crate::imaging::{Plane, histogram};
use crate::nodes::parts::{HISTOGRAM, native};
use crate::nodes::prelude::*;

/// `histogram.wgsl` relies on this number.
const QUANTILES: usize = 513;

const AMOUNT: Param = Param::number("amount", 1.0, "0 leaves the input, and 1 spreads it evenly.");

pub const DEFINITION: Definition = Definition {
    kind: "equalize",
    category: Category::Adjust,
    help: "Spreads the input's tones evenly from 0 to 1. A `threshold` at 0.7 then covers exactly 30% of the picture.",
    synonyms: &["equalise", "histogram", "uniform", "auto contrast", "coverage"],
    params: &[INPUT, AMOUNT],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let input = cx.scalar(&INPUT);
    let quantiles = native::measured(cx, Key::of(DEFINITION.kind), input, |picture| {
        let values = histogram::quantiles(&Plane::of(picture, 0), QUANTILES);
        // A value that many pixels share gets the middle of their ranks.
        let mut table = Vec::new();
        for run in values.chunk_by(|a, b| a == b) {
            let first = table.len();
            let ranks = Vec2::new(first as f32, (first + run.len() - 1) as f32) / (QUANTILES - 1) as f32;
            table.extend(std::iter::repeat_n(Vec4::new(run[0], ranks.x, ranks.y, 0.0), run.len()));
        }
        table
    });
    let rank = cx.call(FieldType::Scalar, &HISTOGRAM.clone().heavy(), "rank_among", &[input, quantiles]);
    fields([cx.mixed(input, rank, cx.scalar(&AMOUNT))])
}
