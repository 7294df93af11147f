//! Finds, among ids or names that may end in a star, those that match a text.

use std::collections::BTreeSet;

use super::{Kind, Text};
use crate::collections::{Map, Set};

pub struct Matcher<K> {
    all: Set<Text<K>>,
    starred: Map<&'static str, Text<K>>,
    stem_lengths: BTreeSet<usize>,
}

impl<K> Default for Matcher<K> {
    fn default() -> Self {
        Self { all: Set::default(), starred: Map::default(), stem_lengths: BTreeSet::new() }
    }
}

impl<K: Kind> FromIterator<Text<K>> for Matcher<K> {
    fn from_iter<I: IntoIterator<Item = Text<K>>>(patterns: I) -> Self {
        let mut matcher = Self::default();
        patterns.into_iter().for_each(|pattern| matcher.insert(pattern));
        matcher
    }
}

impl<K: Kind> Matcher<K> {
    pub fn insert(&mut self, pattern: Text<K>) {
        self.all.insert(pattern);
        if let Some(stem) = pattern.marked().strip_suffix('*') {
            self.starred.insert(stem, pattern);
            self.stem_lengths.insert(stem.len());
        }
    }

    /// Narrowest first.
    pub fn matching(&self, text: Text<K>) -> impl Iterator<Item = Text<K>> {
        let marked = text.marked();
        let lengths = self.stem_lengths.range(..=marked.len()).rev();
        let wider = lengths.filter_map(move |length| self.starred.get(marked.get(..*length)?));
        self.all.get(&text).into_iter().chain(wider.filter(move |pattern| **pattern != text)).copied()
    }

    pub fn matches(&self, text: Text<K>) -> bool {
        self.matching(text).next().is_some()
    }
}
