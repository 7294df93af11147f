//! Turns one object of a listing into a hook. What the hooks service would refuse is not taken to be harmless.

use std::hash::BuildHasher;
use std::rc::Rc;

use audit::collections::distinct;
use audit::deployment::{Hook, HookTask, Kind};
use audit::json::Json;
use audit::regex;
use audit::text::{HookName, Shown};
use audit::words::{quoted, source_name};
use audit::world::{Binding, LONGEST_PATTERN, Schema};

use super::digest::digest_of;
use super::files::reread_task;
use super::items::Keys;
use super::listing::Origin;

/// What the service gives a hook that has none.
const DEFAULT_SCHEMA: &str = r#"{"type": "object", "additionalProperties": false}"#;

fn schema_of(fields: &Keys) -> Result<Schema, String> {
    let schema = fields.trigger_schema.unwrap_or(Json::scanned(DEFAULT_SCHEMA));
    let rules = schema.object().ok_or("its triggerSchema is not an object")?;
    let digest = digest_of(schema).ok_or("its triggerSchema is nested too deeply")?;
    let takes_all =
        rules.iter().all(|(key, value)| key == "type" && value.string().as_deref() == Some("object"));
    Ok(Schema { digest: Shown::of(&digest), takes_all })
}

fn binding_of(value: Json, hook: HookName, schema: Schema) -> Result<Binding, String> {
    let wrong = |problem: &str| format!("one of its bindings, {}, {problem}", value.on_one_line());
    let mut object = value.object().ok_or_else(|| wrong("is not an object"))?;
    let exchange =
        object.swap_remove("exchange").and_then(Json::string).ok_or_else(|| wrong("has no exchange"))?;
    // Without one, it is taken to match the most.
    let pattern = object.swap_remove("routingKeyPattern").map_or(Some("#".into()), Json::string);
    let pattern = pattern
        .filter(|text| text.len() <= LONGEST_PATTERN)
        .ok_or_else(|| wrong("has no valid routingKeyPattern"))?;
    match object.keys().next() {
        Some(key) => Err(wrong(&format!("has the unknown field {}", quoted(key)))),
        None => Ok(Binding { hook, exchange: Shown::of(&exchange), pattern: Shown::of(&pattern), schema }),
    }
}

fn bindings_of(fields: &Keys, hook: HookName) -> Result<Vec<Binding>, String> {
    fields.require_spelling(&["bindings", "triggerSchema"])?;
    let given = fields.bindings.map_or(Some(Vec::new()), Json::items).ok_or("its bindings are not a list")?;
    if given.is_empty() {
        return Ok(Vec::new());
    }
    let schema = schema_of(fields)?;
    given
        .into_iter()
        .map(|value| binding_of(value, hook, schema))
        .collect::<Result<Vec<_>, _>>()
        .map(distinct)
}

fn name_of(fields: &Keys) -> Result<HookName, String> {
    let part = |key: &str, value: Option<Json>, form: &regex::Regex| match value {
        None => Err(format!("has no {key}")),
        Some(value) => {
            (value.string().filter(|text| form.is_match(text)).map(String::from)).ok_or_else(|| {
                format!("has the {key} {}, which the hooks service would refuse", value.on_one_line())
            })
        }
    };
    let group = part("hookGroupId", fields.hook_group_id, regex!("^[A-Za-z0-9_-]+$"))?;
    let id = part("hookId", fields.id_of(Kind::Hooks), regex!("^[A-Za-z0-9_/-]+$"))?;
    Ok(HookName::known(&format!("{group}/{id}")))
}

fn has_items(list: Option<Json>) -> bool {
    list.and_then(Json::items).is_some_and(|items| !items.is_empty())
}

pub fn task_of(fields: &Keys) -> audit::Result<HookTask> {
    let template = fields.task.ok_or_else(|| audit::Error::input("the listing does not have the task"))?;
    let schema = fields.trigger_schema.map(|schema| schema.as_written().into());
    Ok(HookTask { template: template.as_written().into(), schema, is_bound: has_items(fields.bindings) })
}

/// The error is for a hook whose name cannot be read.
pub fn hook_of(
    fields: &Keys,
    Origin { source, is_in_history, can_be_reread }: &Origin,
) -> Result<Hook, String> {
    let name = name_of(fields).map_err(|problem| format!("a hook in {} {problem}", source_name(source)))?;
    // A history repository shows a hook as it is, and leaves out an empty list.
    let keeps_bindings = (fields.bindings.is_none() && !is_in_history).then(|| schema_of(fields)).transpose();
    let bindings = keeps_bindings.clone().and_then(|_| bindings_of(fields, name)).map_err(|problem| {
        format!(
            "the bindings of {} in {} cannot be read: {problem}",
            quoted(name.shown()),
            source_name(source)
        )
        .into()
    });
    let keeps_bindings = keeps_bindings.ok().flatten().filter(|_| bindings.is_ok());
    let texts = [fields.task, fields.trigger_schema].map(|json| json.map(Json::as_written));
    let (path, kept) = (Rc::clone(source), (!can_be_reread).then(|| task_of(fields)));
    Ok(Hook {
        name,
        source: Rc::clone(source),
        bindings,
        keeps_bindings,
        is_scheduled: has_items(fields.schedule),
        digest: foldhash::quality::FixedState::default().hash_one(texts),
        read_task: Rc::new(move || kept.clone().unwrap_or_else(|| reread_task(&path))),
    })
}
