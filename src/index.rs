//! Finds the held scopes that satisfy a required one.
//!
//! The plain algorithm tries every held scope, and is what a few lookups get. For many, held scopes
//! are hashed without their final `*`, and each prefix of the required scope is looked up. A bit
//! filter over how the starred scopes end rules out nearly all prefixes before they are hashed.
//! The tables only propose candidates: [`scope::satisfies`] decides.

use crate::hash::{GOLDEN_RATIO, PrefixHasher, ending, hash};
use crate::list::Scopes;
use crate::scope;

/// With no more held scopes than this, or no more lookups, scanning beats building the tables.
pub const SCAN_UP_TO: u32 = 12;

/// A slot holds a position plus one in these bits, and part of the hash in the rest. Zero is vacant.
const POSITION_BITS: u32 = (1 << 24) - 1;

#[derive(Clone, Copy, Debug, Default)]
pub struct Index<'a> {
    scopes: Scopes<'a>,
    /// Open addressing, at most half full. Empty when the scopes are scanned.
    slots: &'a [u32],
    /// As many words as there are slots.
    filter: &'a [u32],
}

impl<'a> Index<'a> {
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

    pub fn hashing(scopes: Scopes<'a>, memory: &'a mut Vec<u32>) -> Self {
        let size = (scopes.len() as usize * 2).next_power_of_two();
        memory.clear();
        memory.resize(size * 2, 0);
        let (slots, filter) = memory.split_at_mut(size);
        for (position, held) in (0..).zip(scopes.iter()) {
            let (body, starred) = scope::split_star(held);
            let hash = hash(body);
            if let Err(vacant) = probe(slots, hash, |other| scope::equal(scopes.get(other), held)) {
                slots[vacant] = tag(hash) | (position + 1);
            }
            let (word, bit) = filter_bit(ending(body), body.len(), size);
            filter[word] |= u32::from(starred) << bit;
        }
        Self { scopes, slots, filter }
    }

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

    #[inline]
    pub fn satisfies(self, required: &[u8]) -> bool {
        self.any_satisfying(required, |_| true)
    }

    /// Offers `accept` the position of each held scope that satisfies `required`, until it takes one.
    /// Of equal scopes, only the first is sure to be offered.
    #[inline]
    pub fn any_satisfying(self, required: &[u8], mut accept: impl FnMut(u32) -> bool) -> bool {
        if self.slots.is_empty() {
            return (0..)
                .zip(self.scopes.iter())
                .any(|(at, held)| scope::satisfies(held, required) && accept(at));
        }
        let mut offer = |hash: u64, is_wanted: &dyn Fn(&[u8]) -> bool| {
            let found = probe(self.slots, hash, |at| {
                let held = self.scopes.get(at);
                is_wanted(held) && scope::satisfies(held, required)
            });
            found.is_ok_and(&mut accept)
        };
        // The scope itself comes first: it is the usual match, and takes one lookup.
        let (body, starred) = scope::split_star(required);
        let is_same = |held: &[u8]| held.len() == required.len() && held.last() == required.last();
        if offer(hash(body), &is_same) {
            return true;
        }
        let mut hasher = PrefixHasher::new(required);
        let mut ending = 0;
        for length in 0..=required.len() {
            let (word, bit) = filter_bit(ending, length, self.filter.len());
            if self.filter[word] >> bit & 1 != 0 && !(starred && length == body.len()) {
                let has_this_stem = |held: &[u8]| scope::stem(held).is_some_and(|stem| stem.len() == length);
                if offer(hasher.prefix(length), &has_this_stem) {
                    return true;
                }
            }
            ending = ending << 8 | required.get(length).map_or(0, |byte| u64::from(*byte));
        }
        false
    }
}

/// The position that `is_wanted` takes, or else the slot where the search ended.
#[inline]
fn probe(slots: &[u32], hash: u64, is_wanted: impl Fn(u32) -> bool) -> Result<u32, usize> {
    let mask = slots.len() - 1;
    let mut at = hash as usize & mask;
    // Bounded, because slots that come from outside may have no vacancy.
    for _ in 0..slots.len() {
        let slot = slots[at];
        let Some(position) = (slot & POSITION_BITS).checked_sub(1) else { break };
        if slot & !POSITION_BITS == tag(hash) && is_wanted(position) {
            return Ok(position);
        }
        at = (at + 1) & mask;
    }
    Err(at)
}

#[inline]
fn tag(hash: u64) -> u32 {
    (hash >> 32) as u32 & !POSITION_BITS
}

#[inline]
fn filter_bit(ending: u64, length: usize, words: usize) -> (usize, u32) {
    let mixed = ending.wrapping_add(length as u64).wrapping_mul(GOLDEN_RATIO);
    ((mixed >> 37) as usize & (words - 1), (mixed >> 59) as u32)
}
