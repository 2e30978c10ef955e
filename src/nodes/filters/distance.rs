//! The `distance` node measures the distance from a mask, up to a radius. It is lowered to passes of jump flooding.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const MASK: Param = Param::input("mask", PortType::Field, "What is above ½ counts as the mask.");
const RADIUS: Param = Param::number("radius", 0.1, "The distance that gives 1, in texture units.")
    .slider(0.0, 0.5)
    .limit(0.0, 1.0)
    .steady()
    .unit(Unit::Tiles);
const INSIDE: Param = Param::toggle("inside", false, "Measure inside the mask from its edge instead, which bevels it.");

pub const DEFINITION: Definition = Definition {
    kind: "distance",
    category: Category::Filter,
    help: "The distance from a mask: 0 on it, and 1 at the radius and beyond. It wraps round the edges.",
    synonyms: &["sdf", "grow", "outline", "distance field"],
    params: &[MASK, RADIUS, INSIDE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.size();
    let radius = cx.number(&RADIUS);
    let seeds = cx.call(FieldType::Vector, &filters::FILTERS, "flood_seed", &[cx.scalar(&MASK), cx.field(&INSIDE)]);
    // Jump flooding: each pixel asks eight neighbours for a nearer seed, at half the last pass's distance.
    let reach = (radius.min(0.5) * size.longer_side() as f32) as u32;
    let jumps = (0..=reach.max(1).ilog2()).rev().map(|power| 1 << power).chain([1]);
    let nearest = jumps.fold(seeds, |field, jump: u32| {
        let args = [cx.render(field, size).texture, cx.scalar_of(jump as f32)];
        filters::filter(cx, FieldType::Vector, &filters::FILTERS, "flood", &args)
    });
    let args = [nearest, cx.vector_of(size.as_vec2().recip().extend(0.0)), cx.scalar_of(radius)];
    let distance = cx.call(FieldType::Scalar, &filters::FILTERS, "flood_distance", &args);
    fields([cx.picture(cx.render(distance, size))])
}
