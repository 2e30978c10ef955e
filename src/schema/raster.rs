//! Where a function becomes pixels, and pixels become a function again. Each raster ends a pass.

use std::sync::Arc;

use glam::Vec4;

use super::{Field, FieldType, Form, Kernel, Op, Product, Program, Task, TaskError, TermId, shaders};
use crate::base::{Key, Picture, Size};

#[derive(Clone, Debug)]
pub enum Source {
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Filter {
    Linear,
    Nearest,
}

impl Raster {
    pub fn with_own_size(self) -> Self {
        Self { has_own_size: true, ..self }
    }
}

impl Program {
    pub fn raster(&self, ty: FieldType, size: Size, source: Source) -> Raster {
        Raster { texture: self.push(Op::Raster(size, source), ty), size, has_own_size: false }
    }

    pub fn render(&self, field: Field, size: Size) -> Raster {
        match self.picture_of(field) {
            Some(raster) if raster.size == size => raster,
            _ => self.raster(field.ty, size, Source::Render(field.term)),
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
        self.raster(FieldType::Vector4, Size::square(1), Source::Task(task)).texture
    }

    /// The raster over the unit square, repeating. One with a size of its own is averaged where it is shrunk.
    pub fn picture(&self, raster: Raster, filter: Filter) -> Field {
        let is_color = raster.texture.ty == FieldType::Color;
        let mut args = vec![raster.texture, self.coordinate()];
        let function = match filter {
            Filter::Nearest => "sample_nearest",
            Filter::Linear if raster.has_own_size => {
                args.push(self.push(Op::PixelSpan, FieldType::Vector4));
                if is_color { "average_color" } else { "average_linear" }
            }
            Filter::Linear if is_color => "sample_color",
            Filter::Linear => "sample_linear",
        };
        let texel = self.call(FieldType::Vector4, &shaders::SAMPLE, function, &args);

        self.with_form(self.repeating(self.narrow(texel, raster.texture.ty), true), Form::Picture(raster))
    }

    /// Four channels read from a texture, as the type that the texture holds.
    pub fn narrow(&self, texel: Field, ty: FieldType) -> Field {
        self.formula(ty, format!("$0{}", ty.swizzle()), &[texel])
    }
}
