//! Results are cached by hashes of their content, which this file defines and builds.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::xxh3_128;

/// Stands for a piece of content: equal keys mean equal content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(pub u128);

impl Key {
    pub fn of(value: impl Hash) -> Self {
        KeyBuilder::default().with(value).key()
    }
}

/// Collects the parts of a [`Key`].
#[derive(Default)]
pub struct KeyBuilder(Vec<u8>);

impl KeyBuilder {
    pub fn with(mut self, value: impl Hash) -> Self {
        value.hash(&mut self);
        self
    }

    /// Adds numbers by their bits, since floats have no `Hash`.
    pub fn with_numbers<T: bytemuck::Pod>(self, numbers: &[T]) -> Self {
        self.with(xxh3_128(bytemuck::cast_slice(numbers)))
    }

    pub fn key(&self) -> Key {
        Key(xxh3_128(&self.0))
    }
}

impl Hasher for KeyBuilder {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.key().0 as u64
    }
}
