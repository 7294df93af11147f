//! What strangers gain and lose: as the ids that are open to them, through the hooks that those start, and by bindings.
//!
//! There is one rule for doubt: what may have been shut counts as shut before, and what may be open counts as open after.

use std::rc::Rc;

use itertools::Itertools;

use super::Worlds;
use super::bindings::{Bindings, compare_bindings};
use super::changes::{Change, Entrant, Of};
use super::sides::Sides;
use crate::Result;
use crate::collections::{Set, grouped};
use crate::text::{Held, Id, Scope, Shown};
use crate::verdict::Caveats;
use crate::world::{Ability, Actor, Binding, Earlier, HookGain, Start, World};

/// One stranger on both sides.
struct Pair {
    is: Actor,
    was: Option<Actor>,
    is_certain: bool,
}

impl Entrant {
    fn anyone(newcomers: Rc<[Shown]>, is_certain: bool) -> Self {
        Self { origins: Rc::new([Id::anonymous()]), newcomers, is_certain, gap: None, arrival: None }
    }
}

/// The gains of some hooks as changes, less what each of some actors held already.
fn as_changes(gains: Vec<HookGain>, actors: &[Option<&Actor>], entrant: &Entrant) -> Vec<Change> {
    let mut held: Set<Scope> = gains.iter().flat_map(|gain| &gain.gained).copied().collect();
    for actor in actors {
        if !held.is_empty() {
            let known = actor.map(|actor| actor.scopes.known_part()).unwrap_or_default();
            held.retain(|scope| known.can_do(*scope));
        }
    }
    let change = |HookGain { hook, had, mut gained }| {
        gained.retain(|scope| !held.contains(scope));
        let Actor { id, role_ids, scopes } = hook.actor;
        let newcomers = if had.is_none() { Rc::clone(&entrant.newcomers) } else { Rc::default() };
        Change {
            of: Of::Hook,
            id,
            listed_ids: role_ids,
            gained,
            lost: Vec::new(),
            regained: None,
            entrant: Some(Entrant { newcomers, arrival: Some(hook.arrival), ..entrant.clone() }),
            before: had.unwrap_or_else(|| Held::of(&[id.scope()])),
            after: scopes,
        }
    };
    gains.into_iter().map(change).collect()
}

/// What counts is the scopes that an id brings, and not its own name. `anonymous` is that of the old side.
fn direct_change(Pair { is, was, is_certain }: &Pair, anonymous: &Actor) -> Change {
    let before = was.as_ref().map(|was| was.scopes.clone()).unwrap_or_default();
    let mut change = Change::between(Of::Stranger, is.id, Rc::clone(&is.role_ids), before, is.scopes.clone());
    let (own, is_new) = (is.id.scope(), was.as_ref().is_none_or(|was| was.id != is.id));
    change.gained.retain(|scope| !anonymous.scopes.can_do(*scope) && !own.satisfies(*scope));
    change.lost.retain(|scope| !is_new && *scope != own);
    let newcomers = is_new.then(|| is.id.shown()).into_iter().collect();
    change.entrant = Some(Entrant { origins: Rc::new([is.id]), ..Entrant::anyone(newcomers, *is_certain) });
    change
}

fn scopes_that_start_hooks(world: &World, actor: &Actor) -> Held {
    world.links_of(actor.id, &actor.scopes).iter().map(|link| link.scope).collect()
}

/// Strangers who start hooks with the same scopes are followed together. Those that anyone can start are given once.
/// `anyone` is on the old side.
fn changes_through_hooks(
    pairs: &[Pair],
    Worlds { before, after }: &Worlds,
    anyone: &Ability,
) -> Result<Vec<Change>> {
    let anonymous = after.can([Start::from(&after.actor(Id::anonymous())?)], None)?;
    let groups = grouped(pairs, |Pair { is, was, is_certain }| {
        let started = was.as_ref().map(|was| scopes_that_start_hooks(before, was)).unwrap_or_default();
        (is.id == Id::anonymous(), *is_certain, scopes_that_start_hooks(after, is), started)
    });
    let mut changes = Vec::new();
    for ((is_anonymous, is_certain, starts, started), group) in
        groups.into_iter().filter(|(key, _)| !key.2.is_empty())
    {
        let id = group[0].is.id;
        let own =
            (!is_anonymous).then(|| after.can([Start::Holder(id, starts)], Some(&anonymous))).transpose()?;
        let earlier = before.can([Start::Holder(id, started)], Some(anyone))?;
        let gains = own.as_ref().unwrap_or(&anonymous).gains_over(&[anyone, &earlier], before)?;
        let origins: Rc<[Id]> = group.iter().map(|pair| pair.is.id).collect();
        let entrant = Entrant {
            origins: Rc::clone(&origins),
            ..Entrant::anyone(Shown::all(&origins).into(), is_certain)
        };
        changes.extend(as_changes(
            gains,
            &group.iter().map(|pair| pair.was.as_ref()).collect_vec(),
            &entrant,
        ));
    }
    Ok(changes)
}

/// A bound hook is compared with itself, or with nothing if the binding is new. Only for a pull request is it certain
/// that the same people could do all that anyone could.
fn changes_by_bindings(
    bindings: &Bindings,
    Worlds { before, after }: &Worlds,
    anyone: &Ability,
) -> Result<Vec<Change>> {
    let (anonymous, mut changes) = (before.actor(Id::anonymous())?, Vec::new());
    for (some, is_new) in [(&bindings.added, true), (&bindings.kept, false)] {
        for ((_, is_certain), group) in grouped(some, |binding| (binding.hook, binding.is_to_pull_requests()))
        {
            let starts = || group.iter().copied().map(Start::from);
            let as_it_was = (!is_new).then(|| before.can(starts(), None)).transpose()?;
            let earlier = is_certain.then_some(anyone).into_iter().chain(&as_it_was).collect_vec();
            let gains = after.can(starts(), None)?.gains_over(&earlier, before)?;
            let entrant = Entrant::anyone(group.iter().map(|binding| binding.name).collect(), is_certain);
            changes.extend(as_changes(gains, &[Some(&anonymous)], &entrant));
        }
    }
    Ok(changes)
}

/// All that strangers would gain if the hooks whose bindings are unknown were open. If those bindings are the same on
/// both sides, that is what the hooks gain themselves, and what they newly start.
fn changes_in_doubt(bindings: &Bindings, Worlds { before, after }: &Worlds) -> Result<Vec<Change>> {
    let (anonymous, mut changes) = (before.actor(Id::anonymous())?, Vec::new());
    for ((gap, may_be_new), group) in grouped(&bindings.unknown, |one| (one.gap.clone(), one.may_be_new)) {
        let mut started = after.can(group.iter().map(|one| Start::Message(Shown::of(""), one.hook)), None)?;
        let mut gains = Vec::new();
        if !may_be_new {
            for hook in started.hooks() {
                let had = before.actor(hook.actor.id)?.scopes;
                gains.push(HookGain {
                    gained: had.difference_to(&hook.actor.scopes).gained,
                    had: Some(had),
                    hook: hook.clone(),
                });
            }
            let gained = gains.iter().flat_map(|gain| &gain.gained).map(|scope| scope.widened());
            started = after.can([Start::Holder(Id::known(""), gained.collect())], None)?;
        }
        gains.extend(started.gains_over(&[], before)?);
        let entrant = Entrant::anyone(Rc::new([Shown::of(gap.reason())]), false);
        changes.extend(as_changes(gains, &[Some(&anonymous)], &Entrant { gap: Some(gap), ..entrant }));
    }
    Ok(changes)
}

/// Also gives the bindings that may be open on the new side.
pub fn find_stranger_changes(
    sides: &Sides,
    worlds: &Worlds,
    caveats: &mut Caveats,
) -> Result<(Vec<Change>, Vec<Binding>)> {
    let Worlds { before, after } = worlds;
    let mut pairs = Vec::new();
    for &id in &after.kinds.stranger_ids {
        let earlier = match after.kinds.pull_request_ids.contains(&id) {
            true => after.trust.policies.earlier(id, &before.trust.policies),
            false => Some(Earlier { id: Some(id), is_certain: true }),
        };
        if let Some(Earlier { id: old_id, is_certain }) = earlier {
            pairs.push(Pair {
                is: after.actor(id)?,
                was: old_id.map(|id| before.actor(id)).transpose()?,
                is_certain,
            });
        }
    }
    let bindings = compare_bindings(sides, worlds, caveats)?;
    let anonymous = before.actor(Id::anonymous())?;
    let anyone = before.can(
        [Start::from(&anonymous)].into_iter().chain(bindings.open_to_all.iter().map(Start::from)),
        None,
    )?;
    let mut changes = pairs.iter().map(|pair| direct_change(pair, &anonymous)).collect_vec();
    changes.extend(changes_through_hooks(&pairs, worlds, &anyone)?);
    changes.extend(changes_by_bindings(&bindings, worlds, &anyone)?);
    changes.extend(changes_in_doubt(&bindings, worlds)?);
    Ok((changes, bindings.all))
}
