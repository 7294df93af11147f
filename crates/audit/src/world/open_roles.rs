//! Turns strangers' ids into the listed roles that a reader knows.

use std::rc::Rc;

use itertools::Itertools;
use serde::Serialize;

use super::open_ids::open_ids_starting;
use crate::Result;
use crate::collections::{Set, distinct, grouped, without};
use crate::text::{Held, Id, Scope, Shown};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct OpenRole {
    pub role_id: Shown,
    /// The one id that has the scopes, if other strangers under this role lack them.
    pub only_as: Option<Shown>,
    pub scopes: Vec<Shown>,
    /// Whether it is not known that strangers can act as the role.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub uncertain: bool,
}

/// A stranger, with only the scopes in question.
pub struct Holding {
    pub id: Id,
    /// Narrowest first.
    pub role_ids: Rc<[Id]>,
    pub scopes: Vec<Scope>,
}

fn open_role(role_id: Id, only_as: Option<Id>, scopes: &[Scope]) -> OpenRole {
    OpenRole {
        role_id: role_id.shown(),
        only_as: only_as.map(Id::shown),
        scopes: Shown::all(scopes),
        uncertain: false,
    }
}

fn under_narrowest_role(role_id: Id, group: &[&Holding]) -> Vec<OpenRole> {
    let mut usual_ids = vec![role_id];
    if role_id.is_starred() {
        usual_ids.push(role_id.any_match());
        usual_ids.extend(
            [true, false].into_iter().flat_map(|is_own| open_ids_starting(role_id.stem(), &[], |_| is_own)),
        );
    }
    let (usual, others): (Vec<&Holding>, Vec<_>) = group.iter().partition(|one| usual_ids.contains(&one.id));
    let usual: Vec<Scope> = usual.iter().flat_map(|one| &one.scopes).copied().sorted().dedup().collect();
    let others = others.iter().map(|one| open_role(role_id, Some(one.id), &without(&one.scopes, &usual)));
    std::iter::once(open_role(role_id, None, &usual)).chain(others).collect()
}

/// Of the scopes that a starred role gives every id, those that are in question for some stranger under it.
fn under_wider_role(role_id: Id, group: &[&Holding], mut of_every_match: Vec<Scope>) -> OpenRole {
    if !of_every_match.is_empty() {
        let with_parameter =
            |one: &&Holding| Some((Held::of(&one.scopes), one.id.strip_start(role_id.stem())?));
        let strangers: Vec<_> = group.iter().filter_map(with_parameter).collect();
        of_every_match
            .retain(|scope| strangers.iter().any(|(held, rest)| held.grants(scope.with_unknown_as(*rest))));
    }
    open_role(role_id, None, &of_every_match)
}

/// A stranger's scopes go under the narrowest role that matches its id. A wider starred role is named too, if it gives
/// such scopes to every id that it matches. `of_every_match` says what it gives those.
pub fn open_roles_of(
    all: impl IntoIterator<Item = Holding>,
    of_every_match: impl Fn(Id) -> Result<Vec<Scope>>,
) -> Result<Vec<OpenRole>> {
    let holding = all.into_iter().filter(|one| !one.role_ids.is_empty() && !one.scopes.is_empty());
    // Several strangers may reach one hook, and gain different things by it.
    let joined = |(id, same): (Id, Vec<Holding>)| Holding {
        id,
        role_ids: Rc::clone(&same[0].role_ids),
        scopes: distinct(same.into_iter().flat_map(|one| one.scopes)),
    };
    let strangers: Vec<Holding> = grouped(holding, |one| one.id).into_iter().map(joined).collect();
    let by_narrowest = grouped(&strangers, |one| one.role_ids[0]);
    let mut open: Vec<OpenRole> =
        by_narrowest.iter().flat_map(|(id, group)| under_narrowest_role(*id, group)).collect();
    open.retain(|role| !role.scopes.is_empty());

    let named: Set<Shown> =
        open.iter().filter(|role| role.only_as.is_none()).map(|role| role.role_id).collect();
    let under_wider =
        strangers.iter().flat_map(|one| one.role_ids[1..].iter().map(move |role_id| (*role_id, one)));
    for (role_id, group) in grouped(under_wider.filter(|(id, _)| !named.contains(&id.shown())), |(id, _)| *id)
    {
        let group: Vec<&Holding> = group.into_iter().map(|(_, one)| one).collect();
        open.push(under_wider_role(role_id, &group, of_every_match(role_id)?));
    }
    open.retain(|role| !role.scopes.is_empty());
    open.sort_by_key(|role| role.role_id);
    Ok(open)
}
