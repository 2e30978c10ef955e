//! A schedule says which passes of a plan must run, and in which order.

use std::cmp::Reverse;

use super::store::{PassResult, Store};
use crate::compile::{PassId, Plan};

pub struct Schedule {
    /// The results that some due pass, or the caller, still needs.
    pub held: Vec<PassResult>,
    pub readers: Vec<usize>,
    pub due: Vec<PassId>,
}

impl Schedule {
    pub fn new(store: &mut Store, plan: &Plan, wanted: &[PassId]) -> Self {
        let count = plan.passes.len();
        let mut held = vec![PassResult::default(); count];
        let mut readers = vec![0; count];
        let mut is_due = vec![false; count];
        for id in wanted {
            readers[id.0] += 1;
        }
        for (index, pass) in plan.passes.iter().enumerate().rev() {
            // Every pass is looked up, so that a slow result upstream stays fresh while only the end is edited.
            match store.get(pass.key) {
                _ if readers[index] == 0 => {}
                Some(stored) => held[index] = stored,
                None => {
                    is_due[index] = true;
                    for input in &pass.inputs {
                        readers[input.0] += 1;
                    }
                }
            }
        }
        Self { held, readers, due: depth_first(plan, wanted, is_due) }
    }
}

/// Each pass comes as late as it can, and its deepest input first, so that few results are held at once.
fn depth_first(plan: &Plan, wanted: &[PassId], mut is_due: Vec<bool>) -> Vec<PassId> {
    let mut depths: Vec<usize> = Vec::with_capacity(plan.passes.len());
    for pass in &plan.passes {
        depths.push(1 + pass.inputs.iter().map(|input| depths[input.0]).max().unwrap_or(0));
    }
    let deepest_due = |passes: &[PassId], is_due: &[bool]| {
        passes.iter().copied().filter(|id| is_due[id.0]).min_by_key(|id| Reverse(depths[id.0]))
    };
    let mut order = Vec::new();
    let mut path = Vec::<PassId>::new();
    loop {
        let inputs = path.last().map_or(wanted, |&id| &plan[id].inputs);
        if let Some(input) = deepest_due(inputs, &is_due) {
            is_due[input.0] = false;
            path.push(input);
        } else if let Some(id) = path.pop() {
            order.push(id);
        } else {
            return order;
        }
    }
}
