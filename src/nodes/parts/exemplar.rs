//! The nodes that rearrange a photograph share its companion maps, and the outputs that follow them. The functions here
//! also read an input at its own pixel size, and convert pictures to the form that synthesis reads.

use std::borrow::Cow;

use rayon::prelude::*;
use strum::VariantArray;

use crate::base::{Grid, Picture, Pixels};
use crate::ir::{Product, Raster, RasterSource, Task, TaskError};
use crate::nodes::prelude::*;
use crate::schema::Channel;
use crate::synthesis::{Layer, LayerKind, SynthesisError};

pub const PHOTOGRAPH: Param = Param::input("input", PortType::Field, "The photograph, or any field.");
pub const NORMAL: Param = Param::optional_input("normal", PortType::Field, "A normal map that lines up with it.");
pub const ROUGHNESS: Param =
    Param::optional_input("roughness", PortType::Field, "A roughness map that lines up with it.");
pub const HEIGHT: Param = Param::optional_input("height", PortType::Field, "A height map that lines up with it.");
pub const EXEMPLAR_SIZE: Param = Param::new(
    "exemplar_size",
    ParamType::Size(256),
    "The pixels at which an input is read if it has none of its own.",
)
.slider(32.0, 1024.0)
.limit(1.0, 4096.0);

pub const OUTPUTS: &[Port] = &[
    Port::field("value", "The new texture."),
    Port::field("normal", "The normal map, with the same seams."),
    Port::field("roughness", "The roughness map, with the same seams."),
    Port::field("height", "The height map, with the same seams."),
];

impl From<SynthesisError> for TaskError {
    fn from(error: SynthesisError) -> Self {
        match error {
            SynthesisError::Cancelled(cancelled) => cancelled.into(),
            _ => Self::Failed(error.to_string()),
        }
    }
}

/// A map that follows the photograph, in the order of [`OUTPUTS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Companion {
    Normal,
    Roughness,
    Height,
}

impl Companion {
    pub fn param(self) -> Param {
        match self {
            Self::Normal => NORMAL,
            Self::Roughness => ROUGHNESS,
            Self::Height => HEIGHT,
        }
    }

    pub fn channel(self) -> Channel {
        match self {
            Self::Normal => Channel::Normal,
            Self::Roughness => Channel::Roughness,
            Self::Height => Channel::Height,
        }
    }

    pub fn flat(self, cx: &Lowering) -> Field {
        if self == Self::Normal { cx.flat_normal() } else { cx.scalar_of(0.5) }
    }
}

/// All of [`OUTPUTS`]. `companion` gives nothing for a map that is not wired, which is then flat.
pub fn outputs(cx: &Lowering, value: Field, companion: impl Fn(Companion) -> Option<Field>) -> NodeResult {
    let map = |&kind: &Companion| {
        let name = kind.channel().name();
        let warning = format!("the `{name}` output is flat, because nothing is wired to the `{name}` input");
        let map = companion(kind).unwrap_or_else(|| cx.with_warning(kind.flat(cx), warning));
        if kind == Companion::Normal { cx.as_normal(map) } else { map }
    };
    Ok([value].into_iter().chain(Companion::VARIANTS.iter().map(map)).map(Value::Field).collect())
}

/// The pixel size of the pictures that an input is made from.
pub fn own_size(cx: &Lowering, param: &Param) -> Option<Size> {
    cx.wired(param)?.own_size(cx)
}

/// An input at its own pixel size, or else at `fallback`.
pub fn read(cx: &Lowering, param: &Param, fallback: Size) -> Raster {
    let size = own_size(cx, param).unwrap_or(fallback);
    read_at(cx, param, size)
}

pub fn read_at(cx: &Lowering, param: &Param, size: Size) -> Raster {
    cx.render(cx.field_at(param, size), size)
}

/// An input at its own pixel size, or else at that of the render.
pub fn read_whole(cx: &Lowering, param: &Param) -> Raster {
    match own_size(cx, param) {
        Some(size) => read_at(cx, param, size).with_own_size(),
        None => cx.render(cx.field(param), cx.size()),
    }
}

/// A mask of `size`, for [`scalars`]. An image of that size is taken as it is, which saves a trip to the GPU.
pub fn read_mask(cx: &Lowering, param: &Param, size: Size) -> Raster {
    let field = cx.field_at(param, size);
    let image = cx.picture_of(field).filter(|raster| raster.size == size);
    image.unwrap_or_else(|| cx.render(cx.convert(field, FieldType::Scalar), size))
}

/// What a task makes, as a field of the type and the size of `like`.
pub fn picture_like(cx: &Lowering, like: Raster, task: Task) -> Field {
    let raster = cx.raster(like.texture.ty, like.size, RasterSource::Task(task));
    cx.picture(Raster { has_own_size: like.has_own_size, ..raster })
}

/// The pixels of a picture, converted to scalars.
pub fn scalars(picture: &Picture) -> Cow<'_, [f32]> {
    match &picture.pixels {
        Pixels::Scalar(values) => Cow::Borrowed(values),
        _ => {
            let scalar = |index| picture.ty.convert(picture.value(index), FieldType::Scalar).x;
            Cow::Owned((0..picture.size.area()).into_par_iter().map(scalar).collect())
        }
    }
}

pub fn kind_of(ty: FieldType) -> LayerKind {
    if ty == FieldType::Color { LayerKind::Colour } else { LayerKind::Data }
}

/// A picture in the form that synthesis reads.
pub struct Unpacked {
    pub grid: Grid<Vec4>,
    pub ty: FieldType,
}

impl Unpacked {
    pub fn of(product: &Product) -> Result<Self, TaskError> {
        let picture: &Picture = product.content()?;
        Ok(Self { grid: picture.to_grid(), ty: picture.ty })
    }

    pub fn all(products: &[Product]) -> Result<Vec<Self>, TaskError> {
        products.iter().map(Self::of).collect()
    }

    pub fn layer(&self) -> Layer<'_> {
        Layer { picture: &self.grid, kind: kind_of(self.ty) }
    }
}
