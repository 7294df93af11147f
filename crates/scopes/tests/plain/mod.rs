//! Scopes from a small alphabet, so that they often nearly match, and the plain rule to check against.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

pub fn any_scope() -> impl Strategy<Value = String> {
    vec(select(&["a", "b", "*", "\0", "queue:", "create-task:highest:"]), 0..5)
        .prop_map(|pieces| pieces.concat())
}

pub fn any_set() -> impl Strategy<Value = Vec<String>> {
    prop_oneof![vec(any_scope(), 0..6), vec(any_scope(), 0..120)]
}

pub fn holds(held: &[String], required: &str) -> bool {
    held.iter()
        .any(|held| held == required || held.strip_suffix('*').is_some_and(|stem| required.starts_with(stem)))
}
