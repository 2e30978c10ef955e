//! The target decides which files a scene is exported as. The exporter first checks that there are blades to export,
//! then builds the scene in the form that the target needs, and hands it to that target's writer.

use super::engine::fault_of;
use super::{Engine, ExportError, ExportOptions, Exporter, Folder, Pending, curves, foliage, gltf, size_of, usd, web};
use crate::compile::{Fault, Prepared, Request, SceneSource, StudioView, Subject};
use crate::gpu::Residence;
use crate::graph::NodePath;
use crate::grass::{Scene, SceneError};
use crate::schema::{TimeSpan, UntrackedParam};

/// A scene at one time, with its maps on the host.
pub struct SceneSnapshot {
    pub scene: Scene,
    pub time: f64,
    /// The width of the camera's picture over its height.
    pub aspect: f32,
}

/// The name of an object, by its place among those that the player gives.
pub fn object_name(scene: &Scene, index: usize) -> String {
    match scene.colliders.get(index) {
        Some(collider) => collider.name.clone(),
        None => format!("ball_{}", index - scene.colliders.len()),
    }
}

pub fn source_of(prepared: &Prepared) -> Result<SceneSource, ExportError> {
    match prepared.subject(StudioView::default())? {
        Subject::Scene(source) => Ok(source),
        _ => Err(ExportError::Unsuitable("this export needs a scene".to_owned())),
    }
}

impl Exporter {
    pub(super) fn scene_files(
        &mut self,
        request: &Request,
        prepared: &Prepared,
        engine: Engine,
        folder: Folder,
        options: &ExportOptions,
    ) -> Result<Vec<Pending>, ExportError> {
        let source = source_of(prepared)?;
        let stem = request.stem();
        let time = request.time;
        if let Some(lack) = self.lack_of_blades(&source, time, options)? {
            // These have a use without blades.
            if !matches!(engine, Engine::Gltf | Engine::Curves | Engine::Grass) {
                return Err(fault_of(request, prepared, lack));
            }
            self.warn(lack);
        }
        Ok(match engine {
            Engine::Grass => {
                let pack = self.playable(&source, time, options.duration)?.to_pack()?;
                vec![folder.file(&format!("{stem}.{}", Scene::PACK_EXTENSION), &pack)?]
            }
            Engine::Web => {
                let scene = self.playable(&source, time, options.duration)?;
                web::files(self, request, prepared, &scene, options.duration, folder)?
            }
            Engine::Curves => {
                let scene = self.renderer.scene(&source, time, Residence::Device, &self.job)?;
                vec![curves::write(self, &scene, time, folder.path(&format!("{stem}.obj"))?)?]
            }
            Engine::Foliage => {
                let scene = self.renderer.build_scene(&source, TimeSpan::Moment(time), Residence::Host, &self.job)?;
                foliage::files(self, request, &scene, options, folder)?
            }
            Engine::Usd => usd::scene(self, request, options, folder)?,
            _ => {
                let snapshot = self.snapshot(prepared, &source, time)?;
                let glb = gltf::scene(self, &snapshot, options.blades, &stem)?;
                vec![folder.file(&format!("{stem}.glb"), &glb)?]
            }
        })
    }

    /// Why no blade would be exported, if none would.
    fn lack_of_blades(
        &mut self,
        source: &SceneSource,
        time: f64,
        options: &ExportOptions,
    ) -> Result<Option<String>, ExportError> {
        if options.blades == 0 {
            return Ok(Some("the budget is 0 blades, so there is no grass to export".to_owned()));
        }
        let scene = self.renderer.build_scene(source, TimeSpan::Moment(time), Residence::Device, &self.job)?;
        let has_blades = self.renderer.with_player(|player| player.has_blades(&scene).map_err(ExportError::from))?;
        Ok((!has_blades).then(|| SceneError::NoBlades.to_string()))
    }

    pub(super) fn snapshot(
        &mut self,
        prepared: &Prepared,
        source: &SceneSource,
        time: f64,
    ) -> Result<SceneSnapshot, ExportError> {
        let size = size_of(prepared).as_vec2();
        Ok(SceneSnapshot {
            scene: self.renderer.scene(source, time, Residence::Host, &self.job)?,
            time,
            aspect: size.x / size.y,
        })
    }

    /// The scene with its animations sampled for a duration.
    fn playable(&mut self, source: &SceneSource, time: f64, duration: f64) -> Result<Scene, ExportError> {
        for UntrackedParam { node, param } in &source.recipe.untracked {
            let message = format!("`{param}` is animated, and the export holds it only as it is at {time} s");
            self.warn(Fault::of_node(&NodePath::parse(node), message).to_string());
        }
        Ok(self.renderer.build_scene(source, TimeSpan::Until(duration), Residence::Host, &self.job)?)
    }
}
