//! A small lexer finds the two things that the RON parser cannot tell: where the comments are, and which backslashes
//! are a path's.

use std::borrow::Cow;
use std::ops::Range;

enum Token {
    Comment(Range<usize>),
    String(Range<usize>),
}

fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let bytes = text.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let start = at;
            let rest = bytes.get(at..)?;
            match rest {
                [] => return None,
                [b'/', b'/', ..] => at += rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => at += block_comment_length(rest),
                [b'"', ..] => at += string_length(rest),
                [b'\'', _, b'\'', ..] => at += 3,
                [b'r', b'"' | b'#', ..] => at += raw_string_length(&text[at..]),
                _ => at += 1,
            }
            match rest {
                [b'/', b'/' | b'*', ..] => return Some(Token::Comment(start..at)),
                [b'"', ..] => return Some(Token::String(start..at)),
                _ => {}
            }
        }
    })
}

fn block_comment_length(bytes: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < bytes.len() {
        match bytes[at..] {
            [b'/', b'*', ..] => {
                at += 2;
                depth += 1;
            }
            [b'*', b'/', ..] => {
                at += 2;
                depth -= 1;
            }
            _ => at += 1,
        }
    }
    at
}

fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while at < bytes.len() && bytes[at] != b'"' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len().min(at + 1)
}

fn raw_string_length(text: &str) -> usize {
    let hashes = text[1..].bytes().take_while(|&byte| byte == b'#').count();
    let Some(content) = text[1 + hashes..].strip_prefix('"') else { return 1 + hashes };
    content.find(&format!("\"{}", "#".repeat(hashes))).map_or(text.len(), |length| length + 2 * hashes + 3)
}

pub struct Comment<'a> {
    pub start: usize,
    text: &'a str,
}

impl<'a> Comment<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Its lines without the comment's marks.
    pub fn lines(&self) -> Vec<&'a str> {
        match self.text.strip_prefix("//") {
            Some(line) => vec![line.strip_prefix(' ').unwrap_or(line).trim_end()],
            None => self.text[2..].trim_end_matches("*/").trim().lines().map(str::trim).collect(),
        }
    }
}

pub fn comments(text: &str) -> impl Iterator<Item = Comment<'_>> {
    tokens(text).filter_map(|token| match token {
        Token::Comment(range) => Some(Comment { start: range.start, text: &text[range] }),
        Token::String(_) => None,
    })
}

/// Doubles the lone backslashes in the values of `keys`, so that `"maps\new.png"` holds no line break.
pub fn escape_paths<'a>(text: &'a str, keys: &[&str]) -> Cow<'a, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    let mut copied = 0;
    let mut key_end = None;
    for token in tokens(text) {
        let Token::String(range) = token else { continue };
        let string = &text[range.clone()];
        if key_end.is_some_and(|end| text[end..range.start].trim() == ":") {
            escaped += &text[copied..range.start];
            escaped += &double_lone_backslashes(string);
            copied = range.end;
        }
        let content = string.trim_matches('"').trim();
        key_end = keys.iter().any(|key| key.eq_ignore_ascii_case(content)).then_some(range.end);
    }
    Cow::Owned(escaped + &text[copied..])
}

fn double_lone_backslashes(mut string: &str) -> String {
    let mut result = String::new();
    while let Some((before, after)) = string.split_once('\\') {
        let escape = ["\\", "\"", "u{"].into_iter().find(|escape| after.starts_with(escape));
        result.extend([before, "\\", escape.unwrap_or("\\")]);
        string = &after[escape.map_or(0, str::len)..];
    }
    result + string
}
