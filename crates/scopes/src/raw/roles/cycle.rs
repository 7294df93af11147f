//! Finds the roles that can reach themselves when every parameter is taken as `*`.
//!
//! The search is depth first. It goes from roles to the scopes that they grant, and from those to roles. With scopes as
//! nodes, many roles that grant one wide scope cost one link each. Each node on the path follows the last of the links
//! that it has left. If that leads back to the path there is a cycle, and taking one of its links away lets the search
//! go on to the next.

use super::rules::{Rules, may_trigger};
use crate::raw::scope;
use crate::raw::store::interner::Interner;

/// A cycle, and the scope that is blamed for it.
pub struct Cycle<'a> {
    pub scope: &'a [u8],
    /// From the role that has that scope, which is there again at the end.
    pub roles: Vec<u32>,
}

#[derive(Clone, Default)]
struct Node<'a> {
    /// Where each leads, and for a role the scope as it is written. `None` until the node is reached.
    links_left: Option<Vec<(u32, &'a [u8])>>,
    is_on_path: bool,
}

/// Orders a role's links. As a function, the sort stays out of the addon, which never asks for one.
type Order<'a> = fn(&Search<'a>, &mut [(u32, &'a [u8])]);

struct Search<'a> {
    rules: &'a Rules<'a>,
    order: Order<'a>,
    /// Roles are the first nodes, and scopes follow as they turn up.
    nodes: Vec<Node<'a>>,
    scopes: Interner,
    buffer: Vec<u8>,
    path: Vec<u32>,
    next_root: u32,
}

impl<'a> Search<'a> {
    fn new(rules: &'a Rules, order: Order<'a>) -> Self {
        let nodes = vec![Node::default(); rules.patterns().len() as usize];
        let (scopes, buffer, path) = Default::default();
        Self { rules, order, nodes, scopes, buffer, path, next_root: 0 }
    }

    fn role_count(&self) -> u32 {
        self.rules.patterns().len()
    }

    /// Of a scope's node. The widest wildcard is the likeliest mistake, and is in the most cycles.
    fn narrowness(&self, node: u32) -> (bool, usize) {
        let text = self.scopes.scopes().get(node - self.role_count());
        (scope::stem(text).is_none(), text.len())
    }

    fn links_of(&mut self, node: u32) -> Vec<(u32, &'a [u8])> {
        let roles = self.role_count();
        if let Some(scope) = node.checked_sub(roles) {
            let triggered = self.rules.triggered(self.scopes.scopes().get(scope));
            return triggered.into_iter().map(|(role, _)| (role, &[][..])).rev().collect();
        }
        let granted = self.rules.templates(node).filter_map(|template| {
            let scope = template.fill(b"*", &mut self.buffer);
            may_trigger(scope).then(|| (roles + self.scopes.add(scope).0, template.text))
        });
        let mut links: Vec<_> = granted.collect();
        self.nodes.resize((roles + self.scopes.scopes().len()) as usize, Node::default());
        (self.order)(self, &mut links);
        links.reverse();
        links
    }

    fn enter(&mut self, node: u32) {
        if self.nodes[node as usize].links_left.is_none() {
            self.nodes[node as usize].links_left = Some(self.links_of(node));
        }
        self.nodes[node as usize].is_on_path = true;
        self.path.push(node);
    }

    fn go_back_to(&mut self, depth: usize) {
        self.path.drain(depth..).for_each(|node| self.nodes[node as usize].is_on_path = false);
    }

    fn link_of(&self, node: u32) -> Option<(u32, &'a [u8])> {
        self.nodes[node as usize].links_left.as_ref()?.last().copied()
    }

    fn drop_link_of(&mut self, node: u32) {
        self.nodes[node as usize].links_left.as_mut().and_then(Vec::pop);
    }

    /// The roles around the next cycle, each with its depth on the path.
    fn next_cycle(&mut self) -> Option<Vec<(usize, u32)>> {
        loop {
            let Some(&node) = self.path.last() else {
                let root = Some(self.next_root).filter(|root| *root < self.role_count())?;
                self.next_root += 1;
                self.enter(root);
                continue;
            };
            let Some((next, _)) = self.link_of(node) else {
                self.go_back_to(self.path.len() - 1);
                continue;
            };
            let Node { links_left, is_on_path } = &self.nodes[next as usize];
            if *is_on_path {
                let start = self.path.iter().rposition(|node| *node == next)?;
                let around = (start..).zip(self.path[start..].iter().copied());
                return Some(around.filter(|(_, node)| *node < self.role_count()).collect());
            } else if links_left.as_ref().is_some_and(Vec::is_empty) {
                self.drop_link_of(node);
            } else {
                self.enter(next);
            }
        }
    }
}

/// The roles from one of them on, with that one again at the end.
fn once_around(roles: &[(usize, u32)], first: usize) -> Vec<u32> {
    roles.iter().cycle().skip(first).take(roles.len() + 1).map(|(_, role)| *role).collect()
}

/// The roles around one cycle, with the first one again at the end.
pub fn find(rules: &Rules) -> Option<Vec<u32>> {
    Search::new(rules, |_, _| {}).next_cycle().map(|roles| once_around(&roles, 0))
}

/// Cycles whose blamed scopes, if they were all taken away, would leave none.
pub fn find_all<'a>(rules: &'a Rules) -> impl Iterator<Item = Cycle<'a>> {
    let mut search =
        Search::new(rules, |search, links| links.sort_by_key(|(scope, _)| search.narrowness(*scope)));
    std::iter::from_fn(move || {
        let roles = search.next_cycle()?;
        let links = roles.iter().filter_map(|(_, role)| search.link_of(*role)).enumerate();
        let (blamed, (_, scope)) = links.min_by_key(|(_, (scope, _))| search.narrowness(*scope))?;
        let (depth, role) = roles[blamed];
        search.drop_link_of(role);
        search.go_back_to(depth + 1);
        Some(Cycle { scope, roles: once_around(&roles, blamed) })
    })
}
