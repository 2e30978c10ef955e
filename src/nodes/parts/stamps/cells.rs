//! The copies that touch each cell of a grid are listed in one table. The listings are counted first, then written, and
//! last sorted within each cell if the order goes by place.
//!
//! The table has a header, the range of each cell's listings, two records for each copy, and then the listings.
//! `stamps.wgsl` says what they hold.

use glam::{IVec2, Vec2, Vec4};

use super::StackingOrder;
use super::copies::Copy;
use crate::base::{Job, Picture};
use crate::ir::TaskError;

/// Finer cells list fewer copies that miss a pixel, and take longer to make.
const CELLS_PER_COPY: f32 = 8.0;
const MOST_CELLS: f32 = 384.0;
/// Cells are made coarser until about so many listings are left.
const LISTING_BUDGET: f32 = 500_000.0;

pub fn table(mut copies: Vec<Copy>, margin: f32, order: StackingOrder, job: &Job) -> Result<Vec<Vec4>, TaskError> {
    if order == StackingOrder::Tone {
        copies.sort_by(|a, b| a.tone.total_cmp(&b.tone));
    }
    let side = cells_per_side(&copies, margin);
    let first_record = 1 + (side * side) as usize;
    let first_listing = first_record + 2 * copies.len();
    let mut ends = vec![0; (side * side) as usize];
    let mut length = first_listing;
    for copy in &copies {
        job.proceed()?;
        visit_cells(copy, margin, side, |cell, _| {
            ends[cell] += 1;
            length += 1;
        });
        if length > Picture::TABLE_LIMIT {
            return Err(TaskError::Failed("the copies cover too much: make them fewer or smaller".to_owned()));
        }
    }
    let mut table = vec![Vec4::ZERO; length];
    table[0] = Vec4::splat(side as f32);
    let mut start = first_listing;
    for (range, end) in table[1..].iter_mut().zip(&mut ends) {
        *range = Vec4::new(start as f32, (start + *end) as f32, 0.0, 0.0);
        let count = std::mem::replace(end, start);
        start += count;
    }
    for (record, copy) in (first_record..).step_by(2).zip(&copies) {
        table[record] = Vec4::from_array(copy.sides.inverse().transpose().to_cols_array());
        table[record + 1] = copy.stamp.extend(copy.random);
        visit_cells(copy, margin, side, |cell, center| {
            table[ends[cell]] = Vec4::new(center.x, center.y, copy.tone, record as f32);
            ends[cell] += 1;
        });
    }
    // Each cell is sorted by where its copies lie beside it, so that the order has no seam at the picture's edge.
    if let StackingOrder::Downward | StackingOrder::Upward = order {
        let sign = if order == StackingOrder::Downward { 1.0 } else { -1.0 };
        for (cell, &end) in ends.iter().enumerate() {
            let start = table[1 + cell].x as usize;
            table[start..end].sort_by(|a, b| (sign * a.y).total_cmp(&(sign * b.y)).then(a.x.total_cmp(&b.x)));
        }
    }
    Ok(table)
}

fn cells_per_side(copies: &[Copy], margin: f32) -> i32 {
    let sizes = || copies.iter().map(|it| Vec2::new(it.sides.x_axis.length(), it.sides.y_axis.length()) + 2.0 * margin);
    let area = sizes().map(Vec2::element_product).sum::<f32>();
    let outline = sizes().map(Vec2::element_sum).sum::<f32>();
    let typical_side = (area / copies.len().max(1) as f32).sqrt();
    let listings = |side: f32| (area * side + 1.3 * outline) * side;
    let mut side = (CELLS_PER_COPY / typical_side.max(1e-6)).clamp(1.0, MOST_CELLS);
    while side >= 2.0 && listings(side) > LISTING_BUDGET.max(4.0 * copies.len() as f32) {
        side *= 0.8;
    }
    side as i32
}

/// Calls `visit` with each cell that the copy touches, and with the centre of the repeat of it that does.
fn visit_cells(copy: &Copy, margin: f32, side: i32, mut visit: impl FnMut(usize, Vec2)) {
    let cells = side as f32;
    let reach = (copy.sides.x_axis.abs() + copy.sides.y_axis.abs()) / 2.0 + margin;
    // A copy is where two strips cross. Each is widened so that it holds the centres of the cells that it touches.
    let strips = [copy.sides.x_axis, copy.sides.y_axis].map(|axis| {
        let normal = axis.normalize();
        (normal, axis.length() / 2.0 + margin + normal.abs().element_sum() / (2.0 * cells))
    });
    let [first, last] = [-reach, reach].map(|offset| ((copy.center + offset) * cells).floor().as_ivec2());
    for y in first.y..=last.y {
        let down = (y as f32 + 0.5) / cells - copy.center.y;
        let (mut left, mut right) = (first.x, last.x);
        for (normal, half_width) in strips.into_iter().filter(|(normal, _)| normal.x.abs() > 1e-3) {
            let middle = (copy.center.x - normal.y * down / normal.x) * cells - 0.5;
            let spread = half_width / normal.x.abs() * cells;
            left = left.max((middle - spread).ceil() as i32);
            right = right.min((middle + spread).floor() as i32);
        }
        for x in left..=right {
            let cell = IVec2::new(x, y);
            let side = IVec2::splat(side);
            let (repeat, cell) = (cell.div_euclid(side), cell.rem_euclid(side));
            visit((cell.y * side.x + cell.x) as usize, copy.center - repeat.as_vec2());
        }
    }
}
