//! The session is what a start restores: the documents that were open, their views, and the layouts.
//!
//! It holds no work, which the autosave does. So a session that cannot be read is simply not restored.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::canvas::Viewpoint;
use super::preview::Viewpoints;
use super::tab::Tab;
use super::workspace::{PanelLayout, Workspace};
use crate::base::files;
use crate::graph::{Name, NodePath};

const FILE_NAME: &str = "session.ron";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    pub tabs: Vec<StoredTab>,
    pub workspace: Workspace,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum TabOrigin {
    File(PathBuf),
    Example(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct StoredTab {
    pub provenance: TabOrigin,
    pub is_shown: bool,
    layout: PanelLayout,
    level: NodePath,
    selection: Vec<Name>,
    canvas: Option<Viewpoint>,
    views: Viewpoints,
}

impl Session {
    pub fn load(data_folder: &Path) -> Self {
        let text = std::fs::read_to_string(data_folder.join(FILE_NAME)).unwrap_or_default();
        let mut session: Self = ron::from_str(&text).unwrap_or_default();
        session.workspace.repair();
        session
    }

    /// A failure costs only the next start's convenience, and the autosave reports a folder that cannot be written.
    pub fn save(&self, data_folder: &Path) {
        if let Ok(text) = ron::to_string(self) {
            std::fs::create_dir_all(data_folder).ok();
            files::write_atomically(&data_folder.join(FILE_NAME), text.as_bytes()).ok();
        }
    }
}

impl StoredTab {
    /// `None` for a document that was never saved, or whose path is no text.
    pub fn of(tab: &Tab, is_shown: bool) -> Option<Self> {
        let provenance = match &tab.open.origin.file {
            Some(file) => TabOrigin::File(file.to_str()?.into()),
            None => TabOrigin::Example(tab.example?.to_owned()),
        };
        Some(Self {
            provenance,
            is_shown,
            layout: tab.layout,
            level: tab.open.level.clone(),
            selection: tab.open.selection.iter().cloned().collect(),
            canvas: tab.canvas.viewpoint(),
            views: tab.preview.viewpoints(),
        })
    }

    pub fn apply_to(self, tab: &mut Tab) {
        tab.layout = self.layout;
        tab.open.level = self.level;
        tab.open.select(self.selection);
        tab.open.forget_what_is_gone();
        if let Some(viewpoint) = self.canvas {
            tab.canvas.go_to(viewpoint);
        }
        tab.preview.go_to(self.views);
    }
}
