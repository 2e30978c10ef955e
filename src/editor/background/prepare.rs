//! A view's request is turned here into a subject that can be rendered. The graph is lowered, the size is chosen to
//! suit the target's value, and the subject is built at that size.

use std::rc::Rc;

use strum::VariantArray;

use super::previewer::{PreviewContent, PreviewRequest, ViewRequest};
use super::viewport::Viewport;
use crate::base::mesh::Shape;
use crate::base::{Files, Size};
use crate::compile::{Faults, Lowered, Plan, StudioView, Subject, Support};
use crate::gpu::Gpu;
use crate::schema::{Channel, Material, Value};

/// Lowers a request's graph once for each size that its views need.
pub struct ViewPreparer<'a> {
    pub request: &'a PreviewRequest,
    gpu: Gpu,
    files: &'a Files,
    lowerings: Vec<Rc<Lowered>>,
}

pub struct PreparedView<'a> {
    pub viewport: Viewport,
    pub request: &'a ViewRequest,
    /// The size that the graph is lowered at for a sharp picture.
    pub size: Size,
    /// The pixels of a sharp picture.
    pub frame: Size,
    pub subject: Subject,
    /// Unless it is a scene.
    pub content: PreviewContent,
    pub is_animated: bool,
}

impl<'a> ViewPreparer<'a> {
    pub fn new(request: &'a PreviewRequest, gpu: &Gpu, files: &'a Files) -> Self {
        Self { request, gpu: gpu.clone(), files, lowerings: Vec::new() }
    }

    pub fn lowered(&mut self, size: Size) -> Rc<Lowered> {
        if let Some(known) = self.lowerings.iter().find(|lowered| lowered.setting.size == size) {
            return Rc::clone(known);
        }
        let lowered = Rc::new(self.request.source.lower(self.gpu.setting(size, 0.0), self.files));
        self.lowerings.push(Rc::clone(&lowered));
        lowered
    }

    /// `None` if the view cannot show such a value.
    pub fn prepare_view(
        &mut self,
        viewport: Viewport,
        request: &'a ViewRequest,
    ) -> Result<Option<PreparedView<'a>>, Faults> {
        let lowered = self.lowered(Size::square(self.request.resolution));
        let value = lowered.value(&request.target)?;
        if viewport == Viewport::Flat && !matches!(value, Value::Field(_) | Value::Material(_)) {
            return Ok(None);
        }
        let panel = request.frame.unwrap_or(Size::square(1));
        let is_carved = request.is_carved && matches!(value, Value::Field(_));
        let size =
            if is_carved { self.supersampled(panel) } else { preview_size(&value, &lowered, self.request.resolution) };
        let subject = self.subject(viewport, request, size)?;
        let (frame, support) = match &subject {
            Subject::Picture(_) => (size, None),
            Subject::Material { support, .. } => (self.supersampled(panel), Some(support.clone())),
            Subject::Scene(_) => (panel, None),
        };
        let content = match (&value, support) {
            (Value::Material(it), support) => {
                let model = if let Some(Support::Mesh(mesh)) = support { Some(mesh) } else { None };
                PreviewContent::Material {
                    model,
                    has_mesh: it.preview_setup.mesh.is_some(),
                    has_sky: it.preview_setup.sky.is_some(),
                }
            }
            (Value::Mesh(_), _) => PreviewContent::Mesh,
            (_, Some(_)) => PreviewContent::Wrapped,
            _ if is_carved => PreviewContent::Carved,
            _ => PreviewContent::Field(subject.ty()),
        };
        let is_animated = lowered.node(&request.target.node).is_some_and(|node| node.outcome.reads_time);
        Ok(Some(PreparedView { viewport, request, size, frame, subject, content, is_animated }))
    }

    pub fn subject(&mut self, viewport: Viewport, request: &ViewRequest, size: Size) -> Result<Subject, Faults> {
        let lowered = self.lowered(size);
        let target = &request.target;
        let view = StudioView { sizes_maps: true, ..request.view };
        match (lowered.value(target)?, viewport) {
            (Value::Material(material), Viewport::Flat) if self.is_in_both_views(request) => {
                // The 3D view's plan has this channel, so the two share its passes.
                let whole = StudioView { shape: Some(Shape::Plane), sizes_maps: true, ..StudioView::default() };
                let plan = lowered.subject_of(Value::Material(material), target, whole)?.plan().clone();
                let channel = Channel::VARIANTS.iter().position(|&it| Some(it) == view.channel).unwrap_or(0);
                Ok(Subject::Picture(Plan { outputs: vec![plan.outputs[channel]], ..plan }))
            }
            (value, Viewport::Flat) => lowered.subject_of(value, target, StudioView { shape: None, ..view }),
            (Value::Field(field), Viewport::Spatial) if !request.is_carved => {
                let material = Material::of_color(&lowered.program, field);
                lowered.subject_of(Value::Material(material.into()), target, StudioView { channel: None, ..view })
            }
            (value, Viewport::Spatial) => lowered.subject_of(value, target, view),
        }
    }

    fn is_in_both_views(&self, request: &ViewRequest) -> bool {
        self.request.views.spatial.as_ref().is_some_and(|other| other.target == request.target)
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
