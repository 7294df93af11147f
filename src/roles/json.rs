//! Reads a role listing from JSON, in the encodings that editors and shells save.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Roles;
use crate::limit::Limit;
use crate::store::list::{ScopeList, to_utf16};

/// Values stay unparsed until they are needed, so other keys cost little and may hold anything.
#[derive(Default)]
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Object<'a> {
    /// The last of a repeated key counts, as in JS.
    fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.iter().rfind(|(other, _)| other == key).map(|(_, value)| *value)
    }
}

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some(entry) = entries.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

#[derive(Debug, Default)]
pub struct Listing {
    strings: ScopeList,
    starts: Vec<u32>,
    layout: Layout,
}

/// Where the roles are in the JSON.
#[derive(Debug, Default)]
pub enum Layout {
    #[default]
    Array,
    Single,
    /// Among other things, in the array with this path, at these indexes.
    Among(&'static str, Vec<usize>),
}

impl Layout {
    /// The path of a role, or of a part of it such as `.roleId`.
    pub fn path(&self, role: usize, part: &str) -> String {
        match self {
            Self::Array => format!("[{role}]{part}"),
            Self::Single => part.strip_prefix('.').unwrap_or(part).to_owned(),
            Self::Among(array, indexes) => format!("{array}[{}]{part}", indexes[role]),
        }
    }
}

#[derive(Debug)]
pub enum JsonError {
    /// The message has the line and column.
    Syntax(String),
    Shape {
        path: String,
        reason: String,
    },
    /// `json` is what stands in place of a scope: not a string, or one with a lone surrogate.
    NotAScope {
        path: String,
        reason: String,
        json: String,
    },
    Over(Limit),
}

impl Listing {
    pub fn roles(&self) -> Roles<'_> {
        Roles { strings: self.strings.scopes(), starts: &self.starts }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Takes an array of roles, which may have clients too, a `{"roles": [...]}` page that is the whole
    /// listing, a single role, or the output of `tc-admin generate --json`.
    pub fn parse(bytes: &[u8]) -> Result<Self, JsonError> {
        Self::read(decode(bytes).map_err(JsonError::Over)?)
    }

    /// The same for a JS string, encoded as a scope is.
    pub fn parse_string(text: &[u8]) -> Result<Self, JsonError> {
        match str::from_utf8(text) {
            Ok(text) => Self::read(Cow::Borrowed(text)),
            Err(_) => Self::read(Cow::Borrowed(&String::from_utf16_lossy(&to_utf16(text)))),
        }
    }

    /// The text is owned if it had to be decoded.
    fn read(text: Cow<str>) -> Result<Self, JsonError> {
        let source = Source(text.trim_start_matches('\u{feff}'));
        let (roles, layout) = source.roles().map_err(|error| match error {
            JsonError::Syntax(reason)
                if matches!(text, Cow::Owned(_)) && text.contains(char::REPLACEMENT_CHARACTER) =>
            {
                JsonError::Syntax(format!(
                    "{reason}; the file is neither UTF-8 nor UTF-16, so save it as UTF-8"
                ))
            }
            other => other,
        })?;
        let mut listing = Self::default();
        for (index, role) in roles.into_iter().enumerate() {
            let wrong =
                |field: &str, value, reason: &str| source.wrong(layout.path(index, field), value, reason);
            let fields: Object = parse(role).ok_or_else(|| wrong("", role, "expected an object"))?;
            let id: String = fields
                .get("roleId")
                .and_then(parse)
                .ok_or_else(|| wrong(".roleId", role, "expected a string"))?;
            let scopes: Vec<&RawValue> = fields
                .get("scopes")
                .and_then(parse)
                .ok_or_else(|| wrong(".scopes", role, &format!("expected an array in role {id:?}")))?;
            listing.starts.push(listing.strings.scopes().len());
            listing.push(&id)?;
            for (at, scope) in scopes.into_iter().enumerate() {
                let not_text = || JsonError::NotAScope {
                    path: layout.path(index, &format!(".scopes[{at}]")),
                    reason: source
                        .with_line(scope, &format!("expected a string of printable ASCII in role {id:?}")),
                    json: scope.get().to_owned(),
                };
                listing.push(&parse::<String>(scope).ok_or_else(not_text)?)?;
            }
        }
        Ok(Self { layout, ..listing })
    }

    fn push(&mut self, text: &str) -> Result<(), JsonError> {
        if text.is_ascii() {
            self.strings.push(text.as_bytes());
        } else {
            let units: Vec<u16> = text.encode_utf16().collect();
            self.strings.extend_utf16(&units, &[units.len() as u32]);
        }
        Limit::RoleStrings.check(self.strings.scopes().len() as usize).map_err(JsonError::Over)
    }
}

#[derive(Clone, Copy)]
struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    fn roles(self) -> Result<(Vec<&'a RawValue>, Layout), JsonError> {
        let root: &RawValue =
            serde_json::from_str(self.0).map_err(|error| JsonError::Syntax(error.to_string()))?;
        if let Some(items) = parse(root) {
            // Looking at each item would parse it twice.
            return Ok(if self.0.contains("clientId") {
                without_clients(items)
            } else {
                (items, Layout::Array)
            });
        }
        let mut roles = None;
        if let Some(page) = parse::<Object>(root) {
            if let Some(token) =
                page.get("continuationToken").filter(|token| !["null", "\"\""].contains(&token.get()))
            {
                let reason = "the listing is incomplete: fetch the remaining pages and join their roles";
                return Err(self.wrong("continuationToken".to_owned(), token, reason));
            }
            roles = page.get("roles");
            if roles.is_none() && page.get("roleId").is_some() {
                return Ok((vec![root], Layout::Single));
            }
            if let (None, Some(resources)) = (roles, page.get("resources")) {
                return self.roles_among(resources);
            }
        }
        let reason =
            "expected a role, an array of roles, or an object with one as \"roles\" or \"resources\"";
        Ok((roles.and_then(parse).ok_or_else(|| self.wrong(String::new(), root, reason))?, Layout::Array))
    }

    fn roles_among(self, resources: &'a RawValue) -> Result<(Vec<&'a RawValue>, Layout), JsonError> {
        let resources: Vec<&RawValue> = parse(resources)
            .ok_or_else(|| self.wrong("resources".to_owned(), resources, "expected an array"))?;
        let (mut roles, mut indexes) = (Vec::new(), Vec::new());
        for (index, resource) in resources.into_iter().enumerate() {
            let kind: String =
                parse::<Object>(resource).and_then(|fields| parse(fields.get("kind")?)).ok_or_else(|| {
                    self.wrong(format!("resources[{index}]"), resource, "expected an object with a kind")
                })?;
            if kind == "Role" {
                roles.push(resource);
                indexes.push(index);
            }
        }
        Ok((roles, Layout::Among("resources", indexes)))
    }

    fn wrong(self, path: String, value: &RawValue, reason: &str) -> JsonError {
        JsonError::Shape { path, reason: self.with_line(value, reason) }
    }

    fn with_line(self, value: &RawValue, reason: &str) -> String {
        let offset = value.get().as_ptr().addr().saturating_sub(self.0.as_ptr().addr());
        let line = 1 + self.0.bytes().take(offset).filter(|byte| *byte == b'\n').count();
        format!("{reason} (line {line})")
    }
}

/// An array of nothing but clients is the wrong file, so it is left whole, to be refused.
fn without_clients(items: Vec<&RawValue>) -> (Vec<&RawValue>, Layout) {
    let is_client = |item: &RawValue| {
        parse::<Object>(item)
            .is_some_and(|fields| fields.get("clientId").is_some() && fields.get("roleId").is_none())
    };
    let indexes: Vec<usize> = (0..items.len()).filter(|index| !is_client(items[*index])).collect();
    if indexes.is_empty() {
        return (items, Layout::Array);
    }
    (indexes.iter().map(|index| items[*index]).collect(), Layout::Among("", indexes))
}

fn parse<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Option<T> {
    serde_json::from_str(value.get()).ok()
}

/// How to read UTF-16, which shows in its byte-order mark, or in the zero beside JSON's first character.
fn utf16_order(start: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match start {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Whether a file of this length is within the limit. It needs only the first two bytes.
pub fn check_size(start: &[u8], length: usize) -> Result<(), Limit> {
    Limit::Characters.check(if utf16_order(start).is_some() { length / 2 } else { length })
}

/// Bytes of any other code page become U+FFFD: harmless in a description, and refused in a scope.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Limit> {
    check_size(bytes, bytes.len())?;
    let Some(to_unit) = utf16_order(bytes) else { return Ok(String::from_utf8_lossy(bytes)) };
    let (pairs, odd_byte) = bytes.as_chunks();
    let units = pairs.iter().map(|pair| to_unit(*pair)).chain(odd_byte.iter().map(|byte| u16::from(*byte)));
    Ok(char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}
