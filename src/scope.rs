//! What a scope is, when one satisfies another, and how two are ordered.

use std::cmp::Ordering;

use bytemuck::{Pod, cast_slice};

/// A UTF-16 code unit, or a byte of the encoding in [`crate::list`]. Both give the same answers.
pub trait Unit: Pod + Ord + From<u8> {}
impl Unit for u8 {}
impl Unit for u16 {}

/// Whether the scope is all printable ASCII.
#[inline]
pub fn is_valid<U: Unit>(scope: &[U]) -> bool {
    let printable = |unit: &U| (*unit >= U::from(b' ')) & (*unit <= U::from(b'~'));
    // Without an early exit a block compiles to a few vector instructions.
    let block_is_valid = |block: &[U; 16]| block.iter().fold(true, |all, u| all & printable(u));
    match scope.last_chunk() {
        Some(last) => block_is_valid(last) && scope.as_chunks().0.iter().all(block_is_valid),
        None => scope.iter().all(printable),
    }
}

/// What stands before the final `*`, if the scope ends in one.
#[inline]
pub fn stem<U: Unit>(scope: &[U]) -> Option<&[U]> {
    let (last, stem) = scope.split_last()?;
    (*last == U::from(b'*')).then_some(stem)
}

/// The scope without its final `*`, and whether it had one.
#[inline]
pub fn split_star<U: Unit>(scope: &[U]) -> (&[U], bool) {
    let starred = stem(scope).is_some();
    (&scope[..scope.len() - usize::from(starred)], starred)
}

/// Whether holding `held` grants `required`. Every grant in the library comes down to this.
#[inline]
pub fn satisfies<U: Unit>(held: &[U], required: &[U]) -> bool {
    let (body, starred) = split_star(held);
    (starred | (body.len() == required.len())) && starts_with(required, body)
}

/// Orders by code unit with the final `*` removed; on a tie the starred scope is first.
#[inline]
pub fn compare<U: Unit>(a: &[U], b: &[U]) -> Ordering {
    let (a, a_starred) = split_star(a);
    let (b, b_starred) = split_star(b);
    let shared = shared_length(a, b);
    match (a.get(shared), b.get(shared)) {
        (Some(a), Some(b)) => a.cmp(b),
        _ => a.len().cmp(&b.len()).then(b_starred.cmp(&a_starred)),
    }
}

#[inline]
pub fn equal<U: Unit>(a: &[U], b: &[U]) -> bool {
    a.len() == b.len() && starts_with(a, b)
}

#[inline]
pub fn starts_with<U: Unit>(scope: &[U], prefix: &[U]) -> bool {
    // Scopes share their beginnings, so the end of the prefix is the quickest to differ.
    scope
        .get(..prefix.len())
        .is_some_and(|start| start.last() == prefix.last() && shared_length(start, prefix) == prefix.len())
}

/// How many units `a` and `b` begin with in common.
///
/// Compares words in line, because musl's `memcmp` goes a byte at a time.
#[inline]
pub fn shared_length<U: Unit>(a: &[U], b: &[U]) -> usize {
    let length = a.len().min(b.len());
    let (a, b): (&[u8], &[u8]) = (cast_slice(&a[..length]), cast_slice(&b[..length]));
    let (Some(a_last), Some(b_last)) = (a.last_chunk(), b.last_chunk()) else {
        return a.iter().zip(b).take_while(|(a, b)| a == b).count() / size_of::<U>();
    };
    let difference = |a: &[u8; 8], b: &[u8; 8]| u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
    let end_of_match =
        |offset: usize, bits: u64| (offset + bits.trailing_zeros() as usize / 8) / size_of::<U>();
    for (word, (a, b)) in a.as_chunks().0.iter().zip(b.as_chunks().0).enumerate() {
        let bits = difference(a, b);
        if bits != 0 {
            return end_of_match(word * 8, bits);
        }
    }
    end_of_match(a.len() - 8, difference(a_last, b_last))
}
