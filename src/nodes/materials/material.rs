//! The `material` node gathers one field for each channel into a material. If a height is wired and no normal map is,
//! it derives the normals from the height.

use std::sync::Arc;

use strum::VariantArray;

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin, Material, PreviewSetup};

const BASE_COLOR: Param =
    Param::color("base_color", 0xbcbcbc, "The colour of the surface, without light or shade.").prominent();
const ROUGHNESS: Param = Param::number("roughness", 0.5, "0 is a mirror, and 1 is matt.").range(0.0, 1.0).prominent();
const METALLIC: Param =
    Param::number("metallic", 0.0, "1 for bare metal, and 0 for all else.").range(0.0, 1.0).prominent();
const NORMAL: Param = Param::optional_input("normal", PortType::Field, "Encoded 0..1, with green up.");
const HEIGHT: Param = Param::number("height", 0.5, "From 0 to 1.").prominent();
const OCCLUSION: Param =
    Param::number("occlusion", 1.0, "How much of the surrounding light arrives.").range(0.0, 1.0).prominent();
const EMISSION: Param = Param::color("emission", 0x000000, "Light that the surface gives off.").prominent();
const OPACITY: Param = Param::number("opacity", 1.0, "0 is invisible.").range(0.0, 1.0).prominent();
const DEPTH: Param = Param::number("depth", 0.03, "The distance between heights 0 and 1, in widths of the texture.")
    .slider(0.0, 0.2)
    .limit(0.0, 10.0)
    .steady()
    .unit(Unit::Tiles);
const MESH: Param =
    Param::optional_input("mesh", PortType::Mesh, "The model to preview and export it on.").hidden_until_wired();
const SKY: Param =
    Param::optional_input("sky", PortType::Field, "A panorama that lights the preview, such as an HDR or EXR image.")
        .hidden_until_wired();

pub const DEFINITION: Definition = Definition {
    kind: "material",
    category: Category::Material,
    help: "A physically based material, to preview and to export. Without a normal map it makes one from its height.",
    synonyms: &["pbr", "surface", "output", "principled"],
    params: &[BASE_COLOR, ROUGHNESS, METALLIC, NORMAL, HEIGHT, OCCLUSION, EMISSION, OPACITY, DEPTH, MESH, SKY],
    sections: &[
        Section { title: "Channels", first: &BASE_COLOR },
        Section { title: "Relief and preview", first: &DEPTH },
    ],
    outputs: &[Port::new("material", PortType::Material, "The material.")],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let depth = cx.number(&DEPTH);
    let param = |index: usize| &DEFINITION.params[index];
    let mut origins =
        std::array::from_fn(|index| cx.wired(param(index)).map_or(ChannelOrigin::Constant, |_| ChannelOrigin::Wired));
    let normal = match (cx.optional_field(&NORMAL), cx.wired(&HEIGHT)) {
        (Some(normal), _) => normal,
        (None, None) => cx.flat_normal(),
        (None, Some(_)) => {
            origins[Channel::Normal as usize] = ChannelOrigin::Derived;
            filters::normal(cx, cx.scalar(&HEIGHT), cx.scalar_of(depth))
        }
    };
    let fields = std::array::from_fn(|index| {
        let channel = Channel::VARIANTS[index];
        let field = if channel == Channel::Normal { normal } else { cx.field(param(index)) };
        cx.convert(field, channel.ty())
    });
    let preview_setup = PreviewSetup {
        mesh: cx.optional_model(&MESH).map(|model| model.content.mesh.clone()),
        sky: cx.wired(&SKY).map(|_| cx.field_at(&SKY, PreviewSetup::SKY_SIZE)),
    };
    Ok(vec![Value::Material(Arc::new(Material { fields, origins, depth, preview_setup }))])
}
