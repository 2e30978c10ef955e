//! The autosave keeps unsaved work on disk, and finds what an editor that died has left.
//!
//! Each running editor has its own folder, and holds a lock on a file in it. The system drops that lock when the
//! process ends, however it ends, so a folder that can be locked holds recoverable drafts. For each document the folder
//! has `N.ron`, an ordinary graph, and `N.json`, which says where it came from.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Monitor;
use crate::base::files::{self, WriteError};
use crate::graph::Document;

const VERSION: u32 = 1;
const DELAY: Duration = Duration::from_secs(1);
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
const LOCK: &str = "lock";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DraftId(pub u64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    pub title: String,
    pub file: Option<PathBuf>,
    /// What the graph's paths are relative to.
    pub folder: PathBuf,
    /// A hash of the file as the editor last saw it.
    pub on_disk: Option<String>,
    pub is_dirty: bool,
}

#[derive(Serialize, Deserialize)]
struct Label {
    version: u32,
    provenance: Provenance,
}

#[derive(Clone)]
pub struct Draft {
    pub document: Arc<Document>,
    pub provenance: Provenance,
}

impl Draft {
    pub fn is_in_its_file(&self) -> bool {
        let saved = self.provenance.file.as_ref().and_then(|file| fs::read(file).ok());
        saved.is_some_and(|text| text == self.document.to_string().as_bytes())
    }
}

#[derive(Default)]
struct AutosaveState {
    /// `None` removes the draft.
    due: BTreeMap<DraftId, Option<Draft>>,
    /// The documents without unsaved changes, which are written only by an emergency save.
    saved: BTreeMap<DraftId, Draft>,
    is_writing: bool,
    is_urgent: bool,
    is_closing: bool,
    /// The thread has written what it could, and has let go of its folder.
    is_closed: bool,
    failure: Option<String>,
}

pub struct Autosave {
    monitor: Arc<Monitor<AutosaveState>>,
    thread: Option<JoinHandle<()>>,
}

impl Autosave {
    /// `failed` is called when there is a new failure to show.
    pub fn new(root: PathBuf, failed: impl Fn() + Send + 'static) -> Self {
        let monitor = Arc::<Monitor<AutosaveState>>::default();
        let shared = Arc::clone(&monitor);
        // It keeps the interface's priority, so that a long render cannot hold it up.
        let thread = std::thread::Builder::new()
            .name("autosave".to_owned())
            .spawn(move || work_on(&shared, &root, &failed))
            .ok();
        Self { monitor, thread }
    }

    /// `None` is for a document that has been closed.
    pub fn keep(&self, id: DraftId, mut draft: Option<Draft>) {
        self.monitor.update(|guard| {
            guard.saved.remove(&id);
            if let Some(saved) = draft.take_if(|draft| !draft.provenance.is_dirty) {
                guard.saved.insert(id, saved);
            }
            guard.due.insert(id, draft);
        });
    }

    pub fn emergency_save(&self) -> EmergencySave {
        EmergencySave(Arc::clone(&self.monitor))
    }

    /// Waits until all that is due is on disk, and returns whether that worked.
    pub fn flush(&self) -> bool {
        self.monitor.update(|guard| guard.is_urgent = true);
        let mut guard =
            self.monitor.wait(WRITE_TIMEOUT, |it| it.due.is_empty() && !it.is_writing || it.failure.is_some());
        guard.is_urgent = false;
        guard.due.is_empty() && !guard.is_writing && guard.failure.is_none()
    }

    /// Why the last attempt failed, until one succeeds.
    pub fn failure(&self) -> Option<String> {
        self.monitor.lock().failure.clone()
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        self.monitor.update(|guard| guard.is_closing = true);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

/// A way to leave every open document to the next editor, which needs no access to this one.
pub struct EmergencySave(Arc<Monitor<AutosaveState>>);

impl EmergencySave {
    /// Ends the autosave. Calling it again only repeats the answer.
    pub fn complete(&self) -> Result<(), String> {
        self.0.update(|guard| {
            for (id, draft) in std::mem::take(&mut guard.saved) {
                guard.due.insert(id, Some(draft));
            }
            guard.is_closing = true;
        });
        self.0.wait(WRITE_TIMEOUT, |guard| guard.is_closed).failure.clone().map_or(Ok(()), Err)
    }
}

fn work_on(monitor: &Monitor<AutosaveState>, root: &Path, failed: &dyn Fn()) {
    let mut own: Option<Locked> = None;
    loop {
        drop(monitor.wait(Duration::from_secs(3600), |it| !it.due.is_empty() || it.is_closing));
        let mut guard = monitor.wait(DELAY, |it| it.is_urgent && it.failure.is_none() || it.is_closing);
        let mut due = std::mem::take(&mut guard.due);
        let is_closing = guard.is_closing;
        guard.is_writing = true;
        drop(guard);
        let mut failure = None;
        due.retain(|id, draft| match store(&mut own, root, *id, draft.as_ref()) {
            Ok(()) => false,
            Err(error) => {
                failure = Some(error.to_string());
                true
            }
        });
        let failure_changed = monitor.update(|guard| {
            // What failed is tried again, unless something newer has come.
            due.append(&mut guard.due);
            guard.due = due;
            guard.is_writing = false;
            let earlier = std::mem::replace(&mut guard.failure, failure.clone());
            earlier.is_some() != failure.is_some()
        });
        if is_closing {
            if let Some(empty) = own.filter(|own| graphs_in(&own.folder).is_empty()) {
                empty.remove();
            }
            return monitor.update(|guard| guard.is_closed = true);
        } else if failure_changed {
            failed();
        }
    }
}

fn store(own: &mut Option<Locked>, root: &Path, id: DraftId, draft: Option<&Draft>) -> Result<(), WriteError> {
    let own = match own {
        Some(own) => own,
        None if draft.is_none() => return Ok(()),
        None => own.insert(Locked::create(root).map_err(WriteError::at(root))?),
    };
    let [graph, label] = ["ron", "json"].map(|extension| own.folder.join(format!("{}.{extension}", id.0)));
    let Some(draft) = draft else {
        fs::remove_file(graph).ok();
        fs::remove_file(label).ok();
        return Ok(());
    };
    let lossy = |path: &PathBuf| PathBuf::from(path.to_string_lossy().into_owned());
    let Provenance { file, folder, .. } = &draft.provenance;
    let provenance = Provenance { file: file.as_ref().map(lossy), folder: lossy(folder), ..draft.provenance.clone() };
    let text = serde_json::to_vec_pretty(&Label { version: VERSION, provenance }).map_err(io::Error::other);
    files::write_atomically(&label, &text.map_err(WriteError::at(&label))?)?;
    files::write_atomically(&graph, draft.document.to_string().as_bytes())
}

struct Locked {
    folder: PathBuf,
    lock: File,
}

impl Locked {
    fn create(root: &Path) -> io::Result<Self> {
        fs::create_dir_all(root)?;
        let folder = tempfile::Builder::new().prefix("editor-").tempdir_in(root)?.keep();
        let lock = open_lock(&folder)?;
        lock.lock()?;
        Ok(Self { folder, lock })
    }

    fn remove(self) {
        // Windows cannot remove a file that is open.
        drop(self.lock);
        fs::remove_dir_all(self.folder).ok();
    }
}

/// Windows locks a file only if it is open for reading or writing. Appending is not enough.
fn open_lock(folder: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(folder.join(LOCK))
}

/// Any other failure says nothing of an editor, and must not keep its work from being offered.
fn is_held(attempt: Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

fn graphs_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut graphs: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "ron")).collect();
    graphs.sort();
    graphs
}

/// The work of editors that are no longer running. It is locked, so no second editor offers it too.
#[derive(Default)]
pub struct RecoverableDrafts {
    pub drafts: Vec<Draft>,
    /// Whether there is more, which another editor holds.
    pub are_others_running: bool,
    /// Those whose every graph could be read. Any other is left for a newer Sward.
    folders: Vec<Locked>,
}

impl RecoverableDrafts {
    pub fn find(root: &Path) -> Self {
        let mut recoverable = Self::default();
        for folder in fs::read_dir(root).into_iter().flatten().flatten().map(|entry| entry.path()) {
            // An editor locks its folder before it writes a graph there.
            let graphs = graphs_in(&folder);
            let lock = open_lock(&folder).ok();
            let Some(lock) = lock.filter(|_| !graphs.is_empty()) else { continue };
            if is_held(lock.try_lock()) {
                recoverable.are_others_running = true;
            } else if let Some(drafts) = graphs.iter().map(|graph| read_draft(graph)).collect::<Option<Vec<_>>>() {
                recoverable.drafts.extend(drafts);
                recoverable.folders.push(Locked { folder, lock });
            }
        }
        recoverable
    }

    pub fn remove(self) {
        self.folders.into_iter().for_each(Locked::remove);
    }
}

fn read_draft(graph: &Path) -> Option<Draft> {
    let label =
        fs::read(graph.with_extension("json")).ok().and_then(|bytes| serde_json::from_slice::<Label>(&bytes).ok());
    let unknown =
        || Provenance { title: "recovered".to_owned(), file: None, folder: ".".into(), on_disk: None, is_dirty: true };
    let provenance = label.filter(|label| label.version == VERSION).map_or_else(unknown, |label| label.provenance);
    Some(Draft { document: Arc::new(Document::load(graph).ok()?), provenance })
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Seek, Write};

    use super::*;

    #[test]
    fn only_a_lock_that_would_block_means_a_living_editor() {
        let denied = TryLockError::Error(io::ErrorKind::PermissionDenied.into());
        assert_eq!([Ok(()), Err(TryLockError::WouldBlock), Err(denied)].map(is_held), [false, true, false]);
    }

    #[test]
    fn the_lock_is_open_for_reading_and_writing_and_not_for_appending() {
        let folder = tempfile::tempdir().unwrap();
        let mut lock = open_lock(folder.path()).unwrap();
        let mut text = String::new();
        for word in ["one", "two"] {
            lock.write_all(word.as_bytes()).unwrap();
            lock.rewind().unwrap();
        }
        lock.read_to_string(&mut text).unwrap();
        assert_eq!(text, "two");
    }
}
