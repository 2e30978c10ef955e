//! The `curve_scatter` node puts copies at even distances along a curve. It only works out their anchors, and
//! `parts::stamps` draws them.

use crate::curve::ArcLength;
use crate::nodes::parts::drawing;
use crate::nodes::parts::stamps::{self, Random, StampAnchor, StampLayout};
use crate::nodes::prelude::*;

const CURVE: Param = Param::input("curve", PortType::Curve, "Its x and y are s and t.");
const COUNT: Param = Param::integer("count", 12, "How many copies.").slider(1.0, 100.0).limit(0.0, 200000.0);
const PROFILE: Param = Param::optional_input(
    "profile",
    PortType::Curve,
    "Scales the copies: its x runs from 0 to 1 along the curve, and its y is the factor.",
);
const OFFSET: Param = Param::number("offset", 0.0, "Moves each copy along its own s, in copies.")
    .slider(-1.0, 1.0)
    .limit(-100.0, 100.0)
    .steady();
const SPREAD: Param =
    Param::number("spread", 0.0, "Turns the copies to the left and right by turns, in degrees, like leaves on a stem.")
        .slider(0.0, 90.0)
        .steady()
        .unit(Unit::Degrees);

pub const DEFINITION: Definition = Definition {
    kind: "curve_scatter",
    category: Category::Curve,
    help: "Copies of a field's or a material's unit square at even distances along a curve, turned to follow it.",
    synonyms: &["stamp", "beads", "leaves", "along path", "stitches"],
    params: &[
        CURVE,
        stamps::STAMP,
        stamps::STAMP_2,
        stamps::STAMP_3,
        stamps::STAMP_4,
        COUNT,
        stamps::SIZE,
        stamps::ASPECT,
        stamps::SCALE,
        stamps::SIZE_VARIATION,
        PROFILE,
        stamps::ROTATION,
        stamps::ROTATION_VARIATION,
        stamps::ROTATION_STEP,
        stamps::MIRROR,
        OFFSET,
        SPREAD,
        stamps::TONE,
        stamps::TONE_VARIATION,
        stamps::DISPLACEMENT,
        stamps::MASK,
        stamps::MODE,
        stamps::ORDER,
        stamps::ATLAS,
        stamps::PICK,
        SEED,
    ],
    sections: &[
        Section { title: "Number and size", first: &COUNT },
        Section { title: "Rotation", first: &stamps::ROTATION },
        Section { title: "Tone", first: &stamps::TONE },
        Section { title: "Overlap and choice", first: &stamps::MASK },
    ],
    outputs: stamps::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let curve = cx.curve(&CURVE);
    let profile = cx.optional_curve(&PROFILE);
    let count = cx.count(&COUNT);
    let offset = cx.number(&OFFSET) * cx.number(&stamps::SIZE);
    let spread = cx.angle(&SPREAD).to_radians();
    let key = KeyBuilder::default()
        .with((curve.key, profile.as_ref().map(|it| it.key), count))
        .with_numbers(&[offset, spread]);
    let anchors = move |_: &mut Random| {
        let spline = &curve.spline;
        let profile = profile.as_deref().map(drawing::profile);
        let lengths = ArcLength::of(spline);
        let gaps = (count - u32::from(!spline.closed && count > 0)).max(1);
        let anchor = |index: u32| {
            let share = index as f32 / gaps as f32;
            let u = lengths.parameter(share);
            let scale = profile.as_ref().map_or(1.0, |it| it.at(share).clamp(0.0, 4.0));
            let side = Vec2::from_angle(if index.is_multiple_of(2) { spread } else { -spread });
            let direction = side.rotate(spline.direction(u).truncate().normalize_or(Vec2::X));
            StampAnchor { center: spline.position(u).truncate() + direction * offset * scale, direction, scale }
        };
        (0..count).map(anchor).collect()
    };
    stamps::lower(cx, StampLayout::of_free_copies(cx, count, key.key(), Box::new(anchors)))
}
