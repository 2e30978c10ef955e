//! The renderer turns a subject into pixels. It gives a texture for the preview, or rows of any size for a file.

use std::sync::Arc;

use glam::Vec4;

use super::dispatcher::Dispatch;
use super::material_view::MaterialView;
use super::scenes::{Residence, Scenes};
use super::store::format_for;
use super::{Executor, Gpu, Pace, RunError};
use crate::base::{FieldType, Grid, Job, Picture, Size, Window};
use crate::compile::{NodeNote, PassId, Plan, Stage, Subject, Work};
use crate::graph::NodePath;
use crate::grass::{FrameReport, Shot};
use crate::ir::{Note, Severity};

/// The pixels that are in memory at once while a picture goes to a file.
const BAND_PIXELS: u32 = 1 << 19;
const SCENE_TILE: u32 = 2048;

pub struct Rendered {
    pub texture: Arc<wgpu::Texture>,
    pub ty: FieldType,
    pub report: Option<FrameReport>,
}

/// Takes whole rows, from the top. A pixel is one float if it is a scalar, and otherwise four.
pub type Rows<'a, E> = dyn FnMut(&[f32]) -> Result<(), E> + 'a;

pub struct GpuRenderer {
    pub executor: Executor,
    materials: Option<MaterialView>,
    pub(super) scenes: Scenes,
}

impl GpuRenderer {
    pub fn new(gpu: &Gpu, pace: Pace) -> Self {
        Self { executor: Executor::new(gpu, pace), materials: None, scenes: Scenes::default() }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.executor.gpu
    }

    /// The shot matters to materials and scenes only: a picture has its plan's size.
    pub fn render(&mut self, subject: &Subject, shot: &Shot, job: &Job) -> Result<Rendered, RunError> {
        match subject {
            Subject::Picture(plan) => {
                let texture = self.executor.textures(plan, &plan.outputs, job)?.swap_remove(0);
                Ok(Rendered { texture, ty: subject.ty(), report: None })
            }
            Subject::Material { plan, depth, support, view } => {
                let maps = self.executor.textures(plan, &plan.outputs, job)?;
                let gpu = &self.executor.gpu;
                let materials = self.materials.get_or_insert_with(|| MaterialView::new(gpu));
                let texture = gpu.guarded(|| materials.draw(&maps, *depth, support, view, shot.size))??;
                Ok(Rendered { texture: Arc::new(texture), ty: FieldType::Color, report: None })
            }
            Subject::Scene(source) => {
                let scene = self.scene(source, shot.time, Residence::Device, job)?;
                self.draw_scene(&scene, shot, job)
            }
        }
    }

    /// What the last render has to tell the artist. `target` is the node that it showed.
    pub fn notes(&mut self, subject: &Subject, target: &NodePath) -> Vec<NodeNote> {
        let mut notes = self.executor.notes(subject.plan());
        let is_scene = matches!(subject, Subject::Scene(_));
        let warn = |text| NodeNote { node: target.clone(), note: Note { severity: Severity::Warning, text } };
        notes.extend(self.scenes.warnings.iter().filter(|_| is_scene).cloned().map(warn));
        notes
    }

    /// Runs what the plan's outputs read. While the result is held, streaming them repeats none of that.
    pub fn hold_inputs(&mut self, plan: &Plan, job: &Job) -> Result<Vec<Arc<wgpu::Texture>>, RunError> {
        let shaders =
            plan.outputs.iter().map(|&output| &plan[output]).filter(|pass| matches!(pass.work, Work::Shader(_)));
        self.executor.textures(plan, &shaders.flat_map(|pass| pass.inputs.iter().copied()).collect::<Vec<_>>(), job)
    }

    /// One pixel, as four floats.
    pub fn probe(&self, rendered: &Rendered, left: u32, top: u32) -> Result<Vec4, RunError> {
        let mut pixel = [0.0; 4];
        let window = Window { left, top, size: Size::square(1) };
        self.gpu().guarded(|| self.executor.transfer.read(&rendered.texture, window, &mut pixel, 0))??;
        Ok(Vec4::from_array(pixel))
    }

    /// A scalar fills x, y and z.
    pub fn pixels(&mut self, subject: &Subject, shot: &Shot, job: &Job) -> Result<Grid<Vec4>, RunError> {
        let mut cells = Vec::new();
        self.stream(subject, shot, job, &mut |floats| {
            match subject.ty() {
                FieldType::Scalar => cells.extend(floats.iter().map(|&value| Vec4::new(value, value, value, 1.0))),
                _ => cells.extend(floats.chunks_exact(4).map(Vec4::from_slice)),
            }
            Ok::<_, RunError>(())
        })?;
        Ok(Grid { size: shot.size, cells })
    }

    pub fn stream<E: From<RunError>>(
        &mut self,
        subject: &Subject,
        shot: &Shot,
        job: &Job,
        rows: &mut Rows<E>,
    ) -> Result<(), E> {
        match subject {
            Subject::Picture(plan) => self.stream_pass(plan, plan.outputs[0], job, rows),
            Subject::Material { .. } => {
                let texture = self.render(subject, shot, job)?.texture;
                self.stream_texture(&texture, FieldType::Color, job, rows)
            }
            Subject::Scene(source) => {
                let scene = self.scene(source, shot.time, Residence::Device, job)?;
                self.stream_tiles(shot.size, Size::square(SCENE_TILE), FieldType::Color, job, rows, |this, window| {
                    let texture = this.draw_scene(&scene, &Shot { window: Some(window), ..*shot }, job)?.texture;
                    Ok(Tile { texture, part: Window::whole(window.size) })
                })
            }
        }
    }

    /// A picture that no other pass reads is made band by band, so it can be larger than any texture.
    pub fn stream_pass<E: From<RunError>>(
        &mut self,
        plan: &Plan,
        id: PassId,
        job: &Job,
        rows: &mut Rows<E>,
    ) -> Result<(), E> {
        let pass = &plan[id];
        let is_read = plan.passes.iter().any(|other| other.inputs.contains(&id));
        match &pass.work {
            Work::Shader(work) if matches!(work.stage, Stage::Fragment { is_windowed: true, .. }) && !is_read => {
                let inputs = self.executor.textures(plan, &pass.inputs, job)?;
                let tile = band_of(pass.size, self.gpu().texture_limit());
                let gpu = self.gpu().clone();
                let texture = self.executor.store.texture(&gpu, tile, format_for(pass.ty));
                self.stream_tiles(pass.size, tile, pass.ty, job, rows, |this, window| {
                    let dispatch = Dispatch { work, inputs: &inputs, result: &texture, ty: pass.ty, window };
                    gpu.guarded(|| this.executor.dispatcher.run_in_bands(dispatch, job))??;
                    Ok(Tile { texture: Arc::clone(&texture), part: Window::whole(window.size) })
                })?;
                self.executor.store.recycle(texture);
                Ok(())
            }
            Work::Shader(_) => {
                let texture = self.executor.textures(plan, &[id], job)?.swap_remove(0);
                self.stream_texture(&texture, pass.ty, job, rows)
            }
            Work::Task(_) | Work::Picture(_) => {
                let product = self.executor.products(plan, &[id], job)?.swap_remove(0);
                let picture: &Picture = product.content().map_err(|error| RunError::of_task(&pass.node, error))?;
                picture.bands(band_of(picture.size, u32::MAX).area()).try_for_each(|band| {
                    job.proceed().map_err(RunError::from)?;
                    rows(&band)
                })
            }
        }
    }

    fn stream_texture<E: From<RunError>>(
        &mut self,
        texture: &Arc<wgpu::Texture>,
        ty: FieldType,
        job: &Job,
        rows: &mut Rows<E>,
    ) -> Result<(), E> {
        let size = super::device::size_of_texture(texture);
        self.stream_tiles(size, band_of(size, u32::MAX), ty, job, rows, |_, part| {
            Ok(Tile { texture: Arc::clone(texture), part })
        })
    }

    fn stream_tiles<E: From<RunError>>(
        &mut self,
        size: Size,
        tile: Size,
        ty: FieldType,
        job: &Job,
        rows: &mut Rows<E>,
        mut make: impl FnMut(&mut Self, Window) -> Result<Tile, RunError>,
    ) -> Result<(), E> {
        let pitch = size.width as usize * ty.stored_channels();
        let mut band = vec![0.0; pitch * tile.height.min(size.height) as usize];
        for top in (0..size.height).step_by(tile.height as usize) {
            job.set_progress(top as f32 / size.height as f32);
            let height = tile.height.min(size.height - top);
            for left in (0..size.width).step_by(tile.width as usize) {
                job.proceed().map_err(RunError::from)?;
                let made =
                    make(self, Window { left, top, size: Size::new(tile.width.min(size.width - left), height) })?;
                let floats = &mut band[left as usize * ty.stored_channels()..];
                let read = self.gpu().guarded(|| self.executor.transfer.read(&made.texture, made.part, floats, pitch));
                read.flatten().map_err(RunError::from)?;
            }
            rows(&band[..pitch * height as usize])?;
        }
        Ok(())
    }
}

/// Where a window of the picture has been drawn.
struct Tile {
    texture: Arc<wgpu::Texture>,
    part: Window,
}

fn band_of(size: Size, widest: u32) -> Size {
    let rows = (BAND_PIXELS / size.width).next_multiple_of(8).min(size.height);
    Size::new(size.width.min(widest), rows.min(widest))
}
