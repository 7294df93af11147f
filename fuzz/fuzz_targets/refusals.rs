//! Any bytes as a log. Whatever is read from it must have been in it, and its line endings must change nothing.
#![no_main]

use libfuzzer_sys::fuzz_target;
use taskcluster_scopes_audit::refusals::{Stated, find_refusals};

/// Bytes from 128 up stand for these, so that most inputs have a heading.
const PIECES: [&str; 24] = [
    "Client ID c does not have sufficient scopes and is missing the following scopes:",
    "This request requires the client to satisfy the following scope expression:",
    "This request requires Taskcluster credentials that satisfy the following scope expression:",
    "The role `hook-id:a/b` does not have sufficient scopes to create the task:",
    "Taskcluster-GitHub attempted to create a task for this event with the following scopes:",
    "ERROR: Could not create 'a':",
    "Feature \"a\" requires scopes:",
    "but task only has scopes:",
    "credentials have scopes:",
    "authorizedScopes are:",
    "ext.certificate issuer `c` doesn't satisfy all certificate scopes ",
    "\n```\n",
    "\n\n",
    "a:b",
    "\"a:b\"",
    "{\"AllOf\": [",
    "{\"AnyOf\": [",
    "]}",
    ", and ",
    "\\n",
    "\x1b[0m",
    "[task 2026-01-01T00:00:00.000Z] ",
    "…",
    "\u{a0}",
];

fn spelled_out(bytes: &[u8]) -> String {
    let piece = |byte: &u8| match byte.checked_sub(128) {
        Some(number) => PIECES[usize::from(number) % PIECES.len()].to_owned(),
        None => char::from(*byte).to_string(),
    };
    bytes.iter().map(piece).collect()
}

fn check(text: &str) {
    let reading = find_refusals(text, true);
    // Escapes and colour codes are taken out of a text, which may join its parts.
    let is_plain = !text.contains(['\\', '\x1b', '\u{241b}', '[']) && text.is_ascii();
    for Stated { missing, required, .. } in reading.refusals.iter().map(|refusal| &refusal.stated) {
        assert!(missing.is_some() || required.is_some());
        for scope in [missing, required].into_iter().flatten().flat_map(|expression| expression.scopes()) {
            assert!(!is_plain || text.contains(scope.as_str()), "{scope:?}");
        }
    }
    if !text.contains('\r') {
        assert_eq!(find_refusals(&text.replace('\n', "\r\n"), true).refusals, reading.refusals);
    }
}

fuzz_target!(|bytes: &[u8]| {
    check(&String::from_utf8_lossy(bytes));
    check(&spelled_out(bytes));
});
