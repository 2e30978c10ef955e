//! This module opens the window, makes its device and passes on its events. Nothing here has to do with grass.

use std::sync::Arc;
use std::time::Instant;

use glam::Vec2;
use sward::grass::{Scene, wgpu};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalPosition};
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::window::{Window, WindowId};

use crate::{DEPTH_FORMAT, Game, Input, Outcome, SAMPLES, Targets};

/// On a slow adapter the game slows down, so that the walker does not leap.
const LONGEST_FRAME: f32 = 0.1;
const RADIANS_PER_PIXEL: f32 = 0.005;

pub fn attachment(
    device: &wgpu::Device,
    width: u32,
    height: u32,
    format: wgpu::TextureFormat,
    sample_count: u32,
) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

/// An open window, and the game in it.
struct Screen {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    samples: wgpu::TextureView,
    depth: wgpu::TextureView,
    game: Game,
    last_frame: Instant,
}

impl Screen {
    fn open(events: &ActiveEventLoop, scene: Scene) -> Outcome<Self> {
        let attributes = Window::default_attributes().with_title("Walk").with_inner_size(LogicalSize::new(960, 540));
        let window = Arc::new(events.create_window(attributes)?);
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        descriptor.backends &= wgpu::Backends::PRIMARY;
        let instance = wgpu::Instance::new(descriptor);
        let surface = instance.create_surface(Arc::clone(&window))?;
        let options = wgpu::RequestAdapterOptions { compatible_surface: Some(&surface), ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let mut configuration = surface.get_default_config(&adapter, 1, 1).ok_or("the window cannot be drawn into")?;
        let formats = surface.get_capabilities(&adapter).formats;
        configuration.format =
            formats.into_iter().find(wgpu::TextureFormat::is_srgb).ok_or("there is no sRGB format")?;
        let game = Game::new(&device, &queue, configuration.format, scene)?;
        let [samples, depth] =
            [configuration.format, DEPTH_FORMAT].map(|format| attachment(&device, 1, 1, format, SAMPLES));
        let mut screen =
            Self { window, surface, configuration, device, queue, samples, depth, game, last_frame: Instant::now() };
        screen.resize();
        Ok(screen)
    }

    fn resize(&mut self) {
        let size = self.window.inner_size();
        let (width, height) = (size.width.max(1), size.height.max(1));
        (self.configuration.width, self.configuration.height) = (width, height);
        self.surface.configure(&self.device, &self.configuration);
        self.samples = attachment(&self.device, width, height, self.configuration.format, SAMPLES);
        self.depth = attachment(&self.device, width, height, DEPTH_FORMAT, SAMPLES);
    }

    fn draw(&mut self, input: &Input) -> Outcome<()> {
        use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
        self.window.request_redraw();
        let (Success(image) | Suboptimal(image)) = self.surface.get_current_texture() else {
            self.resize();
            return Ok(());
        };
        let seconds = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f32();
        let screen = image.texture.create_view(&Default::default());
        let targets = Targets { samples: &self.samples, depth: &self.depth, screen: &screen };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.game.frame(&self.queue, &mut encoder, &targets, input, seconds.min(LONGEST_FRAME))?;
        self.queue.submit([encoder.finish()]);
        self.queue.present(image);
        self.window.set_title(&self.game.title());
        Ok(())
    }
}

struct App {
    scene: Scene,
    screen: Option<Screen>,
    input: Input,
    pointer: PhysicalPosition<f64>,
    is_dragging: bool,
    outcome: Outcome<()>,
}

impl App {
    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Outcome<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let opened = Screen::open(events, self.scene.clone()).map(|screen| self.screen = Some(screen));
        self.stop_on_error(events, opened);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => screen.resize(),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, .. }, ..
            } => {
                if key == KeyCode::Escape {
                    events.exit();
                } else if state.is_pressed() {
                    self.input.held.insert(key);
                } else {
                    self.input.held.remove(&key);
                }
            }
            WindowEvent::MouseInput { state, .. } => self.is_dragging = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let before = std::mem::replace(&mut self.pointer, position);
                let moved = Vec2::new((position.x - before.x) as f32, (position.y - before.y) as f32);
                self.input.dragged += moved * RADIANS_PER_PIXEL * f32::from(self.is_dragging);
            }
            WindowEvent::RedrawRequested => {
                let drawn = screen.draw(&self.input);
                self.input.dragged = Vec2::ZERO;
                self.stop_on_error(events, drawn);
            }
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the connection to the display does.
        self.screen = None;
    }
}

pub fn run(scene: Scene) -> Outcome<()> {
    let (input, pointer) = Default::default();
    let mut app = App { scene, screen: None, input, pointer, is_dragging: false, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
