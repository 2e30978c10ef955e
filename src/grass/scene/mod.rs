//! A scene is plain data. Whatever varies over the field is a [`Map`], and whatever varies in time is a [`Track`].
//!
//! Lengths are in metres with y up, angles in degrees, and colours linear. A direction on the ground is 0° along +x
//! and 90° along +z. The names of the fields are those of the pack, so they are part of its format.

mod camera;
mod limits;
mod map;
mod meshes;
mod objects;
mod plant;
mod shape;
mod sites;
mod species;
mod terrain;
mod track;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use crate::base::Key;

pub(crate) use camera::{Camera, Ray};
pub(crate) use limits::check_blade_count;
pub(super) use limits::{
    InvalidScene, MAX_COLLIDERS, MAX_EXTENT, MAX_PLANT_PARTS, MAX_SPECIES, area, check_densities, check_map_size,
};
pub(super) use map::{DeviceEncoding, Texels};
pub(crate) use map::{Map, Quantity};
pub(crate) use meshes::{MaterialMaps, MeshId, Prop, PropPart, PropRole};
pub(super) use meshes::{MeshCounts, SceneMesh, with_uvs_from_above};
pub(crate) use objects::{ColliderForm, ColliderShape, KinematicBody, RigidBodies};
pub(crate) use plant::{Anchor, PartForm, PlantPart};
pub(crate) use shape::KNOTS;
pub(super) use shape::{BladeShape, SEGMENTS, droop};
pub(super) use sites::{CLEARANCE_SIDE, CLEARED_RISE};
pub(crate) use sites::{Clearance, Site};
pub use species::MapKind;
pub(crate) use species::Species;
pub(crate) use terrain::Terrain;
pub(super) use terrain::{PLAIN_EXTENT, PlacedMesh};
pub(super) use track::Moment;
pub(crate) use track::{STEPS_PER_SECOND, Track};

/// A field of grass with its ground, wind and light, as a pack holds it. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    pub(crate) ground: Ground,
    pub(crate) species: Vec<Species>,
    /// Those of the surfaces, the props and the plants, each once.
    pub(crate) meshes: Vec<SceneMesh>,
    pub(crate) props: Vec<Prop>,
    pub(crate) wind: Wind,
    pub(crate) colliders: Vec<KinematicBody>,
    pub(crate) bodies: Vec<RigidBodies>,
    pub(crate) camera: Track<Camera>,
    pub(crate) atmosphere: Track<Atmosphere>,
    pub(crate) debug: DebugView,
    /// Off, every active blade is tested against every collider. The result is the same, only slower.
    pub(crate) object_lists: bool,
}

impl Scene {
    /// Level ground with nothing on it.
    pub(crate) fn bare() -> Self {
        Self {
            ground: Ground::default(),
            species: Vec::new(),
            meshes: Vec::new(),
            props: Vec::new(),
            wind: Wind::still(),
            colliders: Vec::new(),
            bodies: Vec::new(),
            camera: Track::constant(Camera::default()),
            atmosphere: Track::constant(Atmosphere::default()),
            debug: DebugView::None,
            object_lists: true,
        }
    }

    /// The extent of the terrain along x and z. It is centred on the origin.
    pub fn size(&self) -> [f32; 2] {
        self.ground.size.to_array()
    }

    /// The height of the ground at a point. Beyond the terrain it levels out into a plain. Where grass grows on a
    /// mesh, it is the top of that.
    pub fn ground_height(&self, x: f32, z: f32) -> f32 {
        Terrain::of(self).top(Vec2::new(x, z))
    }

    /// How many kinds of grass grow in it.
    pub fn species_count(&self) -> usize {
        self.species.len()
    }

    pub(crate) fn has_objects(&self) -> bool {
        !self.colliders.is_empty() || self.bodies.iter().any(|group| group.count > 0)
    }

    /// How many numbers its maps hold. Alpha, which is the same everywhere, does not count.
    #[cfg(any(feature = "editor", test))]
    pub(crate) fn map_numbers(&self) -> usize {
        self.maps().iter().map(|(map, quantity)| map.size().area() * quantity.channels().min(3)).sum()
    }

    /// The vertices and the triangles of its meshes together.
    #[cfg(any(feature = "editor", test))]
    pub(crate) fn mesh_elements(&self) -> usize {
        self.meshes.iter().map(|it| it.mesh.positions.len() + it.mesh.triangles().len()).sum()
    }

    pub(crate) fn has_map(&self, map: &Map) -> bool {
        self.maps().iter().any(|(own, _)| own == map)
    }

    /// Stands for all that it holds.
    pub(crate) fn key(&self) -> Key {
        let maps: Vec<Key> = self.maps().iter().map(|(map, _)| map.key()).collect();
        let meshes: Vec<Key> = self.meshes.iter().map(|it| it.mesh.key()).collect();
        Key::of((serde_json::to_vec(self).ok(), maps, meshes))
    }

    /// Every map, in the order of the pack.
    pub(super) fn maps_mut(&mut self) -> impl Iterator<Item = (&mut Map, Quantity)> {
        let Ground { height, material, .. } = &mut self.ground;
        let ground = [(height, Quantity::Elevation)].into_iter().chain(material.maps_mut());
        let parts = self.props.iter_mut().flat_map(|prop| &mut prop.parts);
        ground
            .chain([(&mut self.wind.strength, Quantity::WindStrength)])
            .chain(self.species.iter_mut().flat_map(Species::maps_mut))
            .chain(parts.flat_map(|part| part.material.maps_mut()))
    }

    /// As [`Self::maps_mut`].
    pub(super) fn maps(&self) -> Vec<(Map, Quantity)> {
        let mut owned = Self {
            ground: self.ground.clone(),
            species: self.species.clone(),
            props: self.props.clone(),
            wind: self.wind.clone(),
            ..Self::bare()
        };
        owned.maps_mut().map(|(map, quantity)| (map.clone(), quantity)).collect()
    }

    /// Whether a map that moves blades is one moment of an animation, so that each step needs that of its own time.
    pub(crate) fn has_animated_mechanics(&self) -> bool {
        self.mechanics().maps().iter().any(|(map, _)| map.is_animated())
    }

    /// Its mechanics without the maps, which a brush can change.
    pub(crate) fn mechanics_without_maps(&self) -> Self {
        let mut mechanics = self.mechanics();
        for (map, _) in mechanics.maps_mut() {
            *map = Map::scalar(0.0);
        }
        mechanics
    }

    /// The scene without whatever cannot move a blade. While this stays equal, a simulation can go on.
    pub(crate) fn mechanics(&self) -> Self {
        let plain_body = |body: &KinematicBody| KinematicBody { name: String::new(), color: Vec4::ONE, ..body.clone() };
        Self {
            ground: Ground { height: self.ground.height.identity(), material: MaterialMaps::default(), ..self.ground },
            meshes: self.meshes.clone(),
            props: self.props.iter().map(Prop::mechanics).collect(),
            species: self.species.iter().map(Species::mechanics).collect(),
            wind: Wind { strength: self.wind.strength.identity_over_time(), state: self.wind.state.clone() },
            colliders: self.colliders.iter().map(plain_body).collect(),
            bodies: self.bodies.clone(),
            ..Self::bare()
        }
    }
}

/// The surface under the blades, on a rectangle centred on the origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ground {
    /// The extent along x and z.
    pub size: Vec2,
    /// The host must hold its texels, since rigid bodies and the pointer need them too.
    pub height: Map,
    pub material: MaterialMaps,
    /// Where all grass grows on meshes, there is no terrain. Its height is then that of their lowest point.
    pub is_present: bool,
}

impl Default for Ground {
    fn default() -> Self {
        Self { size: Vec2::splat(10.0), height: Map::scalar(0.0), material: MaterialMaps::default(), is_present: true }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Wind {
    /// Over the ground: 0.3 is a breeze, and 1 a strong wind.
    pub strength: Map,
    pub state: Track<WindState>,
}

impl Wind {
    pub fn still() -> Self {
        Self { strength: Map::scalar(0.0), state: Track::constant(WindState { speed: 0.0, ..WindState::default() }) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct WindState {
    /// Where it blows to, as x and z.
    pub direction: Vec2,
    /// Multiplies the strength.
    pub gain: f32,
    /// From 0 (steady) to 1 (calm between gusts).
    pub gustiness: f32,
    /// The distance between gusts.
    pub gust_size: f32,
    /// How fast gusts travel, in metres a second.
    pub speed: f32,
}

impl Default for WindState {
    fn default() -> Self {
        Self { direction: Vec2::X, gain: 1.0, gustiness: 0.7, gust_size: 5.0, speed: 3.5 }
    }
}

/// The sun, the air and the exposure.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Atmosphere {
    /// Above the horizon.
    pub sun_elevation: f32,
    /// The direction on the ground in which the sun stands.
    pub sun_azimuth: f32,
    /// 1 is daylight.
    pub sun_intensity: f32,
    /// From 0 (clear air) to 1 (mist).
    pub haze: f32,
    /// How much of the sky is clouded, from 0 to 1.
    pub clouds: f32,
    /// In stops: each one doubles the light.
    pub exposure: f32,
}

impl Atmosphere {
    pub fn to_sun(self) -> Vec3 {
        let (height, spread) = self.sun_elevation.to_radians().sin_cos();
        let bearing = Vec2::from_angle(self.sun_azimuth.to_radians()) * spread;
        Vec3::new(bearing.x, height, bearing.y)
    }
}

impl Default for Atmosphere {
    fn default() -> Self {
        Self { sun_elevation: 24.0, sun_azimuth: 215.0, sun_intensity: 1.0, haze: 0.3, clouds: 0.4, exposure: 0.0 }
    }
}

#[derive(
    Default, Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr, Serialize, Deserialize,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub(crate) enum DebugView {
    #[default]
    None,
    /// Tints blades by their number of segments.
    LodBands,
    /// Tints the tiles that are being simulated.
    ActiveTiles,
}
