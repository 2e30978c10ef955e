//! The shader export writes a point-wise graph as source: its functions of p, and a fragment shader that shows them.
//! The functions are joined as WGSL and given names of their own, and then naga translates them to GLSL and HLSL.

use naga::back::{glsl, hlsl};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use strum::VariantArray;

use super::ExportError;
use super::shader_names::{self, Syntax};
use crate::base::{FieldType, Key};
use crate::compile::{Prepared, ShaderFunction};
use crate::schema::{Channel, ChannelOrigin, Value};

/// Whoever defines this in GLSL gets the functions without the fragment shader.
const NO_MAIN: &str = "SWARD_NO_MAIN";

pub struct ShaderFile {
    pub extension: &'static str,
    pub text: String,
}

pub fn sources(prepared: &Prepared, stem: &str) -> Result<[ShaderFile; 3], ExportError> {
    let name = function_name(stem);
    let functions = match &prepared.value {
        Value::Material(material) => {
            let opacity = prepared.lowered.program.known_value(material[Channel::Opacity]);
            let is_wanted = |&&channel: &&Channel| match channel {
                Channel::BaseColor => true,
                Channel::Opacity if opacity.is_some_and(|opacity| opacity.x < 1.0) => true,
                _ => material.origin_of(channel) != ChannelOrigin::Constant,
            };
            let function =
                |&channel: &Channel| prepared.lowered.function(material[channel], format!("{name}_{}", channel.name()));
            Channel::VARIANTS.iter().filter(is_wanted).map(function).collect::<Result<_, _>>()?
        }
        Value::Field(field) => vec![prepared.lowered.function(*field, name.clone())?],
        _ => Vec::new(),
    };
    let wgsl = shader_names::owned_by(&name, &join(&functions), Syntax::Wgsl);
    let translated = translate(&wgsl)
        .map_err(|cause| ExportError::Unsuitable(format!("the shader cannot be translated: {cause}")))?;
    // naga adds helpers of its own, and an underscore to each name that ends in a digit.
    let [glsl, hlsl] = translated.map(|source| {
        let source = shader_names::owned_by(&name, &source, Syntax::C);
        shader_names::renamed(&source, |word| {
            word.strip_suffix('_').filter(|rest| rest.ends_with(&name)).map(str::to_owned)
        })
    });
    Ok([
        ShaderFile { extension: "wgsl", text: wgsl },
        ShaderFile { extension: "glsl", text: with_optional_main(&glsl) },
        ShaderFile { extension: "hlsl", text: hlsl },
    ])
}

/// Graphs of different names get different functions, though only plain letters and digits become code.
fn function_name(stem: &str) -> String {
    let is_same_kind =
        |a: &u8, b: &u8| (a.is_ascii_alphabetic(), a.is_ascii_digit()) == (b.is_ascii_alphabetic(), b.is_ascii_digit());
    let runs = stem.as_bytes().chunk_by(is_same_kind).filter(|run| run[0].is_ascii_alphanumeric());
    let mut words: Vec<String> = runs.map(|run| String::from_utf8_lossy(run).to_lowercase()).collect();
    if words.is_empty() {
        words.push("texture".to_owned());
    }
    if !stem.is_ascii() {
        words.push(format!("{:06x}", Key::of(stem).0 & 0xff_ffff));
    }
    format!("sward_{}", words.join("_"))
}

/// A GLSL file has one `main`, with its inputs and outputs. Among several shaders, the first one's counts.
fn with_optional_main(glsl: &str) -> String {
    let Some((functions, main)) = glsl.split_once("\nvoid main()") else { return glsl.to_owned() };
    let (interface, rest): (Vec<&str>, Vec<&str>) =
        functions.lines().partition(|line| line.starts_with("layout(location"));
    let (rest, interface) = (rest.join("\n"), interface.join("\n"));
    format!("{rest}\n#ifndef {NO_MAIN}\n#define {NO_MAIN}\n{interface}\n\nvoid main(){}\n#endif\n", main.trim_end())
}

fn join(functions: &[ShaderFunction]) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for library in functions.iter().flat_map(|function| &function.libraries) {
        if !parts.contains(&&*library.source) {
            parts.push(&library.source);
        }
    }
    parts.extend(functions.iter().map(|function| function.text.as_str()));
    let members: String =
        (0..functions.len()).map(|index| format!("    @location({index}) target{index}: vec4f,\n")).collect();
    let texel = |function: &ShaderFunction| match function.ty {
        FieldType::Scalar => format!("vec4f(vec3f({}(p)), 1.0)", function.name),
        FieldType::Vector => format!("vec4f({}(p), 1.0)", function.name),
        FieldType::Vector4 | FieldType::Color => format!("{}(p)", function.name),
    };
    format!(
        "// Made by Sward. p is (s, t, r): s runs right and t down, from 0 to 1. Colours are linear.\n\n{}\n\
         struct Shown {{\n{members}}}\n\n@fragment\nfn show(@location(0) uv: vec2f) -> Shown {{\n    \
         let p = vec3f(uv, 0.0);\n    return Shown({});\n}}\n",
        parts.join("\n"),
        functions.iter().map(texel).collect::<Vec<_>>().join(", ")
    )
}

fn translate(wgsl: &str) -> Result<[String; 2], Box<dyn std::error::Error>> {
    let validate = |module: &naga::Module| {
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(module).map_err(Box::new)
    };
    let mut module = naga::front::wgsl::parse_str(wgsl)?;
    validate(&module)?;
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let info = validate(&module)?;
    let (mut in_glsl, mut in_hlsl) = (String::new(), String::new());

    let options = glsl::Options { version: glsl::Version::Desktop(450), ..Default::default() };
    let stage = glsl::PipelineOptions {
        shader_stage: naga::ShaderStage::Fragment,
        entry_point: module.entry_points[0].name.clone(),
        multiview: None,
    };
    glsl::Writer::new(&mut in_glsl, &module, &info, &options, &stage, Default::default())?.write()?;

    let options = hlsl::Options { force_loop_bounding: false, ..Default::default() };
    hlsl::Writer::new(&mut in_hlsl, &options, &hlsl::PipelineOptions::default()).write(&module, &info, None)?;
    Ok([in_glsl, in_hlsl])
}
