//! Finds the hooks that a change breaks: their task lacks a scope, and did not before. That is never a gap in the
//! comparison, so what cannot be told is a note.

use std::rc::Rc;

use itertools::Itertools;
use scopes::Expression;

use super::edits::ListEdit;
use super::sides::Sides;
use super::{BrokenHook, Limits, Worlds};
use crate::Result;
use crate::check::all_lacking;
use crate::collections::{Set, distinct, grouped, without};
use crate::deployment::{Hook, Hooks, passing};
use crate::templates::{Fired, Firing, scope_of};
use crate::text::{ASSUME, Held, HookName, Id, Required, Scope, all_of, shown};
use crate::verdict::{Caveats, Topic};
use crate::words::some_of;
use crate::world::World;

/// A hook's task is created with its role, and with what every caller has.
fn held_by(hook: HookName, world: &World) -> Result<Held> {
    world.roles.expand(&[hook.role().scope(), Id::anonymous().scope()])
}

/// Whether the edits take anything from a hook's role. A role that its task assumes may lose a scope for the worker too,
/// although the hook keeps that by a wildcard.
fn loses(hook: HookName, for_workers: &[Id], Worlds { before, after }: &Worlds) -> Result<bool> {
    let had = held_by(hook, before)?;
    let may_assume = |id: &Id| !had.overlapping(id.scope()).is_empty();
    Ok(for_workers.iter().any(may_assume) || !had.difference_to(&held_by(hook, after)?).lost.is_empty())
}

fn fired(hook: &Hook, world: &World, firing: &Firing) -> Result<Option<Fired>> {
    let held = held_by(hook.name, world)?;
    let fired = firing.fire(hook, &|task| all_lacking(task, &held, &world.roles), true);
    Ok(fired.ok().filter(|fired| fired.failure.is_none()))
}

/// What a hook newly lacks, or else why that is not known.
fn newly_lacking(
    [old, new]: [&Hook; 2],
    worlds: &Worlds,
    firing: &Firing,
) -> Result<Result<Vec<Required>, &'static str>> {
    const NO_TASK: &str = "no task could be rendered from it";
    let Some(now) = fired(new, &worlds.after, firing)? else { return Ok(Err(NO_TASK)) };
    if now.lacking.is_empty() && now.in_doubt.is_empty() {
        return Ok(Ok(Vec::new()));
    }
    let Some(earlier) = fired(old, &worlds.before, firing)? else { return Ok(Err(NO_TASK)) };
    // A scope with a part of the payload is lacking whatever that is, if nothing near it is held.
    let held = held_by(new.name, &worlds.after)?;
    let (for_queue, in_doubt) =
        (Set::from_iter(now.tasks.iter().flat_map(|task| &task.members)), Set::from_iter(&now.in_doubt));
    let is_hopeless = |need: &Required| {
        for_queue.contains(need) && need.scopes().all(|scope| held.overlapping(scope.widened()).is_empty())
    };
    let mut lacking = distinct(without(&now.lacking, &earlier.lacking));
    lacking.retain(|need| !in_doubt.contains(need) || is_hopeless(need));
    let has_new_doubt = !without(&now.in_doubt, &[earlier.in_doubt, earlier.lacking].concat()).is_empty();
    Ok(if lacking.is_empty() && has_new_doubt { Err("that depends on the payload") } else { Ok(lacking) })
}

/// A hook that the new side does not tell of is as it was.
fn after<'a>(old: &'a Rc<Hook>, new: &'a Hooks) -> Option<&'a Rc<Hook>> {
    new.entries.get(&old.name).or_else(|| (new.why_absent)(old.name).map(|_| old))
}

pub fn find_broken(
    sides: &Sides,
    worlds: &Worlds,
    edits: &[ListEdit],
    limits: &Limits,
    firing: &Firing,
    caveats: &mut Caveats,
) -> Result<Vec<BrokenHook>> {
    // The comparison says already that it is not whole.
    if !caveats.is_whole(&[Topic::Roles]) {
        return Ok(Vec::new());
    }
    let removals = edits.iter().filter(|edit| !edit.removed.is_empty());
    let removals = removals.filter_map(|edit| Some((edit.place.role()?, &edit.removed))).collect_vec();
    let is_for_worker = |scope: &Scope| {
        [ASSUME, "generic-worker:", "docker-worker:"].iter().any(|start| scope.can_be_under(start))
    };
    let for_workers =
        removals.iter().filter(|(_, scopes)| scopes.iter().any(is_for_worker)).map(|(id, _)| *id);
    let for_workers = for_workers.collect_vec();
    let is_losing = |hook: HookName| Ok(!removals.is_empty() && loses(hook, &for_workers, worlds)?);
    let is_shown = |hook: &HookName| limits.takes_holder(hook.role());
    let kinds = passing(worlds.before.kinds.hooks.iter().copied().filter(is_shown), is_losing)?;

    // The comparison of bindings has taken on what is left out of these.
    let mut known = Caveats::default();
    let new = known.take(sides.after.source.hooks(&[]))?;
    let old = known
        .take(sides.before.source.hooks(&kinds.iter().chain(new.entries.keys()).copied().collect_vec()))?;
    let has_own_role =
        |hook: &&HookName| worlds.before.actor(hook.role()).is_ok_and(|one| !one.role_ids.is_empty());
    let absent = kinds.iter().filter(|hook| !old.entries.contains_key(*hook)).filter(has_own_role);
    let mut untold: Set<_> =
        absent.filter_map(|hook| Some((*hook, (old.why_absent)(*hook)?.reason().to_owned()))).collect();
    let mut broken = Vec::new();
    for was in old.entries.values().filter(|hook| is_shown(&hook.name)).sorted_by_key(|hook| hook.name) {
        let Some(is) = after(was, &new) else { continue };
        if was.has_same_task_as(is) != Some(false) && !is_losing(was.name)? {
            continue;
        }
        let outcome = newly_lacking([was, is], worlds, firing)?;
        untold.extend(outcome.as_ref().err().map(|reason| (was.name, (*reason).to_owned())));
        let mut lacking = outcome.unwrap_or_default();
        lacking.retain(|need| scope_of(need).is_some_and(|scope| limits.takes_scope(scope)));
        let missing: Option<Expression<_>> = all_of(lacking.iter().map(shown).collect());
        broken.extend(missing.map(|missing| BrokenHook { hook: was.name.shown(), missing }));
    }
    for (reason, hooks) in grouped(untold, |(_, reason)| reason.clone()) {
        let names = some_of(hooks.iter().map(|(hook, _)| hook.shown()));
        caveats.note(format!("whether the change breaks the hook {names} is not known: {reason}"));
    }
    Ok(broken)
}
