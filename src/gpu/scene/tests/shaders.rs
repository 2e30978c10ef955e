//! The shaders, checked without a device.

use strum::VariantArray;

use super::super::layout::{Batch, Knot, Land, Obstacle, Prop, Sight, SolverTile, Species, Sprout, Tick, prelude};
use super::super::pipelines::Shader;
use crate::grass::daylight::ShadowFrame;
use crate::grass::lod::Lod;
use crate::grass::patch::PatchBlade;

#[test]
fn every_shader_is_valid_without_optional_capabilities() {
    for &shader in Shader::VARIANTS {
        let source = shader.source();
        let module =
            naga::front::wgsl::parse_str(&source).unwrap_or_else(|it| panic!("{}", it.emit_to_string(&source)));
        // Packing half floats into words is core WGSL, which naga lists apart.
        let capabilities = naga::valid::Capabilities::default() | naga::valid::Capabilities::SHADER_FLOAT16_IN_FLOAT32;
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities).validate(&module).unwrap();
    }
}

/// The Rust structs have no padding and the same fields in the same order, so equal sizes mean equal offsets.
#[test]
fn shared_structs_have_the_same_layout_in_wgsl() {
    macro_rules! sizes {
        ($($name:ident),*) => { [$((stringify!($name), size_of::<$name>())),*] };
    }
    let in_rust = sizes!(
        Lod,
        ShadowFrame,
        PatchBlade,
        Land,
        Species,
        Sight,
        Batch,
        Sprout,
        Knot,
        Tick,
        SolverTile,
        Obstacle,
        Prop
    );
    let module = naga::front::wgsl::parse_str(&prelude()).unwrap();
    let structs = module.types.iter().filter_map(|(_, it)| match it.inner {
        naga::TypeInner::Struct { span, .. } => Some((it.name.as_deref()?, span as usize)),
        _ => None,
    });
    assert_eq!(structs.collect::<Vec<_>>(), in_rust);
}
