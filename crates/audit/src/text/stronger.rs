//! The scopes that will do in place of others: a higher priority, or read-write for read-only.

use scopes::Expression;

use super::{Part, Required, Scope, map_scopes};
use crate::collections::distinct;

pub const PRIORITIES: [&str; 7] = ["highest", "very-high", "high", "medium", "low", "very-low", "lowest"];

/// The start of the scope for each of those.
pub const CREATE_TASK: [&str; 7] = [
    "queue:create-task:highest:",
    "queue:create-task:very-high:",
    "queue:create-task:high:",
    "queue:create-task:medium:",
    "queue:create-task:low:",
    "queue:create-task:very-low:",
    "queue:create-task:lowest:",
];

/// A route that takes one of these, followed by some object, takes each before it too.
const LADDERS: [&[&str]; 4] = [
    &CREATE_TASK,
    &["auth:aws-s3:read-write:", "auth:aws-s3:read-only:"],
    &["auth:azure-table:read-write:", "auth:azure-table:read-only:"],
    &["auth:azure-container:read-write:", "auth:azure-container:read-only:"],
];

pub fn stronger_scopes(scope: Scope) -> impl Iterator<Item = Scope> {
    let step = LADDERS.into_iter().find_map(|ladder| {
        let step = ladder.iter().position(|stem| scope.starts_with(stem))?;
        let object: Part = scope.strip_prefix(ladder[step])?;
        Some((&ladder[..step], object))
    });
    step.into_iter().flat_map(|(higher, object)| higher.iter().map(move |stem| object.after(stem)))
}

pub fn or_stronger(required: &Required) -> Required {
    map_scopes(required, &|scope| {
        Expression::AnyOf(
            std::iter::once(*scope).chain(stronger_scopes(*scope)).map(Expression::Scope).collect(),
        )
    })
}

/// A prefix without its star, and then those of the scopes that will do in place of any under it. For
/// `queue:create-task:low`, which takes in `low:` and `lowest:`, those are the prefixes of the five other priorities.
pub fn with_stronger(typed: Scope) -> Vec<Scope> {
    let prefix = typed.stem();
    let is_under = |scope: &Scope| scope.strip_start(prefix).is_some();
    let steps = LADDERS.into_iter().flatten().map(|stem| Scope::known(stem)).filter(is_under);
    let stronger =
        std::iter::once(prefix).chain(steps).flat_map(stronger_scopes).filter(|one| !is_under(one));
    distinct(std::iter::once(prefix).chain(stronger))
}

/// The scopes for which this one, or a part of it, will do. `queue:create-task:hi*` gives `queue:create-task:low:*`.
pub fn weaker_scopes(scope: Scope) -> Vec<Scope> {
    let of_ladder = |ladder: &'static [&'static str]| {
        let step = ladder.iter().position(|stem| scope.can_be_under(stem))?;
        let object: Part = scope.strip_prefix(ladder[step]).unwrap_or_else(|| Part::known("*"));
        Some(ladder[step + 1..].iter().map(move |stem| object.after(stem)))
    };
    LADDERS.into_iter().filter_map(of_ladder).flatten().collect()
}
