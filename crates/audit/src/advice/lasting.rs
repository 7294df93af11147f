//! A grant that outlives one push. A route with a revision in it will not be asked for again, so what people grant is
//! a wildcard from there on: `queue:route:index.app.revision.3f2a9c41d07b.test` becomes `queue:route:index.app.revision.*`.

use crate::regex;
use crate::text::Scope;

/// Whether a word is a revision or a hash.
fn is_hash(word: &str) -> bool {
    if !word.bytes().all(|letter| matches!(letter, b'0'..=b'9' | b'a'..=b'f')) {
        return false;
    }
    let changes = word
        .as_bytes()
        .windows(2)
        .filter(|pair| pair[0].is_ascii_digit() != pair[1].is_ascii_digit())
        .count();
    match word.len() {
        // A short revision mixes letters and digits more than `ed25519` does.
        7..=9 => changes >= 2,
        10 | 32.. => true,
        // Digits alone are one only at a hash's lengths.
        11.. => !word.bytes().all(|letter| letter.is_ascii_digit()),
        _ => false,
    }
}

/// Whether a text starts with what differs from one request to the next. An account's number, before `|`, does not.
fn starts_fleeting(text: &str) -> bool {
    // 2026.01.05, 2026-01-05T10:00, 20260105 or 20260105100000, or a task id, which is a version 4 UUID in base64.
    let date_or_task = regex!(
        r"(?x-u) ^ (?:
            20\d\d [./-] (?:0[1-9]|1[0-2]) [./-] (?:0[1-9]|[12]\d|3[01]) (?:T\d+)?
          | 20\d\d (?:0[1-9]|1[0-2]) (?:0[1-9]|[12]\d|3[01]) (?:T?\d{4,6}Z?)?
          | [\w-]{8} [Q-T] [\w-]{12} [AQgw]
        ) (?u: $ | [^A-Za-z0-9|] )"
    );
    let (word, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_alphanumeric).count());
    (is_hash(word) && !rest.starts_with('|')) || date_or_task.is_match(text)
}

/// What may stand before the wildcard. It must name a project or a scheduler, which `project.` and `-/` do not.
fn is_safe_stem(stem: &str) -> bool {
    let names_project = |rest: &str| rest != "project." && rest.find('.').is_some_and(|dot| dot > 0);
    if let Some(route) = stem.strip_prefix("queue:route:") {
        return match route.strip_prefix("index.").or_else(|| route.strip_prefix("tc-treeherder.v2.")) {
            Some(rest) => names_project(rest),
            None => {
                !route.starts_with("tc-treeherder.") && !route.starts_with("notify.") && names_project(route)
            }
        };
    }
    if let Some(action) = regex!(r"(?-u)^index:[\w-]+:").find(stem) {
        return names_project(&stem[action.end()..]);
    }
    let is_for_scheduler = regex!(r"^queue:(?-u:[\w-])+-task(?:-group)?:[^/]+/$").is_match(stem);
    (is_for_scheduler && !stem.starts_with("queue:create-") && !stem.ends_with(":-/"))
        || regex!(r"^(?:hooks:trigger-hook|in-tree:hook-action):[^/]+/in-tree-[^/]+/$").is_match(stem)
}

pub fn lasting_scope(scope: Scope) -> Scope {
    let text = scope.head();
    if !["queue:", "index:", "hooks:", "in-tree:"].iter().any(|service| text.starts_with(service)) {
        return scope;
    }
    let mut word_starts =
        text.match_indices(|letter: char| !letter.is_ascii_alphanumeric()).map(|(at, mark)| at + mark.len());
    let stem = word_starts.find(|at| starts_fleeting(&text[*at..])).map(|at| &text[..at]);
    // The auth service refuses `**`.
    stem.filter(|stem| is_safe_stem(stem) && !stem.ends_with('*'))
        .map_or(scope, |stem| Scope::known(stem).then("*"))
}
