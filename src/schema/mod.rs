//! What a node definition is.
//!
//! A [`Definition`] declares a node once: its [`Param`]s, its [`Port`]s and a function that lowers it. Search,
//! widgets, checking and the reference all read that. Lowering turns [`Literal`]s and wired [`Value`]s into
//! terms of a [`Program`](crate::ir::Program), which the compiler cuts into passes.

mod constant;
mod definition;
mod literal;
mod lowering;
mod material;
mod param;
mod presentation;
mod recipe;
mod value;

pub use constant::{Constant, Stop};
pub use definition::{Category, Definition, Interface, NodeError, Port};
pub use literal::Literal;
pub use lowering::{Input, Lowering, Setting, Surroundings, Wired};
pub use material::{Channel, Material, Staging, Supply};
pub use param::{Bounds, FileKind, Param, ParamType, Wiring};
pub use presentation::{FrameParams, Handles, LevelParams, Parts, Section, Unit};
pub use recipe::{Animation, Need, Past, Recipe, Sampler, Span, Supplies, Timed, UntrackedParam};
pub use value::{Curve, Outputs, PortType, Value};

/// The longest side of a render.
pub const RENDER_SIDE_LIMIT: u32 = 32_768;
