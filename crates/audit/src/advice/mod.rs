//! What to do about missing scopes, in the same way for `why` and `check`. docs/json.md says what each key means.

mod closest;
mod hooks;
mod lasting;
mod least;
mod places;
mod roles;
mod withheld;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use itertools::Itertools;
use serde::Serialize;

pub use self::closest::Closest;
pub(crate) use self::closest::closest_scope;
use self::closest::pools_in_place_of;
use self::hooks::HookAdviser;
pub use self::hooks::{Reach, Reaches, Replaced};
use self::lasting::lasting_scope;
pub use self::least::least_scopes;
use self::places::PlaceFinder;
pub use self::places::{GrantPlace, Meant, Opening};
pub use self::roles::OfferedRole;
use self::roles::RoleFinder;
use self::withheld::HarmFinder;
pub use self::withheld::{Harm, Withheld};
use crate::collections::{Memo, distinct, without};
use crate::deployment::{Place, Subject};
use crate::text::{Held, Id, Required, Scope, Shown};
use crate::verdict::Caveats;
use crate::words::about_encoding;
use crate::{Error, Result};

/// Searching takes milliseconds, and a log can have any number of different refusals.
const MOST_SEARCHES: usize = 100;
/// Finding the closest scopes compares each needed one with each held one.
const MOST_COMPARISONS: usize = 100_000;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Advice {
    pub grant: Vec<Shown>,
    pub grant_to: Vec<GrantPlace>,
    /// Starred roles that would also do for others of the same event.
    #[serde(skip)]
    pub wider: Vec<GrantPlace>,
    pub withheld: Vec<Withheld>,
    pub meant: Vec<Meant>,
    pub reaches: Reaches,
    pub replaces: Vec<Replaced>,
    pub lasting: Vec<Shown>,
    #[serde(skip)]
    pub lasting_reaches: Reaches,
    pub requested_wildcards: Vec<Shown>,
    pub closest: Vec<Closest>,
    pub pools: Vec<Shown>,
    pub roles: Option<Vec<OfferedRole>>,
    pub sign_in: Option<Shown>,
    #[serde(skip)]
    pub is_task: bool,
    #[serde(skip)]
    pub has_no_credentials: bool,
    /// Whether it is for several holders, so that every place needs the grant.
    #[serde(skip)]
    pub is_shared: bool,
}

/// Whose scopes were looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum HolderKind {
    /// Roles and scopes that the message or the options name.
    Named,
    Client,
    Task,
    /// One who has signed in, and has more scopes than can be known.
    User,
}

/// Whoever was refused.
pub(crate) struct Advised<'a> {
    pub scopes: &'a [Scope],
    pub expanded: &'a Held,
    pub places: &'a [Place<Id>],
    pub kind: HolderKind,
}

pub(crate) struct Adviser<'a> {
    subject: &'a Subject<'a>,
    /// Those of every holder that will be advised.
    own_scopes: &'a [Scope],
    places: OnceCell<Result<PlaceFinder<'a>>>,
    roles: OnceCell<Result<RoleFinder>>,
    hooks: Memo<(Vec<Scope>, Id), Rc<HookAdviser>>,
    harms: HarmFinder<'a>,
    searches: Cell<usize>,
}

impl<'a> Adviser<'a> {
    /// Nothing is worked out until advice is asked for.
    pub fn new(subject: &'a Subject<'a>, own_scopes: &'a [Scope]) -> Self {
        let (places, roles, harms) = (OnceCell::new(), OnceCell::new(), HarmFinder::new(&subject.roles));
        Self { subject, own_scopes, places, roles, hooks: Memo::default(), harms, searches: Cell::new(0) }
    }

    /// Whether the roles were left unsearched for the last advice, because there has been so much.
    pub fn has_stopped_searching(&self) -> bool {
        self.searches.get() > MOST_SEARCHES
    }

    pub fn advise(&self, missing: &Required, holder: &Advised, caveats: &mut Caveats) -> Result<Advice> {
        let finder = self.places.get_or_init(|| PlaceFinder::new(self.subject, self.own_scopes));
        let finder = finder.as_ref().map_err(Error::clone)?;
        let least = least_scopes(missing).unwrap_or_default();
        let garbled = least.iter().map(|scope| about_encoding(&scope.shown())).find(|note| !note.is_empty());
        garbled.inspect(|note| caveats.note(note.trim()));
        let places = if least.is_empty() { &[] } else { holder.places };
        let narrowed: Vec<_> = places.iter().map(|place| finder.narrowed(*place, caveats)).try_collect()?;
        let (mut offered, mut withheld) = (Vec::new(), Vec::new());
        for &needed in &least {
            match self.harms.withhold(needed, &narrowed)? {
                Some(one) => withheld.push(one),
                None => offered.push(needed),
            }
        }
        let (wildcards, plain): (Vec<Scope>, Vec<_>) =
            offered.iter().partition(|one| one.is_starred() && one.is_known());
        let grant: Held = plain.into_iter().map(Scope::widened).collect();
        let lasting: Held = grant.iter().copied().map(lasting_scope).collect();

        finder.prepare_for(&[&grant, &wildcards[..]].concat(), caveats)?;
        // If it is not known who was refused, it may be a repository, which has one more way to start a hook.
        let id = holder.places.first().map_or(Some(Id::known("repo:github.com/*")), |place| place.role());
        let id = id.unwrap_or_else(|| Id::known(""));
        let hooks =
            self.hooks.get((holder.scopes.to_vec(), id), || Rc::new(HookAdviser::new(holder.scopes, id)));
        let reached_with = |granted: &[Scope]| hooks.reached_with(granted, self.subject, &finder.world);

        let mut meant = Vec::new();
        for id in distinct(holder.places.iter().filter_map(|place| place.role())) {
            meant.extend(finder.roles_meant_for(id, missing, reached_with, caveats)?);
        }
        let wider =
            holder.places.iter().filter_map(|place| finder.wider_than(place.role()?).map(Place::Role));
        let wider = self.harms.able_to_take(&offered, distinct(wider))?;
        let narrowed = self.harms.able_to_take(&offered, distinct(narrowed))?;

        self.searches.update(|searches| searches + 1);
        let may_search = !self.has_stopped_searching();
        let compared = if may_search { MOST_COMPARISONS.div_ceil(holder.expanded.len() + 1) } else { 0 };
        let roles = match self.subject.deployment.as_ref().filter(|_| may_search) {
            None => None,
            Some(_) if least.is_empty() || !withheld.is_empty() => Some(Vec::new()),
            Some(deployment) => {
                let roles = self.roles.get_or_init(|| RoleFinder::new(deployment, caveats));
                roles.as_ref().map_err(Error::clone)?.granting(
                    missing,
                    holder,
                    &finder.world,
                    reached_with,
                )?
            }
        };
        let has_no_credentials = holder.kind != HolderKind::Task
            && !holder.scopes.is_empty()
            && holder.scopes.iter().all(|scope| *scope == Id::anonymous().scope())
            && holder.places.iter().all(|place| place.client().is_none());
        Ok(Advice {
            grant_to: narrowed.into_iter().map(|place| finder.describe(place, caveats)).try_collect()?,
            wider: wider.into_iter().map(|place| finder.describe(place, caveats)).try_collect()?,
            withheld,
            meant: distinct(meant),
            reaches: reached_with(&[&grant, &wildcards[..]].concat())?,
            replaces: hooks.replaced_by(&least, &finder.world)?,
            lasting_reaches: reached_with(&without(&lasting, &grant))?,
            closest: least
                .iter()
                .take(compared)
                .filter_map(|needed| closest_scope(holder.expanded, *needed))
                .collect(),
            pools: Shown::all(&pools_in_place_of(least.iter().take(compared).copied(), holder.expanded)),
            grant: Shown::all(&grant),
            lasting: Shown::all(&lasting),
            requested_wildcards: Shown::all(&wildcards),
            roles,
            sign_in: if has_no_credentials { finder.sign_in_for(missing)? } else { None },
            is_task: holder.kind == HolderKind::Task,
            has_no_credentials,
            is_shared: false,
        })
    }
}

impl Advice {
    /// The advice on several refusals of one holder, as one: all their scopes, and the roles that would settle them all.
    pub fn joined(all: &[&Self]) -> Option<Self> {
        let (first, others) = all.split_first()?;
        let scopes = |of: fn(&Self) -> &[Shown]| {
            Shown::all(&all.iter().flat_map(|one| of(one)).map(|scope| Scope::known(scope)).collect::<Held>())
        };
        let reaches = |of: fn(&Self) -> &Reaches| {
            let lists: Option<Vec<_>> = all.iter().map(|one| of(one).as_ref()).collect();
            lists.map(|lists| distinct(lists.into_iter().flatten().cloned()))
        };
        let settles_all = |role: &&OfferedRole| {
            let is_same = |other: &OfferedRole| (other.role_id, other.enough) == (role.role_id, role.enough);
            others.iter().all(|one| one.roles.iter().flatten().any(is_same))
        };
        let placed = all.iter().find(|one| !one.grant_to.is_empty());
        Some(Self {
            grant: scopes(|one| &one.grant),
            lasting: scopes(|one| &one.lasting),
            requested_wildcards: scopes(|one| &one.requested_wildcards),
            reaches: reaches(|one| &one.reaches),
            lasting_reaches: reaches(|one| &one.lasting_reaches),
            replaces: distinct(all.iter().flat_map(|one| one.replaces.iter().copied())),
            closest: all.iter().flat_map(|one| one.closest.iter().cloned()).collect(),
            roles: first.roles.as_ref().map(|roles| roles.iter().filter(settles_all).cloned().collect()),
            sign_in: first.sign_in.filter(|_| others.iter().all(|one| one.sign_in == first.sign_in)),
            meant: distinct(all.iter().flat_map(|one| one.meant.iter().cloned())),
            withheld: distinct(all.iter().flat_map(|one| one.withheld.iter().cloned())),
            pools: scopes(|one| &one.pools),
            grant_to: placed.map(|one| one.grant_to.clone()).unwrap_or_default(),
            wider: placed.map(|one| one.wider.clone()).unwrap_or_default(),
            ..**first
        })
    }

    /// The advice for several holders that lack the same, as one: every place, and what is true of them all.
    pub fn shared_by(all: &[&Self]) -> Option<Self> {
        fn common<T: Clone + PartialEq>(all: &[&Advice], of: fn(&Advice) -> &[T]) -> Vec<T> {
            let is_in_all = |item: &&T| all.iter().all(|one| of(one).contains(item));
            of(all[0]).iter().filter(is_in_all).cloned().collect()
        }
        let joined = Self::joined(all)?;
        let places = distinct(all.iter().flat_map(|one| one.grant_to.iter().cloned()));
        let covers = |wide: &GrantPlace, one: &GrantPlace| {
            wide.place != one.place && scopes::scope::satisfies(&wide.place.id(), &one.place.id())
        };
        let grant_to =
            places.iter().filter(|one| !places.iter().any(|wide| covers(wide, one))).cloned().collect_vec();
        Some(Self {
            wider: if all.len() == 1 { joined.wider } else { Vec::new() },
            closest: common(all, |one| &one.closest),
            pools: common(all, |one| &one.pools),
            grant_to,
            is_shared: true,
            ..joined
        })
    }
}

#[cfg(test)]
mod tests;
