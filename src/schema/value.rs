//! A [`Value`] is what travels along a wire, and a [`PortType`] says which values a port gives or takes.

use std::fmt;
use std::sync::Arc;

use super::{Material, Recipe};
use crate::base::mesh::Model;
use crate::base::{Key, Loaded, Size};
use crate::curve::{Controls, Spline};
use crate::ir::{Field, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PortType {
    Field,
    Curve,
    Material,
    /// A field or a material.
    Surface,
    Mesh,
    Grass,
    Wind,
    Objects,
    Scene,
    Any,
}

impl PortType {
    /// Whether an input of this type takes an output of `offered`.
    pub fn takes(self, offered: Self) -> bool {
        let holds = |wide: Self, narrow: Self| {
            wide == Self::Any || wide == Self::Surface && matches!(narrow, Self::Field | Self::Material)
        };
        self == offered || holds(self, offered) || holds(offered, self)
    }
}

impl fmt::Display for PortType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Field => "a field",
            Self::Curve => "a curve",
            Self::Material => "a material",
            Self::Surface => "a field or a material",
            Self::Mesh => "a mesh",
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

#[derive(Clone)]
pub enum Value {
    Field(Field),
    Curve(Arc<Curve>),
    Material(Arc<Material>),
    Mesh(Arc<Loaded<Model>>),
    Grass(Recipe),
    Wind(Recipe),
    Objects(Recipe),
    Scene(Recipe),
}

pub type Outputs = Vec<Value>;

impl Value {
    pub fn as_field(&self) -> Option<Field> {
        if let Self::Field(field) = self { Some(*field) } else { None }
    }

    pub fn as_material(&self) -> Option<&Material> {
        if let Self::Material(material) = self { Some(material) } else { None }
    }

    pub fn ty(&self) -> PortType {
        match self {
            Self::Field(_) => PortType::Field,
            Self::Curve(_) => PortType::Curve,
            Self::Material(_) => PortType::Material,
            Self::Mesh(_) => PortType::Mesh,
            Self::Grass(_) => PortType::Grass,
            Self::Wind(_) => PortType::Wind,
            Self::Objects(_) => PortType::Objects,
            Self::Scene(_) => PortType::Scene,
        }
    }

    /// The pixel size of the pictures that it is made from. In a material, the first channel that has one decides.
    pub fn own_size(&self, program: &Program) -> Option<Size> {
        let of_field = |field: &Field| program.term(field.term).own_size;
        match self {
            Self::Field(field) => of_field(field),
            Self::Material(material) => material.fields.iter().find_map(of_field),
            _ => None,
        }
    }
}

impl From<Field> for Value {
    fn from(field: Field) -> Self {
        Self::Field(field)
    }
}
