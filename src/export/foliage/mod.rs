//! The foliage export writes what the foliage tools of game engines take: tufts in levels of detail, their cards, and
//! maps that place them.
//!
//! `grass` bakes the tufts. `tufts` writes them as glTF, `maps` draws the pictures, and `settings` gives the numbers
//! that an engine asks for.

mod maps;
mod settings;
mod tufts;

use glam::{UVec2, Vec3, Vec4};

use super::ground::{GROUND, GroundMap};
use super::picture::png_of;
use super::{Depth, ExportError, ExportOptions, Exporter, Folder, Pending, gltf};
use crate::base::{FieldType, Size};
use crate::compile::Request;
use crate::grass::{BakedTexel, FoliageOptions, MapKind, Scene};
use maps::{GrowthLimits, Heightmap, SpeciesMaps};
use settings::FoliageSettings;

const DEFAULT_SIDE: u32 = 1024;
/// Below the first, a card has too few pixels for a blade. The second is the most that the engines' terrains take.
const SIDES: std::ops::RangeInclusive<u32> = 16..=4096;
/// How far the normals of the cards follow their blades.
const CARD_RELIEF: f32 = 0.5;

pub fn files(
    exporter: &mut Exporter,
    request: &Request,
    scene: &Scene,
    options: &ExportOptions,
    folder: Folder,
) -> Result<Vec<Pending>, ExportError> {
    let size = request.size.unwrap_or(Size::square(DEFAULT_SIDE));
    let stem = request.stem();
    if !SIDES.contains(&size.width) || !SIDES.contains(&size.height) {
        let (least, most) = SIDES.into_inner();
        return Err(ExportError::Unsuitable(format!(
            "the size is {size}, and foliage needs sides from {least} to {most} pixels"
        )));
    }
    let baking = FoliageOptions { tufts: options.tufts, atlas: size };
    let job = &exporter.job;
    let foliage = exporter
        .renderer
        .with_player(|player| player.bake_foliage(scene, request.time, baking, job).map_err(ExportError::from))?;
    let growth_limits = GrowthLimits::of(scene);
    let species: Vec<SpeciesMaps> = scene
        .species
        .iter()
        .zip(&foliage.species)
        .map(|(it, tufts)| SpeciesMaps::new(it, tufts.as_ref(), &growth_limits))
        .collect();
    let heightmap = Heightmap::new(scene, size);
    let settings = FoliageSettings::new(scene, request.time, &species, &heightmap);

    let card = |ty: FieldType, value: fn(BakedTexel) -> Vec4| {
        png_of(size, ty, Depth::Eight, |at: UVec2| value(foliage.cards.cells[(at.y * size.width + at.x) as usize]))
    };
    let card_colors = card(FieldType::Color, |texel| texel.color.extend(texel.cover))?;
    let tufts_glb = tufts::glb(&foliage, &card_colors, &settings, options.levels, &stem)?;
    let mut files = vec![folder.file(&format!("{stem}_tufts.glb"), &tufts_glb)?];
    let mut add = |name: String, bytes: Vec<u8>| {
        job.proceed()?;
        files.push(folder.file(&name, &bytes)?);
        Ok::<_, ExportError>(())
    };
    add(format!("{stem}_foliage.txt"), settings.text(&stem).into_bytes())?;
    add(format!("{stem}_cards_base_color.png"), card_colors)?;
    add(format!("{stem}_cards_opacity.png"), card(FieldType::Scalar, |texel| Vec4::splat(texel.cover))?)?;
    add(format!("{stem}_cards_normal.png"), card(FieldType::Vector, card_normal)?)?;
    for (index, own) in species.iter().enumerate() {
        for (name, kind) in [("density", MapKind::Density), ("height", MapKind::Height), ("color", MapKind::Color)] {
            add(format!("{stem}_{name}_{index}.png"), own.png(kind, size)?)?;
        }
        if own.species.is_solid() {
            add(format!("{stem}_model_{index}.glb"), gltf::scattered(scene, own.species, own.peak_height, &stem)?)?;
        }
        if let Some(points) = own.points(scene, options.blades) {
            add(format!("{stem}_points_{index}.csv"), points.into_bytes())?;
        }
    }
    if scene.ground.is_present {
        for map in [GroundMap::Color, GroundMap::Roughness, GroundMap::Normal] {
            add(map.file_name(&stem, GROUND), maps::ground(scene, &species, map, size)?)?;
        }
        add(format!("{stem}_terrain.png"), heightmap.png()?)?;
        add(format!("{stem}_terrain.r16"), heightmap.raw())?;
    }
    if !scene.props.is_empty() {
        add(format!("{stem}_meshes.glb"), gltf::props(scene, &stem)?)?;
    }
    Ok(files)
}

fn card_normal(texel: BakedTexel) -> Vec4 {
    let normal = Vec3::Z.lerp(texel.normal.with_z(texel.normal.z.abs()), CARD_RELIEF).normalize_or(Vec3::Z);
    (0.5 + 0.5 * normal).extend(1.0)
}
