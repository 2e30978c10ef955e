//! A point-wise graph as shader source: its functions of p, and a fragment shader that shows them.

use naga::back::{glsl, hlsl};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use strum::VariantArray;

use super::ExportError;
use crate::compile::{Function, Prepared};
use crate::schema::{Channel, FieldType, Supply, Value};

const ENTRY: &str = "show";

pub struct Source {
    pub extension: &'static str,
    pub text: String,
}

pub fn sources(prepared: &Prepared, stem: &str) -> Result<[Source; 3], ExportError> {
    // Only letters of the file's name become code.
    let words: Vec<&str> = stem.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty()).collect();
    let name =
        format!("sward_{}", if words.is_empty() { "texture".to_owned() } else { words.join("_").to_lowercase() });
    let functions = match &prepared.value {
        Value::Material(material) => {
            let is_wanted =
                |&&channel: &&Channel| channel == Channel::BaseColor || material.supply(channel) != Supply::Constant;
            let function =
                |&channel: &Channel| prepared.lowered.function(material[channel], format!("{name}_{}", channel.name()));
            Channel::VARIANTS.iter().filter(is_wanted).map(function).collect::<Result<_, _>>()?
        }
        Value::Field(field) => vec![prepared.lowered.function(*field, name)?],
        _ => Vec::new(),
    };
    let wgsl = join(&functions);
    let [glsl, hlsl] = translate(&wgsl)
        .map_err(|cause| ExportError::Unsuitable(format!("the shader cannot be translated: {cause}")))?;
    Ok([
        Source { extension: "wgsl", text: wgsl },
        Source { extension: "glsl", text: glsl },
        Source { extension: "hlsl", text: hlsl },
    ])
}

fn join(functions: &[Function]) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for library in functions.iter().flat_map(|function| &function.libraries) {
        if !parts.contains(&&*library.source) {
            parts.push(&library.source);
        }
    }
    parts.extend(functions.iter().map(|function| function.text.as_str()));
    let members: String =
        (0..functions.len()).map(|index| format!("    @location({index}) target{index}: vec4f,\n")).collect();
    let texel = |function: &Function| match function.ty {
        FieldType::Scalar => format!("vec4f(vec3f({}(p)), 1.0)", function.name),
        FieldType::Vector => format!("vec4f({}(p), 1.0)", function.name),
        FieldType::Vector4 | FieldType::Color => format!("{}(p)", function.name),
    };
    format!(
        "// Made by Sward. p is (s, t, r): s runs right and t down, from 0 to 1. Colours are linear.\n\n{}\n\
         struct Shown {{\n{members}}}\n\n@fragment\nfn {ENTRY}(@location(0) uv: vec2f) -> Shown {{\n    \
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
        entry_point: ENTRY.to_owned(),
        multiview: None,
    };
    glsl::Writer::new(&mut in_glsl, &module, &info, &options, &stage, Default::default())?.write()?;

    let options = hlsl::Options { force_loop_bounding: false, ..Default::default() };
    hlsl::Writer::new(&mut in_hlsl, &options, &hlsl::PipelineOptions::default()).write(&module, &info, None)?;
    Ok([in_glsl, in_hlsl])
}
