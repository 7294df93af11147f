//! Reads a file of tasks, in JSON or in YAML as the GitHub service's js-yaml has it.

use std::borrow::Cow;

use audit::words::{about_encoding, source_name};
use audit::{Result, refuse};
use serde_json::Value;

use super::formats::{opens_json, starts_as_yaml, without_fences};
use super::json;

const MOST_BYTES: usize = 1_000_000;
/// These count what an alias repeats each time.
const MOST_VALUES: usize = 200_000;
const MOST_TEXT: usize = 4 * MOST_BYTES;
const DEEPEST: usize = 100;

fn as_json(text: &str, name: &str) -> Result<String> {
    if text.len() > MOST_BYTES {
        refuse!("{name} is over the limit of {} MB for YAML", MOST_BYTES / 1_000_000);
    }
    json::refuse_conflict(text, name)?;
    let options = serde_saphyr::options! {
        strict_booleans: true,
        allow_numeric_underscores: false,
        reject_unsupported_tags: true,
        with_snippet: false,
        budget: serde_saphyr::budget! {
            max_depth: DEEPEST,
            max_nodes: MOST_VALUES,
            max_total_scalar_bytes: MOST_TEXT,
            enforce_alias_anchor_ratio: false,
        },
    };
    match serde_saphyr::from_str_with_options::<Value>(text, options) {
        Ok(Value::Null) => refuse!("{name} is empty"),
        Ok(value) => Ok(value.to_string()),
        Err(error) => {
            let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
            // The rest is the way through each alias.
            let message = message.split(" (defined at").next().unwrap_or_default();
            if message.contains("limit") {
                refuse!(
                    "{name} is over the limit of {DEEPEST} levels, {MOST_VALUES} values or {} MB of text. An alias counts \
                     each time that it is used. {message}",
                    MOST_TEXT / 1_000_000
                );
            }
            refuse!("{name} cannot be read as YAML: {message}.{}", about_encoding(text))
        }
    }
}

/// A file that is known to be a `.taskcluster.yml` is YAML however it starts. JSON is YAML too, but may be larger.
pub fn json_in<'a>(text: &'a str, path: &str, is_config: bool) -> Result<Cow<'a, str>> {
    let is_named_yaml = is_config || [".yml", ".yaml"].iter().any(|end| path.to_lowercase().ends_with(end));
    if is_named_yaml && !(opens_json(text) && json::values(text, "").is_ok()) {
        return as_json(text, &source_name(path)).map(Cow::Owned);
    }
    let plain = without_fences(text.into());
    if starts_as_yaml(&plain) { as_json(text, &source_name(path)).map(Cow::Owned) } else { Ok(plain) }
}
