//! Prints the answer of `check`, for one request or for tasks.

use std::cmp::Reverse;

use audit::check::{Addition, Checked, Need, TasksAnswer};
use audit::collections::grouped;
use audit::text::{Chain, Shown};
use audit::verdict::Answer;
use audit::words::counted;
use itertools::Itertools;
use scopes::Expression;

use super::Style::{Bold, Green, Plain, Red};
use super::page::Fold;
use super::parts::as_far_as_checked;
use super::{Page, advice};

const SHOWN_LABELS: usize = 5;
const SHOWN_CHAINS: usize = 10;
const IS_INACTIVE: &str = "has the scopes, but a disabled or expired client can make no request.";

fn print_chains(page: &mut Page, chains: &[Chain], most: usize) {
    page.folded(chains, Fold::at(most, "scope"), |page, Chain { scope, held, steps }| {
        page.line(Green, format!("  {scope}"));
        page.line(Plain, format!("    holds {held}"));
        for step in steps {
            page.pair(Plain, format!("    role {}", step.role_id), format!("grants {}", step.granted));
        }
    });
}

pub fn print_request(page: &mut Page, answer: &Answer<Checked>) {
    let Checked { granted, missing, chains, advice, holder, .. } = &answer.data;
    let holder = holder.as_deref().unwrap_or_default();
    let verdict = match (granted, missing) {
        (Some(true), _) => format!("Granted to {holder}."),
        (_, None) => format!("Refused: {holder} {IS_INACTIVE}"),
        (Some(false), Some(_)) => format!("Refused: {holder} is missing:"),
        (None, Some(_)) => format!("Unless a role grants it, {holder} is missing:"),
    };
    page.say(Bold, verdict);
    print_chains(page, chains, Fold::NEVER);
    missing.iter().for_each(|missing| page.expression(missing, "  "));
    page.unchecked(answer.unchecked());
    advice.iter().for_each(|advice| advice::print(page, advice));
}

fn queue_verdict_of(
    TasksAnswer { checked, may_create, hook_starts, tasks, scheduler, .. }: &TasksAnswer,
    unchecked: &[String],
) -> String {
    let count = counted(tasks.len(), "task");
    let refused = tasks.iter().filter(|task| task.missing.is_some()).count();
    let opening = if *may_create == Some(false) { "Refused:" } else { "Unless a role grants more," };
    match &checked.holder {
        _ if tasks.is_empty() && *hook_starts == 0 => "There are no tasks, so no scope is needed.".to_owned(),
        Some(holder) if checked.missing.is_some() && refused == 0 => {
            format!("{opening} {holder} is missing the scope to start a hook.")
        }
        None => format!(
            "Creating {count} needs the scopes below. No holder was checked. To check one, name it with --client, --role or --scope."
        ),
        Some(holder) if checked.missing.is_some() => {
            format!("{opening} {holder} is missing scopes for {refused} of {count}.")
        }
        Some(holder) if scheduler.as_ref().is_some_and(|scheduler| !scheduler.possible) => format!(
            "{opening} {holder} has no scope for the scheduler id that taskgraph will set, <trust domain>-level-<number>."
        ),
        Some(holder) if *may_create != Some(true) => format!("Refused: {holder} {IS_INACTIVE}"),
        Some(holder) if checked.granted == Some(true) => {
            format!("Granted: {holder} has all the scopes for {count}.")
        }
        Some(holder) => {
            format!("The queue would let {holder} create {count}{}.", as_far_as_checked(unchecked))
        }
    }
}

fn print_addition(page: &mut Page, addition: &Addition) {
    let state = match addition.holder_may_give {
        None => "must have it too",
        Some(true) => "has it already",
        Some(false) => "lacks it too",
    };
    page.pair(Red, format!("  {}", addition.scope), format!("(whoever creates the task {state})"));
}

fn print_need(page: &mut Page, need: &Need) {
    match (&need.missing, need.missing.scopes().last()) {
        (Expression::AnyOf(_), Some(lowest)) => {
            page.pair(Red, format!("  {lowest}"), "(or a higher priority)")
        }
        (other, _) => page.expression(other, "  "),
    }
}

/// Each need once, under the tasks that have it.
fn print_by_tasks<T>(
    page: &mut Page,
    heading: &str,
    needs: &[T],
    tasks_of: fn(&T) -> &[Shown],
    print: fn(&mut Page, &T),
) {
    let groups = grouped(needs, |need| tasks_of(need));
    for (tasks, group) in groups.into_iter().sorted_by_key(|(tasks, _)| Reverse(tasks.len())) {
        let which = if let [only] = tasks { only.to_string() } else { counted(tasks.len(), "task") };
        page.heading(format!("{heading} {which}:"));
        group.into_iter().for_each(|need| print(page, need));
        if tasks.len() > 1 {
            page.folded(tasks, Fold::at(SHOWN_LABELS, "task").deeper(), |page, label| {
                page.line(Plain, format!("    task {label}"))
            });
        }
    }
}

pub(super) fn print_lacks(page: &mut Page, TasksAnswer { add_to_tasks, needs, .. }: &TasksAnswer) {
    print_by_tasks(
        page,
        "For the worker, add to the scopes of",
        add_to_tasks,
        |one| &one.tasks,
        print_addition,
    );
    print_by_tasks(page, "For", needs, |one| &one.tasks, print_need);
}

/// A grant has a wildcard only for such a part, which may also be in a payload's needs.
pub(super) fn has_unknown_parts(TasksAnswer { needs, checked, .. }: &TasksAnswer) -> bool {
    let mut granted = checked.advice.iter().flat_map(|advice| &advice.grant);
    needs.iter().any(|need| need.has_reference) || granted.any(|scope| scope.is_starred())
}

pub fn print_tasks(page: &mut Page, answer: &Answer<TasksAnswer>) {
    let legend = "A <label> will be a task id. Only a wildcard can cover it. If that is too wide, write out the value and \
                  check again.";
    print_with(page, answer, legend);
}

/// `legend` explains the unknown parts of scopes, if there are any.
pub(super) fn print_with(page: &mut Page, answer: &Answer<TasksAnswer>, legend: &str) {
    let data @ TasksAnswer { checked, tasks, .. } = &answer.data;
    let failing = tasks.iter().filter(|task| task.worker_missing.is_some()).count();
    if failing > 0 {
        let count = counted(tasks.len(), "task");
        page.say(
            Bold,
            format!("Refused: {failing} of {count} would fail on the worker, because scopes are missing."),
        );
    }
    page.say(Bold, queue_verdict_of(data, answer.unchecked()));
    page.say(Plain, data.covers);
    page.unchecked(answer.unchecked());
    if let Some(scheduler) =
        data.scheduler.as_ref().filter(|one| checked.holder.is_some() && !one.scopes.is_empty())
    {
        page.heading("For scheduler ids, the holder has only:");
        page.list(Plain, &scheduler.scopes, Fold::at(Fold::NEVER, "scope"));
    }
    if checked.granted == Some(true) && !checked.chains.is_empty() {
        page.heading("Where its scopes come from:");
        print_chains(page, &checked.chains, SHOWN_CHAINS);
    }
    print_lacks(page, data);
    if has_unknown_parts(data) {
        page.section(Plain, legend);
    }
    // With no holder, the least to grant would be the list above again.
    let print_advice = if checked.holder.is_some() { advice::print } else { advice::print_other_ways };
    checked.advice.iter().for_each(|advice| print_advice(page, advice));
}
