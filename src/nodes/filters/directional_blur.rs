//! The `directional_blur` node smears its input along a line, in a series of passes of four taps each.

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;

const LENGTH: Param =
    Param::number("length", 0.1, "In texture units.").slider(0.0, 0.5).limit(0.0, 4.0).steady().unit(Unit::Tiles);
const ANGLE: Param = Param::number("angle", 0.0, "In degrees clockwise from the right.")
    .slider(-180.0, 180.0)
    .steady()
    .unit(Unit::Degrees);

pub const DEFINITION: Definition = Definition {
    kind: "directional_blur",
    category: Category::Filter,
    help: "Smears the input along a line. Its cost grows with the logarithm of the length.",
    synonyms: &["motion blur", "streak", "brushed", "anisotropic"],
    params: &[INPUT, LENGTH, ANGLE],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.size();
    let line = Vec2::from_angle(cx.angle(&ANGLE).to_radians()) * cx.number(&LENGTH);
    // Four taps a pass, each pass a quarter as long as the one before, add up to an even line of taps.
    let passes = (line * size.as_vec2()).length().log(4.0).ceil().max(1.0) as i32;
    let smear = |field: Field, pass: i32| {
        let body = format!(
            "return four_taps(p, {}, $0, {}, $1){};",
            cx.edge().wgsl(),
            field.ty.channels(),
            field.ty.swizzle()
        );
        let args = [cx.render(field, size).texture, cx.vector_of((line * 0.25_f32.powi(pass)).extend(0.0))];
        cx.filtered(field.ty, size, cx.edge(), &Tap { shader: &filters::FILTERS, body: &body, args: &args })
    };
    fields([filters::weighted_by_alpha(cx, [cx.field(&INPUT)], |[input]| (1..=passes).fold(input, smear))])
}
