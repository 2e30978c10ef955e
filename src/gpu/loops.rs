//! Runs a pass that has many loops as a compute shader.
//!
//! A fragment shader is the faster kind on llvmpipe. But there the time to compile one more than doubles with each loop:
//! 11 take a second, 13 take five, and 21 never end. A compute shader of 20 takes two seconds.

use naga::{Block, Statement};

use crate::base::Size;
use crate::compile::FRAGMENT_ENTRY;

const MOST_FRAGMENT_LOOPS: usize = 10;
/// The pixels of one workgroup.
pub const FOOTPRINT: Size = Size { width: 8, height: 8 };

/// `of_functions` has the loops of each function that the block can call.
fn loops_in(block: &Block, of_functions: &[usize]) -> usize {
    let count = |block: &Block| loops_in(block, of_functions);
    let own = |statement: &Statement| match statement {
        Statement::Loop { body, continuing, .. } => 1 + count(body) + count(continuing),
        Statement::If { accept, reject, .. } => count(accept) + count(reject),
        Statement::Switch { cases, .. } => cases.iter().map(|case| count(&case.body)).sum(),
        Statement::Block(inner) => count(inner),
        Statement::Call { function, .. } => of_functions[function.index()],
        _ => 0,
    };
    block.iter().map(own).sum()
}

/// Whether it has too many loops for a fragment shader, once each call is inlined.
pub fn has_many(source: &str) -> bool {
    // A source that cannot be parsed is reported when its pipeline is made.
    let Ok(module) = naga::front::wgsl::parse_str(source) else { return false };
    let mut of_functions = Vec::new();
    // A function comes after all that it calls.
    for (_, function) in module.functions.iter() {
        of_functions.push(loops_in(&function.body, &of_functions));
    }
    module.entry_points.iter().any(|entry| loops_in(&entry.function.body, &of_functions) > MOST_FRAGMENT_LOOPS)
}

/// The same pass as a compute shader, whose result is bound after its `inputs`.
pub fn as_compute(source: &str, format: wgpu::TextureFormat, inputs: usize) -> String {
    let function = source.replace(FRAGMENT_ENTRY, "fn shade_pixel(pixel: vec4f) -> vec4f");
    let (binding, Size { width, height }) = (inputs + 1, FOOTPRINT);
    let format = if format == wgpu::TextureFormat::R32Float { "r32float" } else { "rgba32float" };
    format!(
        "{function}
@group(0) @binding({binding}) var result: texture_storage_2d<{format}, write>;

@compute @workgroup_size({width}, {height})
fn main(@builtin(global_invocation_id) id: vec3u) {{
    let texel = id.xy + vec2u(numbers[0].xy);
    let value = shade_pixel(vec4f(vec2f(texel) + 0.5, 0.0, 1.0));
    if all(texel < textureDimensions(result)) {{
        textureStore(result, texel, value);
    }}
}}
"
    )
}
