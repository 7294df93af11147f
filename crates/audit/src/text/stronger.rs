//! The scopes that can do what others do: a higher priority, read-write for read-only, a shorter prefix in S3, and a
//! route to the index.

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
pub const PROJECT: &str = "queue:create-task:project:";
pub const ROUTE: &str = "queue:route:";
pub const SCHEDULER: &str = "queue:scheduler-id:";

const S3: [&str; 2] = ["auth:aws-s3:read-write:", "auth:aws-s3:read-only:"];
/// The index takes each task that completes with such a route.
const INDEX: [&str; 2] = ["queue:route:index.", "index:insert-task:"];
/// No key in S3 is longer.
const LONGEST_PREFIX: usize = 1024;

/// Each of these, followed by some object, can do what those after it do.
const LADDERS: [&[&str]; 5] = [
    &CREATE_TASK,
    &S3,
    &["auth:azure-table:read-write:", "auth:azure-table:read-only:"],
    &["auth:azure-container:read-write:", "auth:azure-container:read-only:"],
    &INDEX,
];

/// The steps of its ladder down to its own, and its object.
fn on_ladder(scope: &str) -> Option<(&'static [&'static str], &str)> {
    LADDERS.into_iter().find_map(|ladder| {
        let step = ladder.iter().position(|stem| scope.starts_with(stem))?;
        Some((&ladder[..=step], &scope[ladder[step].len()..]))
    })
}

/// As text, which costs less where there are many. The credentials for a prefix in S3 are for all that is under it.
pub(super) fn stronger_texts(scope: Scope) -> impl Iterator<Item = String> {
    on_ladder(scope.marked()).into_iter().flat_map(move |(steps, object)| {
        let higher = steps[..steps.len() - 1].iter().map(move |stem| [stem, object].concat());
        let known = &scope.head()[steps[steps.len() - 1].len()..];
        let bucket = known.find('/').filter(|_| steps[0] == S3[0]);
        let ends = bucket.into_iter().flat_map(move |slash| (slash + 1..=known.len()).take(LONGEST_PREFIX));
        let prefixes = ends.filter(move |end| *end < object.len()).filter_map(move |end| object.get(..end));
        higher.chain(prefixes.flat_map(move |prefix| steps.iter().map(move |stem| [stem, prefix].concat())))
    })
}

pub fn stronger_scopes(scope: Scope) -> impl Iterator<Item = Scope> {
    stronger_texts(scope).map(|text| Scope::of(&text))
}

/// Those of them that the very same request would take.
pub fn taken_in_place_of(scope: Scope) -> impl Iterator<Item = Scope> {
    let higher = on_ladder(scope.marked())
        .filter(|(steps, _)| steps[0] != INDEX[0])
        .map_or(0, |(steps, _)| steps.len() - 1);
    stronger_scopes(scope).take(higher)
}

/// With a choice of each scope and some others.
pub fn or_else<Others: Iterator<Item = Scope>>(
    required: &Required,
    others_of: fn(Scope) -> Others,
) -> Required {
    map_scopes(required, &|scope| {
        Expression::AnyOf(std::iter::once(*scope).chain(others_of(*scope)).map(Expression::Scope).collect())
    })
}

/// The wildcard for a prefix, and then the scopes that can do what any under it does. For `queue:create-task:low`, which
/// takes in `low:` and `lowest:`, those are the wildcards of the five other priorities.
pub fn with_stronger(typed: Scope) -> Vec<Scope> {
    let wildcard = typed.stem().then("*");
    let steps = LADDERS
        .into_iter()
        .flatten()
        .map(|stem| Scope::known(stem).then("*"))
        .filter(|step| wildcard.satisfies(*step));
    let stronger = std::iter::once(wildcard)
        .chain(steps)
        .flat_map(stronger_scopes)
        .filter(|one| !wildcard.satisfies(*one));
    distinct(std::iter::once(wildcard).chain(stronger))
}

/// The scopes for which this one, or a part of it, will do. `queue:create-task:hi*` gives `queue:create-task:low:*`.
pub fn weaker_scopes(scope: Scope) -> Vec<Scope> {
    let of_ladder = |ladder: &'static [&'static str]| {
        let step = ladder.iter().position(|stem| scope.can_be_under(stem))?;
        let object: Part = scope.strip_prefix(ladder[step]).unwrap_or_else(|| Part::known("*"));
        let is_prefix = ladder == S3 && object.contains("/") && !object.is_starred();
        let (lower, object) = if is_prefix { (step, object.then("*")) } else { (step + 1, object) };
        Some(ladder[lower..].iter().map(move |stem| object.after(stem)))
    };
    LADDERS.into_iter().filter_map(of_ladder).flatten().collect()
}

/// In words, what makes another scope stronger than any of these.
pub fn what_is_stronger(scopes: &[Scope]) -> &'static str {
    let are_all_under =
        |starts: &[&str]| scopes.iter().all(|scope| starts.iter().any(|start| scope.starts_with(start)));
    let is_special = |scope: &Scope| [S3[0], S3[1], INDEX[1]].iter().any(|start| scope.can_be_under(start));
    match scopes.iter().any(is_special) {
        false => "a higher priority or read-write access",
        true if are_all_under(&S3) => "read-write access or a shorter prefix",
        true if are_all_under(&[INDEX[0], "index:"]) => "a route to the index",
        true => "a stronger scope",
    }
}
