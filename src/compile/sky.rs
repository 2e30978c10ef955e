//! This module chooses the light of the 3D view, and adds the maps of a panorama to its plan.

use super::StudioView;
use crate::base::{FieldType, Size};
use crate::ir::{Edge, Filter, Program, Raster, shaders};
use crate::schema::PreviewSetup;

/// A panorama is blurred at this size. `skies.wgsl` makes four copies of it.
const BLURRED_SIZE: Size = Size::new(64, 32);
const LEVELS: u32 = 4;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr, serde::Serialize, serde::Deserialize,
)]
#[strum(serialize_all = "snake_case")]
pub enum Sky {
    /// The one that is wired to the material. Without one it is the studio.
    Own,
    Studio,
    Overcast,
    Sunset,
    Room,
}

/// A panorama, and its blurred copies. The studio is lit by formulas, and has none.
pub fn maps(program: &Program, preview_setup: &PreviewSetup, view: &StudioView) -> Option<[Raster; 2]> {
    let built_in = |function| program.call(FieldType::Color, &shaders::SKIES, function, &[program.coordinate()]);
    let panorama = match view.sky {
        Sky::Own => program.convert(preview_setup.sky?, FieldType::Color),
        Sky::Studio => return None,
        Sky::Overcast => built_in("sky_overcast"),
        Sky::Sunset => built_in("sky_sunset"),
        Sky::Room => built_in("sky_room"),
    };
    let sharp = program.render(panorama, PreviewSetup::SKY_SIZE);
    let averaged = program.sampled(sharp, Filter::Linear, Edge::Clamp);
    let small = program.render(averaged, BLURRED_SIZE);
    let blurred = program.call(FieldType::Color, &shaders::SKIES, "blur_sky", &[program.coordinate(), small.texture]);
    Some([sharp, program.render(blurred, Size::new(BLURRED_SIZE.width, LEVELS * BLURRED_SIZE.height))])
}
