//! Features are clustered by k-means: the centres are seeded by k-means++, and then moved to the means of their
//! members.

use glam::Vec4;
use rayon::prelude::*;

use super::features::Feature;
use super::random::Generator;
use crate::base::{Cancelled, Job};

const MOST_ROUNDS: usize = 12;

/// The index of the nearest centre for each feature.
pub fn labels(features: &[Feature], centers: &[Feature], job: &Job) -> Result<Vec<u16>, Cancelled> {
    let mut labels = vec![0; features.len()];
    let run = (1usize << 16).div_ceil(centers.len());
    labels.par_chunks_mut(run).zip(features.par_chunks(run)).try_for_each(|(labels, features)| {
        for (label, feature) in labels.iter_mut().zip(features) {
            let mut least = f32::INFINITY;
            for (index, &center) in centers.iter().enumerate() {
                let distance = feature.distance_squared(center);
                if distance < least {
                    least = distance;
                    *label = index as u16;
                }
            }
        }
        job.proceed()
    })?;
    Ok(labels)
}

/// At least one centre and at most `count`: never more than there are distinct samples.
pub fn centers(samples: &[Feature], count: usize, generator: Generator, job: &Job) -> Result<Vec<Feature>, Cancelled> {
    let mut centers = spread_out(samples, count, generator, job)?;
    let mut previous = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let labels = labels(samples, &centers, job)?;
        if labels == previous {
            break;
        }
        let mut sums = vec![Feature { tone: Vec4::ZERO, shape: Vec4::ZERO }; centers.len()];
        let mut members = vec![0.0f32; centers.len()];
        for (sample, label) in samples.iter().zip(labels.iter().map(|&label| usize::from(label))) {
            sums[label].tone += sample.tone;
            sums[label].shape += sample.shape;
            members[label] += 1.0;
        }
        for ((center, sum), members) in centers.iter_mut().zip(sums).zip(members) {
            if members > 0.0 {
                *center = Feature { tone: sum.tone / members, shape: sum.shape / members };
            }
        }
        previous = labels;
    }
    Ok(centers)
}

/// k-means++: each new centre is drawn in proportion to its squared distance from those before.
fn spread_out(
    samples: &[Feature],
    count: usize,
    mut generator: Generator,
    job: &Job,
) -> Result<Vec<Feature>, Cancelled> {
    let mut centers = Vec::new();
    let mut distances = vec![f32::INFINITY; samples.len()];
    let mut next = Some(samples.get(generator.below(samples.len())).copied().unwrap_or_default());
    while let Some(center) = next.filter(|_| centers.len() < count) {
        job.proceed()?;
        centers.push(center);
        let mut remaining = 0.0;
        for (distance, sample) in distances.iter_mut().zip(samples) {
            *distance = distance.min(sample.distance_squared(center));
            remaining += f64::from(*distance);
        }
        remaining *= f64::from(generator.fraction());
        let drawn = distances.iter().position(|&distance| {
            remaining -= f64::from(distance);
            remaining < 0.0
        });
        next = drawn.map(|index| samples[index]);
    }
    Ok(centers)
}
