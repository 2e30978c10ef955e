//! An artist paints with brush strokes. `stroke` is their form in a graph file, and `canvas` lays them over a picture
//! of any size.

mod canvas;
mod stroke;

pub use canvas::{PaintArea, painted};
pub use stroke::Stroke;
#[cfg(feature = "editor")]
pub use stroke::{Brush, Dab, Ink};
