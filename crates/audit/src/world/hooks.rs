//! The scopes that start hooks.

use itertools::Itertools;

use super::IdSearch;
use crate::text::{HOOK_ROLE, HookName, Id, Scope, can_be_completed};
use crate::{Result, regex};

/// Only a `.taskcluster.yml` can use this one.
pub const FROM_GITHUB: &str = "github:trigger-hook:";
/// Each starts the hook that follows it, or returns a token that does.
pub const STARTS_HOOK: [&str; 4] =
    ["hooks:trigger-hook:", "hooks:get-trigger-token:", "hooks:reset-trigger-token:", FROM_GITHUB];

/// For a wildcard, whether any name under it can.
pub fn can_be_hook(name: HookName) -> bool {
    can_be_completed(&name.supposing("a/a"), regex!(r"^[A-Za-z0-9_-]+/[A-Za-z0-9_/-]+$"), "a/a")
}

pub fn scopes_that_start(hook: HookName) -> [Scope; 4] {
    STARTS_HOOK.map(|action| hook.widened().after(action))
}

/// The hook or the wildcard that a scope starts.
pub fn hook_named_by(scope: Scope) -> Option<HookName> {
    let action = STARTS_HOOK.into_iter().find(|action| {
        scope.starts_with(action) || (scope.is_starred() && scope.satisfies(Scope::known(action)))
    })?;
    Some(scope.strip_prefix(action).unwrap_or_else(|| HookName::known("*"))).filter(|hook| can_be_hook(*hook))
}

/// One hook of each kind, sorted.
pub fn find_kinds(search: &IdSearch) -> Result<Vec<HookName>> {
    let found = search.run(|start| start.then_any().can_be_under(HOOK_ROLE))?;
    let starts = std::iter::once(Id::known(HOOK_ROLE)).chain(found.starts).map(Id::then_any);
    let hooks = starts.chain(found.whole).filter_map(Id::hook);
    Ok(hooks.filter(|hook| !hook.is_starred() && can_be_hook(*hook)).sorted().dedup().collect())
}
