//! The one model of who can do what, which `who`, `diff` and the advice all ask.
//!
//! A world is a deployment's roles, and what is known about who can get them. An actor is a role id with its expanded
//! scopes. There are three ways to do a thing: hold the scope, hold a stronger one, or start a hook that can do it.
//! With these roles:
//!
//! ```text
//! anonymous          hooks:trigger-hook:app/cron
//! hook-id:app/cron   queue:create-task:high:app/linux
//! ```
//!
//! the hook holds the scope for a task at high priority. It can create one at low priority too, since its scope is the
//! stronger. And `anonymous` can do both, by starting the hook.
//!
//! [`World::strangers`] lists the actors that anyone can be: the open ids, those named by `--untrusted`, and the hooks
//! that those can start. There are endless such ids, so it has one of each kind. `diff` makes two worlds with the same
//! kinds, and asks what each stranger can do in the second that they could not in the first.

mod ability;
mod binding;
mod distinct_ids;
mod graph;
mod hooks;
mod links;
mod messages;
mod open_ids;
mod open_roles;
mod policies;
mod routing;
mod thing;

use std::cell::RefCell;
use std::rc::Rc;

pub(crate) use self::ability::{Ability, HookGain, Start, StartedHook};
pub use self::binding::{Binding, PULL_REQUESTS, Schema};
pub(crate) use self::distinct_ids::IdSearch;
pub use self::graph::HookStep;
pub(crate) use self::graph::{Arrival, CHAINS_CUT, Cause, HookFinder, ways_to};
use self::graph::{Graph, steps_to};
pub(crate) use self::hooks::{FROM_GITHUB, STARTS_HOOK, can_be_hook};
use self::links::Links;
pub(crate) use self::links::{Link, Node, Sureness};
use self::messages::FOR_TASKS;
pub(crate) use self::messages::is_for_tasks;
pub(crate) use self::open_ids::is_signed_in_user;
pub use self::open_roles::OpenRole;
pub(crate) use self::open_roles::{Holding, open_roles_of};
pub(crate) use self::policies::Earlier;
pub use self::policies::{Policies, Policy};
pub use self::routing::LONGEST_PATTERN;
pub use self::thing::By;
pub(crate) use self::thing::{How, Thing};
use crate::collections::{Memo, Set, distinct};
use crate::text::{ASSUME, Held, HookName, Id, Matcher, OfId, Outcomes, Roles, Scope, Shown};
use crate::{Result, regex};

/// Which role ids are not to be trusted.
#[derive(Clone, Default)]
pub struct Trust {
    pub policies: Policies,
    pub untrusted: Vec<Id>,
}

/// What a world is made from.
#[derive(Clone, Copy)]
pub(crate) struct Facts<'a> {
    pub role_ids: &'a [Id],
    pub roles: &'a Roles,
    pub trust: &'a Trust,
}

#[derive(Clone, Debug)]
pub(crate) struct Actor {
    pub id: Id,
    /// The listed roles that it triggers, narrowest first.
    pub role_ids: Rc<[Id]>,
    pub scopes: Held,
}

#[derive(Clone)]
pub(crate) struct Stranger {
    pub actor: Actor,
    pub is_certain: bool,
    /// For a hook.
    pub arrival: Option<Rc<Arrival>>,
}

/// The ids that stand for all others. Worlds that are compared share them.
pub(crate) struct Kinds {
    listed: Matcher<OfId>,
    pub stranger_ids: Vec<Id>,
    /// Those of them that depend on a repository's policy.
    pub pull_request_ids: Set<Id>,
    /// Sorted.
    pub hooks: Vec<HookName>,
}

/// What an answer has to say beside the names of some strangers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
pub struct AboutStrangers {
    pub steps: Vec<HookStep>,
    #[serde(skip)]
    pub untrusted: Vec<Shown>,
    #[serde(skip)]
    pub assumes_open_pull_requests: bool,
}

pub(crate) struct World {
    pub roles: Roles,
    pub trust: Trust,
    pub kinds: Rc<Kinds>,
    links: Links,
    graph: Graph,
    actors: Memo<Id, Actor>,
    /// The scopes that assume a role which is named as an administrator's.
    named_administrators: Held,
    marks_administrator: RefCell<Outcomes>,
}

impl World {
    /// It will be asked who has `asked`. The ids in `in_use` exist, although they may have no role yet.
    pub fn several<const N: usize>(facts: [Facts; N], asked: &[Scope], in_use: &[Id]) -> Result<[Self; N]> {
        let role_ids = distinct(facts.iter().flat_map(|one| one.role_ids).copied());
        let resolvers = facts.map(|one| one.roles);
        let untrusted = distinct(facts.iter().flat_map(|one| &one.trust.untrusted).copied());
        let hooks = hooks::find_kinds(&IdSearch::new(&resolvers, &role_ids, asked))?;
        let starting_hooks = hooks.iter().flat_map(|hook| hooks::scopes_that_start(*hook));
        let asked: Vec<Scope> = asked
            .iter()
            .copied()
            .chain(starting_hooks)
            .chain(FOR_TASKS.map(|start| Scope::known(start).then("*")))
            .collect();
        let keys: Vec<&str> = facts.iter().flat_map(|one| one.trust.policies.keys()).collect();
        let open = open_ids::find(&IdSearch::new(&resolvers, &role_ids, &asked), &role_ids, &keys, in_use)?;
        let kinds = Rc::new(Kinds {
            listed: role_ids.iter().chain(&untrusted).copied().collect(),
            stranger_ids: distinct(open.all.into_iter().chain(untrusted.iter().copied())),
            pull_request_ids: open.pull_requests.into_iter().filter(|id| !untrusted.contains(id)).collect(),
            hooks,
        });
        Ok(facts.map(|Facts { role_ids, roles, trust }| Self {
            roles: roles.clone(),
            trust: trust.clone(),
            kinds: Rc::clone(&kinds),
            links: Links::default(),
            graph: Graph::default(),
            actors: Memo::default(),
            named_administrators: role_ids
                .iter()
                .filter(|id| is_named_admin(**id))
                .map(|id| id.scope())
                .collect(),
            marks_administrator: RefCell::default(),
        }))
    }

    pub fn actor(&self, id: Id) -> Result<Actor> {
        self.actors.try_get(id, || {
            let role_ids = self.kinds.listed.matching(id).collect();
            Ok(Actor { id, role_ids, scopes: self.roles.expand(&[id.scope()])? })
        })
    }

    /// Strangers may be able to cause a message on any of Taskcluster's exchanges, and an untrusted role on any at all. On
    /// the queue's, their scopes decide that.
    pub fn may_be_open(&self, binding: &Binding) -> bool {
        let is_ours = binding.exchange.starts_with("exchange/taskcluster-");
        !binding.is_to_queue() && (is_ours || !self.trust.untrusted.is_empty())
    }

    /// The bindings are those that the world has been told of.
    pub fn strangers(&self, bindings: &[Binding]) -> Result<Vec<Stranger>> {
        let is_open = |id: &Id| !self.kinds.pull_request_ids.contains(id) || self.trust.policies.lets_in(*id);
        let open = self.kinds.stranger_ids.iter().copied().filter(is_open);
        let actors: Vec<Actor> = open.map(|id| self.actor(id)).collect::<Result<_>>()?;
        let messages = bindings.iter().filter(|binding| self.may_be_open(binding)).map(|binding| {
            let sureness = if binding.is_to_pull_requests() { Sureness::Sure } else { Sureness::May };
            Start::Message(binding.exchange, binding.hook, sureness)
        });
        let ability = self.can(actors.iter().map(Start::from).chain(messages), None)?;
        let hooks = ability.hooks().iter().cloned().map(|StartedHook { actor, arrival }| Stranger {
            actor,
            is_certain: arrival.sureness > Sureness::May,
            arrival: Some(arrival),
        });
        Ok(actors
            .into_iter()
            .map(|actor| Stranger { actor, is_certain: true, arrival: None })
            .chain(hooks)
            .collect())
    }

    /// Takes each stranger's id, with its arrival if it is a hook.
    pub fn describe<'a>(
        &self,
        strangers: impl IntoIterator<Item = (Id, Option<&'a Rc<Arrival>>)>,
    ) -> AboutStrangers {
        let (origins, arrivals): (Vec<Id>, Vec<_>) = strangers
            .into_iter()
            .map(|(id, arrival)| (arrival.map_or(id, |arrival| arrival.origin), arrival))
            .unzip();
        let is_assumed_open =
            |id: &Id| self.kinds.pull_request_ids.contains(id) && !self.trust.policies.has_one_for(*id);
        AboutStrangers {
            steps: steps_to(arrivals.into_iter().flatten()),
            untrusted: Shown::all(&self.trust.untrusted),
            assumes_open_pull_requests: origins.iter().any(is_assumed_open),
        }
    }

    /// Administrators have nearly everything, so answers name them last. Whoever assumes one is one.
    pub fn is_administrator(&self, id: Id, expanded: &Held) -> bool {
        let marks = |scope: Scope| {
            // Everything, or all of one service: `*`, `queue:*`.
            let is_sweeping = scope.as_known().is_some_and(|text| regex!(r"^[^:]*:?\*$").is_match(text));
            let assumes_one = || !self.named_administrators.overlapping(scope).is_empty();
            is_sweeping || (scope.starts_with(ASSUME) && (is_named_admin(scope) || assumes_one()))
        };
        let outcomes = &mut *self.marks_administrator.borrow_mut();
        is_named_admin(id) || expanded.iter().any(|scope| outcomes.of(scope, || marks(*scope)))
    }
}

impl Stranger {
    pub fn way_in(&self) -> (Id, Option<&Rc<Arrival>>) {
        (self.actor.id, self.arrival.as_ref())
    }
}

/// At the start of a word: `project-admin:*`, but not `badminton`.
fn is_named_admin<K: crate::text::Kind>(name: crate::text::Text<K>) -> bool {
    regex!(r"(?i-u)\badmin").is_match(&name.shown())
}
