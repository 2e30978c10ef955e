//! The editor shows a workspace of panels on each open document. Only this module knows egui.
//!
//! `app` owns the parts and passes requests between them, and no part imports it. The panels show the document and edit
//! it. Nothing here waits for the GPU: `background` has the threads that compile, render, export and autosave.

mod app;
mod background;
mod canvas;
mod catalog;
mod command;
mod curve_editor;
mod dialogs;
mod documents;
mod editing;
mod export_form;
mod exporting;
mod file_commands;
mod file_dialog;
mod fonts;
mod gallery;
mod inspector;
mod library_panel;
mod make_material;
mod menu;
mod node_layout;
mod open_graph;
mod painting;
mod picking;
mod preferences;
mod preview;
mod question;
mod recovery;
mod scroll;
mod session;
mod shortcut_sheet;
mod status;
mod surface;
mod system;
mod tab;
mod theme;
mod variations;
mod widgets;
mod wire_end;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;
use eframe::egui_wgpu::{WgpuSetup, WgpuSetupCreateNew};

use crate::base::contain_panic;
use crate::gpu::{self, GpuError};
use app::{App, Launch};
use system::System;

pub fn run(files: Vec<PathBuf>) -> Result<(), String> {
    let had_own_console = system::close_own_console();
    run_window(files).inspect_err(|message| {
        if had_own_console {
            system::show_failure(message);
        }
    })
}

fn run_window(files: Vec<PathBuf>) -> Result<(), String> {
    let has_display = system::has_variable("DISPLAY") || system::has_wayland();
    let advice = "Start it from a desktop, or under `xvfb-run`. `sward render` and the other commands need no display";
    if System::THIS == System::Unix && !has_display {
        return Err(format!("the editor needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is set. {advice}"));
    }
    background::lower_pool_priority();
    let folders = directories::ProjectDirs::from("", "", "sward");
    let launch = Launch {
        files,
        data_folder: folders
            .map_or_else(|| std::env::temp_dir().join("sward"), |folders| folders.data_dir().to_owned()),
        system_dialogs: file_dialog::system_has_dialogs(),
        resuming: recovery::is_resuming(),
        recovery: recovery::DeviceRecovery::default(),
    };
    let recovery = launch.recovery.clone();
    recovery.intercept_panics();
    let result =
        contain_panic(|| eframe::run_native("sward", options(), Box::new(|cc| Ok(Box::new(App::new(cc, launch)?)))));
    if let Some(outcome) = recovery.restart() {
        return outcome;
    }
    result?.map_err(|error| match error {
        eframe::Error::Wgpu(cause) => format!("{} ({cause})", GpuError::NoAdapter),
        _ => format!("the editor cannot open a window on this display: {error}. {advice}"),
    })
}

fn options() -> eframe::NativeOptions {
    let select = |adapters: &[wgpu::Adapter], surface: Option<&wgpu::Surface>| {
        let usable =
            adapters.iter().filter(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)));
        gpu::best_adapter(usable).map_err(|_| "none can draw to this window".to_owned())
    };
    let mut options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default()
            .with_title("Sward")
            .with_app_id("sward")
            .with_icon(theme::icon())
            .with_inner_size([1440.0, 900.0])
            .with_min_inner_size([720.0, 480.0]),
        // Dithering would change the preview's values.
        dithering: false,
        event_loop_builder: Some(Box::new(system::configure_event_loop)),
        ..Default::default()
    };
    options.wgpu_options.wgpu_setup = WgpuSetup::CreateNew(WgpuSetupCreateNew {
        instance_descriptor: gpu::instance_descriptor(),
        native_adapter_selector: Some(Arc::new(select)),
        device_descriptor: Arc::new(gpu::device_descriptor),
        ..WgpuSetupCreateNew::without_display_handle()
    });
    options
}

#[cfg(test)]
mod tests;
