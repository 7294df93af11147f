//! Reads a role listing from JSON.

mod encoding;
pub mod scan;

use std::borrow::Cow;

use serde_core::de::IgnoredAny;

pub use self::encoding::check_size;
use self::scan::{Fields, Items, List, Scanned, mask_private_keys, scan, text_of};
use super::Roles;
use crate::Limit;
use crate::raw::store::list::{ScopeList, to_utf16};

const ENCODING_HINT: &str =
    "; the file is neither UTF-8 nor UTF-16 with a byte-order mark, so save it as UTF-8";

/// The roles of a JSON text, not yet checked.
#[derive(Debug, Default)]
pub struct Listing {
    strings: ScopeList,
    starts: Vec<u32>,
    layout: Layout,
}

/// Where the roles are in the JSON.
#[derive(Debug, Default)]
pub enum Layout {
    /// In an array that has nothing else.
    #[default]
    Array,
    /// The one role is the whole text.
    Single,
    /// Among other things, in the array with this path, at these indexes.
    Among(&'static str, Vec<usize>),
}

impl Layout {
    /// The path of a role, or of a part of it such as `.roleId`.
    pub(super) fn path(&self, role: usize, part: &str) -> String {
        match self {
            Self::Array => format!("[{role}]{part}"),
            Self::Single => part.strip_prefix('.').unwrap_or(part).to_owned(),
            Self::Among(array, indexes) => format!("{array}[{}]{part}", indexes[role]),
        }
    }
}

/// Why a text has no roles to give.
#[derive(Debug)]
pub enum JsonError {
    /// It is not JSON. The message has the line and column.
    Syntax(String),
    /// It is JSON of another shape.
    Shape {
        /// The way to the value at fault.
        path: String,
        /// What is wrong with that, and on which line.
        reason: String,
    },
    /// In place of a scope there is something other than a string, or one with a lone surrogate.
    NotAScope {
        /// The way to it.
        path: String,
        /// What is wrong with it, and on which line.
        reason: String,
        /// It, as the text has it.
        json: String,
    },
    /// It is too large.
    Over(Limit),
}

impl Listing {
    /// The roles, for [`Resolver::compile`](super::Resolver::compile).
    pub fn roles(&self) -> Roles<'_> {
        Roles { strings: self.strings.scopes(), starts: &self.starts }
    }

    /// Where they were, for an error's path.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Takes an array of roles, which may have clients too, a `{"roles": [...]}` page that is the whole
    /// listing, a single role, or the output of `tc-admin generate --json`.
    pub fn parse(bytes: &[u8]) -> Result<Self, JsonError> {
        Self::read(encoding::decode(bytes).map_err(JsonError::Over)?)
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
        let json = text.trim_start_matches('\u{feff}');
        let masked;
        let (source, root) = match scan_all(json) {
            Ok(root) => (Source(json), root),
            Err(_) => {
                masked = mask_private_keys(json);
                let root = scan_all(&masked).map_err(|error| {
                    // JSON never has a NUL, and UTF-16 that is read as UTF-8 is full of them.
                    let is_garbled = matches!(text, Cow::Owned(_)) && text.contains('\u{fffd}');
                    let hint = if is_garbled || text.contains('\0') { ENCODING_HINT } else { "" };
                    JsonError::Syntax(format!("{error}{hint}"))
                })?;
                (Source(&masked), root)
            }
        };
        let (roles, layout, start) = source.roles(root)?;
        let mut listing = Self::default();
        for (number, role) in roles.iter().enumerate() {
            let wrong = |field: &str, reason: &str| {
                let at = if matches!(layout, Layout::Single) { start } else { from_item(start, role.index) };
                source.wrong(layout.path(number, field), at, reason)
            };
            if matches!(layout, Layout::Among("resources", _)) && role.fields.kind.and_then(text_of).is_none()
            {
                return Err(wrong("", "expected an object with a kind"));
            }
            if !role.is_object {
                return Err(wrong("", "expected an object"));
            }
            let id = role.fields.id.and_then(text_of).ok_or_else(|| wrong(".roleId", "expected a string"))?;
            let scopes = role.scopes.as_ref();
            let scopes =
                scopes.ok_or_else(|| wrong(".scopes", &format!("expected an array in role {id:?}")))?;
            listing.starts.push(listing.strings.scopes().len());
            listing.push(&id)?;
            for (at, scope) in scopes.iter().enumerate() {
                let not_text = || JsonError::NotAScope {
                    path: layout.path(number, &format!(".scopes[{at}]")),
                    reason: source
                        .with_line(scope, &format!("expected a string of printable ASCII in role {id:?}")),
                    json: (*scope).to_owned(),
                };
                listing.push(&text_of(scope).ok_or_else(not_text)?)?;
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

/// What tells a role from other things.
#[derive(Default)]
struct Keys<'a> {
    id: Option<&'a str>,
    kind: Option<&'a str>,
    token: Option<&'a str>,
    has_client_id: bool,
}

type Item<'a> = scan::Item<'a, Keys<'a>>;

impl<'a> Fields<'a> for Keys<'a> {
    const LISTS: &'static [&'static str] = &["roles", "resources"];
    const NESTS: bool = false;

    fn keep(&mut self, key: &str, value: &'a str) {
        match key {
            "roleId" => self.id = Some(value),
            "kind" => self.kind = Some(value),
            "continuationToken" => self.token = Some(value),
            "clientId" => self.has_client_id = true,
            _ => {}
        }
    }

    fn is_passed_over(&self, list: &str) -> bool {
        match list {
            "" => self.has_client_id && self.id.is_none(),
            "resources" => self.kind.and_then(text_of).is_some_and(|kind| kind != "Role"),
            _ => false,
        }
    }
}

fn scan_all(json: &str) -> serde_json::Result<Scanned<'_, Keys<'_>>> {
    let (root, end) = scan(json)?;
    if !json[end..].trim_start_matches([' ', '\t', '\r', '\n']).is_empty() {
        // This fails, and says where the rest starts.
        serde_json::from_str::<IgnoredAny>(json)?;
    }
    Ok(root)
}

#[derive(Clone, Copy)]
struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    /// The roles, where they are, and the text from there on.
    fn roles(self, root: Scanned<'a, Keys<'a>>) -> Result<(Vec<Item<'a>>, Layout, &'a str), JsonError> {
        let start = self.0.trim_start();
        let among = |array, Items { kept, .. }: Items<'a, Keys<'a>>, start| {
            let indexes = kept.iter().map(|role| role.index).collect();
            Ok((kept, Layout::Among(array, indexes), start))
        };
        let reason =
            "expected a role, an array of roles, or an object with one as \"roles\" or \"resources\"";
        let no_roles = || self.wrong(String::new(), start, reason);
        let mut page = match root {
            // An array of nothing but clients is the wrong file.
            Scanned::Items(Items { kept, length: 1.., .. }) if kept.is_empty() => {
                return Err(self.wrong("[0].roleId".to_owned(), from_item(start, 0), "expected a string"));
            }
            Scanned::Items(items) => return among("", items, start),
            Scanned::Object(page) => page,
            _ => return Err(no_roles()),
        };
        if let Some(token) = page.fields.token.filter(|token| !["null", "\"\""].contains(token)) {
            let reason = "the listing is incomplete: fetch the remaining pages and join their roles";
            return Err(self.wrong("continuationToken".to_owned(), token, reason));
        }
        match (page.take_list("roles"), page.take_list("resources")) {
            (Some(List { key, items: Some(items), .. }), _) => among("", items, self.from(key)),
            (None, _) if page.fields.id.is_some() => Ok((vec![page], Layout::Single, start)),
            (None, Some(List { key, items: Some(items), .. })) => among("resources", items, self.from(key)),
            (None, Some(List { key, .. })) => {
                Err(self.wrong("resources".to_owned(), key, "expected an array"))
            }
            _ => Err(no_roles()),
        }
    }

    /// The text from a part of it on.
    fn from(self, part: &str) -> &'a str {
        self.0.get(part.as_ptr().addr().saturating_sub(self.0.as_ptr().addr())..).unwrap_or_default()
    }

    fn wrong(self, path: String, part: &str, reason: &str) -> JsonError {
        JsonError::Shape { path, reason: self.with_line(part, reason) }
    }

    fn with_line(self, part: &str, reason: &str) -> String {
        let before = self.0.bytes().take(self.0.len() - self.from(part).len());
        format!("{reason} (line {})", 1 + before.filter(|byte| *byte == b'\n').count())
    }
}

/// The text from an item of its first array on. Only an error needs that, so the scan does not keep it.
fn from_item(text: &str, index: usize) -> &str {
    let mut rest = text.split_once('[').unwrap_or_default().1;
    for _ in 0..index {
        let mut items = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
        items.next();
        rest = rest[items.byte_offset()..].split_once(',').unwrap_or_default().1;
    }
    rest.trim_start()
}
