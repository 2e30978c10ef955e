//! This module decides what a literal means to a parameter. [`Param::resolve`] checks it against the parameter's type
//! and limit, and gives a [`Constant`] or the reason why it does not fit. The value of a steady wire is held to the
//! limit instead.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::{Literal, Param, ParamType};
use crate::base::text::{canonical, excerpt, suggestion};
use crate::base::{FieldType, Size, color};
use crate::paint::Stroke;

const STROKE_LIMIT: usize = 100_000;
const STOP_LIMIT: usize = 256;
const POINT_LIMIT: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GradientStop {
    pub position: f32,
    pub color: Vec4,
}

/// A checked value of a parameter.
#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// A scalar fills x, y and z. w is 1 unless a colour sets it.
    Numeric(Vec4, FieldType),
    Integer(i64),
    Toggle(bool),
    Choice(usize),
    Text(String),
    Gradient(Vec<GradientStop>),
    Points(Vec<Vec3>),
    Strokes(Arc<[Stroke]>),
    Size(Size),
    Absent,
}

impl Constant {
    fn scalar(value: f32) -> Self {
        Self::Numeric(Vec3::splat(value).extend(1.0), FieldType::Scalar)
    }

    fn vector(value: Vec3) -> Self {
        Self::Numeric(value.extend(1.0), FieldType::Vector)
    }
}

/// Floats count by their bits.
impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Self::Numeric(value, ty) => (bytemuck::bytes_of(value), ty).hash(state),
            Self::Integer(value) => value.hash(state),
            Self::Toggle(value) => value.hash(state),
            Self::Choice(index) => index.hash(state),
            Self::Text(text) => text.hash(state),
            Self::Gradient(stops) => {
                for stop in stops {
                    (stop.position.to_bits(), bytemuck::bytes_of(&stop.color)).hash(state);
                }
            }
            Self::Points(points) => bytemuck::cast_slice::<Vec3, u8>(points).hash(state),
            Self::Strokes(strokes) => strokes.hash(state),
            Self::Size(size) => size.hash(state),
            Self::Absent => {}
        }
    }
}

/// Why a literal does not fit.
enum LiteralError {
    Type,
    Because(String),
}

impl Param {
    /// The value of `literal`, or of the default without one.
    pub fn resolve(&self, literal: Option<&Literal>) -> Result<Constant, String> {
        let Some(literal) = literal else {
            return match self.ty {
                ParamType::Number(value) | ParamType::Operand(value) => Ok(Constant::scalar(value)),
                ParamType::Vector(value) => Ok(Constant::vector(value.into())),
                ParamType::Choice { default, .. } => Ok(Constant::Choice(default)),
                _ => self.default().map_or(Ok(Constant::Absent), |default| self.resolve(Some(&default))),
            };
        };
        self.interpret(literal).map_err(|error| match error {
            LiteralError::Type => format!("expected {}, found {}", self.expectation(), excerpt(&literal.to_string())),
            LiteralError::Because(reason) => reason,
        })
    }

    /// The nearest value to a wire's that is within the limit. Alpha has none.
    pub fn held_to_limit(&self, value: Vec4) -> Vec4 {
        value.truncate().clamp(Vec3::splat(self.limit.min as f32), Vec3::splat(self.limit.max as f32)).extend(value.w)
    }

    /// The value that a wire of one `value` for the whole picture gives a steady parameter.
    pub fn resolve_wired(&self, value: Vec4, ty: FieldType) -> Result<Constant, String> {
        let [value, scalar] = [value, ty.convert(value, FieldType::Scalar)].map(|it| self.held_to_limit(it));
        if !value.is_finite() {
            return Err("its wire gives a number that is not finite".to_owned());
        }
        let spread = if ty == FieldType::Scalar { Vec3::splat(scalar.x) } else { value.truncate() };
        Ok(match self.ty {
            ParamType::Integer(_) | ParamType::Seed(_) => Constant::Integer(scalar.x.round() as i64),
            ParamType::Color(_) => Constant::Numeric(value, FieldType::Color),
            ParamType::Number(_) => Constant::scalar(scalar.x),
            ParamType::Pair(_) => Constant::vector(spread.with_z(0.0)),
            ParamType::Shade(_) | ParamType::Operand(_) | ParamType::Angles if ty == FieldType::Scalar => {
                Constant::scalar(scalar.x)
            }
            ParamType::Shade(_) => Constant::Numeric(spread.extend(1.0), FieldType::Color),
            _ => Constant::vector(spread),
        })
    }

    fn interpret(&self, literal: &Literal) -> Result<Constant, LiteralError> {
        let is_number = literal.as_number().is_some();
        let text = || literal.as_text().ok_or(LiteralError::Type);
        Ok(match self.ty {
            ParamType::Number(_) => Constant::scalar(self.read_number(literal)? as f32),
            ParamType::Shade(_) | ParamType::Operand(_) | ParamType::Angles if is_number => {
                Constant::scalar(self.read_number(literal)? as f32)
            }
            ParamType::Integer(_) => Constant::Integer(self.read_whole(literal)?),
            ParamType::Seed(_) => Constant::Integer(match *literal {
                Literal::Integer(seed) => seed,
                Literal::Float(seed) if seed.fract() == 0.0 => seed as i64,
                _ => return Err(LiteralError::Type),
            }),
            ParamType::Pair(_) => match self.read_numbers(literal)?[..] {
                [both] => Constant::vector(Vec3::new(both, both, 0.0)),
                [x, y] => Constant::vector(Vec3::new(x, y, 0.0)),
                _ => return Err(LiteralError::Type),
            },
            ParamType::Vector([_, _, z]) => Constant::vector(self.read_vector(literal, z)?),
            ParamType::Operand(_) if literal.as_items().is_some_and(|items| items.len() < 4) => {
                Constant::vector(self.read_vector(literal, 0.0)?)
            }
            ParamType::Angles if literal.as_items().is_some_and(|items| items.len() == 3) => {
                Constant::vector(self.read_vector(literal, 0.0)?)
            }
            ParamType::Color(_) | ParamType::Shade(_) | ParamType::Operand(_) => {
                Constant::Numeric(self.read_color(literal)?, FieldType::Color)
            }
            ParamType::Toggle(_) => Constant::Toggle(match literal {
                Literal::Bool(value) => *value,
                _ => canonical(text()?).parse().map_err(|_| LiteralError::Type)?,
            }),
            ParamType::Choice { names, .. } => Constant::Choice(self.read_choice(text()?, &names())?),
            ParamType::Text(_) if is_number => Constant::Text(literal.to_string()),
            ParamType::Text(_) | ParamType::Path(_) => Constant::Text(text()?.to_owned()),
            ParamType::Gradient => Constant::Gradient(self.read_gradient(literal)?),
            ParamType::Points(_) => Constant::Points(self.read_points(literal)?),
            ParamType::Strokes => Constant::Strokes(read_strokes(literal)?),
            ParamType::Size(_) => Constant::Size(match literal.as_items() {
                Some([width, height]) => Size::new(self.read_whole(width)? as u32, self.read_whole(height)? as u32),
                _ => Size::square(self.read_whole(literal)? as u32),
            }),
            ParamType::Angles | ParamType::Port => return Err(LiteralError::Type),
        })
    }

    fn read_number(&self, literal: &Literal) -> Result<f64, LiteralError> {
        let number = literal.as_number().ok_or(LiteralError::Type)?;
        let (min, max) = (self.limit.min, self.limit.max);
        if !number.is_finite() {
            Err(LiteralError::Because(format!("{literal} is not a finite number")))
        } else if (number as f32) < min as f32 || number as f32 > max as f32 {
            Err(LiteralError::Because(format!("{literal} is outside the limit of {min} to {max}")))
        } else {
            Ok(number)
        }
    }

    fn read_whole(&self, literal: &Literal) -> Result<i64, LiteralError> {
        let number = self.read_number(literal)?;
        if number.fract() == 0.0 { Ok(number as i64) } else { Err(LiteralError::Type) }
    }

    fn read_numbers(&self, literal: &Literal) -> Result<Vec<f32>, LiteralError> {
        let items = literal.as_items().unwrap_or(std::slice::from_ref(literal));
        items.iter().map(|item| Ok(self.read_number(item)? as f32)).collect()
    }

    fn read_vector(&self, literal: &Literal, missing_z: f32) -> Result<Vec3, LiteralError> {
        match self.read_numbers(literal)?[..] {
            [all] => Ok(Vec3::splat(all)),
            [x, y] => Ok(Vec3::new(x, y, missing_z)),
            [x, y, z] => Ok(Vec3::new(x, y, z)),
            _ => Err(LiteralError::Type),
        }
    }

    fn read_color(&self, literal: &Literal) -> Result<Vec4, LiteralError> {
        if let Some(text) = literal.as_text() {
            return color::parse_hex(text).ok_or(LiteralError::Type);
        }
        match self.read_numbers(literal)?[..] {
            [grey] => Ok(Vec3::splat(grey).extend(1.0)),
            [red, green, blue] => Ok(Vec4::new(red, green, blue, 1.0)),
            [red, green, blue, alpha] => Ok(Vec4::new(red, green, blue, alpha)),
            _ => Err(LiteralError::Type),
        }
    }

    fn read_choice(&self, typed: &str, names: &[&str]) -> Result<usize, LiteralError> {
        let spelled = canonical(typed);
        names.iter().position(|name| *name == spelled).ok_or_else(|| {
            let hint = suggestion(typed, names.iter().copied());
            LiteralError::Because(format!("\"{}\" is not {}{hint}", excerpt(typed), self.expectation()))
        })
    }

    fn read_gradient(&self, literal: &Literal) -> Result<Vec<GradientStop>, LiteralError> {
        let items = literal.as_items().ok_or(LiteralError::Type)?;
        if !(1..=STOP_LIMIT).contains(&items.len()) {
            return Err(LiteralError::Because(format!(
                "a gradient needs 1 to {STOP_LIMIT} stops, and has {}",
                items.len()
            )));
        }
        let stop = |item: &Literal| match item.as_items() {
            Some([at, color]) => {
                Ok(GradientStop { position: self.read_number(at)? as f32, color: self.read_color(color)? })
            }
            _ => Err(LiteralError::Type),
        };
        items.iter().map(stop).collect()
    }

    fn read_points(&self, literal: &Literal) -> Result<Vec<Vec3>, LiteralError> {
        let items = literal.as_items().ok_or(LiteralError::Type)?;
        if items.len() > POINT_LIMIT {
            return Err(LiteralError::Because(format!(
                "{} points are more than the limit of {POINT_LIMIT}",
                items.len()
            )));
        }
        let point = |item: &Literal| match item.as_items() {
            Some([_, _] | [_, _, _]) => self.read_vector(item, 0.0),
            _ => Err(LiteralError::Type),
        };
        items.iter().map(point).collect()
    }
}

fn read_strokes(literal: &Literal) -> Result<Arc<[Stroke]>, LiteralError> {
    let items = literal.as_items().ok_or(LiteralError::Type)?;
    if items.len() > STROKE_LIMIT {
        return Err(LiteralError::Because(format!(
            "{} strokes are more than the limit of {STROKE_LIMIT}",
            items.len()
        )));
    }
    let stroke = |(index, item): (usize, &Literal)| {
        let broken = |cause: String| LiteralError::Because(format!("stroke {} is broken: {cause}", index + 1));
        let line = item.as_text().ok_or_else(|| broken("it must be text in quotes".to_owned()))?;
        line.parse::<Stroke>().map_err(|error| broken(error.to_string()))
    };
    items.iter().enumerate().map(stroke).collect()
}
