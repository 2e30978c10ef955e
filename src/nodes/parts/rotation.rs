//! Parameters that turn things.

use glam::{DMat3, EulerRot, Mat3};

use crate::nodes::prelude::*;

/// Degrees about s, t and r. A scalar is about r alone.
pub fn angles(cx: &Lowering, param: &Param) -> Field {
    let field = cx.field(param);
    match (field.ty, cx.known_value(field)) {
        (FieldType::Scalar, Some(angle)) => cx.vector_of(Vec3::Z * angle.x),
        (FieldType::Scalar, None) => cx.formula(FieldType::Vector, "vec3f(0.0, 0.0, $0)", &[field]),
        _ => cx.convert(field, FieldType::Vector),
    }
}

/// What `turn` in `space.wgsl` does, in double precision, so that a quarter turn is exact.
pub fn matrix(degrees: Vec4) -> Mat3 {
    let angles = degrees.truncate().as_dvec3().map(f64::to_radians);
    DMat3::from_euler(EulerRot::ZYX, angles.z, angles.y, angles.x).as_mat3()
}
