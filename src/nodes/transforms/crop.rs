//! The `crop` node cuts the margins off its input, and stretches the rest over the unit square. It reads the input
//! through an affine map, whose inverse `pad` uses.

use glam::{DAffine3, DVec2};

use crate::nodes::prelude::*;

pub const LEFT: Param = side("left");
pub const RIGHT: Param = side("right");
pub const TOP: Param = side("top");
pub const BOTTOM: Param = side("bottom");

const fn side(name: &'static str) -> Param {
    Param::number(name, 0.1, "The margin on that side, as a share of the whole.")
        .slider(0.0, 0.5)
        .limit(0.0, 1.0)
        .steady()
}

pub const DEFINITION: Definition = Definition {
    kind: "crop",
    category: Category::Space,
    help: "Cuts the margins off the input, and stretches what is left over the unit square.",
    synonyms: &["trim", "cut out", "zoom", "region"],
    params: &[INPUT, LEFT, RIGHT, TOP, BOTTOM],
    lower,
    ..NODE
};

/// Takes the unit square to the rectangle within the node's margins.
pub fn within_margins(cx: &Lowering) -> Result<DAffine3, NodeError> {
    let [left, right, top, bottom] = [LEFT, RIGHT, TOP, BOTTOM].map(|side| f64::from(cx.number(&side)));
    let size = 1.0 - DVec2::new(left + right, top + bottom);
    if size.min_element() < 1e-6 {
        let (param, sides) = if size.x < size.y { (&RIGHT, "left and right") } else { (&BOTTOM, "top and bottom") };
        return Err(NodeError::at(param, format!("the {sides} margins leave nothing between them")));
    }
    Ok(DAffine3::from_translation(DVec2::new(left, top).extend(0.0)) * DAffine3::from_scale(size.extend(1.0)))
}

fn lower(cx: &Lowering) -> NodeResult {
    let map = within_margins(cx)?;
    fields([cx.mapped(cx.field_under(&INPUT, Some(map)), map)])
}
