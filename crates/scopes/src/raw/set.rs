//! Normalizing, merging and intersecting sets of scopes.
//!
//! Two sets arrive as one list: the first is the positions before `split`, the second the rest.
//! Unsorted input is never an error; it gets what one pass over it gives.

use std::cmp::Ordering;

use crate::raw::scope;
use crate::raw::store::index::Index;
use crate::raw::store::list::Scopes;
use crate::raw::store::sort::sort;

/// Says of each scope in turn whether the last one kept satisfies it. If not, it is kept.
#[inline]
pub fn superfluity_test<'a>() -> impl FnMut(&'a [u8]) -> bool {
    let mut last_kept = None;
    move |next| {
        let superfluous = last_kept.is_some_and(|kept| scope::satisfies(kept, next));
        if !superfluous {
            last_kept = Some(next);
        }
        superfluous
    }
}

/// Drops each scope that is satisfied by the last one kept.
pub fn normalize(scopes: Scopes, positions: &mut Vec<u32>) {
    let mut is_superfluous = superfluity_test();
    positions.retain(|position| !is_superfluous(scopes.get(*position)));
}

/// The same for positions in any order.
pub fn sort_and_normalize(scopes: Scopes, positions: &mut Vec<u32>) {
    sort(scopes, positions);
    normalize(scopes, positions);
}

/// For each of some sorted scopes, the rank of the first later one that it does not satisfy. With
/// that, any subset can be normalized by its ranks alone.
///
/// The later scopes that one satisfies follow it without a gap, and such runs nest.
pub(crate) fn first_unsatisfied(scopes: Scopes, sorted: &[u32]) -> Vec<u32> {
    let mut ends = vec![0; sorted.len()];
    for (rank, held) in sorted.iter().enumerate().rev() {
        let mut end = rank + 1;
        while sorted.get(end).is_some_and(|next| scope::satisfies(scopes.get(*held), scopes.get(*next))) {
            end = ends[end] as usize;
        }
        ends[rank] = end as u32;
    }
    ends
}

/// Appends the merge of two sorted, normalized sets.
pub fn merge(
    scopes: Scopes,
    first: impl IntoIterator<Item = u32>,
    second: impl IntoIterator<Item = u32>,
    merged: &mut Vec<u32>,
) {
    let with_text = |position| (position, scopes.get(position));
    let (mut first, mut second) = (first.into_iter().map(with_text), second.into_iter().map(with_text));
    let (mut a, mut b) = (first.next(), second.next());
    loop {
        let (order, (position, taken)) = match (a, b) {
            (Some(a), Some(b)) => {
                let order = scope::compare(a.1, b.1);
                (order, if order.is_le() { a } else { b })
            }
            (Some(a), None) => (Ordering::Less, a),
            (None, Some(b)) => (Ordering::Greater, b),
            (None, None) => return,
        };
        merged.push(position);
        if order.is_le() {
            a = first.next();
        }
        if order.is_ge() {
            b = second.next();
        }
        // Only a starred scope swallows what follows: a repeat within one input is kept.
        if scope::stem(taken).is_some() {
            while a.is_some_and(|(_, next)| scope::satisfies(taken, next)) {
                a = first.next();
            }
            while b.is_some_and(|(_, next)| scope::satisfies(taken, next)) {
                b = second.next();
            }
        }
    }
}

/// Gives both sets sorted, one after the other, and then their union.
pub fn sort_and_unite(scopes: Scopes, split: u32, answer: &mut Vec<u32>) {
    answer.clear();
    answer.extend(0..scopes.len());
    let (first, second) = answer.split_at_mut(split as usize);
    let [first, second] = [first, second].map(|set| {
        sort(scopes, set);
        let mut normalized = set.to_vec();
        normalize(scopes, &mut normalized);
        normalized
    });
    merge(scopes, first, second, answer);
}

/// Appends the scopes of each set that the other satisfies, in their order and without repeats.
pub fn intersect(scopes: Scopes, split: u32, memory: &mut Vec<u32>, common: &mut Vec<u32>) {
    const FIRST: u8 = 1;
    const SECOND: u8 = 2;
    // Which sets hold each scope, noted where it first appears. A repeat has neither bit.
    let mut holders = vec![0; scopes.len() as usize];
    let both = Index::hashing_and_noting(scopes, memory, |position, first_appearance| {
        holders[first_appearance as usize] |= if position < split { FIRST } else { SECOND };
    });
    common.extend((0..scopes.len()).filter(|position| match holders[*position as usize] {
        0 => false,
        only @ (FIRST | SECOND) => {
            both.any_wildcard(scopes.get(*position), |wildcard| holders[wildcard as usize] != only, |_| true)
        }
        _ => true,
    }));
}
