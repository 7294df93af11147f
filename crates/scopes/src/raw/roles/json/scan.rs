//! Goes through the JSON once, and notes where the ids and scopes are. It copies no text and judges nothing,
//! since a later key can change what a value means: `"kind": "Hook"` may come after `"scopes"`.
//!
//! Of `{"roles": [{"roleId": "a", "description": "…", "scopes": ["b", 1]}]}` it keeps the slices `"a"`, `"b"`
//! and `1`. Other values are skipped, so they cost little and may hold anything. The last of a repeated key
//! counts, as in JS.

use std::borrow::Cow;
use std::fmt;

use serde_core::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use serde_json::value::RawValue;

use crate::Limit;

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

#[derive(Clone, Copy)]
pub enum Pace {
    /// Converts a number or a string that stands in place of an array or object, and so fails on `1e999`.
    Quick,
    /// Sees what kind a value is before it looks inside, and so reads the text once for each level.
    Thorough,
}

/// Reads one value.
#[derive(Clone, Copy)]
struct Reader {
    place: Place,
    pace: Pace,
}

pub fn scan(json: &str, pace: Pace) -> serde_json::Result<Scanned<'_>> {
    let mut source = serde_json::Deserializer::from_str(json);
    let root = Reader { place: Place::Root, pace }.deserialize(&mut source)?;
    source.end().map(|()| root)
}

/// serde_json will not skip an object whose first key is `$serde_json::private::RawValue`. No key that we read starts
/// with `$`, so this changes that character, in either spelling: `{"$ref": "$a"}` becomes `{"#ref": "$a"}`. In valid
/// JSON, `{"$` is never the end of a string.
pub fn mask_private_keys(json: &str) -> String {
    let mut masked = String::with_capacity(json.len());
    for part in json.split_inclusive('{') {
        let rest = part.trim_ascii_start();
        let mask =
            ["\"$", "\"\\u0024"].into_iter().zip(["\"#", "\"\\u0023"]).find(|(key, _)| rest.starts_with(key));
        match mask {
            Some((key, mask)) => masked.push_str(&part.replacen(key, mask, 1)),
            None => masked.push_str(part),
        }
    }
    masked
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

impl Reader {
    fn at(self, place: Place) -> Self {
        Self { place, ..self }
    }
}

impl<'a> DeserializeSeed<'a> for Reader {
    type Value = Scanned<'a>;

    fn deserialize<D: Deserializer<'a>>(self, source: D) -> Result<Scanned<'a>, D::Error> {
        let Pace::Thorough = self.pace else { return source.deserialize_any(self) };
        let value = <&RawValue>::deserialize(source)?.get();
        if !value.starts_with(['[', '{']) {
            return Ok(Scanned::Other);
        }
        serde_json::Deserializer::from_str(value).deserialize_any(self).map_err(D::Error::custom)
    }
}

macro_rules! other_values {
    ($($visit:ident($($value:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $value)?) -> Result<Scanned<'a>, E> {
            Ok(Scanned::Other)
        }
    )*};
}

impl<'a> Visitor<'a> for Reader {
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
        let scanned = match self.place {
            Place::Item => Scanned::Other,
            Place::Scopes => {
                let mut scopes = Vec::new();
                while scopes.len() < MOST_KEPT {
                    let Some(scope) = values.next_element()? else { return Ok(Scanned::Scopes(scopes)) };
                    scopes.push(RawValue::get(scope));
                }
                Scanned::Scopes(scopes)
            }
            Place::Root | Place::Roles | Place::Resources => {
                let (mut items, mut strings) = (Items::default(), 0);
                while strings < MOST_KEPT {
                    let item = match values.next_element_seed(self.at(Place::Item))? {
                        None => return Ok(Scanned::Items(items)),
                        Some(Scanned::Object(object)) => object.item,
                        Some(_) => Item::default(),
                    };
                    if !self.place.passes_over(&item) {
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
            match (text_of(key).as_deref(), self.place) {
                (Some("scopes"), Place::Root | Place::Item) => {
                    object.item.scopes = entries.next_value_seed(self.at(Place::Scopes))?.scopes();
                }
                (Some("roles"), Place::Root) => {
                    object.roles = Some((key, entries.next_value_seed(self.at(Place::Roles))?.items()));
                }
                (Some("resources"), Place::Root) => {
                    object.resources =
                        Some((key, entries.next_value_seed(self.at(Place::Resources))?.items()));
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
