//! This module finds the passes that have too many loops for a fragment shader.
//!
//! A fragment shader is the faster kind on llvmpipe. But there the time to compile one more than doubles with each loop:
//! 11 take a second, 13 take five, and 21 never end. A compute shader of 20 takes two seconds.

use naga::{Block, Statement};

const MOST_FRAGMENT_LOOPS: usize = 10;

/// `of_functions` has the loops of each function that the block can call.
fn loops_in(block: &Block, of_functions: &[usize]) -> usize {
    let count = |block: &Block| loops_in(block, of_functions);
    let own = |statement: &Statement| match statement {
        Statement::Loop { body, continuing, .. } => 1 + count(body) + count(continuing),
        Statement::If { accept, reject, .. } => count(accept) + count(reject),
        Statement::Switch { cases, .. } => cases.iter().map(|case| count(&case.body)).sum(),
        Statement::Block(inner) => count(inner),
        Statement::Call { function, .. } => of_functions[function.index()],
        _ => 0,
    };
    block.iter().map(own).sum()
}

/// Whether it has too many loops for a fragment shader, once each call is inlined.
pub fn has_many(module: &naga::Module) -> bool {
    let mut of_functions = Vec::new();
    // A function comes after all that it calls.
    for (_, function) in module.functions.iter() {
        of_functions.push(loops_in(&function.body, &of_functions));
    }
    module.entry_points.iter().any(|entry| loops_in(&entry.function.body, &of_functions) > MOST_FRAGMENT_LOOPS)
}
