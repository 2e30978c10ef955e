//! These functions make the tasks for filters that run on the CPU, with the algorithms of [`crate::imaging`].

use crate::base::{Job, Picture};
use crate::imaging::Border;
use crate::ir::{Product, Raster, RasterSource, Task, TaskError};
use crate::nodes::prelude::*;

pub fn border(cx: &Lowering) -> Border {
    if cx.edge() == Edge::Repeat { Border::Wrap } else { Border::Clamp }
}

/// A task that reads pictures. `key` stands for all else that `run` reads.
pub fn task<const N: usize>(
    key: Key,
    inputs: [Raster; N],
    run: impl Fn([&Picture; N], &Job) -> Result<Product, TaskError> + Send + Sync + 'static,
) -> Task {
    Task::new(key, &inputs.map(|input| input.texture), move |input| {
        let pictures: Vec<&Picture> = input.products.iter().map(Product::content).collect::<Result<_, _>>()?;
        run(std::array::from_fn(|index| pictures[index]), input.job)
    })
}

/// Renders the fields, and makes of them a picture with the first one's type.
pub fn filtered<const N: usize>(
    cx: &Lowering,
    key: Key,
    fields: [Field; N],
    run: impl Fn([&Picture; N], &Job) -> Result<Picture, TaskError> + Send + Sync + 'static,
) -> Raster {
    let inputs = fields.map(|field| cx.render(field, cx.size()));
    let task = task(key, inputs, move |pictures, job| run(pictures, job).map(Product::picture));
    cx.raster(fields[0].ty, cx.size(), RasterSource::Task(task))
}

/// Renders a field, and makes of it a table for `table.wgsl`.
pub fn measured(cx: &Lowering, key: Key, field: Field, run: fn(&Picture) -> Vec<Vec4>) -> Field {
    let input = cx.render(field, cx.size());
    cx.data(task(key, [input], move |[picture], _| Ok(Product::picture(Picture::table(run(picture))))))
}
