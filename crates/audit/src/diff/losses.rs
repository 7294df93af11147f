//! Finds the losses that are less than they seem.

use itertools::Itertools;

use super::Losses;
use super::changes::{Change, Of};
use crate::Result;
use crate::collections::{Set, distinct};
use crate::text::{Held, Id, Scope, Shown, weaker_scopes};
use crate::world::{Binding, Holding, World, open_roles_of};

fn for_answer<'a>(scopes: impl IntoIterator<Item = &'a Scope>) -> Vec<Shown> {
    distinct(scopes).into_iter().map(|scope| scope.shown()).sorted().collect()
}

/// Whether some scopes keep a part of one that is lost. A weaker scope is a part of a stronger one.
fn keeps_part_of(kept: &Held, lost: Scope) -> bool {
    let has_some_of = |scope: Scope| kept.overlapping(scope).iter().any(|part| scope.satisfies(*part));
    has_some_of(lost) || weaker_scopes(lost).into_iter().any(has_some_of)
}

/// `world` is the new one.
pub fn qualify_losses(changes: &[&Change], world: &World, bindings: &[Binding]) -> Result<Losses> {
    let anonymous = world.actor(Id::anonymous())?.scopes;
    let all_lost = distinct(changes.iter().flat_map(|change| &change.lost));
    let still_anonymous: Set<&Scope> =
        all_lost.into_iter().filter(|scope| anonymous.covers(**scope)).collect();
    let lost_in_part =
        changes.iter().flat_map(|one| one.lost.iter().filter(|scope| keeps_part_of(&one.after, **scope)));

    // The wildcard of a starred role has whatever any id under it keeps.
    let kept_under = |change: &&Change| {
        let kept = world.actor(change.listed_ids[0])?.scopes;
        let is_kept = |scope: &&Scope| match scope.is_known() {
            true => kept.grants(**scope),
            false => !kept.overlapping(scope.widened()).is_empty(),
        };
        Ok((change.listed_ids[0].shown(), for_answer(change.lost.iter().filter(is_kept))))
    };
    let kept_by_narrower_ids =
        changes.iter().filter(|change| change.of == Of::Match).map(kept_under).collect::<Result<_>>()?;

    let losing = changes.iter().filter(|change| change.of == Of::Stranger).map(|change| Holding {
        id: change.id,
        role_ids: change.listed_ids.clone(),
        scopes: change.lost.iter().filter(|scope| !still_anonymous.contains(scope)).copied().collect(),
    });
    let losing = losing.collect_vec();
    let mut kept_by_some = distinct(losing.iter().flat_map(|one| &one.scopes));
    if !kept_by_some.is_empty() {
        let of_strangers: Held =
            world.strangers(bindings)?.iter().flat_map(|one| one.actor.scopes.iter().copied()).collect();
        kept_by_some.retain(|scope| of_strangers.covers(**scope));
    }
    Ok(Losses {
        still_anonymous: for_answer(still_anonymous),
        lost_in_part: for_answer(lost_in_part),
        kept_by_narrower_ids,
        kept_by_some_strangers: for_answer(kept_by_some),
        of_strangers: open_roles_of(losing, |_| Ok(Vec::new()))?,
    })
}
