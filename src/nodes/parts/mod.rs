//! What several nodes share.

pub mod drawing;
pub mod exemplar;
pub mod filters;
pub mod image_source;
pub mod maps;
pub mod recognize;
pub mod rotation;
pub mod stamps;
pub mod tiling;
pub mod wgsl_expression;

use super::prelude::*;

pub static PATTERNS: Shader = shader!("patterns", shaders::HASH, shaders::SPACE);
pub static CURVES: Shader = shader!("curves", shaders::TABLE).heavy();
static ADJUST: Shader = shader!("adjust", shaders::COLOR);

/// Calls a function of the coordinate and of `args` that repeats over the unit square wherever its arguments do.
pub fn pattern(cx: &Lowering, ty: FieldType, shader: &Shader, function: &str, args: &[Field]) -> Field {
    let all: Vec<Field> = [cx.coordinate()].into_iter().chain(args.iter().copied()).collect();
    cx.repeating(cx.call(ty, shader, function, &all), cx.all_repeat(args))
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
