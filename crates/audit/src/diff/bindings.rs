//! Compares the bindings of the two sides. A hook that the new side does not tell of is as it was.

use std::rc::Rc;

use itertools::Itertools;

use super::sides::Sides;
use super::{Edit, EditKind, Edited, Worlds};
use crate::Result;
use crate::collections::{Map, Set, distinct, without};
use crate::deployment::{Hook, HookGap, Hooks, passing};
use crate::text::HookName;
use crate::verdict::Caveats;
use crate::world::{Binding, HookFinder, Node, Sureness};

pub struct Bindings {
    /// Of the hooks that were read. Where those of one side are not known, they are taken to be those of the other.
    pub before: Vec<Binding>,
    pub after: Vec<Binding>,
    pub added: Set<Binding>,
    /// Those that are as they were, may be open without any scope, and could bring a gain.
    pub kept: Vec<Binding>,
    /// The hooks that might have such a binding, or a new one.
    pub unknown: Vec<UnknownHook>,
    /// The old bindings that certainly fired for any pull request.
    pub open_to_all: Vec<Binding>,
    pub edits: Map<HookName, Edit>,
}

pub struct UnknownHook {
    pub hook: HookName,
    pub gap: HookGap,
    /// Whether strangers may come to start it, and not only go on doing so.
    pub may_be_new: bool,
}

/// Which hooks' bindings could matter.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// Beside those that gain something or are edited.
    pub hooks: &'a [HookName],
    /// Whether strangers can create new kinds of task, whose messages might start any hook.
    pub is_any: bool,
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
        let gains = |hook| Self::gains(self.worlds, hook);
        Ok(finder.find(&self.worlds.after, Node::Hook(hook), Sureness::May, gains)?.is_some())
    }
}

/// The hooks of both sides.
struct Both<'a> {
    old: Hooks<'a>,
    new: Hooks<'a>,
}

impl<'a> Both<'a> {
    fn read(sides: &'a Sides, wanted: &[HookName], caveats: &mut Caveats) -> Result<Self> {
        let mut new = caveats.take(sides.after.source.hooks(&[]))?;
        let old = caveats.take(
            sides.before.source.hooks(&wanted.iter().chain(new.entries.keys()).copied().collect_vec()),
        )?;
        for hook in new.entries.values_mut() {
            *hook = hook.updating(old.entries.get(&hook.name).map(Rc::as_ref));
        }
        Ok(Self { old, new })
    }

    /// The bindings of one side, and those of the other where its own are not known.
    fn bindings(own: &Hooks, other: &Hooks) -> Vec<Binding> {
        own.bindings().chain(other.bindings().filter(|binding| own.gap_of(binding.hook).is_some())).collect()
    }

    /// Whoever could send a message for one of these could start its hook as they can now. With another schema, they
    /// may be let in for the first time.
    fn lasting(&self, before: &[Binding]) -> Vec<Binding> {
        let schema_now = |hook| Some(self.new.entries.get(&hook)?.bindings.as_ref().ok()?.first()?.schema);
        let lasts = |old: &Binding| {
            old.schema.takes_all || schema_now(old.hook).is_none_or(|schema| schema == old.schema)
        };
        before.iter().copied().filter(lasts).collect()
    }

    fn edit_to(&self, hook: HookName) -> Option<Edit> {
        let [was, is] = [&self.old, &self.new].map(|side| side.entries.get(&hook));
        let names = |hook: Option<&Rc<Hook>>| {
            hook.iter().flat_map(|hook| hook.bindings.iter().flatten()).map(Binding::name).collect_vec()
        };
        let (added, removed) = (without(&names(is), &names(was)), without(&names(was), &names(is)));
        let is_known = self.old.gap_of(hook).is_none() && self.new.gap_of(hook).is_none();
        let edit = Edit {
            place: Edited::Hook { hook: hook.shown() },
            change: EditKind::between(was, is),
            added,
            removed,
        };
        Some(edit).filter(|edit| is_known && !(edit.added.is_empty() && edit.removed.is_empty()))
    }
}

fn unknown_hooks(
    Both { old, new }: &Both,
    sides: &Sides,
    gainers: &Gainers,
    wanted: Wanted,
) -> Result<Vec<UnknownHook>> {
    let world = &gainers.worlds.after;
    let may_start = |binding: &Binding| binding.is_to_queue() || world.may_be_open(binding);
    let keeping = new.entries.values().filter(|hook| hook.keeps_bindings.is_some()).map(|hook| hook.name);
    let bound: Set<HookName> =
        new.bindings().filter(may_start).map(|binding| binding.hook).chain(keeping).collect();
    let are_hooks_gone = sides.is_hooks_folder_gone && !old.entries.is_empty();
    let mut unknown = Vec::new();
    for &hook in distinct(world.kinds.hooks.iter().chain(old.entries.keys()).chain(new.entries.keys())) {
        let (gap, may_be_new) = match (old.gap_of(hook), new.gap_of(hook)) {
            (Some(was), Some(HookGap::NotGiven)) if !are_hooks_gone => {
                ((wanted.is_any || gainers.lead_from(hook)?).then_some(was), wanted.is_any)
            }
            (None, Some(HookGap::NotGiven)) if !are_hooks_gone => continue,
            (was, is) => (is.or(was.filter(|_| bound.contains(&hook))), true),
        };
        unknown.extend(gap.map(|gap| UnknownHook { hook, gap, may_be_new }));
    }
    Ok(unknown)
}

/// It tells each world of its bindings.
pub fn compare_bindings(
    sides: &Sides,
    worlds: &Worlds,
    wanted: Wanted,
    caveats: &mut Caveats,
) -> Result<Bindings> {
    let (world, gainers) = (&worlds.after, Gainers::new(worlds)?);
    let (both, after) = loop {
        let kinds =
            passing(world.kinds.hooks.iter().copied(), |hook| Ok(wanted.is_any || gainers.lead_from(hook)?))?;
        let both = Both::read(sides, &[&kinds, wanted.hooks].concat(), caveats)?;
        let after = Both::bindings(&both.new, &both.old);
        // A hook that can send a message to one that gains then matters too.
        if !world.bind(after.iter().copied())? {
            break (both, after);
        }
    };
    let before = Both::bindings(&both.old, &both.new);
    worlds.before.bind(both.lasting(&before))?;
    let added = Set::from_iter(without(&after, &before));
    let same = after.iter().copied().filter(|binding| !added.contains(binding) && world.may_be_open(binding));
    let names =
        distinct(both.old.entries.keys().chain(both.new.entries.keys()).copied()).into_iter().sorted();
    Ok(Bindings {
        kept: passing(same, |binding| gainers.lead_from(binding.hook))?,
        unknown: unknown_hooks(&both, sides, &gainers, wanted)?,
        edits: names.filter_map(|hook| Some((hook, both.edit_to(hook)?))).collect(),
        open_to_all: both.old.bindings().filter(Binding::is_open_to_all).collect(),
        before,
        after,
        added,
    })
}
