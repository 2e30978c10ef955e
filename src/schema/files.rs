//! The files that a graph refers to, read once and again only when they change.

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use crate::base::Key;
use crate::base::files::Stamp;

#[derive(Default)]
pub struct Files {
    entries: RefCell<BTreeMap<Key, Entry>>,
}

struct Entry {
    path: PathBuf,
    stamp: Option<Stamp>,
    content: Box<dyn Any + Send>,
    used: bool,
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
        let (name, stamp) = (Key::of((path, variant, std::any::type_name::<T>())), Stamp::of(path));
        let key = Key::of((name, stamp));
        if let Some(entry) = self.entries.borrow_mut().get_mut(&name).filter(|entry| entry.stamp == stamp)
            && let Some(content) = entry.content.downcast_ref::<T>()
        {
            entry.used = true;
            return Loaded { content: content.clone(), key };
        }
        let content = read();
        let entry = Entry { path: path.to_owned(), stamp, content: Box::new(content.clone()), used: true };
        self.entries.borrow_mut().insert(name, entry);
        Loaded { content, key }
    }

    /// Forgets what has not been asked for since the last call.
    pub fn drop_unused(&self) {
        self.entries.borrow_mut().retain(|_, entry| std::mem::take(&mut entry.used));
    }

    /// Whether any file has changed, appeared or gone since it was read.
    pub fn any_changed(&self) -> bool {
        self.entries.borrow().values().any(|entry| Stamp::of(&entry.path) != entry.stamp)
    }
}
