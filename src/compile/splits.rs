//! This module divides a shader that would take long to compile.
//!
//! DirectX's FXC takes 2 s for 20 blended noises and 29 s for 60, so the time grows much faster than the text. A split
//! is stored at pixel centres, which is exact. So it does nothing for a term that is only read between them.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::storage::Storage;
use crate::ir::{Op, Term, TermId};

/// The effort of compiling a noise or another costly function, where that of a formula is 1.
const HEAVY_EFFORT: usize = 48;
/// About 20 noises, with their numbers and blends.
const EFFORT_LIMIT: usize = 1200;
/// A smaller part is not worth a texture.
const LEAST_SPLIT: usize = EFFORT_LIMIT / 8;

fn own_effort(term: &Term) -> usize {
    match &term.op {
        Op::Call(call) if call.shaders.iter().any(|shader| shader.heavy) => HEAVY_EFFORT,
        _ => 1,
    }
}

/// Walks from the sources to the readers, and splits wherever the effort passes its limit. Returns whether it split.
pub fn add_splits(terms: &[Term], used: &BTreeSet<TermId>, storage: &Storage, splits: &mut HashSet<TermId>) -> bool {
    let splits_before = splits.len();
    let mut efforts: HashMap<TermId, usize> = HashMap::with_capacity(used.len());
    for &id in used {
        let operands = terms[id.0].operands();
        let mut effort = operands.iter().map(|it| efforts[it]).fold(own_effort(&terms[id.0]), usize::saturating_add);
        while effort > EFFORT_LIMIT {
            effort = shared_effort(terms, id, &efforts);
            match operands.iter().max_by_key(|operand| efforts[*operand]) {
                Some(&largest) if effort > EFFORT_LIMIT && efforts[&largest] >= LEAST_SPLIT => {
                    splits.insert(largest);
                    efforts.insert(largest, 0);
                }
                _ => break,
            }
        }
        efforts.insert(id, if storage.replaces(id) || splits.contains(&id) { 0 } else { effort });
    }
    splits.len() > splits_before
}

/// Counts a term once for each coordinate at which it is read, however many readers it has there.
fn shared_effort(terms: &[Term], root: TermId, efforts: &HashMap<TermId, usize>) -> usize {
    let mut seen = HashSet::new();
    let mut pending = vec![root];
    let mut effort = 0_usize;
    while let Some(id) = pending.pop() {
        if !seen.insert(id) || efforts.get(&id) == Some(&0) {
            continue;
        }
        let term = &terms[id.0];
        let moved = if let Op::At { field, .. } = term.op { Some(field) } else { None };
        effort = effort.saturating_add(own_effort(term) + moved.map_or(0, |field| efforts[&field]));
        pending.extend(term.operands().iter().filter(|&&operand| Some(operand) != moved));
    }
    effort
}
