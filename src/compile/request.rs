//! A request says what a command or an export asks of a graph. Preparing it lowers the graph and finds the value.

use std::sync::Arc;

use super::{Fault, Faults, Lowered, Origin, StudioView, Subject, Target};
use crate::base::{Files, Size};
use crate::graph::Document;
use crate::grass::{Scene, is_pack};
use crate::schema::{RENDER_SIDE_LIMIT, Recipe, Setting, Value};

const SCENE_SIZE: Size = Size::new(1280, 720);

#[derive(Clone, Debug)]
pub struct Request {
    pub document: Arc<Document>,
    /// If its file is a grass pack, that is the result, and the document is empty.
    pub origin: Origin,
    /// `NODE` or `NODE.OUTPUT`. Without one, the graph's only result.
    pub node: Option<String>,
    /// Without one: a picture's own size, 1280×720 for a scene, and otherwise the setting's.
    pub size: Option<Size>,
    pub time: f64,
}

/// A request whose target has a value.
pub struct Prepared {
    pub lowered: Lowered,
    pub target: Target,
    pub value: Value,
}

impl Prepared {
    pub fn subject(&self, view: StudioView) -> Result<Subject, Faults> {
        self.lowered.subject_of(self.value.clone(), &self.target, view)
    }
}

impl Request {
    /// The setting gives the adapter, and the default size.
    pub fn prepare(&self, setting: Setting, files: &Files) -> Result<Prepared, Faults> {
        let size = self.size.unwrap_or(setting.size);
        if size.area() == 0 || size.longer_side() > RENDER_SIDE_LIMIT {
            let message =
                format!("the size is {size}, and each side must be from 1 to the limit of {RENDER_SIDE_LIMIT}");
            return Err(Fault { message, ..Fault::default() }.into());
        }
        let graph = &self.document.graph;
        let lowered = Lowered::new(graph, &self.origin, Setting { size, time: self.time, ..setting }, files);
        let (target, value) = self.result(&lowered, files)?;
        let natural = match &value {
            Value::Field(field) => lowered.program.picture_of(*field).filter(|it| it.has_own_size).map(|it| it.size),
            Value::Grass(_) | Value::Wind(_) | Value::Objects(_) | Value::Scene(_) => Some(SCENE_SIZE),
            Value::Curve(_) | Value::Material(_) | Value::Mesh(_) => None,
        };
        match natural {
            Some(natural) if self.size.is_none() && natural != size => {
                Self { size: Some(natural), ..self.clone() }.prepare(setting, files)
            }
            _ => Ok(Prepared { lowered, target, value }),
        }
    }

    fn result(&self, lowered: &Lowered, files: &Files) -> Result<(Target, Value), Faults> {
        if let Some(path) = self.origin.file.as_deref().filter(|path| is_pack(path)) {
            let scene = files.load(path, (), || Scene::load(path)).content;
            let scene = scene.map_err(|error| Fault { message: error.to_string(), ..Fault::default() })?;
            return Ok((Target::default(), Value::Scene(Recipe::of_scene(scene))));
        }
        // A graph with no result to name most likely has a fault that explains why.
        let target = lowered.target(&self.document.graph, self.node.as_deref());
        let target = target.map_err(|fault| lowered.faults().0.into_iter().chain([fault]).collect::<Faults>())?;
        let value = lowered.value(&target)?;
        Ok((target, value))
    }

    /// What exported files are named after.
    pub fn stem(&self) -> String {
        let stem = self.origin.file.as_ref().and_then(|file| file.file_stem());
        stem.map_or_else(|| "untitled".to_owned(), |stem| stem.to_string_lossy().into_owned())
    }
}
