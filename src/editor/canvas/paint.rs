//! The canvas paints only what is in view. The grid comes first, then the frames and the wires, and last the nodes with
//! their thumbnails and marks.

use eframe::egui::emath::TSTransform;
use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{self, Align, Align2, Color32, Pos2, Rect, Stroke, StrokeKind, Ui, pos2, vec2};

use super::widget::{NodePainter, font, text_in};
use super::{Backdrop, Canvas};
use crate::base::Key;
use crate::compile::Target;
use crate::editor::background::thumbnails::ThumbnailRequest;
use crate::editor::node_layout::{FOOT, HEADER, Link, Look, PlacedNode, ROW, THUMBNAIL};
use crate::editor::open_graph::OpenGraph;
use crate::editor::theme::Signal;
use crate::editor::widgets::labelled;
use crate::editor::{curve_editor, theme};
use crate::graph::NodePath;
use crate::ir::Severity;
use crate::nodes;
use crate::schema::{Constant, PortType};

/// Below this zoom, text is too small to read, and a node is only its colour and its picture.
const DETAILED_ZOOM: f32 = 0.4;
const THUMBNAIL_ZOOM: f32 = 0.15;

pub fn wire(ui: &Ui, to_screen: TSTransform, curve: [Pos2; 4], color: Color32) {
    stroked_wire(ui, to_screen, curve, Stroke::new(2.2, color));
}

fn dashed_wire(ui: &Ui, to_screen: TSTransform, link: &Link, color: Color32) {
    /// Bounds the dashes of a wire that reaches far out of view.
    const MOST_DASHES: f32 = 200.0;
    let points: Vec<Pos2> = link.points().map(|point| to_screen * point).collect();
    let zoom = to_screen.scaling;
    let dash = (9.0 * zoom).max(4.0).max(link.bounds.size().length() * zoom / MOST_DASHES);
    ui.painter().extend(egui::Shape::dashed_line(&points, Stroke::new((2.4 * zoom).max(1.0), color), dash, dash / 2.5));
}

/// The stroke's width is in canvas units.
fn stroked_wire(ui: &Ui, to_screen: TSTransform, curve: [Pos2; 4], stroke: Stroke) {
    let stroke = Stroke::new((stroke.width * to_screen.scaling).max(1.0), stroke.color);
    ui.painter().add(CubicBezierShape::from_points_stroke(
        curve.map(|point| to_screen * point),
        false,
        Color32::TRANSPARENT,
        stroke,
    ));
}

impl Canvas {
    pub(super) fn paint(&self, ui: &mut Ui, open: &OpenGraph, backdrop: &mut Backdrop) {
        let to_screen = self.to_screen();
        let panel = ui.clip_rect();
        let zoom = to_screen.scaling;
        let in_view = to_screen.inverse() * panel;
        ui.painter().rect_filled(panel, 0.0, theme::backdrop(ui.visuals()));
        grid(ui, to_screen);
        let visible: Vec<&PlacedNode> =
            self.layout.nodes.iter().filter(|placed| placed.rect.expand(ROW).intersects(in_view)).collect();
        let (frames, nodes) = visible.split_at(visible.partition_point(|placed| placed.look == Look::Frame));
        for placed in frames {
            frame(ui, placed, to_screen, open.selection.contains(&placed.name));
        }
        for (index, link) in self.layout.links.iter().enumerate().filter(|(_, link)| link.bounds.intersects(in_view)) {
            let is_selected = |node: usize| open.selection.contains(&self.layout.nodes[node].name);
            let source = link
                .source
                .map(|end| Target { node: open.level.child(&self.layout.nodes[end.node].name), output: end.port });
            let ty = source.as_ref().and_then(|it| backdrop.report.types.get(it)).copied().unwrap_or(link.ty);
            let signal = source.and_then(|source| backdrop.report.signals.get(&source).copied());
            let own_color = signal.map_or(theme::port(ty), theme::signal);
            let color = match link.source {
                None => theme::FAULT,
                Some(_) if self.link_to_insert_on() == Some(index) => theme::ACCENT,
                Some(source) if is_selected(source.node) || is_selected(link.reader.node) => own_color,
                Some(_) => own_color.lerp_to_gamma(Color32::from_gray(80), 0.35),
            };
            // Width and dashes tell the kinds apart for those who cannot tell their colours.
            match signal {
                Some(Signal::Grey) => stroked_wire(ui, to_screen, link.curve, Stroke::new(1.6, color)),
                Some(Signal::Color) => stroked_wire(ui, to_screen, link.curve, Stroke::new(3.4, color)),
                Some(Signal::Vector) if zoom >= THUMBNAIL_ZOOM => dashed_wire(ui, to_screen, link, color),
                Some(Signal::Normal) => {
                    stroked_wire(ui, to_screen, link.curve, Stroke::new(4.4, color));
                    stroked_wire(ui, to_screen, link.curve, Stroke::new(1.4, theme::backdrop(ui.visuals())));
                }
                Some(Signal::Vector) | None => wire(ui, to_screen, link.curve, color),
            }
        }
        let mut inner = ui.new_child(egui::UiBuilder::new().id_salt("nodes").max_rect(panel));
        let mut painter = NodePainter::new(&mut inner, zoom);
        // Requests are served from the last, so the thumbnails appear from left to right.
        let mut nodes = nodes.to_vec();
        nodes.sort_by(|a, b| {
            let by_selection = open.selection.contains(&a.name).cmp(&open.selection.contains(&b.name));
            by_selection.then(b.rect.left().total_cmp(&a.rect.left()))
        });
        for placed in nodes {
            let rect = to_screen * placed.rect;
            let path = open.level.child(&placed.name);
            let color =
                placed.node.definition().map_or(theme::FAULT, |definition| theme::category(definition.category));
            match placed.look {
                Look::Node if zoom >= DETAILED_ZOOM => painter.draw(&mut inner, placed, rect.min, color),
                Look::Node => _ = ui.painter().rect_filled(rect, 4.0 * zoom, color),
                Look::Reroute | Look::Frame => {
                    _ = ui.painter().rect_filled(rect, 8.0 * zoom, theme::port(PortType::Any))
                }
            }
            if placed.look == Look::Node && zoom >= THUMBNAIL_ZOOM {
                thumbnail(ui, open, placed, to_screen * placed.thumbnail(), backdrop);
            }
            marks(ui, placed, &path, to_screen, backdrop);
            if open.selection.contains(&placed.name) {
                ui.painter().rect_stroke(rect, 5.0 * zoom, Stroke::new(2.0, theme::ACCENT), StrokeKind::Outside);
            }
        }
        if self.layout.nodes.len() <= 1 {
            let at = panel.center_top() + vec2(0.0, 40.0);
            let hint = "Press Space, right-click, or drag a node here from the library";
            ui.painter().text(at, Align2::CENTER_CENTER, hint, font(15.0, 1.0), ui.visuals().weak_text_color());
        }
    }
}

fn grid(ui: &Ui, to_screen: TSTransform) {
    let panel = ui.clip_rect();
    let mut dots = egui::Mesh::default();
    let spacing = 40.0 * to_screen.scaling * (0.7 / to_screen.scaling).log2().ceil().max(0.0).exp2();
    let start = panel.min
        + vec2(
            (to_screen.translation.x - panel.left()).rem_euclid(spacing),
            (to_screen.translation.y - panel.top()).rem_euclid(spacing),
        );
    let color = Color32::GRAY.gamma_multiply(0.22);
    for y in 0..=(panel.height() / spacing) as u32 {
        for x in 0..=(panel.width() / spacing) as u32 {
            let corner = (start + vec2(x as f32, y as f32) * spacing).round();
            dots.add_colored_rect(Rect::from_min_size(corner, vec2(2.0, 2.0)), color);
        }
    }
    ui.painter().add(dots);
}

fn frame(ui: &Ui, placed: &PlacedNode, to_screen: TSTransform, is_selected: bool) {
    let rect = to_screen * placed.rect;
    let zoom = to_screen.scaling;
    let painter = ui.painter();
    let tint = match placed.node.value(&nodes::frame::COLOR) {
        Some(Constant::Numeric(color, _)) => theme::shown(color),
        _ => Color32::GRAY,
    };
    let outline =
        if is_selected { Stroke::new(2.0, theme::ACCENT) } else { Stroke::new(1.0, tint.gamma_multiply(0.6)) };
    painter.rect(rect, 6.0 * zoom, tint.gamma_multiply(0.16), outline, StrokeKind::Outside);
    let title = to_screen * placed.drag_area();
    painter.rect_filled(title, 6.0 * zoom, tint.gamma_multiply(0.45));
    text_in(
        ui,
        title.shrink2(vec2(10.0 * zoom, 0.0)),
        Align::Min,
        &placed.name,
        font(16.0, zoom),
        ui.visuals().strong_text_color(),
    );
    let color = ui.visuals().text_color();
    let comment =
        painter.layout(placed.node.comment.clone(), font(13.0, zoom), color, (rect.width() - 20.0 * zoom).round());
    painter.galley(rect.min + vec2(10.0, HEADER + 5.0) * zoom, comment, color);
    for length in [6.0, 11.0].map(|length| length * zoom) {
        painter.line_segment([rect.max - vec2(length, 2.0), rect.max - vec2(2.0, length)], Stroke::new(1.0, tint));
    }
    let response = ui.interact(title, ui.id().with(&placed.name), egui::Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, format!("Node {}", placed.name)));
}

fn thumbnail(ui: &Ui, open: &OpenGraph, placed: &PlacedNode, rect: Rect, backdrop: &mut Backdrop) {
    if let Some(controls) = curve_editor::controls_of(&placed.node) {
        ui.painter().rect_filled(rect, 0.0, Color32::from_gray(38));
        let plane = curve_editor::CurvePlane::likely(open.graph(), &placed.name, &controls);
        return curve_editor::paint_thumbnail(&ui.painter_at(rect), &controls, plane, rect);
    }
    let side = (THUMBNAIL * ui.pixels_per_point().ceil().min(2.0)) as u32;
    let path = open.level.child(&placed.name);
    let target = Some(Target::first_of(path.clone()));
    let request =
        ThumbnailRequest { slot: Key::of((backdrop.document_id, path)), source: backdrop.source.clone(), target, side };
    backdrop.thumbnails.paint(ui, rect, request);
}

/// The kind of a renamed node at its foot, and a badge over the result.
fn identity(ui: &Ui, placed: &PlacedNode, rect: Rect, zoom: f32, is_result: bool) {
    let describe =
        |area: Rect, label: String| labelled(ui.interact(area, ui.id().with(&label), egui::Sense::hover()), &label);
    if !placed.name.starts_with(&placed.node.kind) {
        let foot = rect.with_min_y(rect.bottom() - FOOT * zoom).shrink2(vec2(4.0 * zoom, 0.0));
        text_in(ui, foot, Align::Center, &placed.node.kind, font(10.5, zoom), ui.visuals().text_color());
        describe(foot, format!("{} is a {}", placed.name, placed.node.kind));
    }
    if is_result {
        let badge = Rect::from_min_size(rect.right_top() - vec2(54.0, 18.0) * zoom, vec2(54.0, 15.0) * zoom);
        ui.painter().rect_filled(badge, 7.0 * zoom, theme::ACCENT);
        text_in(ui, badge, Align::Center, "result", font(11.5, zoom), Color32::BLACK);
        describe(badge, format!("{} is the result", placed.name));
    }
}

/// The fault, the bypass, the pin and the time.
fn marks(ui: &Ui, placed: &PlacedNode, path: &NodePath, to_screen: TSTransform, backdrop: &Backdrop) {
    let rect = to_screen * placed.rect;
    let zoom = to_screen.scaling;
    let painter = ui.painter();
    let report = backdrop.report.nodes.get(path);
    let fault = report.and_then(|report| report.faults.first());
    let note = report.and_then(|report| report.notes.iter().min_by_key(|note| note.severity != Severity::Warning));
    if placed.node.bypass {
        painter.rect_filled(rect, 4.0 * zoom, theme::backdrop(ui.visuals()).gamma_multiply(0.6));
    }
    if fault.is_some() {
        painter.rect_stroke(rect, 5.0 * zoom, Stroke::new(2.0, theme::FAULT), StrokeKind::Inside);
    }
    if zoom < DETAILED_ZOOM || placed.look != Look::Node {
        return;
    }
    identity(ui, placed, rect, zoom, backdrop.result == Some(path));
    let inside = to_screen * placed.thumbnail();
    let is_unused = placed.node.is(&nodes::OUTPUT) && placed.node.wires.is_empty();
    let waiting = if is_unused { "Wire your result to this node" } else { "waits for a fault upstream" }.to_owned();
    if let Some(message) = fault.or(report.filter(|report| report.is_blocked).map(|_| &waiting)) {
        let color = if fault.is_some() { Color32::from_rgb(255, 150, 140) } else { Color32::GRAY };
        painter.rect_filled(inside, 0.0, Color32::from_gray(38));
        let text = painter.layout(message.clone(), font(11.5, zoom), color, (inside.width() - 8.0 * zoom).round());
        ui.painter_at(inside).galley(inside.min + vec2(4.0, 4.0) * zoom, text, color);
    }
    let is_evaluator = placed.node.is(&nodes::FORWARD_DIFFERENCE);
    let time = backdrop.report.times.get(path).filter(|_| backdrop.shows_times || is_evaluator);
    let captions = [
        placed.node.bypass.then(|| "bypassed".to_owned()),
        backdrop.pinned.contains(path).then(|| "📌 pinned".to_owned()),
        time.map(|time| format!("{:.1} ms", time.as_secs_f64() * 1000.0)),
        note.filter(|note| note.severity == Severity::Warning || is_evaluator).map(|note| note.text.clone()),
    ];
    let color = if note.is_some_and(|note| note.severity == Severity::Warning) {
        theme::WARNING
    } else {
        ui.visuals().text_color()
    };
    let line = Rect::from_min_size(
        pos2(rect.left(), rect.bottom() + 2.0 * zoom),
        vec2(rect.width() + 40.0 * zoom, ROW * zoom),
    );
    let text = captions.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    text_in(ui, line, Align::Min, &text, font(11.5, zoom), color);
}
