//! The foliage settings are the numbers that give the maps their meaning. They are written as text for an artist, and
//! as the glTF's `extras` for a script.

use std::fmt::Write;

use glam::{Vec2, Vec3};
use serde::Serialize;

use super::maps::{Heightmap, SpeciesMaps};
use crate::base::color;
use crate::grass::{Daylight, Scene};

/// The distances at which the second and third levels take over, in lengths of a blade.
const LEVEL_DISTANCES: [f32; 2] = [12.0, 30.0];
/// At a Z scale of 100, Unreal's heightmap spans this many metres.
const UNREAL_SPAN: f32 = 512.0;

#[derive(Serialize)]
pub struct FoliageSettings {
    /// The extent of every map along x and z.
    size: Vec2,
    terrain: TerrainSettings,
    /// Under which the colours were fitted.
    light: LightSettings,
    /// A species without blades is null.
    species: Vec<Option<SpeciesSettings>>,
    /// For each species that scatters a model, its copies on each m² where its density map is white.
    #[serde(skip)]
    models: Vec<Option<f32>>,
}

#[derive(Serialize)]
struct TerrainSettings {
    side: u32,
    lowest: f32,
    highest: f32,
}

/// Each colour is the radiance that it gives a white surface.
#[derive(Serialize)]
struct LightSettings {
    to_sun: Vec3,
    sun: Vec3,
    ambient: Vec3,
}

#[derive(Serialize)]
struct SpeciesSettings {
    /// On each m², where the density map is white.
    tufts: f32,
    /// Of a tuft's height, where the height map is white.
    height_scale: f32,
    /// The value of the colour map that the tufts have. It is linear.
    color: Vec3,
    level_distances: [f32; 2],
}

impl FoliageSettings {
    pub fn new(scene: &Scene, time: f64, species: &[SpeciesMaps], heightmap: &Heightmap) -> Self {
        let atmosphere = scene.atmosphere.at(time);
        let Daylight { sun, ambient, .. } = Daylight::of(atmosphere);
        let of_species = |own: &SpeciesMaps| {
            own.tufts.map(|tufts| SpeciesSettings {
                tufts: own.peak_density / tufts.blades,
                height_scale: own.peak_height / tufts.height,
                color: tufts.color,
                level_distances: LEVEL_DISTANCES.map(|lengths| lengths * tufts.height),
            })
        };
        Self {
            size: scene.ground.size,
            terrain: TerrainSettings { side: heightmap.side, lowest: heightmap.lowest, highest: heightmap.highest },
            light: LightSettings { to_sun: atmosphere.to_sun(), sun, ambient },
            species: species.iter().map(of_species).collect(),
            models: species.iter().map(|own| own.species.is_solid().then_some(own.peak_density)).collect(),
        }
    }

    pub fn text(&self, stem: &str) -> String {
        let TerrainSettings { side, lowest, highest } = self.terrain;
        let Vec2 { x: width, y: length } = self.size;
        // An engine takes no terrain of no height.
        let span = (highest - lowest).max(0.01);
        let spacing = self.size / (side - 1) as f32 * 100.0;
        let mut text = format!(
            "The foliage of {stem}\n\n\
             Every map covers {width} m by {length} m, with x to the right and z downward.\n\n\
             Terrain ({side} by {side} pixels)\n\
             \x20 Black is at {lowest:.3} m, and white at {highest:.3} m.\n\
             \x20 Unity: Terrain Size {width}, {span:.3}, {length}.\n\
             \x20 Unreal: Scale {:.4}, {:.4}, {:.4}, and a Z location of {:.1}.\n",
            spacing.x,
            spacing.y,
            span / UNREAL_SPAN * 100.0,
            (lowest + span / 2.0) * 100.0,
        );
        for (index, species) in self.species.iter().enumerate() {
            if let Some(copies) = self.models[index] {
                write!(
                    text,
                    "\nSpecies {index} is the model in {stem}_model_{index}.glb.\n\
                     \x20 Where its density map is white, it has {copies:.2} copies on each square metre.\n"
                )
                .ok();
                continue;
            }
            let Some(SpeciesSettings { tufts, height_scale, color, level_distances: [middle, far] }) = species else {
                write!(text, "\nSpecies {index} has no blades.\n").ok();
                continue;
            };
            write!(
                text,
                "\nSpecies {index} (the meshes tuft_{index}_*)\n\
                 \x20 Where its density map is white, it has {tufts:.2} tufts on each square metre.\n\
                 \x20 Unreal: a density of {:.0} for 10 m by 10 m, shared among its meshes.\n\
                 \x20 Where its height map is white, the tufts are {height_scale:.2} times as tall as their meshes.\n\
                 \x20 The meshes have the look of {} in its colour map.\n\
                 \x20 LOD1 suits distances from {middle:.1} m, and LOD2 from {far:.1} m.\n",
                tufts * 100.0,
                color::to_hex(color.extend(1.0)),
            )
            .ok();
        }
        text
    }
}
