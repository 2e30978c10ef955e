//! A footprint is the part of a field that one pixel covers. This module writes the WGSL that takes the mean of a
//! pattern over it.
//!
//! A pattern smooths its own edges by formula, which holds while a pixel is small beside its details. Where it is not,
//! the pixel is divided into a grid of taps, each of which is small enough.

use glam::{Vec2, Vec4};

use super::{Call, Edge, Field, Op, Program, Shader, Shortcut, fill_template, shaders};
use crate::base::{FieldType, Key, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelAxis {
    Across,
    Down,
}

impl PixelAxis {
    pub const BOTH: [Self; 2] = [Self::Across, Self::Down];
}

/// Where a pattern is averaged, and how finely.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    pub center: Field,
    /// How far s and t move from one pixel to the next: across in x and y, and down in z and w.
    pub span: Field,
    /// In x and y, the taps that the pattern needs for each unit of s and t. In z and w, the periods of its mean.
    pub detail: Field,
}

/// A pattern's value in one tap.
pub struct Tap<'a> {
    pub shader: &'a Shader,
    /// The body of a WGSL function of `p` and `span`, in which `$0`, `$1`, … are the arguments.
    pub body: &'a str,
    /// They are computed once, at the pixel's centre.
    pub args: &'a [Field],
}

impl Program {
    pub(super) fn pixel_step(&self, axis: PixelAxis) -> Field {
        self.push(Op::PixelStep(axis), FieldType::Vector)
    }

    /// See [`Footprint::span`].
    pub fn pixel_span(&self) -> Field {
        self.formula(FieldType::Vector4, "vec4f($0.xy, $1.xy)", &PixelAxis::BOTH.map(|axis| self.pixel_step(axis)))
    }

    /// The pixel at p, for a pattern that needs so many `taps` for each unit and has this `period`.
    pub fn footprint(&self, taps: Vec2, period: Vec2) -> Footprint {
        let detail = self.vector4_of(Vec4::from((taps, period)));
        Footprint { center: self.coordinate(), span: self.pixel_span(), detail }
    }

    /// The mean of a pattern over a footprint. Colours count by their alpha.
    pub fn averaged(&self, ty: FieldType, footprint: Footprint, tap: &Tap) -> Field {
        self.average(ty, footprint, tap, None)
    }

    /// The value at the pixel's centre, until the pixel is larger than one of so many `cells` in the unit square. From
    /// there on it is the mean. A drag that takes `cells` past the pixels compiles once, which is rare.
    pub fn averaged_if_finer(&self, ty: FieldType, cells: Vec2, edge: Edge, tap: &Tap) -> Field {
        let mean = self.average(ty, self.footprint(cells, Vec2::splat(edge.period())), tap, Some(cells.recip()));
        self.repeating(mean, edge == Edge::Repeat && self.all_repeat(tap.args))
    }

    /// The mean over the pixel of a `tap` that interpolates pictures of `size`, and so stands for two texels each way.
    pub fn filtered(&self, ty: FieldType, size: Size, edge: Edge, tap: &Tap) -> Field {
        self.averaged_if_finer(ty, size.as_vec2() / 2.0, edge, tap)
    }

    /// `one_tap` is the largest pixel that needs no loop. The choice is part of the shader's text.
    fn average(&self, ty: FieldType, footprint: Footprint, tap: &Tap, one_tap: Option<Vec2>) -> Field {
        let wgsl_type = |arg: &Field| match self.term(arg.term).op {
            Op::Raster(..) => "texture_2d<f32>",
            _ => arg.ty.wgsl(),
        };
        let types: Vec<&str> = tap.args.iter().map(wgsl_type).collect();
        let (suffix, source) = averaging_function(ty, tap.body, &types);
        let passed: String = (0..types.len()).map(|index| format!(", ${}", index + 3)).collect();
        let own = Shader { name: format!("average_{suffix}").into(), source: source.into(), needs: &[], heavy: false };
        let args = [footprint.center, footprint.span, footprint.detail];
        let call = Call {
            template: format!("average_{suffix}($0, $1, $2{passed})").into(),
            args: args.iter().chain(tap.args).map(|arg| arg.term).collect(),
            shaders: vec![shaders::FOOTPRINT.clone(), tap.shader.clone(), own],
            shortcut: one_tap.map(|pixel| Shortcut { pixel, template: format!("tap_{suffix}($0, $1{passed})") }),
        };
        self.push(Op::Call(call), ty)
    }
}

/// The WGSL of one function for a tap and one that loops over the taps, and how their names end. They are written for
/// each pattern, because WGSL cannot pass a function to another.
fn averaging_function(ty: FieldType, body: &str, types: &[&str]) -> (String, String) {
    // The name ends in a letter, because translators rename those that end in a digit.
    let suffix = format!("{:016x}x", Key::of((ty, body, types)).0 as u64);
    let names: Vec<String> = (0..types.len()).map(|index| format!("a{index}")).collect();
    let declared: String = names.iter().zip(types).map(|(name, ty)| format!(", {name}: {ty}")).collect();
    let passed: String = names.iter().map(|name| format!(", {name}")).collect();
    let body = fill_template(body, &names, ty);
    let (gathered, mean) = match ty {
        FieldType::Color => ("mix_colors(total, value, 1.0 / f32(index + 1))", "total"),
        _ => ("total + value", "total / f32(taps.count)"),
    };
    let ty = ty.wgsl();
    // A software adapter runs the body once more for a loop that tests at its top, and most pixels have one tap.
    let source = format!(
        "fn tap_{suffix}(p: vec3f, span: vec4f{declared}) -> {ty} {{
    {body}
}}

fn average_{suffix}(p: vec3f, span: vec4f, detail: vec4f{declared}) -> {ty} {{
    let taps = taps_over(p, span, detail);
    var total = {ty}(0.0);
    var index = 0;
    loop {{
        let value = tap_{suffix}(tap_point(taps, index), taps.span{passed});
        total = {gathered};
        continuing {{
            index++;
            break if index >= taps.count;
        }}
    }}
    return {mean};
}}
"
    );
    (suffix, source)
}
