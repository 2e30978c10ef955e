//! A [`TypicalSpecies`] says what a species is like where it grows. Its maps are averaged into single values, in which
//! each site counts by its blades.

use glam::{DVec2, DVec4, Vec2, Vec3};
use strum::VariantArray;

use super::plot;
use crate::base::Job;
use crate::grass::blade::Blade;
use crate::grass::scene::{BladeShape, SceneMesh, Site};
use crate::grass::{LodBand, Map, MapKind, Player, Scene, SceneError, Species, Thinning};

/// The sites at which the maps are read, unless the density has fewer.
const MOST_SITES: usize = 1 << 14;
/// The texels along a density that is the same everywhere, for the other maps' sake.
const PLAIN_SIDE: u32 = 64;
/// The blades from which tufts choose, and the clumps along each side of their patch.
const SAMPLE_BLADES: f32 = 3000.0;
const SAMPLE_CLUMPS: f32 = 8.0;

/// A species whose maps are each one value, a palette apart.
#[derive(Clone)]
pub(super) struct TypicalSpecies {
    pub species: Species,
    /// Over the whole ground, bare places included.
    pub blades: f64,
    /// The layers of leaves of all species together, where this one grows.
    pub sward_leaf_area: f32,
    /// Those of its scene.
    meshes: Vec<SceneMesh>,
}

/// A place with blades.
struct SampledSite {
    at: Vec2,
    density: f32,
}

fn sampled_sites(species: &Species, scene: &Scene) -> (Vec<SampledSite>, f64) {
    if species.is_selective() {
        let sampled =
            |site: Site| SampledSite { at: (site.uv - 0.5) * species.size, density: species.density_at(site, &[]) };
        let all: Vec<SampledSite> =
            scene.sites(species, MOST_SITES as u32).into_iter().map(sampled).filter(|it| it.density > 0.0).collect();
        let mean = all.iter().map(|site| f64::from(site.density)).sum::<f64>() / MOST_SITES as f64;
        return (all, mean * crate::grass::scene::area(species.size));
    }
    let map = &species.density;
    let size = if map.is_constant() { crate::base::Size::square(PLAIN_SIDE) } else { map.size() };
    let sampled = |index: u32| {
        let (x, y) = (index % size.width, index / size.width);
        let at = ((Vec2::new(x as f32, y as f32) + 0.5) / size.as_vec2() - 0.5) * species.size;
        SampledSite { at, density: map.texel(x, y, MapKind::Density.quantity()).x }
    };
    let all: Vec<SampledSite> = (0..size.area() as u32).map(sampled).filter(|site| site.density > 0.0).collect();
    let mean = all.iter().map(|site| f64::from(site.density)).sum::<f64>() / size.area() as f64;
    // An odd stride does not keep to a few columns of a map whose side is a power of two.
    let stride = (all.len() / MOST_SITES) | 1;
    (all.into_iter().step_by(stride).collect(), mean * crate::grass::scene::area(species.size))
}

fn blade_area(species: &Species) -> f32 {
    BladeShape::of(species).area(LodBand::FINEST.knots())
}

impl TypicalSpecies {
    /// One for each species that has blades. It fails if none has.
    pub fn of_scene(scene: &Scene) -> Result<Vec<Option<Self>>, SceneError> {
        scene.validate()?;
        let all: Vec<Option<Self>> = scene.species.iter().map(|species| Self::of(species, scene)).collect();
        if all.iter().any(Option::is_some) { Ok(all) } else { Err(SceneError::NoBlades) }
    }

    fn of(species: &Species, scene: &Scene) -> Option<Self> {
        let (sites, blades) = sampled_sites(species, scene);
        let weight: f64 = sites.iter().map(|site| f64::from(site.density)).sum();
        let mean = |value: &dyn Fn(Vec2) -> DVec4| {
            sites.iter().map(|site| value(site.at) * f64::from(site.density)).sum::<DVec4>() / weight
        };
        let mut even = species.on_level_ground();
        for ((map, _), &kind) in even.maps_mut().zip(MapKind::VARIANTS) {
            let plain = || mean(&|at| species.sample(kind, at).as_dvec4()).as_vec4();
            *map = match kind {
                MapKind::Color if species.color_is_palette => continue,
                MapKind::Color => Map::color(plain()),
                MapKind::LeanDirection => {
                    let heading = |at| DVec2::from_angle(f64::from(species.sample(kind, at).x).to_radians());
                    let sum = mean(&|at| heading(at).extend(0.0).extend(0.0));
                    Map::scalar(sum.y.atan2(sum.x).to_degrees() as f32)
                }
                _ => Map::scalar(plain().x),
            };
        }
        let leaf_area = |other: &Species| {
            let factors = [MapKind::Density, MapKind::Height, MapKind::Width];
            let product = |at| DVec4::splat(factors.iter().map(|&kind| f64::from(other.sample(kind, at).x)).product());
            mean(&product).x as f32 * blade_area(other)
        };
        let typical = Self {
            species: even,
            meshes: scene.meshes.clone(),
            blades,
            sward_leaf_area: scene.species.iter().filter(|other| other.surface == species.surface).map(leaf_area).sum(),
        };
        (blades >= 0.5 && typical.leaf_area() > 0.0).then_some(typical)
    }

    pub fn value(&self, kind: MapKind) -> f32 {
        self.species.map(kind).texel(0, 0, kind.quantity()).x
    }

    pub fn height(&self) -> f32 {
        self.value(MapKind::Height)
    }

    pub fn density(&self) -> f32 {
        self.value(MapKind::Density)
    }

    /// The mean of its colour map, or of its palette.
    pub fn color(&self) -> Vec3 {
        let map = &self.species.color;
        let texel =
            |index: u32| map.texel(index % map.size().width, index / map.size().width, MapKind::Color.quantity());
        let sum: DVec4 = (0..map.size().area() as u32).map(|index| texel(index).as_dvec4()).sum();
        (sum / map.size().area() as f64).truncate().as_vec3()
    }

    pub fn leaf_area(&self) -> f32 {
        self.density() * self.height() * self.value(MapKind::Width) * blade_area(&self.species)
    }

    /// The factor on its density with which it alone shades itself as the whole sward does.
    pub fn crowding(&self) -> f32 {
        (self.sward_leaf_area / self.leaf_area()).max(1.0)
    }

    /// A square of it that tiles, with a multiple of its density.
    pub fn patch(&self, side: f32, crowding: f32) -> Scene {
        let size = Vec2::splat(side);
        let density = Map::scalar(self.density() * crowding);
        plot(size, vec![Species { size, density, wraps: true, lod: true, ..self.species.clone() }], &self.meshes)
    }

    /// Some thousand of its blades, from many clumps, shaded as in the whole sward.
    pub fn sample(&self, player: &mut Player, job: &Job) -> Result<Vec<Blade>, SceneError> {
        let side = (SAMPLE_BLADES / (self.density() * self.crowding())).sqrt().min(crate::grass::scene::MAX_EXTENT);
        let mut patch = self.patch(side, self.crowding());
        // Nothing about a blade depends on the size of its clump.
        patch.species[0].clump_size = side / SAMPLE_CLUMPS;
        let mut blades = Vec::new();
        player.blades(&patch, 0.0, Thinning { band: LodBand::FINEST, budget: u32::MAX }, job, |knots, plant| {
            if let Ok(knots) = knots.try_into() {
                blades.push(Blade { knots, plant: plant.cloned() });
            }
            Ok::<_, SceneError>(())
        })?;
        if blades.is_empty() { Err(SceneError::NoBlades) } else { Ok(blades) }
    }
}
