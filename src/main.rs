//! The `sward` program.

fn main() -> std::process::ExitCode {
    sward::run()
}
