//! Sward's curves are parametric cubics.
//!
//! Control points in any of five bases ([`Controls`]) become a [`Spline`] of Bézier segments, so that evaluation,
//! arc length, flattening and drawing each have one case.

mod basis;
mod cells;
mod cubic;
mod edit;
mod function;
mod length;
mod natural;
mod spline;
pub mod tables;

pub use basis::{Basis, Controls, CurveError};
pub use edit::Joint;
pub use function::{CurveFunction, Extension};
pub use length::ArcLength;
pub use spline::Spline;

#[cfg(test)]
mod tests;
