//! The grants that the advice does not offer, since they could not be applied or would do harm.

use scopes::ErrorKind;
use serde::Serialize;

use crate::Result;
use crate::collections::Set;
use crate::deployment::{Place, RoleList};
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
fn cycle_from(grant: Scope, place: Place<Id>, roles: &RoleList) -> Option<Harm> {
    let role_id = place.role().filter(|id| grant.can_be_under(ASSUME) && leads_to(grant, *id, roles))?;
    let edited = [roles.listed_by(role_id), &[grant]].concat();
    let others = roles.ids.iter().filter(|id| **id != role_id).map(|id| (*id, roles.listed_by(*id)));
    match Roles::new(std::iter::once((role_id, &edited[..])).chain(others)).err()?.kind() {
        ErrorKind::Cycle(way) => Some(Harm::Cycle { way: way.iter().map(|one| Shown::of(one)).collect() }),
        _ => None,
    }
}

/// Events have roles of their own so that a pull request cannot act as a branch, nor a stranger's as a collaborator's.
fn other_event(needed: Scope, place: Place<Id>, roles: &RoleList) -> Result<Option<Harm>> {
    let Some((id, own)) = place.role().and_then(|id| Some((id, id.repository()?))) else { return Ok(None) };
    let named = needed.assumed().and_then(Id::repository);
    let names_event = named.is_some_and(|named| named.name == own.name && named.is_github_event());
    let is_other = match own.event.filter(|_| own.is_github_event() && needed.can_be_under(ASSUME)) {
        Some(Event::UntrustedPullRequest) if !names_event => {
            roles.resolver.expand(&[needed.widened()])?.grants(own.id_for(Event::PullRequest).scope())
        }
        Some(Event::PullRequest | Event::UntrustedPullRequest) => names_event,
        Some(_) => names_event && !needed.is_known(),
        None => false,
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

/// Why a place should not get a scope, if that is so.
pub fn harm_at(place: Place<Id>, needed: Scope, roles: &RoleList) -> Result<Option<Harm>> {
    Ok(other_event(needed, place, roles)?.or_else(|| cycle_from(needed.widened(), place, roles)))
}

/// The same for all of a holder's places.
pub fn withhold(needed: Scope, places: &[Place<Id>], roles: &RoleList) -> Result<Option<Withheld>> {
    let harm = if is_too_wide(needed) {
        Some(Harm::TooWide)
    } else {
        let harms = places.iter().map(|place| harm_at(*place, needed, roles));
        harms.collect::<Result<Option<Vec<_>>>>()?.and_then(|mut harms| harms.pop())
    };
    Ok(harm.map(|harm| Withheld { scope: needed.shown(), harm }))
}
