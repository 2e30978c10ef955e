//! The `material_mix` node joins two materials, by a mask or by which is higher. Each channel is mixed by a formula,
//! unless both materials have the same constant in it.

use std::sync::Arc;

use strum::VariantArray;

use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin, Material};

const A: Param = Param::input("a", PortType::Material, "Shows where the mask is 0.");
const B: Param = Param::input("b", PortType::Material, "Shows where the mask is 1.");
const MASK: Param = Param::number("mask", 0.5, "How much of `b` shows.").prominent();
const BY_HEIGHT: Param =
    Param::toggle("by_height", false, "Let the higher material win. The mask then raises `b` and lowers `a`.");
const SOFTNESS: Param =
    Param::number("softness", 0.05, "The difference in height over which they blend.").not_negative();

pub const DEFINITION: Definition = Definition {
    kind: "material_mix",
    category: Category::Material,
    help: "Two materials as one, by a mask or by which is higher.",
    synonyms: &["layer", "blend materials", "height blend"],
    params: &[A, B, MASK, BY_HEIGHT, SOFTNESS],
    outputs: &[Port::new("material", PortType::Material, "The mix."), Port::field("mask", "How much of `b` shows.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let (Some(Value::Material(a)), Some(Value::Material(b))) = (cx.wired(&A), cx.wired(&B)) else {
        return Err(NodeError::new("both materials must be wired"));
    };
    let mut mask = cx.formula(FieldType::Scalar, "saturate($0)", &[cx.scalar(&MASK)]);
    if cx.toggle(&BY_HEIGHT) {
        let template = "smoothstep(-0.5, 0.5, ($1 - $0 + (2.0 * $2 - 1.0) * (1.0 + $3)) / max($3, 1e-6))";
        let args = [a[Channel::Height], b[Channel::Height], mask, cx.scalar(&SOFTNESS)];
        mask = cx.formula(FieldType::Scalar, template, &args);
    }
    let mix = |index: usize| {
        let (from, to) = (a.fields[index], b.fields[index]);
        if cx.known_value(from).is_some_and(|value| Some(value) == cx.known_value(to)) {
            return from;
        }
        match Channel::VARIANTS[index] {
            Channel::Normal => {
                let template = "normalize(mix($0, $1, $2) - vec3f(0.5, 0.5, 0.49999)) * 0.5 + 0.5";
                cx.formula(from.ty, template, &[from, to, mask])
            }
            Channel::BaseColor | Channel::Emission => {
                mix_seen(cx, [from, to], [a, b].map(|it| it[Channel::Opacity]), mask)
            }
            _ => cx.mixed(from, to, mask),
        }
    };
    let fields: [Field; Channel::COUNT] = std::array::from_fn(mix);
    // Two different constants make a map.
    let origin = |index: usize| {
        let least = if fields[index] == a.fields[index] { ChannelOrigin::Constant } else { ChannelOrigin::Wired };
        let inherited = a.origins[index].max(b.origins[index]);
        if inherited > ChannelOrigin::Constant { inherited } else { least }
    };
    let material = Material {
        fields,
        origins: std::array::from_fn(origin),
        depth: a.depth.max(b.depth),
        preview_setup: a.preview_setup.or(&b.preview_setup),
    };
    Ok(vec![Value::Material(Arc::new(material)), mask.into()])
}

/// Mixes colours by how much of each is seen, through its own alpha and its material's opacity.
fn mix_seen(cx: &Lowering, colors: [Field; 2], opacities: [Field; 2], mask: Field) -> Field {
    let seen = |side: usize| {
        cx.formula(FieldType::Color, "vec4f($0.rgb, $0.a * saturate($1))", &[colors[side], opacities[side]])
    };
    let args = [cx.mixed(seen(0), seen(1), mask), colors[0], colors[1], mask];
    cx.formula(FieldType::Color, "vec4f($0.rgb, mix($1.a, $2.a, $3))", &args)
}
