//! All that some actors can do: with the scopes that they hold, with stronger ones, and by starting hooks.

use std::cell::OnceCell;
use std::rc::Rc;

use itertools::Itertools;

use super::graph::{Arrival, Search};
use super::{Actor, Binding, Link, Node, Sureness, World};
use crate::Result;
use crate::collections::Set;
use crate::text::{Held, HookName, Id, Scope, Shown};

/// Where a search for hooks begins.
pub enum Start {
    /// Someone who has these scopes as this id.
    Holder(Id, Held),
    /// The same, with only their links.
    Links(Id, Vec<Link>),
    /// A message on this exchange, which starts this hook so surely.
    Message(Shown, HookName, Sureness),
}

impl From<&Actor> for Start {
    fn from(actor: &Actor) -> Self {
        Self::Holder(actor.id, actor.scopes.clone())
    }
}

impl From<&Binding> for Start {
    fn from(binding: &Binding) -> Self {
        Self::Message(binding.exchange, binding.hook, Sureness::Sure)
    }
}

pub struct Ability {
    held: Vec<Held>,
    search: Search,
    hooks: Vec<StartedHook>,
    all_scopes: OnceCell<Held>,
}

#[derive(Clone)]
pub struct StartedHook {
    pub actor: Actor,
    pub arrival: Rc<Arrival>,
}

/// What a hook lets someone do that they could not before.
pub struct HookGain {
    pub hook: StartedHook,
    /// What the hook had, if they could start it as surely then.
    pub had: Option<Held>,
    pub gained: Vec<Scope>,
}

impl World {
    /// The hooks that are found as surely `beside` them are left out.
    pub fn can(&self, starts: impl IntoIterator<Item = Start>, beside: Option<&Ability>) -> Result<Ability> {
        let (mut held, mut first) = (Vec::new(), Vec::new());
        let by_links =
            |id, links: Vec<Link>| links.into_iter().map(move |link| Arrival::by_link(id, link, None));
        for start in starts {
            match start {
                Start::Holder(id, scopes) => {
                    first.extend(by_links(id, self.links_of(id, &scopes)));
                    held.push(scopes);
                }
                Start::Links(id, links) => first.extend(by_links(id, links)),
                Start::Message(exchange, hook, sureness) => {
                    first.push(Arrival::by_message(exchange, Node::Hook(hook), sureness));
                }
            }
        }
        let is_done = |node, sureness| {
            beside
                .and_then(|others| others.search.found.get(&node))
                .is_some_and(|found| found.sureness >= sureness)
        };
        let search = self.search(first, is_done, true)?;
        let arrivals = search.found.values().filter(|arrival| matches!(arrival.node, Node::Hook(_)));
        let started = |arrival: &Rc<Arrival>| {
            self.actor(arrival.node.name().role())
                .map(|actor| StartedHook { actor, arrival: Rc::clone(arrival) })
        };
        let hooks = arrivals.map(started).try_collect()?;
        Ok(Ability { held, search, hooks, all_scopes: OnceCell::new() })
    }
}

impl Ability {
    /// The hooks that they can start, directly or through others.
    pub fn hooks(&self) -> &[StartedHook] {
        &self.hooks
    }

    pub fn reaches(&self, hook: HookName) -> Option<Sureness> {
        self.search.reaches(hook)
    }

    /// A hook that only a message starts may discard it, so what that has does not count.
    fn can_surely_do(&self, scope: Scope) -> bool {
        let all_scopes = self.all_scopes.get_or_init(|| {
            let hooks = self.hooks.iter().filter(|hook| hook.arrival.sureness == Sureness::Sure);
            let sets = self.held.iter().chain(hooks.map(|hook| &hook.actor.scopes));
            let scopes: Set<Scope> = sets.flat_map(|held| held.iter().copied()).collect();
            // An unknown part is another text in each id, so a scope with one says nothing about another hook.
            scopes.into_iter().filter(|scope| scope.is_known()).collect()
        });
        all_scopes.can_do(scope)
    }

    /// What each of their hooks lets them do that none of some abilities in an earlier world did.
    pub fn gains_over(&self, earlier: &[&Ability], world_then: &World) -> Result<Vec<HookGain>> {
        let mut gains = Vec::new();
        for hook @ StartedHook { actor: Actor { id, scopes, .. }, arrival } in &self.hooks {
            let could_start =
                earlier.iter().any(|ability| ability.reaches(arrival.node.name()) >= Some(arrival.sureness));
            let had = could_start.then(|| world_then.actor(*id)).transpose()?.map(|actor| actor.scopes);
            let mut gained =
                had.clone().unwrap_or_else(|| Held::of(&[id.scope()])).difference_to(scopes).gained;
            gained.retain(|scope| !earlier.iter().any(|ability| ability.can_surely_do(*scope)));
            if !gained.is_empty() {
                gains.push(HookGain { hook: hook.clone(), had, gained });
            }
        }
        Ok(gains)
    }
}
