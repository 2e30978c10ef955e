//! These limits bound what a scene may ask for, and the checks say which of them a scene breaks.

use glam::Vec2;

use super::{
    Anchor, KinematicBody, Map, MeshCounts, MeshId, PlantPart, Prop, PropRole, Quantity, Scene, Species, Texels,
};
use crate::base::Size;

/// The most blades in a scene, over all its species.
const MAX_BLADES: u64 = 512_000_000;
/// Tiles are sized for a field's densest spot, so that spot has a limit of its own.
const MAX_BLADES_AT_PEAK: u64 = 16 * MAX_BLADES;
pub(in crate::grass) const MAX_SPECIES: usize = 16;
pub(in crate::grass) const MAX_COLLIDERS: usize = 4096;
pub(in crate::grass) const MAX_PLANT_PARTS: usize = 48;
/// Of all copies of a part on one plant.
const MAX_PLANT_TRIANGLES: usize = 100_000;
const MAX_MAP_SIDE: usize = 8192;
/// Farther out, 32-bit positions are too coarse for a blade.
pub(in crate::grass) const MAX_EXTENT: f32 = 20_000.0;
const MAX_NUMBER: f32 = 1e6;
const MAX_PROPS: usize = 256;
const MAX_PARTS: usize = 2048;
/// With what the runtime adds to it, such a mesh still fits the storage buffer that every adapter has.
const MAX_MESH_VERTICES: usize = 2_000_000;
const MAX_MESH_TRIANGLES: usize = 2_000_000;
const MAX_SCENE_TRIANGLES: usize = 16_000_000;

/// Why a scene cannot be rendered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum InvalidScene {
    #[error("{blades:.0} blades were asked for, and the limit is {MAX_BLADES}")]
    TooManyBlades { blades: f64 },
    #[error("the density peaks at {peak} blades per m², and the limit for a field of this size is {limit:.0}")]
    PeakTooDense { peak: f32, limit: f64 },
    #[error("there are {count} {what}, and the limit is {limit}")]
    TooMany { what: &'static str, count: u64, limit: usize },
    #[error("{what} is {value}, and must be between {} and {limit}", -limit)]
    OutOfRange { what: &'static str, value: f32, limit: f32 },
    #[error("a map of {size} does not have that many texels")]
    RaggedMap { size: Size },
    #[error("{0}")]
    BadMesh(&'static str),
}

/// Refuses a field of constant density that has too many blades, at no cost.
pub(crate) fn check_blade_count(size: Vec2, density: f32) -> Result<(), InvalidScene> {
    check_total(area(size) * f64::from(density.max(0.0)))
}

pub(in crate::grass) fn area(size: Vec2) -> f64 {
    f64::from(size.x.max(0.0)) * f64::from(size.y.max(0.0))
}

/// Takes each species with the mean and the peak of its density.
pub(in crate::grass) fn check_densities<'a>(
    densities: impl Iterator<Item = (&'a Species, f32, f32)> + Clone,
) -> Result<(), InvalidScene> {
    check_total(densities.clone().map(|(species, mean, _)| area(species.size) * f64::from(mean)).sum())?;
    for (species, _, peak) in densities {
        let limit = MAX_BLADES_AT_PEAK as f64 / area(species.size);
        if f64::from(peak) > limit {
            return Err(InvalidScene::PeakTooDense { peak, limit });
        }
    }
    Ok(())
}

pub(in crate::grass) fn check_map_size(size: Size) -> Result<(), InvalidScene> {
    check_count("pixels along a map", size.longer_side().into(), MAX_MAP_SIDE)?;
    if size.area() == 0 { Err(InvalidScene::RaggedMap { size }) } else { Ok(()) }
}

impl Scene {
    /// Checks all but the number of blades, which takes a look at every texel of the densities.
    pub(in crate::grass) fn validate(&self) -> Result<(), InvalidScene> {
        self.validate_numbers()?;
        for mesh in self.meshes.iter().map(|it| &it.mesh) {
            let corners = [mesh.bounds().low, mesh.bounds().high];
            check_range("a coordinate of a mesh", corners.into_iter().flat_map(|it| it.to_array()), MAX_EXTENT)?;
            let is_surface = || self.species.iter().any(|it| it.surface.is_some_and(|id| self.mesh(id) == mesh));
            if !mesh.area().is_normal() && is_surface() {
                return Err(InvalidScene::BadMesh("a surface has no area"));
            }
        }
        self.maps().iter().try_for_each(|(map, quantity)| check_map(map, *quantity))
    }

    fn validate_props(&self) -> Result<(), InvalidScene> {
        check_count("props", self.props.len() as u64, MAX_PROPS)?;
        let parts = self.props.iter().flat_map(|prop| &prop.parts);
        check_count("parts of props", parts.clone().count() as u64, MAX_PARTS)?;
        check_count("meshes", self.meshes.len() as u64, MAX_PARTS + MAX_PLANT_PARTS + MAX_SPECIES)?;
        let counts = self.meshes.iter().map(|mesh| mesh.counts);
        for MeshCounts { vertices, triangles, .. } in counts.clone() {
            check_count("vertices in one mesh of the scene", vertices.into(), MAX_MESH_VERTICES)?;
            check_count("triangles in one mesh of the scene", triangles.into(), MAX_MESH_TRIANGLES)?;
            if triangles == 0 {
                return Err(InvalidScene::BadMesh("a mesh has no triangles"));
            }
        }
        let size = |it: MeshCounts| u64::from(it.triangles.max(it.vertices));
        check_count("triangles in the scene's meshes", counts.map(size).sum(), MAX_SCENE_TRIANGLES)?;
        let grown_on = |prop: &Prop| if let PropRole::Surface(id) = prop.role { Some(id) } else { None };
        let surfaces = self.species.iter().filter_map(|species| species.surface);
        let mut used =
            parts.clone().map(|part| part.mesh).chain(self.props.iter().filter_map(grown_on)).chain(surfaces);
        if used.any(|MeshId(index)| index >= self.meshes.len()) {
            return Err(InvalidScene::BadMesh("a mesh that is used is missing"));
        }
        for prop in &self.props {
            check_numbers("the position or scale of a prop", prop.position.extend(prop.scale).to_array())?;
            if prop.parts.is_empty() || prop.scale <= 0.0 || !prop.rotation.is_normalized() {
                return Err(InvalidScene::BadMesh("a prop has no parts, no size or no proper rotation"));
            }
        }
        check_numbers("the repeat of a prop", parts.map(|part| part.material.repeat))
    }

    fn validate_plants(&self) -> Result<(), InvalidScene> {
        check_count("parts of plants and scattered meshes", self.plant_parts().count() as u64, MAX_PLANT_PARTS)?;
        for (_, PlantPart { look, anchors, .. }) in self.plant_parts() {
            let mesh = self.meshes.get(look.mesh.0).ok_or(InvalidScene::BadMesh("a mesh that is used is missing"))?;
            let triangles = u64::from(mesh.counts.triangles.max(mesh.counts.vertices / 3)) * anchors.len() as u64;
            check_count("triangles in one plant or scattered mesh", triangles, MAX_PLANT_TRIANGLES)?;
            let is_proper = |it: &Anchor| (0.0..=1.0).contains(&it.along) && it.rotation.is_normalized();
            if anchors.is_empty() || !anchors.iter().all(is_proper) {
                return Err(InvalidScene::BadMesh("a part of a plant has no place on its stem, or no proper rotation"));
            }
            let numbers = anchors.iter().flat_map(|it| it.offset.extend(it.scale).to_array());
            check_numbers("the place, scale or repeat of a part of a plant", numbers.chain([look.material.repeat]))?;
        }
        Ok(())
    }

    /// Checks all but the maps and the lists of the meshes.
    pub(in crate::grass) fn validate_numbers(&self) -> Result<(), InvalidScene> {
        check_count("grass fields", self.species.len() as u64, MAX_SPECIES)?;
        self.species.iter().try_for_each(check_species)?;
        check_range("the size of the ground", self.ground.size.to_array(), MAX_EXTENT)?;
        check_numbers("the ground's repeat", [self.ground.material.repeat])?;
        self.validate_props()?;
        self.validate_plants()?;
        let bodies: u64 = self.bodies.iter().map(|group| u64::from(group.count)).sum();
        check_count("objects", bodies + self.colliders.len() as u64, MAX_COLLIDERS)?;
        self.colliders.iter().try_for_each(check_collider)?;
        for group in &self.bodies {
            check_numbers("the radius or area of rigid bodies", [group.radius, group.area.x, group.area.y])?;
        }
        check_numbers("a number of the wind", self.wind.state.numbers())?;
        check_numbers("a number of the camera", self.camera.numbers())?;
        check_numbers("a number of the sun, haze, clouds or exposure", self.atmosphere.numbers())
    }
}

fn check_species(species: &Species) -> Result<(), InvalidScene> {
    check_range("the size of a field", species.size.to_array(), MAX_EXTENT)?;
    check_numbers("the clump size", [species.clump_size])?;
    check_numbers("the greatest slope, or how upright blades are", [species.max_slope, species.upright])?;
    check_numbers("the tip amount", [species.tip_amount])?;
    check_numbers("the stiffness, damping or recovery", [species.stiffness, species.damping, species.recovery])?;
    check_numbers("a coordinate of the blade", species.blade.iter().flatten().flat_map(Vec2::to_array))?;
    check_numbers("a width of the profile", species.profile.iter().flatten().copied())
}

fn check_collider(collider: &KinematicBody) -> Result<(), InvalidScene> {
    let path = collider.path.iter().flatten().flat_map(|point| point.to_array());
    check_numbers("a coordinate of a collider", path.chain(collider.position.numbers()))?;
    check_numbers("the size or rotation of a collider", collider.form.numbers())?;
    check_numbers("the duration of a path", [collider.duration])
}

fn check_map(map: &Map, quantity: Quantity) -> Result<(), InvalidScene> {
    let size = map.size();
    check_map_size(size)?;
    let is_whole = match map.texels() {
        Texels::Host(values) => values.len() == size.area() * quantity.channels(),
        Texels::Device(_) => quantity != Quantity::Elevation,
    };
    if is_whole { Ok(()) } else { Err(InvalidScene::RaggedMap { size }) }
}

fn check_total(blades: f64) -> Result<(), InvalidScene> {
    if blades.round() > MAX_BLADES as f64 { Err(InvalidScene::TooManyBlades { blades }) } else { Ok(()) }
}

fn check_count(what: &'static str, count: u64, limit: usize) -> Result<(), InvalidScene> {
    if count > limit as u64 { Err(InvalidScene::TooMany { what, count, limit }) } else { Ok(()) }
}

fn check_numbers(what: &'static str, values: impl IntoIterator<Item = f32>) -> Result<(), InvalidScene> {
    check_range(what, values, MAX_NUMBER)
}

fn check_range(what: &'static str, values: impl IntoIterator<Item = f32>, limit: f32) -> Result<(), InvalidScene> {
    let stray = values.into_iter().find(|value| !(-limit..=limit).contains(value));
    stray.map_or(Ok(()), |value| Err(InvalidScene::OutOfRange { what, value, limit }))
}
