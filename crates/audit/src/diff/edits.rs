//! The edits to what roles and clients list, which cause the changes.

use std::rc::Rc;

use itertools::Itertools;

use super::changes::{Change, Of};
use super::sides::Sides;
use super::{Edit, EditKind, PolicyEdit, Worlds};
use crate::Result;
use crate::collections::{Map, Memo, Set, distinct, without};
use crate::deployment::{Entries, Place};
use crate::text::{ASSUME, Held, HookName, Id, Scope};
use crate::world::{Cause, Link, World, ways_to};

#[derive(PartialEq, Eq, Hash)]
pub struct ListEdit {
    pub place: Place<Id>,
    pub kind: EditKind,
    pub added: Vec<Scope>,
    pub removed: Vec<Scope>,
}

fn edit_to(place: Place<Id>, sides: [&Entries; 2]) -> Option<ListEdit> {
    let [was, is] = sides.map(|entries| entries.get(&place.id()).map(|entry| &entry.scopes[..]));
    if was == is {
        return None;
    }
    let [before, after] = [was, is].map(Option::unwrap_or_default);
    let [added, removed] = [without(after, before), without(before, after)]
        .map(|some| some.into_iter().sorted().dedup().collect_vec());
    let kind = EditKind::between(was, is);
    (kind != EditKind::Edited || !added.is_empty() || !removed.is_empty()).then_some(ListEdit {
        place,
        kind,
        added,
        removed,
    })
}

pub fn find_edits(sides @ Sides { before, after, .. }: &Sides) -> Vec<ListEdit> {
    let of_roles = sides
        .role_ids()
        .into_iter()
        .map(|id| edit_to(Place::Role(id), [&before.roles.entries, &after.roles.entries]));
    let of_clients = sides
        .client_ids()
        .into_iter()
        .map(|id| edit_to(Place::Client(id), [&before.clients, &after.clients]));
    of_roles.chain(of_clients).flatten().collect()
}

/// The scopes of a set that may trigger a role.
fn triggers_in(held: &Held) -> &[Scope] {
    held.overlapping(Scope::known(ASSUME).then("*"))
}

/// The edits that may be behind some changes. `of_every_holder` are the same without the limit on holders.
pub fn edits_behind<'a>(
    edits: &'a [ListEdit],
    within_limits: &[&Change],
    of_every_holder: &[&Change],
    Worlds { before, after }: &Worlds,
) -> impl Iterator<Item = &'a ListEdit> + use<'a> {
    let clients: Set<Id> =
        within_limits.iter().filter(|one| one.of == Of::Client).map(|one| one.id).collect();
    let of_roles = of_every_holder.iter().filter(|change| change.of != Of::Client);
    let changed: Set<Id> = of_roles.flat_map(|change| change.listed_ids.iter().copied()).collect();
    let held = distinct(
        within_limits.iter().flat_map(|change| [&change.before, &change.after]).flat_map(triggers_in),
    );
    let triggered: Set<Id> = held
        .into_iter()
        .cartesian_product([before, after])
        .flat_map(|(scope, world)| world.roles.triggered_by(scope.widened()))
        .collect();
    edits.iter().filter(move |edit| match edit.place {
        Place::Client(id) => clients.contains(&id),
        Place::Role(id) => changed.contains(&id) && triggered.contains(&id),
    })
}

fn origins_of(changes: &[Change]) -> Vec<Id> {
    let lists = changes.iter().filter_map(|change| change.entrant.as_ref()).map(|entrant| &entrant.origins);
    distinct(lists.unique_by(|origins| origins.as_ptr()).flat_map(|origins| origins.iter().copied()))
}

/// The edits that add, to a role that a stranger has, something which leads to one of that stranger's gains, or that
/// starts a hook on the way to it. `world` is the new one.
pub fn edits_causing<'a>(
    edits: &'a [ListEdit],
    gaining: &[Change],
    world: &World,
) -> Result<Vec<&'a ListEdit>> {
    let steps = ways_to(gaining.iter().filter_map(|change| change.way_in().1));
    let links = steps
        .iter()
        .filter_map(|step| if let Cause::Scope(id, link) = step.cause { Some((id, link)) } else { None });
    let by_scope = links.flat_map(|(id, link)| {
        [Some(link.scope), link.message.and_then(|message| message.also)]
            .into_iter()
            .flatten()
            .map(move |scope| (id, scope))
    });
    let (mut starters, starts): (Set<Id>, Set<Scope>) = by_scope.unzip();
    starters.extend(origins_of(gaining).into_iter().filter(|_| !steps.is_empty()));
    let starters: Vec<_> = starters.into_iter().map(|id| world.actor(id)).try_collect()?;
    let of_starters = distinct(starters.iter().flat_map(|actor| triggers_in(&actor.scopes)).copied());
    let starts = Vec::from_iter(starts);

    let adding = edits.iter().filter(|edit| !edit.added.is_empty());
    let mut undecided: Map<Id, &ListEdit> =
        adding.filter_map(|edit| Some((edit.place.role()?, edit))).collect();
    let (triggered, brought, mut causes) =
        (Memo::<Scope, Rc<[Id]>>::default(), Memo::default(), Set::default());
    let holdings = gaining.iter().map(|change| (triggers_in(&change.after), &change.gained));
    for (triggers, gained) in holdings.chain([(&of_starters[..], &starts)]) {
        for scope in triggers.iter().take(if undecided.is_empty() { 0 } else { usize::MAX }) {
            let edited =
                || world.roles.triggered_by(*scope).filter(|id| undecided.contains_key(id)).collect();
            for &id in triggered.get(*scope, edited).iter() {
                let Some(edit) = undecided.get(&id) else { continue };
                let added = || {
                    world.roles.expand(&edit.added.iter().map(|scope| scope.filled_in(id, id)).collect_vec())
                };
                let brought: Held = brought.try_get(id, added)?;
                if gained.iter().any(|scope| brought.grants(*scope)) {
                    undecided.swap_remove(&id);
                    causes.insert(Place::Role(id));
                }
            }
        }
    }
    Ok(edits.iter().filter(|edit| causes.contains(&edit.place)).collect())
}

/// The edits to the bindings by which some strangers come to their gains.
pub fn binding_edits_causing(gaining: &[Change], edits: &Map<HookName, Edit>) -> Vec<Edit> {
    let steps = ways_to(gaining.iter().filter_map(|change| change.way_in().1));
    let by_message =
        steps.iter().filter(|step| !matches!(step.cause, Cause::Scope(_, Link { message: None, .. })));
    let hooks: Set<HookName> = by_message.map(|step| step.node.name()).collect();
    edits
        .iter()
        .filter(|(hook, edit)| hooks.contains(*hook) && !edit.added.is_empty())
        .map(|(_, edit)| edit.clone())
        .collect()
}

/// The changes to the policies of some strangers' repositories.
pub fn policy_edits(gaining: &[Change], Worlds { before, after }: &Worlds) -> Vec<PolicyEdit> {
    let edits = origins_of(gaining).into_iter().filter_map(|id| {
        let [was, is] = [before, after].map(|world| world.trust.policies.words_for(id));
        Some(PolicyEdit { repository: id.repository()?.name.widened().shown(), was, is })
    });
    distinct(edits.filter(|edit| edit.was != edit.is))
}
