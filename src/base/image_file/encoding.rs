//! A [`ColorEncoding`] holds a file's statement of how its colours are encoded. It converts them to linear sRGB, first
//! by the transfer curve and then by the primaries.

use std::sync::Arc;

use glam::{DMat3, Mat3, Vec2, Vec3, Vec4};
use moxcms::{
    Chromaticity, CicpProfile, ColorProfile, DataColorSpace, Layout, MatrixCoefficients, ToneCurveEvaluator,
    ToneReprCurve, TransferCharacteristics, TransformF32Executor, TransformOptions, curve_from_gamma,
};

use crate::base::color;

/// The CIE x and y of a colour space's primaries and of its white.
#[derive(Clone, Copy, Debug)]
pub struct Primaries {
    pub red: Vec2,
    pub green: Vec2,
    pub blue: Vec2,
    pub white: Vec2,
}

impl Primaries {
    const SRGB: Self = Self::new([0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329]);
    pub const ACES_AP0: Self = Self::new([0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767]);
    pub const ACES_AP1: Self = Self::new([0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767]);
    pub const ADOBE_RGB: Self = Self::new([0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.329]);
    pub const DISPLAY_P3: Self = Self::new([0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329]);
    pub const REC_2020: Self = Self::new([0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329]);

    /// The x and y of red, green, blue and white.
    pub const fn new(xy: [f32; 8]) -> Self {
        Self {
            red: Vec2::new(xy[0], xy[1]),
            green: Vec2::new(xy[2], xy[3]),
            blue: Vec2::new(xy[4], xy[5]),
            white: Vec2::new(xy[6], xy[7]),
        }
    }

    /// From linear RGB to the connection space of ICC, in which every white is the same.
    fn to_xyz(self) -> DMat3 {
        let point = |xy: Vec2| Chromaticity { x: xy.x, y: xy.y };
        // Dividing by y is avoided, because ACES and XYZ have primaries whose y is zero or less.
        let column = |xy: Vec2| xy.extend(1.0 - xy.x - xy.y).as_dvec3();
        let unscaled = DMat3::from_cols(column(self.red), column(self.green), column(self.blue));
        let white = column(self.white) / f64::from(self.white.y);
        let scaled = unscaled * DMat3::from_diagonal(unscaled.inverse() * white);
        let rows = moxcms::Matrix3d { v: scaled.transpose().to_cols_array_2d() };
        from_rows(moxcms::adapt_to_d50_d(rows, point(self.white).to_xyyb()))
    }
}

fn from_rows(matrix: moxcms::Matrix3d) -> DMat3 {
    DMat3::from_cols_array_2d(&matrix.v).transpose()
}

/// The matrix to linear sRGB. There is none if it would change nothing visibly, or if the statement is nonsense.
fn to_srgb(to_xyz: DMat3) -> Option<Mat3> {
    let matrix = (Primaries::SRGB.to_xyz().inverse() * to_xyz).as_mat3();
    let is_sensible = matrix.is_finite() && matrix.determinant().abs() > 1e-3;
    (is_sensible && !matrix.abs_diff_eq(Mat3::IDENTITY, 2e-3)).then_some(matrix)
}

/// From a stored number to linear light.
enum TransferCurve {
    Srgb,
    Linear,
    Other(Box<dyn Fn(f32) -> f32 + Send + Sync>),
    /// A whole ICC profile, which converts the primaries too.
    Profile(Arc<TransformF32Executor>),
}

pub struct ColorEncoding {
    curve: TransferCurve,
    to_srgb: Option<Mat3>,
    /// Whether the result may lie outside 0..1.
    is_unbounded: bool,
}

impl ColorEncoding {
    /// What integers are if the file says nothing.
    pub const SRGB: Self = Self { curve: TransferCurve::Srgb, to_srgb: None, is_unbounded: false };
    /// What floats are if the file says nothing.
    pub const LINEAR: Self = Self { curve: TransferCurve::Linear, to_srgb: None, is_unbounded: true };

    fn of_curve(curve: impl Fn(f32) -> f32 + Send + Sync + 'static) -> Self {
        Self { curve: TransferCurve::Other(Box::new(curve)), ..Self::SRGB }
    }

    pub fn of_power(exponent: f32) -> Self {
        Self::of_curve(move |value| value.powf(exponent))
    }

    /// Writers without a better word for sRGB call it a gamma of 2.2, so that is what this value means.
    pub fn of_gamma(exponent: f32) -> Self {
        let is_sensible = (0.1..=10.0).contains(&exponent);
        if is_sensible && (exponent - 2.2).abs() > 0.03 { Self::of_power(exponent) } else { Self::SRGB }
    }

    /// The linear values of evenly spaced stored ones.
    pub fn of_table(table: &[u16]) -> Option<Self> {
        let curve = ToneReprCurve::Lut(table.to_vec()).make_linear_evaluator().ok()?;
        Some(Self::of_curve(move |value| curve.evaluate_value(value)))
    }

    /// The code points of ITU-T H.273.
    pub fn of_code_points(primaries: u8, transfer: u8) -> Option<Self> {
        let transfer = TransferCharacteristics::try_from(transfer).ok()?;
        let curve = ToneReprCurve::make_cicp_linear_evaluator(transfer).ok()?;
        // The two HDR curves have the white of paper at these signals, by ITU-R BT.2408.
        let white_signal = match transfer {
            TransferCharacteristics::Smpte2084 => 0.580_69,
            TransferCharacteristics::Hlg => 0.75,
            _ => 1.0,
        };
        let white = curve.evaluate_value(white_signal);
        let encoding = Self::of_curve(move |value| curve.evaluate_value(value) / white);
        let profile = ColorProfile::new_from_cicp(CicpProfile {
            color_primaries: primaries.try_into().ok()?,
            transfer_characteristics: transfer,
            matrix_coefficients: MatrixCoefficients::Identity,
            full_range: true,
        });
        let to_srgb = to_srgb(from_rows(profile.colorant_matrix()));
        Some(Self { to_srgb, is_unbounded: white_signal < 1.0, ..encoding })
    }

    /// An ICC profile of integer samples, unless it is of no use.
    pub fn of_profile(bytes: &[u8]) -> Option<Self> {
        let profile = ColorProfile::new_from_slice(bytes).ok()?;
        let source = match profile.color_space {
            DataColorSpace::Rgb => profile,
            DataColorSpace::Gray => srgb_with_curve(profile.gray_trc?),
            // The decoder has already turned CMYK into RGB.
            _ => return None,
        };
        let linear = srgb_with_curve(curve_from_gamma(1.0));
        let transform = source.create_transform_f32(Layout::Rgba, &linear, Layout::Rgba, TransformOptions::default());
        Some(Self { curve: TransferCurve::Profile(transform.ok()?), ..Self::SRGB })
    }

    /// An ICC profile of floats. Its curve is continued beyond 0..1, where the profile itself ends.
    pub fn of_float_profile(bytes: &[u8]) -> Option<Self> {
        let profile = ColorProfile::new_from_slice(bytes).ok()?;
        let curve = profile.green_trc.as_ref().or(profile.gray_trc.as_ref())?.make_linear_evaluator().ok()?;
        let linear = Self::linear_with_primaries_of(bytes);
        if (curve.evaluate_value(0.5) - 0.5).abs() < 1e-3 {
            return Some(linear);
        }
        Some(Self { curve: TransferCurve::Other(Box::new(move |value| extended(&*curve, value))), ..linear })
    }

    /// For samples that are linear whatever the ICC profile's curve is.
    pub fn linear_with_primaries_of(bytes: &[u8]) -> Self {
        let profile = ColorProfile::new_from_slice(bytes).ok();
        let to_srgb = profile.and_then(|profile| to_srgb(from_rows(profile.colorant_matrix())));
        Self { to_srgb, ..Self::LINEAR }
    }

    pub fn with_primaries(self, primaries: Primaries) -> Self {
        Self { to_srgb: to_srgb(primaries.to_xyz()), ..self }
    }

    pub fn is_srgb(&self) -> bool {
        matches!(self.curve, TransferCurve::Srgb) && self.to_srgb.is_none()
    }

    pub fn linearize(&self, run: &mut [Vec4]) {
        match &self.curve {
            TransferCurve::Srgb => map_colors(run, |rgb| rgb.map(color::srgb_to_linear)),
            TransferCurve::Linear => {}
            TransferCurve::Other(curve) => map_colors(run, |rgb| rgb.map(curve)),
            TransferCurve::Profile(transform) => {
                let encoded = run.to_vec();
                // It fails only for slices of different lengths.
                transform.transform(bytemuck::cast_slice(&encoded), bytemuck::cast_slice_mut(run)).ok();
            }
        }
        if let Some(matrix) = self.to_srgb {
            map_colors(run, |rgb| matrix * rgb);
        }
        if !self.is_unbounded {
            map_colors(run, |rgb| rgb.clamp(Vec3::ZERO, Vec3::ONE));
        }
    }
}

fn map_colors(run: &mut [Vec4], change: impl Fn(Vec3) -> Vec3) {
    for pixel in run {
        *pixel = change(pixel.truncate()).extend(pixel.w);
    }
}

/// Odd about zero, and above 1 the power that the curve ends with.
fn extended(curve: &dyn ToneCurveEvaluator, value: f32) -> f32 {
    const NEAR_WHITE: f32 = 0.95;
    let magnitude = match value.abs() {
        within @ ..=1.0 => curve.evaluate_value(within),
        beyond => beyond.powf(curve.evaluate_value(NEAR_WHITE).log(NEAR_WHITE)),
    };
    magnitude.copysign(value)
}

fn srgb_with_curve(curve: ToneReprCurve) -> ColorProfile {
    let mut profile = ColorProfile::new_srgb();
    profile.cicp = None;
    profile.red_trc = Some(curve.clone());
    profile.green_trc = Some(curve.clone());
    profile.blue_trc = Some(curve);
    profile
}
