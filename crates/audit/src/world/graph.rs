//! Which hooks a link leads to, directly or through other hooks. It goes by the roles, and not by which hooks exist.
//!
//! With the role `hook-id:app/cron-*`, which has `hooks:trigger-hook:app/<..>`:
//!
//! ```text
//! hooks:trigger-hook:app/cron-sign   ->   app/cron-sign   ->   app/sign
//! hooks:trigger-hook:app/*           ->   app/*   ->   app/cron-<any>, app/<any>
//! ```
//!
//! A chain is as sure as its weakest link. A search takes the surest first, and so visits each node once, however many
//! scopes lead to it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use serde::Serialize;

use super::{Binding, Link, Node, Sureness, World};
use crate::Result;
use crate::collections::{Map, Memo, Set, distinct};
use crate::text::{HookName, Id, Matcher, OfHook, Shown};

/// A parameter can make up a chain without end, and several can make it branch at every step.
const MOST_IN_A_ROW: usize = 10;
const MOST_BRANCHES: usize = 1000;
pub const CHAINS_CUT: &str =
    "chains of more than 10 hooks whose ids a <..> makes up, or that branch to over 1000";

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    /// The role id that starts it, and how.
    Scope(Id, Link),
    /// A message on this exchange, which takes no scope to send.
    Message(Shown),
}

/// How a search came to a node.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub node: Node,
    pub cause: Cause,
    /// The id that starts the chain.
    pub origin: Id,
    pub sureness: Sureness,
    /// The chain's last binding to the queue.
    pub binding: Option<Binding>,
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
    /// A second scope that the message takes.
    #[serde(skip)]
    pub also: Option<Shown>,
    pub exchange: Option<Shown>,
    pub hook: Shown,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub uncertain: bool,
}

/// What a world has worked out about its hooks so far.
#[derive(Default)]
pub struct Graph {
    is_cut: Cell<bool>,
    kinds_under: Memo<HookName, Rc<[HookName]>>,
}

#[derive(Default)]
pub struct Search {
    pub found: Map<Node, Rc<Arrival>>,
    wildcards: Matcher<OfHook>,
    sureness_of_wildcards: Map<HookName, Sureness>,
}

impl Arrival {
    pub fn by_link(starter: Id, link: Link, previous: Option<&Rc<Self>>) -> Self {
        Self {
            node: link.node,
            cause: Cause::Scope(starter, link),
            origin: previous.map_or(starter, |previous| previous.origin),
            sureness: previous.map_or(link.sureness, |previous| previous.sureness.min(link.sureness)),
            binding: link.message.map(|message| message.binding).or_else(|| previous?.binding),
            previous: previous.cloned(),
            made_up: 0,
        }
    }

    pub fn by_message(exchange: Shown, node: Node, sureness: Sureness) -> Self {
        let (cause, origin) = (Cause::Message(exchange), Id::anonymous());
        Self { node, cause, origin, sureness, binding: None, previous: None, made_up: 0 }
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
    /// How surely it came to the hook, or to a wildcard that takes it in.
    pub fn reaches(&self, hook: HookName) -> Option<Sureness> {
        let by_wildcards =
            self.wildcards.matching(hook).map(|wildcard| self.sureness_of_wildcards[&wildcard]);
        by_wildcards.chain(self.found.get(&Node::Hook(hook)).map(|arrival| arrival.sureness)).max()
    }
}

impl World {
    /// Whether any answer so far lacks hooks, for one of the limits on chains.
    pub fn has_cut_chains(&self) -> bool {
        self.graph.is_cut.get()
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

    fn successors(&self, node: Node, least: Sureness) -> Result<Vec<Node>> {
        Ok(match node {
            Node::Hook(hook) => self
                .links_of_hook(hook)?
                .iter()
                .filter(|link| link.sureness >= least)
                .map(|link| link.node)
                .collect(),
            Node::Pattern(pattern) => self.kinds_under(pattern).iter().copied().map(Node::Hook).collect(),
        })
    }

    /// A breadth-first search. `is_done` is true for a node to which another search has come as surely. Unless
    /// `skips_covered`, it goes on to a hook although a wildcard has taken in its kind.
    pub(super) fn search(
        &self,
        first: Vec<Arrival>,
        is_done: impl Fn(Node, Sureness) -> bool,
        skips_covered: bool,
    ) -> Result<Search> {
        let mut search = Search::default();
        let mut branches_left = MOST_BRANCHES + MOST_IN_A_ROW * (first.len() + self.kinds.hooks.len());
        let mut queues: [VecDeque<Arrival>; Sureness::Sure as usize + 1] = Default::default();
        first.into_iter().for_each(|arrival| queues[arrival.sureness as usize].push_back(arrival));
        while let Some(arrival) = queues.iter_mut().rev().find_map(VecDeque::pop_front) {
            let (node, name) = (arrival.node, arrival.node.name());
            let is_found = search.found.contains_key(&node);
            let was_covered = !is_found && search.wildcards.matches(name);
            if matches!(node, Node::Pattern(_))
                && name.around_unknown().is_none_or(|(_, after)| after.is_empty())
            {
                search.wildcards.insert(name.widened());
                search.sureness_of_wildcards.entry(name.widened()).or_insert(arrival.sureness);
            }
            if is_found || is_done(node, arrival.sureness) || (was_covered && skips_covered) {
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
            // A hook that is bound exists, so its name is not made up.
            let is_bound = matches!(arrival.cause, Cause::Scope(_, Link { message: Some(_), .. }));
            for &hook in hooks.iter() {
                if search.found.contains_key(&Node::Hook(hook)) || is_done(Node::Hook(hook), arrival.sureness)
                {
                    continue;
                }
                let mut started = arrival.clone();
                started.node = Node::Hook(hook);
                started.made_up =
                    if is_bound || self.kinds.hooks.binary_search(&hook).is_ok() { 0 } else { in_a_row + 1 };
                let (started, role) = (Rc::new(started), hook.role());
                for next in
                    self.links_of_hook(hook)?.iter().map(|link| Arrival::by_link(role, *link, Some(&started)))
                {
                    queues[next.sureness as usize].push_back(next);
                }
                search.found.insert(Node::Hook(hook), started);
            }
        }
        Ok(search)
    }
}

/// For each node that it has seen, a hook that passes some test and to which the node leads, at least so surely.
#[derive(Default)]
pub struct HookFinder(Memo<(Sureness, usize), Rc<RefCell<Targets>>>);

type Targets = Map<Node, Option<HookName>>;

impl HookFinder {
    /// It searches only what it has not seen, and goes back from the hooks that pass. The world and the test must be
    /// the same each time.
    pub fn find(
        &self,
        world: &World,
        start: Node,
        least: Sureness,
        passes: impl Fn(HookName) -> Result<bool>,
    ) -> Result<Option<HookName>> {
        let targets = self.0.get((least, world.edition()), Rc::default);
        let mut targets = targets.borrow_mut();
        if let Some(target) = targets.get(&start) {
            return Ok(*target);
        }
        // No answer shows how this search began.
        let first = Arrival::by_message(Shown::of(""), start, Sureness::Sure);
        let search = world.search(
            vec![first],
            |node, sureness| sureness < least || targets.contains_key(&node),
            false,
        )?;
        let mut sources = Map::<Node, Vec<Node>>::default();
        for &node in search.found.keys() {
            let is_target = matches!(node, Node::Hook(_)) && passes(node.name())?;
            targets.insert(node, is_target.then_some(node.name()));
            world
                .successors(node, least)?
                .into_iter()
                .for_each(|next| sources.entry(next).or_default().push(node));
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
            Cause::Scope(starter, Link { scope, sureness, message, .. }) => HookStep {
                starter: Some(starter.shown()),
                scope: Some(scope.shown()),
                also: message.and_then(|message| message.also).map(|scope| scope.shown()),
                exchange: message.map(|message| message.binding.exchange),
                hook,
                uncertain: sureness == Sureness::May,
            },
            Cause::Message(exchange) => {
                let uncertain = &*exchange != super::PULL_REQUESTS;
                HookStep { starter: None, scope: None, also: None, exchange: Some(exchange), hook, uncertain }
            }
        }
    }))
}
