//! The nodes that draw curves share this code. The CPU turns a curve into a [`CurveTable`], which the functions of
//! `drawing.wgsl` search for each pixel.

use std::sync::Arc;

use crate::curve::tables::{self, Pen, TooLong};
use crate::curve::{CurveFunction, Extension};
use crate::ir::TaskError;
use crate::nodes::prelude::*;
use crate::schema::Curve;

static DRAWING: Shader = shader!("drawing", shaders::TABLE, shaders::FOOTPRINT).heavy();

/// Within a pixel of a picture of this side, a curve seldom bends or meets itself.
const LEAST_TAPS: f32 = 48.0;

impl From<TooLong> for TaskError {
    fn from(error: TooLong) -> Self {
        Self::Failed(error.to_string())
    }
}

pub fn profile(curve: &Curve) -> CurveFunction {
    CurveFunction::new(curve.spline.clone(), Extension::Hold)
}

pub fn closed(curve: Arc<Curve>) -> Arc<Curve> {
    if curve.spline.closed {
        return curve;
    }
    Arc::new(Curve { controls: curve.controls.clone(), spline: curve.spline.closed_by_line(), key: Key::of(curve.key) })
}

/// A curve as a table in which a pixel finds the nearest piece.
pub struct CurveTable<'a> {
    cx: &'a Lowering<'a>,
    table: Field,
    pen: Pen,
    /// The function of `drawing.wgsl` that searches the table.
    search: &'static str,
}

impl<'a> CurveTable<'a> {
    pub fn new(cx: &'a Lowering<'a>, curve: Arc<Curve>, widths: Option<Arc<Curve>>, pen: Pen) -> Self {
        let key = KeyBuilder::default().with((curve.key, widths.as_ref().map(|it| it.key), pen.wrap));
        let key = key.with_numbers(&[pen.width, pen.reach]).key();
        let search = if widths.is_some() { "stroke_nearest" } else { "even_stroke_nearest" };
        let table =
            cx.table(key, move || Ok(tables::nearest(&curve.spline, widths.as_deref().map(profile).as_ref(), pen)?));
        Self { cx, table, pen, search }
    }

    /// The distance from the line's edge, and the coordinates along and across it.
    pub fn place(&self) -> Field {
        let Self { cx, table, pen, search } = *self;
        let template = format!("stroke_place({search}($0, $1, $2))");
        let args = [table, cx.coordinate(), cx.flag_of(pen.wrap)];
        cx.repeating(cx.formula_in(FieldType::Vector, &DRAWING, template, &args), pen.wrap)
    }

    /// The mask and the dome.
    pub fn surface(&self) -> Field {
        self.averaged("stroke_surface(hit, span, $2)", &[])
    }

    /// The mask of the area inside, and the distance from its outline, which is negative inside.
    /// `rows` is the table of [`tables::rows`].
    pub fn filled(&self, rows: Field) -> Field {
        self.averaged("fill_surface($3, hit, p, span, $2, $1)", &[rows])
    }

    /// The arguments of `value` are the table, whether it wraps, its reach, and then `more`.
    fn averaged(&self, value: &str, more: &[Field]) -> Field {
        let Self { cx, table, pen, search } = *self;
        let reach = pen.known_reach();
        let edge = if pen.wrap { Edge::Repeat } else { Edge::Clamp };
        let footprint = cx.footprint(Vec2::splat(LEAST_TAPS.max(0.5 / reach)), Vec2::splat(edge.period()));
        let body = format!("let hit = {search}($0, p, $1);\n    return {value};");
        let args = [&[table, cx.flag_of(pen.wrap), cx.scalar_of(reach)], more].concat();
        let mean = cx.averaged(FieldType::Vector, footprint, &Tap { shader: &DRAWING, body: &body, args: &args });
        cx.repeating(mean, pen.wrap)
    }
}
