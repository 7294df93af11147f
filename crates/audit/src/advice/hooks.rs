//! What the advice has to say of a grant that starts a hook.

use std::rc::Rc;

use serde::Serialize;

use crate::Result;
use crate::collections::Memo;
use crate::deployment::Subject;
use crate::text::{ASSUME, Held, HookName, Id, Scope, Shown};
use crate::world::{Ability, FROM_GITHUB, STARTS_HOOK, Start, World};

/// `None` if the scopes start a hook, and its role was not read.
pub type Reaches = Option<Vec<Reach>>;

/// What a holder would newly reach through one hook.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reach {
    pub role_id: Shown,
    pub scopes: Vec<Shown>,
}

/// An older scope that the holder has for the same hook, and the role that lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Replaced {
    pub scope: Shown,
    pub role_id: Option<Shown>,
}

/// For one holder.
pub struct HookAdviser {
    scopes: Vec<Scope>,
    id: Id,
    now: Memo<(), Rc<Ability>>,
    gains: Memo<Held, Vec<Reach>>,
}

impl HookAdviser {
    pub fn new(scopes: &[Scope], id: Id) -> Self {
        Self { scopes: scopes.to_vec(), id, now: Memo::default(), gains: Memo::default() }
    }

    pub fn reached_with(&self, granted: &[Scope], subject: &Subject, world: &World) -> Result<Reaches> {
        let links = match granted.iter().any(|scope| scope.can_be_under(ASSUME)) {
            true => world.links_of(self.id, &world.roles.expand(granted)?),
            false => world.links_among(self.id, granted),
        };
        if links.is_empty() || subject.deployment.is_none() {
            return Ok(links.is_empty().then(Vec::new));
        }
        let starts: Held = links.iter().map(|link| link.scope).collect();
        let can = |scopes| world.can([Start::Holder(self.id, scopes)], None);
        let gains = self.gains.try_get(starts.clone(), || {
            let now = self.now.try_get((), || can(world.roles.expand(&self.scopes)?).map(Rc::new))?;
            let gains = can(starts)?.gains_over(&[&now], world)?.into_iter();
            Ok(gains
                .map(|gain| Reach { role_id: gain.hook.actor.id.shown(), scopes: Shown::all(&gain.gained) })
                .collect())
        });
        gains.map(Some)
    }

    pub fn replaced_by(&self, needed: &[Scope], world: &World) -> Result<Vec<Replaced>> {
        let [directly, ..] = STARTS_HOOK;
        let hooks = needed.iter().filter_map(|scope| scope.strip_prefix(FROM_GITHUB));
        let older: Vec<Scope> = hooks.map(|hook: HookName| hook.after(directly)).collect();
        if older.is_empty() {
            return Ok(Vec::new());
        }
        let ways = world.roles.ways_from(&self.scopes)?;
        let held = ways
            .back_from(&older)
            .filter_map(|mut way| way.next())
            .filter(|(scope, _)| scope.starts_with(directly));
        Ok(held
            .map(|(scope, role_id)| Replaced { scope: scope.shown(), role_id: role_id.map(Id::shown) })
            .collect())
    }
}
