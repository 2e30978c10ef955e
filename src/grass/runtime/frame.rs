//! A frame is recorded in three stages: first what holds for the whole picture, then the blades in view, and then the
//! draws.

use std::ops::Range;

use strum::VariantArray;
use wgpu::{CommandEncoder, ComputePassTimestampWrites, RenderPass};

use super::bands::{BANDS, NEAR_BANDS};
use super::layout::{BAND_ARGUMENTS, GROUND_ARGUMENTS, ViewUniforms};
use super::meshes::ColliderMesh;
use super::pipelines::RenderProgram;
use super::recording::arguments_offset;
use super::resources::{Binding, ResourceOwner};
use super::{Collider, Runtime, View};
use crate::grass::scene::{MAX_COLLIDERS, Moment};
use crate::grass::{Error, Map, MaterialMaps};

/// What a program draws.
pub(in crate::grass) enum Draws {
    /// One indexed, indirect draw for each of some bands.
    Blades(Range<usize>),
    /// One indirect draw.
    Ground,
    /// An instance for each.
    Colliders,
    /// One draw for each part of a mesh that has this program.
    Parts,
    /// For each part of a plant that has this program, one indirect draw for each band.
    Plants,
    /// One triangle over the whole target.
    Screen,
}

/// The programs that draw into the runtime's own shadow map.
pub(in crate::grass) const SHADOW_PROGRAMS: [RenderProgram; 5] = [
    RenderProgram::PropShadows,
    RenderProgram::CutOutShadows,
    RenderProgram::ColliderShadows,
    RenderProgram::PlantShadows,
    RenderProgram::BladeShadows,
];

impl RenderProgram {
    /// The list of blades that it draws from.
    pub(in crate::grass) fn owner(self) -> ResourceOwner {
        let is_seen = matches!(self, Self::NearBlades | Self::FarBlades | Self::Plants | Self::Solids);
        if is_seen { ResourceOwner::View } else { ResourceOwner::Casters }
    }

    pub(in crate::grass) fn draws(self) -> Draws {
        match self {
            Self::NearBlades => Draws::Blades(0..NEAR_BANDS),
            Self::FarBlades => Draws::Blades(NEAR_BANDS..BANDS),
            Self::BladeShadows | Self::CallerShadows => Draws::Blades(0..BANDS),
            Self::Colliders | Self::ColliderShadows => Draws::Colliders,
            Self::Ground | Self::PlainGround => Draws::Ground,
            Self::PropShadows | Self::CutOutShadows | Self::Props | Self::Surfaces => Draws::Parts,
            Self::PlantShadows | Self::CallerPlantShadows | Self::Plants | Self::Solids => Draws::Plants,
            Self::Convert(_) | Self::Halve(_) | Self::Canopy | Self::TerrainShadow | Self::Sky => Draws::Screen,
        }
    }
}

impl Runtime {
    /// Records the culling, the level of detail, the growing of the blades and their shadows on each other.
    ///
    /// Call it after [`Self::step`], and before the passes in which you call [`Self::draw_shadows`] and
    /// [`Self::draw`]. To show a second view, draw the first and then prepare again.
    ///
    /// It fails, and records nothing, if a number of the view is not finite or a matrix has no inverse.
    pub fn prepare(&mut self, encoder: &mut CommandEncoder, view: &View) -> Result<(), Error> {
        view.validate()?;
        let colliders = std::mem::take(&mut self.clock.colliders);
        self.record_shadows(encoder, view, Moment::new(self.clock.seconds), &colliders, None);
        self.clock.colliders = colliders;
        self.recordings.view.play(encoder, None);
        self.record_counters(encoder);
        self.count_uploads();
        Ok(())
    }

    /// Draws the prepared view into your pass, whose formats are those of the [`Config`](super::Config).
    ///
    /// It replaces the pass's pipeline, its bind group 0 and its index buffer. Draw your large solids first, and the
    /// depth test spares the work for the blades behind them.
    pub fn draw(&self, pass: &mut RenderPass<'_>) {
        self.draw_programs(pass, self.picture_programs());
    }

    pub(in crate::grass) fn picture_programs(&self) -> impl Iterator<Item = RenderProgram> + use<> {
        let MaterialMaps { color, roughness, normal, .. } = &self.scene.ground.material;
        let is_plain = [color, roughness, normal].into_iter().all(Map::is_constant);
        let ground = if is_plain { RenderProgram::PlainGround } else { RenderProgram::Ground };
        // What is near goes first, so that the depth test hides most of the ground and the sky, which are costly.
        let meshes = [RenderProgram::Colliders, RenderProgram::Props, RenderProgram::Solids, RenderProgram::Plants];
        let near =
            meshes.into_iter().chain([RenderProgram::NearBlades, RenderProgram::FarBlades, RenderProgram::Surfaces]);
        near.chain(self.scene.ground.is_present.then_some(ground)).chain([RenderProgram::Sky])
    }

    /// Draws the blades that are near enough to cast shadows into a pass on your [`ShadowMap`](super::ShadowMap), as
    /// [`View::shadow_matrix`] places them. Without such a map it does nothing.
    pub fn draw_shadows(&self, pass: &mut RenderPass<'_>) {
        self.draw_programs(pass, [RenderProgram::CallerPlantShadows, RenderProgram::CallerShadows]);
    }

    /// Uploads the view, and records all that does not depend on its window.
    pub(in crate::grass) fn record_shadows(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &View,
        moment: Moment,
        colliders: &[Collider],
        timestamps: Option<ComputePassTimestampWrites>,
    ) {
        let uniforms = self.upload_view(encoder, view, moment);
        if self.config.draws_colliders {
            self.upload_drawn_colliders(encoder, colliders, view, &uniforms);
        }
        let earlier_sun = self.terrain_shadow_sun.replace(uniforms.to_sun);
        if earlier_sun != Some(uniforms.to_sun) {
            let targets = [self.resources.texture(Binding::TerrainShadow)];
            let attachment = targets.map(|view| {
                let ops = wgpu::Operations::default();
                Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })
            });
            let descriptor = wgpu::RenderPassDescriptor { color_attachments: &attachment, ..Default::default() };
            self.draw_programs(&mut encoder.begin_render_pass(&descriptor), [RenderProgram::TerrainShadow]);
        }
        self.recordings.casters.play(encoder, timestamps);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("grass shadows"),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: self.resources.texture(Binding::ShadowMap),
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        self.draw_programs(&mut pass, SHADOW_PROGRAMS);
    }

    /// Uploads the view, and selects and grows the blades of its window.
    pub(in crate::grass) fn record_blades(&mut self, encoder: &mut CommandEncoder, view: &View, moment: Moment) {
        self.upload_view(encoder, view, moment);
        self.recordings.view.play(encoder, None);
        self.record_counters(encoder);
    }

    fn upload_view(&mut self, encoder: &mut CommandEncoder, view: &View, moment: Moment) -> ViewUniforms {
        let uniforms = self.view_uniforms(view, moment);
        self.uploader.write(encoder, self.resources.buffer(Binding::View, ResourceOwner::Shared), &[uniforms]);
        uniforms
    }

    /// Sorts them by the mesh that draws them.
    fn upload_drawn_colliders(
        &mut self,
        encoder: &mut CommandEncoder,
        colliders: &[Collider],
        view: &View,
        uniforms: &ViewUniforms,
    ) {
        let mesh_of = |collider: &Collider| {
            let is_orthographic = uniforms.orthographic_distance > 0.0;
            let distance =
                if is_orthographic { uniforms.orthographic_distance } else { collider.position.distance(view.eye()) };
            ColliderMesh::of(collider, uniforms.focal / distance)
        };
        self.instances.clear();
        for (&mesh, drawn) in ColliderMesh::VARIANTS.iter().zip(&mut self.drawn_colliders) {
            let start = self.instances.len() as u32;
            let own = colliders.iter().take(MAX_COLLIDERS).filter(|collider| mesh_of(collider) == mesh);
            self.instances.extend(own.map(Collider::instance));
            *drawn = start..self.instances.len() as u32;
        }
        self.uploader.write(encoder, self.resources.buffer(Binding::Colliders, ResourceOwner::Shared), &self.instances);
    }

    /// Draws those of the programs that the configuration asks for.
    fn draw_programs(&self, pass: &mut RenderPass<'_>, programs: impl IntoIterator<Item = RenderProgram>) {
        pass.set_index_buffer(self.meshes.indices.slice(..), wgpu::IndexFormat::Uint16);
        for program in programs {
            for part in self.recordings.parts.iter().filter(|part| part.program == program) {
                part.bound.set(pass);
                pass.draw(0..part.vertices, 0..1);
            }
            let arguments = self.resources.buffer(Binding::Arguments, program.owner());
            for plant in self.recordings.plants.iter().filter(|plant| plant.program == program) {
                plant.bound.set(pass);
                for set in plant.sets() {
                    pass.draw_indirect(arguments, arguments_offset(set));
                }
            }
            let Some(bound) = self.recordings.programs.get(&program) else { continue };
            bound.set(pass);

            match program.draws() {
                Draws::Blades(bands) => {
                    let offset = arguments_offset(BAND_ARGUMENTS + bands.start as u32);
                    pass.multi_draw_indexed_indirect(arguments, offset, bands.len() as u32);
                }
                Draws::Colliders => {
                    let meshes = self.meshes.collider_ranges.iter().zip(&self.drawn_colliders);
                    for (indices, instances) in meshes.filter(|(_, instances)| !instances.is_empty()) {
                        pass.draw_indexed(indices.clone(), 0, instances.clone());
                    }
                }
                Draws::Ground => pass.draw_indirect(arguments, arguments_offset(GROUND_ARGUMENTS)),
                Draws::Parts | Draws::Plants => {}
                Draws::Screen => pass.draw(0..3, 0..1),
            }
        }
    }
}
