//! This module wraps the statements that compute one texel in the bindings and the entry points of a whole shader.
//!
//! The statements read `texel` and the array `numbers`, and leave their result in `value`. Each [`EntryPoint`] gives
//! the same picture, and the device picks the one that suits it.

use std::fmt::Write;

use crate::base::{FieldType, Size};

/// The names by which the host binds the resources of a pass.
pub const UNIFORMS: &str = "uniforms";
pub const RESULT: &str = "result";
/// The uniforms and the result are bound before the inputs.
const FIRST_INPUT_BINDING: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryPoint {
    /// The vertex shader hands on up to `varyings` of the numbers. A software adapter checks the bounds of a uniform
    /// again for each pixel, and reads a varying for nothing.
    Fragment { varyings: usize },
    /// It writes a texture that holds this type.
    Compute(FieldType),
}

impl EntryPoint {
    /// The one that suits a graphics card.
    pub const PLAIN: Self = Self::Fragment { varyings: 0 };
    /// The pixels of one workgroup.
    pub const FOOTPRINT: Size = Size::new(8, 8);
}

/// How much the statements read.
#[derive(Clone, Copy)]
pub struct ResourceCounts {
    pub numbers: usize,
    pub textures: usize,
}

pub fn input_name(index: usize) -> String {
    format!("texture{index}")
}

pub fn wrap(statements: &str, resources: ResourceCounts, entry: EntryPoint) -> String {
    let mut text = format!(
        "struct Uniforms {{\n    band: Band,\n    numbers: array<vec4f, {}>,\n}}\n\n\
         @group(0) @binding(0) var<uniform> {UNIFORMS}: Uniforms;\n",
        resources.numbers
    );
    for index in 0..resources.textures {
        let binding = FIRST_INPUT_BINDING + index;
        writeln!(text, "@group(0) @binding({binding}) var {}: texture_2d<f32>;", input_name(index)).ok();
    }
    text + &match entry {
        EntryPoint::Fragment { varyings } => fragment(statements, resources.numbers, varyings.min(resources.numbers)),
        EntryPoint::Compute(ty) => compute(statements, ty),
    }
}

fn fragment(statements: &str, numbers: usize, varyings: usize) -> String {
    let member = |index| format!("    @location({index}) @interpolate(flat) number{index}: vec4f,\n");
    let members: String = (0..varyings).map(member).collect();
    let handed_on: String = (0..varyings).map(|index| format!(", {UNIFORMS}.numbers[{index}]")).collect();
    let number = |index| match index < varyings {
        true => format!("pixel.number{index}"),
        false => format!("{UNIFORMS}.numbers[{index}]"),
    };
    let numbers = match varyings {
        0 => format!("&{UNIFORMS}.numbers"),
        _ => format!("array({})", (0..numbers).map(number).collect::<Vec<_>>().join(", ")),
    };
    format!(
        "
struct Pixel {{
    @builtin(position) position: vec4f,
{members}}}

@vertex
fn cover_target(@builtin(vertex_index) index: u32) -> Pixel {{
    return Pixel(covering_corner(index){handed_on});
}}

@fragment
fn main(pixel: Pixel) -> @location(0) vec4f {{
    let numbers = {numbers};
    let texel = floor(pixel.position.xy) + {UNIFORMS}.band.window;
{statements}    return value;
}}
"
    )
}

fn compute(statements: &str, ty: FieldType) -> String {
    let Size { width, height } = EntryPoint::FOOTPRINT;
    let format = if ty == FieldType::Scalar { "r32float" } else { "rgba32float" };
    format!(
        "@group(0) @binding(1) var {RESULT}: texture_storage_2d<{format}, write>;

@compute @workgroup_size({width}, {height})
fn main(@builtin(global_invocation_id) id: vec3u) {{
    let numbers = &{UNIFORMS}.numbers;
    let place = id.xy + vec2u({UNIFORMS}.band.start);
    let texel = vec2f(place) + {UNIFORMS}.band.window;
{statements}    if all(place < textureDimensions({RESULT})) {{
        textureStore({RESULT}, place, value);
    }}
}}
"
    )
}
