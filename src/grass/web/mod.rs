//! The web page gets a scene as a manifest and a block of data, which hold the runtime's shaders, resources and
//! commands.
//!
//! A runtime is set up here with a journal. `manifest` describes all that it made and did, and the lists of dispatches
//! and draws that make its frames. `tracks` samples what moves. `web/runtime.js` then only has to play them.

mod layouts;
mod manifest;
mod tracks;

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

use super::pack::texels;
use super::runtime::variant::ShaderVariant;
use super::{Config, Quantity, Runtime, Scene, SceneError};
use crate::base::{Job, Size};

/// All that a page needs to show a scene.
pub(crate) struct WebScene {
    pub manifest: serde_json::Value,
    /// A zlib stream, into whose contents the manifest points.
    pub data: Vec<u8>,
}

/// Some bytes of the data.
#[derive(Clone, Copy, Serialize)]
struct ByteRange {
    start: usize,
    length: usize,
}

/// Floats in the data, coded as a map of a pack is.
#[derive(Clone, Copy, Serialize)]
struct Floats {
    bytes: ByteRange,
    width: u32,
    height: u32,
    channels: usize,
}

#[derive(Default)]
struct Data(Vec<u8>);

impl Data {
    fn add(&mut self, bytes: &[u8]) -> ByteRange {
        let start = self.0.len();
        self.0.extend_from_slice(bytes);
        ByteRange { start, length: bytes.len() }
    }

    fn add_floats(&mut self, values: &[f32], size: Size, quantity: Quantity) -> Floats {
        let bytes = self.add(&texels::encode(values, size, quantity));
        Floats { bytes, width: size.width, height: size.height, channels: quantity.channels() }
    }

    fn compressed(&self) -> std::io::Result<Vec<u8>> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&self.0)?;
        encoder.finish()
    }
}

impl WebScene {
    /// The host must hold every map. The scene's animations and objects are sampled for `duration` seconds.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        scene: &Scene,
        duration: f64,
        job: &Job,
    ) -> Result<Self, SceneError> {
        // The page picks its own formats, and the layers that it draws.
        let formats = Config::new(wgpu::TextureFormat::Rgba16Float, wgpu::TextureFormat::Depth32Float);
        let config = Config { draws_sky: true, draws_ground: true, draws_colliders: true, ..formats };
        let mut runtime = Runtime::without_scene(device, &config, ShaderVariant::of(scene))?;
        runtime.journal = Some(Vec::new());
        runtime.set_scene(queue, scene)?;
        let mut data = Data::default();
        let tracks = tracks::Tracks::new(scene, &runtime, duration, &mut data, job)?;
        let manifest = manifest::Manifest::new(&runtime, &config, scene, tracks, &mut data);
        let internal = |error: &dyn std::error::Error| SceneError::Argument(error.to_string());
        Ok(Self {
            manifest: serde_json::to_value(manifest).map_err(|error| internal(&error))?,
            data: data.compressed().map_err(|error| internal(&error))?,
        })
    }
}
