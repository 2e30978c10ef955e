//! The files that a scene is exported as: a glTF, curves, or a pack for the runtime.

use std::path::Path;

use super::{Engine, ExportError, Exporter, Pending, SceneOptions, curves, gltf};
use crate::base::files::WriteError;
use crate::compile::{Fault, Prepared, Request, SceneSource, Subject, View};
use crate::gpu::Residence;
use crate::graph::NodePath;
use crate::grass::Scene;
use crate::schema::{Span, UntrackedParam};

impl Exporter {
    pub(super) fn scene_file(
        &mut self,
        request: &Request,
        prepared: &Prepared,
        engine: Engine,
        folder: &Path,
        options: SceneOptions,
    ) -> Result<Pending, ExportError> {
        let Subject::Scene(source) = prepared.subject(View::default())? else {
            return Err(ExportError::Unsuitable(format!("the {engine} export needs a scene")));
        };
        let (stem, time) = (request.stem(), request.time);
        let in_folder = |extension: &str| {
            std::fs::create_dir_all(folder).map_err(WriteError::at(folder))?;
            Ok::<_, WriteError>(folder.join(format!("{stem}.{extension}")))
        };
        match engine {
            Engine::Grass => {
                let pack = self.pack(&source, time, options.duration)?;
                Ok(Pending::with_bytes(in_folder(Scene::PACK_EXTENSION)?, &pack)?)
            }
            Engine::Curves => {
                let scene = self.renderer.scene(&source, time, Residence::Device, &self.job)?;
                curves::write(self, &scene, time, in_folder("obj")?)
            }
            _ => {
                let scene = self.renderer.scene(&source, time, Residence::Host, &self.job)?;
                let glb = gltf::scene(self, &scene, time, options.blades, &stem)?;
                Ok(Pending::with_bytes(in_folder("glb")?, &glb)?)
            }
        }
    }

    fn pack(&mut self, source: &SceneSource, time: f64, duration: f64) -> Result<Vec<u8>, ExportError> {
        let scene = self.renderer.build_scene(source, Span::Until(duration), Residence::Host, &self.job)?;
        // A pack that no runtime would take is refused now.
        self.renderer.with_player(|player| player.steps_to(&scene, 0.0, &self.job).map_err(ExportError::from))?;
        for UntrackedParam { node, param } in &source.recipe.untracked {
            let message = format!("`{param}` is animated, and the pack holds it only as it is at {time} s");
            self.warn(Fault::of_node(&NodePath::parse(node), message).to_string());
        }
        Ok(scene.to_pack()?)
    }
}
