//! The scopes that someone holds, as numbers. The core's own code sorts and searches them.

use std::ops::{Deref, Range};
use std::rc::Rc;

use itertools::Itertools;
use scopes::raw::normalized::Normalized;
use scopes::raw::store::list::ScopeList;
use scopes::{raw, scope};

use super::stronger::stronger_texts;
use super::{Required, Scope};
use crate::collections::Set;

/// Sorted and normalized. Clones share their memory.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Held(pub(super) Rc<[Scope]>);

/// What changes between two sets. A weaker scope than one that was held is no gain.
#[derive(Debug, Default)]
pub struct Difference {
    pub gained: Vec<Scope>,
    pub lost: Vec<Scope>,
}

impl<'a> Normalized<'a> for &'a Held {
    #[inline]
    fn count(self) -> u32 {
        self.0.len() as u32
    }

    #[inline]
    fn at(self, rank: u32) -> &'a [u8] {
        self.0[rank as usize].marked().as_bytes()
    }
}

impl FromIterator<Scope> for Held {
    fn from_iter<I: IntoIterator<Item = Scope>>(scopes: I) -> Self {
        let scopes = Set::from_iter(scopes);
        let texts: ScopeList = scopes.iter().map(|scope| scope.marked()).collect();
        let mut positions = (0..scopes.len() as u32).collect();
        raw::set::sort_and_normalize(texts.scopes(), &mut positions);
        Self(positions.into_iter().map(|position| scopes[position as usize]).collect())
    }
}

impl Deref for Held {
    type Target = [Scope];

    fn deref(&self) -> &[Scope] {
        &self.0
    }
}

impl Held {
    pub fn of(scopes: &[Scope]) -> Self {
        scopes.iter().copied().collect()
    }

    /// The scope of this set that satisfies a required one.
    pub fn granting(&self, required: Scope) -> Option<Scope> {
        Normalized::granting(self, required.marked().as_bytes()).map(|rank| self.0[rank as usize])
    }

    pub fn grants(&self, required: Scope) -> bool {
        self.granting(required).is_some()
    }

    /// Whether it satisfies all that a scope does.
    pub fn covers(&self, scope: Scope) -> bool {
        Normalized::covers(self, scope.marked().as_bytes())
    }

    /// The same, where a stronger scope will do.
    pub fn can_do(&self, scope: Scope) -> bool {
        self.covers(scope)
            || stronger_texts(scope).any(|stronger| Normalized::covers(self, stronger.as_bytes()))
    }

    pub fn satisfies(&self, required: &Required) -> bool {
        required.is_satisfied_by(|scope| self.grants(*scope))
    }

    pub fn missing(&self, required: &Required) -> Option<Required> {
        required.missing_from(|scope| self.grants(*scope))
    }

    /// Its scopes that grant any of the same as another does.
    pub fn overlapping(&self, scope: Scope) -> &[Scope] {
        &self.0[self.ranks_overlapping(scope)]
    }

    /// The same for any of several.
    pub fn overlapping_any(&self, scopes: &[Scope]) -> Vec<Scope> {
        let ranks = scopes.iter().map(|scope| self.ranks_overlapping(*scope)).kmerge().dedup();
        ranks.map(|rank| self.0[rank]).collect()
    }

    fn ranks_overlapping(&self, scope: Scope) -> Range<usize> {
        let text = scope.marked().as_bytes();
        let covered = self.covered_by(text);
        let ranks = match covered.is_empty().then(|| Normalized::granting(self, text)) {
            Some(Some(wider)) => wider..wider + 1,
            _ => covered,
        };
        ranks.start as usize..ranks.end as usize
    }

    /// Without the scopes that have an unknown part.
    pub fn known_part(&self) -> Self {
        Self(self.iter().copied().filter(|scope| scope.is_known()).collect())
    }

    /// Its scopes that the other set does not list. Most are in both, and cost one comparison of numbers.
    pub fn not_listed_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Scope> {
        let (mut own, mut others) = (&self.0[..], &other.0[..]);
        std::iter::from_fn(move || {
            loop {
                let shared = own.iter().zip(others).take_while(|(a, b)| a == b).count();
                (own, others) = (&own[shared..], &others[shared..]);
                let next = own.first()?.marked();
                if others.first().is_none_or(|other| scope::compare(other.marked(), next).is_gt()) {
                    return own.split_off_first().copied();
                }
                others = &others[1..];
            }
        })
    }

    /// What changes on the way from this set to another.
    pub fn difference_to(&self, after: &Self) -> Difference {
        if self == after {
            return Difference::default();
        }
        Difference {
            gained: after.not_listed_in(self).filter(|scope| !self.can_do(*scope)).collect(),
            lost: self.not_listed_in(after).filter(|scope| !after.covers(*scope)).collect(),
        }
    }
}
