//! These methods make texture from a photograph. They do cluster and patch synthesis and inpainting, make a picture
//! tile, and prepare it.
//!
//! Pictures are `Grid<Vec4>` in linear light with straight alpha, lent as a [`Layer`], whose [`LayerKind`] says whether
//! they hold colour or data. Each method is a search, which gives a plain-data plan, and a composition, which is run
//! once for each output. Every step can be cached on its arguments alone.
//!
//! | Step | Call | Gives |
//! |---|---|---|
//! | Gather exemplars and their masks | [`Atlas::new`], and [`Atlas::companion`] for their other maps | [`Atlas`] |
//! | Say what goes where | [`Guide::new`] | [`Guide`] |
//! | Fit clusters | [`ClusterLibrary::fit`], or [`TrainingSet::add`] and then [`TrainingSet::train`] | [`ClusterLibrary`] |
//! | Store clusters | [`ClusterLibrary::to_ron`], [`ClusterLibrary::from_ron`] | text, [`ClusterLibrary`] |
//! | Cluster synthesis | [`ClusterPlan::search`], then [`ClusterPlan::compose`] | picture |
//! | Patch synthesis | [`PatchPlan::search`], then [`PatchPlan::compose`] | picture |
//! | Inpainting | [`InpaintPlan::search`], then [`InpaintPlan::compose`] | the pixels of the hole |
//! | Make a picture tile | [`TileablePlan::search`], then [`TileablePlan::compose`] | picture |
//! | Even its light | [`delight()`] | picture |
//! | Square it | [`Quad::homography`], [`Quad::aspect`] | a map of the coordinate, a shape |
//!
//! - [`Search`] names the two kinds of [`Similarity`]; only `Search::Clusters` needs a library. [`DEFAULT_CLUSTERS`] and
//!   [`DEFAULT_THRESHOLD`] give a like number of candidates on a typical photograph, which
//!   [`ClusterPlan::mean_candidates`] reports.
//! - Whatever is worth caching has `bytes()`. A patch plan has `warnings()`; the others have nothing to warn of.
//! - Each call runs on rayon's current pool, takes its job's progress from 0 to 1, and gives the same result on any
//!   number of threads. It fails with a [`SynthesisError`], of which `Cancelled` is one; reading a library fails with a
//!   `LibraryError`.

mod atlas;
mod bins;
mod candidates;
mod cluster;
mod coherence;
mod collage;
mod delight;
mod descent;
mod error;
mod features;
mod filter;
mod guide;
mod histogram;
mod inpaint;
mod kmeans;
mod layer;
mod layout;
mod level;
mod level_mapping;
mod levelling;
mod library;
mod lighting;
#[cfg(test)]
mod measure;
mod palette;
mod patch;
mod perspective;
mod placement;
mod pyramid;
mod quilt;
mod random;
mod region;
mod regularity;
mod sampling;
mod seam;
mod source_map;
#[cfg(test)]
mod tests;
mod tileable;

pub use atlas::{Atlas, Exemplar};
pub use cluster::{CandidateChoice, ClusterPlan, ClusterSettings, DEFAULT_THRESHOLD, Search, Similarity};
pub use delight::{DelightSettings, delight};
pub use error::SynthesisError;
pub use guide::Guide;
pub use inpaint::{InpaintPlan, LazyLayer, PictureRole};
pub use layer::{Layer, LayerKind};
pub use library::{ClusterLibrary, DEFAULT_CLUSTERS, TrainingSet};
pub use patch::{PatchChoice, PatchPlan, PatchSettings};
pub use perspective::Quad;
pub use pyramid::Pyramid;
pub use seam::Blend;
pub use tileable::{TileablePlan, TileableSettings};
