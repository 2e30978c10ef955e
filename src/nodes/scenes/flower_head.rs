//! The `flower_head` node builds the mesh of a flower or a seed head from whorls of petals. It does so on the CPU while
//! it is lowered.

use std::sync::Arc;

use crate::base::Loaded;
use crate::base::mesh::flower::{FlowerHead, Petal};
use crate::base::mesh::{Model, ModelPart};
use crate::nodes::parts::drawing;
use crate::nodes::prelude::*;

const fn length(name: &'static str, default: f32, longest: f64, help: &'static str) -> Param {
    Param::number(name, default, help).slider(0.0, longest).limit(0.0, 100.0).steady().unit(Unit::Metres)
}

const fn angle(name: &'static str, default: f32, least: f64, help: &'static str) -> Param {
    Param::number(name, default, help).range(least, 180.0).steady().unit(Unit::Degrees)
}

const PETALS: Param =
    Param::integer("petals", 18, "How many petals each whorl has.").slider(1.0, 32.0).limit(1.0, 64.0);
const LENGTH: Param = length("length", 0.022, 0.08, "The length of a petal.").limit(1e-4, 100.0);
const WIDTH: Param = Param::number("width", 0.3, "The width of a petal: at 1 it is as wide as it is long.")
    .slider(0.05, 2.0)
    .limit(0.01, 10.0)
    .steady();
const OUTLINE: Param = Param::optional_input(
    "outline",
    PortType::Curve,
    "A petal's width: x runs from 0 at its base to 1 at its tip, and y is the share of `width`.",
);
const OPENING: Param =
    angle("opening", 80.0, 0.0, "At 0 the petals stand up, at 90 they lie flat, and at 180 they hang.");
const CURL: Param =
    angle("curl", 20.0, -180.0, "How far a petal bends outward along its length. Below 0 it bends inward.");
const CUP: Param = Param::number("cup", 0.2, "How far a petal's edges rise.").range(-1.0, 1.0).steady();
const AWN: Param = length("awn", 0.0, 0.1, "The length of a bristle on each petal, as wheat and barley have.");
const WHORLS: Param =
    Param::integer("whorls", 1, "How many rings of petals there are.").slider(1.0, 16.0).limit(1.0, 32.0);
const SPIKE: Param = length("spike", 0.0, 0.2, "The distance from the lowest whorl to the highest.");
const TOP_OPENING: Param = angle("top_opening", 40.0, 0.0, "The opening of the highest whorl.");
const TOP_SIZE: Param =
    Param::number("top_size", 0.8, "The size of the highest whorl, against the lowest.").range(0.05, 2.0).steady();
const CENTER_WIDTH: Param =
    length("center_width", 0.016, 0.05, "The width of the dome in the middle. At 0 there is none.");
const CENTER_HEIGHT: Param = length("center_height", 0.005, 0.05, "Its height.");
const COLOR: Param = Param::color("color", 0xf4f2ea, "The colour of the petals.").steady();
const BASE_COLOR: Param = Param::color("base_color", 0xc9cf8a, "Their colour at the base.").steady();
const BASE_AMOUNT: Param =
    Param::number("base_amount", 0.15, "The share of a petal's length that takes it.").range(0.0, 1.0).steady();
const CENTER_COLOR: Param = Param::color("center_color", 0xf0b410, "The colour of the dome.").steady();
const VARIATION: Param =
    Param::number("variation", 0.4, "How much petals differ in length, angle and shade.").range(0.0, 1.0).steady();

pub const DEFINITION: Definition = Definition {
    kind: "flower_head",
    category: Category::Grass,
    help: "A flower or a seed head, built from whorls of petals. Wire it to the `head` of a grass field.",
    synonyms: &["petals", "blossom", "bloom", "seed head", "ear", "spike"],
    params: &[
        PETALS,
        LENGTH,
        WIDTH,
        OUTLINE,
        OPENING,
        CURL,
        CUP,
        AWN,
        WHORLS,
        SPIKE,
        TOP_OPENING,
        TOP_SIZE,
        CENTER_WIDTH,
        CENTER_HEIGHT,
        COLOR,
        BASE_COLOR,
        BASE_AMOUNT,
        CENTER_COLOR,
        VARIATION,
        SEED,
    ],
    sections: &[
        Section { title: "Petals", first: &PETALS },
        Section { title: "Whorls", first: &WHORLS },
        Section { title: "Centre", first: &CENTER_WIDTH },
        Section { title: "Colour", first: &COLOR },
        Section { title: "Variation", first: &VARIATION },
    ],
    outputs: &[Port::new("mesh", PortType::Mesh, "The head, with its stalk's end at the origin.")],
    lower,
    ..NODE
};

/// Narrow at the base, and round at the tip.
fn usual_outline(along: f32) -> f32 {
    (0.3 + 1.3 * along).min(1.0) * (1.0 - 0.85 * along.powi(6)).sqrt()
}

fn lower(cx: &Lowering) -> NodeResult {
    let profile = cx.optional_curve(&OUTLINE).map(|curve| drawing::profile(&curve));
    let outline = |along: f32| profile.as_ref().map_or(usual_outline(along), |profile| profile.at(along));
    let head = FlowerHead {
        petal: Petal {
            length: cx.number(&LENGTH),
            width: cx.number(&WIDTH),
            outline: &outline,
            opening: cx.number(&OPENING).to_radians(),
            curl: cx.number(&CURL).to_radians(),
            cup: cx.number(&CUP),
            awn: cx.number(&AWN),
            color: cx.steady(&COLOR),
            base_color: cx.steady(&BASE_COLOR),
            base_share: cx.number(&BASE_AMOUNT),
        },
        petals: cx.count(&PETALS),
        whorls: cx.count(&WHORLS),
        spike: cx.number(&SPIKE),
        top_opening: cx.number(&TOP_OPENING).to_radians(),
        top_size: cx.number(&TOP_SIZE),
        center: Vec2::new(cx.number(&CENTER_WIDTH), cx.number(&CENTER_HEIGHT)),
        center_color: cx.steady(&CENTER_COLOR),
        variation: cx.number(&VARIATION),
        seed: cx.seed(&SEED),
    };
    let mesh = head.mesh();
    if !mesh.area().is_normal() {
        return Err(NodeError::at(&OUTLINE, "the petals have no width anywhere"));
    }
    let part = ModelPart { triangles: 0..mesh.triangles().len(), color: Vec4::ONE, ..ModelPart::default() };
    let model = Model::new(mesh, vec![part]);
    Ok(vec![Value::Mesh(Arc::new(Loaded { key: model.mesh.key(), content: model }))])
}
