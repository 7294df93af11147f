//! JSON that is taken apart only as far as it is asked about.
//!
//! The rest is skipped, so it costs little and may hold what `serde_json::Value` refuses: a lone surrogate, `1e999`,
//! or any depth.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::collections::Map;

/// The text of one value, which is known to be JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Json<'a>(&'a str);

/// Of a repeated key it has the last value, as JavaScript does.
pub type Object<'a> = Map<Cow<'a, str>, Json<'a>>;

impl<'a> From<&'a RawValue> for Json<'a> {
    fn from(value: &'a RawValue) -> Self {
        Self(value.get())
    }
}

impl<'a> Json<'a> {
    pub fn parse(text: &'a str) -> serde_json::Result<Self> {
        serde_json::from_str::<&RawValue>(text).map(Self::from)
    }

    /// For a value that a scan has found.
    pub fn scanned(text: &'a str) -> Self {
        Self(text)
    }

    pub fn as_written(self) -> &'a str {
        self.0
    }

    /// For a message.
    pub fn on_one_line(self) -> String {
        self.0.lines().map(str::trim).collect()
    }

    pub fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub fn boolean(self) -> Option<bool> {
        self.0.parse().ok()
    }

    /// A lone surrogate becomes U+FFFD.
    pub fn string(self) -> Option<Cow<'a, str>> {
        let inside = self.0.strip_prefix('"')?.strip_suffix('"')?;
        if !inside.contains('\\') {
            return Some(inside.into());
        }
        serde_json::Deserializer::from_str(self.0).deserialize_bytes(LossyString).ok().map(Cow::Owned)
    }

    pub fn items(self) -> Option<Vec<Self>> {
        let items: Vec<&RawValue> = self.0.starts_with('[').then(|| serde_json::from_str(self.0).ok())??;
        Some(items.into_iter().map(Self::from).collect())
    }

    /// As they are written, with any repeats.
    pub fn entries(self) -> Option<Vec<(Cow<'a, str>, Self)>> {
        self.is_object().then(|| serde_json::Deserializer::from_str(self.0).deserialize_map(Entries).ok())?
    }

    pub fn object(self) -> Option<Object<'a>> {
        self.entries().map(Object::from_iter)
    }

    /// `None` unless this is an object with that key.
    pub fn get(self, key: &str) -> Option<Self> {
        self.entries()?.into_iter().rfind(|(name, _)| name == key).map(|(_, value)| value)
    }
}

struct LossyString;

impl Visitor<'_> for LossyString {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<String, E> {
        Ok(String::from_utf8_lossy(bytes).into_owned())
    }
}

struct Entries;

impl<'a> Visitor<'a> for Entries {
    type Value = Vec<(Cow<'a, str>, Json<'a>)>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut source: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, value)) = source.next_entry::<&RawValue, &RawValue>()? {
            entries.push((Json::from(key).string().unwrap_or_default(), value.into()));
        }
        Ok(entries)
    }
}
