//! This module chooses an adapter, makes its device, and turns the device's failures into errors.

use std::sync::{Arc, Mutex};

use crate::base::{Adapter, Size, contain_panic, lock};
use crate::schema::Setting;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GpuError {
    #[error(
        "no graphics adapter was found. Install a Vulkan, Metal or DirectX 12 driver. Without a GPU, install the \
         software one: on Debian and Ubuntu, `apt install mesa-vulkan-drivers libvulkan1`"
    )]
    NoAdapter,
    #[error("the adapter {adapter} cannot be used: {cause}")]
    Unusable { adapter: String, cause: String },
    #[error("the GPU is out of memory. Try a smaller size")]
    OutOfMemory,
    #[error("the graphics device was lost: {0}")]
    Lost(String),
    #[error("the graphics device failed: {0}")]
    Failed(String),
}

pub fn instance_descriptor() -> wgpu::InstanceDescriptor {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    // OpenGL lacks some of what the passes need.
    descriptor.backends &= wgpu::Backends::PRIMARY;
    descriptor
}

/// The fastest kind of adapter, or the one whose name holds `WGPU_ADAPTER_NAME`.
pub fn best_adapter<'a>(adapters: impl IntoIterator<Item = &'a wgpu::Adapter>) -> Result<wgpu::Adapter, GpuError> {
    let wanted = std::env::var("WGPU_ADAPTER_NAME").ok().map(|name| name.to_lowercase());
    let rank = |adapter: &&wgpu::Adapter| {
        let info = adapter.get_info();
        let speed = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => 0,
            wgpu::DeviceType::IntegratedGpu => 1,
            wgpu::DeviceType::VirtualGpu | wgpu::DeviceType::Other => 2,
            wgpu::DeviceType::Cpu => 3,
        };
        (wanted.as_ref().is_some_and(|wanted| !info.name.to_lowercase().contains(wanted)), speed)
    };
    adapters.into_iter().min_by_key(rank).cloned().ok_or(GpuError::NoAdapter)
}

/// Default limits, but textures as large as the adapter has, up to the limit on images, and as many varyings. The
/// only optional feature is timestamps, with which a scene's frames are timed.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let max_texture_dimension_2d =
        adapter.limits().max_texture_dimension_2d.min(crate::base::image_file::IMAGE_SIDE_LIMIT);
    let max_inter_stage_shader_variables = adapter.limits().max_inter_stage_shader_variables;
    wgpu::DeviceDescriptor {
        required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
        required_limits: wgpu::Limits {
            max_texture_dimension_2d,
            max_inter_stage_shader_variables,
            ..wgpu::Limits::default()
        },
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..wgpu::DeviceDescriptor::default()
    }
}

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub name: String,
    /// It repeats, and does not filter.
    pub(super) sampler: wgpu::Sampler,
    kind: Adapter,
    lost: Arc<Mutex<Option<String>>>,
}

impl Gpu {
    /// A device of its own, with no window.
    pub fn headless() -> Result<Self, GpuError> {
        Self::headless_with(device_descriptor)
    }

    pub fn headless_with(
        describe: impl Fn(&wgpu::Adapter) -> wgpu::DeviceDescriptor<'static>,
    ) -> Result<Self, GpuError> {
        let instance = wgpu::Instance::new(instance_descriptor());
        let adapter = best_adapter(&pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all())))?;
        let unusable = |cause: wgpu::RequestDeviceError| GpuError::Unusable {
            adapter: adapter.get_info().name,
            cause: cause.to_string(),
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&describe(&adapter))).map_err(unusable)?;
        Ok(Self::new(&adapter, device, queue))
    }

    pub fn new(adapter: &wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = adapter.get_info();
        let lost = Arc::new(Mutex::new(None));
        let notice = Arc::clone(&lost);
        device.set_device_lost_callback(move |reason, message| *lock(&notice) = Some(format!("{reason:?} {message}")));
        let kind = if info.device_type == wgpu::DeviceType::Cpu { Adapter::Software } else { Adapter::Hardware };
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            ..Default::default()
        });
        Self { device, queue, name: format!("{} on {:?}", info.name, info.backend), sampler, kind, lost }
    }

    pub fn is_software(&self) -> bool {
        self.kind == Adapter::Software
    }

    pub fn texture_limit(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    pub fn setting(&self, size: Size, time: f64) -> Setting {
        Setting { size, time, adapter: self.kind, texture_limit: self.texture_limit() }
    }

    pub fn check_alive(&self) -> Result<(), GpuError> {
        lock(&self.lost).as_ref().map_or(Ok(()), |reason| Err(GpuError::Lost(reason.trim().to_owned())))
    }

    /// Runs `work`, and reports what the device, or a panic, had to say about it.
    pub fn guarded<T>(&self, work: impl FnOnce() -> T) -> Result<T, GpuError> {
        let filters = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let result = contain_panic(work);
        let errors: Vec<wgpu::Error> =
            scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        self.check_alive()?;
        match errors.first() {
            Some(wgpu::Error::OutOfMemory { .. }) => Err(GpuError::OutOfMemory),
            Some(error) => Err(GpuError::Failed(error.to_string())),
            None => result.map_err(GpuError::Failed),
        }
    }

    /// Submits what `record` records, and waits until it is done.
    pub fn run(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<(), GpuError> {
        self.wait_for(self.submit(record))
    }

    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::SubmissionIndex {
        let mut encoder = self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()])
    }

    pub fn wait_for(&self, submission: wgpu::SubmissionIndex) -> Result<(), GpuError> {
        let status = self.device.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None });
        status.map(drop).map_err(|error| GpuError::Failed(error.to_string()))
    }

    pub fn texture(&self, size: Size, format: wgpu::TextureFormat, usage: wgpu::TextureUsages) -> wgpu::Texture {
        self.device.create_texture(&texture_descriptor(size, format, usage))
    }
}

pub fn texture_descriptor(
    size: Size,
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: extent(size),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

pub fn extent(size: Size) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 }
}

pub fn size_of_texture(texture: &wgpu::Texture) -> Size {
    Size::new(texture.width(), texture.height())
}

pub fn view_of(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}
