//! A [`Precise`] holds a large number that is the same everywhere, such as a seed, a late time or a far translation.
//!
//! A float would round such numbers, so they stay on the CPU in double precision, and so does whatever is computed from
//! them alone. A reader that repeats takes its periods off before the number reaches a shader.

use glam::{DVec3, DVec4};

use super::fold::{Precision, evaluate, shortest_decimal};
use super::{Call, Field, Form, Program, TermId, WeightedTerm};
use crate::base::FieldType;
use crate::schema::{Constant, Literal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precise {
    /// A seed has more digits than even a double holds.
    Whole(i64),
    Real(DVec4),
}

impl Precise {
    /// Up to here, a float resolves a ten-thousandth.
    const SMALL: f64 = 1024.0;

    /// `None` if a float holds the number well.
    pub fn of_number(number: f64) -> Option<Self> {
        (number.abs() > Self::SMALL).then(|| Self::Real(DVec3::splat(number).extend(1.0)))
    }

    /// What `literal` says, where it is large. `constant` is what it means to its parameter.
    pub fn of_literal(literal: &Literal, constant: &Constant) -> Option<Self> {
        let precise = match (constant, literal) {
            (&Constant::Integer(whole), _) | (Constant::Numeric(_, FieldType::Scalar), &Literal::Integer(whole)) => {
                Self::Whole(whole)
            }
            (Constant::Numeric(rounded, FieldType::Scalar | FieldType::Vector), _) => {
                let written = literal.as_items().unwrap_or(std::slice::from_ref(literal));
                let channel = |index: usize| {
                    let number = written.get(index).or(written.first()).and_then(Literal::as_number);
                    number.filter(|&number| number as f32 == rounded[index]).unwrap_or(rounded[index].into())
                };
                Self::Real(DVec3::from_array([0, 1, 2].map(channel)).extend(1.0))
            }
            _ => return None,
        };
        (precise.value().abs().max_element() > Self::SMALL).then_some(precise)
    }

    pub fn value(self) -> DVec4 {
        match self {
            Self::Whole(whole) => DVec3::splat(whole as f64).extend(1.0),
            Self::Real(value) => value,
        }
    }

    /// The nearest whole number to a scalar.
    pub fn rounded(self) -> i64 {
        match self {
            Self::Whole(whole) => whole,
            Self::Real(value) => value.x.round() as i64,
        }
    }
}

impl Program {
    pub fn precise_number(&self, precise: Precise, ty: FieldType) -> Field {
        self.describe(self.constant(precise.value().as_vec4(), ty), |term| term.precise = Some(precise))
    }

    /// A scalar that keeps its digits if it is large.
    pub fn number_of(&self, number: f64) -> Field {
        match Precise::of_number(number) {
            Some(precise) => self.precise_number(precise, FieldType::Scalar),
            None => self.scalar_of(number as f32),
        }
    }

    /// As [`Self::folded`], with all the digits that are known.
    pub fn steady_value(&self, field: Field) -> Option<DVec4> {
        let precise = self.term(field.term).precise;
        precise.map(Precise::value).or_else(|| Some(self.folded(field)?.as_dvec4()))
    }

    /// The result of a call that does not vary and has a precise argument.
    pub(super) fn precise_result(&self, call: &Call, ty: FieldType) -> Option<DVec4> {
        let is_precise = |&arg: &TermId| self.term(arg).precise.is_some();
        if !call.args.iter().any(is_precise) || call.args.iter().any(|&arg| self.term(arg).varies) {
            return None;
        }
        let argument = |&term: &TermId| {
            let field = Field { term, ty: self.term(term).ty };
            let value = if is_precise(&term) {
                self.steady_value(field)?
            } else {
                self.folded(field)?.to_array().map(shortest_decimal).into()
            };
            Some((field.ty, value))
        };
        let args: Vec<_> = call.args.iter().map(argument).collect::<Option<_>>()?;
        evaluate(call, &args, ty, Precision::Double)
    }

    /// A scalar less whole `period`s, for a reader that repeats with that period. They are taken off a steady value,
    /// and off the steady side of a sum, such as a noise plus the time.
    pub fn wrapped(&self, field: Field, period: f64) -> Field {
        self.wrapped_within(field, period, 8).unwrap_or(field)
    }

    /// `None` if there is nothing steady within `depth` sums.
    fn wrapped_within(&self, field: Field, period: f64, depth: u32) -> Option<Field> {
        if !self.term(field.term).varies {
            return Some(self.scalar_of((self.steady_value(field)?.x % period) as f32));
        }
        let Form::WeightedSum(parts) = self.term(field.term).form.clone() else { return None };
        let depth = depth.checked_sub(1)?;
        let scalar = |term| Field { term, ty: FieldType::Scalar };
        let wrap = |part: &WeightedTerm| {
            if part.weight == 0.0 {
                return None;
            }
            self.wrapped_within(scalar(part.term), period / part.weight.abs(), depth)
        };
        let wrapped: Vec<Option<Field>> = parts.iter().map(wrap).collect();
        if wrapped.iter().all(Option::is_none) {
            return None;
        }
        let weighted = parts.iter().zip(wrapped).map(|(part, wrapped)| {
            let args = [wrapped.unwrap_or(scalar(part.term)), self.scalar_of(part.weight as f32)];
            self.formula(FieldType::Scalar, "$0 * $1", &args)
        });
        weighted.reduce(|a, b| self.formula(FieldType::Scalar, "$0 + $1", &[a, b]))
    }
}
