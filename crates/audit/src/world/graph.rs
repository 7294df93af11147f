//! Which hooks a scope starts, directly or through other hooks. It goes by the roles, and not by which hooks exist.
//!
//! A node is a hook, or a pattern of hooks, which leads to one hook of each kind under it. With the role
//! `hook-id:app/cron-*`, which has `hooks:trigger-hook:app/<..>`:
//!
//! ```text
//! hooks:trigger-hook:app/cron-sign   ->   app/cron-sign   ->   app/sign
//! hooks:trigger-hook:app/*           ->   app/*   ->   app/cron-<any>, app/<any>
//! ```
//!
//! A search visits each node once, however many scopes lead to it.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use serde::Serialize;

use super::World;
use super::hooks::{FROM_GITHUB, hook_named_by, scopes_that_start};
use crate::Result;
use crate::collections::{Map, Memo, Set, distinct};
use crate::text::{Held, HookName, Id, Matcher, OfHook, Scope, Shown};

/// A parameter can make up a chain without end, and several can make it branch at every step.
const MOST_IN_A_ROW: usize = 10;
const MOST_BRANCHES: usize = 1000;
pub const CHAINS_CUT: &str =
    "chains of more than 10 hooks whose ids a <..> makes up, or that branch to over 1000";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Hook(HookName),
    Pattern(HookName),
}

/// A scope with which someone can start a hook, and where it leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub scope: Scope,
    pub node: Node,
}

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    /// The role id that starts it, with this scope.
    Scope(Id, Scope),
    /// A message on this exchange.
    Message(Shown),
}

/// How a search came to a node.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub node: Node,
    pub cause: Cause,
    /// The id that starts the chain.
    pub origin: Id,
    /// How the search came to the starter, if that is a hook.
    previous: Option<Rc<Arrival>>,
    /// How many hooks in a row, up to this one, are of no listed kind.
    made_up: usize,
}

/// One step of a chain that leads to a hook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct HookStep {
    pub starter: Option<Shown>,
    pub scope: Option<Shown>,
    pub exchange: Option<Shown>,
    pub hook: Shown,
}

/// What a world has worked out about its hooks so far.
#[derive(Default)]
pub struct Graph {
    is_cut: Cell<bool>,
    any_start: OnceCell<[Scope; 4]>,
    named: Memo<Scope, Option<HookName>>,
    links: Memo<HookName, Rc<[Link]>>,
    kinds_under: Memo<HookName, Rc<[HookName]>>,
}

#[derive(Default)]
pub struct Search {
    pub found: Map<Node, Rc<Arrival>>,
    wildcards: Matcher<OfHook>,
}

impl Node {
    pub fn name(self) -> HookName {
        let (Self::Hook(name) | Self::Pattern(name)) = self;
        name
    }
}

impl Arrival {
    pub fn first(node: Node, cause: Cause, origin: Id) -> Self {
        Self { node, cause, origin, previous: None, made_up: 0 }
    }
}

/// A long chain would overflow the stack if each arrival dropped the one before it.
impl Drop for Arrival {
    fn drop(&mut self) {
        while let Some(mut previous) = self.previous.take().and_then(Rc::into_inner) {
            self.previous = previous.previous.take();
        }
    }
}

impl Search {
    /// Whether it came to the hook, or to a wildcard that takes it in.
    pub fn reaches(&self, hook: HookName) -> bool {
        self.found.contains_key(&Node::Hook(hook)) || self.wildcards.matches(hook)
    }
}

impl World {
    /// Whether any answer so far lacks hooks, for one of the limits on chains.
    pub fn has_cut_chains(&self) -> bool {
        self.graph.is_cut.get()
    }

    /// The links of someone who has these scopes as this id.
    pub fn links_of(&self, id: Id, held: &Held) -> Vec<Link> {
        let any_start = self.graph.any_start.get_or_init(|| scopes_that_start(HookName::known("*")));
        self.links_among(id, &held.overlapping_any(any_start))
    }

    /// The same for scopes in any order.
    pub fn links_among(&self, id: Id, scopes: &[Scope]) -> Vec<Link> {
        let link = |&scope: &Scope| {
            let hook = self.graph.named.get(scope, || hook_named_by(scope))?;
            let needs_repository = scope.can_be_under(FROM_GITHUB) && !scope.stem().is_empty();
            let node = if hook.is_starred() { Node::Pattern(hook) } else { Node::Hook(hook) };
            (!needs_repository || id.can_be_under("repo:github.com/")).then_some(Link { scope, node })
        };
        scopes.iter().filter_map(link).collect()
    }

    /// Whoever starts a hook chooses the unknown part of its name. Anyone else has just their own name.
    fn links_of_hook(&self, hook: HookName) -> Result<Rc<[Link]>> {
        self.graph.links.try_get(hook, || {
            let actor = self.actor(hook.role())?;
            let chosen = |link: Link| match link.node {
                Node::Hook(name) if !name.is_known() => Link { node: Node::Pattern(name), ..link },
                _ => link,
            };
            Ok(self.links_of(actor.id, &actor.scopes).into_iter().map(chosen).collect())
        })
    }

    /// One hook of each kind that a pattern covers. In `app/<any>/test`, whoever starts the hook chooses the text.
    fn kinds_under(&self, pattern: HookName) -> Rc<[HookName]> {
        self.graph.kinds_under.get(pattern, || {
            let (before, after) = pattern.around_unknown().unwrap_or((pattern.stem().head(), "*"));
            let (start, ending) = (HookName::known(before), HookName::known(after));
            let listed = &self.kinds.hooks[self.kinds.hooks.partition_point(|kind| *kind < start)..];
            let listed = listed.iter().copied().take_while(|kind| kind.starts_with(before));
            let kinds = distinct(std::iter::once(start.then_any()).chain(listed)).into_iter();
            let whole_pattern = start.then_any().join(ending);
            kinds
                .map(|kind| if kind.is_known() { kind } else { kind.join(ending.stem()) })
                .filter(|hook| whole_pattern.parameter_for(*hook).is_some())
                .collect()
        })
    }

    fn successors(&self, node: Node) -> Result<Vec<Node>> {
        Ok(match node {
            Node::Hook(hook) => self.links_of_hook(hook)?.iter().map(|link| link.node).collect(),
            Node::Pattern(pattern) => self.kinds_under(pattern).iter().copied().map(Node::Hook).collect(),
        })
    }

    /// A breadth-first search. `is_done` is true for a node that another search has been through. Unless `skips_covered`,
    /// it goes on to a hook although a wildcard has taken in its kind.
    pub(super) fn search(
        &self,
        first: Vec<Arrival>,
        is_done: impl Fn(Node) -> bool,
        skips_covered: bool,
    ) -> Result<Search> {
        let mut search = Search::default();
        let mut branches_left = MOST_BRANCHES + MOST_IN_A_ROW * (first.len() + self.kinds.hooks.len());
        let mut queue = VecDeque::from(first);
        while let Some(arrival) = queue.pop_front() {
            let (node, name) = (arrival.node, arrival.node.name());
            let is_found = search.found.contains_key(&node);
            let was_covered = !is_found && search.wildcards.matches(name);
            if matches!(node, Node::Pattern(_))
                && name.around_unknown().is_none_or(|(_, after)| after.is_empty())
            {
                search.wildcards.insert(name.widened());
            }
            if is_found || is_done(node) || (was_covered && skips_covered) {
                continue;
            }
            let in_a_row = arrival.previous.as_ref().map_or(0, |previous| previous.made_up);
            if in_a_row >= MOST_IN_A_ROW || (in_a_row > 0 && branches_left == 0) {
                self.graph.is_cut.update(|is_cut| is_cut || !was_covered || name.is_known());
                continue;
            }
            branches_left -= usize::from(in_a_row > 0);
            let hooks = match node {
                Node::Hook(hook) => Rc::from([hook]),
                Node::Pattern(pattern) => {
                    search.found.insert(node, Rc::new(arrival.clone()));
                    self.kinds_under(pattern)
                }
            };
            for &hook in hooks.iter() {
                if search.found.contains_key(&Node::Hook(hook)) || is_done(Node::Hook(hook)) {
                    continue;
                }
                let mut started = arrival.clone();
                started.node = Node::Hook(hook);
                started.made_up =
                    if self.kinds.hooks.binary_search(&hook).is_ok() { 0 } else { in_a_row + 1 };
                let started = Rc::new(started);
                queue.extend(self.links_of_hook(hook)?.iter().map(|link| Arrival {
                    node: link.node,
                    cause: Cause::Scope(hook.role(), link.scope),
                    origin: arrival.origin,
                    previous: Some(Rc::clone(&started)),
                    made_up: 0,
                }));
                search.found.insert(Node::Hook(hook), started);
            }
        }
        Ok(search)
    }
}

/// For each node that it has seen, a hook that passes some test and to which the node leads.
#[derive(Default)]
pub struct HookFinder(RefCell<Map<Node, Option<HookName>>>);

impl HookFinder {
    /// It searches only what it has not seen, and goes back from the hooks that pass. The world and the test must be
    /// the same each time.
    pub fn find(
        &self,
        world: &World,
        start: Node,
        passes: impl Fn(HookName) -> Result<bool>,
    ) -> Result<Option<HookName>> {
        let mut targets = self.0.borrow_mut();
        if let Some(target) = targets.get(&start) {
            return Ok(*target);
        }
        // No answer shows how this search began.
        let first = Arrival::first(start, Cause::Message(Shown::of("")), Id::anonymous());
        let search = world.search(vec![first], |node| targets.contains_key(&node), false)?;
        let mut sources = Map::<Node, Vec<Node>>::default();
        for &node in search.found.keys() {
            let is_target = matches!(node, Node::Hook(_)) && passes(node.name())?;
            targets.insert(node, is_target.then_some(node.name()));
            world.successors(node)?.into_iter().for_each(|next| sources.entry(next).or_default().push(node));
        }
        let mut queue: VecDeque<_> =
            sources.keys().filter_map(|node| Some((*node, (*targets.get(node)?)?))).collect();
        while let Some((node, target)) = queue.pop_front() {
            for source in sources.get(&node).into_iter().flatten() {
                if let Some(unknown @ None) = targets.get_mut(source) {
                    *unknown = Some(target);
                    queue.push_back((*source, target));
                }
            }
        }
        Ok(targets.get(&start).copied().flatten())
    }
}

/// The arrivals on the way to some hooks, each once, and in the order in which they happen.
pub fn ways_to<'a>(hooks: impl IntoIterator<Item = &'a Rc<Arrival>>) -> Vec<&'a Arrival> {
    let (mut seen, mut all) = (Set::default(), Vec::new());
    for last in hooks {
        let chain = std::iter::successors(Some(last), |arrival| arrival.previous.as_ref());
        let start = all.len();
        all.extend(chain.take_while(|arrival| seen.insert(Rc::as_ptr(arrival))).map(Rc::as_ref));
        all[start..].reverse();
    }
    all
}

/// The same as an answer has them.
pub fn steps_to<'a>(hooks: impl IntoIterator<Item = &'a Rc<Arrival>>) -> Vec<HookStep> {
    distinct(ways_to(hooks).into_iter().map(|arrival| {
        let hook = arrival.node.name().role().shown();
        match arrival.cause {
            Cause::Scope(starter, scope) => {
                HookStep { starter: Some(starter.shown()), scope: Some(scope.shown()), exchange: None, hook }
            }
            Cause::Message(exchange) => {
                HookStep { starter: None, scope: None, exchange: Some(exchange), hook }
            }
        }
    }))
}
