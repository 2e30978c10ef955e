//! A Wavefront OBJ is read with the colours and textures of its material library. Its triangles are counted first. Then
//! `tobj` parses it, and each object's polygons are cut into triangles.

use std::cell::RefCell;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use tobj::LoadError;

use super::{Builder, ParseFailure, check_triangles};
use crate::base::image_file::{self, ColorSpace};
use crate::base::mesh::{Mesh, ModelPart};

/// Passes the file on as UTF-8, whatever its names are written in, and without a byte-order mark or its comments.
struct Utf8Lines {
    file: BufReader<File>,
    line: std::io::Cursor<Vec<u8>>,
}

impl Read for Utf8Lines {
    fn read(&mut self, target: &mut [u8]) -> std::io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            let mut line = std::mem::take(self.line.get_mut());
            line.clear();
            self.file.read_until(b'\n', &mut line)?;
            if !line.is_ascii() {
                line = String::from_utf8_lossy(&line).replace('\u{feff}', " ").into_bytes();
            }
            if let Some(comment) = line.iter().position(|&byte| byte == b'#') {
                line.splice(comment.., [b'\n']);
            }
            self.line = std::io::Cursor::new(line);
        }
        self.line.read(target)
    }
}

fn lines_of(path: &Path) -> std::io::Result<BufReader<Utf8Lines>> {
    Ok(BufReader::new(Utf8Lines {
        file: BufReader::with_capacity(1 << 16, File::open(path)?),
        line: Default::default(),
    }))
}

/// Stops as soon as there are too many.
fn count_triangles(path: &Path) -> Result<(), ParseFailure> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
    let mut line = Vec::new();
    let mut count = 0;
    while file.read_until(b'\n', &mut line)? > 0 {
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        if words.next() == Some(b"f") {
            count += words.count().saturating_sub(2) as u64;
            check_triangles(count)?;
        }
        line.clear();
    }
    Ok(())
}

fn describe(error: LoadError) -> &'static str {
    match error {
        LoadError::FaceVertexOutOfBounds => "the index of a face's vertex is out of range",
        LoadError::FaceTexCoordOutOfBounds => "the index of a face's UV is out of range",
        LoadError::FaceNormalOutOfBounds => "the index of a face's normal is out of range",
        LoadError::PositionParseError | LoadError::ScalingByZeroError => "a line `v` does not hold a position",
        LoadError::NormalParseError => "a line `vn` does not hold a normal",
        LoadError::TexcoordParseError => "a line `vt` does not hold a UV",
        LoadError::FaceParseError | LoadError::InvalidPolygon => "a line `f` does not hold a face",
        _ => "it is not an OBJ file, or is damaged",
    }
}

pub fn read(path: &Path, builder: &mut Builder) -> Result<(), ParseFailure> {
    count_triangles(path)?;
    let options =
        tobj::LoadOptions { single_index: false, triangulate: false, ignore_points: true, ignore_lines: true };
    let shared = RefCell::new(&mut *builder);
    let library = |name: &Path| {
        let mut builder = shared.borrow_mut();
        let opened = builder.beside(path, &name.to_string_lossy()).and_then(|file| Ok(lines_of(&file)?));
        match opened {
            Ok(mut lines) => tobj::load_mtl_buf(&mut lines),
            Err(cause) => {
                builder.warn(format!("its materials are left out: {cause}"));
                Err(LoadError::OpenFileFailed)
            }
        }
    };
    let (objects, materials) = tobj::load_obj_buf(&mut lines_of(path)?, &options, library).map_err(describe)?;
    let materials: Vec<ModelPart> = materials.unwrap_or_default().iter().map(|it| part_of(it, path, builder)).collect();
    for tobj::Model { mesh, name } in objects {
        let material = mesh.material_id.and_then(|index| materials.get(index)).cloned().unwrap_or_default();
        let mut piece = piece_of(&mesh);
        let name = if name == "unnamed_object" { "the mesh".to_owned() } else { format!("\"{name}\"") };
        builder.check(&mut piece, &name)?;
        builder.add(piece, &material)?;
    }
    Ok(())
}

fn part_of(material: &tobj::Material, path: &Path, builder: &mut Builder) -> ModelPart {
    let texture = material.diffuse_texture.as_deref().and_then(|words| {
        // Options may stand before the name.
        let name = if words.starts_with('-') { words.rsplit(' ').next()? } else { words };
        let read = builder.beside(path, name).and_then(|file| Ok(image_file::read(&file, ColorSpace::Srgb)?));
        match read {
            Ok(picture) => Some(Arc::new(picture)),
            Err(cause) => {
                builder.warn(format!("a texture is left out: {cause}"));
                None
            }
        }
    });
    let plain = material.diffuse.map_or(ModelPart::default().color, |color| Vec3::from(color).extend(1.0));
    ModelPart { color: if texture.is_some() { glam::Vec4::ONE } else { plain }, texture, ..ModelPart::default() }
}

/// A vertex for each different combination of position, UV and normal.
fn piece_of(source: &tobj::Mesh) -> Mesh {
    let corners = source.indices.len();
    let positions: &[Vec3] = bytemuck::cast_slice(&source.positions);
    let own = |indices: &[u32], corner: usize| indices.get(corner).copied().filter(|_| indices.len() == corners);
    let combination = |corner| [own(&source.texcoord_indices, corner), own(&source.normal_indices, corner)];
    let mut triangles = Vec::new();
    let mut next = 0;
    for arity in source.face_arities.iter().copied().chain(std::iter::repeat(3)) {
        let face = next..next + arity as usize;
        if face.end > corners {
            break;
        }
        next = face.end;
        let outline: Vec<Vec3> = source.indices[face.clone()].iter().map(|&index| positions[index as usize]).collect();
        triangles.extend(triangulate(&outline).into_iter().map(|corner| face.start + corner));
    }
    let colors: &[Vec3] = bytemuck::cast_slice(&source.vertex_color);
    let plain = Mesh {
        positions: positions.to_vec(),
        colors: colors
            .iter()
            .filter(|_| colors.len() == positions.len())
            .map(|it| it.map(crate::base::color::srgb_to_linear).extend(1.0))
            .collect(),
        indices: triangles.iter().map(|&corner| source.indices[corner]).collect(),
        ..Mesh::default()
    };
    let corner_combinations: Vec<_> = triangles.into_iter().map(combination).collect();
    let (mut piece, combinations) = plain.split_by(&corner_combinations);
    let uvs: &[Vec2] = bytemuck::cast_slice(&source.texcoords);
    let normals: &[Vec3] = bytemuck::cast_slice(&source.normals);
    piece.uvs =
        combinations.iter().filter_map(|[uv, _]| uvs.get((*uv)? as usize)).map(|uv| uv.with_y(1.0 - uv.y)).collect();
    piece.normals = combinations.iter().filter_map(|[_, normal]| normals.get((*normal)? as usize)).copied().collect();
    piece
}

/// The corners of triangles that fill a polygon, which may be concave.
fn triangulate(outline: &[Vec3]) -> Vec<usize> {
    let count = outline.len();
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let normal: Vec3 = edges.map(|(from, to)| (*from - outline[0]).cross(*to - outline[0])).sum();
    let turn = |at: usize| {
        (outline[(at + 1) % count] - outline[at]).cross(outline[(at + 2) % count] - outline[at]).dot(normal)
    };
    let mut corners = Vec::new();
    if normal.is_finite() && (0..count).any(|at| turn(at) < 0.0) {
        let (across, up) = normal.normalize_or(Vec3::Y).any_orthonormal_pair();
        let flat: Vec<[f32; 2]> =
            outline.iter().map(|point| [across, up].map(|axis| (*point - outline[0]).dot(axis))).collect();
        earcut::Earcut::new().earcut(flat.iter().copied(), &[], &mut corners);
        for triangle in corners.as_chunks_mut::<3>().0 {
            let [a, b, c] = triangle.map(|corner: usize| outline[corner]);
            if (b - a).cross(c - a).dot(normal) < 0.0 {
                triangle.swap(1, 2);
            }
        }
    }
    if corners.is_empty() { (2..count).flat_map(|last| [0, last - 1, last]).collect() } else { corners }
}
