//! Turns one object of a listing into a role, a client or a hook. The core's scanner finds the objects.

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use audit::collections::distinct;
use audit::deployment::{Entry, Hook, Kind, Marks};
use audit::json::Json;
use audit::text::{HookName, Id, Scope, Shown};
use audit::words::{quoted, source_name};
use audit::world::Binding;
use audit::{Result, refuse};
use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use scopes::raw::roles::json::scan::{self, Scanned};
use scopes::{Limit, scope};

use super::digest::digest_of;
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
    bindings: Option<Json<'a>>,
    trigger_schema: Option<Json<'a>>,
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
            _ => return,
        };
        *field = Some(Json::scanned(value));
    }
}

impl<'a> Keys<'a> {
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

/// A time as the services write one, or a day.
fn time_of(text: &str) -> Option<DateTime<Utc>> {
    text.parse().ok().or_else(|| Some(text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN).and_utc()))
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
    let expires = fields.expires.and_then(Json::string).and_then(|text| time_of(&text));
    let marks = Marks {
        is_disabled: fields.disabled.and_then(Json::boolean) == Some(true),
        is_expired: expires.is_some_and(|time| time < Utc::now()),
    };
    let description = fields.description.filter(|_| kind == Kind::Clients);
    let description =
        description.map(|value| BuildHasherDefault::<DefaultHasher>::new().hash_one(as_text(value)));
    Ok(Entry {
        id: Id::known(&id),
        scopes,
        invalid,
        source: Rc::clone(source),
        marks,
        is_from_tc_admin: false,
        description,
    })
}

fn bindings_of(fields: &Keys, hook: HookName) -> Option<Vec<Binding>> {
    let given = fields.bindings.filter(|value| !value.is_null()).map_or(Some(Vec::new()), Json::items)?;
    if given.is_empty() {
        return Some(Vec::new());
    }
    let schema = fields.trigger_schema.filter(|value| !value.is_null()).unwrap_or(Json::scanned("{}"));
    let (digest, has_only_type) =
        (digest_of(schema)?, schema.entries().into_iter().flatten().all(|(key, _)| key == "type"));
    let binding = |value: Json| {
        let exchange = value.get("exchange")?.string()?;
        let pattern = value.get("routingKeyPattern").map_or("undefined".into(), as_text);
        let name = Shown::of(&format!("{exchange} {pattern} (schema {digest})"));
        Some(Binding {
            hook,
            exchange: Shown::of(&exchange),
            name,
            takes_all: pattern == "#" && has_only_type,
        })
    };
    given.into_iter().map(binding).collect::<Option<Vec<_>>>().map(distinct)
}

/// `None` if it has no id.
pub fn hook_of(Item { fields, .. }: &Item, source: &Rc<str>) -> Option<Hook> {
    let [group, id] =
        [fields.hook_group_id, fields.hook_id].map(|id| id?.string().filter(|id| scope::is_valid(id)));
    let name = HookName::known(&format!("{}/{}", group?, id?));
    let unreadable =
        || format!("the bindings of {} in {} cannot be read", quoted(name.shown()), source_name(source));
    Some(Hook {
        name,
        source: Rc::clone(source),
        bindings: bindings_of(fields, name).ok_or_else(|| unreadable().into()),
    })
}
