//! A pack is a scene as one versioned, compressed file.
//!
//! A header is followed by sections, each a zlib stream. The first is the scene as JSON, in which a map is only its
//! size. The texels of the maps follow, one section each, and then the meshes. `docs/runtime.md` has the whole format.
//!
//! The reader checks the length and the checksum before it inflates anything, and each size against its limit before
//! it makes room for it.

mod meshes;
pub(super) mod texels;

use std::io::{Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;

use super::scene::check_map_size;
use super::{Error, Map, Scene, SceneError};
use crate::base::mesh::SharedMesh;

const MAGIC: &[u8; 8] = b"SWARDPAK";
const VERSION: u32 = 1;
const EXTENSION: &str = "swardpack";
/// The magic, the version, the checksum and the length.
const HEADER_BYTES: usize = 24;
const MAX_DESCRIPTION_BYTES: usize = 64 << 20;
/// Of all the maps together, once they are inflated.
const MAX_TEXEL_BYTES: usize = 2 << 30;

/// Why a pack cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum PackError {
    #[error("this is not a Sward grass pack")]
    NotAPack,
    #[error("the pack has format version {0}, and this Sward reads up to version {VERSION}. Update Sward")]
    Newer(u32),
    #[error("the pack is cut short: it has {found} of its {expected} bytes")]
    Truncated { found: u64, expected: u64 },
    #[error("the pack is damaged: {0}")]
    Damaged(String),
    #[error("the pack's {what} would take {} MiB, and the limit is {} MiB", bytes >> 20, limit >> 20)]
    TooLarge { what: &'static str, bytes: usize, limit: usize },
}

fn damaged(cause: impl ToString) -> PackError {
    PackError::Damaged(cause.to_string())
}

fn check_bytes(what: &'static str, bytes: usize, limit: usize) -> Result<(), PackError> {
    if bytes > limit { Err(PackError::TooLarge { what, bytes, limit }) } else { Ok(()) }
}

/// Whether a file's name says that it is a pack.
pub(crate) fn is_pack(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

impl Scene {
    pub(crate) const PACK_EXTENSION: &str = EXTENSION;

    /// Reads a pack from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let in_file = |cause: String| Error(SceneError::File { path: path.to_owned(), cause });
        let bytes = read_file(path).map_err(|error| in_file(error.to_string()))?;
        Self::from_pack(&bytes).map_err(|error| in_file(error.to_string()))
    }

    /// Reads a pack from memory. One that is cut short, altered or of a newer version is refused.
    pub fn from_pack(bytes: &[u8]) -> Result<Self, Error> {
        read(bytes).map_err(Error)
    }

    /// The host must hold the texels of every map.
    pub(crate) fn to_pack(&self) -> Result<Vec<u8>, SceneError> {
        self.validate()?;
        let description = serde_json::to_vec(self).map_err(damaged)?;
        check_bytes("animation", description.len(), MAX_DESCRIPTION_BYTES)?;
        check_map_sizes(self)?;
        let encode = |(map, quantity): (Map, _)| section(&texels::encode(map.values(), map.size(), quantity));
        let maps = self.maps().into_par_iter().map(encode).collect::<Result<Vec<_>, _>>()?;
        let meshes =
            self.meshes.par_iter().map(|it| section(&meshes::encode(&it.mesh))).collect::<Result<Vec<_>, _>>()?;
        Ok(with_header(&[section(&description)?, maps.concat(), meshes.concat()].concat()))
    }
}

/// Reads no further than the header says, so that a large file of another kind is not read at all.
fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let mut bytes = Vec::new();
    (&file).take(HEADER_BYTES as u64).read_to_end(&mut bytes)?;
    if let Ok(header) = PackHeader::read(&bytes) {
        file.take(header.length.saturating_add(1)).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn checksum(body: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(body);
    crc.sum()
}

pub(super) fn with_header(body: &[u8]) -> Vec<u8> {
    let length = body.len() as u64;
    [MAGIC, &VERSION.to_le_bytes()[..], &checksum(body).to_le_bytes(), &length.to_le_bytes(), body].concat()
}

pub(super) fn section(content: &[u8]) -> Result<Vec<u8>, PackError> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(content).map_err(damaged)?;
    let stream = encoder.finish().map_err(damaged)?;
    Ok([&(content.len() as u32).to_le_bytes()[..], &(stream.len() as u32).to_le_bytes(), &stream].concat())
}

/// Takes numbers and sections off the front of some bytes.
struct PackReader<'a>(&'a [u8]);

impl PackReader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], PackError> {
        let (taken, rest) = self.0.split_first_chunk().ok_or_else(|| damaged("a section is missing"))?;
        self.0 = rest;
        Ok(*taken)
    }

    /// `check` sees the section's size before it is inflated.
    fn section(&mut self, check: impl FnOnce(usize) -> Result<(), PackError>) -> Result<Vec<u8>, PackError> {
        let size = u32::from_le_bytes(self.take()?) as usize;
        let stored = u32::from_le_bytes(self.take()?) as usize;
        check(size)?;
        let (stream, rest) = self.0.split_at_checked(stored).ok_or_else(|| damaged("a section runs past the end"))?;
        self.0 = rest;
        // The buffer grows only as the stream fills it, whatever size the section claims.
        let mut content = Vec::new();
        ZlibDecoder::new(stream).take(size as u64 + 1).read_to_end(&mut content).map_err(damaged)?;
        if content.len() == size {
            Ok(content)
        } else {
            Err(damaged("a section does not have the size that it states"))
        }
    }
}

struct PackHeader {
    checksum: u32,
    /// Of what follows the header.
    length: u64,
}

impl PackHeader {
    fn read(bytes: &[u8]) -> Result<Self, PackError> {
        if bytes.is_empty() || !MAGIC.iter().zip(bytes).all(|(wanted, found)| wanted == found) {
            return Err(PackError::NotAPack);
        }
        let truncated = PackError::Truncated { found: bytes.len() as u64, expected: HEADER_BYTES as u64 };
        let mut reader = PackReader(bytes.get(MAGIC.len()..HEADER_BYTES).ok_or(truncated)?);
        match u32::from_le_bytes(reader.take()?) {
            VERSION => {
                Ok(Self { checksum: u32::from_le_bytes(reader.take()?), length: u64::from_le_bytes(reader.take()?) })
            }
            0 => Err(damaged("it has no format version")),
            newer => Err(PackError::Newer(newer)),
        }
    }
}

fn checked_body(bytes: &[u8]) -> Result<&[u8], PackError> {
    let header = PackHeader::read(bytes)?;
    let body = &bytes[HEADER_BYTES..];
    if (body.len() as u64) < header.length {
        let expected = header.length.saturating_add(HEADER_BYTES as u64);
        return Err(PackError::Truncated { found: bytes.len() as u64, expected });
    }
    if body.len() as u64 > header.length {
        return Err(damaged("it is longer than its header says"));
    }
    if checksum(body) == header.checksum { Ok(body) } else { Err(damaged("its checksum does not match its contents")) }
}

fn check_map_sizes(scene: &Scene) -> Result<(), SceneError> {
    let mut bytes: usize = 0;
    for (map, quantity) in scene.maps() {
        check_map_size(map.size())?;
        bytes = bytes.saturating_add(texels::encoded_bytes(map.size(), quantity));
    }
    Ok(check_bytes("maps", bytes, MAX_TEXEL_BYTES)?)
}

fn read(bytes: &[u8]) -> Result<Scene, SceneError> {
    let mut reader = PackReader(checked_body(bytes)?);
    let description = reader.section(|size| check_bytes("description", size, MAX_DESCRIPTION_BYTES))?;
    let mut scene: Scene = serde_json::from_slice(&description).map_err(damaged)?;
    scene.validate_numbers()?;
    check_map_sizes(&scene)?;
    for (map, quantity) in scene.maps_mut() {
        let expected = texels::encoded_bytes(map.size(), quantity);
        let is_expected = |size| if size == expected { Ok(()) } else { Err(damaged("a map has the wrong size")) };
        let values = texels::decode(&reader.section(is_expected)?, map.size(), quantity);
        *map = Map::of_values(map.size(), values.into());
    }
    for own in &mut scene.meshes {
        let expected = meshes::encoded_bytes(own.counts);
        let is_expected = |size| if size == expected { Ok(()) } else { Err(damaged("a mesh has the wrong size")) };
        own.mesh = SharedMesh::new(meshes::decode(&reader.section(is_expected)?, own.counts)?);
    }
    if reader.0.is_empty() { Ok(scene) } else { Err(damaged("it has more sections than maps and meshes").into()) }
}
