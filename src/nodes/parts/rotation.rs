//! A parameter that turns things is read as three angles, from which the CPU can also make a matrix.

use glam::{DMat3, DVec3, EulerRot};

use crate::nodes::prelude::*;

/// Degrees about s, t and r. A scalar is about r alone.
pub fn angles(cx: &Lowering, param: &Param) -> Field {
    let field = cx.field(param);
    if field.ty != FieldType::Scalar {
        return cx.convert(field, FieldType::Vector);
    }
    let angle = cx.wrapped(field, 360.0);
    match cx.known_value(angle) {
        Some(angle) => cx.vector_of(Vec3::Z * angle.x),
        None => cx.formula(FieldType::Vector, "vec3f(0.0, 0.0, $0)", &[angle]),
    }
}

/// What `turn` in `space.wgsl` does, in double precision, so that a quarter turn is exact.
pub fn matrix(degrees: DVec3) -> DMat3 {
    let angles = degrees.map(f64::to_radians);
    DMat3::from_euler(EulerRot::ZYX, angles.z, angles.y, angles.x)
}
