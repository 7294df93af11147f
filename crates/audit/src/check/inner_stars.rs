//! Warnings for a question with a `*` before the end of a scope. That is plain text, so the answer is not what was meant.

use scopes::Expression;

use crate::collections::distinct;
use crate::text::{CREATE_TASK, Part, Required, Scope, map_scopes, shown};
use crate::words::{command_line, some_of};

/// Where the scopes were typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Asked {
    Check,
    Who,
    OnlyScopes,
}

/// From highest to lowest if the scope has a star for its priority, and else just the scope.
fn at_each_priority(scope: Scope) -> Vec<Scope> {
    match scope.strip_prefix("queue:create-task:*:") {
        Some(pool) => CREATE_TASK.iter().map(|stem| Part::after(pool, stem)).collect(),
        None => vec![scope],
    }
}

/// The words that ask about every priority. For `who` and `diff`, the lowest takes in the higher ones.
fn for_every_priority(typed: &Required, asked: Asked) -> String {
    let rewritten = map_scopes(typed, &|scope| match &at_each_priority(*scope)[..] {
        all @ [_, _, ..] if asked == Asked::Check => {
            Expression::AnyOf(all.iter().copied().map(Expression::Scope).collect())
        }
        all => Expression::Scope(all.last().copied().unwrap_or(*scope)),
    });
    let operand = match shown(&rewritten) {
        Expression::Scope(scope) => scope.to_string(),
        list => serde_json::to_string(&list).unwrap_or_default(),
    };
    command_line(
        (asked == Asked::OnlyScopes).then_some("--only-scopes").into_iter().chain([operand.as_str()]),
    )
}

pub fn inner_star_warning(typed: &Required, asked: Option<Asked>) -> Option<String> {
    let starred = distinct(typed.scopes().copied().filter(|scope| scope.has_inner_star()));
    if starred.is_empty() {
        return None;
    }
    let names = some_of(starred.iter().map(|scope| scope.shown()));
    let warning = format!("only a final * is a wildcard, so the other in {names} is taken as plain text");
    let is_only_priority = !starred.into_iter().flat_map(at_each_priority).any(Scope::has_inner_star);
    Some(match asked.filter(|_| is_only_priority) {
        Some(asked) => format!(
            "{warning}. For any priority, give this in its place:\n  {}",
            for_every_priority(typed, asked)
        ),
        None => warning,
    })
}
