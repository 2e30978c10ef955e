//! The `split_material` node passes on the channels of a material, and its depth, as fields.

use crate::nodes::prelude::*;
use crate::schema::Channel;

const MATERIAL: Param = Param::input("material", PortType::Material, "The material.");

pub const DEFINITION: Definition = Definition {
    kind: "split_material",
    category: Category::Material,
    help: "The channels of a material, as fields.",
    synonyms: &["channels", "unpack", "break material", "extract"],
    params: &[MATERIAL],
    outputs: &[
        Port::field("base_color", "Its colour."),
        Port::field("roughness", "Its roughness."),
        Port::field("metallic", "Where it is bare metal."),
        Port::field("normal", "Its normal map."),
        Port::field("height", "Its height."),
        Port::field("occlusion", "Its occlusion."),
        Port::field("emission", "The light that it gives off."),
        Port::field("opacity", "Its opacity."),
        Port::field("depth", "The distance between heights 0 and 1, in widths of the texture."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let material = cx.material(&MATERIAL);
    let mut channels = material.fields;
    channels[Channel::Normal as usize] = cx.as_normal(material[Channel::Normal]);
    Ok(channels.into_iter().chain([cx.scalar_of(material.depth)]).map(Value::Field).collect())
}
