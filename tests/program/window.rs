//! This test starts the real window under Xvfb.

use std::fs;

use super::display::Display;
use super::*;

fn has_autosave(desk: &Desk) -> bool {
    let folders = fs::read_dir(desk.path("data/sward/autosave")).into_iter().flatten();
    folders
        .flat_map(|folder| fs::read_dir(folder.unwrap().path()))
        .flatten()
        .flatten()
        .any(|file| file.path().extension().is_some_and(|it| it == "ron"))
}

#[test]
fn the_real_window_gives_back_the_work_of_a_killed_editor() {
    let (desk, display) = (Desk::new(), Display::start());
    let editor = display.open(&mut desk.command("marble.ron"));
    display.xdotool("key ctrl+a sleep 0.5 key ctrl+d");
    wait_for(|| has_autosave(&desk));
    drop(editor);

    let mut editor = display.open(&mut desk.command(""));
    display.xdotool("key Return");
    wait_for(|| display.xdotool("getwindowfocus getwindowname").starts_with("marble.ron"));
    display.xdotool("key ctrl+s");
    wait_for(|| String::from_utf8(desk.read("marble.ron")).unwrap().contains("veins_2"));
    display.xdotool("key ctrl+q");
    assert!(editor.0.wait().unwrap().success() && !has_autosave(&desk));
}
