//! A growing list of distinct scopes.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::hash::hash;
use super::list::{ScopeList, Scopes};
use crate::raw::scope;

#[derive(Default)]
pub struct Interner {
    list: ScopeList,
    positions: HashTable<u32>,
}

impl Interner {
    /// Growing hashes every scope again.
    pub fn with_capacity(scopes: usize) -> Self {
        Self { list: ScopeList::default(), positions: HashTable::with_capacity(scopes) }
    }

    pub fn scopes(&self) -> Scopes<'_> {
        self.list.scopes()
    }

    /// The scope's position, and whether it is new.
    pub fn add(&mut self, scope: &[u8]) -> (u32, bool) {
        let scopes = self.list.scopes();
        match self.positions.entry(
            hash(scope),
            |at| scope::equal(scopes.get(*at), scope),
            |at| hash(scopes.get(*at)),
        ) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => (*entry.insert(self.list.push(scope)).get(), true),
        }
    }
}
