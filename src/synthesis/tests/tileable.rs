//! A picture that is made to tile must meet at its edges, keep its middle, and lose as much uneven light as is asked.

use super::*;

const SIZE: Size = Size::new(241, 200);

fn lit_from_the_right(picture: &Picture) -> Picture {
    draw(SIZE, |x, y| (at(picture, x, y) * (0.25 + x as f32 / 241.0)).with_w(1.0))
}

#[test]
fn the_edges_meet_and_the_middle_is_untouched() {
    let input = lit_from_the_right(&pebbles(SIZE, 6.0, 1));
    let output = tileable(colour(&input), None, 0.0);
    assert!(DisplayedPicture::new(&input).seam_strength() > 2.0);
    assert!(DisplayedPicture::new(&output).seam_strength() < 1.2);
    let middle = |picture: &Picture| draw(Size::new(193, 160), |x, y| at(picture, x + 24, y + 20));
    assert!(largest_difference(&middle(&output), &middle(&input)) < 1e-6);
    assert_same_statistics(&output, &input, 0.1, 0.1, "tileable");
}

#[test]
fn uneven_lighting_is_taken_out_by_the_amount_asked() {
    let input = lit_from_the_right(&pebbles(SIZE, 3.0, 1));
    let slope = |amount: f32| {
        let output = tileable(colour(&input), None, amount);
        let light = |left: usize| {
            mean((0..200).flat_map(|y| (left..left + 40).map(move |x| (x, y))).map(|(x, y)| at(&output, x, y).y))
        };
        (light(176) / light(25)).ln()
    };
    assert!(slope(0.0) > 0.8 && slope(1.0).abs() < 0.08, "{} and {}", slope(0.0), slope(1.0));
    assert!((slope(0.5) / slope(0.0) - 0.5).abs() < 0.1);
}

#[test]
fn a_tilted_height_map_is_levelled() {
    let input = draw(SIZE, |x, y| grey(x as f32 * 0.1 - y as f32 * 0.05 - 7.0));
    let level = draw(SIZE, |_, _| grey(12.0 - 4.975 - 7.0));
    assert!(largest_difference(&tileable(data(&input), None, 1.0), &level) < 0.4);
}

#[test]
fn a_companion_keeps_its_own_lighting() {
    let input = lit_from_the_right(&pebbles(SIZE, 6.0, 1));
    let output = tileable(colour(&input), Some(data(&input)), 1.0);
    assert_eq!(at(&output, 40, 100), at(&input, 40, 100));
}
