//! What a repository's pull request policy lets a stranger assume.

use std::rc::Rc;

use itertools::Itertools;

use crate::collections::{Map, Set, distinct};
use crate::spelling::is_one_slip;
use crate::text::{Event, Id, Matcher, OfPart, Part};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    Public,
    PublicRestricted,
    Collaborators,
    CollaboratorsQuiet,
}

impl Policy {
    pub const ALL: [Self; 4] =
        [Self::Public, Self::PublicRestricted, Self::Collaborators, Self::CollaboratorsQuiet];

    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|policy| policy.word() == word)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Public => "public",
            Self::PublicRestricted => "public_restricted",
            Self::Collaborators => "collaborators",
            Self::CollaboratorsQuiet => "collaborators_quiet",
        }
    }

    /// What a stranger's pull request assumes.
    pub fn event(self) -> Option<Event> {
        match self {
            Self::Public => Some(Event::PullRequest),
            Self::PublicRestricted => Some(Event::UntrustedPullRequest),
            Self::Collaborators | Self::CollaboratorsQuiet => None,
        }
    }
}

/// Keys that differ only in case are one, since GitHub ignores case. Strangers get what any of its policies allows.
struct Entry {
    key: String,
    policies: Vec<Policy>,
}

/// Clones share their memory.
#[derive(Clone, Default)]
pub struct Policies {
    /// By the key in lower case.
    entries: Rc<Map<Part, Entry>>,
    keys: Rc<Matcher<OfPart>>,
}

/// What a stranger's pull request got before a change.
pub struct Earlier {
    pub id: Option<Id>,
    pub is_certain: bool,
}

/// A key that names no repository.
pub struct UnusedKey<'a> {
    pub key: &'a str,
    /// A repository or an owner that is one slip away, and so is left to a wider key.
    pub meant: Option<Part>,
}

impl FromIterator<(String, Policy)> for Policies {
    fn from_iter<I: IntoIterator<Item = (String, Policy)>>(given: I) -> Self {
        let mut entries = Map::<Part, Entry>::default();
        for (key, policy) in given {
            let entry = entries
                .entry(Part::known(&key).to_lowercase())
                .or_insert(Entry { key, policies: Vec::new() });
            if !entry.policies.contains(&policy) {
                entry.policies.push(policy);
            }
        }
        Self { keys: Rc::new(entries.keys().copied().collect()), entries: Rc::new(entries) }
    }
}

impl Policies {
    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.values().map(|entry| entry.key.as_str())
    }

    /// An exact key wins, and then the longest prefix.
    fn entry_for(&self, id: Id) -> Option<&Entry> {
        self.entries.get(&self.keys.matching(id.repository()?.name.to_lowercase()).next()?)
    }

    pub(crate) fn has_one_for(&self, id: Id) -> bool {
        self.entry_for(id).is_some()
    }

    /// The policy of an id's repository in words.
    pub(crate) fn words_for(&self, id: Id) -> Option<String> {
        self.entry_for(id).map(|entry| entry.policies.iter().map(|policy| policy.word()).join(" or "))
    }

    /// What a stranger's pull request gets in place of an id: that id, the repository's other event, or nothing. No
    /// listing has a repository's policy, so without one a stranger may get either event.
    fn id_under(&self, id: Id) -> Option<Id> {
        let (Some(entry), Some(repository)) = (self.entry_for(id), id.repository()) else { return Some(id) };
        let ids =
            entry.policies.iter().filter_map(|policy| policy.event()).map(|event| repository.id_for(event));
        ids.find_or_first(|open| *open == id)
    }

    pub(crate) fn lets_in(&self, id: Id) -> bool {
        self.id_under(id) == Some(id)
    }

    /// `None` if the id is shut. A policy takes effect when the repository itself changes, so an id that a key said was
    /// open may stay so. One that had no key may have been shut.
    pub(crate) fn earlier(&self, id: Id, old: &Self) -> Option<Earlier> {
        if !self.lets_in(id) {
            return (old.has_one_for(id) && old.lets_in(id))
                .then_some(Earlier { id: Some(id), is_certain: false });
        }
        let may_be_opened = !old.has_one_for(id) && self.has_one_for(id);
        Some(Earlier { id: old.id_under(id).filter(|_| !may_be_opened), is_certain: !may_be_opened })
    }

    /// The keys that name no repository in any of these ids.
    pub(crate) fn unused_keys(&self, role_ids: &[Id]) -> Vec<UnusedKey<'_>> {
        if self.entries.is_empty() {
            return Vec::new();
        }
        let repositories =
            distinct(role_ids.iter().filter_map(|id| Some(id.to_lowercase().repository()?.name)));
        let named: Set<Part> = repositories.iter().map(|name| name.stem()).collect();
        let owners = repositories
            .iter()
            .map(|name| Part::known(name.head().trim_end_matches(|letter| letter != '/')).then("*"));
        let mut keyless = distinct(repositories.iter().copied().chain(owners));
        keyless.retain(|name| !self.entries.contains_key(name));
        let is_used = |key: Part| match key.is_starred() {
            true => repositories.iter().any(|name| key.overlaps(*name)),
            false => named.contains(&key),
        };
        let unused = self.entries.iter().filter(|(key, _)| !is_used(**key));
        unused
            .map(|(key, entry)| {
                let is_near = |name: &&Part| {
                    name.is_starred() == key.is_starred() && is_one_slip(key.head(), name.head())
                };
                UnusedKey { key: &entry.key, meant: keyless.iter().find(is_near).copied() }
            })
            .collect()
    }
}
