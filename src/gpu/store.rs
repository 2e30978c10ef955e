//! The store keeps results by key under a memory budget. The textures of those that drop out wait in a pool for other
//! passes.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::Gpu;
use super::device::size_of_texture;
use crate::base::{FieldType, Key, Size};
use crate::ir::{Product, Scratch};

const RESULT_BUDGET: usize = 512 << 20;
const POOL_BUDGET: usize = 128 << 20;

/// A pass's result, where it has been needed so far. The texture is shared so that the store knows when nobody
/// reads it any more.
#[derive(Clone, Default)]
pub struct PassResult {
    pub texture: Option<Arc<wgpu::Texture>>,
    pub product: Option<Product>,
}

impl PassResult {
    fn bytes(&self) -> usize {
        // Even an empty result costs some memory, which bounds their number.
        const OVERHEAD: usize = 64 << 10;
        OVERHEAD + self.texture.as_deref().map_or(0, texture_bytes) + self.product.as_ref().map_or(0, |it| it.bytes)
    }
}

fn texture_bytes(texture: &wgpu::Texture) -> usize {
    bytes_of(size_of_texture(texture), texture.format())
}

fn bytes_of(size: Size, format: wgpu::TextureFormat) -> usize {
    size.area() * format.block_copy_size(None).unwrap_or(0) as usize
}

pub fn format_for(ty: FieldType) -> wgpu::TextureFormat {
    if ty == FieldType::Scalar { wgpu::TextureFormat::R32Float } else { wgpu::TextureFormat::Rgba32Float }
}

#[derive(Default)]
pub struct Store {
    results: BTreeMap<Key, CachedResult>,
    by_age: BTreeMap<u64, Key>,
    clock: u64,
    bytes: usize,
    pool: VecDeque<wgpu::Texture>,
    pub scratch: Scratch,
}

struct CachedResult {
    stored: PassResult,
    last_used: u64,
}

impl Store {
    /// Also counts as a use.
    pub fn get(&mut self, key: Key) -> Option<PassResult> {
        let entry = self.results.get_mut(&key)?;
        self.clock += 1;
        self.by_age.remove(&std::mem::replace(&mut entry.last_used, self.clock));
        self.by_age.insert(self.clock, key);
        Some(entry.stored.clone())
    }

    pub fn put(&mut self, key: Key, stored: PassResult) {
        self.remove(key);
        self.shrink_to(RESULT_BUDGET.saturating_sub(stored.bytes()));
        self.clock += 1;
        self.bytes += stored.bytes();
        self.by_age.insert(self.clock, key);
        self.results.insert(key, CachedResult { stored, last_used: self.clock });
    }

    /// Drops the least recently used results. Dropping one that is still read would free nothing, so it stays.
    pub fn shrink_to(&mut self, bytes: usize) {
        let mut age = 0;
        while let Some((&last_used, &key)) = self.by_age.range(age..).next().filter(|_| self.bytes > bytes) {
            age = last_used + 1;
            if self.results[&key].stored.texture.as_ref().is_none_or(|texture| Arc::strong_count(texture) == 1) {
                self.remove(key);
            }
        }
    }

    pub fn remove(&mut self, key: Key) {
        let Some(CachedResult { stored, last_used }) = self.results.remove(&key) else { return };
        self.by_age.remove(&last_used);
        self.bytes -= stored.bytes();
        if let Some(product) = stored.product {
            self.scratch.recycle(product);
        }
        if let Some(texture) = stored.texture {
            self.recycle(texture);
        }
    }

    pub fn recycle(&mut self, texture: Arc<wgpu::Texture>) {
        self.pool.extend(Arc::into_inner(texture));
        while self.pool.len() > 1
            && (self.pool.len() > 64 || self.pool.iter().map(texture_bytes).sum::<usize>() > POOL_BUDGET)
        {
            self.pool.pop_front();
        }
    }

    fn spare(&mut self, size: Size, format: wgpu::TextureFormat) -> Option<wgpu::Texture> {
        let fits = |texture: &wgpu::Texture| size_of_texture(texture) == size && texture.format() == format;
        self.pool.remove(self.pool.iter().rposition(fits)?)
    }

    /// A texture with any contents. Room is made for it first, so that what it displaces is not held beside it.
    pub fn texture(&mut self, gpu: &Gpu, size: Size, format: wgpu::TextureFormat) -> Arc<wgpu::Texture> {
        let spare = self.spare(size, format).or_else(|| {
            self.shrink_to(RESULT_BUDGET.saturating_sub(bytes_of(size, format)));
            self.spare(size, format)
        });
        Arc::new(spare.unwrap_or_else(|| {
            self.pool.retain(|texture| texture_bytes(texture) <= POOL_BUDGET);
            let mut usage =
                wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::COPY_DST;
            usage.set(wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::RENDER_ATTACHMENT, !format.is_srgb());
            gpu.texture(size, format, usage)
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_result_that_was_used_longest_ago_makes_room() {
        let mut store = Store::default();
        let result = || PassResult { product: Some(Product::new((), 200 << 20)), texture: None };
        let [first, second, third] = [1, 2, 3].map(Key::of);
        store.put(first, result());
        store.put(second, result());
        store.get(first);
        store.put(third, result());
        assert_eq!([first, second, third].map(|key| store.get(key).is_some()), [true, false, true]);
    }
}
