//! A [`UvLayout`] knows which point of a mesh each texel stands for. It sorts the triangles into strips of rows,
//! rasterises each strip with a margin round the triangles, and gives every other texel the nearest one that was hit.

use std::collections::VecDeque;
use std::ops::Range;

use glam::{DVec2, Vec3};
use rayon::prelude::*;

use crate::base::mesh::SharedMesh;
use crate::base::{Cancelled, Grid, Job, Size};

/// How many texels past its edge a triangle is continued. That is as far as a bilinear filter reaches.
const MARGIN: f64 = 1.5;
const STRIP_ROWS: i64 = 32;
/// A triangle that is smaller than this in the picture, in texels, has no direction to be continued in.
const LEAST_AREA: f64 = 1e-9;
/// A sliver is continued no farther than this, in its own widths.
const MOST_WEIGHT: f32 = 40.0;

/// The triangle nearest to a texel's centre.
#[derive(Clone, Copy)]
struct TexelHit {
    triangle: u32,
    /// Of its corners, in the triangle's plane. Outside it, some are negative.
    weights: Vec3,
    /// In texels. It is 0 inside.
    distance: f32,
}

const MISS: TexelHit = TexelHit { triangle: 0, weights: Vec3::X, distance: f32::INFINITY };

/// A point of the mesh.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub position: Vec3,
    pub normal: Vec3,
    /// That of its triangle.
    pub face_normal: Vec3,
}

pub struct UvLayout {
    pub(super) mesh: SharedMesh,
    size: Size,
    hits: Vec<TexelHit>,
    /// For each texel, the nearest one that has a hit.
    sources: Vec<u32>,
    /// The share of the used texels that lie in several triangles at once.
    pub overlap: f32,
}

/// A triangle in texels. UVs repeat, so it may lie anywhere.
struct Flat([DVec2; 3]);

impl Flat {
    /// The texels within the margin of a span. One repeat is enough, since later ones would only overlap it.
    fn texels(least: f64, most: f64, count: u32) -> Range<i64> {
        let start = (least - MARGIN - 0.5).ceil() as i64;
        let end = (most + MARGIN + 0.5) as i64 + 1;
        let one_repeat = i64::from(count) + 2 * MARGIN.ceil() as i64 + 2;
        start..end.min(start.saturating_add(one_repeat))
    }

    fn rows(&self, size: Size) -> Range<i64> {
        let [a, b, c] = self.0;
        Self::texels(a.min(b).min(c).y, a.max(b).max(c).y, size.height)
    }

    fn edges(&self) -> [[DVec2; 2]; 3] {
        [0, 1, 2].map(|corner| [self.0[corner], self.0[(corner + 1) % 3]])
    }

    fn columns(&self, y: f64, size: Size) -> Range<i64> {
        let (mut least, mut most) = (f64::MAX, f64::MIN);
        let is_near = |[a, b]: &[DVec2; 2]| a.y.min(b.y) <= y + MARGIN && a.y.max(b.y) >= y - MARGIN;
        for [from, to] in self.edges().into_iter().filter(is_near) {
            let ends = [y - MARGIN, y + MARGIN].map(|y| ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0));
            for share in if from.y == to.y { [0.0, 1.0] } else { ends } {
                let x = from.lerp(to, share).x;
                least = least.min(x);
                most = most.max(x);
            }
        }
        if least <= most { Self::texels(least, most, size.width) } else { 0..0 }
    }

    fn area(&self) -> f64 {
        (self.0[1] - self.0[0]).perp_dot(self.0[2] - self.0[0])
    }

    fn weights(&self, at: DVec2) -> Vec3 {
        let [first, second, third] =
            self.edges().map(|[from, to]| ((to - from).perp_dot(at - from) / self.area()) as f32);
        Vec3::new(second, third, first)
    }

    fn distance(&self, at: DVec2) -> f32 {
        let to_edge = |[from, to]: [DVec2; 2]| {
            let share = ((at - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
            at.distance_squared(from.lerp(to, share))
        };
        self.edges().map(to_edge).into_iter().fold(f64::MAX, f64::min).sqrt() as f32
    }
}

impl UvLayout {
    /// The mesh must have UVs. It is `None` if they have no area.
    pub fn new(mesh: &SharedMesh, size: Size, job: &Job) -> Result<Option<Self>, Cancelled> {
        let scale = size.as_vec2().as_dvec2();
        let flat = |triangle: u32| {
            Flat(mesh.triangles()[triangle as usize].map(|it| mesh.uvs[it as usize].as_dvec2() * scale))
        };
        let (width, height) = (i64::from(size.width), i64::from(size.height));
        let mut bins = vec![Vec::new(); size.height.div_ceil(STRIP_ROWS as u32) as usize];
        for triangle in (0..mesh.triangles().len() as u32).filter(|&it| flat(it).area().abs() > LEAST_AREA) {
            for row in flat(triangle).rows(size) {
                let bin: &mut Vec<u32> = &mut bins[(row.rem_euclid(height) / STRIP_ROWS) as usize];
                if bin.last() != Some(&triangle) {
                    bin.push(triangle);
                }
            }
        }
        let mut hits = vec![MISS; size.area()];
        let strips = hits.par_chunks_mut((STRIP_ROWS * width) as usize).zip(bins).enumerate();
        let overlaps = strips.map(|(strip, (hits, triangles))| {
            let mut is_shared = vec![false; hits.len()];
            for triangle in triangles {
                job.proceed()?;
                let flat = flat(triangle);
                for row in flat.rows(size).filter(|row| row.rem_euclid(height) / STRIP_ROWS == strip as i64) {
                    for column in flat.columns(row as f64 + 0.5, size) {
                        let index = (row.rem_euclid(height) % STRIP_ROWS * width + column.rem_euclid(width)) as usize;
                        let at = DVec2::new(column as f64, row as f64) + 0.5;
                        let weights = flat.weights(at);
                        is_shared[index] |= hits[index].distance == 0.0 && weights.min_element() > 1e-3;
                        if hits[index].distance == 0.0 {
                            continue;
                        }
                        let distance =
                            if weights.min_element() >= 0.0 { 0.0 } else { flat.distance(at).max(f32::MIN_POSITIVE) };
                        if distance < hits[index].distance && distance <= MARGIN as f32 {
                            hits[index] = TexelHit { triangle, weights, distance };
                        }
                    }
                }
            }
            Ok(is_shared.into_iter().filter(|&it| it).count())
        });
        let shared = overlaps.sum::<Result<usize, Cancelled>>()?;
        let used = hits.iter().filter(|hit| hit.distance == 0.0).count();
        let overlap = shared as f32 / used.max(1) as f32;
        Ok(nearest_hits(&hits, size).map(|sources| Self { mesh: mesh.clone(), size, hits, sources, overlap }))
    }

    pub fn bytes(&self) -> usize {
        self.hits.len() * (size_of::<TexelHit>() + size_of::<u32>())
    }

    /// `value` gets each texel that has a hit, with its index. The others repeat the nearest of those.
    fn map<T: Copy + Default + Send + Sync>(
        &self,
        job: &Job,
        value: impl Fn(&TexelHit, usize) -> T + Sync,
    ) -> Result<Grid<T>, Cancelled> {
        let mut own = vec![T::default(); self.hits.len()];
        let width = self.size.width as usize;
        let done = std::sync::atomic::AtomicU32::new(0);
        own.par_chunks_mut(width).enumerate().try_for_each(|(row, values)| {
            for (slot, index) in values.iter_mut().zip(row * width..) {
                let hit = &self.hits[index];
                if hit.distance.is_finite() {
                    *slot = value(hit, index);
                }
            }
            let rows_done = done.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            job.set_progress(rows_done as f32 / self.size.height as f32);
            job.proceed()
        })?;
        Ok(Grid { size: self.size, cells: self.sources.par_iter().map(|&source| own[source as usize]).collect() })
    }

    /// A function of the point that each texel stands for, which lies on the mesh itself, and of the texel's index.
    pub(super) fn map_points(
        &self,
        job: &Job,
        value: impl Fn(Point, usize) -> f32 + Sync,
    ) -> Result<Grid<f32>, Cancelled> {
        let mesh = &self.mesh;
        self.map(job, |hit, index| {
            // A little way in from the edges, so that no ray starts within a neighbouring face.
            let triangle = hit.triangle as usize;
            let inside = hit.weights.max(Vec3::splat(1e-3));
            let weights = inside / inside.element_sum();
            let normal = mesh.blend(&mesh.normals, triangle, weights).normalize_or(Vec3::Y);
            let face = mesh.area_vector(triangle).normalize_or(normal);
            let position = mesh.blend(&mesh.positions, triangle, weights);
            value(Point { position, normal, face_normal: face * face.dot(normal).signum() }, index)
        })
    }

    fn continued(&self, values: &[Vec3], hit: &TexelHit) -> Vec3 {
        let held = hit.weights.clamp(Vec3::ZERO, Vec3::ONE);
        let weights =
            if hit.weights.abs().max_element() <= MOST_WEIGHT { hit.weights } else { held / held.element_sum() };
        let first = values[self.mesh.triangles()[hit.triangle as usize][0] as usize];
        // From the first corner, so that the weights' rounding does not grow with the distance from the origin.
        self.mesh.blend(values, hit.triangle as usize, weights) + first * (1.0 - weights.element_sum())
    }

    pub fn positions(&self, job: &Job) -> Result<Grid<Vec3>, Cancelled> {
        self.map(job, |hit, _| self.continued(&self.mesh.positions, hit))
    }

    pub fn normals(&self, job: &Job) -> Result<Grid<Vec3>, Cancelled> {
        self.map(job, |hit, _| self.continued(&self.mesh.normals, hit).normalize_or(Vec3::Y))
    }

    /// 1 where a texel's centre lies in a triangle.
    pub fn mask(&self) -> Grid<f32> {
        Grid { size: self.size, cells: self.hits.iter().map(|hit| f32::from(hit.distance == 0.0)).collect() }
    }
}

/// Spreads outward from the texels that have a hit, and round the picture's edges. It is `None` if none has.
fn nearest_hits(hits: &[TexelHit], size: Size) -> Option<Vec<u32>> {
    const UNKNOWN: u32 = u32::MAX;
    let mut sources: Vec<u32> =
        hits.iter().zip(0..).map(|(hit, it)| if hit.distance.is_finite() { it } else { UNKNOWN }).collect();
    let (width, area) = (size.width as usize, size.area());
    let neighbours = |index: usize| {
        let start = index - index % width;
        [
            start + (index + 1) % width,
            start + (index + width - 1) % width,
            (index + width) % area,
            (index + area - width) % area,
        ]
    };
    let is_border =
        |&index: &usize| sources[index] != UNKNOWN && neighbours(index).iter().any(|&it| sources[it] == UNKNOWN);
    let mut front: VecDeque<usize> = (0..area).filter(is_border).collect();
    while let Some(index) = front.pop_front() {
        for next in neighbours(index) {
            if sources[next] == UNKNOWN {
                sources[next] = sources[index];
                front.push_back(next);
            }
        }
    }
    (sources[0] != UNKNOWN).then_some(sources)
}
