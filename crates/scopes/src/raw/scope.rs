//! What a scope is, when one satisfies another, and how two are ordered.

use std::cmp::Ordering;

use bytemuck::{Pod, cast_slice};

/// A UTF-16 code unit, or a byte of the encoding in [`crate::raw::store::list`]. Both give the same answers.
pub trait Unit: Pod + Ord + From<u8> {}
impl Unit for u8 {}
impl Unit for u16 {}

/// Whether the scope is all printable ASCII, which is 0x20 to 0x7e.
///
/// Callers validate every scope that they are given, so this tests a word of eight bytes at once.
/// Each of three terms sets a bit above 0x7f in the units that are wrong in one way:
///
/// ```text
/// unit                     0x1f   ' '    '~'    0x7f   0xe9
/// itself                   0x1f   0x20   0x7e   0x7f   0xe9 <    not ASCII
/// plus 1                   0x20   0x21   0x7f   0x80 < 0xea <    DEL
/// plus 0x60, 0x80 flipped  0xff < 0x00   0x5e   0x5f   0xc9 <    below a space
/// ```
///
/// A sum carries into the next unit only from one that is already wrong, so it never hides a fault.
#[inline]
pub fn is_valid<U: Unit>(scope: &[U]) -> bool {
    let bytes: &[u8] = cast_slice(scope);
    // The last word may overlap the one before it, which leaves no bytes over.
    let Some(last_word) = bytes.last_chunk::<8>() else {
        return scope.iter().all(|unit| (U::from(b' ')..=U::from(b'~')).contains(unit));
    };
    // A 1 in every unit: 0x0101…01 for bytes, and 0x0001…0001 for UTF-16.
    let ones = u64::MAX / (u64::MAX >> (64 - 8 * size_of::<U>()));
    let terms = |word: &[u8; 8]| {
        let units = u64::from_ne_bytes(*word);
        units | units.wrapping_add(ones) | (units.wrapping_add(0x60 * ones) ^ (0x80 * ones))
    };
    let all_terms = bytes.as_chunks().0.iter().fold(terms(last_word), |bits, word| bits | terms(word));
    all_terms & !(0x7f * ones) == 0
}

/// What stands before the final `*`, if the scope ends in one.
#[inline]
pub(crate) fn stem<U: Unit>(scope: &[U]) -> Option<&[U]> {
    let (last, stem) = scope.split_last()?;
    (*last == U::from(b'*')).then_some(stem)
}

/// The scope without its final `*`, and whether it had one.
#[inline(always)]
pub(crate) fn split_star<U: Unit>(scope: &[U]) -> (&[U], bool) {
    let starred = stem(scope).is_some();
    (&scope[..scope.len().saturating_sub(usize::from(starred))], starred)
}

/// Whether holding `held` grants `required`. Every grant by a wildcard comes down to this. Lookups that find the
/// very same scope use `equal` instead.
#[inline(always)]
pub fn satisfies<U: Unit>(held: &[U], required: &[U]) -> bool {
    let (body, starred) = split_star(held);
    starts_with(required, body) && (starred || body.len() == required.len())
}

/// Whether `held` satisfies all that `other` does. `a**` satisfies `a*`, but does not cover it.
#[inline]
pub fn covers<U: Unit>(held: &[U], other: &[U]) -> bool {
    match stem(other) {
        Some(other) => stem(held).is_some() && satisfies(held, other),
        None => satisfies(held, other),
    }
}

/// Orders by code unit with the final `*` removed; on a tie the starred scope is first.
#[inline(always)]
pub fn compare<U: Unit>(a: &[U], b: &[U]) -> Ordering {
    compare_parts(split_star(a), split_star(b))
}

/// The same for scopes as [`split_star`] gives them.
#[inline(always)]
pub(crate) fn compare_parts<U: Unit>((a, a_starred): (&[U], bool), (b, b_starred): (&[U], bool)) -> Ordering {
    let shared = shared_length(a, b);
    match (a.get(shared), b.get(shared)) {
        (Some(a), Some(b)) => a.cmp(b),
        _ => a.len().cmp(&b.len()).then(b_starred.cmp(&a_starred)),
    }
}

#[inline]
pub(crate) fn equal<U: Unit>(a: &[U], b: &[U]) -> bool {
    a.len() == b.len() && starts_with(a, b)
}

#[inline(always)]
pub(crate) fn starts_with<U: Unit>(scope: &[U], prefix: &[U]) -> bool {
    let Some(start) = scope.get(..prefix.len()) else { return false };
    let (a, b): (&[u8], &[u8]) = (cast_slice(start), cast_slice(prefix));
    match (a.last_chunk::<16>(), b.last_chunk::<16>()) {
        // Scopes share their beginnings, so the end of the prefix is the quickest to differ.
        (Some(a_end), Some(b_end)) => {
            a_end == b_end && a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0).all(|(a, b)| a == b)
        }
        _ => shared_length(a, b) == b.len(),
    }
}

/// How many units `a` and `b` begin with in common.
///
/// Compares blocks in line, because musl's `memcmp` goes a byte at a time.
#[inline(always)]
pub(crate) fn shared_length<U: Unit>(a: &[U], b: &[U]) -> usize {
    let length = a.len().min(b.len());
    let (a, b): (&[u8], &[u8]) = (cast_slice(&a[..length]), cast_slice(&b[..length]));
    let (Some(a_end), Some(b_end)) = (a.last_chunk::<16>(), b.last_chunk::<16>()) else {
        return a.iter().zip(b).take_while(|(a, b)| a == b).count() / size_of::<U>();
    };
    let blocks = a.as_chunks().0.iter().zip(b.as_chunks().0);
    let (offset, (a, b)) = blocks
        .enumerate()
        .find(|(_, (a, b))| a != b)
        .map_or((a.len() - 16, (a_end, b_end)), |(n, pair)| (n * 16, pair));
    let difference = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
    (offset + difference.trailing_zeros() as usize / 8) / size_of::<U>()
}
