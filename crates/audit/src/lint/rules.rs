//! The rules of `lint`. A new rule is a new row.

use std::rc::Rc;

use itertools::Itertools;

use super::Severity::{self, Error, Warning};
use super::never_matches::{problem_with, why_never_matches};
use super::{Linted, Surroundings};
use crate::Result;
use crate::collections::grouped;
use crate::text::{ASSUME, Event, GITHUB, Held, Id, PARAMETER, Scope};
use crate::words::{about_encoding, quoted};

/// Routes require these as they stand, with or without a role.
const REQUIRED_BY_ROUTES: [&str; 4] =
    ["assume:hook-id:", "assume:scheduler-id:", "assume:worker-id:", "assume:worker-pool:"];
/// Corrected, a scope grants what was not granted before.
const IF_NEEDED: &str = "Correct it only if it is needed, and otherwise remove it.";
const NO_EVENT: &str = "No GitHub event assumes such an id.";

pub struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    pub find: Find,
}

pub enum Find {
    /// A test of each scope, and the sentences to say.
    EachScope(fn(Scope, &Linted, &Surroundings) -> bool, &'static [&'static str]),
    /// A test of the role or the client as a whole.
    AsAWhole(fn(&Linted) -> bool, &'static [&'static str]),
    /// What is wrong with something that a role makes of a scope. The mistake may be in the parameter or in that role,
    /// so it gives no advice.
    OnceFilled(fn(Scope, &Linted, &Surroundings) -> Option<&'static str>),
    Other(fn(&Linted, &Surroundings) -> Vec<Mistake>),
}

pub struct Mistake {
    /// In JSON.
    pub scope: Option<String>,
    pub message: String,
}

fn mistake(scope: Scope, message: impl Into<String>) -> Mistake {
    Mistake { scope: Some(quoted(scope.shown())), message: message.into() }
}

impl Find {
    pub(super) fn apply(&self, linted: &Linted, surroundings: &Surroundings) -> Result<Vec<Mistake>> {
        let scopes = linted.accepted.iter().copied();
        Ok(match self {
            Self::EachScope(is_wrong, sentences) => scopes
                .filter(|scope| is_wrong(*scope, linted, surroundings))
                .map(|one| mistake(one, sentences.join(" ")))
                .collect(),
            Self::AsAWhole(is_wrong, sentences) => is_wrong(linted)
                .then(|| Mistake { scope: None, message: sentences.join(" ") })
                .into_iter()
                .collect(),
            Self::OnceFilled(problem_of) => {
                let mut mistakes = Vec::new();
                for scope in scopes {
                    mistakes.extend(surroundings.filled_with(scope)?.iter().filter_map(
                        |(role_id, granted)| {
                            let problem = problem_of(*granted, linted, surroundings)?;
                            let (role, granted) = (quoted(role_id.shown()), quoted(granted.shown()));
                            Some(mistake(
                                scope,
                                format!("The role {role} fills in <..>, and makes that {granted}. {problem}"),
                            ))
                        },
                    ));
                }
                mistakes
            }
            Self::Other(find) => find(linted, surroundings),
        })
    }
}

/// `"a:b` and `a:b,`, as copying from a list leaves them.
fn has_stray_character(scope: Scope) -> bool {
    const STRAY: [char; 5] = ['"', '\'', '`', ',', ' '];
    scope.head().starts_with(STRAY) || scope.head().ends_with(STRAY)
}

/// `repo:github.com/org/app`, alone or with GitHub's name for an event, or with `branch`, `tag` or `release` and no name.
fn lacks_event(id: Id) -> bool {
    let Some(repository) =
        id.repository().filter(|one| one.name.starts_with(GITHUB) && !one.name.contains("*"))
    else {
        return false;
    };
    match repository.event {
        None => true,
        Some(Event::Other(word)) => {
            matches!(word.head(), "" | "pull_request" | "push" | "branch" | "tag" | "release")
        }
        Some(Event::Named { kind, name }) => {
            name.is_empty() && matches!(kind.head(), "branch" | "tag" | "release")
        }
        Some(Event::PullRequest | Event::UntrustedPullRequest) => false,
    }
}

/// What the auth service allows, such as `github/1|octo/my-client`.
fn is_client_id(id: &str) -> bool {
    !id.is_empty()
        && id.bytes().all(|letter| letter.is_ascii_alphanumeric() || b"!@/:.+|_-".contains(&letter))
}

/// Other rules say better what is wrong with some scopes, and one that triggers a role grants through it.
fn may_be_useless(scope: Scope, linted: &Linted, surroundings: &Surroundings) -> bool {
    !scope.head().ends_with("**")
        && !has_stray_character(scope)
        && !surroundings.triggers_role(linted.filled_in(scope))
}

fn is_unknown_role(scope: Scope, linted: &Linted, surroundings: &Surroundings) -> bool {
    let filled = linted.filled_in(scope);
    surroundings.has_all_roles
        && filled.starts_with(ASSUME)
        && !REQUIRED_BY_ROUTES.iter().any(|kind| filled.can_be_under(kind))
        && !surroundings.triggers_role(filled)
}

fn find_invalid_scopes(
    Linted { entry, role_id, bad_templates, .. }: &Linted,
    _: &Surroundings,
) -> Vec<Mistake> {
    let bad_id = role_id.filter(|id| !scopes::scope::is_valid(id.head()));
    let not_ascii = |json: &String| Mistake {
        scope: Some(json.clone()),
        message: format!(
            "A scope is a string of printable ASCII. Remove or replace anything else.{}",
            about_encoding(json)
        ),
    };
    let misuse = "A scope may have <..> only once, and may not end in *<..>. Rewrite it.";
    (bad_id.map(|id| mistake(id.scope(), "A role's id is printable ASCII. Rename the role.")).into_iter())
        .chain(entry.invalid.iter().map(not_ascii))
        .chain(bad_templates.iter().map(|scope| mistake(*scope, misuse)))
        .collect()
}

fn find_invalid_field(linted: &Linted, _: &Surroundings) -> Vec<Mistake> {
    let message = |fault| format!("The auth service would refuse it: {fault}. Correct that.");
    linted.entry.fault.iter().map(|fault| Mistake { scope: None, message: message(fault) }).collect()
}

fn find_duplicates(linted: &Linted, _: &Surroundings) -> Vec<Mistake> {
    let copies = grouped(&linted.entry.scopes, |scope| **scope);
    let repeated = linted.accepted.iter().filter(|scope| copies[*scope].len() > 1);
    repeated
        .map(|scope| mistake(*scope, "The auth service refuses a scope that is listed twice. List it once."))
        .collect()
}

fn find_cycles(linted: &Linted, surroundings: &Surroundings) -> Vec<Mistake> {
    let cycles = linted.role_id.and_then(|id| surroundings.cycles.get(&id)).into_iter().flatten();
    let message = |ids: &[String]| {
        format!("The role reaches itself: {}. Remove or narrow one of those links.", ids.join(" > "))
    };
    cycles.map(|cycle| mistake(Scope::known(&cycle.scope), message(&cycle.role_ids))).collect()
}

fn find_never_matching(linted: &Linted, surroundings: &Surroundings) -> Vec<Mistake> {
    let find = |&scope: &Scope| {
        let problem = surroundings.problems.get(scope, || why_never_matches(scope.head()).map(Rc::from))?;
        may_be_useless(scope, linted, surroundings).then(|| mistake(scope, format!("{problem} {IF_NEEDED}")))
    };
    linted.accepted.iter().filter_map(find).collect()
}

fn find_redundant(linted: &Linted, _: &Surroundings) -> Vec<Mistake> {
    let kept = Held::of(&linted.accepted);
    if kept.len() == linted.accepted.len() {
        return Vec::new();
    }
    let covered = linted
        .accepted
        .iter()
        .filter_map(|scope| Some((*scope, kept.granting(*scope).filter(|by| by != scope)?)));
    let in_order = covered.sorted_by(|(a, _), (b, _)| scopes::scope::compare(a.head(), b.head()));
    in_order
        .map(|(scope, by)| mistake(scope, format!("{} already satisfies it. Remove it.", quoted(by.shown()))))
        .collect()
}

pub const RULES: &[Rule] = &[
    Rule { name: "invalid-scope", severity: Error, find: Find::Other(find_invalid_scopes) },
    Rule {
        name: "double-star",
        severity: Error,
        find: Find::EachScope(
            |scope, _, _| scope.head().ends_with("**"),
            &["The auth service refuses a scope that ends in **.", "Write out only what is needed."],
        ),
    },
    Rule { name: "duplicate-scope", severity: Error, find: Find::Other(find_duplicates) },
    Rule {
        name: "invalid-id",
        severity: Error,
        find: Find::AsAWhole(
            |linted| linted.role_id.is_some_and(Id::is_empty),
            &["A role's id cannot be empty. Name the role."],
        ),
    },
    Rule {
        name: "invalid-id",
        severity: Error,
        find: Find::AsAWhole(
            |linted| linted.role_id.is_none() && !is_client_id(linted.entry.id.head()),
            &["A client's id is made of letters, digits and ! @ / : . + | _ -.", "Rename the client."],
        ),
    },
    Rule {
        name: "static-client",
        severity: Error,
        find: Find::AsAWhole(
            |linted| linted.is_static_client() && linted.entry.is_from_tc_admin,
            &[
                "The auth service will not create or change a client under static/.",
                "Take it out of tc-admin's resources.",
            ],
        ),
    },
    Rule { name: "invalid-field", severity: Error, find: Find::Other(find_invalid_field) },
    Rule { name: "cycle", severity: Error, find: Find::Other(find_cycles) },
    Rule {
        name: "inner-star",
        severity: Warning,
        find: Find::EachScope(
            |scope, _, _| scope.has_inner_star(),
            &[
                "Only a final * is a wildcard. This one is plain text, so it grants nothing as it is.",
                "Write out each scope that is needed.",
            ],
        ),
    },
    Rule {
        name: "star-in-id",
        severity: Warning,
        find: Find::AsAWhole(
            |linted| linted.role_id.is_some_and(|id| id.stem().contains("*")),
            &[
                "Only a final * in a role's id is a wildcard. This one is plain text, so it grants nothing as it is.",
                "Make a role for each id that needs one.",
            ],
        ),
    },
    Rule {
        name: "no-event",
        severity: Warning,
        find: Find::AsAWhole(
            |linted| linted.role_id.is_some_and(lacks_event),
            &[
                NO_EVENT,
                "If the role is needed, end its id with the one event that needs it:",
                ":branch:NAME, :tag:NAME, :release:ACTION, or :pull-request, which strangers may get.",
            ],
        ),
    },
    Rule {
        name: "no-event",
        severity: Warning,
        find: Find::OnceFilled(|granted, _, _| {
            granted.assumed().is_some_and(lacks_event).then_some(NO_EVENT)
        }),
    },
    Rule {
        name: "stray-character",
        severity: Warning,
        find: Find::EachScope(
            |scope, _, _| has_stray_character(scope),
            &["A quote, comma or space at its end is part of the scope.", IF_NEEDED],
        ),
    },
    Rule {
        name: "unused-parameter",
        severity: Warning,
        find: Find::EachScope(
            |scope, linted, _| !linted.role_id.is_some_and(Id::is_starred) && scope.contains(PARAMETER),
            &["Only a role whose id ends in * fills in <..>; here it is plain text.", "Write the value out."],
        ),
    },
    Rule {
        name: "replacement-pattern",
        severity: Warning,
        find: Find::EachScope(
            |scope, _, _| scope.has_replacement_pattern(),
            &[
                "When the auth service fills in <..>, it reads $', $`, $& and $$ as replacement patterns,",
                "so this may grant far more than it seems. Remove the scope.",
            ],
        ),
    },
    Rule { name: "never-matches", severity: Warning, find: Find::Other(find_never_matching) },
    Rule {
        name: "never-matches",
        severity: Warning,
        find: Find::AsAWhole(
            |linted| linted.role_id.is_some_and(|id| id.starts_with(ASSUME)),
            &[
                "A role's id is what follows assume:, so this one applies to no one.",
                "If the role is needed, take assume: off its id. Whoever assumes that id then gets all its scopes.",
            ],
        ),
    },
    Rule {
        name: "never-matches",
        severity: Warning,
        find: Find::OnceFilled(|granted, linted, surroundings| {
            problem_with(granted.head()).filter(|_| may_be_useless(granted, linted, surroundings))
        }),
    },
    Rule { name: "redundant", severity: Warning, find: Find::Other(find_redundant) },
    Rule {
        name: "unknown-role",
        severity: Warning,
        find: Find::EachScope(is_unknown_role, &["It triggers no role.", IF_NEEDED]),
    },
];
