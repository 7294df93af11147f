//! Opens the two deployments that `diff` compares, and says what keeps the comparison from being whole.

use std::rc::Rc;

use super::Compared;
use crate::Result;
use crate::collections::distinct;
use crate::deployment::{
    Entries, Extent, Kind, Listed, RoleList, SOME_ROLES, Source, about_clients, about_fault,
    check_replacements, check_trust, require_valid_clients, scopes_in,
};
use crate::templates::Renderer;
use crate::text::Id;
use crate::verdict::{Caveats, Partial, Topic};
use crate::words::some_of;
use crate::world::{Facts, Trust};

/// The new side, which may tell of only a part of the deployment.
pub trait Proposal: Source {
    /// Its entries of a kind, laid over those of the old side. `None` if neither lists the kind.
    fn applied_to(&self, kind: Kind, old: &Listed) -> Partial<Result<Option<Entries>>>;

    /// Whether it lists or manages any entry of a kind.
    fn touches(&self, kind: Kind) -> bool;

    /// Whether it is a history repository without a folder of hooks.
    fn lacks_hooks_folder(&self) -> bool;
}

pub struct Settings<'a> {
    pub trust: &'a Trust,
    /// `None` if the policies before the change were not given.
    pub old_trust: Option<&'a Trust>,
    pub has_policies: bool,
    pub is_roles_only: bool,
    pub renderer: &'a dyn Renderer,
}

pub struct Side<'a> {
    pub roles: RoleList,
    pub clients: Rc<Entries>,
    pub source: &'a dyn Source,
    trust: &'a Trust,
}

/// Why there may be clients that neither side has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnseenClients {
    Refused,
    NotGiven,
}

pub struct Sides<'a> {
    pub before: Side<'a>,
    pub after: Side<'a>,
    pub is_hooks_folder_gone: bool,
    pub compared: Compared,
    /// `None` if there are none, or they do not count.
    pub unseen_clients: Option<UnseenClients>,
}

impl Side<'_> {
    pub fn facts(&self) -> Facts<'_> {
        self.roles.facts(self.trust)
    }
}

/// The roles, or the clients, of both sides.
#[derive(Default)]
struct Pair {
    before: Rc<Entries>,
    after: Rc<Entries>,
}

/// Where the old side lists none, no edit can be seen, so it is taken to be the same as the new.
fn pair_of(kind: Kind, old: &Listed, proposed: &dyn Proposal, caveats: &mut Caveats) -> Result<Pair> {
    let after = Rc::new(caveats.take(proposed.applied_to(kind, old))?.unwrap_or_default());
    check_replacements(scopes_in(&after), kind.topic(), caveats);
    Ok(Pair { before: old.entries.clone().unwrap_or_else(|| Rc::clone(&after)), after })
}

impl<'a> Sides<'a> {
    pub fn open(
        old: &'a dyn Source,
        proposed: &'a dyn Proposal,
        settings: &Settings<'a>,
        caveats: &mut Caveats,
    ) -> Result<Self> {
        let old_roles = caveats.take(old.list(Kind::Roles))?;
        let roles = pair_of(Kind::Roles, &old_roles, proposed, caveats)?;
        let old_clients =
            (!settings.is_roles_only).then(|| caveats.take(old.list(Kind::Clients))).transpose()?;
        let clients = old_clients
            .as_ref()
            .map(|old| pair_of(Kind::Clients, old, proposed, caveats))
            .transpose()?
            .unwrap_or_default();
        require_valid_clients(&clients.before)?;
        require_valid_clients(&clients.after)?;
        let faults =
            clients.before.values().chain(clients.after.values()).filter_map(|client| about_fault(client));
        faults.for_each(|sentence| caveats.leave_out(Topic::Clients, sentence));
        let (old_trust, trust) = (settings.old_trust.unwrap_or(settings.trust), settings.trust);
        let before = Side {
            roles: RoleList::new(roles.before, "the old roles")?,
            clients: clients.before,
            source: old,
            trust: old_trust,
        };
        let after = Side {
            roles: RoleList::new(roles.after, "the new roles")?,
            clients: clients.after,
            source: proposed,
            trust,
        };
        check_trust(
            trust,
            &distinct(before.roles.ids.iter().chain(after.roles.ids.iter()).copied()),
            caveats,
        )?;

        if old_roles.extent != Extent::Whole {
            caveats.leave_out(Topic::Roles, format!("on the old side, {SOME_ROLES}"));
        }
        if settings.has_policies && settings.old_trust.is_none() {
            let sentence = "without --old-policies, a repository that the change opens is not seen. If the policies are \
                            unchanged, give the same file";
            caveats.leave_out(Topic::Gate, sentence);
        }
        let unseen = old_clients.as_ref().and_then(about_clients);
        // A client that the new side leaves alone changes only through its roles, and those changes are seen.
        if let Some(unseen) = unseen.as_ref().filter(|_| proposed.touches(Kind::Clients)) {
            let names = some_of(after.clients.keys().map(|id| id.shown()));
            let examples = if names.is_empty() { names } else { format!(", such as {names},") };
            caveats.leave_out(
                Topic::Clients,
                format!("edits to clients{examples} cannot be seen. On the old side, {unseen}"),
            );
        }
        let is_refused = old_clients.as_ref().is_some_and(|listed| listed.failure.is_some());
        Ok(Self {
            before,
            after,
            is_hooks_folder_gone: proposed.lacks_hooks_folder(),
            compared: Compared {
                roles: old_roles.entries.is_some(),
                clients: old_clients.is_some() && unseen.is_none(),
            },
            unseen_clients: unseen
                .map(|_| if is_refused { UnseenClients::Refused } else { UnseenClients::NotGiven }),
        })
    }

    /// Of either side, sorted.
    pub fn role_ids(&self) -> Vec<Id> {
        sorted_ids(&self.before.roles.entries, &self.after.roles.entries)
    }

    pub fn client_ids(&self) -> Vec<Id> {
        sorted_ids(&self.before.clients, &self.after.clients)
    }
}

fn sorted_ids(before: &Entries, after: &Entries) -> Vec<Id> {
    let mut ids = distinct(before.keys().chain(after.keys()).copied());
    ids.sort_unstable();
    ids
}
