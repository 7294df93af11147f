//! There are endless role ids, but most get the same scopes as their neighbours. This finds one id of each kind.
//!
//! Two ids that match the same starred role still differ if it hands its parameter to other roles. Take
//! `repo:org/*` with the scope `assume:ci:<..>`, and a role `ci:app:*`:
//!
//! ```text
//! start            expands to             which could become    so this is another kind
//! ''               assume:<any>           assume:repo:org/*     ids that start with `repo:org/`
//! 'repo:org/'      assume:ci:<any>        assume:ci:app:*       ids that start with `repo:org/app:`
//! ```
//!
//! An id that has none of the longer starts gets what its own start gets, with its ending filled in.

use itertools::Itertools;
use scopes::scope::satisfies;

use crate::collections::{Set, distinct};
use crate::text::{Id, Roles, Scope};
use crate::{Result, refuse};

/// A chain of roles can double the starts at each step.
const MOST_STARTS: usize = 50_000;

pub struct IdSearch<'a> {
    resolvers: &'a [&'a Roles],
    /// The roles' patterns and the scopes that were asked about, sorted.
    targets: Vec<&'static str>,
}

pub struct DistinctIds {
    /// The prefixes that each make a kind of id.
    pub starts: Set<Id>,
    /// Single ids that are a kind by themselves.
    pub whole: Set<Id>,
}

impl<'a> IdSearch<'a> {
    /// It matters who has the scopes that are `asked` about.
    pub fn new(resolvers: &'a [&'a Roles], role_ids: &[Id], asked: &[Scope]) -> Self {
        let scopes = role_ids.iter().map(|id| id.scope()).chain(asked.iter().map(|scope| scope.widened()));
        Self { resolvers, targets: scopes.map(Scope::head).sorted_unstable().dedup().collect() }
    }

    /// `is_wanted` is false for a start that no id of interest has.
    pub fn run(&self, is_wanted: impl Fn(Id) -> bool) -> Result<DistinctIds> {
        let mut found = DistinctIds { starts: Set::from_iter([Id::known("")]), whole: Set::default() };
        let mut next = 0;
        while let Some(&start) = found.starts.get_index(next) {
            next += 1;
            let any_id = [start.then_any().scope()];
            let expansions: Vec<_> =
                self.resolvers.iter().map(|roles| roles.expand(&any_id)).try_collect()?;
            let scopes = expansions.iter().flat_map(|held| held.iter());
            for (before, after) in distinct(scopes.filter_map(|scope| scope.around_unknown())) {
                for target in self.targets_after(before) {
                    found.whole.extend(endings_that_reach(after, target).map(|ending| start.then(ending)));
                    found.starts.extend(
                        target.strip_suffix('*').map(|stem| start.then(stem)).filter(|one| is_wanted(*one)),
                    );
                }
            }
            if found.starts.len() > MOST_STARTS {
                refuse!(
                    "the roles pass their <..> on to each other in over {MOST_STARTS} ways, which is too many to check"
                );
            }
        }
        Ok(found)
    }

    /// The rest of each target that has this start.
    fn targets_after(&self, start: &str) -> impl Iterator<Item = &'static str> {
        let first = self.targets.partition_point(|target| *target < start);
        self.targets[first..].iter().map_while(move |target| target.strip_prefix(start))
    }
}

/// What the unknown part would have to be for a scope to reach a target. For the scope `<any>/*` and the target
/// `app/key`, it would have to be `app`. `after` is what follows that part, and `target` is from where it starts.
fn endings_that_reach<'a>(after: &'a str, target: &'a str) -> impl Iterator<Item = &'a str> {
    let stem = target.strip_suffix('*').unwrap_or(target);
    let cuts = stem.char_indices().map(|(at, _)| at).take_while(|_| !after.is_empty());
    let shorter = cuts.filter(move |at| satisfies(after, &stem[*at..]) || satisfies(&target[*at..], after));
    (stem == target).then_some(stem).into_iter().chain(shorter.map(|at| &stem[..at]))
}
