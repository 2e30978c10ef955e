//! Level of detail: which share of the blades is drawn at a distance, and with how many segments.
//!
//! Out to `sharp`, where a blade is about a pixel wide, all are drawn. Farther, fewer are drawn and those are widened,
//! so that they cover as much. Past `dense` they cover less and less, and the ground stands in for the rest.

use super::shape::KNOTS;
use super::stand::Stand;
use super::wgsl::shared_struct;

/// A blade narrows to nothing while the cut passes within this share of its rank.
pub(crate) const FADE: f32 = 0.2;
/// The width in pixels below which blades are merged.
const LEAST_WIDTH: f32 = 1.4;
/// More layers of leaves than this hide nothing further.
const OPAQUE_LEAF_AREA: f32 = 16.0;
/// In a sward with more layers of leaves than this, single blades are hard to make out.
const OPEN_LEAF_AREA: f32 = 1.15;
const FAR_AWAY: f32 = 1e9;

/// A number of segments, and the blades that are drawn with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Band(pub usize);

impl Band {
    pub const COUNT: usize = 6;
    pub const FINEST: Self = Self(0);
    pub const COARSEST: Self = Self(Self::COUNT - 1);

    pub fn all() -> [Self; Self::COUNT] {
        std::array::from_fn(Self)
    }

    /// The knots that are drawn. They lie closer toward the tip, where blades curve most.
    pub fn knots(self) -> &'static [usize] {
        const ALL: [usize; KNOTS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        [&ALL[..], &[0, 3, 5, 7, 9, 11, 13, 15], &[0, 5, 9, 12, 15], &[0, 7, 12, 15], &[0, 9, 15], &[0, 15]][self.0]
    }

    /// The triangles of one blade, over two vertices a knot. The tip uses only its first.
    pub fn triangles(self) -> impl Iterator<Item = u32> {
        let segments = self.knots().len() as u32 - 1;
        let quads = (0..segments).flat_map(|segment| [0, 1, 2, 2, 1, 3].map(|corner| 2 * segment + corner));
        quads.take(6 * segments as usize - 3)
    }

    fn for_pixels(length: f32) -> Self {
        Self([270.0, 125.0, 75.0, 48.0, 12.0].into_iter().take_while(|&least| length < least).count())
    }
}

shared_struct! {
    /// The rule for one species in one pass. `lod_coverage` and `lod_share` in the shaders apply it to each blade.
    struct Lod {
        sharp: f32,
        dense: f32,
        /// Nothing is drawn from here on.
        end: f32,
        /// The coverage at any distance is at most this.
        ceiling: f32,
    }
}

/// What a view can resolve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Acuity {
    /// The pixels that one metre spans at a distance of one metre.
    pub focal: f32,
    /// Of the eye, from the nearest ground on which grass can grow.
    pub distance: f32,
}

impl Lod {
    pub const EVERYTHING: Self = Self { sharp: FAR_AWAY, dense: FAR_AWAY, end: FAR_AWAY, ceiling: 1.0 };

    /// All species fade into the ground together, at distances that suit the `dominant` one.
    pub fn seen(stand: &Stand, dominant: &Stand, acuity: Acuity) -> Self {
        let sharp = |stand: &Stand| (stand.mean_width * acuity.focal / LEAST_WIDTH).max(0.01);
        // A slope that faces the eye is seen into, as level ground is from a height, and needs its blades for longer.
        let hills = (2.0 * dominant.whole().roots.half().y).min(1.6 * sharp(dominant));
        let one_pixel_tall = (dominant.mean_height * acuity.focal).max(0.01);
        Self {
            sharp: sharp(stand),
            dense: (2.2 * (sharp(dominant) + acuity.distance + hills) * openness(dominant)).min(one_pixel_tall / 7.0),
            end: one_pixel_tall / 1.2,
            ceiling: (OPAQUE_LEAF_AREA / stand.leaf_area.max(1e-6)).min(1.0),
        }
    }

    /// Shadows need less detail than the view, but full coverage as far as they go.
    pub fn casting(stand: &Stand, acuity: Acuity, end: f32) -> Self {
        let seen = Self::seen(stand, stand, acuity);
        Self { sharp: seen.sharp * 0.33, dense: FAR_AWAY, end, ..seen }
    }

    /// No blade at this distance is drawn whose rank, as a share of those that grow, is higher.
    pub fn cut(&self, distance: f32) -> f32 {
        let distance = distance.max(1e-3);
        let coverage = (self.dense / distance).min(1.0).powi(2) * (2.0 - 2.0 * distance / self.end).clamp(0.0, 1.0);
        (self.ceiling * coverage * (self.sharp / distance).min(1.0 / (1.0 - FADE)) * (1.0 + FADE)).min(1.0)
    }

    /// No blade at this distance is widened by more, its band's share included.
    pub fn widening(&self, distance: f32) -> f32 {
        (distance / self.sharp).max(1.0) * 3.0
    }
}

/// 1 for a sparse sward, and less for a thick one, which hides the loss of detail.
pub(crate) fn openness(stand: &Stand) -> f32 {
    (OPEN_LEAF_AREA / stand.leaf_area.max(1e-6)).clamp(0.42, 1.0)
}

/// The band for blades of a length at a distance. `dither` runs 0..1, and frays the borders between bands.
pub(crate) fn band(length: f32, distance: f32, focal: f32, dither: f32) -> Band {
    Band::for_pixels(length * focal / distance.max(1e-3) * (0.7 + 0.3 * dither))
}
