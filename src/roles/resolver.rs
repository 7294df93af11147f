//! Compiles roles into a table, and answers questions from it.

use super::known::Known;
use super::precompute::write_known;
use super::rules::{Rules, RulesMemory};
use super::walk::{Budget, Walk};
use super::{Roles, RolesError, cycle};
use crate::limit::Limit;
use crate::store::list::{ScopeList, Scopes};
use crate::store::sort::sort;
use crate::store::table::{Reader, Writer};
use crate::{scope, set};

pub struct Resolver<'a> {
    rules: Rules<'a>,
    known: Known<'a>,
}

pub struct Expansion {
    /// Sorted and normalized: the number of a known scope, or else that count plus a position in `others`.
    pub scopes: Vec<u32>,
    pub others: Option<ScopeList>,
}

pub struct Chain {
    pub held: Vec<u8>,
    /// A role's id, and the scope that it grants.
    pub steps: Vec<[Vec<u8>; 2]>,
}

impl<'a> Resolver<'a> {
    pub fn compile(roles: Roles) -> Result<Writer, RolesError> {
        let characters: usize = roles.strings.iter().map(<[u8]>::len).sum();
        Limit::RoleStrings.check(roles.strings.len() as usize).map_err(RolesError::Over)?;
        let mut memory = RulesMemory::default();
        let rules = Rules::new(roles, &mut memory)?;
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
        write_known(&rules, budget, &mut table);
        Ok(table)
    }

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

    pub fn expand(&self, held: Scopes) -> Result<Expansion, Limit> {
        let mut walk = self.walk_from(held)?;
        walk.follow_all(|_, _| {})?;

        let mut known = Vec::with_capacity(walk.reached().len());
        self.known.normalized(walk.known_reached(), &mut known);
        if walk.fresh().is_empty() {
            return Ok(Expansion { scopes: known, others: None });
        }

        let known_count = self.known.count();
        let mut fresh: Vec<u32> = (0..walk.fresh().len()).collect();
        sort(walk.fresh(), &mut fresh);
        let mut scopes = Vec::with_capacity(walk.reached().len());
        set::merge_by(|scope| walk.text(scope), known, fresh.iter().map(|at| known_count + at), &mut scopes);
        let mut others = ScopeList::default();
        for scope in scopes.iter_mut().filter(|scope| **scope >= known_count) {
            *scope = known_count + others.push(walk.text(*scope));
        }
        Ok(Expansion { scopes, others: Some(others) })
    }

    /// A shortest chain from a held scope to one that satisfies `required`.
    pub fn explain(&self, held: Scopes, required: &[u8]) -> Result<Option<Chain>, Limit> {
        let mut walk = self.walk_from(held)?;
        // For each scope reached, unless it is held: the role that granted it, and the place of the scope that triggered that.
        let mut origins: Vec<Option<(u32, usize)>> = vec![None; walk.reached().len()];
        let (mut followed, mut checked) = (0, 0);
        let mut place = loop {
            let unchecked = &walk.reached()[checked..];
            if let Some(offset) =
                unchecked.iter().position(|scope| scope::satisfies(walk.text(*scope), required))
            {
                break checked + offset;
            }
            checked = origins.len();
            let Some(&scope) = walk.reached().get(followed) else { return Ok(None) };
            walk.follow(scope, |[role, _], is_new| origins.extend(is_new.then_some(Some((role, followed)))))?;
            followed += 1;
        };
        let text_at = |place: usize| walk.text(walk.reached()[place]).to_vec();
        let mut steps = Vec::new();
        while let Some((role, trigger)) = origins[place] {
            steps.push([self.rules.id(role).to_vec(), text_at(place)]);
            place = trigger;
        }
        steps.reverse();
        Ok(Some(Chain { held: text_at(place), steps }))
    }

    /// The ids, in order, of the roles whose own expansion satisfies `required`.
    ///
    /// One walk forward from all roles at once, and one back from the scopes that satisfy it.
    pub fn roles_granting(&self, required: &[u8]) -> Result<ScopeList, Limit> {
        let mut walk = self.walk_from(self.rules.patterns())?;
        let pattern_scopes = walk.reached().to_vec();
        let mut backwards = Vec::new();
        walk.follow_all(|trigger, granted| backwards.push((granted, trigger)))?;
        backwards.sort_unstable();

        let mut leads_there = vec![false; (self.known.count() + walk.fresh().len()) as usize];
        let mut pending = walk.reached().to_vec();
        pending.retain(|scope| scope::satisfies(walk.text(*scope), required));
        while let Some(scope) = pending.pop() {
            if !std::mem::replace(&mut leads_there[scope as usize], true) {
                let edges = &backwards[backwards.partition_point(|(granted, _)| *granted < scope)..];
                pending.extend(
                    edges.iter().take_while(|(granted, _)| *granted == scope).map(|(_, trigger)| trigger),
                );
            }
        }
        let granting = (0..).zip(pattern_scopes).filter(|(_, scope)| leads_there[*scope as usize]);
        Ok(granting.map(|(role, _)| self.rules.id(role)).collect())
    }
}
