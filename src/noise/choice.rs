//! A model of the costs predicts which way of evaluating a slice is fastest.

use super::scan::{Scan, Slice};
use crate::base::Adapter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum NoiseMethod {
    Auto,
    ForwardGpu,
    ForwardCpu,
    PerPixel,
}

/// Times for one pixel, in units of one octave evaluated per pixel by a shader on the same cores.
struct Costs {
    /// Storing a pixel, and uploading it where it must be.
    pixel: f32,
    /// Setting one octave up, for each term of the polynomial.
    set_up: f32,
    /// Starting a span.
    span: f32,
}

const PER_PIXEL_STORE: f32 = 1.0;
const SHADER: Costs = Costs { pixel: 1.0, set_up: 0.8, span: 1.0 };
const NATIVE: Costs = Costs { pixel: 0.4, set_up: 0.05, span: 1.4 };

impl Costs {
    fn of(&self, scan: &Scan) -> f32 {
        let set_up = self.set_up * (scan.octaves.len() * (scan.shape.degree() + 1)) as f32;
        self.pixel + (set_up + self.span) / scan.mean_span()
    }
}

impl Slice {
    /// Never `Auto`. A real GPU fills a picture sooner than the CPU could upload one, and a software one is
    /// always behind native code, so on each the choice is between one forward method and none.
    pub fn fastest_method(&self, adapter: Adapter) -> NoiseMethod {
        let (method, cost) = match adapter {
            Adapter::Hardware => (NoiseMethod::ForwardGpu, SHADER.of(&self.by_columns())),
            Adapter::Software => (NoiseMethod::ForwardCpu, NATIVE.of(&self.by_rows())),
        };
        if cost < PER_PIXEL_STORE + self.solid.octave_count() as f32 { method } else { NoiseMethod::PerPixel }
    }
}
