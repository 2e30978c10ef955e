//! The `triplanar` node projects a flat field or material onto a mesh. It reads the input at three coordinates, which
//! come from the mesh's baked positions, and mixes the readings by its baked normals.

use std::sync::Arc;

use crate::nodes::parts::baked_mesh::BakedMesh;
use crate::nodes::prelude::*;
use crate::schema::{Channel, Material, PreviewSetup};

const FLAT: Param = Param::input("input", PortType::Surface, "A picture or a material that tiles.");
const MESH: Param = Param::input("mesh", PortType::Mesh, "A mesh with UVs.");
const SIZE: Param = Param::number("size", 1.0, "The width of one repeat, in metres.")
    .slider(0.05, 10.0)
    .limit(1e-6, 1e6)
    .unit(Unit::Metres);
const BLEND: Param = Param::number("blend", 0.3, "How gradually one side gives way to the next.").range(0.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "triplanar",
    category: Category::Mesh,
    help: "Projects a flat picture or material onto a mesh from all sides, and gives it over the mesh's UVs. Their seams \
           and stretching do not show.",
    synonyms: &["box mapping", "project", "cube projection", "seamless on mesh"],
    params: &[FLAT, MESH, SIZE, BLEND],
    outputs: &[Port::new("value", PortType::Surface, "The same, over the mesh's UVs.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let baked = BakedMesh::new(cx, &MESH)?;
    let normal = baked.normal();
    let point = cx.formula(FieldType::Vector, "$0 / max($1, 1e-6)", &[baked.position(), cx.scalar(&SIZE)]);
    let sides = [0.0, 1.0, 2.0]
        .map(|axis| cx.call(FieldType::Vector, &shaders::BOX, "box_side", &[point, normal, cx.scalar_of(axis)]));
    let jacobians = sides.map(|side| cx.measured_jacobian(side, cx.size()));
    let weights = cx.call(FieldType::Vector, &shaders::BOX, "box_weights", &[normal, cx.scalar(&BLEND)]);
    let second_share = cx.formula(FieldType::Scalar, "$0.y / max($0.x + $0.y, 1e-12)", &[weights]);
    let project = |field: Field| {
        if !cx.term(field.term).varies {
            return field;
        }
        let [x, y, z] = [0, 1, 2].map(|axis| cx.at(field, sides[axis], Motion::Unknown, || jacobians[axis]));
        let first_two = cx.mixed(x, y, second_share);
        cx.like(field, cx.mixed(first_two, z, cx.component(weights, 2)))
    };
    let Some(Value::Material(flat)) = cx.wired(&FLAT) else { return fields([project(cx.field_under(&FLAT, None))]) };
    let mut channels = flat.fields;
    channels[Channel::Normal as usize] = cx.as_normal(flat[Channel::Normal]);
    let preview_setup = PreviewSetup { mesh: Some(cx.model(&MESH).content.mesh.clone()), ..flat.preview_setup };
    Ok(vec![Value::Material(Arc::new(Material { fields: channels.map(project), preview_setup, ..**flat }))])
}
