//! Those who lack what was asked about, but can do the same: with a stronger scope, or by starting a hook that can.

use itertools::Itertools;
use serde::Serialize;

use super::{Able, holding};
use crate::Result;
use crate::collections::{Map, Set};
use crate::deployment::Place;
use crate::text::{Id, Shown};
use crate::world::{By, OpenRole, Stranger, Thing, World, open_roles_of};

#[derive(Debug, Serialize)]
pub struct Other {
    #[serde(flatten)]
    pub place: Place,
    pub by: By,
    pub scopes: Vec<Shown>,
    /// For each of those, the hook that it leads to, or `None` for a stronger scope.
    #[serde(skip)]
    pub hooks: Vec<Option<Shown>>,
    /// Unmarked, `login-identity:*` would read as if it were everyone who signs in.
    #[serde(skip)]
    pub is_in_part: bool,
    #[serde(skip)]
    pub marks: Vec<&'static str>,
}

#[derive(Debug)]
pub struct OtherStranger {
    pub role: OpenRole,
    pub by: By,
}

#[derive(Default)]
pub struct OtherWays<'a> {
    pub others: Vec<Other>,
    pub strangers: Vec<&'a Stranger>,
    pub open_roles: Vec<OtherStranger>,
}

fn describe_other(able: Able, world: &World, thing: &Thing) -> Result<Other> {
    // A scope that a wildcard makes redundant would still count once the wildcard was revoked.
    let every_scope = world.roles.ways_from(&able.held)?.scopes();
    let role_id = able.place.role();
    let in_full = world.every_way(role_id.unwrap_or_else(|| Id::known("")), &every_scope, thing)?;
    let ways = [&able.how].into_iter().chain(&in_full).flat_map(|how| how.scopes.iter().zip(&how.hooks));
    let ways: Map<_, _> = ways.collect();
    Ok(Other {
        place: able.place.shown(),
        by: able.how.by,
        scopes: ways.keys().map(|scope| scope.shown()).collect(),
        hooks: ways.values().map(|hook| hook.map(|hook| hook.role().shown())).collect(),
        is_in_part: role_id.is_some_and(Id::is_starred) && able.of_match.is_none(),
        marks: able.marks.words(),
    })
}

/// `able` are those who do not hold it.
pub fn describe_others<'a>(
    able: Vec<Able>,
    strangers: &'a [Stranger],
    world: &World,
    thing: &Thing,
) -> Result<OtherWays<'a>> {
    let mut named = Vec::new();
    for stranger in strangers {
        let how = world.how(stranger.actor.id, &stranger.actor.scopes, thing)?;
        // Of a chain of hooks, it is enough to name who starts it and the hook that can.
        let is_named = |by| by == By::Scope || (by == By::Hook && stranger.arrival.is_none());
        named.extend(how.filter(|how| is_named(how.by)).map(|how| (stranger, how)));
    }
    let mut open_roles = Vec::new();
    for by in [By::Scope, By::Hook] {
        let holdings =
            named.iter().filter(|(_, how)| how.by == by).map(|(one, how)| holding(one, how.scopes.clone()));
        open_roles.extend(
            open_roles_of(holdings, |_| Ok(Vec::new()))?.into_iter().map(|role| OtherStranger { role, by }),
        );
    }
    let open: Set<Place> = open_roles.iter().map(|one| Place::Role(one.role.role_id)).collect();
    let mut others: Vec<Other> =
        able.into_iter().map(|one| describe_other(one, world, thing)).try_collect()?;
    others.sort_by_key(|other| (other.by, !open.contains(&other.place)));
    Ok(OtherWays { others, strangers: named.into_iter().map(|(stranger, _)| stranger).collect(), open_roles })
}
