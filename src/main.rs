//! This is the `sward` program.

fn main() -> std::process::ExitCode {
    // Mesa's layer for ordering devices prints an error where there is no desktop. Sward orders them itself.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet, so nothing reads the environment meanwhile.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    sward::run()
}
