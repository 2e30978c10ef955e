//! A compiled scene becomes a picture in three steps. Its maps are rendered, the scene is built from them, and the
//! player draws it.

use glam::Vec3Swizzles;

use super::{GpuRenderer, Rendered, RunError};
use crate::base::{FieldType, Files, Job, Key, Picture};
use crate::compile::{Fault, PassId, Plan, SceneSource};
use crate::graph::NodePath;
use crate::grass::{Counters, Map, Player, STEPS_PER_SECOND, Scene, SceneError, Shot, Terrain};
use crate::schema::{Sampler, TimeSpan};

/// Where a scene's maps are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Residence {
    /// All but the terrain stay in the textures that the graph has rendered.
    Device,
    /// To be written into a file.
    Host,
}

/// What a renderer keeps from one scene to the next.
#[derive(Default)]
pub(super) struct Scenes {
    sampler: Sampler,
    /// The last scene's maps that were read back.
    host_maps: Vec<(Key, Map)>,
    /// For lowering the graph at other times.
    files: Files,
    /// What the last frames have to tell the artist.
    pub warnings: Vec<String>,
}

impl From<SceneError> for RunError {
    fn from(error: SceneError) -> Self {
        match error {
            SceneError::Cancelled(cancelled) => cancelled.into(),
            _ => Fault::of_node(&NodePath::default(), error).into(),
        }
    }
}

impl GpuRenderer {
    pub fn with_player<T, E: From<RunError>>(&self, work: impl FnOnce(&mut Player) -> Result<T, E>) -> Result<T, E> {
        self.executor.player.with(work)
    }

    /// The scene at a time, ready for the player.
    ///
    /// If a map that moves blades is animated, each step must see the map of its own time. The steps up to the time
    /// are then taken here, where the graph is at hand.
    pub fn scene(
        &mut self,
        source: &SceneSource,
        time: f64,
        residence: Residence,
        job: &Job,
    ) -> Result<Scene, RunError> {
        let scene = self.build_scene(source, TimeSpan::Moment(time), residence, job)?;
        if !scene.has_animated_mechanics() {
            return Ok(scene);
        }
        let steps = self.with_player(|player| player.steps_to(&scene, time, job).map_err(RunError::from))?;
        let mechanics = scene.mechanics();
        for (index, step) in steps.clone().enumerate() {
            let then = step as f64 / STEPS_PER_SECOND;
            let job = job.part(index, steps.clone().count());
            let earlier = source.at_time(then, &self.scenes.files);
            let earlier =
                earlier.map(|source| self.build_scene(&source, TimeSpan::Moment(then), Residence::Device, &job));
            // Where more than those maps differs, the step is taken as if all had always been as it is now.
            let earlier = earlier.transpose()?.filter(|earlier| earlier.mechanics() == mechanics);
            self.with_player(|it| it.advance(earlier.as_ref().unwrap_or(&scene), then, &job).map_err(RunError::from))?;
        }
        Ok(scene)
    }

    pub fn build_scene(
        &mut self,
        source: &SceneSource,
        span: TimeSpan,
        residence: Residence,
        job: &Job,
    ) -> Result<Scene, RunError> {
        let SceneSource { plan, recipe, .. } = source;
        let earlier = std::mem::take(&mut self.scenes.host_maps);
        let mut maps = Vec::new();
        for (need, &output) in recipe.needs().zip(&plan.outputs) {
            let key = plan[output].key;
            maps.push(if need.is_for_host || residence == Residence::Host {
                let known = earlier.iter().find(|(known, _)| *known == key).map(|(_, map)| Ok(map.clone()));
                let map = known.unwrap_or_else(|| self.host_map(plan, output, job))?;
                self.scenes.host_maps.push((key, map.clone()));
                map
            } else {
                Map::of_texture(self.executor.textures(plan, &[output], job)?.swap_remove(0), key)
            });
        }
        let scene = recipe.build(&maps, span, &mut self.scenes.sampler, job);
        scene.map_err(|error| RunError::of_task(&NodePath::default(), error))
    }

    fn host_map(&mut self, plan: &Plan, output: PassId, job: &Job) -> Result<Map, RunError> {
        let product = self.executor.products(plan, &[output], job)?.swap_remove(0);
        let picture: &Picture = product.content().map_err(|error| RunError::of_task(&plan[output].node, error))?;
        Ok(Map::of_picture(picture))
    }

    pub fn draw_scene(&mut self, scene: &Scene, shot: &Shot, job: &Job) -> Result<Rendered, RunError> {
        let (frame, masked) = self.with_player(|player| {
            let frame = player.render(scene, shot, job)?;
            Ok::<_, RunError>((frame, player.species_with_masks_for_densities()))
        })?;
        let hint = |index: usize| {
            let name = &scene.species[index].name;
            format!(
                "the density of \"{name}\" is at most 1 blade per m². If a mask is wired to `density`, wire it to `mask`"
            )
        };
        // The windows of one picture add to each other's warnings.
        if shot.window.is_none_or(|window| (window.left, window.top) == (0, 0)) {
            self.scenes.warnings.clear();
        }
        for warning in warnings(scene, shot.time, frame.report.counters).chain(masked.into_iter().map(hint)) {
            if !self.scenes.warnings.contains(&warning) {
                self.scenes.warnings.push(warning);
            }
        }
        Ok(Rendered { texture: frame.texture, ty: FieldType::Color, report: Some(frame.report) })
    }
}

fn warnings(scene: &Scene, time: f64, counters: Counters) -> impl Iterator<Item = String> {
    let eye = scene.camera.at(time).eye;
    let terrain = Terrain::of(scene);
    let ground = terrain.height(eye.xz());
    let buried = terrain.buries(eye).then(|| {
        format!(
            "the camera is under the ground: its eye is at a height of {:.1} m, and the ground there at {ground:.1} m",
            eye.y
        )
    });
    let pool = "objects touch more tiles than the pool holds, so some blades are not pushed aside";
    let blades = "more blades are in view than there is room for, so the farthest are left out. Turn `lod` on";
    let full = [counters.pool_full.then_some(pool), counters.blades_full.then_some(blades)];
    buried.into_iter().chain(full.into_iter().flatten().map(str::to_owned))
}
