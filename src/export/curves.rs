//! The curves export writes every blade of a scene as one polyline in a Wavefront OBJ file.

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;

use super::{ExportError, Exporter, Pending};
use crate::base::files::WriteError;
use crate::grass::{BladeKnots, KNOTS, Scene};

pub fn write(exporter: &mut Exporter, scene: &Scene, time: f64, path: PathBuf) -> Result<Pending, ExportError> {
    let pending = Pending::create(path)?;
    let mut out = pending.file.writer();
    let failed = WriteError::at(&pending.path);
    writeln!(out, "# Blades of grass, each of {KNOTS} knots from root to tip, in metres with Y up\no grass")
        .map_err(&failed)?;
    let mut written = 0;
    exporter.renderer.with_player(|player| {
        player.blade_curves(scene, time, &exporter.job, |curves| {
            let blades: Vec<String> =
                curves.par_iter().enumerate().map(|(index, curve)| blade(curve, written + index)).collect();
            written += curves.len();
            for text in &blades {
                out.write_all(text.as_bytes()).map_err(&failed)?;
            }
            Ok::<_, ExportError>(())
        })
    })?;
    out.flush().map_err(&failed)?;
    drop((out, failed));
    Ok(pending)
}

fn blade(curve: &BladeKnots, index: usize) -> String {
    let mut text = String::new();
    for knot in curve {
        writeln!(text, "v {} {} {}", knot.x, knot.y, knot.z).ok();
    }
    text.push('l');
    for vertex in index * KNOTS + 1..=(index + 1) * KNOTS {
        write!(text, " {vertex}").ok();
    }
    text + "\n"
}
