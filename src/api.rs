//! These types are the library's public surface. A [`Graph`] is loaded and changed, and a [`Renderer`] turns it into
//! pictures and engine files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::{Files, Job, Size};
use crate::compile::{self, Origin, Request, StudioView};
use crate::error::Error;
use crate::export::{Depth, Engine, ExportOptions, Exporter};
use crate::gpu::Gpu;
use crate::graph::Document;

/// A graph of nodes.
#[derive(Clone, Debug)]
pub struct Graph {
    document: Arc<Document>,
    origin: Origin,
}

impl Graph {
    /// Reads a graph file. Faults in its nodes are reported when it is rendered.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let document = Document::load(path.as_ref()).map_err(Error::of_reading)?;
        Ok(Self { document: Arc::new(document), origin: Origin::of_file(path.as_ref()) })
    }

    /// Sets the parameter `NODE.PARAM`, in place of any wire. The value is RON, and a bare word is a string.
    pub fn set(&mut self, address: &str, value: &str) -> Result<(), Error> {
        let graph = &mut Arc::make_mut(&mut self.document).graph;
        compile::assign(graph, &self.origin, &Files::default(), address, value).map_err(Error::of_fault)
    }

    fn request(&self, options: &Options) -> Request {
        let Options { node, size, time, .. } = options.clone();
        Request { document: Arc::clone(&self.document), origin: self.origin.clone(), node, size, time }
    }
}

/// What to render of a graph. The defaults are those of the command line.
#[derive(Clone, Debug, Default)]
pub struct Options {
    node: Option<String>,
    size: Option<Size>,
    time: f64,
    depth: Depth,
}

impl Options {
    /// `NODE` or `NODE.OUTPUT`, instead of the graph's only result.
    pub fn node(self, name: &str) -> Self {
        Self { node: Some(name.to_owned()), ..self }
    }

    /// In pixels.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some(Size::new(width, height)), ..self }
    }

    /// In seconds.
    pub fn time(self, time: f64) -> Self {
        Self { time, ..self }
    }

    /// Writes PNG and TIFF files with 16 bits for each channel.
    pub fn sixteen_bits(self) -> Self {
        Self { depth: Depth::Sixteen, ..self }
    }
}

/// A rendered picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Image {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
    /// Row by row from the top. A colour is linear with straight alpha, and a scalar fills red, green and blue.
    pub pixels: Vec<[f32; 4]>,
}

/// A graphics device with its caches. Keep it, and later renders reuse whatever has not changed.
pub struct Renderer(Exporter);

impl Renderer {
    /// Takes the best adapter that there is, the software one included.
    pub fn new() -> Result<Self, Error> {
        let gpu = Gpu::headless().map_err(Error::of_device)?;
        Ok(Self(Exporter { is_reused: true, ..Exporter::new(&gpu, Job::default()) }))
    }

    /// Renders a field, a material's base colour or a scene into memory.
    pub fn render(&mut self, graph: &Graph, options: &Options) -> Result<Image, Error> {
        let grid = self.0.pixels(&graph.request(options), StudioView::default()).map_err(Error::of_export)?;
        Ok(Image {
            width: grid.size.width,
            height: grid.size.height,
            pixels: grid.cells.into_iter().map(Into::into).collect(),
        })
    }

    /// Renders into a PNG, TIFF, JPEG, TGA, WebP or EXR file, as the extension says.
    pub fn render_to_file(&mut self, graph: &Graph, options: &Options, path: impl AsRef<Path>) -> Result<(), Error> {
        self.0
            .picture(&graph.request(options), StudioView::default(), path.as_ref(), options.depth)
            .map_err(Error::of_export)
    }

    /// Writes the files for an engine into a folder, and returns their paths.
    pub fn export(
        &mut self,
        graph: &Graph,
        options: &Options,
        engine: Engine,
        folder: impl AsRef<Path>,
    ) -> Result<Vec<PathBuf>, Error> {
        self.0
            .export(&graph.request(options), engine, folder.as_ref(), ExportOptions::default())
            .map_err(Error::of_export)
    }
}
