//! What a node definition is.
//!
//! A [`Definition`] declares a node once: its [`Param`]s, its [`Port`]s and a function that lowers it. Search,
//! widgets, checking and the reference all read that. Lowering turns [`Literal`]s and wired [`Value`]s into
//! terms of a [`Program`], which the compiler cuts into passes.

mod constant;
mod definition;
mod files;
mod fold;
mod footprint;
mod literal;
mod lowering;
mod material;
mod motion;
mod normals;
mod param;
mod precise;
#[cfg_attr(not(feature = "editor"), expect(dead_code, reason = "only the editor shows handles and sections"))]
mod presentation;
mod program;
mod raster;
mod recipe;
mod sampling;
pub mod shaders;
mod value;
mod work;

pub use constant::{Constant, Stop};
pub use definition::{Category, Definition, Interface, NodeError, Port};
pub use files::{Files, Loaded};
pub use fold::shortest_decimal;
pub use footprint::{Footprint, PixelAxis, Tap};
pub use literal::Literal;
pub use lowering::{Input, Lowering, Note, Setting, Severity, Surroundings, Wired};
pub use material::{Channel, Material, Staging, Supply};
pub use motion::{Motion, Part};
pub use param::{Bounds, FileKind, Param, ParamType, Wiring};
pub use precise::Precise;
pub use presentation::{FrameParams, Handles, LevelParams, Parts, Section, Unit};
pub use program::{Call, Field, Form, Op, Owner, Program, Shortcut, Term, TermId, Weighted, fill_template};
pub use raster::{Edge, Filter, Raster, Source};
pub use recipe::{Animation, Need, Past, Recipe, Sampler, Span, Supplies, Timed, UntrackedParam};
pub use sampling::{Aspects, Sampling};
pub use shaders::Shader;
pub use value::{Curve, Outputs, PortType, Value};
pub use work::{GrassDevice, Kernel, Product, Scratch, Task, TaskError, TaskInput};

pub use crate::base::FieldType;

/// The longest side of a render.
pub const RENDER_SIDE_LIMIT: u32 = 32_768;
