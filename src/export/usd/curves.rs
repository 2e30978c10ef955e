//! The blades are written as USD curves, with a width and a colour at each knot.

use std::io::{self, Write};
use std::path::Path;

use glam::Vec3;

use super::attribute::{Attribute, TimeCode};
use super::surface::{SurfaceInput, UsdSurface};
use super::text::{self, BINDS_MATERIAL, Rounded, Triple};
use crate::export::gltf::BLADE_ROUGHNESS;
use crate::grass::Knot;

/// Only their points move, unless the graph animates what they look like.
pub struct Curves {
    points: Attribute,
    extent: Attribute,
    counts: Attribute,
    widths: Attribute,
    colors: Attribute,
    low: Vec3,
    high: Vec3,
    /// Whether this frame also gives their counts, widths and colours.
    is_describing: bool,
}

impl Curves {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            points: Attribute::new("point3f[] points", folder)?,
            extent: Attribute::new("float3[] extent", folder)?,
            counts: Attribute::new("int[] curveVertexCounts", folder)?,
            widths: Attribute::new("float[] widths", folder)?,
            colors: Attribute::new("color3f[] primvars:displayColor", folder)?,
            low: Vec3::MAX,
            high: Vec3::MIN,
            is_describing: false,
        })
    }

    fn described(&mut self) -> impl Iterator<Item = &mut Attribute> {
        let is_describing = self.is_describing;
        [&mut self.counts, &mut self.widths, &mut self.colors].into_iter().filter(move |_| is_describing)
    }

    /// `description` is the frame for their counts, widths and colours, if those are given now.
    pub fn begin(&mut self, frame: TimeCode, description: Option<TimeCode>) -> io::Result<()> {
        self.low = Vec3::MAX;
        self.high = Vec3::MIN;
        self.is_describing = description.is_some();
        self.points.begin_list(frame)?;
        self.described().try_for_each(|attribute| attribute.begin_list(description.flatten()))
    }

    /// `shift` moves the blade, and `narrowing` multiplies its width.
    pub fn add(&mut self, knots: &[Knot], shift: Vec3, narrowing: f32) -> io::Result<()> {
        for knot in knots {
            let point = knot.position + shift;
            self.low = self.low.min(point - knot.half_width);
            self.high = self.high.max(point + knot.half_width);
            self.points.push(Triple(point))?;
            if self.is_describing {
                self.widths.push(Rounded(2.0 * knot.half_width * narrowing))?;
                self.colors.push(Triple(knot.color))?;
            }
        }
        if self.is_describing { self.counts.push(knots.len()) } else { Ok(()) }
    }

    pub fn end(&mut self, frame: TimeCode) -> io::Result<()> {
        let corners = if self.low.x <= self.high.x { [self.low, self.high] } else { [Vec3::ZERO; 2] };
        self.extent.set(frame, text::triples(&corners))?;
        self.points.end_list()?;
        self.described().try_for_each(Attribute::end_list)
    }

    pub fn write_to(self, out: &mut impl Write) -> io::Result<()> {
        let mut surface = UsdSurface::new("grass");
        surface.read_display_color();
        surface.set(SurfaceInput::Roughness, BLADE_ROUGHNESS);
        write!(
            out,
            "{}    def BasisCurves \"blades\" {BINDS_MATERIAL}\n    {{\n{}",
            surface.text(),
            text::binding("grass")
        )?;
        writeln!(out, "        uniform token type = \"linear\"")?;
        for declaration in ["float[] widths", "color3f[] primvars:displayColor"] {
            writeln!(out, "        {declaration} (interpolation = \"vertex\")")?;
        }
        for attribute in [self.extent, self.counts, self.widths, self.colors, self.points] {
            attribute.write_to(out)?;
        }
        writeln!(out, "    }}")
    }
}
