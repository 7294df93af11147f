//! A `.taskcluster.yml`, as the GitHub service reads it before it renders the tasks.

use std::rc::Rc;

use serde_json::{Value, json};

use super::comparisons::Comparisons;
use crate::json::Json;
use crate::spelling::nearest_to;
use crate::tasks::{Requirement, hook_starts_in};
use crate::words::quoted;
use crate::world::Policy;
use crate::{Error, Result, refuse};

const KEYS: [&str; 6] = ["version", "policy", "reporting", "autoCancelPreviousChecks", "hooks", "tasks"];

/// The crate takes no functions. So `as_slugid` gives its label, and each call gets this made-up variable before it.
pub(super) const SLUGID: &str = "made_up_slugid";

pub struct Config {
    pub(super) template: Rc<str>,
    pub(super) comparisons: Comparisons,
    /// The one that the service adds to each task.
    pub(super) route: &'static str,
    pub(super) has_untrusted: bool,
    pub(super) allows_comments: bool,
    pub(super) hook_starts: Vec<Requirement>,
    /// Why the service would refuse the whole file, although its tasks can be checked.
    pub(super) fault: Option<String>,
}

fn fault_in(file: Json) -> Option<String> {
    let unknown = |object: Option<Json>, known: &[&'static str]| {
        let key = object?.object()?.into_keys().find(|key| !known.contains(&key.as_ref()))?;
        let meant = nearest_to(&key, known).first().map(|one| format!(". Did you mean {}?", quoted(one)));
        Some(format!("it has the unknown key {}{}", quoted(key), meant.unwrap_or_default()))
    };
    let wrong = |object: Option<Json>, key: &str, words: &[&str]| {
        let value = object?.get(key)?;
        let is_right = value.string().is_some_and(|word| words.contains(&word.as_ref()));
        (!is_right).then(|| format!("its {key}, {}, is not {}", value.on_one_line(), words.join(" or ")))
    };
    let policy = file.get("policy");
    (unknown(Some(file), &KEYS).or_else(|| wrong(Some(file), "reporting", &["checks-v1"])))
        .or_else(|| policy.filter(|one| !one.is_object()).map(|_| "its policy is not an object".to_owned()))
        .or_else(|| unknown(policy, &["pullRequests", "allowComments"]))
        .or_else(|| wrong(policy, "pullRequests", &Policy::ALL.map(Policy::word)))
        .or_else(|| wrong(policy, "allowComments", &["collaborators"]))
}

impl Config {
    pub fn read(file: Json, source: &str) -> Result<Self> {
        match file.get("version").map(Json::as_written) {
            Some("1") => {}
            Some("0") => refuse!(
                "{source} is of version 0, which is deprecated and has another language than JSON-e. Only version 1 can be checked."
            ),
            _ => refuse!("{source} is no .taskcluster.yml, since it does not have `version: 1`"),
        }
        let written = file.get("tasks").map_or("[]", Json::as_written);
        let tasks: Value =
            serde_json::from_str(written).map_err(|error| Error::input(format!("{source}: {error}")))?;
        if !tasks.is_array() && !tasks.is_object() {
            refuse!("the GitHub service would refuse {source}: its tasks are neither a list nor JSON-e");
        }
        let template = json!({"$let": {"as_slugid": {"$eval": "str"}}, "in": tasks}).to_string();
        let policy = |key| file.get("policy")?.get(key)?.string();
        Ok(Self {
            template: template.replace("as_slugid(", &format!("{SLUGID} + as_slugid(")).into(),
            comparisons: Comparisons::of(&tasks),
            route: if file.get("reporting").is_some() { "checks" } else { "statuses" },
            has_untrusted: policy("pullRequests").and_then(|word| Policy::named(&word))
                == Some(Policy::PublicRestricted),
            allows_comments: policy("allowComments").is_some(),
            hook_starts: hook_starts_in(file.get("hooks"), source)?,
            fault: fault_in(file)
                .map(|fault| format!("the GitHub service would refuse {source}, since {fault}")),
        })
    }
}
