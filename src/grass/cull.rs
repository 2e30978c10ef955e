//! Walks a stand's quadtree from near to far, and passes over every square that is out of sight, bare, or too far
//! away to keep a blade.

use glam::{UVec2, Vec3, Vec3Swizzles};

use super::camera::{Bounds, Frustum};
use super::lod::{Band, Lod, band};
use super::patch::hash;
use super::stand::Stand;
use super::tiles::Square;

/// The first blades of a tile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Run {
    pub tile: UVec2,
    pub dither: f32,
    pub count: u32,
}

/// Which blades a pass wants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection {
    pub eye: Vec3,
    pub frustum: Option<Frustum>,
    pub lod: Lod,
    /// Decides the bands. Without one, every blade has all its knots.
    pub focal: Option<f32>,
    /// Thins the whole field evenly to this share, and widens what is left.
    pub share: f32,
}

impl Selection {
    pub const EVERYTHING: Self = Self { eye: Vec3::ZERO, frustum: None, lod: Lod::EVERYTHING, focal: None, share: 1.0 };

    /// Hands over each run that is wanted, until `take` fails.
    pub fn visit<E>(&self, stand: &Stand, take: &mut impl FnMut(Band, Run) -> Result<(), E>) -> Result<(), E> {
        let eye = Bounds::around(self.eye, Vec3::ZERO);
        // Each square comes with a bound on the ranks wanted in it, which is its parent's.
        let mut stack: Vec<(Square, f32)> = vec![(stand.grid.root(), 1.0)];
        while let Some((square, inherited)) = stack.pop() {
            // Where a single tile of the square can keep a blade, only that tile needs a look.
            let is_narrowing = square.level > 0 && Self::holds_one_tile(square, inherited);
            let (cut, middle) = if is_narrowing {
                (inherited, self.eye)
            } else {
                let plot = stand.plot(square.at, square.level);
                let distance = plot.roots.distance(eye);
                let cut = plot.fill * self.lod.cut(distance) * self.share;
                let count = square.blades_below(cut);
                let width = stand.max_width * self.lod.widening(distance + 2.0 * plot.roots.half().length());
                let blades = plot.roots.grown(plot.reach + width);
                if count == 0 || self.frustum.is_some_and(|frustum| !frustum.may_see(blades)) {
                    continue;
                }
                if square.level == 0 {
                    let fray = (hash(square.at.x ^ hash(square.at.y)) & 255) as f32 / 255.0;
                    let band = self.focal.map_or(Band::FINEST, |focal| band(plot.reach, distance, focal, fray));
                    take(band, Run { tile: square.at, dither: square.dither, count })?;
                    continue;
                }
                (cut, plot.roots.centre())
            };
            let nearest = self.eye.xz().cmpgt(middle.xz()).bitmask();
            for quarter in (0..4).rev() {
                let child = stand.grid.child(square, quarter ^ nearest);
                if stand.grid.contains(child) && child.blades_below(cut) > 0 {
                    stack.push((child, cut));
                }
            }
        }
        Ok(())
    }

    fn holds_one_tile(square: Square, cut: f32) -> bool {
        let runner_up = square.dither + 1.0 / (1_u64 << (2 * square.level)) as f32;
        Square { dither: runner_up, ..square }.blades_below(cut) == 0
    }
}
