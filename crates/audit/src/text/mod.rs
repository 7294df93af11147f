//! Scopes and ids, of which a part may be unknown.
//!
//! A stranger chooses the name of their repository, a starred role has a parameter, and a task's route may be filled
//! in later. In place of such a part a [`Text`] has a character that no scope can have, so only a wildcard from before
//! it covers the text:
//!
//! ```text
//! secrets:get:app/<any>        is satisfied by secrets:get:app/*, and not by secrets:get:app/a*
//! ```
//!
//! Only this module sees that character. A `Text` is no string and cannot be printed: [`Text::shown`] is for a reader,
//! and [`Text::as_known`] for code that needs all of it. Each is a number that stands for its text, so it is cheap to
//! copy, compare and hash.

mod expression;
mod held;
mod matcher;
mod numbering;
mod role_kind;
mod roles;
mod stronger;

use std::cmp::Ordering;
use std::fmt;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::Deref;

use regex::Regex;
pub use scopes::role::PARAMETER;
use scopes::scope;
use serde::{Serialize, Serializer};

pub use self::expression::{Required, all_of, map_scopes, parse_required, required, shown};
pub use self::held::{Difference, Held};
pub use self::matcher::Matcher;
use self::numbering::Number;
pub use self::numbering::Outcomes;
pub use self::role_kind::{Event, GITHUB, HOOK_ROLE, LOGIN, Repository, RoleKind};
pub use self::roles::{Chain, Roles, Step, Ways};
pub use self::stronger::{
    CREATE_TASK, PRIORITIES, PROJECT, ROUTE, SCHEDULER, or_else, stronger_scopes, taken_in_place_of,
    weaker_scopes, what_is_stronger, with_stronger,
};

pub const ASSUME: &str = "assume:";

/// Stands for any text: what a stranger chooses, or a role's parameter.
const ANY: char = '\0';
/// Stands before a value that is filled in later, which follows as it is written.
const LATER: char = '\u{1}';
const UNKNOWN: [char; 2] = [ANY, LATER];

/// What a text is, so that one is never taken for another.
pub trait Kind: Copy + Eq + Hash {}

macro_rules! kinds {
    ($($(#[$about:meta])* $name:ident = $kind:ident;)*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $kind {}
        impl Kind for $kind {}
        $(#[$about])*
        pub type $name = Text<$kind>;
    )*};
}

kinds! {
    Scope = OfScope;
    /// Of a role or a client.
    Id = OfId;
    /// `<hookGroupId>/<hookId>`, or a pattern of those.
    HookName = OfHook;
    /// A piece of any of the others.
    Part = OfPart;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Text<K>(Number, PhantomData<K>);

impl<K: Kind> Text<K> {
    /// Text that is all known. A control character that would stand for an unknown part becomes U+FFFD.
    pub fn known(text: &str) -> Self {
        if has_unknown_part(text) { Self::of(&text.replace(UNKNOWN, "\u{fffd}")) } else { Self::of(text) }
    }

    fn of(marked: &str) -> Self {
        Self(Number::of(marked), PhantomData)
    }

    #[inline]
    fn marked(self) -> &'static str {
        self.0.text()
    }

    /// The same text as another kind.
    pub fn into_kind<Other: Kind>(self) -> Text<Other> {
        Text(self.0, PhantomData)
    }

    /// This, and then any text.
    pub fn then_any(self) -> Self {
        Self::of(&format!("{}{ANY}", self.marked()))
    }

    /// This, and then a value that is filled in later, as it is written.
    pub fn then_later(self, written: &str) -> Self {
        Self::of(&format!("{}{LATER}", self.marked())).then(written)
    }

    pub fn then(self, more: &str) -> Self {
        self.join(Part::known(more))
    }

    pub fn join<Other: Kind>(self, more: Text<Other>) -> Self {
        Self::of(&[self.marked(), more.marked()].concat())
    }

    /// `prefix` is a constant.
    pub fn after<Other: Kind>(self, prefix: &'static str) -> Text<Other> {
        Text::of(&[prefix, self.marked()].concat())
    }

    pub fn strip_prefix<Other: Kind>(self, prefix: &str) -> Option<Text<Other>> {
        self.marked().strip_prefix(prefix).map(Text::of)
    }

    /// What follows a start that may itself have an unknown part.
    pub fn strip_start(self, start: Self) -> Option<Part> {
        self.strip_prefix(start.marked())
    }

    pub fn split_once(self, separator: char) -> Option<(Part, Part)> {
        self.marked().split_once(separator).map(|(before, after)| (Part::of(before), Part::of(after)))
    }

    pub fn to_lowercase(self) -> Self {
        Self::of(&self.marked().to_lowercase())
    }

    pub fn is_empty(self) -> bool {
        self.marked().is_empty()
    }

    pub fn starts_with(self, prefix: &str) -> bool {
        self.marked().starts_with(prefix)
    }

    /// Whether its known parts have this.
    pub fn contains(self, part: &str) -> bool {
        self.marked().contains(part)
    }

    pub fn is_known(self) -> bool {
        !has_unknown_part(self.marked())
    }

    pub fn as_known(self) -> Option<&'static str> {
        Some(self.marked()).filter(|text| !has_unknown_part(text))
    }

    /// What is known of its start, which is all of it if nothing is unknown.
    pub fn head(self) -> &'static str {
        self.around_unknown().map_or(self.marked(), |(before, _)| before)
    }

    /// What stands before and after the unknown part, if it has one.
    pub fn around_unknown(self) -> Option<(&'static str, &'static str)> {
        let text = self.marked();
        memchr::memchr2(ANY as u8, LATER as u8, text.as_bytes()).map(|at| (&text[..at], &text[at + 1..]))
    }

    /// What it would be if the unknown part were this sample, for a test of its form.
    pub fn supposing(self, sample: &str) -> String {
        self.marked().replace(UNKNOWN, sample)
    }

    /// With this in place of the unknown part.
    pub fn with_unknown_as(self, value: Part) -> Self {
        Self::of(&self.marked().replace(ANY, value.marked()))
    }

    /// With another text in place of the first `old`.
    pub fn replace(self, old: Part, new: Part) -> Self {
        Self::of(&self.marked().replacen(old.marked(), new.marked(), 1))
    }

    #[inline]
    pub fn is_starred(self) -> bool {
        self.0.is_starred()
    }

    /// Without a final star.
    pub fn stem(self) -> Self {
        self.marked().strip_suffix('*').map_or(self, Self::of)
    }

    /// `queue:*:linux`, but not `queue:**`.
    pub fn has_inner_star(self) -> bool {
        self.marked().trim_end_matches('*').contains('*')
    }

    /// The narrowest wildcard that covers it whatever the unknown part is. Without one, the text itself.
    pub fn widened(self) -> Self {
        self.around_unknown().map_or(self, |(before, _)| Self::of(&format!("{before}*")))
    }

    /// Whether it could be the other, once its unknown part is filled in.
    pub fn stands_for(self, other: Self) -> bool {
        self == other || self.around_unknown().is_some_and(|(before, _)| other.starts_with(before))
    }

    /// Whether holding this grants the other. For ids, whether this one matches the other.
    #[inline]
    pub fn satisfies(self, other: Self) -> bool {
        self == other || (self.is_starred() && scope::satisfies(self.marked(), other.marked()))
    }

    /// Whether two scopes grant any of the same, or two ids match any of the same.
    pub fn overlaps(self, other: Self) -> bool {
        self.satisfies(other) || other.satisfies(self)
    }

    /// Whether it is, or may be, or covers, something that starts with the prefix. A final star on that changes nothing.
    pub fn can_be_under(self, prefix: &str) -> bool {
        let prefix = prefix.strip_suffix('*').unwrap_or(prefix);
        match self.around_unknown() {
            Some((before, _)) => before.starts_with(prefix) || prefix.starts_with(before),
            None => self.starts_with(prefix) || scope::satisfies(self.marked(), prefix),
        }
    }

    /// What the unknown part of this pattern has to be for it to cover a text. For `a/<any>:b` and `a/c:b` it is `c`.
    pub fn parameter_for(self, text: Self) -> Option<Part> {
        let (before, after) = self.around_unknown()?;
        let rest = text.marked().strip_prefix(before)?;
        match after.strip_suffix('*') {
            Some(stem) => rest.find(stem).map(|end| Part::of(&rest[..end])),
            None => rest.strip_suffix(after).map(Part::of),
        }
    }

    /// For a reader: `<..>` stands for any text, and a value that is filled in later is as it was written.
    pub fn shown(self) -> Shown {
        if self.is_known() {
            return Shown(self.0);
        }
        Shown(Number::of(&self.marked().replace(ANY, PARAMETER).replace(LATER, "")))
    }

    /// The reverse of that, for what a user wrote in the file of accepted gains.
    pub fn with_parameter_as_any(self) -> Self {
        Self::of(&self.marked().replacen(PARAMETER, "\0", 1))
    }
}

impl Scope {
    /// The id that it assumes, or the pattern of ids.
    pub fn assumed(self) -> Option<Id> {
        self.strip_prefix(ASSUME)
    }

    /// What this scope of a role is for an id that the role matches. For the role's own id, a `<..>` becomes the wildcard.
    pub fn filled_in(self, role_id: Id, id: Id) -> Self {
        let Some(stem) = role_id.marked().strip_suffix('*') else { return self };
        Self::of(&scopes::role::fill(self.marked(), id.marked().get(stem.len()..).unwrap_or_default()))
    }

    /// Whether the auth service may make more of it than is written.
    pub fn has_replacement_pattern(self) -> bool {
        self.starts_with(ASSUME) && scopes::role::has_replacement_pattern(self.marked())
    }
}

impl Id {
    pub fn anonymous() -> Self {
        Self::known("anonymous")
    }

    /// The scope that assumes it.
    pub fn scope(self) -> Scope {
        self.after(ASSUME)
    }

    /// One id that stands for all that a starred role matches.
    ///
    /// A starred role is two things. `assume:repo:app:*` is a wildcard, which also assumes every role under it. The role
    /// is also a rule for each id that it matches, which gets nothing from its neighbours. This id triggers the starred
    /// role and those wider than it, and no narrower one. What it gets, every matching id gets.
    pub fn any_match(self) -> Self {
        self.stem().then_any()
    }
}

#[inline]
fn has_unknown_part(marked: &str) -> bool {
    memchr::memchr2(ANY as u8, LATER as u8, marked.as_bytes()).is_some()
}

/// Whether a text has some form or, if it ends in a star, can go on so that it has. It tries each ending of the
/// shortest text of that form: with `a/a`, that is `a/a`, `/a`, `a` and nothing.
pub fn can_be_completed(text: &str, form: &Regex, shortest: &str) -> bool {
    match text.strip_suffix('*') {
        Some(stem) => (0..=shortest.len()).any(|at| form.is_match(&[stem, &shortest[at..]].concat())),
        None => form.is_match(text),
    }
}

/// By its characters, with an unknown part first.
impl<K: Kind> Ord for Text<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<K: Kind> PartialOrd for Text<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Kind> fmt::Debug for Text<K> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.marked().fmt(formatter)
    }
}

/// A scope or an id as answers give it. It is only text, and nothing is decided from it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shown(Number);

impl Shown {
    pub fn of(text: &str) -> Self {
        Self(Number::of(text))
    }

    pub fn all<K: Kind>(texts: &[Text<K>]) -> Vec<Self> {
        texts.iter().map(|text| text.shown()).collect()
    }

    pub fn as_str(self) -> &'static str {
        self.0.text()
    }

    pub fn is_starred(self) -> bool {
        self.0.is_starred()
    }
}

impl Deref for Shown {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Shown {
    fn as_ref(&self) -> &str {
        self
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self)
    }
}

impl fmt::Debug for Shown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl Serialize for Shown {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

#[cfg(test)]
mod tests;
