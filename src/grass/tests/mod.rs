//! The tests of grass work on plain data, and on knots and pixels that are read back from the device. This file holds
//! what they share.

mod bakes;
mod blades;
mod collisions;
mod game;
mod lod;
mod pack;
mod pictures;
mod pool;
mod scene;
mod shaders;
mod surfaces;

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use glam::{Vec2, Vec3, Vec4};

use super::runtime::transfer::submit_and_read;
use super::*;
use crate::base::{Job, Size};
use crate::testing::gpu;

const NO_HURRY: Duration = Duration::from_secs(1000);

/// One player serves all tests, because a software adapter takes seconds to compile its shaders.
struct Rig(MutexGuard<'static, Player>);

struct Picture {
    size: Size,
    pixels: Vec<Vec4>,
    counters: Counters,
}

impl Rig {
    fn new() -> Self {
        static PLAYER: LazyLock<Mutex<Player>> =
            LazyLock::new(|| Mutex::new(Player::new(&gpu().device, &gpu().queue, NO_HURRY).unwrap()));
        let mut rig = Self(PLAYER.lock().unwrap_or_else(PoisonError::into_inner));
        rig.forget();
        rig
    }

    fn forget(&mut self) {
        self.0.reset(NO_HURRY);
    }

    fn curves(&mut self, scene: &Scene, time: f64) -> Vec<BladeKnots> {
        let mut curves = Vec::new();
        let keep = |chunk: &[BladeKnots]| {
            curves.extend_from_slice(chunk);
            Ok::<_, SceneError>(())
        };
        self.0.blade_curves(scene, time, &Job::default(), keep).unwrap();
        curves
    }

    fn mesh(&mut self, scene: &Scene, budget: u32) -> Mesh {
        self.0
            .blade_mesh(scene, 0.0, Thinning { band: LodBand::FOUR_SEGMENTS, budget }, |root| root.y, &Job::default())
            .unwrap()
    }

    fn counters(&mut self, scene: &Scene, time: f64) -> Counters {
        self.0.render(scene, &Shot::new(time, Size::square(4)), &Job::default()).unwrap().report.counters
    }

    fn picture(&mut self, scene: &Scene, shot: &Shot) -> Picture {
        let frame = self.0.render(scene, shot, &Job::default()).unwrap();
        let size = Size::new(frame.texture.width(), frame.texture.height());
        Picture { size, pixels: read_pixels(&frame.texture), counters: frame.report.counters }
    }
}

/// A texture's texels, whose rows must be a multiple of 256 bytes long.
fn read_texels<T: bytemuck::Pod>(texture: &wgpu::Texture) -> Vec<T> {
    let gpu = gpu();
    let (encoder, count) = (gpu.device.create_command_encoder(&Default::default()), texture.width() * texture.height());
    let bytes_per_row = Some(texture.width() * size_of::<T>() as u32);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
    let copy = |encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer| {
        let target = wgpu::TexelCopyBufferInfo { buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), target, texture.size());
    };
    submit_and_read(&gpu.device, &gpu.queue, encoder, count as usize, copy).unwrap()
}

/// Of an `Rgba16Float` texture.
fn read_pixels(texture: &wgpu::Texture) -> Vec<Vec4> {
    let widen = |pixel: [u16; 4]| Vec4::from_array(pixel.map(|bits| half::f16::from_bits(bits).to_f32()));
    read_texels(texture).into_iter().map(widen).collect()
}

impl Picture {
    fn mean(&self) -> Vec3 {
        self.pixels.iter().sum::<Vec4>().truncate() / self.pixels.len() as f32
    }

    /// The mean distance between its pixels and another's.
    fn difference(&self, other: &Self) -> f32 {
        self.pixels.iter().zip(&other.pixels).map(|(a, b)| a.distance(*b)).sum::<f32>() / self.pixels.len() as f32
    }
}

trait MapValue: bytemuck::Pod {}

impl MapValue for f32 {}

impl MapValue for Vec4 {}

/// A map of a function of (s, t).
fn map_of<T: MapValue>(size: Size, value: impl FnMut(Vec2) -> T) -> Map {
    let at = |index: u32| (Vec2::new((index % size.width) as f32, (index / size.width) as f32) + 0.5) / size.as_vec2();
    let texels: Vec<T> = (0..size.area() as u32).map(at).map(value).collect();
    Map::of_values(size, bytemuck::cast_slice(&texels).into())
}

fn map<T: MapValue>(side: u32, value: impl FnMut(Vec2) -> T) -> Map {
    map_of(Size::square(side), value)
}

fn plot(side: f32, density: f32) -> Species {
    Species { size: Vec2::splat(side), density: Map::scalar(density), ..Species::default() }
}

fn scene_of(species: Species) -> Scene {
    on_terrain(species, Map::scalar(0.0))
}

fn on_terrain(species: Species, height: Map) -> Scene {
    Scene {
        ground: Ground { size: species.size, height, ..Ground::default() },
        species: vec![species],
        ..Scene::bare()
    }
}

fn camera(eye: [f32; 3], target: [f32; 3]) -> Track<Camera> {
    Track::constant(Camera { eye: eye.into(), target: target.into(), ..Camera::default() })
}

fn sun(sun_elevation: f32, sun_azimuth: f32) -> Track<Atmosphere> {
    Track::constant(Atmosphere { sun_elevation, sun_azimuth, ..Atmosphere::default() })
}

fn wind(strength: f32) -> Wind {
    Wind { strength: Map::scalar(strength), state: Track::constant(WindState::default()) }
}

fn form(radius: f32) -> Track<ColliderForm> {
    Track::constant(ColliderForm { radius, length: 1.0, proportions: Vec3::ONE, rotation: Vec3::ZERO })
}

/// A sphere that stands still.
fn standing(position: Vec3, radius: f32) -> KinematicBody {
    KinematicBody {
        name: String::new(),
        shape: ColliderShape::Sphere,
        form: form(radius),
        position: Track::constant(position),
        path: None,
        duration: 4.0,
        on_ground: false,
        color: Vec4::new(0.62, 0.09, 0.05, 1.0),
    }
}

const RADIUS: f32 = 0.3;

fn sphere(path: &[[f32; 3]], duration: f32) -> KinematicBody {
    KinematicBody { path: Some(path.iter().map(|&it| it.into()).collect()), duration, ..standing(Vec3::ZERO, RADIUS) }
}

fn with(species: Species, colliders: Vec<KinematicBody>) -> Scene {
    Scene { colliders, ..scene_of(species) }
}

fn untouched(rig: &mut Rig, scene: &Scene, time: f64) -> Vec<BladeKnots> {
    rig.curves(&Scene { colliders: Vec::new(), bodies: Vec::new(), ..scene.clone() }, time)
}

fn length(curve: &BladeKnots) -> f32 {
    curve.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The farthest that any knot lies from its counterpart.
fn displacement(a: &BladeKnots, b: &BladeKnots) -> f32 {
    a.iter().zip(b).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max)
}

/// Checks what must hold under any collider, and returns how many blades have moved visibly.
fn assert_sound(pushed: &[BladeKnots], rest: &[BladeKnots]) -> usize {
    assert_eq!(pushed.len(), rest.len());
    for (pushed, rest) in pushed.iter().zip(rest) {
        assert!(pushed.iter().all(|knot| knot.is_finite()), "{pushed:?}");
        assert_eq!(pushed[0], rest[0]);
        assert!((length(pushed) / length(rest) - 1.0).abs() < 1e-3);
    }
    pushed.iter().zip(rest).filter(|(pushed, rest)| displacement(pushed, rest) > 0.02).count()
}
