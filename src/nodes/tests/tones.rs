//! The nodes that change tones and colours are tested against their formulas.

use glam::{Vec3, Vec4};

use crate::base::{Size, color};
use crate::testing::*;

const SIZE: Size = Size::new(75, 41);

fn through(code: &str, kind: &str, params: &str) -> crate::base::Grid<Vec4> {
    let nodes = format!(
        r#""in": (kind: "expression", params: {{"code": "{code}"}}), "x": (kind: "{kind}", params: {{{params}}}, wires: {{"input": "in"}})"#
    );
    render_at(&nodes, "x", SIZE)
}

#[test]
fn auto_levels_spans_zero_to_one() {
    let stretched = |s: f64| (s * 75.0 - 0.5) / 74.0;
    assert_follows(&through("-3.0 + 0.5 * p.x", "auto_levels", ""), 1e-5, |p| stretched(p.x));
    assert_follows(&through("0.3 + 0.0 * p.x", "auto_levels", ""), 1e-6, |_| 0.3);
    // The clear half holds the extremes, and the channels share one range.
    let colors = through("select(vec4f(0.2, 0.3, 0.6, 0.5), vec4f(-9, 9, 0, 0), p.x > 0.5)", "auto_levels", "");
    assert!(at(&colors, 0, 0).abs_diff_eq(Vec4::new(0.0, 0.25, 1.0, 0.5), 1e-5));
}

#[test]
fn equalize_gives_each_value_its_rank() {
    let code = "pow(fract(p.x * 7.31 + p.y * 113.7), 4.0) * 50.0 - 3.0";
    let (input, found) = (through(code, "equalize", r#""amount": 0"#), through(code, "equalize", ""));
    for (value, found) in input.cells.iter().zip(&found.cells).step_by(7) {
        let below = input.cells.iter().filter(|other| other.x < value.x).count();
        assert!((found.x - below as f32 / SIZE.area() as f32).abs() < 0.003);
    }
    assert_follows(&through("f32(p.x > 0.4)", "equalize", ""), 0.003, |p| if p.x > 0.4 { 0.7 } else { 0.2 });
}

#[test]
fn coverage_covers_its_amount() {
    for amount in [0.0, 0.15, 0.8, 1.0] {
        let mask = through("exp(9.0 * p.x) + p.y", "coverage", &format!(r#""amount": {amount}, "softness": 0"#));
        assert!((mean(&mask) - amount).abs() < if amount % 1.0 == 0.0 { 1e-6 } else { 0.004 }, "{amount}");
    }
}

fn of_color(hex: &str, kind: &str, params: &str) -> Vec4 {
    let nodes = format!(
        r#""in": (kind: "color", params: {{"value": "{hex}"}}), "x": (kind: "{kind}", params: {{{params}}}, wires: {{"input": "in"}})"#
    );
    render(&nodes, "x", 1).cells[0]
}

#[test]
fn greyscale_follows_its_modes() {
    // The orange's linear channels are 1, 0.3185 and 0.0331.
    for (mode, expected) in
        [("luminance", 0.4428), ("lightness", 0.6964), ("average", 0.6), ("maximum", 1.0), ("minimum", 0.2)]
    {
        assert!(
            (of_color("#ff9933", "greyscale", &format!(r#""mode": "{mode}""#)).x - expected).abs() < 1e-3,
            "{mode}"
        );
    }
}

#[test]
fn a_colour_is_selected_by_how_near_it_looks() {
    let params = r##""color": "#333333", "tolerance": 0.1, "softness": 0.2"##;
    for (hex, expected) in [("#333333", 1.0), ("#444444", 1.0), ("#666666", 0.5), ("#999999", 0.0), ("#33333300", 0.0)]
    {
        assert!((of_color(hex, "select_color", params).x - expected).abs() < 2e-3, "{hex}");
    }
    let exact = r##""color": "#12c4e7", "tolerance": 0, "softness": 0"##;
    assert_eq!(["#12c4e7", "#12c5e7"].map(|hex| of_color(hex, "select_color", exact).x), [1.0, 0.0]);
}

#[test]
fn a_colour_is_replaced_and_others_stay() {
    let params = r##""from": "#b03020", "to": "#2040c0""##;
    for (hex, expected) in [("#b03020", "#2040c0"), ("#20c030", "#20c030")] {
        assert!(of_color(hex, "replace_color", params).abs_diff_eq(color::parse_hex(expected).unwrap(), 1e-4), "{hex}");
    }
}

#[test]
fn layers_add_by_their_weights() {
    let sum = |params: &str, wires: &str| {
        let nodes = format!(
            r##""p": (kind: "coordinate"), "tint": (kind: "color", params: {{"value": (0.2, 0.4, 0.8, 0.5)}}),
            "x": (kind: "weighted_sum", params: {{{params}}}, wires: {{{wires}}})"##
        );
        render_at(&nodes, "x", Size::new(7, 5))
    };
    let wires = r#""a": "p.s", "c": "p.t", "c_weight": "p.s""#;
    assert_follows(&sum(r#""a_weight": -2, "offset": 0.1"#, wires), 1e-6, |p| 0.1 - 2.0 * p.x + p.x * p.y);
    assert_follows(&sum(r#""normalize": true"#, wires), 1e-6, |p| (0.5 * p.x + p.x * p.y) / (0.5 + p.x));
    let tinted = at(&sum("", r#""a": "p.s", "b": "tint""#), 3, 0);
    assert!(tinted.abs_diff_eq((Vec3::new(0.1, 0.2, 0.4) + 0.25).extend(0.5), 1e-6));
}

#[test]
fn the_higher_of_two_heights_wins() {
    let nodes = r#""p": (kind: "coordinate"),
        "x": (kind: "height_blend", params: {"offset": 0.13, "softness": 0}, wires: {"a": "p.s", "b": "p.t"})"#;
    assert_follows(&render(nodes, "x", 9), 1e-6, |p| p.x.max(p.y + 0.13));
    assert_follows(&render(nodes, "x.mask", 9), 1e-6, |p| f64::from(p.y + 0.13 > p.x));
}

#[test]
fn a_switch_passes_on_one_input() {
    let nodes = |params: &str, wires: &str| {
        format!(
            r#""p": (kind: "coordinate"), "seven": (kind: "number", params: {{"value": 7}}), "m": (kind: "material"),
            "x": (kind: "switch", params: {{{params}}}, wires: {{"a": "seven", "b": "p.t", {wires}}})"#
        )
    };
    assert_follows(&render(&nodes(r#""index": 3"#, ""), "x", 5), 1e-6, |p| p.y);
    let by_place = render(&nodes("", r#""d": "p.s", "by": "p.s""#), "x", 12);
    assert_follows(&by_place, 1e-6, |p| [7.0, p.y, p.x][(p.x * 3.0) as usize]);
    assert_eq!(
        faults(
            &(nodes(r#""index": 2"#, r#""c": "m""#) + r#", "s": (kind: "split_material", wires: {"material": "x"})"#)
        ),
        ""
    );
    assert_mentions(&faults(&nodes("", r#""c": "m", "by": "p.s""#)), &["parameter \"by\"", "only among fields"]);
}

#[test]
fn an_expression_has_named_inputs_and_statements() {
    let nodes = |inputs: &str| {
        format!(
            r#""p": (kind: "coordinate"), "x": (kind: "expression", params: {{"inputs": "{inputs}", "wear": 3, "code":
            "// A loop; }} of sorts.\nvar value = height * wear; /* time */ if p.x > 0.5 {{ value = -value; }} return value + a;"}},
            wires: {{"height": "p.t", "a": "p.s"}})"#
        )
    };
    let expected = |p: glam::DVec3| p.x + 3.0 * p.y * if p.x > 0.5 { -1.0 } else { 1.0 };
    assert_follows(&render(&nodes("height, wear"), "x", 6), 1e-6, expected);
    for (inputs, reason) in
        [("height wear 2x", "no name"), ("height wear height", "taken"), ("height wear let", "taken")]
    {
        assert_mentions(&faults(&nodes(inputs)), &["parameter \"inputs\"", reason]);
    }
}
