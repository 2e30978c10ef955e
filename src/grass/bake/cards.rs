//! Cards are tufts seen from the side, in the cells of an atlas. The bake picks blades from each species and gathers
//! them into tufts. It widens the blades until they survive an alpha test in the mip levels, and then draws each tuft
//! into its cell.

use glam::{Affine3A, Mat3, UVec2, Vec2, Vec3};

use super::overhead::samples_for;
use super::raster::{BakedTexel, RasterProjection, halved, pad, rasterize};
use super::tuft::{BladeSample, Tuft};
use super::typical::TypicalSpecies;
use crate::base::{Cancelled, Grid, Job, Size, Window};
use crate::grass::random::HashRng;
use crate::grass::{LodBand, Mesh, Player, Scene, SceneError};

/// The share of a cell that stays clear beside and above its tuft, so that a shrunk one lends its neighbour nothing.
const MARGIN: f32 = 0.03;
/// The same below the roots. An engine that repeats the atlas would otherwise show them above the top row.
const BOTTOM_MARGIN: f32 = 0.008;
/// A cell is shrunk down to this side when its coverage is tested. It starts from a multiple of that.
const SHRUNK_SIDE: u32 = 32;
const TESTED_SIDE: u32 = 128;
const TESTED_TUFTS: usize = 8;
/// The opacity from which an alpha test usually keeps a pixel.
const CUTOFF: f32 = 0.5;
/// The share of its coverage that an atlas must keep there.
const KEPT_COVERAGE: f32 = 0.9;
/// The factors on the blades' width that are tried, in order.
const WIDENINGS: [f32; 8] = [1.0, 1.15, 1.3, 1.5, 1.75, 2.0, 2.5, 3.0];

/// What the cards of a node hold.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct CardOptions {
    pub count: u32,
    /// In each tuft.
    pub blades: u32,
    /// The width over which the roots lie, in lengths of a blade.
    pub spread: f32,
    pub seed: u32,
}

/// Equal cells, in rows from the top left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CardAtlas {
    size: Size,
    counts: UVec2,
}

impl CardAtlas {
    /// Its cells are as near to square as they can be.
    pub fn new(size: Size, count: u32) -> Self {
        let counts = (1..=count.max(1)).map(|columns| UVec2::new(columns, count.max(1).div_ceil(columns)));
        let shorter_side = |counts: &UVec2| (size.as_vec2() / counts.as_vec2()).min_element();
        let counts = counts.max_by(|a, b| shorter_side(a).total_cmp(&shorter_side(b))).unwrap_or(UVec2::ONE);
        Self { size, counts }
    }

    pub fn cell(&self, index: u32) -> Window {
        let place = UVec2::new(index % self.counts.x, index / self.counts.x);
        let [start, end] =
            [place, place + 1].map(|at| at * UVec2::new(self.size.width, self.size.height) / self.counts);
        Window { left: start.x, top: start.y, size: Size::new(end.x - start.x, end.y - start.y) }
    }

    /// Where a point of a cell lies in the whole. Both run 0..1.
    pub(super) fn uv(&self, index: u32, within: Vec2) -> Vec2 {
        let Window { left, top, size } = self.cell(index);
        (Vec2::new(left as f32, top as f32) + within * size.as_vec2()) / self.size.as_vec2()
    }

    /// Each card must have the size of its cell. Cells without one get a colour, and stay clear.
    pub(super) fn assemble(&self, cards: impl IntoIterator<Item = Grid<BakedTexel>>) -> Grid<BakedTexel> {
        let mut atlas = Grid { size: self.size, cells: vec![BakedTexel::default(); self.size.area()] };
        for (card, index) in cards.into_iter().zip(0..) {
            let Window { left, top, size } = self.cell(index);
            for (row, y) in card.cells.chunks(size.width.max(1) as usize).zip(top..) {
                atlas.cells[(y * self.size.width + left) as usize..][..row.len()].copy_from_slice(row);
            }
        }
        let mut padded = atlas.clone();
        pad(&mut padded);
        for (texel, padding) in atlas.cells.iter_mut().zip(padded.cells) {
            if *texel == BakedTexel::default() {
                *texel = padding;
            }
        }
        atlas
    }
}

/// What a card shows of a tuft that is seen along -z.
#[derive(Clone, Copy, Debug)]
pub(super) struct Framing {
    pub width: f32,
    pub height: f32,
    /// The x in the card's middle.
    pub middle: f32,
    /// Of the tuft, along the view.
    depth: f32,
}

impl Framing {
    pub fn round(mesh: &Mesh) -> Self {
        let low = mesh.positions.iter().copied().fold(Vec3::ZERO, Vec3::min);
        let high = mesh.positions.iter().copied().fold(Vec3::splat(1e-6), Vec3::max);
        Self {
            width: (high.x - low.x) / (1.0 - 2.0 * MARGIN),
            height: high.y / (1.0 - MARGIN - BOTTOM_MARGIN),
            middle: low.x.midpoint(high.x),
            depth: 2.0 * high.z.max(-low.z),
        }
    }

    /// The y at the card's lower edge.
    pub fn bottom(&self) -> f32 {
        -BOTTOM_MARGIN * self.height
    }

    pub fn draw(&self, mesh: &Mesh, size: Size, job: &Job) -> Result<Grid<BakedTexel>, Cancelled> {
        if size.area() == 0 {
            return Ok(Grid { size, cells: Vec::new() });
        }
        let scale = Vec3::new(self.width, -self.height, self.depth).recip();
        let origin = Vec3::new(0.5 - self.middle / self.width, 1.0 - BOTTOM_MARGIN, 0.5);
        let projection = RasterProjection {
            to_picture: Affine3A::from_mat3_translation(Mat3::from_diagonal(scale), origin),
            to_view: Mat3::IDENTITY,
            size,
            samples: samples_for(size) + 1,
            wraps: false,
            texture: None,
        };
        let mut card = rasterize(mesh, projection, job)?;
        pad(&mut card);
        Ok(card)
    }
}

/// The least share of some cards' coverage that an alpha test leaves at any of their mip levels.
fn kept_coverage(mut cards: Vec<Grid<BakedTexel>>) -> f32 {
    let share = |cards: &[Grid<BakedTexel>], counted: fn(f32) -> f32| {
        let texels = cards.iter().flat_map(|card| &card.cells);
        texels.clone().map(|texel| counted(texel.cover)).sum::<f32>() / texels.count() as f32
    };
    let whole = share(&cards, |cover| cover);
    let mut least = 1.0_f32;
    while cards.iter().any(|card| card.size.longer_side() > SHRUNK_SIDE) {
        cards = cards.iter().map(halved).collect();
        least = least.min(share(&cards, |cover| f32::from(cover >= CUTOFF)) / whole);
    }
    least
}

/// Frames some tufts at one scale, in cells of a shape.
fn frame_alike(meshes: &[Mesh], cell: Size) -> Vec<Framing> {
    let own: Vec<Framing> = meshes.iter().map(Framing::round).collect();
    let pixels = cell.as_vec2().max(Vec2::ONE);
    let needed = own.iter().map(|framing| (Vec2::new(framing.width, framing.height) / pixels).max_element());
    let extent = pixels * needed.fold(0.0, f32::max);
    own.into_iter().map(|framing| Framing { width: extent.x, height: extent.y, ..framing }).collect()
}

/// The tufts with blades that are just wide enough not to vanish when their cells are shrunk.
fn widened_meshes(tufts: &[Tuft], cell: Size, job: &Job) -> Result<Vec<Mesh>, Cancelled> {
    let side = |length: u32| (TESTED_SIDE * length / cell.longer_side()).max(1);
    let tested = Size::new(side(cell.width), side(cell.height));
    let mut meshes = Vec::new();
    for widening in WIDENINGS {
        meshes = tufts.iter().map(|tuft| tuft.mesh(usize::MAX, LodBand::FINEST, widening)).collect();
        let framed = meshes.iter().zip(frame_alike(&meshes, cell)).take(TESTED_TUFTS);
        let cards = framed.map(|(mesh, framing)| framing.draw(mesh, tested, job)).collect::<Result<_, _>>()?;
        if kept_coverage(cards) >= KEPT_COVERAGE {
            break;
        }
    }
    Ok(meshes)
}

impl Player {
    /// Tufts of all the scene's species together, in the shares in which they grow.
    pub(crate) fn bake_cards(
        &mut self,
        scene: &Scene,
        options: CardOptions,
        size: Size,
        job: &Job,
    ) -> Result<Grid<BakedTexel>, SceneError> {
        let species: Vec<TypicalSpecies> = TypicalSpecies::of_scene(scene)?.into_iter().flatten().collect();
        let total: f64 = species.iter().map(|typical| typical.blades).sum();
        let share = |typical: &TypicalSpecies| (typical.blades / total) as f32;
        let length: f32 = species.iter().map(|typical| share(typical) * typical.height()).sum();
        let mut random = HashRng::new(options.seed);
        let mut picked = vec![Vec::new(); options.count as usize];
        for typical in &species {
            let blade_sample = BladeSample::new(typical.sample(self, job)?);
            // What is too rare for a blade in each tuft is dealt out over the atlas, and appears at least once.
            let each = (share(typical) * options.blades as f32).max(1.0 / options.count as f32);
            let start = random.unit();
            for (blades, index) in picked.iter_mut().zip(0..) {
                let until = |tufts: u32| (start + each * tufts as f32) as usize;
                blades.extend(blade_sample.pick(until(index + 1) - until(index), &mut random));
            }
        }
        let tuft = |blades| Tuft::new(blades, options.spread * length / 2.0, &mut random);
        let tufts: Vec<Tuft> = picked.into_iter().map(tuft).collect();

        let atlas = CardAtlas::new(size, options.count);
        // The shape of a cell is taken from a large atlas, so that a small one shows the same.
        let scale = (1 << 16) / size.longer_side();
        let shape = CardAtlas { size: Size::new(size.width * scale, size.height * scale), ..atlas }.cell(0).size;
        let meshes = widened_meshes(&tufts, shape, job)?;
        let framed = meshes.iter().zip(frame_alike(&meshes, shape)).zip(0..);
        let cards = framed.map(|((mesh, framing), index)| framing.draw(mesh, atlas.cell(index).size, job));
        Ok(atlas.assemble(cards.collect::<Result<Vec<_>, _>>()?))
    }
}
