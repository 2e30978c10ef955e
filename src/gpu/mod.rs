//! Runs plans on a wgpu device, and draws materials and grass scenes.
//!
//! A [`Renderer`] turns a compiled subject into a texture, or into rows of pixels for a file. Below it the
//! [`Executor`] runs passes in short submissions and keeps their results by key.

mod bands;
mod device;
mod display;
mod executor;
mod material_view;
mod pipelines;
mod renderer;
pub mod scene;
mod store;
mod transfer;

pub use device::{Gpu, GpuError, best_adapter, device_descriptor, instance_descriptor};
pub use display::Presenter;
pub use executor::{Executor, Pace, RunError, Step, Timing};
pub use renderer::{Rendered, Renderer, Rows};

#[cfg(test)]
pub mod testing {
    /// The device that all tests share.
    pub fn device() -> (wgpu::Device, wgpu::Queue) {
        let gpu = crate::testing::gpu();
        (gpu.device, gpu.queue)
    }
}

#[cfg(test)]
mod tests;
