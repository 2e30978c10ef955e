//! [`Resources`] keeps the runtime's buffers, textures and samplers by the names that the shaders know them by. Where
//! several have one name, their owner tells them apart.

use std::collections::{BTreeMap, BTreeSet};

use wgpu::{BindingResource, TextureUsages};

use super::DepthDirection;
use super::shaders::{BindingSlot, Shaders};
use crate::base::Size;

/// A resource of `bindings.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(in crate::grass) enum Binding {
    Scene,
    Species,
    Wind,
    View,
    Stepping,
    Colliders,
    ColliderMesh,
    MeshTable,
    PropPart,
    Clearances,
    Plants,
    Clamped,
    Repeated,
    TerrainMap,
    WindMap,
    GroundColor,
    GroundRoughness,
    GroundNormal,
    DensityMap,
    HeightMap,
    WidthMap,
    BendMap,
    LeanDirectionMap,
    LeanMap,
    VariationMap,
    ClumpingMap,
    ColorMap,
    Conversion,
    SourceMap,
    Pyramid,
    TerrainPyramid,
    DensityPyramid,
    HeightPyramid,
    TileBounds,
    CanopyColor,
    CanopyShape,
    TerrainShadow,
    Frame,
    Horizon,
    GroundGrid,
    Claims,
    Regions,
    Blocks,
    ShadowMap,
    ShadowSampler,
    CallerShadowMap,
    CallerShadowSampler,
    Selection,
    Batches,
    Knots,
    BladeCounters,
    Arguments,
    Pool,
    Slots,
    TileTable,
    ColliderLists,
    KnotStates,
    SolverQueue,
    SolverArguments,
}

/// Whose a resource is, where there are several of one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grass) enum ResourceOwner {
    Shared,
    /// The list of blades in view.
    View,
    /// The list of blades that cast shadows.
    Casters,
    /// The simulation.
    Step,
    Species(usize),
    /// Counted through all props.
    Part(usize),
    /// Counted through all species.
    PlantPart(usize),
}

/// Every sampler filters linearly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::grass) enum SamplerKind {
    Clamped,
    /// It also blends mip levels.
    Repeated,
    Shadow,
    ReversedShadow,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grass) enum Resource {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    /// A view of one mip level, and its number.
    Level(wgpu::TextureView, u32),
    Sampler(wgpu::Sampler, SamplerKind),
}

impl Resource {
    pub fn level(texture: &wgpu::Texture, level: u32) -> Self {
        let descriptor =
            wgpu::TextureViewDescriptor { base_mip_level: level, mip_level_count: Some(1), ..Default::default() };
        Self::Level(texture.create_view(&descriptor), level)
    }

    pub fn sampler(device: &wgpu::Device, kind: SamplerKind) -> Self {
        let repeats = kind == SamplerKind::Repeated;
        let mode = if repeats { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge };
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: mode,
            address_mode_v: mode,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: if repeats { wgpu::MipmapFilterMode::Linear } else { wgpu::MipmapFilterMode::Nearest },
            compare: match kind {
                SamplerKind::Clamped | SamplerKind::Repeated => None,
                SamplerKind::Shadow => Some(DepthDirection::Standard.compare()),
                SamplerKind::ReversedShadow => Some(DepthDirection::Reversed.compare()),
            },
            ..Default::default()
        });
        Self::Sampler(sampler, kind)
    }

    pub fn view(&self) -> Option<&wgpu::TextureView> {
        if let Self::Texture(view) | Self::Level(view, _) = self { Some(view) } else { None }
    }

    fn bytes(&self) -> u64 {
        match self {
            Self::Buffer(buffer) => buffer.size(),
            Self::Texture(view) => {
                let texture = view.texture();
                let size = |level| texture.size().mip_level_size(level, texture.dimension());
                let levels = 0..texture.mip_level_count();
                levels.map(|level| texture.format().theoretical_memory_footprint(size(level))).sum()
            }
            Self::Level(..) | Self::Sampler(..) => 0,
        }
    }
}

/// A resource in a bind group.
pub(in crate::grass) struct BoundResource {
    pub number: u32,
    pub resource: Resource,
}

impl BoundResource {
    fn binding(&self) -> wgpu::BindGroupEntry<'_> {
        let resource = match &self.resource {
            Resource::Buffer(buffer) => buffer.as_entire_binding(),
            Resource::Texture(view) | Resource::Level(view, _) => BindingResource::TextureView(view),
            Resource::Sampler(sampler, _) => BindingResource::Sampler(sampler),
        };
        wgpu::BindGroupEntry { binding: self.number, resource }
    }
}

pub(in crate::grass) struct Resources {
    pub device: wgpu::Device,
    pub shaders: Shaders,
    known: BTreeMap<(Binding, ResourceOwner), Resource>,
}

/// Every resource is made before it is asked for, whatever the scene and the caller do.
fn missing(binding: Binding) -> ! {
    panic!("the grass runtime has no {binding:?} of the kind that is asked for")
}

impl Resources {
    pub fn new(device: &wgpu::Device, shaders: Shaders) -> Self {
        Self { device: device.clone(), shaders, known: BTreeMap::new() }
    }

    pub fn set(&mut self, binding: Binding, owner: ResourceOwner, resource: Resource) {
        self.known.insert((binding, owner), resource);
    }

    pub fn set_texture(&mut self, binding: Binding, owner: ResourceOwner, view: &wgpu::TextureView) {
        self.set(binding, owner, Resource::Texture(view.clone()));
    }

    pub fn forget(&mut self, is_unwanted: impl Fn(Binding, ResourceOwner) -> bool) {
        self.known.retain(|&(binding, owner), _| !is_unwanted(binding, owner));
    }

    /// Makes a buffer of zeros, unless there is one of that size already.
    pub fn reserve(&mut self, binding: Binding, owner: ResourceOwner, elements: u32) {
        let size = self.shaders.buffer_size(binding, elements);
        if !matches!(self.known.get(&(binding, owner)), Some(Resource::Buffer(buffer)) if buffer.size() == size) {
            let label = Some(binding.into());
            let usage = self.shaders.buffer_usage(binding);
            let descriptor = wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false };
            self.set(binding, owner, Resource::Buffer(self.device.create_buffer(&descriptor)));
        }
    }

    /// Makes a square texture to draw into, unless there is one of that size already.
    pub fn reserve_target(
        &mut self,
        binding: Binding,
        owner: ResourceOwner,
        side: u32,
        format: wgpu::TextureFormat,
    ) -> wgpu::TextureView {
        let known = self.known.get(&(binding, owner));
        if !matches!(known, Some(Resource::Texture(view)) if view.texture().width() == side) {
            let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
            let texture = self.device.create_texture(&describe(binding.into(), Size::square(side), format, usage));
            self.set_texture(binding, owner, &whole_view(&texture));
        }
        self.find(binding, &[owner]).view().unwrap_or_else(|| missing(binding)).clone()
    }

    /// That of the first owner that has one, or else the shared one.
    fn find(&self, binding: Binding, owners: &[ResourceOwner]) -> &Resource {
        let found = owners.iter().chain([&ResourceOwner::Shared]).find_map(|&owner| self.known.get(&(binding, owner)));
        found.unwrap_or_else(|| missing(binding))
    }

    pub fn buffer(&self, binding: Binding, owner: ResourceOwner) -> &wgpu::Buffer {
        if let Resource::Buffer(buffer) = self.find(binding, &[owner]) { buffer } else { missing(binding) }
    }

    pub fn texture(&self, binding: Binding) -> &wgpu::TextureView {
        if let Resource::Texture(view) = self.find(binding, &[]) { view } else { missing(binding) }
    }

    pub fn entries(&self, slots: &[BindingSlot], owners: &[ResourceOwner]) -> Vec<BoundResource> {
        slots
            .iter()
            .map(|slot| BoundResource { number: slot.number, resource: self.find(slot.binding, owners).clone() })
            .collect()
    }

    pub fn bind(&self, layout: &wgpu::BindGroupLayout, entries: &[BoundResource]) -> wgpu::BindGroup {
        let entries: Vec<_> = entries.iter().map(BoundResource::binding).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("grass"), layout, entries: &entries })
    }

    /// The memory that is held for blades and tiles. Like the picture itself, shadow maps do not count.
    pub fn bytes(&self) -> u64 {
        let is_shadow =
            |binding| matches!(binding, Binding::ShadowMap | Binding::CallerShadowMap | Binding::TerrainShadow);
        let counted = self.known.iter().filter(|((binding, _), _)| !is_shadow(*binding));
        #[expect(clippy::mutable_key_type, reason = "wgpu orders its handles by address, which never changes")]
        let distinct: BTreeSet<&Resource> = counted.map(|(_, resource)| resource).collect();
        distinct.into_iter().map(Resource::bytes).sum()
    }
}

pub(in crate::grass) fn describe(
    label: &str,
    size: Size,
    format: wgpu::TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

pub(in crate::grass) fn whole_view(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}
