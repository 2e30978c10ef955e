//! The places where a survey has no data are filled, so that the ground runs smoothly over them.
//!
//! The fill approximates a stretched membrane, which has no pit or peak of its own. A grid of half the size is
//! filled first, and its result is the guess that each finer grid relaxes.

use glam::Vec2;
use rayon::prelude::*;

use super::DecodeFailure;
use crate::base::{Grid, Size};

/// Rounds of averaging on each grid.
const RELAXATIONS: usize = 24;
/// GIS tools mark a void with the least float, and do not always say so.
const SENTINEL: f32 = 1e38;

/// Fills every height that is no ordinary number, and returns a warning if there was one.
pub fn fill(heights: &mut Grid<f32>) -> Result<Option<String>, DecodeFailure> {
    let count = heights.cells.par_iter().filter(|&&height| is_void(height)).count();
    if count == heights.cells.len() {
        return Err("all its pixels are marked as having no data".into());
    }
    if count == 0 {
        return Ok(None);
    }
    fill_level(heights);
    Ok(Some(format!("the image has no data for {count} of its pixels, which are filled from those around them")))
}

pub fn is_void(height: f32) -> bool {
    height.is_nan() || height.abs() >= SENTINEL
}

/// At least one height is known.
fn fill_level(heights: &mut Grid<f32>) {
    let voids: Vec<u32> =
        (0..heights.cells.len() as u32).filter(|&index| is_void(heights.cells[index as usize])).collect();
    if voids.is_empty() {
        return;
    }
    let mut coarse = halved(heights);
    fill_level(&mut coarse);
    let width = heights.size.width;
    for &index in &voids {
        let centre = Vec2::new((index % width) as f32, (index / width) as f32) + 0.5;
        heights.cells[index as usize] = interpolated(&coarse, centre / 2.0);
    }
    // Very large voids lie outside the survey, where the coarse grids are smooth enough.
    let rounds = (100_000_000 / voids.len()).clamp(2, RELAXATIONS);
    for _ in 0..rounds {
        for &index in &voids {
            let (x, y) = (i64::from(index % width), i64::from(index / width));
            let around = [at(heights, x - 1, y), at(heights, x + 1, y), at(heights, x, y - 1), at(heights, x, y + 1)];
            heights.cells[index as usize] = around.into_iter().map(|height| height / 4.0).sum();
        }
    }
}

/// The nearest cell that is on the grid.
fn at(grid: &Grid<f32>, x: i64, y: i64) -> f32 {
    let (width, height) = (i64::from(grid.size.width), i64::from(grid.size.height));
    grid.cells[(y.clamp(0, height - 1) * width + x.clamp(0, width - 1)) as usize]
}

/// Each cell is the mean of the known ones among its four, or a void.
fn halved(fine: &Grid<f32>) -> Grid<f32> {
    let size = Size::new(fine.size.width.div_ceil(2), fine.size.height.div_ceil(2));
    let mean = |index: usize| {
        let (x, y) = (2 * (index as i64 % i64::from(size.width)), 2 * (index as i64 / i64::from(size.width)));
        let four = [at(fine, x, y), at(fine, x + 1, y), at(fine, x, y + 1), at(fine, x + 1, y + 1)];
        let known = four.into_iter().filter(|&height| !is_void(height)).map(f64::from);
        (known.clone().sum::<f64>() / known.count() as f64) as f32
    };
    Grid { size, cells: (0..size.area()).into_par_iter().map(mean).collect() }
}

/// `position` is in cells from the grid's corner.
fn interpolated(grid: &Grid<f32>, position: Vec2) -> f32 {
    let corner = (position - 0.5).floor();
    let share = position - 0.5 - corner;
    let (x, y) = (corner.x as i64, corner.y as i64);
    let row = |y| at(grid, x, y) + (at(grid, x + 1, y) - at(grid, x, y)) * share.x;
    row(y) + (row(y + 1) - row(y)) * share.y
}
