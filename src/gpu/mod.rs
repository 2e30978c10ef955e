//! This module runs plans on a wgpu device, draws materials, and hands scenes to the grass player.
//!
//! A [`GpuRenderer`] turns a compiled subject into a texture, or into rows of pixels for a file. Below it the
//! [`Executor`] runs passes in short submissions and keeps their results by key.

mod backlog;
mod bands;
mod device;
mod dispatcher;
mod display;
mod executor;
mod loops;
mod material_view;
mod pipelines;
mod player;
mod renderer;
mod scenes;
mod schedule;
mod shader_module;
mod store;
mod transfer;

pub use device::{Gpu, GpuError, best_adapter, device_descriptor, instance_descriptor};
pub use display::Presenter;
pub use executor::{Executor, Pace, RunError, Timing, WorkKind};
#[cfg(any(feature = "editor", test))]
pub use pipelines::Pipelines;
pub use renderer::{GpuRenderer, Rendered, Rows};
pub use scenes::Residence;

#[cfg(test)]
mod tests;
