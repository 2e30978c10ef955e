//! A scene's meshes go onto the device in three stages: the tables of its surfaces, the parts of its props, and their
//! clearances. A table that the last scene had is kept.

use std::collections::BTreeMap;

use glam::Vec2;
use wgpu::CommandEncoder;
use wgpu::util::DeviceExt;

use super::Runtime;
use super::commands::InstallCommand;
use super::layout::PartUniforms;
use super::mesh_table::{MeshTable, TableLayout};
use super::pipelines::{BoundPipeline, RenderProgram};
use super::resources::{Binding, Resource, ResourceOwner};
use crate::base::Key;
use crate::grass::scene::{MeshId, with_uvs_from_above};
use crate::grass::{MaterialMaps, Prop, PropPart, PropRole, Quantity, Scene};

/// The edges of a part are cut to this share of its prop's longest side.
const EDGE_SHARE: f32 = 1.0 / 32.0;

#[derive(Clone)]
pub(super) struct DeviceTable {
    pub buffer: wgpu::Buffer,
    pub layout: TableLayout,
}

/// What the runtime holds of a scene's meshes.
#[derive(Default)]
pub(super) struct DeviceMeshes {
    /// By a key for all that each is made from, so that the next scene can keep them.
    tables: BTreeMap<Key, DeviceTable>,
    /// For each species, that of its surface.
    pub surfaces: Vec<Option<DeviceTable>>,
    /// Through all props, in order.
    parts: Vec<DevicePart>,
}

struct DevicePart {
    vertices: u32,
    programs: [RenderProgram; 2],
}

/// One part, as one program draws it.
pub(in crate::grass) struct PartDraw {
    pub program: RenderProgram,
    pub bound: BoundPipeline<wgpu::RenderPipeline>,
    pub vertices: u32,
}

impl Scene {
    /// The species that grow on a mesh, or with none, on the terrain.
    pub(super) fn species_on(&self, surface: Option<MeshId>) -> impl Iterator<Item = usize> {
        self.species.iter().enumerate().filter(move |(_, species)| species.surface == surface).map(|(index, _)| index)
    }
}

impl Runtime {
    fn filled_buffer(&mut self, encoder: &mut CommandEncoder, bytes: &[u8]) -> wgpu::Buffer {
        let buffer = self.resources.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("grass mesh"),
            contents: bytes,
            usage: wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST,
        });
        self.uploader.bytes += buffer.size();
        if self.journal.is_some() {
            self.run(encoder, InstallCommand::Fill { buffer: buffer.clone(), bytes: bytes.to_vec() });
        }
        buffer
    }

    pub(super) fn table(
        &mut self,
        encoder: &mut CommandEncoder,
        earlier: &DeviceMeshes,
        key: Key,
        make: impl FnOnce() -> MeshTable,
    ) -> DeviceTable {
        let known = self.scene_meshes.tables.get(&key).or(earlier.tables.get(&key));
        let table = match known {
            Some(table) => table.clone(),
            None => {
                let MeshTable { entries, layout } = make();
                DeviceTable { buffer: self.filled_buffer(encoder, bytemuck::cast_slice(&entries)), layout }
            }
        };
        self.scene_meshes.tables.insert(key, table.clone());
        table
    }

    /// The scene's maps must have been loaded.
    pub(super) fn install_meshes(&mut self, encoder: &mut CommandEncoder, scene: &Scene, earlier: &DeviceMeshes) {
        self.resources.forget(|binding, owner| {
            matches!(owner, ResourceOwner::Part(_) | ResourceOwner::PlantPart(_))
                || binding == Binding::MeshTable && owner != ResourceOwner::Shared
        });
        for (index, species) in scene.species.iter().enumerate() {
            let Some(id) = species.surface else {
                self.scene_meshes.surfaces.push(None);
                continue;
            };
            let mesh = scene.mesh(id);
            let make = || match mesh.uvs.is_empty() {
                true => MeshTable::of_surface(&with_uvs_from_above(mesh, mesh.bounds())),
                false => MeshTable::of_surface(mesh),
            };
            let table = self.table(encoder, earlier, mesh.key(), make);
            let buffer = Resource::Buffer(table.buffer.clone());
            self.resources.set(Binding::MeshTable, ResourceOwner::Species(index), buffer);
            self.scene_meshes.surfaces.push(Some(table));
        }
        for prop in &scene.props {
            for part in &prop.parts {
                let edge = EDGE_SHARE * scene.bounds_of(prop).size().max_element();
                let whole = if let PropRole::Surface(id) = prop.role { Some(scene.mesh(id).key()) } else { None };
                let key = Key::of((scene.mesh(part.mesh).key(), whole, part.has_colors, edge.to_bits()));
                let table =
                    self.table(encoder, earlier, key, || MeshTable::of_part(&scene.shown_mesh(prop.role, part), edge));
                self.install_part(encoder, scene, prop, part, table);
            }
        }
        let grids =
            scene.clearances().into_iter().flat_map(|it| [it.corner, it.cells_per_metre].into_iter().chain(it.heights));
        // No buffer may be empty.
        let entries: Vec<Vec2> = grids.chain([Vec2::ZERO]).collect();
        let buffer = self.filled_buffer(encoder, bytemuck::cast_slice(&entries));
        self.resources.set(Binding::Clearances, ResourceOwner::Shared, Resource::Buffer(buffer));
    }

    pub(super) fn set_material(&mut self, owner: ResourceOwner, material: &MaterialMaps) {
        let maps = [
            (Binding::GroundColor, self.maps.get(&material.color, Quantity::GroundColor)),
            (Binding::GroundRoughness, self.maps.get(&material.roughness, Quantity::Roughness)),
            (Binding::GroundNormal, self.maps.get(&material.normal, Quantity::GroundColor)),
        ];
        for (binding, map) in &maps {
            self.resources.set_texture(*binding, owner, &map.view);
        }
    }

    fn install_part(
        &mut self,
        encoder: &mut CommandEncoder,
        scene: &Scene,
        prop: &Prop,
        part: &PropPart,
        table: DeviceTable,
    ) {
        let owner = ResourceOwner::Part(self.scene_meshes.parts.len());
        let material = &part.material;
        self.set_material(owner, material);
        self.resources.set(Binding::MeshTable, owner, Resource::Buffer(table.buffer));
        let surface = if let PropRole::Surface(id) = prop.role { Some(id) } else { None };
        let texels = (material.color.size().width as f32 * material.repeat.abs()).max(1.0);
        let uniforms = PartUniforms {
            rotation: prop.rotation.into(),
            position: prop.position,
            scale: prop.scale,
            first_vertex: table.layout.first_vertex,
            longest_edge: table.layout.longest_edge * prop.scale,
            repeat: material.repeat,
            is_cut_out: material.is_cut_out.into(),
            least_rise: scene.species_on(surface).map(|index| scene.species[index].least_rise()).fold(1.0, f32::min),
            soil_texel: scene.mesh(part.mesh).area().sqrt() as f32 / texels,
            ..bytemuck::Zeroable::zeroed()
        };
        self.resources.reserve(Binding::PropPart, owner, 1);
        self.write(encoder, Binding::PropPart, owner, uniforms);
        let programs = match (surface, material.is_cut_out) {
            (Some(_), _) => [RenderProgram::PropShadows, RenderProgram::Surfaces],
            (None, false) => [RenderProgram::PropShadows, RenderProgram::Props],
            (None, true) => [RenderProgram::CutOutShadows, RenderProgram::Props],
        };
        self.scene_meshes.parts.push(DevicePart { vertices: 3 * table.layout.triangles, programs });
    }

    /// A part of a surface shares the canopy of the species that grow on it.
    pub(super) fn part_draws(&self) -> Vec<PartDraw> {
        let roles = self.scene.props.iter().flat_map(|prop| prop.parts.iter().map(|_| prop.role));
        let parts = self.scene_meshes.parts.iter().zip(roles).enumerate().filter(|_| self.config.draws_ground);
        let draws = parts.flat_map(|(index, (part, role))| {
            let species = if let PropRole::Surface(id) = role { self.scene.species_on(Some(id)).next() } else { None };
            let owners = [ResourceOwner::Part(index), species.map_or(ResourceOwner::Shared, ResourceOwner::Species)];
            part.programs.map(|program| PartDraw {
                program,
                bound: self.pipelines.program(program, &self.resources, &owners),
                vertices: part.vertices,
            })
        });
        draws.collect()
    }
}
