//! Cluster libraries are trained, stored and reused here, and damaged ones are refused.

use crate::synthesis::library::LibraryError;
use strum::VariantArray;

use super::*;

const VERSION_1: &str = include_str!("../../../tests/fixtures/library-v1.ron");

fn trained() -> ClusterLibrary {
    let (size, job, mut set) = (Size::square(160), Job::default(), TrainingSet::default());
    for picture in [pebbles(size, 4.0, 7), pebbles(size, 14.0, 8), tiles(size, 19.0), noise(size, 9)] {
        set.add(colour(&picture), &job).unwrap();
    }
    set.train(3, &job).unwrap()
}

#[test]
fn a_library_survives_being_written_and_read() {
    let library = trained();
    assert_eq!(ClusterLibrary::from_ron(&library.to_ron()), Ok(library.clone()));
    assert_eq!(library.bytes(), 2 * 6 * 3 * 8 * 4);
}

#[test]
fn a_version_1_library_suits_an_unseen_exemplar_with_either_pyramid() {
    let (library, job) = (ClusterLibrary::from_ron(VERSION_1).unwrap(), Job::default());
    let exemplar = pebbles(Size::new(120, 104), 7.0, 1);
    for &pyramid in Pyramid::VARIANTS {
        let settings = ClusterSettings { size: Size::square(192), pyramid, ..Default::default() };
        let plan =
            ClusterPlan::search(&atlas(&exemplar), None, Similarity::Clusters(&library), &settings, &job).unwrap();
        assert_same_statistics(&plan.compose(&atlas(&exemplar), true, &job).unwrap(), &exemplar, 0.05, 0.15, "library");
        // The labels do tell places apart.
        assert!(plan.mean_candidates() < exemplar.size.area() as f64 / 5.0, "{}", plan.mean_candidates());
    }
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let error = ClusterLibrary::from_ron("ClusterLibrary(filters: Gabor(8), version: 2)").unwrap_err();
    assert_eq!(error.to_string(), "the cluster library has version 2, but this Sward reads only version 1");
}

#[test]
fn damage_is_named() {
    let library = |level: &str, count: usize| {
        let levels = vec![level; count].join(",");
        ClusterLibrary::from_ron(&format!("(version: 1, laplacian: [{levels}], steerable: [{levels}])"))
    };
    assert!(library("[(0, 0, 0, 0, 0, 0, 0, 0)]", 6).is_ok());
    assert!(matches!(library("[(0, 0, 0, 0, 0, 0, 0, 0)]", 5), Err(LibraryError::LevelCount { count: 5, .. })));
    assert!(matches!(library("[]", 6), Err(LibraryError::ClusterCount { level: 1, count: 0, .. })));
    assert!(matches!(library("[(0, 0, 0, NaN, 0, 0, 0, 0)]", 6), Err(LibraryError::Number { .. })));
    assert!(matches!(library("[(0, 0, 0)]", 6), Err(LibraryError::Syntax(_))));
    for text in ["", "()", &VERSION_1[..VERSION_1.len() / 2], &format!("(x: {}", "[".repeat(100_000))] {
        assert!(matches!(ClusterLibrary::from_ron(text), Err(LibraryError::Syntax(_))));
    }
    assert_eq!(TrainingSet::default().train(3, &Job::default()), Err(SynthesisError::NothingToTrainOn));
}

#[test]
fn a_mutated_library_is_refused_or_usable() {
    let (exemplar, job) = (pebbles(Size::square(24), 3.0, 1), Job::default());
    let settings = ClusterSettings { size: Size::square(16), ..Default::default() };
    let mut random = Pcg32::seed_from_u64(1);
    let mut usable = 0;
    for _ in 0..300 {
        let mut text = VERSION_1.to_owned();
        let start = random.random_range(0..text.len() - 8);
        let insertions = ["", "9", "e38", "-", "inf", ",", "[", "]", "(", ")", "\"", "é", "/*", "\0"];
        text.replace_range(
            start..start + random.random_range(0..8),
            insertions[random.random_range(0..insertions.len())],
        );
        if let Ok(library) = ClusterLibrary::from_ron(&text) {
            ClusterPlan::search(&atlas(&exemplar), None, Similarity::Clusters(&library), &settings, &job).unwrap();
            usable += 1;
        }
    }
    assert!((10..290).contains(&usable), "{usable}");
}
