//! What `why` says of a text in which it can read no refusal, with something to try next.

use itertools::Itertools;

use crate::refusals::Reading;
use crate::regex;
use crate::words::{about_encoding, command_line};

const SHOWN_SCOPES: usize = 3;
const LONGEST_MENTION: usize = 550;
/// `taskcluster:error`, `node:internal/fs:12:3` and `mailto:a@b`.
const NO_SERVICES: [&str; 6] = ["taskcluster:", "node:", "mailto:", "urn:", "arn:", "sha256:"];

/// Whether a scope can start after this text.
fn ends_word(before: &str) -> bool {
    !before.ends_with(|letter: char| letter.is_ascii_alphanumeric() || "_:/.-".contains(letter))
}

/// Whether what follows this text is in quotes, or is called a scope.
fn introduces_scope(before: &str) -> bool {
    let unquoted = before.strip_suffix(['`', '\'', '"']);
    let word =
        unquoted.unwrap_or(before).strip_suffix(' ').map(|word| word.strip_suffix(':').unwrap_or(word));
    let before_word = word.and_then(|word| word.strip_suffix("scopes").or(word.strip_suffix("scope")));
    unquoted.is_some_and(ends_word) || before_word.is_some_and(ends_word)
}

/// The first few scopes that a text seems to name: `secrets:get:app/key`, or with one colon in quotes or after the word
/// scope. They are only ever suggested.
fn scopes_mentioned_in(text: &str) -> Vec<&str> {
    let mentions = regex!(r"(?-u)[a-z][a-z\d-]{1,40}:[a-z*](?:[\w:/.*|@+=%#!-]|<\.\.>)*")
        .find_iter(text)
        .filter_map(|found| {
            // Without the punctuation of the sentence around it.
            let (before, scope) = (&text[..found.start()], found.as_str().trim_end_matches(['.', ':', '!']));
            let seems_one = ends_word(before) && (introduces_scope(before) || scope.matches(':').count() > 1);
            let is_other = NO_SERVICES.iter().any(|start| scope.starts_with(start));
            (seems_one && !is_other && scope.len() <= LONGEST_MENTION).then_some(scope)
        });
    mentions.unique().take(SHOWN_SCOPES).collect()
}

fn to_run<'a, const N: usize>(commands: impl Iterator<Item = [&'a str; N]>) -> String {
    commands.map(|words| format!("\n  taskcluster-scopes {}", command_line(words))).collect()
}

/// `None` if nothing in the text looks like a refusal.
fn problem_with(name: &str, reading: &Reading) -> Option<String> {
    let other_error =
        reading.other_errors.first().map(|one| format!("found no refusal in {name}: {}.", one.sentence));
    reading.damage.first().map(|damage| format!("{damage}.")).or(other_error)
}

pub fn about_log(name: &str, reading: &Reading) -> String {
    problem_with(name, reading).unwrap_or_else(|| {
        format!("found no refusal in {name}. The task may have failed for another reason, or the refusal is in another run or log.")
    })
}

/// `links` are the text's links to tasks.
pub fn about_paste(name: &str, text: &str, links: &[String], reading: &Reading) -> String {
    let problem = problem_with(name, reading);
    // A scope in a damaged message may be cut short.
    let scopes = if problem.is_some() { Vec::new() } else { scopes_mentioned_in(text) };
    let mut message = problem.unwrap_or_else(|| {
        format!(
            "found no refusal in {name}. Give the error's text, a task's log, or a task's link.{}",
            about_encoding(text)
        )
    });
    if !reading.damage.is_empty() {
        message += " Paste it from \"Client ID\", or its first line, to the end of the missing scopes.";
    }
    if !scopes.is_empty() {
        message += "\nIt seems to name a scope. To see if a client has it, or with --role ID a role or hook:";
        message += &to_run(scopes.iter().map(|scope| ["check", scope, "--client", "ID"]));
        message += "\nTo see who has it:";
        message += &to_run(scopes.iter().map(|scope| ["who", scope]));
    }
    if !links.is_empty() {
        message += "\nIt links to a task, which is not fetched unasked. To read that task's log, run:";
        message += &to_run(links.iter().map(|link| ["why", link]));
    }
    message
}
