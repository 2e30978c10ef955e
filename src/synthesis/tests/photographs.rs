//! The default settings on photographs.

use super::*;

fn load(name: &str) -> Picture {
    let folder = std::path::PathBuf::from(std::env::var_os("SWARD_TEST_DATA").expect("SWARD_TEST_DATA is not set"));
    let image = image::open(folder.join("exemplars").join(name)).unwrap().to_rgba32f();
    let decode = |v: f32| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
    let cells = image.pixels().map(|pixel| Vec3::from_slice(&pixel.0).map(decode).extend(pixel.0[3])).collect();
    Grid { size: Size::new(image.width(), image.height()), cells }
}

#[test]
#[ignore = "needs SWARD_TEST_DATA"]
fn photographs_keep_their_statistics_and_tile() {
    let job = Job::default();
    for name in ["lawn.jpg", "leaves.png", "marble.jpg", "moss.png", "planks.jpg", "rock.jpg", "tiles.jpg"] {
        let picture = load(name);
        let exemplar = colour(&picture);
        let plan = PatchPlan::search(exemplar, &PatchSettings::default(), &job).unwrap();
        let outputs = [
            ("patches", plan.compose(exemplar, None, Blend::default(), &job).unwrap()),
            ("clusters", Run::new(Method::CLUSTER, &picture, Size::square(1024)).picture()),
            ("tileable", tileable(exemplar, None, 0.0)),
        ];
        for (method, output) in outputs {
            assert_same_statistics(&output, &picture, 0.2, 0.2, &format!("{name} by {method}"));
            // The JPEGs tile already, and are steeper between their 8-pixel blocks, as at their own edge.
            let seamless = if name.ends_with(".jpg") { Seen::new(&picture).seam_strength().max(1.0) } else { 1.0 };
            // The tiles have grout along their edge, which is meant to stay.
            let grout = name == "tiles.jpg" && method == "tileable";
            assert!(grout || Seen::new(&output).seam_strength() < 1.2 * seamless, "{name} by {method}");
        }
    }
}
