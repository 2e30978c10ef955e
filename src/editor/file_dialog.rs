//! The file picker asks for a file with the system's dialog, or with a built-in one where the system has none.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use eframe::egui;
use egui_file_dialog::{DialogState, FileDialog};
use wgpu::rwh::{HasDisplayHandle, HasWindowHandle};

/// Where Linux has neither a portal nor zenity, the system's dialog "is cancelled" sooner than a person could.
const SOONEST_CANCEL: Duration = Duration::from_millis(400);

pub fn system_has_dialogs() -> bool {
    let has_bus = ["DBUS_SESSION_BUS_ADDRESS", "XDG_RUNTIME_DIR"].iter().any(|name| std::env::var_os(name).is_some());
    let has_zenity = || {
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
            .any(|folder| folder.join("zenity").exists())
    };
    cfg!(any(windows, target_os = "macos")) || has_bus || has_zenity()
}

/// What each of the system's dialogs starts from.
pub struct SystemDialogs(rfd::FileDialog);

impl SystemDialogs {
    /// A dialog without a parent can hide behind the window, which then seems to hang.
    pub fn of_window(window: &(impl HasWindowHandle + HasDisplayHandle)) -> Self {
        Self(rfd::FileDialog::new().set_parent(window))
    }

    fn dialog_for(&self, query: &Query) -> rfd::FileDialog {
        let dialog = self.0.clone().set_title(query.title).set_directory(&query.folder);
        if query.extensions.is_empty() { dialog } else { dialog.add_filter(query.filter_name(), query.extensions) }
    }
}

#[derive(Clone)]
pub enum DialogMode {
    Open,
    /// With the name to suggest.
    Save(String),
    Folder,
}

#[derive(Clone)]
pub struct Query {
    pub title: &'static str,
    pub mode: DialogMode,
    pub folder: PathBuf,
    /// Any file, if empty.
    pub extensions: &'static [&'static str],
}

impl Query {
    fn filter_name(&self) -> String {
        const LONGEST_LIST: usize = 8;
        if self.extensions.len() > LONGEST_LIST { "Readable files".to_owned() } else { self.extensions.join(", ") }
    }
}

enum DialogKind {
    System { answer: Receiver<Option<PathBuf>>, since: Instant },
    BuiltIn(Box<FileDialog>),
}

pub enum Answer {
    Waiting,
    Cancelled,
    Picked(PathBuf),
}

pub struct FilePicker {
    query: Query,
    shown: DialogKind,
    /// A dialog that has just closed keeps the next from taking the focus for this many frames.
    frames_to_wait: u8,
}

impl FilePicker {
    pub fn open(query: Query, dialogs: Option<&SystemDialogs>, ctx: &egui::Context) -> Self {
        let shown = dialogs.map_or_else(|| built_in(&query), |dialogs| system(dialogs, &query, ctx));
        Self { shown, query, frames_to_wait: 2 }
    }

    pub fn update(&mut self, ctx: &egui::Context) -> Answer {
        if self.frames_to_wait > 0 {
            self.frames_to_wait -= 1;
            ctx.request_repaint();
            return Answer::Waiting;
        }
        match &mut self.shown {
            DialogKind::System { answer, since } => match answer.try_recv() {
                Ok(Some(path)) => Answer::Picked(path),
                Err(TryRecvError::Empty) => Answer::Waiting,
                Ok(None) if since.elapsed() > SOONEST_CANCEL => Answer::Cancelled,
                Ok(None) | Err(TryRecvError::Disconnected) => {
                    self.shown = built_in(&self.query);
                    self.update(ctx)
                }
            },
            DialogKind::BuiltIn(dialog) => match dialog.update(ctx).state().clone() {
                // The dialog only highlights a name that is typed and entered.
                DialogState::Open
                    if matches!(self.query.mode, DialogMode::Open)
                        && ctx.input(|it| it.key_pressed(egui::Key::Enter)) =>
                {
                    let file = dialog.selected_entry().filter(|entry| entry.is_file());
                    file.map_or(Answer::Waiting, |file| Answer::Picked(file.to_path_buf()))
                }
                DialogState::Open => Answer::Waiting,
                DialogState::Picked(path) => Answer::Picked(path),
                _ => Answer::Cancelled,
            },
        }
    }
}

/// It runs on its own thread, so that the window goes on drawing.
fn system(dialogs: &SystemDialogs, query: &Query, ctx: &egui::Context) -> DialogKind {
    let dialog = dialogs.dialog_for(query);
    let (sender, answer) = mpsc::channel();
    let query = query.clone();
    let ctx = ctx.clone();
    std::thread::spawn(move || {
        let picked = match query.mode {
            DialogMode::Open => dialog.pick_file(),
            DialogMode::Save(name) => dialog.set_file_name(name).save_file(),
            DialogMode::Folder => dialog.pick_folder(),
        };
        sender.send(picked).ok();
        ctx.request_repaint();
    });
    DialogKind::System { answer, since: Instant::now() }
}

fn built_in(query: &Query) -> DialogKind {
    let dialog = FileDialog::new().title(query.title).initial_directory(query.folder.clone());
    let mut dialog = dialog.anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO).default_size([720.0, 440.0]);
    match &query.mode {
        DialogMode::Open => {
            if !query.extensions.is_empty() {
                let name = query.filter_name();
                dialog = dialog.add_file_filter_extensions(&name, query.extensions.to_vec()).default_file_filter(&name);
            }
            dialog.pick_file();
        }
        DialogMode::Folder => {
            "Use This Folder".clone_into(&mut dialog.labels_mut().open_button);
            dialog.pick_directory();
        }
        DialogMode::Save(name) => {
            dialog = dialog.default_file_name(name);
            dialog.save_file();
        }
    }
    DialogKind::BuiltIn(Box::new(dialog))
}

#[cfg(test)]
mod tests {
    use wgpu::rwh::{DisplayHandle, HandleError, Win32WindowHandle, WindowHandle};

    use super::*;

    struct Window;

    impl HasWindowHandle for Window {
        #[expect(unsafe_code, reason = "a window handle cannot be made otherwise")]
        fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
            // SAFETY: no dialog is shown, so the handle never reaches a system.
            Ok(unsafe { WindowHandle::borrow_raw(Win32WindowHandle::new(424_242.try_into().unwrap()).into()) })
        }
    }

    impl HasDisplayHandle for Window {
        fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
            Ok(DisplayHandle::windows())
        }
    }

    #[test]
    fn a_system_dialog_belongs_to_the_window() {
        let query = Query { title: "Open", mode: DialogMode::Open, folder: PathBuf::new(), extensions: &["ron"] };
        let dialog = SystemDialogs::of_window(&Window).dialog_for(&query);
        crate::testing::assert_mentions(&format!("{dialog:?}"), &["hwnd: 424242"]);
    }
}
