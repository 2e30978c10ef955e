//! The curvature map shows how a mesh bends round each point.
//!
//! The surface is strewn with samples, and a point compares its normal with theirs within a radius. That finds a hard
//! edge as well as a smooth bend, and knows nothing of triangles or seams.

use std::collections::HashMap;
use std::ops::Range;

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use super::layout::UvLayout;
use crate::base::{Cancelled, Grid, Job};

/// The samples along the radius, and the most in all.
const SAMPLES_PER_RADIUS: f64 = 5.0;
const MOST_SAMPLES: f64 = 4e6;
/// A sample whose normal is more opposed than this cosine lies on the other side of a thin wall.
const OPPOSED: f32 = -0.7;

/// ½ where it is flat, more where it bulges and less in hollows. `radius` is a share of the longest side of the mesh. On
/// a ball it gives ½ plus that radius over the ball's, and at a square edge it is near 1.
pub fn curvature(layout: &UvLayout, radius: f32, job: &Job) -> Result<Grid<f32>, Cancelled> {
    let mesh = &layout.mesh;
    let bounds = layout.mesh.bounds();
    let radius = radius * bounds.size().max_element();
    let count = (mesh.area() * (SAMPLES_PER_RADIUS / f64::from(radius)).powi(2)).min(MOST_SAMPLES);
    let mut samples: Vec<_> = mesh.even_points(count as usize).collect();
    // With cells as wide as the ball round a point, that ball meets only two of them along each axis.
    let cell_of = |position: Vec3| ((position - bounds.low) / (2.0 * radius)).floor().as_ivec3();
    samples.par_sort_by_key(|sample| cell_of(sample.position).to_array());
    let mut cells: HashMap<IVec3, Range<usize>> = HashMap::new();
    for (index, sample) in samples.iter().enumerate() {
        let range = cells.entry(cell_of(sample.position)).or_insert(index..index);
        range.end = index + 1;
    }
    layout.map_points(job, |point, _| {
        let first = cell_of(point.position - radius);
        let corner_offset = |corner: i32| (IVec3::splat(corner) >> IVec3::new(0, 1, 2)) & 1;
        let near = (0..8).filter_map(|corner| cells.get(&(first + corner_offset(corner))));
        let (mut turning, mut spread) = (0.0, 0.0);
        for sample in near.flat_map(|range| &samples[range.clone()]) {
            let offset = (sample.position - point.position) / radius;
            let nearness = 1.0 - offset.length_squared();
            if nearness > 0.0 && sample.normal.dot(point.normal) > OPPOSED {
                turning += nearness * (sample.normal - point.normal).dot(offset);
                spread += nearness * offset.length_squared();
            }
        }
        (0.5 + turning / f32::max(spread, 1e-6)).clamp(0.0, 1.0)
    })
}
