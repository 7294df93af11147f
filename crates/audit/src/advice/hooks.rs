//! What the advice has to say of a grant that starts a hook.

use std::rc::Rc;

use serde::Serialize;

use crate::Result;
use crate::collections::{Memo, without};
use crate::deployment::Subject;
use crate::text::{ASSUME, HookName, Id, Scope, Shown};
use crate::world::{Ability, FROM_GITHUB, Link, STARTS_HOOK, Start, Sureness, World, is_for_tasks};

/// `None` if the scopes start a hook, and its role was not read.
pub type Reaches = Option<Vec<Reach>>;

/// What a holder would newly reach through one hook.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Reach {
    pub role_id: Shown,
    pub scopes: Vec<Shown>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub uncertain: bool,
    /// Whether it takes a message from the queue, and so was found only because the hook's bindings were read.
    #[serde(skip)]
    pub is_by_message: bool,
}

/// An older scope that the holder has for the same hook, and the role that lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Replaced {
    pub scope: Shown,
    pub role_id: Option<Shown>,
}

/// For one holder. What it has worked out holds for one edition of the world's bindings.
pub struct HookAdviser {
    scopes: Vec<Scope>,
    id: Id,
    now: Memo<usize, Rc<(Vec<Link>, Ability)>>,
    gains: Memo<(Vec<Link>, usize), Vec<Reach>>,
}

impl HookAdviser {
    pub fn new(scopes: &[Scope], id: Id) -> Self {
        Self { scopes: scopes.to_vec(), id, now: Memo::default(), gains: Memo::default() }
    }

    fn now(&self, world: &World) -> Result<Rc<(Vec<Link>, Ability)>> {
        self.now.try_get(world.edition(), || {
            let held = world.roles.expand(&self.scopes)?;
            Ok(Rc::new((world.links_of(self.id, &held), world.can([Start::Holder(self.id, held)], None)?)))
        })
    }

    /// A scope for tasks may send a message only together with those that the holder has.
    fn links_with(&self, granted: &[Scope], world: &World) -> Result<Vec<Link>> {
        let matters =
            |scope: &Scope| scope.can_be_under(ASSUME) || (world.edition() > 0 && is_for_tasks(*scope));
        if !granted.iter().any(matters) {
            return Ok(world.links_by_scopes(self.id, granted).collect());
        }
        let links = world.links_of(self.id, &world.roles.expand(&[&self.scopes, granted].concat())?);
        Ok(if links.is_empty() { links } else { without(&links, &self.now(world)?.0) })
    }

    pub fn reached_with(&self, granted: &[Scope], subject: &Subject, world: &World) -> Result<Reaches> {
        let links = self.links_with(granted, world)?;
        if links.is_empty() || subject.deployment.is_none() {
            return Ok(links.is_empty().then(Vec::new));
        }
        let gains = self.gains.try_get((links.clone(), world.edition()), || {
            let gains =
                world.can([Start::Links(self.id, links)], None)?.gains_over(&[&self.now(world)?.1], world)?;
            let reaches = gains.into_iter().map(|gain| Reach {
                role_id: gain.hook.actor.id.shown(),
                scopes: Shown::all(&gain.gained),
                uncertain: gain.hook.arrival.sureness == Sureness::May,
                is_by_message: gain.hook.arrival.binding.is_some(),
            });
            Ok(reaches.collect())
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
