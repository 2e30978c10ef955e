//! What the synthesis nodes share: an exemplar with its companion maps, a search, and one composition for each.

use std::any::Any;

use crate::base::{Grid, Job, Picture};
use crate::nodes::prelude::*;
use crate::schema::{Product, Raster, Source, Task, TaskError};
use crate::synthesis::{Layer, LayerKind, SynthesisError};

pub const EXEMPLAR: Param = Param::input("exemplar", PortType::Field, "A photograph, or any field.");
pub const NORMAL: Param = Param::optional_input("normal", PortType::Field, "A normal map that lines up with it.");
pub const ROUGHNESS: Param =
    Param::optional_input("roughness", PortType::Field, "A roughness map that lines up with it.");
pub const HEIGHT: Param = Param::optional_input("height", PortType::Field, "A height map that lines up with it.");
pub const SIZE: Param = Param::new("size", ParamType::Size(1024), "The result's pixels, whatever size is previewed.")
    .slider(64.0, 4096.0)
    .limit(1.0, 8192.0);
pub const EXEMPLAR_SIZE: Param = Param::new(
    "exemplar_size",
    ParamType::Size(256),
    "The pixels at which an input is read if it has none of its own.",
)
.slider(32.0, 1024.0)
.limit(1.0, 4096.0);
pub const TILE: Param = Param::toggle("tile", true, "Make the result wrap round its edges.");

pub const OUTPUTS: &[Port] = &[
    Port::field("value", "The new texture."),
    Port::field("normal", "The normal map, with the same seams."),
    Port::field("roughness", "The roughness map, with the same seams."),
    Port::field("height", "The height map, with the same seams."),
];

impl From<SynthesisError> for TaskError {
    fn from(error: SynthesisError) -> Self {
        match error {
            SynthesisError::Cancelled(cancelled) => cancelled.into(),
            _ => Self::Failed(error.to_string()),
        }
    }
}

/// A picture in the form that synthesis reads.
struct Unpacked {
    grid: Grid<Vec4>,
    ty: FieldType,
}

impl Unpacked {
    fn of(product: &Product) -> Result<Self, TaskError> {
        let picture: &Picture = product.content()?;
        Ok(Self { grid: picture.to_grid(), ty: picture.ty })
    }

    fn layer(&self) -> Layer<'_> {
        Layer {
            picture: &self.grid,
            kind: if self.ty == FieldType::Color { LayerKind::Colour } else { LayerKind::Data },
        }
    }
}

pub struct Exemplar<'a> {
    cx: &'a Lowering<'a>,
    raster: Raster,
    is_normal: bool,
}

impl<'a> Exemplar<'a> {
    pub fn of(cx: &'a Lowering<'a>, param: &Param) -> Self {
        Self { cx, raster: read(cx, param, cx.pixels(&EXEMPLAR_SIZE)), is_normal: cx.is_normal(cx.field(param)) }
    }

    pub fn size(&self) -> Size {
        self.raster.size
    }

    /// A task that reads the exemplar, and the result of an `earlier` one.
    pub fn search(
        &self,
        key: Key,
        earlier: Option<Field>,
        run: impl Fn(Layer, Option<&Product>, &Job) -> Result<Product, TaskError> + Send + Sync + 'static,
    ) -> Field {
        let inputs: Vec<Field> = [self.raster.texture].into_iter().chain(earlier).collect();
        self.cx.data(Task::new(key, &inputs, move |task| {
            run(Unpacked::of(&task.products[0])?.layer(), task.products.get(1), task.job)
        }))
    }

    /// The node's outputs. `run` gets the plan, the exemplar, and the companion unless it is the exemplar's turn.
    pub fn compose<Plan: Any>(
        &self,
        plan: Field,
        size: Size,
        key: Key,
        run: impl Fn(&Plan, Layer, Option<Layer>, &Job) -> Result<Grid<Vec4>, SynthesisError> + Copy + Send + Sync + 'static,
    ) -> Lowered {
        let cx = self.cx;
        let output = |companion: Option<Raster>| {
            let ty = companion.unwrap_or(self.raster).texture.ty;
            let inputs: Vec<Field> =
                [plan, self.raster.texture].into_iter().chain(companion.map(|map| map.texture)).collect();
            let task = Task::new(key, &inputs, move |task| {
                let (exemplar, map) =
                    (Unpacked::of(&task.products[1])?, task.products.get(2).map(Unpacked::of).transpose()?);
                let grid =
                    run(task.products[0].content()?, exemplar.layer(), map.as_ref().map(Unpacked::layer), task.job)?;
                Ok(Product::picture(Picture::from_grid(grid, ty)))
            });
            cx.picture(cx.raster(ty, size, Source::Task(task)).with_own_size())
        };
        let companion = |param: &Param, neutral: Field| {
            cx.wired(param).map_or(neutral, |_| output(Some(read(cx, param, self.size()))))
        };
        let value = if self.is_normal { cx.as_normal(output(None)) } else { output(None) };
        let (normal, middle) = (cx.as_normal(companion(&NORMAL, cx.flat_normal())), cx.scalar_of(0.5));
        fields([value, normal, companion(&ROUGHNESS, middle), companion(&HEIGHT, middle)])
    }
}

/// An input at its own pixel size, or else at `fallback`.
fn read(cx: &Lowering, param: &Param, fallback: Size) -> Raster {
    let own_size = cx.term(cx.field(param).term).own_size;
    let size = own_size.unwrap_or(fallback);
    cx.render(cx.field_at(param, size), size)
}
