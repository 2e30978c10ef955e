//! The library's functions return one type of error, which tells its kind and its place.

use std::path::{Path, PathBuf};

use crate::compile::Fault;
use crate::export::ExportError;
use crate::gpu::{GpuError, RunError};
use crate::graph::{Place, ReadError};

/// What went wrong. Its text names the file with line and column, or the node and parameter.
///
/// Where a graph has several faults, the text lists them all, and the accessors give the place of the first.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

/// The stage at which an [`Error`] arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A graph's file cannot be read, or holds no graph.
    Read,
    /// A node, a parameter or a wire has a fault.
    Graph,
    /// There is no graphics device, or it failed.
    Device,
    /// A file cannot be written.
    Write,
    /// What was asked for does not suit the graph or the format.
    Request,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
struct Details {
    kind: ErrorKind,
    text: String,
    file: Option<PathBuf>,
    place: Option<Place>,
    node: Option<String>,
    param: Option<String>,
}

impl Details {
    fn new(kind: ErrorKind, cause: &impl ToString) -> Self {
        Self { kind, text: cause.to_string(), file: None, place: None, node: None, param: None }
    }

    fn at(self, fault: &Fault) -> Self {
        let node = (!fault.node.0.is_empty()).then(|| fault.node.to_string());
        Self { file: fault.file.clone(), place: fault.place, node, param: fault.param.clone(), ..self }
    }
}

impl Error {
    /// The stage at which it arose.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file that it is about.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line in that file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.map(|place| place.line)
    }

    /// The column in that line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.map(|place| place.column)
    }

    /// The node that it is about. One within a group is `GROUP.NODE`.
    pub fn node(&self) -> Option<&str> {
        self.0.node.as_deref()
    }

    /// The parameter of that node.
    pub fn param(&self) -> Option<&str> {
        self.0.param.as_deref()
    }

    pub(crate) fn of_reading(error: ReadError) -> Self {
        Self(Box::new(Details {
            file: error.file.clone(),
            place: error.place,
            ..Details::new(ErrorKind::Read, &error)
        }))
    }

    pub(crate) fn of_fault(fault: Fault) -> Self {
        Self::of_export(fault.into())
    }

    pub(crate) fn of_device(error: GpuError) -> Self {
        Self::of_export(RunError::from(error).into())
    }

    pub(crate) fn of_export(error: ExportError) -> Self {
        let details = |kind| Details::new(kind, &error);
        Self(Box::new(match &error {
            ExportError::Graph(faults) => faults.0.iter().take(1).fold(details(ErrorKind::Graph), Details::at),
            ExportError::Run(RunError::Node(fault)) => details(ErrorKind::Graph).at(fault),
            ExportError::Run(RunError::Gpu(_) | RunError::Cancelled(_)) => details(ErrorKind::Device),
            ExportError::Write(cause) => Details { file: Some(cause.path.clone()), ..details(ErrorKind::Write) },
            ExportError::Unsuitable(_) => details(ErrorKind::Request),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::file_of;
    use crate::{Graph, Options, Renderer};

    #[test]
    fn an_error_gives_its_kind_and_its_place() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("graph.ron");
        std::fs::write(&path, "(version: 1,\n nodes: 7)").unwrap();
        let unread = Graph::load(&path).unwrap_err();
        assert_eq!((unread.kind(), unread.file(), unread.line()), (ErrorKind::Read, Some(&*path), Some(2)));

        std::fs::write(&path, file_of(r#""n": (kind: "voronoi", params: {"seed": "many"})"#)).unwrap();
        let (mut graph, mut renderer) = (Graph::load(&path).unwrap(), Renderer::new().unwrap());
        let options = Options::default().node("n").size(4, 4);
        let fault = renderer.render(&graph, &options).unwrap_err();
        assert_eq!((fault.kind(), fault.node(), fault.param()), (ErrorKind::Graph, Some("n"), Some("seed")));
        assert_eq!(fault.line(), Some(2));

        graph.set("n.seed", "1").unwrap();
        let mut kind_for = |file: PathBuf| renderer.render_to_file(&graph, &options, file).unwrap_err().kind();
        assert_eq!([kind_for(path.join("x.png")), kind_for("x.doc".into())], [ErrorKind::Write, ErrorKind::Request]);
    }
}
