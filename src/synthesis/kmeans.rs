//! k-means clustering of features.

use glam::Vec4;
use rayon::prelude::*;

use super::dice::Dice;
use super::features::Feature;
use crate::base::{Cancelled, Job};

const MOST_ROUNDS: usize = 12;

/// The index of the nearest centre for each feature.
pub fn labels(features: &[Feature], centres: &[Feature], job: &Job) -> Result<Vec<u16>, Cancelled> {
    let mut labels = vec![0; features.len()];
    let run = (1usize << 16).div_ceil(centres.len());
    labels.par_chunks_mut(run).zip(features.par_chunks(run)).try_for_each(|(labels, features)| {
        for (label, feature) in labels.iter_mut().zip(features) {
            let mut least = f32::INFINITY;
            for (index, &centre) in centres.iter().enumerate() {
                let distance = feature.distance_squared(centre);
                if distance < least {
                    (least, *label) = (distance, index as u16);
                }
            }
        }
        job.proceed()
    })?;
    Ok(labels)
}

/// At least one centre and at most `count`: never more than there are distinct samples.
pub fn centres(samples: &[Feature], count: usize, dice: Dice, job: &Job) -> Result<Vec<Feature>, Cancelled> {
    let mut centres = spread_out(samples, count, dice, job)?;
    let mut previous = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let labels = labels(samples, &centres, job)?;
        if labels == previous {
            break;
        }
        let mut sums = vec![Feature { tone: Vec4::ZERO, shape: Vec4::ZERO }; centres.len()];
        let mut members = vec![0.0f32; centres.len()];
        for (sample, label) in samples.iter().zip(labels.iter().map(|&label| usize::from(label))) {
            sums[label].tone += sample.tone;
            sums[label].shape += sample.shape;
            members[label] += 1.0;
        }
        for ((centre, sum), members) in centres.iter_mut().zip(sums).zip(members) {
            if members > 0.0 {
                *centre = Feature { tone: sum.tone / members, shape: sum.shape / members };
            }
        }
        previous = labels;
    }
    Ok(centres)
}

/// k-means++: each new centre is drawn in proportion to its squared distance from those before.
fn spread_out(samples: &[Feature], count: usize, mut dice: Dice, job: &Job) -> Result<Vec<Feature>, Cancelled> {
    let mut centres = Vec::new();
    let mut distances = vec![f32::INFINITY; samples.len()];
    let mut next = Some(samples.get(dice.below(samples.len())).copied().unwrap_or_default());
    while let Some(centre) = next.filter(|_| centres.len() < count) {
        job.proceed()?;
        centres.push(centre);
        let mut remaining = 0.0;
        for (distance, sample) in distances.iter_mut().zip(samples) {
            *distance = distance.min(sample.distance_squared(centre));
            remaining += f64::from(*distance);
        }
        remaining *= f64::from(dice.fraction());
        let drawn = distances.iter().position(|&distance| {
            remaining -= f64::from(distance);
            remaining < 0.0
        });
        next = drawn.map(|index| samples[index]);
    }
    Ok(centres)
}
