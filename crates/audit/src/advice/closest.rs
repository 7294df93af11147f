//! The held scope for the same action that comes nearest to a needed one.
//!
//! For the needed `queue:create-task:high:web/win11-a2`, the action is `queue:create-task:` and the target is
//! `web/win11-a2`. Of the held scopes for that action, the one whose target agrees for longest wins, at any priority.

use std::cmp::Reverse;

use itertools::Itertools;
use scopes::scope::satisfies;
use serde::Serialize;

use crate::regex;
use crate::text::{CREATE_TASK, Held, PRIORITIES, Repository, Scope, Shown, taken_in_place_of};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Closest {
    pub needed: Shown,
    pub scope: Shown,
    pub has: String,
    pub needs: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instead: Option<Shown>,
    /// People do mend a task by choosing another pool or cache. They do not by reading another secret.
    #[serde(skip)]
    pub is_pool_or_cache: bool,
}

struct Form<'a> {
    action: &'a str,
    /// Its place among the priorities.
    priority: Option<usize>,
    target: &'a str,
}

impl<'a> Form<'a> {
    /// Most actions have two words, as `secrets:get:` does.
    fn of(scope: &'a str) -> Option<Self> {
        let action =
            regex!(r"^[^:]*:(?:create-task:project|(?:capability|feature):(?:device:)?[^:]*|[^:]*):?");
        let (action, rest) = scope.split_at(action.find(scope)?.end());
        let with_priority = rest.split_once(':').and_then(|(word, target)| {
            Some(Self { action, priority: Some(PRIORITIES.iter().position(|one| *one == word)?), target })
        });
        with_priority.or(Some(Self { action, priority: None, target: rest }))
    }

    fn is_for_worker(&self) -> bool {
        self.action.starts_with("generic-worker:") || self.action.starts_with("docker-worker:")
    }

    fn is_pool_or_cache(&self) -> bool {
        self.is_for_worker() || matches!(self.action, "queue:create-task:" | "queue:claim-work:")
    }

    fn is_on_pool(&self) -> bool {
        self.is_pool_or_cache() && !self.action.ends_with("-worker:cache:")
    }
}

fn first_word_of(text: &str) -> Option<&str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric()).next()
}

/// The parts in which they differ, with an ellipsis for what is around them: `…/ci/…` and `…/release/…`.
fn difference_of(scope: &str, needed: &str) -> [String; 2] {
    let [held, wanted] = [scope, needed].map(|text| text.split_inclusive([':', '/', '.']).collect_vec());
    let star = held.len() - 1;
    let covers_rest =
        scope.ends_with('*') && star < wanted.len() && satisfies(held[star], &wanted[star..].concat());
    let places = 0..if covers_rest { star } else { held.len().max(wanted.len()) };
    let differing = places.filter(|at| held.get(*at) != wanted.get(*at));
    let (first, last) = differing.minmax().into_option().unwrap_or((star, star));
    [held, wanted].map(|parts| {
        let separator = parts.iter().take(first).next_back().and_then(|part| part.chars().last());
        let middle = parts.iter().take(last + 1).skip(first).join("");
        format!("…{}{middle}{}", String::from_iter(separator), if last + 1 < parts.len() { "…" } else { "" })
    })
}

/// A request that is allowed and does the same job: at a lower priority, or as the holder's own repository.
fn allowed_instead(near: &Held, needed: Scope, form: &Form) -> Option<Scope> {
    if let ("queue:create-task:", Some(priority)) = (form.action, form.priority) {
        let mut lower = CREATE_TASK[priority + 1..].iter().map(|stem| Scope::known(stem).then(form.target));
        return lower.find(|scope| near.grants(*scope));
    }
    let event_in = |scope: Scope| {
        let Repository { name, event } = scope.assumed()?.repository()?;
        (!name.is_empty() && !name.contains("*")).then_some((Repository { name, event: None }, event?))
    };
    let (_, event) = event_in(needed)?;
    let repositories = near.iter().filter_map(|scope| event_in(*scope));
    let requests = repositories.map(|(repository, _)| repository.id_for(event).scope()).unique();
    // Of several, any one would be a guess.
    requests.filter(|scope| near.grants(*scope)).exactly_one().ok()
}

/// `None` if nothing is held for the same action, or if the target is right and only a higher priority is held.
pub fn closest_scope(held: &Held, needed: Scope) -> Option<Closest> {
    let text = needed.as_known()?;
    let form = Form::of(text)?;
    if form.target.is_empty() || held.grants(needed) || taken_in_place_of(needed).any(|one| held.grants(one))
    {
        return None;
    }
    // Another team's pool is no likely slip.
    let is_likely = |target| {
        !form.is_on_pool()
            || satisfies(target, form.target)
            || first_word_of(target) == first_word_of(form.target)
    };
    let near = held.overlapping(Scope::known(form.action).then("*")).iter().filter_map(|scope| {
        let other = Form::of(scope.as_known()?)?;
        (other.action == form.action && is_likely(other.target)).then_some((*scope, other.target))
    });
    let near = near.collect_vec();
    let agreement_of = |target: &str| match satisfies(target, form.target) {
        true => usize::MAX,
        false => target.bytes().zip(form.target.bytes()).take_while(|(a, b)| a == b).count(),
    };
    let instead = allowed_instead(&near.iter().map(|(scope, _)| *scope).collect(), needed, &form);
    let rank = |(scope, target): &(Scope, &str)| {
        (!instead.is_some_and(|one| scope.satisfies(one)), Reverse(agreement_of(target)))
    };
    let scope = near.into_iter().min_by_key(rank)?.0.shown();
    let [has, needs] = difference_of(&scope, text);
    let (instead, is_pool_or_cache) = (instead.map(Scope::shown), form.is_pool_or_cache());
    Some(Closest { needed: needed.shown(), scope, has, needs, instead, is_pool_or_cache })
}

/// The held scopes for pools, if a pool is refused and none of them is near it.
pub fn pools_in_place_of(mut needed: impl Iterator<Item = Scope>, held: &Held) -> Vec<Scope> {
    let is_for_pool = |scope: &Scope| CREATE_TASK.iter().any(|stem| scope.starts_with(stem));
    let has_none_near =
        |scope| !taken_in_place_of(scope).any(|one| held.grants(one)) && closest_scope(held, scope).is_none();
    if !needed.any(|scope| is_for_pool(&scope) && has_none_near(scope)) {
        return Vec::new();
    }
    held.overlapping(Scope::known("queue:create-task:*")).iter().copied().filter(is_for_pool).collect()
}
