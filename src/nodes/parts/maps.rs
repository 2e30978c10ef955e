//! How the fields wired to a grass node become the maps and animations of a scene.

use std::sync::Arc;

use crate::base::{Grid, Picture};
use crate::grass::{Animation, Map, Scene};
use crate::nodes::prelude::*;
use crate::schema::{Product, Raster, Recipe, Source, Task, TaskError};

/// Bounds a chain of `with` inputs, each link of which copies the list.
const PART_LIMIT: usize = 4200;

/// What a map can hold.
pub trait Cell: bytemuck::Pod + Send + Sync {
    const TYPE: FieldType;

    fn from_value(value: Vec4) -> Self;
}

impl Cell for f32 {
    const TYPE: FieldType = FieldType::Scalar;

    fn from_value(value: Vec4) -> Self {
        value.x
    }
}

impl Cell for Vec4 {
    const TYPE: FieldType = FieldType::Color;

    fn from_value(value: Vec4) -> Self {
        value
    }
}

/// A map that may have to be rendered first.
pub enum Promised<T> {
    Known(Map<T>),
    /// The index of its product among the recipe's.
    Made(usize),
}

impl<T: Cell> Promised<T> {
    pub fn get(&self, products: &[Product]) -> Result<Map<T>, TaskError> {
        match self {
            Self::Known(map) => Ok(map.clone()),
            Self::Made(index) => products[*index].content().cloned(),
        }
    }
}

pub struct Maps<'a> {
    cx: &'a Lowering<'a>,
    resolution: Size,
    needs: Vec<Raster>,
}

impl<'a> Maps<'a> {
    pub fn new(cx: &'a Lowering<'a>, resolution: Size) -> Self {
        Self { cx, resolution, needs: Vec::new() }
    }

    pub fn of_param<T: Cell>(&mut self, param: &Param) -> Promised<T> {
        self.of_field(self.cx.bounded_field_at(param, self.resolution))
    }

    pub fn of_field<T: Cell>(&mut self, field: Field) -> Promised<T> {
        let field = self.cx.convert(field, T::TYPE);
        if let Some(value) = self.cx.known_value(field) {
            return Promised::Known(Map::constant(T::from_value(value)));
        }
        let size = if self.cx.term(field.term).varies { self.resolution } else { Size::square(1) };
        let task = Task::new(Key::of("grass map"), &[self.cx.render(field, size).texture], |task| {
            let picture: &Picture = task.products[0].content()?;
            let cells = (0..picture.size.area()).map(|index| T::from_value(picture.value(index))).collect();
            let map = Map::new(Arc::new(Grid { size: picture.size, cells }), task.products[0].key.0);
            Ok(Product::new(map, picture.size.area() * size_of::<T>()))
        });
        self.needs.push(self.cx.raster(T::TYPE, size, Source::Task(task)));
        Promised::Made(self.needs.len() - 1)
    }

    pub fn recipe(
        self,
        step: impl Fn(&mut Scene, &[Product]) -> Result<(), TaskError> + Send + Sync + 'static,
    ) -> Recipe {
        Recipe::new(self.needs, step)
    }
}

/// `None` if no parameter is animated. `pose` gets the values of those that are.
pub fn animation<T, const N: usize>(
    cx: &Lowering,
    params: [Param; N],
    pose: impl Fn(T, [Option<Vec3>; N]) -> T + Send + Sync + 'static,
) -> Option<Animation<T>> {
    let tracks = params.map(|param| cx.track(&param));
    tracks.iter().find(|track| track.is_some())?;
    let key = Key::of(tracks.each_ref().map(|track| track.as_ref().map(|track| track.key)));
    Some(Animation::new(key, move |part, time| {
        pose(part, tracks.each_ref().map(|track| Some((track.as_ref()?.at)(time).truncate())))
    }))
}

/// The recipe, and then whatever is wired to `param`.
pub fn followed_by(cx: &Lowering, recipe: Recipe, param: &Param) -> Result<Recipe, NodeError> {
    match cx.wired(param) {
        Some(Value::Grass(more) | Value::Wind(more) | Value::Objects(more)) if more.part_count() < PART_LIMIT => {
            Ok(recipe.then(more.clone()))
        }
        Some(_) => Err(NodeError::at(param, format!("the chain is longer than the limit of {PART_LIMIT}"))),
        None => Ok(recipe),
    }
}
