//! Questions to a set that is already sorted and normalized, which a binary search answers.
//!
//! In such a set nothing stands between a wildcard and the place of a scope that it satisfies, since the wildcard
//! would satisfy that too. So only the last scope before that place can grant:
//!
//! ```text
//! a    b*    |    c           The place of `b1` is marked, and `b*` is before it.
//! ```
//!
//! The place is found for the required scope as plain text. Sorted as a wildcard, `a*` would come before `a**`,
//! which satisfies it.

use std::ops::Range;

use super::scope;
use super::store::list::Scopes;

/// Scopes that are sorted and normalized. A scope's rank is its place in that order.
pub trait Normalized<'a>: Copy {
    /// How many there are.
    fn count(self) -> u32;

    /// The scope of this rank.
    fn at(self, rank: u32) -> &'a [u8];

    /// The rank of the scope that satisfies `required`.
    fn granting(self, required: &[u8]) -> Option<u32> {
        let is_before = |held| scope::compare_parts(scope::split_star(held), (required, false)).is_le();
        let rank = partition(self, 0..self.count(), is_before).checked_sub(1)?;
        scope::satisfies(self.at(rank), required).then_some(rank)
    }

    /// Whether the set satisfies all that `other` does.
    fn covers(self, other: &[u8]) -> bool {
        let place = partition(self, 0..self.count(), |held| scope::compare(held, other).is_le());
        place.checked_sub(1).is_some_and(|rank| scope::covers(self.at(rank), other))
    }

    /// The ranks of the scopes that a wildcard covers.
    fn covered_by(self, wildcard: &[u8]) -> Range<u32> {
        let start = partition(self, 0..self.count(), |held| scope::compare(held, wildcard).is_lt());
        start..partition(self, start..self.count(), |held| scope::covers(wildcard, held))
    }

    /// Gives the union with the sorted, normalized scopes of `added` at `positions`. Its numbers count through
    /// this set and on through `added`: with three scopes, `[0, 3, 1, 2]` has `added[0]` in second place.
    ///
    /// Callers add few scopes to many, so this searches for their places where a merge would read all.
    fn unite(self, added: Scopes, positions: &[u32], union: &mut Vec<u32>) {
        let mut next = 0;
        for position in positions {
            let scope = added.get(*position);
            let place = place_from(self, next, scope);
            union.extend(next..place);
            next = place;
            if !place.checked_sub(1).is_some_and(|rank| scope::satisfies(self.at(rank), scope)) {
                union.push(self.count() + position);
                next = end_of_run(self, place, scope);
            }
        }
        union.extend(next..self.count());
    }

    /// The same for the intersection: each scope of either set that the other covers.
    fn intersect(self, other: Scopes, positions: &[u32], common: &mut Vec<u32>) {
        let mut next = 0;
        for position in positions {
            let scope = other.get(*position);
            let place = place_from(self, next, scope);
            next = place;
            if place.checked_sub(1).is_some_and(|rank| scope::covers(self.at(rank), scope)) {
                common.push(self.count() + position);
            } else {
                next = end_of_run(self, place, scope);
                common.extend(place..next);
            }
        }
    }
}

/// The caller knows that they are in order.
impl<'a> Normalized<'a> for Scopes<'a> {
    #[inline]
    fn count(self) -> u32 {
        self.len()
    }

    #[inline]
    fn at(self, rank: u32) -> &'a [u8] {
        self.get(rank)
    }
}

/// The first of these ranks whose scope fails a test. The test must hold up to some rank, and not after it.
#[inline]
fn partition<'a>(set: impl Normalized<'a>, mut ranks: Range<u32>, holds: impl Fn(&'a [u8]) -> bool) -> u32 {
    while !ranks.is_empty() {
        let middle = ranks.start.midpoint(ranks.end);
        ranks = if holds(set.at(middle)) { middle + 1..ranks.end } else { ranks.start..middle };
    }
    ranks.start
}

/// The first rank from `start` on that sorts after the scope. Its steps grow, so a near place is found quickly.
#[inline]
fn place_from<'a>(set: impl Normalized<'a>, start: u32, scope: &[u8]) -> u32 {
    let is_before = |held| scope::compare(held, scope).is_le();
    let mut reach = 1;
    while start + reach < set.count() && is_before(set.at(start + reach)) {
        reach *= 4;
    }
    partition(set, start + reach / 4..set.count().min(start + reach), is_before)
}

/// The first rank from `start` on that the scope does not satisfy.
#[inline]
fn end_of_run<'a>(set: impl Normalized<'a>, start: u32, scope: &[u8]) -> u32 {
    (start..set.count()).find(|rank| !scope::satisfies(scope, set.at(*rank))).unwrap_or(set.count())
}
