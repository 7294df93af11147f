//! A deployment's roles, clients and hooks, checked and ready to be asked, and whose scopes a question is about.

mod clients;
mod entries;
mod holder;
mod hooks;

use std::rc::Rc;

use itertools::Itertools;

pub use self::clients::require_valid_clients;
pub(crate) use self::clients::{about_clients, about_fault, clients_in};
pub use self::entries::{
    Entries, Entry, Extent, Hook, HookGap, HookTask, Hooks, Kind, Listed, Marks, Source,
};
pub(crate) use self::holder::{Failure, added_for, client_holder};
pub use self::holder::{Holder, Names, Place, Subject, Wanted};
pub(crate) use self::hooks::{HooksMatter, bindings_for, passing, report_unknown_hooks};
use crate::collections::distinct;
use crate::spelling::nearest_to;
use crate::text::{ASSUME, Id, Roles, Scope};
use crate::verdict::{Caveats, Topic};
use crate::words::{about_encoding, quoted, some_of};
use crate::world::{Facts, Trust};
use crate::{Error, ErrorKind, Result, refuse};

pub const NO_SOURCE: &str = "say where the roles are: --from PATH, --root-url URL, or TASKCLUSTER_ROOT_URL";
pub(crate) const SOME_ROLES: &str =
    "the listing may have only some of the roles. Give a complete one, or add the rest with --root-url";
const SEE_LINT: &str = "`taskcluster-scopes lint` lists every mistake.";

/// Some roles, and their resolver. The default has none.
#[derive(Clone, Default)]
pub(crate) struct RoleList {
    pub entries: Rc<Entries>,
    pub ids: Rc<[Id]>,
    pub resolver: Roles,
}

impl RoleList {
    /// `subject` names them in an error.
    pub fn new(entries: Rc<Entries>, subject: &str) -> Result<Self> {
        let refusal = |reason: &str| {
            Error::input(format!(
                "the auth service would refuse {subject}: {reason}. {SEE_LINT}{}",
                about_encoding(reason)
            ))
        };
        if let Some((role, scope)) = entries.values().find_map(|role| Some((role, role.invalid.first()?))) {
            let problem = if scope.starts_with('"') { "printable ASCII" } else { "a string" };
            return Err(refusal(&format!("{scope} is not {problem}, in role {}", quoted(role.id.shown()))));
        }
        let resolver = Roles::new(entries.values().map(|role| (role.id, &role.scopes[..])));
        Ok(Self {
            resolver: resolver.map_err(|error| refusal(error.reason()))?,
            ids: entries.keys().copied().collect(),
            entries,
        })
    }

    pub fn facts<'a>(&'a self, trust: &'a Trust) -> Facts<'a> {
        Facts { role_ids: &self.ids, roles: &self.resolver, trust }
    }

    /// The scopes that a role lists, which are none if there is no such role.
    pub fn listed_by(&self, id: Id) -> &[Scope] {
        self.entries.get(&id).map_or(&[], |role| &role.scopes)
    }
}

#[derive(Clone)]
pub(crate) struct Deployment<'a> {
    pub roles: RoleList,
    pub extent: Extent,
    /// Kept for its clients and hooks.
    pub source: &'a dyn Source,
}

impl<'a> Deployment<'a> {
    pub fn open(source: &'a dyn Source, trust: &Trust, caveats: &mut Caveats) -> Result<Self> {
        let Listed { entries, extent, .. } = caveats.take(source.list(Kind::Roles))?;
        let Some(entries) = entries else {
            refuse!(
                "the listing has clients but no roles, without which they cannot be expanded. Add another --from, or --root-url."
            );
        };
        if extent != Extent::Whole {
            caveats.leave_out(Topic::Roles, SOME_ROLES);
        }
        check_trust(trust, &entries.keys().copied().collect_vec(), caveats)?;
        Ok(Self { roles: RoleList::new(entries, "these roles")?, extent, source })
    }
}

pub(crate) fn unknown_id<'a>(opening: &str, id: Id, ids: impl IntoIterator<Item = &'a Id>) -> Error {
    let id = id.shown();
    let near = nearest_to(id.strip_prefix(ASSUME).unwrap_or(&id), ids.into_iter().map(|id| id.shown()));
    let suggestions = near.iter().map(|other| format!("\n  {}", quoted(other))).join("");
    let question = if near.is_empty() { "" } else { " Did you mean:" };
    Error::new(ErrorKind::Absent, format!("{opening} {}.{question}{suggestions}", quoted(id)))
}

/// Leaves out what the auth service may make of these scopes, if that is more than is written.
pub(crate) fn check_replacements<'a>(
    scopes: impl IntoIterator<Item = &'a Scope>,
    topic: Topic,
    caveats: &mut Caveats,
) {
    let found = distinct(
        scopes.into_iter().filter(|scope| scope.has_replacement_pattern()).map(|scope| scope.shown()),
    );
    if !found.is_empty() {
        let reason = "The auth service reads $', $`, $& and $$ as replacement patterns when it fills in <..>";
        caveats.leave_out(topic, format!("what {} may grant cannot be checked. {reason}", some_of(found)));
    }
}

pub(crate) fn scopes_in(entries: &Entries) -> impl Iterator<Item = &Scope> {
    entries.values().flat_map(|entry| &entry.scopes)
}

/// A misspelt role or key would guard nothing.
pub(crate) fn check_trust(trust: &Trust, role_ids: &[Id], caveats: &mut Caveats) -> Result<()> {
    if let Some(unknown) =
        trust.untrusted.iter().find(|id| !role_ids.iter().any(|role_id| id.overlaps(*role_id)))
    {
        return Err(unknown_id("no role matches --untrusted", *unknown, role_ids));
    }
    let unused = trust.policies.unused_keys(role_ids);
    if !unused.is_empty() {
        let keys = some_of(unused.iter().map(|one| one.key));
        caveats
            .note(format!("no role's id names the repository of the policy for {keys}. Check the spelling"));
    }
    for (key, meant) in unused.iter().filter_map(|one| Some((quoted(one.key), quoted(one.meant?.shown())))) {
        let sentence =
            format!("the policy for {key} may be meant for {meant}. Correct it, or give that its own");
        caveats.leave_out(Topic::Gate, sentence);
    }
    Ok(())
}
