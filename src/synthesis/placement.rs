//! Each patch is chosen so that its boundary zones fit the patches around it. Cells are filled one diagonal at a time.
//! For each, the population is scored, the best patches are shifted to fit better still, and one is drawn from those
//! within the tolerance.

use glam::Vec4;
use rayon::prelude::*;

use super::atlas::Atlas;
use super::candidates::ExemplarPixel;
use super::filter::{FilterEdge, filled, from_rows, map, row, size_of_sides, width};
use super::guide::GuideIndex;
use super::layer::Moments;
use super::layout::PatchLayout;
use super::random::Generator;
use super::region::SummedRegion;
use super::regularity::Regularity;
use crate::base::{Cancelled, Grid, Job, Size};

mod profile;
mod usage;

use profile::Profiles;
use usage::UsageCounts;

/// How many of the best patches are shifted to fit better still.
const SHIFTED: usize = 6;
const LEAST_SEEN: usize = 7;
/// The weight of lines that run on from a neighbour, beside that of the boundary zone.
const PROFILE_WEIGHT: f32 = 1.5;
/// Zones are compared on about this many of their rows at most.
const ROWS_COMPARED: usize = 48;
/// The error of a patch that goes wholly against the guide. That of a typical patch is about 1.
const GUIDE_COST: f32 = 8.0;
/// A patch is compared with the guide at this many points across and down.
const GUIDE_PROBES: usize = 4;
/// Steps of the 8-bit picture in one standard deviation of the exemplar.
const CONTRAST: f32 = 32.0;

/// The corners of about `count` usable patches spread evenly over each exemplar, or of all patches if there are fewer.
pub fn population(atlas: &Atlas, patch: Size, count: usize, mut generator: Generator) -> Vec<ExemplarPixel> {
    let share = count.div_ceil(atlas.used_parts().count());
    let of_part = |part| generator.sample(&atlas.usable.corners(part, patch).collect::<Vec<_>>(), share);
    atlas.used_parts().flat_map(of_part).collect()
}

/// The range of a patch's corner.
fn room(exemplar: Size, patch: Size) -> Size {
    Size::new(exemplar.width - patch.width + 1, exemplar.height - patch.height + 1)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Axis {
    Across,
    Down,
}

/// A patch already placed beside the one being chosen.
struct Neighbour {
    axis: Axis,
    /// Where the new patch's corner would be in the exemplar if it simply continued this one.
    continuation: [isize; 2],
    /// Where the overlap starts in the new patch.
    zone_start: ExemplarPixel,
    zone: Size,
    /// The brightness that the continuation has along `axis`, and that the neighbour has at right angles to it.
    profiles: [profile::Expected; 2],
}

#[derive(Clone, Copy)]
struct PopulationMember {
    corner: ExemplarPixel,
    variance: f32,
}

#[derive(Clone, Copy)]
struct Scored {
    corner: ExemplarPixel,
    /// The root mean square misfit with the neighbours on each axis.
    errors: [f32; 2],
}

impl Scored {
    fn by_total(a: &Self, b: &Self) -> std::cmp::Ordering {
        a.total().total_cmp(&b.total())
    }

    fn total(&self) -> f32 {
        self.errors[0] + self.errors[1]
    }
}

/// All that bears on the choice for one cell.
struct CellContext<'a> {
    /// The cell's corner in the output.
    position: [usize; 2],
    neighbours: Vec<Neighbour>,
    /// The corners of the patches placed within sight.
    nearby: Vec<ExemplarPixel>,
    usage: &'a UsageCounts,
}

pub struct Matcher<'a> {
    usable: &'a SummedRegion,
    guide: Option<&'a GuideIndex<'a>>,
    /// The exemplar in 8 bits at a fixed contrast, which is several times as fast to compare.
    bytes: Grid<[u8; 4]>,
    profiles: Profiles,
    regularity: Regularity,
    layout: PatchLayout,
    patch: Size,
    room: Size,
    tolerance: f32,
}

impl<'a> Matcher<'a> {
    pub fn new(atlas: &'a Atlas, guide: Option<&'a GuideIndex<'a>>, layout: PatchLayout, tolerance: f32) -> Self {
        let exemplar = &atlas.picture;
        let moments = Moments::of(&Generator::new(0).sample(&exemplar.cells, 1 << 14));
        let gain = CONTRAST / moments.variance.sqrt().max(1e-6);
        let bytes = map(exemplar, |pixel| ((pixel - moments.mean) * gain + 128.5).to_array().map(|value| value as u8));
        let patch = layout.patch();
        let profiles = Profiles::new(&bytes, patch);
        // An odd number of cache lines to a row, or the rows of a zone would all evict each other.
        let stride = (width(&bytes).div_ceil(16) | 1) * 16;
        let bytes = from_rows(Size::new(stride as u32, bytes.size.height), |y, cells| {
            cells[..width(&bytes)].copy_from_slice(row(&bytes, y))
        });
        let output = size_of_sides(layout.columns.length, layout.rows.length);
        Self {
            profiles,
            regularity: Regularity::find(atlas, output, layout.columns.tile),
            bytes,
            usable: &atlas.usable,
            guide,
            layout,
            patch,
            room: room(exemplar.size, patch),
            tolerance,
        }
    }

    /// Works through the diagonals, as the cells of one diagonal do not touch and can be chosen at once.
    pub fn place(
        &self,
        population: &[ExemplarPixel],
        generator: Generator,
        job: &Job,
    ) -> Result<Grid<ExemplarPixel>, Cancelled> {
        let population: Vec<PopulationMember> = population.par_iter().map(|&corner| self.member(corner)).collect();
        let (columns, rows) = (self.layout.columns.count, self.layout.rows.count);
        let mut placed = filled(self.layout.cells(), None);
        let mut usage = UsageCounts::new(self.room, self.patch);
        let mut done = 0;
        for diagonal in 0..columns + rows - 1 {
            let ys = diagonal.saturating_sub(columns - 1)..rows.min(diagonal + 1);
            let chosen = ys.clone().into_par_iter().map(|y| {
                job.proceed()?;
                let context = self.cell_context(&placed, diagonal - y, y, &usage);
                Ok(self.choose(&population, &context, generator.fork(y).fork(diagonal)))
            });
            for (y, corner) in ys.zip(chosen.collect::<Result<Vec<_>, Cancelled>>()?) {
                placed.cells[y * columns + diagonal - y] = Some(corner);
                usage.add(corner);
                done += 1;
            }
            job.set_progress(done as f32 / (columns * rows) as f32);
        }
        Ok(map(&placed, Option::unwrap_or_default))
    }

    fn member(&self, corner: ExemplarPixel) -> PopulationMember {
        let stride = (self.patch.longer_side() as usize).div_ceil(16);
        let pixels: Vec<Vec4> = (0..self.patch.height as usize)
            .step_by(stride)
            .flat_map(|y| self.line(corner, y, self.patch.width as usize).iter().step_by(stride))
            .map(|pixel| Vec4::from_array(pixel.map(f32::from)))
            .collect();
        PopulationMember { corner, variance: Moments::of(&pixels).variance }
    }

    #[inline]
    fn line(&self, corner: ExemplarPixel, y: usize, length: usize) -> &[[u8; 4]] {
        &self.bytes.cells[corner.index(width(&self.bytes)) + y * width(&self.bytes)..][..length]
    }

    fn cell_context<'u>(
        &self,
        placed: &Grid<Option<ExemplarPixel>>,
        x: usize,
        y: usize,
        usage: &'u UsageCounts,
    ) -> CellContext<'u> {
        let PatchLayout { columns, rows } = self.layout;
        let (wide, tall) = (columns.step(x), rows.step(y));
        let mut neighbours = Vec::new();
        let mut add = |axis: Axis, corner: Option<ExemplarPixel>, offset: isize| {
            let Some(corner) = corner else { return };
            let start = (-offset).max(0) as usize;
            let (shift, zone_start, zone) = match axis {
                Axis::Across => {
                    ([offset, 0], ExemplarPixel::new(start, 0), size_of_sides(columns.border, tall + rows.border))
                }
                Axis::Down => {
                    ([0, offset], ExemplarPixel::new(0, start), size_of_sides(wide + columns.border, rows.border))
                }
            };
            let continuation = [corner.x as isize + shift[0], corner.y as isize + shift[1]];
            let crosswise = if axis == Axis::Across { Axis::Down } else { Axis::Across };
            let profiles = [
                self.profiles.expected(axis, continuation),
                self.profiles.expected(crosswise, [corner.x as isize, corner.y as isize]),
            ];
            neighbours.push(Neighbour { axis, continuation, zone_start, zone, profiles });
        };
        if let Some(left) = columns.before(x) {
            add(Axis::Across, row(placed, y)[left], columns.step(left) as isize);
        }
        if let Some(above) = rows.before(y) {
            add(Axis::Down, row(placed, above)[x], rows.step(above) as isize);
        }
        add(Axis::Across, columns.after(x).and_then(|right| row(placed, y)[right]), -(wide as isize));
        add(Axis::Down, rows.after(y).and_then(|below| row(placed, below)[x]), -(tall as isize));

        let around =
            |cell: usize, count: usize| (0..5.min(count)).map(move |step| (cell + step + 2 * count - 2) % count);
        let nearby =
            around(y, rows.count).flat_map(|y| around(x, columns.count).filter_map(move |x| row(placed, y)[x]));
        CellContext { position: [columns.start(x), rows.start(y)], neighbours, nearby: nearby.collect(), usage }
    }

    fn choose(
        &self,
        population: &[PopulationMember],
        context: &CellContext,
        mut generator: Generator,
    ) -> ExemplarPixel {
        let [x, y] = context.position;
        let in_step = |&member: &PopulationMember| {
            let corner = self.regularity.snap(member.corner, x, y, self.patch);
            self.usable.holds(corner, self.patch).then_some(PopulationMember { corner, ..member })
        };
        // A patch that a mask keeps out of step is taken only where every other one is too.
        let snapped = |start: usize, stride: usize| {
            let members = population[start..].iter().step_by(stride);
            let snapped: Vec<PopulationMember> = members.clone().filter_map(in_step).collect();
            if snapped.is_empty() { members.copied().collect() } else { snapped }
        };
        if context.neighbours.is_empty() && self.guide.is_none() {
            let members = snapped(0, 1);
            return members[generator.below(members.len())].corner;
        }
        // Tiny patches are many. Each sees only part of the population, so that the cost for each pixel is bounded.
        let seen = (self.layout.columns.step(0) * self.layout.rows.step(0)).max(LEAST_SEEN);
        let stride = population.len().div_ceil(seen);
        let members = snapped(generator.below(stride), stride);
        let mut scored: Vec<Scored> = members.into_iter().map(|member| self.score(member, context)).collect();
        scored.sort_by(Scored::by_total);
        // A tiny population asks for those very patches.
        let shifted = SHIFTED.min(scored.len() / 8);
        for best in &mut scored[..shifted] {
            *best = self.shifted(*best, context);
        }

        let limit = |axis: usize| {
            (1.0 + self.tolerance) * scored.iter().map(|patch| patch.errors[axis]).fold(f32::INFINITY, f32::min)
        };
        let limits = [limit(0), limit(1)];
        let passed: Vec<&Scored> =
            scored.iter().filter(|patch| patch.errors[0] <= limits[0] && patch.errors[1] <= limits[1]).collect();
        let drawn = passed.get(generator.below(passed.len())).copied();
        let chosen = drawn.or_else(|| scored.iter().min_by(|a, b| Scored::by_total(a, b)));
        chosen.map_or(ExemplarPixel::default(), |patch| patch.corner)
    }

    /// A population is too sparse to line up planks or veins to the pixel, so a good patch is slid until it does.
    fn shifted(&self, mut best: Scored, context: &CellContext) -> Scored {
        for axis in [Axis::Across, Axis::Down] {
            let slack = self.regularity.slack(best.corner, axis as usize);
            let reach = slack.map_or(self.patch.longer_side() as isize / 2, |slack| slack as isize);
            let slide = |from: ExemplarPixel, by: isize| {
                if axis == Axis::Across { from.moved(by, 0) } else { from.moved(0, by) }
            };
            let misfit = |corner: ExemplarPixel| -> f32 {
                let profiles = context.neighbours.iter().flat_map(|neighbour| &neighbour.profiles);
                profiles
                    .filter(|profile| profile.axis == axis)
                    .map(|profile| self.profiles.misfit(profile, corner))
                    .sum()
            };
            let slid = (-reach..=reach)
                .map(|by| slide(best.corner, by))
                .filter(|&corner| self.usable.holds(corner, self.patch));
            let aligned = slid.map(|corner| (misfit(corner), corner)).min_by(|a, b| a.0.total_cmp(&b.0));
            let nudged = [-4, -2, -1, 1, 2, 4].into_iter().filter(|by: &isize| by.abs() <= reach);
            let start = best.corner;
            let variance = self.member(best.corner).variance;
            for corner in nudged.map(|by| slide(start, by)).chain(aligned.map(|(_, corner)| corner)) {
                if self.usable.holds(corner, self.patch) {
                    let scored = self.score(PopulationMember { corner, variance }, context);
                    best = std::cmp::min_by(best, scored, Scored::by_total);
                }
            }
        }
        best
    }

    fn score(&self, member: PopulationMember, context: &CellContext) -> Scored {
        let PopulationMember { corner, variance } = member;
        let typical = CONTRAST * CONTRAST;
        let mut squares = [0.0; 2];
        for neighbour in &context.neighbours {
            let [x, y] = neighbour.continuation;
            let distance = x.abs_diff(corner.x as isize).max(y.abs_diff(corner.y as isize));
            // A neighbour's own continuation fits perfectly, and would rebuild the exemplar whole.
            let copying = if 8 * distance < self.patch.longer_side() as usize { 4.0 * typical } else { 0.0 };
            let lines: f32 = neighbour.profiles.iter().map(|profile| self.profiles.misfit(profile, corner)).sum();
            squares[neighbour.axis as usize] += self.zone_misfit(neighbour, corner) + PROFILE_WEIGHT * lines + copying;
        }
        let cost = context.usage.cost(corner, &context.nearby);
        let guide_error = GUIDE_COST * self.guide_misfit(corner, context.position);
        // Dull patches fit anywhere. Measuring against a patch's own contrast keeps them from taking over.
        Scored { corner, errors: squares.map(|square| cost * (square / (variance + typical)).sqrt() + guide_error) }
    }

    /// The mean misfit with the guide of the patch at `corner`, in the cell at `position`.
    fn guide_misfit(&self, corner: ExemplarPixel, position: [usize; 2]) -> f32 {
        let Some(guide) = self.guide else { return 0.0 };
        let PatchLayout { columns, rows } = self.layout;
        let misfit = |probe: ExemplarPixel| {
            let offset = |index: u16, side: u32| (2 * usize::from(index) + 1) * side as usize / (2 * GUIDE_PROBES);
            let (dx, dy) = (offset(probe.x, self.patch.width), offset(probe.y, self.patch.height));
            let edge = FilterEdge::of_output(columns.tile);
            let x = edge.fold((position[0] + dx) as isize, columns.length);
            let y = edge.fold((position[1] + dy) as isize, rows.length);
            guide.misfit(corner.moved(dx as isize, dy as isize), ExemplarPixel::new(x, y))
        };
        ExemplarPixel::all(Size::square(GUIDE_PROBES as u32)).map(misfit).sum::<f32>() / GUIDE_PROBES.pow(2) as f32
    }

    /// The mean square difference in the overlap.
    fn zone_misfit(&self, neighbour: &Neighbour, corner: ExemplarPixel) -> f32 {
        let Neighbour { continuation: [x, y], zone_start, zone, .. } = *neighbour;
        let ours = zone_start.moved(corner.x as isize, corner.y as isize);
        let theirs = zone_start.moved(x, y);
        let (wide, tall) = (zone.width as usize, zone.height as usize);
        let stride = (self.patch.height as usize).div_ceil(ROWS_COMPARED);
        let line = |y: usize| {
            let [our_bytes, their_bytes] = [ours, theirs].map(|corner| self.line(corner, y, wide).as_flattened());
            u64::from(square_difference(our_bytes, their_bytes))
        };
        let total: u64 = (0..tall).step_by(stride).map(line).sum();
        total as f32 / (wide * tall.div_ceil(stride)).max(1) as f32
    }
}

/// A row of the largest patch just fits the sum.
#[inline]
fn square_difference(a: &[u8], b: &[u8]) -> u32 {
    let square = |(&a, &b): (&u8, &u8)| i32::from(i16::from(a) - i16::from(b)).pow(2);
    let sum = |a: &[u8], b: &[u8]| a.iter().zip(b).map(square).fold(0, i32::wrapping_add) as u32;
    // Runs of a fixed length compile to a few vector instructions.
    let (a_runs, a_rest) = a.as_chunks::<16>();
    let (b_runs, b_rest) = b.as_chunks::<16>();
    a_runs.iter().zip(b_runs).map(|(a, b)| sum(a, b)).sum::<u32>() + sum(a_rest, b_rest)
}
