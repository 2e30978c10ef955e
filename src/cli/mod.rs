//! The command line reads the arguments, and hands them to a command or to the editor. A failure is printed to standard
//! error, and decides the exit status.

mod arguments;
mod commands;
mod profile;
mod progress;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, CliCommand};

use crate::base::{LARGE_STACK, files};

/// Why a command did not finish.
enum CommandFailure {
    /// A fault in the input or the work: status 1.
    Fault(String),
    /// Status 2.
    Usage(String),
}

impl<E: std::error::Error> From<E> for CommandFailure {
    fn from(error: E) -> Self {
        Self::Fault(error.to_string())
    }
}

type CommandResult = Result<(), CommandFailure>;

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => open_editor(arguments.files),
        Some(command) => {
            clean_up_when_stopped();
            let thread = std::thread::Builder::new().stack_size(LARGE_STACK).spawn(|| run(command));
            let internal = |_| CommandFailure::Fault("internal error".to_owned());
            thread.map_err(CommandFailure::from).and_then(|thread| thread.join().map_err(internal)?)
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(CommandFailure::Fault(message)) => {
            report("error", &message);
            ExitCode::FAILURE
        }
        Err(CommandFailure::Usage(message)) => {
            report("error", &message);
            ExitCode::from(2)
        }
    }
}

#[cfg(feature = "editor")]
fn open_editor(files: Vec<PathBuf>) -> CommandResult {
    crate::editor::run(files).map_err(CommandFailure::Fault)
}

#[cfg(not(feature = "editor"))]
fn open_editor(_: Vec<PathBuf>) -> CommandResult {
    Err(CommandFailure::Usage(
        "this build has no editor. Give a command, or build with the feature `editor`".to_owned(),
    ))
}

/// Handles Ctrl+C, and the signal with which a render farm ends a job. `ctrlc` could take that only with the one that
/// `nohup` ignores.
fn clean_up_when_stopped() {
    ctrlc::set_handler(|| files::discard_unfinished_and_exit(130)).ok();
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) {
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                files::discard_unfinished_and_exit(128 + signal);
            }
        });
    }
}

fn run(command: CliCommand) -> CommandResult {
    match command {
        CliCommand::Render(render) => commands::render(&render),
        CliCommand::Export(export) => commands::export(&export),
        CliCommand::Check { files } => commands::check(&files),
        CliCommand::Compile(graph) => commands::compile(&graph),
        CliCommand::Profile(profile) => profile::run(&profile),
        CliCommand::Train(train) => commands::train(&train),
        CliCommand::Nodes { json: false } => print(&crate::library::reference::markdown()),
        CliCommand::Nodes { json: true } => print(&format!("{:#}\n", crate::library::reference::json())),
        CliCommand::Examples { folder } => commands::examples(folder.as_deref()),
        CliCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sward", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

fn report(label: &str, message: &str) {
    let lines: String = message.lines().map(|line| format!("{label}: {line}\n")).collect();
    std::io::stderr().write_all(lines.as_bytes()).ok();
}

/// A reader that has stopped reading, such as `head`, is no failure.
fn print(text: &str) -> CommandResult {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
