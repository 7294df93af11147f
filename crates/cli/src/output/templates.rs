//! Prints the answer of `check` for the events of a `.taskcluster.yml`, and for several hooks.

use audit::advice::Advice;
use audit::check::{EventsAnswer, HooksAnswer, Outcome, TasksAnswer};
use audit::collections::grouped;
use audit::verdict::Answer;
use audit::words::{command_line, counted};
use itertools::Itertools;

use super::Style::{Bold, Dim, Green, Plain, Red, Yellow};
use super::check::{has_unknown_parts, print_lacks, print_with};
use super::page::Fold;
use super::{Page, advice};

/// Those that a repository is least likely to have come first.
const RARE_EVENTS: [&str; 3] = ["branch:master", "release:published", "tag:*"];
const LEGEND: &str = "A part in ${…} or <…> differs each time, so only a wildcard can cover it.";
const SHOWN_ADVICE: usize = 10;

fn with_verdict(all: &[Outcome], granted: Option<bool>) -> Vec<&Outcome> {
    all.iter().filter(|one| one.answer.checked.granted == granted).collect()
}

/// `what` is such as "7 events of github.com/example/app".
fn print_verdict(page: &mut Page, granted: Option<bool>, all: &[Outcome], what: &str) {
    let [refused, unknown] = [Some(false), None].map(|verdict| with_verdict(all, verdict).len());
    page.say(
        Bold,
        match (granted, unknown) {
            (Some(true), _) => format!("Granted: nothing is missing for {what}."),
            (Some(false), _) => format!("Refused: scopes are missing for {refused} of {what}."),
            (None, 0) => format!("Nothing is missing for {what}, as far as that could be checked."),
            (None, _) => format!("No answer: {unknown} of {what} could not be fully checked."),
        },
    );
}

/// Each thing to do, once for all that share it.
fn print_advice(page: &mut Page, all: &[Outcome], opening: &str) {
    let advised = all.iter().filter_map(|one| Some((one, one.answer.checked.advice.as_ref()?)));
    let groups = grouped(advised, |(one, advice)| {
        let (needs, additions) = (&one.answer.needs, &one.answer.add_to_tasks);
        serde_json::to_string(&(needs, additions, &advice.withheld, &advice.meant)).unwrap_or_default()
    });
    page.folded(
        &groups.into_values().collect_vec(),
        Fold::at(SHOWN_ADVICE, "such section"),
        |page, group| {
            page.heading(format!(
                "== {opening} {}",
                group.iter().map(|(one, _)| one.name.shown()).join(", ")
            ));
            print_lacks(page, &group[0].0.answer);
            let shared = Advice::shared_by(&group.iter().map(|(_, advice)| *advice).collect_vec());
            shared.iter().for_each(|shared| advice::print(page, shared));
        },
    );
    if all.iter().any(|one| has_unknown_parts(&one.answer)) {
        page.section(Dim, LEGEND);
    }
}

fn work_of(Outcome { answer, .. }: &Outcome) -> String {
    let counts = [(answer.tasks.len(), "task"), (answer.hook_starts, "hook")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    let work = counts.map(|(count, noun)| counted(count, noun)).join(", ");
    if work.is_empty() && answer.checked.granted.is_some() { "no tasks".to_owned() } else { work }
}

fn print_rows(page: &mut Page, events: &[Outcome]) {
    let name_of = |event: &Outcome| match event.name.shown().split_once(':') {
        Some((kind, "*")) => format!("{kind}:* (any other)"),
        _ => event.name.shown().to_string(),
    };
    let width_of =
        |cell: &dyn Fn(&Outcome) -> String| events.iter().map(|one| cell(one).len()).max().unwrap_or(0);
    let (first, second) = (width_of(&name_of), width_of(&work_of));
    for event in events {
        let (style, verdict) = match event.answer.checked.granted {
            Some(true) => (Green, "granted"),
            Some(false) => (Red, "refused"),
            None => (Yellow, "not checked"),
        };
        page.line(style, format!("  {:first$}  {:second$}  {verdict}", name_of(event), work_of(event)));
    }
}

/// It leaves out just one event, and only one that is rare, so that to follow it hides little.
fn print_how_to_leave_out(page: &mut Page, events: &[Outcome]) {
    let rare =
        RARE_EVENTS.iter().filter_map(|rare| events.iter().find(|one| one.name.shown().as_str() == *rare));
    let rarest = rare.min_by_key(|one| one.answer.checked.granted == Some(true)).map(|one| one.name.shown());
    let verdicts = events.iter().map(|one| one.answer.checked.granted).unique().collect_vec();
    let could_help = events.len() > 1 && !matches!(verdicts[..], [Some(true) | None]);
    let Some(rarest) = rarest.filter(|_| could_help) else { return };
    page.section(Dim, format!("If the repository never has one of these events, name only the others. This would leave out {rarest}:"));
    let others = events.iter().map(|one| one.name.shown()).filter(|name| *name != rarest);
    page.line(Plain, format!("  {}", command_line(others.flat_map(|name| ["--event", name.as_str()]))));
}

pub fn print_events(page: &mut Page, answer: &Answer<EventsAnswer>) {
    let EventsAnswer { granted, repository, events } = &answer.data;
    print_verdict(page, *granted, events, &format!("{} of {repository}", counted(events.len(), "event")));
    print_rows(page, events);
    events.first().inspect(|one| page.say(Plain, one.answer.covers));
    page.unchecked(answer.unchecked());
    print_advice(page, events, "On");
    print_how_to_leave_out(page, events);
}

pub fn print_hook(page: &mut Page, answer: &Answer<TasksAnswer>) {
    print_with(page, answer, LEGEND);
}

pub fn print_hooks(page: &mut Page, answer: &Answer<HooksAnswer>) {
    let HooksAnswer { granted, hooks } = &answer.data;
    print_verdict(page, *granted, hooks, &counted(hooks.len(), "hook"));
    let [allowed, refused, unknown] =
        [Some(true), Some(false), None].map(|verdict| with_verdict(hooks, verdict));
    page.line(
        Plain,
        format!("  {} granted, {} refused, {} not checked", allowed.len(), refused.len(), unknown.len()),
    );
    hooks.first().inspect(|one| page.say(Plain, one.answer.covers));
    if !refused.is_empty() {
        page.heading("These are refused:");
    }
    for Outcome { name, answer, .. } in refused {
        let of_queue = answer.needs.iter().filter_map(|need| need.missing.scopes().last());
        let scopes = of_queue.chain(answer.add_to_tasks.iter().map(|one| &one.scope)).unique().collect_vec();
        let more = if scopes.len() > 1 { format!(" and {} more", scopes.len() - 1) } else { String::new() };
        let lacks = scopes.first().map(|scope| format!("lacks {scope}{more}")).unwrap_or_default();
        page.pair(Red, format!("  {}", name.shown()), lacks);
    }
    page.unchecked(answer.unchecked());
    if page.shows_all && !unknown.is_empty() {
        page.heading("Each hook that is not checked:");
        unknown
            .iter()
            .flat_map(|one| &one.unchecked)
            .unique()
            .for_each(|sentence| page.item(format!("  {sentence}")));
    } else if unknown.len() > 1 {
        page.line(Dim, "  --all says why for each hook.");
    }
    print_advice(page, hooks, "The hook");
}
