//! The curve editor lets the artist edit a `spline` node by hand. The inspector and both views show it, each in its own
//! projection. It reads the controls from the node, draws the curve and its handles, and returns the changed controls
//! to be stored.

use eframe::egui::emath::RectTransform;
use eframe::egui::{
    self, Color32, Id, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, WidgetType, pos2,
};
use glam::Vec3;
use strum::VariantArray;

use super::node_layout::distance_to_line;
use super::theme;
use crate::curve::{Basis, Controls, Joint, Spline};
use crate::graph::{Name, Node, NodeGraph};
use crate::nodes::{self, collider, spline};
use crate::schema::{Constant, Literal, PortType};

/// A curve with more points is shown, but edited as text.
const EDITABLE_POINTS: usize = 400;
const REACH: f32 = 7.0;

pub fn controls_of(node: &Node) -> Option<Controls> {
    let params = [spline::BASIS, spline::POINTS, spline::TANGENTS, spline::CLOSED, spline::CLAMP_ENDS];
    let count = node.params.get(&*spline::POINTS.name).and_then(Literal::as_items).map_or(0, <[Literal]>::len);
    if !node.is(&nodes::SPLINE) || count > 10 * EDITABLE_POINTS {
        return None;
    }
    use Constant::{Choice, Points, Toggle};
    match params.map(|param| node.value(&param)) {
        [
            Some(Choice(basis)),
            Some(Points(points)),
            Some(Points(tangents)),
            Some(Toggle(closed)),
            Some(Toggle(clamp_ends)),
        ] => Some(Controls { basis: Basis::VARIANTS[basis], points, tangents, closed, clamp_ends }),
        _ => None,
    }
}

/// What has changed is rounded, which keeps the file readable.
pub fn store(node: &mut Node, controls: &Controls) {
    let before = controls_of(node).map_or_else(Vec::new, |it| [it.points, it.tangents].concat());
    let tidy = |points: &[Vec3]| {
        let round = |&point: &Vec3| if before.contains(&point) { point } else { (point * 1e4).round() / 1e4 };
        Literal::points(&points.iter().map(round).collect::<Vec<_>>())
    };
    node.set(&spline::BASIS, Literal::text(<&str>::from(controls.basis)));
    node.set(&spline::POINTS, tidy(&controls.points));
    node.set(&spline::TANGENTS, tidy(&controls.tangents));
    node.set(&spline::CLOSED, Literal::Bool(controls.closed));
    node.set(&spline::CLAMP_ENDS, Literal::Bool(controls.clamp_ends));
}

/// The node that draws this curve in the texture, if there is one.
pub fn drawn_by<'a>(graph: &'a NodeGraph, curve: &Name) -> Option<&'a Name> {
    let draws = |node: &Node| [&nodes::STROKE, &nodes::FILL, &nodes::CURVE_SCATTER].iter().any(|kind| node.is(kind));
    let reads = |node: &Node| node.wires.get("curve").is_some_and(|wire| wire.node == **curve);
    graph.nodes.iter().find(|(_, node)| draws(node) && reads(node)).map(|(name, _)| name)
}

/// Which two of a point's three numbers are shown, and which way up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurvePlane {
    /// x and y, with y down as in a texture.
    Texture,
    /// x and y, with y up as in a plot.
    Plot,
    /// x and z, as a scene looks from above.
    Ground,
}

impl CurvePlane {
    /// The one that suits how the curve is used.
    pub fn likely(graph: &NodeGraph, name: &Name, controls: &Controls) -> Self {
        let is_path_on_field = |node: &Node| {
            node.wires.get(&*collider::PATH.name).is_some_and(|wire| wire.node == **name)
                && matches!(node.value(&collider::PATH_ON_FIELD), Some(Constant::Toggle(true)))
        };
        match drawn_by(graph, name) {
            Some(_) => Self::Texture,
            None if graph.nodes.values().any(|node| is_path_on_field(node)) => Self::Texture,
            None if controls.points.iter().any(|point| point.z != 0.0) => Self::Ground,
            None => Self::Plot,
        }
    }

    fn project(self, point: Vec3) -> Pos2 {
        match self {
            Self::Texture => pos2(point.x, point.y),
            Self::Plot => pos2(point.x, 1.0 - point.y),
            Self::Ground => pos2(point.x, point.z),
        }
    }

    fn moved(self, point: Vec3, to: Pos2) -> Vec3 {
        match self {
            Self::Texture => Vec3::new(to.x, to.y, point.z),
            Self::Plot => Vec3::new(to.x, 1.0 - to.y, point.z),
            Self::Ground => Vec3::new(to.x, point.y, to.y),
        }
    }

    /// The unit square and all the points, with a margin.
    pub fn bounds(self, controls: &Controls) -> Rect {
        let points = controls.points.iter().map(|&point| Rect::from_pos(self.project(point)));
        let bounds = points.fold(theme::WHOLE_TEXTURE, Rect::union);
        bounds.expand2(bounds.size() * 0.08)
    }
}

#[derive(Clone, Copy)]
pub struct CurveViewport {
    pub plane: CurvePlane,
    pub to_screen: RectTransform,
}

/// How a curve's points lie on the screen.
pub trait CurveProjection {
    /// `None` for a point that cannot be seen.
    fn screen(&self, point: Vec3) -> Option<Pos2>;

    /// Where a point goes when it is dragged to the pointer.
    fn moved(&self, point: Vec3, pointer: Pos2) -> Option<Vec3>;

    /// Points of the curve with their parameters, near enough together to look smooth.
    fn corners(&self, spline: &Spline) -> Vec<(Vec3, f32)>;

    /// The parts of the curve that can be seen.
    fn polylines(&self, spline: &Spline) -> Vec<Vec<(Pos2, f32)>> {
        let corners: Vec<_> =
            self.corners(spline).into_iter().map(|(point, u)| Some((self.screen(point)?, u))).collect();
        corners.split(Option::is_none).map(|part| part.iter().flatten().copied().collect()).collect()
    }
}

impl CurveProjection for CurveViewport {
    fn screen(&self, point: Vec3) -> Option<Pos2> {
        Some(self.to_screen * self.plane.project(point))
    }

    fn moved(&self, point: Vec3, pointer: Pos2) -> Option<Vec3> {
        Some(self.plane.moved(point, self.to_screen.inverse() * pointer))
    }

    fn corners(&self, spline: &Spline) -> Vec<(Vec3, f32)> {
        let tolerance = 0.3 / self.to_screen.scale().abs().max_elem();
        spline.flatten(tolerance).take(50_000).map(|corner| (corner.position, corner.u)).collect()
    }
}

/// The curve alone, as a node's thumbnail.
pub fn paint_thumbnail(painter: &Painter, controls: &Controls, plane: CurvePlane, rect: Rect) {
    let frame = CurveViewport { plane, to_screen: RectTransform::from_to(plane.bounds(controls), rect) };
    if let Ok(spline) = controls.spline() {
        let points = frame.polylines(&spline).concat().into_iter().map(|corner| corner.0).collect();
        painter.line(points, Stroke::new(1.5, theme::port(PortType::Curve)));
    }
}

/// What can be grabbed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
enum CurveHandle {
    Point(usize),
    /// A Hermite tangent, drawn a third as long, as a Bézier handle is.
    Tangent(usize),
}

/// Returns the curve if it was changed. `area` is what lies under it, whose clicks add points.
pub fn show(
    ui: &mut Ui,
    id: Id,
    area: &Response,
    frame: &dyn CurveProjection,
    controls: &Controls,
) -> Option<Controls> {
    let painter = ui.painter_at(area.rect);
    let spline = controls.spline().ok();
    let lines = spline.as_ref().map_or_else(Vec::new, |spline| frame.polylines(spline));
    let outlined = |points: Vec<Pos2>, width: f32, color: Color32| {
        painter.add(Shape::line(points.clone(), Stroke::new(width + 1.6, Color32::from_black_alpha(130))));
        painter.add(Shape::line(points, Stroke::new(width, color)));
    };
    let polygon = controls
        .points
        .iter()
        .chain(controls.points.first().filter(|_| controls.closed))
        .filter_map(|&point| frame.screen(point));
    painter.add(Shape::line(polygon.collect(), Stroke::new(1.0, Color32::from_gray(150).gamma_multiply(0.5))));
    for line in &lines {
        outlined(line.iter().map(|corner| corner.0).collect(), 1.8, theme::port(PortType::Curve));
    }
    if controls.points.len() > EDITABLE_POINTS {
        return None;
    }
    let mut edited = controls.clone();
    let tangents = if controls.basis == Basis::Hermite && spline.is_some() { controls.points.len() } else { 0 };
    let mut is_over_handle = false;
    for handle in (0..tangents).map(CurveHandle::Tangent).chain((0..controls.points.len()).map(CurveHandle::Point)) {
        let (position, anchor) = match handle {
            CurveHandle::Point(index) => (controls.points[index], controls.points[controls.anchor_of(index)]),
            CurveHandle::Tangent(index) => {
                (controls.points[index] + controls.tangents[index] / 3.0, controls.points[index])
            }
        };
        let Some(center) = frame.screen(position) else { continue };
        let response = ui.interact(
            Rect::from_center_size(center, Vec2::splat(2.0 * REACH)).intersect(area.rect),
            id.with(handle),
            Sense::CLICK | Sense::DRAG,
        );
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("{handle:?}")));
        is_over_handle |= response.hovered();
        let color = if response.hovered() || response.dragged() { theme::ACCENT } else { Color32::WHITE };
        if position == anchor {
            painter.rect(
                Rect::from_center_size(center, Vec2::splat(8.0)),
                1.0,
                color,
                Stroke::new(1.0, Color32::BLACK),
                egui::StrokeKind::Outside,
            );
        } else {
            outlined(frame.screen(anchor).into_iter().chain([center]).collect(), 1.0, Color32::from_gray(220));
            painter.circle(center, 3.5, color, Stroke::new(1.0, Color32::BLACK));
        }
        let pointer = response.interact_pointer_pos().filter(|_| response.dragged());
        if let Some(to) = pointer.and_then(|pointer| frame.moved(position, pointer)) {
            drag(ui, &response, handle, to, &mut edited);
        }
        if let (CurveHandle::Point(index), true) = (handle, spline.is_some()) {
            response.context_menu(|ui| point_menu(ui, controls.anchor_of(index), &mut edited));
            if response.hovered()
                && !ui.ctx().text_edit_focused()
                && ui.input(|input| input.key_pressed(egui::Key::Delete))
            {
                edited.remove(index);
            }
        }
    }
    let pointer = area.hover_pos().filter(|_| !is_over_handle);
    if let Some((position, u)) = pointer.and_then(|pointer| lines.iter().find_map(|line| nearest(line, pointer))) {
        painter.circle_stroke(position, 4.0, Stroke::new(1.5, theme::ACCENT));
        if area.clicked() {
            edited.insert(u);
        }
    }
    (edited != *controls).then_some(edited)
}

fn drag(ui: &Ui, response: &Response, handle: CurveHandle, to: Vec3, controls: &mut Controls) {
    match handle {
        CurveHandle::Tangent(index) => controls.tangents[index] = (to - controls.points[index]) * 3.0,
        CurveHandle::Point(index) => {
            // The joint is read once, or handles that happen to line up on the way would stick.
            if response.drag_started() {
                let joint =
                    controls.joint(controls.anchor_of(index)).filter(|_| !ui.input(|input| input.modifiers.alt));
                ui.data_mut(|data| data.insert_temp(response.id, joint.unwrap_or(Joint::Corner)));
            }
            let joint = ui.data(|data| data.get_temp(response.id)).unwrap_or(Joint::Corner);
            controls.move_point(index, to, joint);
        }
    }
}

fn point_menu(ui: &mut Ui, anchor: usize, controls: &mut Controls) {
    if let Some(current) = controls.joint(anchor) {
        for (joint, label) in
            [(Joint::Corner, "Corner"), (Joint::Aligned, "Aligned (G¹)"), (Joint::Mirrored, "Mirrored (C¹)")]
        {
            if ui.radio(joint == current, label).clicked() {
                controls.set_joint(anchor, joint);
            }
        }
        ui.separator();
    }
    if ui.button("Delete Point").clicked() {
        controls.remove(anchor);
    }
}

/// The point of the line under the pointer, and its parameter.
fn nearest(line: &[(Pos2, f32)], pointer: Pos2) -> Option<(Pos2, f32)> {
    let distances = line.windows(2).map(|pair| (distance_to_line(pointer, pair[0].0, pair[1].0), pair));
    let (_, pair) = distances.filter(|(distance, _)| *distance < REACH).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let [(a, from), (b, to)] = [pair[0], pair[1]];
    let share = ((pointer - a).dot(b - a) / (b - a).length_sq().max(1e-6)).clamp(0.0, 1.0);
    Some((a.lerp(b, share), egui::lerp(from..=to, share)))
}
