//! A [`Raster`] is where a function becomes pixels, so each one ends a pass. [`Program::sampled`] makes the pixels a
//! function again, with a filter and a rule for what lies beyond the edge.

use std::sync::Arc;

use glam::Vec4;

use super::{Field, Form, Kernel, Op, Product, Program, Tap, Task, TaskError, TermId, shaders};
use crate::base::{FieldType, Key, Picture, Size};

#[derive(Clone, Debug)]
pub enum RasterSource {
    Picture {
        picture: Arc<Picture>,
        key: Key,
    },
    /// A field over the unit square.
    Render(TermId),
    Kernel(Kernel),
    Task(Task),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raster {
    /// As an argument of a call, this is a `texture_2d<f32>`.
    pub texture: Field,
    pub size: Size,
    /// Whether its size is its own, and not derived from the render's.
    pub has_own_size: bool,
    /// Whether it is known to hold a normal map.
    pub is_normal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Filter {
    Linear,
    Nearest,
    Cubic,
}

/// What a picture is beyond the unit square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Edge {
    Repeat,
    Clamp,
    Mirror,
    Clear,
}

impl Edge {
    /// The constant of `sample.wgsl` by which texels are read.
    pub fn wgsl(self) -> &'static str {
        match self {
            Self::Repeat => "EDGE_REPEAT",
            Self::Clamp | Self::Clear => "EDGE_CLAMP",
            Self::Mirror => "EDGE_MIRROR",
        }
    }

    /// After how many unit squares the picture is the same again.
    pub fn period(self) -> f32 {
        match self {
            Self::Repeat => 1.0,
            Self::Mirror => 2.0,
            Self::Clamp | Self::Clear => 1e9,
        }
    }
}

impl Raster {
    pub fn with_own_size(self) -> Self {
        Self { has_own_size: true, ..self }
    }
}

impl Program {
    pub fn raster(&self, ty: FieldType, size: Size, source: RasterSource) -> Raster {
        Raster { texture: self.push(Op::Raster(size, source), ty), size, has_own_size: false, is_normal: false }
    }

    pub fn render(&self, field: Field, size: Size) -> Raster {
        match self.picture_of(field) {
            Some(raster) if raster.size == size => raster,
            _ => self.raster(field.ty, size, RasterSource::Render(field.term)),
        }
    }

    /// The raster of which `field` is a plain view, if there is one.
    pub fn picture_of(&self, field: Field) -> Option<Raster> {
        if let Form::Picture(raster) = self.term(field.term).form { Some(raster) } else { None }
    }

    /// A list that is computed on the CPU, for shaders to index. `key` stands for all that `build` reads.
    pub fn table(&self, key: Key, build: impl Fn() -> Result<Vec<Vec4>, TaskError> + Send + Sync + 'static) -> Field {
        let task = Task::new(key, &[], move |_| {
            let entries = build()?;
            if entries.len() > Picture::TABLE_LIMIT {
                let (found, limit) = (entries.len(), Picture::TABLE_LIMIT);
                return Err(TaskError::Failed(format!("this needs {found} table entries, and the limit is {limit}")));
            }
            Ok(Product::picture(Picture::table(entries)))
        });
        self.data(task)
    }

    /// The result of a task that only other tasks and tables' readers use.
    pub fn data(&self, task: Task) -> Field {
        self.raster(FieldType::Vector4, Size::square(1), RasterSource::Task(task)).texture
    }

    /// The raster over the unit square. Unless the filter is `Nearest`, it is averaged where it is shrunk.
    pub fn sampled(&self, raster: Raster, filter: Filter, edge: Edge) -> Field {
        let ty = raster.texture.ty;
        let function = match (filter, ty == FieldType::Color) {
            (Filter::Nearest, _) => "sample_nearest",
            (Filter::Linear, false) => "sample_linear",
            (Filter::Linear, true) => "sample_color",
            (Filter::Cubic, false) => "sample_cubic",
            (Filter::Cubic, true) => "sample_cubic_color",
        };
        let value = if filter == Filter::Nearest {
            let template = format!("{function}($0, $1, {}){}", edge.wgsl(), ty.swizzle());
            self.formula_in(ty, &shaders::SAMPLE, template, &[raster.texture, self.coordinate()])
        } else {
            let takes_channels = filter == Filter::Linear && ty != FieldType::Color;
            let channels = if takes_channels { format!(", {}", ty.channels()) } else { String::new() };
            let body = format!("return {function}($0, p, {}{channels}){};", edge.wgsl(), ty.swizzle());
            let shader = if filter == Filter::Cubic { &shaders::CUBIC } else { &shaders::SAMPLE };
            self.filtered(ty, raster.size, edge, &Tap { shader, body: &body, args: &[raster.texture] })
        };
        let value = match edge {
            Edge::Clear => self.within_unit_square(value, filter, raster.is_normal),
            Edge::Mirror if raster.is_normal => self.mirrored_normal(value),
            _ => value,
        };
        let value = self.with_form(self.repeating(value, edge == Edge::Repeat), Form::Picture(raster));
        if raster.is_normal { self.as_normal(value) } else { value }
    }

    /// The field over the unit square, and 0, level or clear beyond it.
    fn within_unit_square(&self, field: Field, filter: Filter, is_normal: bool) -> Field {
        let span = if filter == Filter::Nearest { self.vector4_of(Vec4::ZERO) } else { self.pixel_span() };
        let share = self.call(FieldType::Scalar, &shaders::FOOTPRINT, "unit_square_share", &[self.coordinate(), span]);
        let template = match (field.ty, is_normal) {
            (FieldType::Vector, true) => "mix(vec3f(0.5, 0.5, 1.0), $0, $1)",
            (FieldType::Vector4, true) => "mix(vec4f(0.5, 0.5, 1.0, 0.0), $0, $1)",
            (FieldType::Color, _) => "vec4f($0.rgb, $0.a * $1)",
            _ => "$0 * $1",
        };
        self.formula(field.ty, template, &[field, share])
    }

    /// An edge as the argument of a call. It is part of the source, so the other edges cost nothing.
    pub fn edge_constant(&self, edge: Edge) -> Field {
        self.formula_in(FieldType::Scalar, &shaders::SAMPLE, edge.wgsl(), &[])
    }

    /// How many channels a type has, as the argument of a call. It is part of the source too.
    pub fn channels_constant(&self, ty: FieldType) -> Field {
        self.formula(FieldType::Scalar, ty.channels().to_string(), &[])
    }

    /// Four channels read from a texture, as the type that the texture holds.
    pub fn narrow(&self, texel: Field, ty: FieldType) -> Field {
        self.formula(ty, format!("$0{}", ty.swizzle()), &[texel])
    }
}
