//! Walks from every role when a resolver is built, to find the known scopes.

use super::known::{Known, NOT_WORKED_OUT};
use super::rules::Rules;
use super::walk::{Budget, Walk};
use crate::set;
use crate::store::index::Index;
use crate::store::list::ScopeList;
use crate::store::sort::sort;
use crate::store::table::Writer;

/// Works out as much as the budget allows, and writes it.
pub fn write_known(rules: &Rules, budget: Budget, table: &mut Writer) {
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
    Known {
        index: Index::hashing(sorted.scopes(), &mut Vec::new()),
        ranges: &order.iter().map(range_of).collect::<Vec<_>>(),
        grants: &grants.iter().map(|[role, scope]| [*role, ranks[*scope as usize]]).collect::<Vec<_>>(),
        first_unsatisfied: &set::first_unsatisfied(walk.fresh(), &order),
    }
    .write(table);
}
