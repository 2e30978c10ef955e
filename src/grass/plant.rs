//! The meshes of a species' parts are built here, in levels of detail. The runtime draws them, and bakes and exports
//! set them on the blades that they read back.

use std::sync::Arc;

use glam::{Mat3, Quat, Vec2, Vec3, Vec4};

use super::{Knot, Mesh, PartForm, PlantPart, PropPart, PropRole, Quantity, Scene, Species};

/// Detail is dropped that spans fewer pixels than this.
const CELL_PIXELS: f32 = 2.5;
/// The widths in pixels that the levels on the host are made for, after the full one.
const HOST_PIXELS: [f32; 5] = [40.0, 20.0, 12.0, 7.0, 0.0];

impl Scene {
    /// A part's own mesh with UVs, and with colours if those count.
    pub(crate) fn part_mesh(&self, part: &PropPart) -> Mesh {
        let mut mesh = self.shown_mesh(PropRole::Obstacle, part);
        mesh.colors.resize(mesh.positions.len(), Vec4::ONE);
        mesh
    }

    /// All copies of a part, for a view in which a unit of their length spans so many pixels. Each vertex has its way
    /// along the stem as its weight in the wind.
    pub(super) fn part_level(&self, part: &PlantPart, pixels: f32) -> Mesh {
        let plain = self.part_mesh(&part.look);
        let mut all = Mesh::default();
        if part.form == PartForm::Blade {
            let wind = plain.positions.iter().map(|position| Vec2::X * position.y).collect();
            let positions = plain.positions.iter().map(|it| Vec3::X * it.x).collect();
            return Mesh { wind, positions, ..plain };
        }
        let scale = part.anchors.iter().map(|anchor| anchor.scale).fold(0.0, f32::max);
        let Some(level) = coarsened(&plain, pixels * scale, part.form) else { return all };
        for anchor in &part.anchors {
            all.append(&level, |position| anchor.place(position), anchor.rotation);
            all.wind.resize(all.positions.len(), Vec2::X * anchor.along);
        }
        all
    }
}

/// `None` for leaves that are too small to be missed among the blades.
fn coarsened(mesh: &Mesh, pixels: f32, form: PartForm) -> Option<Mesh> {
    if pixels == f32::INFINITY {
        return Some(mesh.clone());
    }
    mesh.simplified(CELL_PIXELS / pixels).or_else(|| (form != PartForm::Leaf).then(|| mesh.impostor()))
}

/// One copy of a part, with its picture in its vertex colours.
#[derive(Debug)]
pub(crate) struct PlantPiece {
    along: f32,
    form: PartForm,
    /// The finest comes first.
    pub levels: Vec<Mesh>,
}

/// All that a species carries on one stem, or sets at one root.
#[derive(Debug)]
pub(crate) struct PlantModel {
    pub species: usize,
    pub has_stem: bool,
    pub pieces: Vec<PlantPiece>,
}

impl PlantModel {
    /// `None` for plain blades. The host must hold the maps.
    pub fn of(scene: &Scene, index: usize) -> Option<Self> {
        let species: &Species = &scene.species[index];
        let mut pieces = Vec::new();
        for part in species.parts.iter().filter(|part| part.form != PartForm::Blade) {
            let mut plain = scene.part_mesh(&part.look);
            let material = &part.look.material;
            for (color, uv) in plain.colors.iter_mut().zip(&plain.uvs) {
                let texel = material.color.sample((*uv * material.repeat).rem_euclid(Vec2::ONE), Quantity::GroundColor);
                *color = (*color * texel).with_w(1.0);
            }
            let extent = plain.bounds().size().max_element();
            let pixels = [f32::INFINITY].into_iter().chain(HOST_PIXELS.map(|pixels| pixels / extent));
            let levels: Vec<Mesh> = pixels.map(|it| coarsened(&plain, it, part.form).unwrap_or_default()).collect();
            for anchor in &part.anchors {
                let placed = |level: &Mesh| {
                    let mut mesh = Mesh::default();
                    mesh.append(level, |position| anchor.place(position), anchor.rotation);
                    mesh
                };
                pieces.push(PlantPiece {
                    along: anchor.along,
                    form: part.form,
                    levels: levels.iter().map(placed).collect(),
                });
            }
        }
        (!pieces.is_empty()).then_some(Self { species: index, has_stem: !species.is_solid(), pieces })
    }

    /// The finest level that has at most so many triangles, or else the coarsest.
    fn level_within(&self, triangles: usize) -> usize {
        let count = |level: usize| self.pieces.iter().map(|it| it.levels[level].triangles().len()).sum::<usize>();
        (0..HOST_PIXELS.len()).find(|&level| count(level) <= triangles).unwrap_or(HOST_PIXELS.len())
    }
}

/// Where a piece sits on a blade.
pub(crate) struct PiecePlacement {
    pub position: Vec3,
    pub rotation: Quat,
    /// Multiplies its colours.
    pub tint: Vec3,
    pub occlusion: f32,
}

impl PlantPiece {
    pub fn placement(&self, knots: &[Knot]) -> PiecePlacement {
        let next = knots.partition_point(|knot| knot.along < self.along).clamp(1, knots.len() - 1);
        let (lower, upper) = (knots[next - 1], knots[next]);
        let share = ((self.along - lower.along) / (upper.along - lower.along).max(1e-6)).clamp(0.0, 1.0);
        let up = lower.tangent.lerp(upper.tangent, share).normalize_or(Vec3::Y);
        let across = lower.binormal.lerp(upper.binormal, share).reject_from_normalized(up);
        let across = across.normalize_or(up.any_orthonormal_vector());
        PiecePlacement {
            position: lower.position.lerp(upper.position, share),
            rotation: Quat::from_mat3(&Mat3::from_cols(across, up, across.cross(up))).normalize(),
            tint: if self.form == PartForm::Leaf { upper.color } else { Vec3::ONE },
            occlusion: upper.occlusion(),
        }
    }
}

/// What one blade carries.
#[derive(Clone, Debug)]
pub(crate) struct Plant {
    pub model: Arc<PlantModel>,
    pub scale: f32,
    /// Its share of the triangles that an export can afford.
    pub triangles: usize,
}

impl Mesh {
    /// Adds a blade with what it carries. `shift` moves both.
    pub(crate) fn add_plant(&mut self, knots: &[Knot], plant: Option<&Plant>, shift: Vec3) {
        if plant.is_none_or(|plant| plant.model.has_stem) {
            self.add_blade(knots, shift);
        }
        let Some(Plant { model, scale, triangles }) = plant else { return };
        let level = model.level_within(*triangles);
        for piece in &model.pieces {
            let PiecePlacement { position, rotation, tint, occlusion } = piece.placement(knots);
            let first = self.positions.len();
            self.append(&piece.levels[level], |point| position + shift + rotation * (point * *scale), rotation);
            for color in &mut self.colors[first..] {
                *color *= tint.extend(1.0);
            }
            self.uvs[first..].fill(Vec2::new(0.5, piece.along));
            self.occlusion.resize(self.positions.len(), occlusion);
        }
    }
}
