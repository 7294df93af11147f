//! Prints the answer of `who`: strangers first, then holders under the role that grants it, administrators, and last the
//! others who can do the same.

use std::cmp::Reverse;

use audit::collections::{Map, Set, distinct, grouped};
use audit::text::Shown;
use audit::verdict::Answer;
use audit::who::{Holder, Matching, Other, Who};
use audit::words::{counted, marked};
use audit::world::By;
use itertools::Itertools;

use super::Page;
use super::Style::{Bold, Dim, Green, Plain, Yellow};
use super::page::Fold;
use super::parts::{
    EVERY_MATCH, SOME_MATCHES, capitalized, holder_name, open_role_name, roles_and_clients, strangers_name,
};

const SHOWN: usize = 10;
const SHOWN_ADMINISTRATORS: usize = 3;
const SHOWN_SCOPES: usize = 3;

const BY_HOOK: &str = "Others who can start a hook that can do it, or that starts one which can. They can start its task, \
                       often with a payload of their own, but do not choose all that it does:";

fn describe(holder: &Holder) -> String {
    let marks: &[&str] = match holder.matching {
        Some(Matching::Every) => &[EVERY_MATCH],
        Some(Matching::Some) => &[SOME_MATCHES],
        None => &holder.marks,
    };
    marked(&holder_name(holder.place), marks)
}

fn strangers_heading(who: &Who) -> String {
    format!("{} can act as these:", capitalized(strangers_name(&who.about_strangers)))
}

fn print_by_grant(page: &mut Page, holders: &[&Holder], is_open: impl Fn(&Holder) -> bool) {
    let rows = holders.iter().flat_map(|holder| holder.grants.iter().map(move |grant| (*holder, grant)));
    // What a role makes from its parameter differs between holders, who are then shown apart.
    let groups =
        grouped(rows, |(_, grant)| (grant.role_id, grant.from_parameter.iter().sorted().collect_vec()));
    let is_wholly_open = |holder: &Holder| is_open(holder) && holder.matching != Some(Matching::Some);
    let in_order = groups.into_iter().sorted_by_cached_key(|(_, rows)| {
        (!rows.iter().any(|row| is_wholly_open(row.0)), Reverse(rows.len()))
    });
    for ((role_id, _), mut rows) in in_order {
        let mut scopes = distinct(rows.iter().flat_map(|(_, grant)| grant.scopes.iter().copied()));
        scopes.sort_unstable();
        page.heading(role_id.map_or("Held outright:".to_owned(), |id| format!("Granted by role {id}:")));
        page.list(Green, &scopes, Fold::at(SHOWN_SCOPES, "scope"));
        rows.sort_by_key(|(holder, grant)| {
            let own = holder.place.role();
            (own.is_none() || own != role_id, !is_open(holder), own.is_some(), grant.through.len())
        });
        page.folded(&rows, Fold::at(SHOWN, "holder").deeper(), |page, (holder, grant)| {
            match grant.through[..] {
                [] => page.line(Plain, format!("    {}", describe(holder))),
                _ => page.pair(
                    Plain,
                    format!("    {}", describe(holder)),
                    format!("through {}", grant.through.iter().join(" > ")),
                ),
            }
        });
    }
}

fn print_administrator(page: &mut Page, holder: &Holder) {
    page.line(Plain, format!("  {}", describe(holder)));
    let held = holder
        .grants
        .iter()
        .flat_map(|grant| grant.scopes.iter().map(|scope| (grant.role_id, scope)))
        .collect_vec();
    page.folded(&held, Fold::at(1, "scope").deeper(), |page, (role_id, scope)| {
        match role_id.filter(|id| Some(*id) != holder.place.role()) {
            Some(id) => page.pair(Plain, format!("    has {scope}"), format!("from role {id}")),
            None => page.line(Plain, format!("    has {scope}")),
        }
    });
}

fn print_counts(page: &mut Page, who @ Who { prefix, others, .. }: &Who) {
    if who.whole_wildcard {
        page.say(Plain, "These hold the whole wildcard. For holders of any part of it, use --any.");
    }
    if let Some(prefix) = prefix {
        page.say(Plain, format!("These hold something under {prefix}"));
    }
    if who.everyone {
        page.say(
            Yellow,
            format!(
                "Everyone has {}, even without credentials.",
                if prefix.is_some() { "some of it" } else { "this" }
            ),
        );
    }
    let roles = counted(who.roles.len(), "role");
    match who.clients_searched {
        true => page.say(Bold, format!("{roles} and {}.", counted(who.clients.len(), "client"))),
        false => page.say(Bold, format!("{roles}. Clients were not searched.")),
    }
    if !others.is_empty() {
        let roles = others.iter().filter(|other| other.place.role().is_some()).count();
        page.say(
            Bold,
            format!(
                "{} can do the same in another way.",
                roles_and_clients(roles, others.len() - roles, "other ")
            ),
        );
    }
    if !who.other_strangers.is_empty() {
        page.say(
            Yellow,
            format!("{} can do the same in another way.", capitalized(strangers_name(&who.about_strangers))),
        );
    }
}

fn print_strangers(page: &mut Page, who: &Who) {
    let whole = who.holders.iter().filter(|holder| holder.matching != Some(Matching::Some));
    let whole: Map<Shown, &Holder> =
        whole.filter_map(|holder| Some((holder.place.role()?, holder))).collect();
    let by_role = grouped(&who.open_roles, |role| role.role_id);
    page.section(Yellow, strangers_heading(who));
    for (role_id, particular) in by_role.iter().sorted_by_key(|(id, _)| id.as_str() != "anonymous") {
        // If every id under the role has it, there is no need to name particular ones.
        match whole.get(role_id) {
            Some(holder) => page.line(Plain, format!("  {}", describe(holder))),
            None => {
                particular.iter().for_each(|role| page.line(Plain, format!("  {}", open_role_name(role))))
            }
        }
    }
}

fn print_holders(page: &mut Page, who: &Who) {
    if !who.strangers.is_empty() {
        print_strangers(page, who);
    }
    let open = Set::from_iter(&who.strangers);
    let is_open = |holder: &Holder| holder.place.role().is_some_and(|id| open.contains(&id));
    let (administrators, ordinary): (Vec<_>, Vec<_>) =
        who.holders.iter().partition(|one| one.administrator && !is_open(one));
    print_by_grant(page, &ordinary, is_open);
    let administrators = Vec::from_iter(grouped(administrators, |holder| holder.place).into_values());
    if !administrators.is_empty() {
        page.heading(format!("{}:", counted(administrators.len(), "administrator")));
        page.folded(&administrators, Fold::at(SHOWN_ADMINISTRATORS, "administrator"), |page, parts| {
            parts.iter().for_each(|part| print_administrator(page, part));
        });
    }
}

/// A line for each holder. Under a prefix a holder has many scopes, from many roles.
fn print_each_once(page: &mut Page, who: &Who) {
    let open = grouped(&who.open_roles, |role| role.role_id);
    let (mut of_strangers, mut of_holders, mut of_administrators) = (Vec::new(), Vec::new(), Vec::new());
    for (place, parts) in grouped(&who.holders, |holder| holder.place) {
        let (first, open_roles) = (parts[0], place.role().and_then(|id| open.get(&id)));
        // For strangers, it is their own scopes that count, and not all that a starred role's wildcard has.
        let scopes: Set<&Shown> = match open_roles {
            Some(roles) => roles.iter().flat_map(|role| &role.scopes).collect(),
            None => first.grants.iter().flat_map(|grant| &grant.scopes).collect(),
        };
        let particular = open_roles.filter(|_| first.matching == Some(Matching::Some));
        let name = particular.map_or_else(|| describe(first), |roles| open_role_name(roles[0]));
        let more = if scopes.len() > 1 { format!(" and {} more", scopes.len() - 1) } else { String::new() };
        let some_have_more = if parts.len() > 1 { "; some ids have more" } else { "" };
        let section = match open_roles {
            Some(_) => &mut of_strangers,
            None if first.administrator => &mut of_administrators,
            None => &mut of_holders,
        };
        section.push(format!("{name} has {}{more}{some_have_more}", scopes.iter().take(1).join("")));
    }
    let sections = [
        (Yellow, &*strangers_heading(who), of_strangers),
        (Bold, "Holders:", of_holders),
        (Bold, "Administrators:", of_administrators),
    ];
    for (style, heading, lines) in sections.into_iter().filter(|(.., lines)| !lines.is_empty()) {
        page.section(style, heading);
        page.list(Plain, &lines, Fold::at(Fold::NEVER, "holder"));
    }
}

fn print_other(page: &mut Page, other @ Other { scopes, .. }: &Other) {
    let count = format!("through {} scopes", scopes.len());
    let mut marks = if other.is_in_part { vec![SOME_MATCHES] } else { other.marks.clone() };
    marks.extend((scopes.len() > 1).then_some(&*count));
    page.line(Plain, format!("    {}", marked(&holder_name(other.place), &marks)));
    if page.shows_all {
        for (scope, hook) in scopes.iter().zip(&other.hooks) {
            page.line(Plain, format!("      {scope}"));
            hook.iter().for_each(|hook| page.line(Plain, format!("        reaches {hook}")));
        }
    }
}

fn print_others(page: &mut Page, who: &Who) {
    let (most_scopes, most_holders) =
        if who.prefix.is_some() { (SHOWN_SCOPES, SHOWN_SCOPES) } else { (Fold::NEVER, SHOWN) };
    let by_scope = format!("Others who can, because {} will do:", who.what_is_stronger);
    for (by, heading) in [(By::Scope, &*by_scope), (By::Hook, BY_HOOK)] {
        let strangers = who.other_strangers.iter().filter(|one| one.by == by).collect_vec();
        let groups =
            Vec::from_iter(grouped(who.others.iter().filter(|one| one.by == by), |one| one.scopes[0]));
        if !strangers.is_empty() || !groups.is_empty() {
            page.heading(heading);
        }
        for one in strangers {
            let through =
                format!("  {}, through {},", strangers_name(&who.about_strangers), open_role_name(&one.role));
            page.pair(Yellow, through, format!("with {}", one.role.scopes[0]));
        }
        page.folded(&groups, Fold::at(most_scopes, "scope"), |page, (scope, group)| {
            page.line(Green, format!("  {scope}"));
            page.folded(group, Fold::at(most_holders, "holder").deeper(), |page, other| {
                print_other(page, other)
            });
        });
    }
    if !page.shows_all && who.others.iter().any(|other| other.scopes.len() > 1) {
        page.section(
            Dim,
            "Where someone can do it through several scopes, revoking one is not enough. --all shows each.",
        );
    }
}

pub fn print(page: &mut Page, answer: &Answer<Who>) {
    let who = &answer.data;
    let is_brief = who.prefix.is_some() && !page.shows_all;
    print_counts(page, who);
    page.assumptions(&who.about_strangers);
    page.unchecked(answer.unchecked());
    if is_brief {
        print_each_once(page, who)
    } else {
        print_holders(page, who)
    }
    if !who.may_be_open.is_empty() {
        page.section(Yellow, format!("These hooks may be open to {}:", strangers_name(&who.about_strangers)));
        page.list(Plain, &who.may_be_open.iter().map(open_role_name).collect_vec(), Fold::at(SHOWN, "hook"));
    }
    page.steps(&who.about_strangers, SHOWN);
    print_others(page, who);
    if is_brief && !who.holders.is_empty() {
        page.section(Dim, "--all shows every scope, and the roles that grant it.");
    }
}
