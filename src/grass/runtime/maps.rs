//! Maps are cleaned, converted and summed up on the device, whether they come from the host or from a texture. Each is
//! first drawn into a texture of its own format. Its mip levels and its min-max pyramid are then made, and the top of
//! the pyramid is read back as its summary.

use std::collections::BTreeMap;

use glam::{UVec2, Vec2, Vec4};
use wgpu::util::DeviceExt;
use wgpu::{CommandEncoder, TextureFormat, TextureUsages, TextureView};

use super::Runtime;
use super::commands::InstallCommand;
use super::layout::{ConversionUniforms, PYRAMID_ENTRIES, PYRAMID_SIDE};
use super::pipelines::{ComputeProgram, MapFormat, RenderProgram};
use super::recording::{BoundDispatch, BoundWorkgroups, Recording};
use super::resources::{Binding, Resource, ResourceOwner, describe, whole_view};
use super::transfer::submit_and_read;
use crate::base::{Key, Size, Window};
use crate::grass::scene::{DeviceEncoding, Texels};
use crate::grass::{Map, Quantity, Scene, SceneError};

/// The rows of the texture that holds a pyramid.
const PYRAMID_ROWS: u32 = PYRAMID_ENTRIES.div_ceil(PYRAMID_SIDE);
/// The side of a workgroup of `reduce_texels`.
const REDUCTION_SIDE: u32 = 8;
const ENTRY_BYTES: u64 = size_of::<Vec4>() as u64;

/// What the host knows of a map's values.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// Of a scalar map.
    pub least: f32,
    pub greatest: f32,
    /// A scalar's is in x.
    pub mean: Vec4,
}

impl Summary {
    /// From the top entry of the map's pyramid.
    fn new(top: Vec4, size: Size, quantity: Quantity) -> Self {
        let area = size.area() as f32;
        match quantity.channels() {
            1 => Self { least: top.x, greatest: top.y, mean: Vec4::X * (top.z / area) },
            _ => Self { mean: top / area, ..Self::default() },
        }
    }
}

#[derive(Clone)]
pub(super) struct DeviceMap {
    pub view: TextureView,
    /// Only the maps that bound where blades can be keep theirs.
    pub pyramid: Option<TextureView>,
    pub summary: Summary,
}

impl DeviceMap {
    pub fn size(&self) -> Size {
        Size::new(self.view.texture().width(), self.view.texture().height())
    }
}

/// The maps of a scene, each once.
#[derive(Default)]
pub(super) struct DeviceMaps(BTreeMap<(Key, Quantity), DeviceMap>);

impl DeviceMaps {
    /// The map must be one of the scene's.
    pub fn get(&self, map: &Map, quantity: Quantity) -> DeviceMap {
        self.0[&(map.key(), quantity)].clone()
    }
}

fn format_of(quantity: Quantity) -> MapFormat {
    match quantity.encoding() {
        DeviceEncoding::Exact => MapFormat::Float,
        DeviceEncoding::Direction => MapFormat::TwoHalves,
        DeviceEncoding::Half if quantity.channels() == 1 => MapFormat::Half,
        DeviceEncoding::Half => MapFormat::FourHalves,
    }
}

pub(super) fn host_format(quantity: Quantity) -> TextureFormat {
    if quantity.channels() == 1 { TextureFormat::R32Float } else { TextureFormat::Rgba32Float }
}

fn pyramid_side(size: Size) -> u32 {
    if size.area() == 1 { 1 } else { PYRAMID_SIDE }
}

impl ConversionUniforms {
    /// For a source that covers all of a map of a size.
    pub(super) fn new(quantity: Quantity, size: Size) -> Self {
        Self {
            extent: Vec2::ONE,
            least: *quantity.range().start(),
            greatest: *quantity.range().end(),
            encoding: quantity.encoding() as u32,
            is_color: (quantity.channels() > 1).into(),
            pyramid_side: pyramid_side(size),
            ..bytemuck::Zeroable::zeroed()
        }
    }
}

impl Runtime {
    /// Keeps the maps that it has, and makes the others. If there are any, it waits for their summaries.
    pub(super) fn load_maps(&mut self, queue: &wgpu::Queue, scene: &Scene) -> Result<DeviceMaps, SceneError> {
        let mut maps = DeviceMaps::default();
        let mut new = BTreeMap::new();
        for (map, quantity) in scene.maps() {
            let key = (map.key(), quantity);
            if let Some(known) = self.maps.0.get(&key) {
                maps.0.insert(key, known.clone());
            } else {
                new.insert(key, map);
            }
        }
        if new.is_empty() {
            return Ok(maps);
        }
        let device = self.resources.device.clone();
        let encoder = device.create_command_encoder(&Default::default());
        let tops = submit_and_read(&device, queue, encoder, new.len(), |encoder, staging| {
            for ((&key @ (_, quantity), map), index) in new.iter().zip(0..) {
                let loaded = self.load_map(queue, encoder, map, quantity);
                maps.0.insert(key, loaded);
                let pyramid = self.resources.buffer(Binding::Pyramid, ResourceOwner::Shared);
                encoder.copy_buffer_to_buffer(pyramid, 0, staging, index * ENTRY_BYTES, ENTRY_BYTES);
            }
        })?;
        for (key, top) in new.keys().zip(tops) {
            if let Some(map) = maps.0.get_mut(key) {
                map.summary = Summary::new(top, map.size(), key.1);
            }
        }
        Ok(maps)
    }

    fn load_map(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut CommandEncoder,
        map: &Map,
        quantity: Quantity,
    ) -> DeviceMap {
        let source = match map.texels() {
            Texels::Device(texture) => whole_view(texture),
            Texels::Host(values) => {
                let descriptor =
                    describe("grass texels", map.size(), host_format(quantity), TextureUsages::TEXTURE_BINDING);
                let device = &self.resources.device;
                let bytes = bytemuck::cast_slice(values);
                let texture =
                    whole_view(&device.create_texture_with_data(queue, &descriptor, Default::default(), bytes));
                self.run(encoder, InstallCommand::Upload { texture: texture.clone(), map: map.clone(), quantity });
                texture
            }
        };
        let target = self.blank_map(map.size(), quantity);
        let conversion = ConversionUniforms::new(quantity, map.size());
        self.convert(encoder, &source, &target, quantity, conversion, Window::whole(map.size()));
        target
    }

    pub(super) fn blank_map(&self, size: Size, quantity: Quantity) -> DeviceMap {
        let device = &self.resources.device;
        let has_mips = matches!(quantity, Quantity::GroundColor | Quantity::Roughness);
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            mip_level_count: if has_mips { size.longer_side().ilog2() + 1 } else { 1 },
            ..describe("grass map", size, format_of(quantity).into(), usage)
        });
        let pyramid = matches!(quantity, Quantity::Density | Quantity::Length | Quantity::Elevation).then(|| {
            let size = if size.area() == 1 { size } else { Size::new(PYRAMID_SIDE, PYRAMID_ROWS) };
            let usage = TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
            whole_view(&device.create_texture(&describe("grass pyramid", size, TextureFormat::Rgba32Float, usage)))
        });
        DeviceMap { view: whole_view(&texture), pyramid, summary: Summary::default() }
    }

    /// Copies a source into a window of a map, and renews the map's mip levels and its pyramid. The pyramid also
    /// stays in its buffer, until the next map's takes its place.
    pub(super) fn convert(
        &mut self,
        encoder: &mut CommandEncoder,
        source: &TextureView,
        map: &DeviceMap,
        quantity: Quantity,
        conversion: ConversionUniforms,
        window: Window,
    ) {
        self.resources.reserve(Binding::Pyramid, ResourceOwner::Shared, PYRAMID_SIDE * PYRAMID_ROWS);
        self.write(encoder, Binding::Conversion, ResourceOwner::Shared, conversion);
        let texture = map.view.texture();
        let format = format_of(quantity);
        self.resources.set_texture(Binding::SourceMap, ResourceOwner::Shared, source);
        self.bake(
            encoder,
            RenderProgram::Convert(format),
            vec![Resource::level(texture, 0)],
            Some(window),
            &[ResourceOwner::Shared],
        );
        for level in 1..texture.mip_level_count() {
            self.resources.set(Binding::SourceMap, ResourceOwner::Shared, Resource::level(texture, level - 1));
            self.bake(
                encoder,
                RenderProgram::Halve(format),
                vec![Resource::level(texture, level)],
                None,
                &[ResourceOwner::Shared],
            );
        }

        self.resources.set_texture(Binding::SourceMap, ResourceOwner::Shared, &map.view);
        let workgroups = UVec2::splat(conversion.pyramid_side.div_ceil(REDUCTION_SIDE));
        let reductions = vec![
            self.dispatch(ComputeProgram::ReduceTexels, ResourceOwner::Shared, workgroups),
            self.dispatch(ComputeProgram::ReduceLevels, ResourceOwner::Shared, UVec2::ONE),
        ];
        self.run(encoder, InstallCommand::Compute(Recording(reductions)));
        self.resources.forget(|binding, _| binding == Binding::SourceMap);
        if let Some(texture) = map.pyramid.clone() {
            let buffer = self.resources.buffer(Binding::Pyramid, ResourceOwner::Shared).clone();
            self.run(encoder, InstallCommand::CopyPyramid { buffer, texture });
        }
    }

    pub(super) fn dispatch(&self, kernel: ComputeProgram, owner: ResourceOwner, workgroups: UVec2) -> BoundDispatch {
        let kernel = self.pipelines.kernel(kernel, &self.resources, &[owner]);
        BoundDispatch { kernel, workgroups: BoundWorkgroups::Fixed(workgroups) }
    }

    /// Draws a program over its targets, once with the resources of each owner.
    pub(super) fn bake(
        &mut self,
        encoder: &mut CommandEncoder,
        program: RenderProgram,
        targets: Vec<Resource>,
        window: Option<Window>,
        owners: &[ResourceOwner],
    ) {
        let draws = owners.iter().map(|&owner| self.pipelines.program(program, &self.resources, &[owner])).collect();
        self.run(encoder, InstallCommand::Bake { targets, window, draws });
    }
}
