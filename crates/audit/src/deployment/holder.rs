//! What a question is about: a holder, which is some clients, roles and scopes together, and its deployment.

use itertools::Itertools;
use scopes::scope;
use serde::Serialize;

use super::{
    Deployment, Kind, NO_SOURCE, RoleList, Source, about_fault, check_replacements, scopes_in, unknown_id,
};
use crate::text::{HookName, Id, Required, Scope, Shown};
use crate::verdict::{Caveats, Topic};
use crate::words::{marked, quoted};
use crate::world::{FROM_GITHUB, Trust};
use crate::{Error, ErrorKind, Result, refuse};

/// A role or a client. In JSON it is the key `roleId` or `clientId`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum Place<T = Shown> {
    #[serde(rename = "roleId")]
    Role(T),
    #[serde(rename = "clientId")]
    Client(T),
}

impl<T: Copy> Place<T> {
    pub fn id(self) -> T {
        let (Self::Role(id) | Self::Client(id)) = self;
        id
    }

    pub fn role(self) -> Option<T> {
        if let Self::Role(id) = self { Some(id) } else { None }
    }

    pub fn client(self) -> Option<T> {
        if let Self::Client(id) = self { Some(id) } else { None }
    }
}

impl Place<Id> {
    pub(crate) fn shown(self) -> Place {
        match self {
            Self::Role(id) => Place::Role(id.shown()),
            Self::Client(id) => Place::Client(id.shown()),
        }
    }

    /// The roles that some scopes assume.
    pub(crate) fn assumed_by(scopes: &[Scope]) -> Vec<Self> {
        scopes.iter().filter_map(|scope| scope.assumed()).map(Self::Role).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Holder {
    pub(crate) label: String,
    /// Unexpanded, and without `assume:anonymous`.
    pub(crate) scopes: Vec<Scope>,
    /// Its own clients and roles. A scope that is added to any of them reaches it.
    pub(crate) places: Vec<Place<Id>>,
    /// Whether it is a disabled or expired client, whose requests all fail.
    pub(crate) is_inactive: bool,
}

impl Holder {
    pub(crate) fn acting_with(label: String, scopes: Vec<Scope>) -> Self {
        Self { label, places: Place::assumed_by(&scopes), scopes, is_inactive: false }
    }

    pub fn of_hook(hook: HookName) -> Self {
        Self::acting_with(format!("the hook's role {}", hook.role().shown()), vec![hook.role().scope()])
    }
}

/// A holder as the options name it.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub clients: Vec<String>,
    pub roles: Vec<String>,
    pub scopes: Vec<String>,
}

/// Whose scopes to look at.
pub enum Wanted<'a> {
    Named(&'a Names),
    /// By a file of tasks.
    Implied(Holder),
    NoOne,
}

impl Wanted<'_> {
    pub fn needs_roles(&self) -> bool {
        match self {
            Self::Named(names) => !names.clients.is_empty() || !names.roles.is_empty(),
            Self::Implied(_) => true,
            Self::NoOne => false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// A file or a holder that the options name could not be opened.
    Mistaken,
    Unreachable,
}

pub struct Subject<'a> {
    pub(crate) holder: Option<Holder>,
    pub(crate) deployment: Option<Deployment<'a>>,
    /// The deployment's, or none.
    pub(crate) roles: RoleList,
    pub(crate) trust: &'a Trust,
    pub(crate) failure: Option<Failure>,
}

impl<'a> Subject<'a> {
    pub fn open(
        source: Option<&'a dyn Source>,
        wanted: Wanted,
        trust: &'a Trust,
        caveats: &mut Caveats,
    ) -> Result<Self> {
        if source.is_none() && wanted.needs_roles() {
            refuse!("{NO_SOURCE}");
        }
        let deployment = source.map(|source| Deployment::open(source, trust, caveats)).transpose()?;
        let holder = match wanted {
            Wanted::Named(names) => Some(named_holder(names, deployment.as_ref(), caveats)?),
            Wanted::Implied(holder) => Some(holder),
            Wanted::NoOne => None,
        };
        let roles = deployment.as_ref().map(|deployment| deployment.roles.clone()).unwrap_or_default();
        check_replacements(
            scopes_in(&roles.entries).chain(holder.iter().flat_map(|one| &one.scopes)),
            Topic::Roles,
            caveats,
        );
        if deployment.is_none() && holder.is_some() {
            let sentence = format!(
                "no roles were read, and one might grant what is missing. To check that, {NO_SOURCE}"
            );
            caveats.leave_out(Topic::Roles, sentence);
        }
        Ok(Self { holder, deployment, roles, trust, failure: None })
    }

    /// For `why` and `check --task`, which are still useful if that fails. It has no holder and no deployment.
    pub fn after_failure(error: Error, trust: &'a Trust, caveats: &mut Caveats) -> Self {
        let failure =
            if error.kind == ErrorKind::Unavailable { Failure::Unreachable } else { Failure::Mistaken };
        caveats.leave_out(Topic::Roles, error.message);
        Self { holder: None, deployment: None, roles: RoleList::default(), trust, failure: Some(failure) }
    }

    pub(crate) fn has_all_roles(&self, caveats: &Caveats) -> bool {
        self.deployment.is_some() && caveats.is_whole(&[Topic::Roles])
    }

    /// Whether something is granted. Without all the roles, a missing scope may still be, so that is `None`.
    pub(crate) fn is_granted(&self, is_held: bool, is_inactive: bool, caveats: &Caveats) -> Option<bool> {
        (is_inactive || is_held || self.has_all_roles(caveats)).then_some(is_held && !is_inactive)
    }
}

/// What the services add to a caller's scopes. The GitHub service looks for its own scope in a repository's role alone.
pub fn added_for<'a>(required: &Required, anonymous: &'a [Scope]) -> &'a [Scope] {
    if required.scopes().all(|scope| scope.starts_with(FROM_GITHUB)) { &[] } else { anonymous }
}

fn role_holder(id: Id, roles: &RoleList, caveats: &mut Caveats) -> Result<Holder> {
    if !roles.entries.contains_key(&id) {
        let starred = roles
            .ids
            .iter()
            .filter(|other| other.satisfies(id))
            .map(|other| quoted(other.shown()))
            .join(" and ");
        if starred.is_empty() {
            return Err(unknown_id("no role matches", id, roles.ids.iter()));
        }
        caveats.note(format!(
            "{} has no role of its own, so its scopes come from {starred}",
            quoted(id.shown())
        ));
    }
    Ok(Holder::acting_with(format!("role {}", id.shown()), vec![id.scope()]))
}

pub fn client_holder(id: Id, source: &dyn Source, caveats: &mut Caveats) -> Result<Holder> {
    let name = quoted(id.shown());
    let Some(client) = caveats.take(source.client(id))? else {
        let listed = caveats.take(source.list(Kind::Clients))?;
        if listed.entries.is_none() && listed.failure.is_none() {
            let message =
                format!("the listing has no clients. Add --root-url, or another --from that lists {name}.");
            return Err(Error::new(ErrorKind::NotListed, message));
        }
        return Err(unknown_id("there is no client", id, listed.entries.unwrap_or_default().keys()));
    };
    if let Some(sentence) = about_fault(&client) {
        refuse!("{sentence}");
    }
    let marks = client.marks.words();
    if client.marks.is_inactive() {
        caveats.note(format!(
            "the client {name} is {}, so its requests fail whatever its scopes",
            marks.join(" and ")
        ));
    }
    Ok(Holder {
        label: format!("client {}", marked(&id.shown(), &marks)),
        scopes: client.scopes.clone(),
        places: vec![Place::Client(id)],
        is_inactive: client.marks.is_inactive(),
    })
}

fn named_holder(names: &Names, deployment: Option<&Deployment>, caveats: &mut Caveats) -> Result<Holder> {
    if let Some(invalid) = names.scopes.iter().find(|one| !scope::is_valid(one)) {
        refuse!("{} is not a valid scope", quoted(invalid));
    }
    let mut parts = Vec::new();
    if let Some(Deployment { source, roles, .. }) = deployment {
        for id in &names.clients {
            parts.push(client_holder(Id::known(id), *source, caveats)?);
        }
        for id in &names.roles {
            parts.push(role_holder(Id::known(id), roles, caveats)?);
        }
    }
    for text in &names.scopes {
        let part = Holder::acting_with(format!("scope {text}"), vec![Scope::known(text)]);
        // A wildcard assumes many roles, so there is no one role to add a scope to.
        parts.push(if text.ends_with('*') { Holder { places: Vec::new(), ..part } } else { part });
    }
    Ok(Holder {
        label: parts.iter().map(|part| &part.label).join(", "),
        scopes: parts.iter().flat_map(|part| &part.scopes).copied().collect(),
        places: parts.iter().flat_map(|part| &part.places).copied().collect(),
        is_inactive: parts.iter().any(|part| part.is_inactive),
    })
}
