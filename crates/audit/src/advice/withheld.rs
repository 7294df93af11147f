//! The grants that the advice does not offer, since they could not be applied or would do harm.

use itertools::Itertools;
use scopes::ErrorKind;
use serde::Serialize;

use crate::Result;
use crate::collections::{Memo, Set};
use crate::deployment::{Place, RoleList, passing};
use crate::text::{ASSUME, Event, Id, Roles, Scope, Shown};

/// A missing scope that is better not granted.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Withheld {
    pub scope: Shown,
    #[serde(flatten)]
    pub harm: Harm,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "reason", rename_all = "camelCase")]
pub enum Harm {
    /// The auth service would refuse it.
    Cycle {
        /// The `assume:` scopes around it, with the first again at the end.
        #[serde(skip)]
        way: Vec<Shown>,
    },
    /// It assumes the role of another event of the same repository.
    OtherEvent { instead: Shown },
    /// So little of it is known that the wildcard for it would cover a whole action, or other repositories.
    TooWide,
}

/// Whether a scope leads to a role when every parameter is `*`. That spares most grants the compiling of all roles.
fn leads_to(scope: Scope, role_id: Id, roles: &RoleList) -> bool {
    let (mut reached, mut done) = (Set::from_iter([scope]), 0);
    while let Some(&next) = reached.get_index(done) {
        if next.overlaps(role_id.scope()) {
            return true;
        }
        for id in roles.resolver.triggered_by(next) {
            let listed = roles.listed_by(id).iter().map(|scope| scope.filled_in(id, id));
            reached.extend(listed.filter(|scope| scope.can_be_under(ASSUME)));
        }
        done += 1;
    }
    false
}

/// Applies the grant to the roles.
fn cycle_from(grant: Scope, role_id: Id, roles: &RoleList) -> Option<Harm> {
    if !leads_to(grant, role_id, roles) {
        return None;
    }
    let edited = [roles.listed_by(role_id), &[grant]].concat();
    let others = roles.ids.iter().filter(|id| **id != role_id).map(|id| (*id, roles.listed_by(*id)));
    match Roles::new(std::iter::once((role_id, &edited[..])).chain(others)).err()?.kind() {
        ErrorKind::Cycle(way) => Some(Harm::Cycle { way: way.iter().map(|one| Shown::of(one)).collect() }),
        _ => None,
    }
}

/// Events have roles of their own so that a pull request cannot act as a branch, nor a stranger's as a collaborator's.
fn other_event(needed: Scope, id: Id, roles: &RoleList) -> Result<Option<Harm>> {
    let Some(own) = id.repository().filter(|own| own.is_github_event()) else { return Ok(None) };
    let named = needed.assumed().and_then(Id::repository);
    let names_event = named.is_some_and(|named| named.name == own.name && named.is_github_event());
    let is_other = match own.event {
        Some(Event::UntrustedPullRequest) if !names_event => {
            roles.resolver.expand(&[needed.widened()])?.grants(own.id_for(Event::PullRequest).scope())
        }
        Some(Event::PullRequest | Event::UntrustedPullRequest) => names_event,
        _ => names_event && !needed.is_known(),
    };
    let own_id = if id.is_starred() { id.any_match() } else { id };
    Ok(is_other.then(|| Harm::OtherEvent { instead: own_id.scope().shown() }))
}

fn is_too_wide(needed: Scope) -> bool {
    let head = needed.head();
    let is_whole_action = head.is_empty() || (head.ends_with(':') && head.matches(':').count() <= 2);
    let has_open_repository = needed.can_be_under("assume:repo:") && head.matches(':').count() < 3;
    !needed.is_known() && (is_whole_action || has_open_repository)
}

pub struct HarmFinder<'a> {
    roles: &'a RoleList,
    /// For a role, and what a grant to it triggers: the role itself, and others.
    cycles: Memo<(Id, bool, Vec<Id>), Option<Harm>>,
}

impl<'a> HarmFinder<'a> {
    pub fn new(roles: &'a RoleList) -> Self {
        Self { roles, cycles: Memo::default() }
    }

    /// Why a place should not get a scope, if that is so.
    pub fn harm_at(&self, place: Place<Id>, needed: Scope) -> Result<Option<Harm>> {
        let Some(id) = place.role().filter(|_| needed.can_be_under(ASSUME)) else { return Ok(None) };
        let cycle = || {
            let grant = needed.widened();
            let key = (id, grant.overlaps(id.scope()), self.roles.resolver.triggered_by(grant).collect());
            self.cycles.get(key, || cycle_from(grant, id, self.roles))
        };
        Ok(other_event(needed, id, self.roles)?.or_else(cycle))
    }

    /// The same for all of a holder's places.
    pub fn withhold(&self, needed: Scope, places: &[Place<Id>]) -> Result<Option<Withheld>> {
        let harm = if is_too_wide(needed) {
            Some(Harm::TooWide)
        } else {
            let harms = places.iter().map(|place| self.harm_at(*place, needed));
            harms.collect::<Result<Option<Vec<_>>>>()?.and_then(|mut harms| harms.pop())
        };
        Ok(harm.map(|harm| Withheld { scope: needed.shown(), harm }))
    }

    /// The places where none of some scopes would do harm. With nothing to grant, there is none.
    pub fn able_to_take(&self, scopes: &[Scope], places: Vec<Place<Id>>) -> Result<Vec<Place<Id>>> {
        passing(places, |place| {
            let harms = scopes.iter().map(|scope| self.harm_at(place, *scope));
            harms.process_results(|harms| !scopes.is_empty() && harms.flatten().next().is_none())
        })
    }
}
