//! The editor's state, and one frame of it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, Frame, Panel, Ui, ViewportCommand};
use serde::{Deserialize, Serialize};

use super::background::previewer::{Previewer, Results};
use super::background::thumbnails::Thumbnails;
use super::canvas::{self, Backdrop};
use super::chrome::Status;
use super::command::{Command, Focus, Shortcuts};
use super::documents::{Documents, Errand};
use super::exporting::{Export, Exports};
use super::fonts::Fonts;
use super::gallery::Gallery;
use super::inspector::Inspector;
use super::panel_size::PanelSize;
use super::preview::{Parts, Screen};
use super::rescue::Rescue;
use super::surface::{FrameLog, SurfaceWatch};
use super::theme;
use super::variations::Variations;
use crate::gpu::Gpu;
use crate::library::Library;

pub struct Launch {
    pub files: Vec<PathBuf>,
    /// Holds the autosaves, the personal library, and the files that the examples use.
    pub data_folder: PathBuf,
    pub system_dialogs: bool,
    /// Whether this editor takes over from one whose graphics device was lost.
    pub resuming: bool,
    pub rescue: Rescue,
}

/// What is remembered from one start to the next, beside egui's own memory of panels and theme.
#[derive(Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub recent: Vec<PathBuf>,
    pub resolution: u32,
    pub shows_times: bool,
    pub side_panel: PanelSize,
    pub preview_panel: PanelSize,
    /// For each of the recent graphs.
    pub exports: BTreeMap<PathBuf, Export>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            recent: Vec::new(),
            resolution: 1024,
            shows_times: false,
            side_panel: PanelSize::new(0.31),
            preview_panel: PanelSize::new(0.56),
            exports: BTreeMap::new(),
        }
    }
}

pub struct App {
    pub gpu: Gpu,
    pub documents: Documents,
    pub preferences: Preferences,
    pub status: Status,
    pub previewer: Previewer,
    pub thumbnails: Thumbnails,
    pub library: Library,
    pub exports: Exports,
    pub gallery: Option<Gallery>,
    pub variations: Option<Variations>,
    pub shows_shortcuts: bool,
    /// What shortcuts and menus have asked for.
    pub commands: Vec<Command>,
    pub fonts: Fonts,
    shortcuts: Shortcuts,
    pub inspector: Inspector,
    screen: Screen,
    surface: SurfaceWatch,
    frame_log: Option<FrameLog>,
    pub rescue: Rescue,
}

impl App {
    pub fn new(cc: &eframe::CreationContext, launch: Launch) -> Result<Self, String> {
        let (state, ctx) = (cc.wgpu_render_state.as_ref().ok_or("the window has no graphics device")?, &cc.egui_ctx);
        let gpu = Gpu::new(&state.adapter, state.device.clone(), state.queue.clone());
        theme::apply(ctx);
        // A field then commits before the click that leaves it changes what the field stands for.
        ctx.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
        let preferences: Option<Preferences> =
            cc.storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        if preferences.is_none() {
            ctx.set_theme(egui::Theme::Dark);
        }
        let mut app = Self {
            documents: Documents::new(&launch, cc),
            preferences: preferences.unwrap_or_default(),
            status: Status::default(),
            previewer: Previewer::new(&gpu, ctx),
            thumbnails: Thumbnails::new(ctx),
            library: Library::new(launch.data_folder.join("library")),
            exports: Exports::default(),
            gallery: None,
            variations: None,
            shows_shortcuts: false,
            commands: Vec::new(),
            fonts: Fonts::new(ctx),
            shortcuts: Shortcuts::default(),
            inspector: Inspector::default(),
            screen: Screen::new(state),
            surface: SurfaceWatch::new(&state.device),
            frame_log: FrameLog::from_environment(),
            rescue: launch.rescue.clone(),
            gpu,
        };
        app.preferences.resolution = app.preferences.resolution.clamp(256, 4096);
        app.open_first(&launch);
        app.documents.autosave();
        app.rescue.watch(&app.gpu, app.documents.autosave.handover());
        Ok(app)
    }

    fn has_dialog(&self) -> bool {
        self.documents.has_dialog() || self.exports.has_dialog() || self.gallery.is_some()
    }

    fn take_input(&mut self, ctx: &egui::Context) {
        let (events, dropped) = ctx.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
        for event in events {
            let tab = self.documents.current_mut();
            match event {
                Event::PointerButton { pressed: true, .. }
                | Event::Key { key: egui::Key::Tab | egui::Key::Enter, pressed: true, .. } => {
                    tab.open.gesture.0 += 1;
                }
                Event::Paste(text) if !ctx.text_edit_focused() => {
                    let pasted = tab.open.paste(&text, tab.canvas.insertion_point(ctx));
                    self.status.report(pasted);
                }
                Event::Text(text) | Event::Paste(text) => self.fonts.ensure(ctx, &text),
                _ => {}
            }
        }
        for (index, file) in dropped.iter().map(|file| file.path()).enumerate() {
            if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) {
                self.open_file(file);
            } else {
                let tab = self.documents.current_mut();
                tab.open.add_file(file, tab.canvas.insertion_point(ctx) + glam::Vec2::Y * 190.0 * index as f32);
            }
        }
    }

    fn panels(&mut self, ui: &mut Ui, results: &Results) {
        let (margin, window) = (Frame::side_top_panel(ui.style()).inner_margin(8.0), ui.max_rect());
        let tab = self.documents.current_mut();
        let mut browse = None;
        let Preferences { side_panel, preview_panel, resolution, .. } = &mut self.preferences;
        let width = side_panel.wanted(ui.ctx(), "side", window.width());
        let side = Panel::right("side").frame(Frame::new()).resizable(true).default_size(width);
        let side = side.size_range(330.0..=(window.width() - 200.0).max(330.0)).show(ui, |ui| {
            let height = preview_panel.wanted(ui.ctx(), "preview", window.height());
            let top = Panel::top("preview").frame(margin).resizable(true).default_size(height);
            let top = top.size_range(180.0..=(window.height() - 140.0).max(180.0)).show(ui, |ui| {
                let parts = Parts { previewer: &mut self.previewer, screen: &mut self.screen, results, resolution };
                tab.preview.show(ui, &mut tab.open, tab.target.as_ref(), parts);
            });
            preview_panel.note(top.response.rect.height());
            egui::CentralPanel::default().frame(margin).show(ui, |ui| {
                browse = ui
                    .push_id(tab.id, |ui| {
                        self.inspector.show(
                            ui,
                            &mut tab.open,
                            &self.library,
                            &results.report,
                            tab.preview.timeline.time,
                        )
                    })
                    .inner
            });
        });
        side_panel.note(side.response.rect.width());
        let source = tab.source(results.files_changed);
        let backdrop = Backdrop {
            report: &results.report,
            source: &source,
            thumbnails: &mut self.thumbnails,
            library: &mut self.library,
            document_id: tab.id.0,
            pinned: tab.preview.pinned.as_ref().map(|pinned| &pinned.node),
            shows_times: self.preferences.shows_times,
        };
        let request = egui::CentralPanel::no_frame()
            .show(ui, |ui| ui.push_id(tab.id, |ui| tab.canvas.show(ui, &mut tab.open, backdrop)).inner);
        self.offer_material(ui.ctx(), request.response.rect);
        match request.inner {
            Some(canvas::Request::Command(command)) => self.commands.push(command),
            Some(canvas::Request::ImportImage(at)) => self.documents.ask(Errand::ImportImage(at), ui.ctx()),
            Some(canvas::Request::Refusal(reason)) => self.status.report(Err(reason)),
            None => {}
        }
        browse.into_iter().for_each(|browse| self.documents.ask(Errand::Param(browse), ui.ctx()));
    }

    /// Tells the threads what this frame has made of the document.
    fn hand_over(&mut self, ctx: &egui::Context, frame: &mut eframe::Frame, files_changed: u64) {
        let tab = self.documents.current_mut();
        tab.refresh(&mut self.fonts, ctx);
        tab.preview.timeline.advance(ctx.input(|input| input.time), self.previewer.has_caught_up());
        let source = tab.source(files_changed);
        if !self.surface.repair(ctx, frame, &mut self.previewer) {
            self.previewer.want(tab.preview.order(
                tab.id,
                &tab.open,
                source,
                tab.target.clone(),
                self.preferences.resolution,
            ));
        }
        let is_idle = self.previewer.is_idle();
        self.thumbnails.end_frame(is_idle && !tab.preview.timeline.is_playing);
        if !is_idle || self.exports.is_running() {
            // For the progress, and to cancel a picture that has outstayed its order.
            ctx.request_repaint_after(Duration::from_millis(200));
        }
        self.documents.autosave();
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if self.rescue.secure() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        } else if ctx.input(|input| input.viewport().close_requested()) && !self.documents.may_quit() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
        }
    }

    fn raw_input_hook(&mut self, ctx: &egui::Context, input: &mut egui::RawInput) {
        if !self.has_dialog() {
            // The right button flies the camera with letters, and a drag must end on the graph that it began on.
            let canvas = &self.documents.current().canvas;
            let is_dragging = ctx.input(|input| input.pointer.any_down());
            let focus = match ctx.pointer_latest_pos() {
                _ if is_dragging || ctx.text_edit_focused() => Focus::Text,
                Some(pointer) if ctx.any_popup_open() || canvas.is_left_of(pointer) => Focus::Panel,
                _ => Focus::Canvas,
            };
            self.commands.extend(self.shortcuts.take(&mut input.events, focus));
        }
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let (ctx, results, start) = (ui.ctx().clone(), self.previewer.results(), Instant::now());
        self.take_input(&ctx);
        let shown = (self.documents.current().id, self.documents.current().open.history.revision());
        if ctx.text_edit_focused() && !self.commands.is_empty() && !self.documents.current().canvas.is_searching() {
            // What is being typed counts first: a field commits in the frame in which it loses the focus.
            ctx.memory_mut(egui::Memory::stop_text_input);
        } else {
            std::mem::take(&mut self.commands).into_iter().for_each(|command| self.execute(command, &ctx));
        }
        self.documents.current_mut().refresh(&mut self.fonts, &ctx);
        self.menu_bar(ui);
        self.status_bar(ui, &results);
        self.panels(ui, &results);
        self.windows(&ctx, results.files_changed);
        self.hand_over(&ctx, frame, results.files_changed);
        if let Some(log) = &mut self.frame_log {
            log.record(&ctx, start, !self.previewer.is_idle() || self.exports.is_running());
        }
        // What one panel has changed, those drawn before it must show too.
        let tab = self.documents.current();
        if !self.commands.is_empty() || self.shortcuts.is_holding() || shown != (tab.id, tab.open.history.revision()) {
            ctx.request_repaint();
        }
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.preferences);
    }
}
