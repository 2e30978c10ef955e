//! A [`Lowering`] is what a node sees while it is lowered: its checked inputs, and the program that it adds to. It
//! records whether the node asks for the time or for an aspect of the sampling, so that the compiler knows what the
//! result depends on.
//!
//! The accessors panic if a definition asks for a parameter as a type that it did not declare. That is a bug in
//! the node, which its baseline test finds, and never a result of what a file holds.

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DAffine3, Vec2, Vec3, Vec4};
use strum::VariantArray;

use super::{Animation, Constant, Curve, GradientStop, Material, Param, Recipe, Value};
use crate::base::mesh::Model;
use crate::base::{Adapter, FieldType, Files, Key, Loaded, Size, files};
use crate::ir::{Aspects, Edge, Field, Filter, Precise, Program, Raster, Sampling, TermId};
use crate::ir::{Note, Severity};
use crate::paint::Stroke;

/// What a render is asked for, and on what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    pub size: Size,
    pub time: f64,
    pub adapter: Adapter,
    /// The longest side of a texture.
    pub texture_limit: u32,
}

impl Default for Setting {
    fn default() -> Self {
        Self { size: Size::square(1024), time: 0.0, adapter: Adapter::Hardware, texture_limit: 8192 }
    }
}

#[derive(Clone)]
pub struct Wired {
    pub value: Value,
    /// Tells the [`Surroundings`] which wire this is.
    pub index: usize,
}

pub struct Input {
    /// The parameter's own value, or a steady wire's.
    pub constant: Constant,
    /// The same value with all its digits, if it is large.
    pub precise: Option<Precise>,
    pub wire: Option<Wired>,
}

/// What a node may ask of the graph around it.
pub trait Surroundings {
    /// The wire's value for another sampling than the node's own, and the aspects that it depends on.
    fn resampled(&self, wire: &Wired, sampling: Sampling) -> (Value, Aspects);
    /// The name of the node that made a term.
    fn maker(&self, term: TermId) -> String;
    /// The name of the node that is being lowered.
    fn name(&self) -> String;
    /// Stands for what the wire at an index gives at all times, if that depends on the time.
    fn animation_key(&self, index: usize) -> Option<Key>;
    /// The value of that parameter at any time, if it is also the same everywhere. It is the unwired value where the
    /// wire gives no finite one.
    fn animation(&self, index: usize) -> Option<Animation<Vec4>>;
}

pub struct Lowering<'a> {
    pub program: &'a Program,
    pub params: &'a [Param],
    pub inputs: &'a [Input],
    pub setting: Setting,
    pub files: &'a Files,
    /// The folder of the graph that holds the node.
    pub folder: &'a Path,
    pub surroundings: &'a dyn Surroundings,
    pub notes: RefCell<Vec<Note>>,
    pub sampling: Sampling,
    /// What the result depends on, apart from its plain wires.
    pub reads: Cell<Aspects>,
    pub reads_time: Cell<bool>,
}

impl Deref for Lowering<'_> {
    type Target = Program;

    fn deref(&self) -> &Program {
        self.program
    }
}

fn misdeclared(param: &Param) -> ! {
    panic!("the parameter \"{}\" is not declared as it is used", param.name)
}

impl Lowering<'_> {
    fn depend_on(&self, aspects: Aspects) {
        self.reads.set(self.reads.get() | aspects);
    }

    pub fn size(&self) -> Size {
        self.depend_on(Aspects { size: true, ..Aspects::default() });
        self.sampling.size
    }

    /// About how many times larger than in the render's own unit square the result is shown.
    pub fn magnification(&self) -> f32 {
        self.depend_on(Aspects { doublings: true, ..Aspects::default() });
        2_f32.powi(self.sampling.doublings)
    }

    /// What a filter finds beyond the unit square.
    pub fn edge(&self) -> Edge {
        self.depend_on(Aspects { edge: true, ..Aspects::default() });
        self.sampling.edge
    }

    /// A raster that the node has made, as a field again.
    pub fn picture(&self, raster: Raster) -> Field {
        self.sampled(raster, Filter::Linear, self.edge())
    }

    pub fn time(&self) -> f64 {
        self.reads_time.set(true);
        self.setting.time
    }

    pub fn note(&self, severity: Severity, text: impl Into<String>) {
        self.notes.borrow_mut().push(Note { severity, text: text.into() });
    }

    fn index(&self, param: &Param) -> usize {
        self.params.iter().position(|declared| declared.name == param.name).unwrap_or_else(|| misdeclared(param))
    }

    fn input(&self, param: &Param) -> &Input {
        &self.inputs[self.index(param)]
    }

    pub fn wired(&self, param: &Param) -> Option<&Value> {
        self.input(param).wire.as_ref().map(|wire| &wire.value)
    }

    /// What is wired, as it is in a render of `size`. The result then does not depend on this render's size.
    pub fn wired_at(&self, param: &Param, size: Size) -> Option<Value> {
        self.resampled(param, Sampling::of_size(size)).map(|(value, _)| value)
    }

    fn resampled(&self, param: &Param, sampling: Sampling) -> Option<(Value, Aspects)> {
        self.input(param).wire.as_ref().map(|wire| self.surroundings.resampled(wire, sampling))
    }

    /// The wired field or the parameter's value, with the type that it has.
    pub fn field(&self, param: &Param) -> Field {
        let input = self.input(param);
        let (value, ty) = match (self.wired(param), &input.constant) {
            (Some(Value::Field(field)), _) => return *field,
            (_, Constant::Toggle(value)) => return self.flag_of(*value),
            (_, Constant::Numeric(value, ty)) => (*value, *ty),
            (_, Constant::Integer(value)) => (Vec3::splat(*value as f32).extend(1.0), FieldType::Scalar),
            _ => misdeclared(param),
        };
        input.precise.map_or_else(|| self.constant(value, ty), |precise| self.precise_number(precise, ty))
    }

    /// As [`Self::field`], in a render of `size`.
    pub fn field_at(&self, param: &Param, size: Size) -> Field {
        match self.wired_at(param, size) {
            Some(Value::Field(field)) => field,
            _ => self.field(param),
        }
    }

    /// As [`Self::field_at`], for a node that reads the field at the render's own size too.
    pub fn also_at(&self, param: &Param, size: Size) -> Field {
        let sampling = Sampling { size, doublings: 0, ..self.sampling };
        let Some((Value::Field(field), aspects)) = self.resampled(param, sampling) else { return self.field(param) };
        self.depend_on(Aspects { doublings: false, ..aspects });
        field
    }

    /// As [`Self::field_at`], for a map that is shown once and does not tile. No image or filter behind it blends in
    /// its opposite edge, unless its grass is made into a texture.
    pub fn bounded_field_at(&self, param: &Param, size: Size) -> Field {
        self.depend_on(Aspects { tiles_grass: true, ..Aspects::default() });
        let edge = if self.sampling.tiles_grass { Edge::Repeat } else { Edge::Clamp };
        match self.resampled(param, Sampling { edge, ..Sampling::of_size(size) }) {
            Some((Value::Field(field), _)) => field,
            _ => self.field(param),
        }
    }

    /// The grass that is wired, as a tile of a texture.
    pub fn tiled_grass(&self, param: &Param) -> Recipe {
        match self.resampled(param, Sampling { tiles_grass: true, ..Sampling::of_size(self.setting.size) }) {
            Some((Value::Grass(recipe), _)) => recipe,
            _ => misdeclared(param),
        }
    }

    /// As [`Self::field`], for a node that reads it at `map · p`, or anywhere if there is no such map.
    pub fn field_under(&self, param: &Param, map: Option<DAffine3>) -> Field {
        let sampling = map.map_or(self.sampling.unbounded(), |map| self.sampling.under(map));
        let Some((Value::Field(field), aspects)) = self.resampled(param, sampling) else { return self.field(param) };
        self.depend_on(aspects);
        field
    }

    /// A scalar for a reader that repeats with `period`. See [`Program::wrapped`].
    pub fn phase(&self, param: &Param, period: f64) -> Field {
        self.wrapped(self.scalar(param), period)
    }

    pub fn optional_field(&self, param: &Param) -> Option<Field> {
        self.wired(param).map(|_| self.field(param))
    }

    pub fn scalar(&self, param: &Param) -> Field {
        self.convert(self.field(param), FieldType::Scalar)
    }

    pub fn vector(&self, param: &Param) -> Field {
        self.convert(self.field(param), FieldType::Vector)
    }

    pub fn color(&self, param: &Param) -> Field {
        self.convert(self.field(param), FieldType::Color)
    }

    /// The value of a parameter that cannot vary over space.
    pub fn steady(&self, param: &Param) -> Vec4 {
        if let Constant::Numeric(value, _) = self.input(param).constant { value } else { misdeclared(param) }
    }

    /// A parameter at other times than this render's, if it is animated and the same everywhere.
    pub fn animation(&self, param: &Param) -> Option<Animation<Vec4>> {
        self.surroundings.animation(self.index(param))
    }

    /// Stands for a parameter at all times, if it is animated.
    pub fn animation_key(&self, param: &Param) -> Option<Key> {
        self.surroundings.animation_key(self.index(param))
    }

    pub fn number(&self, param: &Param) -> f32 {
        self.steady(param).x
    }

    /// A steady angle in degrees, less its whole turns.
    pub fn angle(&self, param: &Param) -> f32 {
        self.input(param).precise.map_or(self.number(param), |precise| (precise.value().x % 360.0) as f32)
    }

    pub fn pair(&self, param: &Param) -> Vec2 {
        self.steady(param).truncate().truncate()
    }

    pub fn triple(&self, param: &Param) -> Vec3 {
        self.steady(param).truncate()
    }

    fn integer(&self, param: &Param) -> i64 {
        if let Constant::Integer(value) = self.input(param).constant { value } else { misdeclared(param) }
    }

    /// An integer whose limit keeps it from being negative.
    pub fn count(&self, param: &Param) -> u32 {
        self.integer(param) as u32
    }

    /// 24 bits, so that a float carries them to a shader. Seeds that fit are kept as they are.
    pub fn seed(&self, param: &Param) -> u32 {
        let seed = self.integer(param) as u64;
        let high_hash = (seed >> 24).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        (seed.wrapping_add(high_hash) & 0xff_ffff) as u32
    }

    pub fn seed_field(&self, param: &Param) -> Field {
        self.scalar_of(self.seed(param) as f32)
    }

    pub fn toggle(&self, param: &Param) -> bool {
        if let Constant::Toggle(value) = self.input(param).constant { value } else { misdeclared(param) }
    }

    pub fn choice<T: VariantArray + Copy>(&self, param: &Param) -> T {
        if let Constant::Choice(index) = self.input(param).constant { T::VARIANTS[index] } else { misdeclared(param) }
    }

    /// `prefix` and the chosen name: the WGSL function for that choice.
    pub fn function_for<T: VariantArray + Copy + Into<&'static str>>(&self, prefix: &str, param: &Param) -> String {
        format!("{prefix}_{}", self.choice::<T>(param).into())
    }

    pub fn text(&self, param: &Param) -> &str {
        if let Constant::Text(text) = &self.input(param).constant { text } else { misdeclared(param) }
    }

    /// `None` while no file is chosen.
    pub fn path(&self, param: &Param) -> Option<PathBuf> {
        let reference = self.text(param);
        (!reference.is_empty()).then(|| files::follow_reference(self.folder, reference))
    }

    pub fn gradient(&self, param: &Param) -> &[GradientStop] {
        if let Constant::Gradient(stops) = &self.input(param).constant { stops } else { misdeclared(param) }
    }

    pub fn points(&self, param: &Param) -> &[Vec3] {
        if let Constant::Points(points) = &self.input(param).constant { points } else { misdeclared(param) }
    }

    pub fn strokes(&self, param: &Param) -> &Arc<[Stroke]> {
        if let Constant::Strokes(strokes) = &self.input(param).constant { strokes } else { misdeclared(param) }
    }

    pub fn pixels(&self, param: &Param) -> Size {
        if let Constant::Size(size) = self.input(param).constant { size } else { misdeclared(param) }
    }

    pub fn optional_model(&self, param: &Param) -> Option<&Loaded<Model>> {
        if let Some(Value::Mesh(model)) = self.wired(param) { Some(model) } else { None }
    }

    pub fn model(&self, param: &Param) -> &Loaded<Model> {
        self.optional_model(param).unwrap_or_else(|| misdeclared(param))
    }

    pub fn optional_curve(&self, param: &Param) -> Option<Arc<Curve>> {
        if let Some(Value::Curve(curve)) = self.wired(param) { Some(Arc::clone(curve)) } else { None }
    }

    pub fn material(&self, param: &Param) -> &Material {
        self.wired(param).and_then(Value::as_material).unwrap_or_else(|| misdeclared(param))
    }

    pub fn curve(&self, param: &Param) -> Arc<Curve> {
        self.optional_curve(param).unwrap_or_else(|| misdeclared(param))
    }
}
