//! An artist's WGSL is checked here, and wrapped as a function that can reach nothing but its arguments.
//! [`Code::parse`] removes the comments, and refuses loops, attributes and brackets that do not match.
//! [`Code::function`] then has naga validate the function, and finds the type of its result by trying each conversion.

use naga::common::wgsl::TypeContext;
use naga::proc::TypeResolution;
use naga::valid::{Capabilities, ExpressionError, ShaderStages, ValidationFlags, Validator};

use crate::base::{FieldType, Key};

/// The parser recurses over a statement, so one must not be too long.
const STATEMENT_LIMIT: usize = 2000;
const LENGTH_LIMIT: usize = 20_000;
const NESTING_LIMIT: usize = 32;
const BLOCK_LIMIT: usize = 100;
/// A name that an artist is unlikely to choose.
const RESULT: &str = "value_of_the_code";

#[derive(Hash)]
pub struct Argument<'a> {
    pub name: &'a str,
    pub ty: FieldType,
}

pub struct ExpressionFunction {
    pub name: String,
    pub source: String,
    pub ty: FieldType,
}

/// Text without comments or loops, whose brackets match. It cannot end the function that it is put in.
#[derive(Hash)]
pub struct Code {
    statements: String,
    result: String,
}

impl Code {
    pub fn parse(text: &str) -> Result<Self, String> {
        let length = text.chars().count();
        if length > LENGTH_LIMIT {
            return Err(format!("it is {length} characters long, and the limit is {LENGTH_LIMIT}"));
        }
        let text = without_comments(text)?;
        if let Some(word) = words(&text).find(|word| ["loop", "for", "while"].contains(word)) {
            return Err(format!("it cannot have a loop, and \"{word}\" begins one"));
        }
        if text.contains('@') {
            return Err("it cannot have attributes, which begin with \"@\"".to_owned());
        }
        check_brackets(&text)?;
        if let Some(length) =
            text.split(';').map(|it| it.trim().chars().count()).find(|&length| length > STATEMENT_LIMIT)
        {
            return Err(format!("a statement is {length} characters long, and the limit is {STATEMENT_LIMIT}"));
        }
        let text = text.trim_end_matches(|letter: char| letter == ';' || letter.is_whitespace());
        let (statements, result) = text.split_at(text.rfind([';', '}']).map_or(0, |end| end + 1));
        let result = result.trim();
        let result = if words(result).next() == Some("return") { &result["return".len()..] } else { result };
        if result.is_empty() || matches!(words(result).next(), Some("let" | "var" | "const")) {
            let wish =
                if text.is_empty() { "type an expression" } else { "end it with the expression that is its result" };
            return Err(format!("{wish}, such as p.x * a"));
        }
        if words(statements).any(|word| word == "return") {
            return Err("only its last statement can be a return".to_owned());
        }
        Ok(Self { statements: statements.trim().to_owned(), result: result.to_owned() })
    }

    pub fn reads(&self, name: &str) -> bool {
        words(&self.statements).chain(words(&self.result)).any(|word| word == name)
    }

    pub fn function(&self, arguments: &[Argument]) -> Result<ExpressionFunction, String> {
        // The name ends in a letter, because translators rename those that end in a digit.
        let name = format!("expression_{:016x}x", Key::of((self, arguments)).0 as u64);
        let declared: Vec<String> = arguments.iter().map(|it| format!("{}: {}", it.name, it.ty.wgsl())).collect();
        let Self { statements, result } = self;
        let wrap = |returned: FieldType, conversion: &str| {
            let head = format!("fn {name}({}) -> {}", declared.join(", "), returned.wgsl());
            format!("{head} {{\n    {statements}\n    let {RESULT} = ({result});\n    return {conversion};\n}}\n")
        };
        validate(&wrap(FieldType::Scalar, "0.0"))?;
        let conversions = [
            (FieldType::Scalar, format!("f32({RESULT})")),
            (FieldType::Vector, format!("vec3f({RESULT})")),
            (FieldType::Color, format!("vec4f({RESULT})")),
            (FieldType::Vector, format!("vec3f(vec2f({RESULT}), 0.0)")),
        ];
        let mut candidates = conversions.into_iter().map(|(ty, conversion)| (ty, wrap(ty, &conversion)));
        let (ty, source) =
            candidates.find(|(_, source)| validate(source).is_ok()).ok_or("it must give a number or a vector")?;
        Ok(ExpressionFunction { name, source, ty })
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn without_comments(text: &str) -> Result<String, String> {
    let mut kept = String::new();
    let mut rest = text;
    while let Some(start) = ["//", "/*"].into_iter().filter_map(|mark| rest.find(mark)).min() {
        kept.extend([&rest[..start], " "]);
        let comment = &rest[start + 2..];
        rest = if rest[start..].starts_with("//") {
            comment.find('\n').map_or("", |end| &comment[end..])
        } else {
            comment.split_once("*/").ok_or("a comment that begins with /* has no end")?.1
        };
    }
    Ok(kept + rest)
}

fn check_brackets(text: &str) -> Result<(), String> {
    if text.matches('{').count() > BLOCK_LIMIT {
        return Err(format!("it has more blocks than the limit of {BLOCK_LIMIT}"));
    }
    let mut awaited = Vec::new();
    for character in text.chars() {
        let is_in_expression = awaited.last().is_some_and(|&closing| closing != '}');
        match character {
            '{' | ';' if is_in_expression => return Err("its brackets do not match".to_owned()),
            '(' => awaited.push(')'),
            '[' => awaited.push(']'),
            '{' => awaited.push('}'),
            ')' | ']' | '}' if awaited.pop() != Some(character) => return Err("its brackets do not match".to_owned()),
            _ => {}
        }
        if awaited.len() > NESTING_LIMIT {
            return Err(format!("its brackets nest deeper than the limit of {NESTING_LIMIT}"));
        }
    }
    if awaited.is_empty() { Ok(()) } else { Err("its brackets do not match".to_owned()) }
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
