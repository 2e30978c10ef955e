//! Checks an artist's WGSL expression, and wraps it as a function that can reach nothing but its arguments.

use naga::common::wgsl::TypeContext;
use naga::proc::TypeResolution;
use naga::valid::{Capabilities, ExpressionError, ShaderStages, ValidationFlags, Validator};

use crate::base::Key;
use crate::schema::FieldType;

const LENGTH_LIMIT: usize = 2000;
const NESTING_LIMIT: i32 = 32;

pub struct Function {
    pub name: String,
    pub source: String,
    pub ty: FieldType,
}

impl Function {
    pub fn check(code: &str, inputs: [FieldType; 4]) -> Result<Self, String> {
        check_text(code)?;
        // The name ends in a letter, because translators rename those that end in a digit.
        let name = format!("expression_{:016x}x", Key::of((code, inputs)).0 as u64);
        let [a, b, c, d] = inputs.map(FieldType::wgsl);
        let wrap = |returned: FieldType, conversion: &str| {
            let head = format!("fn {name}(a: {a}, b: {b}, c: {c}, d: {d}, p: vec3f, time: f32) -> {}", returned.wgsl());
            format!("{head} {{\n    let value = ({code});\n    return {conversion};\n}}\n")
        };
        validate(&wrap(FieldType::Scalar, "0.0"))?;
        let conversions = [
            (FieldType::Scalar, "f32(value)"),
            (FieldType::Vector, "vec3f(value)"),
            (FieldType::Color, "vec4f(value)"),
            (FieldType::Vector, "vec3f(vec2f(value), 0.0)"),
        ];
        let mut candidates = conversions.into_iter().map(|(ty, conversion)| (ty, wrap(ty, conversion)));
        let (ty, source) =
            candidates.find(|(_, source)| validate(source).is_ok()).ok_or("it must give a number or a vector")?;
        Ok(Self { name, source, ty })
    }
}

/// Without these marks, and with its brackets balanced, the text cannot end the expression that it is put in.
fn check_text(code: &str) -> Result<(), String> {
    if code.is_empty() {
        return Err("type an expression, such as p.x * a".to_owned());
    }
    if code.len() > LENGTH_LIMIT {
        return Err(format!("it is {} characters long, and the limit is {LENGTH_LIMIT}", code.len()));
    }
    if let Some(mark) = [";", "{", "}", "@", "//", "/*", "*/"].into_iter().find(|mark| code.contains(mark)) {
        return Err(format!("it must be one expression, without \"{mark}\""));
    }
    let mut depth = 0;
    for character in code.chars() {
        depth += i32::from(matches!(character, '(' | '[')) - i32::from(matches!(character, ')' | ']'));
        if !(0..=NESTING_LIMIT).contains(&depth) {
            break;
        }
    }
    match depth {
        0 => Ok(()),
        _ if depth > NESTING_LIMIT => Err(format!("its brackets nest deeper than the limit of {NESTING_LIMIT}")),
        _ => Err("its brackets do not match".to_owned()),
    }
}

fn validate(source: &str) -> Result<(), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.message().to_owned())?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).map_err(|error| {
        let mut cause: &dyn std::error::Error = error.as_inner();
        while let Some(deeper) = cause.source() {
            cause = deeper;
        }
        let Some(ExpressionError::InvalidBinaryOperandTypes { op, lhs_type, rhs_type, .. }) = cause.downcast_ref()
        else {
            return cause.to_string();
        };
        let [left, right] =
            [lhs_type, rhs_type].map(|ty| module.types.type_resolution_to_string(&TypeResolution::Value(ty.clone())));
        format!("{left} and {right} do not go together in {}", format!("{op:?}").to_lowercase())
    })?;
    if module.functions.iter().all(|(function, _)| info[function].available_stages.contains(ShaderStages::COMPUTE)) {
        Ok(())
    } else {
        Err("derivatives such as dpdx are not available".to_owned())
    }
}
