//! Walks from every role when a resolver is built, to find the known scopes.

use super::known::{Known, NOT_WORKED_OUT, Triggered};
use super::rules::Rules;
use super::walk::{Budget, Walk};
use crate::Limit;
use crate::raw::set;
use crate::raw::store::index::Index;
use crate::raw::store::interner::Interner;
use crate::raw::store::list::ScopeList;
use crate::raw::store::sort::sort;
use crate::raw::store::table::Writer;

/// What each scope grants, as [`Known`] has it, but numbered in the order in which the walk reaches them.
#[derive(Default)]
struct Links {
    ranges: Vec<[u32; 2]>,
    triggered: Vec<Triggered>,
    granted: Vec<u32>,
}

impl Links {
    /// Goes on until every scope has its range, or the walk's budget is spent.
    fn work_out(&mut self, rules: &Rules, walk: &mut Walk) -> Result<(), Limit> {
        rules.patterns().iter().try_for_each(|pattern| walk.reach(pattern).map(drop))?;
        // For each role without a parameter: its first entry, and what that cost.
        let mut repeatable: Vec<Option<(Triggered, usize)>> = vec![None; rules.patterns().len() as usize];
        while let Some(&scope) = walk.reached().get(self.ranges.len()) {
            let first = self.triggered.len() as u32;
            let text = walk.trigger_text(scope).unwrap_or_default();
            for (role, parameter) in rules.triggered(&text) {
                if let Some((entry, cost)) = repeatable[role as usize] {
                    // This costs nothing now, but an expansion will read the role's grants once for each
                    // scope that triggers it. Only this charge limits that work.
                    walk.spend(cost)?;
                    self.triggered.push(entry);
                    continue;
                }
                let start = self.granted.len() as u32;
                let cost = walk.apply_role(role, parameter, |[_, granted], _| self.granted.push(granted))?;
                let entry = [role, start, self.granted.len() as u32];
                self.triggered.push(entry);
                repeatable[role as usize] = (!rules.has_parameter(role)).then_some((entry, cost));
            }
            self.ranges.push([first, self.triggered.len() as u32]);
        }
        Ok(())
    }
}

/// Works out as much as the budget allows, and writes it.
pub fn write_known(rules: &Rules, texts: Interner, budget: Budget, table: &mut Writer) {
    let nothing = Known::default();
    let mut walk = Walk::new(rules, &nothing, budget).having_reached(texts);
    let mut links = Links::default();
    // A scope that is left without a range is worked out when an expansion meets it.
    let _ = links.work_out(rules, &mut walk);

    let mut order = walk.reached().to_vec();
    sort(walk.fresh(), &mut order);
    let mut ranks = vec![0; order.len()];
    for (rank, scope) in (0..).zip(&order) {
        ranks[*scope as usize] = rank;
    }
    let sorted: ScopeList = order.iter().map(|scope| walk.fresh().get(*scope)).collect();
    let range_of = |scope: &u32| links.ranges.get(*scope as usize).copied().unwrap_or(NOT_WORKED_OUT);
    Known {
        index: Index::hashing(sorted.scopes(), &mut Vec::new()),
        ranges: &order.iter().map(range_of).collect::<Vec<_>>(),
        triggered: &links.triggered,
        granted: &links.granted.iter().map(|scope| ranks[*scope as usize]).collect::<Vec<_>>(),
        first_unsatisfied: &set::first_unsatisfied(walk.fresh(), &order),
    }
    .write(table);
}
