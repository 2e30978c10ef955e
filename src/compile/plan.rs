//! A plan lists the passes that make a picture, as plain data. The planner goes through the terms from their sources,
//! and adds a pass for each raster and for each term that is stored.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use glam::Vec4;

use super::emit::{self, PassCode, PassInput};
use super::entry::{self, EntryPoint, ResourceCounts};
use super::lattice::Lattice;
use super::storage::{Reach, Storage, reachable};
use super::{Fault, Lowered};
use crate::base::{FieldType, Key, KeyBuilder, Picture, Size};
use crate::graph::NodePath;
use crate::ir::{Kernel, Note, Op, Raster, RasterSource, Severity, Shader, Task, Term, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PassId(pub usize);

#[derive(Clone, Debug)]
pub struct ShaderWork {
    pub libraries: Vec<Shader>,
    /// A kernel's whole text, or else the statements that compute one texel.
    pub main: String,
    /// Stands for the source, and so for the pipeline.
    pub source_key: Key,
    /// The uniforms after the band.
    pub numbers: Vec<Vec4>,
    pub stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// If it can fill any window of its picture, the whole need never exist.
    Fragment { is_windowed: bool, textures: usize },
    /// One workgroup fills the pixels of the footprint.
    Compute { footprint: Size },
}

impl ShaderWork {
    fn new(libraries: Vec<Shader>, main: String, numbers: Vec<Vec4>, stage: Stage) -> Self {
        let source_key = Key::of((libraries.iter().map(|library| &library.name).collect::<Vec<_>>(), &main));
        Self { libraries, main, source_key, numbers, stage }
    }

    fn key(&self) -> Key {
        KeyBuilder::default().with(self.source_key).with_numbers(&self.numbers).key()
    }

    /// Without the libraries.
    fn own_source(&self, entry: EntryPoint) -> String {
        match self.stage {
            Stage::Fragment { textures, .. } => {
                entry::wrap(&self.main, ResourceCounts { numbers: self.numbers.len(), textures }, entry)
            }
            Stage::Compute { .. } => self.main.clone(),
        }
    }

    /// A kernel has an entry point of its own.
    pub fn source(&self, entry: EntryPoint) -> String {
        let libraries: String = self.libraries.iter().flat_map(|library| [&library.source, "\n"]).collect();
        libraries + &self.own_source(entry)
    }
}

#[derive(Clone, Debug)]
pub enum Work {
    Shader(ShaderWork),
    Task(Task),
    Picture(Arc<Picture>),
}

#[derive(Clone, Debug)]
pub struct Pass {
    /// The node at which it ends.
    pub node: NodePath,
    /// Stands for its result: a hash of its work and of its inputs' keys.
    pub key: Key,
    pub size: Size,
    pub ty: FieldType,
    pub inputs: Vec<PassId>,
    pub work: Work,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeNote {
    pub node: NodePath,
    pub note: Note,
}

/// Each pass comes after its inputs.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub passes: Vec<Pass>,
    pub outputs: Vec<PassId>,
    pub notes: Vec<NodeNote>,
}

impl std::ops::Index<PassId> for Plan {
    type Output = Pass;

    fn index(&self, id: PassId) -> &Pass {
        &self.passes[id.0]
    }
}

impl Lowered {
    /// A plan with one output for each raster.
    pub fn plan(&self, outputs: &[Raster]) -> Result<Plan, Fault> {
        let terms = self.program.terms();
        let roots: Vec<TermId> = outputs.iter().map(|raster| raster.texture.term).collect();
        let used = reachable(&terms, &roots);
        let storage = Storage::decide(&terms, &used, self.setting.texture_limit);
        let (plan, made, by_key) = Default::default();
        let mut planner = Planner { lowered: self, terms: &terms, storage: &storage, plan, made, by_key };
        for &id in &used {
            if let Some(warning) = &terms[id.0].warning {
                planner.warn(id, warning);
            }
            planner.add_bakes(id)?;
            if let Op::Raster(size, source) = &terms[id.0].op {
                let pass = planner.add_raster(id, *size, source)?;
                planner.made.insert(PassInput::Raster(id), pass);
            }
        }
        let outputs = roots.iter().map(|&root| planner.made[&PassInput::Raster(root)]).collect();
        Ok(Plan { outputs, ..planner.plan })
    }
}

struct Planner<'a> {
    lowered: &'a Lowered,
    terms: &'a [Term],
    storage: &'a Storage,
    plan: Plan,
    made: HashMap<PassInput, PassId>,
    by_key: HashMap<Key, PassId>,
}

impl Planner<'_> {
    fn warn(&mut self, id: TermId, text: &str) {
        let note = Note { severity: Severity::Warning, text: text.to_owned() };
        let note = NodeNote { node: self.lowered.maker(id).path.clone(), note };
        if !self.plan.notes.contains(&note) {
            self.plan.notes.push(note);
        }
    }

    fn add_bakes(&mut self, id: TermId) -> Result<(), Fault> {
        for (&size, bake) in self.storage.bakes.get(&id).into_iter().flatten() {
            if bake.loses_detail {
                let message =
                    "it is read too often to compute each time, over an area too large to store in full detail";
                self.warn(id, message);
            }
            let pass = match &self.terms[id.0].kernel {
                Some(kernel) if bake.lattice == Lattice::of_picture(size) => self.add_kernel(id, size, kernel)?,
                _ => {
                    let code = emit::pass(self.terms, self.storage, id, size, Some(bake));
                    self.add_shader(id, bake.lattice.size(), code, bake.reach == Reach::OnGrid)?
                }
            };
            self.made.insert(PassInput::Baked(id, size), pass);
        }
        Ok(())
    }

    fn add_raster(&mut self, id: TermId, size: Size, source: &RasterSource) -> Result<PassId, Fault> {
        match source {
            RasterSource::Render(field) => match self.storage.serving(*field, size, true) {
                Some(bake) if bake.lattice == Lattice::of_picture(size) => {
                    Ok(self.made[&PassInput::Baked(*field, size)])
                }
                _ => self.add_shader(id, size, emit::pass(self.terms, self.storage, *field, size, None), true),
            },
            RasterSource::Kernel(kernel) => self.add_kernel(id, size, kernel),
            RasterSource::Picture { picture, key } => self.add(id, size, *key, &[], Work::Picture(Arc::clone(picture))),
            RasterSource::Task(task) => {
                let inputs: Vec<PassInput> = task.inputs.iter().map(|&input| PassInput::Raster(input)).collect();
                self.add(id, size, task.key, &inputs, Work::Task(task.clone()))
            }
        }
    }

    fn add_kernel(&mut self, id: TermId, size: Size, kernel: &Kernel) -> Result<PassId, Fault> {
        let Kernel { libraries, source, numbers, footprint } = kernel.clone();
        let work = ShaderWork::new(libraries, source, numbers, Stage::Compute { footprint });
        self.add(id, size, work.key(), &[], Work::Shader(work))
    }

    fn add_shader(&mut self, id: TermId, size: Size, code: PassCode, is_windowed: bool) -> Result<PassId, Fault> {
        let stage = Stage::Fragment { is_windowed, textures: code.textures.len() };
        let work = ShaderWork::new(code.libraries, code.statements, code.numbers, stage);
        self.add(id, size, work.key(), &code.textures, Work::Shader(work))
    }

    fn add(
        &mut self,
        id: TermId,
        size: Size,
        work_key: Key,
        stored: &[PassInput],
        work: Work,
    ) -> Result<PassId, Fault> {
        let inputs: Vec<PassId> = stored.iter().map(|input| self.made[input]).collect();
        let limit = self.lowered.setting.texture_limit;
        let too_large = stored.iter().zip(&inputs).find(|(_, input)| self.plan[**input].size.longer_side() > limit);
        if let Some((PassInput::Raster(term) | PassInput::Baked(term, _), &input)) = too_large {
            let size = self.plan[input].size;
            let message =
                format!("it needs the whole picture at once, and {size} is past this adapter's limit of {limit}");
            return Err(self.lowered.maker(*term).fault(None, format!("{message} pixels a side")));
        }
        let ty = self.terms[id.0].ty;
        let key = Key::of((work_key, size, ty, inputs.iter().map(|&input| self.plan[input].key).collect::<Vec<_>>()));
        Ok(*self.by_key.entry(key).or_insert_with(|| {
            self.plan.passes.push(Pass { node: self.lowered.maker(id).path.clone(), key, size, ty, inputs, work });
            PassId(self.plan.passes.len() - 1)
        }))
    }
}

/// The passes and their WGSL. The alternate form names the shader files instead of repeating them.
impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, pass) in self.passes.iter().enumerate() {
            let step = match pass.work {
                Work::Shader(_) => "gpu",
                Work::Task(_) => "cpu",
                Work::Picture(_) => "upload",
            };
            write!(f, "// pass {index}: {step}, ends at {:?}, {} {:?}", pass.node.to_string(), pass.size, pass.ty)?;
            if !pass.inputs.is_empty() {
                write!(f, ", reads {:?}", pass.inputs.iter().map(|input| input.0).collect::<Vec<_>>())?;
            }
            writeln!(f, "{}", if self.outputs.contains(&PassId(index)) { ", output" } else { "" })?;
            match &pass.work {
                Work::Shader(work) if f.alternate() => {
                    work.libraries.iter().try_for_each(|library| writeln!(f, "// {}", library.name))?;
                    writeln!(f, "{}", work.own_source(EntryPoint::PLAIN))?;
                }
                Work::Shader(work) => writeln!(f, "{}", work.source(EntryPoint::PLAIN))?,
                Work::Task(_) | Work::Picture(_) => writeln!(f)?,
            }
        }
        Ok(())
    }
}
