//! The search box finds an item of the library to add, a node to go to, or a parameter to wire. It lists the entries
//! that match the query, and then applies the one that is picked.

use eframe::egui::{self, Align, Key, Modifiers, Pos2, Rect, RichText, Ui, Vec2, vec2};

use crate::editor::background::thumbnails::Thumbnails;
use crate::editor::catalog::{self, CatalogEntry, LARGE_PICTURE, SMALL_PICTURE, about};
use crate::editor::command::Command;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::editor::wire_end::WireEnd;
use crate::graph::{Name, Node, NodeGraph};
use crate::library::{ItemOrigin, Library, LibraryItem};
use crate::nodes;
use crate::schema::{Interface, Param, Wiring};

const WIDTH: f32 = 340.0;
const LIST_HEIGHT: f32 = 330.0;

pub enum FinderPurpose {
    Add { at: glam::Vec2, wire_end: Option<WireEnd> },
    Find,
    Wire { wire_end: WireEnd, reader: Name, interface: Interface },
}

pub enum FinderOutcome {
    Open(Finder),
    Closed,
    /// A node has been selected, and should come into view.
    Found,
    /// With the place for its node.
    ImportImage(glam::Vec2),
    Refused(String),
}

pub struct Finder {
    position: Pos2,
    purpose: FinderPurpose,
    query: String,
    chosen: usize,
    is_new: bool,
}

impl Finder {
    pub fn new(position: Pos2, purpose: FinderPurpose) -> Self {
        Self { position, purpose, query: String::new(), chosen: 0, is_new: true }
    }

    fn entries<'a>(&self, graph: &NodeGraph, library: &'a Library) -> Vec<CatalogEntry<'a>> {
        match &self.purpose {
            FinderPurpose::Add { wire_end, .. } => {
                let fits = |item: &&LibraryItem| {
                    wire_end.as_ref().is_none_or(|it| it.partner(&item.interface, &Name::like("")).is_some())
                };
                // The list of everything starts with the artist's own, and presets would crowd it.
                let is_listed =
                    |item: &&LibraryItem| item.item_origin != ItemOrigin::Preset || !self.query.trim().is_empty();
                let import = wire_end.is_none().then(|| CatalogEntry {
                    name: Command::ImportImage.label().to_owned(),
                    group: nodes::IMAGE.category.into(),
                    color: theme::category(nodes::IMAGE.category),
                    help: "Choose a file, and add an image node that reads it.".to_owned(),
                    synonyms: nodes::IMAGE.synonyms.iter().map(|&word| word.to_owned()).collect(),
                    item: None,
                });
                let mut items: Vec<&LibraryItem> = library.items().filter(is_listed).filter(fits).collect();
                items.sort_by_key(|item| !(item.item_origin == ItemOrigin::Personal && self.query.trim().is_empty()));
                items.into_iter().map(CatalogEntry::of_item).chain(import).collect()
            }
            FinderPurpose::Find => {
                let entry = |(name, node): (&Name, &std::sync::Arc<Node>)| CatalogEntry {
                    name: name.to_string(),
                    group: node.definition().map_or("unknown", |definition| definition.kind),
                    color: node.definition().map_or(theme::FAULT, |definition| theme::category(definition.category)),
                    help: node.comment.clone(),
                    synonyms: vec![node.kind.clone()],
                    item: None,
                };
                graph.nodes.iter().map(entry).collect()
            }
            FinderPurpose::Wire { wire_end, interface, .. } => {
                let entry = |param: &Param| CatalogEntry {
                    name: param.name.to_string(),
                    group: if param.wiring == Wiring::Steady { "one value" } else { "" },
                    color: theme::port(param.accepts),
                    help: param.help.replace('`', ""),
                    synonyms: Vec::new(),
                    item: None,
                };
                wire_end.fitting(interface).map(entry).collect()
            }
        }
    }

    fn matches<'a>(&self, graph: &NodeGraph, library: &'a Library) -> Vec<CatalogEntry<'a>> {
        catalog::search(self.entries(graph, library), &self.query)
    }

    pub fn show(
        mut self,
        ctx: &egui::Context,
        open: &mut OpenGraph,
        library: &mut Library,
        thumbnails: &mut Thumbnails,
    ) -> FinderOutcome {
        if self.is_new && matches!(self.purpose, FinderPurpose::Add { .. }) {
            library.personal.refresh();
        }
        let library = &*library;
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let (confirmed, escaped) = (pressed(Key::Enter), pressed(Key::Escape));
        let area = egui::Area::new(egui::Id::new("finder"))
            .order(egui::Order::Foreground)
            .fixed_pos(self.position)
            .fade_in(false);
        let shown = area.show(ctx, |ui| {
            egui::Frame::popup(ui.style())
                .show(ui, |ui| self.contents(ui, open.graph(), library, thumbnails, step, confirmed))
                .inner
        });
        let is_new = std::mem::take(&mut self.is_new);
        let pressed_outside = || ctx.input(|input| input.pointer.any_pressed()) && !shown.response.contains_pointer();
        match shown.inner {
            Some(entry) => self.apply(&entry, open),
            None if escaped || !is_new && pressed_outside() => FinderOutcome::Closed,
            None => FinderOutcome::Open(self),
        }
    }

    /// Returns what was picked.
    fn contents<'a>(
        &mut self,
        ui: &mut Ui,
        graph: &NodeGraph,
        library: &'a Library,
        thumbnails: &mut Thumbnails,
        step: isize,
        confirmed: bool,
    ) -> Option<CatalogEntry<'a>> {
        ui.set_width(WIDTH);
        let is_adding = matches!(self.purpose, FinderPurpose::Add { .. });
        let hint = match self.purpose {
            FinderPurpose::Add { .. } => "Add a node",
            FinderPurpose::Find => "Find a node",
            FinderPurpose::Wire { .. } => "Wire to which input?",
        };
        let field = ui.add(egui::TextEdit::singleline(&mut self.query).hint_text(hint).desired_width(f32::INFINITY));
        field.request_focus();
        let mut entries = self.matches(graph, library);
        self.chosen = if field.changed() {
            0
        } else {
            (self.chosen as isize + step).rem_euclid(entries.len().max(1) as isize) as usize
        };
        let mut picked = (confirmed && self.chosen < entries.len()).then_some(self.chosen);
        let has_moved = ui.input(|input| input.pointer.delta() != Vec2::ZERO);
        let first_request = thumbnails.request_count();
        let height = LIST_HEIGHT.min(ui.ctx().content_rect().height() - LARGE_PICTURE - 90.0);
        let list = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        list.auto_shrink(false).animated(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, entry) in entries.iter().enumerate() {
                let height = if is_adding { SMALL_PICTURE + 4.0 } else { 21.0 };
                let row = row(ui, entry, height, index == self.chosen, thumbnails);
                if index == self.chosen && (step != 0 || field.changed() || self.is_new) {
                    row.scroll_to_me((step == 0).then_some(Align::Min));
                } else if row.hovered() && has_moved {
                    self.chosen = index;
                }
                if row.clicked() && picked.is_none() {
                    picked = Some(index);
                }
            }
        });
        thumbnails.work_in_order_from(first_request);
        ui.separator();
        about(ui, entries.get(self.chosen), if is_adding { LARGE_PICTURE } else { 60.0 }, thumbnails);
        for fault in library.personal.faults.iter().take(3).filter(|_| is_adding) {
            ui.label(RichText::new(format!("⚠ {fault}")).small().color(ui.visuals().warn_fg_color));
        }
        picked.map(|index| entries.swap_remove(index))
    }

    fn apply(self, entry: &CatalogEntry, open: &mut OpenGraph) -> FinderOutcome {
        let picked = entry.name.as_str();
        match self.purpose {
            FinderPurpose::Find => {
                open.select([Name::like(picked)]);
                FinderOutcome::Found
            }
            FinderPurpose::Wire { wire_end, reader, interface } => {
                let input = interface.param(picked).map(|param| WireEnd::into_param(&reader, param));
                let refusal = open.edit(|graph| wire_end.join(&input?, graph).err());
                refusal.map_or(FinderOutcome::Closed, FinderOutcome::Refused)
            }
            FinderPurpose::Add { at, wire_end } => {
                let Some(item) = entry.item else { return FinderOutcome::ImportImage(at) };
                open.add_item(item, at, wire_end.as_ref());
                FinderOutcome::Closed
            }
        }
    }
}

fn row(ui: &mut Ui, entry: &CatalogEntry, height: f32, is_chosen: bool, thumbnails: &mut Thumbnails) -> egui::Response {
    let indent = egui::Atom::custom(egui::Id::NULL, vec2(height - 6.0, 0.0));
    let button = egui::Button::selectable(is_chosen, (indent, entry.name.as_str()));
    let row =
        ui.add_sized([ui.available_width(), height], button.right_text(RichText::new(entry.group).small().weak()));
    row.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Pick {}", entry.name)));
    if ui.is_rect_visible(row.rect) {
        entry.paint(ui, Rect::from_min_size(row.rect.min, Vec2::splat(height)).shrink(2.0), thumbnails);
    }
    row
}
