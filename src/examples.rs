//! The graphs in `graphs/` are built into the program, so that the editor can offer them anywhere.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};

use crate::base::files::{self, WriteError};

static GRAPHS: Dir = include_dir!("$CARGO_MANIFEST_DIR/graphs");

#[derive(Clone, Copy)]
pub struct Example {
    /// The file's stem.
    pub name: &'static str,
    pub text: &'static str,
}

impl Example {
    /// The first line of its comment.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("// ")
    }
}

pub fn all() -> Vec<Example> {
    let example = |file: &'static include_dir::File| {
        Some(Example { name: file.path().file_stem()?.to_str()?, text: file.contents_utf8()? })
    };
    let mut examples: Vec<Example> = GRAPHS.files().filter_map(example).collect();
    examples.sort_by_key(|example| example.name);
    examples
}

/// Writes the examples and the files that they use. Returns the files that differ and were kept.
pub fn write_into(folder: &Path) -> Result<Vec<PathBuf>, WriteError> {
    let mut kept = Vec::new();
    let mut pending = GRAPHS.entries().iter().collect::<Vec<_>>();
    while let Some(entry) = pending.pop() {
        let path = folder.join(entry.path());
        match (entry, std::fs::read(&path)) {
            (DirEntry::Dir(inner), _) => pending.extend(inner.entries()),
            (DirEntry::File(file), Ok(bytes)) if bytes == file.contents() => {}
            (DirEntry::File(_), Ok(_)) => kept.push(path),
            (DirEntry::File(file), _) => {
                std::fs::create_dir_all(files::folder_of(&path)).map_err(WriteError::at(&path))?;
                files::write_atomically(&path, file.contents())?;
            }
        }
    }
    Ok(kept)
}
