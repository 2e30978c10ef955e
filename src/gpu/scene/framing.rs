//! What follows from where the camera stands: which blades to draw, which cast shadows, and the view's uniform.

use glam::{Vec3, Vec3Swizzles, Vec4};

use super::Shot;
use super::layout::Sight;
use super::stage::{Stage, mean_color, tip, wind_yield};
use crate::grass::camera::{Bounds, View};
use crate::grass::cull::Selection;
use crate::grass::daylight::ShadowFrame;
use crate::grass::lod::{Acuity, Lod, openness};
use crate::grass::map::Quantity;
use crate::grass::{GrassField, Map};

const MEAN_SAMPLES: u32 = 64;

pub(super) struct Framing<'a> {
    stage: &'a Stage<'a>,
    pub view: View,
    acuity: Acuity,
    is_draft: bool,
    culls: bool,
    pub shadow: ShadowFrame,
    shadow_end: f32,
    /// The lowest that a shadow can fall.
    lowest: f32,
}

impl<'a> Framing<'a> {
    pub fn new(stage: &'a Stage<'a>, shot: &Shot, culls: bool) -> Self {
        let view = View::new(&stage.scene.camera, shot.size, shot.window());
        let quality = if shot.quality.is_nan() { 1.0 } else { shot.quality.clamp(0.01, 1.0) };
        let edge = stage.land.cover_size / 2.0;
        let nearest = view.eye.xz().clamp(-edge, edge);
        let nearest = Vec3::new(nearest.x, stage.terrain.height(nearest), nearest.y);
        let acuity = Acuity { focal: view.focal * quality.sqrt(), distance: nearest.distance(view.eye) };

        let mut receivers = Bounds::around(Vec3::Y * stage.terrain.level, Vec3::new(edge.x, 0.0, edge.y));
        for whole in stage.stands.iter().map(|stand| stand.whole()) {
            let blades = whole.roots.grown(whole.reach);
            receivers = Bounds { low: receivers.low.min(blades.low), high: receivers.high.max(blades.high) };
        }
        let receivers = receivers.grown(2.0 + 0.1 * edge.max_element());
        let height = stage.land.sward_height;
        let scale = 1.5 * acuity.distance + 3.0 * height + 0.1;
        let focus = nearest + view.forward.with_y(0.0) * scale;
        let pixels = ((shot.size.height as f32 * quality.sqrt() / 128.0).ceil() as u32).clamp(2, 16) * 256;
        Self {
            stage,
            view,
            acuity,
            is_draft: quality < 1.0,
            culls,
            shadow: ShadowFrame::new(stage.daylight.to_sun, receivers, focus, scale, pixels),
            // Farther away a blade is too few texels tall to shade its neighbours.
            shadow_end: (height * acuity.focal / 18.0).min(6.0 * scale).max(0.01),
            lowest: receivers.low.y,
        }
    }

    pub fn seen(&self, species: usize) -> Selection {
        let stand = &self.stage.stands[species];
        let frustum = self.culls.then(|| self.view.frustum());
        let all = Selection { eye: self.view.eye, frustum, ..Selection::EVERYTHING };
        match self.stage.dominant.filter(|_| stand.lod || self.is_draft) {
            Some(dominant) => {
                let lod = Lod::seen(stand, &self.stage.stands[dominant], self.acuity);
                Selection { lod, focal: Some(self.acuity.focal * openness(stand).sqrt()), ..all }
            }
            None => all,
        }
    }

    pub fn casting(&self, species: usize) -> Selection {
        let (stand, to_sun) = (&self.stage.stands[species], self.stage.daylight.to_sun);
        let whole = stand.whole();
        let longest = (whole.roots.high.y + whole.reach - self.lowest) / to_sun.y.max(1e-3);
        Selection {
            eye: self.view.eye,
            frustum: self.culls.then(|| self.view.frustum().swept(-to_sun * longest)),
            lod: Lod::casting(stand, self.acuity, self.shadow_end),
            focal: Some(self.acuity.focal * 0.35),
            share: 1.0,
        }
    }

    pub fn sight(&self, time: f32, grid_columns: u32) -> Sight {
        let Stage { scene, daylight, stands, dominant, land, .. } = self.stage;
        let bare = GrassField::default();
        let field = dominant.map_or(&bare, |index| &scene.fields[index]);
        let ground = &scene.fields.first().unwrap_or(&bare).ground;
        let leaves = stands.iter().map(|stand| stand.leaf_area.min(30.0) * stand.grid.size.element_product());
        Sight {
            projection: self.view.projection(),
            shadow: self.shadow,
            lod: dominant.map_or(Lod::EVERYTHING, |index| self.seen(index).lod),
            sward_color: Vec4::from((mean_color(field), mean(&field.bend, Quantity::Bend))),
            tip: tip(field),
            eye: self.view.eye,
            time,
            ray_centre: self.view.centre,
            focal: self.view.focal,
            ray_right: self.view.right,
            exposure: scene.exposure.clamp(-20.0, 20.0).exp2(),
            ray_up: self.view.up,
            haze: scene.haze.clamp(0.0, 1.0),
            sun: daylight.sun,
            glow: daylight.glow,
            variation: mean(&field.variation, Quantity::Share),

            zenith: daylight.zenith,
            shadow_end: self.shadow_end,
            horizon: daylight.horizon,
            leaf_area: leaves.sum::<f32>() / land.cover_size.element_product(),
            ambient: daylight.ambient,
            wind_yield: wind_yield(field),
            clump_size: dominant.map_or(bare.clump_size, |index| stands[index].clump_size),
            clumping: mean(&field.clumping, Quantity::Share),
            ground_repeat: ground.repeat,
            soil_texel: land.size.x / (ground.color.size().width as f32 * ground.repeat.abs()).max(1.0),
            grid_columns,
        }
    }
}

fn mean(map: &Map<f32>, quantity: Quantity) -> f32 {
    map.scatter(MEAN_SAMPLES).map(|value| quantity.clean(value)).sum::<f32>() / MEAN_SAMPLES as f32
}
