//! The `inpaint` node replaces what a mask covers with pieces from the rest of the picture. One CPU task searches for a
//! plan, and one for each output follows it.

use crate::base::Picture;
use crate::ir::{Product, Raster, Task, TaskError, TaskInput};
use crate::nodes::parts::exemplar::{self, PHOTOGRAPH};
use crate::nodes::prelude::*;
use crate::synthesis::{InpaintPlan, LazyLayer, PictureRole};

const MASK: Param = Param::input(
    "mask",
    PortType::Field,
    "Above ½ on what is to go. Cover all of it, with its shadow and a little more.",
);

pub const DEFINITION: Definition = Definition {
    kind: "inpaint",
    category: Category::Photograph,
    help: "Replaces what a mask covers with pieces from the rest of the picture. Every other pixel stays as it is.",
    synonyms: &["heal", "remove", "retouch", "content aware fill", "clone", "hole", "stain", "photo"],
    params: &[PHOTOGRAPH, MASK, exemplar::NORMAL, exemplar::ROUGHNESS, exemplar::HEIGHT, SEED],
    outputs: exemplar::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let input = exemplar::read_whole(cx, &PHOTOGRAPH);
    let seed = cx.seed(&SEED);
    let mask = exemplar::read_mask(cx, &MASK, input.size);
    let plan = cx.data(Task::new(Key::of(("inpaint", seed)), &[input.texture, mask.texture], move |task| {
        let picture = task.products[0].content()?;
        let mask = exemplar::scalars(task.products[1].content()?);
        let plan = with_layer(picture, |layer| InpaintPlan::search(layer, &mask, seed.into(), task.job))?;
        Ok(match plan.as_ref().map(InpaintPlan::bytes) {
            Some(bytes) => Product::new(plan, bytes),
            None => Product::new(plan, 0).with_remark("`mask` is nowhere above ½, so nothing is replaced".to_owned()),
        })
    }));
    let output = |picture: Raster, role: PictureRole| {
        let task = Task::new(Key::of(role), &[plan, picture.texture], move |task| fill(task, role));
        exemplar::picture_like(cx, Raster { has_own_size: input.has_own_size, ..picture }, task)
    };
    let value = cx.like(cx.field(&PHOTOGRAPH), output(input, PictureRole::Input));
    exemplar::outputs(cx, value, |kind| {
        cx.wired(&kind.param())?;
        let companion = exemplar::read_at(cx, &kind.param(), input.size);
        Some(output(companion, PictureRole::Companion))
    })
}

fn with_layer<T>(picture: &Picture, work: impl FnOnce(LazyLayer) -> T) -> T {
    work(LazyLayer { size: picture.size, kind: exemplar::kind_of(picture.ty), pixel: &|index| picture.value(index) })
}

/// The task reads the plan and the picture to fill.
fn fill(task: &TaskInput, role: PictureRole) -> Result<Product, TaskError> {
    let Some(plan) = task.products[0].content::<Option<InpaintPlan>>()? else {
        return Ok(task.products[1].clone().with_warnings(None::<&str>));
    };
    let picture: &Picture = task.products[1].content()?;
    let mut filled = picture.parallel_clone();
    with_layer(picture, |layer| plan.compose(layer, role, task.job, |index, value| filled.set(index, value)))?;
    Ok(Product::picture(filled))
}
