//! The manual's figure and table of blends.

use strum::VariantArray;

use super::super::filter::Edge;
use super::blends::joined;
use super::*;

const OVERLAP: usize = 32;

/// Two unrelated pictures, one above the other, joined where they overlap.
fn joined_pebbles(along: u32, margin: usize, blend: Blend) -> Picture {
    let size = Size::new(along, (OVERLAP + 2 * margin) as u32);
    let [first, second] = [1, 2].map(|seed| colour(&pebbles(size, 11.0, seed)).working().unwrap());
    let strip = |picture: &Picture| draw(Size::new(along, OVERLAP as u32), |x, y| at(picture, x, y + margin));
    let seam = joined(&strip(&first), &strip(&second), blend, Edge::Mirror);
    draw(size, |x, y| {
        let root = match y.checked_sub(margin) {
            None => at(&first, x, y),
            Some(y) if y < OVERLAP => at(&seam, x, y),
            Some(_) => at(&second, x, y),
        };
        root.max(Vec4::ZERO) * root
    })
}

/// Each figure is for the overlap, as a multiple of the same figure without any seam.
struct Score {
    /// The mean step between the two rows where that is greatest.
    seam: f32,
    contrast: f32,
    fine_detail: f32,
}

fn score(blend: Blend) -> Score {
    const ALONG: usize = 4096;
    let rows = |picture: &Picture, from: usize, count: usize| {
        Seen::new(&draw(Size::new(ALONG as u32, count as u32), |x, y| at(picture, x, from + y)))
    };
    let figures = |picture: &Picture| {
        let (around, overlap) = (rows(picture, 0, OVERLAP + 2), rows(picture, 1, OVERLAP));
        let step = |y: usize| mean((0..ALONG).map(|x| around.at(x, y).distance(around.at(x, y + 1))));
        Vec3::new((0..=OVERLAP).map(step).fold(0.0, f32::max), overlap.contrast(), overlap.band_energies(1)[0])
    };
    let unjoined = [1, 2].map(|seed| figures(&pebbles(Size::new(ALONG as u32, OVERLAP as u32 + 2), 11.0, seed)));
    let ratios = figures(&joined_pebbles(ALONG as u32, 1, blend)) / unjoined[0].midpoint(unjoined[1]);
    Score { seam: ratios.x, contrast: ratios.y, fine_detail: ratios.z }
}

#[test]
fn the_default_blend_hides_the_seam_and_keeps_the_contrast() {
    let [none, feather, default] = [Blend::None, Blend::Feather, Blend::default()].map(score);
    assert!(none.seam > 3.0 && default.seam < 1.15);
    assert!(default.contrast > feather.contrast + 0.05);
    assert!((default.fine_detail - 1.0).abs() < 0.1 && feather.fine_detail < 0.9);
}

#[test]
#[ignore = "rewrites docs/images/blends.png"]
fn draw_the_blends() {
    const PANEL: Size = Size::new(112, 200);
    const PITCH: u32 = PANEL.width + 6;
    let margin = (PANEL.width as usize - OVERLAP) / 2;
    let mut figure = image::RgbImage::from_pixel(6 * PITCH - 6, PANEL.height + 6, image::Rgb([255; 3]));
    println!("| Blend | Seam strength | Contrast kept | Fine detail kept |\n|---|---|---|---|");
    for (left, &blend) in (0..).step_by(PITCH as usize).zip(Blend::VARIANTS) {
        let Score { seam, contrast, fine_detail } = score(blend);
        println!("| `{}` | {seam:.2} | {:.0}% | {:.0}% |", <&str>::from(blend), 100.0 * contrast, 100.0 * fine_detail);
        let panel = Seen::new(&joined_pebbles(PANEL.height, margin, blend));
        for (x, y) in (0..PANEL.width).flat_map(|x| (0..PANEL.height + 6).map(move |y| (x, y))) {
            if y < PANEL.height {
                let pixel = panel.at(y as usize, x as usize) * 255.0 + 0.5;
                figure.put_pixel(left + x, y, image::Rgb(pixel.to_array().map(|value| value as u8)));
            } else if y > PANEL.height + 1 && (margin..margin + OVERLAP).contains(&(x as usize)) {
                figure.put_pixel(left + x, y, image::Rgb([0; 3]));
            }
        }
    }
    let file = std::fs::File::create(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images/blends.png")).unwrap();
    let (compression, filter) = (image::codecs::png::CompressionType::Best, image::codecs::png::FilterType::Adaptive);
    figure.write_with_encoder(image::codecs::png::PngEncoder::new_with_quality(file, compression, filter)).unwrap();
}
