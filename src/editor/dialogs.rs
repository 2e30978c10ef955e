//! [`Dialogs`] shows the file picker and the questions. One is open at a time, and they act on nothing themselves.

use std::path::PathBuf;

use eframe::egui;

use super::background::autosave::DraftId;
use super::export_form::ExportSettings;
use super::file_dialog::{Answer, DialogMode, FilePicker, Query, SystemDialogs};
use super::question::{Question, Reply};
use crate::base::image_file::IMAGE_EXTENSIONS;
use crate::base::mesh;
use crate::export::PictureFormat;
use crate::graph::Name;
use crate::schema::{FileKind, Param};

/// What a file is being picked for.
pub enum FilePurpose {
    Open,
    SaveAs(DraftId),
    Param {
        node: Name,
        param: Param,
        kind: FileKind,
    },
    /// With the place for its node.
    ImportImage(glam::Vec2),
    Export(ExportSettings),
}

pub enum DialogOutcome {
    NoneOpen,
    Waiting,
    Cancelled,
    Picked(FilePurpose, PathBuf),
    Answered(Question, Reply),
}

pub struct Dialogs {
    system: Option<SystemDialogs>,
    picker: Option<(FilePicker, FilePurpose)>,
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
    pub fn pick_file(&mut self, purpose: FilePurpose, folder: PathBuf, stem: &str, ctx: &egui::Context) {
        let (title, mode, extensions): (_, _, &[&str]) = match &purpose {
            FilePurpose::Open | FilePurpose::Param { kind: FileKind::Graph, .. } => {
                ("Open a Graph", DialogMode::Open, &["ron"])
            }
            FilePurpose::SaveAs(_) => ("Save the Graph", DialogMode::Save(format!("{stem}.ron")), &["ron"]),
            FilePurpose::Param { kind: FileKind::Image, .. } => ("Choose an Image", DialogMode::Open, IMAGE_EXTENSIONS),
            FilePurpose::Param { kind: FileKind::Mesh, .. } => {
                ("Choose a Model", DialogMode::Open, mesh::file::EXTENSIONS)
            }
            FilePurpose::Param { kind: FileKind::Font, .. } => {
                ("Choose a Font", DialogMode::Open, &["ttf", "otf", "ttc"])
            }
            FilePurpose::Param { kind: FileKind::Library, .. } => ("Choose a Cluster Library", DialogMode::Open, &[]),
            FilePurpose::ImportImage(_) => ("Import an Image", DialogMode::Open, IMAGE_EXTENSIONS),
            FilePurpose::Export(ExportSettings { engine: None, .. }) => {
                ("Export the Image", DialogMode::Save(format!("{stem}.png")), PictureFormat::EXTENSIONS)
            }
            FilePurpose::Export(_) => ("Export into a Folder", DialogMode::Folder, &[]),
        };
        let picker = FilePicker::open(Query { title, mode, folder, extensions }, self.system.as_ref(), ctx);
        self.picker = Some((picker, purpose));
    }

    /// `title` is that of the document in view.
    pub fn show(&mut self, ctx: &egui::Context, title: &str) -> DialogOutcome {
        if let Some((mut picker, purpose)) = self.picker.take() {
            match picker.update(ctx) {
                Answer::Waiting => self.picker = Some((picker, purpose)),
                Answer::Cancelled => return DialogOutcome::Cancelled,
                Answer::Picked(path) => return DialogOutcome::Picked(purpose, path),
            }
        } else if let Some(question) = self.questions.pop() {
            match question.put(title, ctx) {
                Some(reply) => return DialogOutcome::Answered(question, reply),
                None => self.questions.push(question),
            }
        } else {
            return DialogOutcome::NoneOpen;
        }
        DialogOutcome::Waiting
    }
}
