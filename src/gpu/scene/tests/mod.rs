//! Tests on knots and pixels that are read back from the device.

mod blades;
mod collisions;
mod pictures;
mod shaders;

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use glam::{Vec2, Vec3, Vec4};

use super::{Counters, Curve, SceneError, SceneRenderer, Shot};
use crate::base::{Grid, Job, Size};
use crate::grass::{Camera, GrassField, Map, Scene};

/// One renderer serves all tests, because a software adapter takes seconds to compile its shaders.
struct Rig(MutexGuard<'static, SceneRenderer>);

struct Picture {
    size: Size,
    pixels: Vec<Vec4>,
    counters: Counters,
}

impl Rig {
    fn new() -> Self {
        static RENDERER: LazyLock<Mutex<SceneRenderer>> = LazyLock::new(|| {
            let (device, queue) = crate::gpu::testing::device();
            Mutex::new(SceneRenderer::new(&device, &queue))
        });
        let mut rig = Self(RENDERER.lock().unwrap_or_else(PoisonError::into_inner));
        rig.forget();
        rig
    }

    /// Leaves nothing of any earlier simulation.
    fn forget(&mut self) {
        self.0.simulation = super::Simulation::new(&self.0.gpu);
        self.0.painter.culls = true;
    }

    fn curves(&mut self, scene: &Scene, time: f64) -> Vec<Curve> {
        let mut curves = Vec::new();
        let keep = |chunk: &[Curve]| {
            curves.extend_from_slice(chunk);
            Ok::<_, SceneError>(())
        };
        self.0.blade_curves(scene, time, &Job::default(), keep).unwrap();
        curves
    }

    fn counters(&mut self, scene: &Scene, time: f64) -> Counters {
        self.0.render(scene, &Shot::new(time, Size::square(4)), &Job::default()).unwrap().counters
    }

    /// The width must be a multiple of 32.
    fn picture(&mut self, scene: &Scene, shot: &Shot) -> Picture {
        let frame = self.0.render(scene, shot, &Job::default()).unwrap();
        let (gpu, size) = (&self.0.gpu, shot.window().size);
        let buffer = gpu.buffer("pixels", size.area() * 8, wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(size.width * 8), rows_per_image: None };
        let target = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        gpu.submit(|it| it.copy_texture_to_buffer(frame.texture.as_image_copy(), target, frame.texture.size()));
        let halves: Vec<[u16; 4]> = gpu.read(&buffer, size.area()).unwrap();
        // Infinity and NaN come out above 65,504.
        let widen = |half: u16| f32::from_bits(u32::from(half & 0x7fff) << 13) * 2.0_f32.powi(112);
        let pixels = halves.into_iter().map(|pixel| Vec4::from_array(pixel.map(widen))).collect();
        Picture { size, pixels, counters: frame.counters }
    }
}

impl Picture {
    fn mean(&self) -> Vec3 {
        self.pixels.iter().sum::<Vec4>().truncate() / self.pixels.len() as f32
    }
}

/// A map of a function of (s, t).
fn map<T: bytemuck::Pod>(side: u32, value: impl Fn(Vec2) -> T) -> Map<T> {
    let at = |index: u32| (Vec2::new((index % side) as f32, (index / side) as f32) + 0.5) / side as f32;
    let cells: Vec<T> = (0..side * side).map(|index| value(at(index))).collect();
    let key = xxhash_rust::xxh3::xxh3_128(bytemuck::cast_slice(&cells));
    Map::new(Arc::new(Grid { size: Size::square(side), cells }), key)
}

fn plot(side: f32, density: f32) -> GrassField {
    GrassField { size: Vec2::splat(side), density: Map::constant(density), ..GrassField::default() }
}

fn scene_of(field: GrassField) -> Scene {
    Scene { fields: vec![field], ..Scene::default() }
}

fn camera(eye: [f32; 3], target: [f32; 3]) -> Camera {
    Camera { eye: eye.into(), target: target.into(), ..Camera::default() }
}

fn length(curve: &Curve) -> f32 {
    curve.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The farthest that any knot lies from its counterpart.
fn displacement(a: &Curve, b: &Curve) -> f32 {
    a.iter().zip(b).map(|(a, b)| a.distance(*b)).fold(0.0, f32::max)
}
