//! What strangers gain and lose: as the ids that are open to them, through the hooks that those start, and by bindings.
//!
//! There is one rule for doubt: what may have been shut counts as shut before, and what may be open counts as open after.

use std::rc::Rc;

use itertools::Itertools;

use super::Worlds;
use super::bindings::{Bindings, Wanted, compare_bindings};
use super::changes::{Change, Entrant, Of};
use super::sides::Sides;
use crate::Result;
use crate::collections::{Memo, Set, grouped};
use crate::text::{Held, HookName, Id, Scope, Shown};
use crate::verdict::Caveats;
use crate::world::{Ability, Actor, Arrival, Binding, Earlier, HookGain, Start, Sureness, is_for_tasks};

/// One stranger on both sides.
pub struct Pair {
    pub is: Actor,
    pub was: Option<Actor>,
    is_certain: bool,
}

pub struct Strangers {
    pub pairs: Vec<Pair>,
    pub bindings: Bindings,
    pub changes: Vec<Change>,
}

impl Pair {
    /// Whether the change opens a repository to them, or opens it wider.
    fn is_opening(&self) -> bool {
        self.was.as_ref().is_none_or(|was| was.id != self.is.id)
    }
}

impl Entrant {
    fn anyone(newcomers: Rc<[Shown]>, is_certain: bool) -> Self {
        Self {
            origins: Rc::new([Id::anonymous()]),
            newcomers,
            is_opening: false,
            is_certain,
            gap: None,
            arrival: None,
        }
    }
}

/// Who is newly let in on the way to a hook: the entrant, and a new binding to the queue. A doubt is named by its binding
/// alone, so that accepting it accepts no one for certain.
fn newcomers_by(arrival: &Arrival, entrant: &Entrant, bindings: &Bindings) -> Rc<[Shown]> {
    match arrival.binding {
        Some(binding) if arrival.sureness == Sureness::May => Rc::new([binding.name()]),
        Some(binding) if bindings.added.contains(&binding) => {
            entrant.newcomers.iter().copied().chain([binding.name()]).collect()
        }
        _ => Rc::clone(&entrant.newcomers),
    }
}

/// The gains of some hooks as changes, less what each of some actors held already.
fn as_changes(
    gains: Vec<HookGain>,
    actors: &[Option<&Actor>],
    entrant: &Entrant,
    bindings: &Bindings,
) -> Vec<Change> {
    let mut held: Set<Scope> = gains.iter().flat_map(|gain| &gain.gained).copied().collect();
    for actor in actors {
        if !held.is_empty() {
            let known = actor.map(|actor| actor.scopes.known_part()).unwrap_or_default();
            held.retain(|scope| known.can_do(*scope));
        }
    }
    let names = Memo::default();
    let change = |HookGain { hook, had, mut gained }| {
        gained.retain(|scope| !held.contains(scope));
        let (Actor { id, role_ids, scopes }, arrival) = (hook.actor, hook.arrival);
        let newcomers =
            || names.get((arrival.binding, arrival.sureness), || newcomers_by(&arrival, entrant, bindings));
        let entrant = Entrant {
            newcomers: if had.is_none() { newcomers() } else { Rc::default() },
            is_opening: entrant.is_opening && had.is_none(),
            is_certain: entrant.is_certain && arrival.sureness > Sureness::May,
            arrival: Some(arrival),
            ..entrant.clone()
        };
        Change {
            of: Of::Hook,
            id,
            listed_ids: role_ids,
            gained,
            lost: Vec::new(),
            regained: None,
            entrant: Some(entrant),
            before: had.unwrap_or_else(|| Held::of(&[id.scope()])),
            after: scopes,
        }
    };
    gains.into_iter().map(change).collect()
}

/// What counts is the scopes that an id brings, and not its own name. `anonymous` is that of the old side.
fn direct_change(pair @ Pair { is, was, is_certain }: &Pair, anonymous: &Actor) -> Change {
    let before = was.as_ref().map(|was| was.scopes.clone()).unwrap_or_default();
    let mut change = Change::between(Of::Stranger, is.id, Rc::clone(&is.role_ids), before, is.scopes.clone());
    let (own, is_opening) = (is.id.scope(), pair.is_opening());
    change.gained.retain(|scope| !anonymous.scopes.can_do(*scope) && !own.satisfies(*scope));
    change.lost.retain(|scope| !is_opening && *scope != own);
    let newcomers = is_opening.then(|| is.id.shown()).into_iter().collect();
    change.entrant =
        Some(Entrant { origins: Rc::new([is.id]), is_opening, ..Entrant::anyone(newcomers, *is_certain) });
    change
}

/// Strangers with the same links are followed together. The hooks that anyone can start are given once. `anyone` is on
/// the old side.
fn changes_through_hooks(
    pairs: &[Pair],
    bindings: &Bindings,
    worlds: &Worlds,
    anyone: &Ability,
) -> Result<Vec<Change>> {
    let Worlds { before, after } = worlds;
    let anonymous = after.can([Start::from(&after.actor(Id::anonymous())?)], None)?;
    let groups = grouped(pairs, |pair @ Pair { is, was, is_certain }| {
        let old_links = was.as_ref().map(|was| before.links_of(was.id, &was.scopes)).unwrap_or_default();
        (
            after.links_of(is.id, &is.scopes),
            old_links,
            is.id == Id::anonymous(),
            *is_certain,
            pair.is_opening(),
        )
    });
    let mut changes = Vec::new();
    for ((links, old_links, is_anonymous, is_certain, is_opening), group) in groups {
        if links.is_empty() {
            continue;
        }
        let id = group[0].is.id;
        let own =
            (!is_anonymous).then(|| after.can([Start::Links(id, links)], Some(&anonymous))).transpose()?;
        let earlier = before.can([Start::Links(id, old_links)], Some(anyone))?;
        let gains = own.as_ref().unwrap_or(&anonymous).gains_over(&[anyone, &earlier], before)?;
        let origins: Rc<[Id]> = group.iter().map(|pair| pair.is.id).collect();
        let entrant = Entrant { is_opening, ..Entrant::anyone(Shown::all(&origins).into(), is_certain) };
        let actors = group.iter().map(|pair| pair.was.as_ref()).collect_vec();
        changes.extend(as_changes(gains, &actors, &Entrant { origins, ..entrant }, bindings));
    }
    Ok(changes)
}

/// A hook that may be open without any scope is compared with itself, or with nothing if the binding is new. Only for a
/// pull request is it certain that the same people could do all that anyone could.
fn changes_by_bindings(
    bindings: &Bindings,
    Worlds { before, after }: &Worlds,
    anyone: &Ability,
) -> Result<Vec<Change>> {
    let (anonymous, mut changes) = (before.actor(Id::anonymous())?, Vec::new());
    let added = bindings.added.iter().copied().filter(|binding| after.may_be_open(binding)).collect_vec();
    for (some, is_new) in [(&added, true), (&bindings.kept, false)] {
        for ((_, is_certain), group) in grouped(some, |binding| (binding.hook, binding.is_to_pull_requests()))
        {
            let starts = || group.iter().copied().map(Start::from);
            let as_it_was = (!is_new).then(|| before.can(starts(), None)).transpose()?;
            let earlier = is_certain.then_some(anyone).into_iter().chain(&as_it_was).collect_vec();
            let gains = after.can(starts(), None)?.gains_over(&earlier, before)?;
            let entrant = Entrant::anyone(group.iter().map(|binding| binding.name()).collect(), is_certain);
            changes.extend(as_changes(gains, &[Some(&anonymous)], &entrant, bindings));
        }
    }
    Ok(changes)
}

/// All that strangers would gain if the hooks whose bindings are unknown were open. If nothing new could start those, that
/// is what the hooks gain themselves, and what they newly start.
fn changes_in_doubt(bindings: &Bindings, Worlds { before, after }: &Worlds) -> Result<Vec<Change>> {
    let (anonymous, mut changes) = (before.actor(Id::anonymous())?, Vec::new());
    for ((gap, may_be_new), group) in grouped(&bindings.unknown, |one| (one.gap.clone(), one.may_be_new)) {
        let mut started = after
            .can(group.iter().map(|one| Start::Message(Shown::of(""), one.hook, Sureness::Sure)), None)?;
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
        let entrant =
            Entrant { gap: Some(gap.clone()), ..Entrant::anyone(Rc::new([Shown::of(gap.reason())]), false) };
        changes.extend(as_changes(gains, &[Some(&anonymous)], &entrant, bindings));
    }
    Ok(changes)
}

fn changes_for(pairs: &[Pair], bindings: &Bindings, worlds: &Worlds) -> Result<Vec<Change>> {
    let anonymous = worlds.before.actor(Id::anonymous())?;
    let rebound: Set<HookName> = bindings.added.iter().map(|binding| binding.hook).collect();
    let open_to_all =
        bindings.open_to_all.iter().filter(|binding: &&Binding| !rebound.contains(&binding.hook));
    let anyone =
        worlds.before.can([Start::from(&anonymous)].into_iter().chain(open_to_all.map(Start::from)), None)?;
    let mut changes = pairs.iter().map(|pair| direct_change(pair, &anonymous)).collect_vec();
    changes.extend(changes_through_hooks(pairs, bindings, worlds, &anyone)?);
    changes.extend(changes_by_bindings(bindings, worlds, &anyone)?);
    changes.extend(changes_in_doubt(bindings, worlds)?);
    Ok(changes)
}

fn pairs_in(Worlds { before, after }: &Worlds) -> Result<Vec<Pair>> {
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
    Ok(pairs)
}

/// `hooks` are more whose bindings are wanted.
pub fn compare_strangers(
    sides: &Sides,
    worlds: &Worlds,
    hooks: &[HookName],
    caveats: &mut Caveats,
) -> Result<Strangers> {
    let (pairs, mut is_any) = (pairs_in(worlds)?, false);
    loop {
        let bindings = compare_bindings(sides, worlds, Wanted { hooks, is_any }, caveats)?;
        let changes = changes_for(&pairs, &bindings, worlds)?;
        if is_any || !changes.iter().flat_map(|change| &change.gained).any(|scope| is_for_tasks(*scope)) {
            return Ok(Strangers { pairs, bindings, changes });
        }
        is_any = true;
    }
}
