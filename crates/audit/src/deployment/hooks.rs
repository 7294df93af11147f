//! The bindings that bear on a question, and the hooks whose bindings are not known.

use itertools::Itertools;

use super::{HookGap, Source};
use crate::Result;
use crate::collections::{distinct, grouped};
use crate::text::HookName;
use crate::verdict::{Caveats, Topic};
use crate::words::some_of;
use crate::world::{Binding, World};

/// What a hook whose bindings are unknown does to an answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HooksMatter {
    /// It could change the verdict.
    Always,
    /// The same, but `--roles-only` waives those that were not given.
    IfGiven,
    /// It bears only on the advice about a place.
    ForPlace,
    /// Or about the scopes to grant.
    ForGrant,
}

impl HooksMatter {
    pub fn unless(is_roles_only: bool) -> Self {
        if is_roles_only { Self::IfGiven } else { Self::Always }
    }
}

/// Says each reason once.
pub fn report_unknown_hooks(hooks: Vec<(HookName, HookGap)>, matter: HooksMatter, caveats: &mut Caveats) {
    let whom = if matter == HooksMatter::ForGrant { "the holder, with that grant," } else { "strangers" };
    for (gap, group) in grouped(hooks, |(_, gap)| gap.clone()) {
        let names = some_of(distinct(group.iter().map(|(hook, _)| hook.shown())));
        let sentence =
            format!("whether a binding lets {whom} reach the hook {names} is not known: {}", gap.reason());
        match (matter, gap) {
            (HooksMatter::ForPlace | HooksMatter::ForGrant, _)
            | (HooksMatter::IfGiven, HookGap::NotGiven) => {
                caveats.note(sentence);
            }
            (_, HookGap::NotGiven) => {
                caveats.leave_out(
                    Topic::Hooks,
                    sentence + ". Add them with --from or --root-url, or give --roles-only",
                );
            }
            (_, HookGap::Unreadable(_)) => caveats.leave_out(Topic::Hooks, sentence),
        }
    }
}

/// The items that pass a test which may fail.
pub fn passing<T: Copy>(
    items: impl IntoIterator<Item = T>,
    test: impl Fn(T) -> Result<bool>,
) -> Result<Vec<T>> {
    items.into_iter().map(|item| Ok(test(item)?.then_some(item))).flatten_ok().collect()
}

/// The bindings of at least the hooks that matter. It tells the world of them, and reports those that cannot be known.
pub fn bindings_for(
    matters: impl Fn(HookName) -> Result<bool>,
    world: &World,
    source: &dyn Source,
    matter: HooksMatter,
    caveats: &mut Caveats,
) -> Result<Vec<Binding>> {
    loop {
        let wanted = passing(world.kinds.hooks.iter().copied(), &matters)?;
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let hooks = caveats.take(source.hooks(&wanted))?;
        // A hook that can send a message to one of these then matters too.
        if world.bind(hooks.bindings())? {
            continue;
        }
        let unknown = distinct(wanted.iter().chain(hooks.entries.keys()).copied());
        let unknown = passing(unknown, |hook| Ok(hooks.gap_of(hook).is_some() && matters(hook)?))?;
        report_unknown_hooks(
            unknown.into_iter().filter_map(|hook| Some((hook, hooks.gap_of(hook)?))).collect(),
            matter,
            caveats,
        );
        return Ok(hooks.bindings().collect());
    }
}
