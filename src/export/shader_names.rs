//! The names that a shader's source declares are made its own here, so that several shaders can share a file.

use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Wgsl,
    /// GLSL or HLSL.
    C,
}

fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Splits the source into words, whole comments and directives, and single other characters.
fn tokens(mut source: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = source.chars().next()?;
        let end = match first {
            _ if source.starts_with("//") || first == '#' => source.find('\n'),
            _ if is_word_letter(first) => source.find(|letter| !is_word_letter(letter)),
            _ => Some(first.len_utf8()),
        };
        let (token, rest) = source.split_at(end.unwrap_or(source.len()));
        source = rest;
        Some(token)
    })
}

/// The functions, types and constants that the source declares at its top level.
pub fn declared(source: &str, syntax: Syntax) -> BTreeSet<&str> {
    let is_code = |token: &&str| !token.trim().is_empty() && !token.starts_with("//") && !token.starts_with('#');
    let code: Vec<&str> = tokens(source).filter(is_code).collect();
    let is_word = |token: &str| token.starts_with(is_word_letter);
    let mut names = BTreeSet::new();
    let mut depth = 0;
    for &[before, token, after] in code.array_windows() {
        depth += i32::from(matches!(before, "(" | "{")) - i32::from(matches!(before, ")" | "}"));
        let is_declared = match syntax {
            Syntax::Wgsl => matches!(before, "fn" | "struct" | "alias" | "const"),
            // A name follows its type, which in GLSL may end in an array's length.
            Syntax::C => (is_word(before) || before == "]") && is_word(token) && matches!(after, "(" | "{" | "[" | "="),
        };
        if depth == 0 && is_declared {
            names.insert(token);
        }
    }
    names
}

/// Replaces each word for which `new_name` has another.
pub fn renamed(source: &str, new_name: impl Fn(&str) -> Option<String>) -> String {
    tokens(source).map(|token| new_name(token).unwrap_or_else(|| token.to_owned())).collect()
}

/// Ends each declared name in `owner`, unless it holds that already or is GLSL's `main`.
pub fn owned_by(owner: &str, source: &str, syntax: Syntax) -> String {
    let names = declared(source, syntax);
    let is_shared = |name: &str| names.contains(name) && !name.contains(owner) && name != "main";
    // GLSL reserves names with two underscores in a row.
    renamed(source, |name| is_shared(name).then(|| format!("{}_{owner}", name.trim_end_matches('_'))))
}
