//! A species is measured as Sward draws it, and its tufts as an engine would, so that the one can be fitted to the
//! other.
//!
//! Both are seen as a player sees grass from some way off: from a little above, and from all sides in turn. The engine
//! is taken to light a matt surface by the scene's sun and sky, without shadows.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3, Vec4};

use super::overhead::from_above;
use super::raster::{BakedTexel, RasterProjection, rasterize};
use super::typical::TypicalSpecies;
use crate::base::{Cancelled, Grid, Job, Size};
use crate::grass::random::HashRng;
use crate::grass::scene::MAX_EXTENT;
use crate::grass::{Atmosphere, Camera, Daylight, LodBand, Map, Mesh, Player, SceneError, Shot, Thinning, Track};

/// The view's degrees above the ground, and its metres from the grass.
const ELEVATION: f32 = 25.0;
const DISTANCE: f32 = 10.0;
/// The sides from which the grass is seen.
const BEARINGS: u32 = 4;
/// A third of a picture of 720 rows through a lens of 45°.
const VIEW_PIXELS: u32 = 256;
const VIEW_DEGREES: f32 = 16.0;
/// This far down, in stops, the filmic curve is a straight line of this slope.
const LINEAR_EXPOSURE: f32 = -7.0;
const FILMIC_SLOPE: f32 = 0.16 / 0.22;
/// With fewer layers of leaves than this, too little of a picture is grass to take its colour from.
const LEAST_LEAF_AREA: f32 = 0.3;
/// Even black soil reflects about this share of the sun, under such a sward.
const SOIL_SHEEN: f32 = 0.008;
/// More cover than this says nothing of how many tufts it takes.
const FULL_COVER: f32 = 0.99;
/// The clumps along a patch whose cover is measured, and the most blades in it.
const PATCH_CLUMPS: f32 = 6.0;
const PATCH_BLADES: u32 = 30_000;
/// The tufts in a patch whose colour is measured.
const PATCH_TUFTS: u32 = 200;
const PATCH_SIZE: Size = Size::square(384);
const SILHOUETTE_SIZE: Size = Size::square(48);

fn oblique<'a>(extent: Vec2, size: Size) -> RasterProjection<'a> {
    from_above(extent, ELEVATION.to_radians().tan().recip(), size)
}

fn mean(grid: Grid<BakedTexel>) -> BakedTexel {
    BakedTexel::mean(grid.cells)
}

fn turn(share: f32) -> Quat {
    Quat::from_rotation_y(TAU * share)
}

/// The light of an engine that has the scene's sun and sky.
#[derive(Clone, Copy)]
pub(super) struct EngineLight(pub Atmosphere);

impl EngineLight {
    /// The radiance of a white, matt surface.
    pub fn on(self, normal: Vec3) -> Vec3 {
        let daylight = Daylight::of(self.0);
        daylight.ambient + daylight.sun * normal.dot(self.0.to_sun()).max(0.0)
    }
}

/// The meshes of one level of a species' tufts, with the texture of their cards if they have any.
#[derive(Clone, Copy)]
pub(super) struct TuftLevel<'a> {
    pub meshes: &'a [Mesh],
    pub texture: Option<&'a Grid<BakedTexel>>,
}

impl TuftLevel<'_> {
    /// The m² of ground that one tuft hides on average.
    pub fn silhouette(self, job: &Job) -> Result<f32, Cancelled> {
        let mut sum = 0.0;
        for (mesh, index) in self.meshes.iter().zip(0..) {
            let reach = mesh.positions.iter().map(|position| position.length()).fold(1e-6, f32::max);
            // The picture wraps, so it only has to be as large as the silhouette.
            let extent = reach * Vec2::new(2.0, 2.0 + ELEVATION.to_radians().tan().recip());
            for bearing in 0..BEARINGS {
                // Half a turn shows all that there is, and each tuft starts elsewhere in it.
                let turn = turn((bearing as f32 / BEARINGS as f32 + 0.31 * index as f32) / 2.0);
                let mut turned = Mesh::default();
                turned.append(mesh, |position| turn * position, turn);
                let projection = RasterProjection { texture: self.texture, ..oblique(extent, SILHOUETTE_SIZE) };
                sum += mean(rasterize(&turned, projection, job)?).cover * extent.element_product();
            }
        }
        Ok(sum / (BEARINGS as usize * self.meshes.len()) as f32)
    }

    /// The tufts that are seen, where they are scattered at random, so many on each m².
    pub fn radiances(self, density: f32, light: EngineLight, job: &Job) -> Result<Radiances, Cancelled> {
        let side = (PATCH_TUFTS as f32 / density).sqrt();
        let mut random = HashRng::new(0);
        let mut patch = Mesh::default();
        for mesh in self.meshes.iter().cycle().take(PATCH_TUFTS as usize) {
            let turn = turn(random.unit());
            let place = Vec3::new(random.unit(), 0.0, random.unit()) * side;
            patch.append(mesh, |position| turn * position + place, turn);
        }
        let daylight = Daylight::of(light.0);
        let to_sun = |bearing: u32| turn(bearing as f32 / BEARINGS as f32) * light.0.to_sun();
        let to_suns: Vec<Vec3> = (0..BEARINGS).map(to_sun).collect();
        for (color, normal) in patch.colors.iter_mut().zip(&patch.normals) {
            let facing = to_suns.iter().map(|to_sun| normal.dot(*to_sun).max(0.0)).sum::<f32>() / BEARINGS as f32;
            *color *= (daylight.ambient + daylight.sun * facing).extend(1.0);
        }
        let projection =
            RasterProjection { texture: self.texture, samples: 1, ..oblique(Vec2::splat(side), PATCH_SIZE) };
        let seen = rasterize(&patch, projection, job)?.cells.into_iter().filter(|texel| texel.cover > 0.0);
        Ok(Radiances(seen.map(|texel| texel.color).collect()))
    }
}

/// The light that comes from some points of the tufts.
pub(super) struct Radiances(Vec<Vec3>);

impl Radiances {
    fn mean_of(&self, value: impl Fn(Vec3) -> Vec3) -> Vec3 {
        self.0.iter().map(|&radiance| value(radiance)).sum::<Vec3>() / self.0.len().max(1) as f32
    }

    pub fn mean(&self) -> Vec3 {
        self.mean_of(|radiance| radiance)
    }

    /// The mean on a screen, after a gain. The curve is `filmic` of the shaders, for each channel alone.
    pub fn displayed(&self, gain: Vec3, light: EngineLight) -> Vec3 {
        self.mean_of(|radiance| {
            let exposed = radiance * gain * light.0.exposure.exp2();
            exposed * (2.2 * exposed + 0.16) / (exposed * (2.16 * exposed + 0.85) + 0.22)
        })
    }
}

impl TypicalSpecies {
    /// The factor on its density at which its colour is measured.
    pub fn measured_crowding(&self) -> f32 {
        self.crowding().max(LEAST_LEAF_AREA / self.leaf_area())
    }

    /// The share of the ground that its blades hide, at a multiple of its density.
    fn cover(&self, crowding: f32, player: &mut Player, job: &Job) -> Result<f32, SceneError> {
        let by_blades = (PATCH_BLADES as f32 / 10.0 / (self.density() * crowding)).sqrt();
        let side = (PATCH_CLUMPS * self.species.clump_size.min(20.0 * by_blades)).max(by_blades).min(MAX_EXTENT);
        let thinning = Thinning { band: LodBand::FOUR_SEGMENTS, budget: PATCH_BLADES };
        let blades = player.blade_mesh(&self.patch(side, crowding), 0.0, thinning, |root| root.y, job)?;
        let mut sum = 0.0;
        // Quarter turns keep the patch a tile.
        for turn in (0..BEARINGS).map(|bearing| turn(bearing as f32 / BEARINGS as f32)) {
            let mut projection = oblique(Vec2::splat(side), PATCH_SIZE);
            projection.to_picture *= glam::Affine3A::from_quat(turn);
            sum += mean(rasterize(&blades, projection, job)?).cover;
        }
        Ok(sum / BEARINGS as f32)
    }

    /// The m² of silhouettes on each m² that hide as much as its blades do, unless those hide next to all.
    pub fn silhouettes(&self, player: &mut Player, job: &Job) -> Result<Option<f32>, SceneError> {
        let cover = self.cover(1.0, player, job)?;
        Ok((cover > 0.0 && cover < FULL_COVER).then(|| -(1.0 - cover).ln()))
    }

    /// The radiance of its blades in Sward's own picture.
    pub fn radiance(&self, light: EngineLight, player: &mut Player, job: &Job) -> Result<Vec3, SceneError> {
        let crowding = self.measured_crowding();
        let distance = DISTANCE.max(8.0 * self.height());
        let side = (2.0 * distance).min((4e8 / (self.density() * crowding)).sqrt());
        let mut scene = self.patch(side, crowding);
        scene.ground.material.color = Map::color(Vec4::W);
        scene.ground.material.roughness = Map::scalar(1.0);
        scene.atmosphere = Track::constant(Atmosphere { haze: 0.0, clouds: 0.0, exposure: LINEAR_EXPOSURE, ..light.0 });
        let mut sum = Vec3::ZERO;
        for bearing in 0..BEARINGS {
            let target = Vec3::Y * self.height() / 2.0;
            let outward = Quat::from_rotation_x(-ELEVATION.to_radians()) * Vec3::Z;
            let eye = target + turn(bearing as f32 / BEARINGS as f32) * outward * distance;
            scene.camera = Track::constant(Camera { eye, target, fov: VIEW_DEGREES });
            let frame = player.render(&scene, &Shot::new(0.0, Size::square(VIEW_PIXELS)), job)?;
            let pixels = player.read_picture(&frame.texture)?;
            sum += pixels.iter().sum::<Vec4>().truncate() / pixels.len() as f32;
        }
        let radiance = sum / BEARINGS as f32 / LINEAR_EXPOSURE.exp2() / FILMIC_SLOPE;
        let cover = self.cover(crowding, player, job)?.max(1e-3);
        let sheen = SOIL_SHEEN * (light.on(Vec3::Y) - light.on(Vec3::NEG_Y)) * (1.0 - cover);
        Ok((radiance - sheen).max(Vec3::ZERO) / cover)
    }
}
