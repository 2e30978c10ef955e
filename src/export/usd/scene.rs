//! A USD scene holds its terrain, its blades as curves, its plants, its objects, its camera, and its sun and sky. The
//! export first plays each frame and gathers whatever moves. It then writes the `.usda` file, and last the maps of the
//! terrain and the props.

use std::io::{self, Write};
use std::path::Path;

use glam::Vec3;
use strum::VariantArray;

use super::attribute::{Attribute, FrameRecords, TimeCode};
use super::curves::Curves;
use super::lighting::CameraAndLights;
use super::plants::Plants;
use super::surface::{SurfaceInput, UsdSurface, UsdTexture};
use super::text::{self, Triple};
use crate::base::files::WriteError;
use crate::compile::Request;
use crate::export::gltf::OBJECT_ROUGHNESS;
use crate::export::ground::{self, GroundMap, StaticMesh, TERRAIN_CELLS};
use crate::export::scene::{SceneSnapshot, object_name, source_of};
use crate::export::{ExportError, ExportOptions, Exporter, Folder, Pending};
use crate::grass::{ColliderSolid, LodBand, Scene, Terrain, Thinning};

fn surface_of(StaticMesh { label, material, .. }: &StaticMesh, stem: &str) -> UsdSurface {
    let mut surface = UsdSurface::new(label);
    for &map in GroundMap::VARIANTS {
        let texture = UsdTexture::new(map.file_name(stem, label));
        match (map, map.constant(material)) {
            (GroundMap::Color, Some(color)) => surface.set(SurfaceInput::Color, Triple(color.truncate())),
            (GroundMap::Color, None) if material.is_cut_out => {
                surface.read(texture.color(), &[SurfaceInput::Color, SurfaceInput::Opacity])
            }
            (GroundMap::Color, None) => surface.read(texture.color(), &[SurfaceInput::Color]),
            (GroundMap::Roughness, Some(roughness)) => surface.set(SurfaceInput::Roughness, roughness.x),
            (GroundMap::Roughness, None) => surface.read(texture, &[SurfaceInput::Roughness]),
            (GroundMap::Normal, Some(_)) => {}
            (GroundMap::Normal, None) => surface.read(texture.spanning(-1.0, 1.0), &[SurfaceInput::Normal]),
        }
    }
    surface
}

/// Each has the shape of the first frame, stretched to its size in the others.
fn write_objects(
    out: &mut impl Write,
    scene: &Scene,
    solids: &FrameRecords<ColliderSolid>,
    frames: impl Iterator<Item = TimeCode> + Clone,
    folder: &Path,
) -> io::Result<()> {
    for (index, first) in solids.first.iter().enumerate() {
        let name = text::prim_name(&object_name(scene, index), index);
        let mut place = Attribute::new("double3 xformOp:translate", folder)?;
        let mut turn = Attribute::new("quatf xformOp:orient", folder)?;
        let mut stretch = Attribute::new("float3 xformOp:scale", folder)?;
        for (row, frame) in frames.clone().enumerate() {
            let solid = solids.record(index, row)?;
            place.set(frame, Triple(solid.position))?;
            turn.set(frame, text::quaternion(solid.rotation))?;
            stretch.set(frame, Triple((solid.core + solid.radius) / (first.core + first.radius)))?;
        }
        let material = format!("material_{index}");
        let mut surface = UsdSurface::new(&material);
        surface.set(SurfaceInput::Color, Triple(first.color));
        surface.set(SurfaceInput::Roughness, OBJECT_ROUGHNESS);
        write!(out, "{}    def Xform \"{name}\"\n    {{\n", surface.text())?;
        writeln!(
            out,
            "        uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:orient\", \"xformOp:scale\"]"
        )?;
        for attribute in [place, turn, stretch] {
            attribute.write_to(out)?;
        }
        writeln!(out, "{}    }}", text::mesh("mesh", &material, &first.mesh()))?;
    }
    Ok(())
}

pub fn scene(
    exporter: &mut Exporter,
    request: &Request,
    options: &ExportOptions,
    folder: Folder,
) -> Result<Vec<Pending>, ExportError> {
    let stem = request.stem();
    let sequence = options.sequence.as_ref();
    let path = folder.path(&format!("{stem}.usda"))?;
    let failed = |cause: io::Error| ExportError::from(WriteError::at(&path)(cause));
    let (numbers, fps) = sequence.map_or((0..=0, 1.0), |sequence| (sequence.frames.clone(), sequence.fps));
    let frames = numbers.clone().map(|number| sequence.map(|_| number));

    let mut curves = Curves::new(folder.0).map_err(failed)?;
    let mut plants = Plants::new(folder.0).map_err(failed)?;
    let mut lighting = CameraAndLights::new(folder.0).map_err(failed)?;
    let mut solids = FrameRecords::new(folder.0).map_err(failed)?;
    let mut first: Option<SceneSnapshot> = None;
    let whole = exporter.job.clone();
    for (index, frame) in frames.clone().enumerate() {
        let time = request.time + f64::from(frame.unwrap_or(0)) / fps;
        let prepared = exporter.prepare(&Request { time, ..request.clone() })?;
        let source = source_of(&prepared)?;
        let snapshot = exporter.snapshot(&prepared, &source, time)?;
        let terrain = Terrain::of(&first.as_ref().unwrap_or(&snapshot).scene);
        let description =
            if source.recipe.untracked.is_empty() { first.is_none().then_some(None) } else { Some(frame) };
        curves.begin(frame, description).map_err(failed)?;
        plants.begin(frame).map_err(failed)?;
        let job = whole.part(index, numbers.size_hint().0);
        let thinning = Thinning { band: LodBand::SEVEN_SEGMENTS, budget: options.blades };
        exporter.renderer.with_player(|player| {
            // A curve shows its whole width from every side, so thinned blades need less widening than flat ones do.
            let share = options.blades as f32 / player.blade_count(&snapshot.scene)?.max(1) as f32;
            let narrowing = share.clamp(std::f32::consts::FRAC_2_PI, 1.0);
            player.blades(&snapshot.scene, time, thinning, &job, |knots, plant| {
                let root = knots[0].position;
                let shift = Vec3::Y * (terrain.root_height(root, TERRAIN_CELLS) - root.y);
                if plant.is_none_or(|plant| plant.model.has_stem) {
                    curves.add(knots, shift, narrowing).map_err(failed)?;
                }
                if let Some(plant) = plant {
                    plants.add(knots, plant, shift).map_err(failed)?;
                }
                Ok::<_, ExportError>(())
            })?;
            let colliders: Vec<_> = player.colliders(&snapshot.scene, time).iter().map(ColliderSolid::of).collect();
            solids.add_frame(&colliders).map_err(failed)
        })?;
        curves.end(frame).map_err(failed)?;
        plants.end().map_err(failed)?;
        lighting.add(frame, &snapshot).map_err(failed)?;
        if first.is_none() {
            first = Some(snapshot);
        }
    }
    let SceneSnapshot { scene, aspect, .. } =
        first.ok_or_else(|| ExportError::Unsuitable("there are no frames to export".to_owned()))?;

    let static_meshes: Vec<StaticMesh> = ground::terrain(&scene).into_iter().chain(ground::props(&scene)).collect();
    let file = Pending::create(path.clone())?;
    let write = |mut out: io::BufWriter<_>| {
        out.write_all(text::head(sequence).as_bytes())?;
        for (index, own) in static_meshes.iter().enumerate() {
            let name = if own.label == ground::GROUND {
                own.name.clone()
            } else {
                format!("still_{}", text::prim_name(&own.name, index))
            };
            write!(out, "{}{}", surface_of(own, &stem).text(), text::mesh(&name, &own.label, &own.mesh))?;
        }
        lighting.write_to(&mut out, aspect)?;
        write_objects(&mut out, &scene, &solids, frames, folder.0)?;
        curves.write_to(&mut out)?;
        plants.write_to(&mut out)?;
        out.write_all(text::FOOT.as_bytes())?;
        out.flush()
    };
    write(file.file.writer()).map_err(failed)?;
    let mut files = vec![file];
    for StaticMesh { label, material, .. } in &static_meshes {
        for map in GroundMap::VARIANTS.iter().filter(|map| map.constant(material).is_none()) {
            files.push(folder.file(&map.file_name(&stem, label), &map.png(material)?)?);
        }
    }
    Ok(files)
}
