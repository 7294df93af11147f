//! Prints what to do about missing scopes: the least to grant, where to put it, and then the other ways out.

use audit::advice::{Advice, GrantPlace, Harm, Meant, OfferedRole, Opening, Reaches, Withheld};
use audit::collections::{distinct, without};
use audit::text::{ASSUME, Shown};
use audit::words::{counted, marked, some_of};
use itertools::Itertools;

use super::Style::{Dim, Green, Plain, Red, Yellow};
use super::page::Fold;
use super::parts::{OPEN_PULL_REQUESTS, holder_name};
use super::{Page, Style};

const SHOWN: usize = 5;

fn condition_of(opening: Opening) -> Option<&'static str> {
    Some(match opening {
        Opening::NoCredentials => "Anyone could use it, even without credentials.",
        Opening::SigningIn => "Anyone who signs in could use it.",
        Opening::OwnOrganisation => "Anyone who creates a GitHub organisation and signs in could use it.",
        Opening::PullRequest => "If the repository runs anyone's pull requests, anyone could use it.",
        Opening::OwnRepository => "Anyone who adds a repository of their own could use it.",
        Opening::Untrusted => return None,
    })
}

fn print_scopes(page: &mut Page, heading: &str, scopes: &[Shown], style: Style) {
    if !scopes.is_empty() {
        page.heading(heading);
        page.list(style, scopes, Fold::at(Fold::NEVER, "scope"));
    }
}

fn print_reach(page: &mut Page, reaches: &Reaches) {
    let Some(reaches) = reaches else {
        return page.say(Yellow, "  That starts a hook, and so reaches all that the role of the hook has.");
    };
    if !reaches.is_empty() {
        let starts = if reaches.iter().all(|reach| reach.uncertain) { "may start" } else { "starts" };
        page.say(Yellow, format!("  That {starts} a hook, through which the holder would newly reach:"));
    }
    page.folded(reaches, Fold::at(SHOWN, "hook").deeper(), |page, reach| {
        page.line(Plain, format!("    role {}", reach.role_id));
        // Any one of them may be the secret.
        reach.scopes.iter().for_each(|scope| page.line(Yellow, format!("      {scope}")));
    });
}

fn print_who_else_gets_it(page: &mut Page, GrantPlace { place, origins, strangers, .. }: &GrantPlace) {
    if place.role().is_some_and(Shown::is_starred) {
        page.say(Yellow, "    Every id that its * matches would get it.");
    }
    let with = |opening| origins.iter().filter(move |(_, own)| Some(*own) == opening).map(|(id, _)| *id);
    let easiest = origins.iter().map(|(_, opening)| *opening).min();
    let is_doubtful = strangers.steps.iter().any(|step| step.uncertain);
    if is_doubtful || strangers.steps.first().is_some_and(|step| step.starter.is_none()) {
        let who =
            if is_doubtful { "Strangers may be able to" } else { "Anyone who opens a pull request can" };
        page.say(Yellow, format!("    {who} start a hook that has this role, and then anyone could use it."));
    } else if let Some(condition) = easiest.and_then(condition_of) {
        let how = match strangers.steps[..] {
            [_, ..] => "Strangers can start a hook that has this role. ".to_owned(),
            [] if with(easiest).contains(&place.id()) => String::new(),
            [] => format!("This role is held by {}. ", some_of(with(easiest))),
        };
        let is_for_strangers = place.id().ends_with(":pull-request-untrusted");
        let whose = if is_for_strangers { "This is the role of strangers' pull requests. " } else { "" };
        page.say(Yellow, format!("    {how}{whose}{condition}"));
    }
    for id in with(Some(Opening::Untrusted)) {
        page.say(Yellow, format!("    Whoever holds {ASSUME}{id}, which is untrusted, could use it."));
    }
    strangers.steps.iter().for_each(|step| page.step(step, "      "));
    if strangers.assumes_open_pull_requests
        && matches!(easiest, Some(Opening::PullRequest | Opening::OwnRepository))
    {
        page.say(Dim, format!("    {OPEN_PULL_REQUESTS}"));
    }
}

fn print_place(page: &mut Page, place: &GrantPlace) {
    let remark = match place.exists {
        None => " (create it, if it does not exist)",
        Some(false) => " (as a new role)",
        Some(true) => "",
    };
    page.line(Plain, format!("  {}{remark}", holder_name(place.place)));
    print_who_else_gets_it(page, place);
}

fn print_meant(
    page: &mut Page,
    Meant { was, role_id, renamed, counts: (listed, expanded), reaches }: &Meant,
) {
    let more = if expanded > listed { format!(", {expanded} once expanded") } else { String::new() };
    page.heading("The likely cause is that this role has what is missing, under another id:");
    page.line(Green, format!("  role {was}"));
    let brings = format!("Renaming it would bring all that it has: {}{more}.", counted(*listed, "scope"));
    page.say(Plain, format!("{brings} If nothing uses the old id, and all of that is meant, rename it to:"));
    page.line(Plain, format!("  role {role_id}"));
    print_who_else_gets_it(page, renamed);
    print_reach(page, reaches);
}

fn print_places(page: &mut Page, advice @ Advice { grant_to: places, .. }: &Advice) {
    page.heading(match places.len() {
        2.. if advice.is_shared => "Add it to each of:",
        2.. if !advice.is_task => "Add it to one of:",
        _ => "Add it to:",
    });
    if advice.is_task {
        page.say(Plain, "  the task's scopes, and the role of whoever creates the task, if that lacks it.");
        if !places.is_empty() {
            page.say(
                Plain,
                "  The task and its creator both assume the role below, so adding it there is enough:",
            );
        }
    } else if places.is_empty() && advice.has_no_credentials {
        page.say(
            Plain,
            "  a client, if none has it yet. Then make the request with that client's credentials.",
        );
    } else if places.is_empty() {
        page.say(
            Plain,
            "  the client or the role whose scopes the request uses. The command cannot tell which that is.",
        );
    }
    for place in places {
        print_place(page, place);
        if place.is_for_tags() && place.place.id().is_starred() {
            page.say(
                Plain,
                "    It is starred because a role for one tag works once, and not for the next tag.",
            );
        }
    }
    for replaced in &advice.replaces {
        let place = replaced.role_id.map(|id| format!(", in role {id}")).unwrap_or_default();
        page.heading(format!("Replace this older scope with it{place}:"));
        page.line(Yellow, format!("  {}", replaced.scope));
        page.say(Plain, "  That one also lets tasks start the hook with a forged event. Keep it only if something else needs it.");
    }
    if !advice.wider.is_empty() {
        page.heading(if advice.wider.iter().all(GrantPlace::is_for_tags) {
            "That works for this one tag, and the next would be refused again. The wider place, for later tags too, is:"
        } else {
            "That works for this one id. The wider place, for others of the same event too, is:"
        });
        advice.wider.iter().for_each(|place| print_place(page, place));
    }
}

fn print_withheld(page: &mut Page, Withheld { scope, harm }: &Withheld) {
    page.heading(match harm {
        Harm::Cycle { .. } => "This cannot be granted, since the auth service refuses a cycle of roles:",
        _ => "Do not grant this:",
    });
    page.line(Red, format!("  {scope}"));
    match harm {
        Harm::Cycle { way } => {
            page.say(Plain, "With it, each of these would lead to the next:");
            page.list(Plain, way, Fold::at(2 * SHOWN, "role"));
            page.say(Plain, "Ask for the scopes that are needed, in place of that role.");
        }
        Harm::OtherEvent { instead } => {
            page.say(Plain, "That would give this event all that another one has. The task should assume its own event's role:");
            page.line(Green, format!("  {instead}"));
        }
        Harm::TooWide => page.say(
            Plain,
            "So little of it is known beforehand that a wildcard for it would grant far too much. Have the task write out more \
             of its start.",
        ),
    }
}

fn print_offered(page: &mut Page, role: &OfferedRole) {
    let name = marked(&role.role_id, if role.administrator { &["administrator"] } else { &[] });
    let (more, wildcards, through_hooks) = role.brings;
    let mut brings = format!("brings {}", counted(more, "more scope"));
    if wildcards > 0 {
        brings += &format!(", with {}", counted(wildcards, "wildcard"));
    }
    if through_hooks > 0 {
        brings += &format!(", and reaches {through_hooks} through hooks");
    }
    match role.enough {
        Some(enough) => {
            page.pair(Plain, format!("  {name},"), format!("of which {enough} is enough, and {brings}"))
        }
        None => page.pair(Plain, format!("  {name}"), brings),
    }
}

pub fn print_other_ways(page: &mut Page, Advice { closest, pools, roles, .. }: &Advice) {
    let changes = distinct(closest.iter().filter_map(|one| Some((one.instead?, &one.needs))));
    if !changes.is_empty() {
        page.heading("The request could also be changed, since this is allowed already:");
        page.folded(&changes, Fold::at(SHOWN, "scope"), |page, (instead, needs)| {
            page.pair(Plain, format!("  {instead}"), format!("in place of {needs}"));
        });
    }
    let near = distinct(
        closest.iter().filter(|one| one.instead.is_none() && one.is_pool_or_cache).map(|one| one.scope),
    );
    if !near.is_empty() {
        page.heading("Is it the wrong pool or cache? This is the nearest that is held:");
        page.list(Plain, &near, Fold::at(SHOWN, "scope"));
    }
    if !pools.is_empty() {
        page.heading("Is it the wrong pool? The holder may use only these:");
        page.list(Plain, pools, Fold::at(2 * SHOWN, "scope"));
    }
    let offered = roles.iter().flatten().filter(|role| page.shows_all || role.is_suggested).collect_vec();
    if !offered.is_empty() {
        page.heading("Roles that would grant it, along with their other scopes:");
        page.folded(&offered, Fold::at(SHOWN, "role"), |page, role| print_offered(page, role));
    }
}

pub fn print(page: &mut Page, advice @ Advice { grant, requested_wildcards, .. }: &Advice) {
    advice.meant.iter().for_each(|meant| print_meant(page, meant));
    page.folded(&advice.withheld, Fold::at(SHOWN, "scope"), print_withheld);
    print_scopes(page, "The least to grant:", grant, Green);
    let asks_too_much = "The request asks for a wildcard. Have it ask for less if you can, since a grant gives all that this covers:";
    print_scopes(page, asks_too_much, requested_wildcards, Yellow);
    if grant.iter().chain(requested_wildcards).any(|scope| scope.starts_with(ASSUME)) {
        page.say(Yellow, "  An assume: scope also grants everything that its role has.");
    }
    print_reach(page, &advice.reaches);
    if !grant.is_empty() || !requested_wildcards.is_empty() {
        print_places(page, advice);
    }
    if let Some(role) = advice.sign_in {
        page.section(Green, format!("Or just sign in: role {role} gives it to whoever does."));
    }
    let is_wider = "This is wider, and would last past the next push. Check what else it covers:";
    print_scopes(page, is_wider, &without(&advice.lasting, grant), Yellow);
    print_reach(page, &advice.lasting_reaches);
    print_other_ways(page, advice);
}
