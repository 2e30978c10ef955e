//! The fields that are wired to a grass node become the maps and tracks of a scene here. While the node is lowered,
//! [`SceneInputs`] collects the rasters that it needs and gives a [`DeferredMap`] for each. The node's step of the
//! recipe exchanges those for maps once they are rendered.

use std::sync::Arc;

use crate::base::KeyBuilder;
use crate::grass::{Map, Scene};
use crate::ir::TaskError;
use crate::nodes::prelude::*;
use crate::schema::{Animation, BuildInputs, Recipe, RequiredMap, Timed, UntrackedParam};

/// Bounds a chain of `with` inputs, each link of which copies the list.
const PART_LIMIT: usize = 4200;

/// A map that may have to be rendered first.
pub enum DeferredMap {
    Known(Map),
    /// The index among the recipe's maps, and the animation of which it is one moment.
    Rendered {
        index: usize,
        animation: Option<Key>,
    },
}

impl DeferredMap {
    pub fn get(&self, build_inputs: &BuildInputs) -> Map {
        match self {
            Self::Known(map) => map.clone(),
            Self::Rendered { index, animation } => build_inputs.maps[*index].clone().of_animation(*animation),
        }
    }
}

/// Collects what a node's step of a recipe needs.
pub struct SceneInputs<'a> {
    cx: &'a Lowering<'a>,
    pub resolution: Size,
    needs: Vec<RequiredMap>,
    /// The parameters that have gone into tracks.
    tracked: Vec<Param>,
    /// Whether the host reads the maps that are being asked for.
    is_for_host: bool,
}

impl<'a> SceneInputs<'a> {
    /// For a node without maps.
    pub fn new(cx: &'a Lowering<'a>) -> Self {
        Self::with_maps(cx, Size::square(1))
    }

    pub fn with_maps(cx: &'a Lowering<'a>, resolution: Size) -> Self {
        Self { cx, resolution, needs: Vec::new(), tracked: Vec::new(), is_for_host: false }
    }

    /// A map that lies once over the field.
    pub fn map(&mut self, param: &Param, ty: FieldType) -> DeferredMap {
        self.defer(self.cx.bounded_field_at(param, self.resolution), ty, self.cx.animation_key(param), false)
    }

    /// The same for the height of the ground, which the host reads too.
    pub fn terrain(&mut self, param: &Param) -> DeferredMap {
        self.defer(self.cx.bounded_field_at(param, self.resolution), FieldType::Scalar, None, true)
    }

    /// A density, times a mask from 0 to 1.
    pub fn density(&mut self, density: &Param, mask: &Param, is_for_host: bool) -> DeferredMap {
        let cx = self.cx;
        let [full, share] =
            [density, mask].map(|it| cx.convert(cx.bounded_field_at(it, self.resolution), FieldType::Scalar));
        let field = match [full, share].map(|it| cx.known_value(it).map(|value| value.x)) {
            [_, Some(1.0)] => full,
            [Some(full), Some(share)] => cx.scalar_of(full * share.clamp(0.0, 1.0)),
            _ => cx.formula(FieldType::Scalar, "$0 * saturate($1)", &[full, share]),
        };
        let keys = [density, mask].map(|param| cx.animation_key(param));
        let animation = keys.iter().any(Option::is_some).then(|| Key::of(keys));
        self.defer(field, FieldType::Scalar, animation, is_for_host)
    }

    /// A map that repeats, at a size of its own.
    pub fn texture_of_size(&mut self, field: Field, size: Size) -> DeferredMap {
        let usual = std::mem::replace(&mut self.resolution, size);
        let deferred = self.texture(field, FieldType::Color);
        self.resolution = usual;
        deferred
    }

    /// A map that repeats over the field.
    pub fn texture(&mut self, field: Field, ty: FieldType) -> DeferredMap {
        self.defer(field, ty, None, self.is_for_host)
    }

    /// The host will hold the textures that `ask` asks for.
    pub fn read_on_host<T>(&mut self, ask: impl FnOnce(&mut Self) -> T) -> T {
        self.is_for_host = true;
        let asked = ask(self);
        self.is_for_host = false;
        asked
    }

    fn defer(&mut self, field: Field, ty: FieldType, animation: Option<Key>, is_for_host: bool) -> DeferredMap {
        let field = self.cx.convert(field, ty);
        if let Some(value) = self.cx.known_value(field) {
            let map = if ty == FieldType::Scalar { Map::scalar(value.x) } else { Map::color(value) };
            return DeferredMap::Known(map.of_animation(animation));
        }
        let size = if self.cx.term(field.term).varies { self.resolution } else { Size::square(1) };
        self.needs.push(RequiredMap { raster: self.cx.render(field, size), is_for_host });
        DeferredMap::Rendered { index: self.needs.len() - 1, animation }
    }

    /// What `make` makes of some parameters, over time. Each comes with its present value.
    pub fn timed<T, const N: usize>(
        &mut self,
        params: [(Param, Vec3); N],
        make: impl Fn([Vec3; N]) -> T + Send + Sync + 'static,
    ) -> Timed<T> {
        let present = params.each_ref().map(|(_, value)| *value);
        let animations = params.each_ref().map(|(param, _)| self.cx.animation(param));
        let mut key = KeyBuilder::default();
        for ((param, value), animation) in params.into_iter().zip(&animations) {
            key = key.with(&param.name);
            key = match animation {
                Some(animation) => key.with(animation.key),
                None => key.with_numbers(&[value]),
            };
            if animation.is_some() {
                self.tracked.push(param);
            }
        }
        let now = make(present);
        let is_animated = animations.iter().any(Option::is_some);
        let at = move |time: f64| {
            let value = |index: usize| animations[index].as_ref().map_or(present[index], |it| (it.at)(time).truncate());
            make(std::array::from_fn(value))
        };
        Timed { now, animation: is_animated.then(|| Animation { key: key.key(), at: Arc::new(at) }) }
    }

    /// As [`Self::timed`], for parameters that have one value for the whole picture.
    pub fn timed_steady<T, const N: usize>(
        &mut self,
        params: [Param; N],
        make: impl Fn([Vec3; N]) -> T + Send + Sync + 'static,
    ) -> Timed<T> {
        self.timed(params.map(|param| (param.clone(), self.cx.triple(&param))), make)
    }

    pub fn recipe(
        self,
        step: impl Fn(&mut Scene, &mut BuildInputs) -> Result<(), TaskError> + Send + Sync + 'static,
    ) -> Recipe {
        let is_own = |param: &&Param| !matches!(param.accepts, PortType::Grass | PortType::Wind | PortType::Objects);
        let is_untracked = |param: &&Param| !self.tracked.iter().any(|tracked| tracked.name == param.name);
        let animated = self.cx.params.iter().filter(is_own).filter(|param| self.cx.animation_key(param).is_some());
        let note = |param: &Param| UntrackedParam { node: self.cx.surroundings.name(), param: param.name.to_string() };
        let mut recipe = Recipe::new(self.needs.clone(), step);
        recipe.untracked = animated.filter(is_untracked).map(note).collect();
        recipe
    }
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
