//! A seeded hash that gives every prefix of a scope in one pass, which hashing libraries do not offer.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

/// Differs between processes, so that nobody can prepare scopes that collide.
static SEED: LazyLock<[u64; 2]> = LazyLock::new(|| {
    let random = RandomState::new();
    [random.hash_one(0), random.hash_one(1) | 1]
});

#[inline]
pub fn hash(bytes: &[u8]) -> u64 {
    State::after(bytes).finish(bytes)
}

/// The hash of some whole eight-byte words.
#[derive(Clone, Copy)]
pub struct State {
    pub bits: u64,
    multiplier: u64,
}

impl State {
    #[inline]
    pub fn new() -> Self {
        let [bits, multiplier] = *SEED;
        Self { bits, multiplier }
    }

    /// The state after all the whole words of `bytes`.
    #[inline]
    pub fn after(bytes: &[u8]) -> Self {
        bytes.as_chunks().0.iter().fold(Self::new(), Self::mix)
    }

    #[inline]
    pub fn mix(self, word: &[u8; 8]) -> Self {
        Self { bits: fold(self.bits ^ u64::from_le_bytes(*word), self.multiplier), ..self }
    }

    /// The hash of `bytes`, whose whole words this state has taken in.
    #[inline]
    pub fn finish(self, bytes: &[u8]) -> u64 {
        let ending = match bytes.last_chunk() {
            Some(last) => u64::from_le_bytes(*last),
            None => bytes.iter().fold(0, |ending, byte| ending << 8 | u64::from(*byte)),
        };
        fold(self.bits ^ ending, self.multiplier ^ (bytes.len() as u64).wrapping_mul(GOLDEN_RATIO))
    }
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a).wrapping_mul(u128::from(b));
    product as u64 ^ (product >> 64) as u64
}
