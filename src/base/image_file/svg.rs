//! An SVG drawing is rendered so that it stretches over the picture. Nothing outside the file is read: no linked image
//! and no font.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, roxmltree};

use super::decoded::{Alpha, Decoded, from_bytes};
use super::{DecodeFailure, IMAGE_SIDE_LIMIT, check_size};
use crate::base::{LARGE_STACK, Size};

const TEXT_LIMIT: u64 = 256 << 20;

pub fn decode(path: &Path, size: Option<Size>) -> Result<Decoded, DecodeFailure> {
    let text = read_text(path)?;
    // Parsing and drawing recurse over nested groups.
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(LARGE_STACK).spawn_scoped(scope, || draw(&text, size))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn read_text(path: &Path) -> Result<String, DecodeFailure> {
    let within_limit = |source: &mut dyn Read| -> Result<Vec<u8>, DecodeFailure> {
        let mut bytes = Vec::new();
        let length = source.take(TEXT_LIMIT + 1).read_to_end(&mut bytes)?;
        if length as u64 > TEXT_LIMIT {
            return Err(format!("the SVG is longer than the limit of {} MiB", TEXT_LIMIT >> 20).into());
        }
        Ok(bytes)
    };
    let mut bytes = within_limit(&mut File::open(path)?)?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = within_limit(&mut flate2::read::GzDecoder::new(&bytes[..]))?;
    }
    // Only names and comments are likely to be in another encoding, and they are not drawn.
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn draw(text: &str, size: Option<Size>) -> Result<Decoded, DecodeFailure> {
    let faulty = |error: &dyn std::fmt::Display| format!("the SVG is faulty: {error}");
    let parsing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, parsing).map_err(|error| faulty(&error))?;
    let has_links = AtomicBool::new(false);
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_string = Box::new(|_, _, _| {
        has_links.store(true, Ordering::Relaxed);
        None
    });
    let tree =
        usvg::Tree::from_xmltree(&document, &usvg::Options::default(), &resolvers).map_err(|error| faulty(&error))?;

    let side = |length: f32| (length.round() as u32).clamp(1, IMAGE_SIDE_LIMIT);
    let size = size.unwrap_or(Size::new(side(tree.size().width()), side(tree.size().height())));
    let size = check_size(size.width, size.height)?;
    let mut pixmap = Pixmap::new(size.width, size.height).ok_or("there is no room to draw it")?;
    let stretch =
        Transform::from_scale(size.width as f32 / tree.size().width(), size.height as f32 / tree.size().height());
    resvg::render(&tree, stretch, &mut pixmap.as_mut());

    let mut warnings = Vec::new();
    if has_links.load(Ordering::Relaxed) {
        warnings.push("the SVG links to other images, which are left out. Embed them in it".to_owned());
    }
    if document.descendants().any(|element| element.tag_name().name() == "text") {
        warnings
            .push("the SVG's text is left out, because its fonts are not in the file. Convert it to paths".to_owned());
    }
    let bytes = pixmap.take();
    let pixel = move |index: usize| from_bytes(bytes.as_chunks().0[index]);
    Ok(Decoded { alpha: Alpha::Premultiplied, is_bytes: true, warnings, ..Decoded::new(size, pixel) }.narrowed())
}
