//! The runtime's WGSL files are joined into one module. The host parses it to learn which resources an entry point
//! uses, and how large a buffer is.

use std::str::FromStr;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, ArraySize, TypeInner};
use wgpu::BufferUsages;

use super::Config;
use super::layout::{prelude, switches};
use super::resources::Binding;
use super::variant::ShaderVariant;
use crate::grass::SceneError;

macro_rules! files {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../../shaders/grass/", $name, ".wgsl"))),*)
    };
}

const SHARED: &str =
    files!("bindings", "math", "terrain", "wind", "tiles", "surface", "budget", "lod", "blade", "canopy");
const BAKING: &str = files!("convert", "pyramid", "terrain_shadow");
const SIMULATION: &str = files!("pool", "activate", "solve");
const SELECTION: &str = files!("frame", "horizon", "cull", "grow", "ground_grid");
const DRAWING: &str = files!("light", "shadow", "blades", "colliders", "ground", "props", "plants", "sky");

/// All but the constants that depend on the configuration.
pub(in crate::grass) fn common_source(variant: ShaderVariant) -> String {
    [&variant.switches(), &prelude(), SHARED, BAKING, SIMULATION, SELECTION, DRAWING].concat()
}

pub(in crate::grass) fn source(config: &Config, variant: ShaderVariant) -> String {
    switches(config) + &common_source(variant)
}

/// A resource that a pipeline uses, and its number in the pipeline's one bind group.
#[derive(Clone, Copy, Debug)]
pub(in crate::grass) struct BindingSlot {
    pub number: u32,
    pub binding: Binding,
}

pub(in crate::grass) struct Shaders {
    pub module: wgpu::ShaderModule,
    pub parsed: naga::Module,
    info: ModuleInfo,
}

fn binding_of(variable: &naga::GlobalVariable) -> Option<Binding> {
    Binding::from_str(variable.name.as_deref()?.trim_end_matches("_out")).ok()
}

impl Shaders {
    pub fn new(device: &wgpu::Device, config: &Config, variant: ShaderVariant) -> Result<Self, SceneError> {
        let text = source(config, variant);
        let parsed = naga::front::wgsl::parse_str(&text).map_err(|it| SceneError::Device(it.emit_to_string(&text)))?;
        let validated = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&parsed);
        let info = validated.map_err(|error| SceneError::Device(error.emit_to_string(&text)))?;
        let source = wgpu::ShaderSource::Wgsl(text.into());
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("grass"), source });
        Ok(Self { module, parsed, info })
    }

    /// What any of these entry points uses.
    pub fn slots(&self, entry_points: &[&str]) -> Vec<BindingSlot> {
        let named = self.parsed.entry_points.iter().enumerate().filter(|(_, it)| entry_points.contains(&&*it.name));
        let functions: Vec<_> = named.map(|(index, _)| self.info.get_entry_point(index)).collect();
        let variables = self.parsed.global_variables.iter();
        let used = variables.filter(|(handle, _)| functions.iter().any(|function| !function[*handle].is_empty()));
        let slot = |variable: &naga::GlobalVariable| {
            Some(BindingSlot { number: variable.binding.as_ref()?.binding, binding: binding_of(variable)? })
        };
        used.filter_map(|(_, variable)| slot(variable)).collect()
    }

    fn variables(&self, binding: Binding) -> impl Iterator<Item = &naga::GlobalVariable> {
        let all = self.parsed.global_variables.iter().map(|(_, variable)| variable);
        all.filter(move |variable| binding_of(variable) == Some(binding))
    }

    /// The bytes of a buffer. If it ends in an array of no fixed length, that has `elements`.
    pub fn buffer_size(&self, binding: Binding, elements: u32) -> u64 {
        let size = |variable: &naga::GlobalVariable| {
            let whole = &self.parsed.types[variable.ty].inner;
            let (offset, last) = match whole {
                TypeInner::Struct { members, .. } => {
                    members.last().map_or((0, whole), |member| (member.offset, &self.parsed.types[member.ty].inner))
                }
                _ => (0, whole),
            };
            match last {
                TypeInner::Array { size: ArraySize::Dynamic, stride, .. } => {
                    u64::from(offset) + u64::from(*stride) * u64::from(elements.max(1))
                }
                _ => whole.size(self.parsed.to_ctx()).into(),
            }
        };
        self.variables(binding).map(size).max().unwrap_or(0)
    }

    pub fn buffer_usage(&self, binding: Binding) -> BufferUsages {
        let usage = |variable: &naga::GlobalVariable| match variable.space {
            AddressSpace::Uniform => BufferUsages::UNIFORM,
            _ => BufferUsages::STORAGE,
        };
        let mut all = BufferUsages::COPY_SRC | BufferUsages::COPY_DST | self.variables(binding).map(usage).collect();
        all.set(BufferUsages::INDIRECT, matches!(binding, Binding::Arguments | Binding::SolverArguments));
        all
    }
}
