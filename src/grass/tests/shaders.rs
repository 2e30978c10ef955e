//! The shaders are checked here without a device.

use std::str::FromStr;

use super::*;
use crate::grass::runtime::layout::declarations;
use crate::grass::runtime::resources::Binding;
use crate::grass::runtime::shaders::source;

fn whole_source() -> String {
    let config = Config::new(wgpu::TextureFormat::Rgba16Float, wgpu::TextureFormat::Depth32Float);
    source(&Config { tone_maps: true, ..config }, crate::grass::runtime::variant::ShaderVariant::Mixed)
}

fn module() -> naga::Module {
    let source = whole_source();
    naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
}

#[test]
fn the_shaders_are_valid_without_optional_capabilities() {
    // Packing half floats into words is core WGSL, which naga lists apart.
    let capabilities = naga::valid::Capabilities::default() | naga::valid::Capabilities::SHADER_FLOAT16_IN_FLOAT32;
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities).validate(&module()).unwrap();
}

#[test]
fn the_shaders_translate_for_directx_and_metal() {
    crate::testing::assert_portable(&whole_source());
}

#[test]
fn a_runtime_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Runtime>();
    is_shareable::<Scene>();
}

#[test]
fn the_host_knows_every_binding() {
    let module = module();
    for (_, variable) in module.global_variables.iter().filter(|(_, variable)| variable.binding.is_some()) {
        let name = variable.name.as_deref().unwrap();
        assert!(Binding::from_str(name.trim_end_matches("_out")).is_ok(), "{name}");
    }
}

/// The Rust structs have no padding and the same fields in the same order, so equal sizes mean equal offsets.
#[test]
fn shared_structs_have_the_same_layout_in_wgsl() {
    let module = module();
    for declaration in declarations() {
        let (_, ty) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(declaration.name)).unwrap();
        assert_eq!(ty.inner.size(module.to_ctx()) as usize, declaration.bytes, "{}", declaration.name);
    }
}

#[test]
fn the_module_knows_nothing_of_graphs_or_the_editor() {
    fn visit(folder: &std::path::Path) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                if !path.ends_with("tests") {
                    visit(&path);
                }
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            let stray =
                text.split("crate::").skip(1).find(|rest| !rest.starts_with("base") && !rest.starts_with("grass"));
            assert!(stray.is_none() && !text.contains("egui"), "{}", path.display());
        }
    }
    visit(&crate::testing::project_file("src/grass"));
}
