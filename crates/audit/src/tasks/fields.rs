//! Reads the fields of one task that decide its scopes. It refuses what the queue would, and never guesses.
//!
//! A part may be filled in later, as in taskgraph's `{"task-reference": "cache:<build>"}`. Only a wildcard that starts
//! before that part satisfies the scope, or the same reference.

use std::borrow::Cow;
use std::fmt::Display;

use regex::Regex;
use scopes::scope;

use super::Task;
use crate::json::{Json, Object};
use crate::spelling::nearest_to;
use crate::text::Part;
use crate::words::quoted;
use crate::{Error, Result, regex};

/// The keys of the queue's create-task-request schema.
const KEYS: [&str; 19] = [
    "provisionerId",
    "workerType",
    "taskQueueId",
    "schedulerId",
    "projectId",
    "taskGroupId",
    "dependencies",
    "requires",
    "routes",
    "priority",
    "retries",
    "expires",
    "created",
    "deadline",
    "scopes",
    "payload",
    "metadata",
    "tags",
    "extra",
];

/// The form of a pool's id.
pub const POOL: &str = "[a-zA-Z0-9_-]{1,38}/[a-z]([-a-z0-9]{0,36}[a-z0-9])?";

/// What the queue takes in a field.
pub fn form_of(field: &str) -> Option<&'static Regex> {
    Some(match field {
        "provisionerId" | "schedulerId" => regex!("^[a-zA-Z0-9_-]{1,38}$"),
        "workerType" => regex!("^[a-z]([-a-z0-9]{0,36}[a-z0-9])?$"),
        "taskQueueId" => regex!(&format!("^{POOL}$")),
        "projectId" => regex!("^[a-zA-Z0-9._/-]{1,500}$"),
        "routes" => regex!("^[ -~]{1,249}$"),
        _ => return None,
    })
}

/// What stands in a value's `task-reference`, if it is one.
pub fn reference_in(value: Json) -> Option<Json> {
    value.object().filter(|object| object.len() == 1)?.get("task-reference").copied()
}

/// A reference's text, and the same with a possible value for each `<label>`. `<<>` is how it writes a plain `<`.
pub fn with_references(written: &str) -> (Part, String) {
    const TASK_ID: &str = "aaaaaaaaaaaaaaaaaaaaaa";
    let label = regex!("<[^>]+>");
    let (mut text, mut done) = (Part::known(""), 0);
    // A text with more is no scope or route, and building it up would be quadratic.
    for found in label.find_iter(written).take(100) {
        text = text.then(&written[done..found.start()]);
        text = if found.as_str() == "<<>" { text.then("<") } else { text.then_later(found.as_str()) };
        done = found.end();
    }
    let sample =
        label.replace_all(written, |found: &regex::Captures| if &found[0] == "<<>" { "<" } else { TASK_ID });
    (text.then(&written[done..]), sample.into_owned())
}

/// `$schema` is only a label.
fn template_key_in<'a>(object: &Object<'a>) -> Option<Cow<'a, str>> {
    object.keys().find(|key| (key.starts_with('$') && *key != "$schema") || key.contains("${")).cloned()
}

/// The string or the key that makes a value a JSON-e template, such as `${sha}` or `$if`, without looking into its members.
pub fn template_sign_in(value: Json) -> Option<Cow<str>> {
    value.string().filter(|text| text.contains("${")).or_else(|| template_key_in(&value.object()?))
}

pub struct Fields<'a>(&'a Task<'a>);

impl<'a> Fields<'a> {
    pub fn of(task: &'a Task<'a>) -> Result<Self> {
        let sign = template_key_in(&task.definition).filter(|_| !task.is_rendered());
        Self(task).refuse_template(sign, "definition").map(|()| Self(task))
    }

    pub fn error(&self, problem: impl Display) -> Error {
        Error::input(format!("cannot check {}: {problem}", quoted(self.0.label)))
    }

    /// For a problem with which the queue would answer 400.
    pub fn invalid(&self, problem: impl Display) -> Error {
        Error::input(format!(
            "the queue would reject {}, whatever the scopes: {problem}",
            quoted(self.0.label)
        ))
    }

    pub fn require_known_keys(&self) -> Result<()> {
        let is_known = |key: &str| {
            KEYS.contains(&key) || key == "$schema" || (key == "taskId" && self.0.may_have_task_id())
        };
        let Some(unknown) = self.0.definition.keys().find(|key| !is_known(key)) else { return Ok(()) };
        let suggestion =
            nearest_to(unknown, KEYS).first().map(|nearest| format!(" Did you mean {}?", quoted(nearest)));
        Err(self.invalid(format_args!(
            "a task has no field {}.{}",
            quoted(unknown),
            suggestion.unwrap_or_default()
        )))
    }

    pub fn optional(&self, field: &str) -> Result<Option<Part>> {
        self.0.definition.get(field).map(|value| self.text(*value, field, field)).transpose()
    }

    pub fn list(&self, field: &str) -> Result<Vec<Part>> {
        let Some(&values) = self.0.definition.get(field) else { return Ok(Vec::new()) };
        self.refuse_template(self.sign_in(values), field)?;
        let values = values.items().ok_or_else(|| self.invalid(format_args!("its {field} is not a list")))?;
        values
            .into_iter()
            .enumerate()
            .map(|(at, value)| self.text(value, field, format_args!("{field}[{at}]")))
            .collect()
    }

    /// In a task that has been rendered, any such sign is plain text.
    pub fn sign_in<'b>(&self, value: Json<'b>) -> Option<Cow<'b, str>> {
        (!self.0.is_rendered()).then(|| template_sign_in(value)).flatten()
    }

    fn refuse_template(&self, sign: Option<Cow<str>>, place: impl Display) -> Result<()> {
        let Some(sign) = sign else { return Ok(()) };
        Err(self.error(format_args!(
            "its {place} has JSON-e, {}. Give the whole hook or .taskcluster.yml that it is from.",
            quoted(sign)
        )))
    }

    fn text(&self, value: Json, field: &str, place: impl Display) -> Result<Part> {
        self.refuse_template(self.sign_in(value), &place)?;
        let reference = reference_in(value);
        let Some(written) = reference.unwrap_or(value).string().filter(|text| scope::is_valid(text)) else {
            return Err(self.error(format_args!("its {place} is not a string of printable ASCII")));
        };
        let (text, sample) = if reference.is_some() {
            with_references(&written)
        } else {
            (Part::known(&written), written.into_owned())
        };
        match form_of(field).filter(|form| !form.is_match(&sample)) {
            Some(form) => {
                Err(self
                    .invalid(format_args!("its {place}, {}, does not match {form}", quoted(text.shown()))))
            }
            None => Ok(text),
        }
    }
}
