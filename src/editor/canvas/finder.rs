//! The search box: for an item of the library to add, a node to find, or a parameter to wire.

use eframe::egui::{self, Align, Color32, Key, Modifiers, Pos2, Rect, RichText, Ui, Vec2, vec2};
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;

use super::geometry::{HEADER, ROW};
use crate::base::text::canonical;
use crate::compile::{Origin, Target};
use crate::editor::background::Source;
use crate::editor::background::thumbnails::{Thumbnails, Wish};
use crate::editor::command::Command;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::graph::{Graph, NODE_WIDTH, Name, Node, NodePath, Wire};
use crate::library::{Item, Library, Shelf};
use crate::nodes;
use crate::schema::{Interface, Param, PortType, Wiring};

const MOST_SHOWN: usize = 200;
const WIDTH: f32 = 340.0;
const LIST_HEIGHT: f32 = 330.0;
/// The side of the picture in a row, and of the one beside the help.
const SMALL_PICTURE: f32 = 36.0;
const LARGE_PICTURE: f32 = 112.0;

/// The fixed end of a wire that is being drawn.
#[derive(Clone)]
pub enum Plug {
    Output { wire: Wire, ty: PortType },
    Input { node: Name, param: String, ty: PortType },
}

impl Plug {
    pub fn ty(&self) -> PortType {
        let (Self::Output { ty, .. } | Self::Input { ty, .. }) = self;
        *ty
    }

    /// Wires an output to an input, or says why not.
    pub fn join(&self, other: &Self, graph: &mut Graph) -> Result<(), String> {
        match (self, other) {
            (Self::Output { wire, ty: offered }, Self::Input { node, param, ty }) if ty.takes(*offered) => {
                graph.connect(wire.clone(), node, param).map_err(|refusal| refusal.to_string())
            }
            (Self::Output { wire, ty: offered }, Self::Input { param, ty, .. }) => {
                Err(format!("\"{param}\" takes {ty}, and \"{}\" gives {offered}", wire.node))
            }
            (Self::Input { .. }, Self::Output { .. }) => other.join(self, graph),
            _ => Ok(()),
        }
    }

    /// The parameters that this output could be wired to.
    pub fn fitting<'a>(&self, interface: &'a Interface) -> impl Iterator<Item = &'a Param> {
        interface.params.iter().filter(|param| param.wiring != Wiring::None && param.accepts.takes(self.ty()))
    }

    pub fn into_param(node: &Name, param: &Param) -> Self {
        Self::Input { node: node.clone(), param: param.name.to_string(), ty: param.accepts }
    }

    /// The port of a new node that this would be joined to.
    fn partner(&self, interface: &Interface, name: &Name) -> Option<Self> {
        match self {
            Self::Output { ty, .. } => {
                let fitting = interface.params.iter().filter(|param| param.prominent && param.accepts.takes(*ty));
                fitting.min_by_key(|param| param.wiring != Wiring::Required).map(|param| Self::into_param(name, param))
            }
            Self::Input { ty, .. } => {
                let (index, port) = interface.outputs.iter().enumerate().find(|(_, port)| ty.takes(port.ty))?;
                Some(Self::Output {
                    wire: Wire { node: name.to_string(), port: (index > 0).then(|| port.name.to_string()) },
                    ty: port.ty,
                })
            }
        }
    }
}

pub enum Purpose {
    Add { at: glam::Vec2, plug: Option<Plug> },
    Find,
    Wire { plug: Plug, reader: Name, interface: Interface },
}

struct Entry<'a> {
    name: String,
    /// Stands beside the name.
    group: &'static str,
    color: Color32,
    help: String,
    synonyms: Vec<String>,
    item: Option<&'a Item>,
}

impl<'a> Entry<'a> {
    fn of_item(item: &'a Item) -> Self {
        let definition = item.definition;
        let (group, synonyms) = match item.shelf {
            Shelf::Kind => (definition.category.into(), definition.synonyms.to_vec()),
            Shelf::Preset => (definition.kind, vec![definition.kind]),
            Shelf::Personal => ("My library", vec![definition.kind, "my library"]),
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
    fn paint(&self, ui: &Ui, rect: Rect, thumbnails: &mut Thumbnails) {
        let Some((item, document)) = self.item.and_then(|item| Some((item, item.sample()?.clone()))) else {
            ui.painter().circle_filled(rect.center(), 4.5, self.color);
            return;
        };
        let source = Source { document, origin: Origin::in_folder("".as_ref()), time: 0.0, files_changed: 0 };
        // Shrinking the large picture to a row's would skip its thin lines.
        let side = (rect.width() * ui.pixels_per_point().clamp(1.0, 2.0)).max(2.0 * SMALL_PICTURE) as u32;
        let slot = crate::base::Key::of((item.shelf, item.definition.kind, &item.name, side));
        let target = Some(Target::first_of(NodePath::parse(Item::RESULT)));
        thumbnails.paint(ui, rect, Wish { slot, source, target, side });
    }
}

pub enum Outcome {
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
    purpose: Purpose,
    query: String,
    chosen: usize,
    is_new: bool,
}

impl Finder {
    pub fn new(position: Pos2, purpose: Purpose) -> Self {
        Self { position, purpose, query: String::new(), chosen: 0, is_new: true }
    }

    fn entries<'a>(&self, graph: &Graph, library: &'a Library) -> Vec<Entry<'a>> {
        match &self.purpose {
            Purpose::Add { plug, .. } => {
                let fits = |item: &&Item| {
                    plug.as_ref().is_none_or(|it| it.partner(&item.interface, &Name::like("")).is_some())
                };
                // The list of everything starts with the artist's own, and presets would crowd it.
                let is_listed = |item: &&Item| item.shelf != Shelf::Preset || !self.query.trim().is_empty();
                let import = plug.is_none().then(|| Entry {
                    name: Command::ImportImage.label().to_owned(),
                    group: nodes::IMAGE.category.into(),
                    color: theme::category(nodes::IMAGE.category),
                    help: "Choose a file, and add an image node that reads it.".to_owned(),
                    synonyms: nodes::IMAGE.synonyms.iter().map(|&word| word.to_owned()).collect(),
                    item: None,
                });
                let mut items: Vec<&Item> = library.items().filter(is_listed).filter(fits).collect();
                items.sort_by_key(|item| !(item.shelf == Shelf::Personal && self.query.trim().is_empty()));
                items.into_iter().map(Entry::of_item).chain(import).collect()
            }
            Purpose::Find => {
                let entry = |(name, node): (&Name, &std::sync::Arc<Node>)| Entry {
                    name: name.to_string(),
                    group: node.definition().map_or("unknown", |definition| definition.kind),
                    color: node.definition().map_or(theme::FAULT, |definition| theme::category(definition.category)),
                    help: node.comment.clone(),
                    synonyms: vec![node.kind.clone()],
                    item: None,
                };
                graph.nodes.iter().map(entry).collect()
            }
            Purpose::Wire { plug, interface, .. } => {
                let entry = |param: &Param| Entry {
                    name: param.name.to_string(),
                    group: if param.wiring == Wiring::Steady { "one value" } else { "" },
                    color: theme::port(param.accepts),
                    help: param.help.replace('`', ""),
                    synonyms: Vec::new(),
                    item: None,
                };
                plug.fitting(interface).map(entry).collect()
            }
        }
    }

    /// The best first. A name that starts with the query beats a synonym that does, and both beat scattered letters.
    fn matches<'a>(&self, graph: &Graph, library: &'a Library) -> Vec<Entry<'a>> {
        let (query, matcher) = (self.query.trim().to_lowercase().replace('_', " "), SkimMatcherV2::default());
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
        let best = |entry: &Entry| {
            let synonyms = entry.synonyms.iter().filter_map(|word| score(word)).filter(|&score| score >= 500);
            let best = synonyms.map(|score| score * 3 / 4).chain(score(&entry.name)).max()?;
            // A preset comes after a kind that fits about as well, and scattered letters do not find it.
            match entry.item.map(|item| item.shelf) {
                Some(Shelf::Preset) => (best >= 375).then_some(best * 2 / 3),
                _ => Some(best),
            }
        };
        let mut scored: Vec<(i64, Entry)> =
            self.entries(graph, library).into_iter().filter_map(|entry| Some((best(&entry)?, entry))).collect();
        scored.sort_by_key(|(score, _)| -score);
        scored.into_iter().map(|(_, entry)| entry).take(MOST_SHOWN).collect()
    }

    pub fn show(
        mut self,
        ctx: &egui::Context,
        open: &mut OpenGraph,
        library: &mut Library,
        thumbnails: &mut Thumbnails,
    ) -> Outcome {
        if self.is_new && matches!(self.purpose, Purpose::Add { .. }) {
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
        match shown.inner {
            Some(entry) => self.apply(&entry, open),
            None if escaped
                || !is_new && ctx.input(|input| input.pointer.any_pressed()) && !shown.response.contains_pointer() =>
            {
                Outcome::Closed
            }
            None => Outcome::Open(self),
        }
    }

    /// Returns what was picked.
    fn contents<'a>(
        &mut self,
        ui: &mut Ui,
        graph: &Graph,
        library: &'a Library,
        thumbnails: &mut Thumbnails,
        step: isize,
        confirmed: bool,
    ) -> Option<Entry<'a>> {
        ui.set_width(WIDTH);
        let is_adding = matches!(self.purpose, Purpose::Add { .. });
        let hint = match self.purpose {
            Purpose::Add { .. } => "Add a node",
            Purpose::Find => "Find a node",
            Purpose::Wire { .. } => "Wire to which input?",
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
        let first_wish = thumbnails.wish_count();
        let list = egui::ScrollArea::vertical().max_height(LIST_HEIGHT).min_scrolled_height(LIST_HEIGHT);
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
                picked = picked.or(row.clicked().then_some(index));
            }
        });
        thumbnails.serve_in_order_from(first_wish);
        ui.separator();
        about(ui, entries.get(self.chosen), if is_adding { LARGE_PICTURE } else { 60.0 }, thumbnails);
        for fault in library.personal.faults.iter().take(3).filter(|_| is_adding) {
            ui.label(RichText::new(format!("⚠ {fault}")).small().color(ui.visuals().warn_fg_color));
        }
        picked.map(|index| entries.swap_remove(index))
    }

    fn apply(self, entry: &Entry, open: &mut OpenGraph) -> Outcome {
        let picked = entry.name.as_str();
        match self.purpose {
            Purpose::Find => {
                open.select([Name::like(picked)]);
                Outcome::Found
            }
            Purpose::Wire { plug, reader, interface } => {
                let input = interface.param(picked).map(|param| Plug::into_param(&reader, param));
                open.edit(|graph| plug.join(&input?, graph).err()).map_or(Outcome::Closed, Outcome::Refused)
            }
            Purpose::Add { at, plug } => {
                let Some(item) = entry.item else { return Outcome::ImportImage(at) };
                let definition = item.definition;
                let beside = if matches!(plug, Some(Plug::Input { .. })) { NODE_WIDTH } else { 0.0 };
                let node = item
                    .node(&open.origin.folder)
                    .at(at - glam::Vec2::new(beside, plug.as_ref().map_or(0.0, |_| HEADER + ROW / 2.0)));
                let name = open.edit(|graph| {
                    let name = graph
                        .add(&if item.shelf == Shelf::Preset { canonical(picked) } else { picked.to_owned() }, node);
                    // A new node has no other wire, so this one closes no cycle.
                    plug.and_then(|plug| plug.join(&plug.partner(&item.interface, &name)?, graph).ok());
                    // A material or a scene is a result itself, and takes over from a new document's unused output.
                    let results = graph.results();
                    if let ([a, b], true) = (&results[..], definition.kind != nodes::OUTPUT.kind) {
                        let unused =
                            [a, b].into_iter().find(|(_, node)| node.is(&nodes::OUTPUT) && node.wires.is_empty());
                        let unused = unused.filter(|_| *a.0 == name || *b.0 == name).map(|(name, _)| (*name).clone());
                        graph.remove(&unused.into_iter().collect());
                    }
                    Some(name)
                });
                open.select(name);
                Outcome::Closed
            }
        }
    }
}

fn row(ui: &mut Ui, entry: &Entry, height: f32, is_chosen: bool, thumbnails: &mut Thumbnails) -> egui::Response {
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

/// The help of the chosen entry, beside its picture.
fn about(ui: &mut Ui, entry: Option<&Entry>, height: f32, thumbnails: &mut Thumbnails) {
    ui.horizontal_top(|ui| {
        ui.set_min_height(height);
        if let Some(entry) = entry.filter(|entry| entry.item.is_some_and(|item| item.sample().is_some())) {
            let (_, rect) = ui.allocate_space(Vec2::splat(LARGE_PICTURE));
            entry.paint(ui, rect, thumbnails);
        }
        ui.add(egui::Label::new(RichText::new(entry.map_or("Nothing fits.", |entry| &entry.help)).small()).wrap());
    });
}
