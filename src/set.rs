//! Normalizing, merging and intersecting sets of scopes.
//!
//! Two sets arrive as one list: the first is the positions before `split`, the second the rest.
//! Unsorted input is never an error; it gets what one pass over it gives.

use std::cmp::Ordering;

use crate::index::Index;
use crate::list::Scopes;
use crate::scope;
use crate::sort::sort;

/// Drops each scope that is satisfied by the last one kept.
pub fn normalize(scopes: Scopes, positions: &mut Vec<u32>) {
    positions.dedup_by(|next, kept| scope::satisfies(scopes.get(*kept), scopes.get(*next)));
}

pub fn sort_and_normalize(scopes: Scopes, positions: &mut Vec<u32>) {
    sort(scopes, positions);
    normalize(scopes, positions);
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
pub fn intersect(scopes: Scopes, split: u32, memory: &mut [Vec<u32>; 2], common: &mut Vec<u32>) {
    let [first_memory, second_memory] = memory;
    // Each set is also searched for its own repeats.
    let first = Index::for_lookups(scopes.slice(0..split), scopes.len(), first_memory);
    let second = Index::for_lookups(scopes.slice(split..scopes.len()), scopes.len(), second_memory);
    for (position, scope) in (0..).zip(first.scopes().iter()) {
        if second.satisfies(scope) && first.position(scope) == Some(position) {
            common.push(position);
        }
    }
    for (position, scope) in (0..).zip(second.scopes().iter()) {
        if first.position(scope).is_none()
            && first.satisfies(scope)
            && second.position(scope) == Some(position)
        {
            common.push(split + position);
        }
    }
}
