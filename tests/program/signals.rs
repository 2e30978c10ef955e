//! These tests interrupt the program while it works.

use std::fs;
use std::process::Stdio;

use super::*;

fn has_unfinished_file(desk: &Desk) -> bool {
    fs::read_dir(desk.path("."))
        .unwrap()
        .any(|entry| entry.unwrap().file_name().to_string_lossy().starts_with(".sward-"))
}

#[test]
fn an_interrupted_render_leaves_the_old_file_whole() {
    let desk = Desk::new();
    fs::write(desk.path("big.png"), "old").unwrap();
    for signal in ["-INT", "-TERM", "-KILL"] {
        let mut render =
            desk.command("render marble.ron -o big.png --size 32768").stderr(Stdio::null()).spawn().unwrap();
        wait_for(|| has_unfinished_file(&desk));
        Command::new("sh").args(["-c", &format!("kill {signal} {}", render.id())]).status().unwrap();
        assert!(!render.wait().unwrap().success());
        assert_eq!(desk.read("big.png"), b"old");
        assert!(signal == "-KILL" || !has_unfinished_file(&desk));
    }
}

#[test]
fn a_write_that_runs_out_of_room_says_so_and_leaves_the_old_file() {
    let desk = Desk::new();
    fs::write(desk.path("big.png"), "old").unwrap();
    // A limit on the size of files stands in for a full disk.
    let script = "trap '' XFSZ; ulimit -f 200; exec \"$0\" render marble.ron -o big.png";
    let mut shell = Command::new("sh");
    let run = finish(shell.current_dir(desk.path(".")).env("MESA_SHADER_CACHE_DISABLE", "true").args([
        "-c",
        script,
        env!("CARGO_BIN_EXE_sward"),
    ]));
    assert!(run.status == Some(1) && run.messages.contains("cannot write big.png"), "{}", run.messages);
    assert!(desk.read("big.png") == b"old" && !has_unfinished_file(&desk));
}
