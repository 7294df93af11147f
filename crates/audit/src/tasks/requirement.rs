//! All the scopes that one task needs.

use scopes::Expression;

use super::payload::{Choices, WorkerNeeds};
use crate::collections::Set;
use crate::text::{Required, Scope, Shown};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Requirement {
    pub(crate) label: Shown,
    /// A template's task may come out in several ways, which share this. `None` for starting a hook, which is no task.
    pub(crate) number: Option<usize>,
    /// The queue requires all of them.
    pub(crate) members: Vec<Required>,
    pub(crate) lacks_scheduler: bool,
    /// The task's own.
    pub(crate) scopes: Vec<Scope>,
    pub(crate) worker: WorkerNeeds,
    pub(crate) unchecked: Vec<String>,
    pub(crate) notes: Vec<String>,
}

type Join<'a> = &'a dyn Fn(Scope, Scope) -> Option<Scope>;

fn zip_lists<T>(first: &[T], second: &[T], join: impl Fn(&T, &T) -> Option<T>) -> Option<Vec<T>> {
    (first.len() == second.len()).then(|| first.iter().zip(second).map(|(a, b)| join(a, b)).collect())?
}

fn zip_members(first: &Required, second: &Required, join: Join) -> Option<Required> {
    match (first, second) {
        (Expression::Scope(a), Expression::Scope(b)) => join(*a, *b).map(Expression::Scope),
        (Expression::AnyOf(a), Expression::AnyOf(b)) => {
            zip_lists(a, b, |a, b| zip_members(a, b, join)).map(Expression::AnyOf)
        }
        _ => None,
    }
}

/// Scopes of which one is enough.
pub(crate) fn any_of(choices: &Choices) -> Required {
    match choices[..] {
        [only] => Expression::Scope(only),
        _ => Expression::AnyOf(choices.iter().copied().map(Expression::Scope).collect()),
    }
}

impl Requirement {
    /// For something other than a task.
    pub(super) fn of_scope(label: Shown, scope: Scope) -> Self {
        let (scopes, worker, unchecked, notes) = Default::default();
        let members = vec![Expression::Scope(scope)];
        Self { label, number: None, members, lacks_scheduler: false, scopes, worker, unchecked, notes }
    }

    /// With each scope joined to the one at the same place in another. `None` if their shapes differ.
    pub(crate) fn zipped(&self, other: &Self, join: impl Fn(Scope, Scope) -> Option<Scope>) -> Option<Self> {
        let scopes = |a: &Choices, b: &Choices| zip_lists(a, b, |a, b| join(*a, *b));
        Some(Self {
            members: zip_lists(&self.members, &other.members, |a, b| zip_members(a, b, &join))?,
            scopes: scopes(&self.scopes, &other.scopes)?,
            worker: WorkerNeeds {
                needs: zip_lists(&self.worker.needs, &other.worker.needs, scopes)?,
                converted: zip_lists(&self.worker.converted, &other.worker.converted, scopes)?,
            },
            unchecked: (self.unchecked == other.unchecked).then(|| self.unchecked.clone())?,
            notes: self.notes.clone(),
            ..*self
        })
    }

    /// Whether it could need what another does, once its unknown parts are filled in.
    pub(crate) fn stands_for(&self, other: &Self) -> bool {
        self.zipped(other, |wide, one| wide.stands_for(one).then_some(wide)).is_some()
    }

    pub(crate) fn waive(&mut self, needs: &Set<&Required>) {
        self.members.retain(|member| !needs.contains(member));
        for list in [&mut self.worker.needs, &mut self.worker.converted] {
            list.retain(|choices| !needs.contains(&any_of(choices)));
        }
    }
}
