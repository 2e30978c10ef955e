//! Godot 4 gets a material as an `ORMMaterial3D`, which is written here in the engine's text format.

use std::fmt::Write;

use super::maps::{ExportMap, Packing};
use crate::schema::Channel;

pub fn resource(packing: &Packing, is_opaque: bool, stem: &str) -> String {
    let maps = packing.maps();
    let mut head = format!("[gd_resource type=\"ORMMaterial3D\" load_steps={} format=3]\n\n", maps.len() + 1);
    let mut body = format!("\n[resource]\nresource_name = {}\n", quoted(stem));
    if !is_opaque {
        body += "transparency = 1\n";
    }
    for (map, id) in maps.into_iter().zip(1..) {
        // A relative path lets the folder go anywhere in a project.
        writeln!(head, "[ext_resource type=\"Texture2D\" path={} id=\"{id}\"]", quoted(&packing.file_name(map, stem)))
            .ok();
        let property = match map {
            ExportMap::Single(Channel::Normal) => "normal_enabled = true\nnormal_texture".to_owned(),
            ExportMap::Single(Channel::Emission) => format!(
                "emission_enabled = true\nemission_energy_multiplier = {:.2}\nemission_texture",
                packing.emission_strength
            ),
            // Godot's scale is in hundredths of the texture's width.
            ExportMap::Single(Channel::Height) => {
                format!(
                    "heightmap_enabled = true\nheightmap_scale = {:.3}\nheightmap_texture",
                    packing.material.depth * 100.0
                )
            }
            ExportMap::Single(_) => "albedo_texture".to_owned(),
            ExportMap::Orm | ExportMap::Mask | ExportMap::MetallicSmoothness => {
                "metallic = 1.0\nao_enabled = true\norm_texture".to_owned()
            }
        };
        writeln!(body, "{property} = ExtResource(\"{id}\")").ok();
    }
    head + &body
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r"))
}
