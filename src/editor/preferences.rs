//! The preferences are remembered from one start to the next, beside the session and egui's own memory of the theme.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::export_form::ExportRequest;
use super::open_graph::absolute;

const RECENT_LIMIT: usize = 12;

#[derive(Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub recent: Vec<PathBuf>,
    pub resolution: u32,
    pub shows_times: bool,
    pub shows_minimap: bool,
    /// For each of the recent graphs.
    exports: BTreeMap<PathBuf, ExportRequest>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { recent: Vec::new(), resolution: 1024, shows_times: false, shows_minimap: true, exports: BTreeMap::new() }
    }
}

impl Preferences {
    pub fn remember_file(&mut self, path: &Path) {
        let recent = &mut self.recent;
        let path = absolute(path);
        recent.retain(|known| *known != path);
        // The preferences are text.
        recent.splice(..0, path.to_str().map(PathBuf::from));
        recent.truncate(RECENT_LIMIT);
        self.exports.retain(|graph, _| recent.contains(graph));
    }

    pub fn last_export(&self, graph: &Path) -> Option<&ExportRequest> {
        self.exports.get(&absolute(graph))
    }

    pub fn remember_export(&mut self, graph: &Path, export: ExportRequest) {
        if graph.to_str().and(export.path.to_str()).is_some() {
            self.exports.insert(absolute(graph), export);
        }
    }
}
