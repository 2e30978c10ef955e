//! These tests make the manual's figures and its table of blends.

use strum::VariantArray;

use super::super::filter::FilterEdge;
use super::blends::joined;
use super::*;

const OVERLAP: usize = 32;

/// Two unrelated pictures, one above the other, joined where they overlap.
fn joined_pebbles(along: u32, margin: usize, blend: Blend) -> Picture {
    let size = Size::new(along, (OVERLAP + 2 * margin) as u32);
    let [first, second] = [1, 2].map(|seed| colour(&pebbles(size, 11.0, seed)).working().unwrap());
    let strip = |picture: &Picture| draw(Size::new(along, OVERLAP as u32), |x, y| at(picture, x, y + margin));
    let seam = joined(&strip(&first), &strip(&second), blend, FilterEdge::Mirror);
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
        DisplayedPicture::new(&draw(Size::new(ALONG as u32, count as u32), |x, y| at(picture, x, from + y)))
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
        let panel = DisplayedPicture::new(&joined_pebbles(PANEL.height, margin, blend));
        for (x, y) in (0..PANEL.width).flat_map(|x| (0..PANEL.height + 6).map(move |y| (x, y))) {
            if y < PANEL.height {
                figure.put_pixel(left + x, y, as_bytes(panel.at(y as usize, x as usize)));
            } else if y > PANEL.height + 1 && (margin..margin + OVERLAP).contains(&(x as usize)) {
                figure.put_pixel(left + x, y, image::Rgb([0; 3]));
            }
        }
    }
    save(&figure, "blends.png");
}

/// In each row: the exemplar; thresholds, Laplacian clusters and steerable clusters, as the paper compares them; and the
/// default choice. Below are the results of ever more clusters.
#[test]
#[ignore = "rewrites docs/images/clusters.png"]
fn draw_the_papers_comparison() {
    const SIDE: u32 = 128;
    const PITCH: u32 = SIDE + 6;
    let job = Job::default();
    let synthesise = |exemplar: &Picture, choice, pyramid, clusters: Option<u32>| {
        let atlas = atlas(exemplar);
        let library = clusters.map(|clusters| ClusterLibrary::fit(&atlas, clusters, &job).unwrap());
        let similarity = library.as_ref().map_or(Similarity::Threshold(0.4), Similarity::Clusters);
        let settings = ClusterSettings { size: Size::square(SIDE), choice, pyramid, tile: false, seed: 1 };
        ClusterPlan::search(&atlas, None, similarity, &settings, &job).unwrap().compose(&atlas, true, &job).unwrap()
    };
    let drawn =
        |exemplar: &Picture, pyramid, clusters| synthesise(exemplar, CandidateChoice::Random, pyramid, clusters);
    let compared = |exemplar: Picture| {
        let results = [
            drawn(&exemplar, Pyramid::Laplacian, None),
            drawn(&exemplar, Pyramid::Laplacian, Some(96)),
            drawn(&exemplar, Pyramid::Steerable, Some(96)),
            synthesise(&exemplar, CandidateChoice::Coherent, Pyramid::Laplacian, Some(DEFAULT_CLUSTERS)),
        ];
        [exemplar].into_iter().chain(results).collect::<Vec<_>>()
    };
    let leaves = load(concat!(env!("CARGO_MANIFEST_DIR"), "/graphs/images/leaves.jpg").as_ref());
    let leaves = super::super::filter::resample(&leaves, Size::square(SIDE));
    let by_clusters = [2, 8, 32, 128, 512].map(|clusters| drawn(&leaves, Pyramid::Laplacian, Some(clusters))).to_vec();
    let rows = [compared(pebbles(Size::square(64), 4.0, 1)), compared(leaves), by_clusters];

    let mut figure = image::RgbImage::from_pixel(5 * PITCH - 6, 3 * PITCH - 6, image::Rgb([255; 3]));
    for (top, row) in (0..).step_by(PITCH as usize).zip(rows) {
        for (left, panel) in (0..).step_by(PITCH as usize).zip(row) {
            let (seen, inset) = (DisplayedPicture::new(&panel), (SIDE - panel.size.width) / 2);
            for (x, y) in (0..panel.size.width).flat_map(|x| (0..panel.size.height).map(move |y| (x, y))) {
                figure.put_pixel(left + inset + x, top + inset + y, as_bytes(seen.at(x as usize, y as usize)));
            }
        }
    }
    save(&figure, "clusters.png");
}

fn as_bytes(seen: Vec3) -> image::Rgb<u8> {
    image::Rgb((seen * 255.0 + 0.5).to_array().map(|value| value as u8))
}

fn save(figure: &image::RgbImage, name: &str) {
    let file = std::fs::File::create(format!("{}/docs/images/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (compression, filter) = (image::codecs::png::CompressionType::Best, image::codecs::png::FilterType::Adaptive);
    figure.write_with_encoder(image::codecs::png::PngEncoder::new_with_quality(file, compression, filter)).unwrap();
}
