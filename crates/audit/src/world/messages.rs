//! Which scopes start which hooks by a message from the queue: someone starts a hook if they can create a task whose keys
//! match its pattern.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::routing::{Keys, Primary, start_of_routes, takes_route_in};
use super::{Binding, Link, Node, Sureness};
use crate::collections::{Map, Memo};
use crate::text::{CREATE_TASK, PROJECT, ROUTE, SCHEDULER, Scope};

/// The GitHub service adds these for the tasks of a repository.
const ADDED_BY_GITHUB: [&str; 3] =
    ["queue:scheduler-id:taskcluster-github", "queue:route:checks", "queue:route:statuses"];

/// The starts of the scopes that decide which tasks someone can create.
pub const FOR_TASKS: [&str; 3] = ["queue:create-task:", ROUTE, SCHEDULER];

pub fn is_for_tasks(scope: Scope) -> bool {
    FOR_TASKS.iter().any(|start| scope.can_be_under(start))
}

/// How a scope starts a hook by a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    pub binding: Binding,
    /// The scope for a scheduler id, if the pattern asks for that as well as a pool.
    pub also: Option<Scope>,
}

enum Need {
    Route,
    Pool(Primary<'static>),
    Scheduler(Scope),
}

/// One kind of task whose keys match.
struct Way {
    need: Need,
    message: Message,
    is_chance: bool,
}

#[derive(Default)]
pub struct Messages {
    pub bindings: Vec<Binding>,
    ways: Vec<Way>,
    /// The start of the scopes that could meet each way's need. Sorted.
    by_start: Map<String, Vec<usize>>,
    start_lengths: BTreeSet<usize>,
    met_by: Memo<Scope, Rc<[usize]>>,
}

/// What follows a start in a scope, or `*` if the scope covers all of that.
fn rest_after(start: &str, scope: &'static str) -> Option<&'static str> {
    scope.strip_prefix(start).or_else(|| scopes::scope::satisfies(scope, start).then_some("*"))
}

fn pools_in(scope: Scope) -> Option<&'static str> {
    let text = scope.widened().head();
    CREATE_TASK.iter().find_map(|start| rest_after(start, text))
}

impl Way {
    fn all_for(binding: Binding, keys: Keys) -> impl Iterator<Item = Self> {
        let of_primary = move |primary: Primary<'static>| {
            let scheduler = primary.scheduler.map(|id| Scope::known(SCHEDULER).then(id));
            let (need, also) = match (scheduler, primary.provisioner.or(primary.worker_type)) {
                (Some(scheduler), None) => (Need::Scheduler(scheduler), None),
                _ => (Need::Pool(primary), scheduler),
            };
            Self { need, message: Message { binding, also }, is_chance: primary.is_chance }
        };
        let by_route = Self { need: Need::Route, message: Message { binding, also: None }, is_chance: false };
        keys.primaries_for(binding.pattern.as_str())
            .into_iter()
            .map(of_primary)
            .chain((keys == Keys::OfTask).then_some(by_route))
    }

    fn starts(&self) -> Vec<String> {
        match self.need {
            Need::Route => vec![format!("{ROUTE}{}", start_of_routes(&self.message.binding.pattern))],
            Need::Pool(primary) => {
                CREATE_TASK.map(|start| [start, primary.provisioner.unwrap_or_default()].concat()).into()
            }
            Need::Scheduler(scope) => vec![scope.head().to_owned()],
        }
    }

    fn is_met_by(&self, scope: Scope) -> bool {
        match self.need {
            Need::Route => rest_after(ROUTE, scope.widened().head())
                .is_some_and(|held| takes_route_in(&self.message.binding.pattern, held)),
            Need::Pool(primary) => pools_in(scope).is_some_and(|held| primary.takes_pool_in(held)),
            Need::Scheduler(wanted) => scope.widened().satisfies(wanted),
        }
    }
}

impl Messages {
    /// `bindings` are those to the queue.
    pub fn new(bindings: Vec<Binding>) -> Self {
        let ways_for = |binding: &Binding| Some(Way::all_for(*binding, Keys::on(&binding.exchange)?));
        let ways: Vec<Way> = bindings.iter().filter_map(ways_for).flatten().collect();
        let mut by_start = Map::<String, Vec<usize>>::default();
        for (index, way) in ways.iter().enumerate() {
            way.starts().into_iter().for_each(|start| by_start.entry(start).or_default().push(index));
        }
        by_start.sort_unstable_keys();
        let start_lengths = by_start.keys().map(String::len).collect();
        Self { bindings, ways, by_start, start_lengths, met_by: Memo::default() }
    }

    fn ways_met_by(&self, scope: Scope) -> Rc<[usize]> {
        self.met_by.get(scope, || {
            let (stem, is_wide) = (scope.widened().stem().head(), scope.widened().is_starred());
            let wider = self
                .start_lengths
                .range(..=stem.len())
                .filter_map(|length| self.by_start.get(stem.get(..*length)?));
            let later = &self.by_start[self.by_start.partition_point(|start, _| start.as_str() <= stem)..];
            let narrower = later
                .iter()
                .take_while(|(start, _)| is_wide && start.starts_with(stem))
                .map(|(_, ways)| ways);
            let ways = BTreeSet::from_iter(wider.chain(narrower).flatten().copied());
            ways.into_iter().filter(|index| self.ways[*index].is_met_by(scope)).collect()
        })
    }

    /// The links of someone who has these scopes. `is_on_github` is for the role of a repository there.
    pub fn links(&self, mut scopes: Vec<Scope>, is_on_github: bool) -> Vec<Link> {
        let has_pool = scopes.iter().any(|scope| pools_in(*scope).is_some());
        if has_pool && is_on_github {
            scopes.extend(ADDED_BY_GITHUB.map(Scope::known));
        }
        let has_rest = has_pool
            && [PROJECT, SCHEDULER].iter().all(|start| scopes.iter().any(|one| one.can_be_under(start)));
        let at_best = if has_rest { Sureness::Creates } else { Sureness::Sends };
        // An unknown part may be anything that a stranger chooses.
        let sureness_with = |scope: &Scope| if scope.is_known() { at_best } else { Sureness::May };
        let mut links = Vec::new();
        for scope in &scopes {
            for Way { message, is_chance, .. } in
                self.ways_met_by(*scope).iter().map(|index| &self.ways[*index])
            {
                let granting = |wanted| {
                    scopes.iter().filter(|one| one.widened().satisfies(wanted)).map(sureness_with).max()
                };
                let Some(of_other) = message.also.map_or(Some(at_best), granting) else { continue };
                let sureness = if *is_chance { Sureness::May } else { of_other.min(sureness_with(scope)) };
                links.push(Link {
                    scope: *scope,
                    node: Node::Hook(message.binding.hook),
                    sureness,
                    message: Some(*message),
                });
            }
        }
        links
    }
}
