//! The editor's state, and one frame of it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, Frame, Panel, Ui, ViewportCommand};
use serde::{Deserialize, Serialize};

use super::background::Source;
use super::background::autosave::DraftId;
use super::background::previewer::{Previewer, Results};
use super::background::thumbnails::Thumbnails;
use super::canvas::{self, Backdrop, Canvas};
use super::chrome::Status;
use super::command::{Command, Focus, Shortcuts};
use super::documents::{Documents, Errand};
use super::exporting::Exports;
use super::fonts::Fonts;
use super::gallery::Gallery;
use super::inspector::Inspector;
use super::open_graph::OpenGraph;
use super::preview::{self, Parts, Preview, Screen};
use super::surface::{FrameLog, SurfaceWatch};
use super::theme;
use super::variations::Variations;
use crate::base::files;
use crate::compile::Target;
use crate::gpu::Gpu;
use crate::graph::{NodePath, Revision};
use crate::nodes;
use crate::schema::Constant;

pub struct Launch {
    pub file: Option<PathBuf>,
    /// Holds the autosaves, and the files that the examples use.
    pub data_folder: PathBuf,
    pub system_dialogs: bool,
    /// Whether this editor takes over from one whose graphics device was lost.
    pub resuming: bool,
    pub device_lost: Arc<AtomicBool>,
}

/// What is remembered from one start to the next, beside egui's own memory of panels and theme.
#[derive(Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub recent: Vec<PathBuf>,
    pub resolution: u32,
    pub shows_times: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { recent: Vec::new(), resolution: 1024, shows_times: false }
    }
}

/// An open document with its views.
pub struct Tab {
    pub id: DraftId,
    pub open: OpenGraph,
    pub canvas: Canvas,
    pub preview: Preview,
    pub target: Option<Target>,
    /// The result of the level that is shown, and the state that it was found in.
    result: Option<(Revision, NodePath, Option<NodePath>)>,
}

impl Tab {
    pub fn new(id: DraftId, open: OpenGraph) -> Self {
        Self { id, open, canvas: Canvas::default(), preview: Preview::default(), target: None, result: None }
    }

    pub fn result(&self) -> Option<&NodePath> {
        self.result.as_ref()?.2.as_ref()
    }

    /// Does what takes a walk over the whole graph, once for each state of it.
    fn refresh(&mut self, fonts: &mut Fonts, ctx: &egui::Context) {
        let (open, revision) = (&self.open, self.open.history.revision());
        if self.result.as_ref().is_none_or(|(seen, level, _)| *seen != revision || *level != open.level) {
            self.result = Some((revision, open.level.clone(), preview::result_of(open)));
            for (name, node) in &open.graph().nodes {
                let paths = node.params.values().filter_map(|value| value.as_text());
                [&**name, &node.comment].into_iter().chain(paths).for_each(|text| fonts.ensure(ctx, text));
            }
            fonts.ensure(ctx, &open.history.document().comment);
        }
        let result = self.result().cloned();
        self.target = self.preview.target(&self.open, result.as_ref());
    }

    pub fn source(&mut self, files_changed: u64) -> Source {
        Source {
            document: self.open.meaning(),
            origin: self.open.origin.clone(),
            time: self.preview.timeline.time,
            files_changed,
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
    pub exports: Exports,
    pub gallery: Option<Gallery>,
    pub variations: Option<Variations>,
    pub shows_shortcuts: bool,
    /// What shortcuts and menus have asked for.
    pub commands: Vec<Command>,
    pub fonts: Fonts,
    shortcuts: Shortcuts,
    inspector: Inspector,
    screen: Screen,
    surface: SurfaceWatch,
    frame_log: Option<FrameLog>,
    device_lost: Arc<AtomicBool>,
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
            documents: Documents::new(&launch, ctx),
            preferences: preferences.unwrap_or_default(),
            status: Status::default(),
            previewer: Previewer::new(&gpu, ctx),
            thumbnails: Thumbnails::new(ctx),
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
            device_lost: Arc::clone(&launch.device_lost),
            gpu,
        };
        app.preferences.resolution = app.preferences.resolution.clamp(256, 4096);
        app.open_first(&launch);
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
                tab.open.add_image(file, tab.canvas.insertion_point(ctx) + glam::Vec2::Y * 190.0 * index as f32);
            }
        }
    }

    fn execute(&mut self, command: Command, ctx: &egui::Context) {
        let Tab { open, canvas, preview, target, id, .. } = self.documents.current_mut();
        let id = *id;
        match command {
            Command::New => self.new_document(),
            Command::Open => self.documents.ask(Errand::Open, ctx),
            Command::Gallery => self.gallery = Some(Gallery::new(self.documents.examples_folder())),
            Command::Save => self.save_document(id, ctx),
            Command::SaveAs => self.documents.ask(Errand::SaveAs(id), ctx),
            Command::ExportImage | Command::ExportToEngine | Command::RepeatExport => self.begin_export(command, ctx),
            Command::NextTab => self.documents.show_next(),
            Command::Close => self.documents.begin_closing(vec![id], false),
            Command::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo | Command::Redo => {
                if command == Command::Undo {
                    open.history.undo()
                } else {
                    open.history.redo()
                }
                open.forget_what_is_gone();
            }
            Command::Copy | Command::Cut => {
                open.copied_text().into_iter().for_each(|text| ctx.copy_text(text));
                if command == Command::Cut {
                    open.delete();
                }
            }
            Command::Paste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Command::Duplicate => open.duplicate(),
            Command::Delete => open.delete(),
            Command::Dissolve => open.dissolve(),
            Command::SelectAll => open.select(open.graph().nodes.keys().cloned().collect::<Vec<_>>()),
            Command::AddNode => canvas.offer_nodes(ctx),
            Command::Find => canvas.find_node(ctx),
            Command::Rename if open.active.is_some() => self.inspector.begin_rename(),
            Command::Variations if open.active.is_some() => self.variations = Some(Variations::default()),
            Command::Rename | Command::Variations => self.status.report(Err("Select one node first".to_owned())),
            Command::Bypass => open.toggle_bypass(),
            Command::Frame => open.frame_selection(canvas.insertion_point(ctx)),
            Command::Arrange => {
                open.arrange();
                canvas.fit();
            }
            Command::Group => self.status.report(open.group()),
            Command::Ungroup => self.status.report(open.ungroup()),
            Command::Enter => self.enter_subgraph(),
            Command::Leave => {
                let group = open.level.0.pop();
                open.select(group);
            }
            Command::Fit => canvas.fit(),
            Command::Pin => {
                let wanted = open.active.as_ref().map(|name| open.level.child(name));
                let other = wanted
                    .filter(|node| target.as_ref().is_some_and(|shown| shown.node != *node))
                    .map(Target::first_of);
                preview.pinned = if preview.pinned.is_some() { other } else { target.clone() };
            }
            Command::Play => preview.timeline.is_playing ^= true,
            Command::Shortcuts => self.shows_shortcuts ^= true,
        }
    }

    /// A group opens in place, and a graph file in a tab of its own.
    fn enter_subgraph(&mut self) {
        let open = &mut self.documents.current_mut().open;
        let Some((name, node)) = open.active_node() else { return };
        match node.value(&nodes::subgraph::PATH) {
            _ if node.graph.is_some() => {
                open.level = open.level.child(name);
                open.select([]);
            }
            Some(Constant::Text(reference)) if node.is(&nodes::SUBGRAPH) && !reference.is_empty() => {
                let file = files::follow_reference(&open.origin.folder, &reference);
                self.open_file(&file);
            }
            _ => self.status.report(Err("Select a group or a subgraph first".to_owned())),
        }
    }

    fn panels(&mut self, ui: &mut Ui, results: &Results) {
        let (margin, window) = (Frame::side_top_panel(ui.style()).inner_margin(8.0), ui.max_rect());
        let tab = self.documents.current_mut();
        let mut browse = None;
        let side = Panel::right("side").frame(Frame::new()).resizable(true).default_size(window.width() * 0.31);
        side.size_range(330.0..=(window.width() - 200.0).max(330.0)).show(ui, |ui| {
            let top = Panel::top("preview").frame(margin).resizable(true).default_size(window.height() * 0.56);
            top.size_range(180.0..=(window.height() - 140.0).max(180.0)).show(ui, |ui| {
                let resolution = &mut self.preferences.resolution;
                let parts = Parts { previewer: &mut self.previewer, screen: &mut self.screen, results, resolution };
                tab.preview.show(ui, &mut tab.open, tab.target.as_ref(), parts);
            });
            egui::CentralPanel::default().frame(margin).show(ui, |ui| {
                browse = ui.push_id(tab.id, |ui| self.inspector.show(ui, &mut tab.open, &results.report)).inner
            });
        });
        let source = tab.source(results.files_changed);
        let backdrop = Backdrop {
            report: &results.report,
            source: &source,
            thumbnails: &mut self.thumbnails,
            document_id: tab.id.0,
            pinned: tab.preview.pinned.as_ref().map(|pinned| &pinned.node),
            shows_times: self.preferences.shows_times,
        };
        let request = egui::CentralPanel::no_frame()
            .show(ui, |ui| ui.push_id(tab.id, |ui| tab.canvas.show(ui, &mut tab.open, backdrop)).inner);
        match request.inner {
            Some(canvas::Request::Command(command)) => self.commands.push(command),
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
        self.documents.autosave(false);
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if self.gpu.check_alive().is_err() && !self.device_lost.swap(true, Ordering::Relaxed) {
            self.documents.autosave(true);
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
        if ctx.input(|input| input.viewport().close_requested())
            && !self.device_lost.load(Ordering::Relaxed)
            && !self.documents.may_quit()
        {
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

impl Drop for App {
    /// This also runs when drawing on a lost device has panicked.
    fn drop(&mut self) {
        if self.gpu.check_alive().is_err() {
            self.device_lost.store(true, Ordering::Relaxed);
            self.documents.autosave(true);
        }
    }
}
