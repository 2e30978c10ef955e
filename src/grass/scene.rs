//! The description of a scene. Lengths are in metres with y up, angles in degrees, and colours linear.
//!
//! A direction on the ground is 0° along +x and 90° along +z.

use glam::{Vec2, Vec3, Vec4};

use super::{Animation, Camera, Map};

/// Everything that a frame depends on, apart from the time.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// The species. The terrain and ground of the first are the scene's.
    pub fields: Vec<GrassField>,
    /// Without one the air is still.
    pub wind: Option<Wind>,
    pub colliders: Vec<Collider>,
    pub bodies: Vec<RigidBodies>,
    pub camera: Camera,
    pub sun: Sun,
    /// From 0 (clear air) to 1 (mist).
    pub haze: f32,
    /// How much of the sky is clouded, from 0 to 1.
    pub clouds: f32,
    /// In stops: each one doubles the light.
    pub exposure: f32,
    pub debug: DebugView,
    /// Off, every active blade is tested against every object. The result is the same, only slower.
    pub object_lists: bool,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            fields: vec![GrassField::default()],
            wind: None,
            colliders: Vec::new(),
            bodies: Vec::new(),
            camera: Camera::default(),
            sun: Sun::default(),
            haze: 0.3,
            clouds: 0.4,
            exposure: 0.0,
            debug: DebugView::None,
            object_lists: true,
        }
    }
}

impl Scene {
    /// The scene without whatever cannot move a blade. While this stays equal, a simulation can go on.
    pub(crate) fn mechanics(&self) -> Self {
        let plain = GrassField::default();
        let field = |field: &GrassField| GrassField {
            lod: plain.lod,
            width: plain.width.clone(),
            profile: None,
            color: plain.color.clone(),
            palette: None,
            tip_color: plain.tip_color,
            tip_amount: plain.tip_amount,
            ground: plain.ground.clone(),
            ..field.clone()
        };
        Self {
            fields: self.fields.iter().map(field).collect(),
            wind: self.wind.clone(),
            colliders: self
                .colliders
                .iter()
                .map(|it| Collider { name: String::new(), color: Vec4::ONE, ..it.clone() })
                .collect(),
            bodies: self.bodies.clone(),
            ..Self::default()
        }
    }

    /// Whether the other scene is this one, but for where one collider stands.
    pub(crate) fn differs_only_by_moving(&self, collider: usize, other: &Self) -> bool {
        let mut moved = self.clone();
        if let (Some(own), Some(other)) = (moved.colliders.get_mut(collider), other.colliders.get(collider)) {
            own.position = other.position;
        }
        moved == *other
    }
}

/// One species, on a rectangle centred on the origin. Its maps span that rectangle, rows along +z.
#[derive(Clone, Debug, PartialEq)]
pub struct GrassField {
    /// The extent along x and z.
    pub size: Vec2,
    pub seed: u32,
    /// Off, every blade in view is drawn with all its knots.
    pub lod: bool,
    /// Blades per m².
    pub density: Map<f32>,
    /// The mean length of a blade.
    pub height: Map<f32>,
    /// The mean width of a blade, where it is widest.
    pub width: Map<f32>,
    /// How far blades arch over: 0 is straight, and at 1 the tips point downward.
    pub bend: Map<f32>,
    pub lean_direction: Map<f32>,
    /// How far blades are combed toward `lean_direction`: 0 not at all, 1 nearly flat.
    pub lean: Map<f32>,
    /// How much blades differ in length, width, bend and colour, from 0 to 1.
    pub variation: Map<f32>,
    /// How much neighbours share height, facing and colour, from 0 to 1. Near 1 they gather into tussocks.
    pub clumping: Map<f32>,
    /// The distance between clumps.
    pub clump_size: f32,
    pub color: Map<Vec4>,
    /// Replaces `color`: each blade takes the colour of a random pixel.
    pub palette: Option<Map<Vec4>>,
    pub tip_color: Vec4,
    /// How much of `tip_color` the tips take, from 0 to 1.
    pub tip_amount: f32,
    /// The blade from root to tip, x forward and y up, at any scale. `bend` arches it further.
    pub blade: Option<Vec<Vec2>>,
    /// Evenly spaced widths from root to tip, as shares of `width`.
    pub profile: Option<Vec<f32>>,
    /// The height of the ground.
    pub terrain: Map<f32>,
    pub ground: Ground,
    /// From 0 to 1. Stiff blades spring back faster and yield less to the wind.
    pub stiffness: f32,
    /// From 0 (blades swing for seconds) to 1 (they do not overshoot).
    pub damping: f32,
    /// The seconds that a trampled blade takes to stand up again.
    pub recovery: f32,
}

impl Default for GrassField {
    fn default() -> Self {
        Self {
            size: Vec2::splat(10.0),
            seed: 0,
            lod: true,
            density: Map::constant(1000.0),
            height: Map::constant(0.4),
            width: Map::constant(0.01),
            bend: Map::constant(0.5),
            lean_direction: Map::constant(0.0),
            lean: Map::constant(0.0),
            variation: Map::constant(0.5),
            clumping: Map::constant(0.4),
            clump_size: 0.55,
            color: Map::constant(Vec4::new(0.072, 0.15, 0.028, 1.0)),
            palette: None,
            tip_color: Vec4::new(0.36, 0.36, 0.11, 1.0),
            tip_amount: 0.35,
            blade: None,
            profile: None,
            terrain: Map::constant(0.0),
            ground: Ground::default(),
            stiffness: 0.5,
            damping: 0.5,
            recovery: 1.0,
        }
    }
}

/// The surface under the blades.
#[derive(Clone, Debug, PartialEq)]
pub struct Ground {
    pub color: Map<Vec4>,
    pub roughness: Option<Map<f32>>,
    /// Encoded 0..1, with green up in the picture.
    pub normal: Option<Map<Vec4>>,
    /// How often the maps repeat across the field.
    pub repeat: f32,
}

impl Default for Ground {
    fn default() -> Self {
        Self { color: Map::constant(Vec4::new(0.07, 0.055, 0.025, 1.0)), roughness: None, normal: None, repeat: 1.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Wind {
    /// Where it blows to.
    pub direction: f32,
    /// Over the first field: 0.3 is a breeze, 1 a strong wind.
    pub strength: Map<f32>,
    /// Multiplies the strength. Unlike that map, it can be animated.
    pub gain: f32,
    /// From 0 (steady) to 1 (calm between gusts).
    pub gustiness: f32,
    /// The distance between gusts.
    pub gust_size: f32,
    /// How fast gusts travel, in metres a second.
    pub speed: f32,
    pub animation: Option<Animation<Self>>,
}

impl Default for Wind {
    fn default() -> Self {
        Self {
            direction: 0.0,
            strength: Map::constant(0.5),
            gain: 1.0,
            gustiness: 0.7,
            gust_size: 5.0,
            speed: 3.5,
            animation: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ColliderShape {
    Sphere,
    /// Lies along x, or across its path like a roller.
    Capsule,
    Box,
}

/// An object that stands, or travels along a path, and pushes blades and rigid bodies aside.
#[derive(Clone, Debug, PartialEq)]
pub struct Collider {
    /// Of the node that it comes from.
    pub name: String,
    pub shape: ColliderShape,
    /// For a box, half its side.
    pub radius: f32,
    /// The distance between the centres of a capsule's ends.
    pub length: f32,
    /// Stretches a box along its axes.
    pub proportions: Vec3,
    /// Turns it about x, then z, then y.
    pub rotation: Vec3,
    /// The centre, unless there is a path.
    pub position: Vec3,
    /// Points for the centre, evenly spaced by length. The object turns to face along them.
    pub path: Option<Vec<Vec3>>,
    /// The seconds that the path takes.
    pub duration: f32,
    /// On, the object rests on the terrain, whatever the y of its position or path.
    pub on_ground: bool,
    pub animation: Option<Animation<Self>>,
    pub color: Vec4,
}

impl Default for Collider {
    fn default() -> Self {
        Self {
            name: String::new(),
            animation: None,
            shape: ColliderShape::Sphere,
            radius: 0.3,
            length: 1.0,
            proportions: Vec3::ONE,
            rotation: Vec3::ZERO,
            position: Vec3::new(0.0, 0.3, 0.0),
            path: None,
            duration: 4.0,
            on_ground: false,
            color: Vec4::new(0.62, 0.09, 0.05, 1.0),
        }
    }
}

/// Balls thrown onto the terrain at time 0.
#[derive(Clone, Debug, PartialEq)]
pub struct RigidBodies {
    pub count: u32,
    pub radius: f32,
    /// The extent along x and z, centred on the origin, over which they start.
    pub area: Vec2,
    pub seed: u32,
}

impl Default for RigidBodies {
    fn default() -> Self {
        Self { count: 16, radius: 0.25, area: Vec2::splat(6.0), seed: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sun {
    /// Above the horizon.
    pub elevation: f32,
    /// The direction on the ground in which it stands.
    pub azimuth: f32,
    /// 1 is daylight.
    pub intensity: f32,
}

impl Default for Sun {
    fn default() -> Self {
        Self { elevation: 24.0, azimuth: 215.0, intensity: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum DebugView {
    None,
    /// Tints blades by their number of segments.
    LodBands,
    /// Tints the tiles that are being simulated.
    ActiveTiles,
}
