//! The `coordinate` node gives p and its three components. Each component is marked as a quadric, so that it can be
//! forward differenced.

use crate::nodes::prelude::*;
use crate::noise::quadric_matrix;

pub const DEFINITION: Definition = Definition {
    kind: "coordinate",
    category: Category::Value,
    help: "The solid texture coordinate p = (s, t, r). s runs to the right and t downward, both from 0 to 1 over a picture.",
    synonyms: &["uv", "position", "texture coordinate"],
    outputs: &[
        Port::field("p", "All three."),
        Port::field("s", "Across."),
        Port::field("t", "Down."),
        Port::field("r", "Depth, which is 0 in a flat picture."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let p = cx.coordinate();
    let axis = |index: usize| {
        let mut coefficients = [0.0; 10];
        coefficients[[3, 6, 8][index]] = 0.5;
        cx.with_form(cx.component(p, index), Form::Quadric(Box::new(quadric_matrix(coefficients))))
    };
    fields([p, axis(0), axis(1), axis(2)])
}
