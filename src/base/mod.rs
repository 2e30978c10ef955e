//! The other modules all use these small parts: pictures, meshes, colour, hashing, files and cancellation.

mod adapter;
pub mod color;
mod file_cache;
pub mod files;
mod grid;
pub mod image_file;
mod job;
mod key;
pub mod mesh;
mod picture;
pub mod text;

pub use adapter::Adapter;
pub use file_cache::{Files, Loaded};
pub use grid::{Grid, Size, Window};
pub use job::{Cancelled, Job};
pub use key::{Key, KeyBuilder};
pub use picture::{FieldType, Picture, Pixels};

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The stack of a thread that compiles: shader compilers recurse over deeply nested expressions.
pub const LARGE_STACK: usize = 64 << 20;

/// Runs `work`, and turns a panic into its message so that one node's bug stops nothing else.
pub fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| format!("internal error: {}", panic_text(&*payload)))
}

fn panic_text(payload: &dyn Any) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("unknown cause")
}

/// Locks even after a contained panic: Sward's locks guard only data that is valid between any two statements.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
