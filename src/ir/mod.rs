//! Nodes are lowered to this intermediate form, which the compiler then cuts into passes.
//!
//! A [`Program`] is a list of terms, each a function of the place. A [`Raster`] turns a term into pixels, and a [`Task`]
//! or a [`Kernel`] makes pixels by other means. `footprint`, `motion` and `normals` follow a pixel through changes of
//! coordinates. `fold` is the constant evaluator, which works out on the CPU whatever is the same everywhere.

mod fold;
mod footprint;
mod motion;
mod normals;
mod note;
mod precise;
mod program;
mod raster;
mod sampling;
pub mod shaders;
mod work;

pub use fold::shortest_decimal;
pub use footprint::{Footprint, PixelAxis, Tap};
pub use motion::{Motion, PlacePart};
pub use note::{Note, Severity};
pub use precise::Precise;
pub use program::{Call, Field, Form, NodeIndex, Op, Program, Shortcut, Term, TermId, WeightedTerm, fill_template};
pub use raster::{Edge, Filter, Raster, RasterSource};
pub use sampling::{Aspects, Sampling};
pub use shaders::Shader;
pub use work::{GrassDevice, Kernel, Product, Scratch, Task, TaskError, TaskInput};
