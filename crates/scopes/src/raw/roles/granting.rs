//! Finds the roles whose own expansion satisfies an expression.
//!
//! Expanding each role in turn would repeat the work that they share. So one walk goes forward from all
//! roles at once, and notes each link from a scope to one that it grants. Then, for each required scope, a
//! search goes back along those links from the scopes that satisfy it, to the roles that lead there.
//!
//! Take the roles `a: [assume:b]`, `b: [x:*]` and `c: [y]`. The walk notes three links:
//!
//! ```text
//! assume:a -> assume:b -> x:*        assume:c -> y
//! ```
//!
//! The search for `x:1` starts at `x:*`, and meets the patterns of `b` and `a`. The search for `y` meets that
//! of `c`. With a bit for each role these are `110` and `001`, so `{AnyOf: ['x:1', 'y']}` is their OR, all
//! three roles, and `{AllOf: ['x:1', 'y']}` is their AND, none.

use super::walk::Walk;
use crate::Limit;
use crate::raw::expression::{Expression, Operator};
use crate::raw::scope;
use crate::raw::store::index::Index;

const NONE: u32 = u32::MAX;

/// What grants each scope of a finished walk. The links that lead to one scope form a chain, newest first.
struct Sources {
    /// For each scope, the last link that leads to it.
    last_links: Vec<u32>,
    links: Vec<Link>,
    /// For each scope, the role whose pattern it is.
    roles: Vec<u32>,
    /// For each scope, the last search that met it.
    searches: Vec<u32>,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Link {
    /// The scope that grants.
    trigger: u32,
    /// The link before this one that leads to the same scope.
    earlier: u32,
}

impl Sources {
    fn of(walk: &mut Walk) -> Result<Self, Limit> {
        let patterns = walk.reached().to_vec();
        let mut grants = Vec::new();
        walk.follow_all(|trigger, granted| grants.push([trigger, granted]))?;
        let mut last_links = vec![NONE; walk.count() as usize];
        let (mut roles, searches) = (last_links.clone(), last_links.clone());
        let chain = |([trigger, granted], link): ([u32; 2], u32)| Link {
            trigger,
            earlier: std::mem::replace(&mut last_links[granted as usize], link),
        };
        let links = grants.into_iter().zip(0..).map(chain).collect();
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
            // A scope that is no role's pattern has NONE, which is past every word.
            if let Some(word) = roles.get_mut(self.roles[scope] as usize / 64) {
                *word |= 1 << (self.roles[scope] % 64);
            }
            let mut link = self.last_links[scope];
            while let Some(&Link { trigger, earlier }) = self.links.get(link as usize) {
                pending.push(trigger);
                link = earlier;
            }
        }
    }
}

/// A bit for each role that leads to a scope under the prefix, or to a wildcard that reaches under it. The walk
/// has reached the roles' patterns, in order, and nothing else.
pub fn reaching_under(mut walk: Walk, prefix: &[u8]) -> Result<Vec<u64>, Limit> {
    let mut roles = vec![0; walk.reached().len().div_ceil(64)];
    let mut sources = Sources::of(&mut walk)?;
    let reaches = |text| scope::starts_with(text, prefix) || scope::satisfies(text, prefix);
    let reaching = walk.reached().iter().copied().filter(|scope| reaches(walk.text(*scope)));
    sources.search(0, reaching.collect(), &mut roles);
    Ok(roles)
}

/// The same for the roles whose expansion satisfies an expression.
pub fn satisfying(mut walk: Walk, known: Index, required: &Expression) -> Result<Vec<u64>, Limit> {
    let words = walk.reached().len().div_ceil(64);
    let mut sources = Sources::of(&mut walk)?;
    let mut memory = Vec::new();
    let indexes =
        [(0, known), (known.scopes().len(), Index::for_lookups(walk.fresh(), required.size(), &mut memory))];

    // Nodes come in the order in which they are written. This stack has the lists around the current one, each
    // with the number of members that it still waits for, and its roles so far. A scope waits for none.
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
        // Each finished member joins its list, which may then be finished too.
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
