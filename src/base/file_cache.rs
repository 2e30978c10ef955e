//! The files that a graph refers to are read once, and again only when they change.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use crate::base::Key;
use crate::base::files::Stamp;

#[derive(Default)]
pub struct Files {
    entries: RefCell<BTreeMap<Key, CachedFile>>,
}

struct CachedFile {
    /// The file, and those that it refers to.
    sources: Vec<FileDependency>,
    content: Box<dyn Any + Send>,
    used: bool,
}

#[derive(Hash)]
struct FileDependency {
    path: PathBuf,
    stamp: Option<Stamp>,
}

impl FileDependency {
    fn new(path: PathBuf) -> Self {
        Self { stamp: Stamp::of(&path), path }
    }
}

impl CachedFile {
    fn has_changed(&self) -> bool {
        self.sources.iter().any(|source| Stamp::of(&source.path) != source.stamp)
    }
}

/// What was read from a file.
pub struct Loaded<T> {
    pub content: T,
    /// Changes with the file.
    pub key: Key,
}

impl Files {
    /// What `read` makes of the file, failure included. `variant` tells apart different readings of one file.
    pub fn load<T: Any + Clone + Send>(&self, path: &Path, variant: impl Hash, read: impl FnOnce() -> T) -> Loaded<T> {
        self.load_with_sources(path, variant, |_| read())
    }

    /// The same for a file that refers to others. `read` lists them, and a change to one counts as a change to the file.
    pub fn load_with_sources<T: Any + Clone + Send>(
        &self,
        path: &Path,
        variant: impl Hash,
        read: impl FnOnce(&mut Vec<PathBuf>) -> T,
    ) -> Loaded<T> {
        let name = Key::of((path, variant, std::any::type_name::<T>()));
        if let Some(entry) = self.entries.borrow_mut().get_mut(&name).filter(|entry| !entry.has_changed())
            && let Some(content) = entry.content.downcast_ref::<T>()
        {
            entry.used = true;
            return Loaded { content: content.clone(), key: Key::of((name, &entry.sources)) };
        }
        // The stamp is taken first, so that a change during the reading is noticed.
        let mut sources = vec![FileDependency::new(path.to_owned())];
        let mut others = Vec::new();
        let content = read(&mut others);
        sources.extend(others.into_iter().map(FileDependency::new));
        let key = Key::of((name, &sources));
        self.entries.borrow_mut().insert(name, CachedFile { sources, content: Box::new(content.clone()), used: true });
        Loaded { content, key }
    }

    /// Forgets what has not been asked for since the last call.
    pub fn drop_unused(&self) {
        self.entries.borrow_mut().retain(|_, entry| std::mem::take(&mut entry.used));
    }

    /// Whether any file has changed, appeared or gone since it was read.
    pub fn any_changed(&self) -> bool {
        self.entries.borrow().values().any(CachedFile::has_changed)
    }
}
