//! Code that several nodes share lives here. This file has the shaders and small functions for patterns, changes of
//! coordinates and adjustments, and each larger part has a module.

pub mod baked_grass;
pub mod baked_mesh;
pub mod bands;
pub mod drawing;
pub mod exemplar;
pub mod filters;
mod gaussian;
pub mod image_source;
pub mod lettering;
pub mod maps;
pub mod model_parts;
pub mod native;
pub mod recognize;
pub mod rotation;
pub mod stamps;
pub mod synthesis;
pub mod tiling;
pub mod wgsl_expression;

use super::prelude::*;

pub static PATTERNS: Shader = shader!("patterns", shaders::HASH, shaders::SPACE, shaders::FOOTPRINT);
pub static CURVES: Shader = shader!("curves", shaders::TABLE).heavy();
pub static SDF: Shader = shader!("sdf", shaders::SPACE, shaders::FOOTPRINT);
pub static HISTOGRAM: Shader = shader!("histogram", shaders::TABLE);
static ADJUST: Shader = shader!("adjust", shaders::COLOR);

/// Calls a function of the coordinate and of `args` that repeats over the unit square wherever its arguments do.
pub fn pattern(cx: &Lowering, ty: FieldType, shader: &Shader, function: &str, args: &[Field]) -> Field {
    let all: Vec<Field> = [cx.coordinate()].into_iter().chain(args.iter().copied()).collect();
    cx.repeating(cx.call(ty, shader, function, &all), cx.all_repeat(args))
}

/// The mean over each pixel of a pattern that repeats over the unit square wherever its arguments do. It needs so many
/// `taps` for each unit of s and t, and its mean has this `period`.
pub fn averaged_pattern(cx: &Lowering, ty: FieldType, taps: Vec2, period: Vec2, tap: &Tap) -> Field {
    cx.repeating(cx.averaged(ty, cx.footprint(taps, period), tap), cx.all_repeat(tap.args))
}

/// The node's input, read at a function of `space.wgsl` that has a Jacobian there too.
pub fn rearranged(cx: &Lowering, function: &str, args: &[Field]) -> Field {
    rearranged_by(cx, &shaders::SPACE, function, args)
}

/// The same for a function of another shader.
pub fn rearranged_by(cx: &Lowering, shader: &Shader, function: &str, args: &[Field]) -> Field {
    let source = pattern(cx, FieldType::Vector, shader, function, args);
    let columns = || pattern(cx, FieldType::Vector4, shader, &format!("{function}_jacobian"), args);
    cx.at(cx.field_under(&INPUT, None), source, Motion::Unknown, || cx.planar_jacobian(columns()))
}

/// A pair of counts, rounded so that the pattern tiles.
pub fn whole_count(cx: &Lowering, param: &Param) -> Field {
    cx.vector_of(cx.triple(param).round())
}

/// Applies a function of three channels and `settings`, and keeps the input's type and alpha.
pub fn adjust(cx: &Lowering, input: Field, function: &str, settings: &[Field]) -> Field {
    cx.keeping_alpha(input, |channels| {
        let args: Vec<Field> =
            [cx.convert(channels, FieldType::Vector)].into_iter().chain(settings.iter().copied()).collect();
        cx.narrow(cx.call(FieldType::Vector, &ADJUST, function, &args), channels.ty)
    })
}
pub mod plant_parts;
pub mod substrate;
