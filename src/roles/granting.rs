//! Finds the roles whose own expansion satisfies an expression.
//!
//! One walk goes forward from all roles at once. Then for each required scope one goes back from the
//! scopes that satisfy it, and the sets of roles that these reach are combined as the expression says.

use super::walk::Walk;
use crate::expression::{Expression, Operator};
use crate::limit::Limit;
use crate::store::index::Index;

const NONE: u32 = u32::MAX;

/// What grants each scope of a finished walk.
struct Sources {
    /// For each scope, the last link that leads to it.
    last_links: Vec<u32>,
    /// The scope that grants, and the link before this one that leads to the same scope.
    links: Vec<[u32; 2]>,
    /// For each scope, the role whose pattern it is.
    roles: Vec<u32>,
    /// For each scope, the last search that met it.
    searches: Vec<u32>,
    steps: usize,
}

impl Sources {
    fn of(walk: &mut Walk) -> Result<Self, Limit> {
        let patterns = walk.reached().to_vec();
        let mut links = Vec::new();
        walk.follow_all(|trigger, granted| links.push([trigger, granted]))?;
        let mut last_links = vec![NONE; walk.count() as usize];
        let (mut roles, searches) = (last_links.clone(), last_links.clone());
        for (link, [_, granted]) in (0..).zip(&mut links) {
            *granted = std::mem::replace(&mut last_links[*granted as usize], link);
        }
        (0..).zip(patterns).for_each(|(role, scope)| roles[scope as usize] = role);
        Ok(Self { last_links, links, roles, searches, steps: 0 })
    }

    /// Sets the bit of each role that leads to one of the pending scopes.
    fn search(&mut self, search: u32, mut pending: Vec<u32>, roles: &mut [u64]) {
        while let Some(scope) = pending.pop().map(|scope| scope as usize) {
            self.steps += 1;
            if self.searches.get_mut(scope).is_none_or(|last| std::mem::replace(last, search) == search) {
                continue;
            }
            if let Some(word) = roles.get_mut(self.roles[scope] as usize / 64) {
                *word |= 1 << (self.roles[scope] % 64);
            }
            let mut link = self.last_links[scope];
            while let Some(&[trigger, earlier]) = self.links.get(link as usize) {
                pending.push(trigger);
                link = earlier;
            }
        }
    }
}

/// A bit for each role. The walk has reached their patterns, in order, and nothing else.
pub fn find(mut walk: Walk, known: Index, required: &Expression) -> Result<Vec<u64>, Limit> {
    let words = walk.reached().len().div_ceil(64);
    let mut sources = Sources::of(&mut walk)?;
    let mut memory = Vec::new();
    let indexes =
        [(0, known), (known.scopes().len(), Index::for_lookups(walk.fresh(), required.size(), &mut memory))];

    // The lists around the node, each with the members that it still waits for and its roles so far.
    let mut open: Vec<(Operator, usize, Vec<u64>)> = Vec::new();
    for node in 0..required.size() {
        let operator = required.operator(node);
        let mut roles = vec![if operator == Some(Operator::AllOf) { u64::MAX } else { 0 }; words];
        if let Some(operator) = operator {
            open.push((operator, required.members(node).count(), roles));
        } else {
            let mut satisfying = Vec::new();
            for (first, index) in indexes {
                satisfying.extend(index.satisfying(required.scopes().get(node)).iter().map(|at| first + at));
            }
            sources.search(node, satisfying, &mut roles);
            open.push((Operator::AllOf, 0, roles));
        }
        sources.steps += words;
        Limit::SearchSteps.check(sources.steps)?;
        while let [.., (operator, waiting, roles), (_, 0, member)] = &mut open[..] {
            for (word, member) in roles.iter_mut().zip(member) {
                *word = if *operator == Operator::AllOf { *word & *member } else { *word | *member };
            }
            *waiting -= 1;
            open.pop();
        }
    }
    Ok(open.pop().map(|(_, _, roles)| roles).unwrap_or_default())
}
