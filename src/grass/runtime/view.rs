//! A [`View`] says where a frame is seen from, and in what light. The runtime fills in from the scene whatever it
//! leaves unset, and turns it into the frame's uniforms.

use std::ops::Range;

use glam::{DMat4, DVec4, Mat3, Mat4, Vec2, Vec3, Vec4};

use super::bands::LodBand;
use super::daylight::Daylight;
use super::layout::{ViewUniforms, WindUniforms};
use super::{DepthDirection, Runtime};
use crate::base::{Size, Window};
use crate::grass::scene::Moment;
use crate::grass::{Camera, Error};

/// An orthographic view gets the detail of a lens of about 45°: a focal length of this many picture heights.
pub(in crate::grass) const ORTHOGRAPHIC_LENS: f32 = 1.2;
/// The texels along the shadow map that suit each pixel of the picture's height.
pub(in crate::grass) const SHADOW_TEXELS_PER_PIXEL: f32 = 2.0;
/// Haze lies low. From this many metres up, a view meets half as much of it.
pub(in crate::grass) const HAZE_HEIGHT: f32 = 30.0;

#[derive(Clone, Copy, Debug)]
struct Sun {
    direction: Vec3,
    color: Vec3,
}

#[derive(Clone, Copy, Debug)]
struct Fog {
    color: Vec3,
    density: f32,
}

/// An even share of all the blades of some blocks of tiles, for an export.
#[derive(Clone, Debug)]
pub(in crate::grass) struct BakeRegion {
    pub share: f32,
    pub band: LodBand,
    pub blocks: Range<u32>,
}

/// Your camera and your light for one frame. Whatever you do not set is the scene's.
///
/// A matrix is four columns, and clip space is wgpu's: y up, and depth from 0 to 1.
#[derive(Clone, Debug)]
pub struct View {
    eye: Vec3,
    /// From offsets from the eye to clip space.
    projection: Mat4,
    size: Size,
    sun: Option<Sun>,
    ambient: Option<Vec3>,
    fog: Option<Fog>,
    shadow_matrix: Mat4,
    detail: f32,
    /// The part of the picture that the target holds.
    pub(in crate::grass) target: Window,
    /// The part of the picture to select blades for.
    pub(in crate::grass) window: Window,
    /// It is off for exports, and to prove that culling changes nothing.
    pub(in crate::grass) culls: bool,
    pub(in crate::grass) bake: Option<BakeRegion>,
}

impl View {
    /// `view` goes from the scene's space to the camera's, and `projection` on to clip space. That may be perspective
    /// or orthographic. The size is that of your viewport in pixels, from which the level of detail follows.
    pub fn new(view: [[f32; 4]; 4], projection: [[f32; 4]; 4], width: u32, height: u32) -> Self {
        let view = Mat4::from_cols_array_2d(&view).as_dmat4();
        let rotation = DMat4 { w_axis: DVec4::W, ..view };
        let projection = Mat4::from_cols_array_2d(&projection) * rotation.as_mat4();
        Self::from_eye(view.inverse().w_axis.truncate().as_vec3(), projection, Size::new(width, height))
    }

    pub(in crate::grass) fn of_camera(camera: &Camera, size: Size) -> Self {
        Self::from_eye(camera.eye, camera.projection(size), size)
    }

    fn from_eye(eye: Vec3, projection: Mat4, size: Size) -> Self {
        Self {
            eye,
            projection,
            size,
            sun: None,
            ambient: None,
            fog: None,
            shadow_matrix: Mat4::ZERO,
            detail: 1.0,
            target: Window::whole(size),
            window: Window::whole(size),
            culls: true,
            bake: None,
        }
    }

    /// The direction toward the sun, and the radiance that it gives a white surface facing it. Daylight is about 2.7.
    pub fn sun(self, direction: [f32; 3], color: [f32; 3]) -> Self {
        Self { sun: Some(Sun { direction: direction.into(), color: color.into() }), ..self }
    }

    /// The radiance that the whole sky gives level, white ground. By day it is about 0.3.
    pub fn ambient(self, color: [f32; 3]) -> Self {
        Self { ambient: Some(color.into()), ..self }
    }

    /// An even fog, which lets `exp(-density * distance)` of the light through. A density of 0 is clear air.
    pub fn fog(self, color: [f32; 3], density: f32) -> Self {
        Self { fog: Some(Fog { color: color.into(), density }), ..self }
    }

    /// From the scene's space to the clip space of your [`ShadowMap`](super::ShadowMap).
    pub fn shadow_matrix(self, matrix: [[f32; 4]; 4]) -> Self {
        Self { shadow_matrix: Mat4::from_cols_array_2d(&matrix), ..self }
    }

    /// From 0.01 to 1, the default: roughly the share of the usual blades to draw. Below 1, LOD is always on.
    pub fn detail(self, detail: f32) -> Self {
        Self { detail: if detail.is_nan() { 1.0 } else { detail.clamp(0.01, 1.0) }, ..self }
    }

    pub(super) fn eye(&self) -> Vec3 {
        self.eye
    }

    /// The picture's height, as far as detail is concerned.
    pub(in crate::grass) fn detail_pixels(&self) -> f32 {
        self.size.height as f32 * self.detail.sqrt()
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        if self.size.area() == 0 {
            return Err(Error::argument(format!("the view's size is {}, and it needs at least a pixel", self.size)));
        }
        if !self.eye.is_finite() || !self.projection.as_dmat4().inverse().is_finite() {
            return Err(Error::argument("the view or projection matrix is not finite, or has no inverse"));
        }
        let sun = self.sun.iter().flat_map(|sun| [sun.direction.normalize(), sun.color]);
        let fog = self.fog.iter().flat_map(|fog| [fog.color, Vec3::splat(fog.density)]);
        if !sun.chain(fog).chain(self.ambient).all(Vec3::is_finite) || !self.shadow_matrix.is_finite() {
            return Err(Error::argument("the view's sun has no direction, or a number of its light is not finite"));
        }
        Ok(())
    }

    /// The least x and y of a window in clip space, and then the greatest.
    fn clip_rectangle(&self, window: Window) -> Vec4 {
        let start = Vec2::new(window.left as f32, window.top as f32);
        let [low, high] = [start, start + window.size.as_vec2()].map(|at| 2.0 * at / self.size.as_vec2() - 1.0);
        Vec4::new(low.x, -high.y, high.x, -low.y)
    }

    fn target_projection(&self) -> Mat4 {
        let [left, bottom, right, top] = self.clip_rectangle(self.target).to_array();
        let scale = Vec3::new(2.0 / (right - left), 2.0 / (top - bottom), 1.0);
        let center = Vec3::new(left + right, bottom + top, 0.0) / 2.0;
        Mat4::from_scale(scale) * Mat4::from_translation(-center) * self.projection
    }
}

/// What follows from a projection.
struct Lens {
    forward: Vec3,
    focal: f32,
    orthographic_distance: f32,
    /// Takes x and y in the target's clip space, and 1, to the ray through that point.
    rays: Mat3,
}

impl Lens {
    fn new(view: &View, direction: DepthDirection) -> Self {
        let row = |matrix: &Mat4, index| matrix.row(index).truncate();
        let (up, depth, perspective) = (row(&view.projection, 1), row(&view.projection, 2), row(&view.projection, 3));
        let half_height = view.size.height as f32 / 2.0;
        if let Some(forward) = perspective.try_normalize() {
            let target = view.target_projection();
            let rays = Mat3::from_cols(row(&target, 0), row(&target, 1), perspective).transpose().inverse();
            let focal = half_height * up.reject_from_normalized(forward).length() / perspective.length();
            return Self { forward, focal, orthographic_distance: 0.0, rays };
        }
        let forward = depth.normalize() * if direction == DepthDirection::Reversed { -1.0 } else { 1.0 };
        let pixels_per_metre = half_height * up.length() / view.projection.w_axis.w.abs();
        let focal = ORTHOGRAPHIC_LENS * view.size.height as f32;
        let rays = Mat3::from_cols(Vec3::ZERO, Vec3::ZERO, forward);
        Self { forward, focal, orthographic_distance: focal / pixels_per_metre, rays }
    }
}

impl Runtime {
    pub(in crate::grass) fn view_uniforms(&self, view: &View, moment: Moment) -> ViewUniforms {
        let atmosphere = self.scene.atmosphere.at(moment.seconds);
        let to_sun = view.sun.map_or(atmosphere.to_sun(), |sun| sun.direction.normalize());
        let daylight = Daylight::new(to_sun.y, atmosphere.sun_intensity);
        let lens = Lens::new(view, self.config.depth_direction);
        let haze = atmosphere.haze.clamp(0.0, 1.0);
        let thinning = 1.0 + (view.eye.y - self.plain_height).max(0.0) / HAZE_HEIGHT;
        let shadow_pixels = self.capacity.shadow_size as f32;
        let light_projection = view.shadow_matrix.as_dmat4() * DMat4::from_translation(view.eye.as_dvec3());
        let bake = view.bake.clone().unwrap_or(BakeRegion { share: 0.0, band: LodBand::FINEST, blocks: 0..u32::MAX });
        ViewUniforms {
            wind: WindUniforms::new(self.scene.wind.state.at(moment.seconds), moment.seconds),
            projection: view.target_projection(),
            whole_projection: view.projection,
            light_projection: light_projection.as_mat4(),
            window: view.clip_rectangle(view.window),
            eye: view.eye,
            orthographic_distance: lens.orthographic_distance,
            forward: lens.forward,
            focal: lens.focal,
            ray_center: lens.rays.z_axis,
            lod_focal: lens.focal * view.detail.sqrt(),
            ray_right: lens.rays.x_axis,
            shadow_pixels,
            ray_up: lens.rays.y_axis,
            shadow_detail: (shadow_pixels / (SHADOW_TEXELS_PER_PIXEL * view.detail_pixels())).min(1.0),
            to_sun,
            exposure: atmosphere.exposure.clamp(-20.0, 20.0).exp2(),
            sun: view.sun.map_or(daylight.sun, |sun| sun.color),
            haze,
            glow: view.fog.map_or(daylight.glow, |_| Vec3::ZERO),
            scattering: view.fog.map_or(1.0, |_| 0.0),
            zenith: daylight.zenith,
            clouds: atmosphere.clouds.clamp(0.0, 1.0),
            horizon: view.fog.map_or(daylight.horizon, |fog| fog.color),
            fog_density: view.fog.map_or((0.0002 + 0.025 * haze.powi(3)) / thinning, |fog| fog.density.max(0.0)),
            ambient: view.ambient.unwrap_or(daylight.ambient),
            step_share: moment.step_share,
            debug: self.scene.debug as u32,
            is_draft: (view.detail < 1.0).into(),
            culls: view.culls.into(),
            bake_share: bake.share,
            bake_band: bake.band.0 as u32,
            first_block: bake.blocks.start,
            end_block: bake.blocks.end,
            padding: 0,
        }
    }
}
