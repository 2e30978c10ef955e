//! A [`Program`] holds the functions that a graph stands for, as one list of terms. A term only refers to earlier ones,
//! and inherits from them what is known about it, such as whether it varies or repeats. Nodes add terms through the
//! methods here, which make numbers, formulas, calls of shader functions and conversions.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};
use std::collections::HashMap;

use glam::{DAffine3, DMat4, Mat3, Vec2, Vec3, Vec4};

use super::{Kernel, Motion, PixelAxis, PlacePart, Precise, Raster, RasterSource, Shader, shaders};
use crate::base::color::LUMINANCE;
use crate::base::{FieldType, Size};
use crate::noise::OctaveSeries;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub usize);

/// The index of the node that made a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NodeIndex(pub usize);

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
    /// They hold the functions that the template uses.
    pub shaders: Vec<Shader>,
    pub shortcut: Option<Shortcut>,
}

/// A cheaper template that gives the same result in a pass whose own pixels are no larger than `pixel`.
#[derive(Clone, Debug)]
pub struct Shortcut {
    pub pixel: Vec2,
    pub template: String,
}

/// A template of a [`Call`], with names for the arguments.
pub fn fill_template(template: &str, args: &[String], ty: FieldType) -> String {
    let mut pieces = template.split('$');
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

#[derive(Clone, Debug)]
pub enum Op {
    Coordinate,
    /// p less its origin, which is the whole units that far translations have added to it. A float could not hold
    /// both those and a pixel's fraction.
    LocalCoordinate,
    /// One part of where an affine map takes the origin.
    MappedOrigin(Box<DAffine3>, PlacePart),
    /// How far p moves from one pixel to the next.
    PixelStep(PixelAxis),
    /// Becomes a uniform, so that changing it compiles nothing.
    Number(Vec4),
    Call(Call),
    /// `field` with `coordinate` for its p.
    At {
        field: TermId,
        coordinate: TermId,
        /// The pixel's steps across and down for `field`, if it reads them and they change.
        steps: Option<[TermId; 2]>,
        motion: Motion,
    },
    /// A texture, or some other result of a pass.
    Raster(Size, RasterSource),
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
    WeightedSum(Vec<WeightedTerm>),
    /// The raster over the unit square.
    Picture(Raster),
}

#[derive(Clone, Copy, Debug)]
pub struct WeightedTerm {
    pub term: TermId,
    pub weight: f64,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub op: Op,
    pub ty: FieldType,
    pub owner: NodeIndex,
    /// Whether it depends on p.
    pub varies: bool,
    /// Whether it is known to repeat with period 1 in s and t.
    pub repeats: bool,
    /// Whether evaluating it costs more than reading it from a texture.
    pub heavy: bool,
    /// Whether it reads some field at another coordinate than p.
    pub moves: bool,
    /// Whether it depends on the size of the pixel in which it is read.
    pub reads_pixel: bool,
    /// Whether it is a normal map, whose vectors turn with the picture.
    pub is_normal: bool,
    /// The value of a number that is too large for a float to hold well.
    pub precise: Option<Precise>,
    /// The pixel size of the pictures that it is made from.
    pub own_size: Option<Size>,
    /// What its node tells the artist whenever a picture depends on it.
    pub warning: Option<String>,
    pub form: Form,
    /// A faster way to the same values, for all the pixels of a picture at once.
    pub kernel: Option<Box<Kernel>>,
}

impl Term {
    /// The terms that a shader needs in order to compute this one.
    pub fn operands(&self) -> Cow<'_, [TermId]> {
        match &self.op {
            Op::Call(call) => Cow::Borrowed(&call.args),
            Op::At { field, coordinate, steps, .. } => {
                [*coordinate, *field].into_iter().chain(steps.iter().flatten().copied()).collect()
            }
            _ => Cow::Borrowed(&[]),
        }
    }
}

/// It grows through shared references, so that nodes can nest their calls.
#[derive(Debug, Default)]
pub struct Program {
    terms: RefCell<Vec<Term>>,
    owner: Cell<NodeIndex>,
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
    pub fn set_owner(&self, owner: NodeIndex) -> NodeIndex {
        self.owner.replace(owner)
    }

    pub(super) fn push(&self, op: Op, ty: FieldType) -> Field {
        let reads_pixel = matches!(op, Op::PixelStep(_));
        let is_place = matches!(op, Op::Coordinate | Op::LocalCoordinate | Op::MappedOrigin(..));
        let mut term = Term {
            ty,
            owner: self.owner.get(),
            varies: is_place || reads_pixel,
            repeats: !is_place,
            heavy: matches!(&op, Op::Call(call) if call.shaders.iter().any(|shader| shader.heavy)),
            moves: matches!(op, Op::At { .. }),
            reads_pixel,
            is_normal: false,
            precise: None,
            own_size: None,
            warning: None,
            form: Form::Opaque,
            kernel: None,
            op,
        };
        let mut terms = self.terms.borrow_mut();
        for id in term.operands().into_owned() {
            let operand = &terms[id.0];
            term.varies |= operand.varies;
            term.repeats &= operand.repeats;
            term.heavy |= operand.heavy;
            term.moves |= operand.moves;
            term.reads_pixel |= operand.reads_pixel;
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
        self.apply(ty, template.into(), Vec::new(), args)
    }

    /// An expression that may use `shader`'s functions too.
    pub fn formula_in(
        &self,
        ty: FieldType,
        shader: &Shader,
        template: impl Into<Cow<'static, str>>,
        args: &[Field],
    ) -> Field {
        self.apply(ty, template.into(), vec![shader.clone()], args)
    }

    /// A call of one of `shader`'s functions.
    pub fn call(&self, ty: FieldType, shader: &Shader, function: &str, args: &[Field]) -> Field {
        let placeholders: Vec<String> = (0..args.len()).map(|index| format!("${index}")).collect();
        self.formula_in(ty, shader, format!("{function}({})", placeholders.join(", ")), args)
    }

    fn apply(&self, ty: FieldType, template: Cow<'static, str>, shaders: Vec<Shader>, args: &[Field]) -> Field {
        let call = Call { template, args: args.iter().map(|arg| arg.term).collect(), shaders, shortcut: None };
        match self.precise_result(&call, ty) {
            Some(value) => self.precise_number(Precise::Real(value), ty),
            None => self.push(Op::Call(call), ty),
        }
    }

    /// A plain number that a float holds well.
    fn small_value(&self, field: Field) -> Option<Vec4> {
        self.known_value(field).filter(|_| self.term(field.term).precise.is_none())
    }

    /// One channel of a vector or a colour, counted from 0.
    pub fn component(&self, field: Field, index: usize) -> Field {
        match self.small_value(field) {
            Some(value) => self.scalar_of(value[index]),
            None => self.formula(FieldType::Scalar, ["$0.x", "$0.y", "$0.z", "$0.w"][index], &[field]),
        }
    }

    pub fn convert(&self, field: Field, to: FieldType) -> Field {
        if field.ty == to {
            return field;
        }
        if let Some(value) = self.small_value(field) {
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

    /// `a` faded into `b`. Each colour counts by its alpha, so that a clear one has no weight.
    pub fn mixed(&self, a: Field, b: Field, amount: Field) -> Field {
        if a.ty == FieldType::Color {
            self.call(a.ty, &shaders::ALPHA, "mix_colors", &[a, b, amount])
        } else {
            self.formula(a.ty, "mix($0, $1, $2)", &[a, b, amount])
        }
    }

    pub fn multiply(&self, matrix: Mat3, vector: Field) -> Field {
        let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|column| self.vector_of(column));
        self.formula(FieldType::Vector, "mat3x3f($0, $1, $2) * $3", &[x, y, z, vector])
    }

    pub fn all_repeat(&self, fields: &[Field]) -> bool {
        fields.iter().all(|field| self.term(field.term).repeats)
    }

    /// Marks a term that the caller has just made as periodic, if `repeats`.
    pub fn repeating(&self, field: Field, repeats: bool) -> Field {
        self.describe(field, |term| term.repeats |= repeats)
    }

    /// The same values, with a warning for any picture that is made from them.
    pub fn with_warning(&self, field: Field, warning: String) -> Field {
        // A formula is not folded into its readers as a number is, so the planner still finds it.
        self.describe(self.formula(field.ty, "$0", &[field]), |term| term.warning = Some(warning))
    }

    /// Gives a term that the caller has just made its [`Term::kernel`].
    pub fn with_kernel(&self, field: Field, kernel: Option<Kernel>) -> Field {
        self.describe(field, |term| term.kernel = kernel.map(Box::new))
    }

    /// Records something about a term that the caller has just made.
    pub(super) fn describe(&self, field: Field, change: impl FnOnce(&mut Term)) -> Field {
        change(&mut self.terms.borrow_mut()[field.term.0]);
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
