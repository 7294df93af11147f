//! Makes up a payload from a hook's `triggerSchema`. It has the right shape, and need not pass every rule.

use std::cell::Cell;

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::made_up::Sample;

/// A schema may refer to itself.
const DEEPEST: usize = 20;
const MOST_VALUES: usize = 1000;

/// How a payload differs from the first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Variant {
    /// It has this one of each list of choices, or the last. The first payload has 0.
    Choice(usize),
    /// This one of all the combinations of choices.
    Mix(usize),
    OnlyRequired,
    /// Each open object has `scopes`, for a template that merges one into its task.
    WithScopes,
    /// It is the first, and comes another way.
    FiredBy(&'static str),
    /// It has this wherever any value of that type will do.
    Literal(Value),
}

/// The lists of choices that payloads have met.
#[derive(Clone, Copy)]
pub struct Choices {
    pub longest: usize,
    pub combinations: usize,
}

pub struct Maker<'a> {
    root: &'a Value,
    variant: &'a Variant,
    sample: Sample<'a>,
    made: Cell<usize>,
    /// Of the choices so far in this payload.
    combinations: Cell<usize>,
    choices: &'a Cell<Choices>,
}

impl<'a> Maker<'a> {
    /// `paths` are those that the template reads, without `payload.`. An open schema need not have them.
    pub fn payload(
        root: &'a Value,
        paths: &[String],
        variant: &'a Variant,
        sample: Sample<'a>,
        choices: &'a Cell<Choices>,
    ) -> Value {
        let paths = paths.iter().map(|path| path.split('.').collect_vec()).collect_vec();
        let paths = paths.iter().map(Vec::as_slice).collect_vec();
        Self { root, variant, sample, made: Cell::new(0), combinations: Cell::new(1), choices }
            .value(root, "payload", &paths, 0)
    }

    fn chosen<'b, T>(&self, among: &'b [T]) -> Option<&'b T> {
        let count = among.len().max(1);
        let earlier = self.combinations.replace(self.combinations.get().saturating_mul(count));
        self.choices.update(|met| Choices {
            longest: met.longest.max(count),
            combinations: met.combinations.max(self.combinations.get()),
        });
        let wanted = match self.variant {
            Variant::Choice(number) => *number,
            Variant::Mix(number) => number / earlier % count,
            _ => 0,
        };
        among.get(wanted).or(among.last())
    }

    fn literal(&self, is_of_type: fn(&Value) -> bool) -> Option<Value> {
        if let Variant::Literal(value) = self.variant { Some(value.clone()).filter(is_of_type) } else { None }
    }

    /// Templates cut the host off a URL, and put other texts into ids of at most 38 characters.
    fn text(&self, name: &str) -> Value {
        self.sample.long_word(name, if name.to_lowercase().contains("url") { 60 } else { 20 }).into()
    }

    fn object(&self, schema: &Value, name: &str, paths: &[&[&str]], depth: usize) -> Value {
        let required =
            schema["required"].as_array().into_iter().flatten().filter_map(Value::as_str).collect_vec();
        let listed = schema["properties"].as_object().into_iter().flatten().map(|(key, _)| key.as_str());
        let read = paths.iter().filter_map(|path| path.first().copied());
        let is_open = schema["additionalProperties"] != false;
        let optional = listed.chain(read.filter(|_| is_open));
        let keys =
            required.into_iter().chain(optional.filter(|_| !matches!(self.variant, Variant::OnlyRequired)));
        let entry = |key: &str| {
            let inner = paths.iter().filter_map(|path| path.strip_prefix(&[key])).collect_vec();
            (
                key.to_owned(),
                self.value(&schema["properties"][key], &format!("{name}.{key}"), &inner, depth + 1),
            )
        };
        let mut object: Map<_, _> = keys.unique().map(entry).collect();
        if is_open && *self.variant == Variant::WithScopes {
            object.entry("scopes").or_insert_with(|| json!([self.text(&format!("{name}.scopes[0]"))]));
        }
        object.into()
    }

    fn array(&self, schema: &Value, name: &str, depth: usize) -> Value {
        let items = schema["items"].as_array().map_or(std::slice::from_ref(&schema["items"]), Vec::as_slice);
        let is_empty = matches!(self.variant, Variant::OnlyRequired) && schema.get("minItems").is_none();
        let item = |(at, item)| self.value(item, &format!("{name}[{at}]"), &[], depth + 1);
        items.iter().filter(|_| !is_empty).enumerate().map(item).collect()
    }

    fn value(&self, schema: &Value, name: &str, paths: &[&[&str]], depth: usize) -> Value {
        self.made.update(|count| count + 1);
        if depth > DEEPEST || self.made.get() > MOST_VALUES {
            return Value::Null;
        }
        let among = |key: &str| self.chosen(schema[key].as_array()?);
        if let Some(value) = schema.get("const").or_else(|| among("enum")) {
            return value.clone();
        }
        let referred =
            schema["$ref"].as_str().and_then(|target| self.root.pointer(target.strip_prefix('#')?));
        let inner = referred.or_else(|| among("anyOf")).or_else(|| among("oneOf")).or(schema["allOf"].get(0));
        let has_keys = schema.get("properties").is_some() || paths.iter().any(|path| !path.is_empty());
        match (among("type").unwrap_or(&schema["type"]).as_str(), inner) {
            (None | Some("object"), Some(inner)) if schema.get("properties").is_none() => {
                self.value(inner, name, paths, depth + 1)
            }
            (Some("object"), _) => self.object(schema, name, paths, depth),
            (None, _) if has_keys || depth == 0 => self.object(schema, name, paths, depth),
            (Some("array"), _) => self.array(schema, name, depth),
            (Some("boolean"), _) => self.chosen(&[true, false]).copied().into(),
            (Some("integer" | "number"), _) => {
                self.literal(Value::is_number).unwrap_or_else(|| self.sample.number(name).into())
            }
            (Some("null"), _) => Value::Null,
            (Some(_), _) => self.literal(Value::is_string).unwrap_or_else(|| self.text(name)),
            (None, _) => self.literal(|_| true).unwrap_or_else(|| self.text(name)),
        }
    }
}
