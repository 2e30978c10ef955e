//! A tool is whatever the pointer does in a view, apart from moving about. Each tool is one file, and one line in
//! [`Toolbox`].

mod brush;
mod corners;
mod curve;
mod frame;
mod ground_brush;
mod ground_path;
mod handle;
mod paint;
mod picker;
mod push;
mod readout;
mod throw;

use eframe::egui::{Pos2, Rect, Response, Ui};
use glam::{Vec2, Vec3};

pub use corners::photograph_of_crop;

use super::timeline::Timeline;
use crate::base::Size;
use crate::compile::{StudioView, Target};
use crate::editor::background::previewer::{PreviewContent, Previewer, Results};
use crate::editor::background::viewport::Viewport;
use crate::editor::open_graph::OpenGraph;
use crate::editor::picking::Picking;
use crate::grass::{Camera, Ray, Scene, SceneDrag};
use crate::schema::Literal;

pub trait Tool {
    fn availability(&self, showing: &ViewContent, open: &OpenGraph) -> Availability;

    /// Its own part of the toolbar, while it is chosen.
    fn options(&mut self, _ui: &mut Ui, _showing: &ViewContent, _open: &OpenGraph) {}

    /// Called in each frame in which it is at work.
    fn show(&mut self, ui: &mut Ui, context: &mut ToolContext);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Availability {
    None,
    /// It is at work beside any other, and takes the pointer only over its own handles.
    Overlay,
    /// Once its button is chosen, it has the left mouse button.
    Button {
        label: &'static str,
        help: &'static str,
    },
    /// It has the left mouse button now, and no other tool is at work.
    Exclusive,
}

/// What a view is showing.
#[derive(Clone, Copy)]
pub struct ViewContent<'a> {
    pub viewport: Viewport,
    pub content: Option<&'a PreviewContent>,
    pub target: Option<&'a Target>,
    pub is_picking: bool,
}

impl ViewContent<'_> {
    pub fn is_scene(&self) -> bool {
        matches!(self.content, Some(PreviewContent::Scene { .. }))
    }
}

/// How the panel's points relate to what is shown.
#[derive(Clone, Copy)]
pub enum Space<'a> {
    /// With the place of the unit square.
    Flat {
        square: Rect,
    },
    Studio {
        view: StudioView,
    },
    Scene {
        scene: &'a Scene,
        camera: Camera,
    },
}

/// What tools change, other than the document.
#[derive(Default)]
pub struct Effects {
    pub timeline: Timeline,
    pub picking: Option<Picking>,
    /// A collider stays in it after a drag while the time runs, or its last move could clear the trail.
    pub drag: Option<SceneDrag>,
}

pub struct ToolContext<'a> {
    pub showing: ViewContent<'a>,
    /// That of the whole picture.
    pub response: &'a Response,
    pub space: Space<'a>,
    pub open: &'a mut OpenGraph,
    pub previewer: &'a mut Previewer,
    pub results: &'a Results,
    pub effects: &'a mut Effects,
}

impl ToolContext<'_> {
    pub fn pointer(&self) -> Option<Pos2> {
        self.response.interact_pointer_pos().or(self.response.hover_pos())
    }

    /// Whether the left button went down on the picture, and still is.
    pub fn is_pressed(&self, ui: &Ui) -> bool {
        self.response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down())
    }

    /// A point of the screen in the picture's unit square.
    pub fn in_picture(&self, point: Pos2) -> Vec2 {
        let square = if let Space::Flat { square } = self.space { square } else { self.response.rect };
        Vec2::from(<[f32; 2]>::from((point - square.min) / square.size()))
    }
}

/// A scene's camera on a panel.
#[derive(Clone, Copy)]
pub struct PanelCamera {
    pub camera: Camera,
    pub panel: Rect,
}

impl PanelCamera {
    fn size(self) -> Size {
        Size::new(self.panel.width() as u32, self.panel.height() as u32)
    }

    pub fn ray(self, point: Pos2) -> Ray {
        self.camera.ray(Vec2::from(<[f32; 2]>::from((point - self.panel.min) / self.panel.size())), self.size())
    }

    /// `None` behind the eye.
    pub fn project(self, point: Vec3) -> Option<Pos2> {
        self.camera.project(point, self.size()).map(|at| self.panel.lerp_inside(at.to_array()))
    }
}

/// A point as it is written into the document.
pub fn millimetres(point: Vec3) -> Literal {
    Literal::numbers(&((point * 1000.0).round() / 1000.0).to_array())
}

pub struct Toolbox {
    tools: Vec<Box<dyn Tool>>,
    /// The index of the one whose button is chosen. Without one, the left button moves the view.
    chosen: Option<usize>,
}

impl Default for Toolbox {
    fn default() -> Self {
        let tools: Vec<Box<dyn Tool>> = vec![
            Box::new(push::Push::default()),
            Box::new(throw::ThrowTool),
            Box::new(ground_brush::GroundBrush::default()),
            Box::new(paint::Paint::default()),
            Box::new(readout::Readout),
            Box::new(corners::Corners),
            Box::new(frame::FrameHandles::default()),
            Box::new(curve::CurvePoints),
            Box::new(ground_path::GroundPath),
            Box::new(picker::ColorPicker::default()),
        ];
        Self { tools, chosen: None }
    }
}

impl Toolbox {
    fn availabilities(&self, showing: &ViewContent, open: &OpenGraph) -> Vec<Availability> {
        self.tools.iter().map(|tool| tool.availability(showing, open)).collect()
    }

    /// The tool that has the left mouse button.
    fn holder(&self, availabilities: &[Availability]) -> Option<usize> {
        let chosen = self.chosen.filter(|&index| matches!(availabilities[index], Availability::Button { .. }));
        availabilities.iter().position(|&availability| availability == Availability::Exclusive).or(chosen)
    }

    pub fn takes_drags(&self, showing: &ViewContent, open: &OpenGraph) -> bool {
        self.holder(&self.availabilities(showing, open)).is_some()
    }

    pub fn toolbar(&mut self, ui: &mut Ui, showing: &ViewContent, open: &OpenGraph) {
        let availabilities = self.availabilities(showing, open);
        if !availabilities.iter().any(|availability| matches!(availability, Availability::Button { .. })) {
            return;
        }
        let help = match showing.is_scene() {
            true => "Drag to orbit. Hold the right button and use W, A, S, D, Q and E to fly",
            false => "Drag to move the view",
        };
        if ui.selectable_label(self.holder(&availabilities).is_none(), "Look").on_hover_text(help).clicked() {
            self.chosen = None;
        }
        for (index, &availability) in availabilities.iter().enumerate() {
            if let Availability::Button { label, help } = availability {
                ui.selectable_value(&mut self.chosen, Some(index), label).on_hover_text(help);
            }
        }
        if let Some(index) = self.holder(&availabilities) {
            self.tools[index].options(ui, showing, open);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, context: &mut ToolContext) {
        let availabilities = self.availabilities(&context.showing, context.open);
        let holder = self.holder(&availabilities);
        let has_overlays = !availabilities.contains(&Availability::Exclusive);
        let is_spatial = context.showing.viewport == Viewport::Spatial;
        // The brush takes hold again in each frame in which it is chosen.
        context.effects.drag.take_if(|drag| is_spatial && *drag == SceneDrag::Brush);
        for (index, tool) in self.tools.iter_mut().enumerate() {
            if holder == Some(index) || availabilities[index] == Availability::Overlay && has_overlays {
                tool.show(ui, context);
            }
        }
        let is_playing = context.effects.timeline.is_playing();
        context.effects.drag.take_if(|drag| !is_playing && *drag != SceneDrag::Brush);
    }
}
