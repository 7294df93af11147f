//! Scopes that no request can need, because the id in them cannot exist. A new kind is a new row.

use scopes::role::fill;
use scopes::scope::satisfies;

use crate::regex;
use crate::tasks::POOL;
use crate::text::{ASSUME, CREATE_TASK, HookName, PRIORITIES, Scope, can_be_completed};
use crate::words::quoted;
use crate::world::{STARTS_HOOK, can_be_hook};

const SOME_PRIORITY: &str = "<priority>";
/// No service has such a name. `project` is not here, since it starts both roles and scopes.
const ROLE_KINDS: [&str; 9] = [
    "repo",
    "hook-id",
    "worker-pool",
    "login-identity",
    "github-team",
    "github-org-admin",
    "mozilla-group",
    "mozillians-group",
    "project-admin",
];

struct Kind {
    /// What comes before the id.
    stems: &'static [&'static [&'static str]],
    /// For an id that ends in `*`, whether any under it can.
    can_exist: fn(&str) -> bool,
    problem: &'static str,
    /// Gives what was meant. It is said only if that can exist.
    mend: fn(&str) -> String,
}

fn first_word_of(text: &str) -> &str {
    text.split(':').next().unwrap_or(text)
}

fn in_kebab_case(rest: &str) -> String {
    let word = first_word_of(rest);
    regex!("([a-z0-9])([A-Z])").replace_all(word, "$1-$2").to_lowercase() + &rest[word.len()..]
}

const KINDS: &[Kind] = &[
    Kind {
        stems: &[&[""]],
        can_exist: |scope| !first_word_of(scope).contains('/'),
        problem: "It names no service, since it has a / before any colon. For a secret, start it with secrets:get:.",
        mend: str::to_owned,
    },
    Kind {
        stems: &[&[""]],
        can_exist: |scope| !scope.split_once(':').is_some_and(|(word, _)| ROLE_KINDS.contains(&word)),
        problem: "It is a role's id, which needs assume: before it. It would then grant all that the role has.",
        // A wildcard would bring every role under it too.
        mend: |id| if id.ends_with('*') { id.to_owned() } else { format!("{ASSUME}{id}") },
    },
    Kind {
        stems: &[&[
            "auth:",
            "github:",
            "hooks:",
            "index:",
            "notify:",
            "object:",
            "queue:",
            "secrets:",
            "worker-manager:",
        ]],
        can_exist: |rest| !first_word_of(rest).contains(|letter: char| letter.is_ascii_uppercase()),
        problem: "That may be the name of an API method. In a scope, the word after the service's name is in lower case.",
        mend: in_kebab_case,
    },
    Kind {
        stems: &[&["queue:create-task:"]],
        can_exist: |id| {
            let mut starts = ["project"].iter().chain(&PRIORITIES).map(|word| format!("{word}:"));
            starts.any(|start| id.starts_with(&start) || satisfies(id, &start))
        },
        problem: "The queue needs a priority before the pool: one of highest, very-high, high, medium, low, very-low, \
                  lowest. Take the lowest that will do.",
        // In `high/*` it is the colon that is missing.
        mend: |id| match id.split('/').next().is_some_and(|word| PRIORITIES.contains(&word)) {
            true => id.to_owned(),
            false => format!("{SOME_PRIORITY}:{id}"),
        },
    },
    Kind {
        stems: &[
            &CREATE_TASK,
            &["worker-manager:manage-worker-pool:", "secrets:get:worker-pool:", "secrets:set:worker-pool:"],
        ],
        can_exist: |id| can_be_completed(id, regex!(&format!("^{POOL}$")), "a/a"),
        problem: "No pool can have that id. A pool's id has two parts, as in proj-app/linux, and the second is in lower case.",
        mend: |id| format!("{id}/*"),
    },
    Kind {
        stems: &[&CREATE_TASK],
        can_exist: |id| {
            !id.starts_with("built-in/")
                || satisfies(id, "built-in/succeed")
                || satisfies(id, "built-in/fail")
        },
        problem: "The only built-in pools are built-in/succeed and built-in/fail.",
        mend: str::to_owned,
    },
    Kind {
        stems: &[&["generic-worker:os-group:"]],
        can_exist: |id| can_be_completed(id, regex!(&format!("^{POOL}/[ -~]")), "a/a/a"),
        problem: "The worker needs a pool and then a group, as in proj-app/windows/Administrators.",
        mend: str::to_owned,
    },
    Kind {
        stems: &[&STARTS_HOOK, &["hooks:modify-hook:", "assume:hook-id:"]],
        can_exist: |id| can_be_hook(HookName::known(id)),
        problem: "No hook can have that id. A hook's id is GROUP/NAME, in letters, digits, - and _, and NAME may have more slashes.",
        mend: |id| {
            regex!("^([^/:]*):").replace(&id.replace("%2f", "/").replace("%2F", "/"), "$1/").into_owned()
        },
    },
    Kind {
        stems: &[&["index:insert-task:"]],
        can_exist: |id| !id.starts_with("index."),
        problem: "Only a route starts with \"index.\", and the namespace is what follows that.",
        // What is left of `index.*` would be every namespace.
        mend: |id| regex!(r"(?-u)^index\.(\w)").replace(id, "$1").into_owned(),
    },
];

/// The first row that finds a problem, with the scope's two parts. An inner star has a warning of its own.
fn refusal_of(scope: &str) -> Option<(&'static Kind, &'static str, &str)> {
    if Scope::known(scope).has_inner_star() {
        return None;
    }
    let rows =
        KINDS.iter().flat_map(|kind| kind.stems.iter().copied().flatten().map(move |stem| (kind, *stem)));
    // A parameter can be anything, as a final star can.
    rows.filter_map(|(kind, stem)| Some((kind, stem, scope.strip_prefix(stem)?)))
        .find(|(kind, _, id)| !(kind.can_exist)(&fill(id, "*")))
}

/// Why no request can need a scope. `None` if one can, or if the scope is of no known kind.
pub fn problem_with(scope: &str) -> Option<&'static str> {
    refusal_of(scope).map(|(kind, ..)| kind.problem)
}

/// The same, with what may have been meant.
pub fn why_never_matches(scope: &str) -> Option<String> {
    let (Kind { problem, mend, .. }, stem, id) = refusal_of(scope)?;
    let meant = stem.to_owned() + &mend(id);
    let can_exist = !Scope::known(&meant).has_inner_star()
        && problem_with(&meant.replace(SOME_PRIORITY, "low")).is_none();
    Some(if can_exist {
        format!("{problem} It may have been meant as {}.", quoted(meant))
    } else {
        (*problem).to_owned()
    })
}
