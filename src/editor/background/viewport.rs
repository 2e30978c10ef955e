//! The preview has two views. [`Viewport`] names them, and [`PerViewport`] holds a value for each.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Viewport {
    /// The 2D view.
    Flat,
    /// The 3D view.
    Spatial,
}

impl Viewport {
    pub const BOTH: [Self; 2] = [Self::Flat, Self::Spatial];
}

#[derive(Clone, Default, PartialEq)]
pub struct PerViewport<T> {
    pub flat: T,
    pub spatial: T,
}

impl<T> Index<Viewport> for PerViewport<T> {
    type Output = T;

    fn index(&self, viewport: Viewport) -> &T {
        match viewport {
            Viewport::Flat => &self.flat,
            Viewport::Spatial => &self.spatial,
        }
    }
}

impl<T> IndexMut<Viewport> for PerViewport<T> {
    fn index_mut(&mut self, viewport: Viewport) -> &mut T {
        match viewport {
            Viewport::Flat => &mut self.flat,
            Viewport::Spatial => &mut self.spatial,
        }
    }
}
