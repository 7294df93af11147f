//! Refusals as the services write them, and what logs, chats and people do to them.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::regex;

type Change = fn(&str) -> String;

pub const HEADING: &str = "Client ID c does not have sufficient scopes and is missing the following scopes:";

pub fn several_scopes() -> Value {
    let pools = ["highest", "high"].map(|level| format!("queue:create-task:{level}:web/linux"));
    json!({"AllOf": ["secrets:get:web/prod/key", {"AnyOf": pools}]})
}

pub fn block(value: &Value) -> String {
    format!("\n\n```\n{}\n```\n\n", value.as_str().map_or_else(|| format!("{value:#}"), str::to_owned))
}

pub fn first_half(client_id: &str, missing: &Value) -> String {
    HEADING.replace(" c ", &format!(" {client_id} ")) + &block(missing)
}

pub fn second_half(required: &Value) -> String {
    format!(
        "This request requires the client to satisfy the following scope expression:{}---\n\n* statusCode: 403\n",
        block(required)
    )
}

pub fn refusal(client_id: &str, missing: &Value) -> String {
    first_half(client_id, missing) + &second_half(missing)
}

pub fn as_hook(role_id: &str, text: &str) -> String {
    format!("The role `{role_id}` does not have sufficient scopes to create the task:\n\n{text}")
}

pub fn each_line(text: &str, change: impl Fn(&str, usize) -> String) -> String {
    text.split('\n').enumerate().map(|(at, line)| change(line, at)).join("\n")
}

pub fn on_one_line(text: &str) -> String {
    regex!(r"\s+").replace_all(text, " ").into_owned()
}

pub fn quoted(text: &str) -> String {
    each_line(text, |line, _| format!("> {line}"))
}

pub fn logged(text: &str) -> String {
    each_line(text, |line, at| format!("[task 2026-01-01T00:00:{}.000Z] {line} ", 10 + at % 50))
}

pub fn escaped(text: &str) -> String {
    format!("{}\n", json!({"level": "error", "message": text}))
}

fn from_a_page(text: &str) -> String {
    regex!("(?m)^```\n").replace_all(text, "").replace('`', "")
}

/// As `console.log({ message })` does: each line is a string of its own, in quotes that it does not have.
pub fn printed_by_node(text: &str) -> String {
    let literal = |line: &str| {
        let quote = ["'", "\"", "`"].into_iter().find(|quote| !line.contains(quote)).unwrap_or("'");
        let inside = line.replace('\\', r"\\").replace(quote, r"\'").replace('\x1b', r"\x1B");
        format!("{quote}{}{quote}", inside.replace('\n', r"\n").replace('\r', r"\r").replace('\t', r"\t"))
    };
    format!("{{\n  message: {}\n}}", text.split_inclusive('\n').map(literal).join(" +\n    "))
}

pub const DAMAGE: [Change; 8] = [
    str::to_owned,
    |text| text.replace('\n', "\r\n"),
    |text| each_line(text, |line, _| format!("\x1b[1;31m{line}\x1b[0m")),
    quoted,
    logged,
    |text| each_line(text, |line, _| format!("04:05:06     INFO - {line}")),
    escaped,
    |text| format!("Any idea? {{I got this}}\n\n{text}\nThanks: [me]\n"),
];

pub const RESHAPED: [Change; 3] = [|text| on_one_line(text) + "\n", from_a_page, printed_by_node];

/// A closing backtick shows where a message ends, so these would make a cut one seem whole.
pub const IN_BACKTICKS: [Change; 3] = [
    |text| format!("It says `{}`, so what now?", text.trim()),
    |text| format!("`{}`", on_one_line(text).trim()),
    |text| format!("`{}`.", from_a_page(text).trim()),
];
