//! Lays slices out in one buffer, and finds them there again.
//!
//! A `ScopeSet` or `RoleResolver` keeps its data in an `ArrayBuffer`, which the garbage collector can
//! free at any time; native memory would wait for the event loop. A table is meaningful only in the
//! process that wrote it, and is never stored. Readers trust nothing in it.

use bytemuck::{Pod, cast_slice, cast_slice_mut, try_cast_slice};

/// A table that is being written, or has been.
#[derive(Default)]
pub struct Writer(Vec<u32>);

impl Writer {
    /// Writes the length in bytes, and then the bytes, padded to a whole word.
    pub(crate) fn section<T: Pod>(&mut self, items: &[T]) {
        let bytes: &[u8] = cast_slice(items);
        self.0.push(bytes.len() as u32);
        let start = self.0.len();
        self.0.resize(start + bytes.len().div_ceil(4), 0);
        cast_slice_mut(&mut self.0[start..])[..bytes.len()].copy_from_slice(bytes);
    }

    /// The table so far.
    pub fn bytes(&self) -> &[u8] {
        cast_slice(&self.0)
    }
}

/// The part of a table that is still to be read.
pub struct Reader<'a>(&'a [u32]);

impl<'a> Reader<'a> {
    /// `None` unless the bytes are whole, aligned words.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        try_cast_slice(bytes).ok().map(Self)
    }

    #[inline]
    pub(crate) fn section<T: Pod>(&mut self) -> Option<&'a [T]> {
        let (length, rest) = self.0.split_first()?;
        let (words, rest) = rest.split_at_checked(length.div_ceil(4) as usize)?;
        self.0 = rest;
        try_cast_slice(cast_slice::<u32, u8>(words).get(..*length as usize)?).ok()
    }
}
