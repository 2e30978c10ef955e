//! What a scene may ask for.

use glam::Vec2;

use super::{KinematicBody, Map, Quantity, Scene, Species, Texels};
use crate::base::Size;

/// The most blades in a scene, over all its species.
const MAX_BLADES: u64 = 512_000_000;
/// Tiles are sized for a field's densest spot, so that spot has a limit of its own.
const MAX_BLADES_AT_PEAK: u64 = 16 * MAX_BLADES;
pub(in crate::grass) const MAX_SPECIES: usize = 16;
pub(in crate::grass) const MAX_COLLIDERS: usize = 4096;
const MAX_MAP_SIDE: usize = 8192;
/// Farther out, 32-bit positions are too coarse for a blade.
pub(in crate::grass) const MAX_EXTENT: f32 = 20_000.0;
const MAX_NUMBER: f32 = 1e6;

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
        self.maps().iter().try_for_each(|(map, quantity)| check_map(map, *quantity))
    }

    /// Checks all but the maps.
    pub(in crate::grass) fn validate_numbers(&self) -> Result<(), InvalidScene> {
        check_count("grass fields", self.species.len() as u64, MAX_SPECIES)?;
        self.species.iter().try_for_each(check_species)?;
        check_range("the size of the ground", self.ground.size.to_array(), MAX_EXTENT)?;
        check_numbers("the ground's repeat", [self.ground.repeat])?;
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
