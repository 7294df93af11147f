//! Turns one object of a listing into a role or a client. The core's scanner finds the objects.

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use audit::deployment::{Entry, Kind, Marks};
use audit::json::Json;
use audit::spelling::is_one_slip;
use audit::text::{Id, Scope};
use audit::words::{quoted, source_name};
use audit::{Result, refuse};
use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use scopes::raw::roles::json::scan::{self, Scanned};
use scopes::{Limit, scope};

use super::json;

/// The keys that are read, of any object.
#[derive(Default)]
pub struct Keys<'a> {
    role_id: Option<Json<'a>>,
    client_id: Option<Json<'a>>,
    hook_id: Option<Json<'a>>,
    pub hook_group_id: Option<Json<'a>>,
    pub kind: Option<Json<'a>>,
    pub managed: Option<Json<'a>>,
    token: Option<Json<'a>>,
    description: Option<Json<'a>>,
    disabled: Option<Json<'a>>,
    expires: Option<Json<'a>>,
    pub bindings: Option<Json<'a>>,
    pub trigger_schema: Option<Json<'a>>,
    pub task: Option<Json<'a>>,
    pub schedule: Option<Json<'a>>,
    /// Each key that is one slip from an optional one, and that one.
    misspelt: Vec<(String, &'static str)>,
}

pub type Item<'a> = scan::Item<'a, Keys<'a>>;
pub type Items<'a> = Vec<Item<'a>>;

impl<'a> scan::Fields<'a> for Keys<'a> {
    const LISTS: &'static [&'static str] = &["roles", "clients", "hooks", "resources"];
    const NESTS: bool = true;

    fn keep(&mut self, key: &str, value: &'a str) {
        let field = match key {
            "roleId" => &mut self.role_id,
            "clientId" => &mut self.client_id,
            "hookId" => &mut self.hook_id,
            "hookGroupId" => &mut self.hook_group_id,
            "kind" => &mut self.kind,
            "managed" => &mut self.managed,
            "continuationToken" => &mut self.token,
            "description" => &mut self.description,
            "disabled" => &mut self.disabled,
            "expires" => &mut self.expires,
            "bindings" => &mut self.bindings,
            "triggerSchema" => &mut self.trigger_schema,
            "task" => &mut self.task,
            "schedule" => &mut self.schedule,
            _ => return self.misspelt.extend(meant_by(key).map(|meant| (key.to_owned(), meant))),
        };
        *field = Some(Json::scanned(value));
    }
}

/// Without such a key an object would seem harmless.
fn meant_by(key: &str) -> Option<&'static str> {
    let is_near = |known: &&str| {
        known.eq_ignore_ascii_case(key) || is_one_slip(&known.to_lowercase(), &key.to_lowercase())
    };
    let optional = ["bindings", "triggerSchema", "disabled", "expires"].into_iter();
    optional.filter(|known| known.len().abs_diff(key.len()) <= 1).find(is_near)
}

impl<'a> Keys<'a> {
    pub fn require_spelling(&self, keys: &[&str]) -> Result<(), String> {
        match self.misspelt.iter().find(|(_, meant)| keys.contains(meant)) {
            Some((key, meant)) => {
                Err(format!("it has the field {}, which should be {}", quoted(key), quoted(meant)))
            }
            None => Ok(()),
        }
    }

    pub fn id_of(&self, kind: Kind) -> Option<Json<'a>> {
        match kind {
            Kind::Roles => self.role_id,
            Kind::Clients => self.client_id,
            Kind::Hooks => self.hook_id,
        }
    }

    /// The last page has none.
    pub fn token(&self) -> Option<Cow<'a, str>> {
        self.token.filter(|token| !token.is_null()).map(as_text).filter(|token| !token.is_empty())
    }
}

fn as_text(value: Json) -> Cow<str> {
    value.string().unwrap_or(value.as_written().into())
}

/// One of the values of a file.
pub enum Value<'a> {
    Object(Box<Item<'a>>),
    Array(Items<'a>),
}

/// serde_json cannot skip an object that has one of its own private keys.
pub fn scannable(text: Cow<str>) -> Cow<str> {
    match memchr::memmem::find(text.as_bytes(), b"::private::") {
        Some(_) => scan::mask_private_keys(&text).into(),
        None => text,
    }
}

fn whole<'a>(items: scan::Items<'a, Keys<'a>>, name: &str) -> Result<Items<'a>> {
    if items.is_over_limit {
        refuse!("{name} has a list that is over the limit of {} ids and scopes", Limit::RoleStrings.most());
    }
    Ok(items.kept)
}

/// The items of one of an object's arrays.
pub fn take_list<'a>(item: &mut Item<'a>, key: &str, source: &str) -> Result<Option<Items<'a>>> {
    item.take_list(key)
        .and_then(|list| list.items)
        .map(|items| whole(items, &source_name(source)))
        .transpose()
}

impl<'a> Value<'a> {
    pub fn all_in(text: &'a str, name: &str) -> Result<Vec<Self>> {
        let value_of = |scanned| match scanned {
            Scanned::Items(items) => whole(items, name).map(Self::Array),
            Scanned::Object(item) => Ok(Self::Object(item.into())),
            Scanned::Scopes(_) | Scanned::Other => Ok(Self::Object(Box::default())),
        };
        json::values_with(text, name, scan::scan)?.into_iter().map(value_of).collect()
    }

    /// An array has none of an object's keys.
    pub fn into_item(self) -> Item<'a> {
        if let Self::Object(item) = self { *item } else { Item::default() }
    }
}

/// Whether it may have a role or a hook whose key for its id is misspelt.
pub fn may_be_misspelt(value: &Value) -> bool {
    let is_telling = |item: &Item| item.scopes.is_some() || item.fields.bindings.is_some();
    match value {
        Value::Object(item) => is_telling(item),
        Value::Array(items) => items.iter().any(is_telling),
    }
}

/// A role or a client.
pub fn entry_of(item: &Item, kind: Kind, source: &Rc<str>) -> Result<Entry> {
    let (Item { fields, index, .. }, noun) = (item, kind.noun());
    let Some(id) = fields.id_of(kind).and_then(Json::string) else {
        refuse!("{}: {noun} {index} has no {noun}Id", source_name(source));
    };
    let Some(listed) = &item.scopes else {
        refuse!("{}: the {noun} {} has no array of scopes", source_name(source), quoted(id));
    };
    if listed.len() > Limit::RoleStrings.most() {
        refuse!("{}: the {noun} {} is {}", source_name(source), quoted(id), Limit::Scopes);
    }
    let (mut scopes, mut invalid) = (Vec::with_capacity(listed.len()), Vec::new());
    for value in listed.iter().map(|value| Json::scanned(value)) {
        match value.string() {
            Some(text) if scope::is_valid(&text) => scopes.push(Scope::known(&text)),
            Some(text) => invalid.push(quoted(text)),
            None => invalid.push(value.on_one_line()),
        }
    }
    let marks = if kind == Kind::Clients { marks_of(fields) } else { Ok(Marks::default()) };
    let (marks, fault) = (marks.clone().unwrap_or_default(), marks.err().map(Rc::from));
    let description = fields.description.filter(|_| kind == Kind::Clients);
    let description =
        description.map(|value| BuildHasherDefault::<DefaultHasher>::new().hash_one(as_text(value)));
    Ok(Entry {
        id: Id::known(&id),
        scopes,
        invalid,
        source: Rc::clone(source),
        marks,
        fault,
        is_from_tc_admin: false,
        description,
    })
}

/// A time as the services write one, or a day.
fn time_of(text: &str) -> Option<DateTime<Utc>> {
    DateTime::parse_from_rfc3339(text)
        .ok()
        .map(|time| time.to_utc())
        .or_else(|| Some(text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN).and_utc()))
}

/// The error says which field the auth service would refuse.
fn marks_of(fields: &Keys) -> Result<Marks, String> {
    fields.require_spelling(&["disabled", "expires"])?;
    let [disabled, expires] =
        [fields.disabled, fields.expires].map(|value| value.filter(|value| !value.is_null()));
    let wrong =
        |key: &str, value: Json, wanted: &str| format!("its {key}, {}, is not {wanted}", value.on_one_line());
    let disabled =
        disabled.map(|value| value.boolean().ok_or_else(|| wrong("disabled", value, "true or false")));
    let time_in = |value: Json| value.string().and_then(|text| time_of(&text));
    let expires = expires.map(|value| time_in(value).ok_or_else(|| wrong("expires", value, "an ISO date")));
    Ok(Marks {
        is_disabled: disabled.transpose()?.unwrap_or_default(),
        is_expired: expires.transpose()?.is_some_and(|time| time < Utc::now()),
    })
}
