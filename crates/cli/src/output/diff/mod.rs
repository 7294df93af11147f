//! Prints a diff for a reviewer: a summary, every gain, the edits, and last the losses. Strangers come first in each.
//! Under --fail-on strangers, the summary is followed only by the cause, what strangers gain, and what to do.

mod rows;
mod summary;

use audit::collections::{Map, Set, distinct, without};
use audit::deployment::Place;
use audit::diff::{BrokenHook, Counts, Diff, Edit, EditKind, Edited, FailOn, HolderChange, PolicyEdit};
use audit::text::{PARAMETER, Shown};
use audit::verdict::Answer;
use audit::words::{counted, source_name};
use audit::world::OpenRole;
use itertools::Itertools;

use self::rows::{Way, print_by_scope, rows_of_holders, rows_of_strangers};
use super::Page;
use super::Style::{Dim, Plain};
use super::page::Fold;
use super::parts::{holder_name, strangers_name};

const SHOWN: usize = 10;
const BINDING_MEANS: &str = "  A binding is named by its exchange, its routing key, and a hash of the hook's triggerSchema. An \
                             edit to any of those makes it a new one, even if that narrows it.";

/// Disabled and expired clients can do nothing with their scopes, so without --all they are only counted.
struct View<'a> {
    diff: &'a Diff,
    clients: Vec<&'a HolderChange>,
    hidden_clients: Vec<&'a HolderChange>,
    edits: Vec<&'a Edit>,
    accepted_file: Option<&'a str>,
    unchecked: &'a [String],
}

fn print_gains_of_strangers(page: &mut Page, diff: &Diff, gains: &[OpenRole], which: &str) {
    let may = if gains.iter().all(|gain| gain.uncertain) { "may " } else { "" };
    let heading = format!("What {} {may}gain{which}, as these roles:", strangers_name(&diff.about_strangers));
    print_by_scope(page, &heading, &rows_of_strangers(gains), Way::Gain, Fold::NEVER, &Map::default());
}

fn print_stranger_gains(page: &mut Page, View { diff, accepted_file, .. }: &View) {
    let which = match (accepted_file, &diff.additions) {
        (None, _) => "",
        (_, Some(_)) => " that is accepted from now on",
        (_, None) => " that is not accepted",
    };
    print_gains_of_strangers(page, diff, &diff.unaccepted, which);
    page.steps(&diff.about_strangers, Fold::NEVER);
    if !diff.newcomers.is_empty() {
        page.heading("The change newly lets in, as one of those roles:");
        page.list(Plain, &diff.newcomers, Fold::at(Fold::NEVER, "name"));
    }
    if diff.newcomers.iter().any(|name| name.starts_with("exchange/")) {
        page.say(Dim, BINDING_MEANS);
    }
    print_gains_of_strangers(page, diff, &diff.accepted, " that is accepted");
}

fn print_other_gains(page: &mut Page, view @ View { diff, .. }: &View, most: usize) {
    let of_all = diff.stranger_gains.iter().filter(|gain| gain.only_as.is_none());
    let printed: Map<Place, &[Shown]> =
        of_all.map(|gain| (Place::Role(gain.role_id), &gain.scopes[..])).collect();
    let mut rows = rows_of_holders(view, Way::Gain);
    rows.iter_mut().for_each(|row| {
        row.scopes = without(&row.scopes, printed.get(&row.place).copied().unwrap_or_default())
    });
    let heading = if diff.stranger_gains.is_empty() { "Gains:" } else { "Other gains:" };
    print_by_scope(page, heading, &rows, Way::Gain, most, &Map::default());
}

fn print_edit(page: &mut Page, edit: &Edit) {
    let lists = [("adds", &edit.added), ("removes", &edit.removed)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty());
    let (name, noun) = match edit.place {
        Edited::Holder(place) => (holder_name(place), "scope"),
        Edited::Hook { hook } => (format!("hook {hook}"), "binding"),
    };
    let what = match edit.change {
        EditKind::Edited => {
            lists.map(|(verb, names)| format!("{verb} {}", counted(names.len(), noun))).join(" and ")
        }
        other => format!("is {}", other.word()),
    };
    page.line(Plain, format!("  {name} {what}"));
    if matches!(edit.place, Edited::Hook { .. }) {
        edit.added.iter().for_each(|binding| page.line(Plain, format!("    + {binding}")));
        edit.removed.iter().for_each(|binding| page.line(Plain, format!("    - {binding}")));
    }
}

fn print_edits(page: &mut Page, heading: &str, edits: &[&Edit], policy_edits: &[PolicyEdit], most: usize) {
    if !edits.is_empty() || !policy_edits.is_empty() {
        page.heading(heading);
    }
    for PolicyEdit { repository, was, is } in policy_edits {
        let doubt = if was.is_none() {
            "It may have been shut or open"
        } else {
            "Either may apply until the repository itself changes"
        };
        let [was, is] = [was, is].map(|policy| policy.as_deref().unwrap_or("unknown"));
        page.item(format!("  the policy of {repository} goes from {was} to {is}. {doubt}"));
    }
    page.folded(edits, Fold::at(most, "edit"), |page, edit| print_edit(page, edit));
}

fn print_losses(page: &mut Page, view @ View { diff, .. }: &View, most: usize) {
    let losses = &diff.losses;
    let remarks: Map<Shown, &str> =
        losses.lost_in_part.iter().map(|scope| (*scope, "(some keep a part of it)")).collect();
    let mut of_strangers = remarks.clone();
    of_strangers.extend(
        losses.kept_by_some_strangers.iter().map(|scope| (*scope, "(other strangers still have it)")),
    );
    let heading = format!("What {} lose, as these roles:", strangers_name(&diff.about_strangers));
    print_by_scope(
        page,
        &heading,
        &rows_of_strangers(&losses.of_strangers),
        Way::Loss,
        Fold::NEVER,
        &of_strangers,
    );

    // That a deleted holder loses what it had goes without saying.
    let mut rows = rows_of_holders(view, Way::Loss);
    rows.retain(|row| most == Fold::NEVER || !row.is_deleted);
    let anonymous = Set::from_iter(&losses.still_anonymous);
    let kept = distinct(
        rows.iter_mut().flat_map(|row| row.scopes.extract_if(.., |scope| anonymous.contains(&*scope))),
    );
    print_by_scope(page, "Losses:", &rows, Way::Loss, most, &remarks);
    if !kept.is_empty() {
        page.heading("Some holders lose these, but anonymous still grants them to every caller:");
        page.list(Plain, &kept, Fold::at(most, "scope"));
    }
}

fn print_broken_hooks(page: &mut Page, hooks: &[BrokenHook], most: usize) {
    if !hooks.is_empty() {
        page.heading(format!("It breaks {}, whose task would be missing:", counted(hooks.len(), "hook")));
    }
    page.folded(hooks, Fold::at(most, "hook"), |page, BrokenHook { hook, missing }| {
        page.line(Plain, format!("  hook {hook}"));
        page.expression(missing, "    ");
    });
}

fn how_to_accept(View { diff, accepted_file, .. }: &View) -> String {
    const RUN_AGAIN: &str = "If these gains are intended, run this again with";
    match (accepted_file.map(source_name), &diff.additions) {
        (None, _) => format!(
            "{RUN_AGAIN} --accepted FILE --update-accepted. Have that file reviewed, and give it as --accepted from then on."
        ),
        (Some(file), Some(_)) => {
            format!("They were added to {file}. Commit that file, and have it reviewed.")
        }
        (Some(file), None) => {
            format!("{RUN_AGAIN} --update-accepted, and have the change to {file} reviewed.")
        }
    }
}

fn shows_parameter(diff: &Diff, is_brief: bool) -> bool {
    let roles = diff.stranger_gains.iter().chain(diff.losses.of_strangers.iter().filter(|_| !is_brief));
    let changes = diff.matches.iter().chain(&diff.unlisted).filter(|_| !is_brief);
    let of_roles = roles.flat_map(|role| role.scopes.iter().chain(&role.only_as));
    of_roles
        .chain(changes.flat_map(|one| one.gained.iter().chain(&one.lost).chain(&one.id)))
        .unique()
        .any(|text| text.contains(PARAMETER))
}

pub fn print(page: &mut Page, answer: &Answer<Diff>, accepted_file: Option<&str>) {
    let (diff, unchecked) = (&answer.data, answer.unchecked());
    let hidden: Set<Place> =
        diff.inactive.iter().filter(|_| !page.shows_all).map(|id| Place::Client(*id)).collect();
    let (hidden_clients, clients) = diff.clients.iter().partition(|client| hidden.contains(&client.place));
    let edits = diff
        .edits
        .iter()
        .filter(|edit| !matches!(edit.place, Edited::Holder(place) if hidden.contains(&place)))
        .collect();
    let view = &View { diff, clients, hidden_clients, edits, accepted_file, unchecked };
    let is_gate = diff.gate.is_some_and(|gate| gate.fail_on == FailOn::Strangers);
    let is_brief = is_gate && !page.shows_all;
    let most = if page.shows_all || diff.limits.is_some() { Fold::NEVER } else { SHOWN };
    summary::print(page, view);
    page.unchecked(&without(unchecked, &diff.limit_warnings));
    if is_gate {
        let causes = diff.causes.iter().collect_vec();
        print_edits(page, "The edits that cause those gains:", &causes, &diff.policy_edits, Fold::NEVER);
    }
    page.assumptions(&diff.about_strangers);
    print_stranger_gains(page, view);
    print_broken_hooks(page, &diff.broken_hooks, most);
    if !is_brief {
        print_other_gains(page, view, most);
        print_edits(page, "Edits:", &view.edits, if is_gate { &[] } else { &diff.policy_edits }, most);
        print_losses(page, view, most);
    }
    if shows_parameter(diff, is_brief) {
        page.section(Dim, format!("{PARAMETER} stands for any text that the role's * matches."));
    }
    if is_gate && !diff.unaccepted.is_empty() && unchecked.is_empty() {
        page.section(Plain, how_to_accept(view));
    }
    if let Some(file) = accepted_file.filter(|_| diff.spent > 0).map(source_name) {
        let spent = format!("Strangers already have {} that {file} accepts", counted(diff.spent, "scope"));
        match diff.removals {
            Some(_) => page.section(Plain, format!("{spent}. What is spent was removed. Commit that file.")),
            None => page.section(Plain, format!("{spent}. --prune-accepted removes what is spent.")),
        }
    }
    if is_brief && (diff.changed != Counts::default() || !diff.edits.is_empty()) {
        page.section(Dim, "--all shows the whole change.");
    }
}
