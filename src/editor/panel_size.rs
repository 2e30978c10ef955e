//! A panel's size as a share of the window, so that shrinking the window for a while does not lose it.

use eframe::egui::containers::panel::PanelState;
use eframe::egui::{Context, Id};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct PanelSize {
    share: f32,
    /// The lengths of the window and of the panel in the last frame.
    #[serde(skip)]
    window: f32,
    #[serde(skip)]
    shown: Option<f32>,
}

impl PanelSize {
    pub fn new(share: f32) -> Self {
        Self { share, window: 0.0, shown: None }
    }

    /// The default size for the panel `id`, which is made to take it when the window has changed.
    pub fn wanted(&mut self, ctx: &Context, id: &str, window: f32) -> f32 {
        if std::mem::replace(&mut self.window, window) != window {
            ctx.data_mut(|data| data.remove::<PanelState>(Id::new(id)));
            self.shown = None;
        }
        self.share * window
    }

    /// Within one size of the window, only a drag changes the panel.
    pub fn note(&mut self, shown: f32) {
        if self.shown.replace(shown).is_some_and(|before| before != shown) {
            self.share = shown / self.window;
        }
    }
}
