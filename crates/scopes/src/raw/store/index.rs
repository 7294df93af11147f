//! Finds the held scopes that satisfy a required one.
//!
//! The plain algorithm tries every held scope, and is what a few lookups get. For many, held scopes
//! are hashed without their final `*`, and prefixes of the required scope are looked up. A second
//! table says which lengths are worth looking up.
//!
//! The stem of `queue:create*` has 12 bytes: the eight-byte word `queue:cr`, and 4 more. So it sets bit 4
//! at the hash of `queue:cr`. A lookup of `queue:create-task` hashes a word at a time, finds that bit after
//! its first word, and looks up its first 12 bytes.
//!
//! The tables only propose candidates; comparing the text decides.

use bytemuck::cast_slice_mut;

use super::hash::{State, hash};
use super::list::Scopes;
use super::table::{Reader, Writer};
use crate::raw::scope;

/// With no more held scopes than this, or no more lookups, scanning beats building the tables.
const SCAN_UP_TO: u32 = 12;

/// A slot holds a position plus one in these bits, and part of the hash in the rest. Zero is vacant.
const POSITION_MASK: u32 = (1 << 24) - 1;

/// Held scopes in any order, ready to be asked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Index<'a> {
    scopes: Scopes<'a>,
    /// Open addressing, at most a third full. Empty when the scopes are scanned.
    slots: &'a [u32],
    /// By the hash of a stem's whole words. Bit `n` is set if the stem has `n` bytes after those.
    stem_ends: &'a [u8],
}

impl<'a> Index<'a> {
    /// One that tries every held scope.
    #[inline]
    pub fn scanning(scopes: Scopes<'a>) -> Self {
        Self { scopes, ..Self::default() }
    }

    /// Whichever of scanning and hashing is quicker for this many lookups.
    #[inline]
    pub fn for_lookups(scopes: Scopes<'a>, lookups: u32, memory: &'a mut Vec<u32>) -> Self {
        if scopes.len().min(lookups) <= SCAN_UP_TO {
            Self::scanning(scopes)
        } else {
            Self::hashing(scopes, memory)
        }
    }

    /// One that builds its tables in `memory`.
    pub fn hashing(scopes: Scopes<'a>, memory: &'a mut Vec<u32>) -> Self {
        Self::hashing_and_noting(scopes, memory, |_, _| {})
    }

    /// Tells `note` each position, and the first position that holds the same scope.
    #[inline]
    pub(crate) fn hashing_and_noting(
        scopes: Scopes<'a>,
        memory: &'a mut Vec<u32>,
        mut note: impl FnMut(u32, u32),
    ) -> Self {
        let size = (scopes.len() as usize * 3).next_power_of_two();
        memory.clear();
        memory.resize(size * 2, 0);
        let (slots, stem_ends) = memory.split_at_mut(size);
        let stem_ends: &mut [u8] = cast_slice_mut(stem_ends);
        for (position, held) in (0..).zip(scopes.iter()) {
            let (body, starred) = scope::split_star(held);
            let state = State::after(body);
            stem_ends[place(state.bits, stem_ends.len())] |= u8::from(starred) << (body.len() % 8);
            let hash = state.finish(body);
            let first =
                probe(slots, hash, |other| scope::equal(scopes.get(other), held)).unwrap_or_else(|vacant| {
                    slots[vacant] = tag(hash) | (position + 1);
                    position
                });
            note(position, first);
        }
        Self { scopes, slots, stem_ends }
    }

    /// Adds it to a table, with its scopes.
    pub fn write(self, table: &mut Writer) {
        self.scopes.write(table);
        table.section(self.slots);
        table.section(self.stem_ends);
    }

    /// Finds it there again.
    #[inline]
    pub fn read(table: &mut Reader<'a>) -> Option<Self> {
        let index =
            Self { scopes: Scopes::read(table)?, slots: table.section()?, stem_ends: table.section()? };
        let has_tables = index.slots.len().is_power_of_two() && index.stem_ends.len().is_power_of_two();
        (has_tables || index.slots.is_empty()).then_some(index)
    }

    /// The held scopes.
    #[inline]
    pub fn scopes(self) -> Scopes<'a> {
        self.scopes
    }

    /// The first position that holds exactly this scope.
    #[inline]
    pub fn position(self, wanted: &[u8]) -> Option<u32> {
        if self.slots.is_empty() {
            return self.scopes.iter().position(|held| scope::equal(held, wanted)).map(|at| at as u32);
        }
        let hash = hash(scope::split_star(wanted).0);
        probe(self.slots, hash, |at| scope::equal(self.scopes.get(at), wanted)).ok()
    }

    /// Whether any held scope satisfies `required`.
    #[inline]
    pub fn satisfies(self, required: &[u8]) -> bool {
        if self.slots.is_empty() {
            return self.scopes.iter().any(|held| scope::satisfies(held, required));
        }
        self.position(required).is_some() || self.any_wildcard(required, |_| true, |_| true)
    }

    /// The positions of the held scopes that satisfy `required`. Of equal ones, only the first is sure to be
    /// there. If `a*` is both held and required it comes twice, as a wildcard and as an exact match.
    pub(crate) fn satisfying(self, required: &[u8]) -> Vec<u32> {
        let mut positions = self.wildcards(required);
        positions.extend(self.position(required));
        positions
    }

    /// The same for starred scopes alone.
    pub(crate) fn wildcards(self, required: &[u8]) -> Vec<u32> {
        let mut positions = Vec::new();
        let collect = |position| {
            positions.push(position);
            false
        };
        self.any_wildcard(required, |_| true, collect);
        positions
    }

    /// Offers `accept` the position of each starred scope that satisfies `required`, until it takes
    /// one. Of equal scopes, only the first is sure to be offered. The text at a position that
    /// `among` rules out is not compared.
    #[inline]
    pub(crate) fn any_wildcard(
        self,
        required: &[u8],
        among: impl Fn(u32) -> bool,
        mut accept: impl FnMut(u32) -> bool,
    ) -> bool {
        if self.slots.is_empty() {
            let is_match = |held| scope::stem(held).is_some() && scope::satisfies(held, required);
            return (0..).zip(self.scopes.iter()).any(|(at, held)| among(at) && is_match(held) && accept(at));
        }
        let mut state = State::new();
        let mut words = required.as_chunks().0.iter();
        let mut length_of_words = 0;
        loop {
            let mut ends = self.stem_ends[place(state.bits, self.stem_ends.len())];
            while ends != 0 {
                let Some(prefix) = required.get(..length_of_words | ends.trailing_zeros() as usize) else {
                    break;
                };
                let found = probe(self.slots, state.finish(prefix), |position| {
                    let held = self.scopes.get(position);
                    among(position)
                        && scope::stem(held).is_some_and(|stem| stem.len() == prefix.len())
                        && scope::satisfies(held, required)
                });
                if found.is_ok_and(&mut accept) {
                    return true;
                }
                ends &= ends - 1;
            }
            let Some(word) = words.next() else { return false };
            state = state.mix(word);
            length_of_words += 8;
        }
    }
}

/// The position that `is_wanted` takes, or else the slot where the search ended.
#[inline(always)]
fn probe(slots: &[u32], hash: u64, is_wanted: impl Fn(u32) -> bool) -> Result<u32, usize> {
    let start = place(hash, slots.len());
    let mut at = start;
    while let Some(position) = (slots[at] & POSITION_MASK).checked_sub(1) {
        if slots[at] & !POSITION_MASK == tag(hash) && is_wanted(position) {
            return Ok(position);
        }
        at = place(at as u64 + 1, slots.len());
        // Slots that come from outside may have no vacancy.
        if at == start {
            break;
        }
    }
    Err(at)
}

/// `size` is a power of two.
#[inline]
fn place(hash: u64, size: usize) -> usize {
    hash as usize & size.wrapping_sub(1)
}

#[inline]
fn tag(hash: u64) -> u32 {
    (hash >> 32) as u32 & !POSITION_MASK
}
