//! The foliage bake makes tufts for an engine's foliage tool, each in three levels of detail: blades, fewer blades, and
//! crossed cards.
//!
//! Every level is fitted to hide as much ground as the first, and to have the colour of Sward's own picture. Shade is
//! baked into the colours. Each triangle is there once for each side, with normals that point mostly up, so that a
//! plain material lights both sides alike.

use std::f32::consts::PI;

use glam::{FloatExt, Quat, Vec2, Vec3, Vec4};

use super::cards::{CardAtlas, Framing};
use super::matching::{EngineLight, TuftLevel};
use super::raster::{BakedTexel, mip_level};
use super::tuft::{BladeSample, Tuft};
use super::typical::TypicalSpecies;
use crate::base::{Cancelled, Grid, Job, Size};
use crate::grass::random::HashRng;
use crate::grass::{LodBand, MapKind, Mesh, Player, Scene, SceneError};

pub(crate) const LEVELS: usize = 3;
/// With both their sides, these come to 588, 150 and 12 triangles.
const NEAR_BLADES: usize = 42;
const MIDDLE_BLADES: usize = 25;
const CROSSED_CARDS: u32 = 3;
/// The numbers of blades on a card that are tried, in order. Fewer are wider, and outlast more of its mip levels.
const CARD_BLADES: [usize; 7] = [NEAR_BLADES, 24, 14, 8, 5, 3, 2];
/// The share of its silhouette by which a card may change when it is shrunk to half of `FITTED_CARD`.
const MOST_SHRINKAGE: f32 = 0.15;
/// A card's normals cannot tell its blades apart, so this light from the side is baked into them.
const CARD_LIGHT: Vec3 = Vec3::new(0.8, 0.45, 0.4);
const CARD_CONTRAST: f32 = 0.6;
/// In a dense sward each blade of a tuft stands for up to this many, so that fewer tufts are needed.
const MOST_WIDENING: f32 = 1.5;
/// In lengths of a blade. A wider tuft would not follow the terrain.
const MOST_RADIUS: f32 = 0.5;
/// The share of their radius by which the roots draw together at a clumping of 1.
const CLUMP_GATHER: f32 = 0.6;
/// How far a normal leans from the vertical toward that of its blade.
const NORMAL_LEAN: f32 = 0.7;
/// The same from one edge of a card to the other.
const CARD_LEAN: f32 = 0.4;
/// The rounds in which a level's width is fitted, and the range in which it stays.
const FITTING_ROUNDS: usize = 4;
const FITTED_WIDTHS: std::ops::RangeInclusive<f32> = 0.2..=5.0;
/// The side of a card in the mip level that an engine shows at some ten metres.
const FITTED_CARD: u32 = 32;
/// A card that is shrunk by more than this factor changes no further.
const MOST_SHRINKING: u32 = 8;
/// The most by which the number of tufts departs from what the density asks for.
const FITTED_COUNTS: std::ops::RangeInclusive<f32> = 0.25..=2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct FoliageOptions {
    /// For each species.
    pub tufts: u32,
    pub atlas: Size,
}

/// The tufts of one species.
pub(crate) struct Tufts {
    /// For each level, a mesh of each tuft. Those of the last are cards.
    pub levels: [Vec<Mesh>; LEVELS],
    /// How many of the species' blades a tuft stands for.
    pub blades: f32,
    /// The values of the species' height and colour maps that the tufts show.
    pub height: f32,
    pub color: Vec3,
    /// The m² of ground that a tuft hides from some way off.
    pub silhouette: f32,
    /// The colour of level ground that looks as the tufts do.
    pub ground_color: Vec3,
}

pub(crate) struct Foliage {
    /// A species without blades has none.
    pub species: Vec<Option<Tufts>>,
    pub cards: Grid<BakedTexel>,
}

/// The last level of a species' tufts, and the cell of the atlas that each shows.
#[derive(Default)]
struct Cards {
    meshes: Vec<Mesh>,
    cells: Vec<Grid<BakedTexel>>,
}

/// Bakes the shade into the colours, and turns the normals up.
fn shaded(mut mesh: Mesh) -> Mesh {
    for ((color, normal), occlusion) in mesh.colors.iter_mut().zip(&mut mesh.normals).zip(&mesh.occlusion) {
        *color = (color.truncate() * *occlusion).extend(1.0);
        *normal = (Vec3::Y + *normal * normal.y.signum() * NORMAL_LEAN).normalize();
    }
    mesh
}

fn add_back_faces(mesh: &mut Mesh) {
    let backs: Vec<[u32; 3]> = mesh.triangles().iter().map(|&[a, b, c]| [a, c, b]).collect();
    mesh.indices.extend(backs.as_flattened());
}

/// Cards that cross at the pivot, and show a cell of an atlas.
fn crossed_cards(framing: Framing, atlas: CardAtlas, index: u32) -> Mesh {
    let phase = HashRng::new(index).unit();
    let mut card = Mesh { indices: Mesh::grid_indices(2, 2).collect(), ..Mesh::default() };
    for corner in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE] {
        let (across, rise) = (corner.x - 0.5, 1.0 - corner.y);
        let y = framing.bottom() + rise * framing.height;
        card.positions.push(Vec3::new(framing.middle + across * framing.width, y, 0.0));
        card.normals.push(Vec3::new(across * CARD_LEAN, 1.0, 0.0).normalize());
        card.colors.push(Vec4::ONE);
        card.uvs.push(atlas.uv(index, corner));
        card.wind.push(Vec2::new(rise, phase));
    }
    let mut mesh = Mesh::default();
    // Thirds of a whole turn, so that a lopsided tuft comes out round.
    for turn in (0..CROSSED_CARDS).map(|index| Quat::from_rotation_y(2.0 * PI * index as f32 / CROSSED_CARDS as f32)) {
        mesh.append(&card, |position| turn * position, turn);
    }
    mesh
}

/// The width at which a level has the wanted silhouette.
fn fit_width(wanted: f32, silhouette: impl Fn(f32) -> Result<f32, Cancelled>) -> Result<f32, Cancelled> {
    let mut width = 1.0;
    for _ in 0..FITTING_ROUNDS {
        let found = silhouette(width)?;
        // Blades hide each other, so the silhouette grows more slowly than they do.
        let step = if found > 0.0 && wanted > 0.0 { (wanted / found).powf(1.3) } else { 1.0 };
        width = (width * step).clamp(*FITTED_WIDTHS.start(), *FITTED_WIDTHS.end());
    }
    Ok(width)
}

/// How tufts are drawn on their cards.
#[derive(Clone, Copy)]
struct CardDesign<'a> {
    tufts: &'a [Tuft],
    blades: usize,
    widening: f32,
}

impl<'a> CardDesign<'a> {
    /// The most blades that give a silhouette, and keep it when they are shrunk.
    fn fit(tufts: &'a [Tuft], blades: usize, silhouette: f32, job: &Job) -> Result<Self, Cancelled> {
        let mut design = Self { tufts, blades, widening: 1.0 };
        let mut counts = CARD_BLADES.map(|count| count.min(blades)).to_vec();
        counts.dedup();
        for blades in counts {
            let measured =
                |widening, side| Self { tufts, blades, widening }.measure(side, 0, job, |it| it.silhouette(job));
            let widening = fit_width(silhouette, |widening| measured(widening, FITTED_CARD))?;
            design = Self { tufts, blades, widening };
            let change = |side| measured(widening, side).map(|found| (found / silhouette - 1.0).abs());
            if change(FITTED_CARD / 2)?.max(change(2 * FITTED_CARD)?) <= MOST_SHRINKAGE {
                break;
            }
        }
        Ok(design)
    }

    /// They take the atlas's cells from `first` on.
    fn draw(self, atlas: CardAtlas, first: u32, job: &Job) -> Result<Cards, Cancelled> {
        let mut cards = Cards::default();
        for (tuft, index) in self.tufts.iter().zip(first..) {
            let mut mesh = tuft.mesh(self.blades, LodBand::SEVEN_SEGMENTS, self.widening);
            for ((color, normal), occlusion) in mesh.colors.iter_mut().zip(&mesh.normals).zip(&mesh.occlusion) {
                let lit = (normal.dot(CARD_LIGHT) * normal.z.signum()).max(0.0);
                *color *= occlusion * 1.0.lerp(lit, CARD_CONTRAST);
            }
            let framing = Framing::round(&mesh);
            cards.cells.push(framing.draw(&mesh, atlas.cell(index).size, job)?);
            cards.meshes.push(crossed_cards(framing, atlas, index));
        }
        Ok(cards)
    }

    /// Measures them in an atlas of their own, whose cells have a `side` at the mip `level`.
    fn measure<T>(
        self,
        side: u32,
        level: u32,
        job: &Job,
        measure: impl FnOnce(TuftLevel) -> Result<T, Cancelled>,
    ) -> Result<T, Cancelled> {
        let count = self.tufts.len() as u32;
        let atlas = CardAtlas::new(Size::new((count * side) << level, side << level), count);
        let Cards { meshes, cells } = self.draw(atlas, 0, job)?;
        let mut texture = atlas.assemble(cells);
        for _ in 0..level {
            texture = mip_level(&texture);
        }
        measure(TuftLevel { meshes: &meshes, texture: Some(&texture) })
    }
}

/// How a species' blades are gathered.
struct TuftDesign {
    blades: usize,
    /// How many blades each stands for.
    widening: f32,
    radius: f32,
}

impl TuftDesign {
    fn of(typical: &TypicalSpecies) -> Self {
        let within_reach = typical.density() * PI * (MOST_RADIUS * typical.height()).powi(2);
        let blades = (within_reach.round() as usize).clamp(1, NEAR_BLADES);
        let widening = (within_reach / NEAR_BLADES as f32).clamp(1.0, MOST_WIDENING);
        let even_radius = ((blades - 1) as f32 * widening / (PI * typical.density())).sqrt();
        let radius = even_radius * 1.0.lerp(1.0 - CLUMP_GATHER, typical.value(MapKind::Clumping).powi(3));
        Self { blades, widening, radius }
    }
}

fn blade_level(meshes: &[Mesh]) -> TuftLevel<'_> {
    TuftLevel { meshes, texture: None }
}

/// The factor that takes one colour to another. A channel that is black stays so.
fn gain(from: Vec3, to: Vec3) -> Vec3 {
    Vec3::select(from.cmpgt(Vec3::splat(1e-7)), to / from, Vec3::ONE)
}

impl Player {
    pub(crate) fn bake_foliage(
        &mut self,
        scene: &Scene,
        time: f64,
        options: FoliageOptions,
        job: &Job,
    ) -> Result<Foliage, SceneError> {
        let all = TypicalSpecies::of_scene(scene)?;
        let atlas = CardAtlas::new(options.atlas, all.iter().flatten().count() as u32 * options.tufts);
        let light = EngineLight(scene.atmosphere.at(time));
        let mut species = Vec::new();
        let mut cells = Vec::new();
        for (index, typical) in all.iter().enumerate() {
            let job = job.part(index, all.len());
            let tufts = match typical {
                Some(typical) => Some(self.bake_tufts(typical, options.tufts, light, atlas, &mut cells, &job)?),
                None => None,
            };
            species.push(tufts);
        }
        Ok(Foliage { species, cards: atlas.assemble(cells) })
    }

    /// Their cards are added to the atlas's `cells`.
    fn bake_tufts(
        &mut self,
        typical: &TypicalSpecies,
        count: u32,
        light: EngineLight,
        atlas: CardAtlas,
        cells: &mut Vec<Grid<BakedTexel>>,
        job: &Job,
    ) -> Result<Tufts, SceneError> {
        let blade_sample = BladeSample::new(typical.sample(self, job)?);
        let tuft_design = TuftDesign::of(typical);
        let mut random = HashRng::new(typical.species.seed);
        let tuft = |_| Tuft::new(blade_sample.pick(tuft_design.blades, &mut random), tuft_design.radius, &mut random);
        let tufts: Vec<Tuft> = (0..count).map(tuft).collect();
        let meshes = |blades, band, widening| -> Vec<Mesh> {
            tufts.iter().map(|tuft| shaded(tuft.mesh(blades, band, tuft_design.widening * widening))).collect()
        };

        let mut near = meshes(NEAR_BLADES, LodBand::FOUR_SEGMENTS, 1.0);
        let silhouette = blade_level(&near).silhouette(job)?;
        // A tuft of few blades has room to keep their shape.
        let middle_band =
            if 7 * tuft_design.blades <= 3 * MIDDLE_BLADES { LodBand::FOUR_SEGMENTS } else { LodBand::TWO_SEGMENTS };
        let middle_meshes = |widening| meshes(MIDDLE_BLADES, middle_band, widening);
        let middle_width = fit_width(silhouette, |width| blade_level(&middle_meshes(width)).silhouette(job))?;
        let mut middle = middle_meshes(middle_width);
        let card_design = CardDesign::fit(&tufts, tuft_design.blades, silhouette, job)?;
        let mut cards = card_design.draw(atlas, cells.len() as u32, job)?;

        let plain_density = typical.density() / (tuft_design.blades as f32 * tuft_design.widening);
        let fitted = typical.silhouettes(self, job)?.map_or(1.0, |wanted| wanted / (silhouette * plain_density));
        let density = plain_density * fitted.clamp(*FITTED_COUNTS.start(), *FITTED_COUNTS.end());

        let radiance = typical.radiance(light, self, job)?;
        let crowded = density * typical.measured_crowding();
        let mut displayed = Vec3::ZERO;
        for level in [&mut middle, &mut near] {
            let seen = blade_level(level).radiances(crowded, light, job)?;
            let gain = gain(seen.mean(), radiance);
            displayed = seen.displayed(gain, light);
            for color in level.iter_mut().flat_map(|mesh| &mut mesh.colors) {
                *color = (*color * gain.extend(1.0)).min(Vec4::ONE);
            }
        }
        // The colour between the blades shows in an engine's mip levels, so it is measured in one of those.
        let level = (cards.cells[0].size.longer_side() / FITTED_CARD).clamp(1, MOST_SHRINKING).ilog2();
        let seen = card_design.measure(FITTED_CARD, level, job, |it| it.radiances(crowded, light, job))?;
        // Cards have less contrast than blades, so with the same mean light a filmic curve would show them brighter.
        let refine = |known: Vec3, _| known * gain(seen.displayed(known, light), displayed);
        let gain = (0..FITTING_ROUNDS).fold(gain(seen.mean(), radiance), refine);
        for texel in cards.cells.iter_mut().flat_map(|cell| &mut cell.cells) {
            texel.color = (texel.color * gain).min(Vec3::ONE);
        }
        cells.append(&mut cards.cells);

        let mut levels = [near, middle, cards.meshes];
        for mesh in levels.iter_mut().flatten() {
            add_back_faces(mesh);
        }
        Ok(Tufts {
            levels,
            blades: typical.density() / density,
            height: typical.height(),
            color: typical.color(),
            silhouette,
            ground_color: (radiance / light.on(Vec3::Y)).min(Vec3::ONE),
        })
    }
}
