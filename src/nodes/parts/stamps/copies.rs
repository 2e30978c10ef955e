//! A CPU task decides the place, size, turn and tone of each copy. It starts from the node's anchors, reads the fields
//! that steer each copy, and adds the random variation.

use glam::Mat2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::sheet::StampSheet;
use super::*;
use crate::base::Picture;
use crate::ir::{Product, Task, TaskError};

/// The most copies that may lie over one point, on average.
const DEPTH_LIMIT: f32 = 500.0;

/// Where a copy goes, before its random variation.
pub struct StampAnchor {
    pub center: Vec2,
    pub direction: Vec2,
    pub scale: f32,
}

impl StampAnchor {
    pub fn at(center: Vec2) -> Self {
        Self { center, direction: Vec2::X, scale: 1.0 }
    }
}

pub struct Random(Pcg32);

impl Random {
    pub fn unit(&mut self) -> f32 {
        self.0.random()
    }

    pub fn pair(&mut self) -> Vec2 {
        Vec2::new(self.unit(), self.unit())
    }
}

pub struct Copy {
    pub center: Vec2,
    /// Its columns run along the copy's s and t, and are as long as its sides.
    pub sides: Mat2,
    pub tone: f32,
    pub random: f32,
    /// See [`StampAtlas::place_of`].
    pub stamp: Vec3,
}

/// A parameter that is read at each copy's centre.
#[derive(Clone, Copy, Debug)]
enum Control {
    Steady(Vec2),
    /// The index of its picture among the task's inputs.
    Map(usize),
}

impl Control {
    fn at(self, place: Vec2, maps: &[&Picture]) -> Vec2 {
        let map = match self {
            Self::Steady(value) => return value,
            Self::Map(index) => maps[index],
        };
        let texel = (place.rem_euclid(Vec2::ONE) * map.size.as_vec2()).min(map.size.as_vec2() - 1.0).as_uvec2();
        let value = map.value((texel.y * map.size.width + texel.x) as usize).truncate().truncate();
        if value.is_finite() { value } else { Vec2::ZERO }
    }
}

/// All that decides the copies, apart from their anchors.
#[derive(Clone, Copy, Debug)]
struct CopySettings {
    size: Control,
    scale: Control,
    displacement: Control,
    rotation: Control,
    mirror: Control,
    tone: Control,
    mask: Control,
    pick: Option<Control>,
    size_variation: f32,
    rotation_variation: f32,
    rotation_step: f32,
    tone_variation: f32,
    order: StackingOrder,
    seed: u32,
}

pub struct StampPlacement {
    /// The width and height of a copy that no map has changed.
    pub usual_size: Vec2,
    /// Whether a map may make copies far smaller than that.
    pub sizes_vary: bool,
    layout: StampLayout,
    settings: CopySettings,
    maps: Vec<Field>,
}

/// The list of copies, for `stamps.wgsl`.
#[derive(Clone, Copy)]
pub struct CopyTable {
    pub entries: Field,
    /// How far beyond its sides a copy is listed, for the pixels that it covers in part.
    pub margin: f32,
}

impl StampPlacement {
    pub fn new(cx: &Lowering, layout: StampLayout) -> Result<Self, NodeError> {
        let mut maps = Vec::new();
        let mut map = |field: Field| {
            maps.push(cx.render(field, layout.map_size).texture);
            Control::Map(maps.len() - 1)
        };
        let size = layout.size_map.map_or(Control::Steady(layout.size), &mut map);
        let mut control = |param: &Param, ty: FieldType| {
            let field = cx.convert(cx.field_at(param, layout.map_size), ty);
            let field = if param.name == ROTATION.name { cx.wrapped(field, 360.0) } else { field };
            let steady = cx.folded(field).map(|value| param.held_to_limit(value).truncate().truncate());
            steady.map_or_else(|| map(field), Control::Steady)
        };
        let [scale, rotation, mirror, tone, mask] =
            [SCALE, ROTATION, MIRROR, TONE, MASK].map(|param| control(&param, FieldType::Scalar));
        let settings = CopySettings {
            size,
            scale,
            displacement: control(&DISPLACEMENT, FieldType::Vector),
            rotation,
            mirror,
            tone,
            mask,
            pick: cx.wired(&PICK).map(|_| control(&PICK, FieldType::Scalar)),
            size_variation: cx.number(&SIZE_VARIATION),
            rotation_variation: cx.number(&ROTATION_VARIATION),
            rotation_step: cx.number(&ROTATION_STEP),
            tone_variation: cx.number(&TONE_VARIATION),
            order: cx.choice(&ORDER),
            seed: cx.seed(&SEED),
        };
        let usual_size = layout.size * if let Control::Steady(scale) = scale { scale.x } else { 1.0 };
        check_depth(layout.count as usize, layout.count as f32 * usual_size.element_product())
            .map_err(|message| NodeError::at(&SIZE, message))?;
        let sizes_vary = [size, scale].iter().any(|control| matches!(control, Control::Map(_)));
        Ok(Self { usual_size, sizes_vary, layout, settings, maps })
    }

    pub fn table(mut self, cx: &Lowering, sheet: StampSheet) -> CopyTable {
        let margin = sheet.texel(self.usual_size);
        // Floats have no hash, and their text is exact.
        let key = Key::of((self.layout.key, sheet, format!("{:?}", (self.settings, self.usual_size))));
        let maps = std::mem::take(&mut self.maps);
        let task = Task::new(key, &maps, move |input| {
            let maps: Vec<&Picture> = input.products.iter().map(Product::content).collect::<Result<_, _>>()?;
            let copies = self.copies(&maps, &sheet);
            if self.sizes_vary {
                let area = copies.iter().map(|copy| copy.sides.determinant().abs()).sum();
                check_depth(copies.len(), area).map_err(TaskError::Failed)?;
            }
            let entries = cells::table(copies, margin, self.settings.order, input.job)?;
            Ok(Product::picture(Picture::table(entries)))
        });
        CopyTable { entries: cx.data(task), margin }
    }

    fn copies(&self, maps: &[&Picture], sheet: &StampSheet) -> Vec<Copy> {
        let settings = &self.settings;
        let mut random = Random(Pcg32::seed_from_u64(settings.seed.into()));
        // The choices have a stream of their own, because stored graphs rely on the order of the first.
        let mut choices = Random(Pcg32::seed_from_u64(u64::from(settings.seed) | 1 << 32));
        let anchors = (self.layout.anchors)(&mut random);
        let copy = |anchor: StampAnchor| {
            let [turn, shrink, darken, own, presence] = [(); 5].map(|()| random.unit());
            let [pick, flip] = choices.pair().to_array();
            let moved = anchor.center + settings.displacement.at(anchor.center, maps) * self.usual_size;
            let center = moved.rem_euclid(Vec2::ONE);
            let read = |control: Control| control.at(center, maps).x;
            let scale = read(settings.scale).clamp(0.0, SCALE.limit.max as f32) * anchor.scale;
            let size =
                settings.size.at(center, maps).max(Vec2::ZERO) * scale * (1.0 - settings.size_variation * shrink);
            let angle = read(settings.rotation) + settings.random_turn(turn);
            let along = Vec2::from_angle(angle.to_radians()).rotate(anchor.direction);
            let handedness = if flip < read(settings.mirror) { -1.0 } else { 1.0 };
            let stamp = ((settings.pick.map_or(pick, read) * sheet.stamps() as f32) as u32).min(sheet.stamps() - 1);
            let appears = presence < read(settings.mask) && size.min_element() > 1e-9 && center.is_finite();
            appears.then(|| Copy {
                center,
                sides: Mat2::from_cols(along * size.x * handedness, along.perp() * size.y),
                tone: read(settings.tone) * (1.0 - settings.tone_variation * darken),
                random: own,
                stamp: sheet.place_of(stamp, (size / self.usual_size.max(Vec2::splat(1e-9))).max_element()),
            })
        };
        anchors.into_iter().filter_map(copy).collect()
    }
}

impl CopySettings {
    /// In degrees, from a number in 0..1. Each step that the variation allows is as likely as any other.
    fn random_turn(&self, unit: f32) -> f32 {
        if self.rotation_step < 1e-3 {
            return (2.0 * unit - 1.0) * self.rotation_variation;
        }
        let each_way = (self.rotation_variation / self.rotation_step + 1e-4).floor();
        // Half a turn to the left is half a turn to the right.
        let ends_meet = each_way * self.rotation_step > 179.99;
        ((unit * (2.0 * each_way + f32::from(!ends_meet))).floor() - each_way) * self.rotation_step
    }
}

fn check_depth(count: usize, area: f32) -> Result<(), String> {
    if area <= DEPTH_LIMIT {
        return Ok(());
    }
    Err(format!("{count} copies of this size lie {area:.0} deep, and the limit is {DEPTH_LIMIT}"))
}
