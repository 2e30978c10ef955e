//! [`App`] owns the editor's parts and runs one frame of them. This is the only place that knows them all.
//!
//! A frame takes the input and executes the waiting commands. It then draws the bars, the panels, the windows and the
//! dialogs, and finally tells the background threads what has changed.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, Ui, ViewportCommand};

use super::background::previewer::{PROGRESS_INTERVAL, Previewer, Results};
use super::background::request_frame;
use super::background::thumbnails::Thumbnails;
use super::canvas::{self, Backdrop};
use super::command::{Command, Focus, Shortcuts};
use super::dialogs::{Dialogs, FilePurpose};
use super::documents::Documents;
use super::editing::Entered;
use super::export_form::ExportRequest;
use super::exporting::Exports;
use super::file_commands::FileCommands;
use super::file_dialog::SystemDialogs;
use super::fonts::Fonts;
use super::gallery::Gallery;
use super::inspector::{self, Inspector};
use super::library_panel::LibraryPanel;
use super::menu::MenuBar;
use super::preferences::Preferences;
use super::preview::{PreviewContext, Screens};
use super::recovery::DeviceRecovery;
use super::session::{Session, StoredTab};
use super::status::{Progress, Status};
use super::surface::{FrameLog, SurfaceWatch};
use super::variations::Variations;
use super::workspace::{Panel, PanelLayout, Workspace};
use super::{make_material, shortcut_sheet, theme};
use crate::examples;
use crate::gpu::Gpu;
use crate::library::Library;

/// A killed editor holds its autosaves until the system has finished with it.
const SECOND_LOOK: Duration = Duration::from_secs(3);
const FIRST_EXAMPLE: &str = "marble";

pub struct Launch {
    pub files: Vec<PathBuf>,
    /// Holds the autosaves, the session, the personal library, and the files that the examples use.
    pub data_folder: PathBuf,
    pub system_dialogs: bool,
    /// Whether this editor takes over from one whose graphics device was lost.
    pub resuming: bool,
    pub recovery: DeviceRecovery,
}

pub struct App {
    pub gpu: Gpu,
    pub documents: Documents,
    pub preferences: Preferences,
    pub previewer: Previewer,
    pub thumbnails: Thumbnails,
    pub exports: Exports,
    pub recovery: DeviceRecovery,
    dialogs: Dialogs,
    status: Status,
    library: Library,
    workspace: Workspace,
    inspector: Inspector,
    library_panel: LibraryPanel,
    screens: Screens,
    gallery: Option<Gallery>,
    variations: Option<Variations>,
    shows_shortcuts: bool,
    /// What shortcuts and menus have asked for.
    commands: Vec<Command>,
    shortcuts: Shortcuts,
    fonts: Fonts,
    surface: SurfaceWatch,
    frame_log: Option<FrameLog>,
    window_title: String,
    data_folder: PathBuf,
    /// When to look again for the work of an editor that was still there at the start.
    second_look: Option<Instant>,
}

impl App {
    pub fn new(cc: &eframe::CreationContext, launch: Launch) -> Result<Self, String> {
        let state = cc.wgpu_render_state.as_ref().ok_or("the window has no graphics device")?;
        let ctx = &cc.egui_ctx;
        let gpu = Gpu::new(&state.adapter, state.device.clone(), state.queue.clone());
        theme::apply(ctx);
        // A field then commits before the click that leaves it changes what the field stands for.
        ctx.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
        let preferences: Option<Preferences> =
            cc.storage.and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        if preferences.is_none() {
            ctx.set_theme(egui::Theme::Dark);
        }
        let Session { tabs, workspace } = Session::load(&launch.data_folder);
        let waker = ctx.clone();
        let mut app = Self {
            documents: Documents::new(&launch.data_folder, move || request_frame(&waker)),
            preferences: preferences.unwrap_or_default(),
            previewer: Previewer::new(&gpu, ctx),
            thumbnails: Thumbnails::new(ctx),
            exports: Exports::default(),
            recovery: launch.recovery.clone(),
            dialogs: Dialogs::new(launch.system_dialogs.then(|| SystemDialogs::of_window(cc))),
            status: Status::default(),
            library: Library::new(launch.data_folder.join("library")),
            workspace,
            inspector: Inspector::default(),
            library_panel: LibraryPanel::default(),
            screens: Screens::new(state),
            gallery: None,
            variations: None,
            shows_shortcuts: false,
            commands: Vec::new(),
            shortcuts: Shortcuts::default(),
            fonts: Fonts::new(ctx),
            surface: SurfaceWatch::new(&state.device),
            frame_log: FrameLog::from_environment(),
            window_title: String::new(),
            data_folder: launch.data_folder.clone(),
            second_look: None,
            gpu,
        };
        app.preferences.resolution = app.preferences.resolution.clamp(256, 4096);
        app.open_first(&launch, tabs, ctx);
        app.documents.autosave();
        app.recovery.watch(&app.gpu, app.documents.autosave.emergency_save());
        Ok(app)
    }

    pub fn file_commands<'a>(&'a mut self, ctx: &'a egui::Context) -> FileCommands<'a> {
        let Self { documents, dialogs, preferences, status, library, .. } = self;
        FileCommands { documents, dialogs, preferences, status, personal: &library.personal, ctx }
    }

    fn open_first(&mut self, launch: &Launch, last_time: Vec<StoredTab>, ctx: &egui::Context) {
        for file in &launch.files {
            self.file_commands(ctx).open(file);
        }
        let recoverable = self.documents.recoverable();
        if launch.resuming {
            self.documents.restore(recoverable);
            let message = "The graphics device was lost, so Sward has restarted with your documents";
            self.status.report(Err(message.to_owned()));
        } else {
            if launch.files.is_empty() {
                self.file_commands(ctx).reopen(last_time);
            }
            let may_appear = recoverable.are_others_running && recoverable.drafts.is_empty();
            self.second_look = may_appear.then(|| Instant::now() + SECOND_LOOK);
            self.file_commands(ctx).offer(recoverable);
        }
        if self.documents.tabs().is_empty() {
            match examples::all().iter().find(|example| example.name == FIRST_EXAMPLE) {
                Some(example) => self.documents.open_example(example),
                None => self.documents.add_blank(),
            }
        }
    }

    pub fn save_session(&self) {
        Session { tabs: self.documents.stored(), workspace: self.workspace.clone() }.save(&self.data_folder);
    }

    fn take_input(&mut self, ctx: &egui::Context) {
        let (events, dropped) = ctx.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
        let continues_edit = ctx.text_edit_focused() || ctx.input(|input| input.pointer.any_down());
        for event in events {
            let tab = self.documents.current_mut();
            match event {
                Event::PointerButton { pressed: true, .. }
                | Event::Key { key: egui::Key::Tab | egui::Key::Enter, pressed: true, .. } => tab.open.gesture.0 += 1,
                Event::Key { pressed: true, .. } if !continues_edit => tab.open.gesture.0 += 1,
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
                self.file_commands(ctx).open(file);
            } else {
                let tab = self.documents.current_mut();
                let at = tab.canvas.insertion_point(ctx) + glam::Vec2::Y * 190.0 * index as f32;
                tab.open.add_file(file, at);
            }
        }
    }

    fn execute(&mut self, command: Command, results: &Results, ctx: &egui::Context) {
        let tab = self.documents.current_mut();
        let (id, layout) = (tab.id, tab.layout);
        match command {
            Command::New => self.documents.add_blank(),
            Command::Open => self.file_commands(ctx).pick_file(FilePurpose::Open),
            Command::Gallery => self.gallery = Some(Gallery::new(self.documents.examples_folder())),
            Command::Recover => {
                let recoverable = self.documents.recoverable();
                if !self.file_commands(ctx).offer(recoverable) {
                    self.status.say("There is no unsaved work to recover".to_owned());
                }
            }
            Command::Save => self.file_commands(ctx).save(id),
            Command::SaveAs => self.file_commands(ctx).pick_file(FilePurpose::SaveAs(id)),
            Command::ImportImage => {
                let at = tab.canvas.insertion_point(ctx);
                self.file_commands(ctx).pick_file(FilePurpose::ImportImage(at));
            }
            Command::ExportImage | Command::ExportToEngine | Command::RepeatExport => {
                match self.exports.begin(command, tab, &self.preferences, results) {
                    Ok(Some(repeated)) => self.run_export(repeated, ctx),
                    Ok(None) => {}
                    Err(reason) => self.status.report(Err(reason)),
                }
            }
            Command::NextTab => self.documents.show_next(),
            Command::Close => self.documents.begin_closing(id),
            Command::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
            Command::Rename if tab.open.active.is_some() => {
                self.workspace.reveal(layout, Panel::Inspector);
                self.inspector.begin_rename();
            }
            Command::Rename => self.status.report(Err("Select one node first".to_owned())),
            Command::Variations => self.variations = Some(Variations::default()),
            Command::SaveToLibrary => self.status.tell(tab.open.save_to_library(&mut self.library.personal)),
            Command::Enter => match tab.open.enter() {
                Ok(Entered::Group) => {}
                Ok(Entered::CopyOf(kind)) => {
                    self.status.say(format!("This is now your own copy of {kind}. Undo brings back the original"));
                }
                Ok(Entered::File(file)) => {
                    if self.file_commands(ctx).open(&file) {
                        self.documents.current_mut().caller = Some(id);
                    }
                }
                Err(reason) => self.status.report(Err(reason)),
            },
            Command::Leave if tab.open.level.0.is_empty() => {
                if let Some(caller) = tab.caller {
                    self.documents.show(caller);
                }
            }
            Command::MaterialLayout | Command::GrassLayout => {
                tab.layout = if command == Command::GrassLayout { PanelLayout::Grass } else { PanelLayout::Material };
                self.workspace.restore();
            }
            Command::ResetLayout => self.workspace.reset(layout),
            Command::Maximize => {
                let pointed = ctx.pointer_latest_pos().and_then(|pointer| self.workspace.panel_at(pointer));
                self.workspace.toggle_maximized(pointed.unwrap_or(Panel::Canvas));
            }
            Command::Shortcuts => self.shows_shortcuts ^= true,
            _ => {
                if matches!(command, Command::AddNode | Command::Find) {
                    self.workspace.reveal(layout, Panel::Canvas);
                }
                if let Err(reason) = tab.execute(command, &results.report, ctx) {
                    self.status.report(Err(reason));
                }
            }
        }
    }

    fn run_export(&mut self, export: ExportRequest, ctx: &egui::Context) {
        self.exports.run(export, self.documents.current_mut(), &mut self.preferences, &self.previewer, ctx);
    }

    fn bars(&mut self, ui: &mut Ui, results: &Results) {
        let Self { documents, preferences, fonts, commands, .. } = self;
        if let Some(recent) = (MenuBar { documents, preferences, fonts, commands }).show(ui) {
            self.file_commands(ui.ctx()).open(&recent);
        }
        let title = format!("{} – Sward", self.documents.current().open.marked_title());
        if title != self.window_title {
            self.fonts.ensure(ui.ctx(), &title);
            ui.ctx().send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.window_title = title;
        }
        let progress = Progress {
            adapter: &self.gpu.name,
            previewer: &self.previewer,
            export: self.exports.job(),
            faulty_nodes: results.report.faulty.len(),
            autosave_failure: self.documents.autosave.failure(),
        };
        if self.status.show(ui, &progress) {
            self.documents.current_mut().go_to_next_fault(&results.report.faulty);
        }
    }

    fn panels(&mut self, ui: &mut Ui, results: &Results) {
        let tab = self.documents.current_mut();
        let source = tab.source(results.files_changed);
        let result = tab.result().cloned();
        let report = &*results.report;
        let mut file_wanted = None;
        let mut canvas_rect = None;
        let layout = tab.layout;
        let mut show = |ui: &mut Ui, panel: Panel| match panel {
            Panel::FlatView | Panel::SpatialView => {
                let resolution = &mut self.preferences.resolution;
                let parts =
                    PreviewContext { previewer: &mut self.previewer, screens: &mut self.screens, results, resolution };
                match panel {
                    Panel::FlatView => tab.preview.show_flat(ui, &mut tab.open, parts),
                    _ => tab.preview.show_spatial(ui, &mut tab.open, parts),
                }
            }
            Panel::Inspector => {
                let library = &self.library;
                let thumbnails = &mut self.thumbnails;
                let parts =
                    inspector::InspectorContext { library, report, source: &source, thumbnails, document: tab.id };
                match self.inspector.show(ui, &mut tab.open, parts) {
                    Some(inspector::InspectorRequest::Browse { node, param, kind }) => {
                        file_wanted = Some(FilePurpose::Param { node, param, kind });
                    }
                    Some(inspector::InspectorRequest::Pick(picking)) => tab.preview.begin_picking(picking),
                    None => {}
                }
            }
            Panel::Library => {
                if let Some(item) = self.library_panel.show(ui, &mut self.library, &mut self.thumbnails) {
                    tab.open.add_item_near(item, tab.canvas.insertion_point(ui.ctx()));
                }
            }
            Panel::Canvas => {
                canvas_rect = Some(ui.max_rect());
                let backdrop = Backdrop {
                    report,
                    source: &source,
                    thumbnails: &mut self.thumbnails,
                    library: &mut self.library,
                    document_id: tab.id.0,
                    pinned: tab.preview.pinned_nodes(),
                    result: result.as_ref(),
                    shows_times: self.preferences.shows_times,
                    shows_minimap: self.preferences.shows_minimap,
                };
                match ui.push_id(tab.id, |ui| tab.canvas.show(ui, &mut tab.open, backdrop)).inner {
                    Some(canvas::CanvasRequest::Command(command)) => self.commands.push(command),
                    Some(canvas::CanvasRequest::ImportImage(at)) => file_wanted = Some(FilePurpose::ImportImage(at)),
                    Some(canvas::CanvasRequest::Show(target)) => tab.preview.show_output(target),
                    Some(canvas::CanvasRequest::Refusal(reason)) => self.status.report(Err(reason)),
                    None => {}
                }
            }
        };
        egui::CentralPanel::no_frame().show(ui, |ui| self.workspace.show(ui, layout, &mut show));
        if let Some(canvas) = canvas_rect {
            make_material::offer(ui.ctx(), canvas, &mut self.documents, &mut self.status);
        }
        if let Some(purpose) = file_wanted {
            self.file_commands(ui.ctx()).pick_file(purpose);
        }
    }

    fn windows(&mut self, ctx: &egui::Context, files_changed: u64) {
        if ctx.input(|input| input.key_pressed(egui::Key::Escape)) && !ctx.any_popup_open() {
            self.shows_shortcuts = false;
            self.variations = None;
        }
        shortcut_sheet::show(ctx, &mut self.shows_shortcuts);
        let panel_requests = self.thumbnails.request_count();
        let tab = self.documents.current_mut();
        if let Some(variations) = &mut self.variations {
            let stays_open = variations.show(ctx, tab, &mut self.thumbnails, files_changed);
            if !stays_open {
                self.variations = None;
            }
        }
        if let Some(choice) = self.gallery.as_ref().and_then(|gallery| gallery.show(ctx, &mut self.thumbnails)) {
            self.gallery = None;
            if let Some(example) = choice.example() {
                self.documents.open_example(&example);
            }
        }
        self.thumbnails.work_in_order_from(panel_requests);
    }

    fn dialogs(&mut self, ctx: &egui::Context) {
        match self.exports.take_outcome() {
            Some(Ok(message)) => self.status.say(message),
            Some(Err(message)) => self.dialogs.fail(message),
            None => {}
        }
        if let Some(settings) = self.exports.show_form(ctx) {
            self.file_commands(ctx).pick_file(FilePurpose::Export(settings));
        }
        if self.second_look.take_if(|due| *due <= Instant::now()).is_some() {
            let recoverable = self.documents.recoverable();
            self.file_commands(ctx).offer(recoverable);
        } else if let Some(due) = self.second_look {
            ctx.request_repaint_after(due.saturating_duration_since(Instant::now()));
        }
        if let Some(export) = self.file_commands(ctx).show_dialogs() {
            self.run_export(export, ctx);
        }
    }

    /// Tells the threads what this frame has made of the document.
    fn update_threads(&mut self, ctx: &egui::Context, frame: &mut eframe::Frame, results: &Results) {
        let tab = self.documents.current_mut();
        tab.refresh(&results.report, &mut self.fonts, ctx);
        tab.preview.timeline_mut().advance(ctx.input(|input| input.time), self.previewer.has_caught_up());
        let source = tab.source(results.files_changed);
        let must_keep_still = self.surface.repair(ctx, frame, &mut self.previewer);
        let request = tab.preview.request(tab.id, source, self.preferences.resolution);
        if !must_keep_still {
            let is_dragging = ctx.input(|input| input.pointer.any_down());
            self.previewer.want(request, is_dragging || tab.preview.timeline().is_playing());
        }
        if let Some(job) = self.exports.job() {
            job.set_paused(must_keep_still);
        }
        let is_idle = self.previewer.is_idle();
        self.thumbnails.end_frame(is_idle && !tab.preview.timeline().is_playing());
        let interval = self.exports.is_running().then_some(PROGRESS_INTERVAL).or(self.previewer.check_interval());
        if let Some(interval) = interval {
            ctx.request_repaint_after(interval);
        }
        self.documents.autosave();
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if self.recovery.save_if_lost() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        } else if ctx.input(|input| input.viewport().close_requested()) && !self.documents.may_quit() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
        }
    }

    fn raw_input_hook(&mut self, ctx: &egui::Context, input: &mut egui::RawInput) {
        if self.dialogs.is_open() || self.exports.has_dialog() || self.gallery.is_some() {
            return;
        }
        // The right button flies the camera with letters, and a drag must end on the graph that it began on.
        let is_dragging = ctx.input(|input| input.pointer.any_down());
        let focus = match ctx.pointer_latest_pos().and_then(|pointer| self.workspace.panel_at(pointer)) {
            _ if is_dragging || ctx.text_edit_focused() => Focus::Text,
            Some(Panel::Canvas | Panel::Library) | None if !ctx.any_popup_open() => Focus::Canvas,
            _ => Focus::Panel,
        };
        self.commands.extend(self.shortcuts.take(&mut input.events, focus));
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        let results = self.previewer.results();
        let start = Instant::now();
        self.take_input(&ctx);
        let shown = (self.documents.current().id, self.documents.current().open.history.revision());
        if ctx.text_edit_focused() && !self.commands.is_empty() && !self.documents.current().canvas.is_searching() {
            // What is being typed counts first: a field commits in the frame in which it loses the focus.
            ctx.memory_mut(egui::Memory::stop_text_input);
        } else {
            for command in std::mem::take(&mut self.commands) {
                self.execute(command, &results, &ctx);
            }
        }
        self.documents.current_mut().refresh(&results.report, &mut self.fonts, &ctx);
        self.bars(ui, &results);
        self.panels(ui, &results);
        self.windows(&ctx, results.files_changed);
        self.dialogs(&ctx);
        self.update_threads(&ctx, frame, &results);
        if let Some(log) = &mut self.frame_log {
            log.record(&ctx, start, !self.previewer.is_idle() || self.exports.is_running());
        }
        // What one panel has changed, those drawn before it must show too.
        let tab = self.documents.current();
        if !self.commands.is_empty() || self.shortcuts.is_holding() || shown != (tab.id, tab.open.history.revision()) {
            request_frame(&ctx);
        }
    }

    /// It is the background of every panel. Clearing takes a software adapter far less time than painting does.
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.preferences);
        self.save_session();
    }
}
