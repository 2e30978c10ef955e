//! The `weighted_sum` node adds up to four layers, each times its weight. It is lowered to formulas for the layers that
//! are wired.

use crate::nodes::prelude::*;

const A: Param = layer("a").prominent();
const B: Param = layer("b").prominent();
const C: Param = layer("c").prominent();
const D: Param = layer("d").prominent();
const A_WEIGHT: Param = weight("a_weight");
const B_WEIGHT: Param = weight("b_weight");
const C_WEIGHT: Param = weight("c_weight");
const D_WEIGHT: Param = weight("d_weight");
const OFFSET: Param = Param::number("offset", 0.0, "Added to the sum.").slider(-1.0, 1.0);
const NORMALIZE: Param =
    Param::toggle("normalize", false, "Divide by the sum of the wired layers' weights, which makes it their mean.");

const fn layer(name: &'static str) -> Param {
    Param::optional_input(name, PortType::Field, "A layer.")
}

const fn weight(name: &'static str) -> Param {
    Param::number(name, 0.5, "Multiplies that layer. Below 0 it cuts in, and a mask wired here confines it.")
        .slider(-1.0, 1.0)
}

pub const DEFINITION: Definition = Definition {
    kind: "weighted_sum",
    category: Category::Adjust,
    help: "Adds up to four layers, each with its own weight: large forms, then smaller ones, then grain. Colours keep \
           the alpha of the first.",
    synonyms: &["layers", "mixer", "add", "combine heights", "average", "stack"],
    params: &[A, A_WEIGHT, B, B_WEIGHT, C, C_WEIGHT, D, D_WEIGHT, OFFSET, NORMALIZE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let pairs = [(A, A_WEIGHT), (B, B_WEIGHT), (C, C_WEIGHT), (D, D_WEIGHT)];
    let (layers, weights): (Vec<Field>, Vec<Field>) =
        pairs.iter().filter_map(|(layer, weight)| Some((cx.optional_field(layer)?, cx.scalar(weight)))).unzip();
    let offset = cx.scalar(&OFFSET);
    let Some(widest) = layers.iter().copied().rev().max_by_key(|layer| layer.ty) else { return fields([offset]) };
    let ty = widest.ty.min(FieldType::Vector);
    let add = |a: Field, b: Field| cx.formula(a.ty, "$0 + $1", &[a, b]);
    let weighted =
        layers.iter().zip(&weights).map(|(&it, &weight)| cx.formula(ty, "$0 * $1", &[cx.convert(it, ty), weight]));
    let mut sum = weighted.reduce(add).unwrap_or(offset);
    if let Some(total) = weights.iter().copied().reduce(add).filter(|_| cx.toggle(&NORMALIZE)) {
        sum = cx.formula(ty, "$0 * select(1.0 / select($1, 1.0, $1 == 0.0), 0.0, $1 == 0.0)", &[sum, total]);
    }
    fields([cx.keeping_alpha(widest, |_| add(sum, offset))])
}
