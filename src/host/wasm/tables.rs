//! Copies of the tables in use, since WebAssembly cannot read an `ArrayBuffer` in place.
//!
//! JS owns the originals, so copies can go at any time and nothing waits for a finalizer. Nobody says
//! when an original dies, so all copies are cleared whenever the new ones pass a budget. A table that is
//! asked for again after that was alive at the clearing. It is a survivor, and does not count as new.
//!
//! Take 300 sets of 80 KB, used in turn. Their first round passes the budget twice. In the second, 200
//! are survivors and the rest are still here, so nothing is cleared again. Sets that are used once never
//! survive, and take 8 MB however many they are.

use std::cell::RefCell;

use bytemuck::cast_slice;
use hashbrown::HashTable;

use super::{Handle, imports};
use crate::host::{Failure, Result};

/// The budget for new tables is this, or the bytes of the survivors if that is more, since a clearing
/// costs copying them again.
const LEAST_BUDGET: usize = 8 << 20;

thread_local! {
    static COPIES: RefCell<Copies> = const { RefCell::new(Copies::after(0)) };
}

struct Copies {
    by_id: HashTable<(u64, Contents)>,
    new_bytes: usize,
    survivor_bytes: usize,
    /// Ids count up in the order of first use, so a survivor's is at most this.
    last_id_at_clearing: u64,
    last_id: u64,
}

/// The bytes of a buffer, aligned as a table needs.
pub struct Contents {
    words: Vec<u32>,
    length: usize,
}

impl Contents {
    /// `buffer` is an `ArrayBuffer`.
    pub fn of(buffer: Handle) -> Result<Self> {
        let length = imports::byte_length(buffer) as usize;
        let mut words = Vec::new();
        words.try_reserve_exact(length.div_ceil(4)).map_err(|_| Failure::OutOfMemory)?;
        words.resize(length.div_ceil(4), 0);
        // SAFETY: `words` has room for `length` bytes.
        unsafe { imports::copy_bytes(buffer, words.as_mut_ptr().cast(), length) };
        Ok(Self { words, length })
    }

    pub fn bytes(&self) -> &[u8] {
        &cast_slice(&self.words)[..self.length]
    }
}

impl Copies {
    const fn after(last_id: u64) -> Self {
        Self {
            by_id: HashTable::new(),
            new_bytes: 0,
            survivor_bytes: 0,
            last_id_at_clearing: last_id,
            last_id,
        }
    }

    #[inline]
    fn find(&self, id: u64) -> Option<&[u8]> {
        self.by_id.find(spread(id), |(other, _)| *other == id).map(|(_, contents)| contents.bytes())
    }

    #[inline]
    fn find_all<const N: usize>(&self, ids: [u64; N]) -> Option<[&[u8]; N]> {
        let mut tables: [&[u8]; N] = [&[]; N];
        for (table, id) in tables.iter_mut().zip(ids) {
            *table = self.find(id)?;
        }
        Some(tables)
    }

    #[cold]
    fn add(&mut self, buffers: &[Handle], ids: &[u64]) -> Result<()> {
        // Survivors may fill the memory, so a failed copy is a reason to clear too.
        if self.new_bytes > LEAST_BUDGET.max(self.survivor_bytes) || self.copy(buffers, ids).is_err() {
            *self = Self::after(self.last_id);
            self.copy(buffers, ids)?;
        }
        Ok(())
    }

    fn copy(&mut self, buffers: &[Handle], ids: &[u64]) -> Result<()> {
        for (buffer, id) in buffers.iter().zip(ids) {
            if self.find(*id).is_none() {
                let contents = Contents::of(*buffer)?;
                let is_new = *id > self.last_id_at_clearing;
                *(if is_new { &mut self.new_bytes } else { &mut self.survivor_bytes }) +=
                    contents.length + size_of::<(u64, Contents)>();
                self.last_id = self.last_id.max(*id);
                self.by_id.insert_unique(spread(*id), (*id, contents), |(id, _)| spread(*id));
            }
        }
        Ok(())
    }
}

/// The hash table also uses the top bits of the low 32, which are all zero in the ids 1, 2, 3 and so on.
#[inline]
fn spread(id: u64) -> u64 {
    u64::from((id as u32).wrapping_mul(0x9e37_79b9))
}

#[inline]
pub fn with<const N: usize, T>(
    buffers: [Handle; N],
    read: impl FnOnce([&[u8]; N]) -> T,
) -> Result<Option<T>> {
    let ids = buffers.map(|buffer| imports::table_id(buffer) as u64);
    if ids.contains(&0) {
        return Ok(None);
    }
    COPIES.with_borrow_mut(|copies| {
        if let Some(tables) = copies.find_all(ids) {
            return Ok(Some(read(tables)));
        }
        copies.add(&buffers, &ids)?;
        Ok(copies.find_all(ids).map(read))
    })
}

/// Tells JS how much of a large memory is in use between calls.
#[unsafe(no_mangle)]
extern "C" fn table_bytes() -> f64 {
    COPIES.with_borrow(|copies| (copies.new_bytes + copies.survivor_bytes) as f64)
}
