//! The bindings that bear on a question, and the hooks whose bindings are not known.

use super::{HookGap, Source};
use crate::Result;
use crate::collections::{distinct, grouped};
use crate::text::HookName;
use crate::verdict::{Caveats, Topic};
use crate::words::some_of;
use crate::world::{Binding, Node, Thing, World};

/// What a hook whose bindings are unknown does to an answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HooksMatter {
    /// It could change the verdict.
    Always,
    /// The same, but `--roles-only` waives those that were not given.
    IfGiven,
    /// It bears only on the advice.
    ForAdvice,
}

impl HooksMatter {
    pub fn unless(is_roles_only: bool) -> Self {
        if is_roles_only { Self::IfGiven } else { Self::Always }
    }
}

/// Says each reason once.
pub fn report_unknown_hooks(hooks: Vec<(HookName, HookGap)>, matter: HooksMatter, caveats: &mut Caveats) {
    for (gap, group) in grouped(hooks, |(_, gap)| gap.clone()) {
        let names = some_of(distinct(group.iter().map(|(hook, _)| hook.shown())));
        let sentence =
            format!("whether a binding lets strangers reach the hook {names} is not known: {}", gap.reason());
        match (matter, gap) {
            (HooksMatter::ForAdvice, _) | (HooksMatter::IfGiven, HookGap::NotGiven) => caveats.note(sentence),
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

/// The bindings of at least those hooks that can do a thing. It reports the ones that cannot be known.
pub fn bindings_for(
    thing: &Thing,
    world: &World,
    source: &dyn Source,
    matter: HooksMatter,
    caveats: &mut Caveats,
) -> Result<Vec<Binding>> {
    let can_do_it = |hook| Ok::<_, crate::Error>(world.hook_for(thing, Node::Hook(hook))?.is_some());
    let mut wanted = Vec::new();
    for &hook in &world.kinds.hooks {
        wanted.extend(can_do_it(hook)?.then_some(hook));
    }
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let hooks = caveats.take(source.hooks(&wanted))?;
    let mut unknown = Vec::new();
    for hook in distinct(wanted.iter().chain(hooks.entries.keys()).copied()) {
        if let Some(gap) = hooks.gap_of(hook) {
            unknown.extend(can_do_it(hook)?.then_some((hook, gap)));
        }
    }
    report_unknown_hooks(unknown, matter, caveats);
    Ok(hooks.bindings().collect())
}
