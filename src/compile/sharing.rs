//! This module finds the terms that are not worth a texture, although they are costly and are read several times.
//!
//! All the cost of such a term lies in one source that others read too. That source is stored anyway, so a reader can
//! load it and repeat the few steps from there. That saves a pass and its texture.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::ir::{Op, Term, TermId};

/// The most steps that each reader repeats.
const MOST_STEPS: usize = 3;

/// The only operand that varies, if the term itself does little with it.
fn sole_source(terms: &[Term], id: TermId) -> Option<TermId> {
    let Op::Call(call) = &terms[id.0].op else { return None };
    let is_light = terms[id.0].kernel.is_none() && call.shaders.iter().all(|shader| !shader.heavy);
    let mut varying = call.args.iter().copied().filter(|arg| terms[arg.0].varies);
    let first = varying.next()?;
    (is_light && varying.all(|other| other == first)).then_some(first)
}

pub fn cheap_to_repeat(terms: &[Term], used: &BTreeSet<TermId>) -> HashSet<TermId> {
    let mut readers: HashMap<TermId, HashSet<TermId>> = HashMap::new();
    for &id in used {
        for &operand in terms[id.0].operands().iter() {
            readers.entry(operand).or_default().insert(id);
        }
    }
    let mut cheap = HashSet::new();
    for &id in used {
        let sources = std::iter::successors(sole_source(terms, id), |&source| sole_source(terms, source));
        // A source that is itself cheap to repeat is not stored.
        let is_stored = |source: TermId| readers[&source].len() > 1 && !cheap.contains(&source);
        if sources.take(MOST_STEPS).any(is_stored) {
            cheap.insert(id);
        }
    }
    cheap
}
