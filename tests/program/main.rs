//! These tests run the built program as a user would.

mod commands;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod display;
mod packs;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod window;

use std::path::{Path, PathBuf};
use std::process::Command;

struct Run {
    status: Option<i32>,
    out: String,
    messages: String,
}

fn sward_in(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sward"));
    command
        .current_dir(folder)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env("XDG_DATA_HOME", folder.join("data"));
    command
}

fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), messages: text(output.stderr) }
}

/// A temporary folder with the examples in it.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.ok("examples .");
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = sward_in(self.0.path());
        command.args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        let run = finish(&mut self.command(arguments));
        assert_eq!(run.status, Some(0), "{arguments}: {}", run.messages);
        run.out
    }

    #[track_caller]
    fn fails(&self, arguments: &str, status: i32, part: &str) {
        let run = finish(&mut self.command(arguments));
        assert!(
            run.status == Some(status) && run.messages.contains(part),
            "{arguments}: {:?} {}",
            run.status,
            run.messages
        );
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }
}

#[cfg(target_os = "linux")]
#[track_caller]
fn wait_for(mut condition: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !condition() {
        assert!(start.elapsed().as_secs() < 120, "it never happened");
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}
