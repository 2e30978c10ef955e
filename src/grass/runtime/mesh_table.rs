//! The shaders read a mesh as a table, which is one list of entries of four words.
//!
//! The triangles come first, each as its three vertices and the place where it starts on the surface's line, with one
//! more entry for the line's end. Each vertex then takes two entries. A surface also has the bounds of its patches,
//! level by level: the least corner with the greatest y of a normal, the greatest corner with the first triangle, and
//! the rectangle of UVs. `surface.wgsl` reads all of this.

use glam::{Vec2, Vec3, Vec4};

use super::bands::BANDS;
use crate::base::mesh::{Bounds, Mesh};

pub(super) const PATCH_WORDS: u32 = 3;
/// A surface is divided into patches of about this many m², as far as these depths of the quadtree allow.
const PATCH_AREA: f64 = 0.04;
const PATCH_DEPTHS: std::ops::RangeInclusive<u32> = 5..=8;
/// The most triangles that cutting may add to a surface, and to a part that is only drawn.
const SURFACE_BUDGET: f32 = 3e5;
const PART_BUDGET: f32 = 3e4;
/// Fewer triangles than this are put in order by one thread.
const LEAST_SHARED: usize = 4096;

type TableEntry = [u32; 4];

/// Where things are in a table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TableLayout {
    pub triangles: u32,
    pub first_vertex: u32,
    pub first_patch: u32,
    pub patch_depth: u32,
    pub longest_edge: f32,
    /// For a part of a plant, the triangles of each band.
    pub level_triangles: [u32; BANDS],
}

pub(super) struct MeshTable {
    pub entries: Vec<TableEntry>,
    pub layout: TableLayout,
}

/// What is known of the triangles that reach into a patch.
#[derive(Clone, Copy)]
struct Patch {
    bounds: Bounds,
    /// No normal in it has a greater y.
    rise: f32,
    uv_low: Vec2,
    uv_high: Vec2,
    first_triangle: u32,
}

impl Patch {
    const EMPTY: Self =
        Self { bounds: Bounds::EMPTY, rise: -1.0, uv_low: Vec2::MAX, uv_high: Vec2::MIN, first_triangle: u32::MAX };

    fn of_triangle(mesh: &Mesh, triangle: usize) -> Self {
        let corners = mesh.triangles()[triangle].map(|index| index as usize);
        let [a, b, c] = corners.map(|index| mesh.normals[index].normalize_or(Vec3::Y));
        let [first, second, third] = corners.map(|index| mesh.uvs[index]);
        // A blend of normals is shorter than they are, and rises more once it has length 1 again.
        let highest = a.y.max(b.y).max(c.y);
        let shortest = a.dot(b).min(b.dot(c)).min(c.dot(a)).max(1e-4).sqrt();
        Self {
            bounds: Bounds::of(mesh.corners(triangle)),
            rise: highest.max(highest / shortest) + 1e-3,
            uv_low: first.min(second).min(third),
            uv_high: first.max(second).max(third),
            first_triangle: triangle as u32,
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            rise: self.rise.max(other.rise),
            uv_low: self.uv_low.min(other.uv_low),
            uv_high: self.uv_high.max(other.uv_high),
            first_triangle: self.first_triangle.min(other.first_triangle),
        }
    }

    fn entries(self) -> [TableEntry; PATCH_WORDS as usize] {
        let repeat = self.uv_low.floor();
        let high = self.bounds.high.to_array().map(f32::to_bits);
        let wraps = (self.uv_high - repeat).cmpgt(Vec2::ONE);
        let uv = [
            Vec2::select(wraps, Vec2::ZERO, self.uv_low - repeat),
            Vec2::select(wraps, Vec2::ONE, self.uv_high - repeat),
        ];
        [
            bytemuck::cast(self.bounds.low.extend(self.rise).to_array()),
            [high[0], high[1], high[2], self.first_triangle],
            bytemuck::cast(uv),
        ]
    }
}

fn vertex_entries(mesh: &Mesh, index: usize) -> [TableEntry; 2] {
    let color = mesh.colors.get(index).map_or(Vec4::ONE, |color| color.clamp(Vec4::ZERO, Vec4::ONE));
    let color = u32::from_le_bytes(color.to_array().map(|channel| (channel.sqrt() * 255.0).round() as u8));
    let [x, y, z] = mesh.positions[index].to_array().map(f32::to_bits);
    let normal = mesh.normals[index]
        .normalize_or(Vec3::Y)
        .to_array()
        .map(|part| u32::from((part * 32767.0).round() as i16 as u16));
    let along = mesh.wind.get(index).map_or(0, |wind| (wind.x.clamp(0.0, 1.0) * 32767.0).round() as u32);
    let uv = mesh.uvs[index].to_array().map(f32::to_bits);
    [[x, y, z, color], [uv[0], uv[1], normal[0] | (normal[1] << 16), normal[2] | (along << 16)]]
}

/// A triangle on its way into order.
struct SortedTriangle {
    center: Vec3,
    corners: [u32; 3],
}

/// Halves the triangles along their longest side again and again, so that any run of them lies together.
fn put_in_order(triangles: &mut [SortedTriangle]) {
    if triangles.len() < 2 {
        return;
    }
    let axis = Bounds::of(triangles.iter().map(|triangle| triangle.center)).size().max_position();
    let middle = triangles.len() / 2;
    triangles.select_nth_unstable_by(middle, |a, b| a.center[axis].total_cmp(&b.center[axis]));
    let (first, second) = triangles.split_at_mut(middle);
    if middle < LEAST_SHARED {
        put_in_order(first);
        put_in_order(second);
    } else {
        rayon::join(|| put_in_order(first), || put_in_order(second));
    }
}

impl MeshTable {
    /// `starts` has a place for each triangle, and one for the end.
    fn new(mesh: &Mesh, starts: impl Iterator<Item = u32>, longest_edge: f32) -> Self {
        let triangles = mesh.triangles().iter().chain([&[0; 3]]);
        let mut entries: Vec<TableEntry> = triangles.zip(starts).map(|(&[a, b, c], start)| [a, b, c, start]).collect();
        let first_vertex = entries.len() as u32;
        entries.extend((0..mesh.positions.len()).flat_map(|index| vertex_entries(mesh, index)));
        let layout = TableLayout {
            triangles: first_vertex - 1,
            first_vertex,
            first_patch: entries.len() as u32,
            patch_depth: 0,
            longest_edge,
            level_triangles: [0; BANDS],
        };
        Self { entries, layout }
    }

    /// For drawing. Its edges are cut to about `edge`, because the shadow map bends straight lines. It must have UVs.
    pub fn of_part(mesh: &Mesh, edge: f32) -> Self {
        let edge = mesh.affordable_edge(edge, PART_BUDGET);
        Self::new(&mesh.subdivided(edge), std::iter::repeat(0), edge)
    }

    /// For a part of a plant, whose levels of detail follow each other in the mesh.
    pub fn of_levels(mesh: &Mesh, level_triangles: [u32; BANDS]) -> Self {
        let table = Self::new(mesh, std::iter::repeat(0), 0.0);
        Self { layout: TableLayout { level_triangles, ..table.layout }, ..table }
    }

    /// For growing. It must have UVs and some area.
    pub fn of_surface(mesh: &Mesh) -> Self {
        let area = mesh.area();
        let depth =
            (((area / PATCH_AREA).log2() / 2.0).ceil() as u32).clamp(*PATCH_DEPTHS.start(), *PATCH_DEPTHS.end());
        let edge = mesh.affordable_edge(2.5 * area.sqrt() as f32 / (1 << depth) as f32, SURFACE_BUDGET);
        let mut mesh = mesh.subdivided(edge);
        let triangle = |index: usize| SortedTriangle {
            center: mesh.corners(index).iter().sum(),
            corners: mesh.triangles()[index],
        };
        let mut triangles: Vec<SortedTriangle> = (0..mesh.triangles().len()).map(triangle).collect();
        put_in_order(&mut triangles);
        mesh.indices = triangles.iter().flat_map(|triangle| triangle.corners).collect();

        let scale = f64::from(u32::MAX) / mesh.area();
        let mut covered = 0.0;
        let mut starts = vec![0];
        for triangle in 0..triangles.len() {
            covered += f64::from(mesh.area_vector(triangle).length());
            starts.push((covered * scale).round() as u32);
        }
        let mut levels = vec![vec![Patch::EMPTY; 1 << (2 * depth)]];
        for (triangle, span) in starts.windows(2).enumerate() {
            let [first, last] = [span[0], span[1]].map(|place| (place >> (32 - 2 * depth)) as usize);
            let own = Patch::of_triangle(&mesh, triangle);
            for patch in &mut levels[0][first..=last] {
                *patch = patch.union(own);
            }
        }
        while levels[0].len() > 1 {
            let coarser = levels[0].chunks(4).map(|quarters| quarters.iter().copied().fold(Patch::EMPTY, Patch::union));
            levels.insert(0, coarser.collect());
        }
        let mut table = Self::new(&mesh, starts.into_iter(), edge);
        // The search for a triangle ends at the first one of the next patch.
        let end = Patch { first_triangle: table.layout.triangles - 1, ..levels[0][0] };
        table.entries.extend(levels.into_iter().flatten().chain([end]).flat_map(Patch::entries));
        table.layout.patch_depth = depth;
        table
    }
}
