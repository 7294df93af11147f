//! Which of the strangers' gains a team has accepted, and the entries that would accept the rest.
//!
//! An entry reads as a role does. If `repo:org/*` gains `cache:<..>`, each repository gains a scope of its own, and no
//! plain scope short of `cache:*` would accept them all. So a starred entry fills in `<..>` too:
//!
//! ```text
//! entry        {"roleId": "repo:org/*", "scopes": ["cache:<..>"]}
//! accepts      cache:app:pull-request  for  repo:org/app:pull-request,  and no other cache
//! ```
//!
//! An entry is for those who could already act as its id. Someone who is newly let in has to be named: a pull request by
//! its very id, and whoever starts a hook in `startedBy`. If they come in because a repository is opened, the entry has
//! to say that too.

use itertools::Itertools;

use super::changes::{Change, Of};
use crate::collections::{Map, Set, without};
use crate::text::{Held, Id, Matcher, OfId, PARAMETER, Part, Scope, Shown};
use crate::world::Binding;

/// An entry of the file, as it is written.
#[derive(Clone, Debug)]
pub struct Accepted {
    pub role_id: Shown,
    pub only_as: Option<Shown>,
    pub started_by: Vec<Shown>,
    pub accepts_opening: bool,
    pub scopes: Vec<Shown>,
}

struct Entry {
    role_id: Id,
    only_as: Option<Id>,
    /// Whom it lets in.
    names: Set<Shown>,
    accepts_opening: bool,
    scopes: Vec<Scope>,
}

impl Entry {
    /// Its scopes for an id that its role covers. `only_as` narrows it, and `<..>` may be a part of that.
    fn filled_in_for(&self, id: Id) -> Option<Vec<Scope>> {
        match self.only_as.unwrap_or(self.role_id) {
            pattern if self.only_as.is_some() && pattern.contains(PARAMETER) => {
                let parameter = pattern.with_parameter_as_any().parameter_for(id)?;
                Some(
                    self.scopes
                        .iter()
                        .map(|scope| scope.replace(Part::known(PARAMETER), parameter))
                        .collect(),
                )
            }
            pattern => pattern
                .satisfies(id)
                .then(|| self.scopes.iter().map(|scope| scope.filled_in(self.role_id, id)).collect()),
        }
    }
}

#[derive(Default)]
pub struct Entries {
    all: Vec<Entry>,
    role_ids: Matcher<OfId>,
    by_role: Map<Id, Vec<usize>>,
}

impl Entries {
    pub fn of<'a>(accepted: impl IntoIterator<Item = &'a Accepted>) -> Self {
        let mut entries = Self::default();
        accepted.into_iter().for_each(|entry| entries.add(entry));
        entries
    }

    fn add(&mut self, Accepted { role_id, only_as, started_by, accepts_opening, scopes }: &Accepted) {
        let entry = Entry {
            role_id: Id::known(role_id),
            only_as: only_as.map(|id| Id::known(&id)),
            names: started_by.iter().copied().chain([only_as.unwrap_or(*role_id)]).collect(),
            accepts_opening: *accepts_opening,
            scopes: scopes.iter().map(|scope| Scope::known(scope)).collect(),
        };
        self.role_ids.insert(entry.role_id);
        self.by_role.entry(entry.role_id).or_default().push(self.all.len());
        self.all.push(entry);
    }

    /// The place of each entry that covers an id, with its scopes for that id.
    pub fn covering(&self, id: Id) -> impl Iterator<Item = (usize, Vec<Scope>)> {
        let places = self.role_ids.matching(id).flat_map(|role_id| &self.by_role[&role_id]);
        places.filter_map(move |place| Some((*place, self.all[*place].filled_in_for(id)?)))
    }

    /// Of a stranger's gains, those that some newcomer to the id is not accepted for, or that no entry accepts.
    fn unaccepted_of(&self, change: &Change) -> Vec<Scope> {
        let covering = self.covering(change.id).map(|(place, filled)| (&self.all[place], filled));
        let covering =
            covering.filter(|(entry, _)| entry.accepts_opening || !change.is_opening()).collect_vec();
        if covering.is_empty() {
            return change.gained.clone();
        }
        let naming = |newcomer: &Shown| {
            let names = [Some(*newcomer), Binding::with_widest_schema(*newcomer)];
            covering
                .iter()
                .positions(|(entry, _)| names.iter().flatten().any(|name| entry.names.contains(name)))
                .collect_vec()
        };
        let mut lists: Set<Vec<usize>> = change.newcomers().iter().map(naming).collect();
        if lists.is_empty() {
            lists.insert((0..covering.len()).collect());
        }
        // Those as written count too, since a role without a star can grant a `<..>` as plain text.
        let scopes_of = |at: &usize| covering[*at].0.scopes.iter().chain(&covering[*at].1).copied();
        let accepted: Vec<Held> =
            lists.iter().map(|list| list.iter().flat_map(scopes_of).collect()).collect();
        change
            .gained
            .iter()
            .copied()
            .filter(|scope| !accepted.iter().all(|held| held.covers(*scope)))
            .collect()
    }

    /// The changes of the strangers who gain something, twice: with only the gains that are accepted, and with only the others.
    pub fn split(&self, gaining: &[&Change]) -> (Vec<Change>, Vec<Change>) {
        let (mut accepted, mut unaccepted) = (Vec::new(), Vec::new());
        for change in gaining {
            let left = self.unaccepted_of(change);
            for (changes, gained) in
                [(&mut accepted, without(&change.gained, &left)), (&mut unaccepted, left)]
            {
                changes.extend((!gained.is_empty()).then(|| Change { gained, ..(*change).clone() }));
            }
        }
        (accepted, unaccepted)
    }
}

/// The entries that accept just these gains. An id that stands for any repository or account needs a starred entry.
/// Those come first, widest first, so that no narrower entry repeats one.
pub fn entries_accepting(unaccepted: &[Change]) -> Vec<Accepted> {
    let (mut entries, mut added) = (Entries::default(), Vec::new());
    let width = |change: &&Change| change.id.around_unknown().map_or(usize::MAX, |(before, _)| before.len());
    for change in unaccepted.iter().sorted_by_key(width) {
        let (role_id, newcomers) = (change.id.widened(), change.newcomers());
        let is_particular = !newcomers.is_empty() && change.of == Of::Stranger && !change.id.is_known();
        let parameter =
            change.id.strip_start(role_id.stem()).filter(|_| !is_particular && !change.id.is_known());
        let as_written = |scope: Scope| {
            parameter.map_or(scope, |text| scope.replace(text, Part::known(PARAMETER))).shown()
        };
        let entry = Accepted {
            role_id: role_id.shown(),
            only_as: is_particular.then(|| change.id.shown()),
            started_by: if change.of == Of::Hook { newcomers.to_vec() } else { Vec::new() },
            accepts_opening: change.is_opening(),
            scopes: entries.unaccepted_of(change).into_iter().map(as_written).collect(),
        };
        if !entry.scopes.is_empty() {
            entries.add(&entry);
            added.push(entry);
        }
    }
    added
}
