//! Finds the role that gives a holder each of some scopes.

use std::rc::Rc;

use serde::Serialize;

use crate::Result;
use crate::collections::{Map, Memo, Set};
use crate::deployment::RoleList;
use crate::text::{Id, PARAMETER, Scope, Shown};

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Grant {
    /// `None` if the holder has the scopes outright.
    pub role_id: Option<Shown>,
    pub scopes: Vec<Shown>,
    /// Those that the role made from its parameter, and so does not give to all.
    pub from_parameter: Vec<Shown>,
    /// The roles between the holder and that role.
    pub through: Vec<Shown>,
}

pub struct GrantFinder<'a> {
    roles: &'a RoleList,
    wants_chains: bool,
    /// For a role that has a `<..>` to fill in, the scopes that it lists.
    with_parameter: Memo<Id, Option<Rc<Set<Scope>>>>,
}

impl<'a> GrantFinder<'a> {
    pub fn new(roles: &'a RoleList, wants_chains: bool) -> Self {
        Self { roles, wants_chains, with_parameter: Memo::default() }
    }

    fn made_from_parameter(&self, role_id: Id, granted: &Set<Scope>) -> Vec<Shown> {
        let listed = self.with_parameter.get(role_id, || {
            let scopes = self.roles.listed_by(role_id);
            scopes
                .iter()
                .any(|scope| scope.contains(PARAMETER))
                .then(|| Rc::new(scopes.iter().copied().collect()))
        });
        let made = listed.iter().flat_map(|listed| granted.iter().filter(|scope| !listed.contains(*scope)));
        made.map(|scope| scope.shown()).collect()
    }

    /// `held` is unexpanded, and `scopes` are those in question.
    pub fn of(&self, held: &[Scope], scopes: &[Scope], own_role: Option<Id>) -> Result<Vec<Grant>> {
        let ways = self.roles.resolver.ways_from(held)?;
        let mut by_role = Map::<Option<Id>, (Set<Scope>, Vec<Shown>)>::default();
        for (scope, mut way) in scopes.iter().zip(ways.back_from(scopes)) {
            let (granted, role_id) = way.next().unwrap_or((*scope, None));
            let (granted_by_role, _) = by_role.entry(role_id).or_insert_with(|| {
                let between = way.take_while(|_| self.wants_chains).filter_map(|(_, role_id)| role_id);
                let mut through: Vec<Shown> =
                    between.filter(|id| Some(*id) != own_role).map(Id::shown).collect();
                through.reverse();
                (Set::default(), through)
            });
            granted_by_role.insert(granted);
        }
        let grant = |(role_id, (granted, through)): (Option<Id>, (Set<Scope>, _))| Grant {
            role_id: role_id.map(Id::shown),
            scopes: granted.iter().map(|scope| scope.shown()).collect(),
            from_parameter: role_id.map(|id| self.made_from_parameter(id, &granted)).unwrap_or_default(),
            through,
        };
        Ok(by_role.into_iter().map(grant).collect())
    }
}
