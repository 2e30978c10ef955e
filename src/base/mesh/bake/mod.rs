//! A bake turns a mesh's form into maps over its UVs.
//!
//! `layout` finds the point of the mesh that each texel stands for. Texels just outside an island continue its
//! triangles, so that filtering at a seam gives the same from both sides. All others repeat the nearest that has a
//! point. The maps are then functions of those points: `shading` traces rays, and `curvature` compares normals.

mod curvature;
mod layout;
mod shading;

pub use curvature::curvature;
pub use layout::UvLayout;
pub use shading::{Tracing, occlusion, thickness};
