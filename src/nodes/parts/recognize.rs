//! [`recognize`] finds the forward-difference model in a field: a sum of quadrics and noise octaves under affine maps.
//! If the field is something else, it names the node that stands in the way.

use glam::DAffine3;

use crate::ir::{Op, TermId};
use crate::nodes::prelude::*;
use crate::noise::Solid;

/// Bounds the walk, which visits a shared term once for each path to it.
const VISIT_LIMIT: usize = 4096;

struct Summand {
    term: TermId,
    weight: f64,
    motion: DAffine3,
}

/// The model, or what stands in the way.
pub fn recognize(cx: &Lowering, field: Field) -> Result<Solid, String> {
    let name = |term| cx.surroundings.maker(term);
    if field.ty != FieldType::Scalar {
        return Err(format!("\"{}\" gives no scalar", name(field.term)));
    }
    let mut solid = Solid::ZERO;
    let mut pending = vec![Summand { term: field.term, weight: 1.0, motion: DAffine3::IDENTITY }];
    for _ in 0..VISIT_LIMIT {
        let Some(Summand { term: id, weight, motion }) = pending.pop() else { return Ok(solid) };
        let term = cx.term(id);
        match (&term.form, &term.op) {
            (_, Op::Number(value)) => solid.add_constant(f64::from(value.x) * weight),
            (_, Op::At { field, motion: Motion::Affine(map), .. }) => {
                pending.push(Summand { term: *field, weight, motion: *map * motion });
            }
            (Form::Quadric(quadric), _) => solid.add_quadric(**quadric, weight, motion),
            (Form::Octaves { base, series }, _) => {
                solid.add_octaves(series, weight, motion);
                pending.push(Summand { term: *base, weight, motion });
            }
            (Form::WeightedSum(parts), _) => {
                pending.extend(parts.iter().map(|part| Summand {
                    term: part.term,
                    weight: part.weight * weight,
                    motion,
                }));
            }
            (Form::Varying(param), _) => return Err(format!("the {param} of \"{}\" is wired", name(id))),
            (Form::Opaque | Form::Picture(_), _) => {
                return Err(format!(
                    "\"{}\" is no quadric, noise octave, sum, constant scaling or fixed transform",
                    name(id)
                ));
            }
        }
        if solid.octave_count() > Solid::OCTAVE_LIMIT {
            return Err(format!("\"{}\" brings the octaves past the limit of {}", name(id), Solid::OCTAVE_LIMIT));
        }
    }
    Err(format!("\"{}\" is a sum of more than {VISIT_LIMIT} terms", name(field.term)))
}
