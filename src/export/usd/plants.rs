//! Heads, leaves and scattered meshes are written as USD instances, with a prototype for each piece of a plant.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use glam::Vec3;

use super::attribute::{Attribute, TimeCode};
use super::surface::{SurfaceInput, UsdSurface};
use super::text::{self, Triple};
use crate::base::mesh::Mesh;
use crate::export::gltf::BLADE_ROUGHNESS;
use crate::grass::{Knot, Plant};

const MATERIAL: &str = "plant_parts";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PieceId {
    species: usize,
    piece: usize,
}

pub struct Plants {
    prototypes: Vec<Mesh>,
    indices: BTreeMap<PieceId, usize>,
    kinds: Attribute,
    positions: Attribute,
    orientations: Attribute,
    scales: Attribute,
}

impl Plants {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            prototypes: Vec::new(),
            indices: BTreeMap::new(),
            kinds: Attribute::new("int[] protoIndices", folder)?,
            positions: Attribute::new("point3f[] positions", folder)?,
            orientations: Attribute::new("quath[] orientations", folder)?,
            scales: Attribute::new("float3[] scales", folder)?,
        })
    }

    fn lists(&mut self) -> impl Iterator<Item = &mut Attribute> {
        [&mut self.kinds, &mut self.positions, &mut self.orientations, &mut self.scales].into_iter()
    }

    pub fn begin(&mut self, frame: TimeCode) -> io::Result<()> {
        self.lists().try_for_each(|list| list.begin_list(frame))
    }

    /// All leaves of a prototype take the colour of its first.
    pub fn add(&mut self, knots: &[Knot], plant: &Plant, shift: Vec3) -> io::Result<()> {
        for (index, piece) in plant.model.pieces.iter().enumerate() {
            let placement = piece.placement(knots);
            let id = PieceId { species: plant.model.species, piece: index };
            let kind = *self.indices.entry(id).or_insert(self.prototypes.len());
            if kind == self.prototypes.len() {
                let mut mesh = piece.levels[0].clone();
                for color in &mut mesh.colors {
                    *color *= placement.tint.extend(1.0);
                }
                self.prototypes.push(mesh);
            }
            self.kinds.push(kind)?;
            self.positions.push(Triple(placement.position + shift))?;
            self.orientations.push(text::quaternion(placement.rotation))?;
            self.scales.push(Triple(Vec3::splat(plant.scale)))?;
        }
        Ok(())
    }

    pub fn end(&mut self) -> io::Result<()> {
        self.lists().try_for_each(Attribute::end_list)
    }

    pub fn write_to(self, out: &mut impl Write) -> io::Result<()> {
        if self.prototypes.is_empty() {
            return Ok(());
        }
        let mut surface = UsdSurface::new(MATERIAL);
        surface.read_display_color();
        surface.set(SurfaceInput::Roughness, BLADE_ROUGHNESS);
        write!(out, "{}    def PointInstancer \"plants\"\n    {{\n", surface.text())?;
        let targets: Vec<String> = (0..self.prototypes.len()).map(|index| format!("<piece_{index}>")).collect();
        writeln!(out, "        rel prototypes = [{}]", targets.join(", "))?;
        for attribute in [self.kinds, self.positions, self.orientations, self.scales] {
            attribute.write_to(out)?;
        }
        for (index, mesh) in self.prototypes.iter().enumerate() {
            out.write_all(text::mesh(&format!("piece_{index}"), MATERIAL, mesh).as_bytes())?;
        }
        writeln!(out, "    }}")
    }
}
