//! Placed patches are joined into a picture: first the patches of each row into a band, then the bands to each other.
//! Only two pictures ever meet at a seam, so corners need no rule of their own.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::Vec4;
use rayon::prelude::*;

use super::candidates::ExemplarPixel;
use super::filter::{FilterEdge, copy_rows, filled, from_fn, height, row, size_of_sides, width};
use super::layout::PatchLayout;
use super::levelling::StepLimits;
use super::seam::{Blend, PatchPixels, join};
use crate::base::{Cancelled, Grid, Job};

pub struct Quilt<'a> {
    pub source: PatchPixels<&'a Grid<Vec4>>,
    pub layout: PatchLayout,
    /// The top left corner of each patch in the source.
    pub corners: &'a Grid<ExemplarPixel>,
    pub blend: Blend,
    pub limits: StepLimits,
}

impl Quilt<'_> {
    pub fn stitch(&self, job: &Job) -> Result<Grid<Vec4>, Cancelled> {
        let PatchLayout { columns, rows } = self.layout;
        let mut output = filled(size_of_sides(columns.length, rows.length), Vec4::ZERO);
        let mut rest = output.cells.as_mut_slice();
        let mut targets: Vec<&mut [Vec4]> =
            (0..rows.count).filter_map(|cell| rest.split_off_mut(..rows.step(cell) * columns.length)).collect();
        // Each run of rows makes the band above it anew, which is cheaper than keeping every band in memory.
        let run = rows.count.div_ceil(rayon::current_num_threads());
        let done = AtomicUsize::new(0);
        targets.par_chunks_mut(run).enumerate().try_for_each(|(index, targets)| {
            let overhang = |band: &PatchPixels, cell| band.map(|band| copy_rows(band, rows.step(cell)..height(band)));
            let before = rows.before(index * run);
            let mut above = match before {
                Some(cell) => Some(overhang(&self.band(cell, job)?, cell)),
                None => None,
            };
            for (cell, target) in (index * run..).zip(targets) {
                let band = self.band(cell, job)?;
                target.copy_from_slice(&band.output().cells[..target.len()]);
                if let Some(mut seam) = above.replace(overhang(&band, cell)) {
                    let top = band.map(|band| copy_rows(band, 0..rows.border));
                    join(&mut seam, &top, self.blend, self.limits, FilterEdge::of_output(columns.tile), job)?;
                    target[..rows.border * columns.length].copy_from_slice(&seam.output().cells);
                }
                let rows_done = done.fetch_add(1, Ordering::Relaxed) + 1;
                job.set_progress(rows_done as f32 / rows.count as f32);
            }
            Ok(())
        })?;
        Ok(output)
    }

    /// One row of patches, joined from side to side.
    fn band(&self, cell: usize, job: &Job) -> Result<PatchPixels, Cancelled> {
        job.proceed()?;
        let PatchLayout { columns, rows } = self.layout;
        let corners = row(self.corners, cell);
        let tall = rows.step(cell) + rows.border;
        let mut band = self.source.map(|source| {
            let mut cells = Vec::with_capacity(columns.length * tall);
            for y in 0..tall {
                for (column, corner) in corners.iter().enumerate() {
                    let start = corner.index(width(source)) + y * width(source);
                    cells.extend_from_slice(&source.cells[start..][..columns.step(column)]);
                }
            }
            Grid { size: size_of_sides(columns.length, tall), cells }
        });
        if columns.border == 0 {
            return Ok(band);
        }
        let transposed_border = |corner: ExemplarPixel| {
            self.source.map(|source| {
                let cells = &source.cells[corner.index(width(source))..];
                from_fn(size_of_sides(tall, columns.border), |y, x| cells[y * width(source) + x])
            })
        };
        for (column, &corner) in corners.iter().enumerate() {
            let Some(left) = columns.before(column) else { continue };
            let mut seam = transposed_border(corners[left].moved(columns.step(left) as isize, 0));
            join(&mut seam, &transposed_border(corner), self.blend, self.limits, FilterEdge::Mirror, job)?;
            band.update_from(&seam, |band, seam| {
                for (y, cells) in band.cells.chunks_mut(columns.length).enumerate() {
                    let cells = &mut cells[columns.start(column)..][..columns.border];
                    for (x, cell) in cells.iter_mut().enumerate() {
                        *cell = row(seam, x)[y];
                    }
                }
            });
        }
        Ok(band)
    }
}
