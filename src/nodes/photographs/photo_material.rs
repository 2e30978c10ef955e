//! The `photo_material` node estimates a material from one photograph. It takes what is darker than its surroundings to
//! lie deeper, on every scale. Gaussian blurs first part the lightness into bands. Shader functions then turn weighted
//! sums of the bands into the height, the occlusion and the roughness, and lighten the hollows of the colour.

use std::sync::Arc;

use crate::nodes::parts::filters;
use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin, Material};

static ESTIMATE: Shader = shader!("photo_material");

const PHOTO: Param = Param::input("photo", PortType::Field, "An evenly lit photograph, taken square on.");
const DEPTH: Param = Param::number("depth", 0.03, "The distance between heights 0 and 1, in widths of the texture.")
    .slider(0.0, 0.1)
    .limit(0.0, 10.0)
    .steady()
    .unit(Unit::Tiles);
const FEATURE_SIZE: Param = Param::number(
    "feature_size",
    0.2,
    "The largest hill or hollow, as a share of the longer side. Larger changes of tone stay level.",
)
.slider(0.02, 0.5)
.limit(0.005, 1.0)
.steady();
const DETAIL: Param =
    Param::number("detail", 0.5, "0 gives broad, soft forms, and 1 gives fine grain.").range(0.0, 1.0).steady();
const DARK_IS_HIGH: Param =
    Param::toggle("dark_is_high", false, "For a surface whose hollows are light, such as bricks with pale mortar.");
const ROUGHNESS: Param =
    Param::number("roughness", 0.7, "The usual roughness: 0 is a mirror, and 1 is matt.").range(0.0, 1.0);
const ROUGHNESS_VARIATION: Param =
    Param::number("roughness_variation", 0.5, "How much rougher the hollows are than the peaks.").range(-1.0, 1.0);
const OCCLUSION: Param =
    Param::number("occlusion", 1.0, "How dark the hollows get.").slider(0.0, 3.0).limit(0.0, 100.0);
const LIFT_SHADOWS: Param = Param::number(
    "lift_shadows",
    0.4,
    "How much of the occlusion is taken out of the base colour, so that it does not show twice.",
)
.range(0.0, 1.0);
const METALLIC: Param = Param::number("metallic", 0.0, "1 for bare metal, and 0 for all else.").range(0.0, 1.0);

/// The widths of the blurs that part the bands, as shares of `feature_size`.
const BLURS: [f32; 5] = [0.01, 0.025, 0.065, 0.18, 0.5];
/// The outputs after the material.
const MAPS: [Channel; 5] =
    [Channel::BaseColor, Channel::Normal, Channel::Roughness, Channel::Height, Channel::Occlusion];

pub const DEFINITION: Definition = Definition {
    kind: "photo_material",
    category: Category::Photograph,
    help: "A material from one photograph. Its height, normals, roughness and occlusion are an estimate, in which darker means deeper.",
    synonyms: &["bitmap to material", "image to material", "pbr", "height from photo", "normal from photo", "scan"],
    params: &[
        PHOTO,
        DEPTH,
        FEATURE_SIZE,
        DETAIL,
        DARK_IS_HIGH,
        ROUGHNESS,
        ROUGHNESS_VARIATION,
        OCCLUSION,
        LIFT_SHADOWS,
        METALLIC,
    ],
    sections: &[Section { title: "Relief", first: &DEPTH }, Section { title: "Surface", first: &ROUGHNESS }],
    outputs: &[
        Port::new("material", PortType::Material, "The material."),
        Port::field("base_color", "The photograph, with its hollows lightened."),
        Port::field("normal", "Encoded 0..1, with green up."),
        Port::field("roughness", "From 0 to 1."),
        Port::field("height", "From 0 to 1."),
        Port::field("occlusion", "1 in the open, and less in hollows."),
    ],
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let photo = cx.color(&PHOTO);
    let depth = cx.number(&DEPTH);
    let call = |ty, function, args: &[Field]| cx.call(ty, &ESTIMATE, function, args);
    let lightness = call(FieldType::Scalar, "photo_lightness", &[cx.convert(photo, FieldType::Scalar), photo]);
    let bands = FrequencyBands::of(cx, lightness);
    let sign = if cx.toggle(&DARK_IS_HIGH) { -1.0 } else { 1.0 };

    // Natural surfaces rise further over longer distances, so each band counts for a power of its width.
    let power = 0.9 - 0.9 * cx.number(&DETAIL);
    let weights = BLURS.map(|width| width.powf(power));
    let total: f32 = weights.iter().sum();
    let relief = bands.sum(cx, weights.map(|weight| sign * weight / total));
    let height = call(FieldType::Scalar, "photo_height", &[relief]);
    let cavities = bands.sum(cx, [0.6, 1.0, 1.0, 0.7, 0.3].map(|weight| sign * weight));
    let occlusion = call(FieldType::Scalar, "photo_occlusion", &[cavities, cx.scalar(&OCCLUSION)]);
    let roughness = [cavities, cx.scalar(&ROUGHNESS), cx.scalar(&ROUGHNESS_VARIATION)];

    let base_color = call(FieldType::Color, "photo_base_color", &[photo, occlusion, cx.scalar(&LIFT_SHADOWS)]);
    let mut material = Material { depth, ..Material::of_color(cx, base_color) };
    let mut set = |channel: Channel, field: Field, origin: ChannelOrigin| {
        material.fields[channel as usize] = field;
        material.origins[channel as usize] = origin;
    };
    set(Channel::Height, height, ChannelOrigin::Wired);
    set(Channel::Normal, filters::normal(cx, height, cx.scalar_of(depth)), ChannelOrigin::Wired);
    set(Channel::Occlusion, occlusion, ChannelOrigin::Wired);
    set(Channel::Roughness, call(FieldType::Scalar, "photo_roughness", &roughness), ChannelOrigin::Wired);
    let metallic_origin = if cx.wired(&METALLIC).is_some() { ChannelOrigin::Wired } else { ChannelOrigin::Constant };
    set(Channel::Metallic, cx.scalar(&METALLIC), metallic_origin);
    let maps = MAPS.map(|channel| Value::Field(material[channel]));
    Ok([Value::Material(Arc::new(material))].into_iter().chain(maps).collect())
}

/// The photograph's lightness, and then its blurs from narrow to wide. A band lies between each two.
struct FrequencyBands(Vec<Field>);

impl FrequencyBands {
    fn of(cx: &Lowering, lightness: Field) -> Self {
        let size = cx.size().as_vec2();
        let widest = cx.number(&FEATURE_SIZE) * size.max_element() / size;
        let blurs = BLURS.map(|width| filters::gaussian(cx, lightness, (widest * width).min(Vec2::splat(0.5))));
        Self([lightness].into_iter().chain(blurs).collect())
    }

    /// The weighted sum of the bands, as a share of the lightness around, so that exposure does not matter.
    fn sum(&self, cx: &Lowering, weights: [f32; 5]) -> Field {
        let add = |sum: Field, (pair, weight): (&[Field], f32)| {
            cx.formula(FieldType::Scalar, "$0 + $1 * ($2 - $3)", &[sum, cx.scalar_of(weight), pair[0], pair[1]])
        };
        let sum = self.0.windows(2).zip(weights).fold(cx.scalar_of(0.0), add);
        cx.call(FieldType::Scalar, &ESTIMATE, "photo_contrast", &[sum, self.0[BLURS.len()]])
    }
}
