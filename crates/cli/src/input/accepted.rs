//! Reads and writes the file of gains that a team has accepted. docs/auditing.md gives its format.

use std::path::PathBuf;

use audit::collections::{Map, Set, grouped};
use audit::diff::Accepted;
use audit::json::Json;
use audit::text::Shown;
use audit::words::{quoted, source_name};
use audit::{Error, Result, refuse};
use itertools::Itertools;
use scopes::scope;
use serde::Serialize;
use serde_json::value::RawValue;

use super::{disk, json, read, text_of};

pub struct AcceptedFile {
    path: PathBuf,
    entries: Vec<Entry>,
}

struct Entry {
    accepted: Accepted,
    /// Any other keys are kept, in their order, and not read.
    written: Map<String, Field>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Field {
    AsWritten(Box<RawValue>),
    Text(Shown),
    List(Vec<Shown>),
    Flag(bool),
}

fn texts_in(list: Json) -> Option<Vec<Shown>> {
    list.items()?.into_iter().map(|item| Some(Shown::of(&item.string()?))).collect()
}

impl Entry {
    fn read(value: Json, index: usize, name: &str) -> Result<Self> {
        let object = json::edited_object(value, name)?.unwrap_or_default();
        let role_id = object.get("roleId").and_then(|id| id.string()).filter(|id| !id.is_empty());
        let label = role_id.as_ref().map_or(index.to_string(), quoted);
        let Some(role_id) = role_id.filter(|id| scope::is_valid(id)) else {
            refuse!("{name}: entry {label} has no valid roleId");
        };
        let Some(listed) = object.get("scopes").and_then(|scopes| scopes.items()) else {
            refuse!("{name}: entry {label} has no array of scopes");
        };
        let as_scope = |value: Json| match value.string().filter(|text| scope::is_valid(text)) {
            Some(text) => Ok(Shown::of(&text)),
            None => refuse!("{name}: entry {label} has the invalid scope {}", value.on_one_line()),
        };
        // In the first version of the file these keys could hold anything. What is no name lets no one in.
        let as_name = |value: Json| Shown::of(&value.string().unwrap_or(value.as_written().into()));
        let started_by = object.get("startedBy").filter(|names| !names.is_null());
        let accepted = Accepted {
            role_id: Shown::of(&role_id),
            only_as: object.get("onlyAs").filter(|id| !id.is_null()).copied().map(as_name),
            started_by: started_by
                .iter()
                .flat_map(|names| names.items().unwrap_or(vec![**names]))
                .map(as_name)
                .collect(),
            accepts_opening: object.get("acceptsOpening").and_then(|flag| flag.boolean()) == Some(true),
            scopes: listed.into_iter().map(as_scope).try_collect()?,
        };
        let field_of = |value: Json| match texts_in(value) {
            Some(texts) => Ok(Field::List(texts)),
            None => RawValue::from_string(value.as_written().replace('\r', "")).map(Field::AsWritten),
        };
        let written =
            object.into_iter().map(|(key, value)| field_of(value).map(|field| (key.into_owned(), field)));
        Ok(Self {
            accepted,
            written: written.try_collect().map_err(|error| Error::input(format!("{name}: {error}")))?,
        })
    }

    fn new(accepted: Accepted) -> Self {
        let fields = [
            ("roleId", Some(Field::Text(accepted.role_id))),
            ("onlyAs", accepted.only_as.map(Field::Text)),
            (
                "startedBy",
                (!accepted.started_by.is_empty()).then(|| Field::List(accepted.started_by.clone())),
            ),
            ("acceptsOpening", accepted.accepts_opening.then_some(Field::Flag(true))),
        ];
        Self {
            accepted,
            written: fields.into_iter().filter_map(|(key, field)| Some((key.to_owned(), field?))).collect(),
        }
    }
}

/// Entries with the same key accept for the same people.
fn key_of(entry: &Accepted) -> (Shown, Option<Shown>, Vec<Shown>, bool) {
    (entry.role_id, entry.only_as, entry.started_by.clone(), entry.accepts_opening)
}

/// Puts each new item before the first that sorts after it. A sorted list stays sorted, and no other item moves.
fn merged<T>(old: Vec<T>, new: impl Iterator<Item = T>, name_of: impl Fn(&T) -> Shown) -> Vec<T> {
    old.into_iter().merge_by(new.sorted_by_key(&name_of), |old, new| name_of(old) <= name_of(new)).collect()
}

impl AcceptedFile {
    /// `may_create` is whether the file may be absent.
    pub fn read(file: &str, will_write: bool, may_create: bool) -> Result<Self> {
        let (path, name) = (PathBuf::from(file), source_name(file));
        if will_write && file == "-" {
            refuse!("the accepted gains can be updated only in a file, and not in standard input");
        }
        if may_create && !path.exists() {
            return Ok(Self { path, entries: Vec::new() });
        }
        let bytes = read(file)?;
        let text = text_of(&bytes);
        if will_write && text.contains('\u{fffd}') {
            refuse!("{name} has characters that could not be read, and would be lost. Save it as UTF-8");
        }
        let Some(values) = json::document(&text, &name)?.items() else {
            refuse!("{name} is not an array of accepted gains, each {{roleId, scopes}}");
        };
        let entries = values.into_iter().enumerate().map(|(index, value)| Entry::read(value, index, &name));
        Ok(Self { path, entries: entries.try_collect()? })
    }

    pub fn entries(&self) -> Vec<Accepted> {
        self.entries.iter().map(|entry| entry.accepted.clone()).collect()
    }

    /// `removals` has the scopes to take from each entry. A file in which nothing changes is left as it is.
    pub fn update(mut self, additions: &[Accepted], removals: &[Set<Shown>]) -> Result<()> {
        if additions.is_empty() && removals.iter().all(Set::is_empty) && self.path.exists() {
            return Ok(());
        }
        let mut removals = removals.iter();
        self.entries.retain_mut(|Entry { accepted, .. }| {
            let Some(spent) = removals.next().filter(|spent| !spent.is_empty()) else { return true };
            accepted.scopes.retain(|scope| !spent.contains(scope));
            !accepted.scopes.is_empty()
        });
        let mut by_key = grouped(additions, |addition| key_of(addition));
        let with_more = |old, more: &[&Accepted]| {
            merged(old, more.iter().flat_map(|one| one.scopes.clone()), |scope| *scope)
        };
        for Entry { accepted, .. } in &mut self.entries {
            let more = by_key.get_mut(&key_of(accepted)).map(std::mem::take).unwrap_or_default();
            accepted.scopes = with_more(std::mem::take(&mut accepted.scopes), &more);
        }
        let new = by_key.values().filter(|same| !same.is_empty());
        let new =
            new.map(|same| Entry::new(Accepted { scopes: with_more(Vec::new(), same), ..same[0].clone() }));
        self.entries = merged(self.entries, new, |entry| entry.accepted.role_id);
        self.write()
    }

    fn write(self) -> Result<()> {
        let with_scopes = |Entry { accepted, mut written }| {
            written.insert("scopes".to_owned(), Field::List(accepted.scopes));
            written
        };
        let text = serde_json::to_string_pretty(&self.entries.into_iter().map(with_scopes).collect_vec());
        disk::replace(&self.path, &(text.map_err(|error| Error::input(error.to_string()))? + "\n"))
    }
}
