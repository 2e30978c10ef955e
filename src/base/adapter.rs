//! The kind of graphics adapter, which decides what is cheap.

/// Whether shaders run on the CPU's own cores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Adapter {
    Hardware,
    Software,
}
