//! [`BakedMesh`] gives the maps of a mesh's form as fields over its UVs. They share one task that lays out the UVs.
//! Each map is then a task of its own, so only those that are read are baked.

use crate::base::mesh::bake::{self, Tracing, UvLayout};
use crate::base::{Cancelled, Grid, Job, Picture, Pixels};
use crate::ir::{Product, RasterSource, Task, TaskError};
use crate::nodes::prelude::*;

/// A larger picture is interpolated from this.
const LONGEST_SIDE: u32 = 4096;
/// Less overlap than this share is only the rounding of shared edges.
const NOTABLE_OVERLAP: f32 = 0.02;

pub struct BakedMesh<'a> {
    cx: &'a Lowering<'a>,
    layout: Field,
    size: Size,
}

fn scalars(grid: Grid<f32>) -> Picture {
    Picture { size: grid.size, ty: FieldType::Scalar, pixels: Pixels::Scalar(grid.cells) }
}

fn vectors(grid: Grid<Vec3>) -> Picture {
    let cells = grid.cells.iter().map(|cell| cell.extend(1.0)).collect();
    Picture::from_grid(Grid { size: grid.size, cells }, FieldType::Vector)
}

impl<'a> BakedMesh<'a> {
    /// Of the mesh that is wired to `param`.
    pub fn new(cx: &'a Lowering<'a>, param: &Param) -> Result<Self, NodeError> {
        let mesh = cx.model(param).content.mesh.clone();
        if mesh.uvs.is_empty() {
            return Err(NodeError::at(param, "this mesh has no UVs, so nothing can be baked onto it. Unwrap it first"));
        }
        let size = Size::new(cx.size().width.min(LONGEST_SIDE), cx.size().height.min(LONGEST_SIDE));
        let layout = cx.data(Task::new(Key::of(("layout", mesh.key(), size)), &[], move |input| {
            let no_area =
                || TaskError::Failed("the UVs of this mesh have no area, so nothing can be baked onto it".to_owned());
            let layout = UvLayout::new(&mesh, size, input.job)?.ok_or_else(no_area)?;
            let bytes = layout.bytes();
            let overlap = layout.overlap;
            let product = Product::new(layout, bytes);
            let remark =
                format!("{:.0}% of the UVs overlap. Those parts share the maps of one of them", 100.0 * overlap);
            Ok(if overlap > NOTABLE_OVERLAP { product.with_remark(remark) } else { product })
        }));
        Ok(Self { cx, layout, size })
    }

    /// `key` stands for all that `bake` reads, apart from the layout.
    fn map(
        &self,
        ty: FieldType,
        key: Key,
        bake: impl Fn(&UvLayout, &Job) -> Result<Picture, Cancelled> + Send + Sync + 'static,
    ) -> Field {
        let task = Task::new(key, &[self.layout], move |input| {
            Ok(Product::picture(bake(input.products[0].content()?, input.job)?))
        });
        self.cx.sampled(self.cx.raster(ty, self.size, RasterSource::Task(task)), Filter::Linear, Edge::Repeat)
    }

    pub fn position(&self) -> Field {
        self.map(FieldType::Vector, Key::of("position"), |layout, job| layout.positions(job).map(vectors))
    }

    pub fn normal(&self) -> Field {
        self.map(FieldType::Vector, Key::of("normal"), |layout, job| layout.normals(job).map(vectors))
    }

    pub fn mask(&self) -> Field {
        self.map(FieldType::Scalar, Key::of("mask"), |layout, _| Ok(scalars(layout.mask())))
    }

    pub fn occlusion(&self, tracing: Tracing) -> Field {
        let key = Key::of(("occlusion", tracing.rays, tracing.reach.to_bits()));
        self.map(FieldType::Scalar, key, move |layout, job| bake::occlusion(layout, tracing, job).map(scalars))
    }

    pub fn thickness(&self, tracing: Tracing) -> Field {
        let key = Key::of(("thickness", tracing.rays));
        self.map(FieldType::Scalar, key, move |layout, job| bake::thickness(layout, tracing, job).map(scalars))
    }

    /// `radius` is a share of the longest side of the mesh.
    pub fn curvature(&self, radius: f32) -> Field {
        let key = Key::of(("curvature", radius.to_bits()));
        self.map(FieldType::Scalar, key, move |layout, job| bake::curvature(layout, radius, job).map(scalars))
    }
}
