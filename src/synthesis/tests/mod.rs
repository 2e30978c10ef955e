//! The tests of synthesis share the exemplars that this file makes.

mod bad_input;
mod blends;
mod colours;
mod figure;
mod guides;
mod inpainting;
mod library;
mod parts;
mod photographs;
mod pictures;
mod preparation;
mod tileable;

use glam::{Vec2, Vec3, Vec4};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::measure::{DisplayedPicture, mean};
use super::*;
use crate::base::{Grid, Job, Size};

type Picture = Grid<Vec4>;

fn draw(size: Size, mut pixel: impl FnMut(usize, usize) -> Vec4) -> Picture {
    let width = size.width as usize;
    Grid { size, cells: (0..size.area()).map(|index| pixel(index % width, index / width)).collect() }
}

fn at(picture: &Picture, x: usize, y: usize) -> Vec4 {
    picture.cells[y * picture.size.width as usize + x]
}

fn grey(value: f32) -> Vec4 {
    Vec3::splat(value).extend(1.0)
}

fn colour(picture: &Picture) -> Layer<'_> {
    Layer { picture, kind: LayerKind::Colour }
}

fn data(picture: &Picture) -> Layer<'_> {
    Layer { picture, kind: LayerKind::Data }
}

fn atlas(picture: &Picture) -> Atlas {
    Atlas::new(&[colour(picture).into()]).unwrap()
}

fn load(path: &std::path::Path) -> Picture {
    let image = image::open(path).unwrap().to_rgba32f();
    let decode = |v: f32| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
    let cells = image.pixels().map(|pixel| Vec3::from_slice(&pixel.0).map(decode).extend(pixel.0[3])).collect();
    Grid { size: Size::new(image.width(), image.height()), cells }
}

/// 1 where `is_set` holds, and 0 elsewhere.
fn mask_of(size: Size, is_set: impl Fn(usize, usize) -> bool) -> Grid<f32> {
    let width = size.width as usize;
    Grid { size, cells: (0..size.area()).map(|index| f32::from(is_set(index % width, index / width))).collect() }
}

fn noise(size: Size, seed: u64) -> Picture {
    let mut random = Pcg32::seed_from_u64(seed);
    draw(size, |_, _| Vec3::from_array(random.random()).extend(1.0))
}

/// Shaded discs of about `radius`, heaped on each other. It does not tile.
fn pebbles(size: Size, radius: f32, seed: u64) -> Picture {
    let mut random = Pcg32::seed_from_u64(seed);
    let mut picture = draw(size, |_, _| grey(0.03));
    let extent = Vec2::new(size.width as f32, size.height as f32);
    for _ in 0..((extent + 2.0 * radius).element_product() / (radius * radius)) as usize {
        let center = Vec2::from_array(random.random()) * (extent + 2.0 * radius) - radius;
        let radius = radius * random.random_range(0.5..1.3);
        let tint = Vec3::new(0.5, 0.55, 0.6).lerp(Vec3::new(0.8, 0.5, 0.3), random.random());
        let tint = tint * random.random_range(0.2..1.0);
        let (from, to) = ((center - radius - 1.0).as_usizevec2(), (center + radius + 2.0).min(extent).as_usizevec2());
        for (x, y) in (from.y..to.y).flat_map(|y| (from.x..to.x).map(move |x| (x, y))) {
            let offset = (Vec2::new(x as f32, y as f32) - center) / radius;
            let light = (0.8 - 0.2 * offset.element_sum() - 0.4 * offset.length_squared()).max(0.05);
            let cover = ((1.0 - offset.length()) * radius * 0.6 + 0.5).clamp(0.0, 1.0);
            let pixel = &mut picture.cells[y * size.width as usize + x];
            *pixel = pixel.lerp((tint * light * random.random_range(0.95..1.05)).extend(1.0), cover).with_w(1.0);
        }
    }
    picture
}

/// Tiles of differing tone, with dark grout every `period` pixels.
fn tiles(size: Size, period: f32) -> Picture {
    let tones = noise(size, 3);
    draw(size, |x, y| {
        let place = Vec2::new(x as f32, y as f32) / period;
        let to_grout = ((place - place.round()).abs() * period).min_element();
        let tone = 0.6 + 0.2 * at(&tones, place.x as usize, place.y as usize).x;
        grey(0.05 + tone * (to_grout - 0.8).clamp(0.0, 1.0))
    })
}

fn largest_difference(a: &Picture, b: &Picture) -> f32 {
    assert_eq!(a.size, b.size);
    assert!(a.cells.iter().chain(&b.cells).all(|pixel| pixel.is_finite()));
    a.cells.iter().zip(&b.cells).map(|(&a, &b)| (a - b).abs().max_element()).fold(0.0, f32::max)
}

/// One way to synthesise, with patches scaled to small exemplars.
#[derive(Clone, Copy, Debug)]
enum Method {
    Patches(PatchChoice, Blend),
    Pyramids(Search, Pyramid),
    /// The paper's random choice among the candidates of so many clusters.
    Drawn(u32),
}

impl Method {
    const PATCH: Self = Self::Patches(PatchChoice::Matched, Blend::MinCut);
    const CLUSTER: Self = Self::Pyramids(Search::Clusters, Pyramid::Laplacian);
    const MAIN: [Self; 5] = [
        Self::PATCH,
        Self::Patches(PatchChoice::Random, Blend::WeightedFusion),
        Self::CLUSTER,
        Self::Pyramids(Search::Clusters, Pyramid::Steerable),
        Self::Pyramids(Search::Thresholds, Pyramid::Laplacian),
    ];
}

#[derive(Clone, Copy)]
struct Run<'a> {
    method: Method,
    exemplar: Layer<'a>,
    companion: Option<Layer<'a>>,
    mask: Option<&'a Grid<f32>>,
    size: Size,
    tile: bool,
    match_histogram: bool,
    seed: u64,
}

impl<'a> Run<'a> {
    fn new(method: Method, exemplar: &'a Picture, size: Size) -> Self {
        Self {
            method,
            exemplar: colour(exemplar),
            companion: None,
            mask: None,
            size,
            tile: true,
            match_histogram: true,
            seed: 1,
        }
    }

    fn attempt(self, job: &Job) -> Result<Picture, SynthesisError> {
        let atlas = Atlas::new(&[Exemplar { layer: self.exemplar, mask: self.mask }])?;
        let companion = self.companion.map(|layer| atlas.companion(&[layer])).transpose()?;
        self.attempt_from(&atlas, companion.as_ref(), None, job)
    }

    /// With these atlases in place of its own exemplar, mask and companion.
    fn attempt_from(
        self,
        atlas: &Atlas,
        companion: Option<&Atlas>,
        guide: Option<&Guide>,
        job: &Job,
    ) -> Result<Picture, SynthesisError> {
        let Self { size, tile, seed, .. } = self;
        let (search, pyramid, choice, clusters) = match self.method {
            Method::Patches(placement, blend) => {
                let base = PatchSettings { size, tile, seed, placement, ..PatchSettings::default() };
                let settings = PatchSettings { patch: 32, border: 8, population: 100, ..base };
                return PatchPlan::search(atlas, guide, &settings, job)?.compose(atlas, companion, blend, job);
            }
            Method::Pyramids(search, pyramid) => (search, pyramid, CandidateChoice::Coherent, DEFAULT_CLUSTERS),
            Method::Drawn(clusters) => (Search::Clusters, Pyramid::Laplacian, CandidateChoice::Random, clusters),
        };
        let library = ClusterLibrary::fit(atlas, clusters, job)?;
        let similarity = match search {
            Search::Clusters => Similarity::Clusters(&library),
            Search::Thresholds => Similarity::Threshold(0.6),
        };
        let settings = ClusterSettings { size, pyramid, choice, tile, seed };
        let plan = ClusterPlan::search(atlas, guide, similarity, &settings, job)?;
        plan.compose(companion.unwrap_or(atlas), self.match_histogram, job)
    }

    fn picture(self) -> Picture {
        self.attempt(&Job::default()).unwrap()
    }
}

fn tileable(input: Layer, companion: Option<Layer>, even_lighting: f32) -> Picture {
    let job = Job::default();
    let plan = TileablePlan::search(input, &TileableSettings { even_lighting, ..Default::default() }, &job).unwrap();
    plan.compose(input, companion, Blend::default(), &job).unwrap()
}

/// Checks the histogram, as a fraction of the exemplar's contrast, and the energy of the first few bands.
fn assert_same_statistics(output: &Picture, exemplar: &Picture, histogram: f32, energy: f32, what: &str) {
    let (output, exemplar) = (DisplayedPicture::new(output), DisplayedPicture::new(exemplar));
    let distance = output.histogram_distance(&exemplar) / exemplar.contrast();
    let ratios: Vec<f32> = output.band_energies(4).iter().zip(exemplar.band_energies(4)).map(|(a, b)| a / b).collect();
    println!("{what}: histogram {distance:.3}, bands {ratios:.2?}, seam {:.2}", output.seam_strength());
    assert!(distance < histogram, "{what}: the histogram is {distance} away");
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < energy), "{what}: bands keep {ratios:?}");
}
