//! The camera, the sun and the sky are sampled for each frame, and written as a USD camera and two lights.

use std::io::{self, Write};
use std::path::Path;

use glam::{Quat, Vec3};

use super::attribute::{Attribute, TimeCode};
use super::text::{self, Triple};
use crate::export::scene::SceneSnapshot;
use crate::grass::Daylight;

const PLACED_AND_TURNED: &str = "        uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:orient\"]\n";
/// The height of the film, in USD's tenths of a metre.
const APERTURE: f32 = 0.24;
/// The degrees that the sun spans.
const SUN_ANGLE: f32 = 0.53;

pub struct CameraAndLights {
    eye: Attribute,
    aim: Attribute,
    focal_length: Attribute,
    sun_aim: Attribute,
    sun_color: Attribute,
    sun_intensity: Attribute,
    sky_color: Attribute,
}

impl CameraAndLights {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            eye: Attribute::new("double3 xformOp:translate", folder)?,
            aim: Attribute::new("quatf xformOp:orient", folder)?,
            focal_length: Attribute::new("float focalLength", folder)?,
            sun_aim: Attribute::new("quatf xformOp:orient", folder)?,
            sun_color: Attribute::new("color3f inputs:color", folder)?,
            sun_intensity: Attribute::new("float inputs:intensity", folder)?,
            sky_color: Attribute::new("color3f inputs:color", folder)?,
        })
    }

    pub fn add(&mut self, frame: TimeCode, SceneSnapshot { scene, time, .. }: &SceneSnapshot) -> io::Result<()> {
        let camera = scene.camera.at(*time);
        let atmosphere = scene.atmosphere.at(*time);
        self.eye.set(frame, Triple(camera.eye))?;
        self.aim.set(frame, text::quaternion(camera.rotation()))?;
        self.focal_length.set(frame, APERTURE / 2.0 / (camera.fov.to_radians() / 2.0).tan())?;
        let daylight = Daylight::of(atmosphere);
        let exposure = atmosphere.exposure.exp2();
        let peak = daylight.sun.max_element();
        self.sun_aim.set(frame, text::quaternion(Quat::from_rotation_arc(Vec3::Z, atmosphere.to_sun())))?;
        self.sun_color.set(frame, Triple(daylight.sun / peak.max(f32::MIN_POSITIVE)))?;
        self.sun_intensity.set(frame, peak * exposure)?;
        self.sky_color.set(frame, Triple(daylight.ambient.lerp(daylight.horizon, 0.5) * exposure))
    }

    pub fn write_to(self, out: &mut impl Write, aspect: f32) -> io::Result<()> {
        write!(out, "    def Camera \"camera\"\n    {{\n{PLACED_AND_TURNED}")?;
        writeln!(
            out,
            "        float horizontalAperture = {}\n        float verticalAperture = {APERTURE}",
            APERTURE * aspect
        )?;
        writeln!(out, "        float2 clippingRange = (0.02, 100000)")?;
        for attribute in [self.eye, self.aim, self.focal_length] {
            attribute.write_to(out)?;
        }
        write!(
            out,
            "    }}\n    def DistantLight \"sun\"\n    {{\n        uniform token[] xformOpOrder = [\"xformOp:orient\"]\n"
        )?;
        writeln!(out, "        float inputs:angle = {SUN_ANGLE}\n        bool inputs:normalize = 1")?;
        for attribute in [self.sun_aim, self.sun_color, self.sun_intensity] {
            attribute.write_to(out)?;
        }
        write!(out, "    }}\n    def DomeLight \"sky\"\n    {{\n        float inputs:intensity = 1\n")?;
        self.sky_color.write_to(out)?;
        writeln!(out, "    }}")
    }
}
