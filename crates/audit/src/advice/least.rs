//! The choices that routes offer, and the least of them that satisfies an expression.

use std::cmp::Reverse;

use itertools::Itertools;
use scopes::Expression;

use crate::collections::Set;
use crate::regex;
use crate::text::{Held, PRIORITIES, Required, Scope};

/// How much more a scope grants than the weakest one that the same API method accepts.
fn excess_of(scope: Scope) -> usize {
    let text = scope.head();
    let priority = text.strip_prefix("queue:").and_then(|rest| rest.split(':').nth(1));
    if let Some(steps) = PRIORITIES.iter().rev().position(|one| Some(*one) == priority) {
        return steps;
    }
    // Read-write against read-only, for any store. `queue:rerun-task-in-project:app` against one task.
    let wider = regex!(r"(?-u)^auth:[\w-]+:read-write:|^queue:[\w-]+-in-(?:project|queue):");
    // `queue:rerun-task` and `assume:scheduler-id:ci/group`, of which a holder may have one.
    let legacy = regex!(r"^queue:(?:schedule|rerun|cancel)-task$|^assume:scheduler-id:");
    if wider.is_match(text) { 1 } else { 2 * usize::from(legacy.is_match(text)) }
}

/// Fewest wildcards, then fewest scopes, then least excess, then longest. The last is for workers, where
/// `privileged:app/linux` grants less than `privileged`.
fn privilege_of(scopes: &[Scope]) -> impl Ord + use<> {
    let sum = |weigh: fn(Scope) -> usize| scopes.iter().copied().map(weigh).sum::<usize>();
    (
        sum(|scope| scope.is_starred().into()),
        scopes.len(),
        sum(excess_of),
        Reverse(sum(|scope| scope.shown().len())),
    )
}

fn choices_of(expression: &Required) -> &[Required] {
    if let Expression::AnyOf(choices) = expression { choices } else { &[] }
}

/// The expression's own scopes, with the least of each choice; `None` if nothing satisfies it.
pub fn least_scopes(expression: &Required) -> Option<Vec<Scope>> {
    match expression {
        Expression::Scope(scope) => Some(vec![*scope]),
        Expression::AnyOf(choices) => {
            choices.iter().filter_map(least_scopes).min_by_key(|scopes| privilege_of(scopes))
        }
        Expression::AllOf(members) => {
            // Members with fewer choices go first. If one task needs a high priority, that also covers another at a low one.
            let mut chosen = Set::default();
            for member in members.iter().sorted_by_key(|member| choices_of(member).len()) {
                let is_chosen =
                    |choice: &Required| matches!(choice, Expression::Scope(scope) if chosen.contains(scope));
                if !choices_of(member).iter().any(is_chosen) {
                    chosen.extend(least_scopes(member)?);
                }
            }
            Some(Held::from_iter(chosen).to_vec())
        }
    }
}
