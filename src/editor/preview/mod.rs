//! A document has two views. The 2D view follows the selection, and the 3D view shows the result.
//!
//! `selector` chooses what each shows. `flat` and `spatial` draw it and move about in it, and whatever else the pointer
//! does there is one of the `tools`.

mod camera;
mod caption;
mod flat;
mod screen;
mod selector;
mod spatial;
mod timeline;
mod tools;

use eframe::egui::{self, Align2, Color32, Response, Sense, Ui, vec2};
use serde::{Deserialize, Serialize};

pub use screen::Screens;
pub use timeline::Timeline;

use super::background::DocumentSnapshot;
use super::background::autosave::DraftId;
use super::background::previewer::{PreviewRequest, Previewer, Results};
use super::background::report::GraphReport;
use super::background::viewport::{PerViewport, Viewport};
use super::open_graph::OpenGraph;
use super::picking::Picking;
use super::theme;
use super::widgets::labelled;
use crate::compile::Target;
use crate::graph::NodePath;
use crate::schema::Channel;
use caption::caption;
use flat::FlatView;
use selector::Selector;
use spatial::SpatialView;
use tools::{Effects, Space, ToolContext, Toolbox, ViewContent};

#[derive(Default)]
pub struct Preview {
    selectors: PerViewport<Selector>,
    toolboxes: PerViewport<Toolbox>,
    flat: FlatView,
    spatial: SpatialView,
    effects: Effects,
    /// Which views this frame has drawn, and which the last.
    drawn: PerViewport<bool>,
    was_drawn: PerViewport<bool>,
}

/// How the views are set, in a form that can be stored.
#[derive(Clone, Serialize, Deserialize)]
pub struct Viewpoints {
    pinned: [Option<Target>; 2],
    flat: FlatView,
    spatial: SpatialView,
}

/// The views' share of the editor.
pub struct PreviewContext<'a> {
    pub previewer: &'a mut Previewer,
    pub screens: &'a mut Screens,
    pub results: &'a Results,
    pub resolution: &'a mut u32,
}

impl Preview {
    pub fn timeline(&self) -> &Timeline {
        &self.effects.timeline
    }

    pub fn timeline_mut(&mut self) -> &mut Timeline {
        &mut self.effects.timeline
    }

    pub fn viewpoints(&self) -> Viewpoints {
        let pinned = Viewport::BOTH.map(|viewport| self.selectors[viewport].pinned.clone());
        Viewpoints { pinned, flat: self.flat.clone(), spatial: self.spatial.clone() }
    }

    pub fn go_to(&mut self, Viewpoints { pinned, flat, spatial }: Viewpoints) {
        [self.selectors.flat.pinned, self.selectors.spatial.pinned] = pinned;
        self.flat = flat;
        self.spatial = spatial;
    }

    pub fn choose_targets(&mut self, open: &OpenGraph, result: Option<&NodePath>, report: &GraphReport) {
        let photograph = tools::photograph_of_crop(open).filter(|_| self.flat.shows_corners);
        let [flat, spatial] = selector::unpinned_nodes(open, result, report);
        self.selectors.flat.follow(open, flat, photograph);
        self.selectors.spatial.follow(open, spatial, None);
    }

    pub fn pinned_nodes(&self) -> Vec<NodePath> {
        Viewport::BOTH.iter().filter_map(|&viewport| Some(self.selectors[viewport].pinned.clone()?.node)).collect()
    }

    /// A field is pinned in the 2D view, and anything else in the 3D view. Without a target, both are let go.
    pub fn toggle_pin(&mut self, target: Option<Target>, report: &GraphReport) {
        match target {
            Some(target) if report.types.contains_key(&target) => self.selectors.spatial.toggle_pin(target.node),
            Some(target) => self.selectors.flat.toggle_pin(target.node),
            None => {
                self.selectors.flat.pinned = None;
                self.selectors.spatial.pinned = None;
            }
        }
    }

    /// It holds whenever that output's node is shown.
    pub fn show_output(&mut self, target: Target) {
        self.selectors.flat.pinned = None;
        for viewport in Viewport::BOTH {
            self.selectors[viewport].choose_output(target.clone());
        }
    }

    pub fn begin_picking(&mut self, picking: Picking) {
        self.effects.picking = Some(picking);
    }

    /// What the 2D view shows, or else the 3D view.
    pub fn shown_target(&self) -> Option<&Target> {
        self.selectors.flat.target().or(self.selectors.spatial.target())
    }

    /// What variations are shown of.
    pub fn varied_target(&self) -> Option<&Target> {
        self.selectors.flat.pinned.as_ref().or(self.selectors.spatial.target())
    }

    /// Whether the artist has moved away from the scene's camera.
    pub fn has_own_camera(&self) -> bool {
        self.spatial.has_own_camera()
    }

    pub fn channel(&self) -> Option<Channel> {
        self.flat.channel
    }

    /// To be called once at the end of each frame.
    pub fn request(&mut self, document: DraftId, source: DocumentSnapshot, resolution: u32) -> PreviewRequest {
        self.was_drawn = std::mem::take(&mut self.drawn);
        let target = |viewport| self.selectors[viewport].target().filter(|_| self.was_drawn[viewport]).cloned();
        let views = PerViewport {
            flat: target(Viewport::Flat).map(|target| self.flat.request(target)),
            spatial: target(Viewport::Spatial).map(|target| self.spatial.request(target, self.effects.drag)),
        };
        PreviewRequest { document, source, resolution, views }
    }

    pub fn show_flat(&mut self, ui: &mut Ui, open: &mut OpenGraph, parts: PreviewContext) {
        self.show(ui, Viewport::Flat, open, parts);
    }

    pub fn show_spatial(&mut self, ui: &mut Ui, open: &mut OpenGraph, parts: PreviewContext) {
        self.show(ui, Viewport::Spatial, open, parts);
    }

    fn show(&mut self, ui: &mut Ui, viewport: Viewport, open: &mut OpenGraph, parts: PreviewContext) {
        self.drawn[viewport] = true;
        let target = self.selectors[viewport].target().cloned();
        let shown = &parts.results.views[viewport];
        let picture = shown.picture.as_ref().filter(|_| target.is_some());
        let content = picture.map(|it| &it.content);
        let is_picking = self.effects.picking.is_some();
        let showing = ViewContent { viewport, content, target: target.as_ref(), is_picking };
        toolbar(ui, |ui| {
            self.selectors[viewport].show(ui, open, viewport);
            match viewport {
                Viewport::Flat => {
                    self.flat.toolbar(ui, content, tools::photograph_of_crop(open).is_some(), parts.resolution)
                }
                Viewport::Spatial => self.spatial.toolbar(ui, content, open, target.as_ref()),
            }
            self.toolboxes[viewport].toolbar(ui, &showing, open);
        });
        let holds_timeline = viewport == Viewport::Spatial || !self.was_drawn.spatial;
        if holds_timeline && (self.timeline().is_playing() || parts.results.is_animated()) {
            let frame = egui::Frame::new().inner_margin(4.0);
            let foot = egui::Panel::bottom(ui.id().with("timeline")).frame(frame).show_separator_line(false);
            foot.show(ui, |ui| self.timeline_mut().show(ui));
        }
        let response = picture_area(ui, viewport);
        if viewport == Viewport::Spatial {
            self.spatial.set_frame(response.rect.size() * ui.pixels_per_point());
        }
        // The picture of the 3D view covers its panel.
        if viewport == Viewport::Flat || picture.is_none() {
            ui.painter().rect_filled(response.rect, 0.0, theme::backdrop(ui.visuals()));
        }
        if let Some(picture) = picture {
            let screen = parts.screens.of(viewport);
            let is_free = !self.toolboxes[viewport].takes_drags(&showing, open);
            let space = match viewport {
                Viewport::Flat => {
                    let has_corners = self.flat.shows_corners && tools::photograph_of_crop(open).is_some();
                    Space::Flat { square: self.flat.show(ui, &response, picture, screen, has_corners, is_free) }
                }
                Viewport::Spatial => self.spatial.show(ui, &response, picture, screen, is_free),
            };
            let previewer = parts.previewer;
            let results = parts.results;
            let effects = &mut self.effects;
            let mut context = ToolContext { showing, response: &response, space, open, previewer, results, effects };
            self.toolboxes[viewport].show(ui, &mut context);
        } else if target.is_none() {
            caption(ui, response.rect, Align2::CENTER_CENTER, empty_text(viewport, open), Color32::GRAY);
        }
        if let Some(failure) = shown.failure.as_ref().filter(|_| target.is_some()) {
            ui.painter().rect_filled(response.rect, 0.0, Color32::from_black_alpha(120));
            caption(ui, response.rect, Align2::CENTER_CENTER, failure, Color32::from_rgb(255, 170, 160));
        }
    }
}

/// It wraps where the panel is narrow.
fn toolbar(ui: &mut Ui, items: impl FnOnce(&mut Ui)) {
    egui::Frame::new().inner_margin(4.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
        ui.spacing_mut().button_padding.x = 5.0;
        ui.horizontal_wrapped(items);
    });
    ui.add_space(-ui.spacing().item_spacing.y);
}

fn picture_area(ui: &mut Ui, viewport: Viewport) -> Response {
    let response = ui.allocate_response(ui.available_size().max(vec2(16.0, 16.0)), Sense::CLICK | Sense::DRAG);
    labelled(response, if viewport == Viewport::Flat { "2D picture" } else { "3D picture" })
}

fn empty_text(viewport: Viewport, open: &OpenGraph) -> &'static str {
    match viewport {
        _ if open.graph().nodes.len() <= 1 => "Add a node to see it here",
        Viewport::Flat => "Select a field or a material to see it flat",
        Viewport::Spatial => "Wire a result, or select a node",
    }
}
