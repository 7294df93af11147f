//! The scopes that the roles lead to by themselves, and what each grants, worked out once.
//!
//! Most of an expansion is then a walk over numbers. These are in sorted order, so sorting the result
//! compares no text, and JS keeps one string for each.

use super::rules::Rules;
use super::walk::{Budget, Walk};
use crate::index::Index;
use crate::list::ScopeList;
use crate::set;
use crate::sort::sort;
use crate::table::{Reader, Writer};

/// A role, and the number of a scope that it grants.
pub type Grant = [u32; 2];

/// In place of a range of grants, for a scope that the budget did not stretch to.
const NOT_WORKED_OUT: [u32; 2] = [u32::MAX; 2];

#[derive(Clone, Copy, Default)]
pub struct Known<'a> {
    pub index: Index<'a>,
    /// For each scope, where its grants start and end.
    ranges: &'a [[u32; 2]],
    grants: &'a [Grant],
    /// See [`set::first_unsatisfied`].
    first_unsatisfied: &'a [u32],
}

impl<'a> Known<'a> {
    /// Works out as much as the budget allows, and writes it.
    pub fn write(rules: &Rules, budget: Budget, table: &mut Writer) {
        let nothing = Known::default();
        let mut walk = Walk::new(rules, &nothing, budget);
        let (mut ranges, mut grants) = (Vec::new(), Vec::new());
        if rules.patterns().iter().all(|pattern| walk.reach(pattern).is_ok()) {
            // With nothing known, scopes are numbered in the order in which they are reached.
            while let Some(&scope) = walk.reached().get(ranges.len()) {
                let start = grants.len() as u32;
                if walk.follow(scope, |grant, _| grants.push(grant)).is_err() {
                    grants.truncate(start as usize);
                    break;
                }
                ranges.push([start, grants.len() as u32]);
            }
        }

        let mut order = walk.reached().to_vec();
        sort(walk.fresh(), &mut order);
        let mut ranks = vec![0; order.len()];
        for (rank, scope) in (0..).zip(&order) {
            ranks[*scope as usize] = rank;
        }
        let sorted: ScopeList = order.iter().map(|scope| walk.fresh().get(*scope)).collect();
        let range_of = |scope: &u32| ranges.get(*scope as usize).copied().unwrap_or(NOT_WORKED_OUT);
        Index::hashing(sorted.scopes(), &mut Vec::new()).write(table);
        table.section(&order.iter().map(range_of).collect::<Vec<_>>());
        table
            .section(&grants.iter().map(|[role, scope]| [*role, ranks[*scope as usize]]).collect::<Vec<_>>());
        table.section(&set::first_unsatisfied(walk.fresh(), &order));
    }

    pub fn read(table: &mut Reader<'a>) -> Option<Self> {
        let (index, ranges, grants) = (Index::read(table)?, table.section()?, table.section()?);
        let known = Self { index, ranges, grants, first_unsatisfied: table.section()? };
        let count = known.count() as usize;
        (known.ranges.len() == count && known.first_unsatisfied.len() == count).then_some(known)
    }

    /// Appends, sorted and normalized, the scopes whose bits are set.
    pub fn normalized(&self, bits: &[u64], scopes: &mut Vec<u32>) {
        let mut unsatisfied_from = 0;
        for (first, mut bits) in (0..).step_by(64).zip(bits.iter().copied()) {
            while bits != 0 {
                let scope = first + bits.trailing_zeros();
                bits &= bits - 1;
                if scope >= unsatisfied_from {
                    unsatisfied_from = self.first_unsatisfied[scope as usize];
                    scopes.push(scope);
                }
            }
        }
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.index.scopes().len()
    }

    /// `None` if they are not worked out.
    #[inline]
    pub fn grants(&self, scope: u32) -> Option<&'a [Grant]> {
        let [start, end] = *self.ranges.get(scope as usize)?;
        self.grants.get(start as usize..end as usize)
    }
}
