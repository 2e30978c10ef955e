//! What the nodes that draw curves share.

use std::sync::Arc;

use super::CURVES;
use crate::curve::tables::{self, Pen, TooLong};
use crate::curve::{Extension, Function};
use crate::nodes::prelude::*;
use crate::schema::{Curve, TaskError};

impl From<TooLong> for TaskError {
    fn from(error: TooLong) -> Self {
        Self::Failed(error.to_string())
    }
}

pub fn profile(curve: &Curve) -> Function {
    Function::new(curve.spline.clone(), Extension::Hold)
}

pub fn closed(curve: Arc<Curve>) -> Arc<Curve> {
    if curve.spline.closed {
        return curve;
    }
    Arc::new(Curve { controls: curve.controls.clone(), spline: curve.spline.closed_by_line(), key: Key::of(curve.key) })
}

/// For the nearest point of the line: the distance from its edge, the coordinates along and across, and its radius.
pub fn nearest(cx: &Lowering, curve: Arc<Curve>, widths: Option<Arc<Curve>>, pen: Pen) -> Field {
    let key = KeyBuilder::default().with((curve.key, widths.as_ref().map(|it| it.key), pen.wrap));
    let key = key.with_numbers(&[pen.width, pen.reach]).key();
    let function = if widths.is_some() { "stroke_nearest" } else { "even_stroke_nearest" };
    let table =
        cx.table(key, move || Ok(tables::nearest(&curve.spline, widths.as_deref().map(profile).as_ref(), pen)?));
    let hit = cx.call(FieldType::Vector4, &CURVES, function, &[table, cx.coordinate(), cx.flag_of(pen.wrap)]);
    cx.repeating(hit, pen.wrap)
}
