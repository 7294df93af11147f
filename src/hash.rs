//! A seeded hash that gives every prefix of a scope in one pass, which hashing libraries do not offer.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

/// Differs between processes, so that nobody can prepare scopes that collide.
static SEED: LazyLock<[u64; 2]> = LazyLock::new(|| {
    let random = RandomState::new();
    [random.hash_one(0), random.hash_one(1) | 1]
});

pub fn hash(bytes: &[u8]) -> u64 {
    PrefixHasher::new(bytes).prefix(bytes.len())
}

pub struct PrefixHasher<'a> {
    bytes: &'a [u8],
    words_mixed: usize,
    state: u64,
    multiplier: u64,
}

impl<'a> PrefixHasher<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        let [state, multiplier] = *SEED;
        Self { bytes, words_mixed: 0, state, multiplier }
    }

    /// The hash of the first `length` bytes. Lengths must be asked for in rising order.
    #[inline]
    pub fn prefix(&mut self, length: usize) -> u64 {
        let prefix = &self.bytes[..length];
        for word in &prefix.as_chunks().0[self.words_mixed..] {
            self.state = fold(self.state ^ u64::from_le_bytes(*word), self.multiplier);
        }
        self.words_mixed = length / 8;
        fold(fold(self.state ^ ending(prefix), self.multiplier) ^ length as u64, GOLDEN_RATIO)
    }
}

pub const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// The last eight bytes, or all of fewer, as a number.
#[inline]
pub fn ending(bytes: &[u8]) -> u64 {
    match bytes.last_chunk() {
        Some(last) => u64::from_be_bytes(*last),
        None => bytes.iter().fold(0, |ending, byte| ending << 8 | u64::from(*byte)),
    }
}

#[inline]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}
