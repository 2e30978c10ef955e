//! The `cluster_synthesis` node resamples a large texture from a small one, from coarse to fine. It is lowered to CPU
//! tasks. The first fits clusters or supplies those of a file, unless the search goes by thresholds. The next searches
//! for a plan, and one more composes each output.

use std::sync::Arc;

use crate::base::text;
use crate::ir::{Product, Task};
use crate::nodes::parts::exemplar;
use crate::nodes::parts::synthesis::{self, SearchInputs, Synthesis};
use crate::nodes::prelude::*;
use crate::schema::FileKind;
use crate::synthesis::{
    CandidateChoice, ClusterLibrary, ClusterPlan, ClusterSettings, DEFAULT_CLUSTERS, DEFAULT_THRESHOLD, Pyramid,
    Search, Similarity,
};

const SEARCH: Param = Param::choice::<Search>(
    "search",
    Search::Clusters as usize,
    "`thresholds` is De Bonet's original search, which is much slower.",
);
const CHOICE: Param = Param::choice::<CandidateChoice>(
    "choice",
    CandidateChoice::Coherent as usize,
    "`coherent` takes the candidate that fits its neighbours. `random` is the paper's method: any candidate, with equal chance.",
);
const CLUSTERS: Param = Param::integer(
    "clusters",
    DEFAULT_CLUSTERS as i64,
    "Clusters on each level. More keep closer to the exemplar. A library has its own.",
)
.slider(1.0, 32.0)
.limit(1.0, 4096.0);
const THRESHOLD: Param =
    Param::number("threshold", DEFAULT_THRESHOLD, "For the `thresholds` search: how far features may differ.")
        .slider(0.0, 3.0)
        .limit(0.0, 100.0)
        .steady();
const LIBRARY: Param = Param::new(
    "library",
    ParamType::Path(FileKind::Library),
    "Clusters from `sward train`. Without them, clusters are fitted to the exemplar.",
);
const PYRAMID: Param = Param::choice::<Pyramid>("pyramid", Pyramid::Laplacian as usize, "Which bands are resampled.");
const MATCH_HISTOGRAM: Param = Param::toggle(
    "match_histogram",
    true,
    "Give the result the exemplar's distribution of colours. It is skipped with a guide or several exemplars.",
);

pub const DEFINITION: Definition = Definition {
    kind: "cluster_synthesis",
    category: Category::Photograph,
    help: "A large seamless texture, resampled from coarse to fine out of a small one. It suits textures without distinct shapes.",
    synonyms: &["de bonet", "photo", "expand", "texture synthesis", "guided", "resample"],
    params: &[
        synthesis::EXEMPLAR,
        exemplar::NORMAL,
        exemplar::ROUGHNESS,
        exemplar::HEIGHT,
        synthesis::MASK,
        synthesis::GUIDE,
        synthesis::EXEMPLAR_GUIDE,
        synthesis::EXEMPLAR_2,
        synthesis::MASK_2,
        synthesis::EXEMPLAR_GUIDE_2,
        synthesis::EXEMPLAR_3,
        synthesis::MASK_3,
        synthesis::EXEMPLAR_GUIDE_3,
        synthesis::EXEMPLAR_4,
        synthesis::MASK_4,
        synthesis::EXEMPLAR_GUIDE_4,
        synthesis::SIZE,
        SEARCH,
        CHOICE,
        CLUSTERS,
        THRESHOLD,
        LIBRARY,
        PYRAMID,
        MATCH_HISTOGRAM,
        synthesis::TILE,
        SEED,
        exemplar::EXEMPLAR_SIZE,
    ],
    sections: &[
        Section { title: "Result", first: &synthesis::SIZE },
        Section { title: "Method", first: &SEARCH },
        Section { title: "Tiling and seed", first: &synthesis::TILE },
    ],
    outputs: exemplar::OUTPUTS,
    lower,
    ..NODE
};

fn lower(cx: &Lowering) -> NodeResult {
    let size = cx.pixels(&synthesis::SIZE);
    let pyramid = cx.choice(&PYRAMID);
    let tile = cx.toggle(&synthesis::TILE);
    let seed = cx.seed(&SEED).into();
    let settings = ClusterSettings { size, pyramid, choice: cx.choice(&CHOICE), tile, seed };
    let synthesis = Synthesis::new(cx);
    let (library, threshold) = match cx.choice(&SEARCH) {
        Search::Clusters => (Some(library(cx, &synthesis)?), 0.0),
        Search::Thresholds => (None, cx.number(&THRESHOLD)),
    };
    let key = Key::of(format!("{settings:?} {threshold}"));
    let plan = synthesis.search(key, library, move |SearchInputs { atlas, guide, earlier }, job| {
        let library = earlier.map(Product::content::<Arc<ClusterLibrary>>).transpose()?;
        let similarity = library.map_or(Similarity::Threshold(threshold), |library| Similarity::Clusters(library));
        let plan = ClusterPlan::search(atlas, guide, similarity, &settings, job)?;
        let bytes = plan.bytes();
        let candidates = plan.mean_candidates();
        Ok(Product::new(plan, bytes).with_remark(format!("{candidates:.0} candidates for each choice")))
    });
    let matched = cx.toggle(&MATCH_HISTOGRAM);
    synthesis.compose(plan, Key::of(matched), move |plan: &ClusterPlan, atlas, companion, job| {
        plan.compose(companion.unwrap_or(atlas), matched, job)
    })
}

/// The clusters of the library file, or those fitted to the exemplar.
fn library(cx: &Lowering, synthesis: &Synthesis) -> Result<Field, NodeError> {
    let product = |library: Arc<ClusterLibrary>| Product::new(Arc::clone(&library), library.bytes());
    let Some(path) = cx.path(&LIBRARY) else {
        let clusters = cx.count(&CLUSTERS);
        let key = Key::of((&CLUSTERS.name, clusters));
        let fitted = synthesis.analyse(key, move |atlas, job| {
            let library = ClusterLibrary::fit(atlas, clusters, job)?;
            Ok(product(library.into()))
        });
        return Ok(fitted);
    };
    let loaded = cx.files.load(&path, (), || {
        let text = text::read(&path).map_err(|error| error.to_string())?;
        ClusterLibrary::from_ron(&text).map(Arc::new).map_err(|error| error.to_string())
    });
    let library =
        loaded.content.map_err(|cause| NodeError::at(&LIBRARY, format!("cannot read {}: {cause}", path.display())))?;
    Ok(cx.data(Task::new(loaded.key, &[], move |_| Ok(product(Arc::clone(&library))))))
}
