//! The search box: for a kind of node to add, a node to find, or a parameter to wire.

use eframe::egui::{self, Align, Color32, Key, Modifiers, Pos2, RichText, Ui};
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;

use super::geometry::{HEADER, ROW};
use crate::editor::command::Command;
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme;
use crate::graph::{Graph, NODE_WIDTH, Name, Node, Wire};
use crate::nodes;
use crate::schema::{Definition, Interface, Param, PortType, Wiring};

const MOST_SHOWN: usize = 100;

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
    fn partner(&self, definition: &Definition, name: &Name) -> Option<Self> {
        match self {
            Self::Output { ty, .. } => {
                let fitting = definition.params.iter().filter(|param| param.prominent && param.accepts.takes(*ty));
                fitting.min_by_key(|param| param.wiring != Wiring::Required).map(|param| Self::into_param(name, param))
            }
            Self::Input { ty, .. } => {
                let (index, port) = definition.outputs.iter().enumerate().find(|(_, port)| ty.takes(port.ty))?;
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

struct Entry {
    name: String,
    /// Stands beside the name.
    group: &'static str,
    color: Color32,
    help: String,
    synonyms: Vec<String>,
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

    fn entries(&self, graph: &Graph) -> Vec<Entry> {
        match &self.purpose {
            Purpose::Add { plug, .. } => {
                let fits = |definition: &&&Definition| {
                    plug.as_ref().is_none_or(|plug| plug.partner(definition, &Name::like("")).is_some())
                };
                let entry = |definition: &&Definition| Entry {
                    name: definition.kind.to_owned(),
                    group: definition.category.into(),
                    color: theme::category(definition.category),
                    help: definition.help.replace('`', ""),
                    synonyms: definition.synonyms.iter().map(|&word| word.to_owned()).collect(),
                };
                let import = plug.is_none().then(|| Entry {
                    name: Command::ImportImage.label().to_owned(),
                    help: "Choose a file, and add an image node that reads it.".to_owned(),
                    ..entry(&&nodes::IMAGE)
                });
                nodes::ALL.iter().filter(fits).map(entry).chain(import).collect()
            }
            Purpose::Find => {
                let entry = |(name, node): (&Name, &std::sync::Arc<Node>)| Entry {
                    name: name.to_string(),
                    group: node.definition().map_or("unknown", |definition| definition.kind),
                    color: node.definition().map_or(theme::FAULT, |definition| theme::category(definition.category)),
                    help: node.comment.clone(),
                    synonyms: vec![node.kind.clone()],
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
                };
                plug.fitting(interface).map(entry).collect()
            }
        }
    }

    /// The best first. A name that starts with the query beats a synonym that does, and both beat scattered letters.
    fn matches(&self, graph: &Graph) -> Vec<Entry> {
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
            synonyms.map(|score| score * 3 / 4).chain(score(&entry.name)).max()
        };
        let mut scored: Vec<(i64, Entry)> =
            self.entries(graph).into_iter().filter_map(|entry| Some((best(&entry)?, entry))).collect();
        scored.sort_by_key(|(score, _)| -score);
        scored.into_iter().map(|(_, entry)| entry).take(MOST_SHOWN).collect()
    }

    pub fn show(mut self, ctx: &egui::Context, open: &mut OpenGraph) -> Outcome {
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let (confirmed, escaped) = (pressed(Key::Enter), pressed(Key::Escape));
        let area = egui::Area::new(egui::Id::new("finder"))
            .order(egui::Order::Foreground)
            .fixed_pos(self.position)
            .fade_in(false);
        let shown = area.show(ctx, |ui| {
            egui::Frame::popup(ui.style()).show(ui, |ui| self.contents(ui, open.graph(), step, confirmed)).inner
        });
        let is_new = std::mem::take(&mut self.is_new);
        match shown.inner {
            Some(name) => self.apply(&name, open),
            None if escaped
                || !is_new && ctx.input(|input| input.pointer.any_pressed()) && !shown.response.contains_pointer() =>
            {
                Outcome::Closed
            }
            None => Outcome::Open(self),
        }
    }

    /// Returns the name that was picked.
    fn contents(&mut self, ui: &mut Ui, graph: &Graph, step: isize, confirmed: bool) -> Option<String> {
        ui.set_width(280.0);
        let hint = match self.purpose {
            Purpose::Add { .. } => "Add a node",
            Purpose::Find => "Find a node",
            Purpose::Wire { .. } => "Wire to which input?",
        };
        let field = ui.add(egui::TextEdit::singleline(&mut self.query).hint_text(hint).desired_width(f32::INFINITY));
        field.request_focus();
        let entries = self.matches(graph);
        self.chosen = if field.changed() {
            0
        } else {
            (self.chosen as isize + step).rem_euclid(entries.len().max(1) as isize) as usize
        };
        let mut picked = entries.get(self.chosen).filter(|_| confirmed);
        let has_moved = ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO);
        egui::ScrollArea::vertical()
            .max_height(264.0)
            .min_scrolled_height(264.0)
            .auto_shrink(false)
            .animated(false)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for (index, entry) in entries.iter().enumerate() {
                    let button = egui::Button::selectable(index == self.chosen, format!("     {}", entry.name));
                    let row = ui.add_sized(
                        [ui.available_width(), 21.0],
                        button.right_text(RichText::new(entry.group).small().weak()),
                    );
                    row.widget_info(|| {
                        egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Pick {}", entry.name))
                    });
                    ui.painter().circle_filled(row.rect.left_center() + egui::vec2(11.0, 0.0), 4.5, entry.color);
                    if index == self.chosen && (step != 0 || field.changed() || self.is_new) {
                        row.scroll_to_me((step == 0).then_some(Align::Min));
                    } else if row.hovered() && has_moved {
                        self.chosen = index;
                    }
                    picked = picked.or(row.clicked().then_some(entry));
                }
            });
        ui.separator();
        let help = entries.get(self.chosen).map_or("Nothing fits.", |entry| &entry.help);
        ui.allocate_ui(egui::vec2(280.0, 60.0), |ui| {
            ui.set_min_height(60.0);
            ui.label(RichText::new(help).small());
        });
        picked.map(|entry| entry.name.clone())
    }

    fn apply(self, picked: &str, open: &mut OpenGraph) -> Outcome {
        match self.purpose {
            Purpose::Find => {
                open.select([Name::like(picked)]);
                Outcome::Found
            }
            Purpose::Wire { plug, reader, interface } => {
                let input = interface.param(picked).map(|param| Plug::into_param(&reader, param));
                open.edit(|graph| plug.join(&input?, graph).err()).map_or(Outcome::Closed, Outcome::Refused)
            }
            Purpose::Add { at, .. } if picked == Command::ImportImage.label() => Outcome::ImportImage(at),
            Purpose::Add { at, plug } => {
                let Some(definition) = nodes::find(picked) else { return Outcome::Closed };
                let beside = if matches!(plug, Some(Plug::Input { .. })) { NODE_WIDTH } else { 0.0 };
                let node = starting_node(definition)
                    .at(at - glam::Vec2::new(beside, plug.as_ref().map_or(0.0, |_| HEADER + ROW / 2.0)));
                let name = open.edit(|graph| {
                    let name = graph.add(definition.kind, node);
                    // A new node has no other wire, so this one closes no cycle.
                    plug.and_then(|plug| plug.join(&plug.partner(definition, &name)?, graph).ok());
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

/// A new group passes one input on, so that it works from the start.
fn starting_node(definition: &Definition) -> Node {
    let mut node = Node::of(definition);
    if node.is(&nodes::GROUP) {
        let mut inner = Graph::default();
        let input = inner.add("in", Node::of(&nodes::INPUT).at(glam::Vec2::ZERO));
        let wires = [(nodes::output::VALUE.name.to_string(), Wire::from_first_of(&input))].into();
        inner.add("out", Node { wires, ..Node::of(&nodes::OUTPUT) }.at(glam::Vec2::X * 500.0));
        node.graph = Some(inner);
    }
    node
}
