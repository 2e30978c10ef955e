//! A screen registers the preview's texture with egui, which then draws it where it is, on the GPU.

use eframe::egui::TextureId;
use eframe::egui_wgpu::RenderState;

use crate::editor::background::previewer::PreviewPicture;
use crate::editor::background::viewport::{PerViewport, Viewport};

pub struct Screens(PerViewport<Screen>);

impl Screens {
    pub fn new(state: &RenderState) -> Self {
        let screen = || Screen { state: state.clone(), shown: None };
        Self(PerViewport { flat: screen(), spatial: screen() })
    }

    pub fn of(&mut self, viewport: Viewport) -> &mut Screen {
        &mut self.0[viewport]
    }
}

pub struct Screen {
    state: RenderState,
    shown: Option<RegisteredTexture>,
}

struct RegisteredTexture {
    id: TextureId,
    texture: wgpu::Texture,
    is_crisp: bool,
}

impl Screen {
    /// `is_crisp` shows enlarged pixels as squares.
    pub fn texture(&mut self, picture: &PreviewPicture, is_crisp: bool) -> TextureId {
        if let Some(shown) =
            self.shown.as_ref().filter(|shown| shown.texture == picture.texture && shown.is_crisp == is_crisp)
        {
            return shown.id;
        }
        let edge = if picture.is_flat { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge };
        let sampler = wgpu::SamplerDescriptor {
            address_mode_u: edge,
            address_mode_v: edge,
            mag_filter: if is_crisp { wgpu::FilterMode::Nearest } else { wgpu::FilterMode::Linear },
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Nearest,
            ..Default::default()
        };
        let mut renderer = self.state.renderer.write();
        let view = picture.texture.create_view(&wgpu::TextureViewDescriptor::default());
        let id = match &self.shown {
            Some(RegisteredTexture { id, .. }) => {
                renderer.update_egui_texture_from_wgpu_texture_with_sampler_options(
                    &self.state.device,
                    &view,
                    sampler,
                    *id,
                );
                *id
            }
            None => renderer.register_native_texture_with_sampler_options(&self.state.device, &view, sampler),
        };
        self.shown = Some(RegisteredTexture { id, texture: picture.texture.clone(), is_crisp });
        id
    }
}
