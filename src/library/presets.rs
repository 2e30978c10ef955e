//! The presets in `library/presets` are built into the program. Each node of a file is one preset, and gives it its
//! name.

use include_dir::{Dir, include_dir};

use super::{ItemOrigin, LibraryItem};
use crate::graph::{Document, Node};

static PRESETS: Dir = include_dir!("$CARGO_MANIFEST_DIR/library/presets");

pub fn all() -> Vec<LibraryItem> {
    // A test reads each file, so none is left out for a fault.
    let documents = PRESETS.files().filter_map(|file| Document::parse(file.contents_utf8()?).ok());
    let nodes = documents.flat_map(|document| document.graph.nodes);
    nodes
        .filter_map(|(name, node)| LibraryItem::new(ItemOrigin::Preset, &name, &node.comment, Node::clone(&node)))
        .collect()
}
