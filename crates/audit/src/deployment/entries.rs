//! Roles, clients and hooks as a listing has them, and where to ask for them.

use std::fmt;
use std::rc::Rc;

use crate::Result;
use crate::collections::Map;
use crate::text::{HookName, Id, Scope};
use crate::verdict::{Partial, Topic};
use crate::world::{Binding, Schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Roles,
    Clients,
    Hooks,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.plural())
    }
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Roles, Self::Clients, Self::Hooks];

    pub fn noun(self) -> &'static str {
        self.plural().trim_end_matches('s')
    }

    /// Also the key of the API's list.
    pub fn plural(self) -> &'static str {
        ["roles", "clients", "hooks"][self as usize]
    }

    /// tc-admin's name for it.
    pub fn resource(self) -> &'static str {
        ["Role", "Client", "Hook"][self as usize]
    }

    pub fn topic(self) -> Topic {
        match self {
            Self::Roles => Topic::Roles,
            Self::Clients => Topic::Clients,
            Self::Hooks => Topic::Hooks,
        }
    }
}

/// A role or a client.
#[derive(Clone, Debug)]
pub struct Entry {
    pub id: Id,
    /// Those that are valid.
    pub scopes: Vec<Scope>,
    /// The JSON of each other thing that it lists as a scope.
    pub invalid: Vec<String>,
    /// A path or a URL.
    pub source: Rc<str>,
    pub marks: Marks,
    /// Why its marks are not known: a field that the auth service would refuse.
    pub fault: Option<Rc<str>>,
    pub is_from_tc_admin: bool,
    /// A hash of its description, an edit to which makes tc-admin update it.
    pub description: Option<u64>,
}

/// Why a client cannot make requests at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    pub is_disabled: bool,
    pub is_expired: bool,
}

impl Marks {
    pub fn is_inactive(self) -> bool {
        self.is_disabled || self.is_expired
    }

    pub fn words(self) -> Vec<&'static str> {
        self.is_disabled
            .then_some("disabled")
            .into_iter()
            .chain(self.is_expired.then_some("expired"))
            .collect()
    }
}

pub type Entries = Map<Id, Rc<Entry>>;

/// How much of a deployment's roles, or of its clients, a listing has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// A list, a history repository, or tc-admin's output if that manages them all.
    Whole,
    /// Files of one role or client each. However many there are, nothing says that they are all.
    Singles,
    /// Only what tc-admin manages, or none.
    Part,
}

#[derive(Clone, Debug)]
pub struct Listed {
    /// `None` if nothing lists this kind, not even as empty.
    pub entries: Option<Rc<Entries>>,
    pub extent: Extent,
    /// Why the deployment did not give them.
    pub failure: Option<String>,
}

#[derive(Clone)]
pub struct Hook {
    pub name: HookName,
    pub source: Rc<str>,
    /// Or else why they are not known.
    pub bindings: Result<Vec<Binding>, Rc<str>>,
    /// Its schema, if it has no key `bindings`. An update to a hook then leaves those as they are.
    pub keeps_bindings: Option<Schema>,
    pub is_scheduled: bool,
    /// Of the text of its template and schema.
    pub digest: u64,
    /// Templates are most of a deployment's bytes, and few questions need them.
    pub read_task: Rc<dyn Fn() -> Result<HookTask>>,
}

/// What decides the task that a hook creates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HookTask {
    /// In JSON, as is the schema.
    pub template: Rc<str>,
    pub schema: Option<Rc<str>>,
    pub is_bound: bool,
}

impl Hook {
    /// However each is laid out. `None` if either is not known.
    pub fn has_same_task_as(&self, other: &Self) -> Option<bool> {
        let parsed = |hook: &Self| {
            let HookTask { template, schema, .. } = (hook.read_task)().ok()?;
            let value_of = |json: &str| serde_json::from_str::<serde_json::Value>(json).ok();
            Some((value_of(&template)?, schema.as_deref().and_then(value_of)))
        };
        Some(
            self.is_scheduled == other.is_scheduled
                && (self.digest == other.digest || parsed(self)? == parsed(other)?),
        )
    }

    /// What it is once it has replaced an old one.
    pub fn updating(self: &Rc<Self>, old: Option<&Self>) -> Rc<Self> {
        let Some((schema, old)) = self.keeps_bindings.zip(old) else { return Rc::clone(self) };
        let bindings =
            old.bindings.clone().map(|all| all.into_iter().map(|one| Binding { schema, ..one }).collect());
        Rc::new(Self { bindings, ..Self::clone(self) })
    }
}

/// Why a hook's bindings are not known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum HookGap {
    NotGiven,
    Unreadable(Rc<str>),
}

impl HookGap {
    pub fn reason(&self) -> &str {
        match self {
            Self::NotGiven => "the hooks were not given",
            Self::Unreadable(reason) => reason,
        }
    }
}

/// The hooks that have been read.
pub struct Hooks<'a> {
    pub entries: Map<HookName, Rc<Hook>>,
    /// Why a hook that is not among those may exist all the same.
    pub why_absent: Box<dyn Fn(HookName) -> Option<HookGap> + 'a>,
}

impl Hooks<'_> {
    pub(crate) fn gap_of(&self, name: HookName) -> Option<HookGap> {
        match self.entries.get(&name) {
            Some(hook) => hook.bindings.as_ref().err().cloned().map(HookGap::Unreadable),
            None => (self.why_absent)(name),
        }
    }

    pub(crate) fn bindings(&self) -> impl Iterator<Item = Binding> {
        self.entries.values().flat_map(|hook| hook.bindings.iter().flatten().copied())
    }
}

/// Files, and a deployment for what those do not fully list. Nothing is fetched until it is asked for.
pub trait Source {
    /// A failure to get the roles is an error. Without the clients, most questions still have part of an answer.
    fn list(&self, kind: Kind) -> Partial<Result<Listed>>;

    /// The clients of the files alone.
    fn clients_in_files(&self) -> Partial<Result<Option<Entries>>>;

    /// One client, which a deployment may give although it does not list them.
    fn client(&self, id: Id) -> Partial<Result<Option<Rc<Entry>>>>;

    /// At least the wanted hooks, whose names may have an unknown part.
    fn hooks(&self, wanted: &[HookName]) -> Partial<Result<Hooks<'_>>>;
}
