//! A [`Display`] is a virtual one, with the real editor on it. The benchmarks use it too.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// Ends its process when dropped, without warning it.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Display {
    name: String,
    _server: Running,
}

impl Display {
    pub fn start() -> Self {
        Self::start_with(&[])
    }

    /// With further arguments for Xvfb.
    pub fn start_with(more: &[&str]) -> Self {
        let arguments = ["-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset"];
        let server =
            Command::new("Xvfb").args(arguments).args(more).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let (mut server, mut number) = (Running(server.expect("Xvfb is not installed")), String::new());
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self { name: format!(":{}", number.trim()), _server: server }
    }

    /// Returns once the window has the keyboard.
    pub fn open(&self, editor: &mut Command) -> Running {
        let editor = Running(
            editor
                .env("DISPLAY", &self.name)
                .env_remove("DBUS_SESSION_BUS_ADDRESS")
                .env_remove("XDG_RUNTIME_DIR")
                .spawn()
                .unwrap(),
        );
        self.xdotool("search --sync --onlyvisible --name Sward windowfocus --sync mousemove 700 800 sleep 1");
        editor
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("timeout")
            .args(["600", "xdotool"])
            .args(arguments.split(' '))
            .env("DISPLAY", &self.name)
            .output()
            .unwrap();
        assert!(output.status.success(), "xdotool {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }
}
