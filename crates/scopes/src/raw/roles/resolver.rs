//! Compiles roles into a table, and answers questions from it.

use std::iter::once;

use super::known::Known;
use super::precompute::write_known;
use super::rules::{Rules, RulesMemory};
use super::walk::{Budget, Walk};
use super::{Doubt, Expansion, Roles, RolesError, cycle, granting, replacement};
use crate::Limit;
use crate::raw::expression::Expression;
use crate::raw::normalized::Normalized;
use crate::raw::store::list::{ScopeList, Scopes};
use crate::raw::store::table::{Reader, Writer};
use crate::raw::{scope, set};

/// A view of the table that [`Resolver::compile`] wrote. The default has no roles.
#[derive(Default)]
pub struct Resolver<'a> {
    rules: Rules<'a>,
    known: Known<'a>,
}

/// A way from a held scope to a required one.
pub struct Chain {
    /// The scope that it starts from.
    pub held: Vec<u8>,
    /// A role's id, and the scope that it grants.
    pub steps: Vec<[Vec<u8>; 2]>,
}

/// How a scope was first reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The role that grants it, as a position among the sorted ids.
    pub role: u32,
    /// The place, among the scopes reached, of the one that triggers that role.
    pub trigger: u32,
}

/// One for each scope reached, unless it is held.
type Origins = Vec<Option<Origin>>;

/// Why a search for roles has no answer.
#[derive(Debug, PartialEq, Eq)]
pub enum SearchError {
    /// It is too much work.
    Over(Limit),
    /// It might miss a role.
    Unsure(Doubt),
}

impl From<Limit> for SearchError {
    fn from(limit: Limit) -> Self {
        Self::Over(limit)
    }
}

impl<'a> Resolver<'a> {
    /// Checks the roles, and works out what they lead to.
    pub fn compile(roles: Roles) -> Result<Writer, RolesError> {
        let characters: usize = roles.strings.iter().map(<[u8]>::len).sum();
        Limit::RoleStrings.check(roles.strings.len() as usize).map_err(RolesError::Over)?;
        let mut memory = RulesMemory::default();
        let (rules, texts) = Rules::new(roles, &mut memory)?;
        if let Some(cycle) = cycle::find(&rules) {
            return Err(RolesError::Cycle(
                cycle.into_iter().map(|role| rules.patterns().get(role).to_vec()).collect(),
            ));
        }
        // In proportion to the roles, so that building stays linear whatever they expand to.
        let budget = Budget {
            scopes: Budget::FULL.scopes.min(4 * roles.strings.len() as usize),
            characters: Budget::FULL.characters.min(characters.saturating_mul(16)),
        };
        let mut table = Writer::default();
        rules.write(&mut table);
        write_known(&rules, texts, budget, &mut table);
        Ok(table)
    }

    /// `None` if the bytes are no such table.
    pub fn open(table: &'a [u8]) -> Option<Self> {
        let mut table = Reader::new(table)?;
        Some(Self { rules: Rules::read(&mut table)?, known: Known::read(&mut table)? })
    }

    /// The scopes that an [`Expansion`] gives by number.
    pub fn known_scopes(&self) -> Scopes<'a> {
        self.known.index.scopes()
    }

    fn walk_from(&self, scopes: Scopes) -> Result<Walk<'_>, Limit> {
        let mut walk = Walk::new(&self.rules, &self.known, Budget::FULL);
        scopes.iter().try_for_each(|scope| walk.reach(scope).map(drop))?;
        Ok(walk)
    }

    /// A walk that has reached the pattern of each role, in order.
    fn walk_from_all_roles(&self) -> Result<Walk<'_>, SearchError> {
        match replacement::find(&self.rules) {
            Some(doubt) => Err(SearchError::Unsure(doubt)),
            None => Ok(self.walk_from(self.rules.patterns())?),
        }
    }

    /// Gives the `numbers` and the `others` of an [`Expansion`].
    pub fn expand(&self, held: Scopes) -> Result<(Vec<u32>, ScopeList), Limit> {
        // A scope that another covers grants nothing more, and nothing can be added to `*`.
        let mut kept: Vec<u32> = (0..held.len()).collect();
        set::sort_and_normalize(held, &mut kept);
        let mut walk = Walk::new(&self.rules, &self.known, Budget::FULL);
        kept.iter().try_for_each(|position| walk.reach(held.get(*position)).map(drop))?;
        if kept.first().is_some_and(|first| held.get(*first) != b"*") {
            walk.follow_all(|_, _| {})?;
        }

        let mut numbers = Vec::with_capacity(walk.reached().len());
        self.known.normalized(walk.known_reached(), &mut numbers);
        let mut others = ScopeList::default();
        if !walk.fresh().is_empty() {
            let mut fresh: Vec<u32> = (0..walk.fresh().len()).collect();
            set::sort_and_normalize(walk.fresh(), &mut fresh);
            let known = std::mem::take(&mut numbers);
            Expansion { known: self.known_scopes(), numbers: &known, others: others.scopes() }.unite(
                walk.fresh(),
                &fresh,
                &mut numbers,
            );
            for item in &mut numbers {
                *item = match item.checked_sub(known.len() as u32) {
                    Some(fresh) => self.known.count() + others.push(walk.fresh().get(fresh)),
                    None => known[*item as usize],
                };
            }
        }
        Ok((numbers, others))
    }

    /// Walks until it reaches a scope that is wanted, and gives its place. The origins are those of the scopes reached.
    fn search(
        &self,
        held: Scopes,
        is_wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<(Walk<'_>, Origins, Option<usize>), Limit> {
        let mut walk = self.walk_from(held)?;
        let mut origins = vec![None; walk.reached().len()];
        let (mut trigger, mut checked) = (0, 0);
        loop {
            let offset = walk.reached()[checked..].iter().position(|scope| is_wanted(walk.text(*scope)));
            let Some(&scope) = walk.reached().get(trigger).filter(|_| offset.is_none()) else {
                return Ok((walk, origins, offset.map(|offset| checked + offset)));
            };
            checked = origins.len();
            let origin = |role| Some(Origin { role, trigger: trigger as u32 });
            walk.follow(scope, |[role, _], is_new| origins.extend(is_new.then(|| origin(role))))?;
            trigger += 1;
        }
    }

    /// Every scope that some lead to, nearest first, as the `numbers` and the `others` of an [`Expansion`] that is
    /// neither sorted nor normalized. Each has an origin, unless it is held.
    pub fn trace(&self, held: Scopes) -> Result<(Vec<u32>, ScopeList, Origins), Limit> {
        let (walk, origins, _) = self.search(held, |_| false)?;
        Ok((walk.reached().to_vec(), walk.fresh().iter().collect(), origins))
    }

    /// The roles that a scope triggers directly.
    pub fn triggered_by(&self, scope: &[u8]) -> Vec<usize> {
        self.rules.triggered(scope).into_iter().map(|(role, _)| role as usize).collect()
    }

    /// Roles are numbered in this order.
    pub fn role_ids(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let rules = self.rules;
        (0..rules.patterns().len()).map(move |role| rules.id(role))
    }

    /// A shortest chain from a held scope to one that satisfies `required`.
    pub fn explain(&self, held: Scopes, required: &[u8]) -> Result<Option<Chain>, Limit> {
        let (walk, origins, place) = self.search(held, |scope| scope::satisfies(scope, required))?;
        let Some(mut place) = place else { return Ok(None) };
        let text_at = |place: usize| walk.text(walk.reached()[place]).to_vec();
        let mut steps = Vec::new();
        while let Some(Origin { role, trigger }) = origins[place] {
            steps.push([self.rules.id(role).to_vec(), text_at(place)]);
            place = trigger as usize;
        }
        steps.reverse();
        Ok(Some(Chain { held: text_at(place), steps }))
    }

    /// The ids, in order, of the roles whose own expansion satisfies `required`.
    pub fn roles_granting(&self, required: &Expression) -> Result<ScopeList, SearchError> {
        Ok(self.ids(&granting::satisfying(self.walk_from_all_roles()?, self.known.index, required)?))
    }

    /// The same for any scope that starts with `prefix`, whose final `*` changes nothing.
    pub fn roles_granting_any(&self, prefix: &[u8]) -> Result<ScopeList, SearchError> {
        Ok(self.ids(&granting::reaching_under(self.walk_from_all_roles()?, scope::split_star(prefix).0)?))
    }

    /// The ids of the roles whose bits are set.
    fn ids(&self, bits: &[u64]) -> ScopeList {
        let is_set =
            |role: &u32| bits.get(*role as usize / 64).is_some_and(|word| word >> (role % 64) & 1 == 1);
        (0..self.rules.patterns().len()).filter(is_set).map(|role| self.rules.id(role)).collect()
    }

    /// For each role in order, its id and then its scopes.
    pub fn listed(&self) -> Vec<ScopeList> {
        let listed = |role| once(self.rules.id(role)).chain(self.rules.templates(role).map(|one| one.text));
        (0..self.rules.patterns().len()).map(|role| listed(role).collect()).collect()
    }
}
