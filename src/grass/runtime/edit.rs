//! A game can change a part of a species' map while the scene is running. The patch is checked and uploaded, the
//! species gets a copy of the map for itself, and the patch is drawn into that. The species are then installed again.

use glam::Vec2;
use wgpu::util::DeviceExt;
use wgpu::{CommandEncoder, TextureUsages, TextureView};

use super::Runtime;
use super::layout::ConversionUniforms;
use super::maps::{DeviceMap, host_format};
use super::resources::{describe, whole_view};
use super::species::SpeciesMap;
use crate::base::{Size, Window};
use crate::grass::scene::{DeviceEncoding, check_map_size};
use crate::grass::{Error, MapKind, Quantity};

/// The texels along a map that was one value everywhere, once a part of it is changed.
const EDITABLE_SIDE: u32 = 1024;
/// The most by which a value grows when it is rounded to a half float.
const HALF_ROUNDING: f32 = 1.001;

/// New values for a rectangle of a map.
#[derive(Clone, Copy, Debug)]
pub struct MapPatch<'a> {
    /// The least x and z of the rectangle, in metres.
    pub min: [f32; 2],
    /// The greatest x and z.
    pub max: [f32; 2],
    /// How many values make up a row along x. For one value all over, it is 1.
    pub columns: u32,
    /// Row by row along z, spread evenly over the rectangle. A colour takes four numbers.
    pub values: &'a [f32],
}

impl MapPatch<'_> {
    fn size(&self, quantity: Quantity) -> Result<Size, Error> {
        let row = self.columns as usize * quantity.channels();
        let (min, max) = (Vec2::from(self.min), Vec2::from(self.max));
        if !(max - min).is_finite() || !min.cmplt(max).all() {
            return Err(Error::argument(format!("the patch from {min} to {max} is no rectangle")));
        }
        if row == 0 || self.values.is_empty() || !self.values.len().is_multiple_of(row) {
            return Err(Error::argument(format!("{} numbers do not make whole rows of {row}", self.values.len())));
        }
        let size = Size::new(self.columns, u32::try_from(self.values.len() / row).unwrap_or(u32::MAX));
        check_map_size(size).map_err(Error::of)?;
        Ok(size)
    }
}

/// The texels whose centres lie in a rectangle, which runs 0..1 over the map.
fn texels_within(start: Vec2, end: Vec2, size: Size) -> Window {
    let texel = |at: Vec2| (at * size.as_vec2()).round().clamp(Vec2::ZERO, size.as_vec2()).as_uvec2();
    let first = texel(start);
    let extent = texel(end) - texel(start);
    Window { left: first.x, top: first.y, size: Size::new(extent.x, extent.y) }
}

impl Runtime {
    /// Changes a rectangle of one of a species' maps, to mow, burn or comb it. The simulation goes on.
    ///
    /// The map keeps its resolution, or gets 1,024 texels a side if it was one value everywhere. The density can be
    /// raised only to the species' highest, for which its tiles were laid out. Unlike a steady frame, this call
    /// creates GPU resources. For grass on a mesh, the rectangle is in its UVs, from 0 to 1.
    pub fn write_map(
        &mut self,
        encoder: &mut CommandEncoder,
        species: usize,
        kind: MapKind,
        patch: &MapPatch<'_>,
    ) -> Result<(), Error> {
        let count = self.scene.species.len();
        let unknown = || Error::argument(format!("there is no species {species}: the scene has {count}, from 0"));
        let own = self.scene.species.get(species).ok_or_else(unknown)?;
        let (extent, origin) =
            if own.surface.is_some() { (Vec2::ONE, 0.0) } else { (own.size.max(Vec2::splat(1e-6)), 0.5) };
        let quantity = kind.quantity();
        let source = self.upload_patch(encoder, patch.values, patch.size(quantity)?, quantity);
        let mut map = self.editable(encoder, self.species[species].map(kind).clone(), quantity);
        let [start, end] = [patch.min, patch.max].map(|corner| Vec2::from(corner) / extent + origin);
        let conversion =
            ConversionUniforms { start, extent: end - start, ..ConversionUniforms::new(quantity, map.size()) };
        self.convert(encoder, &source, &map, quantity, conversion, texels_within(start, end, map.size()));
        // Culling needs a bound on the values. The means may stay, and the density's peak must.
        if kind != MapKind::Density {
            let greatest = patch.values.iter().map(|&value| quantity.clean(value)).fold(0.0, f32::max);
            map.summary.greatest = map.summary.greatest.max(greatest * HALF_ROUNDING);
        }
        self.species[species].set_map(kind, SpeciesMap { device: map, is_own: true });
        self.install_species(encoder);
        self.rebind();
        Ok(())
    }

    /// A map that no other species reads, and that has room for detail.
    fn editable(&mut self, encoder: &mut CommandEncoder, map: SpeciesMap, quantity: Quantity) -> DeviceMap {
        let SpeciesMap { device: shared, is_own: false } = map else { return map.device };
        let size = if shared.size().area() == 1 { Size::square(EDITABLE_SIDE) } else { shared.size() };
        let own = DeviceMap { summary: shared.summary, ..self.blank_map(size, quantity) };
        let copy =
            ConversionUniforms { encoding: DeviceEncoding::Exact as u32, ..ConversionUniforms::new(quantity, size) };
        self.convert(encoder, &shared.view, &own, quantity, copy, Window::whole(size));
        own
    }

    fn upload_patch(
        &mut self,
        encoder: &mut CommandEncoder,
        values: &[f32],
        size: Size,
        quantity: Quantity,
    ) -> TextureView {
        let row = size.width as usize * quantity.channels();
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize / size_of::<f32>());
        let mut padded = vec![0.0; stride * size.height as usize];
        for (target, source) in padded.chunks_mut(stride).zip(values.chunks(row)) {
            target[..row].copy_from_slice(source);
        }
        let device = &self.resources.device;
        let buffer = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("grass patch"),
            contents: bytemuck::cast_slice(&padded),
            usage: wgpu::BufferUsages::COPY_SRC,
        });
        self.uploader.bytes += buffer.size();
        let usage = TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
        let texture = device.create_texture(&describe("grass patch", size, host_format(quantity), usage));
        let bytes_per_row = Some((stride * size_of::<f32>()) as u32);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        let rows = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_buffer_to_texture(rows, texture.as_image_copy(), texture.size());
        whole_view(&texture)
    }
}
