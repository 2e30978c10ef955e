//! The connected regions of a mask are found in one pass, whatever their shape.
//!
//! Runs of set pixels are joined to the runs above them by union-find, which gives the pieces within the picture.
//! Pieces that meet across the border are then joined into regions, and each notes in which repeat of the picture it
//! lies, so that a region across the border has one box.

use std::collections::VecDeque;
use std::ops::Range;

use glam::{IVec2, Vec2};
use rayon::prelude::*;

use super::{Border, MASK_LEVEL, Plane};
use crate::base::{Key, Size};

/// The most regions in one mask.
pub const REGION_LIMIT: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the mask has {0} regions, and the limit is {REGION_LIMIT}: blur it, or take out its specks")]
pub struct TooManyRegions(usize);

pub struct Regions {
    pub size: Size,
    /// For each pixel, 0 outside and otherwise 1 more than the index of its piece. A float holds it exactly.
    pub labels: Vec<f32>,
    pub pieces: Vec<RegionPiece>,
    pub regions: Vec<Region>,
}

/// A part of a region that is connected without crossing the picture's border.
pub struct RegionPiece {
    pub region: usize,
    /// The repeat of the picture in which it joins its region's first piece.
    pub repeat: IVec2,
}

pub struct Region {
    /// The corners of its box, in pixels. They may lie beyond the picture.
    pub min: IVec2,
    pub max: IVec2,
    /// Whether it meets its own repeat across, and down. Its box then spans the picture that way.
    pub endless: glam::BVec2,
    pub pixels: usize,
}

struct PixelRun {
    y: i32,
    columns: Range<i32>,
}

impl Regions {
    pub fn of(mask: &Plane, border: Border) -> Result<Self, TooManyRegions> {
        let rows: Vec<Vec<PixelRun>> =
            (0..mask.height()).into_par_iter().map(|y| runs_of(mask.row(y), y as i32)).collect();
        let (piece_of_run, count) = join_runs(&rows);
        // Only a piece at the border can join another.
        let joinable = if border == Border::Wrap { mask.width() + mask.height() } else { 0 };
        if count > REGION_LIMIT + joinable {
            return Err(TooManyRegions(count));
        }
        let runs = || rows.iter().flatten().zip(&piece_of_run);
        let mut labels = vec![0.0; mask.size.area()];
        for (run, &piece) in runs() {
            let row = &mut labels[run.y as usize * mask.width()..];
            row[run.columns.start as usize..run.columns.end as usize].fill(piece as f32 + 1.0);
        }
        let mut found = Self { size: mask.size, labels, pieces: Vec::new(), regions: Vec::new() };
        found.join_pieces(count, border);
        if found.regions.len() > REGION_LIMIT {
            return Err(TooManyRegions(found.regions.len()));
        }
        let extent = mask.size.as_vec2().as_ivec2();
        for (run, &piece) in runs() {
            let RegionPiece { region, repeat } = found.pieces[piece as usize];
            let region = &mut found.regions[region];
            region.min = region.min.min(IVec2::new(run.columns.start, run.y) + repeat * extent);
            region.max = region.max.max(IVec2::new(run.columns.end, run.y + 1) + repeat * extent);
            region.pixels += run.columns.len();
        }
        for region in &mut found.regions {
            region.min = IVec2::select(region.endless, IVec2::ZERO, region.min);
            region.max = IVec2::select(region.endless, extent, region.max);
        }
        Ok(found)
    }

    fn piece_at(&self, x: u32, y: u32) -> Option<usize> {
        (self.labels[y as usize * self.size.width as usize + x as usize] as usize).checked_sub(1)
    }

    /// The pairs of pieces that touch across the border, both ways round and sorted.
    fn contacts(&self) -> Vec<Contact> {
        let Size { width, height } = self.size;
        let across = (0..height).map(|y| (self.piece_at(width - 1, y), self.piece_at(0, y), IVec2::X));
        let down = (0..width).map(|x| (self.piece_at(x, height - 1), self.piece_at(x, 0), IVec2::Y));
        let both_ways = |(from, to, step): (Option<usize>, Option<usize>, IVec2)| {
            Some([Contact { from: from?, to: to?, step }, Contact { from: to?, to: from?, step: -step }])
        };
        let mut contacts: Vec<Contact> = across.chain(down).filter_map(both_ways).flatten().collect();
        contacts.sort_by_key(|contact| contact.from);
        contacts
    }

    fn join_pieces(&mut self, count: usize, border: Border) {
        const UNSEEN: usize = usize::MAX;
        let contacts = if border == Border::Wrap { self.contacts() } else { Vec::new() };
        self.pieces = (0..count).map(|_| RegionPiece { region: UNSEEN, repeat: IVec2::ZERO }).collect();
        let mut pending = Vec::new();
        for first in 0..count {
            if self.pieces[first].region != UNSEEN {
                continue;
            }
            let region = self.regions.len();
            let mut endless = glam::BVec2::FALSE;
            self.pieces[first].region = region;
            pending.push(first);
            while let Some(piece) = pending.pop() {
                let own = &contacts[contacts.partition_point(|contact| contact.from < piece)..];
                for contact in own.iter().take_while(|contact| contact.from == piece) {
                    let repeat = self.pieces[piece].repeat + contact.step;
                    let other = &mut self.pieces[contact.to];
                    if other.region == UNSEEN {
                        *other = RegionPiece { region, repeat };
                        pending.push(contact.to);
                    }
                    endless |= other.repeat.cmpne(repeat);
                }
            }
            self.regions.push(Region { min: IVec2::MAX, max: IVec2::MIN, endless, pixels: 0 });
        }
    }

    /// A number for each region that is the same whatever size the mask was rendered at.
    ///
    /// `probes` is the mask at one fixed size. Its pixels are ranked, those deep inside first, and a region takes the
    /// best that falls in it. A region too small to hold one is known by its box.
    pub fn identities(&self, probes: &Plane, border: Border) -> Vec<u64> {
        let mut best: Vec<Option<(u8, u64)>> = vec![None; self.regions.len()];
        let scale = self.size.as_vec2() / probes.size.as_vec2();
        for (x, y) in (0..probes.height()).flat_map(|y| (0..probes.width()).map(move |x| (x, y))) {
            let pixel = ((Vec2::new(x as f32, y as f32) + 0.5) * scale).as_uvec2();
            let Some(piece) = self.piece_at(pixel.x, pixel.y) else { continue };
            let rows = [-1, 0, 1].map(|step| probes.row(border.index(y as i64 + step, probes.height())));
            let columns = [-1, 0, 1].map(|step| border.index(x as i64 + step, probes.width()));
            let least = rows.iter().flat_map(|row| columns.map(|x| row[x])).fold(1.0, f32::min);
            let rank = ((least * 8.0) as u8, scramble((y * probes.width() + x) as u64));
            let best = &mut best[self.pieces[piece].region];
            *best = (*best).max(Some(rank));
        }
        let by_box = |region: &Region| Key::of((region.min, region.max)).0 as u64;
        // The best of many ranks is a large number, so it is scrambled again.
        let identity = |(best, region): (&Option<(u8, u64)>, &Region)| match best {
            Some((_, number)) => scramble(*number),
            None => by_box(region),
        };
        best.iter().zip(&self.regions).map(identity).collect()
    }

    /// Gives every pixel outside the regions the label of the nearest one, in steps across and down.
    pub fn fill_gaps(&mut self, border: Border) {
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        let neighbours = |index: usize| {
            let (x, y) = ((index % width) as i64, (index / width) as i64);
            [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
                .map(|(x, y)| border.index(y, height) * width + border.index(x, width))
        };
        let labels = &mut self.labels;
        let gaps = (0..labels.len()).filter(|&index| labels[index] == 0.0);
        let mut front: VecDeque<usize> = gaps.flat_map(neighbours).filter(|&index| labels[index] != 0.0).collect();
        while let Some(index) = front.pop_front() {
            for other in neighbours(index) {
                if labels[other] == 0.0 {
                    labels[other] = labels[index];
                    front.push_back(other);
                }
            }
        }
    }
}

/// Two pieces that touch, if `to` is taken from the repeat of the picture that is `step` further on.
struct Contact {
    from: usize,
    to: usize,
    step: IVec2,
}

/// The finaliser of SplitMix64.
fn scramble(number: u64) -> u64 {
    let number = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let number = (number ^ (number >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ (number >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ (number >> 31)
}

fn runs_of(row: &[f32], y: i32) -> Vec<PixelRun> {
    let mut runs = Vec::new();
    let mut start = 0;
    for stretch in row.chunk_by(|a, b| (*a > MASK_LEVEL) == (*b > MASK_LEVEL)) {
        let end = start + stretch.len() as i32;
        if stretch[0] > MASK_LEVEL {
            runs.push(PixelRun { y, columns: start..end });
        }
        start = end;
    }
    runs
}

/// The piece of each run, in reading order, and how many pieces there are.
fn join_runs(rows: &[Vec<PixelRun>]) -> (Vec<u32>, usize) {
    // A run's parent is never after it.
    let mut parents: Vec<u32> = (0..rows.iter().map(Vec::len).sum::<usize>() as u32).collect();
    let root = |parents: &mut [u32], mut run: usize| {
        while parents[run] as usize != run {
            parents[run] = parents[parents[run] as usize];
            run = parents[run] as usize;
        }
        run
    };
    let mut first_above = 0;
    for pair in rows.windows(2) {
        let first_below = first_above + pair[0].len();
        let (mut above, mut below) = (0, 0);
        while let (Some(upper), Some(lower)) = (pair[0].get(above), pair[1].get(below)) {
            if upper.columns.start < lower.columns.end && lower.columns.start < upper.columns.end {
                let (a, b) = (root(&mut parents, first_above + above), root(&mut parents, first_below + below));
                parents[a.max(b)] = a.min(b) as u32;
            }
            if upper.columns.end < lower.columns.end {
                above += 1;
            } else {
                below += 1;
            }
        }
        first_above = first_below;
    }
    let mut count = 0;
    for run in 0..parents.len() {
        let parent = parents[run] as usize;
        parents[run] = if parent == run { count } else { parents[parent] };
        count += u32::from(parent == run);
    }
    (parents, count as usize)
}
