//! Compares the bindings of the two sides. A hook that the new side does not tell of is as it was.

use itertools::Itertools;

use super::Worlds;
use super::sides::Sides;
use crate::Result;
use crate::collections::{Set, distinct};
use crate::deployment::HookGap;
use crate::text::HookName;
use crate::verdict::Caveats;
use crate::world::{Binding, HookFinder, Node};

pub struct Bindings {
    /// Those of the new side that may be open.
    pub all: Vec<Binding>,
    pub added: Vec<Binding>,
    /// Those that are as they were, and could bring a gain.
    pub kept: Vec<Binding>,
    /// The hooks that might have either.
    pub unknown: Vec<UnknownHook>,
    /// The old bindings that certainly fired for any pull request.
    pub open_to_all: Vec<Binding>,
}

pub struct UnknownHook {
    pub hook: HookName,
    pub gap: HookGap,
    pub may_be_new: bool,
}

/// Finds the hooks that gain a scope, or start one that does.
struct Gainers<'a> {
    worlds: &'a Worlds,
    /// `None` if no hook gains.
    finder: Option<HookFinder>,
}

impl<'a> Gainers<'a> {
    fn new(worlds: &'a Worlds) -> Result<Self> {
        let gains = worlds.after.kinds.hooks.iter().map(|hook| Self::gains(worlds, *hook));
        Ok(Self {
            worlds,
            finder: gains.process_results(|mut all| all.contains(&true))?.then(HookFinder::default),
        })
    }

    fn gains(Worlds { before, after }: &Worlds, hook: HookName) -> Result<bool> {
        Ok(!before
            .actor(hook.role())?
            .scopes
            .difference_to(&after.actor(hook.role())?.scopes)
            .gained
            .is_empty())
    }

    fn lead_from(&self, hook: HookName) -> Result<bool> {
        let Some(finder) = &self.finder else { return Ok(false) };
        Ok(finder
            .find(&self.worlds.after, Node::Hook(hook), |hook| Self::gains(self.worlds, hook))?
            .is_some())
    }

    fn among<T: Copy>(&self, items: &[T], hook_of: fn(T) -> HookName) -> Result<Vec<T>> {
        items.iter().map(|item| Ok(self.lead_from(hook_of(*item))?.then_some(*item))).flatten_ok().collect()
    }
}

pub fn compare_bindings(sides: &Sides, worlds: &Worlds, caveats: &mut Caveats) -> Result<Bindings> {
    let (world, gainers) = (&worlds.after, Gainers::new(worlds)?);
    let proposed = caveats.take(sides.after.source.hooks(&[]))?;
    let given = proposed.bindings().filter(|binding| world.may_be_open(binding)).collect_vec();
    let mut wanted = gainers.among(&world.kinds.hooks, |hook| hook)?;
    wanted.extend(given.iter().map(|binding| binding.hook));
    let old = caveats.take(sides.before.source.hooks(&wanted))?;

    let old_names: Set<_> = old.bindings().map(|binding| (binding.hook, binding.name)).collect();
    let is_old = |binding: &Binding| {
        old.gap_of(binding.hook).is_some() || old_names.contains(&(binding.hook, binding.name))
    };
    let (mut same, added): (Vec<Binding>, Vec<_>) = given.iter().copied().partition(is_old);
    let untold = old
        .bindings()
        .filter(|one| world.may_be_open(one) && proposed.gap_of(one.hook).is_some())
        .collect_vec();
    same.extend(&untold);
    let [bound, rebound] =
        [&given, &added].map(|some| Set::from_iter(some.iter().map(|binding| binding.hook)));

    let mut unknown = Vec::new();
    let are_hooks_gone = sides.is_hooks_folder_gone && !old.entries.is_empty();
    for &hook in distinct(world.kinds.hooks.iter().chain(old.entries.keys()).chain(proposed.entries.keys())) {
        let (gap, may_be_new) = match (old.gap_of(hook), proposed.gap_of(hook)) {
            (Some(was), Some(HookGap::NotGiven)) if !are_hooks_gone => {
                (gainers.lead_from(hook)?.then_some(was), false)
            }
            (None, Some(HookGap::NotGiven)) if !are_hooks_gone => continue,
            (was, is) => (is.or(was.filter(|_| bound.contains(&hook))), true),
        };
        unknown.extend(gap.map(|gap| UnknownHook { hook, gap, may_be_new }));
    }
    let is_open_to_all =
        |one: &Binding| one.is_to_pull_requests() && one.takes_all && !rebound.contains(&one.hook);
    Ok(Bindings {
        all: [given, untold].concat(),
        added,
        kept: gainers.among(&same, |binding| binding.hook)?,
        unknown,
        open_to_all: old.bindings().filter(is_open_to_all).collect(),
    })
}
