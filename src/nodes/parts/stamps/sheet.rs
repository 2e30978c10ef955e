//! A [`StampSheet`] is the texture that holds all that a copy may show. The inputs lie side by side in it, and two
//! reductions lie under them if the copies' sizes vary.

use glam::UVec2;

use super::{ATLAS, STAMP, STAMP_2, STAMP_3, STAMP_4, STAMPS};
use crate::ir::Raster;
use crate::nodes::prelude::*;

const INPUTS: [Param; 4] = [STAMP, STAMP_2, STAMP_3, STAMP_4];
/// The largest side of a row of inputs, and the largest that a transform makes a stamp.
const SIDE_LIMIT: u32 = 4096;
const MAGNIFIED_SIDE_LIMIT: f32 = 2048.0;
/// The most texels of a scalar that are worth four times their memory, to be read with a quarter of the loads.
const PACKED_AREA: usize = 1 << 22;

#[derive(Clone, Copy, Debug, Hash)]
pub struct StampSheet {
    /// The texels of one stamp.
    stamp: UVec2,
    atlas: UVec2,
    inputs: u32,
    /// Whether it also holds everything at half and a quarter of the size, so that small copies do not shimmer.
    is_reduced: bool,
}

impl StampSheet {
    /// A stamp is drawn about as large as a copy of `size` appears.
    pub fn new(cx: &Lowering, size: Vec2, least_texels: u32, is_reduced: bool) -> Self {
        let atlas = cx.pair(&ATLAS).round().as_uvec2();
        let inputs = INPUTS.iter().filter(|input| cx.wired(input).is_some()).count() as u32;
        let unscaled = size * cx.size().longer_side() as f32;
        let wanted = (unscaled * cx.magnification()).min(unscaled.max(Vec2::splat(MAGNIFIED_SIDE_LIMIT)));
        let room = SIDE_LIMIT / (atlas * UVec2::new(inputs, 1)) / 4 * 4;
        let texels = wanted.ceil().as_uvec2().max(UVec2::splat(least_texels)).min(room);
        // A sliver keeps its few texels, or its pixels would miss some of them.
        let step = |side: u32| if side < 4 && texels.max_element() > 4 && !is_reduced { 2 } else { 4 };
        Self { stamp: texels.map(|side| side.max(1).next_multiple_of(step(side))), atlas, inputs, is_reduced }
    }

    /// What is wired, at the size at which it is drawn.
    pub fn inputs(&self, cx: &Lowering) -> Vec<Value> {
        INPUTS.iter().filter_map(|input| cx.wired_at(input, size_of(self.stamp * self.atlas))).collect()
    }

    pub fn stamps(&self) -> u32 {
        self.inputs * self.atlas.element_product()
    }

    /// The larger side of a texel, in a copy of `size`.
    pub fn texel(&self, size: Vec2) -> f32 {
        (size / self.stamp.as_vec2()).max_element()
    }

    /// The texels of all the inputs at full size.
    fn row(&self) -> UVec2 {
        self.stamp * self.atlas * UVec2::new(self.inputs, 1)
    }

    fn corner_of(&self, level: u32) -> UVec2 {
        [UVec2::ZERO, self.row().with_x(0), self.row() / UVec2::new(2, 1)][level as usize]
    }

    /// The corner of a stamp in texels, and its size relative to the full one, for a copy that is shown at `scale`.
    pub fn place_of(&self, stamp: u32, scale: f32) -> Vec3 {
        let level = if self.is_reduced { (0.25 - scale.log2()).clamp(0.0, 2.0) as u32 } else { 0 };
        let (input, cell) = (stamp / self.atlas.element_product(), stamp % self.atlas.element_product());
        let cell = UVec2::new(input * self.atlas.x + cell % self.atlas.x, cell / self.atlas.x);
        (self.corner_of(level) + ((cell * self.stamp) >> level)).as_vec2().extend(0.5_f32.powi(level as i32))
    }

    /// The argument by which `stamps.wgsl` finds a stamp in a sheet of this type.
    pub fn argument(&self, cx: &Lowering, ty: FieldType) -> Field {
        let [is_shared, is_packed] = [self.stamps() > 1 || self.is_reduced, self.is_packed(ty)].map(u8::from);
        // The flags are part of the source, so that what they leave out costs nothing.
        let template = format!("vec4f($0.xy, {is_shared}.0, {is_packed}.0)");
        cx.formula(FieldType::Vector4, template, &[cx.vector_of(self.stamp.as_vec2().extend(0.0))])
    }

    fn is_packed(&self, ty: FieldType) -> bool {
        ty == FieldType::Scalar && size_of(self.row()).area() <= PACKED_AREA
    }

    /// `texels` has one field for each input, all of one type.
    pub fn draw(&self, cx: &Lowering, texels: &[Field]) -> Field {
        let sheet = self.draw_levels(cx, texels);
        if !self.is_packed(sheet.texture.ty) {
            return sheet.texture;
        }
        let quads = cx.call(FieldType::Vector4, &STAMPS, "packed_quad", &[cx.coordinate(), sheet.texture]);
        cx.render(quads, sheet.size).texture
    }

    fn draw_levels(&self, cx: &Lowering, texels: &[Field]) -> Raster {
        let input = self.stamp * self.atlas;
        let drawn =
            (0..).zip(texels).map(|(index, &field)| (cx.render(field, size_of(input)), UVec2::X * input * index));
        let row = pasted(cx, &drawn.collect::<Vec<_>>(), self.row());
        if !self.is_reduced {
            return row;
        }
        let half = cx.render(cx.sampled(row, Filter::Linear, Edge::Clamp), size_of(self.row() / 2));
        let quarter = cx.render(cx.sampled(half, Filter::Linear, Edge::Clamp), size_of(self.row() / 4));
        let levels = [(row, self.corner_of(0)), (half, self.corner_of(1)), (quarter, self.corner_of(2))];
        pasted(cx, &levels, self.row() + UVec2::Y * self.row() / 2)
    }
}

fn size_of(texels: UVec2) -> Size {
    Size::new(texels.x, texels.y)
}

/// Pictures, each with its corner, in one of `size`.
fn pasted(cx: &Lowering, pictures: &[(Raster, UVec2)], size: UVec2) -> Raster {
    if let [(only, _)] = pictures {
        return *only;
    }
    let sheet = pictures.iter().fold(cx.vector4_of(Vec4::ZERO), |below, (picture, corner)| {
        let place = cx.vector4_of(Vec4::from((corner.as_vec2(), size.as_vec2())));
        cx.call(FieldType::Vector4, &STAMPS, "paste", &[cx.coordinate(), below, picture.texture, place])
    });
    cx.render(cx.narrow(sheet, pictures[0].0.texture.ty), size_of(size))
}
