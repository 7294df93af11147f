//! A breadth-first walk from some scopes to all that they grant.
//!
//! Known scopes keep their numbers. Any other is fresh, and is numbered after them.

use super::known::{Grant, Known};
use super::rules::{Rules, may_trigger};
use crate::Limit;
use crate::raw::store::interner::Interner;
use crate::raw::store::list::Scopes;

/// Even an empty scope takes time to handle.
const LEAST_CHARGE: usize = 16;

/// How much a walk may reach, and how much text it may go through.
#[derive(Clone, Copy)]
pub struct Budget {
    pub scopes: usize,
    pub characters: usize,
}

impl Budget {
    pub const FULL: Self =
        Self { scopes: Limit::ExpandedScopes.most(), characters: Limit::ExpansionCharacters.most() };
}

pub struct Walk<'a> {
    rules: &'a Rules<'a>,
    known: &'a Known<'a>,
    budget: Budget,
    fresh: Interner,
    known_reached: Vec<u64>,
    reached: Vec<u32>,
    /// Whether it began with [`Walk::having_reached`].
    has_texts: bool,
    buffer: Vec<u8>,
}

impl<'a> Walk<'a> {
    pub fn new(rules: &'a Rules, known: &'a Known, budget: Budget) -> Self {
        let known_reached = vec![0; known.count().div_ceil(64) as usize];
        Self {
            rules,
            known,
            budget,
            fresh: Interner::default(),
            known_reached,
            reached: Vec::with_capacity(256),
            has_texts: false,
            buffer: Vec::new(),
        }
    }

    /// For building a resolver, when no scope is known yet. It marks every scope that any role lists as
    /// reached, so that its number is its position in the rules, and no role's scope is hashed again.
    pub fn having_reached(self, texts: Interner) -> Self {
        Self { reached: (0..texts.scopes().len()).collect(), fresh: texts, has_texts: true, ..self }
    }

    /// In the order in which they were reached.
    pub fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// A bit for each known scope.
    pub fn known_reached(&self) -> &[u64] {
        &self.known_reached
    }

    /// Every scope's number is below this.
    pub fn count(&self) -> u32 {
        self.known.count() + self.fresh().len()
    }

    pub fn fresh(&self) -> Scopes<'_> {
        self.fresh.scopes()
    }

    #[inline]
    pub fn text(&self, scope: u32) -> &[u8] {
        match scope.checked_sub(self.known.count()) {
            Some(fresh) => self.fresh().get(fresh),
            None => self.known.index.scopes().get(scope),
        }
    }

    /// The scope's number, and whether this is the first time that it is reached.
    pub fn reach(&mut self, text: &[u8]) -> Result<(u32, bool), Limit> {
        let (scope, is_new) =
            match self.known.index.position(text).filter(|scope| *scope < self.known.count()) {
                Some(scope) => (scope, set_bit(&mut self.known_reached, scope)),
                None => {
                    let (fresh, is_new) = self.fresh.add(text);
                    (self.known.count() + fresh, is_new)
                }
            };
        self.reached.extend(is_new.then_some(scope));
        self.check_size().map(|()| (scope, is_new))
    }

    fn check_size(&self) -> Result<(), Limit> {
        if self.reached.len() <= self.budget.scopes { Ok(()) } else { Err(Limit::ExpandedScopes) }
    }

    /// Reaches all that one scope grants, and tells `note` each grant and whether its scope is new.
    #[inline]
    pub fn follow(&mut self, scope: u32, mut note: impl FnMut(Grant, bool)) -> Result<(), Limit> {
        let Some(grants) = self.known.grants(scope) else { return self.apply_rules(scope, note) };
        let count = self.known.count();
        for (role, scopes) in grants {
            // Each scope is written, and kept only if it is new: a branch on that could not be predicted.
            let mut length = self.reached.len();
            self.reached.resize(length + scopes.len(), 0);
            let (reached, bits) = (&mut self.reached[..], &mut self.known_reached[..]);
            for &granted in scopes.iter().filter(|granted| **granted < count) {
                let is_new = set_bit(bits, granted);
                reached[length] = granted;
                length += usize::from(is_new);
                note([role, granted], is_new);
            }
            self.reached.truncate(length);
        }
        self.check_size()
    }

    fn apply_rules(&mut self, scope: u32, mut note: impl FnMut(Grant, bool)) -> Result<(), Limit> {
        let Some(text) = self.trigger_text(scope) else { return Ok(()) };
        for (role, parameter) in self.rules.triggered(&text) {
            self.apply_role(role, parameter, &mut note)?;
        }
        Ok(())
    }

    /// A copy of the scope's text, unless it cannot trigger a role.
    pub fn trigger_text(&self, scope: u32) -> Option<Vec<u8>> {
        may_trigger(self.text(scope)).then(|| self.text(scope).to_vec())
    }

    /// Reaches all that one role grants for a parameter. Gives the characters that this took from the budget.
    pub fn apply_role(
        &mut self,
        role: u32,
        parameter: &[u8],
        mut note: impl FnMut(Grant, bool),
    ) -> Result<usize, Limit> {
        let (before, mut buffer) = (self.budget.characters, std::mem::take(&mut self.buffer));
        self.spend(self.rules.patterns().get(role).len())?;
        for template in self.rules.templates(role) {
            let granted = template.fill(parameter, &mut buffer);
            self.spend(granted.len())?;
            let (granted, is_new) = match template.fixed_text() {
                Some(position) if self.has_texts => (position, false),
                _ => self.reach(granted)?,
            };
            note([role, granted], is_new);
        }
        self.buffer = buffer;
        Ok(before - self.budget.characters)
    }

    pub fn spend(&mut self, characters: usize) -> Result<(), Limit> {
        let left = self.budget.characters.checked_sub(characters.max(LEAST_CHARGE));
        self.budget.characters = left.ok_or(Limit::ExpansionCharacters)?;
        Ok(())
    }

    /// Follows every scope until nothing new appears, and tells `note` each scope and what it grants.
    #[inline]
    pub fn follow_all(&mut self, mut note: impl FnMut(u32, u32)) -> Result<(), Limit> {
        let mut next = 0;
        while let Some(&scope) = self.reached.get(next) {
            self.follow(scope, |[_, granted], _| note(scope, granted))?;
            next += 1;
        }
        Ok(())
    }
}

/// Whether it was clear.
#[inline]
fn set_bit(bits: &mut [u64], number: u32) -> bool {
    let (word, bit) = (&mut bits[number as usize / 64], 1 << (number % 64));
    let was_clear = *word & bit == 0;
    *word |= bit;
    was_clear
}
