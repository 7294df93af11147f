//! Goes through a listing once, and notes where its ids and scopes are. It copies no text and judges nothing,
//! since a later key can change what a value means: `"kind": "Hook"` may come after `"scopes"`.
//!
//! Of `{"roles": [{"roleId": "a", "description": "…", "scopes": ["b", 1]}]}` it keeps the slices `"b"` and `1`, and
//! offers `"a"` and `"…"` to the reader's [`Fields`]. Other values are skipped, so they cost little and may hold
//! anything. The last of a repeated key counts, as in JS.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use serde_json::value::RawValue;

use crate::Limit;

/// Nothing of a list is kept past this many ids and scopes, which is enough for it to be refused.
const MOST_KEPT: usize = Limit::RoleStrings.most() + 1;

/// What a reader keeps of an object, beside its scopes. Each value is as the JSON has it.
pub trait Fields<'a>: Default {
    /// The keys under which the outermost object may have more objects.
    const LISTS: &'static [&'static str];
    /// Whether the objects in an outermost array may have those too.
    const NESTS: bool;

    /// Is offered each other key.
    fn keep(&mut self, key: &str, value: &'a str);

    /// Whether to leave it out of the list with this key, which is empty for an outermost array.
    fn is_passed_over(&self, _list: &str) -> bool {
        false
    }
}

/// An object, or whatever stands in a list in place of one.
#[derive(Default)]
pub struct Item<'a, F> {
    /// Its place in its list.
    pub index: usize,
    /// If it is none, it has nothing else.
    pub is_object: bool,
    /// `None` unless it has an array under that key.
    pub scopes: Option<Vec<&'a str>>,
    /// What the reader kept.
    pub fields: F,
    lists: Vec<List<'a, F>>,
}

/// One of an object's [`Fields::LISTS`].
pub struct List<'a, F> {
    name: &'static str,
    /// As the JSON has it.
    pub key: &'a str,
    /// `None` unless its value is an array.
    pub items: Option<Items<'a, F>>,
}

/// An array.
pub struct Items<'a, F> {
    /// All but those that are passed over.
    pub kept: Vec<Item<'a, F>>,
    /// How many were read.
    pub length: usize,
    /// Whether it has more ids and scopes than [`Limit::RoleStrings`], and so was not kept whole.
    pub is_over_limit: bool,
}

/// What a value turned out to be.
pub enum Scanned<'a, F> {
    /// An object.
    Object(Item<'a, F>),
    /// An array that may have objects.
    Items(Items<'a, F>),
    /// The array under `scopes`.
    Scopes(Vec<&'a str>),
    /// Anything else.
    Other,
}

/// Where a value stands, which says what to keep of it.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Root,
    InRoot,
    List(&'static str),
    InList,
    Scopes,
}

/// Reads one value.
///
/// It converts a number or a string that stands in place of an array or object, and so fails on `1e999`. If it is
/// thorough it sees what kind a value is before it looks inside, and so reads the text once for each level.
struct Reader<F> {
    place: Place,
    is_thorough: bool,
    fields: PhantomData<F>,
}

struct Root<'a, F, const IS_THOROUGH: bool>(Scanned<'a, F>);

/// Scans the first value of a text, and says where that ends.
pub fn scan<'a, F: Fields<'a>>(json: &'a str) -> serde_json::Result<(Scanned<'a, F>, usize)> {
    // serde_json refuses some valid JSON at first, so a slower scan has the last word.
    scan_first::<F, false>(json).or_else(|_| scan_first::<F, true>(json))
}

fn scan_first<'a, F: Fields<'a>, const IS_THOROUGH: bool>(
    json: &'a str,
) -> serde_json::Result<(Scanned<'a, F>, usize)> {
    let mut values = serde_json::Deserializer::from_str(json).into_iter::<Root<F, IS_THOROUGH>>();
    let Root(first) = values.next().unwrap_or_else(|| serde_json::from_str(json))?;
    Ok((first, values.byte_offset()))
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
#[inline]
pub fn text_of(value: &str) -> Option<Cow<'_, str>> {
    let text = value.strip_prefix('"')?.strip_suffix('"')?;
    if text.contains('\\') { serde_json::from_str(value).ok().map(Cow::Owned) } else { Some(text.into()) }
}

impl<'a, F> Item<'a, F> {
    /// Takes out one of its lists.
    pub fn take_list(&mut self, name: &str) -> Option<List<'a, F>> {
        self.lists.iter().position(|list| list.name == name).map(|at| self.lists.swap_remove(at))
    }

    fn strings(&self) -> usize {
        let inner = self.lists.iter().flat_map(|list| &list.items).flat_map(|items| &items.kept);
        1 + self.scopes.as_ref().map_or(0, Vec::len) + inner.map(Self::strings).sum::<usize>()
    }
}

impl<'a, F> Scanned<'a, F> {
    fn items(self) -> Option<Items<'a, F>> {
        if let Self::Items(items) = self { Some(items) } else { None }
    }

    fn scopes(self) -> Option<Vec<&'a str>> {
        if let Self::Scopes(scopes) = self { Some(scopes) } else { None }
    }
}

impl<F> Reader<F> {
    fn at(&self, place: Place) -> Self {
        Self { place, ..*self }
    }
}

impl<'a, F: Fields<'a>, const IS_THOROUGH: bool> Deserialize<'a> for Root<'a, F, IS_THOROUGH> {
    fn deserialize<D: Deserializer<'a>>(source: D) -> Result<Self, D::Error> {
        Reader { place: Place::Root, is_thorough: IS_THOROUGH, fields: PhantomData }
            .deserialize(source)
            .map(Self)
    }
}

impl<'a, F: Fields<'a>> DeserializeSeed<'a> for Reader<F> {
    type Value = Scanned<'a, F>;

    fn deserialize<D: Deserializer<'a>>(self, source: D) -> Result<Self::Value, D::Error> {
        if !self.is_thorough {
            return source.deserialize_any(self);
        }
        let value = <&RawValue>::deserialize(source)?.get();
        if !value.starts_with(['[', '{']) {
            return Ok(Scanned::Other);
        }
        serde_json::Deserializer::from_str(value).deserialize_any(self).map_err(D::Error::custom)
    }
}

macro_rules! other_values {
    ($($visit:ident($($value:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $value)?) -> Result<Self::Value, E> {
            Ok(Scanned::Other)
        }
    )*};
}

impl<'a, F: Fields<'a>> Visitor<'a> for Reader<F> {
    type Value = Scanned<'a, F>;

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

    fn visit_seq<A: SeqAccess<'a>>(self, mut values: A) -> Result<Self::Value, A::Error> {
        let (list, place) = match self.place {
            Place::Root => ("", Place::InRoot),
            Place::List(name) => (name, Place::InList),
            Place::InRoot | Place::InList => return IgnoredAny.visit_seq(values).map(|_| Scanned::Other),
            Place::Scopes => {
                let mut scopes = Vec::new();
                while scopes.len() < MOST_KEPT {
                    let Some(scope) = values.next_element()? else { return Ok(Scanned::Scopes(scopes)) };
                    scopes.push(RawValue::get(scope));
                }
                return IgnoredAny.visit_seq(values).map(|_| Scanned::Scopes(scopes));
            }
        };
        let (mut items, mut strings) = (Items { kept: Vec::new(), length: 0, is_over_limit: false }, 0);
        while strings < MOST_KEPT {
            let item = match values.next_element_seed(self.at(place))? {
                None => return Ok(Scanned::Items(items)),
                Some(Scanned::Object(item)) => item,
                Some(_) => Item::default(),
            };
            if !item.fields.is_passed_over(list) {
                strings += item.strings();
                items.kept.push(Item { index: items.length, ..item });
            }
            items.length += 1;
        }
        IgnoredAny.visit_seq(values).map(|_| Scanned::Items(Items { is_over_limit: true, ..items }))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        if matches!(self.place, Place::List(_) | Place::Scopes) {
            return IgnoredAny.visit_map(entries).map(|_| Scanned::Other);
        }
        let has_lists = self.place == Place::Root || (self.place == Place::InRoot && F::NESTS);
        let mut item = Item::<F> { is_object: true, ..Item::default() };
        while let Some(key) = entries.next_key()?.map(RawValue::get) {
            let name = text_of(key).unwrap_or_default();
            if name == "scopes" {
                item.scopes = entries.next_value_seed(self.at(Place::Scopes))?.scopes();
            } else if let Some(&name) = F::LISTS.iter().find(|list| has_lists && **list == name) {
                item.take_list(name);
                let items = entries.next_value_seed(self.at(Place::List(name)))?.items();
                item.lists.push(List { name, key, items });
            } else {
                item.fields.keep(&name, RawValue::get(entries.next_value()?));
            }
        }
        Ok(Scanned::Object(item))
    }
}
