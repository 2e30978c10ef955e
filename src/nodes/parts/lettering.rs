//! [`Lettering`] sets lines of text in a font, and fills their outlines. Each line is shaped first, the glyphs'
//! outlines are then placed in ems, and those are rasterised on the CPU at any size.

use harfrust::{FontRef, ShapeOptions, ShaperData, UnicodeBuffer};
use resvg::tiny_skia::{FillRule, Mask, Path, PathBuilder, Transform};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size as FontSize};
use skrifa::outline::OutlinePen;

use crate::base::{Picture, Pixels};
use crate::nodes::prelude::*;

/// Distances are in ems.
#[derive(Clone, Copy, Debug)]
pub struct Typesetting {
    /// The share of a line's spare room that is to its left.
    pub alignment: f32,
    pub letter_spacing: f32,
    pub line_spacing: f32,
}

/// Text that has been set. It is measured in ems from its middle, with y down.
pub struct Lettering {
    glyphs: Vec<Path>,
    /// The characters that the font lacks.
    pub missing: String,
}

pub fn open_font(bytes: &[u8]) -> Result<FontRef<'_>, &'static str> {
    let font = FontRef::from_index(bytes, 0).map_err(|_| "it is not a TrueType or OpenType font")?;
    let has_outlines = font.outline_glyphs().format().is_some() && unscaled_metrics(&font).units_per_em > 0;
    if has_outlines { Ok(font) } else { Err("the font has no outlines") }
}

fn unscaled_metrics(font: &FontRef) -> skrifa::metrics::Metrics {
    font.metrics(FontSize::unscaled(), LocationRef::default())
}

impl Lettering {
    pub fn new(font: &FontRef, text: &str, setting: Typesetting) -> Self {
        let metrics = unscaled_metrics(font);
        let em = 1.0 / f32::from(metrics.units_per_em);
        let lines: Vec<TextLine> = {
            let data = ShaperData::new(font);
            let shaper = data.shaper(font).build();
            text.lines().map(|line| TextLine::shaped(&shaper, line, em, setting.letter_spacing)).collect()
        };
        let width = lines.iter().map(|line| line.width).fold(0.0, f32::max);
        let capitals = metrics.cap_height.filter(|&height| height > 0.0).map_or(0.7, |height| height * em);
        let first_baseline = (capitals - (lines.len() as f32 - 1.0) * setting.line_spacing) / 2.0;
        let outlines = font.outline_glyphs();
        let mut glyphs = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let left = (width - line.width) * setting.alignment - width / 2.0;
            let start = Vec2::new(left, first_baseline + index as f32 * setting.line_spacing);
            for (glyph, offset) in &line.glyphs {
                let mut pen = GlyphPen(PathBuilder::new());
                let drawn = outlines.get(*glyph).and_then(|it| it.draw(FontSize::unscaled(), &mut pen).ok());
                let place = Transform::from_row(em, 0.0, 0.0, -em, start.x + offset.x, start.y + offset.y);
                if drawn.is_some() {
                    glyphs.extend(pen.0.finish().and_then(|path| path.transform(place)));
                }
            }
        }
        let mut missing: Vec<char> = text.chars().filter(|it| !it.is_control()).collect();
        missing.sort_unstable();
        missing.dedup();
        missing.retain(|&character| font.charmap().map(character).is_none());
        Self { glyphs, missing: missing.into_iter().collect() }
    }

    /// The share of each pixel that is covered. `em` and `center` are in texture units.
    pub fn fill(&self, size: Size, em: f32, center: Vec2, wraps: bool) -> Option<Picture> {
        let mut mask = Mask::new(size.width, size.height)?;
        let pixels = size.as_vec2();
        for glyph in &self.glyphs {
            let bounds = glyph.bounds();
            let corners = [Vec2::new(bounds.left(), bounds.top()), Vec2::new(bounds.right(), bounds.bottom())];
            let [first, last] = corners.map(|corner| (center + corner * em).floor().as_ivec2() * i32::from(wraps));
            // A damaged font may claim a glyph of any size.
            let last = last.min(first.saturating_add(glam::IVec2::splat(8)));
            let repeats =
                (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| Vec2::new(x as f32, y as f32)));
            for repeat in repeats {
                let scale = em * pixels;
                let origin = (center - repeat) * pixels;
                let place = Transform::from_row(scale.x, 0.0, 0.0, scale.y, origin.x, origin.y);
                mask.fill_path(glyph, FillRule::Winding, true, place);
            }
        }
        let shares = mask.data().iter().map(|&share| f32::from(share) / 255.0).collect();
        Some(Picture { size, ty: FieldType::Scalar, pixels: Pixels::Scalar(shares) })
    }
}

struct TextLine {
    /// Each with its offset from the start of the line.
    glyphs: Vec<(skrifa::GlyphId, Vec2)>,
    width: f32,
}

impl TextLine {
    fn shaped(shaper: &harfrust::Shaper, text: &str, em: f32, letter_spacing: f32) -> Self {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(&text.replace('\t', "    "));
        buffer.guess_segment_properties();
        let shaped = shaper.shape(buffer, ShapeOptions::new());
        let mut glyphs = Vec::new();
        let mut x = 0.0;
        for (glyph, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            // An accent has no width of its own, and stays on its letter.
            if position.x_advance != 0 && !glyphs.is_empty() {
                x += letter_spacing;
            }
            let offset = Vec2::new(position.x_offset as f32, -position.y_offset as f32) * em;
            glyphs.push((glyph.glyph_id.into(), offset + Vec2::X * x));
            x += position.x_advance as f32 * em;
        }
        Self { glyphs, width: x }
    }
}

struct GlyphPen(PathBuilder);

impl OutlinePen for GlyphPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
