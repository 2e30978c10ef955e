//! Strokes are laid over a picture one by one: each is cut into segments, which mark the pixels that its ink then
//! changes. A pixel's cover follows from its distance to the stroke, so that every size shows the same, and a stroke
//! that crosses itself is no darker there.

use std::ops::Range;

use glam::{FloatExt, Vec2, Vec4};
use rayon::prelude::*;

use super::stroke::{Brush, Dab, Ink, Stroke};
use crate::base::{Cancelled, FieldType, Job, Picture, Pixels, Size};

/// Smoothing reaches this share of the brush's size to each side.
const SMOOTHING_REACH: f32 = 0.15;
/// Its taps on each side.
const SMOOTHING_TAPS: i32 = 12;

/// The surface that a picture lies on.
#[derive(Clone, Copy, Debug)]
pub struct PaintArea {
    /// Its width over its height. A brush is round on that.
    pub aspect: f32,
    /// Whether a stroke that leaves at one edge comes back at the other.
    pub wraps: bool,
}

/// A straight piece of a stroke, in widths of the canvas.
#[derive(Clone, Copy)]
struct Segment {
    from: Vec2,
    to: Vec2,
    radii: Vec2,
}

/// What a stroke leaves on one pixel.
#[derive(Clone, Copy, Default)]
struct Mark {
    cover: f32,
    /// The headings of the segments, each by its cover.
    heading: Vec2,
}

/// A stroke on a picture of some size.
struct Trace {
    brush: Brush,
    segments: Vec<Segment>,
    /// In widths of the canvas.
    pixel: Vec2,
    size: Size,
    wraps: bool,
}

impl Trace {
    fn new(stroke: &Stroke, canvas: PaintArea, size: Size) -> Self {
        let extent = Vec2::new(1.0, canvas.aspect.recip());
        let copies = if canvas.wraps { -1..2 } else { 0..1 };
        let mut segments = Vec::new();
        let ends = stroke.dabs.iter().zip(stroke.dabs.iter().skip(usize::from(stroke.dabs.len() > 1)));
        for (from, to) in ends {
            let radii = Vec2::new(from.pressure, to.pressure) * stroke.brush.size / 2.0;
            let tile = if canvas.wraps { from.at.midpoint(to.at).floor() } else { Vec2::ZERO };
            for shift in copies.clone().flat_map(|y| copies.clone().map(move |x| Vec2::new(x as f32, y as f32))) {
                let place = |dab: &Dab| (dab.at - tile + shift) * extent;
                segments.push(Segment { from: place(from), to: place(to), radii });
            }
        }
        let mut trace = Self {
            brush: stroke.brush,
            segments: Vec::new(),
            pixel: extent / size.as_vec2(),
            size,
            wraps: canvas.wraps,
        };
        segments.retain(|segment| trace.pixels_of(segment).iter().all(|range| !range.is_empty()));
        trace.segments = segments;
        trace
    }

    /// The columns and the rows that a segment can touch.
    fn pixels_of(&self, segment: &Segment) -> [Range<usize>; 2] {
        let reach = segment.radii.max_element() + self.pixel.max_element();
        let to_pixels = |point: Vec2| (point / self.pixel).clamp(Vec2::ZERO, self.size.as_vec2());
        let low = to_pixels(segment.from.min(segment.to) - reach).floor();
        let high = to_pixels(segment.from.max(segment.to) + reach).ceil();
        [low.x as usize..high.x as usize, low.y as usize..high.y as usize]
    }

    fn cover(&self, segment: &Segment, point: Vec2) -> f32 {
        let way = segment.to - segment.from;
        let offset = point - segment.from;
        let along = (offset.dot(way) / way.length_squared().max(1e-20)).clamp(0.0, 1.0);
        let radius = segment.radii.x.lerp(segment.radii.y, along);

        // Even a hard edge is a pixel wide, and a line that is thinner than that is paler.
        let pixel = self.pixel.max_element();
        let softness = radius * (1.0 - self.brush.hardness);
        let middle = radius - softness / 2.0;
        let inside = middle.max(pixel / 2.0) - offset.distance(way * along);
        let share = (0.5 + inside / softness.max(pixel)).clamp(0.0, 1.0);
        share * share * (3.0 - 2.0 * share) * (2.0 * middle / pixel).min(1.0)
    }

    /// The first column that it touches in a row, and its marks from there on.
    fn marks(&self, row: usize) -> (usize, Vec<Mark>) {
        let crossing =
            self.segments.iter().map(|it| (it, self.pixels_of(it))).filter(|(_, [_, rows])| rows.contains(&row));
        let crossing: Vec<_> = crossing.map(|(segment, [columns, _])| (segment, columns)).collect();
        let first = crossing.iter().map(|(_, columns)| columns.start).min().unwrap_or(0);
        let end = crossing.iter().map(|(_, columns)| columns.end).max().unwrap_or(0);
        let mut marks = vec![Mark::default(); end - first];
        for (segment, columns) in crossing {
            for column in columns {
                let cover = self.cover(segment, (Vec2::new(column as f32, row as f32) + 0.5) * self.pixel);
                let mark = &mut marks[column - first];
                mark.cover = mark.cover.max(cover);
                mark.heading += (segment.to - segment.from) * cover;
            }
        }
        (first, marks)
    }

    /// A place moved by one tap of the smoothing, along an axis that has `count` pixels of a `pixel` each.
    fn tapped(&self, place: usize, tap: i32, pixel: f32, count: u32) -> usize {
        let reach = SMOOTHING_REACH * self.brush.size / pixel;
        let moved = place as i64 + (reach * tap as f32 / SMOOTHING_TAPS as f32).round() as i64;
        (if self.wraps { moved.rem_euclid(count.into()) } else { moved.clamp(0, i64::from(count) - 1) }) as usize
    }

    /// The rows that smoothing reads, each blurred along itself. The others are empty.
    fn blurred_rows(&self, picture: &Picture) -> Vec<Vec<Vec4>> {
        let Size { width, height } = self.size;
        let mut is_read = vec![false; height as usize];
        for row in self.segments.iter().flat_map(|segment| self.pixels_of(segment)[1].clone()) {
            for tap in taps() {
                is_read[self.tapped(row, tap, self.pixel.y, height)] = true;
            }
        }
        let blurred = |row: usize, column: usize| {
            let value = |tap| picture.value(row * width as usize + self.tapped(column, tap, self.pixel.x, width));
            tap_mean(|tap| premultiplied(value(tap), picture.ty))
        };
        let columns = |is_read: bool| 0..if is_read { width as usize } else { 0 };
        let rows = is_read.into_par_iter().enumerate();
        rows.map(|(row, is_read)| columns(is_read).map(|column| blurred(row, column)).collect()).collect()
    }

    fn apply(&self, picture: &mut Picture, base: &Picture) {
        let ty = picture.ty;
        let width = self.size.width as usize;
        let blurred = if self.brush.ink == Ink::Smooth { self.blurred_rows(picture) } else { Vec::new() };
        let inked = |value: Vec4, mark: Mark, column: usize, row: usize| {
            let own = premultiplied(value, ty);
            let wanted = match self.brush.ink {
                Ink::Value(level) => Vec4::splat(level).with_w(1.0),
                Ink::Color(color) => premultiplied(color, ty),
                Ink::Comb(length) => {
                    mark.heading.try_normalize().map_or(own, |it| (it * length).extend(0.0).extend(1.0))
                }
                Ink::Add(amount) => premultiplied(value + Vec4::splat(amount).with_w(0.0), ty),
                Ink::Cut(level) => premultiplied(value.min(Vec4::splat(level)).with_w(value.w), ty),
                Ink::Erase => premultiplied(base.value(row * width + column), ty),
                Ink::Smooth => tap_mean(|tap| blurred[self.tapped(row, tap, self.pixel.y, self.size.height)][column]),
            };
            let share = mark.cover * self.brush.opacity;
            straight(own * (1.0 - share) + wanted * share, ty)
        };
        let rows = self.segments.iter().map(|segment| self.pixels_of(segment)[1].clone());
        let Some(rows) = rows.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else { return };
        let marked = |row: usize| {
            let (first, marks) = self.marks(row);
            marks.into_iter().zip(first..).filter(|(mark, _)| mark.cover > 0.0)
        };
        let span = rows.start * width..rows.end * width;
        match &mut picture.pixels {
            Pixels::Scalar(values) => values[span].par_chunks_mut(width).zip(rows).for_each(|(line, row)| {
                for (mark, x) in marked(row) {
                    line[x] = inked(Vec4::splat(line[x]), mark, x, row).x;
                }
            }),
            Pixels::Rgba(values) => values[span].par_chunks_mut(width).zip(rows).for_each(|(line, row)| {
                for (mark, x) in marked(row) {
                    line[x] = inked(line[x], mark, x, row);
                }
            }),
            Pixels::Bytes(_) => unreachable!("a picture is widened before it is painted on"),
        }
    }
}

fn taps() -> impl Iterator<Item = i32> {
    -SMOOTHING_TAPS..=SMOOTHING_TAPS
}

fn tap_mean(value: impl Fn(i32) -> Vec4) -> Vec4 {
    taps().map(value).sum::<Vec4>() / (2 * SMOOTHING_TAPS + 1) as f32
}

/// A clear pixel's colour has no weight in a mix.
fn premultiplied(value: Vec4, ty: FieldType) -> Vec4 {
    if ty == FieldType::Color { (value * value.w).with_w(value.w) } else { value }
}

fn straight(value: Vec4, ty: FieldType) -> Vec4 {
    if ty == FieldType::Color && value.w > 0.0 { (value / value.w).with_w(value.w) } else { value }
}

/// `under` with some more strokes on it. `base` is what an eraser brings back, and has the same size and type.
pub fn painted(
    under: &Picture,
    base: &Picture,
    strokes: &[Stroke],
    canvas: PaintArea,
    job: &Job,
) -> Result<Picture, Cancelled> {
    let mut picture = match under.pixels {
        Pixels::Bytes(_) => Picture::from_grid(under.to_grid(), under.ty),
        _ => under.parallel_clone(),
    };
    for stroke in strokes {
        job.proceed()?;
        Trace::new(stroke, canvas, under.size).apply(&mut picture, base);
    }
    Ok(picture)
}
