//! Walk through a grass pack, and trample it.
//!
//! ```sh
//! sward export graphs/meadow.ron --target grass -o packs
//! cargo run --release --no-default-features --example walk -- packs/meadow.swardpack
//! ```
//!
//! W, A, S and D walk, the arrow keys or a drag turn, M mows, and Escape leaves.
//!
//! This is a small game of its own. It owns the window, the device, the camera, the sun, a shadow map and its meshes.
//! All that it asks of Sward is in [`Game::frame`]: a step, a preparation, and two draws within its own passes.

#[path = "walk/solids.rs"]
mod solids;
#[path = "walk/window.rs"]
mod window;

use std::collections::HashSet;
use std::error::Error;
use std::f32::consts::TAU;

use glam::{Mat4, Quat, Vec2, Vec3, Vec3Swizzles, Vec4};
use sward::grass::{Collider, Config, DepthDirection, MapKind, MapPatch, Runtime, Scene, ShadowMap, View, wgpu};
use winit::keyboard::KeyCode;

use solids::{Lighting, Solid, Solids};

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;
const SHADOW_SIDE: u32 = 1024;
/// The metres that the shadow map spans round the walker.
const SHADOW_SPAN: f32 = 24.0;
const TO_SUN: Vec3 = Vec3::new(-0.72, 0.48, -0.5);
const SUN_COLOR: Vec3 = Vec3::new(2.7, 2.4, 1.9);
const AMBIENT: Vec3 = Vec3::new(0.23, 0.32, 0.45);
/// In metres a second, and in radians a second.
const WALKING_SPEED: f32 = 2.2;
const TURNING_SPEED: f32 = 1.6;
const WALKER_RADIUS: f32 = 0.32;
const WALKER_HEIGHT: f32 = 1.3;
const STONES: u32 = 7;
const MOWN_HEIGHT: f32 = 0.06;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// What the player has done since the last frame.
#[derive(Default)]
struct Input {
    held: HashSet<KeyCode>,
    /// In radians.
    dragged: Vec2,
}

impl Input {
    fn axis(&self, plus: KeyCode, minus: KeyCode) -> f32 {
        f32::from(self.held.contains(&plus)) - f32::from(self.held.contains(&minus))
    }
}

/// The textures that a frame is drawn into.
struct Targets<'a> {
    samples: &'a wgpu::TextureView,
    depth: &'a wgpu::TextureView,
    screen: &'a wgpu::TextureView,
}

struct Game {
    scene: Scene,
    grass: Runtime,
    solids: Solids,
    shadow_map: wgpu::TextureView,
    /// The walker's x and z.
    place: Vec2,
    /// In radians: to the left of -z, and below the horizon.
    yaw: f32,
    pitch: f32,
}

impl Game {
    fn new(device: &wgpu::Device, queue: &wgpu::Queue, format: wgpu::TextureFormat, scene: Scene) -> Outcome<Self> {
        let shadow_map = window::attachment(device, SHADOW_SIDE, SHADOW_SIDE, DEPTH_FORMAT, 1);
        let mut config = Config::new(format, DEPTH_FORMAT);
        config.sample_count = SAMPLES;
        config.depth_direction = DepthDirection::Reversed;
        config.shadow_map = Some(ShadowMap::new(&shadow_map, DepthDirection::Reversed));
        // A game with a terrain and a sky of its own leaves these off.
        config.draws_ground = true;
        config.draws_sky = true;
        config.tone_maps = true;
        let grass = Runtime::new(device, queue, &scene, &config)?;
        let solids = Solids::new(device, format, &shadow_map);
        Ok(Self { scene, grass, solids, shadow_map, place: Vec2::ZERO, yaw: 0.0, pitch: 0.3 })
    }

    fn on_ground(&self, place: Vec2) -> Vec3 {
        Vec3::new(place.x, self.scene.ground_height(place.x, place.y), place.y)
    }

    fn walk(&mut self, input: &Input, seconds: f32) {
        let turn = Vec2::new(
            input.axis(KeyCode::ArrowRight, KeyCode::ArrowLeft),
            input.axis(KeyCode::ArrowDown, KeyCode::ArrowUp),
        );
        let turn = turn * TURNING_SPEED * seconds + input.dragged;
        self.yaw -= turn.x;
        self.pitch = (self.pitch + turn.y).clamp(0.0, 1.4);
        let wish = Vec3::new(input.axis(KeyCode::KeyD, KeyCode::KeyA), 0.0, input.axis(KeyCode::KeyS, KeyCode::KeyW));
        let stride = Quat::from_rotation_y(self.yaw) * wish.normalize_or_zero() * WALKING_SPEED * seconds;
        let edge = Vec2::from(self.scene.size()) / 2.0;
        self.place = (self.place + stride.xz()).max(-edge).min(edge);
    }

    /// From the scene to a camera that follows the walker.
    fn view_matrix(&self) -> Mat4 {
        let turn = Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch);
        let eye = self.on_ground(self.place) + Vec3::Y * WALKER_HEIGHT + turn * Vec3::Z * 4.5;
        let eye = eye.with_y(eye.y.max(self.on_ground(eye.xz()).y + 0.8));
        Mat4::from_rotation_translation(turn, eye).inverse()
    }

    /// From the scene to the shadow map, whose depth is reversed too.
    fn shadow_matrix(&self) -> Mat4 {
        let to_light = Mat4::from_quat(Quat::from_rotation_arc(TO_SUN.normalize(), Vec3::Z));
        let scale = Vec3::new(2.0, 2.0, 0.5) / SHADOW_SPAN;
        // It moves by whole texels, or the shadows' edges would crawl.
        let texel = SHADOW_SPAN / SHADOW_SIDE as f32;
        let center = (to_light.transform_point3(self.on_ground(self.place)) / texel).round() * texel;
        Mat4::from_translation(Vec3::Z * 0.5) * Mat4::from_scale(scale) * Mat4::from_translation(-center) * to_light
    }

    /// The walker, and a ring of standing stones: as the game draws them, and as the grass feels them.
    fn objects(&self) -> (Vec<Solid>, Vec<Collider>) {
        let feet = self.on_ground(self.place);
        let ends = [WALKER_RADIUS, WALKER_HEIGHT - WALKER_RADIUS].map(|height| (feet + Vec3::Y * height).to_array());
        let core = Vec3::Y * (WALKER_HEIGHT / 2.0 - WALKER_RADIUS);
        let center = feet + Vec3::Y * WALKER_HEIGHT / 2.0;
        let mut solids = vec![Solid::new(center, Quat::IDENTITY, core, WALKER_RADIUS, Vec3::new(0.75, 0.2, 0.06))];
        let mut colliders = vec![Collider::capsule(0, ends[0], ends[1], WALKER_RADIUS)];
        for stone in 1..=STONES {
            let angle = TAU * stone as f32 / STONES as f32;
            let half = Vec3::new(0.22, 0.9 + 0.25 * (3.0 * angle).sin(), 0.45);
            let center = self.on_ground(Vec2::from_angle(angle) * 4.0 + Vec2::NEG_Y * 3.0) + Vec3::Y * (half.y - 0.1);
            let turn = Quat::from_rotation_y(-angle);
            solids.push(Solid::new(center, turn, half - 0.1, 0.1, Vec3::new(0.3, 0.29, 0.27)));
            colliders.push(Collider::cuboid(stone.into(), center.into(), half.into(), turn.into()));
        }
        (solids, colliders)
    }

    fn mow(&mut self, encoder: &mut wgpu::CommandEncoder) -> Outcome<()> {
        let [min, max] = [self.place - 0.7, self.place + 0.7].map(Vec2::into);
        let patch = MapPatch { min, max, columns: 1, values: &[MOWN_HEIGHT] };
        for species in 0..self.scene.species_count() {
            self.grass.write_map(encoder, species, MapKind::Height, &patch)?;
        }
        Ok(())
    }

    fn frame(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        targets: &Targets,
        input: &Input,
        seconds: f32,
    ) -> Outcome<()> {
        self.walk(input, seconds);
        if input.held.contains(&KeyCode::KeyM) {
            self.mow(encoder)?;
        }
        let (width, height) = (targets.screen.texture().width(), targets.screen.texture().height());
        let (view_matrix, projection) = (self.view_matrix(), reversed_perspective(width as f32 / height as f32));
        let (solids, colliders) = self.objects();
        let shadow = self.shadow_matrix();
        let lighting = Lighting::new(projection * view_matrix, shadow, TO_SUN.normalize(), SUN_COLOR, AMBIENT);
        self.solids.upload(queue, &lighting, &solids);

        let view = View::new(view_matrix.to_cols_array_2d(), projection.to_cols_array_2d(), width, height)
            .sun(TO_SUN.into(), SUN_COLOR.into())
            .ambient(AMBIENT.into())
            .shadow_matrix(shadow.to_cols_array_2d());
        self.grass.step(encoder, seconds, &colliders)?;
        self.grass.prepare(encoder, &view)?;

        let mut pass = begin_pass(encoder, &[], &self.shadow_map);
        self.solids.draw_shadows(&mut pass);
        self.grass.draw_shadows(&mut pass);
        drop(pass);

        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Discard };
        let (view, resolve_target) = (targets.samples, Some(targets.screen));
        let color = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops };
        let mut pass = begin_pass(encoder, &[Some(color)], targets.depth);
        self.solids.draw(&mut pass);
        self.grass.draw(&mut pass);
        Ok(())
    }

    fn title(&mut self) -> String {
        let counters = self.grass.counters();
        format!("Walk: {} blades drawn, {} simulated", counters.blades_drawn, counters.blades_active)
    }
}

/// It sees 50° from top to bottom. Depth falls from 1 at 0.1 m to 0 at infinity.
fn reversed_perspective(aspect: f32) -> Mat4 {
    let focal = 1.0 / 25_f32.to_radians().tan();
    Mat4::from_cols(Vec4::X * focal / aspect, Vec4::Y * focal, Vec4::NEG_W, Vec4::Z * 0.1)
}

fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color_attachments: &[Option<wgpu::RenderPassColorAttachment<'_>>],
    depth: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Store });
    let depth_stencil_attachment =
        Some(wgpu::RenderPassDepthStencilAttachment { view: depth, depth_ops, stencil_ops: None });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments,
        depth_stencil_attachment,
        ..Default::default()
    })
}

fn run() -> Outcome<()> {
    let path = std::env::args_os().nth(1).ok_or("name a pack, as `sward export --target grass` writes it")?;
    window::run(Scene::load(path)?)
}

fn main() -> std::process::ExitCode {
    let Err(error) = run() else { return std::process::ExitCode::SUCCESS };
    eprintln!("error: {error}");
    std::process::ExitCode::FAILURE
}
