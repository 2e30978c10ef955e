//! Texture from a photograph: cluster synthesis, patch synthesis, and making a picture tile.
//!
//! Pictures are `Grid<Vec4>` in linear light with straight alpha, lent as a [`Layer`], whose [`LayerKind`] says whether
//! they hold colour or data. Each method is a search, which gives a plain-data plan, and a composition, which is run
//! once for each output. Every step can be cached on its arguments alone.
//!
//! | Step | Call | Gives |
//! |---|---|---|
//! | Fit clusters | [`Library::fit`]`(exemplar, clusters, job)` | [`Library`] |
//! | Train clusters | [`TrainingSet::add`]`(picture, job)`, then [`TrainingSet::train`]`(clusters, job)` | [`Library`] |
//! | Store clusters | [`Library::to_ron`], [`Library::from_ron`] | text, [`Library`] |
//! | Cluster search | [`ClusterPlan::search`]`(exemplar, similarity, &`[`ClusterSettings`]`, job)` | [`ClusterPlan`] |
//! | Cluster output | [`ClusterPlan::compose`]`(layer, match_histogram, job)` | picture |
//! | Patch search | [`PatchPlan::search`]`(exemplar, &`[`PatchSettings`]`, job)` | [`PatchPlan`] |
//! | Patch output | [`PatchPlan::compose`]`(exemplar, companion, `[`Blend`]`, job)` | picture |
//! | Tileable search | [`TileablePlan::search`]`(input, &`[`TileableSettings`]`, job)` | [`TileablePlan`] |
//! | Tileable output | [`TileablePlan::compose`]`(input, companion, `[`Blend`]`, job)` | picture |
//!
//! - `companion` is `None` for the exemplar's own output, or a map of any size that is to follow the exemplar's seams.
//!   The `layer` of a cluster plan is the exemplar or such a map.
//! - [`Search`] names the two kinds of [`Similarity`]; only `Search::Clusters` needs a library. [`DEFAULT_CLUSTERS`] and
//!   [`DEFAULT_THRESHOLD`] give a like number of candidates on a typical photograph, which
//!   [`ClusterPlan::mean_candidates`] reports.
//! - Plans and libraries have `bytes()`. A patch plan has `warnings()`; the others have nothing to warn of.
//! - Each call runs on rayon's current pool, takes its job's progress from 0 to 1, and gives the same result on any
//!   number of threads. It fails with a [`SynthesisError`], of which `Cancelled` is one; reading a library fails with a
//!   `LibraryError`.

mod candidates;
mod cluster;
mod coherence;
mod dice;
mod error;
mod features;
mod filter;
mod histogram;
mod kmeans;
mod lattice;
mod layer;
mod layout;
mod library;
mod lighting;
mod lineage;
#[cfg(test)]
mod measure;
mod patch;
mod placement;
mod pyramid;
mod quilt;
mod seam;
#[cfg(test)]
mod tests;
mod tileable;

pub use cluster::{ClusterPlan, ClusterSettings, DEFAULT_THRESHOLD, Search, Similarity};
pub use error::SynthesisError;
pub use layer::{Layer, LayerKind};
pub use library::{DEFAULT_CLUSTERS, Library, TrainingSet};
pub use patch::{PatchPlan, PatchSettings, Placement};
pub use pyramid::Pyramid;
pub use seam::Blend;
pub use tileable::{TileablePlan, TileableSettings};
