//! The `material_layer` node lays a coat on a material under a mask. Formulas mix the coat into the channels that it
//! changes, then add its thickness to the height, and last bring the normals into line with that.

use std::sync::Arc;

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin};

const MATERIAL: Param = Param::input("material", PortType::Material, "What lies below.");
const MASK: Param = Param::number("mask", 1.0, "Where the layer is.").prominent();
const BASE_COLOR: Param =
    Param::color("base_color", 0x6b5a45, "The layer's colour. The colour below shows through its alpha.").prominent();
const ROUGHNESS: Param = Param::number("roughness", 0.8, "The layer's roughness.").range(0.0, 1.0).prominent();
const METALLIC: Param = Param::number("metallic", 0.0, "1 if the layer is bare metal.").range(0.0, 1.0);
const THICKNESS: Param =
    Param::number("thickness", 0.0, "What it adds to the height. Below 0 it cuts in.").slider(-0.2, 0.2).prominent();
const HIDING: Param =
    Param::number("hiding", 0.0, "How far it hides the occlusion, the glow and the normal map's own detail below.")
        .range(0.0, 1.0);

pub const DEFINITION: Definition = Definition {
    kind: "material_layer",
    category: Category::Material,
    help: "Lays paint, dirt or any other coat on a material. The relief below shows through it.",
    synonyms: &["coat", "paint over", "fill layer", "decal", "overlay material"],
    params: &[MATERIAL, MASK, BASE_COLOR, ROUGHNESS, METALLIC, THICKNESS, HIDING],
    outputs: &[Port::new("material", PortType::Material, "The material with its layer.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let below = cx.material(&MATERIAL);
    let mut layered = below.clone();
    let mut set = |channel: Channel, field: Field, origin: ChannelOrigin| {
        layered.fields[channel as usize] = field;
        layered.origins[channel as usize] = origin;
    };
    let mask = cx.formula(FieldType::Scalar, "saturate($0)", &[cx.scalar(&MASK)]);
    let hidden = cx.formula(FieldType::Scalar, "$0 * saturate($1)", &[mask, cx.scalar(&HIDING)]);
    let template = "vec4f(mix($0.rgb, $1.rgb, saturate($1.a) * $2), $0.a)";
    let color = cx.formula(FieldType::Color, template, &[below[Channel::BaseColor], cx.color(&BASE_COLOR), mask]);
    set(Channel::BaseColor, color, ChannelOrigin::Wired);
    for (channel, own, share) in [
        (Channel::Roughness, cx.scalar(&ROUGHNESS), mask),
        (Channel::Metallic, cx.scalar(&METALLIC), mask),
        (Channel::Occlusion, cx.scalar_of(1.0), hidden),
        (Channel::Emission, cx.constant(Vec4::W, FieldType::Color), hidden),
    ] {
        // A channel that stays one value needs no map.
        if cx.folded(own).is_none() || cx.folded(own) != cx.folded(below[channel]) {
            set(channel, cx.mixed(below[channel], own, share), ChannelOrigin::Wired);
        }
    }
    let thickness = cx.scalar(&THICKNESS);
    let depth = cx.scalar_of(below.depth);
    let mut height = below[Channel::Height];
    let is_thick = cx.wired(&THICKNESS).is_some() || cx.number(&THICKNESS) != 0.0;
    if is_thick {
        height = cx.formula(FieldType::Scalar, "$0 + $1 * $2", &[height, thickness, mask]);
        set(Channel::Height, height, ChannelOrigin::Wired);
    }
    if below.origin_of(Channel::Normal) == ChannelOrigin::Wired {
        // What the normal map has beyond the slopes of the height is its own detail.
        let [before, after] = [below[Channel::Height], height].map(|height| filters::normal(cx, height, depth));
        let template = "normal_of(lean_of($0) + (lean_of($1) - lean_of($2)) * (1.0 - $3))";
        let args = [after, below[Channel::Normal], before, hidden];
        let normal = cx.formula_in(FieldType::Vector, &shaders::SURFACE, template, &args);
        set(Channel::Normal, cx.as_normal(normal), ChannelOrigin::Wired);
    } else if is_thick {
        set(Channel::Normal, filters::normal(cx, height, depth), ChannelOrigin::Derived);
    }
    Ok(vec![Value::Material(Arc::new(layered))])
}
