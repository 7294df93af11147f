//! The lines at the top of a diff, from which a reviewer decides how closely to read the rest.

use audit::collections::Set;
use audit::deployment::Place;
use audit::diff::{Counts, Diff, FailOn};
use audit::text::Shown;
use audit::words::{counted, quoted};
use audit::world::OpenRole;
use itertools::Itertools;

use super::View;
use super::rows::Way;
use crate::output::Page;
use crate::output::Style::{Bold, Plain, Red, Yellow};
use crate::output::parts::{as_far_as_checked, capitalized, roles_and_clients, strangers_name};

fn count_distinct<'a>(lists: impl IntoIterator<Item = &'a [Shown]>) -> usize {
    Set::from_iter(lists.into_iter().flatten().copied()).len()
}

fn count_scopes(roles: &[OpenRole]) -> usize {
    count_distinct(roles.iter().map(|role| &role.scopes[..]))
}

/// Such as "2 roles and 1 client gain 3 scopes." `follows_others` says whether an earlier line has some who do.
fn sentence_on(View { diff, clients, .. }: &View, way: Way, follows_others: bool) -> String {
    let changes = diff.roles.iter().chain(&diff.matches).chain(&diff.unlisted).chain(clients.iter().copied());
    let revived = clients
        .iter()
        .filter(|_| way == Way::Gain)
        .filter_map(|one| Some((one.place, &diff.revivals.get(&one.place.id())?[..])));
    let holders =
        changes.map(|one| (one.place, way.of(one))).chain(revived).filter(|(_, scopes)| !scopes.is_empty());
    let (places, lists): (Set<Place>, Vec<&[Shown]>) = holders.unzip();
    let (verb, done) = if way == Way::Gain { ("gain", "gained") } else { ("lose", "lost") };
    let other = if follows_others { " else" } else { "" };
    if places.is_empty() {
        return match diff.limits.as_ref().is_some_and(|limits| !limits.holders.is_empty()) {
            true => format!("None of those holders {verb}s anything{other}."),
            false => format!("Nothing{other} is {done}."),
        };
    }
    let roles = places.iter().filter(|place| place.role().is_some()).count();
    let (who, ending) =
        (roles_and_clients(roles, places.len() - roles, ""), if places.len() == 1 { "s" } else { "" });
    format!("{who} {verb}{ending} {}.", counted(count_distinct(lists), "scope"))
}

fn print_strangers(page: &mut Page, View { diff, accepted_file, unchecked, .. }: &View) {
    let strangers = capitalized(strangers_name(&diff.about_strangers));
    let verb = diff
        .stranger_gains
        .iter()
        .map(|gain| if gain.uncertain { "may gain" } else { "gain" })
        .unique()
        .join(" or ");
    let (gained, failing) = (count_scopes(&diff.stranger_gains), count_scopes(&diff.unaccepted));
    let accepted = gained.saturating_sub(failing);
    let acceptance = match (accepted_file, &diff.additions) {
        (None, _) => String::new(),
        _ if failing == 0 => ", all accepted".to_owned(),
        (_, Some(_)) => format!(": {accepted} accepted already, and {failing} added to the file"),
        (_, None) => format!(": {accepted} accepted, and {failing} not"),
    };
    if gained == 0 {
        page.say(Plain, format!("  {strangers} gain nothing{}.", as_far_as_checked(unchecked)));
    } else {
        page.say(
            if failing > 0 { Yellow } else { Plain },
            format!("  {strangers} {verb} {}{acceptance}.", counted(gained, "scope")),
        );
    }
    if !diff.losses.of_strangers.is_empty() {
        page.say(
            Plain,
            format!("  {strangers} lose {}.", counted(count_scopes(&diff.losses.of_strangers), "scope")),
        );
    }
}

fn print_holders(page: &mut Page, view @ View { diff, hidden_clients: hidden, .. }: &View) {
    const INACTIVE: &str = "disabled or expired client";
    let hidden_gains = count_distinct(hidden.iter().map(|client| &client.gained[..]));
    if !hidden.is_empty() {
        let gaining = if hidden_gains > 0 {
            format!(", gaining {}", counted(hidden_gains, "scope"))
        } else {
            String::new()
        };
        let verb = if hidden.len() == 1 { "changes" } else { "change" };
        page.say(Plain, format!("  {} {verb}{gaining}; see --all.", counted(hidden.len(), INACTIVE)));
    }
    let others_gain = !diff.stranger_gains.is_empty() || hidden_gains > 0;
    let others_lose =
        !diff.losses.of_strangers.is_empty() || hidden.iter().any(|client| !client.lost.is_empty());
    page.say(Plain, format!("  {}", sentence_on(view, Way::Gain, others_gain)));
    page.say(Plain, format!("  {}", sentence_on(view, Way::Loss, others_lose)));
    if !diff.compared.clients && diff.gate.is_none_or(|gate| gate.fail_on != FailOn::Strangers) {
        page.say(Plain, "  Clients were not compared.");
    }
    if !diff.revivals.is_empty() {
        page.say(Yellow, format!("  It revives {}.", counted(diff.revivals.len(), INACTIVE)));
    }
}

fn print_extent(page: &mut Page, Diff { changed, limits, edits, .. }: &Diff) {
    let cause = if limits.is_some() || edits.is_empty() {
        String::new()
    } else {
        format!(", with {}", counted(edits.len(), "edit"))
    };
    page.say(Bold, format!("This changes {}{cause}.", roles_and_clients(changed.roles, changed.clients, "")));
    if let Some(limits) = limits {
        let given = [("scopes", &limits.scopes), ("holders", &limits.holders)]
            .into_iter()
            .filter(|(_, some)| !some.is_empty());
        let mut phrases = given.map(|(noun, prefixes)| {
            format!("{noun} that start with {}", prefixes.iter().map(quoted).join(" or "))
        });
        page.say(Plain, format!("What follows is only about {}.", phrases.join(", and ")));
    }
}

fn print_no_change(page: &mut Page, View { diff, unchecked, .. }: &View) {
    let nouns = diff
        .compared
        .roles
        .then_some("role")
        .into_iter()
        .chain(diff.compared.clients.then_some("client"))
        .join(" or ");
    match nouns.as_str() {
        "" => page.say(Plain, "No change could be seen."),
        _ => page.say(Plain, format!("No {nouns} gains or loses anything{}.", as_far_as_checked(unchecked))),
    }
    if !diff.edits.is_empty() {
        page.say(Plain, format!("That is despite {}.", counted(diff.edits.len(), "edit")));
    }
}

pub fn print(page: &mut Page, view @ View { diff, .. }: &View) {
    if let Some(gate) = diff.gate.filter(|gate| gate.failed) {
        page.say(Red, format!("It fails --fail-on {}.", gate.fail_on.word()));
    }
    for warning in &diff.limit_warnings {
        match warning.split_once('\n') {
            Some((sentence, command)) => {
                page.say(Yellow, format!("Careful: {sentence}"));
                page.line(Plain, command);
            }
            None => page.say(Yellow, format!("Careful: {warning}.")),
        }
    }
    if diff.changed != Counts::default() {
        print_extent(page, diff);
        print_strangers(page, view);
        print_holders(page, view);
    } else if !diff.stranger_gains.is_empty() {
        page.say(Bold, "This changes no role's scopes, but it changes which hooks can be started.");
        print_strangers(page, view);
    } else {
        print_no_change(page, view);
    }
}
