//! A program tracks which of its fields are normal maps, so that their vectors can turn and mirror with the picture.

use glam::Vec3;

use super::{Field, Program, shaders};
use crate::base::FieldType;

impl Program {
    pub fn is_normal(&self, field: Field) -> bool {
        self.term(field.term).is_normal
    }

    /// The normal of a level surface.
    pub fn flat_normal(&self) -> Field {
        self.as_normal(self.vector_of(Vec3::new(0.5, 0.5, 1.0)))
    }

    /// The same values, known as a normal map. A scalar cannot be one.
    pub fn as_normal(&self, field: Field) -> Field {
        if field.ty == FieldType::Scalar {
            return field;
        }
        // The term may have other readers, so the mark goes on a new one.
        let marked = match self.known_value(field) {
            Some(value) => self.constant(value, field.ty),
            None => self.formula(field.ty, "$0", &[field]),
        };
        let form = self.term(field.term).form.clone();
        self.describe(self.with_form(marked, form), |term| term.is_normal = true)
    }

    /// `result`, which is a normal map if `source` is one.
    pub fn like(&self, source: Field, result: Field) -> Field {
        if self.is_normal(source) { self.as_normal(result) } else { result }
    }

    /// A mix of two layers is a normal map if one is, and the other is data or one value.
    pub fn like_layers(&self, [a, b]: [Field; 2], result: Field) -> Field {
        let suits = |layer: Field| {
            let term = self.term(layer.term);
            term.is_normal || !term.varies || matches!(layer.ty, FieldType::Vector | FieldType::Vector4)
        };
        let is_normal = (self.is_normal(a) || self.is_normal(b)) && suits(a) && suits(b);
        if is_normal { self.as_normal(result) } else { result }
    }

    /// For a picture that is reflected in every other unit square.
    pub(super) fn mirrored_normal(&self, normal: Field) -> Field {
        let signs =
            self.formula(FieldType::Vector, "1.0 - 2.0 * step(vec3f(0.5), fract(0.5 * $0))", &[self.coordinate()]);
        let column = |template| self.formula(FieldType::Vector, template, &[signs]);
        self.turned_normal(normal, column("vec3f($0.x, 0.0, 0.0)"), column("vec3f(0.0, $0.y, 0.0)"))
    }

    /// Turns and mirrors normals that were read at a coordinate with these derivatives. They keep their steepness.
    pub(super) fn turned_normal(&self, normal: Field, along_s: Field, along_t: Field) -> Field {
        let turn = |vector| self.call(FieldType::Vector, &shaders::SURFACE, "turn_normal", &[vector, along_s, along_t]);
        self.describe(self.keeping_alpha(normal, turn), |term| term.is_normal = true)
    }
}
