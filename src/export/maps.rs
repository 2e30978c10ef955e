//! The maps of a material, packed as each engine wants them.

use std::path::Path;

use glam::Vec4;
use strum::VariantArray;

use super::encode::Layout;
use super::picture::{Stop, write_file, write_in_memory};
use super::{Depth, Engine, ExportError, Exporter, Format, Pending};
use crate::compile::{Lowered, Plan};
use crate::gpu::Rows;
use crate::schema::{Channel, Field, FieldType, Material, Program, Supply};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Map {
    Single(Channel),
    /// Occlusion, roughness and metallic in red, green and blue.
    Orm,
    /// Metallic, occlusion, a detail mask and smoothness: HDRP's mask map, which URP reads too.
    Mask,
    MetallicSmoothness,
}

impl Map {
    pub fn file_name(self, stem: &str) -> String {
        let suffix = match self {
            Self::Single(channel) => channel.name(),
            Self::Orm => "orm",
            Self::Mask => "mask",
            Self::MetallicSmoothness => "metallic_smoothness",
        };
        format!("{stem}_{suffix}.png")
    }

    fn depth(self, engine: Engine) -> Depth {
        match self {
            Self::Single(Channel::Normal) if engine == Engine::Gltf => Depth::Eight,
            Self::Single(Channel::Height | Channel::Normal) => Depth::Sixteen,
            _ => Depth::Eight,
        }
    }
}

/// A material on its way to one engine.
pub struct Packing<'a> {
    pub lowered: &'a Lowered,
    pub material: &'a Material,
    pub engine: Engine,
    /// What the emission map is divided by, so that it fits 0..1.
    pub emission_strength: f32,
}

impl Packing<'_> {
    fn known(&self, channel: Channel) -> Option<Vec4> {
        self.lowered.program.known_value(self.material[channel])
    }

    pub fn is_opaque(&self) -> bool {
        self.known(Channel::Opacity).is_some_and(|opacity| opacity.x >= 1.0)
    }

    pub fn maps(&self) -> Vec<Map> {
        let packed = match self.engine {
            Engine::UnityUrp => Map::MetallicSmoothness,
            Engine::UnityHdrp => Map::Mask,
            Engine::Gltf | Engine::Godot | Engine::Unreal => Map::Orm,
            Engine::Maps | Engine::Shader | Engine::Curves => {
                let wired = Channel::VARIANTS.iter().filter(|&&channel| self.material.supply(channel) == Supply::Wired);
                return wired.map(|&channel| Map::Single(channel)).collect();
            }
        };
        let is_wanted = |&channel: &Channel| match channel {
            Channel::BaseColor => true,
            Channel::Normal => self.material.supply(channel) != Supply::Constant,
            Channel::Height => self.material.supply(channel) != Supply::Constant && self.engine != Engine::Gltf,
            Channel::Emission => self.known(channel).is_none_or(|light| light.truncate().max_element() > 0.0),
            _ => false,
        };
        Channel::VARIANTS.iter().copied().filter(is_wanted).map(Map::Single).chain([packed]).collect()
    }

    fn field(&self, map: Map) -> Field {
        let program: &Program = &self.lowered.program;
        let [roughness, metallic, occlusion] =
            [Channel::Roughness, Channel::Metallic, Channel::Occlusion].map(|it| self.material[it]);
        match map {
            Map::Single(Channel::BaseColor) if self.engine != Engine::Maps && !self.is_opaque() => {
                let args = [self.material[Channel::BaseColor], self.material[Channel::Opacity]];
                program.formula(FieldType::Color, "vec4f($0.rgb, $0.a * $1)", &args)
            }
            Map::Single(Channel::Normal) if self.engine == Engine::Unreal => {
                program.formula(FieldType::Vector, "vec3f($0.x, 1.0 - $0.y, $0.z)", &[self.material[Channel::Normal]])
            }
            Map::Single(Channel::Emission) if self.emission_strength > 1.0 => {
                let args = [self.material[Channel::Emission], program.scalar_of(self.emission_strength)];
                program.formula(FieldType::Color, "vec4f($0.rgb / $1, $0.a)", &args)
            }
            Map::Single(channel) => self.material[channel],
            Map::Orm => program.formula(FieldType::Vector, "vec3f($0, $1, $2)", &[occlusion, roughness, metallic]),
            Map::Mask | Map::MetallicSmoothness => {
                program.formula(FieldType::Vector4, "vec4f($0, $1, 1.0, 1.0 - $2)", &[metallic, occlusion, roughness])
            }
        }
    }
}

impl Exporter {
    /// Measures the emission, and says so if the engine cannot be told of a strength above 1.
    pub(super) fn packing<'a>(
        &mut self,
        lowered: &'a Lowered,
        material: &'a Material,
        engine: Engine,
    ) -> Result<Packing<'a>, ExportError> {
        let packing = Packing { lowered, material, engine, emission_strength: 1.0 };
        if !packing.maps().contains(&Map::Single(Channel::Emission)) {
            return Ok(packing);
        }
        let program = &lowered.program;
        let brightest =
            program.formula(FieldType::Scalar, "max($0.r, max($0.g, $0.b))", &[material[Channel::Emission]]);
        let (plan, mut peak) = (lowered.plan(&[program.render(brightest, lowered.setting.size)])?, 1.0_f32);
        self.renderer.stream_pass(&plan, plan.outputs[0], &self.job.part(0, usize::MAX), &mut |values| {
            peak = values.iter().copied().filter(|value| value.is_finite()).fold(peak, f32::max);
            Ok::<_, ExportError>(())
        })?;
        // Two decimals are easy to type into an engine.
        let emission_strength = ((f64::from(peak) * 100.0 - 0.1).ceil() / 100.0) as f32;
        if emission_strength > 1.0 && !matches!(engine, Engine::Gltf | Engine::Godot) {
            self.warn(format!(
                "the emission map is scaled down to fit: multiply it by {emission_strength} in the engine"
            ));
        }
        Ok(Packing { emission_strength, ..packing })
    }

    /// Runs `write` for each map. They share one plan, and so whatever they have in common.
    fn each_map<T>(
        &mut self,
        packing: &Packing,
        mut write: impl FnMut(Map, Layout, &mut dyn FnMut(&mut Rows<Stop>) -> Result<(), Stop>) -> Result<T, ExportError>,
    ) -> Result<Vec<T>, ExportError> {
        let (maps, lowered) = (packing.maps(), packing.lowered);
        let size = lowered.setting.size;
        let plan: Plan = lowered
            .plan(&maps.iter().map(|&map| lowered.program.render(packing.field(map), size)).collect::<Vec<_>>())?;
        let shared = self.renderer.hold_inputs(&plan, &self.job)?;
        let mut written = Vec::new();
        for (index, (&map, &pass)) in maps.iter().zip(&plan.outputs).enumerate() {
            let job = self.job.part(index, maps.len());
            let alpha = matches!(map, Map::Mask | Map::MetallicSmoothness);
            let layout =
                Layout { format: Format::Png, depth: map.depth(packing.engine), size, ty: plan[pass].ty, alpha };
            written.push(write(map, layout, &mut |rows| self.renderer.stream_pass(&plan, pass, &job, rows))?);
        }
        drop(shared);
        let notes = self.renderer.executor.notes(&plan);
        self.heed(notes);
        Ok(written)
    }

    pub(super) fn map_files(
        &mut self,
        packing: &Packing,
        folder: &Path,
        stem: &str,
    ) -> Result<Vec<Pending>, ExportError> {
        self.each_map(packing, |map, layout, produce| write_file(layout, &folder.join(map.file_name(stem)), produce))
    }

    /// PNG files, in the order of [`Packing::maps`].
    pub(super) fn map_bytes(&mut self, packing: &Packing) -> Result<Vec<Vec<u8>>, ExportError> {
        self.each_map(packing, |_, layout, produce| write_in_memory(layout, produce))
    }
}
