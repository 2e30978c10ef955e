//! A field's grid of tiles, as an implicit quadtree. Nothing is stored for a tile.
//!
//! Blade `i` of a tile has the rank `(i + dither) / 64`. Density and LOD both keep the blades below some rank. The
//! dithers in any square of the tree are evenly spread, so a cut that keeps less than one blade a tile is still even,
//! and whole squares can be passed over by their least dither.

use glam::{UVec2, Vec2};

use super::patch::{PATCH_BLADES, hash};

pub(crate) const TILE_BLADES: u32 = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TileGrid {
    /// The field's extent.
    pub size: Vec2,
    pub counts: UVec2,
    pub tile_size: Vec2,
    pub seed: u32,
}

/// A square of 2^`level` tiles a side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Square {
    /// In squares of this level.
    pub at: UVec2,
    pub level: u32,
    /// The least dither of its tiles, 0..1.
    pub dither: f32,
}

impl TileGrid {
    /// The coarsest grid whose tiles hold `peak_density`.
    pub fn new(size: Vec2, peak_density: f32, seed: u32) -> Self {
        let size = size.max(Vec2::splat(1e-6));
        let needed = super::limits::area(size) * f64::from(peak_density) / f64::from(TILE_BLADES);
        let across = (needed * f64::from(size.x / size.y)).sqrt().min(needed).round().max(1.0);
        let counts = UVec2::new(across as u32, (needed / across).ceil().max(1.0) as u32);
        Self { size, counts, tile_size: size / counts.as_vec2(), seed }
    }

    /// The density at which every blade of a tile grows.
    pub fn full_density(&self) -> f32 {
        TILE_BLADES as f32 / self.tile_size.element_product()
    }

    pub fn root(&self) -> Square {
        let level = self.counts.max_element().next_power_of_two().ilog2();
        Square { at: UVec2::ZERO, level, dither: 0.5 * 0.25_f32.powi(level as i32) }
    }

    /// One of the four quarters of a square: bit 0 of `quarter` is x, bit 1 is z.
    #[inline]
    pub fn child(&self, parent: Square, quarter: u32) -> Square {
        let level = parent.level - 1;
        // Diagonal quarters come in pairs, so that any half of the order is still spread out.
        let order = [0, 2, 3, 1][((quarter ^ self.random(parent.at, parent.level)) & 3) as usize];
        let dither = parent.dither + order as f32 / (4_u64 << (2 * level)) as f32;
        Square { at: parent.at * 2 + UVec2::new(quarter & 1, quarter >> 1), level, dither }
    }

    pub fn tile(&self, at: UVec2) -> Square {
        (0..self.root().level).rev().fold(self.root(), |square, level| {
            let bits = (at >> level) & 1;
            self.child(square, bits.x + 2 * bits.y)
        })
    }

    #[inline]
    pub fn contains(&self, square: Square) -> bool {
        (square.at << square.level).cmplt(self.counts).all()
    }

    /// The least and greatest x and z of a square, cut to the field.
    #[inline]
    pub fn corners(&self, at: UVec2, level: u32) -> [Vec2; 2] {
        let corner = |at: UVec2| (at << level).min(self.counts).as_vec2() * self.tile_size - self.size / 2.0;
        [corner(at), corner(at + 1)]
    }

    /// The tile that holds a point, or the nearest one.
    pub fn tile_at(&self, point: Vec2) -> UVec2 {
        ((point + self.size / 2.0) / self.tile_size).as_uvec2().min(self.counts - 1)
    }

    /// Where a tile's run of the patch begins.
    pub fn run_start(&self, tile: UVec2) -> u32 {
        self.random(tile, 0) % (PATCH_BLADES - TILE_BLADES + 1)
    }

    #[inline]
    fn random(&self, at: UVec2, level: u32) -> u32 {
        hash(at.x ^ hash(at.y ^ hash(self.seed.wrapping_add(level))))
    }
}

impl Square {
    /// How many blades of its best tile rank below `rank`.
    #[inline]
    pub fn blades_below(&self, rank: f32) -> u32 {
        ((rank * TILE_BLADES as f32 - self.dither).ceil() as u32).min(TILE_BLADES)
    }
}
