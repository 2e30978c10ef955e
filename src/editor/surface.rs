//! Two types watch the window's own drawing. [`SurfaceWatch`] handles its errors, and [`FrameLog`] records its frame
//! times on request.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use eframe::egui;

use super::background::previewer::Previewer;

/// wgpu refuses to resize a surface while another thread submits work, and eframe does not try again.
pub struct SurfaceWatch {
    is_stale: Arc<AtomicBool>,
}

impl SurfaceWatch {
    /// This replaces the device's default handler of errors, which panics.
    pub fn new(device: &wgpu::Device) -> Self {
        let is_stale = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_stale);
        device.on_uncaptured_error(Arc::new(move |error| match error.to_string() {
            message if message.contains("reconfiguring the Surface") => flag.store(true, Ordering::Relaxed),
            message => eprintln!("warning: {message}"),
        }));
        Self { is_stale }
    }

    /// Returns whether the preview must keep still for this frame.
    pub fn repair(&self, ctx: &egui::Context, frame: &mut eframe::Frame, previewer: &mut Previewer) -> bool {
        if !self.is_stale.load(Ordering::Relaxed) {
            return false;
        }
        previewer.interrupt();
        if let Some(mut config) = frame.wgpu_surface_config().filter(|_| previewer.is_idle()) {
            // Any change of its settings makes eframe configure the surface anew.
            config.desired_maximum_frame_latency =
                Some(if config.desired_maximum_frame_latency == Some(1) { 2 } else { 1 });
            frame.set_wgpu_surface_config(config);
            self.is_stale.store(false, Ordering::Relaxed);
        }
        ctx.request_repaint();
        true
    }
}

/// With `SWARD_FRAME_LOG` set to a file, the editor draws without pause, and each frame adds a line: the
/// milliseconds to build it, those since the last one began, and 1 if a render or an export is running.
pub struct FrameLog {
    file: File,
    last_start: Instant,
}

impl FrameLog {
    pub fn from_environment() -> Option<Self> {
        Some(Self { file: File::create(std::env::var_os("SWARD_FRAME_LOG")?).ok()?, last_start: Instant::now() })
    }

    pub fn record(&mut self, ctx: &egui::Context, start: Instant, is_busy: bool) {
        let times = [start.elapsed(), start - self.last_start];
        self.last_start = start;
        let [build, whole] = times.map(|time| time.as_secs_f32() * 1000.0);
        self.file.write_all(format!("{build:.3} {whole:.3} {}\n", u8::from(is_busy)).as_bytes()).ok();
        ctx.request_repaint();
    }
}
