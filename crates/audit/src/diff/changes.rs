//! What each holder gains and loses between two deployments.
//!
//! Every client and every listed role is expanded on both sides. For each starred role, so is the one id that stands for
//! all that it matches. Any other id gets its scopes from those roles, so if none of these changes, nothing does. Under a
//! limit that is not enough to say who is affected, and one id of each kind is expanded too.

use std::rc::Rc;

use itertools::Itertools;

use super::Worlds;
use super::sides::Sides;
use crate::Result;
use crate::collections::Set;
use crate::deployment::{Entry, HookGap};
use crate::text::{Difference, Held, Id, Matcher, Scope, Shown};
use crate::world::{Arrival, IdSearch};

/// Whose change it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Of {
    Role,
    /// Every id that a starred role matches.
    Match,
    Unlisted,
    Client,
    Stranger,
    /// A hook that strangers can start, with only what is new to them.
    Hook,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub of: Of,
    /// The one that was expanded.
    pub id: Id,
    /// The client, or the roles that the id triggers, narrowest first.
    pub listed_ids: Rc<[Id]>,
    pub gained: Vec<Scope>,
    pub lost: Vec<Scope>,
    /// For a client that was disabled or expired and no longer is, all its scopes.
    pub regained: Option<Vec<Scope>>,
    /// For strangers and their hooks.
    pub entrant: Option<Entrant>,
    pub before: Held,
    pub after: Held,
}

/// How strangers come to gain something. Many changes share its lists.
#[derive(Clone, Debug)]
pub struct Entrant {
    /// The ids that they have.
    pub origins: Rc<[Id]>,
    /// The names of those who could not act as the id that gains before.
    pub newcomers: Rc<[Shown]>,
    /// Whether they are let in because a repository is opened.
    pub is_opening: bool,
    pub is_certain: bool,
    /// Why it is not even known whether there is such a way in.
    pub gap: Option<HookGap>,
    /// For a hook.
    pub arrival: Option<Rc<Arrival>>,
}

impl Change {
    pub fn between(of: Of, id: Id, listed_ids: Rc<[Id]>, before: Held, after: Held) -> Self {
        let Difference { gained, lost } = before.difference_to(&after);
        Self { of, id, listed_ids, gained, lost, regained: None, entrant: None, before, after }
    }

    pub fn has_effect(&self) -> bool {
        !self.gained.is_empty() || !self.lost.is_empty() || self.regained.is_some()
    }

    pub fn gap(&self) -> Option<&HookGap> {
        self.entrant.as_ref()?.gap.as_ref()
    }

    pub fn is_opening(&self) -> bool {
        self.entrant.as_ref().is_some_and(|entrant| entrant.is_opening)
    }

    pub fn newcomers(&self) -> &[Shown] {
        self.entrant.as_ref().map_or(&[], |entrant| &entrant.newcomers)
    }

    pub fn way_in(&self) -> (Id, Option<&Rc<Arrival>>) {
        (self.id, self.entrant.as_ref().and_then(|entrant| entrant.arrival.as_ref()))
    }
}

/// Whoever assumes a deleted role still gets what starred roles grant for it.
fn change_to_role(worlds: &Worlds, of: Of, id: Id, listed_ids: Rc<[Id]>) -> Result<Change> {
    Ok(Change::between(of, id, listed_ids, worlds.before.actor(id)?.scopes, worlds.after.actor(id)?.scopes))
}

fn change_to_client(sides: &Sides, id: Id) -> Result<Change> {
    let [was, is] = [&sides.before, &sides.after].map(|side| side.clients.get(&id));
    let scopes_of =
        |client: Option<&Rc<Entry>>| client.map(|client| client.scopes.clone()).unwrap_or_default();
    let before = sides.before.roles.resolver.expand(&scopes_of(was))?;
    let after = sides.after.roles.resolver.expand(&scopes_of(is))?;
    let mut change = Change::between(Of::Client, id, Rc::new([id]), before, after);
    if let Some((was, is)) = was.zip(is).map(|(was, is)| (was.marks, is.marks)) {
        // If the new listing leaves out `disabled` or `expires`, the client may be active again, so that counts too.
        if (was.is_disabled && !is.is_disabled) || (was.is_expired && !is.is_expired) {
            change.regained = Some(change.after.to_vec());
        } else if !was.is_inactive() && is.is_inactive() {
            (change.lost, change.after) = (change.before.to_vec(), Held::default());
        }
    }
    Ok(change)
}

/// The changes to listed roles, their matches and clients.
pub fn find_changes(sides: &Sides, worlds: &Worlds) -> Result<Vec<Change>> {
    let role_ids = sides.role_ids();
    let of_roles = role_ids.iter().map(|id| change_to_role(worlds, Of::Role, *id, Rc::new([*id])));
    let starred = role_ids.iter().filter(|id| id.is_starred());
    let of_matches = starred.map(|id| change_to_role(worlds, Of::Match, id.any_match(), Rc::new([*id])));
    let of_clients = sides.client_ids().into_iter().map(|id| change_to_client(sides, id));
    of_roles.chain(of_matches).chain(of_clients).filter_ok(Change::has_effect).collect()
}

/// The changes to ids that have no role of their own, but get other scopes than the starred role that matches them.
pub fn find_unlisted_changes(sides: &Sides, worlds: &Worlds) -> Result<Vec<Change>> {
    let role_ids = sides.role_ids();
    let found = IdSearch::new(&[&worlds.before.roles, &worlds.after.roles], &role_ids, &[]).run(|_| true)?;
    let (listed, matcher) = (Set::from_iter(&role_ids), Matcher::from_iter(role_ids.iter().copied()));
    let kinds = found.starts.into_iter().filter(|start| !listed.contains(&start.then("*"))).map(Id::then_any);
    let ids = kinds.chain(found.whole.into_iter().filter(|id| !listed.contains(id))).sorted();
    ids.map(|id| change_to_role(worlds, Of::Unlisted, id, matcher.matching(id).collect()))
        .filter_ok(Change::has_effect)
        .collect()
}
