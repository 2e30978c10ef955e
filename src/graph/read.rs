//! Reading turns RON text into a document. It escapes the backslashes in paths, parses the text and checks its version.
//! It then builds the nodes, each with its comments and its places in the file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec2;
use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::Deserialize;

use super::lexer::{self, Comment};
use super::{DEPTH_LIMIT, Document, FORMAT_VERSION, NODE_LIMIT, Name, Node, NodeGraph, Place, Wire, shipped};
use crate::base::text::{self, canonical, excerpt};
use crate::nodes;
use crate::schema::Literal;

/// Why a text is no graph.
#[derive(Clone, Debug, thiserror::Error)]
pub struct ReadError {
    pub file: Option<PathBuf>,
    pub place: Option<Place>,
    pub message: String,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.as_ref().map(|file| file.display().to_string());
        let place = self.place.map(|place| format!("{}:{}", place.line, place.column));
        let location = file.into_iter().chain(place).collect::<Vec<_>>().join(":");
        write!(f, "{location}{}{}", if location.is_empty() { "" } else { ": " }, self.message)
    }
}

impl Document {
    pub fn load(path: &Path) -> Result<Self, ReadError> {
        let unreadable = |cause| ReadError { file: None, place: None, message: format!("cannot read it: {cause}") };
        let document = text::read(path).map_err(unreadable).and_then(|text| Self::parse(&text));
        document.map_err(|error| ReadError { file: Some(path.to_owned()), ..error })
    }

    pub fn parse(text: &str) -> Result<Self, ReadError> {
        if text.trim().is_empty() {
            return Err(ReadError { file: None, place: None, message: "it is empty".to_owned() });
        }
        // Lone carriage returns would leave the first comment without an end.
        let text = &if text.contains('\n') { Cow::Borrowed(text) } else { Cow::Owned(text.replace('\r', "\n")) };
        // The parser needs a line break after a closing comment.
        let text = lexer::escape_paths(text, nodes::PATH_PARAMS).into_owned() + "\n";
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        let options = options.with_recursion_limit(8 * DEPTH_LIMIT + 64);
        let file = options.from_str::<FileSyntax>(&text);
        // A newer file may have a shape that this build does not know, so its version speaks first.
        let version = match &file {
            Ok(file) => Some(file.version),
            Err(_) => options.from_str::<VersionOnly>(&text).ok().map(|file| file.version),
        };
        if let Some(version) = version.filter(|&version| version != FORMAT_VERSION) {
            let advice =
                if version > FORMAT_VERSION { "It needs a newer Sward" } else { "No Sward wrote that version" };
            let message =
                format!("the file has format version {version}, and this Sward reads {FORMAT_VERSION}. {advice}");
            return Err(ReadError { file: None, place: None, message });
        }
        let file = file.map_err(|error| {
            let place = Place { line: error.span.end.line, column: error.span.end.col };
            let message = match error.code {
                // The parser's own words tell a programmer how to raise the limit.
                ron::Error::ExceededRecursionLimit => "brackets are nested too deeply here".to_owned(),
                cause => format!("syntax error: {cause}"),
            };
            ReadError { file: None, place: Some(place), message }
        })?;
        let mut reader = GraphReader::new(&text);
        let mut comment = reader.take_comments(text.len().min(reader.first_code));
        let graph = reader.graph(file.nodes, file.layout, 0)?;
        append_lines(&mut comment, &reader.take_comments(text.len()));
        Ok(Self { comment, graph })
    }
}

#[derive(Deserialize)]
#[serde(rename = "Graph")]
struct VersionOnly {
    version: i64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Graph")]
struct FileSyntax<'a> {
    version: i64,
    #[serde(borrow)]
    nodes: Entries<'a, NodeSyntax<'a>>,
    #[serde(default)]
    layout: Entries<'a, &'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Graph")]
struct GroupSyntax<'a> {
    #[serde(borrow)]
    nodes: Entries<'a, NodeSyntax<'a>>,
    #[serde(default)]
    layout: Entries<'a, &'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Node")]
struct NodeSyntax<'a> {
    #[serde(borrow)]
    kind: &'a RawValue,
    #[serde(default)]
    params: Entries<'a, &'a RawValue>,
    #[serde(default)]
    wires: Entries<'a, &'a RawValue>,
    #[serde(default)]
    bypass: bool,
    #[serde(default)]
    graph: Option<GroupSyntax<'a>>,
}

/// A map in the file's order, with its duplicates, and with keys that still point into the text.
struct Entries<'a, V>(Vec<(&'a RawValue, V)>);

impl<V> Default for Entries<'_, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de: 'a, 'a, V: Deserialize<'de>> Deserialize<'de> for Entries<'a, V> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<V>(PhantomData<V>);
        impl<'de, V: Deserialize<'de>> serde::de::Visitor<'de> for Visitor<V> {
            type Value = Entries<'de, V>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a map")
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut entries = Vec::new();
                while let Some(entry) = map.next_entry()? {
                    if entries.len() == NODE_LIMIT {
                        return Err(serde::de::Error::custom(format!("more than the limit of {NODE_LIMIT} entries")));
                    }
                    entries.push(entry);
                }
                Ok(Entries(entries))
            }
        }
        deserializer.deserialize_map(Visitor(PhantomData))
    }
}

fn append_lines(text: &mut String, more: &str) {
    if !text.is_empty() && !more.is_empty() {
        text.push('\n');
    }
    text.push_str(more);
}

struct GraphReader<'a> {
    text: &'a str,
    /// The offset of the first thing that is no comment.
    first_code: usize,
    /// Those not yet given to a node, the first one last.
    comments: Vec<Comment<'a>>,
    line_starts: Vec<usize>,
    /// The last offset asked for and its place, which keeps a file of one long line linear.
    cursor: (usize, Place),
}

impl<'a> GraphReader<'a> {
    fn new(text: &'a str) -> Self {
        let mut comments: Vec<_> = lexer::comments(text).collect();
        let mut first_code = 0;
        for comment in &comments {
            if !text[first_code..comment.start].trim().is_empty() {
                break;
            }
            first_code = comment.end();
        }
        comments.reverse();
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, first_code, comments, line_starts, cursor: (0, Place { line: 1, column: 1 }) }
    }

    fn offset(&self, raw: &RawValue) -> usize {
        raw.trim().get_ron().as_ptr() as usize - self.text.as_ptr() as usize
    }

    fn place(&mut self, raw: &RawValue) -> Place {
        let offset = self.offset(raw);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let (from, known) = match self.cursor {
            (from, place) if place.line == line => (from, place.column),
            _ => (self.line_starts[line - 1], 1),
        };
        let distance = self.text[from.min(offset)..from.max(offset)].chars().count();
        let column = if offset < from { known - distance } else { known + distance };
        let place = Place { line, column };
        self.cursor = (offset, place);
        place
    }

    fn error(&mut self, raw: &RawValue, message: String) -> ReadError {
        ReadError { file: None, place: Some(self.place(raw)), message }
    }

    fn take_comments(&mut self, before: usize) -> String {
        let mut lines = Vec::new();
        while let Some(comment) = self.comments.pop_if(|comment| comment.start < before) {
            lines.extend(comment.lines());
        }
        lines.join("\n").trim_matches('\n').to_owned()
    }

    fn string(&mut self, raw: &RawValue) -> Result<String, ReadError> {
        let literal = Literal::from_raw(raw);
        let text = literal.as_text().map(str::to_owned);
        text.ok_or_else(|| self.error(raw, format!("expected a string, found {}", excerpt(&literal.to_string()))))
    }

    fn graph(
        &mut self,
        nodes: Entries<NodeSyntax>,
        layout: Entries<&RawValue>,
        depth: usize,
    ) -> Result<NodeGraph, ReadError> {
        let mut graph = NodeGraph::default();
        for (key, syntax) in nodes.0 {
            let text = self.string(key)?;
            let name = Name::new(&text).map_err(|bad| self.error(key, format!("\"{}\": {bad}", excerpt(&text))))?;
            if graph.nodes.contains_key(&name) {
                return Err(self.error(key, format!("duplicate node name \"{name}\"")));
            }
            if depth > DEPTH_LIMIT {
                return Err(self.error(key, format!("groups are nested deeper than the limit of {DEPTH_LIMIT}")));
            }
            graph.nodes.insert(name, Arc::new(self.node(syntax, depth)?));
        }
        for (key, raw) in layout.0 {
            let name = self.string(key)?;
            let position = match Literal::from_raw(raw).as_items() {
                Some([x, y]) => x.as_number().zip(y.as_number()).map(|(x, y)| Vec2::new(x as f32, y as f32)),
                _ => None,
            };
            let position = position.ok_or_else(|| self.error(raw, "a position is two numbers".to_owned()))?;
            if let Some(node) = graph.node_mut(&name) {
                node.position = Some(position).filter(|position| position.abs().cmplt(Vec2::splat(1e8)).all());
            }
        }
        trim_wires(&mut graph);
        Ok(graph)
    }

    fn node(&mut self, syntax: NodeSyntax, depth: usize) -> Result<Node, ReadError> {
        let values = syntax.params.0.iter().chain(&syntax.wires.0).map(|entry| entry.1).chain([syntax.kind]);
        let last = values.map(|raw| self.offset(raw) + raw.trim().get_ron().len()).max().unwrap_or(0);
        // A comment that follows the node on its last line is the node's too.
        let rest = &self.text[last..];
        let end = last + rest.find(['\n', '"']).unwrap_or(rest.len());
        let kind = self.string(syntax.kind)?;
        let definition = shipped::definition_of(&kind).or_else(|| shipped::definition_of(&canonical(&kind)));
        let mut node = Node { kind, bypass: syntax.bypass, comment: self.take_comments(end), ..Node::default() };
        if let Some(definition) = definition {
            definition.kind.clone_into(&mut node.kind);
        }
        node.places.kind = Some(self.place(syntax.kind));
        let declared = |name: &str| definition.is_some_and(|known| known.params.iter().any(|param| param.name == name));
        for (key, raw) in syntax.params.0 {
            let name = self.input_name(key, &declared, &mut node.places.params)?;
            node.params.insert(name, Literal::from_raw(raw));
        }
        for (key, raw) in syntax.wires.0 {
            let name = self.input_name(key, &declared, &mut node.places.wires)?;
            node.wires.insert(name, Wire::parse(&self.string(raw)?));
        }
        node.graph = syntax.graph.map(|group| self.graph(group.nodes, group.layout, depth + 1)).transpose()?;
        Ok(node)
    }

    fn input_name(
        &mut self,
        key: &RawValue,
        declared: &dyn Fn(&str) -> bool,
        places: &mut BTreeMap<String, Place>,
    ) -> Result<String, ReadError> {
        let typed = self.string(key)?;
        let name =
            if declared(&typed) { typed } else { Some(canonical(&typed)).filter(|n| declared(n)).unwrap_or(typed) };
        match places.insert(name.clone(), self.place(key)) {
            Some(_) => Err(self.error(key, format!("duplicate entry \"{name}\""))),
            None => Ok(name),
        }
    }
}

/// Forgives stray spaces round the name in a wire, unless they are part of a node's name.
fn trim_wires(graph: &mut NodeGraph) {
    let is_stray = |wire: &Wire| wire.node != wire.node.trim() && graph.node(&wire.node).is_none();
    let mut mended = Vec::new();
    for (name, node) in &graph.nodes {
        let strays = node.wires.iter().filter(|(_, wire)| is_stray(wire) && graph.node(wire.node.trim()).is_some());
        mended.extend(strays.map(|(param, _)| (name.clone(), param.clone())));
    }
    for (name, param) in mended {
        if let Some(wire) = graph.node_mut(&name).and_then(|node| node.wires.get_mut(&param)) {
            wire.node = wire.node.trim().to_owned();
        }
    }
}
