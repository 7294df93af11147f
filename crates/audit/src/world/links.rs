//! The hooks that someone's scopes start, without going through another.

use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Reverse;
use std::rc::Rc;

use itertools::Itertools;

use super::hooks::{FROM_GITHUB, hook_named_by, scopes_that_start};
use super::messages::{FOR_TASKS, Message, Messages, is_for_tasks};
use super::{Binding, World};
use crate::Result;
use crate::collections::{Memo, Set, distinct};
use crate::text::{Held, HookName, Id, Scope};

/// A hook, or a pattern of hooks, which leads to one hook of each kind under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Hook(HookName),
    Pattern(HookName),
}

/// How surely someone starts a hook. Any step up is a gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sureness {
    /// It depends on what no listing tells.
    May,
    /// They have the scope that sends a message, though not every other that creating a task needs.
    Sends,
    /// They can create a task that sends it. The hook's schema may still discard it.
    Creates,
    Sure,
}

/// A scope with which someone can start a hook, and where it leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub scope: Scope,
    pub node: Node,
    pub sureness: Sureness,
    pub message: Option<Message>,
}

/// What a world has worked out about its links so far.
#[derive(Default)]
pub struct Links {
    any_start: OnceCell<[Scope; 4]>,
    named: Memo<Scope, Option<HookName>>,
    edition: Cell<usize>,
    messages: RefCell<Messages>,
    /// The scopes for tasks that every caller has.
    everyones: OnceCell<Vec<Scope>>,
    of_hooks: Memo<(HookName, usize), Rc<[Link]>>,
}

impl Node {
    pub fn name(self) -> HookName {
        let (Self::Hook(name) | Self::Pattern(name)) = self;
        name
    }
}

fn is_on_github(id: Id) -> bool {
    id.can_be_under("repo:github.com/")
}

fn for_tasks_in(held: &Held) -> Vec<Scope> {
    held.overlapping_any(&FOR_TASKS.map(|start| Scope::known(start).then("*")))
}

impl World {
    /// It starts at 0, and goes up whenever the world is told of other bindings.
    pub fn edition(&self) -> usize {
        self.links.edition.get()
    }

    /// Tells it all the bindings that are known so far. False if those to the queue are the same as before.
    pub fn bind(&self, bindings: impl IntoIterator<Item = Binding>) -> Result<bool> {
        let bindings = bindings.into_iter().filter(Binding::is_to_queue).collect_vec();
        if bindings == self.links.messages.borrow().bindings {
            return Ok(false);
        }
        let anonymous = self.actor(Id::anonymous())?;
        self.links.everyones.get_or_init(|| for_tasks_in(&anonymous.scopes));
        self.links.messages.replace(Messages::new(bindings));
        self.links.edition.update(|edition| edition + 1);
        Ok(true)
    }

    /// The links of someone who has these scopes as this id. Of those by messages, it has the surest for each hook.
    pub fn links_of(&self, id: Id, held: &Held) -> Vec<Link> {
        let any_start = self.links.any_start.get_or_init(|| scopes_that_start(HookName::known("*")));
        let by_messages = self.by_messages(id, || for_tasks_in(held)).into_iter();
        let surest = by_messages.sorted_by_key(|link| Reverse(link.sureness)).unique_by(|link| link.node);
        self.links_by_scopes(id, &held.overlapping_any(any_start)).chain(surest).collect()
    }

    /// All the links that some scopes give, in any order.
    pub fn links_among(&self, id: Id, scopes: &[Scope]) -> Vec<Link> {
        let for_tasks = || scopes.iter().copied().filter(|scope| is_for_tasks(*scope)).collect();
        self.links_by_scopes(id, scopes).chain(self.by_messages(id, for_tasks)).collect()
    }

    /// Those that take no message.
    pub fn links_by_scopes(&self, id: Id, scopes: &[Scope]) -> impl Iterator<Item = Link> {
        scopes.iter().filter_map(move |&scope| {
            let hook = self.links.named.get(scope, || hook_named_by(scope))?;
            let needs_repository = scope.can_be_under(FROM_GITHUB) && !scope.stem().is_empty();
            let node = if hook.is_starred() { Node::Pattern(hook) } else { Node::Hook(hook) };
            (!needs_repository || is_on_github(id)).then_some(Link {
                scope,
                node,
                sureness: Sureness::Sure,
                message: None,
            })
        })
    }

    /// What every caller has counts towards a task, but a link that it gives by itself is only that of `anonymous`.
    fn by_messages(&self, id: Id, own: impl FnOnce() -> Vec<Scope>) -> Vec<Link> {
        let (messages, Some(everyones)) = (self.links.messages.borrow(), self.links.everyones.get()) else {
            return Vec::new();
        };
        let own = Set::from_iter(own());
        if own.is_empty() && !is_on_github(id) {
            return Vec::new();
        }
        let mut links = messages.links(distinct(own.iter().chain(everyones).copied()), is_on_github(id));
        if links.iter().any(|link| !own.contains(&link.scope)) {
            let of_everyone = Set::from_iter(messages.links(everyones.clone(), false));
            links.retain(|link| own.contains(&link.scope) || !of_everyone.contains(link));
        }
        links
    }

    /// Whoever starts a hook chooses the unknown part of its name. Anyone else has just their own name.
    pub(super) fn links_of_hook(&self, hook: HookName) -> Result<Rc<[Link]>> {
        self.links.of_hooks.try_get((hook, self.edition()), || {
            let actor = self.actor(hook.role())?;
            let chosen = |link: Link| match link.node {
                Node::Hook(name) if !name.is_known() => Link { node: Node::Pattern(name), ..link },
                _ => link,
            };
            Ok(self.links_of(actor.id, &actor.scopes).into_iter().map(chosen).collect())
        })
    }
}
