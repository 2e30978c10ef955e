//! The maps of a material are packed as each engine wants them. A [`Packing`] chooses the maps and makes a field for
//! each. The exporter first measures the emission, so that its map fits 0..1, and then renders all maps from one plan
//! and streams each to an encoder of its own.

use glam::Vec4;
use strum::VariantArray;

use super::encode::FileLayout;
use super::encoder::{Encoder, Sink};
use super::padding::{BLACK, NO_COLOR};
use super::picture::{StreamEnd, start_file, start_in_memory};
use super::{Engine, ExportError, Exporter, Folder, MapEncoding, Pending, PictureFormat};
use crate::base::FieldType;
use crate::base::mesh::{Mesh, Shape};
use crate::compile::{Lowered, Plan};
use crate::gpu::Rows;
use crate::ir::{Field, Program};
use crate::schema::{Channel, ChannelOrigin, Material};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportMap {
    Single(Channel),
    /// Occlusion, roughness and metallic in red, green and blue.
    Orm,
    /// Metallic, occlusion, a detail mask and smoothness: HDRP's mask map, which URP reads too.
    Mask,
    MetallicSmoothness,
}

/// Hands all the rows of a map to its argument.
type RowProducer<'a> = dyn FnMut(&mut Rows<StreamEnd>) -> Result<(), StreamEnd> + 'a;

/// Less alpha than this is zero in a map of 8 bits, and as much less than 1 is full.
const HALF_STEP: f32 = 0.5 / 255.0;

/// Each map of a material, in the order of [`Packing::maps`].
pub struct Written<T> {
    pub maps: Vec<T>,
    /// Whether the material hides all that is behind it, which only its pixels can tell.
    pub is_opaque: bool,
}

/// A material on its way to one engine.
pub struct Packing<'a> {
    pub lowered: &'a Lowered,
    pub material: &'a Material,
    pub engine: Engine,
    pub encoding: MapEncoding,
    /// What the emission map is divided by, so that it fits 0..1.
    pub emission_strength: f32,
}

impl Packing<'_> {
    pub fn file_name(&self, map: ExportMap, stem: &str) -> String {
        let suffix = match map {
            ExportMap::Single(channel) => channel.name(),
            ExportMap::Orm => "orm",
            ExportMap::Mask => "mask",
            ExportMap::MetallicSmoothness => "metallic_smoothness",
        };
        format!("{stem}_{suffix}.{}", self.encoding.format.extension())
    }

    /// The material's own mesh, or else a sphere. Colours of its vertices would tint the maps, and are left out.
    pub fn support(&self) -> Mesh {
        const SPHERE_DETAIL: u32 = 48;
        match &self.material.preview_setup.mesh {
            Some(mesh) => Mesh { colors: Vec::new(), ..mesh.textured().clone() },
            None => Mesh::of(Shape::Sphere, SPHERE_DETAIL),
        }
    }

    fn known(&self, channel: Channel) -> Option<Vec4> {
        self.lowered.program.known_value(self.material[channel])
    }

    fn has_full_opacity(&self) -> bool {
        self.known(Channel::Opacity).is_some_and(|opacity| opacity.x >= 1.0)
    }

    pub fn maps(&self) -> Vec<ExportMap> {
        let packed = match self.engine {
            Engine::UnityUrp => ExportMap::MetallicSmoothness,
            Engine::UnityHdrp => ExportMap::Mask,
            Engine::Gltf | Engine::Godot | Engine::Unreal | Engine::Usd => ExportMap::Orm,
            Engine::Maps | Engine::Shader | Engine::Curves | Engine::Grass | Engine::Foliage | Engine::Web => {
                let wired = Channel::VARIANTS
                    .iter()
                    .filter(|&&channel| self.material.origin_of(channel) == ChannelOrigin::Wired);
                return wired.map(|&channel| ExportMap::Single(channel)).collect();
            }
        };
        let is_wanted = |&channel: &Channel| match channel {
            Channel::BaseColor => true,
            Channel::Normal => self.material.origin_of(channel) != ChannelOrigin::Constant,
            Channel::Height => {
                self.material.origin_of(channel) != ChannelOrigin::Constant && self.engine != Engine::Gltf
            }
            Channel::Emission => self.known(channel).is_none_or(|light| light.truncate().max_element() > 0.0),
            _ => false,
        };
        Channel::VARIANTS.iter().copied().filter(is_wanted).map(ExportMap::Single).chain([packed]).collect()
    }

    /// How much the material hides of what is behind it, as in the preview.
    fn coverage(&self) -> Field {
        let args = [self.material[Channel::BaseColor], self.material[Channel::Opacity]];
        self.lowered.program.formula(FieldType::Scalar, "saturate($0.a) * saturate($1)", &args)
    }

    /// Marks the pixels that are to be padded: those that the map itself makes clear, and black ones that are cut out.
    fn marked_for_padding(&self, color: Field) -> Field {
        let is_black = format!("max($0.r, max($0.g, $0.b)) < {BLACK:?}");
        let lacks_color = format!("$0.a < {HALF_STEP:?} || ($1 < {HALF_STEP:?} && {is_black})");
        let code = format!("select($0, vec4f({NO_COLOR:?}, 0.0, 0.0, $0.a), {lacks_color})");
        self.lowered.program.formula(FieldType::Color, code, &[color, self.coverage()])
    }

    fn field(&self, map: ExportMap) -> Field {
        let field = self.unpadded_field(map);
        if field.ty == FieldType::Color { self.marked_for_padding(field) } else { field }
    }

    fn unpadded_field(&self, map: ExportMap) -> Field {
        let program: &Program = &self.lowered.program;
        let [roughness, metallic, occlusion] =
            [Channel::Roughness, Channel::Metallic, Channel::Occlusion].map(|it| self.material[it]);
        match map {
            ExportMap::Single(Channel::BaseColor) if self.engine != Engine::Maps => {
                let args = [self.material[Channel::BaseColor], self.coverage()];
                program.formula(FieldType::Color, "vec4f($0.rgb, $1)", &args)
            }
            ExportMap::Single(Channel::Normal) if self.engine == Engine::Unreal => {
                program.formula(FieldType::Vector, "vec3f($0.x, 1.0 - $0.y, $0.z)", &[self.material[Channel::Normal]])
            }
            // Its alpha hides no light in the preview, so it must not lead to padding.
            ExportMap::Single(Channel::Emission) => {
                let args = [self.material[Channel::Emission], program.scalar_of(self.emission_strength)];
                program.formula(FieldType::Color, "vec4f($0.rgb / $1, 1.0)", &args)
            }
            ExportMap::Single(channel) => self.material[channel],
            ExportMap::Orm => {
                program.formula(FieldType::Vector, "vec3f($0, $1, $2)", &[occlusion, roughness, metallic])
            }
            ExportMap::Mask | ExportMap::MetallicSmoothness => {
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
        encoding: MapEncoding,
    ) -> Result<Packing<'a>, ExportError> {
        let packing = Packing { lowered, material, engine, encoding, emission_strength: 1.0 };
        if !packing.maps().contains(&ExportMap::Single(Channel::Emission)) {
            return Ok(packing);
        }
        let program = &lowered.program;
        let brightest =
            program.formula(FieldType::Scalar, "max($0.r, max($0.g, $0.b))", &[material[Channel::Emission]]);
        let plan = lowered.plan(&[program.render(brightest, lowered.setting.size)])?;
        let mut peak = 1.0_f32;
        self.renderer.stream_pass(&plan, plan.outputs[0], &self.job.part(0, usize::MAX), &mut |values| {
            peak = values.iter().copied().filter(|value| value.is_finite()).fold(peak, f32::max);
            Ok::<_, ExportError>(())
        })?;
        // Two decimals are easy to type into an engine.
        let emission_strength = ((f64::from(peak) * 100.0 - 0.1).ceil() / 100.0) as f32;
        if emission_strength > 1.0 && !matches!(engine, Engine::Gltf | Engine::Godot | Engine::Usd) {
            self.warn(format!(
                "the emission map is scaled down to fit: multiply it by {emission_strength} in the engine"
            ));
        }
        Ok(Packing { emission_strength, ..packing })
    }

    /// Runs `start` for each map. They share one plan, and so whatever they have in common.
    fn each_map<T: Sink>(
        &mut self,
        packing: &Packing,
        mut start: impl FnMut(ExportMap, FileLayout, &mut RowProducer) -> Result<Encoder<T>, ExportError>,
    ) -> Result<Written<T>, ExportError> {
        let maps = packing.maps();
        let lowered = packing.lowered;
        let size = lowered.setting.size;
        let rasters: Vec<_> = maps.iter().map(|&map| lowered.program.render(packing.field(map), size)).collect();
        let plan: Plan = lowered.plan(&rasters)?;
        let shared = self.renderer.hold_inputs(&plan, &self.job)?;
        let mut encoders = Vec::new();
        let mut is_opaque = packing.has_full_opacity();
        for (index, (&map, &pass)) in maps.iter().zip(&plan.outputs).enumerate() {
            let job = self.job.part(index, maps.len());
            let alpha = matches!(map, ExportMap::Mask | ExportMap::MetallicSmoothness);
            let format = packing.encoding.format;
            let depth = packing.encoding.depth_of(map, packing.engine);
            let layout =
                FileLayout { format, depth, size, ty: plan[pass].ty, alpha, compression: png::Compression::Fast };
            let mut produce = |rows: &mut Rows<StreamEnd>| {
                self.renderer.stream_pass(&plan, pass, &job, &mut |floats| {
                    if map == ExportMap::Single(Channel::BaseColor) {
                        is_opaque &= floats.as_chunks().0.iter().all(|[_, _, _, alpha]| *alpha > 1.0 - HALF_STEP);
                    }
                    rows(floats)
                })
            };
            encoders.push(start(map, layout, &mut produce)?);
        }
        drop(shared);
        let notes = self.renderer.executor.notes(&plan);
        self.collect_warnings(notes);
        if !is_opaque && packing.encoding.format == PictureFormat::Jpeg && packing.engine != Engine::Maps {
            self.warn("a JPEG has no alpha, so the material's cut-out is lost. Choose PNG to keep it".to_owned());
        }
        let maps = encoders.into_iter().map(Encoder::finish).collect::<Result<_, _>>()?;
        Ok(Written { maps, is_opaque })
    }

    pub(super) fn map_files(
        &mut self,
        packing: &Packing,
        folder: Folder,
        stem: &str,
    ) -> Result<Written<Pending>, ExportError> {
        self.each_map(packing, |map, layout, produce| {
            start_file(layout, &folder.path(&packing.file_name(map, stem))?, produce)
        })
    }

    /// PNG files.
    pub(super) fn map_bytes(&mut self, packing: &Packing) -> Result<Written<Vec<u8>>, ExportError> {
        self.each_map(packing, |_, layout, produce| start_in_memory(layout, produce))
    }
}
