//! Narrows the changes to `--only-scopes` and `--only-holders`.

use std::cmp::Reverse;

use itertools::Itertools;
use scopes::Expression;
use serde::Serialize;

use super::Worlds;
use super::changes::{Change, Of, find_unlisted_changes};
use super::sides::Sides;
use crate::Result;
use crate::check::{Asked, inner_star_warning};
use crate::collections::{Map, Memo, without};
use crate::deployment::Entry;
use crate::text::{Held, Id, Kind, Scope, Text, with_stronger};
use crate::words::quoted;

/// Each gives someone else's credentials, which may lead anywhere.
const HANDS_OVER: [&str; 8] = [
    "auth:github-repo-token:",
    "auth:reset-access-token:",
    "queue:claim-work:",
    "queue:claim-task:",
    "queue:reclaim-task:",
    "worker-manager:manage-worker-pool:",
    "worker-manager:create-worker:",
    "worker-manager:update-worker:",
];

/// Prefixes. With none, there is no limit.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Limits {
    pub scopes: Vec<String>,
    pub holders: Vec<String>,
}

impl Limits {
    /// An empty prefix, as an unset variable gives, takes in everything.
    pub fn new(scopes: Vec<String>, holders: Vec<String>) -> Self {
        let [scopes, holders] =
            [scopes, holders].map(|some| if some.iter().any(String::is_empty) { Vec::new() } else { some });
        Self { scopes, holders }
    }

    pub(super) fn takes_holder(&self, id: Id) -> bool {
        is_within(id, &self.holders)
    }

    pub(super) fn takes_scope(&self, scope: Scope) -> bool {
        is_within(scope, &self.scopes)
    }
}

pub struct Limited {
    pub changes: Vec<Change>,
    /// The changes with only the limit on scopes.
    pub of_every_holder: Vec<Change>,
    pub is_for_unseen_clients: bool,
    /// A sentence for each limit that matches nothing, and so would guard nothing.
    pub doubts: Vec<String>,
}

fn is_within<K: Kind>(text: Text<K>, prefixes: &[impl AsRef<str>]) -> bool {
    prefixes.is_empty() || prefixes.iter().any(|prefix| text.can_be_under(prefix.as_ref()))
}

/// No limit hides such a gain.
fn may_lead_anywhere(change: &Change, scope: Scope) -> bool {
    change.entrant.is_some() && is_within(scope, &HANDS_OVER)
}

/// `wanted` are wildcards, and the scopes that are stronger than what is under those.
fn within_scopes(change: &Change, wanted: &[Scope]) -> Change {
    let is_wanted =
        |scope: &Scope| wanted.is_empty() || wanted.iter().any(|one| one.overlaps(scope.widened()));
    let narrowed = |scopes: &[Scope]| scopes.iter().copied().filter(is_wanted).collect_vec();
    let is_kept = |scope: &Scope| is_wanted(scope) || may_lead_anywhere(change, *scope);
    Change {
        gained: change.gained.iter().copied().filter(is_kept).collect(),
        lost: narrowed(&change.lost),
        regained: change
            .regained
            .as_deref()
            .map(narrowed)
            .filter(|some| !some.is_empty() || wanted.is_empty()),
        ..change.clone()
    }
}

/// The changes to the named holders, and those that may leak their scopes to strangers: a stranger gains a scope that a
/// named holder gains too, or comes to assume a named role. Every holder has what anonymous has, so that is always kept.
fn within_holders(changes: &[Change], prefixes: &[String], keeps_strangers: bool) -> Vec<Change> {
    let is_named = |id: Id| id == Id::anonymous() || is_within(id, prefixes);
    // Many changes have the same list of origins.
    let has_named = Memo::default();
    let is_kept = |change: &Change| match &change.entrant {
        None if change.of == Of::Client => is_within(change.id, prefixes),
        None => is_named(change.id),
        Some(entrant) => {
            let mut newly_assumed = change.after.not_listed_in(&change.before).filter_map(Scope::assumed);
            keeps_strangers
                || is_named(change.id)
                || has_named.get(entrant.origins.as_ptr(), || entrant.origins.iter().copied().any(is_named))
                || newly_assumed.any(|id| is_within(id, prefixes))
        }
    };
    let changes = changes.iter().map(|change| (change, is_kept(change))).collect_vec();
    let held = changes.iter().filter(|(change, is_kept)| *is_kept && change.of != Of::Hook);
    let gained = held.flat_map(|(change, _)| change.gained.iter().chain(change.regained.iter().flatten()));
    let gained_within: Held = gained.map(|scope| scope.widened()).collect();
    let narrowed = |(change, is_kept): (&Change, bool)| {
        let may_leak = |scope: &Scope| {
            !gained_within.overlapping(scope.widened()).is_empty() || may_lead_anywhere(change, *scope)
        };
        let leaks = || Change {
            gained: change.gained.iter().copied().filter(may_leak).collect(),
            lost: Vec::new(),
            ..change.clone()
        };
        if is_kept { Some(change.clone()) } else { change.entrant.as_ref().map(|_| leaks()) }
    };
    changes.into_iter().filter_map(narrowed).collect()
}

/// Takes from each unlisted id what its starred role already shows.
fn drop_repeats(changes: &mut [Change]) {
    let of_roles = changes.iter().filter(|change| change.of == Of::Role && change.id.is_starred());
    let of_roles: Map<Id, Change> = of_roles.map(|change| (change.id, change.clone())).collect();
    for change in changes.iter_mut().filter(|change| change.of == Of::Unlisted) {
        if let Some(of_role) = change.listed_ids.first().and_then(|id| of_roles.get(id)) {
            (change.gained, change.lost) =
                (without(&change.gained, &of_role.gained), without(&change.lost, &of_role.lost));
        }
    }
}

fn unused(prefix: &str, flag: &str, noun: &str) -> String {
    let advice =
        if prefix.contains([',', ' ']) { ". It takes no list: give it once for each prefix" } else { "" };
    format!("no listed {noun} starts with {}, so {flag} may be mistyped{advice}", quoted(prefix))
}

fn doubt_about_scopes(prefix: &str, entries: &[&Entry], sides: &Sides) -> Result<Option<String>> {
    let typed = Scope::known(prefix);
    if let Some(warning) = inner_star_warning(&Expression::Scope(typed), Some(Asked::OnlyScopes)) {
        return Ok(Some(warning));
    }
    let starts = with_stronger(typed);
    let is_in =
        |scopes: &[Scope]| scopes.iter().any(|scope| starts.iter().any(|start| start.satisfies(*scope)));
    // A role may make the scope with its `<..>`.
    let is_made =
        entries.iter().map(|entry| sides.after.roles.resolver.expand(&entry.scopes).map(|all| is_in(&all)));
    if entries.iter().any(|entry| is_in(&entry.scopes))
        || is_made.process_results(|mut all| all.contains(&true))?
    {
        return Ok(None);
    }
    // A scope that only a wildcard grants cannot be told from a mistyped one. A wider limit guards it too.
    let covering = entries
        .iter()
        .flat_map(|entry| &entry.scopes)
        .filter(|one| one.satisfies(typed) && one.head() != "*");
    let narrowest = covering.map(|scope| scope.shown()).min_by_key(|scope| Reverse(scope.len()));
    let advice = narrowest
        .map(|wildcard| format!(". If it is right, give the wildcard that grants it, {}", quoted(wildcard)));
    Ok(Some(unused(prefix, "--only-scopes", "scope") + &advice.unwrap_or_default()))
}

fn doubtful_limits(limits: &Limits, sides: &Sides) -> Result<Vec<String>> {
    let lists =
        [&sides.before, &sides.after].into_iter().flat_map(|side| [&side.roles.entries, &side.clients]);
    let entries = lists.flat_map(|entries| entries.values().map(|entry| &**entry)).collect_vec();
    let of_holders = limits.holders.iter().filter_map(|prefix| {
        let is_used = || entries.iter().any(|entry| entry.id.can_be_under(prefix));
        inner_star_warning(&Expression::Scope(Scope::known(prefix)), None)
            .or_else(|| (!is_used()).then(|| unused(prefix, "--only-holders", "role or client")))
    });
    limits
        .scopes
        .iter()
        .map(|prefix| doubt_about_scopes(prefix, &entries, sides))
        .flatten_ok()
        .chain(of_holders.map(Ok))
        .collect()
}

/// `None` if there are no limits.
pub fn apply_limits(
    all: &[Change],
    sides: &Sides,
    worlds: &Worlds,
    limits: &Limits,
) -> Result<Option<Limited>> {
    let Limits { scopes, holders } = limits;
    if scopes.is_empty() && holders.is_empty() {
        return Ok(None);
    }
    // A limit may hide every listed holder through which the change to an unlisted id would have shown.
    let unlisted = if all.is_empty() { Vec::new() } else { find_unlisted_changes(sides, worlds)? };
    let wanted = scopes.iter().flat_map(|prefix| with_stronger(Scope::known(prefix))).collect_vec();
    let narrowed = all.iter().chain(&unlisted).map(|change| within_scopes(change, &wanted));
    let of_every_holder = narrowed.filter(Change::has_effect).collect_vec();

    // `--only-holders app/` matches no role, so it is about clients. If those are not listed, nothing shows which gains
    // they share with strangers, and so all the strangers' gains are kept.
    let role_ids = sides.role_ids();
    let is_for_unseen_clients = sides.unseen_clients.is_some()
        && holders.iter().any(|prefix| !role_ids.iter().any(|id| id.can_be_under(prefix)));
    let mut changes = within_holders(&of_every_holder, holders, is_for_unseen_clients);
    drop_repeats(&mut changes);
    changes.retain(Change::has_effect);
    Ok(Some(Limited {
        changes,
        of_every_holder,
        is_for_unseen_clients,
        doubts: doubtful_limits(limits, sides)?,
    }))
}
