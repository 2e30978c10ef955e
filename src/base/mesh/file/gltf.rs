//! This reader takes glTF 2.0, as text or as a GLB. It validates the document, places the scene's primitives, loads the
//! buffers, and then adds each primitive with its material. Skins, morph targets and animations are left at rest.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use base64::Engine as _;
use glam::{Affine3A, Mat4, Vec2, Vec3, Vec4};
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::{Mode, Semantic};
use gltf::{Document, Gltf, Node, Primitive};

use super::{Builder, MOST_TRIANGLES, ParseFailure, check_triangles};
use crate::base::Picture;
use crate::base::image_file::{self, ColorSpace};
use crate::base::mesh::{Mesh, ModelPart};

/// The extensions that change how the triangles are stored, and what an artist knows them as.
const COMPRESSIONS: [(&str, &str); 4] = [
    ("KHR_draco_mesh_compression", "Draco compression"),
    ("EXT_meshopt_compression", "meshopt compression"),
    ("KHR_meshopt_compression", "meshopt compression"),
    ("KHR_mesh_quantization", "quantized vertices"),
];

pub fn read(path: &Path, builder: &mut Builder) -> Result<(), ParseFailure> {
    let parsed = Gltf::from_reader_without_validation(std::io::BufReader::new(std::fs::File::open(path)?));
    let Gltf { document, mut blob } = parsed.map_err(|error| format!("it is not glTF, or is damaged: {error}"))?;
    let document = validated(document, builder)?;
    let placed = placed_primitives(&document)?;
    let buffers = document.buffers().map(|buffer| {
        let bytes = match buffer.source() {
            gltf::buffer::Source::Bin => blob.take().ok_or_else(|| "the file has no binary part".into()),
            gltf::buffer::Source::Uri(uri) => fetch(uri, path, builder),
        };
        let bytes = bytes.map_err(|cause| format!("its buffer {} is missing: {cause}", buffer.index()))?;
        let is_whole = bytes.len() >= buffer.length();
        if is_whole { Ok(bytes) } else { Err(format!("its buffer {} is cut short", buffer.index())) }
    });
    let buffers = buffers.collect::<Result<Vec<_>, _>>()?;
    let mut file = GltfContents { path, buffers, pictures: BTreeMap::new() };
    for PlacedPrimitive { primitive, transform, name } in placed {
        let mut piece = file.piece(&primitive).map_err(|cause| format!("{name}: {cause}"))?;
        builder.check(&mut piece, &name)?;
        piece.transform(transform);
        let material = file.part(&primitive.material(), &mut piece, builder);
        builder.add(piece, &material)?;
    }
    Ok(())
}

fn validated(document: Document, builder: &mut Builder) -> Result<Document, ParseFailure> {
    let mut root = document.into_json();
    for required in std::mem::take(&mut root.extensions_required) {
        if let Some((_, known_as)) = COMPRESSIONS.iter().find(|(name, _)| *name == required) {
            return Err(format!("it uses {known_as} ({required}). Export it again without that").into());
        } else if required != "KHR_texture_transform" {
            builder.warn(format!("its extension {required} is not read"));
        }
    }
    Document::from_json(root).map_err(|error| match error {
        gltf::Error::Validation(faults) => {
            let describe = |(place, fault): &(_, _)| match fault {
                gltf::json::validation::Error::IndexOutOfBounds => format!("the index at {place} is out of range"),
                gltf::json::validation::Error::Missing => format!("{place} is missing"),
                _ => format!("{place} is not valid"),
            };
            faults.first().map(describe).unwrap_or_default().into()
        }
        other => other.into(),
    })
}

struct PlacedPrimitive<'a> {
    primitive: Primitive<'a>,
    transform: Affine3A,
    name: String,
}

fn has_triangles(primitive: &Primitive) -> bool {
    matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)
}

/// Those of the file's scene. A file without scenes gives each of its meshes as it is.
fn placed_primitives(document: &Document) -> Result<Vec<PlacedPrimitive<'_>>, ParseFailure> {
    let mut placed = Vec::new();
    let mut triangles = 0;
    let mut place = |mesh: gltf::Mesh<'_>, transform| {
        let name = mesh.name().map_or_else(|| format!("mesh {}", mesh.index()), |name| format!("\"{name}\""));
        let mesh = document.meshes().nth(mesh.index()).into_iter();
        for primitive in mesh.flat_map(|mesh| mesh.primitives()).filter(has_triangles) {
            let vertices = primitive.get(&Semantic::Positions).map_or(0, |it| it.count() as u64);
            let corners = primitive.indices().map_or(vertices, |it| it.count() as u64);
            // Vertices that no triangle uses take memory too.
            let own = if primitive.mode() == Mode::Triangles { corners / 3 } else { corners.saturating_sub(2) };
            triangles += own.max(vertices / 3).min(MOST_TRIANGLES + 1);
            check_triangles(triangles)?;
            placed.push(PlacedPrimitive { primitive, transform, name: name.clone() });
        }
        Ok::<_, ParseFailure>(())
    };
    let Some(scene) = document.default_scene().or(document.scenes().next()) else {
        for mesh in document.meshes() {
            place(mesh, Affine3A::IDENTITY)?;
        }
        return Ok(placed);
    };
    let mut pending: Vec<(Node, Affine3A)> = scene.nodes().map(|node| (node, Affine3A::IDENTITY)).collect();
    pending.reverse();
    let mut seen = BTreeSet::new();
    while let Some((node, parent)) = pending.pop() {
        if !seen.insert(node.index()) {
            return Err(format!("its node {} has two parents, or is its own ancestor", node.index()).into());
        }
        let transform = parent * Affine3A::from_mat4(Mat4::from_cols_array_2d(&node.transform().matrix()));
        // A skinned mesh is placed by its joints, which at rest leave it where it is.
        let own = if node.skin().is_some() { Affine3A::IDENTITY } else { transform };
        if let Some(mesh) = node.mesh() {
            place(mesh, own)?;
        }
        let first_child = pending.len();
        pending.extend(node.children().map(|child| (child, transform)));
        pending[first_child..].reverse();
    }
    Ok(placed)
}

fn fetch(uri: &str, path: &Path, builder: &mut Builder) -> Result<Vec<u8>, ParseFailure> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, text) = data.split_once(";base64,").ok_or("its data is not in Base64")?;
        return Ok(base64::engine::general_purpose::STANDARD.decode(text).map_err(|_| "its Base64 is damaged")?);
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    Ok(std::fs::read(builder.beside(path, &name)?)?)
}

struct GltfContents<'a> {
    path: &'a Path,
    buffers: Vec<Vec<u8>>,
    /// By the index of the image, and whether it is read as colour.
    pictures: BTreeMap<(usize, bool), Option<Arc<Picture>>>,
}

impl GltfContents<'_> {
    /// The reader takes for granted that an accessor lies within its buffer, and has the type of its attribute.
    fn check(&self, accessor: &gltf::Accessor, semantic: Option<&Semantic>) -> Result<(), ParseFailure> {
        let is_float = accessor.data_type() == DataType::F32;
        let is_expected = match semantic {
            Some(Semantic::Positions | Semantic::Normals) => is_float && accessor.dimensions() == Dimensions::Vec3,
            Some(Semantic::Tangents) => is_float && accessor.dimensions() == Dimensions::Vec4,
            Some(Semantic::TexCoords(_)) => accessor.dimensions() == Dimensions::Vec2,
            Some(_) => true,
            None => accessor.dimensions() == Dimensions::Scalar && !is_float,
        };
        let is_within = accessor.view().is_none_or(|view| {
            let stride = view.stride().unwrap_or(accessor.size()) as u128;
            let end = accessor.offset() as u128
                + stride * accessor.count().saturating_sub(1) as u128
                + accessor.size() as u128;
            let buffer = self.buffers[view.buffer().index()].len();
            end <= view.length() as u128 && view.offset().saturating_add(view.length()) <= buffer
        });
        match (is_expected, is_within && accessor.count() as u64 <= 3 * MOST_TRIANGLES) {
            (false, _) => Err(format!("accessor {} has the wrong type", accessor.index()).into()),
            (_, false) => Err(format!("accessor {} reaches past the end of its buffer", accessor.index()).into()),
            _ => Ok(()),
        }
    }

    fn piece(&self, primitive: &Primitive) -> Result<Mesh, ParseFailure> {
        for (semantic, accessor) in primitive.attributes() {
            self.check(&accessor, Some(&semantic))?;
        }
        if let Some(accessor) = primitive.indices() {
            self.check(&accessor, None)?;
        }
        if primitive.attributes().map(|(_, accessor)| accessor).chain(primitive.indices()).any(|it| it.count() == 0) {
            return Ok(Mesh::default());
        }
        let reader = primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice));
        let positions: Vec<Vec3> = reader.read_positions().into_iter().flatten().map(Vec3::from).collect();
        let order: Vec<u32> = match reader.read_indices() {
            Some(indices) => indices.into_u32().collect(),
            None => (0..positions.len() as u32).collect(),
        };
        let steps = 0..order.len().saturating_sub(2);
        let indices = match primitive.mode() {
            Mode::TriangleStrip => {
                steps.flat_map(|it| [order[it], order[it + 1 + it % 2], order[it + 2 - it % 2]]).collect()
            }
            Mode::TriangleFan => steps.flat_map(|it| [order[0], order[it + 1], order[it + 2]]).collect(),
            _ => order[..order.len() / 3 * 3].to_vec(),
        };
        Ok(Mesh {
            positions,
            normals: reader.read_normals().into_iter().flatten().map(Vec3::from).collect(),
            tangents: reader.read_tangents().into_iter().flatten().map(Vec4::from).collect(),
            uvs: reader.read_tex_coords(0).into_iter().flat_map(|uvs| uvs.into_f32()).map(Vec2::from).collect(),
            colors: reader.read_colors(0).into_iter().flat_map(|it| it.into_rgba_f32()).map(Vec4::from).collect(),
            indices,
            ..Mesh::default()
        })
    }

    fn picture(&mut self, image: gltf::Image, space: ColorSpace, builder: &mut Builder) -> Option<Arc<Picture>> {
        let mut read = || -> Result<Picture, ParseFailure> {
            let fetched;
            let bytes = match image.source() {
                gltf::image::Source::Uri { uri, .. } => {
                    fetched = fetch(uri, self.path, builder)?;
                    &fetched[..]
                }
                gltf::image::Source::View { view, .. } => {
                    let rest = self.buffers[view.buffer().index()].get(view.offset()..);
                    rest.and_then(|rest| rest.get(..view.length())).ok_or("it reaches past the end of its buffer")?
                }
            };
            image_file::read_embedded(bytes, space)
        };
        let key = (image.index(), space == ColorSpace::Srgb);
        if let Some(known) = self.pictures.get(&key) {
            return known.clone();
        }
        let picture = match read() {
            Ok(picture) => Some(Arc::new(picture)),
            Err(cause) => {
                builder.warn(format!("the texture {} is left out: {cause}", key.0));
                None
            }
        };
        self.pictures.insert(key, picture.clone());
        picture
    }

    /// A transform of the colour's texture goes into the piece's UVs.
    fn part(&mut self, material: &gltf::Material, piece: &mut Mesh, builder: &mut Builder) -> ModelPart {
        if material.index().is_none() {
            return ModelPart {
                color: if piece.colors.is_empty() { ModelPart::default().color } else { Vec4::ONE },
                ..ModelPart::default()
            };
        }
        let surface = material.pbr_metallic_roughness();
        let color = surface.base_color_texture();
        if let Some(transform) = color.as_ref().and_then(|it| it.texture_transform()) {
            let (offset, scale) = (Vec2::from(transform.offset()), Vec2::from(transform.scale()));
            let rotation = Vec2::from_angle(-transform.rotation());
            for uv in &mut piece.uvs {
                *uv = offset + rotation.rotate(*uv * scale);
            }
        }
        ModelPart {
            triangles: 0..0,
            color: surface.base_color_factor().into(),
            texture: color.and_then(|it| self.picture(it.texture().source(), ColorSpace::Srgb, builder)),
            normal_map: material
                .normal_texture()
                .and_then(|it| self.picture(it.texture().source(), ColorSpace::Data, builder)),
            roughness: surface.roughness_factor(),
            is_cut_out: material.alpha_mode() != gltf::material::AlphaMode::Opaque,
        }
    }
}
