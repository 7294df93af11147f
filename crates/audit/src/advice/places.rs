//! Where a grant could go, and which strangers would get it there.

use std::cell::Cell;
use std::rc::Rc;

use itertools::Itertools;
use serde::Serialize;

use super::Reaches;
use crate::Result;
use crate::collections::{Map, Memo, Set, distinct, grouped};
use crate::deployment::{Extent, HooksMatter, Place, Subject, bindings_for};
use crate::text::{
    ASSUME, Event, HookName, Id, Matcher, OfId, Part, Repository, Required, RoleKind, Scope, Shown,
};
use crate::verdict::Caveats;
use crate::world::{AboutStrangers, Binding, CHAINS_CUT, Stranger, Thing, World, is_for_tasks};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GrantPlace {
    #[serde(flatten)]
    pub place: Place,
    pub open_to_strangers: bool,
    /// `None` if that is not known.
    #[serde(skip)]
    pub exists: Option<bool>,
    /// The ids that the strangers who would get it have, and how anyone comes by each.
    #[serde(skip)]
    pub origins: Vec<(Shown, Opening)>,
    #[serde(skip)]
    pub strangers: AboutStrangers,
}

impl GrantPlace {
    pub fn is_for_tags(&self) -> bool {
        let event = self.place.role().and_then(|id| Id::known(&id).repository()?.event);
        matches!(event, Some(Event::Named { kind, .. }) if kind == Part::known("tag"))
    }
}

/// How a stranger comes by an id, from the easiest way on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Opening {
    NoCredentials,
    SigningIn,
    OwnOrganisation,
    PullRequest,
    OwnRepository,
    Untrusted,
}

/// A role that has what is missing, and was probably meant for the id that was refused.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Meant {
    pub was: Shown,
    pub role_id: Shown,
    #[serde(skip)]
    pub renamed: GrantPlace,
    /// How many scopes it lists, and how many those expand to.
    #[serde(skip)]
    pub counts: (usize, usize),
    #[serde(skip)]
    pub reaches: Reaches,
}

/// What a role would be renamed to, if it is one slip away from applying to an id: the same hook in another group,
/// another letter case, or no event.
fn correction_of(role_id: Id, id: Id) -> Option<Id> {
    if role_id.to_lowercase().satisfies(id.to_lowercase()) {
        let start = id.head().get(..role_id.stem().head().len()).filter(|_| role_id.is_starred());
        return Some(start.map_or(id, |start| Id::known(start).then("*")));
    }
    let is_same_hook = name_in_group(id).is_some() && name_in_group(id) == name_in_group(role_id);
    let lacks_event = id.repository().is_some_and(|of_id| role_id == of_id.name.after("repo:"));
    (is_same_hook || lacks_event).then_some(id)
}

fn name_in_group(id: Id) -> Option<Part> {
    let (group, name) = id.hook()?.split_once('/')?;
    (!group.is_empty() && !name.is_empty() && !name.contains("*")).then_some(name)
}

pub struct PlaceFinder<'a> {
    subject: &'a Subject<'a>,
    pub world: World,
    /// The roles' ids in lower case, each with the ids that it stands for.
    in_lower_case: (Matcher<OfId>, Map<Id, Vec<Id>>),
    by_hook_name: Map<Option<Part>, Vec<Id>>,
    strangers: Memo<Vec<Binding>, Rc<[Stranger]>>,
    holding: Memo<Id, Rc<[Stranger]>>,
    has_every_hook: Cell<bool>,
}

impl<'a> PlaceFinder<'a> {
    /// `own_scopes` are those of every holder that will be asked about.
    pub fn new(subject: &'a Subject<'a>, own_scopes: &[Scope]) -> Result<Self> {
        let roles = &subject.roles;
        let spellings = grouped(roles.ids.iter().copied(), |id| id.to_lowercase());
        let in_lower_case: Matcher<OfId> = spellings.keys().copied().collect();
        let own_ids = own_scopes.iter().filter_map(|scope| scope.assumed()).collect_vec();
        let mut asked = Set::default();
        for scope in own_scopes.iter().filter(|scope| scope.can_be_under(ASSUME)) {
            asked.extend(roles.resolver.expand(&[*scope])?.iter().filter(|scope| scope.starts_with(ASSUME)));
        }
        // A starred role in another letter case may be renamed, and strangers may get it under that id.
        for &id in &own_ids {
            let renamed =
                in_lower_case.matching(id.to_lowercase()).filter_map(|role_id| correction_of(role_id, id));
            asked.extend(renamed.map(Id::scope));
        }
        let [world] = World::several([roles.facts(subject.trust)], &Vec::from_iter(asked), &own_ids)?;
        Ok(Self {
            subject,
            world,
            in_lower_case: (in_lower_case, spellings),
            by_hook_name: grouped(roles.ids.iter().copied(), |id| name_in_group(*id)),
            strangers: Memo::default(),
            holding: Memo::default(),
            has_every_hook: Cell::new(false),
        })
    }

    /// The strangers who would get a scope that is added to a role.
    fn strangers_with(&self, role_id: Id, caveats: &mut Caveats) -> Result<Rc<[Stranger]>> {
        self.holding.try_get(role_id, || {
            let (world, thing) = (&self.world, Thing::assuming(role_id));
            let bindings = match &self.subject.deployment {
                Some(deployment) => bindings_for(
                    |hook| world.may_lead_to(&thing, hook),
                    world,
                    deployment.source,
                    HooksMatter::ForPlace,
                    caveats,
                )?,
                None => Vec::new(),
            };
            let strangers =
                self.strangers.try_get(bindings.clone(), || world.strangers(&bindings).map(Rc::from))?;
            if world.has_cut_chains() {
                caveats.note(format!("the advice does not follow {CHAINS_CUT}"));
            }
            Ok(strangers.iter().filter(|one| thing.held_by(&one.actor.scopes).is_some()).cloned().collect())
        })
    }

    /// Reads the bindings of every hook, if a grant bears on which tasks its holder can create.
    pub fn prepare_for(&self, granted: &[Scope], caveats: &mut Caveats) -> Result<()> {
        let Some(deployment) = &self.subject.deployment else { return Ok(()) };
        let has_scopes = |hook: HookName| Ok(self.world.actor(hook.role())?.scopes.len() > 1);
        let may_bear = granted.iter().any(|scope| is_for_tasks(*scope) || scope.can_be_under(ASSUME));
        if !self.has_every_hook.get()
            && may_bear
            && self.world.roles.expand(granted)?.iter().any(|one| is_for_tasks(*one))
        {
            self.has_every_hook.set(true);
            bindings_for(has_scopes, &self.world, deployment.source, HooksMatter::ForGrant, caveats)?;
        }
        Ok(())
    }

    /// The role that gives this to whoever signs in.
    pub fn sign_in_for(&self, missing: &Required) -> Result<Option<Shown>> {
        let is_user = |id: &&Id| id.is_sign_in() && !self.subject.trust.untrusted.contains(id);
        let users: Vec<_> = self
            .world
            .kinds
            .stranger_ids
            .iter()
            .filter(is_user)
            .map(|id| self.world.actor(*id))
            .try_collect()?;
        let enough = users.iter().find(|user| user.scopes.satisfies(missing));
        Ok(enough.and_then(|user| user.role_ids.first()).map(|id| id.shown()))
    }

    fn opening_of(&self, id: Id) -> Opening {
        match id.kind() {
            _ if self.subject.trust.untrusted.contains(&id) => Opening::Untrusted,
            RoleKind::SignIn(_) => Opening::SigningIn,
            RoleKind::OrganisationAdmin(_) | RoleKind::Team(_) => Opening::OwnOrganisation,
            RoleKind::Repository(Repository {
                event: Some(Event::PullRequest | Event::UntrustedPullRequest),
                ..
            }) => Opening::PullRequest,
            RoleKind::Repository(_) => Opening::OwnRepository,
            _ => Opening::NoCredentials,
        }
    }

    /// Hooks are named only if no stranger has the role without one.
    pub fn describe(&self, place: Place<Id>, caveats: &mut Caveats) -> Result<GrantPlace> {
        let all = place.role().map(|id| self.strangers_with(id, caveats)).transpose()?.unwrap_or_default();
        let mut strangers = all.iter().filter(|one| one.arrival.is_none()).collect_vec();
        if strangers.is_empty() {
            strangers.extend(all.first());
        }
        let is_listed = place.role().is_none_or(|id| self.subject.roles.entries.contains_key(&id));
        let has_all =
            self.subject.deployment.as_ref().is_some_and(|deployment| deployment.extent == Extent::Whole);
        let origins =
            strangers.iter().map(|one| one.arrival.as_ref().map_or(one.actor.id, |arrival| arrival.origin));
        Ok(GrantPlace {
            place: place.shown(),
            open_to_strangers: !all.is_empty(),
            exists: (is_listed || has_all).then_some(is_listed),
            origins: origins.map(|id| (id.shown(), self.opening_of(id))).collect(),
            strangers: self.world.describe(strangers.iter().map(|one| one.way_in())),
        })
    }

    /// Whoever holds the wildcard for a repository's events gets each role under it, so a grant can go to one that
    /// strangers cannot get. The GitHub service cancels earlier tasks with that wildcard.
    pub fn narrowed(&self, place: Place<Id>, caveats: &mut Caveats) -> Result<Place<Id>> {
        let is_every_event = |id: &Id| {
            id.repository().is_some_and(|one| {
                one.event == Some(Event::Other(Part::known("*"))) && !one.name.contains("*")
            })
        };
        let Some(wildcard) = place.role().filter(is_every_event) else { return Ok(place) };
        let mut closed = Vec::new();
        for &id in self.subject.roles.ids.iter().filter(|id| wildcard.satisfies(**id)) {
            closed.extend((self.strangers_with(id, caveats)?.is_empty() && id != wildcard).then_some(id));
        }
        let rank = |id: &Id| {
            let branch =
                id.strip_start(wildcard.stem()).and_then(|event| event.head().strip_prefix("branch:"));
            (id.is_starred(), !matches!(branch, Some("main" | "master")), branch.is_none(), *id)
        };
        Ok(closed.into_iter().min_by_key(rank).map_or(place, Place::Role))
    }

    /// The narrowest starred role of the same event, which would also do for the next tag or action. A tag is pushed only
    /// once, so for that it may be a new role.
    pub fn wider_than(&self, id: Id) -> Option<Id> {
        let Event::Named { kind, name } = id.repository()?.event? else { return None };
        let event = id.head().strip_suffix(name.head()).filter(|_| !name.is_empty() && !id.contains("*"))?;
        let starred = self
            .world
            .roles
            .triggered_by(id.scope())
            .filter(|role| role.is_starred() && role.starts_with(event));
        let for_any_tag = || (kind == Part::known("tag")).then(|| Id::known(event).then("*"));
        starred.max_by_key(|role| role.head().len()).or_else(for_any_tag)
    }

    /// The roles that are one slip away from applying to an id, in the order of the listing.
    fn roles_near(&self, id: Id) -> Vec<Id> {
        let ((matcher, spellings), roles) = (&self.in_lower_case, &self.subject.roles.entries);
        let in_other_case =
            matcher.matching(id.to_lowercase()).flat_map(|lower_case| &spellings[&lower_case]);
        let in_other_group = name_in_group(id).and_then(|name| self.by_hook_name.get(&Some(name)));
        let without_event = id.repository().map(|repository| repository.name.after("repo:"));
        let near = in_other_case.chain(in_other_group.into_iter().flatten()).copied().chain(without_event);
        distinct(near.filter(|id| roles.contains_key(id)).sorted_by_key(|id| roles.get_index_of(id)))
    }

    /// If an id has no role, those that have what is missing and were probably meant for it.
    pub fn roles_meant_for(
        &self,
        id: Id,
        missing: &Required,
        reached_with: impl Fn(&[Scope]) -> Result<Reaches>,
        caveats: &mut Caveats,
    ) -> Result<Vec<Meant>> {
        let (roles, mut meant) = (&self.subject.roles, Vec::new());
        let Some(deployment) = self.subject.deployment.as_ref().filter(|_| !roles.entries.contains_key(&id))
        else {
            return Ok(meant);
        };
        for was in self.roles_near(id) {
            let Some(role_id) = correction_of(was, id).filter(|new| !roles.entries.contains_key(new)) else {
                continue;
            };
            let listed = roles.listed_by(was).iter().map(|scope| scope.filled_in(role_id, id)).collect_vec();
            let expanded = roles.resolver.expand(&listed)?;
            let mut is_in_use = |hook| {
                caveats.take(deployment.source.hooks(&[hook])).map(|all| all.entries.contains_key(&hook))
            };
            if expanded.satisfies(missing) && was.hook().map(&mut is_in_use).transpose()? != Some(true) {
                self.prepare_for(&listed, caveats)?;
                meant.push(Meant {
                    was: was.shown(),
                    role_id: role_id.shown(),
                    renamed: self.describe(Place::Role(role_id), caveats)?,
                    counts: (listed.len(), expanded.len()),
                    reaches: reached_with(&expanded)?,
                });
            }
        }
        Ok(meant)
    }
}
