//! From what a view is asked to show to a subject that can be rendered.

use std::rc::Rc;

use strum::VariantArray;

use super::previewer::{Content, Order, ViewOrder};
use super::viewport::Viewport;
use crate::base::mesh::Shape;
use crate::base::{Files, Size};
use crate::compile::{Faults, Lowered, Plan, Subject, Support, View};
use crate::gpu::Gpu;
use crate::schema::{Channel, Material, Value};

/// Lowers an order's graph once for each size that its views need.
pub struct Stager<'a> {
    pub order: &'a Order,
    gpu: Gpu,
    files: &'a Files,
    lowerings: Vec<Rc<Lowered>>,
}

pub struct Staged<'a> {
    pub viewport: Viewport,
    pub order: &'a ViewOrder,
    /// The size that the graph is lowered at for a sharp picture.
    pub size: Size,
    /// The pixels of a sharp picture.
    pub frame: Size,
    pub subject: Subject,
    /// Unless it is a scene.
    pub content: Content,
    pub is_animated: bool,
}

impl<'a> Stager<'a> {
    pub fn new(order: &'a Order, gpu: &Gpu, files: &'a Files) -> Self {
        Self { order, gpu: gpu.clone(), files, lowerings: Vec::new() }
    }

    pub fn lowered(&mut self, size: Size) -> Rc<Lowered> {
        if let Some(known) = self.lowerings.iter().find(|lowered| lowered.setting.size == size) {
            return Rc::clone(known);
        }
        let lowered = Rc::new(self.order.source.lower(self.gpu.setting(size, 0.0), self.files));
        self.lowerings.push(Rc::clone(&lowered));
        lowered
    }

    /// `None` if the view cannot show such a value.
    pub fn stage(&mut self, viewport: Viewport, order: &'a ViewOrder) -> Result<Option<Staged<'a>>, Faults> {
        let lowered = self.lowered(Size::square(self.order.resolution));
        let value = lowered.value(&order.target)?;
        if viewport == Viewport::Flat && !matches!(value, Value::Field(_) | Value::Material(_)) {
            return Ok(None);
        }
        let panel = order.frame.unwrap_or(Size::square(1));
        let is_carved = order.is_carved && matches!(value, Value::Field(_));
        let size =
            if is_carved { self.supersampled(panel) } else { preview_size(&value, &lowered, self.order.resolution) };
        let subject = self.subject(viewport, order, size)?;
        let (frame, support) = match &subject {
            Subject::Picture(_) => (size, None),
            Subject::Material { support, .. } => (self.supersampled(panel), Some(support.clone())),
            Subject::Scene(_) => (panel, None),
        };
        let content = match (&value, support) {
            (Value::Material(it), support) => {
                let model = if let Some(Support::Mesh(mesh)) = support { Some(mesh) } else { None };
                Content::Material { model, has_mesh: it.staging.mesh.is_some(), has_sky: it.staging.sky.is_some() }
            }
            (Value::Mesh(_), _) => Content::Mesh,
            (_, Some(_)) => Content::Wrapped,
            _ if is_carved => Content::Carved,
            _ => Content::Field(subject.ty()),
        };
        let is_animated = lowered.node(&order.target.node).is_some_and(|node| node.outcome.reads_time);
        Ok(Some(Staged { viewport, order, size, frame, subject, content, is_animated }))
    }

    pub fn subject(&mut self, viewport: Viewport, order: &ViewOrder, size: Size) -> Result<Subject, Faults> {
        let (lowered, target) = (self.lowered(size), &order.target);
        let view = View { sizes_maps: true, ..order.view };
        match (lowered.value(target)?, viewport) {
            (Value::Material(material), Viewport::Flat) if self.is_in_both_views(order) => {
                // The 3D view's plan has this channel, so the two share its passes.
                let whole = View { shape: Some(Shape::Plane), sizes_maps: true, ..View::default() };
                let plan = lowered.subject_of(Value::Material(material), target, whole)?.plan().clone();
                let channel = Channel::VARIANTS.iter().position(|&it| Some(it) == view.channel).unwrap_or(0);
                Ok(Subject::Picture(Plan { outputs: vec![plan.outputs[channel]], ..plan }))
            }
            (value, Viewport::Flat) => lowered.subject_of(value, target, View { shape: None, ..view }),
            (Value::Field(field), Viewport::Spatial) if !order.is_carved => {
                let material = Material::of_color(&lowered.program, field);
                lowered.subject_of(Value::Material(material.into()), target, View { channel: None, ..view })
            }
            (value, Viewport::Spatial) => lowered.subject_of(value, target, view),
        }
    }

    fn is_in_both_views(&self, order: &ViewOrder) -> bool {
        self.order.views.spatial.as_ref().is_some_and(|other| other.target == order.target)
    }

    /// More pixels than the panel has, which its mipmaps turn into smooth edges.
    fn supersampled(&self, frame: Size) -> Size {
        let halves = if self.gpu.is_software() || frame.longer_side() > 1600 { 3 } else { 4 };
        Size::new(frame.width * halves / 2, frame.height * halves / 2)
    }
}

/// What is made from a picture keeps that picture's shape. A picture itself also keeps its pixels, unless it is huge.
fn preview_size(value: &Value, lowered: &Lowered, resolution: u32) -> Size {
    let Some(own) = value.own_size(&lowered.program) else { return Size::square(resolution) };
    let fitted = divided(own, own.longer_side().div_ceil(resolution.max(2048)));
    let is_picture = matches!(value, Value::Field(field) if lowered.program.picture_of(*field).is_some());
    if is_picture || fitted.longer_side() >= resolution {
        return fitted;
    }
    // Whatever is mixed into a small picture still deserves the chosen resolution.
    divided(Size::new(own.width * resolution, own.height * resolution), own.longer_side())
}

pub fn divided(size: Size, by: u32) -> Size {
    Size::new(size.width.div_ceil(by), size.height.div_ceil(by))
}
