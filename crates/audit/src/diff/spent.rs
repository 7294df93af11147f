//! The accepted scopes that are spent: the strangers whom the entry is for have them already, on the old side.

use std::rc::Rc;

use super::accepted::Entries;
use super::strangers::{Pair, Strangers};
use super::{Accepted, Worlds};
use crate::Result;
use crate::collections::{Map, Memo, Set};
use crate::text::{Held, HookName, Id, Scope, Shown};
use crate::world::{Ability, Start, Sureness, World};

/// The hooks whose bindings decide whether these entries are spent.
pub fn hooks_in(accepted: &[Accepted]) -> Vec<HookName> {
    let ids = accepted.iter().map(|entry| Id::known(&entry.role_id));
    ids.filter_map(|id| if id.is_starred() { id.any_match() } else { id }.hook()).collect()
}

/// Tells whether a name in `startedBy` could start a hook on the old side.
struct Starters<'a> {
    world: &'a World,
    pairs: Map<Shown, &'a Pair>,
    bindings: Map<Shown, Vec<HookName>>,
    abilities: Memo<Shown, Rc<Ability>>,
}

impl Starters<'_> {
    fn could_start(&self, name: Shown, hook: HookName) -> Result<bool> {
        let was = self.pairs.get(&name).and_then(|pair| pair.was.as_ref());
        let bound = self.bindings.get(&name).into_iter().flatten();
        let starts =
            bound.map(|hook| Start::Message(name, *hook, Sureness::Sure)).chain(was.map(Start::from));
        let ability = self.abilities.try_get(name, || self.world.can(starts, None).map(Rc::new))?;
        // A binding's name accepts a doubt too.
        Ok(ability.reaches(hook) >= Some(if was.is_some() { Sureness::Sends } else { Sureness::May }))
    }
}

/// For each entry, its spent scopes. None that accepts a gain of this very change is among them.
pub fn find_spent(
    accepted: &[Accepted],
    strangers: &Strangers,
    Worlds { before, .. }: &Worlds,
) -> Result<Vec<Set<Shown>>> {
    if accepted.is_empty() {
        return Ok(Vec::new());
    }
    let Strangers { pairs, bindings, changes } = strangers;
    let entries = Entries::of(accepted);
    // Whether all the strangers that have been looked at have each scope of an entry.
    let mut are_had = Map::<usize, Vec<bool>>::default();
    let mut look_at = |place: usize, scopes: &[Scope], is_had: &dyn Fn(Scope) -> bool| {
        let so_far = are_had.entry(place).or_insert_with(|| vec![true; scopes.len()]);
        so_far.iter_mut().zip(scopes).for_each(|(is_spent, scope)| *is_spent = *is_spent && is_had(*scope));
    };

    let anonymous = before.actor(Id::anonymous())?.scopes;
    for Pair { is, was, .. } in pairs {
        let has = |scope| anonymous.can_do(scope) || was.as_ref().is_some_and(|was| was.scopes.can_do(scope));
        entries.covering(is.id).for_each(|(place, scopes)| look_at(place, &scopes, &has));
    }
    let mut starters = Starters {
        world: before,
        pairs: pairs.iter().map(|pair| (pair.is.id.shown(), pair)).collect(),
        bindings: Map::default(),
        abilities: Memo::default(),
    };
    bindings
        .before
        .iter()
        .for_each(|binding| starters.bindings.entry(binding.name()).or_default().push(binding.hook));
    for stranger in before.strangers(&bindings.before)? {
        let Some(hook) = stranger.arrival.map(|arrival| arrival.node.name()) else { continue };
        for (place, scopes) in entries.covering(stranger.actor.id) {
            let could: Vec<bool> = accepted[place]
                .started_by
                .iter()
                .map(|name| starters.could_start(*name, hook))
                .collect::<Result<_>>()?;
            look_at(place, &scopes, &|scope| !could.contains(&false) && stranger.actor.scopes.can_do(scope));
        }
    }
    // No role may single out the other ids under a starred entry, so they are no kind of their own.
    for (place, flags) in &mut are_had {
        let role_id = Id::known(&accepted[*place].role_id);
        if role_id.is_starred() && accepted[*place].only_as.is_none() {
            let least = before.actor(role_id.any_match())?;
            for (scope, is_spent) in accepted[*place].scopes.iter().zip(flags) {
                let scope = Scope::known(scope).filled_in(role_id, least.id);
                *is_spent = *is_spent && (anonymous.can_do(scope) || least.scopes.can_do(scope));
            }
        }
    }
    for change in changes.iter().filter(|change| !change.gained.is_empty()) {
        let gained = Held::of(&change.gained);
        for (place, scopes) in entries.covering(change.id) {
            // An entry that covers no stranger of the old side is not spent, so this may not be the first look at one.
            if are_had.contains_key(&place) {
                let is_in_use = |at: usize| {
                    [scopes[at], Scope::known(&accepted[place].scopes[at])]
                        .iter()
                        .any(|one| !gained.overlapping(*one).is_empty())
                };
                are_had[&place]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, is_spent)| *is_spent = *is_spent && !is_in_use(at));
            }
        }
    }
    let spent_of = |(place, entry): (usize, &Accepted)| {
        let flags = are_had.get(&place).into_iter().flatten();
        entry.scopes.iter().zip(flags).filter(|(_, is_spent)| **is_spent).map(|(scope, _)| *scope).collect()
    };
    Ok(accepted.iter().enumerate().map(spent_of).collect())
}
