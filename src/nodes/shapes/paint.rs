//! The `paint` node lays brush strokes over a field. The base is rendered, and a chain of CPU tasks paints it, one for
//! each run of strokes. Formulas then read a combed vector as an angle and an amount.

use std::ops::Range;
use std::sync::Arc;

use crate::ir::{Product, RasterSource};
use crate::nodes::parts::native;
use crate::nodes::prelude::*;
use crate::paint::{self, PaintArea};

/// Strokes are laid down in runs of these lengths, and each run's picture is cached. So a new stroke repeats only the
/// few since the last short run.
const RUN_LENGTHS: [usize; 3] = [256, 32, 4];

pub const BASE: Param =
    Param::new("base", ParamType::Operand(0.0), "What is painted over, and what the eraser brings back.").prominent();
pub const STROKES: Param =
    Param::new("strokes", ParamType::Strokes, "The brush's strokes, from the first to the last.");
pub const WRAP: Param = Param::toggle("wrap", true, "A stroke that leaves at one edge comes back at the other.");
pub const ASPECT: Param =
    Param::number("aspect", 1.0, "The width of what is painted over its height. The brush is round on that.")
        .slider(0.25, 4.0)
        .limit(1e-4, 1e4)
        .steady();
pub const BASE_ANGLE: Param =
    Param::number("base_angle", 0.0, "For combing: the direction of `base`, from +s toward +t.")
        .slider(-180.0, 180.0)
        .unit(Unit::Degrees);

pub const ANGLE: &str = "angle";
pub const AMOUNT: &str = "amount";

pub const DEFINITION: Definition = Definition {
    kind: "paint",
    category: Category::Shape,
    help: "Brush strokes over any field. Select it, choose Paint in a view, and drag.",
    synonyms: &["brush", "draw", "hand", "mask", "comb", "sculpt"],
    params: &[BASE, STROKES, WRAP, ASPECT, BASE_ANGLE],
    outputs: &[
        Port::new("value", PortType::Field, "`base`, painted over."),
        Port::new(ANGLE, PortType::Field, "The direction in which it is combed, in degrees."),
        Port::new(AMOUNT, PortType::Field, "How far it is combed."),
    ],
    lower,
    ..NODE
};

/// The last stroke has a run of its own, because it grows while it is drawn.
fn runs(count: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for length in RUN_LENGTHS {
        while start + length < count {
            runs.push(start..start + length);
            start += length;
        }
    }
    runs.extend([start..count - 1, count - 1..count].into_iter().filter(|run| !run.is_empty()));
    runs
}

fn lower(cx: &Lowering) -> NodeResult {
    let strokes = cx.strokes(&STROKES);
    let base = cx.field(&BASE);
    let base_angle = cx.scalar(&BASE_ANGLE);
    let ty = strokes.iter().map(|stroke| stroke.brush.ink.ty()).fold(base.ty, FieldType::max);
    let mut value = match (base.ty, ty) {
        (FieldType::Scalar, FieldType::Vector) => {
            cx.formula(ty, "$0 * vec3f(cos(radians($1)), sin(radians($1)), 0.0)", &[base, base_angle])
        }
        _ => cx.convert(base, ty),
    };
    if !strokes.is_empty() {
        let canvas = PaintArea { aspect: cx.number(&ASPECT), wraps: cx.toggle(&WRAP) };
        let base = cx.render(value, cx.size());
        let picture = runs(strokes.len()).into_iter().fold(base, |under, run| {
            let setting = KeyBuilder::default().with(("paint", canvas.wraps)).with_numbers(&[canvas.aspect]);
            let key = setting.with(&strokes[run.clone()]).key();
            let strokes = Arc::clone(strokes);
            let task = native::task(key, [under, base], move |[under, base], job| {
                Ok(Product::picture(paint::painted(under, base, &strokes[run.clone()], canvas, job)?))
            });
            cx.raster(ty, cx.size(), RasterSource::Task(task))
        });
        value = cx.sampled(picture, Filter::Linear, if canvas.wraps { cx.edge() } else { Edge::Clamp });
    }
    if ty != FieldType::Vector {
        return fields([value, base_angle, cx.convert(value, FieldType::Scalar)]);
    }
    let amount = cx.formula(FieldType::Scalar, "length($0.xy)", &[value]);
    let template = "select($2, degrees(atan2($0.y, $0.x)), $1 > 1e-6)";
    let angle = cx.formula(FieldType::Scalar, template, &[value, amount, base_angle]);
    fields([value, angle, amount])
}
