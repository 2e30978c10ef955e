//! With the default settings, photographs must keep their statistics and tile.

use super::*;

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn photographs_keep_their_statistics_and_tile() {
    let folder = std::path::PathBuf::from(std::env::var_os("SWARD_TEST_DATA").expect("SWARD_TEST_DATA is not set"));
    let job = Job::default();
    for name in ["lawn.jpg", "leaves.png", "marble.jpg", "moss.png", "planks.jpg", "rock.jpg", "tiles.jpg"] {
        let picture = load(&folder.join("exemplars").join(name));
        let exemplar = colour(&picture);
        let atlas = atlas(&picture);
        let plan = PatchPlan::search(&atlas, None, &PatchSettings::default(), &job).unwrap();
        let outputs = [
            ("patches", plan.compose(&atlas, None, Blend::default(), &job).unwrap()),
            ("clusters", Run::new(Method::CLUSTER, &picture, Size::square(1024)).picture()),
            ("tileable", tileable(exemplar, None, 0.0)),
        ];
        for (method, output) in outputs {
            assert_same_statistics(&output, &picture, 0.2, 0.2, &format!("{name} by {method}"));

            // The JPEGs tile already, and are steeper between their 8-pixel blocks, as at their own edge.
            let seamless =
                if name.ends_with(".jpg") { DisplayedPicture::new(&picture).seam_strength().max(1.0) } else { 1.0 };
            let seam = DisplayedPicture::new(&output).seam_strength();
            assert!(method != "clusters" || seam <= 1.05 * seamless, "{name} has an edge of {seam}, from {seamless}");
            // The tiles have grout along their edge, which is meant to stay.
            let grout = name == "tiles.jpg" && method == "tileable";
            assert!(grout || seam < 1.2 * seamless, "{name} by {method}");
        }
    }
}
