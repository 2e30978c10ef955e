//! A [`Sampling`] says how a field is going to be read. A node that makes pictures must know that before it makes them,
//! so the compiler lowers it once for each way that matters to it.

use std::ops::BitOr;

use glam::{DAffine3, DVec2, Vec3Swizzles};

use super::Edge;
use crate::base::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sampling {
    pub size: Size,
    /// How often transforms double the field on its way to the picture. It is negative where they halve it.
    pub doublings: i32,
    /// `Clamp` where only the unit square is shown and it does not tile, as in the maps of a grass field.
    pub edge: Edge,
    /// Whether grass is read as a tile of a texture, so that its maps repeat after all.
    pub tiles_grass: bool,
}

/// The aspects of a [`Sampling`] that a result depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Aspects {
    pub size: bool,
    pub doublings: bool,
    pub edge: bool,
    pub tiles_grass: bool,
}

impl Sampling {
    /// Bounds how often a node is lowered.
    const MOST_DOUBLINGS: i32 = 6;

    /// A picture that tiles.
    pub fn of_size(size: Size) -> Self {
        Self { size, doublings: 0, edge: Edge::Repeat, tiles_grass: false }
    }

    /// For a field that is read all over the plane.
    pub fn unbounded(self) -> Self {
        Self { edge: Edge::Repeat, ..self }
    }

    /// For a field that is read at `map · p`.
    pub fn under(self, map: DAffine3) -> Self {
        let shortest_step = map.matrix3.x_axis.length().min(map.matrix3.y_axis.length());
        let doublings = f64::from(self.doublings) - shortest_step.log2().round();
        let doublings = (doublings as i32).clamp(-Self::MOST_DOUBLINGS, Self::MOST_DOUBLINGS);
        let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE];
        let is_inside =
            |corner: DVec2| map.transform_point3(corner.extend(0.0)).xy().abs_diff_eq(DVec2::splat(0.5), 0.5 + 1e-6);
        let moved = Self { doublings, ..self };
        if corners.into_iter().all(is_inside) { moved } else { moved.unbounded() }
    }

    /// Takes from `usual` every aspect that is not among `aspects`.
    pub fn limited_to(self, aspects: Aspects, usual: Self) -> Self {
        Self {
            size: if aspects.size { self.size } else { usual.size },
            doublings: if aspects.doublings { self.doublings } else { usual.doublings },
            edge: if aspects.edge { self.edge } else { usual.edge },
            tiles_grass: if aspects.tiles_grass { self.tiles_grass } else { usual.tiles_grass },
        }
    }
}

impl BitOr for Aspects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            size: self.size | other.size,
            doublings: self.doublings | other.doublings,
            edge: self.edge | other.edge,
            tiles_grass: self.tiles_grass | other.tiles_grass,
        }
    }
}
