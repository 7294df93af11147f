//! Sorts scopes into the order of [`scope::compare`].
//!
//! Comparing scopes pair by pair reads their long shared prefixes again and again. So a large group
//! is sorted by the seven bytes after what all of it shares, and each run of ties is a new group.

use std::ops::Range;

use super::list::Scopes;
use crate::raw::scope;

/// A group up to this size is sorted by comparing its scopes.
const COMPARE_UP_TO: usize = 16;

/// The most bytes of a group's shared prefix that one round skips. Without a bound, two long equal scopes
/// could be compared in full in every round, which is quadratic.
const MOST_SKIPPED: usize = 256;
const KEY_BYTES: usize = 7;
/// The last byte of a key whose scope has more text. In any other key it is lower.
const GOES_ON: u8 = u8::MAX;

#[inline]
pub fn sort(scopes: Scopes, positions: &mut [u32]) {
    if positions.len() <= COMPARE_UP_TO {
        sort_by_insertion(scopes, positions, 0);
    } else if !positions.is_sorted_by(|a, b| scope::compare(scopes.get(*a), scopes.get(*b)).is_le()) {
        sort_by_keys(scopes, positions);
    }
}

/// The standard sort does the same at this size, with far more code in the binary.
fn sort_by_insertion(scopes: Scopes, positions: &mut [u32], shared: usize) {
    let rest = |position: u32| &scopes.get(position)[shared..];
    for last in 1..positions.len() {
        let (moving, mut place) = (positions[last], last);
        let text = rest(moving);
        while place > 0 && scope::compare(text, rest(positions[place - 1])).is_lt() {
            positions[place] = positions[place - 1];
            place -= 1;
        }
        positions[place] = moving;
    }
}

fn sort_by_keys(scopes: Scopes, positions: &mut [u32]) {
    let mut keyed: Vec<(u64, u32)> = Vec::with_capacity(positions.len());
    // Each with the number of bytes that its scopes are known to share.
    let mut groups: Vec<(Range<usize>, usize)> = vec![(0..positions.len(), 0)];
    while let Some((range, known)) = groups.pop() {
        let mut start = range.start;
        let group = &mut positions[range];
        let rest = |position: u32| &scopes.get(position)[known..];
        if group.len() <= COMPARE_UP_TO {
            sort_by_insertion(scopes, group, known);
            continue;
        }
        let body = |position: &u32| {
            let (body, _) = scope::split_star(rest(*position));
            &body[..body.len().min(MOST_SKIPPED)]
        };
        let shared =
            group.iter().map(body).reduce(|a, b| &a[..scope::shared_length(a, b)]).map_or(0, <[u8]>::len);
        keyed.clear();
        keyed.extend(group.iter().map(|position| (key(&rest(*position)[shared..]), *position)));
        keyed.sort_unstable_by_key(|(key, _)| *key);
        for (position, (_, sorted)) in group.iter_mut().zip(&keyed) {
            *position = *sorted;
        }
        for ties in keyed.chunk_by(|a, b| a.0 == b.0) {
            if ties.len() > 1 && ties[0].0 as u8 == GOES_ON {
                groups.push((start..start + ties.len(), known + shared + KEY_BYTES));
            }
            start += ties.len();
        }
    }
}

/// The first bytes, padded with zeros, and then what breaks a tie: the length and the star.
#[inline]
fn key(rest: &[u8]) -> u64 {
    let (body, starred) = scope::split_star(rest);
    if let Some(word) = body.first_chunk() {
        return u64::from_be_bytes(*word) | u64::from(GOES_ON);
    }
    let tie_break = 2 * body.len() as u64 + u64::from(!starred);
    body.iter()
        .zip((1..=KEY_BYTES).rev())
        .fold(tie_break, |key, (byte, place)| key | u64::from(*byte) << (8 * place))
}
