//! Read buffers that are reused from file to file, so that no file pays to allocate or clear one.

use std::cell::RefCell;
use std::io;

use super::Source;

thread_local! {
    static SPARE: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
}

/// A copy of one stretch of a source.
#[derive(Default)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    start: u64,
    filled: usize,
}

impl Buffer {
    /// Replaces the content with up to `length` bytes from `start`.
    pub fn load(&mut self, source: &dyn Source, start: u64, length: usize) -> io::Result<()> {
        let length = source.len().saturating_sub(start).min(length as u64) as usize;
        self.filled = 0;
        if self.storage.is_empty() {
            self.storage = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        }
        if self.storage.len() < length {
            self.storage.resize(length, 0);
        }
        if length > 0 {
            source.read_at(start, &mut self.storage[..length])?;
        }
        (self.start, self.filled) = (start, length);
        Ok(())
    }

    /// Whether the buffer has all of `start..end`.
    #[inline]
    pub fn holds(&self, start: u64, end: u64) -> bool {
        self.start <= start && end <= self.start + self.filled as u64
    }

    /// The content from the source's `offset` on, which must lie within it.
    #[inline]
    pub fn from(&self, offset: u64) -> &[u8] {
        &self.storage[(offset - self.start) as usize..self.filled]
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        /// More than one file's identification holds at once; the bound matters to deeply nested archives.
        const MOST_SPARE: usize = 16;
        if !self.storage.is_empty() {
            // While a thread ends its spares are gone already, and this one is simply freed.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() < MOST_SPARE {
                    spare.push(std::mem::take(&mut self.storage));
                }
            });
        }
    }
}
