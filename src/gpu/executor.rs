//! The executor runs the passes of a plan whose results are not known yet. For each it brings the inputs to the device
//! or to the host, runs the shader or the task, and keeps the result by its key.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::backlog::Backlog;
use super::dispatcher::{Dispatch, Dispatcher};
use super::player::LazyPlayer;
use super::schedule::Schedule;
use super::store::{PassResult, Store, format_for};
use super::transfer::{Transfer, format_of};
use super::{Gpu, GpuError};
use crate::base::{Cancelled, Job, Key, KeyBuilder, Picture, Window, contain_panic, lock};
use crate::compile::{Fault, NodeNote, Pass, PassId, Plan, ShaderWork, Work};
use crate::graph::NodePath;
use crate::ir::{Product, TaskError, TaskInput};

/// Short passes may add up to the time of so many bands before they are waited for.
const BACKLOG_BANDS: u32 = 3;

#[derive(Clone, Debug, thiserror::Error)]
pub enum RunError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Gpu(#[from] GpuError),
    #[error(transparent)]
    Node(#[from] Fault),
}

impl RunError {
    pub(super) fn of_task(node: &NodePath, error: TaskError) -> Self {
        match error {
            TaskError::Cancelled(cancelled) => cancelled.into(),
            TaskError::Failed(message) => Fault::of_node(node, message).into(),
        }
    }
}

/// Whether a window shares the device, and must never wait long for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Interactive,
    Batch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum WorkKind {
    Gpu,
    Cpu,
    Upload,
}

#[derive(Clone, Debug)]
pub struct Timing {
    pub node: NodePath,
    pub step: WorkKind,
    pub time: Duration,
}

pub struct Executor {
    pub(super) gpu: Gpu,
    pub(super) dispatcher: Dispatcher,
    backlog: Backlog,
    /// The last submission of the backlog.
    unfinished: Option<wgpu::SubmissionIndex>,
    pub(super) store: Store,
    pub(super) transfer: Transfer,
    pub(super) player: LazyPlayer,
    /// Whether the textures between passes are kept for a later evaluation. Otherwise each serves another pass once
    /// its last reader has run.
    pub keeps_intermediates: bool,
    /// What has run since somebody last emptied this.
    pub timings: Vec<Timing>,
    /// The node whose task is running, for other threads to show.
    pub busy_node: Arc<Mutex<Option<NodePath>>>,
}

impl Executor {
    pub fn new(gpu: &Gpu, pace: Pace) -> Self {
        let band_time = Duration::from_millis(if pace == Pace::Interactive { 8 } else { 100 });
        Self {
            gpu: gpu.clone(),
            dispatcher: Dispatcher::new(gpu, band_time),
            backlog: Backlog::new(BACKLOG_BANDS * band_time),
            unfinished: None,
            store: Store::default(),
            transfer: Transfer::new(gpu),
            player: LazyPlayer::new(gpu, pace),
            keeps_intermediates: true,
            timings: Vec::new(),
            busy_node: Arc::default(),
        }
    }

    /// Drops every result, and keeps the pipelines.
    pub fn forget_results(&mut self) {
        self.store.shrink_to(0);
    }

    /// For another executor on the same device to share.
    #[cfg(any(feature = "editor", test))]
    pub fn pipelines(&mut self) -> &mut super::Pipelines {
        &mut self.dispatcher.pipelines
    }

    /// Whether all of the plan's outputs are known.
    pub fn is_cached(&mut self, plan: &Plan) -> bool {
        Schedule::new(&mut self.store, plan, &plan.outputs).due.is_empty()
    }

    /// What the plan and its finished tasks have to tell the artist.
    pub fn notes(&mut self, plan: &Plan) -> Vec<NodeNote> {
        let mut notes = plan.notes.clone();
        for pass in &plan.passes {
            let product = self.store.get(pass.key).and_then(|stored| stored.product);
            notes.extend(
                product.into_iter().flat_map(|it| it.notes).map(|note| NodeNote { node: pass.node.clone(), note }),
            );
        }
        notes
    }

    pub fn textures(&mut self, plan: &Plan, wanted: &[PassId], job: &Job) -> Result<Vec<Arc<wgpu::Texture>>, RunError> {
        let results = self.evaluate(plan, wanted, job)?;
        wanted.iter().zip(results).map(|(&id, mut stored)| self.on_gpu(&plan[id], &mut stored)).collect()
    }

    pub fn products(&mut self, plan: &Plan, wanted: &[PassId], job: &Job) -> Result<Vec<Product>, RunError> {
        let results = self.evaluate(plan, wanted, job)?;
        wanted.iter().zip(results).map(|(&id, mut stored)| self.on_cpu(&plan[id], &mut stored)).collect()
    }

    fn evaluate(&mut self, plan: &Plan, wanted: &[PassId], job: &Job) -> Result<Vec<PassResult>, RunError> {
        match self.evaluate_once(plan, wanted, job) {
            Err(RunError::Gpu(GpuError::OutOfMemory)) => {
                self.store = Store::default();
                self.evaluate_once(plan, wanted, job)
            }
            result => result,
        }
    }

    fn evaluate_once(&mut self, plan: &Plan, wanted: &[PassId], job: &Job) -> Result<Vec<PassResult>, RunError> {
        let results = self.run_due(plan, wanted, job);
        self.finish_backlog()?;
        results
    }

    fn run_due(&mut self, plan: &Plan, wanted: &[PassId], job: &Job) -> Result<Vec<PassResult>, RunError> {
        let Schedule { mut held, mut readers, due } = Schedule::new(&mut self.store, plan, wanted);
        // What an earlier evaluation has left may be wanted again, and a task is too slow to repeat.
        let made: BTreeSet<PassId> =
            due.iter().copied().filter(|&id| matches!(plan[id].work, Work::Shader(_))).collect();
        for id in due {
            job.proceed()?;
            let pass = &plan[id];
            held[id.0] = self.run(plan, pass, &mut held, job)?;
            self.store.put(pass.key, held[id.0].clone());
            for input in &pass.inputs {
                readers[input.0] -= 1;
                if readers[input.0] == 0 {
                    held[input.0] = PassResult::default();
                    if !self.keeps_intermediates && made.contains(input) {
                        self.store.remove(plan[*input].key);
                    }
                }
            }
        }
        Ok(wanted.iter().map(|id| held[id.0].clone()).collect())
    }

    fn run(&mut self, plan: &Plan, pass: &Pass, held: &mut [PassResult], job: &Job) -> Result<PassResult, RunError> {
        match &pass.work {
            Work::Picture(picture) => {
                Ok(PassResult { product: Some(Product::picture(Arc::clone(picture))), texture: None })
            }
            Work::Shader(work) => {
                let inputs = pass.inputs.iter().map(|&input| self.on_gpu(&plan[input], &mut held[input.0]));
                let inputs = inputs.collect::<Result<Vec<_>, _>>()?;
                let texture = self.gpu.clone().guarded(|| {
                    let result = self.store.texture(&self.gpu, pass.size, format_for(pass.ty));
                    let dispatch = Dispatch {
                        work,
                        inputs: &inputs,
                        result: &result,
                        ty: pass.ty,
                        window: Window::whole(pass.size),
                    };
                    self.shade(pass, dispatch, workload_of(plan, pass, work), job).map(|()| result)
                });
                let texture = texture.map_err(|error| attribute_error(pass, error))??;
                Ok(PassResult { texture: Some(texture), product: None })
            }
            Work::Task(task) => {
                self.finish_backlog()?;
                let start = Instant::now();
                let products = pass.inputs.iter().map(|&input| self.on_cpu(&plan[input], &mut held[input.0]));
                let products = products.collect::<Result<Vec<_>, _>>()?;
                job.set_progress(0.0);
                *lock(&self.busy_node) = Some(pass.node.clone());
                let input = TaskInput { products: &products, job, scratch: &self.store.scratch, grass: &self.player };
                let result = contain_panic(|| (task.run)(&input));
                *lock(&self.busy_node) = None;
                let product =
                    result.map_err(TaskError::Failed).flatten().map_err(|e| RunError::of_task(&pass.node, e))?;
                self.timings.push(Timing { node: pass.node.clone(), step: WorkKind::Cpu, time: start.elapsed() });
                Ok(PassResult { product: Some(product), texture: None })
            }
        }
    }

    fn shade(&mut self, pass: &Pass, dispatch: Dispatch, workload: Key, job: &Job) -> Result<(), RunError> {
        let short_cost = self.backlog.short_cost(workload);
        if !short_cost.is_some_and(|cost| self.backlog.has_room_for(cost)) {
            self.finish_backlog()?;
        }
        self.dispatcher.prepare(dispatch).map_err(|error| attribute_error(pass, error))?;
        if let Some(cost) = short_cost {
            self.backlog.push(&pass.node, workload, cost);
            self.unfinished = Some(self.dispatcher.submit_whole(dispatch)?);
            return Ok(());
        }
        let start = Instant::now();
        self.dispatcher.run_in_bands(dispatch, job)?;
        let time = start.elapsed();
        self.backlog.learn(workload, time);
        self.timings.push(Timing { node: pass.node.clone(), step: WorkKind::Gpu, time });
        Ok(())
    }

    fn finish_backlog(&mut self) -> Result<(), GpuError> {
        let Some(submission) = self.unfinished.take() else { return Ok(()) };
        let outcome = self.gpu.guarded(|| self.gpu.wait_for(submission));
        self.timings.extend(self.backlog.finish(self.backlog.age()));
        outcome.flatten()
    }

    fn timed<T>(
        &mut self,
        pass: &Pass,
        step: WorkKind,
        work: impl FnOnce(&mut Self) -> Result<T, RunError>,
    ) -> Result<T, RunError> {
        self.finish_backlog()?;
        let start = Instant::now();
        let result = self.gpu.clone().guarded(|| work(self)).map_err(|error| attribute_error(pass, error))??;
        self.timings.push(Timing { node: pass.node.clone(), step, time: start.elapsed() });
        Ok(result)
    }

    fn on_gpu(&mut self, pass: &Pass, stored: &mut PassResult) -> Result<Arc<wgpu::Texture>, RunError> {
        if let Some(texture) = &stored.texture {
            return Ok(Arc::clone(texture));
        }
        let product = self.on_cpu(pass, stored)?;
        let picture: &Picture = product.content().map_err(|error| RunError::of_task(&pass.node, error))?;
        let texture = self.timed(pass, WorkKind::Upload, |this| {
            let texture = this.store.texture(&this.gpu, picture.size, format_of(picture));
            this.transfer.upload(picture, &texture)?;
            Ok(texture)
        })?;
        stored.texture = Some(Arc::clone(&texture));
        self.store.put(pass.key, stored.clone());
        Ok(texture)
    }

    fn on_cpu(&mut self, pass: &Pass, stored: &mut PassResult) -> Result<Product, RunError> {
        let mut product = match (&stored.product, &stored.texture) {
            (Some(product), _) => product.clone(),
            (None, Some(texture)) => {
                let product = Product::picture(self.gpu.guarded(|| self.transfer.picture(texture, pass.ty))??);
                stored.product = Some(product.clone());
                self.store.put(pass.key, stored.clone());
                product
            }
            (None, None) => return Err(Fault::of_node(&pass.node, "internal error: its result is missing").into()),
        };
        product.key = pass.key;
        Ok(product)
    }
}

/// Stands for all that a shader's time depends on. Tables decide how long its loops are, and pictures hardly do.
fn workload_of(plan: &Plan, pass: &Pass, work: &ShaderWork) -> Key {
    let inputs = pass.inputs.iter().map(|&input| &plan[input]);
    let tables: Vec<Key> = inputs.filter(|input| !matches!(input.work, Work::Shader(_))).map(|it| it.key).collect();
    KeyBuilder::default().with((work.source_key, pass.size, tables)).with_numbers(&work.numbers).key()
}

/// A shader that fails is its node's fault. Lost memory or a lost device is nobody's.
fn attribute_error(pass: &Pass, error: GpuError) -> RunError {
    match error {
        GpuError::Failed(_) => Fault::of_node(&pass.node, error).into(),
        _ => error.into(),
    }
}
