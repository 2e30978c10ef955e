//! Writing turns a document into RON text. A document always gives the same text, with one value on each line.

use std::fmt::{self, Write};

use super::{Document, FORMAT_VERSION, Node, NodeGraph};
use crate::schema::Literal;

impl fmt::Display for Document {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = GraphWriter { out, depth: 0 };
        writer.comment(&self.comment)?;
        writer.block("(", ")", |writer| {
            writer.line(format_args!("version: {FORMAT_VERSION},"))?;
            writer.graph(&self.graph)
        })
    }
}

struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Literal::quote(self.0, f)
    }
}

struct GraphWriter<'a> {
    out: &'a mut dyn Write,
    depth: usize,
}

impl GraphWriter<'_> {
    fn line(&mut self, content: impl fmt::Display) -> fmt::Result {
        writeln!(self.out, "{:indent$}{content}", "", indent = 4 * self.depth)
    }

    fn block(
        &mut self,
        open: impl fmt::Display,
        close: &str,
        inside: impl FnOnce(&mut Self) -> fmt::Result,
    ) -> fmt::Result {
        self.line(open)?;
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        self.line(close)
    }

    fn comment(&mut self, comment: &str) -> fmt::Result {
        comment.lines().try_for_each(|line| self.line(format!("// {line}").trim_end()))
    }

    fn graph(&mut self, graph: &NodeGraph) -> fmt::Result {
        self.block("nodes: {", "},", |writer| {
            graph.nodes.iter().try_for_each(|(name, node)| {
                writer.comment(&node.comment)?;
                writer.block(format_args!("{}: (", Quoted(name)), "),", |writer| writer.node(node))
            })
        })?;
        let placed = || graph.nodes.iter().filter_map(|(name, node)| Some((name, node.position?)));
        if placed().next().is_none() {
            return Ok(());
        }
        self.block("layout: {", "},", |writer| {
            placed().try_for_each(|(name, at)| writer.line(format_args!("{}: ({:?}, {:?}),", Quoted(name), at.x, at.y)))
        })
    }

    fn node(&mut self, node: &Node) -> fmt::Result {
        self.line(format_args!("kind: {},", Quoted(&node.kind)))?;
        if node.bypass {
            self.line("bypass: true,")?;
        }
        let can_have_params = || {
            super::shipped::find(&node.kind).is_some()
                || node.definition().is_none_or(|known| known.params.iter().any(|p| p.default().is_some()))
        };
        // The braces stand even when empty, so that a first value, too, adds just one line.
        if !node.params.is_empty() || can_have_params() {
            self.block("params: {", "},", |writer| {
                node.params.iter().try_for_each(|(name, value)| writer.param(name, value))
            })?;
        }
        if !node.wires.is_empty() {
            self.block("wires: {", "},", |writer| {
                let mut wires = node.wires.iter();
                wires.try_for_each(|(name, wire)| {
                    writer.line(format_args!("{}: {},", Quoted(name), Quoted(&wire.to_string())))
                })
            })?;
        }
        node.graph.as_ref().map_or(Ok(()), |graph| self.block("graph: (", "),", |writer| writer.graph(graph)))
    }

    fn param(&mut self, name: &str, value: &Literal) -> fmt::Result {
        match value {
            // Points, stops and strokes each get a line, so that an edit changes only its own.
            Literal::List(items)
                if items.iter().any(|item| item.as_items().is_some() || matches!(item, Literal::Text(_))) =>
            {
                self.block(format_args!("{}: [", Quoted(name)), "],", |writer| {
                    items.iter().try_for_each(|item| writer.line(format_args!("{item},")))
                })
            }
            _ => self.line(format_args!("{}: {value},", Quoted(name))),
        }
    }
}
