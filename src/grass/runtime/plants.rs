//! The parts of plants are put on the device here. Each part has a level of detail for each band, all in one table.

use glam::{UVec4, Vec3};
use wgpu::CommandEncoder;

use super::Runtime;
use super::bands::{BANDS, LodBand};
use super::layout::{PLANT_ARGUMENTS, PartUniforms, PlantLevels};
use super::maps::DeviceMaps;
use super::mesh_table::MeshTable;
use super::pipelines::{BoundPipeline, RenderProgram};
use super::props::DeviceMeshes;
use super::resources::{Binding, Resource, ResourceOwner};
use crate::base::Key;
use crate::grass::scene::MAX_PLANT_PARTS;
use crate::grass::{Mesh, PartForm, PlantPart, Quantity, Scene, Species};

/// The bands in which blades show their picture.
pub(super) const PICTURED_BANDS: u32 = 3;

/// What the shaders need to know of all of a species' parts together.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PlantSummary {
    /// No part reaches farther from its stem. For a solid this is a share of its height.
    pub reach: f32,
    /// The m² that its heads or solids show.
    pub area: f32,
    /// Of its heads.
    pub color: Vec3,
}

impl PlantSummary {
    pub fn of(scene: &Scene, species: &Species, maps: &DeviceMaps) -> Self {
        let mut sum = Self::default();
        for part in &species.parts {
            sum.reach = sum.reach.max(scene.reach_of(part));
            if matches!(part.form, PartForm::Head | PartForm::Solid) {
                let area = scene.shown_area(part);
                let own = part.look.has_colors.then(|| scene.mesh(part.look.mesh).mean_color().truncate());
                sum.area += area;
                sum.color += area * own.unwrap_or(Vec3::ONE) * mean_color(part, maps);
            }
        }
        Self { color: sum.color / sum.area.max(f32::MIN_POSITIVE), ..sum }
    }
}

fn mean_color(part: &PlantPart, maps: &DeviceMaps) -> Vec3 {
    maps.get(&part.look.material.color, Quantity::GroundColor).summary.mean.truncate()
}

/// One part, as one program draws it.
pub(in crate::grass) struct PlantDraw {
    pub program: RenderProgram,
    pub bound: BoundPipeline<wgpu::RenderPipeline>,
    /// It has a set of indirect arguments for each band, from this one on.
    first_set: u32,
}

/// The levels of a part one after another, and how many triangles each has.
fn levels_of(scene: &Scene, part: &PlantPart, height: f32) -> (Mesh, [u32; BANDS]) {
    let mut all = Mesh::default();
    let mut counts = [0; BANDS];
    for (band, count) in LodBand::all().into_iter().zip(&mut counts) {
        if part.form == PartForm::Blade && band.0 as u32 >= PICTURED_BANDS {
            continue;
        }
        // A solid is as long as the blade that it stands for.
        let length = if part.form == PartForm::Solid { 1.0 } else { height.max(1e-6) };
        let level = scene.part_level(part, band.usual_pixels() / length);
        all.append(&level, |position| position, glam::Quat::IDENTITY);
        *count = level.triangles().len() as u32;
    }
    (all, counts)
}

impl PlantDraw {
    pub fn sets(&self) -> std::ops::Range<u32> {
        self.first_set..self.first_set + BANDS as u32
    }
}

impl Runtime {
    /// The species must have been made.
    pub(super) fn install_plants(&mut self, encoder: &mut CommandEncoder, scene: &Scene, earlier: &DeviceMeshes) {
        let mut levels = [UVec4::ZERO; MAX_PLANT_PARTS * BANDS];
        let parts = scene.plant_parts().zip(levels.as_chunks_mut::<BANDS>().0);
        for (index, ((species, part), own_levels)) in parts.enumerate() {
            // Rounding keeps the table while a slider or a brush changes the height a little.
            let height = self.species[species].usual_length().log2().round().exp2();
            let description = serde_json::to_vec(&(part.form, &part.anchors, part.look.has_colors, height)).ok();
            let key = Key::of((scene.mesh(part.look.mesh).key(), description));
            let table = self.table(encoder, earlier, key, || {
                let (mesh, counts) = levels_of(scene, part, height);
                MeshTable::of_levels(&mesh, counts)
            });
            let mut first = 0;
            for (level, count) in own_levels.iter_mut().zip(table.layout.level_triangles) {
                *level = UVec4::new(first, count, species as u32, 0);
                first += count;
            }
            let owner = ResourceOwner::PlantPart(index);
            self.set_material(owner, &part.look.material);
            self.resources.set(Binding::MeshTable, owner, Resource::Buffer(table.buffer));
            let is_blade = part.form == PartForm::Blade;
            let uniforms = PartUniforms {
                first_vertex: table.layout.first_vertex,
                repeat: part.look.material.repeat,
                is_cut_out: part.look.material.is_cut_out.into(),
                plant_part: index as u32,
                form: part.form as u32,
                // A blade's own colour stands for the mean of its picture.
                gain: if is_blade { mean_color(part, &self.maps).max(Vec3::splat(1e-3)).recip() } else { Vec3::ONE },
                ..bytemuck::Zeroable::zeroed()
            };
            self.resources.reserve(Binding::PropPart, owner, 1);
            self.write(encoder, Binding::PropPart, owner, uniforms);
        }
        let part_count = scene.plant_parts().count() as u32;
        self.write(
            encoder,
            Binding::Plants,
            ResourceOwner::Shared,
            PlantLevels { levels, part_count, ..bytemuck::Zeroable::zeroed() },
        );
    }

    pub(super) fn plant_draws(&self) -> Vec<PlantDraw> {
        let draws = self.scene.plant_parts().enumerate().flat_map(|(index, (species, part))| {
            let lit = if part.form == PartForm::Solid { RenderProgram::Solids } else { RenderProgram::Plants };
            let for_caller = self.config.shadow_map.is_some().then_some(RenderProgram::CallerPlantShadows);
            [RenderProgram::PlantShadows, lit].into_iter().chain(for_caller).map(move |program| {
                let owners = [ResourceOwner::PlantPart(index), ResourceOwner::Species(species), program.owner()];
                let bound = self.pipelines.program(program, &self.resources, &owners);
                PlantDraw { program, bound, first_set: PLANT_ARGUMENTS + (index * BANDS) as u32 }
            })
        });
        draws.collect()
    }
}
