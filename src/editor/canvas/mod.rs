//! The canvas shows one level of the document, and turns the pointer into edits. In each frame it lays the graph out if
//! that has changed, paints it, handles the pointer, and then shows the menu, the minimap and the search box.

mod finder;
mod menu;
mod minimap;
mod paint;
mod pointer;
mod widget;

use std::sync::Arc;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, Pos2, Rect, Response, Sense, Ui, Vec2, WidgetInfo, WidgetType};

use super::background::DocumentSnapshot;
use super::background::report::GraphReport;
use super::background::thumbnails::Thumbnails;
use super::catalog::DraggedItem;
use super::command::Command;
use super::node_layout::{GraphLayout, HEADER};
use super::open_graph::OpenGraph;
use super::scroll::Scroll;
use crate::base::Files;
use crate::compile::Target;
use crate::graph::{NODE_WIDTH, NodePath, Revision};
use crate::library::Library;
use finder::{Finder, FinderPurpose};
use minimap::Minimap;
use pointer::CanvasDrag;

const ZOOM_RANGE: std::ops::RangeInclusive<f32> = 0.03..=2.0;

/// What the canvas shows beside the graph itself.
pub struct Backdrop<'a> {
    pub report: &'a GraphReport,
    pub source: &'a DocumentSnapshot,
    pub thumbnails: &'a mut Thumbnails,
    pub library: &'a mut Library,
    /// Tells the thumbnails of this document from another's.
    pub document_id: u64,
    pub pinned: Vec<NodePath>,
    pub result: Option<&'a NodePath>,
    pub shows_times: bool,
    pub shows_minimap: bool,
}

/// What the canvas cannot do by itself.
pub enum CanvasRequest {
    Command(Command),
    /// Ask for a file, and put its node at this place.
    ImportImage(glam::Vec2),
    /// Preview this output of its node.
    Show(Target),
    Refusal(String),
}

/// What the canvas looks at, in a form that can be stored.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Viewpoint {
    shift: [f32; 2],
    zoom: f32,
}

#[derive(PartialEq)]
struct LaidOutFor {
    revision: Revision,
    level: NodePath,
    files_changed: u64,
}

#[derive(Default)]
pub struct Canvas {
    /// From canvas units to points from the panel's corner. `None` fits the graph at the next frame.
    view: Option<TSTransform>,
    panel: Option<Rect>,
    layout: Arc<GraphLayout>,
    laid_out_for: Option<LaidOutFor>,
    files: Files,
    drag: Option<CanvasDrag>,
    finder: Option<Finder>,
    fit_selection: bool,
    /// What the last right click was on.
    menu: Option<menu::MenuSubject>,
    minimap: Minimap,
}

impl Canvas {
    pub fn show(&mut self, ui: &mut Ui, open: &mut OpenGraph, mut backdrop: Backdrop) -> Option<CanvasRequest> {
        let panel = ui.available_rect_before_wrap();
        ui.set_clip_rect(panel);
        // What is in the middle stays there when the panel is resized.
        let before = self.panel.replace(panel);
        if let (Some(view), Some(before)) = (&mut self.view, before) {
            view.translation += (panel.size() - before.size()) / 2.0;
        }
        self.lay_out(open, backdrop.source.files_changed);
        if self.view.is_none() || std::mem::take(&mut self.fit_selection) {
            self.view = Some(self.fitted(open, panel));
        }
        self.reveal(open, panel);
        let report = backdrop.report;
        self.paint(ui, open, &mut backdrop);
        // It comes after the node widgets, and so takes the pointer from them.
        let response = ui.interact(panel, ui.id().with("canvas"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Panel, true, "Canvas"));
        self.navigate(ui, &response);
        if let Some(dragged) = response.dnd_release_payload::<DraggedItem>()
            && let Some(item) = backdrop.library.items().find(|item| DraggedItem::of(item) == *dragged)
        {
            open.add_item(item, self.insertion_point(ui.ctx()) - glam::Vec2::new(NODE_WIDTH, HEADER) / 2.0, None);
        }
        let request = self.handle_pointer(ui, &response, open, report).or_else(|| self.show_menu(&response, open));
        if let Some(view) = self.view.as_mut().filter(|_| backdrop.shows_minimap) {
            self.minimap.show(ui, &self.layout, view, panel);
        }
        let outcome =
            self.finder.take().map(|finder| finder.show(ui.ctx(), open, backdrop.library, backdrop.thumbnails));
        match outcome {
            Some(finder::FinderOutcome::Open(finder)) => self.finder = Some(finder),
            Some(finder::FinderOutcome::Found) => self.fit_selection = true,
            Some(finder::FinderOutcome::Refused(refusal)) => return Some(CanvasRequest::Refusal(refusal)),
            Some(finder::FinderOutcome::ImportImage(at)) => return Some(CanvasRequest::ImportImage(at)),
            Some(finder::FinderOutcome::Closed) | None => {}
        }
        request
    }

    fn lay_out(&mut self, open: &OpenGraph, files_changed: u64) {
        let state = LaidOutFor { revision: open.history.revision(), level: open.level.clone(), files_changed };
        if self.laid_out_for.as_ref() == Some(&state) {
            return;
        }
        if self.laid_out_for.as_ref().is_some_and(|before| before.level != state.level) {
            self.view = None;
            self.drag = None;
        }
        self.layout = Arc::new(GraphLayout::new(open.graph(), &open.origin.folder, &self.files));
        self.files.drop_unused();
        self.menu = None;
        self.laid_out_for = Some(state);
    }

    fn fitted(&self, open: &OpenGraph, panel: Rect) -> TSTransform {
        let fits_all = self.view.is_none() || open.selection.is_empty();
        let wanted = self.layout.nodes.iter().filter(|it| fits_all || open.selection.contains(&it.name));
        let bounds = wanted.map(|placed| placed.rect).reduce(Rect::union).unwrap_or(Rect::ZERO).expand(40.0);
        let zoom = (panel.size() / bounds.size()).min_elem().clamp(*ZOOM_RANGE.start(), 1.0);
        TSTransform::new(panel.size() / 2.0 - bounds.center().to_vec2() * zoom, zoom)
    }

    /// Moves the view no more than it must to show the nodes that an edit has named.
    fn reveal(&mut self, open: &mut OpenGraph, panel: Rect) {
        let names = std::mem::take(&mut open.to_reveal);
        let bounds = names.iter().filter_map(|name| self.layout.get(name)).map(|it| it.rect).reduce(Rect::union);
        let (Some(view), Some(bounds)) = (&mut self.view, bounds.map(|bounds| bounds.expand(10.0))) else { return };
        let zoom = view.scaling.min((panel.size() / bounds.size()).min_elem()).max(*ZOOM_RANGE.start());
        view.translation += bounds.center().to_vec2() * (view.scaling - zoom);
        view.scaling = zoom;
        let shown = *view * bounds;
        view.translation +=
            (-shown.min.to_vec2()).max(Vec2::ZERO) + (panel.size() - shown.max.to_vec2()).min(Vec2::ZERO);
    }

    pub fn viewpoint(&self) -> Option<Viewpoint> {
        self.view.map(|view| Viewpoint { shift: view.translation.into(), zoom: view.scaling })
    }

    pub fn go_to(&mut self, Viewpoint { shift, zoom }: Viewpoint) {
        let view = TSTransform::new(shift.into(), zoom);
        self.view = (view.is_valid() && ZOOM_RANGE.contains(&zoom)).then_some(view);
    }

    /// Shows the selection, or without one everything.
    pub fn fit(&mut self) {
        self.fit_selection = true;
    }

    /// Shows everything, whatever is selected.
    pub fn fit_all(&mut self) {
        self.view = None;
    }

    fn to_screen(&self) -> TSTransform {
        TSTransform::from_translation(self.panel.map_or(Vec2::ZERO, |panel| panel.min.to_vec2()))
            * self.view.unwrap_or_default()
    }

    /// The pointer if it is over the canvas, and otherwise the canvas's middle, on the screen.
    fn focus(&self, ctx: &egui::Context) -> Pos2 {
        let panel = self.panel.unwrap_or(Rect::ZERO);
        ctx.pointer_latest_pos().filter(|pointer| panel.contains(*pointer)).unwrap_or(panel.center())
    }

    /// Where something new goes.
    pub fn insertion_point(&self, ctx: &egui::Context) -> glam::Vec2 {
        as_glam(self.to_screen().inverse() * self.focus(ctx))
    }

    pub fn offer_nodes(&mut self, ctx: &egui::Context) {
        let position = self.focus(ctx);
        let purpose = FinderPurpose::Add { at: self.insertion_point(ctx), wire_end: None };
        self.finder = Some(Finder::new(position, purpose));
    }

    pub fn find_node(&mut self, ctx: &egui::Context) {
        self.finder = Some(Finder::new(self.focus(ctx), FinderPurpose::Find));
    }

    pub fn is_searching(&self) -> bool {
        self.finder.is_some()
    }

    fn navigate(&mut self, ui: &Ui, response: &Response) {
        let (Some(view), Some(pointer)) = (&mut self.view, response.hover_pos()) else { return };
        let Scroll { pan, zoom } = Scroll::read(ui);
        let pivot = pointer - response.rect.min;
        let factor = (view.scaling * zoom).clamp(*ZOOM_RANGE.start(), *ZOOM_RANGE.end()) / view.scaling;
        *view = TSTransform::new(pivot - pivot * factor + pan, factor) * *view;
    }
}

fn as_glam(position: Pos2) -> glam::Vec2 {
    glam::Vec2::new(position.x, position.y)
}
