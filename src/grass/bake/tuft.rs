//! A [`Tuft`] gathers blades round a pivot.
//!
//! A tuft takes its blades evenly from the shortest of a sample to the tallest, so that even a small one is like its
//! species. No blade is turned or reshaped. Each is only rooted on the side that it arches toward, and the farther out
//! the more it arches, as a plant grows.

use glam::{Vec2, Vec3};

use crate::grass::blade::Blade;
use crate::grass::random::HashRng;
use crate::grass::{LodBand, Mesh, Plant};

/// The share of the radius by which a root strays from its place.
const ROOT_JITTER: f32 = 0.25;

/// Heads are enlarged by no more than this to make up for those that are left out.
const MOST_HEAD_SCALE: f32 = 1.6;

/// The triangles that all heads and leaves of a tuft may take. A finer band than four segments is drawn onto a card.
fn head_triangles(band: LodBand) -> usize {
    match band {
        LodBand::FOUR_SEGMENTS => 600,
        LodBand::TWO_SEGMENTS => 100,
        _ => usize::MAX,
    }
}

/// Some blades of one species, from the shortest to the tallest.
pub(super) struct BladeSample(Vec<Blade>);

fn top_of(blade: &Blade) -> f32 {
    blade.knots.iter().map(|knot| knot.position.y).fold(0.0, f32::max)
}

impl BladeSample {
    /// There must be at least one blade.
    pub fn new(mut blades: Vec<Blade>) -> Self {
        blades.sort_by(|a, b| top_of(a).total_cmp(&top_of(b)));
        Self(blades)
    }

    /// One from each of `count` equal parts.
    pub fn pick(&self, count: usize, random: &mut HashRng) -> Vec<Blade> {
        let index = |part: usize| ((part as f32 + random.unit()) / count as f32 * self.0.len() as f32) as usize;
        (0..count).map(index).map(|index| self.0[index.min(self.0.len() - 1)].clone()).collect()
    }
}

/// Blades with their roots round the origin, from the shortest to the tallest.
#[derive(Clone)]
pub(super) struct Tuft(Vec<TuftBlade>);

#[derive(Clone)]
struct TuftBlade {
    blade: Blade,
    /// From 0 to 1, for the wind.
    phase: f32,
}

impl Tuft {
    pub fn new(mut blades: Vec<Blade>, radius: f32, random: &mut HashRng) -> Self {
        // Blades that are all combed one way still stand all round the pivot.
        let lean = blades.iter().map(Blade::overhang).sum::<Vec2>() / blades.len() as f32;
        let splay = |blade: &Blade| blade.overhang() - lean;
        blades.sort_by(|a, b| splay(a).length().total_cmp(&splay(b).length()));
        let count = blades.len() as f32;
        let root = |(rank, blade): (usize, &Blade)| {
            let place = splay(blade).normalize_or_zero() * (rank as f32 / count).sqrt();
            let root = radius * (place + ROOT_JITTER * Vec2::new(random.signed(), random.signed()));
            TuftBlade { blade: blade.rooted_at(Vec3::new(root.x, 0.0, root.y)), phase: random.unit() }
        };
        let mut rooted: Vec<TuftBlade> = blades.iter().enumerate().map(root).collect();
        rooted.sort_by(|a, b| top_of(&a.blade).total_cmp(&top_of(&b.blade)));
        Self(rooted)
    }

    /// At most `count` of its blades, evenly thinned. They are widened to make up for the others, and by `widening`.
    pub fn mesh(&self, count: usize, band: LodBand, widening: f32) -> Mesh {
        let count = count.min(self.0.len());
        let stride = self.0.len() as f32 / count as f32;
        let top = self.0.last().map_or(0.0, |tallest| top_of(&tallest.blade)).max(1e-9);
        let mut mesh = Mesh::default();
        for TuftBlade { blade, phase } in (0..count).map(|index| &self.0[((index as f32 + 0.5) * stride) as usize]) {
            let plant = blade.plant.as_ref().map(|plant| Plant {
                scale: plant.scale * (widening * stride).sqrt().min(MOST_HEAD_SCALE),
                triangles: head_triangles(band) / count,
                ..plant.clone()
            });
            mesh.add_plant(&blade.in_band(band, widening * stride), plant.as_ref(), Vec3::ZERO);
            let added = mesh.uvs[mesh.wind.len()..].iter();
            mesh.wind.extend(added.map(|uv| Vec2::new(uv.y * uv.y * top_of(blade) / top, *phase)));
        }
        mesh
    }
}
