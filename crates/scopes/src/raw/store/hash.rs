//! A seeded hash that gives every prefix of a scope in one pass, which hashing libraries do not offer.

use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;

/// Differs between processes, so that nobody can prepare scopes that collide.
static SEED: OnceLock<[u64; 2]> = OnceLock::new();

/// For a host to set where `RandomState` has no entropy.
pub static ENTROPY: OnceLock<fn(u64) -> u64> = OnceLock::new();

fn random_seed() -> [u64; 2] {
    let random = RandomState::new();
    let word = |index| ENTROPY.get().map_or_else(|| random.hash_one(index), |entropy| entropy(index));
    [word(0), word(1) | 1]
}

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
        let [bits, multiplier] = *SEED.get_or_init(random_seed);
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

/// WebAssembly has no wide multiplication, so there each half of `a` meets the other half of `b`.
#[cfg(target_family = "wasm")]
#[inline]
fn fold(a: u64, b: u64) -> u64 {
    let low = |word: u64| u64::from(word as u32);
    let mixed = low(a).wrapping_mul(b >> 32) ^ (a >> 32).wrapping_mul(low(b)).rotate_left(32);
    // A product carries only upwards, and slots are chosen by the low bits. Without this, scopes that differ
    // only in the third or fourth byte of a word would share a slot.
    mixed ^ (mixed >> 32)
}

#[cfg(not(target_family = "wasm"))]
#[inline]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a).wrapping_mul(u128::from(b));
    product as u64 ^ (product >> 64) as u64
}
