//! A subject holds all that it takes to show a value. That is a field flat or carved as a solid, a material lit on a
//! shape, or a scene.

use glam::{Vec2, Vec3};
use strum::VariantArray;

use super::lower::Relowering;
use super::{Fault, Faults, Lowered, Plan, Sky, Target, sky};
use crate::base::mesh::{Shape, SharedMesh};
use crate::base::{FieldType, Files, Size};
use crate::grass::{Species, Track};
use crate::ir::shaders::{self, shader};
use crate::ir::{Field, Motion, Shader};
use crate::schema::{Channel, Material, PreviewSetup, Recipe, Value};

/// The grey in which a bare mesh is shown.
const CLAY: f32 = 0.42;

static SOLID: Shader = shader!("solid", shaders::COLOR, shaders::STUDIO);

/// A place round the origin.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Orbit {
    /// Radians round the vertical, and above the horizon.
    pub angles: Vec2,
    pub distance: f32,
}

impl Orbit {
    pub fn direction(self) -> Vec3 {
        let round = self.angles.x;
        let up = self.angles.y;
        Vec3::new(round.sin() * up.cos(), up.sin(), round.cos() * up.cos())
    }

    pub fn position(self) -> Vec3 {
        self.direction() * self.distance
    }
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct StudioView {
    /// Flat, if none.
    pub shape: Option<Shape>,
    /// One channel of a material, unlit. Flat, a material shows its base colour.
    pub channel: Option<Channel>,
    pub camera: Orbit,
    /// A panorama turns with it.
    pub light: Orbit,
    pub sky: Sky,
    /// How many times more often than usual a material repeats on its shape.
    pub tiling: f32,
    /// Whether the size that is rendered is that of a material's maps. Otherwise it is the frame's, and they are square.
    pub sizes_maps: bool,
}

impl Default for StudioView {
    fn default() -> Self {
        let camera = Orbit { angles: Vec2::new(0.6, 0.42), distance: 4.4 };
        let light = Orbit { angles: Vec2::new(-0.25, 0.75), distance: 1.0 };
        Self { shape: None, channel: None, camera, light, sky: Sky::Own, tiling: 1.0, sizes_maps: false }
    }
}

impl StudioView {
    /// Half the shorter side of the picture, at a distance of 1. It is `STUDIO_SPREAD` in the shaders.
    #[cfg(feature = "editor")]
    pub const SPREAD: f32 = 0.29;

    /// The view that shows all of a value: every channel, for a material.
    pub fn of_whole(value: &Value) -> Self {
        Self { shape: matches!(value, Value::Material(_)).then_some(Shape::Mesh), ..Self::default() }
    }
}

/// What a material is shown on.
#[derive(Clone, Debug, PartialEq)]
pub enum Support {
    Shape(Shape),
    Mesh(SharedMesh),
}

/// How a mesh is moved and then scaled to fill the view.
#[derive(Clone, Copy)]
pub struct Fit {
    pub center: Vec3,
    pub scale: f32,
}

impl Fit {
    pub fn of(mesh: &SharedMesh) -> Self {
        const RADIUS: f32 = 1.2;
        let center = mesh.bounds().center();
        Self {
            center,
            scale: RADIUS / mesh.positions.iter().map(|position| position.distance(center)).fold(0.0, f32::max),
        }
    }
}

pub enum Subject {
    /// The plan has one output.
    Picture(Plan),
    /// The plan has one output for each channel, and then those of a panorama, if there is one.
    Material {
        plan: Plan,
        depth: f32,
        support: Support,
        view: StudioView,
    },
    Scene(SceneSource),
}

/// What a scene is built from.
pub struct SceneSource {
    /// It has the outputs that the recipe needs.
    pub plan: Plan,
    pub recipe: Recipe,
    relowering: Relowering,
    target: Target,
}

impl SceneSource {
    /// The same scene at another time, unless the graph has a fault then.
    pub fn at_time(&self, time: f64, files: &Files) -> Option<Self> {
        match self.relowering.at_time(time, files).subject(&self.target, StudioView::default()) {
            Ok(Subject::Scene(source)) => Some(source),
            _ => None,
        }
    }
}

impl Subject {
    pub fn ty(&self) -> FieldType {
        if let Self::Picture(plan) = self { plan[plan.outputs[0]].ty } else { FieldType::Color }
    }

    pub fn plan(&self) -> &Plan {
        match self {
            Self::Picture(plan) | Self::Material { plan, .. } | Self::Scene(SceneSource { plan, .. }) => plan,
        }
    }
}

/// Makes a scene of a part of one: a wind or an object gets grass to act on, and the camera stands on the ground.
fn completion() -> Recipe {
    Recipe::new(Vec::new(), |scene, _| {
        if scene.species.is_empty() {
            scene.species.push(Species::default());
        }
        scene.camera = Track::constant(scene.first_view());
        Ok(())
    })
}

impl Lowered {
    pub fn subject(&self, target: &Target, view: StudioView) -> Result<Subject, Faults> {
        self.subject_of(self.value(target)?, target, view)
    }

    /// `value` is the target's.
    pub fn subject_of(&self, value: Value, target: &Target, view: StudioView) -> Result<Subject, Faults> {
        let size = self.setting.size;
        let picture = |field: Field| Ok(Subject::Picture(self.plan(&[self.program.render(field, size)])?));
        match (value, view.shape) {
            (Value::Field(field), None) => picture(field),
            (Value::Field(field), Some(shape)) => picture(self.carved(field, shape, view)),
            (Value::Material(material), None) => picture(material[view.channel.unwrap_or(Channel::BaseColor)]),
            (Value::Material(material), Some(shape)) => self.lit(&material, shape, view),
            (Value::Mesh(model), _) => {
                let preview_setup = PreviewSetup { mesh: Some(model.content.mesh.clone()), sky: None };
                let clay =
                    Material { preview_setup, ..Material::of_color(&self.program, self.program.scalar_of(CLAY)) };
                self.lit(&clay, Shape::Mesh, StudioView { channel: None, ..view })
            }
            (Value::Scene(recipe), _) => self.scene(recipe, target),
            (Value::Grass(recipe) | Value::Wind(recipe) | Value::Objects(recipe), _) => {
                self.scene(recipe.then(completion()), target)
            }
            (Value::Curve(_), _) => {
                Err(Fault::of_node(&target.node, "a curve is no picture: wire it to a stroke or a fill").into())
            }
        }
    }

    fn lit(&self, material: &Material, shape: Shape, view: StudioView) -> Result<Subject, Faults> {
        let size = if view.sizes_maps { self.setting.size } else { Size::square(self.setting.size.longer_side()) };
        let map = |&channel: &Channel| {
            let varies = self.program.term(material[channel].term).varies;
            self.program.render(material[channel], if varies { size } else { Size::square(1) })
        };
        let mut maps: Vec<_> = Channel::VARIANTS.iter().map(map).collect();
        maps.extend(sky::maps(&self.program, &material.preview_setup, &view).into_iter().flatten());
        let support = match (&material.preview_setup.mesh, shape) {
            (Some(mesh), Shape::Mesh) => Support::Mesh(mesh.clone()),
            _ => Support::Shape(shape.built_in()),
        };
        Ok(Subject::Material { plan: self.plan(&maps)?, depth: material.depth, support, view })
    }

    fn scene(&self, recipe: Recipe, target: &Target) -> Result<Subject, Faults> {
        let plan = self.plan(&recipe.needs().map(|need| need.raster).collect::<Vec<_>>())?;
        Ok(Subject::Scene(SceneSource { plan, recipe, relowering: self.relowering(), target: target.clone() }))
    }

    /// A picture of the shape cut out of the field's unit cube. It is one more field, so it needs no new kind of pass.
    fn carved(&self, field: Field, shape: Shape, view: StudioView) -> Field {
        let program = &self.program;
        let size = self.setting.size.as_vec2();
        let camera = program.vector4_of(view.camera.position().extend(size.x / size.y));
        let shape_index = program.scalar_of(shape.built_in() as usize as f32);
        let args = [program.coordinate(), camera, shape_index];
        let hit = program.call(FieldType::Vector4, &SOLID, "solid_hit", &args);
        let point = program.call(FieldType::Vector, &SOLID, "solid_coordinate", &[hit]);
        let inside = program.at(field, point, Motion::Cube, || program.measured_jacobian(point, self.setting.size));
        let inside = program.convert(inside, FieldType::Color);
        let is_data = program.flag_of(field.ty != FieldType::Color);
        let light = program.vector_of(view.light.direction());
        let args = [program.coordinate(), camera, shape_index, hit, inside, is_data, light];
        program.call(FieldType::Color, &SOLID, "solid_shade", &args)
    }
}
