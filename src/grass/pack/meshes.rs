//! A pack stores the lists of a mesh as bytes: positions, normals, UVs and colours as floats, and then the indices.

use bytemuck::Pod;

use super::{PackError, damaged};
use crate::base::mesh::Mesh;
use crate::grass::scene::MeshCounts;

const WORD: usize = size_of::<u32>();

pub(super) fn encoded_bytes(counts: MeshCounts) -> usize {
    let floats = 6 + 2 * usize::from(counts.has_uvs) + 4 * usize::from(counts.has_colors);
    WORD * (floats * counts.vertices as usize + 3 * counts.triangles as usize)
}

pub(super) fn encode(mesh: &Mesh) -> Vec<u8> {
    let lists: [&[u32]; 5] = [
        bytemuck::cast_slice(&mesh.positions),
        bytemuck::cast_slice(&mesh.normals),
        bytemuck::cast_slice(&mesh.uvs),
        bytemuck::cast_slice(&mesh.colors),
        &mesh.indices,
    ];
    lists.into_iter().flatten().flat_map(|word| word.to_le_bytes()).collect()
}

fn take<T: Pod>(words: &mut &[u32], count: u32) -> Vec<T> {
    let (own, rest) = words.split_at(count as usize * size_of::<T>() / WORD);
    *words = rest;
    own.chunks_exact(size_of::<T>() / WORD)
        .map(|item| bytemuck::pod_read_unaligned(bytemuck::cast_slice(item)))
        .collect()
}

/// `bytes` must have the length that [`encoded_bytes`] gives.
pub(super) fn decode(bytes: &[u8], counts: MeshCounts) -> Result<Mesh, PackError> {
    let words: Vec<u32> = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
    let (floats, indices) = words.split_at(words.len() - 3 * counts.triangles as usize);
    if indices.iter().any(|&index| index >= counts.vertices)
        || floats.iter().any(|&bits| !f32::from_bits(bits).is_finite())
    {
        return Err(damaged("a mesh has an index out of range, or a number that is not finite"));
    }
    let rest = &mut &*floats;
    Ok(Mesh {
        positions: take(rest, counts.vertices),
        normals: take(rest, counts.vertices),
        uvs: take(rest, counts.vertices * u32::from(counts.has_uvs)),
        colors: take(rest, counts.vertices * u32::from(counts.has_colors)),
        indices: indices.to_vec(),
        ..Mesh::default()
    })
}
