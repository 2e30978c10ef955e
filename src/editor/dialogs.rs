//! The file picker and the questions. One is open at a time, and they act on nothing themselves.

use std::path::PathBuf;

use eframe::egui;

use super::background::autosave::DraftId;
use super::export_form::Settings;
use super::file_dialog::{Answer, Mode, Picker, Query, SystemDialogs};
use super::question::{Question, Reply};
use crate::base::image_file::IMAGE_EXTENSIONS;
use crate::base::mesh;
use crate::export::Format;
use crate::graph::Name;
use crate::schema::{FileKind, Param};

/// What a file is being picked for.
pub enum Purpose {
    Open,
    SaveAs(DraftId),
    Param {
        node: Name,
        param: Param,
        kind: FileKind,
    },
    /// With the place for its node.
    ImportImage(glam::Vec2),
    Export(Settings),
}

pub enum Outcome {
    NoneOpen,
    Waiting,
    Cancelled,
    Picked(Purpose, PathBuf),
    Answered(Question, Reply),
}

pub struct Dialogs {
    system: Option<SystemDialogs>,
    picker: Option<(Picker, Purpose)>,
    questions: Vec<Question>,
}

impl Dialogs {
    /// Without the system's dialogs, files are picked in one that egui draws.
    pub fn new(system: Option<SystemDialogs>) -> Self {
        Self { system, picker: None, questions: Vec::new() }
    }

    pub fn is_open(&self) -> bool {
        self.picker.is_some() || !self.questions.is_empty()
    }

    pub fn ask(&mut self, question: Question) {
        self.questions.push(question);
    }

    pub fn fail(&mut self, message: impl ToString) {
        self.ask(Question::Failure(message.to_string()));
    }

    /// It starts in `folder`, and suggests `stem` as the name of a new file.
    pub fn pick_file(&mut self, purpose: Purpose, folder: PathBuf, stem: &str, ctx: &egui::Context) {
        let (title, mode, extensions): (_, _, &[&str]) = match &purpose {
            Purpose::Open | Purpose::Param { kind: FileKind::Graph, .. } => ("Open a Graph", Mode::Open, &["ron"]),
            Purpose::SaveAs(_) => ("Save the Graph", Mode::Save(format!("{stem}.ron")), &["ron"]),
            Purpose::Param { kind: FileKind::Image, .. } => ("Choose an Image", Mode::Open, IMAGE_EXTENSIONS),
            Purpose::Param { kind: FileKind::Mesh, .. } => ("Choose a Model", Mode::Open, mesh::file::EXTENSIONS),
            Purpose::Param { kind: FileKind::Font, .. } => ("Choose a Font", Mode::Open, &["ttf", "otf", "ttc"]),
            Purpose::Param { kind: FileKind::Library, .. } => ("Choose a Cluster Library", Mode::Open, &[]),
            Purpose::ImportImage(_) => ("Import an Image", Mode::Open, IMAGE_EXTENSIONS),
            Purpose::Export(Settings { engine: None, .. }) => {
                ("Export the Image", Mode::Save(format!("{stem}.png")), Format::EXTENSIONS)
            }
            Purpose::Export(_) => ("Export into a Folder", Mode::Folder, &[]),
        };
        let picker = Picker::open(Query { title, mode, folder, extensions }, self.system.as_ref(), ctx);
        self.picker = Some((picker, purpose));
    }

    /// `title` is that of the document in view.
    pub fn show(&mut self, ctx: &egui::Context, title: &str) -> Outcome {
        if let Some((mut picker, purpose)) = self.picker.take() {
            match picker.update(ctx) {
                Answer::Waiting => self.picker = Some((picker, purpose)),
                Answer::Cancelled => return Outcome::Cancelled,
                Answer::Picked(path) => return Outcome::Picked(purpose, path),
            }
        } else if let Some(question) = self.questions.pop() {
            match question.put(title, ctx) {
                Some(reply) => return Outcome::Answered(question, reply),
                None => self.questions.push(question),
            }
        } else {
            return Outcome::NoneOpen;
        }
        Outcome::Waiting
    }
}
