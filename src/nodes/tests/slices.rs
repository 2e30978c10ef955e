//! These tests check that forward differencing gives the right slices, that its kernel suits DirectX and Metal, and
//! that it names what it cannot difference.

use proptest::prelude::*;
use proptest::sample::select;

use crate::base::Size;
use crate::compile::Work;
use crate::testing::*;

/// Every method within 10⁻⁴ of the range of evaluating each pixel.
fn assert_methods_agree(solid: &str, plane: &str, size: Size) {
    let slice = |method: &str, output: &str| {
        let nodes = format!(
            r#"{solid}, "x": (kind: "forward_difference", params: {{"method": "{method}", {plane}}}, wires: {{"input": "solid"}})"#
        );
        pixels(&request_for(document(&nodes), output, size))
    };
    let direct = slice("per_pixel", "x");
    let values = || direct.cells.iter().map(|pixel| pixel.x);
    // A slice of one point has no range of its own: the noise's is 1.
    let range = (values().fold(f32::MIN, f32::max) - values().fold(f32::MAX, f32::min)).max(1.0);
    for method in ["forward_gpu", "forward_cpu", "auto"] {
        let error = largest_difference(&slice(method, "x"), &direct);
        assert!(error <= 1e-4 * range, "{method} is off by {error} of {range}");
    }
    assert!(slice("forward_cpu", "x.error").cells.iter().all(|error| (0.0..=1e-4 * range).contains(&error.x)));
}

fn vector() -> impl Strategy<Value = String> {
    let part = || prop_oneof![3 => Just(0.0), 2 => select(vec![1.0, -1.0, 0.25]), 2 => -1.5f32..1.5];
    [part(), part(), part()].prop_map(|[x, y, z]| format!("({x}, {y}, {z})"))
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn forward_differences_match_direct_evaluation(
        [origin, u, v, phase] in [vector(), vector(), vector(), vector()],
        frequency in select(vec![0.3, 1.0, 4.0, -3.0, 7.5, 24.0]),
        interpolation in select(vec!["linear", "smooth", "quintic"]),
        (tile, rotation) in (any::<bool>(), select(vec![0, 0, 90, 33])),
        (width, height) in (select(vec![1, 2, 17, 64, 333]), select(vec![1, 4, 31, 300])),
    ) {
        let solid = format!(
            r#""q": (kind: "quadric", params: {{"a": 0.5, "b": -0.2, "f": 0.3, "g": 0.1, "h": -0.4, "j": 0.2}}),
            "n": (kind: "noise_octave", params: {{"frequency": {frequency}, "octaves": 3, "phase": {phase}, "interpolation": "{interpolation}", "tile": {tile}, "rotation": {rotation}}}, wires: {{"base": "q"}}),
            "moved": (kind: "transform", params: {{"translate": {phase}, "scale": (1, -2, 1)}}, wires: {{"input": "n"}}),
            "solid": (kind: "math", params: {{"op": "multiply", "a": -0.8}}, wires: {{"b": "moved"}})"#
        );
        assert_methods_agree(&solid, &format!(r#""origin": {origin}, "u": {u}, "v": {v}"#), Size::new(width, height));
    }
}

#[test]
fn one_cell_does_not_drift_across_the_longest_line() {
    for interpolation in ["linear", "smooth", "quintic"] {
        let solid = format!(
            r#""solid": (kind: "noise_octave", params: {{"frequency": 1, "tile": false, "interpolation": "{interpolation}"}})"#
        );
        for size in [Size::new(8192, 2), Size::new(2, 8192)] {
            assert_methods_agree(&solid, r#""u": (0.5, 0.49, 0.48), "v": (0.5, 0.49, 0.48)"#, size);
        }
    }
}

#[test]
fn lines_on_cell_walls_and_sums_of_unlike_noises_agree() {
    let solid = r#""a": (kind: "noise_octave", params: {"frequency": 16, "phase": (-0.5, -0.5, 0), "interpolation": "linear"}),
        "b": (kind: "noise_octave", params: {"frequency": 200, "amplitude": 0.3, "seed": 4}), "solid": (kind: "math", params: {"op": "subtract"}, wires: {"a": "a", "b": "b"})"#;
    assert_methods_agree(solid, r#""origin": 0"#, Size::square(16));
}

#[test]
fn what_cannot_be_differenced_is_named() {
    let nodes = |method: &str, input: &str| {
        format!(
            r#""n": (kind: "noise_octave"), "bent": (kind: "warp", wires: {{"input": "n", "by": "n"}}),
        "swelling": (kind: "noise_octave", wires: {{"amplitude": "n"}}), "x": (kind: "forward_difference", params: {{"method": "{method}"}}, wires: {{"input": "{input}"}})"#
        )
    };
    assert_mentions(&faults(&nodes("forward_gpu", "bent")), &["node \"x\"", "\"bent\" is no quadric"]);
    assert_mentions(&faults(&nodes("forward_cpu", "swelling")), &["the amplitude of \"swelling\" is wired"]);
    let automatic = nodes("auto", "bent");
    assert!(largest_difference(&render(&automatic, "x", 16), &render(&automatic, "bent", 16)) < 1e-5);
    let prepared = with_exporter(|exporter| exporter.prepare(&request(&automatic, "x", 16))).unwrap();
    assert_mentions(
        &prepared.lowered.node(&prepared.target.node).unwrap().outcome.notes[0].text,
        &["per_pixel", "\"bent\""],
    );
}

#[test]
fn every_degree_of_the_kernel_suits_directx_and_metal() {
    for interpolation in ["linear", "smooth", "quintic"] {
        for v in ["(0, 1, 0)", "(0, 1, 1)", "(1, 1, 1)"] {
            let nodes = format!(
                r#""n": (kind: "noise_octave", params: {{"interpolation": "{interpolation}"}}),
                "x": (kind: "forward_difference", params: {{"method": "forward_gpu", "v": {v}}}, wires: {{"input": "n"}})"#
            );
            let Work::Shader(kernel) = &plan(&request(&nodes, "x", 64)).passes[0].work else { panic!("no kernel") };
            assert_portable(&kernel.source(crate::compile::EntryPoint::PLAIN));
        }
    }
}
