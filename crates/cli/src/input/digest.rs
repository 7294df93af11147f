//! The digest of a hook's `triggerSchema`, by which the file of accepted gains names a binding.
//!
//! Users' files have these, so it is a format. It is the first 16 hex digits of the SHA-256 of the schema as JavaScript's
//! `JSON.stringify` writes it, with keys that are array indices first and in numeric order, and the rest by their UTF-16
//! code units. So `{"b": 1.0, "10": [], "9": "\u00e9"}` is hashed as `{"9":"é","10":[],"b":1}`.

use audit::json::Json;
use audit::words::quoted;
use itertools::Itertools;
use ring::digest::{SHA256, digest};

/// Each level is read once more than the one around it.
const DEEPEST: usize = 100;

fn rank_of(key: &str) -> (u32, Vec<u16>) {
    let index = key.parse::<u32>().ok().filter(|index| index.to_string() == key);
    (index.unwrap_or(u32::MAX), key.encode_utf16().collect())
}

fn canonical(value: Json, depth: usize) -> Option<String> {
    let inner = |member| canonical(member, depth + 1);
    if depth > DEEPEST {
        None
    } else if let Some(object) = value.object() {
        let sorted = object.into_iter().sorted_by_cached_key(|(key, _)| rank_of(key));
        let members: Option<Vec<_>> =
            sorted.map(|(key, member)| Some(format!("{}:{}", quoted(key), inner(member)?))).collect();
        Some(format!("{{{}}}", members?.join(",")))
    } else if let Some(items) = value.items() {
        Some(format!("[{}]", items.into_iter().map(inner).collect::<Option<Vec<_>>>()?.join(",")))
    } else if let Ok(number) = value.as_written().parse::<f64>() {
        Some(if number.is_finite() {
            ryu_js::Buffer::new().format(number).to_owned()
        } else {
            "null".to_owned()
        })
    } else {
        Some(value.string().map_or_else(|| value.as_written().to_owned(), quoted))
    }
}

/// `None` if the schema is nested too deeply.
pub fn digest_of(schema: Json) -> Option<String> {
    let hash = digest(&SHA256, canonical(schema, 0)?.as_bytes());
    Some(hash.as_ref().iter().take(8).map(|byte| format!("{byte:02x}")).join(""))
}
