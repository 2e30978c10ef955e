//! The `mesh_maps` node bakes the form of a mesh over its UVs. Each output is a CPU task of `parts::baked_mesh`.

use crate::base::mesh::bake::Tracing;
use crate::nodes::parts::baked_mesh::BakedMesh;
use crate::nodes::prelude::*;

const MESH: Param = Param::input("mesh", PortType::Mesh, "A mesh with UVs.");
const RAYS: Param = Param::integer("rays", 32, "For each pixel of the occlusion. More are smoother and slower.")
    .slider(4.0, 256.0)
    .limit(1.0, 4096.0);
const REACH: Param = Param::number("reach", 2.0, "How far off a part still casts shade, in lengths of the mesh.")
    .range(0.0, 2.0)
    .steady();
const EDGE_WIDTH: Param =
    Param::number("edge_width", 0.02, "How far the curvature spreads from an edge, in lengths of the mesh.")
        .slider(0.002, 0.1)
        .limit(0.001, 0.5)
        .steady();

pub const DEFINITION: Definition = Definition {
    kind: "mesh_maps",
    category: Category::Mesh,
    help: "The form of a mesh, baked over its UVs and padded past the islands. Wire `position` to a `remap` to carve the mesh \
           from a solid texture.",
    synonyms: &["bake", "ao", "ambient occlusion", "cavity", "edges", "world position", "object normal"],
    params: &[MESH, RAYS, REACH, EDGE_WIDTH],
    outputs: &[
        Port::field("position", "Where each point is, in metres."),
        Port::field("normal", "Which way it faces, with each part from -1 to 1."),
        Port::field("occlusion", "1 where it is open to the sky, and less in its folds."),
        Port::field("curvature", "½ where it is flat, more on edges and less in hollows."),
        Port::field("thickness", "The way through to the other side, in lengths of the mesh."),
        Port::field("mask", "1 on the islands of the UVs, and 0 between them."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let baked = BakedMesh::new(cx, &MESH)?;
    let tracing = Tracing { rays: cx.count(&RAYS), reach: cx.number(&REACH) };
    let curvature = baked.curvature(cx.number(&EDGE_WIDTH));
    fields([
        baked.position(),
        baked.normal(),
        baked.occlusion(tracing),
        curvature,
        baked.thickness(tracing),
        baked.mask(),
    ])
}
