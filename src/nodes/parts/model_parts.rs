//! A wired material, or the materials of a model's file, become those of a scene here. They are deferred, because their
//! maps must be rendered first.

use std::sync::Arc;

use super::maps::{DeferredMap, SceneInputs};
use crate::base::mesh::{Model, SharedMesh};
use crate::base::{Loaded, Picture};
use crate::grass::{Map, MaterialMaps, PropPart, Scene};
use crate::ir::RasterSource;
use crate::nodes::prelude::*;
use crate::schema::{BuildInputs, Channel};

/// A larger texture of a model is shrunk to this.
const LONGEST_SIDE: u32 = 2048;

pub struct DeferredMaterial {
    color: DeferredMap,
    roughness: DeferredMap,
    normal: DeferredMap,
    repeat: f32,
    is_cut_out: bool,
}

impl DeferredMaterial {
    /// From a parameter that takes a colour or a material. `can_be_cut` says whether its opacity counts.
    pub fn of(cx: &Lowering, inputs: &mut SceneInputs, param: &Param, repeat: f32, can_be_cut: bool) -> Self {
        let Some(Value::Material(material)) = cx.wired_at(param, inputs.resolution) else {
            let soil = MaterialMaps::default();
            let color = cx.field_at(param, inputs.resolution);
            let roughness = DeferredMap::Known(soil.roughness);
            let normal = DeferredMap::Known(soil.normal);
            let is_cut_out = can_be_cut && color.ty == FieldType::Color;
            return Self { color: inputs.texture(color, FieldType::Color), roughness, normal, repeat, is_cut_out };
        };
        let [color, opacity] = [Channel::BaseColor, Channel::Opacity].map(|channel| material[channel]);
        let is_cut_out = can_be_cut && cx.known_value(opacity).is_none_or(|value| value.x < 1.0);
        let color = if is_cut_out {
            cx.formula(FieldType::Color, "vec4f($0.rgb, $0.a * $1)", &[color, opacity])
        } else {
            color
        };
        Self {
            color: inputs.texture(color, FieldType::Color),
            roughness: inputs.texture(material[Channel::Roughness], FieldType::Scalar),
            normal: inputs.texture(material[Channel::Normal], FieldType::Color),
            repeat,
            is_cut_out,
        }
    }

    pub fn white() -> Self {
        let plain = MaterialMaps::default();
        let [color, roughness, normal] = [Map::color(Vec4::ONE), plain.roughness, plain.normal].map(DeferredMap::Known);
        Self { color, roughness, normal, repeat: 1.0, is_cut_out: false }
    }

    pub fn get(&self, build_inputs: &BuildInputs) -> MaterialMaps {
        let [color, roughness, normal] = [&self.color, &self.roughness, &self.normal].map(|map| map.get(build_inputs));
        MaterialMaps { color, roughness, normal, repeat: self.repeat, is_cut_out: self.is_cut_out }
    }
}

pub struct DeferredPart {
    mesh: SharedMesh,
    material: DeferredMaterial,
    has_colors: bool,
}

impl DeferredPart {
    /// A whole model in one material.
    pub fn whole(model: &Model, material: DeferredMaterial) -> Vec<Self> {
        vec![Self::of_mesh(model.mesh.clone(), material)]
    }

    pub fn of_mesh(mesh: SharedMesh, material: DeferredMaterial) -> Self {
        Self { mesh, material, has_colors: false }
    }

    /// A model in what is wired to `material`, or else with the materials of its file.
    pub fn of_model(
        cx: &Lowering,
        inputs: &mut SceneInputs,
        model: &Loaded<Model>,
        material: &Param,
        repeat: f32,
    ) -> Vec<Self> {
        match cx.wired(material) {
            Some(_) => Self::whole(&model.content, DeferredMaterial::of(cx, inputs, material, repeat, true)),
            None => Self::own(cx, inputs, model),
        }
    }

    /// A model with the materials of its file.
    pub fn own(cx: &Lowering, inputs: &mut SceneInputs, model: &Loaded<Model>) -> Vec<Self> {
        // Parts that share a picture share its key, so that it is rendered once.
        let mut pictures: Vec<Arc<Picture>> = Vec::new();
        let mut map = |picture: &Option<Arc<Picture>>, factor: Vec4, plain: Vec4| {
            let Some(picture) = picture else { return DeferredMap::Known(Map::color(plain)) };
            let index = pictures.iter().position(|known| Arc::ptr_eq(known, picture)).unwrap_or(pictures.len());
            if index == pictures.len() {
                pictures.push(Arc::clone(picture));
            }
            let source = RasterSource::Picture { picture: Arc::clone(picture), key: Key::of((model.key, index)) };
            let texture = cx.sampled(cx.raster(picture.ty, picture.size, source), Filter::Linear, Edge::Repeat);
            let args = [cx.convert(texture, FieldType::Color), cx.vector4_of(factor)];
            let tinted = cx.formula(FieldType::Color, "$0 * $1", &args);
            let size = Size::new(picture.size.width.min(LONGEST_SIDE), picture.size.height.min(LONGEST_SIDE));
            inputs.texture_of_size(tinted, size)
        };
        let parts = model.content.parts.iter().zip(model.content.pieces()).map(|(part, mesh)| {
            let material = DeferredMaterial {
                color: map(&part.texture, part.color, part.color),
                roughness: DeferredMap::Known(Map::scalar(part.roughness)),
                normal: map(&part.normal_map, Vec4::ONE, Vec4::new(0.5, 0.5, 1.0, 1.0)),
                repeat: 1.0,
                is_cut_out: part.is_cut_out,
            };
            Self { mesh: mesh.clone(), material, has_colors: true }
        });
        parts.collect()
    }

    pub fn add_to(&self, scene: &mut Scene, build_inputs: &BuildInputs) -> PropPart {
        PropPart {
            mesh: scene.add_mesh(&self.mesh),
            material: self.material.get(build_inputs),
            has_colors: self.has_colors,
        }
    }
}
