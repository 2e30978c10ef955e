//! Whatever moves in a scene is sampled into series of numbers for the page: the wind, the camera, the light and the
//! objects.

use glam::Vec3;
use serde::Serialize;

use super::{Data, Floats};
use crate::base::{Job, Size};
use crate::grass::player::motion::ObjectMotion;
use crate::grass::scene::Moment;
use crate::grass::{Camera, Collider, Quantity, Runtime, Scene, SceneError, View};

/// The most numbers in the track of the objects. With more, it skips steps.
const MOST_NUMBERS: usize = 8 << 20;
/// Their numbers are rounded to this, which is half a millimetre for a position, so that they compress well.
const OBJECT_PRECISION: f32 = 1.0 / 2048.0;

/// A named run of the numbers of a row.
#[derive(Clone, Copy, Serialize)]
struct Column {
    name: &'static str,
    width: usize,
}

/// The numbers of one thing at one time.
#[derive(Default)]
struct TrackRow {
    columns: Vec<Column>,
    numbers: Vec<f32>,
}

impl TrackRow {
    fn with<const N: usize>(mut self, name: &'static str, numbers: impl Into<[f32; N]>) -> Self {
        self.columns.push(Column { name, width: N });
        self.numbers.extend(numbers.into());
        self
    }
}

/// Rows for some things over time. After the last sample they stay as they are.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct WebTrack {
    columns: Vec<Column>,
    rows: usize,
    samples: usize,
    steps_per_sample: u64,
    /// All the samples of the first number, then those of the second, and so on.
    values: Floats,
}

impl WebTrack {
    /// `sample` is called for steps in their order, and gives as many rows each time.
    fn new(
        last_step: u64,
        steps_per_sample: u64,
        data: &mut Data,
        mut sample: impl FnMut(u64) -> Result<Vec<TrackRow>, SceneError>,
    ) -> Result<Self, SceneError> {
        let mut columns = Vec::new();
        let mut rows = 0;
        let mut samples: Vec<Vec<f32>> = Vec::new();
        for step in (0..=last_step).step_by(steps_per_sample as usize) {
            let mut now = sample(step)?;
            samples.push(now.iter().flat_map(|row| row.numbers.iter().copied()).collect());
            rows = now.len();
            columns = now.pop().unwrap_or_default().columns;
        }
        while matches!(&samples[..], [.., before, last] if before == last) {
            samples.pop();
        }
        let series = (0..samples[0].len()).flat_map(|number| samples.iter().map(move |sample| sample[number]));
        let series: Vec<f32> = series.collect();
        // An angle is kept exactly, whatever its size.
        let values = data.add_floats(&series, Size::new(series.len() as u32, 1), Quantity::Angle);
        Ok(Self { columns, rows, samples: samples.len(), steps_per_sample, values })
    }
}

#[derive(Serialize)]
pub(super) struct Tracks {
    wind: WebTrack,
    camera: WebTrack,
    light: WebTrack,
    objects: WebTrack,
}

fn wind_row(scene: &Scene, seconds: f64) -> TrackRow {
    let wind = scene.wind.state.at(seconds);
    TrackRow::default()
        .with("direction", wind.direction)
        .with("gain", [Quantity::WindStrength.clean(wind.gain)])
        .with("gustiness", [wind.gustiness.clamp(0.0, 1.0)])
        .with("gust_size", [wind.gust_size])
        .with("speed", [wind.speed])
}

fn camera_row(scene: &Scene, seconds: f64) -> TrackRow {
    let Camera { eye, target, fov } = scene.camera.at(seconds);
    TrackRow::default().with("eye", eye).with("target", target).with("fov", [fov])
}

/// The uniforms of a view that do not depend on its camera. The fog is that on the plain.
fn light_row(runtime: &Runtime, moment: Moment) -> TrackRow {
    let camera = Camera { eye: Vec3::Y * runtime.plain_height, ..Camera::default() };
    let view = runtime.view_uniforms(&View::of_camera(&camera, Size::square(1)), moment);
    TrackRow::default()
        .with("to_sun", view.to_sun)
        .with("sun", view.sun)
        .with("glow", view.glow)
        .with("zenith", view.zenith)
        .with("horizon", view.horizon)
        .with("ambient", view.ambient)
        .with("exposure", [view.exposure])
        .with("haze", [view.haze])
        .with("clouds", [view.clouds])
        .with("scattering", [view.scattering])
        .with("fog_density", [view.fog_density])
}

fn object_row(collider: Collider) -> TrackRow {
    let rounded = |number: f32| (number / OBJECT_PRECISION).round() * OBJECT_PRECISION;
    TrackRow::default()
        .with("position", collider.position.map(rounded))
        .with("rotation", collider.rotation.to_array().map(rounded))
        .with("core", collider.core)
        .with("radius", [collider.radius])
        .with("color", collider.color)
        .with("is_striped", [f32::from(collider.is_striped)])
}

impl Tracks {
    pub fn new(
        scene: &Scene,
        runtime: &Runtime,
        duration: f64,
        data: &mut Data,
        job: &Job,
    ) -> Result<Self, SceneError> {
        let last = Moment::new(duration).step;
        let mut plain = |row: &dyn Fn(Moment) -> TrackRow| {
            WebTrack::new(last, 1, data, |step| Ok(vec![row(Moment::of_step(step))]))
        };
        let wind = plain(&|moment| wind_row(scene, moment.seconds))?;
        let camera = plain(&|moment| camera_row(scene, moment.seconds))?;
        let light = plain(&|moment| light_row(runtime, moment))?;

        let mut motion = ObjectMotion::new(scene);
        let mut next = 0;
        let numbers: usize = motion.colliders().map(|collider| object_row(collider).numbers.len()).sum();
        let steps_per_sample = (numbers as u64 * last).div_ceil(MOST_NUMBERS as u64).max(1);
        let objects = WebTrack::new(last, steps_per_sample, data, |wanted| {
            for step in next..=wanted {
                job.proceed()?;
                motion.advance(scene, step);
            }
            next = wanted + 1;
            Ok(motion.colored(scene).map(object_row).collect())
        })?;
        Ok(Self { wind, camera, light, objects })
    }
}
