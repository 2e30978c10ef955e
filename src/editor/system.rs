//! The window needs some things done differently on each operating system, and they are gathered here.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Windows,
    MacOs,
    /// Linux and the other systems with X11 or Wayland.
    Unix,
}

impl System {
    pub const THIS: Self = match (cfg!(windows), cfg!(target_os = "macos")) {
        (true, _) => Self::Windows,
        (_, true) => Self::MacOs,
        _ => Self::Unix,
    };

    /// The default menu of macOS takes Cmd+Q and ends the process at once. Without it, the editor gets the keys.
    pub fn keeps_default_menu(self) -> bool {
        self != Self::MacOs
    }

    /// Sward is a console program, so that shells wait for its commands. Windows therefore opens a console when it is
    /// started from an icon, and no other process is attached to that one.
    pub fn has_own_console(self, attached_processes: u32) -> bool {
        self == Self::Windows && attached_processes == 1
    }

    /// Wayland has a way to drop files, but winit does not deliver them.
    pub fn advice_on_images(self, has_wayland: bool) -> &'static str {
        match self {
            Self::Unix if has_wayland => "Import Image, in the File menu",
            _ => "Drop its file on the window, or use Import Image",
        }
    }
}

pub fn has_variable(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| !value.is_empty())
}

pub fn has_wayland() -> bool {
    has_variable("WAYLAND_DISPLAY") || has_variable("WAYLAND_SOCKET")
}

pub fn configure_event_loop<T>(builder: &mut eframe::EventLoopBuilder<T>) {
    let keeps_default_menu = System::THIS.keeps_default_menu();
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, keeps_default_menu);
    #[cfg(not(target_os = "macos"))]
    let _ = (builder, keeps_default_menu);
}

/// Closes a console that was opened only for this process, and returns whether there was one.
pub fn close_own_console() -> bool {
    let is_own = System::THIS.has_own_console(console::attached_processes());
    if is_own {
        console::detach();
    }
    is_own
}

/// For an editor that cannot start, and has no console to say so in.
pub fn show_failure(message: &str) {
    let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
    dialog.set_title("Sward").set_description(message).show();
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "the standard library has no way to close a console")]
mod console {
    use windows_sys::Win32::System::Console::{
        FreeConsole, GetConsoleProcessList, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle,
    };

    pub fn attached_processes() -> u32 {
        let mut ids = [0_u32; 2];
        // SAFETY: the list has room for as many ids as the call is told.
        unsafe { GetConsoleProcessList(ids.as_mut_ptr(), 2) }
    }

    pub fn detach() {
        // SAFETY: these calls read no memory, and the standard library treats a null handle as a closed stream.
        unsafe {
            FreeConsole();
            // The closed console's handles would make starting another process fail.
            for stream in [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] {
                SetStdHandle(stream, std::ptr::null_mut());
            }
        }
    }
}

#[cfg(not(windows))]
mod console {
    pub fn attached_processes() -> u32 {
        0
    }

    pub fn detach() {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_console_that_no_shell_uses_is_closed() {
        assert_eq!([0, 1, 2].map(|count| System::Windows.has_own_console(count)), [false, true, false]);
        assert!(!System::Unix.has_own_console(1));
    }

    #[test]
    fn dropping_is_not_advised_on_wayland() {
        assert_eq!([false, true].map(|wayland| System::Unix.advice_on_images(wayland).contains("Drop")), [true, false]);
    }
}
