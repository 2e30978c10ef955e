//! The search and the library panel both list catalog entries. This file describes an entry, and ranks entries against
//! a query.

use eframe::egui::{self, Color32, Rect, RichText, Ui, Vec2};
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;

use super::background::DocumentSnapshot;
use super::background::thumbnails::{ThumbnailRequest, Thumbnails};
use super::theme;
use crate::compile::{Origin, Target};
use crate::graph::NodePath;
use crate::library::{ItemOrigin, LibraryItem};

const MOST_SHOWN: usize = 200;
/// The side of the picture in a row, and of the one beside the help.
pub const SMALL_PICTURE: f32 = 36.0;
pub const LARGE_PICTURE: f32 = 112.0;

pub struct CatalogEntry<'a> {
    pub name: String,
    /// Stands beside the name.
    pub group: &'static str,
    pub color: Color32,
    pub help: String,
    pub synonyms: Vec<String>,
    pub item: Option<&'a LibraryItem>,
}

impl<'a> CatalogEntry<'a> {
    pub fn of_item(item: &'a LibraryItem) -> Self {
        let definition = item.definition;
        let (group, synonyms) = match item.item_origin {
            ItemOrigin::Kind => (definition.category.into(), definition.synonyms.to_vec()),
            ItemOrigin::Preset => (definition.kind, vec![definition.kind]),
            ItemOrigin::Personal => ("My library", vec![definition.kind, "my library"]),
        };
        Self {
            name: item.name.clone(),
            group,
            color: theme::category(definition.category),
            help: item.help.replace('`', ""),
            synonyms: synonyms.into_iter().map(str::to_owned).collect(),
            item: Some(item),
        }
    }

    /// Its picture, or a dot of its colour where it has none.
    pub fn paint(&self, ui: &Ui, rect: Rect, thumbnails: &mut Thumbnails) {
        let Some((item, document)) = self.item.and_then(|item| Some((item, item.sample()?.clone()))) else {
            ui.painter().circle_filled(rect.center(), 4.5, self.color);
            return;
        };
        let source = DocumentSnapshot { document, origin: Origin::in_folder("".as_ref()), time: 0.0, files_changed: 0 };
        // Shrinking the large picture to a row's would skip its thin lines.
        let wanted = (rect.width() * ui.pixels_per_point().clamp(1.0, 2.0)).max(2.0 * SMALL_PICTURE);
        // Sizes go in steps, so that resizing the library renders nothing.
        let side = (wanted as u32).next_multiple_of(40);
        let slot = crate::base::Key::of((item.item_origin, item.definition.kind, &item.name, side));
        let target = Some(Target::first_of(NodePath::parse(LibraryItem::RESULT)));
        thumbnails.paint(ui, rect, ThumbnailRequest { slot, source, target, side });
    }
}

/// The best comes first. A name that starts with the query beats a synonym that does, then comes a category, and then
/// scattered letters.
pub fn search<'a>(entries: Vec<CatalogEntry<'a>>, query: &str) -> Vec<CatalogEntry<'a>> {
    let query = query.trim().to_lowercase().replace('_', " ");
    let matcher = SkimMatcherV2::default();
    let score = |word: &str| {
        let word = word.to_lowercase().replace('_', " ");
        let bonus = if word == query {
            3000
        } else if word.split(' ').next() == Some(&query) {
            2500
        } else if word.starts_with(&query) {
            1000
        } else if word.contains(&query) {
            500
        } else {
            0
        };
        matcher.fuzzy_match(&word, &query).map(|score| score + bonus)
    };
    let best = |entry: &CatalogEntry| {
        let synonyms = entry.synonyms.iter().filter_map(|word| score(word)).filter(|&score| score >= 500);
        let category =
            entry.item.and_then(|item| score(item.definition.category.into())).filter(|&score| score >= 1000);
        let others = synonyms.map(|score| score * 3 / 4).chain(category.map(|score| score / 5));
        let best = others.chain(score(&entry.name)).max()?;
        // A preset comes after a kind that fits about as well, and scattered letters do not find it.
        match entry.item.map(|item| item.item_origin) {
            Some(ItemOrigin::Preset) => (best >= 375).then_some(best * 2 / 3),
            _ => Some(best),
        }
    };
    let mut scored: Vec<(i64, CatalogEntry)> =
        entries.into_iter().filter_map(|entry| Some((best(&entry)?, entry))).collect();
    scored.sort_by_key(|(score, _)| -score);
    scored.into_iter().map(|(_, entry)| entry).take(MOST_SHOWN).collect()
}

/// The help of the chosen entry, beside its picture.
pub fn about(ui: &mut Ui, entry: Option<&CatalogEntry>, height: f32, thumbnails: &mut Thumbnails) {
    ui.horizontal_top(|ui| {
        ui.set_min_height(height);
        if let Some(entry) = entry.filter(|entry| entry.item.is_some_and(|item| item.sample().is_some())) {
            let (_, rect) = ui.allocate_space(Vec2::splat(LARGE_PICTURE));
            entry.paint(ui, rect, thumbnails);
        }
        ui.add(egui::Label::new(RichText::new(entry.map_or("Nothing fits.", |entry| &entry.help)).small()).wrap());
    });
}

/// Names an item while it is dragged from the library to the canvas.
#[derive(Clone, PartialEq, Eq)]
pub struct DraggedItem {
    item_origin: ItemOrigin,
    kind: &'static str,
    name: String,
}

impl DraggedItem {
    pub fn of(item: &LibraryItem) -> Self {
        Self { item_origin: item.item_origin, kind: item.definition.kind, name: item.name.clone() }
    }
}
