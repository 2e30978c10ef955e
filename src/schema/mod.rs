//! These types say what a node definition is.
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

pub use constant::{Constant, GradientStop};
pub use definition::{Category, Definition, Interface, NodeError, Port};
pub use literal::Literal;
pub use lowering::{Input, Lowering, Setting, Surroundings, Wired};
pub use material::{Channel, ChannelOrigin, Material, PreviewSetup};
pub use param::{FileKind, Param, ParamBounds, ParamType, Wiring};
pub use presentation::{ComponentNames, FrameParams, Handles, LevelParams, Section, Unit};
pub use recipe::{
    Animation, BuildInputs, HistoryNeeded, Recipe, RequiredMap, Sampler, TimeSpan, Timed, UntrackedParam,
};
pub use value::{Curve, Outputs, PortType, Value};

/// The longest side of a render.
pub const RENDER_SIDE_LIMIT: u32 = 32_768;
