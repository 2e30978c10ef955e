//! Functions of `stamps.wgsl` combine the copies that lie over each pixel. For fields they are called directly. For
//! materials, a pass first finds the two uppermost copies, and each channel is then mixed from those.

use std::sync::Arc;

use strum::VariantArray;

use super::copies::CopyTable;
use super::sheet::StampSheet;
use super::{MODE, PileMode, STAMPS};
use crate::nodes::parts::{averaged_pattern, filters};
use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin, Material};

fn mode_constant(cx: &Lowering) -> String {
    cx.function_for::<PileMode>("PILE", &MODE).to_uppercase()
}

fn premultiplied(cx: &Lowering, field: Field, is_normal: bool) -> Field {
    let function = if is_normal { "premultiplied_lean" } else { "premultiply" };
    cx.call(FieldType::Vector4, &STAMPS, function, &[cx.convert(field, FieldType::Vector4)])
}

/// The outputs `random` and `local`, from the listing of the copy that is on top.
fn top_copy(cx: &Lowering, table: CopyTable, listing: Field) -> [Field; 2] {
    let copy = cx.call(FieldType::Vector, &STAMPS, "top_copy", &[cx.coordinate(), table.entries, listing]);
    let copy = cx.repeating(copy, true);
    [cx.component(copy, 2), cx.formula(FieldType::Vector, "vec3f($0.xy, 0.0)", &[copy])]
}

pub fn of_fields(cx: &Lowering, table: CopyTable, sheet: &StampSheet, inputs: &[Field]) -> Outputs {
    let ty = inputs.iter().map(|input| input.ty).fold(FieldType::Scalar, FieldType::max);
    let is_normal = inputs.iter().all(|&input| cx.is_normal(input));
    let content = match ty {
        _ if is_normal => "STAMP_NORMAL",
        FieldType::Scalar => "STAMP_SCALAR",
        FieldType::Vector => "STAMP_VECTOR",
        FieldType::Vector4 | FieldType::Color => "STAMP_COLOR",
    };
    let texels = |&input: &Field| {
        if is_normal || ty > FieldType::Vector { premultiplied(cx, input, is_normal) } else { cx.convert(input, ty) }
    };
    let texture = sheet.draw(cx, &inputs.iter().map(texels).collect::<Vec<_>>());
    let args = [table.entries, texture, sheet.argument(cx, ty), cx.scalar_of(table.margin)];
    let mode = mode_constant(cx);
    let taps = Vec2::splat(if table.margin > 0.0 { 0.5 / table.margin } else { 0.0 });
    if ty == FieldType::Scalar && !is_normal {
        let Footprint { center, span, detail } = cx.footprint(taps, Vec2::ONE);
        let template = format!("scalar_pile($0, $1, $3, $4, $5, {mode}, $6, $2)");
        let pile = cx.formula_in(FieldType::Vector, &STAMPS, template, &[&[center, span, detail], &args[..]].concat());
        let [value, cover, top] = [0, 1, 2].map(|index| cx.component(cx.repeating(pile, true), index));
        let [random, local] = top_copy(cx, table, top);
        return [value, random, local, cover].map(Value::Field).into();
    }
    let mean = |ty: FieldType, channels: &str| {
        let body = format!("return stamps_value(p, span, $0, $1, $2, {mode}, {content}, $3){channels};");
        averaged_pattern(cx, ty, taps, Vec2::ONE, &Tap { shader: &STAMPS, body: &body, args: &args })
    };
    let value = mean(ty, ty.swizzle());
    let template = format!("pile_up($0, vec4f(0.0), $1, $2, $3, {mode}, {content}).top");
    let top = cx.formula_in(FieldType::Scalar, &STAMPS, template, &[&[cx.coordinate()], &args[..3]].concat());
    let [random, local] = top_copy(cx, table, cx.repeating(top, true));
    let value = if is_normal { cx.as_normal(value) } else { value };
    [value, random, local, mean(FieldType::Scalar, ".a")].map(Value::Field).into()
}

/// One pass finds the two copies that each pixel shows, so a channel costs the same however deep they lie.
/// `depth_scale` is the size of a copy, by which its relief shrinks too.
pub fn of_materials(
    cx: &Lowering,
    table: CopyTable,
    sheet: &StampSheet,
    inputs: &[&Material],
    depth_scale: f32,
) -> Outputs {
    let size = cx.size();
    let picture = |field: Field| cx.picture(cx.render(field, size));
    let draw = |channel: Channel| {
        let texels = |input: &&Material| {
            let args = [cx.convert(input[channel], FieldType::Vector4), input[Channel::Opacity]];
            let seen = cx.formula(FieldType::Vector4, "vec4f($0.rgb, $0.a * saturate($1))", &args);
            premultiplied(cx, seen, channel == Channel::Normal)
        };
        sheet.draw(cx, &inputs.iter().map(texels).collect::<Vec<_>>())
    };
    let heights = draw(Channel::Height);
    let stamp = sheet.argument(cx, FieldType::Vector4);
    let template = format!("uppermost_two($0, $1, $2, $3, $4, {}, $5)", mode_constant(cx));
    let args = [cx.coordinate(), cx.pixel_span(), table.entries, heights, stamp, cx.scalar_of(table.margin)];
    let shown = cx.render(cx.formula_in(FieldType::Vector4, &STAMPS, template, &args), size);
    let shown = cx.sampled(shown, Filter::Nearest, Edge::Repeat);
    let cover = picture(cx.formula(FieldType::Scalar, "$0.y + $0.w", &[shown]));
    let mixed = |channel: Channel, texture: Field| {
        let content = if channel == Channel::Normal { "STAMP_NORMAL" } else { "STAMP_COLOR" };
        let is_toned = matches!(channel, Channel::BaseColor | Channel::Height | Channel::Normal);
        let sum = format!("shown_copies($0, $1, $2, $3, $4, {content}, {is_toned})");
        let template = match channel {
            Channel::Height => format!("{sum}.x"),
            Channel::Normal => format!("normal_of({sum}.xy)"),
            _ if channel.ty() == FieldType::Color => format!("vec4f(unpremultiply({sum}).rgb, 1.0)"),
            _ => format!("unpremultiply({sum}).x"),
        };
        let args = [cx.coordinate(), shown, table.entries, texture, stamp];
        picture(cx.formula_in(channel.ty(), &STAMPS, template, &args))
    };
    let height = mixed(Channel::Height, heights);
    let depth = inputs.iter().map(|input| input.depth).fold(0.0, f32::max) * depth_scale;
    let channel = |index: usize| {
        let channel = Channel::VARIANTS[index];
        let first = inputs[0].fields[index];
        let origin = inputs.iter().map(|input| input.origins[index]).fold(ChannelOrigin::Constant, ChannelOrigin::max);
        let is_same = |input: &&Material| cx.known_value(input[channel]) == cx.known_value(first);
        match channel {
            Channel::Height => (height, ChannelOrigin::Wired),
            Channel::Opacity => (cover, ChannelOrigin::Wired),
            Channel::Normal if origin == ChannelOrigin::Wired => (cx.as_normal(mixed(channel, draw(channel))), origin),
            Channel::Normal => (filters::normal(cx, height, cx.scalar_of(depth)), ChannelOrigin::Derived),
            _ if channel != Channel::BaseColor && origin == ChannelOrigin::Constant && inputs.iter().all(is_same) => {
                (first, origin)
            }
            _ => (mixed(channel, draw(channel)), ChannelOrigin::Wired),
        }
    };
    let channels: [(Field, ChannelOrigin); Channel::COUNT] = std::array::from_fn(channel);
    let material = Material {
        fields: channels.map(|it| it.0),
        origins: channels.map(|it| it.1),
        depth,
        preview_setup: Default::default(),
    };
    let top = cx.formula(FieldType::Scalar, "select($0.x, $0.z, $0.w > $0.y)", &[shown]);
    let [random, local] = top_copy(cx, table, top);
    vec![Value::Material(Arc::new(material)), random.into(), local.into(), cover.into()]
}
