//! This module checks a shader for DirectX 12 and Metal, on a machine that has neither.

use std::collections::BTreeSet;

use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// Panics unless naga writes the WGSL as HLSL and as MSL, and defines nothing twice in either. WGSL that is not valid
/// is left for the device to refuse.
#[track_caller]
pub fn assert_portable(wgsl: &str) {
    if let Err(fault) = check(wgsl) {
        panic!("{fault}, in:\n{wgsl}");
    }
}

fn check(wgsl: &str) -> Result<(), String> {
    let Ok(module) = naga::front::wgsl::parse_str(wgsl) else { return Ok(()) };
    let Ok(info) = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module) else { return Ok(()) };

    let mut in_hlsl = String::new();
    hlsl::Writer::new(&mut in_hlsl, &hlsl::Options::default(), &hlsl::PipelineOptions::default())
        .write(&module, &info, None)
        .map_err(|error| format!("naga writes no HLSL: {error}"))?;
    let options = msl::Options { lang_version: (2, 4), ..Default::default() };
    let (in_msl, _) = msl::write_string(&module, &info, &options, &msl::PipelineOptions::default())
        .map_err(|error| format!("naga writes no MSL: {error}"))?;

    for (language, text) in [("HLSL", in_hlsl), ("MSL", in_msl)] {
        let mut seen = BTreeSet::new();
        if let Some(twice) = definitions(&text).into_iter().find(|head| !seen.insert(head.clone())) {
            return Err(format!("the {language} defines `{twice}` twice"));
        }
    }
    Ok(())
}

/// What comes before the body of each function and structure. A function's head has its arguments, so that overloads
/// differ.
fn definitions(text: &str) -> Vec<String> {
    let code = text.lines().filter(|line| !line.starts_with(['#', '/']));
    let (mut heads, mut head, mut depth) = (Vec::new(), String::new(), 0);
    for character in code.flat_map(str::chars) {
        match character {
            '{' if depth == 0 => heads.push(std::mem::take(&mut head).trim().to_owned()),
            ';' => head.clear(),
            '{' | '}' => {}
            _ if depth == 0 => head.push(character),
            _ => {}
        }
        depth += i32::from(character == '{') - i32::from(character == '}');
    }
    heads
}

#[test]
fn a_constructor_that_is_written_twice_is_found() {
    let shader = |first: &str| {
        format!(
            "alias Pair = array<f32, 2>;
            fn first(x: f32) -> {first} {{ return {first}(x, x); }}
            fn second(x: f32) -> array<f32, 2> {{ return array(x, 1.0); }}"
        )
    };
    assert_eq!(check(&shader("array<f32, 2>")), Ok(()));
    super::assert_mentions(&check(&shader("Pair")).unwrap_err(), &["HLSL", "Constructarray2_float_", "twice"]);
}
