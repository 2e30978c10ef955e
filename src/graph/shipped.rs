//! Some kinds of node are graphs. They are the files in `library/graphs`, built into the program.
//!
//! A file's stem is the kind, and its folder the category. Its comment is the help, and then a line of search words.

use std::sync::{LazyLock, OnceLock};

use include_dir::{Dir, File, include_dir};
use strum::VariantArray;

use super::{Document, NodeGraph};
use crate::nodes;
use crate::schema::{Category, Definition};

static GRAPHS: Dir = include_dir!("$CARGO_MANIFEST_DIR/library/graphs");
static ALL: LazyLock<Vec<Shipped>> = LazyLock::new(|| {
    let of_category = |&category: &Category| {
        let files = GRAPHS.get_dir(<&str>::from(category).to_lowercase()).into_iter().flat_map(Dir::files);
        files.filter_map(move |file| Shipped::new(file, category))
    };
    Category::VARIANTS.iter().flat_map(of_category).collect()
});

const SEARCH_WORDS: &str = "Search words: ";

pub struct Shipped {
    /// It has no parameters and no outputs, since those come from the graph.
    pub definition: Definition,
    text: &'static str,
    graph: OnceLock<NodeGraph>,
}

impl Shipped {
    fn new(file: &'static File, category: Category) -> Option<Self> {
        let text = file.contents_utf8()?;
        let comment = || text.lines().map_while(|line| line.strip_prefix("// "));
        let help: Vec<&str> = comment().filter(|line| !line.starts_with(SEARCH_WORDS)).collect();
        let words = comment().filter_map(|line| line.strip_prefix(SEARCH_WORDS));
        let synonyms: Vec<&str> = words.flat_map(|words| words.trim_end_matches('.').split(", ")).collect();
        let kind = file.path().file_stem()?.to_str()?;
        let help = help.join(" ").leak();
        let definition = Definition { kind, category, help, synonyms: synonyms.leak(), ..nodes::GROUP };
        Some(Self { definition, text, graph: OnceLock::new() })
    }

    pub fn graph(&self) -> &NodeGraph {
        self.graph.get_or_init(|| {
            // A test reads each of these, so none is empty for a fault.
            let mut graph = Document::parse(self.text).unwrap_or_default().graph;
            // A fault is reported for the file that uses the graph, in which these lines mean nothing.
            for node in graph.nodes.values_mut() {
                std::sync::Arc::make_mut(node).places = Default::default();
            }
            graph
        })
    }
}

pub fn find(kind: &str) -> Option<&'static Shipped> {
    ALL.iter().find(|shipped| shipped.definition.kind == kind)
}

/// Every kind, whether it is written in Rust or is a graph, by category.
pub fn kinds() -> Vec<&'static Definition> {
    let mut kinds: Vec<_> = nodes::ALL.iter().copied().chain(ALL.iter().map(|shipped| &shipped.definition)).collect();
    kinds.sort_by_key(|definition| definition.category);
    kinds
}

pub fn definition_of(kind: &str) -> Option<&'static Definition> {
    nodes::find(kind).or_else(|| Some(&find(kind)?.definition))
}
