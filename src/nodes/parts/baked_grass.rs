//! The nodes that turn grass into a material share this code. [`WiredGrass`] adds a task that bakes the blades, and
//! reads its result as fields. [`BakedMaterial`] then turns a node's finished channels into its outputs.

use std::sync::Arc;

use strum::VariantArray;

use crate::base::{Grid, Job, Picture};
use crate::grass::{BakedTexel, Ground, Map, Player, Scene, SceneError, Species};
use crate::ir::{Product, Raster, RasterSource, Task, TaskError};
use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin, Material, Recipe, Sampler, TimeSpan};

/// A larger render enlarges a bake of this side.
const LONGEST_SIDE: u32 = 4096;

pub const GRASS: Param = Param::input("grass", PortType::Grass, "The grass.");
pub const ROUGHNESS: Param =
    Param::number("roughness", 0.6, "Of the blades: 0 is a mirror, and 1 is matt.").range(0.0, 1.0);
pub const RELIEF: Param =
    Param::number("relief", 0.6, "How far the normals follow the blades. At 0 they all face the viewer.")
        .range(0.0, 1.0);
pub const OUTPUTS: &[Port] = &[
    Port::new("material", PortType::Material, "All of the following."),
    Port::field("base_color", "The colour, without light or shade."),
    Port::field("normal", "Encoded 0..1, with green up."),
    Port::field("height", "From 0 at the back to 1 at the front."),
    Port::field("occlusion", "How much of the sky's light arrives."),
    Port::field("roughness", "From 0 to 1."),
    Port::field("opacity", "0 where there is nothing."),
];
/// The channels of the outputs after the first.
const CHANNELS: [Channel; 6] =
    [Channel::BaseColor, Channel::Normal, Channel::Height, Channel::Occlusion, Channel::Roughness, Channel::Opacity];

/// The grass that is wired to a node, before its maps are rendered.
pub struct WiredGrass<'a> {
    cx: &'a Lowering<'a>,
    recipe: Recipe,
    rasters: Vec<Raster>,
    /// In it, a map that has to be rendered is a placeholder whose key is that of its index.
    pub outline: Scene,
}

/// The fields of some blades. Where they cover nothing, the others hold the nearest values.
pub struct Blades {
    pub color: Field,
    pub cover: Field,
    /// Not encoded, and of length 1.
    pub normal: Field,
    pub height: Field,
    pub occlusion: Field,
}

fn build(recipe: &Recipe, maps: &[Map]) -> Result<Scene, TaskError> {
    recipe.build(maps, TimeSpan::Moment(0.0), &mut Sampler::default(), &Job::default())
}

fn without_ground(scene: Scene) -> Scene {
    let species = scene.species.iter().map(Species::on_level_ground).collect();
    let has_parts = scene.species.iter().any(|species| !species.parts.is_empty());
    let meshes = if has_parts { scene.meshes.clone() } else { Vec::new() };
    // Grass on a mesh is baked as a square of the same area.
    let size = scene.species.first().map_or(scene.ground.size, |first| first.size);
    Scene { ground: Ground { size, ..Ground::default() }, species, meshes, props: Vec::new(), ..scene }
}

impl<'a> WiredGrass<'a> {
    pub fn of(cx: &'a Lowering<'a>) -> Result<Self, NodeError> {
        let recipe = cx.tiled_grass(&GRASS);
        let rasters: Vec<Raster> = recipe.needs().map(|need| need.raster).collect();
        let outline = build(&recipe, &placeholders(&rasters)).map_err(|error| NodeError::at(&GRASS, error))?;
        Ok(Self { cx, recipe, rasters, outline })
    }

    /// A map of the outline as a field that repeats.
    pub fn field(&self, map: &Map, ty: FieldType) -> Field {
        match placeholders(&self.rasters).iter().position(|placeholder| placeholder == map) {
            Some(index) => self.cx.convert(self.cx.sampled(self.rasters[index], Filter::Linear, Edge::Repeat), ty),
            None => match *map.values() {
                [red, green, blue, alpha] => self.cx.constant(Vec4::new(red, green, blue, alpha), ty),
                ref scalar => self.cx.scalar_of(scalar.first().copied().unwrap_or_default()),
            },
        }
    }

    /// `key` stands for all that `bake` depends on, apart from the scene and the size.
    pub fn bake(
        &self,
        key: Key,
        bake: impl Fn(&mut Player, &Scene, Size, &Job) -> Result<Grid<BakedTexel>, SceneError> + Send + Sync + 'static,
    ) -> Blades {
        let cx = self.cx;
        let size = Size::new(cx.size().width.min(LONGEST_SIDE), cx.size().height.min(LONGEST_SIDE));
        // The ground is left out, so that a change to it bakes nothing.
        let outline = without_ground(self.outline.clone());
        let unread = placeholders(&self.rasters);
        let read: Vec<usize> = (0..unread.len()).filter(|&index| outline.has_map(&unread[index])).collect();
        let inputs: Vec<Field> = read.iter().map(|&index| self.rasters[index].texture).collect();
        let recipe = self.recipe.clone();
        let texels = cx.data(Task::new(Key::of((key, outline.key(), size)), &inputs, move |input| {
            let mut maps = unread.clone();
            for (&index, product) in read.iter().zip(input.products) {
                maps[index] = Map::of_picture(product.content()?);
            }
            let scene = without_ground(build(&recipe, &maps)?);
            input.grass.bake(&|player| {
                let texels = bake(player, &scene, size, input.job)?;
                Ok(Product::new(texels, size.area() * size_of::<BakedTexel>()))
            })
        }));
        let picture = |part: BakedChannels| {
            let task = Task::new(Key::of(part), &[texels], move |input| {
                let texels: &Grid<BakedTexel> = input.products[0].content()?;
                let cells = texels.cells.iter().map(|texel| part.of(texel)).collect();
                Ok(Product::picture(Picture::from_grid(Grid { size, cells }, part.ty())))
            });
            cx.sampled(cx.raster(part.ty(), size, RasterSource::Task(task)), Filter::Linear, Edge::Repeat)
        };
        let [color_and_cover, normal_and_height, occlusion] =
            [BakedChannels::ColorAndCover, BakedChannels::NormalAndHeight, BakedChannels::Occlusion].map(picture);
        let facing = "normalize(mix(vec3f(0, 0, 1), vec3f($0.xy, abs($0.z)), saturate($1)) + vec3f(0, 0, 1e-3))";
        Blades {
            color: cx.formula(FieldType::Color, "vec4f($0.rgb, 1.0)", &[color_and_cover]),
            cover: cx.component(color_and_cover, 3),
            normal: cx.formula(FieldType::Vector, facing, &[normal_and_height, cx.scalar(&RELIEF)]),
            height: cx.component(normal_and_height, 3),
            occlusion,
        }
    }
}

fn placeholders(rasters: &[Raster]) -> Vec<Map> {
    rasters.iter().enumerate().map(|(index, raster)| Map::placeholder(raster.size, Key::of(index))).collect()
}

/// What one picture holds of the texels.
#[derive(Clone, Copy, Hash)]
enum BakedChannels {
    ColorAndCover,
    NormalAndHeight,
    Occlusion,
}

impl BakedChannels {
    fn ty(self) -> FieldType {
        if matches!(self, Self::Occlusion) { FieldType::Scalar } else { FieldType::Vector4 }
    }

    fn of(self, texel: &BakedTexel) -> Vec4 {
        match self {
            Self::ColorAndCover => texel.color.extend(texel.cover),
            Self::NormalAndHeight => texel.normal.extend(texel.height),
            Self::Occlusion => Vec4::splat(texel.occlusion),
        }
    }
}

/// The channels of a baked material.
pub struct BakedMaterial {
    pub color: Field,
    /// Not encoded.
    pub normal: Field,
    pub height: Field,
    pub occlusion: Field,
    pub roughness: Field,
    /// There is none where nothing can be seen through.
    pub opacity: Option<Field>,
    pub depth: f32,
}

impl BakedMaterial {
    pub fn outputs(self, cx: &Lowering) -> Outputs {
        let normal = cx.as_normal(cx.formula(FieldType::Vector, "0.5 + 0.5 * normalize($0)", &[self.normal]));
        let mut material = Material { depth: self.depth, ..Material::of_color(cx, self.color) };
        for &channel in Channel::VARIANTS {
            let field = match channel {
                Channel::Normal => Some(normal),
                Channel::Height => Some(self.height),
                Channel::Occlusion => Some(self.occlusion),
                Channel::Roughness => Some(self.roughness),
                Channel::Opacity => self.opacity,
                Channel::BaseColor | Channel::Metallic | Channel::Emission => None,
            };
            if let Some(field) = field {
                material.fields[channel as usize] = field;
                material.origins[channel as usize] = ChannelOrigin::Wired;
            }
        }
        let fields = CHANNELS.map(|channel| Value::Field(material[channel]));
        [Value::Material(Arc::new(material))].into_iter().chain(fields).collect()
    }
}
