//! The rasteriser draws a mesh into supersampled texels, along parallel rays and without any light.
//!
//! The picture is drawn in strips of rows, each on one thread. A strip first finds the nearest triangle at each of its
//! samples, and then averages what those show.

use std::ops::{AddAssign, Range};

use glam::{Affine3A, Mat3, UVec2, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use crate::base::{Cancelled, Grid, Job, Size};
use crate::grass::Mesh;

/// The rows of texels in a strip.
const STRIP_ROWS: u32 = 16;
/// The opacity from which a texture keeps a sample. The cards of foliage ask an engine for the same.
pub(crate) const CARD_CUTOFF: f32 = 1.0 / 3.0;
/// A triangle that reaches round a wrapping picture more often than this is cut short.
const MOST_WRAPS: i64 = 64;

/// What a pixel shows. All but `cover` are means over the part of it that is covered.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BakedTexel {
    pub cover: f32,
    pub color: Vec3,
    /// x is right in the picture, y up, and z toward the viewer.
    pub normal: Vec3,
    /// Toward the viewer.
    pub height: f32,
    pub occlusion: f32,
}

impl BakedTexel {
    pub(super) fn scaled(self, factor: f32) -> Self {
        Self {
            cover: self.cover * factor,
            color: self.color * factor,
            normal: self.normal * factor,
            height: self.height * factor,
            occlusion: self.occlusion * factor,
        }
    }

    /// The mean of some texels, in which each counts by its cover.
    pub(in crate::grass) fn mean(texels: impl IntoIterator<Item = Self>) -> Self {
        let mut sum = Self::default();
        let mut count = 0;
        for texel in texels {
            sum += Self { cover: texel.cover, ..texel.scaled(texel.cover) };
            count += 1;
        }
        if sum.cover > 0.0 { Self { cover: sum.cover / count as f32, ..sum.scaled(1.0 / sum.cover) } } else { sum }
    }
}

impl AddAssign for BakedTexel {
    fn add_assign(&mut self, other: Self) {
        self.cover += other.cover;
        self.color += other.color;
        self.normal += other.normal;
        self.height += other.height;
        self.occlusion += other.occlusion;
    }
}

/// How a mesh is drawn.
#[derive(Clone, Copy)]
pub(in crate::grass) struct RasterProjection<'a> {
    /// To s and t, which run 0..1 over the picture, and to the height toward the viewer.
    pub to_picture: Affine3A,
    /// Turns normals into those of a [`BakedTexel`].
    pub to_view: Mat3,
    pub size: Size,
    /// Along each side of a texel.
    pub samples: u32,
    /// Whether what leaves the picture at one edge comes back at the other.
    pub wraps: bool,
    /// A texture at the mesh's UVs, which tints it and cuts it out.
    pub texture: Option<&'a Grid<BakedTexel>>,
}

/// The nearest triangle at a sample.
#[derive(Clone, Copy)]
struct SampleHit {
    height: f32,
    triangle: u32,
    /// The weights of its second and third corners.
    weights: Vec2,
}

const MISS: SampleHit = SampleHit { height: f32::NEG_INFINITY, triangle: u32::MAX, weights: Vec2::ZERO };

/// A triangle in a strip. Its rows are moved by `shift` where it has wrapped round.
#[derive(Clone, Copy)]
struct BinnedTriangle {
    triangle: u32,
    shift: i32,
}

struct Rasterizer<'a> {
    mesh: &'a Mesh,
    projection: RasterProjection<'a>,
    /// The vertices, in samples.
    points: Vec<Vec3>,
    columns: i64,
    rows: i64,
}

/// The samples whose centres lie from one coordinate up to another.
fn samples_between(start: f32, end: f32) -> Range<i64> {
    (start - 0.5).ceil() as i64..(end - 0.5).ceil() as i64
}

pub(in crate::grass) fn rasterize(
    mesh: &Mesh,
    projection: RasterProjection,
    job: &Job,
) -> Result<Grid<BakedTexel>, Cancelled> {
    let RasterProjection { size, samples, to_picture, .. } = projection;
    let scale = (size.as_vec2() * samples as f32).extend(1.0);
    let points = mesh.positions.par_iter().map(|&position| to_picture.transform_point3(position) * scale).collect();
    let (columns, rows) = (i64::from(size.width * samples), i64::from(size.height * samples));
    let rasterizer = Rasterizer { mesh, projection, points, columns, rows };
    let mut cells = vec![BakedTexel::default(); size.area()];
    let strips = cells.par_chunks_mut((STRIP_ROWS * size.width) as usize).zip(rasterizer.bins()).enumerate();
    strips.try_for_each(|(index, (texels, triangles))| {
        job.proceed()?;
        rasterizer.draw_strip(index, &triangles, texels);
        Ok::<_, Cancelled>(())
    })?;
    Ok(Grid { size, cells })
}

impl Rasterizer<'_> {
    fn strip_height(&self) -> i64 {
        i64::from(STRIP_ROWS * self.projection.samples)
    }

    fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.mesh.triangles()[triangle as usize].map(|index| self.points[index as usize])
    }

    /// The part of a range of samples that is drawn, where the picture has `count` of them.
    fn drawn(&self, range: Range<i64>, count: i64) -> Range<i64> {
        let beyond = if self.projection.wraps { MOST_WRAPS * count } else { 0 };
        range.start.max(-beyond)..range.end.min(count + beyond)
    }

    /// The triangles that reach into each strip.
    fn bins(&self) -> Vec<Vec<BinnedTriangle>> {
        let mut bins = vec![Vec::new(); self.projection.size.height.div_ceil(STRIP_ROWS) as usize];
        for triangle in 0..self.mesh.triangles().len() as u32 {
            let [a, b, c] = self.corners(triangle);
            let mut rows = self.drawn(samples_between(a.min(b).min(c).y, a.max(b).max(c).y), self.rows);
            while !rows.is_empty() {
                let row = rows.start.rem_euclid(self.rows);
                let strip = row / self.strip_height();
                bins[strip as usize].push(BinnedTriangle { triangle, shift: (row - rows.start) as i32 });
                rows.start += ((strip + 1) * self.strip_height()).min(self.rows) - row;
            }
        }
        bins
    }

    fn draw_strip(&self, index: usize, triangles: &[BinnedTriangle], texels: &mut [BakedTexel]) {
        let samples = self.projection.samples as usize;
        let mut hits = vec![MISS; texels.len() * samples * samples];
        for &BinnedTriangle { triangle, shift } in triangles {
            self.draw_triangle(triangle, index as i64 * self.strip_height() - i64::from(shift), &mut hits);
        }
        let (width, columns) = (self.projection.size.width as usize, self.columns as usize);
        for (place, texel) in texels.iter_mut().enumerate() {
            let first = (place / width * columns + place % width) * samples;
            let own = (0..samples).flat_map(|row| &hits[first + row * columns..][..samples]);
            *texel = BakedTexel::mean(own.map(|hit| self.shade(hit)));
        }
    }

    /// `hits` are whole rows of samples, from the row `top` on.
    fn draw_triangle(&self, triangle: u32, top: i64, hits: &mut [SampleHit]) {
        let corners @ [origin, second, third] = self.corners(triangle);
        let (along_second, along_third) = (second - origin, third - origin);
        let area = along_second.xy().perp_dot(along_third.xy());
        if !area.is_normal() {
            return;
        }
        let weights_at = |at: Vec2| Vec2::new(at.perp_dot(along_third.xy()), along_second.xy().perp_dot(at)) / area;
        // Neighbours then work out the edge that they share alike, and leave no gap.
        let mut sorted = corners;
        sorted.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [upper, middle, lower] = sorted;
        let crossing = |from: Vec3, to: Vec3, y: f32| from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y));
        let rows = samples_between(upper.y, lower.y);
        for row in rows.start.max(top)..rows.end.min(top + hits.len() as i64 / self.columns) {
            let y = row as f32 + 0.5;
            let long = crossing(upper, lower, y);
            let short = if y < middle.y { crossing(upper, middle, y) } else { crossing(middle, lower, y) };
            for column in self.drawn(samples_between(long.min(short), long.max(short)), self.columns) {
                let weights = weights_at(Vec2::new(column as f32 + 0.5, y) - origin.xy()).clamp(Vec2::ZERO, Vec2::ONE);
                let height = origin.z + weights.dot(Vec2::new(along_second.z, along_third.z));
                let hit = SampleHit { height, triangle, weights };
                let nearest = &mut hits[((row - top) * self.columns + column.rem_euclid(self.columns)) as usize];
                if height > nearest.height && self.texture_at(&hit).is_none_or(|texel| texel.cover >= CARD_CUTOFF) {
                    *nearest = hit;
                }
            }
        }
    }

    fn blend<T>(&self, values: &[T], hit: &SampleHit) -> T
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T>,
    {
        let first = (1.0 - hit.weights.element_sum()).max(0.0);
        self.mesh.blend(values, hit.triangle as usize, Vec3::new(first, hit.weights.x, hit.weights.y))
    }

    fn texture_at(&self, hit: &SampleHit) -> Option<BakedTexel> {
        let Grid { size, cells } = self.projection.texture?;
        let at = (self.blend(&self.mesh.uvs, hit) * size.as_vec2() - 0.5).clamp(Vec2::ZERO, size.as_vec2() - 1.0);
        let mut texel = BakedTexel::default();
        for corner in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE] {
            let place = (at + corner).min(size.as_vec2() - 1.0).as_uvec2();
            let weight = (1.0 - corner - at.fract()).abs().element_product();
            texel += cells[(place.y * size.width + place.x) as usize].scaled(weight);
        }
        Some(texel)
    }

    fn shade(&self, hit: &SampleHit) -> BakedTexel {
        if hit.triangle == MISS.triangle {
            return BakedTexel::default();
        }
        let normal = self.projection.to_view * self.blend(&self.mesh.normals, hit);
        let [a, b, c] = self.corners(hit.triangle);
        // The picture's y runs down, so a triangle that faces the viewer is clockwise in it.
        let is_front = (b - a).xy().perp_dot((c - a).xy()) < 0.0;
        let tint = self.texture_at(hit).map_or(Vec3::ONE, |texel| texel.color);
        BakedTexel {
            cover: 1.0,
            color: self.blend(&self.mesh.colors, hit).truncate() * tint,
            normal: if is_front { normal } else { -normal },
            height: hit.height,
            occlusion: if self.mesh.occlusion.is_empty() { 1.0 } else { self.blend(&self.mesh.occlusion, hit) },
        }
    }
}

/// Half the size, as an engine makes a mip level.
pub(super) fn halved(grid: &Grid<BakedTexel>) -> Grid<BakedTexel> {
    let Size { width, height } = grid.size;
    let size = Size::new(width.div_ceil(2), height.div_ceil(2));
    let mean = |index: u32| {
        let (x, y) = (2 * (index % size.width), 2 * (index / size.width));
        let rows = y..(y + 2).min(height);
        BakedTexel::mean(rows.flat_map(|y| (x..(x + 2).min(width)).map(move |x| grid.cells[(y * width + x) as usize])))
    };
    Grid { size, cells: (0..size.area() as u32).map(mean).collect() }
}

/// The next mip level as an engine makes it, in which the colour of a clear texel counts like any other.
pub(super) fn mip_level(grid: &Grid<BakedTexel>) -> Grid<BakedTexel> {
    let opaque =
        Grid { size: grid.size, cells: grid.cells.iter().map(|&texel| BakedTexel { cover: 1.0, ..texel }).collect() };
    let mut level = halved(grid);
    for (texel, plain) in level.cells.iter_mut().zip(halved(&opaque).cells) {
        texel.color = plain.color;
    }
    level
}

/// Gives each texel that shows nothing the look of what is near, so that no filter finds a fringe.
pub(super) fn pad(grid: &mut Grid<BakedTexel>) {
    if grid.size.area() == 1 {
        return;
    }
    let mut coarse = halved(grid);
    pad(&mut coarse);
    let width = grid.size.width;
    let last = UVec2::new(coarse.size.width, coarse.size.height) - 1;
    for (texel, index) in grid.cells.iter_mut().zip(0..).filter(|(texel, _)| texel.cover == 0.0) {
        // The texel above it counts three times as much as the neighbour on its side, across and down.
        let at = UVec2::new(index % width, index / width);
        let above = at / 2;
        let beside = ((at + at % 2 * 2).saturating_sub(UVec2::ONE) / 2).min(last);
        *texel = BakedTexel::default();
        for (x, y, weight) in
            [(above.x, above.y, 9.0), (beside.x, above.y, 3.0), (above.x, beside.y, 3.0), (beside.x, beside.y, 1.0)]
        {
            *texel +=
                BakedTexel { cover: 0.0, ..coarse.cells[(y * coarse.size.width + x) as usize].scaled(weight / 16.0) };
        }
    }
}
