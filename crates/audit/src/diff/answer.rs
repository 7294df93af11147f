//! What `diff` says. docs/json.md has the meaning of each key.

use scopes::Expression;
use serde::Serialize;

use super::changes::{Change, Of};
use super::edits::ListEdit;
use super::{Accepted, FailOn, Limits};
use crate::Result;
use crate::collections::{Map, Set};
use crate::deployment::Place;
use crate::text::Shown;
use crate::world::{AboutStrangers, Holding, OpenRole, open_roles_of};

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diff {
    pub roles: Vec<HolderChange>,
    pub clients: Vec<HolderChange>,
    pub matches: Vec<HolderChange>,
    pub unlisted: Vec<HolderChange>,
    pub edits: Vec<Edit>,
    pub strangers: Vec<Shown>,
    pub stranger_gains: Vec<OpenRole>,
    #[serde(skip)]
    pub accepted: Vec<OpenRole>,
    pub unaccepted: Vec<OpenRole>,
    /// The names of those who could not act as the ids in `unaccepted` before.
    #[serde(skip)]
    pub newcomers: Vec<Shown>,
    pub causes: Vec<Edit>,
    pub policy_edits: Vec<PolicyEdit>,
    #[serde(flatten)]
    pub about_strangers: AboutStrangers,
    pub inactive: Vec<Shown>,
    /// The scopes of each client that is active again.
    #[serde(skip)]
    pub revivals: Map<Shown, Vec<Shown>>,
    #[serde(flatten)]
    pub losses: Losses,
    pub broken_hooks: Vec<BrokenHook>,
    pub changed: Counts,
    pub limits: Option<Limits>,
    #[serde(skip)]
    pub limit_warnings: Vec<String>,
    pub compared: Compared,
    pub gate: Option<Gate>,
    /// How many of the accepted scopes those strangers have already.
    pub spent: usize,
    /// What to add to the file of accepted gains. `None` unless that was asked for, and the comparison is whole.
    #[serde(skip)]
    pub additions: Option<Vec<Accepted>>,
    /// The same for what to remove from each of its entries.
    #[serde(skip)]
    pub removals: Option<Vec<Set<Shown>>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct HolderChange {
    #[serde(flatten)]
    pub place: Place,
    /// For an id that has no role of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Shown>,
    pub gained: Vec<Shown>,
    pub lost: Vec<Shown>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub revived: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Edit {
    #[serde(flatten)]
    pub place: Edited,
    pub change: EditKind,
    pub added: Vec<Shown>,
    pub removed: Vec<Shown>,
}

/// A role or a client, whose list is of scopes, or a hook, whose list is of bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Edited {
    Holder(Place),
    Hook { hook: Shown },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EditKind {
    Added,
    Edited,
    Deleted,
}

#[derive(Debug, Serialize)]
pub struct BrokenHook {
    pub hook: Shown,
    pub missing: Expression<Shown>,
}

/// `None` is for a repository without a policy.
#[derive(Debug, PartialEq, Eq, Hash, Serialize)]
pub struct PolicyEdit {
    pub repository: Shown,
    pub was: Option<String>,
    pub is: Option<String>,
}

/// The losses that are less than they seem, so that no one takes a scope to be gone while it is not.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Losses {
    pub still_anonymous: Vec<Shown>,
    pub lost_in_part: Vec<Shown>,
    /// For each starred role, what only some of the ids that it matches lose.
    #[serde(skip)]
    pub kept_by_narrower_ids: Map<Shown, Vec<Shown>>,
    #[serde(skip)]
    pub of_strangers: Vec<OpenRole>,
    #[serde(skip)]
    pub kept_by_some_strangers: Vec<Shown>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Counts {
    pub roles: usize,
    pub clients: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Compared {
    pub roles: bool,
    pub clients: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Gate {
    pub fail_on: FailOn,
    pub failed: bool,
}

impl EditKind {
    pub(super) fn between<T>(was: Option<T>, is: Option<T>) -> Self {
        match (was, is) {
            (None, _) => Self::Added,
            (_, None) => Self::Deleted,
            _ => Self::Edited,
        }
    }

    pub fn word(self) -> &'static str {
        ["added", "edited", "deleted"][self as usize]
    }
}

impl Edit {
    pub(super) fn of(edit: &ListEdit) -> Self {
        let (added, removed) = (Shown::all(&edit.added), Shown::all(&edit.removed));
        Self { place: Edited::Holder(edit.place.shown()), change: edit.kind, added, removed }
    }
}

pub(super) fn holder_changes(changes: &[&Change], of: Of) -> Vec<HolderChange> {
    let describe = |change: &&Change| {
        let listed = change.listed_ids.first().unwrap_or(&change.id).shown();
        HolderChange {
            place: if of == Of::Client { Place::Client(listed) } else { Place::Role(listed) },
            id: (of == Of::Unlisted).then(|| change.id.shown()),
            gained: Shown::all(&change.gained),
            lost: Shown::all(&change.lost),
            revived: change.regained.is_some(),
        }
    };
    changes.iter().filter(|change| change.of == of).map(describe).collect()
}

/// A starred role counts once, and a hook that strangers only come to reach does not count.
pub(super) fn count_holders(changes: &[&Change]) -> Counts {
    let of_roles = changes.iter().filter(|change| !matches!(change.of, Of::Client | Of::Hook));
    Counts {
        roles: of_roles.map(|change| change.listed_ids.first()).collect::<Set<_>>().len(),
        clients: changes.iter().filter(|change| change.of == Of::Client).count(),
    }
}

/// `gaining` are strangers who gain something, and `changes` all that are shown.
pub(super) fn open_roles_gaining<'a>(
    gaining: impl IntoIterator<Item = &'a Change>,
    changes: &[&Change],
) -> Result<Vec<OpenRole>> {
    let matches = changes.iter().filter(|change| change.of == Of::Match);
    let of_matches: Map<_, _> = matches.map(|change| (change.listed_ids[0], &change.gained)).collect();
    let is_certain = |change: &&Change| change.entrant.as_ref().is_some_and(|entrant| entrant.is_certain);
    let (certain, uncertain): (Vec<_>, Vec<_>) = gaining.into_iter().partition(is_certain);
    let mut open = Vec::new();
    for (changes, uncertain) in [(certain, false), (uncertain, true)] {
        let holding = |one: &Change| Holding {
            id: one.id,
            role_ids: one.listed_ids.clone(),
            scopes: one.gained.clone(),
        };
        let of_every_match =
            |role_id| Ok(of_matches.get(&role_id).map(|gained| gained.to_vec()).unwrap_or_default());
        let roles = open_roles_of(changes.into_iter().map(holding), of_every_match)?;
        open.extend(roles.into_iter().map(|role| OpenRole { uncertain, ..role }));
    }
    Ok(open)
}
