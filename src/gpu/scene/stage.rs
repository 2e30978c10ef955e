//! Sets the stage: turns a scene into the uniforms, textures and bind groups that every pass starts from.

use glam::{Vec2, Vec3, Vec4};
use wgpu::{BindGroup, BindingResource, BufferUsages, TextureView};

use super::SceneError;
use super::device::{Gpu, color_attachment, view};
use super::layout::{Land, PALETTE_SIZE, Species};
use super::maps::{Maps, texture_bytes};
use super::pipelines::{COLOR_FORMAT, Pipelines};
use crate::base::Size;
use crate::grass::daylight::Daylight;
use crate::grass::lod::Band;
use crate::grass::map::{Quantity, clean_color};
use crate::grass::objects::STEPS_PER_SECOND;
use crate::grass::patch::patch;
use crate::grass::shape::{SEGMENTS, droop};
use crate::grass::stand::Stand;
use crate::grass::survey::Surveys;
use crate::grass::{GrassField, Map, Scene, Terrain, Wind};

const COVER_SIDE: std::ops::RangeInclusive<u32> = 128..=1024;
const RELIEF_SIDE: u32 = 384;
/// Of a ground that has no map for it.
const SOIL_ROUGHNESS: f32 = 0.95;

/// A scene, ready for the passes.
pub(super) struct Stage<'a> {
    pub scene: &'a Scene,
    pub terrain: Terrain,
    pub daylight: Daylight,
    pub stands: Vec<Stand>,
    /// The species with the most leaf area, which decides the look from afar.
    pub dominant: Option<usize>,
    pub land: Land,
    land_buffer: wgpu::Buffer,
    pub land_group: BindGroup,
    pub species_groups: Vec<BindGroup>,
    pub cover: Cover,
    pub relief: TextureView,
    /// Colour, roughness and normal.
    pub ground: [TextureView; 3],
    /// The memory that the patch and the maps take.
    pub bytes: usize,
}

impl Stage<'_> {
    pub fn blades(&self) -> u64 {
        self.stands.iter().map(|stand| stand.blades).sum()
    }

    /// Gives the passes that are submitted next the wind of a time, if it is animated.
    pub fn blow(&self, gpu: &Gpu, time: f32) {
        let Some(wind @ Wind { animation: Some(animation), .. }) = &self.scene.wind else { return };
        let land = blown(self.land, &animation.posed(wind.clone(), time));
        gpu.queue.write_buffer(&self.land_buffer, 0, bytemuck::bytes_of(&land));
    }
}

fn blown(land: Land, wind: &Wind) -> Land {
    Land {
        wind_direction: Vec2::from_angle(wind.direction.to_radians()),
        wind_gain: Quantity::WindStrength.clean(wind.gain),
        wind_speed: wind.speed,
        gustiness: wind.gustiness.clamp(0.0, 1.0),
        gust_size: wind.gust_size.max(0.01),
        ..land
    }
}

/// The sum of all species, as `cover.wgsl` describes it.
#[derive(Clone)]
pub(super) struct Cover {
    pub color: TextureView,
    pub shape: TextureView,
}

/// What outlives a frame, so that only what has changed is made again.
pub(super) struct Stagehand {
    gpu: Gpu,
    patch: wgpu::Buffer,
    clamped: wgpu::Sampler,
    repeated: wgpu::Sampler,
    surveys: Surveys,
    maps: Maps,
    cover: Option<(Vec<GrassField>, Cover)>,
    relief: Option<(ReliefInputs, TextureView)>,
}

#[derive(PartialEq)]
struct ReliefInputs {
    terrain: Terrain,
    to_sun: Vec3,
    sward_height: f32,
}

impl Stagehand {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |mode, mipmap_filter| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: mode,
                address_mode_v: mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter,
                ..Default::default()
            })
        };
        Self {
            gpu: gpu.clone(),
            patch: gpu.storage("grass patch", &patch()),
            clamped: sampler(wgpu::AddressMode::ClampToEdge, wgpu::MipmapFilterMode::Nearest),
            repeated: sampler(wgpu::AddressMode::Repeat, wgpu::MipmapFilterMode::Linear),
            surveys: Surveys::default(),
            maps: Maps::new(gpu),
            cover: None,
            relief: None,
        }
    }

    pub fn set<'a>(&mut self, scene: &'a Scene, pipelines: &Pipelines) -> Result<Stage<'a>, SceneError> {
        let stands = Stand::all(scene, &mut self.surveys)?;
        self.maps.sweep();
        let (terrain, daylight) = (Terrain::of(scene), Daylight::new(&scene.sun));
        let leaves = |index: &usize| stands[*index].leaf_area * stands[*index].grid.size.element_product();
        let dominant = (0..stands.len()).max_by(|a, b| leaves(a).total_cmp(&leaves(b)));
        let wind =
            scene.wind.clone().unwrap_or_else(|| Wind { strength: Map::constant(0.0), speed: 0.0, ..Wind::default() });
        let land = Land {
            size: terrain.size,
            cover_size: stands.iter().fold(terrain.size, |size, stand| size.max(stand.grid.size)),
            to_sun: daylight.to_sun,
            level: terrain.level,

            sward_height: dominant.map_or(0.0, |index| stands[index].mean_height),
            is_flat: terrain.map.is_constant().into(),
            clouds: scene.clouds.clamp(0.0, 1.0),
            ..bytemuck::Zeroable::zeroed()
        };
        let land = blown(land, &wind);
        let land_buffer = self.gpu.upload("land", &[land], BufferUsages::UNIFORM | BufferUsages::COPY_DST);

        let land_group = self.gpu.bind(
            &pipelines.layouts.land,
            [
                land_buffer.as_entire_binding(),
                view(&self.maps.exact(&terrain.map, Quantity::Elevation)),
                view(&self.maps.scalar(&wind.strength, Quantity::WindStrength)),
                BindingResource::Sampler(&self.clamped),
                BindingResource::Sampler(&self.repeated),
            ],
        );
        let species = scene.fields.iter().zip(&stands);
        let species_groups: Vec<_> = species.map(|(field, stand)| self.bind_species(field, stand, pipelines)).collect();
        let cover = self.cover(&scene.fields, pipelines, &land_group, &species_groups);
        let inputs = ReliefInputs { terrain: terrain.clone(), to_sun: land.to_sun, sward_height: land.sward_height };
        let relief = self.relief(inputs, pipelines, &land_group);
        let ground = scene.fields.first().map(|field| field.ground.clone()).unwrap_or_default();
        let ground = [
            self.maps.tiled_color(&ground.color),
            self.maps.tiled_share(&ground.roughness.unwrap_or_else(|| Map::constant(SOIL_ROUGHNESS))),
            self.maps.tiled_color(&ground.normal.unwrap_or_else(|| Map::constant(Vec4::new(0.5, 0.5, 1.0, 1.0)))),
        ];
        Ok(Stage {
            scene,
            terrain,
            daylight,
            stands,
            dominant,
            land,
            land_buffer,
            land_group,
            species_groups,
            cover,
            relief,
            ground,
            bytes: self.bytes(),
        })
    }

    fn bind_species(&mut self, field: &GrassField, stand: &Stand, pipelines: &Pipelines) -> BindGroup {
        let textures = [
            self.maps.exact(&field.density, Quantity::Density),
            self.maps.scalar(&field.height, Quantity::Length),
            self.maps.scalar(&field.width, Quantity::Length),
            self.maps.scalar(&field.bend, Quantity::Bend),
            self.maps.direction(&field.lean_direction),
            self.maps.scalar(&field.lean, Quantity::Share),
            self.maps.scalar(&field.variation, Quantity::Share),
            self.maps.scalar(&field.clumping, Quantity::Share),
            self.maps.color(&field.color),
        ];
        let uniform = self.gpu.uniform("species", &species(field, stand));
        let buffers = [uniform.as_entire_binding(), self.patch.as_entire_binding()];
        self.gpu.bind(&pipelines.layouts.species, buffers.into_iter().chain(textures.iter().map(view)))
    }

    fn cover(
        &mut self,
        fields: &[GrassField],
        pipelines: &Pipelines,
        land: &BindGroup,
        species: &[BindGroup],
    ) -> Cover {
        if let Some((_, cover)) = self.cover.as_ref().filter(|(made_of, _)| made_of == fields) {
            return cover.clone();
        }
        let sizes = fields.iter().flat_map(|it| {
            [it.density.size(), it.height.size(), it.color.size(), it.lean_direction.size(), it.lean.size()]
        });
        let side = sizes.map(Size::longer_side).fold(*COVER_SIDE.start(), u32::max).min(*COVER_SIDE.end());
        let [color, shape] = [(); 2].map(|()| self.gpu.target("cover", Size::square(side), COLOR_FORMAT, 1));
        self.bake(&pipelines.cover, &[&color, &shape], land, |pass| {
            for group in species {
                pass.set_bind_group(1, group, &[]);
                pass.draw(0..3, 0..1);
            }
        });
        self.cover.insert((fields.to_vec(), Cover { color, shape })).1.clone()
    }

    fn relief(&mut self, inputs: ReliefInputs, pipelines: &Pipelines, land: &BindGroup) -> TextureView {
        if let Some((_, relief)) = self.relief.as_ref().filter(|(made_of, _)| *made_of == inputs) {
            return relief.clone();
        }
        let side = if inputs.terrain.map.is_constant() { 1 } else { RELIEF_SIDE };
        let relief = self.gpu.target("relief", Size::square(side), COLOR_FORMAT, 1);
        self.bake(&pipelines.relief, &[&relief], land, |pass| pass.draw(0..3, 0..1));
        self.relief.insert((inputs, relief)).1.clone()
    }

    fn bake(
        &self,
        pipeline: &wgpu::RenderPipeline,
        targets: &[&TextureView],
        land: &BindGroup,
        draw: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) {
        let clear = wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT);
        let attachments: Vec<_> = targets.iter().map(|target| Some(color_attachment(target, clear))).collect();
        self.gpu.submit(|encoder| {
            let descriptor = wgpu::RenderPassDescriptor { color_attachments: &attachments, ..Default::default() };
            let mut pass = encoder.begin_render_pass(&descriptor);
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, land, &[]);
            draw(&mut pass);
        });
    }

    fn bytes(&self) -> usize {
        let cover = self.cover.iter().map(|(_, cover)| texture_bytes(&cover.color) + texture_bytes(&cover.shape));
        let surveys = self.surveys.values().map(|survey| survey.bytes());
        self.patch.size() as usize + self.maps.bytes() + cover.chain(surveys).sum::<usize>()
    }
}

/// The colours from which a species' blades draw theirs, evenly sampled.
pub(super) fn palette(field: &GrassField) -> impl Iterator<Item = Vec4> {
    field.palette.as_ref().unwrap_or(&field.color).scatter(PALETTE_SIZE as u32).map(clean_color)
}

pub(super) fn mean_color(field: &GrassField) -> Vec3 {
    palette(field).sum::<Vec4>().truncate() / PALETTE_SIZE as f32
}

pub(super) fn tip(field: &GrassField) -> Vec4 {
    clean_color(field.tip_color.with_w(field.tip_amount))
}

pub(super) fn wind_yield(field: &GrassField) -> f32 {
    1.4 - 0.8 * field.stiffness.clamp(0.0, 1.0)
}

fn species(field: &GrassField, stand: &Stand) -> Species {
    // A blade swings at between 1 and 4 Hz. Some damping always remains, or its tile would never be released.
    let swing = std::f32::consts::TAU * 4.0_f32.powf(field.stiffness.clamp(0.0, 1.0)) / STEPS_PER_SECOND as f32;
    let damping_ratio = 0.06 + 0.94 * field.damping.clamp(0.0, 1.0).powf(1.5);
    let mut colors = palette(field);
    Species {
        size: stand.grid.size,
        tile_size: stand.grid.tile_size,
        tip: tip(field),
        full_density: stand.grid.full_density(),
        clump_size: stand.clump_size,
        seed: stand.grid.seed,
        has_palette: field.palette.is_some().into(),
        wind_yield: wind_yield(field),
        spring: swing * swing,
        inertia: (-2.0 * damping_ratio * swing).exp(),
        recovery: field.recovery.max(0.0),
        palette_mean: mean_color(field),
        area: stand.shape.area(Band::FINEST.knots()),
        outline: std::array::from_fn(|knot| Vec4::new(stand.shape.pitch[knot], stand.shape.width[knot], 0.0, 0.0)),
        droop: std::array::from_fn(|knot| droop((knot as f32 - 0.5).max(0.0) / SEGMENTS as f32)),
        palette: std::array::from_fn(|_| colors.next().unwrap_or_default()),
    }
}
