//! What a scene may ask for.

use glam::Vec2;

use super::survey::Survey;
use super::{Collider, GrassField, Scene};
use crate::base::Size;

/// The most blades in a scene, over all its fields.
const MAX_BLADES: u64 = 512_000_000;
/// Tiles are sized for a field's densest spot, so that spot has a limit of its own.
const MAX_BLADES_AT_PEAK: u64 = 16 * MAX_BLADES;
const MAX_FIELDS: u64 = 16;
const MAX_OBJECTS: u64 = 4096;
const MAX_MAP_SIDE: u64 = 8192;
/// Farther out, 32-bit positions are too coarse for a blade.
const MAX_EXTENT: f32 = 20_000.0;
const MAX_NUMBER: f32 = 1e6;

/// Why a scene cannot be rendered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum InvalidScene {
    #[error("{blades:.0} blades were asked for, and the limit is {MAX_BLADES}")]
    TooManyBlades { blades: f64 },
    #[error("the density peaks at {peak} blades per m², and the limit for a field of this size is {limit:.0}")]
    PeakTooDense { peak: f32, limit: f64 },
    #[error("there are {count} {what}, and the limit is {limit}")]
    TooMany { what: &'static str, count: u64, limit: u64 },
    #[error("{what} is {value}, and must be between {} and {limit}", -limit)]
    OutOfRange { what: &'static str, value: f32, limit: f32 },
}

/// Refuses a field of constant density that has too many blades, at no cost.
pub fn check_blade_count(size: Vec2, density: f32) -> Result<(), InvalidScene> {
    check_total(area(size) * f64::from(density.max(0.0)))
}

pub(crate) fn area(size: Vec2) -> f64 {
    f64::from(size.x.max(0.0)) * f64::from(size.y.max(0.0))
}

impl Scene {
    #[cfg(test)]
    pub fn validate(&self) -> Result<(), InvalidScene> {
        let densities: Vec<_> =
            self.fields.iter().map(|it| Survey::new(&it.density, super::map::Quantity::Density)).collect();
        self.validate_surveyed(densities.iter())
    }

    /// Checks the scene against the limits, given the survey of each field's density.
    pub(crate) fn validate_surveyed<'a>(
        &self,
        densities: impl Iterator<Item = &'a Survey> + Clone,
    ) -> Result<(), InvalidScene> {
        let surveyed = self.fields.iter().zip(densities);
        check_total(surveyed.clone().map(|(field, density)| area(field.size) * f64::from(density.mean)).sum())?;
        for (field, density) in surveyed {
            check_field(field)?;
            let (peak, limit) = (density.range.high, MAX_BLADES_AT_PEAK as f64 / area(field.size));
            if f64::from(peak) > limit {
                return Err(InvalidScene::PeakTooDense { peak, limit });
            }
        }
        check_count("grass fields", self.fields.len() as u64, MAX_FIELDS)?;
        let bodies: u64 = self.bodies.iter().map(|group| u64::from(group.count)).sum();
        check_count("objects", bodies + self.colliders.len() as u64, MAX_OBJECTS)?;
        self.colliders.iter().try_for_each(check_collider)?;
        for group in &self.bodies {
            check_numbers("the radius or area of rigid bodies", [group.radius, group.area.x, group.area.y])?;
        }
        if let Some(wind) = &self.wind {
            check_numbers("a number of the wind", [wind.direction, wind.gustiness, wind.gust_size, wind.speed])?;
            check_map(wind.strength.size())?;
        }
        check_numbers("a coordinate of the eye", self.camera.eye.to_array())?;
        check_numbers("a coordinate of the target", self.camera.target.to_array())?;
        check_numbers("the field of view", [self.camera.fov])?;
        check_numbers("a number of the sun", [self.sun.elevation, self.sun.azimuth, self.sun.intensity])?;
        check_numbers("the haze, clouds or exposure", [self.haze, self.clouds, self.exposure])
    }
}

fn check_field(field: &GrassField) -> Result<(), InvalidScene> {
    check_range("the size of a field", field.size.to_array(), MAX_EXTENT)?;
    check_numbers("the clump size", [field.clump_size])?;
    check_numbers("the tip amount", [field.tip_amount])?;
    check_numbers("the ground's repeat", [field.ground.repeat])?;
    check_numbers("the stiffness, damping or recovery", [field.stiffness, field.damping, field.recovery])?;
    check_numbers("a coordinate of the blade", field.blade.iter().flatten().flat_map(Vec2::to_array))?;
    check_numbers("a width of the profile", field.profile.iter().flatten().copied())?;
    let GrassField { density, height, width, bend, lean_direction, lean, variation, clumping, terrain, .. } = field;
    let scalars = [density, height, width, bend, lean_direction, lean, variation, clumping, terrain];
    scalars.into_iter().chain(&field.ground.roughness).try_for_each(|map| check_map(map.size()))?;
    let colors = [&field.color, &field.ground.color];
    colors.into_iter().chain(&field.ground.normal).try_for_each(|map| check_map(map.size()))
}

fn check_collider(collider: &Collider) -> Result<(), InvalidScene> {
    let points = collider.path.iter().flatten().chain([&collider.position]);
    check_numbers("a coordinate of a collider", points.flat_map(|point| point.to_array()))?;
    check_numbers("the radius or length of a collider", [collider.radius, collider.length])?;
    check_numbers("a proportion of a collider", collider.proportions.to_array())?;
    check_numbers("the rotation of a collider", collider.rotation.to_array())?;
    check_numbers("the duration of a path", [collider.duration])
}

fn check_total(blades: f64) -> Result<(), InvalidScene> {
    if blades.round() > MAX_BLADES as f64 { Err(InvalidScene::TooManyBlades { blades }) } else { Ok(()) }
}

fn check_map(size: Size) -> Result<(), InvalidScene> {
    check_count("pixels along a map", size.longer_side().into(), MAX_MAP_SIDE)
}

fn check_count(what: &'static str, count: u64, limit: u64) -> Result<(), InvalidScene> {
    if count > limit { Err(InvalidScene::TooMany { what, count, limit }) } else { Ok(()) }
}

fn check_numbers(what: &'static str, values: impl IntoIterator<Item = f32>) -> Result<(), InvalidScene> {
    check_range(what, values, MAX_NUMBER)
}

fn check_range(what: &'static str, values: impl IntoIterator<Item = f32>, limit: f32) -> Result<(), InvalidScene> {
    let stray = values.into_iter().find(|value| !(-limit..=limit).contains(value));
    stray.map_or(Ok(()), |value| Err(InvalidScene::OutOfRange { what, value, limit }))
}
