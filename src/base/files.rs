//! A file is written under a temporary name and then put in place, so that a crash, a full disk or Ctrl+C leaves the
//! old one whole. The functions at the end resolve the paths by which one file refers to another, and notice changes.

mod replace;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use tempfile::NamedTempFile;

use super::lock;
use replace::{Replacement, ThisSystem, replace_all};

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: io::Error,
}

impl WriteError {
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self { path: path.to_owned(), cause }
    }
}

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every half-written file and ends the process. The lock is held so that no new one appears.
pub fn discard_unfinished_and_exit(status: i32) -> ! {
    let unfinished = lock(&UNFINISHED);
    for path in unfinished.iter() {
        fs::remove_file(path).ok();
    }
    std::process::exit(status)
}

const TEMPORARY_PREFIX: &str = ".sward-";
const TEMPORARY_SUFFIX: &str = ".tmp";
/// Far longer than any writer pauses, on this machine or on another that shares the folder.
const ABANDONED_AFTER: Duration = Duration::from_secs(24 * 3600);

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(TEMPORARY_PREFIX).suffix(TEMPORARY_SUFFIX);
    names
}

/// Removes what killed processes left in a folder, the first time that this one writes there.
fn remove_abandoned(folder: &Path) {
    static VISITED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !lock(&VISITED).insert(folder.to_owned()) {
        return;
    }
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if name.starts_with(TEMPORARY_PREFIX) && name.ends_with(TEMPORARY_SUFFIX) && age() > Some(ABANDONED_AFTER) {
            fs::remove_file(entry.path()).ok();
        }
    }
}

/// A file that takes the place of its target only when it is complete.
pub struct AtomicFile {
    temporary: NamedTempFile,
    target: PathBuf,
    _listed: Listed,
}

struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        lock(&UNFINISHED).retain(|path| *path != self.0);
    }
}

impl AtomicFile {
    /// A link at `target` is itself replaced, so nothing is written outside its folder.
    pub fn create(target: &Path) -> io::Result<Self> {
        let existing = fs::metadata(target).ok();
        if let Some(existing) = &existing {
            if !existing.is_file() {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            if existing.permissions().readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
        }
        remove_abandoned(folder_of(target));
        let mut unfinished = lock(&UNFINISHED);
        let open = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let temporary = temporary_names().make_in(folder_of(target), open)?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to set.
            temporary.as_file().set_permissions(existing.permissions()).ok();
        }
        let path = temporary.path().to_owned();
        unfinished.push(path.clone());
        Ok(Self { temporary, target: target.to_owned(), _listed: Listed(path) })
    }

    pub fn writer(&self) -> BufWriter<&File> {
        BufWriter::with_capacity(1 << 18, self.temporary.as_file())
    }

    pub fn write_all(&self, contents: &[u8]) -> io::Result<()> {
        self.temporary.as_file().write_all(contents)
    }

    /// Puts all the files in place, or else leaves all the old ones. Returns their paths.
    pub fn commit_all(files: Vec<Self>) -> Result<Vec<PathBuf>, WriteError> {
        for file in &files {
            file.temporary.as_file().sync_all().map_err(WriteError::at(&file.target))?;
        }
        // The files are closed first, because Windows lets no other program read what is open for writing.
        let close = |file: Self| (file.temporary.into_temp_path(), file.target, file._listed);
        let closed: Vec<_> = files.into_iter().map(close).collect();
        let replacements: Vec<_> = closed.iter().map(|(source, target, _)| Replacement { source, target }).collect();
        // While this is held, Ctrl+C cannot end the process between two files.
        let unfinished = lock(&UNFINISHED);
        let outcome = replace_all(&ThisSystem, &replacements);
        drop(unfinished);
        outcome.map(|()| closed.into_iter().map(|(_, target, _)| target).collect())
    }
}

pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    let file = AtomicFile::create(path).map_err(WriteError::at(path))?;
    file.write_all(contents).map_err(WriteError::at(path))?;
    AtomicFile::commit_all(vec![file]).map(drop)
}

/// The folder that holds `file`, which is never the empty path.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path without links or `..` if it exists, and otherwise as near to that as its text allows.
pub fn resolved(path: &Path) -> PathBuf {
    if let Ok(real) = fs::canonicalize(path) {
        return real;
    }
    let mut result = PathBuf::new();
    for component in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if component == Component::ParentDir {
            result.pop();
        } else {
            result.push(component);
            result = fs::canonicalize(&result).unwrap_or(result);
        }
    }
    result
}

/// How a graph in `folder` refers to `file`: relative, with `/`.
pub fn reference_from(folder: &Path, file: &Path) -> String {
    // The file itself may be a link that the artist means to keep.
    let file = resolved(folder_of(file)).join(file.file_name().unwrap_or_default());
    let path = pathdiff::diff_paths(&file, resolved(folder)).unwrap_or(file);
    path.to_string_lossy().replace('\\', "/")
}

/// The file that a graph in `folder` means by `reference`.
pub fn follow_reference(folder: &Path, reference: &str) -> PathBuf {
    folder.join(reference.replace('\\', "/"))
}

/// Changes when the file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    modified: Option<SystemTime>,
    length: u64,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(|data| Self { modified: data.modified().ok(), length: data.len() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        write_atomically(&path, b"old").unwrap();
        let file = AtomicFile::create(&path).unwrap();
        file.writer().write_all(b"half").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        drop(file);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn only_long_abandoned_temporary_files_are_cleared() {
        let folder = tempfile::tempdir().unwrap();
        let files = [(".sward-old.tmp", 25), (".sward-new.tmp", 1), ("other.tmp", 25)].map(|(name, hours)| {
            let path = folder.path().join(name);
            File::create(&path).unwrap().set_modified(SystemTime::now() - Duration::from_secs(hours * 3600)).unwrap();
            path
        });
        write_atomically(&folder.path().join("a.txt"), b"new").unwrap();
        assert_eq!(files.map(|path| path.exists()), [false, true, true]);
    }

    #[test]
    fn a_read_only_file_is_refused_by_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        write_atomically(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        let message = write_atomically(&path, b"new").unwrap_err().to_string();
        assert!(message.contains("a.txt") && message.contains("read-only"), "{message}");
        assert_eq!(fs::read(&path).unwrap(), b"old");
    }

    #[test]
    fn references_are_relative_even_to_missing_files() {
        let root = tempfile::tempdir().unwrap();
        let file = follow_reference(&root.path().join("a"), "..\\maps\\石 1.png");
        assert_eq!(reference_from(&root.path().join("b/c"), &file), "../../maps/石 1.png");
    }
}
