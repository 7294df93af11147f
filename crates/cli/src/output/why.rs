//! Prints the answer of `why`: for each holder, what it was refused and what has become of that.

use std::collections::BTreeSet;
use std::rc::Rc;

use audit::advice::{Advice, HolderKind};
use audit::collections::{distinct, grouped};
use audit::why::{Diagnosis, Item};
use itertools::Itertools;
use scopes::Expression;

use super::Style::{Bold, Dim, Green, Plain, Red};
use super::page::Fold;
use super::{Page, advice};

const SHOWN: usize = 10;
const MAYBE_NARROWED: &str = "Either that was granted since, or the request was narrowed by authorizedScopes or temporary \
                              credentials, and would be refused again.";

fn scopes_in(expression: &Expression<impl AsRef<str>>) -> BTreeSet<&str> {
    expression.scopes().map(AsRef::as_ref).collect()
}

fn is_granted(item: &&Item) -> bool {
    item.diagnosis.granted_now == Some(true)
}

/// Who was refused, for which tasks, and with what.
fn print_who_was_refused(page: &mut Page, items: &[&Item], first: &Diagnosis) {
    let times = if items.len() > 1 { format!(" {} times", items.len()) } else { String::new() };
    page.pair(Bold, &first.subject, format!("was refused{times}."));
    let of_tasks = items.iter().copied().filter(|item| item.task.is_some());
    let by_task = Vec::from_iter(grouped(of_tasks, |item| item.task.as_deref().unwrap_or_default()));
    if !by_task.is_empty() {
        page.line(Plain, "It could not create:");
        page.folded(&by_task, Fold::at(SHOWN, "task"), |page, (task, items)| {
            page.line(
                Plain,
                format!("  {task}{}", if items.iter().all(is_granted) { " (granted by now)" } else { "" }),
            );
        });
    }
    if let Some(held) = &first.stated.held {
        page.line(Plain, if held.is_empty() { "It acted with no scopes." } else { "It acted with:" });
        page.list(Plain, held, Fold::at(SHOWN, "scope"));
    }
}

fn print_granted(page: &mut Page, requests: &[&Diagnosis]) {
    let Diagnosis { holder_kind, origin, .. } = requests[0];
    let is_whole =
        *holder_kind != HolderKind::User && requests.iter().all(|one| one.stated.required.is_some());
    let what = if is_whole { "all that was required" } else { "what was missing" };
    if *holder_kind == HolderKind::Named {
        return page.say(Green, format!("By now {what} is granted."));
    }
    page.say(Green, format!("It holds {what}."));
    // Only a service's usual message fails to say whether the request was narrowed.
    page.say(Plain, if origin.is_none() { MAYBE_NARROWED } else { "That was granted since." });
}

fn unless_through_group(diagnosis: &Diagnosis) -> &'static str {
    if diagnosis.holder_kind == HolderKind::User { ", unless through a group" } else { "" }
}

fn print_one_request(page: &mut Page, diagnosis @ Diagnosis { stated, granted_now, .. }: &Diagnosis) {
    let Some(expression) = stated.missing.as_ref().or(stated.required.as_ref()) else { return };
    page.line(Plain, if stated.missing.is_some() { "It was missing:" } else { "It required:" });
    page.expression(expression, "  ");
    let is_refused = *granted_now == Some(false);
    match &diagnosis.still_missing {
        None if is_refused => {
            page.say(Red, "It has the scopes, but it is disabled or expired, so it would be refused again.")
        }
        None => print_granted(page, &[diagnosis]),
        Some(missing) if scopes_in(missing) != scopes_in(expression) => {
            page.line(
                Plain,
                if is_refused {
                    "Today it is missing:"
                } else {
                    "Unless its roles grant them, it is missing:"
                },
            );
            page.expression(missing, "  ");
        }
        Some(_) if is_refused => {
            page.line(Plain, format!("It is still not granted{}.", unless_through_group(diagnosis)))
        }
        Some(_) => {}
    }
}

fn print_several_requests(page: &mut Page, items: &[&Item], requests: &[&Diagnosis]) {
    let (granted, first) = (items.iter().copied().filter(is_granted).count(), requests[0]);
    if granted == items.len() {
        print_granted(page, requests);
    } else if granted > 0 {
        page.say(
            Plain,
            format!("By now it holds what {granted} of these were missing. The advice is for the rest."),
        );
        if first.holder_kind != HolderKind::Named && first.origin.is_none() {
            page.say(Plain, MAYBE_NARROWED);
        }
    } else if requests.iter().all(|one| one.granted_now == Some(false)) {
        page.say(Plain, format!("They are still not granted{}.", unless_through_group(first)));
    }
    page.line(Dim, "--all shows what each was missing.");
}

fn print_holder(page: &mut Page, items: &[&Item]) {
    let diagnoses = items.iter().map(|item| &item.diagnosis).unique_by(|one| Rc::as_ptr(one));
    let requests =
        diagnoses.map(Rc::as_ref).unique_by(|one| (&one.stated.missing, &one.stated.required)).collect_vec();
    print_who_was_refused(page, items, requests[0]);
    match requests[..] {
        [only] => print_one_request(page, only),
        _ => print_several_requests(page, items, &requests),
    }
    for note in distinct(requests.iter().flat_map(|one| &one.notes)) {
        page.blank();
        note.split('\n').for_each(|line| page.say(Plain, line));
    }
    match requests.iter().filter_map(|one| one.advice.as_ref()).collect_vec()[..] {
        [only] => advice::print(page, only),
        ref several => Advice::joined(several).iter().for_each(|joined| advice::print(page, joined)),
    }
}

/// `log` says which was read from a link.
pub fn print(page: &mut Page, items: &[Item], log: Option<&str>) {
    if let Some(log) = log {
        page.say(Dim, format!("From {log}:"));
    }
    let holders = grouped(items, |item| {
        let Diagnosis { stated, origin, .. } = &*item.diagnosis;
        (
            &stated.client_id,
            &stated.held,
            origin,
            page.shows_all.then_some((&stated.missing, &stated.required)),
        )
    });
    for (index, items) in holders.values().enumerate() {
        if index > 0 {
            page.section(Dim, "-".repeat(40));
            page.blank();
        }
        print_holder(page, items);
    }
}
