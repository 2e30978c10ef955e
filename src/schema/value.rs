//! What travels along a wire.

use std::fmt;
use std::sync::Arc;

use super::{Field, Material, Product, Raster, TaskError};
use crate::base::Key;
use crate::curve::{Controls, Spline};
use crate::grass;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortType {
    Field,
    Curve,
    Material,
    /// A field or a material.
    Surface,
    Grass,
    Wind,
    Objects,
    Scene,
    Any,
}

impl PortType {
    /// Whether an input of this type takes an output of `offered`.
    pub fn takes(self, offered: Self) -> bool {
        let is_surface = self == Self::Surface && matches!(offered, Self::Field | Self::Material);
        self == offered || self == Self::Any || offered == Self::Any || is_surface
    }
}

impl fmt::Display for PortType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Field => "a field",
            Self::Curve => "a curve",
            Self::Material => "a material",
            Self::Surface => "a field or a material",
            Self::Grass => "a grass field",
            Self::Wind => "a wind",
            Self::Objects => "objects",
            Self::Scene => "a scene",
            Self::Any => "anything",
        })
    }
}

#[derive(Debug)]
pub struct Curve {
    pub controls: Controls,
    pub spline: Spline,
    pub key: Key,
}

type Step = dyn Fn(&mut grass::Scene, &[Product]) -> Result<(), TaskError> + Send + Sync;

/// How to put something into a scene, once the passes that it needs have run.
#[derive(Clone, Default)]
pub struct Recipe {
    parts: Vec<Arc<Part>>,
}

struct Part {
    needs: Vec<Raster>,
    step: Box<Step>,
}

impl Recipe {
    /// `step` gets one product for each of `needs`.
    pub fn new(
        needs: Vec<Raster>,
        step: impl Fn(&mut grass::Scene, &[Product]) -> Result<(), TaskError> + Send + Sync + 'static,
    ) -> Self {
        Self { parts: vec![Arc::new(Part { needs, step: Box::new(step) })] }
    }

    pub fn then(mut self, next: Self) -> Self {
        self.parts.extend(next.parts);
        self
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub fn needs(&self) -> Vec<Raster> {
        self.parts.iter().flat_map(|part| part.needs.iter().copied()).collect()
    }

    /// `products` are those of [`Self::needs`], in order.
    pub fn build(&self, mut products: &[Product]) -> Result<grass::Scene, TaskError> {
        let mut scene = grass::Scene { fields: Vec::new(), ..Default::default() };
        for part in &self.parts {
            let (own, rest) = products.split_at(part.needs.len());
            (part.step)(&mut scene, own)?;
            products = rest;
        }
        Ok(scene)
    }
}

#[derive(Clone)]
pub enum Value {
    Field(Field),
    Curve(Arc<Curve>),
    Material(Arc<Material>),
    Grass(Recipe),
    Wind(Recipe),
    Objects(Recipe),
    Scene(Recipe),
}

pub type Outputs = Vec<Value>;

impl Value {
    pub fn ty(&self) -> PortType {
        match self {
            Self::Field(_) => PortType::Field,
            Self::Curve(_) => PortType::Curve,
            Self::Material(_) => PortType::Material,
            Self::Grass(_) => PortType::Grass,
            Self::Wind(_) => PortType::Wind,
            Self::Objects(_) => PortType::Objects,
            Self::Scene(_) => PortType::Scene,
        }
    }
}

impl From<Field> for Value {
    fn from(field: Field) -> Self {
        Self::Field(field)
    }
}
