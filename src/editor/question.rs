//! The editor asks these questions before work could be lost, and reports failures in the same dialog.

use std::path::PathBuf;

use eframe::egui;

use super::background::autosave::{DraftId, RecoverableDrafts};

pub enum Question {
    Unsaved(DraftId),
    /// The file holds something that this document has not seen.
    Overwrite {
        id: DraftId,
        path: PathBuf,
        reason: &'static str,
    },
    Recover(RecoverableDrafts),
    Failure(String),
}

#[derive(Clone, Copy)]
pub enum Reply {
    Yes,
    No,
    Cancel,
}

impl Question {
    /// `title` is that of the document in view. The reply is `None` until there is one.
    pub fn put(&self, title: &str, ctx: &egui::Context) -> Option<Reply> {
        let (text, replies): (String, &[(Reply, &str)]) = match self {
            Self::Unsaved(_) => (
                format!("Save the changes to \"{title}\"?"),
                &[(Reply::Yes, "Save"), (Reply::No, "Discard"), (Reply::Cancel, "Cancel")],
            ),
            Self::Overwrite { path, reason, .. } => (
                format!("{} {reason}.", path.display()),
                &[(Reply::No, "Save As…"), (Reply::Yes, "Overwrite"), (Reply::Cancel, "Cancel")],
            ),
            Self::Recover(recoverable) => {
                let titles: String = recoverable
                    .drafts
                    .iter()
                    .map(|draft| {
                        format!("\n    {} ({} nodes)", draft.provenance.title, draft.document.graph.nodes.len())
                    })
                    .collect();
                (
                    format!("Sward was closed with unsaved work:\n{titles}"),
                    &[(Reply::Yes, "Restore"), (Reply::No, "Discard"), (Reply::Cancel, "Later")],
                )
            }
            Self::Failure(message) => (message.clone(), &[(Reply::Cancel, "OK")]),
        };
        let modal = egui::Modal::new(egui::Id::new("question"))
            .frame(egui::Frame::popup(&ctx.global_style()).inner_margin(18.0))
            .show(ctx, |ui| {
                ui.set_width(420.0);
                ui.label(text);
                ui.add_space(12.0);
                let mut clicked = None;
                ui.horizontal(|ui| {
                    for &(reply, label) in replies {
                        if ui.button(label).clicked() {
                            clicked = Some(reply);
                        }
                    }
                });
                let pressed = |key, reply| ui.input(|input| input.key_pressed(key)).then_some(reply);
                clicked.or(pressed(egui::Key::Enter, replies[0].0)).or(pressed(egui::Key::Escape, Reply::Cancel))
            });
        modal.inner
    }
}
