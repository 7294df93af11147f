//! All that some actors can do: with the scopes that they hold, with stronger ones, and by starting hooks.

use std::cell::OnceCell;
use std::rc::Rc;

use itertools::Itertools;

use super::graph::{Arrival, Cause, Node, Search};
use super::{Actor, Binding, World};
use crate::Result;
use crate::collections::Set;
use crate::text::{Held, HookName, Id, Scope, Shown};

/// Where a search for hooks begins.
pub enum Start {
    /// Someone who has these scopes as this id.
    Holder(Id, Held),
    /// A message on this exchange, which starts this hook.
    Message(Shown, HookName),
}

impl From<&Actor> for Start {
    fn from(actor: &Actor) -> Self {
        Self::Holder(actor.id, actor.scopes.clone())
    }
}

impl From<&Binding> for Start {
    fn from(binding: &Binding) -> Self {
        Self::Message(binding.exchange, binding.hook)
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
    /// What the hook had, if they could start it then.
    pub had: Option<Held>,
    pub gained: Vec<Scope>,
}

impl World {
    /// The hooks that are found `beside` them are left out.
    pub fn can(&self, starts: impl IntoIterator<Item = Start>, beside: Option<&Ability>) -> Result<Ability> {
        let (mut held, mut first) = (Vec::new(), Vec::new());
        for start in starts {
            match start {
                Start::Holder(id, scopes) => {
                    let links = self.links_of(id, &scopes).into_iter();
                    first.extend(
                        links.map(|link| Arrival::first(link.node, Cause::Scope(id, link.scope), id)),
                    );
                    held.push(scopes);
                }
                Start::Message(exchange, hook) => {
                    first.push(Arrival::first(Node::Hook(hook), Cause::Message(exchange), Id::anonymous()));
                }
            }
        }
        let is_done = |node| beside.is_some_and(|others| others.search.found.contains_key(&node));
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

    fn can_do(&self, scope: Scope) -> bool {
        let all_scopes = self.all_scopes.get_or_init(|| {
            let sets = self.held.iter().chain(self.hooks.iter().map(|hook| &hook.actor.scopes));
            let scopes: Set<Scope> = sets.flat_map(|held| held.iter().copied()).collect();
            // An unknown part is another text in each id, so a scope with one says nothing about another hook.
            scopes.into_iter().filter(|scope| scope.is_known()).collect()
        });
        all_scopes.can_do(scope)
    }

    /// What each of their hooks lets them do that none of some abilities in an earlier world did.
    pub fn gains_over(&self, earlier: &[&Ability], world_then: &World) -> Result<Vec<HookGain>> {
        let mut gains = Vec::new();
        for hook in &self.hooks {
            let Actor { id, scopes, .. } = &hook.actor;
            let could_start = earlier.iter().any(|ability| ability.search.reaches(hook.arrival.node.name()));
            let had = could_start.then(|| world_then.actor(*id)).transpose()?.map(|actor| actor.scopes);
            let mut gained =
                had.clone().unwrap_or_else(|| Held::of(&[id.scope()])).difference_to(scopes).gained;
            gained.retain(|scope| !earlier.iter().any(|ability| ability.can_do(*scope)));
            if !gained.is_empty() {
                gains.push(HookGain { hook: hook.clone(), had, gained });
            }
        }
        Ok(gains)
    }
}
