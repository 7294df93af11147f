//! The core's resolver, asked and answered in numbers.

use std::cell::OnceCell;
use std::rc::Rc;

use itertools::Itertools;
use scopes::{ErrorKind, Numbered, RoleResolver, Trace, scope};
use serde::Serialize;

use super::{Held, Id, Matcher, OfScope, Required, Scope, Shown};
use crate::Result;
use crate::collections::Map;

/// Clones share their memory. The default has no roles.
#[derive(Clone, Default)]
pub struct Roles {
    resolver: RoleResolver,
    /// Our numbers for the resolver's own.
    known: Rc<[Scope]>,
    ids: Rc<[Id]>,
}

impl Roles {
    pub fn new<'a>(roles: impl IntoIterator<Item = (Id, &'a [Scope])>) -> Result<Self, scopes::Error> {
        let parts =
            roles.into_iter().map(|(id, scopes)| (id.marked(), scopes.iter().map(|scope| scope.marked())));
        let resolver = RoleResolver::from_parts(parts)?;
        let (known, ids) =
            (resolver.known_scopes().map(Scope::of).collect(), resolver.role_ids().map(Id::of).collect());
        Ok(Self { resolver, known, ids })
    }

    #[inline]
    fn scope(&self, numbered: Numbered) -> Scope {
        match numbered {
            Numbered::Known(number) => self.known[number],
            Numbered::Other(text) => Scope::of(text),
        }
    }

    pub fn expand(&self, scopes: &[Scope]) -> Result<Held> {
        let expanded = self.resolver.expand(scopes.iter().map(|scope| scope.marked()))?;
        Ok(Held(expanded.numbered().map(|numbered| self.scope(numbered)).collect()))
    }

    /// The same, with how each scope is reached.
    pub fn ways_from(&self, scopes: &[Scope]) -> Result<Ways<'_>> {
        let trace = self.resolver.trace(scopes.iter().map(|scope| scope.marked()))?;
        Ok(Ways { roles: self, trace, index: OnceCell::new() })
    }

    /// The roles that a scope triggers directly.
    pub fn triggered_by(&self, scope: Scope) -> impl Iterator<Item = Id> {
        self.resolver.triggered_by(scope.marked()).into_iter().map(|role| self.ids[role])
    }

    /// The sorted ids of the roles whose expansion satisfies an expression. `None` if that cannot be known.
    pub fn granting(&self, required: &Required) -> Result<Option<Vec<Id>>> {
        let plain = super::map_scopes(required, &|scope| scope.marked().into());
        match self.resolver.roles_granting(&plain) {
            Err(error) if matches!(error.kind(), ErrorKind::ReplacementPattern(_)) => Ok(None),
            found => Ok(Some(found?.iter().map(|id| Id::of(id)).collect())),
        }
    }
}

/// All that some scopes lead to, nearest first. Unlike an expansion, it keeps a scope that a wildcard covers.
pub struct Ways<'a> {
    roles: &'a Roles,
    trace: Trace,
    /// The place of each scope and the wildcards among them, once many are looked for.
    index: OnceCell<(Map<Scope, usize>, Matcher<OfScope>)>,
}

/// A shortest way from a held scope to a required one.
#[derive(Clone, Debug, Serialize)]
pub struct Chain {
    pub scope: Shown,
    pub held: Shown,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    pub role_id: Shown,
    pub granted: Shown,
}

impl Ways<'_> {
    fn reached(&self) -> impl Iterator<Item = Scope> {
        self.trace.iter().map(|(scope, _)| self.roles.scope(scope))
    }

    /// In the order of a set.
    pub fn scopes(&self) -> Vec<Scope> {
        self.reached().sorted_by(|a, b| scope::compare(a.marked(), b.marked())).collect()
    }

    /// For each of some scopes, the way back from the nearest one that satisfies it. Each item of a way is a scope and
    /// the role that grants it, and the last is a held scope, which has none.
    pub fn back_from(
        &self,
        wanted: &[Scope],
    ) -> impl Iterator<Item = impl Iterator<Item = (Scope, Option<Id>)>> {
        const SCANNED: usize = 4;
        wanted.iter().map(|required| {
            let scan = || self.reached().position(|scope| scope.satisfies(*required));
            let place = if wanted.len() <= SCANNED { scan() } else { self.look_up(*required) };
            let last = place.and_then(|place| self.trace.get(place));
            std::iter::successors(last, |(_, origin)| self.trace.get(origin.as_ref()?.trigger as usize)).map(
                |(scope, origin)| {
                    (self.roles.scope(scope), origin.map(|origin| self.roles.ids[origin.role as usize]))
                },
            )
        })
    }

    fn look_up(&self, required: Scope) -> Option<usize> {
        let index = || {
            (self.reached().zip(0..).collect(), self.reached().filter(|scope| scope.is_starred()).collect())
        };
        let (places, wildcards) = self.index.get_or_init(index);
        wildcards.matching(required).chain([required]).filter_map(|scope| places.get(&scope).copied()).min()
    }

    /// A chain for each of the scopes that is granted.
    pub fn chains(&self, wanted: &[Scope]) -> Vec<Chain> {
        let chain = |(scope, way): (&Scope, _)| {
            let mut way = Vec::from_iter(way);
            let (held, _): (Scope, Option<Id>) = way.pop()?;
            let step = |(granted, role_id): (Scope, Option<Id>)| {
                Some(Step { role_id: role_id?.shown(), granted: granted.shown() })
            };
            let steps = way.into_iter().rev().filter_map(step).collect();
            Some(Chain { scope: scope.shown(), held: held.shown(), steps })
        };
        wanted.iter().zip(self.back_from(wanted)).filter_map(chain).collect()
    }
}
