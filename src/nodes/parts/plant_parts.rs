//! This module declares the parameters for a grass field's heads, leaves and blade picture, and turns them into the
//! parts of a plant.

use std::f32::consts::PI;

use glam::Quat;

use super::maps::SceneInputs;
use super::model_parts::{DeferredMaterial, DeferredPart};
use crate::base::mesh::flower::{Petal, PetalGrid};
use crate::base::mesh::{Mesh, SharedMesh};
use crate::grass::{Anchor, KNOTS, Map, PartForm, PlantPart, Quantity, Scene, Species};
use crate::nodes::prelude::*;
use crate::schema::BuildInputs;

/// Each leaf stands this far round the stem from the one below, so that none covers another.
const GOLDEN_ANGLE: f32 = 2.399_963;
/// The part of the stem that has leaves.
const LEAFY: std::ops::RangeInclusive<f32> = 0.12..=0.72;
/// The size of the highest leaf, against the lowest.
const TOP_LEAF: f32 = 0.55;
/// The pixels at which a blade's material is read.
const BLADE_PIXELS: Size = Size { width: 128, height: 512 };

pub const HEAD: Param = Param::optional_input(
    "head",
    PortType::Mesh,
    "A flower or a seed head for the tip of each stem, with y along the stem.",
);
pub const HEAD_SCALE: Param =
    Param::number("head_scale", 1.0, "2 makes the head twice as large.").slider(0.1, 4.0).limit(1e-4, 1e4).steady();
pub const HEAD_TILT: Param = Param::number("head_tilt", 0.0, "How far the head nods on its stem.")
    .range(-180.0, 180.0)
    .steady()
    .unit(Unit::Degrees);
pub const LEAVES: Param = Param::integer("leaves", 0, "How many leaves each stem has.").range(0.0, 12.0);
pub const LEAF_LENGTH: Param = Param::number("leaf_length", 0.08, "The length of the lowest leaf.")
    .slider(0.01, 0.5)
    .limit(1e-4, 100.0)
    .steady()
    .unit(Unit::Metres);
pub const LEAF_WIDTH: Param =
    Param::number("leaf_width", 0.2, "The width of a leaf: at 1 it is as wide as it is long.")
        .range(0.01, 1.5)
        .steady();
pub const BLADE_MATERIAL: Param = Param::optional_input(
    "blade_material",
    PortType::Surface,
    "A picture for each blade, with the root at the bottom. Its opacity gives the outline, in place of `profile`.",
)
.hidden_until_wired();

/// A part whose maps are yet to be rendered.
pub struct DeferredPlantPart {
    pub form: PartForm,
    pub look: DeferredPart,
    pub anchors: Vec<Anchor>,
}

impl DeferredPlantPart {
    pub fn add_to(&self, scene: &mut Scene, build_inputs: &BuildInputs) -> PlantPart {
        PlantPart { form: self.form, look: self.look.add_to(scene, build_inputs), anchors: self.anchors.clone() }
    }
}

pub fn of_species(cx: &Lowering, inputs: &mut SceneInputs) -> Vec<DeferredPlantPart> {
    inputs.read_on_host(|inputs| {
        let mut parts = heads(cx, inputs);
        parts.extend(leaves(cx));
        parts.extend(pictured_blade(cx, inputs));
        parts
    })
}

fn heads(cx: &Lowering, inputs: &mut SceneInputs) -> Vec<DeferredPlantPart> {
    let rotation = Quat::from_rotation_x(cx.number(&HEAD_TILT).to_radians());
    let anchor = Anchor { along: 1.0, rotation, scale: cx.number(&HEAD_SCALE), ..Anchor::ROOT };
    let looks = cx.optional_model(&HEAD).map(|model| DeferredPart::own(cx, inputs, model)).unwrap_or_default();
    looks.into_iter().map(|look| DeferredPlantPart { form: PartForm::Head, look, anchors: vec![anchor] }).collect()
}

fn leaves(cx: &Lowering) -> Option<DeferredPlantPart> {
    let count = cx.count(&LEAVES);
    if count == 0 {
        return None;
    }
    let leaf = Petal {
        length: 1.0,
        width: cx.number(&LEAF_WIDTH),
        outline: &|along| (PI * along.powf(0.8)).sin().max(0.0),
        opening: 0.5,
        curl: 1.2,
        cup: 0.3,
        awn: 0.0,
        color: Vec4::ONE,
        base_color: Vec4::ONE,
        base_share: 0.0,
    };
    let anchor = |index: u32| {
        let rise = (index as f32 + 0.5) / count as f32;
        Anchor {
            along: LEAFY.start() + rise * (LEAFY.end() - LEAFY.start()),
            rotation: Quat::from_rotation_y(GOLDEN_ANGLE * index as f32),
            scale: cx.number(&LEAF_LENGTH) * (1.0 - (1.0 - TOP_LEAF) * index as f32 / count as f32),
            ..Anchor::ROOT
        }
    };
    let mesh = SharedMesh::new(leaf.mesh(PetalGrid { columns: 2, rows: 5 }));
    let look = DeferredPart::of_mesh(mesh, DeferredMaterial::white());
    Some(DeferredPlantPart { form: PartForm::Leaf, look, anchors: (0..count).map(anchor).collect() })
}

fn pictured_blade(cx: &Lowering, inputs: &mut SceneInputs) -> Option<DeferredPlantPart> {
    cx.wired(&BLADE_MATERIAL)?;
    let usual = std::mem::replace(&mut inputs.resolution, BLADE_PIXELS);
    let material = DeferredMaterial::of(cx, inputs, &BLADE_MATERIAL, 1.0, true);
    inputs.resolution = usual;
    let mut strip = Mesh { indices: Mesh::grid_indices(2, KNOTS as u32).collect(), ..Mesh::default() };
    for (knot, side) in (0..KNOTS).flat_map(|knot| [(knot, -1.0), (knot, 1.0)]) {
        let along = knot as f32 / (KNOTS - 1) as f32;
        strip.positions.push(Vec3::new(side, along, 0.0));
        strip.normals.push(Vec3::new(0.3 * side, 0.0, 1.0).normalize());
        // The picture repeats, so the strip keeps clear of its opposite edges.
        strip.uvs.push(Vec2::new(0.5 + 0.495 * side, 0.998 - 0.996 * along));
    }
    let look = DeferredPart::of_mesh(SharedMesh::new(strip), material);
    Some(DeferredPlantPart { form: PartForm::Blade, look, anchors: vec![Anchor::ROOT] })
}

/// Far blades and exports have no picture, so they take its outline, and its mean colour unless `keeps_color`.
pub fn match_blade_to_picture(species: &mut Species, keeps_color: bool) {
    let Some(part) = species.parts.iter().find(|part| part.form == PartForm::Blade) else { return };
    let picture = &part.look.material.color;
    let is_cut_out = part.look.material.is_cut_out;
    let Size { width, height } = picture.size();
    let weighted = |x: u32, y: u32| {
        let texel = picture.texel(x, y, Quantity::GroundColor);
        texel.with_w(1.0) * if is_cut_out { texel.w } else { 1.0 }
    };
    let rows: Vec<Vec4> =
        (0..height).rev().map(|y| (0..width).map(|x| weighted(x, y)).sum::<Vec4>() / width as f32).collect();
    species.profile = Some(rows.iter().map(|row| row.w).collect());
    if !keeps_color {
        let sum: Vec4 = rows.iter().sum();
        species.color = Map::color(sum / sum.w.max(1e-6));
    }
}
