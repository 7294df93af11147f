//! Finds a role that can reach itself when every parameter is taken as `*`.
//!
//! The search goes from roles to the scopes that they grant, and from those to roles. With scopes as
//! nodes, many roles that grant one wide scope cost one edge each.

use super::rules::{Rules, may_trigger};
use crate::raw::store::interner::Interner;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    OnPath,
    Done,
}

/// The roles around a cycle, with the first one again at the end.
pub fn find(rules: &Rules) -> Option<Vec<u32>> {
    // Roles are the first nodes, and scopes follow as they turn up.
    let roles = rules.patterns().len();
    let (mut scopes, mut buffer) = (Interner::default(), Vec::new());
    let mut successors = |node: u32| -> Vec<u32> {
        if let Some(scope) = node.checked_sub(roles) {
            return rules.triggered(scopes.scopes().get(scope)).into_iter().map(|(role, _)| role).collect();
        }
        let granted = rules.templates(node).filter_map(|template| {
            let scope = template.fill(b"*", &mut buffer);
            may_trigger(scope).then(|| roles + scopes.add(scope).0)
        });
        granted.collect()
    };

    let mut visits = Vec::new();
    let mut path: Vec<(u32, std::vec::IntoIter<u32>)> = Vec::new();
    let mut roots = 0..roles;
    loop {
        let next = match path.last_mut() {
            None => roots.next()?,
            Some((node, rest)) => match rest.next() {
                Some(next) => next,
                None => {
                    visits[*node as usize] = Visit::Done;
                    path.pop();
                    continue;
                }
            },
        };
        visits.resize(visits.len().max(next as usize + 1), Visit::NotYet);
        match visits[next as usize] {
            Visit::Done => {}
            Visit::NotYet => {
                visits[next as usize] = Visit::OnPath;
                path.push((next, successors(next).into_iter()));
            }
            Visit::OnPath => {
                let around = path.iter().map(|(node, _)| *node).skip_while(|node| *node != next);
                let mut cycle: Vec<u32> = around.filter(|node| *node < roles).collect();
                cycle.extend(cycle.first().copied());
                return Some(cycle);
            }
        }
    }
}
