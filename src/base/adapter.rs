//! A graphics adapter is either hardware or software, and that decides what is cheap.

/// Whether shaders run on the CPU's own cores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Adapter {
    Hardware,
    Software,
}
