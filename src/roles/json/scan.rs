//! Goes through the JSON once, and notes where the ids and scopes are. It copies no text and judges nothing,
//! since a later key can change what a value means: `"kind": "Hook"` may come after `"scopes"`.
//!
//! Of `{"roles": [{"roleId": "a", "description": "…", "scopes": ["b", 1]}]}` it keeps the slices `"a"`, `"b"`
//! and `1`. Other values are skipped, so they cost little and may hold anything. The last of a repeated key
//! counts, as in JS.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::limit::Limit;

/// Nothing is kept past this many, which is enough for the listing to be refused.
const MOST_KEPT: usize = Limit::RoleStrings.most() + 1;

/// What may be a role. Each `str` is a value as the JSON has it.
#[derive(Default)]
pub struct Item<'a> {
    pub index: usize,
    pub is_object: bool,
    pub id: Option<&'a str>,
    pub kind: Option<&'a str>,
    pub scopes: Option<Vec<&'a str>>,
    has_client_id: bool,
}

#[derive(Default)]
pub struct Items<'a> {
    /// All but those that are plainly something else.
    pub kept: Vec<Item<'a>>,
    pub length: usize,
}

#[derive(Default)]
pub struct Object<'a> {
    pub item: Item<'a>,
    pub token: Option<&'a str>,
    /// The key, and the items if its value is an array.
    pub roles: Option<(&'a str, Option<Items<'a>>)>,
    pub resources: Option<(&'a str, Option<Items<'a>>)>,
}

pub enum Scanned<'a> {
    Object(Object<'a>),
    Items(Items<'a>),
    Scopes(Vec<&'a str>),
    Other,
}

/// Where a value stands, which says what to keep of it.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Root,
    Roles,
    Resources,
    Item,
    Scopes,
}

pub fn scan(json: &str) -> serde_json::Result<Scanned<'_>> {
    let mut source = serde_json::Deserializer::from_str(json);
    let root = Place::Root.deserialize(&mut source)?;
    source.end().map(|()| root)
}

/// `None` unless the value is a string, without a lone surrogate.
pub fn text_of(value: &str) -> Option<Cow<'_, str>> {
    let text = value.strip_prefix('"')?.strip_suffix('"')?;
    if text.contains('\\') { serde_json::from_str(value).ok().map(Cow::Owned) } else { Some(text.into()) }
}

impl<'a> Scanned<'a> {
    fn items(self) -> Option<Items<'a>> {
        if let Self::Items(items) = self { Some(items) } else { None }
    }

    fn scopes(self) -> Option<Vec<&'a str>> {
        if let Self::Scopes(scopes) = self { Some(scopes) } else { None }
    }
}

impl Place {
    fn passes_over(self, item: &Item) -> bool {
        match self {
            Self::Root => item.has_client_id && item.id.is_none(),
            Self::Resources => item.kind.and_then(text_of).is_some_and(|kind| kind != "Role"),
            _ => false,
        }
    }
}

impl<'a> DeserializeSeed<'a> for Place {
    type Value = Scanned<'a>;

    fn deserialize<D: Deserializer<'a>>(self, source: D) -> Result<Scanned<'a>, D::Error> {
        source.deserialize_any(self)
    }
}

macro_rules! other_values {
    ($($visit:ident($($value:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $value)?) -> Result<Scanned<'a>, E> {
            Ok(Scanned::Other)
        }
    )*};
}

impl<'a> Visitor<'a> for Place {
    type Value = Scanned<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    other_values!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'a>>(self, mut values: A) -> Result<Scanned<'a>, A::Error> {
        let scanned = match self {
            Self::Item => Scanned::Other,
            Self::Scopes => {
                let mut scopes = Vec::new();
                while scopes.len() < MOST_KEPT {
                    let Some(scope) = values.next_element()? else { return Ok(Scanned::Scopes(scopes)) };
                    scopes.push(RawValue::get(scope));
                }
                Scanned::Scopes(scopes)
            }
            Self::Root | Self::Roles | Self::Resources => {
                let (mut items, mut strings) = (Items::default(), 0);
                while strings < MOST_KEPT {
                    let item = match values.next_element_seed(Self::Item)? {
                        None => return Ok(Scanned::Items(items)),
                        Some(Scanned::Object(object)) => object.item,
                        Some(_) => Item::default(),
                    };
                    if !self.passes_over(&item) {
                        strings += 1 + item.scopes.as_ref().map_or(0, Vec::len);
                        items.kept.push(Item { index: items.length, ..item });
                    }
                    items.length += 1;
                }
                Scanned::Items(items)
            }
        };
        IgnoredAny.visit_seq(values).map(|_| scanned)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Result<Scanned<'a>, A::Error> {
        let mut object = Object::default();
        object.item.is_object = true;
        while let Some(key) = entries.next_key()?.map(RawValue::get) {
            match (text_of(key).as_deref(), self) {
                (Some("scopes"), Self::Root | Self::Item) => {
                    object.item.scopes = entries.next_value_seed(Self::Scopes)?.scopes();
                }
                (Some("roles"), Self::Root) => {
                    object.roles = Some((key, entries.next_value_seed(Self::Roles)?.items()));
                }
                (Some("resources"), Self::Root) => {
                    object.resources = Some((key, entries.next_value_seed(Self::Resources)?.items()));
                }
                (name, _) => {
                    let value = Some(RawValue::get(entries.next_value()?));
                    match name {
                        Some("roleId") => object.item.id = value,
                        Some("kind") => object.item.kind = value,
                        Some("clientId") => object.item.has_client_id = true,
                        Some("continuationToken") => object.token = value,
                        _ => {}
                    }
                }
            }
        }
        Ok(Scanned::Object(object))
    }
}
