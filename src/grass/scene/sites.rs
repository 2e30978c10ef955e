//! The host works out here where a species can grow, from its density, the slope and the room that props take. `plant`
//! of the shaders follows the same rules.

use glam::{UVec2, Vec2, Vec3, Vec3Swizzles};

use super::meshes::{Prop, PropRole};
use super::{MapKind, Quantity, Scene, Species, Terrain};
use crate::base::mesh::{Bounds, Mesh};
use crate::grass::random::even_point;

/// The cells along each side of a prop's clearance.
pub(in crate::grass) const CLEARANCE_SIDE: u32 = 64;
/// A blade is taken to rise by this share of its length.
pub(in crate::grass) const CLEARED_RISE: f32 = 0.8;
/// The most triangles that are added to a part to find its clearance.
const CLEARANCE_TRIANGLES: f32 = 5e4;

/// A point of the terrain or of a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub position: Vec3,
    pub normal: Vec3,
    /// Where the species' maps are read, from 0 to 1.
    pub uv: Vec2,
}

/// The room that a prop takes: its lowest and highest point over each cell of a grid on the ground.
pub(crate) struct Clearance {
    pub(in crate::grass) corner: Vec2,
    pub(in crate::grass) cells_per_metre: Vec2,
    pub(in crate::grass) heights: Vec<Vec2>,
}

impl Clearance {
    fn new(scene: &Scene, prop: &Prop) -> Self {
        let bounds = scene.bounds_of(prop).transformed(prop.transform());
        let cells_per_metre = CLEARANCE_SIDE as f32 / bounds.size().xz().max(Vec2::splat(1e-3));
        let heights = vec![Vec2::new(f32::MAX, f32::MIN); (CLEARANCE_SIDE * CLEARANCE_SIDE) as usize];
        let mut clearance = Self { corner: bounds.low.xz(), cells_per_metre, heights };
        for part in &prop.parts {
            let source = scene.mesh(part.mesh);
            let mut mesh =
                Mesh { positions: source.positions.clone(), indices: source.indices.clone(), ..Mesh::default() };
            mesh.transform(prop.transform());
            // Triangles about as small as the cells are near enough to their boxes.
            let mesh = mesh.subdivided(mesh.affordable_edge(2.0 / cells_per_metre.min_element(), CLEARANCE_TRIANGLES));
            for triangle in 0..mesh.triangles().len() {
                clearance.include(Bounds::of(mesh.corners(triangle)));
            }
        }
        clearance
    }

    fn cell_at(&self, point: Vec3) -> Vec2 {
        (point.xz() - self.corner) * self.cells_per_metre
    }

    fn include(&mut self, bounds: Bounds) {
        let [first, last] =
            [bounds.low, bounds.high].map(|it| self.cell_at(it).as_uvec2().min(UVec2::splat(CLEARANCE_SIDE - 1)));
        for index in (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| z * CLEARANCE_SIDE + x)) {
            let heights = &mut self.heights[index as usize];
            *heights = Vec2::new(heights.x.min(bounds.low.y), heights.y.max(bounds.high.y));
        }
    }

    fn holds(&self, root: Vec3, length: f32) -> bool {
        let at = self.cell_at(root);
        let is_inside = at.min_element() >= 0.0 && at.max_element() < CLEARANCE_SIDE as f32;
        if !is_inside {
            return false;
        }
        let heights = self.heights[at.y as usize * CLEARANCE_SIDE as usize + at.x as usize];
        root.y < heights.y && root.y + CLEARED_RISE * length > heights.x
    }
}

impl Scene {
    pub(crate) fn obstacles(&self) -> impl Iterator<Item = &Prop> {
        self.props.iter().filter(|prop| prop.role == PropRole::Obstacle)
    }

    pub(crate) fn clearances(&self) -> Vec<Clearance> {
        self.obstacles().map(|prop| Clearance::new(self, prop)).collect()
    }

    /// So many sites that are spread evenly over where a species is sown.
    pub(crate) fn sites(&self, species: &Species, count: u32) -> Vec<Site> {
        let Some(surface) = species.surface else {
            let terrain = Terrain::of(self);
            return (0..count)
                .map(|index| species.site_on(&terrain, (even_point(index) - 0.5) * species.size))
                .collect();
        };
        let mesh = self.mesh(surface);
        let sites = mesh.even_points(count as usize).map(|point| {
            let uv = point.uv.map_or_else(|| mesh.bounds().uv_from_above(point.position), Vec2::fract_gl);
            Site { position: point.position, normal: point.normal, uv }
        });
        sites.collect()
    }
}

impl Species {
    /// The site at an x and z.
    pub fn site_on(&self, terrain: &Terrain, at: Vec2) -> Site {
        let position = Vec3::new(at.x, terrain.height(at), at.y);
        Site { position, normal: terrain.normal(at), uv: at / self.size.max(Vec2::splat(1e-6)) + 0.5 }
    }

    /// The least y of the ground's normal where it grows.
    pub(in crate::grass) fn least_rise(&self) -> f32 {
        if self.max_slope < Self::ANY_SLOPE { self.max_slope.max(0.0).to_radians().cos() - 1e-5 } else { -2.0 }
    }

    /// The host must hold the density, and with any clearances the height too.
    pub fn density_at(&self, site: Site, clearances: &[Clearance]) -> f32 {
        let is_in_prop =
            |clearance: &Clearance| clearance.holds(site.position, self.height.sample(site.uv, Quantity::Length).x);
        let is_bare = site.normal.y < self.least_rise() || clearances.iter().any(is_in_prop);
        if is_bare { 0.0 } else { self.sample(MapKind::Density, (site.uv - 0.5) * self.size).x }
    }
}
