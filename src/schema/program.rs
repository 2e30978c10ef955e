//! The functions that a graph stands for, as one list of terms. A term only refers to earlier ones.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};
use std::collections::HashMap;

use glam::{Affine3A, DMat4, IVec2, Mat3, Vec3, Vec4};

use super::{FieldType, Raster, Shader, Source};
use crate::base::Size;
use crate::base::color::LUMINANCE;
use crate::noise::OctaveSeries;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub usize);

/// The index of the node that made a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Owner(pub usize);

/// A function of the coordinate p = (s, t, r).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub term: TermId,
    pub ty: FieldType,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// A WGSL expression, in which `$0`, `$1`, … are the arguments and `$T` is the result's type.
    pub template: Cow<'static, str>,
    pub args: Vec<TermId>,
    /// Holds the functions that the template uses.
    pub shader: Option<Shader>,
}

impl Call {
    /// The template, with names for the arguments.
    pub fn filled(&self, args: &[String], ty: FieldType) -> String {
        let mut pieces = self.template.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (digits, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len()));
            match digits.parse::<usize>() {
                Ok(index) => text.extend([&args[index], rest]),
                Err(_) => text.extend([ty.wgsl(), rest.trim_start_matches('T')]),
            }
        }
        text
    }
}

/// What the compiler may assume of where a field is read, relative to p.
#[derive(Clone, Copy, Debug)]
pub enum Motion {
    Affine(Affine3A),
    /// By whole pixels of a picture of this size.
    Pixels(IVec2, Size),
    /// In s and t, to somewhere near p or near the unit square.
    Unknown,
    /// To anywhere in the unit cube.
    Cube,
}

#[derive(Clone, Debug)]
pub enum Op {
    Coordinate,
    /// How far s and t move from one pixel to the next: across in x and y, and down in z and w. It follows affine
    /// motions, and takes any other as a shift.
    PixelSpan,
    /// Becomes a uniform, so that changing it compiles nothing.
    Number(Vec4),
    Call(Call),
    /// `field` with `coordinate` for its p.
    At {
        field: TermId,
        coordinate: TermId,
        motion: Motion,
    },
    /// A texture, or some other result of a pass.
    Raster(Size, Source),
}

/// What a term is known to be, beyond its code.
#[derive(Clone, Debug, Default)]
pub enum Form {
    #[default]
    Opaque,
    /// It would fit the forward-difference model but for this parameter, which varies.
    Varying(Cow<'static, str>),
    Quadric(Box<DMat4>),
    Octaves {
        base: TermId,
        series: Box<OctaveSeries>,
    },
    WeightedSum(Vec<Weighted>),
    /// The raster over the unit square.
    Picture(Raster),
}

#[derive(Clone, Copy, Debug)]
pub struct Weighted {
    pub term: TermId,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub op: Op,
    pub ty: FieldType,
    pub owner: Owner,
    /// Whether it depends on p.
    pub varies: bool,
    /// Whether it is known to repeat with period 1 in s and t.
    pub repeats: bool,
    /// Whether evaluating it costs more than reading it from a texture.
    pub heavy: bool,
    /// Whether it reads some field at another coordinate than p.
    pub moves: bool,
    /// The pixel size of the pictures that it is made from.
    pub own_size: Option<Size>,
    pub form: Form,
}

impl Term {
    /// The terms that a shader needs in order to compute this one.
    pub fn operands(&self) -> Cow<'_, [TermId]> {
        match &self.op {
            Op::Call(call) => Cow::Borrowed(&call.args),
            Op::At { field, coordinate, .. } => Cow::Owned(vec![*coordinate, *field]),
            Op::Coordinate | Op::PixelSpan | Op::Number(_) | Op::Raster(..) => Cow::Borrowed(&[]),
        }
    }
}

/// It grows through shared references, so that nodes can nest their calls.
#[derive(Debug, Default)]
pub struct Program {
    terms: RefCell<Vec<Term>>,
    owner: Cell<Owner>,
    pub(super) folded: RefCell<HashMap<TermId, Option<Vec4>>>,
}

impl Program {
    pub fn terms(&self) -> Ref<'_, [Term]> {
        Ref::map(self.terms.borrow(), Vec::as_slice)
    }

    pub fn term(&self, id: TermId) -> Ref<'_, Term> {
        Ref::map(self.terms.borrow(), |terms| &terms[id.0])
    }

    /// Says who makes the next terms, and returns who made the last.
    pub fn set_owner(&self, owner: Owner) -> Owner {
        self.owner.replace(owner)
    }

    pub(super) fn push(&self, op: Op, ty: FieldType) -> Field {
        let (varies, owner) = (matches!(op, Op::Coordinate | Op::PixelSpan), self.owner.get());
        let heavy = matches!(&op, Op::Call(Call { shader: Some(shader), .. }) if shader.heavy);
        let moves = matches!(op, Op::At { .. });
        let mut term =
            Term { op, ty, owner, varies, repeats: !varies, heavy, moves, own_size: None, form: Form::Opaque };
        let mut terms = self.terms.borrow_mut();
        for id in term.operands().into_owned() {
            let operand = &terms[id.0];
            term.varies |= operand.varies;
            term.repeats &= operand.repeats;
            term.heavy |= operand.heavy;
            term.moves |= operand.moves;
            term.own_size = term.own_size.max(operand.own_size);
        }
        terms.push(term);
        Field { term: TermId(terms.len() - 1), ty }
    }

    pub fn coordinate(&self) -> Field {
        self.push(Op::Coordinate, FieldType::Vector)
    }

    pub fn constant(&self, value: Vec4, ty: FieldType) -> Field {
        self.push(Op::Number(value), ty)
    }

    pub fn scalar_of(&self, value: f32) -> Field {
        self.constant(Vec3::splat(value).extend(1.0), FieldType::Scalar)
    }

    pub fn vector_of(&self, value: Vec3) -> Field {
        self.constant(value.extend(1.0), FieldType::Vector)
    }

    pub fn vector4_of(&self, value: Vec4) -> Field {
        self.constant(value, FieldType::Vector4)
    }

    pub fn flag_of(&self, value: bool) -> Field {
        self.scalar_of(f32::from(u8::from(value)))
    }

    /// The field's value, if it is a plain number. [`Self::folded`] also works out formulas, at a cost.
    pub fn known_value(&self, field: Field) -> Option<Vec4> {
        if let Op::Number(value) = self.term(field.term).op { Some(value) } else { None }
    }

    /// An expression of WGSL's own functions.
    pub fn formula(&self, ty: FieldType, template: impl Into<Cow<'static, str>>, args: &[Field]) -> Field {
        let args = args.iter().map(|arg| arg.term).collect();
        self.push(Op::Call(Call { template: template.into(), args, shader: None }), ty)
    }

    /// A call of one of `shader`'s functions.
    pub fn call(&self, ty: FieldType, shader: &Shader, function: &str, args: &[Field]) -> Field {
        let placeholders: Vec<String> = (0..args.len()).map(|index| format!("${index}")).collect();
        let template = format!("{function}({})", placeholders.join(", ")).into();
        let args = args.iter().map(|arg| arg.term).collect();
        self.push(Op::Call(Call { template, args, shader: Some(shader.clone()) }), ty)
    }

    /// One channel of a vector or a colour, counted from 0.
    pub fn component(&self, field: Field, index: usize) -> Field {
        match self.known_value(field) {
            Some(value) => self.scalar_of(value[index]),
            None => self.formula(FieldType::Scalar, ["$0.x", "$0.y", "$0.z", "$0.w"][index], &[field]),
        }
    }

    pub fn convert(&self, field: Field, to: FieldType) -> Field {
        if field.ty == to {
            return field;
        }
        if let Some(value) = self.known_value(field) {
            return self.constant(field.ty.convert(value, to), to);
        }
        let template: Cow<str> = match (field.ty, to) {
            (FieldType::Color, FieldType::Scalar) => {
                format!("dot($0.rgb, vec3f({}, {}, {}))", LUMINANCE.x, LUMINANCE.y, LUMINANCE.z).into()
            }
            (_, FieldType::Scalar) => "($0.x + $0.y + $0.z) / 3.0".into(),
            (FieldType::Scalar, FieldType::Vector) => "vec3f($0)".into(),
            (_, FieldType::Vector) => "$0.xyz".into(),
            (FieldType::Scalar, _) => "vec4f(vec3f($0), 1.0)".into(),
            (FieldType::Vector, _) => "vec4f($0, 1.0)".into(),
            _ => "$0".into(),
        };
        self.formula(to, template, &[field])
    }

    /// Applies `change` to the channels of `field` as a vector or a scalar, and keeps its alpha.
    pub fn keeping_alpha(&self, field: Field, change: impl FnOnce(Field) -> Field) -> Field {
        if field.ty <= FieldType::Vector {
            return change(field);
        }
        let changed = self.convert(change(self.convert(field, FieldType::Vector)), FieldType::Vector);
        self.formula(field.ty, "vec4f($0, $1.w)", &[changed, field])
    }

    /// `field` read at `coordinate`.
    pub fn at(&self, field: Field, coordinate: Field, motion: Motion) -> Field {
        if !self.term(field.term).varies {
            return field;
        }
        let moved = self.push(Op::At { field: field.term, coordinate: coordinate.term, motion }, field.ty);
        let keeps_period = match motion {
            Motion::Affine(map) => {
                let whole = |axis: glam::Vec3A| axis.abs_diff_eq(axis.round().with_z(0.0), 1e-5);
                whole(map.matrix3.x_axis) && whole(map.matrix3.y_axis)
            }
            Motion::Pixels(..) => true,
            Motion::Unknown | Motion::Cube => false,
        };
        let repeats = self.term(coordinate.term).repeats || keeps_period && self.term(field.term).repeats;
        self.repeating(moved, repeats)
    }

    /// `field` read at `map · p`.
    pub fn mapped(&self, field: Field, map: Affine3A) -> Field {
        let turned = self.multiply(Mat3::from(map.matrix3), self.coordinate());
        let coordinate = self.formula(FieldType::Vector, "$0 + $1", &[turned, self.vector_of(map.translation.into())]);
        self.at(field, coordinate, Motion::Affine(map))
    }

    pub fn multiply(&self, matrix: Mat3, vector: Field) -> Field {
        let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|column| self.vector_of(column));
        self.formula(FieldType::Vector, "mat3x3f($0, $1, $2) * $3", &[x, y, z, vector])
    }

    /// `field` read at p plus a constant.
    pub fn shifted(&self, field: Field, offset: Vec3) -> Field {
        self.at(
            field,
            self.offset_coordinate(self.vector_of(offset)),
            Motion::Affine(Affine3A::from_translation(offset)),
        )
    }

    fn offset_coordinate(&self, offset: Field) -> Field {
        self.formula(FieldType::Vector, "$0 + $1", &[self.coordinate(), offset])
    }

    /// `field` read at p plus a vector.
    pub fn displaced(&self, field: Field, offset: Field) -> Field {
        let coordinate = self.offset_coordinate(offset);
        let repeats = self.all_repeat(&[field, offset]);
        self.repeating(self.at(field, coordinate, Motion::Unknown), repeats)
    }

    /// `field` read so many pixels away in a picture of `size`.
    pub fn neighbour(&self, field: Field, pixels: IVec2, size: Size) -> Field {
        let offset = self.vector_of((pixels.as_vec2() / size.as_vec2()).extend(0.0));
        let coordinate = self.offset_coordinate(offset);
        self.at(field, coordinate, Motion::Pixels(pixels, size))
    }

    pub fn all_repeat(&self, fields: &[Field]) -> bool {
        fields.iter().all(|field| self.term(field.term).repeats)
    }

    /// Marks a term that the caller has just made as periodic, if `repeats`.
    pub fn repeating(&self, field: Field, repeats: bool) -> Field {
        self.terms.borrow_mut()[field.term.0].repeats |= repeats;
        field
    }

    /// Describes a term that the caller has just made.
    pub fn with_form(&self, field: Field, form: Form) -> Field {
        let term = &mut self.terms.borrow_mut()[field.term.0];
        if let Form::Picture(raster) = form {
            term.own_size = raster.has_own_size.then_some(raster.size);
        }
        term.form = form;
        field
    }
}
