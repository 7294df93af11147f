//! Something to do, as tests on an expansion, and how an actor can do it.

use serde::Serialize;

use super::{HookFinder, Link, Node, Sureness, World};
use crate::Result;
use crate::collections::Map;
use crate::text::{Held, HookName, Id, Required, Scope, or_else, stronger_scopes, with_stronger};

/// It remembers which hooks can do it, so it is for one world.
pub struct Thing {
    test: Test,
    finder: HookFinder,
}

enum Test {
    /// `beside` is what every caller has too.
    Satisfies { required: Required, beside: Held },
    /// Any of what this grants, or of what the stronger ones do.
    Overlaps { scope: Scope, stronger: Vec<Scope> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum By {
    Held,
    /// A stronger one.
    Scope,
    Hook,
}

#[derive(Clone, Debug)]
pub struct How {
    pub by: By,
    /// Unless it is held, these are all the scopes that let them.
    pub scopes: Vec<Scope>,
    /// For each of those, the hook that it leads to, or `None` for a stronger scope.
    pub hooks: Vec<Option<HookName>>,
}

impl Thing {
    fn new(test: Test) -> Self {
        Self { test, finder: HookFinder::default() }
    }

    /// If what everyone has is enough by itself then everyone would pass, so it is not added.
    pub fn satisfying(required: Required, everyones: &Held) -> Self {
        let beside = if everyones.satisfies(&required) { Held::default() } else { everyones.clone() };
        Self::new(Test::Satisfies { required, beside })
    }

    /// Any scope under a prefix.
    pub fn under(prefix: Scope) -> Self {
        Self::new(Test::Overlaps {
            scope: prefix.then("*"),
            stronger: with_stronger(prefix.then("*")).split_off(1),
        })
    }

    /// Getting whatever is added to a role.
    pub fn assuming(role_id: Id) -> Self {
        Self::new(Test::Overlaps { scope: role_id.scope(), stronger: Vec::new() })
    }

    /// All the scopes that its tests name.
    pub fn scopes(&self) -> Vec<Scope> {
        match &self.test {
            Test::Satisfies { required, .. } => {
                or_else(required, stronger_scopes).scopes().copied().collect()
            }
            Test::Overlaps { scope, stronger } => [&[*scope], &stronger[..]].concat(),
        }
    }

    /// The scopes in question, if they are held.
    pub fn held_by(&self, held: &Held) -> Option<Vec<Scope>> {
        match &self.test {
            Test::Satisfies { required, beside } => {
                let satisfied =
                    required.satisfied_by(|scope| held.grants(*scope) || beside.grants(*scope))?;
                Some(satisfied.into_iter().copied().collect::<Held>().to_vec())
            }
            Test::Overlaps { scope, .. } => {
                Some(held.overlapping(*scope).to_vec()).filter(|some| !some.is_empty())
            }
        }
    }

    /// Those of the `listed` scopes, which are what `held` comes from, that make up for what it lacks.
    fn stronger_among(&self, held: &Held, listed: &[Scope]) -> Vec<Scope> {
        match &self.test {
            Test::Satisfies { required, beside } => {
                let is_held = |scope: &Scope| held.grants(*scope) || beside.grants(*scope);
                let alternatives =
                    required.missing_from(is_held).map(|missing| or_else(&missing, stronger_scopes));
                let Some(enough) = alternatives.as_ref().and_then(|some| some.satisfied_by(is_held)) else {
                    return Vec::new();
                };
                let makes_up = |held: &Scope| enough.iter().any(|scope| held.satisfies(**scope));
                listed.iter().chain(beside.iter()).copied().filter(makes_up).collect()
            }
            Test::Overlaps { stronger, .. } if held.overlapping_any(stronger).is_empty() => Vec::new(),
            Test::Overlaps { stronger, .. } => {
                listed.iter().copied().filter(|held| stronger.iter().any(|one| held.overlaps(*one))).collect()
            }
        }
    }
}

impl World {
    /// Whether a hook can do a thing, or may start one that can.
    pub fn may_lead_to(&self, thing: &Thing, hook: HookName) -> Result<bool> {
        Ok(self.hook_for(thing, Node::Hook(hook), Sureness::May)?.is_some())
    }

    /// A hook that can do a thing, and to which a node leads at least so surely.
    fn hook_for(&self, thing: &Thing, node: Node, least: Sureness) -> Result<Option<HookName>> {
        thing.finder.find(self, node, least, |hook| {
            let actor = self.actor(hook.role())?;
            let can = || {
                thing.held_by(&actor.scopes).is_some()
                    || !thing.stronger_among(&actor.scopes, &actor.scopes).is_empty()
            };
            Ok(!actor.role_ids.is_empty() && can())
        })
    }

    /// How someone with these scopes can do a thing.
    pub fn how(&self, id: Id, held: &Held, thing: &Thing) -> Result<Option<How>> {
        match thing.held_by(held) {
            Some(scopes) => Ok(Some(How { by: By::Held, scopes, hooks: Vec::new() })),
            None => self.other_ways(thing, thing.stronger_among(held, held), self.links_of(id, held)),
        }
    }

    /// The same for someone who does not hold it, with every one of these scopes that lets them, even if another covers it.
    pub fn every_way(&self, id: Id, listed: &[Scope], thing: &Thing) -> Result<Option<How>> {
        self.other_ways(thing, thing.stronger_among(&Held::of(listed), listed), self.links_among(id, listed))
    }

    fn other_ways(&self, thing: &Thing, stronger: Vec<Scope>, links: Vec<Link>) -> Result<Option<How>> {
        let by = if stronger.is_empty() { By::Hook } else { By::Scope };
        let mut ways: Map<Scope, Option<HookName>> =
            stronger.into_iter().map(|scope| (scope, None)).collect();
        for link in links.into_iter().filter(|link| link.sureness > Sureness::May) {
            ways.extend(
                self.hook_for(thing, link.node, Sureness::Sends)?.map(|hook| (link.scope, Some(hook))),
            );
        }
        let (scopes, hooks): (Vec<_>, _) = ways.into_iter().unzip();
        Ok((!scopes.is_empty()).then_some(How { by, scopes, hooks }))
    }
}
