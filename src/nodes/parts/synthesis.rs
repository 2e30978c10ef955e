//! Both synthesis nodes are lowered to the same series of CPU tasks. The first packs the exemplars and their masks into
//! an atlas, and another prepares the guide if one is wired. A search then makes a plan, from which one composition is
//! made for each output.

use std::any::Any;

use super::exemplar::{self, Companion, EXEMPLAR_SIZE, Unpacked};
use crate::base::{Grid, Job, Picture};
use crate::ir::{Product, Raster, RasterSource, Severity, Task, TaskError};
use crate::nodes::prelude::*;
use crate::schema::{Channel, ChannelOrigin};
use crate::synthesis::{Atlas, Exemplar, Guide, Layer, SynthesisError};

pub const EXEMPLAR: Param = Param::input(
    "exemplar",
    PortType::Surface,
    "A photograph, or any field. A material also brings its normal, roughness and height.",
);
pub const MASK: Param = Param::number("mask", 1.0, "Nothing is taken from where it is below ½.").prominent();
pub const GUIDE: Param = Param::optional_input(
    "guide",
    PortType::Field,
    "Says what goes where in the result: each place comes from where the exemplar's guide is like it.",
);
pub const EXEMPLAR_GUIDE: Param = Param::optional_input(
    "exemplar_guide",
    PortType::Field,
    "Says what is where in the exemplar. Without it, a lone exemplar goes from 0 in its darkest area to 1 in its lightest, and several count from 0 for the first to 1 for the last.",
);
pub const EXEMPLAR_2: Param = further_exemplar("exemplar_2");
pub const MASK_2: Param = further_mask("mask_2");
pub const EXEMPLAR_GUIDE_2: Param = further_guide("exemplar_guide_2");
pub const EXEMPLAR_3: Param = further_exemplar("exemplar_3").hidden_until_wired();
pub const MASK_3: Param = further_mask("mask_3");
pub const EXEMPLAR_GUIDE_3: Param = further_guide("exemplar_guide_3");
pub const EXEMPLAR_4: Param = further_exemplar("exemplar_4").hidden_until_wired();
pub const MASK_4: Param = further_mask("mask_4");
pub const EXEMPLAR_GUIDE_4: Param = further_guide("exemplar_guide_4");
pub const SIZE: Param = Param::new("size", ParamType::Size(1024), "The result's pixels, whatever size is previewed.")
    .slider(64.0, 4096.0)
    .limit(1.0, 8192.0);
pub const TILE: Param = Param::toggle("tile", true, "Make the result wrap round its edges.");

const fn further_exemplar(name: &'static str) -> Param {
    Param::optional_input(name, PortType::Surface, "Another exemplar, of any size.")
}

const fn further_mask(name: &'static str) -> Param {
    Param::optional_input(name, PortType::Field, "As `mask`, for that exemplar.").hidden_until_wired()
}

const fn further_guide(name: &'static str) -> Param {
    Param::optional_input(name, PortType::Field, "As `exemplar_guide`, for that exemplar.").hidden_until_wired()
}

/// The inputs of one exemplar.
struct ExemplarInputs {
    picture: Param,
    mask: Param,
    guide: Param,
}

static SLOTS: [ExemplarInputs; 4] = [
    ExemplarInputs { picture: EXEMPLAR, mask: MASK, guide: EXEMPLAR_GUIDE },
    ExemplarInputs { picture: EXEMPLAR_2, mask: MASK_2, guide: EXEMPLAR_GUIDE_2 },
    ExemplarInputs { picture: EXEMPLAR_3, mask: MASK_3, guide: EXEMPLAR_GUIDE_3 },
    ExemplarInputs { picture: EXEMPLAR_4, mask: MASK_4, guide: EXEMPLAR_GUIDE_4 },
];

/// An exemplar that is wired.
struct WiredExemplar {
    slot: &'static ExemplarInputs,
    /// A field or a material, as it is in a render of `size`.
    value: Value,
    size: Size,
}

impl WiredExemplar {
    fn is_first(&self) -> bool {
        self.slot.picture.name == EXEMPLAR.name
    }

    fn picture(&self, cx: &Lowering) -> Field {
        match &self.value {
            Value::Material(material) => material[Channel::BaseColor],
            Value::Field(field) => *field,
            _ => cx.scalar_of(0.0),
        }
    }

    fn mask(&self, cx: &Lowering) -> Option<Raster> {
        let is_needed = cx.wired(&self.slot.mask).is_some() || self.is_first() && cx.number(&MASK) < 0.5;
        is_needed.then(|| exemplar::read_mask(cx, &self.slot.mask, self.size))
    }

    /// The map and its size, if one is wired or the material has one.
    fn companion(&self, cx: &Lowering, kind: Companion) -> Option<(Field, Size)> {
        if self.is_first() && cx.wired(&kind.param()).is_some() {
            let size = exemplar::own_size(cx, &kind.param()).unwrap_or(self.size);
            return Some((cx.field_at(&kind.param(), size), size));
        }
        let Value::Material(material) = &self.value else { return None };
        (material.origin_of(kind.channel()) != ChannelOrigin::Constant).then(|| (material[kind.channel()], self.size))
    }

    /// What stands in for a map that other exemplars have and this one lacks.
    fn uniform_companion(&self, cx: &Lowering, kind: Companion) -> Field {
        if let Value::Material(material) = &self.value {
            return material[kind.channel()];
        }
        let name = kind.channel().name();
        let exemplar = &self.slot.picture.name;
        let advice = if self.is_first() { format!("the `{name}` input") } else { "a material to it".to_owned() };
        cx.with_warning(kind.flat(cx), format!("the `{name}` output is flat where `{exemplar}` lies: wire {advice}"))
    }
}

/// What a search works from.
pub struct SearchInputs<'a> {
    pub atlas: &'a Atlas,
    pub guide: Option<&'a Guide>,
    /// The result of the earlier task, if there is one.
    pub earlier: Option<&'a Product>,
}

/// One synthesis node's tasks.
pub struct Synthesis<'a> {
    cx: &'a Lowering<'a>,
    exemplars: Vec<WiredExemplar>,
    ty: FieldType,
    atlas: Field,
    guide: Option<Field>,
}

impl<'a> Synthesis<'a> {
    pub fn new(cx: &'a Lowering<'a>) -> Self {
        let wired = |slot: &'static ExemplarInputs| {
            let size = exemplar::own_size(cx, &slot.picture).unwrap_or(cx.pixels(&EXEMPLAR_SIZE));
            Some(WiredExemplar { slot, value: cx.wired_at(&slot.picture, size)?, size })
        };
        let exemplars: Vec<WiredExemplar> = SLOTS.iter().filter_map(wired).collect();
        warn_of_idle_inputs(cx);
        let (ty, mut inputs) = render_alike(cx, exemplars.iter().map(|it| (it.picture(cx), it.size)).collect());
        let masks: Vec<Option<Raster>> = exemplars.iter().map(|exemplar| exemplar.mask(cx)).collect();
        inputs.extend(masks.iter().flatten().map(|mask| mask.texture));
        let has_mask: Vec<bool> = masks.iter().map(Option::is_some).collect();
        let atlas = cx.data(Task::new(Key::of(("atlas", &has_mask)), &inputs, move |task| {
            let (pictures, masks) = task.products.split_at(has_mask.len());
            let as_mask =
                |picture: &Picture| Grid { size: picture.size, cells: exemplar::scalars(picture).into_owned() };
            let masks = masks.iter().map(|mask| mask.content().map(as_mask)).collect::<Result<Vec<_>, _>>()?;
            let pictures = Unpacked::all(pictures)?;
            let pairs = pictures.iter().zip(spread(&masks, &has_mask));
            let exemplars: Vec<Exemplar> =
                pairs.map(|(picture, mask)| Exemplar { layer: picture.layer(), mask }).collect();
            let atlas = Atlas::new(&exemplars)?;
            let bytes = atlas.bytes();
            Ok(Product::new(atlas, bytes))
        }));
        let guide = cx.wired(&GUIDE).map(|_| guide(cx, &exemplars, atlas));
        Self { cx, exemplars, ty, atlas, guide }
    }

    /// A task that reads the atlas alone.
    pub fn analyse(
        &self,
        key: Key,
        run: impl Fn(&Atlas, &Job) -> Result<Product, TaskError> + Send + Sync + 'static,
    ) -> Field {
        self.cx.data(Task::new(key, &[self.atlas], move |task| run(task.products[0].content()?, task.job)))
    }

    /// A task that reads the atlas, the guide, and the result of an `earlier` one.
    pub fn search(
        &self,
        key: Key,
        earlier: Option<Field>,
        run: impl Fn(SearchInputs, &Job) -> Result<Product, TaskError> + Send + Sync + 'static,
    ) -> Field {
        let inputs: Vec<Field> = [self.atlas].into_iter().chain(self.guide).chain(earlier).collect();
        let is_guided = self.guide.is_some();
        self.cx.data(Task::new(key, &inputs, move |task| {
            let guide = is_guided.then(|| task.products[1].content()).transpose()?;
            let earlier = task.products.get(1 + usize::from(is_guided));
            run(SearchInputs { atlas: task.products[0].content()?, guide, earlier }, task.job)
        }))
    }

    /// The node's outputs. `run` gets the plan, the atlas, and that of a companion unless it is the exemplars' turn.
    pub fn compose<Plan: Any>(
        &self,
        plan: Field,
        key: Key,
        run: impl Fn(&Plan, &Atlas, Option<&Atlas>, &Job) -> Result<Grid<Vec4>, SynthesisError>
        + Copy
        + Send
        + Sync
        + 'static,
    ) -> NodeResult {
        let cx = self.cx;
        let output = |ty: FieldType, maps: Vec<Field>| {
            let task = Task::new(key, &[vec![plan, self.atlas], maps].concat(), move |task| {
                let atlas = task.products[1].content::<Atlas>()?;
                let maps = Unpacked::all(&task.products[2..])?;
                let layers: Vec<Layer> = maps.iter().map(Unpacked::layer).collect();
                let companion = (!layers.is_empty()).then(|| atlas.companion(&layers)).transpose()?;
                let grid = run(task.products[0].content()?, atlas, companion.as_ref(), task.job)?;
                Ok(Product::picture(Picture::from_grid(grid, ty)))
            });
            cx.picture(cx.raster(ty, cx.pixels(&SIZE), RasterSource::Task(task)).with_own_size())
        };
        let value = cx.like(self.exemplars[0].picture(cx), output(self.ty, Vec::new()));
        exemplar::outputs(cx, value, |kind| {
            let maps: Vec<_> = self.exemplars.iter().map(|exemplar| exemplar.companion(cx, kind)).collect();
            if maps.iter().all(Option::is_none) {
                return None;
            }
            let completed = |(map, exemplar): (Option<_>, &WiredExemplar)| {
                map.unwrap_or_else(|| (exemplar.uniform_companion(cx, kind), Size::square(1)))
            };
            let (ty, maps) = render_alike(cx, maps.into_iter().zip(&self.exemplars).map(completed).collect());
            Some(output(ty, maps))
        })
    }
}

/// Renders each field at its size, and all in the one type that holds any of them.
fn render_alike(cx: &Lowering, fields: Vec<(Field, Size)>) -> (FieldType, Vec<Field>) {
    let ty = fields.iter().map(|(field, _)| field.ty).max().unwrap_or(FieldType::Scalar);
    (ty, fields.into_iter().map(|(field, size)| cx.render(cx.convert(field, ty), size).texture).collect())
}

/// Puts `items`, in order, in the places that are `present`.
fn spread<'a, T>(items: &'a [T], present: &[bool]) -> Vec<Option<&'a T>> {
    let mut items = items.iter();
    let mut places = Vec::new();
    for &is_present in present {
        places.push(if is_present { items.next() } else { None });
    }
    places
}

/// The task that makes the [`Guide`].
fn guide(cx: &Lowering, exemplars: &[WiredExemplar], atlas: Field) -> Field {
    let size = cx.pixels(&SIZE);
    let own = |exemplar: &WiredExemplar| {
        cx.wired(&exemplar.slot.guide).map(|_| (cx.field_at(&exemplar.slot.guide, exemplar.size), exemplar.size))
    };
    let guides: Vec<Option<(Field, Size)>> = exemplars.iter().map(own).collect();
    let has_guide: Vec<bool> = guides.iter().map(Option::is_some).collect();
    let guides: Vec<_> = [(cx.field_at(&GUIDE, size), size)].into_iter().chain(guides.into_iter().flatten()).collect();
    // Colours are compared as colours only if every guide has them.
    let is_scalar = has_guide.contains(&false) || guides.iter().any(|(field, _)| field.ty == FieldType::Scalar);
    let ty = if is_scalar { FieldType::Scalar } else { FieldType::Vector };
    let rendered = guides.into_iter().map(|(field, size)| cx.render(cx.convert(field, ty), size).texture);
    let inputs: Vec<Field> = [atlas].into_iter().chain(rendered).collect();
    cx.data(Task::new(Key::of(("guide", &has_guide)), &inputs, move |task| {
        let grids: Vec<Grid<Vec4>> = Unpacked::all(&task.products[1..])?.into_iter().map(|it| it.grid).collect();
        let guide = Guide::new(task.products[0].content()?, &spread(&grids[1..], &has_guide), &grids[0], size)?;
        let bytes = guide.bytes();
        let is_uniform = guide.is_uniform();
        let warning = "`exemplar_guide` is the same everywhere, so `guide` has no effect";
        Ok(Product::new(guide, bytes).with_warnings(is_uniform.then_some(warning)))
    }))
}

fn warn_of_idle_inputs(cx: &Lowering) {
    for ExemplarInputs { picture, mask, guide } in &SLOTS {
        for (input, needed) in [(mask, picture), (guide, picture), (guide, &GUIDE)] {
            if cx.wired(input).is_some() && cx.wired(needed).is_none() {
                cx.note(Severity::Warning, format!("`{}` has no effect until `{}` is wired", input.name, needed.name));
            }
        }
    }
}
