//! A [`Substrate`] is what a species stands on: the terrain, or a mesh. It adds the species to a scene, and the first
//! one also brings the ground.

use glam::{Quat, Vec3Swizzles};

use super::maps::{self, SceneInputs};
use super::model_parts::{DeferredMaterial, DeferredPart};
use crate::base::Loaded;
use crate::base::color;
use crate::base::mesh::{Model, SharedMesh};
use crate::grass::{Ground, Map, Prop, PropRole, Scene, Species};
use crate::nodes::grass_field::{GROUND, GROUND_REPEAT, SOIL, TERRAIN};
use crate::nodes::prelude::*;
use crate::schema::BuildInputs;

pub enum Substrate {
    Terrain { height: maps::DeferredMap, material: Box<DeferredMaterial> },
    Surface { name: String, mesh: SharedMesh, parts: Vec<DeferredPart> },
}

impl Substrate {
    pub fn new(cx: &Lowering, inputs: &mut SceneInputs, surface: Option<&Loaded<Model>>) -> Self {
        let ground =
            |inputs: &mut SceneInputs| DeferredMaterial::of(cx, inputs, &GROUND, cx.number(&GROUND_REPEAT), false);
        let Some(model) = surface else {
            return Self::Terrain { height: inputs.terrain(&TERRAIN), material: Box::new(ground(inputs)) };
        };
        // A model keeps its own look until the artist chooses a ground.
        let is_soil = cx.wired(&GROUND).is_none()
            && cx.known_value(cx.color(&GROUND)) == Some(color::from_srgb8((SOIL << 8 | 0xff).to_be_bytes()));
        let parts = match is_soil && model.content.has_own_look() {
            true => DeferredPart::own(cx, inputs, model),
            false => DeferredPart::whole(&model.content, ground(inputs)),
        };
        Self::Surface { name: cx.surroundings.name(), mesh: model.content.mesh.clone(), parts }
    }

    /// The first species on the terrain, or on a mesh, gives it its form and its ground.
    pub fn add_species(&self, scene: &mut Scene, build_inputs: &BuildInputs, mut species: Species) {
        match self {
            Self::Terrain { height, material } if scene.species.iter().all(|it| it.surface.is_some()) => {
                scene.ground = Ground {
                    size: species.size,
                    height: height.get(build_inputs),
                    material: material.get(build_inputs),
                    is_present: true,
                };
            }
            Self::Terrain { .. } => {}
            Self::Surface { name, mesh, parts } => {
                if scene.species.is_empty() {
                    let bounds = mesh.bounds();
                    let height = Map::scalar(bounds.low.y);
                    let size = 2.0 * bounds.low.abs().max(bounds.high.abs()).xz();
                    scene.ground = Ground { size, height, is_present: false, ..Ground::default() };
                }
                let id = scene.add_mesh(mesh);
                species.surface = Some(id);
                if scene.species.iter().all(|it| it.surface != species.surface) {
                    let parts = parts.iter().map(|part| part.add_to(scene, build_inputs)).collect();
                    scene.props.push(Prop {
                        name: name.clone(),
                        role: PropRole::Surface(id),
                        position: Vec3::ZERO,
                        lift: None,
                        rotation: Quat::IDENTITY,
                        scale: 1.0,
                        parts,
                    });
                }
            }
        }
        scene.species.push(species);
    }
}
