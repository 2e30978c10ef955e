//! A [`SynthesisError`] says why a synthesis gave no picture. The limits on its settings are checked here too.

use std::ops::RangeInclusive;

use crate::base::{Cancelled, Size};

/// Keeps places in an exemplar within 16 bits.
pub(super) const MAX_INPUT_SIDE: u32 = 16384;
/// The same for several exemplars, one below the other.
pub(super) const MAX_ATLAS_HEIGHT: u32 = 32768;
const MAX_OUTPUT_SIDE: u32 = 8192;

/// Why a synthesis gave no picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SynthesisError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("`{setting}` is {value}, but must be from {least} to {most}")]
    OutOfRange { setting: &'static str, value: String, least: String, most: String },
    #[error("`size` is {0}, but each side must be from 1 to {MAX_OUTPUT_SIDE} pixels")]
    OutputSize(Size),
    #[error("the picture is {0}, but each side must be from 1 to {MAX_INPUT_SIDE} pixels")]
    InputSize(Size),
    #[error("the search was made on a picture of {searched}, but this one is {given}")]
    OtherExemplar { searched: Size, given: Size },
    #[error("the exemplars are {0} pixels tall together, but may be at most {MAX_ATLAS_HEIGHT}")]
    ExemplarsTooTall(u32),
    #[error(
        "`mask` is below ½ everywhere, which leaves nothing to take. It must be white where the exemplar may be used"
    )]
    NothingUsable,
    #[error(
        "`mask` is above ½ everywhere, which leaves nothing to fill it from. It must be white only on what is to go"
    )]
    NothingAroundHole,
    #[error("a library needs at least one picture")]
    NothingToTrainOn,
}

pub(super) fn check_range<T: PartialOrd + ToString>(
    setting: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), SynthesisError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = (range.start().to_string(), range.end().to_string());
    Err(SynthesisError::OutOfRange { setting, value: value.to_string(), least, most })
}

pub(super) fn check_output(size: Size) -> Result<(), SynthesisError> {
    if size.area() > 0 && size.longer_side() <= MAX_OUTPUT_SIDE {
        Ok(())
    } else {
        Err(SynthesisError::OutputSize(size))
    }
}

pub(super) fn check_same_exemplar(searched: Size, given: Size) -> Result<(), SynthesisError> {
    if searched == given { Ok(()) } else { Err(SynthesisError::OtherExemplar { searched, given }) }
}
