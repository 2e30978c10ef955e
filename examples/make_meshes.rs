//! This program makes the models that the example graphs use. Run it as `cargo run --example make_meshes
//! graphs/meshes`.

use std::f32::consts::{PI, TAU};
use std::fmt::Write;
use std::path::PathBuf;

struct Vertex {
    position: [f32; 3],
    uv: [f32; 2],
}

/// A closed band of quads round the y axis. `vertex` takes the share of the way round, and of the way from the first
/// ring to the last.
struct Band<'a> {
    columns: usize,
    rows: usize,
    vertex: &'a dyn Fn(f32, f32) -> Vertex,
}

/// The text of an OBJ file. Sward works out the normals.
fn obj(bands: &[Band], has_uvs: bool) -> Result<String, std::fmt::Error> {
    let (mut text, mut first) = (String::new(), 1);
    for &Band { columns, rows, vertex } in bands {
        for index in 0..(columns + 1) * (rows + 1) {
            let (column, row) = (index % (columns + 1), index / (columns + 1));
            let at = |column: usize| vertex(column as f32 / columns as f32, row as f32 / rows as f32);
            // The seam has the same points on both sides. Adding zero turns -0 into 0.
            let [x, y, z] = at(column % columns).position.map(|it| (it * 1e4).round() / 1e4 + 0.0);
            writeln!(text, "v {x} {y} {z}")?;
            if has_uvs {
                let [u, v] = at(column).uv.map(|it| (it * 1e4).round() / 1e4);
                writeln!(text, "vt {u} {v}")?;
            }
        }
        for corner in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
            let corners = [corner, corner + 1, corner + columns + 2, corner + columns + 1];
            writeln!(
                text,
                "f {}",
                corners.map(|it| if has_uvs { format!("{it}/{it}") } else { it.to_string() }).join(" ")
            )?;
        }
        first += (columns + 1) * (rows + 1);
    }
    Ok(text)
}

fn round_y(share: f32, radius: f32, height: f32) -> [f32; 3] {
    [radius * (TAU * share).sin(), height, radius * (TAU * share).cos()]
}

/// Smooth noise from about -1 to 1, as a sum of waves in unrelated directions.
fn waves([x, y, z]: [f32; 3], frequency: f32) -> f32 {
    let wave = |index: u8| {
        let seed = f32::from(index);
        let along = x * (2.4 * seed).cos() + z * (2.4 * seed).sin() + y * (1.7 * seed + 0.5).sin();
        (along * frequency * (1.0 + 0.21 * seed) + 5.3 * seed).sin()
    };
    (0..7).map(wave).sum::<f32>() / 3.5
}

/// The radius and the height of an urn in metres, from the middle of its foot to the inside of its bowl.
const URN: [[f32; 2]; 25] = [
    [0.0, 0.0],
    [0.15, 0.0],
    [0.165, 0.012],
    [0.16, 0.04],
    [0.125, 0.052],
    [0.075, 0.085],
    [0.052, 0.13],
    [0.078, 0.155],
    [0.06, 0.178],
    [0.11, 0.205],
    [0.19, 0.255],
    [0.228, 0.325],
    [0.222, 0.385],
    [0.196, 0.41],
    [0.208, 0.432],
    [0.182, 0.46],
    [0.182, 0.54],
    [0.215, 0.615],
    [0.275, 0.665],
    [0.288, 0.69],
    [0.255, 0.702],
    [0.19, 0.64],
    [0.155, 0.54],
    [0.13, 0.4],
    [0.0, 0.36],
];
const FLUTES: f32 = 16.0;

fn urn(round: f32, along: f32) -> Vertex {
    let place = along * (URN.len() - 1) as f32;
    let (knot, share) = (place as usize, place.fract());
    // A Catmull-Rom spline passes through the points of the outline.
    let [radius, height] = [0, 1].map(|axis| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| URN[(knot + step).saturating_sub(1).min(URN.len() - 1)][axis]);
        b + 0.5 * share * (c - a + share * (2.0 * a - 5.0 * b + 4.0 * c - d + share * (3.0 * (b - c) + d - a)))
    });
    let belly = (PI * ((place - 8.6) / 4.3).clamp(0.0, 1.0)).sin().max(0.0).sqrt();
    let flute = 0.13 * belly * ((PI * FLUTES * round).sin().abs() - 0.6);
    Vertex { position: round_y(round, radius * (1.0 + flute), height), uv: [round, along] }
}

/// `down` runs from 0 at the rim to 1 at the lowest point, and to -1 at the middle of the top.
fn island(round: f32, down: f32) -> Vertex {
    let rim = 4.0 + 0.55 * waves(round_y(round, 1.0, 0.0), 1.3);
    let (radius, height) = if down <= 0.0 {
        let share = (PI / 2.0 * (1.0 + down)).sin();
        (rim * share, 0.55 * (1.0 - share.powi(6)).max(0.0).sqrt() + 0.5 * (1.0 - share * share))
    } else {
        (rim * (1.0 - down).powf(0.9) * (1.0 + 0.45 * down), -5.0 * down.powf(0.95))
    };
    let plain = round_y(round, radius, height);
    let crags = 0.36 * (0.45 - waves(plain, 1.0).abs()) + 0.2 * (0.45 - waves(plain, 2.6).abs());
    let ledges = 0.1 * (4.5 * height + 1.5 * waves(plain, 0.6)).sin();
    let rocky = ((down + 0.1) * 6.0).clamp(0.0, 1.0);
    let widened = radius + rocky * (1.5 * crags + ledges) * radius.min(1.2);
    let raised = height + (1.0 - rocky) * 0.22 * waves(plain, 0.55) + rocky * down.max(0.0) * crags;
    // The top and the underside each take a disc of the picture.
    let (center, reach) = if down <= 0.0 { (0.72, 0.27 * (1.0 + down).min(1.0)) } else { (0.31, 0.3 * (1.0 - down)) };
    let [u, _, v] = round_y(round, reach, 0.0);
    Vertex { position: round_y(round, widened, raised), uv: [center + u, center + v * down.signum()] }
}

fn boulder(round: f32, along: f32) -> Vertex {
    let direction = round_y(round, (PI * along).sin().max(0.0), -(PI * along).cos());
    let radius = 0.5 + 0.13 * (0.45 - waves(direction, 1.2).abs()) + 0.03 * waves(direction, 3.5);
    Vertex {
        position: [1.2 * radius * direction[0], radius * direction[1] + 0.25, 0.9 * radius * direction[2]],
        uv: [0.0; 2],
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name the folder to write into")?);
    let underside =
        Band { columns: 96, rows: 36, vertex: &|round, along| island(round, (1.0 - along).max(f32::MIN_POSITIVE)) };
    let top = Band { columns: 96, rows: 14, vertex: &|round, along| island(round, -along) };
    std::fs::create_dir_all(&folder)?;
    std::fs::write(folder.join("urn.obj"), obj(&[Band { columns: 96, rows: 72, vertex: &urn }], true)?)?;
    std::fs::write(folder.join("island.obj"), obj(&[underside, top], true)?)?;
    std::fs::write(folder.join("boulder.obj"), obj(&[Band { columns: 28, rows: 16, vertex: &boulder }], false)?)?;
    Ok(())
}
