//! The compiler turns a document into a [`Plan`] of passes. Nothing here needs a GPU.
//!
//! | Stage | Does |
//! |---|---|
//! | `flatten` | Checks kinds, values and wires, and writes subgraphs out in place. |
//! | `lower` | Asks each node for its terms, which makes one program of functions. |
//! | `subject` | Says which rasters a picture, a material or a scene needs. |
//! | `storage` | Picks the terms to store in textures, so that no shader grows past its budget. |
//! | `sharing`, `splits` | Tell it which terms are cheap to repeat, and where a shader would compile slowly. |
//! | `emit` | Writes the WGSL of one pass. |
//! | `entry` | Wraps that in the bindings and the entry point that suit the device. |
//! | `plan` | Lists the passes, each with a key for its result. |

mod emit;
mod entry;
mod fault;
mod flatten;
mod lattice;
mod lower;
mod numbers;
mod plan;
mod request;
mod sharing;
mod sky;
mod splits;
mod storage;
mod subject;
mod target;

pub use emit::ShaderFunction;
pub use entry::{EntryPoint, RESULT, UNIFORMS, input_name};
pub use fault::{Fault, Faults};
pub use flatten::Origin;
pub use lower::Lowered;
pub use plan::{NodeNote, Pass, PassId, Plan, ShaderWork, Stage, Work};
pub use request::{Prepared, Request};
pub use sky::Sky;
pub use subject::{Fit, Orbit, SceneSource, StudioView, Subject, Support};
pub use target::{Target, assign};

#[cfg(test)]
mod tests;
