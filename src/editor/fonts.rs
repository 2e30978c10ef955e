//! When a name holds characters that the built-in fonts lack, a thread finds a font of the system that has them, and
//! adds it to egui.

use std::collections::BTreeSet;
use std::sync::mpsc::{self, Sender};

use eframe::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use eframe::egui::{self, FontData, FontFamily, FontId};
use skrifa::MetadataProvider;

pub struct Fonts {
    seen: BTreeSet<char>,
    missing: Sender<char>,
}

impl Fonts {
    pub fn new(ctx: &egui::Context) -> Self {
        let (missing, wanted) = mpsc::channel::<char>();
        let ctx = ctx.clone();
        super::background::spawn("fonts", move || {
            // Listing the system's fonts takes a while, so it waits until one is needed.
            let library = std::cell::LazyCell::new(|| {
                let mut library = fontdb::Database::new();
                library.load_system_fonts();
                library
            });
            let mut added = Vec::new();
            for character in wanted {
                let has = |id: &fontdb::ID| {
                    library.with_face_data(*id, |data, index| covers(data, index, character)) == Some(true)
                };
                if added.iter().any(has) {
                    continue;
                }
                let mut faces: Vec<&fontdb::FaceInfo> =
                    library.faces().filter(|face| face.style == fontdb::Style::Normal).collect();
                faces.sort_by_key(|face| {
                    (face.weight.0.abs_diff(400), face.monospaced, face.post_script_name.contains("Serif"))
                });
                if let Some(face) = faces.into_iter().find(|face| has(&face.id)) {
                    library.with_face_data(face.id, |data, index| add(&ctx, &face.post_script_name, data, index));
                    added.push(face.id);
                }
            }
        });
        Self { seen: BTreeSet::new(), missing }
    }

    pub fn ensure(&mut self, ctx: &egui::Context, text: &str) {
        for character in text.chars().filter(|character| !character.is_ascii()) {
            if self.seen.insert(character) && !ctx.fonts_mut(|fonts| fonts.has_glyph(&FontId::default(), character)) {
                self.missing.send(character).ok();
            }
        }
    }
}

fn covers(data: &[u8], index: u32, character: char) -> bool {
    let font = skrifa::FontRef::from_index(data, index);
    font.is_ok_and(|font| font.charmap().map(character).is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some()))
}

fn add(ctx: &egui::Context, name: &str, data: &[u8], index: u32) {
    let families = [FontFamily::Proportional, FontFamily::Monospace]
        .map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
    ctx.add_font(FontInsert::new(name, FontData { index, ..FontData::from_owned(data.to_vec()) }, families.to_vec()));
    ctx.request_repaint();
}
