//! Nodes are drawn with the `egui_node_graph` widget. No other file uses that crate.
//!
//! The widget gets a throwaway graph of the nodes in view, and its responses are ignored: the document is the only
//! truth, and the canvas handles the pointer itself.

use std::borrow::Cow;
use std::sync::Arc;

use eframe::egui::{self, Align, Color32, FontId, Pos2, Rect, Sense, Ui, WidgetInfo, WidgetType, vec2};
use egui_node_graph::{
    DataTypeTrait, Graph, GraphNodeWidget, InputParamKind, NodeDataTrait, NodeId, NodeResponse, PanZoom,
    UserResponseTrait, WidgetValueTrait,
};

use crate::editor::node_layout::{GAP, PlacedNode, ROW, THUMBNAIL};
use crate::editor::theme;
use crate::schema::PortType;

const TITLE_HEIGHT: f32 = 16.0;

struct NodeHeader {
    name: String,
    color: Color32,
}

#[derive(Default)]
struct WidgetRow;

#[derive(PartialEq, Eq)]
struct WidgetPortType(PortType);

#[derive(Clone, Debug)]
struct Nothing;

impl UserResponseTrait for Nothing {}

struct Zoom(f32);

type Mirror = Graph<NodeHeader, WidgetPortType, WidgetRow>;
type Responses = Vec<NodeResponse<Nothing, NodeHeader>>;

pub struct NodePainter {
    mirror: Mirror,
    pan_zoom: PanZoom,
}

impl NodePainter {
    pub fn new(ui: &mut Ui, zoom: f32) -> Self {
        // Every row gets the exact height that the layout assumes.
        let spacing = ui.spacing_mut();
        spacing.item_spacing = egui::Vec2::ZERO;
        spacing.interact_size = vec2(0.0, TITLE_HEIGHT * zoom);
        ui.style_mut().text_styles.insert(egui::TextStyle::Button, FontId::proportional(1.0));
        Self {
            mirror: Graph::new(),
            pan_zoom: PanZoom { zoom, zoomed_style: Arc::clone(ui.style()), ..PanZoom::default() },
        }
    }

    pub fn draw(&mut self, ui: &mut Ui, placed: &PlacedNode, mut position: Pos2, color: Color32) {
        let node_id =
            self.mirror.add_node(String::new(), NodeHeader { name: placed.name.to_string(), color }, |graph, id| {
                for socket in &placed.inputs {
                    graph.add_input_param(
                        id,
                        socket.name.clone(),
                        WidgetPortType(socket.ty),
                        WidgetRow,
                        InputParamKind::ConnectionOnly,
                        true,
                    );
                }
                for socket in &placed.outputs {
                    graph.add_output_param(id, socket.name.clone(), WidgetPortType(socket.ty));
                }
            });
        let widget = GraphNodeWidget {
            position: &mut position,
            graph: &mut self.mirror,
            port_locations: &mut Default::default(),
            node_rects: &mut Default::default(),
            node_id,
            ongoing_drag: None,
            selected: false,
            pan: egui::Vec2::ZERO,
        };
        widget.show(&self.pan_zoom, ui, &mut Zoom(self.pan_zoom.zoom));
    }
}

/// Sizes go in steps, or zooming would fill the font atlas.
pub fn font(size: f32, zoom: f32) -> FontId {
    FontId::proportional(((size * zoom * 2.0).round() / 2.0).max(1.0))
}

/// One line, cut short if it does not fit.
pub fn text_in(ui: &Ui, rect: Rect, align: Align, text: &str, font: FontId, color: Color32) {
    let mut job = egui::text::LayoutJob::simple_singleline(text.to_owned(), font, color);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width().round());
    let galley = ui.painter().layout_job(job);
    let corner = egui::Align2([align, Align::Center]).align_size_within_rect(galley.size(), rect).min;
    ui.painter().galley(corner, galley, color);
}

fn row(ui: &mut Ui, zoom: &Zoom, align: Align, text: &str, label: impl Fn() -> String) {
    let (rect, response) = ui.allocate_exact_size(vec2(THUMBNAIL, ROW) * zoom.0, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, label()));
    let color = ui.visuals().widgets.inactive.fg_stroke.color;
    text_in(ui, rect.expand2(vec2(5.0 * zoom.0, 0.0)), align, text, font(12.0, zoom.0), color);
}

impl WidgetValueTrait for WidgetRow {
    type Response = Nothing;
    type UserState = Zoom;
    type NodeData = NodeHeader;

    fn value_widget(&mut self, name: &str, _: NodeId, ui: &mut Ui, zoom: &mut Zoom, node: &NodeHeader) -> Vec<Nothing> {
        row(ui, zoom, Align::Min, name, || format!("Input {name} of {}", node.name));
        Vec::new()
    }
}

impl DataTypeTrait<Zoom> for WidgetPortType {
    fn data_type_color(&self, _: &mut Zoom) -> Color32 {
        theme::port(self.0)
    }

    fn name(&self) -> Cow<'_, str> {
        self.0.to_string().into()
    }
}

impl NodeDataTrait for NodeHeader {
    type Response = Nothing;
    type UserState = Zoom;
    type DataType = WidgetPortType;
    type ValueType = WidgetRow;

    fn top_bar_ui(&self, ui: &mut Ui, _: NodeId, _: &Mirror, zoom: &mut Zoom) -> Responses {
        // The widget adds room for a close button after this.
        let (rect, response) = ui.allocate_exact_size(vec2(THUMBNAIL - 10.0, TITLE_HEIGHT) * zoom.0, Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("Node {}", self.name)));
        let room = Rect::from_min_max(rect.min - vec2(6.0, 0.0) * zoom.0, rect.max + vec2(18.0, 0.0) * zoom.0);
        text_in(ui, room, Align::Min, &self.name, font(13.5, zoom.0), Color32::WHITE);
        Vec::new()
    }

    fn output_ui(&self, ui: &mut Ui, _: NodeId, _: &Mirror, zoom: &mut Zoom, name: &str) -> Responses {
        row(ui, zoom, Align::Max, name, || format!("Output {name} of {}", self.name));
        Vec::new()
    }

    fn bottom_ui(&self, ui: &mut Ui, _: NodeId, _: &Mirror, zoom: &mut Zoom) -> Responses {
        ui.allocate_space(vec2(THUMBNAIL, GAP + THUMBNAIL) * zoom.0);
        Vec::new()
    }

    fn titlebar_color(&self, _: &Ui, _: NodeId, _: &Mirror, _: &mut Zoom) -> Option<Color32> {
        Some(self.color)
    }

    fn can_delete(&self, _: NodeId, _: &Mirror, _: &mut Zoom) -> bool {
        false
    }
}
