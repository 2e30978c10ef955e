//! A watershed on a new piece's difference from what lies there already decides where the piece ends.
//!
//! Both sides flood the undecided pixels, the most different first, so they meet where the pictures are most alike. A
//! feature that only one picture has goes whole to one side.

use std::collections::VecDeque;

use crate::base::Grid;
use crate::synthesis::filter::{height, width};

const PRIORITIES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Old,
    New,
    Undecided,
    /// It takes no part.
    Outside,
}

/// Gives each undecided pixel that a side can reach to that side. No pixel on the rim of the grid may be undecided.
pub fn divide(sides: &mut Grid<Side>, differences: &Grid<u16>) {
    let stride = width(sides);
    let neighbours = |index: usize| [index - 1, index + 1, index - stride, index + stride];
    let priority = |index: usize| {
        let sum: u16 = neighbours(index).iter().chain([&index]).map(|&index| differences.cells[index]).sum();
        (f32::from(sum).sqrt() as usize).min(PRIORITIES - 1)
    };
    let mut queues: [VecDeque<(u32, Side)>; PRIORITIES] = std::array::from_fn(|_| VecDeque::new());
    let mut is_queued = vec![false; sides.cells.len()];
    for index in stride..stride * (height(sides) - 1) {
        if sides.cells[index] != Side::Undecided {
            continue;
        }
        let beside = neighbours(index).map(|index| sides.cells[index]);
        if let Some(&side) = beside.iter().find(|side| matches!(side, Side::Old | Side::New)) {
            queues[priority(index)].push_back((index as u32, side));
            is_queued[index] = true;
        }
    }
    let mut highest = PRIORITIES - 1;
    loop {
        let Some((index, side)) = queues[highest].pop_front() else {
            let Some(lower) = highest.checked_sub(1) else { return };
            highest = lower;
            continue;
        };
        sides.cells[index as usize] = side;
        for next in neighbours(index as usize) {
            if sides.cells[next] == Side::Undecided && !is_queued[next] {
                is_queued[next] = true;
                let priority = priority(next);
                queues[priority].push_back((next as u32, side));
                highest = highest.max(priority);
            }
        }
    }
}
