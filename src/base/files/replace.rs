//! Finished files take the place of old ones here: all of them or none, though another program may hold one open. Each
//! old file but the last is backed up, the new one is renamed over it with retries, and a failure undoes the earlier
//! ones.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use tempfile::TempPath;

use super::{WriteError, folder_of, temporary_names};

/// The pauses between tries. An engine or a virus scanner lets go of a file within a second or two.
const PAUSES: [Duration; 8] = {
    let ms = Duration::from_millis;
    [ms(10), ms(20), ms(50), ms(100), ms(200), ms(400), ms(800), ms(1600)]
};

/// What the system does, so that a test can stand in for another one.
pub trait FileSystem {
    fn is_windows(&self) -> bool {
        cfg!(windows)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn pause(&self, time: Duration) {
        std::thread::sleep(time);
    }
}

pub struct ThisSystem;

impl FileSystem for ThisSystem {}

/// Windows refuses to replace an open file, with "access denied", a sharing or lock violation, or "mapped file".
fn is_held_open(system: &impl FileSystem, error: &io::Error) -> bool {
    system.is_windows() && matches!(error.raw_os_error(), Some(5 | 32 | 33 | 1224))
}

fn rename_with_retries(system: &impl FileSystem, from: &Path, to: &Path) -> io::Result<()> {
    let mut pauses = PAUSES.into_iter();
    loop {
        match system.rename(from, to) {
            Err(error) if is_held_open(system, &error) => match pauses.next() {
                Some(pause) => system.pause(pause),
                None => {
                    return Err(io::Error::new(error.kind(), format!("another program may have it open ({error})")));
                }
            },
            result => return result,
        }
    }
}

/// A second name for the old file. It is never moved away, since an engine would take it for deleted.
fn backup_of(target: &Path) -> io::Result<Option<TempPath>> {
    if fs::symlink_metadata(target).is_err() {
        return Ok(None);
    }
    let link = |backup: &Path| match fs::hard_link(target, backup) {
        // Some file systems have no links.
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => fs::copy(target, backup).map(drop),
        result => result,
    };
    Ok(Some(temporary_names().make_in(folder_of(target), link)?.into_temp_path()))
}

/// A finished file, and the path that it is to have.
pub struct Replacement<'a> {
    pub source: &'a Path,
    pub target: &'a Path,
}

/// If one cannot take its place, those before it are put back as they were.
pub fn replace_all(system: &impl FileSystem, replacements: &[Replacement]) -> Result<(), WriteError> {
    let mut done: Vec<(&Path, Option<TempPath>)> = Vec::new();
    for (index, &Replacement { source, target }) in replacements.iter().enumerate() {
        let is_last = index + 1 == replacements.len();
        let backup = if is_last { Ok(None) } else { backup_of(target) };
        match backup.and_then(|backup| rename_with_retries(system, source, target).map(|()| backup)) {
            Ok(backup) => done.push((target, backup)),
            Err(cause) => return Err(WriteError::at(target)(undo(system, done, cause))),
        }
    }
    Ok(())
}

/// Returns `cause`, with the names of any files that could not be put back.
fn undo(system: &impl FileSystem, done: Vec<(&Path, Option<TempPath>)>, cause: io::Error) -> io::Error {
    let mut still_new = Vec::new();
    for (target, backup) in done {
        let restored = match &backup {
            Some(backup) => rename_with_retries(system, backup, target),
            None => fs::remove_file(target),
        };
        if restored.is_err() {
            still_new.push(target.display().to_string());
        }
    }
    if still_new.is_empty() {
        return cause;
    }
    io::Error::new(cause.kind(), format!("{cause}. These files are already new: {}", still_new.join(", ")))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// A system on which another program has the file "held" open for some time.
    struct Holding {
        is_windows: bool,
        time_left: Cell<Duration>,
    }

    impl FileSystem for Holding {
        fn is_windows(&self) -> bool {
            self.is_windows
        }

        fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
            let is_held = to.ends_with("held") && !self.time_left.get().is_zero();
            if is_held { Err(io::Error::from_raw_os_error(32)) } else { fs::rename(from, to) }
        }

        fn pause(&self, time: Duration) {
            self.time_left.set(self.time_left.get().saturating_sub(time));
        }
    }

    /// Replaces "first", adds "added" and replaces "held". Returns the outcome, and each file with its text.
    fn replace(is_windows: bool, held_for: Duration) -> (Result<(), WriteError>, Vec<String>) {
        let (folder, sources) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let paths = ["first", "added", "held"].map(|name| [&sources, &folder].map(|it| it.path().join(name)));
        for [source, target] in &paths {
            fs::write(source, "new").unwrap();
            if !target.ends_with("added") {
                fs::write(target, "old").unwrap();
            }
        }
        let replacements = paths.each_ref().map(|[source, target]| Replacement { source, target });
        let outcome = replace_all(&Holding { is_windows, time_left: held_for.into() }, &replacements);
        let describe = |entry: io::Result<fs::DirEntry>| {
            let entry = entry.unwrap();
            format!("{} is {}", entry.file_name().display(), fs::read_to_string(entry.path()).unwrap())
        };
        let mut files: Vec<String> = fs::read_dir(folder.path()).unwrap().map(describe).collect();
        files.sort();
        (outcome, files)
    }

    #[test]
    fn windows_waits_for_a_file_that_is_open_for_a_moment() {
        let (outcome, files) = replace(true, Duration::from_secs(2));
        outcome.unwrap();
        assert_eq!(files, ["added is new", "first is new", "held is new"]);
        assert!(replace(false, Duration::from_millis(1)).0.is_err());
    }

    #[test]
    fn a_file_that_stays_open_leaves_all_the_old_ones() {
        let (outcome, files) = replace(true, Duration::MAX);
        crate::testing::assert_mentions(&outcome.unwrap_err().to_string(), &["held", "another program"]);
        assert_eq!(files, ["first is old", "held is old"]);
    }
}
