//! The answer of `who`: who has something, which role gives it to each, and who else can do the same.

mod grants;
mod others;

use itertools::Itertools;
use scopes::Expression;
use serde::Serialize;

pub use self::grants::Grant;
use self::grants::GrantFinder;
pub use self::others::{Other, OtherStranger};
use self::others::{OtherWays, describe_others};
use crate::check::{Asked, inner_star_warning};
use crate::collections::{distinct, without};
use crate::deployment::{
    Deployment, Entries, HooksMatter, Kind, Marks, Place, Source, about_clients, about_fault, added_for,
    bindings_for, check_replacements, clients_in, require_valid_clients, scopes_in,
};
use crate::lint::why_never_matches;
use crate::text::{Held, Id, Required, Scope, Shown, parse_required, what_is_stronger};
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};
use crate::words::quoted;
use crate::world::{
    AboutStrangers, By, CHAINS_CUT, Holding, How, OpenRole, Stranger, Thing, Trust, World, open_roles_of,
};
use crate::{Result, refuse};

pub struct Question {
    required: Required,
    /// With `--any`, and without a star.
    prefix: Option<Scope>,
}

pub struct Settings<'a> {
    pub trust: &'a Trust,
    /// What the services add to every caller.
    pub anonymous: &'a [Scope],
    pub is_roles_only: bool,
    /// Whether to find the roles between each holder and its grants, even under a prefix.
    pub wants_all: bool,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Who {
    pub roles: Vec<Shown>,
    pub clients: Vec<Shown>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdings: Option<Vec<UnderPrefix>>,
    pub strangers: Vec<Shown>,
    pub everyone: bool,
    pub open_roles: Vec<OpenRole>,
    pub may_be_open: Vec<OpenRole>,
    pub holders: Vec<Holder>,
    pub others: Vec<Other>,
    #[serde(skip)]
    pub other_strangers: Vec<OtherStranger>,
    /// In words, what makes another scope do.
    #[serde(skip)]
    pub what_is_stronger: &'static str,
    #[serde(flatten)]
    pub about_strangers: AboutStrangers,
    pub prefix: Option<Shown>,
    pub whole_wildcard: bool,
    pub clients_searched: bool,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct UnderPrefix {
    #[serde(flatten)]
    pub place: Place,
    pub scopes: Vec<Shown>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub every_match: Option<Vec<Shown>>,
}

#[derive(Debug, Serialize)]
pub struct Holder {
    #[serde(flatten)]
    pub place: Place,
    pub matching: Option<Matching>,
    pub administrator: bool,
    pub marks: Vec<&'static str>,
    pub grants: Vec<Grant>,
}

/// Which of the ids that a starred role matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Matching {
    Every,
    Some,
}

/// A role or a client that can do it.
struct Able {
    place: Place<Id>,
    /// Unexpanded.
    held: Vec<Scope>,
    expanded: Held,
    marks: Marks,
    how: How,
    /// For a starred role, how every id that it matches can.
    of_match: Option<How>,
}

impl Able {
    fn held_by_every_match(&self) -> Option<&[Scope]> {
        self.of_match.as_ref().filter(|how| how.by == By::Held).map(|how| &how.scopes[..])
    }
}

impl Question {
    pub fn parse(operand: &str, is_prefix: bool, caveats: &mut Caveats) -> Result<Self> {
        let required = parse_required(operand)?;
        let prefix = match required {
            Expression::Scope(scope) => is_prefix.then(|| scope.stem()),
            _ if is_prefix => {
                refuse!("--any takes one prefix, such as 'secrets:get:project/app/*', and no expression")
            }
            _ => None,
        };
        inner_star_warning(&required, Some(Asked::Who)).inspect(|warning| caveats.note(warning));
        for scope in
            prefix.map_or_else(|| required.scopes().copied().collect(), |prefix| vec![prefix.then("*")])
        {
            if let Some(problem) = why_never_matches(&scope.shown()) {
                caveats.note(format!("no request can need {}. {problem}", quoted(scope.shown())));
            }
        }
        Ok(Self { required, prefix })
    }
}

struct Search<'a> {
    world: &'a World,
    thing: &'a Thing,
    /// What a role's holder has beside it.
    beside_roles: &'a [Scope],
}

impl Search<'_> {
    fn how_as(&self, id: Id) -> Result<Option<How>> {
        self.world.how(id, &self.world.actor(id)?.scopes, self.thing)
    }

    fn held_as(&self, id: Id) -> Vec<Scope> {
        [&[id.scope()], self.beside_roles].concat()
    }

    /// `added` is what the services add to a client's scopes.
    fn able(&self, role_ids: &[Id], clients: &Entries, added: &[Scope]) -> Result<Vec<Able>> {
        let mut able = Vec::new();
        for &id in role_ids.iter().sorted() {
            let Some(how) = self.how_as(id)? else { continue };
            let of_match = if id.is_starred() { self.how_as(id.any_match())? } else { None };
            let (held, expanded) = (self.held_as(id), self.world.actor(id)?.scopes);
            able.push(Able {
                place: Place::Role(id),
                held,
                expanded,
                marks: Marks::default(),
                how,
                of_match,
            });
        }
        for client in clients.values().sorted_by_key(|client| client.id) {
            let held = [&client.scopes, added].concat();
            let expanded = self.world.roles.expand(&held)?;
            let Some(how) = self.world.how(Id::known(""), &expanded, self.thing)? else { continue };
            able.push(Able {
                place: Place::Client(client.id),
                held,
                expanded,
                marks: client.marks,
                how,
                of_match: None,
            });
        }
        Ok(able)
    }

    /// A starred role has two parts: what every matching id has, and what only some have.
    fn parts_of(&self, able: &Able, grants: &GrantFinder) -> Result<Vec<Holder>> {
        let (id, of_every_match) = (able.place.id(), able.held_by_every_match());
        let administrator = self.world.is_administrator(id, &able.expanded);
        let part = |matching, held: &[Scope], scopes: &[Scope]| {
            let grants = grants.of(held, scopes, able.place.role())?;
            Ok(Holder {
                place: able.place.shown(),
                matching,
                administrator,
                marks: able.marks.words(),
                grants,
            })
        };
        let every =
            of_every_match.map(|scopes| part(Some(Matching::Every), &self.held_as(id.any_match()), scopes));
        let rest = without(&able.how.scopes, of_every_match.unwrap_or_default());
        let matching = able.place.role().is_some_and(Id::is_starred).then_some(Matching::Some);
        let some = (every.is_none() || !rest.is_empty()).then(|| part(matching, &able.held, &rest));
        every.into_iter().chain(some).collect()
    }
}

fn holding(stranger: &Stranger, scopes: Vec<Scope>) -> Holding {
    Holding { id: stranger.actor.id, role_ids: stranger.actor.role_ids.clone(), scopes }
}

/// `None` if there are none to search.
fn read_clients(source: &dyn Source, caveats: &mut Caveats) -> Result<Option<std::rc::Rc<Entries>>> {
    let listed = caveats.take(source.list(Kind::Clients))?;
    let clients = clients_in(&listed);
    clients.as_deref().map(require_valid_clients).transpose()?;
    about_clients(&listed).inspect(|sentence| caveats.leave_out(Topic::Clients, sentence));
    Ok(clients)
}

pub fn answer(
    question: Question,
    source: &dyn Source,
    settings: &Settings,
    caveats: &mut Caveats,
) -> Result<Answer<Who>> {
    let Question { required, prefix } = question;
    let Deployment { roles, .. } = Deployment::open(source, settings.trust, caveats)?;
    let listed_clients = if settings.is_roles_only { None } else { read_clients(source, caveats)? };
    let clients = listed_clients.clone().unwrap_or_default();
    check_replacements(scopes_in(&roles.entries).chain(scopes_in(&clients)), Topic::Roles, caveats);

    let added = added_for(&required, settings.anonymous);
    let everyones = roles.resolver.expand(added)?;
    let whole_wildcard = prefix.is_none() && required.scopes().any(|scope| scope.is_starred());
    let thing = &prefix.map_or_else(|| Thing::satisfying(required, &everyones), Thing::under);
    let [world] = &World::several([roles.facts(settings.trust)], &thing.scopes(), &[])?;
    let everyone = thing.held_by(&everyones).is_some();
    let search = Search { world, thing, beside_roles: if everyone { &[] } else { added } };
    let matters = |hook| world.may_lead_to(thing, hook);
    let bindings =
        bindings_for(matters, world, source, HooksMatter::unless(settings.is_roles_only), caveats)?;
    let able = search.able(&roles.ids, &clients, added)?;
    let faults = able.iter().filter_map(|one| about_fault(clients.get(&one.place.client()?)?));
    faults.for_each(|sentence| caveats.leave_out(Topic::Clients, sentence));
    let (found, others): (Vec<Able>, Vec<_>) = able.into_iter().partition(|one| one.how.by == By::Held);

    let listed_strangers =
        world.strangers(&bindings)?.into_iter().filter(|one| !one.actor.role_ids.is_empty());
    let (certain, uncertain): (Vec<Stranger>, Vec<_>) = listed_strangers.partition(|one| one.is_certain);
    let holders =
        certain.iter().filter_map(|one| Some((one, thing.held_by(&one.actor.scopes)?))).collect_vec();
    let mut possible = Vec::new();
    for stranger in &uncertain {
        possible.extend(
            search
                .how_as(stranger.actor.id)?
                .filter(|how| how.by != By::Hook)
                .map(|how| (stranger, how.scopes)),
        );
    }
    let other_ways = match everyone && prefix.is_none() {
        true => OtherWays::default(),
        false => describe_others(others, &certain, world, thing)?,
    };
    if world.has_cut_chains() {
        caveats.leave_out(Topic::Hooks, CHAINS_CUT);
    }
    let named = holders
        .iter()
        .map(|(one, _)| *one)
        .chain(other_ways.strangers)
        .chain(possible.iter().map(|(one, _)| *one));
    let about_strangers = world.describe(named.map(Stranger::way_in));
    let of_every_match = |id: Id| Ok(thing.held_by(&world.actor(id.any_match())?.scopes).unwrap_or_default());
    let open_roles =
        open_roles_of(holders.into_iter().map(|(one, scopes)| holding(one, scopes)), of_every_match)?;

    let grants = GrantFinder::new(&roles, prefix.is_none() || settings.wants_all);
    let under_prefix = |one: &Able| UnderPrefix {
        place: one.place.shown(),
        scopes: Shown::all(&one.how.scopes),
        every_match: one.held_by_every_match().map(Shown::all),
    };
    let who = Who {
        roles: found.iter().filter_map(|one| one.place.shown().role()).collect(),
        clients: found.iter().filter_map(|one| one.place.shown().client()).collect(),
        holdings: prefix.map(|_| found.iter().map(under_prefix).collect()),
        strangers: distinct(open_roles.iter().map(|role| role.role_id)),
        everyone,
        open_roles,
        may_be_open: open_roles_of(possible.into_iter().map(|(one, scopes)| holding(one, scopes)), |_| {
            Ok(Vec::new())
        })?,
        holders: found.iter().map(|one| search.parts_of(one, &grants)).flatten_ok().try_collect()?,
        others: other_ways.others,
        other_strangers: other_ways.open_roles,
        what_is_stronger: what_is_stronger(&thing.scopes()),
        about_strangers,
        prefix: prefix.map(|prefix| prefix.then("*").shown()),
        whole_wildcard,
        clients_searched: listed_clients.is_some(),
    };
    let can_anyone =
        everyone || !who.holders.is_empty() || !who.others.is_empty() || !who.other_strangers.is_empty();
    let finding = if can_anyone { Finding::Something(Reply::Yes) } else { Finding::Nothing(Reply::No) };
    let needs: &[Topic] = if settings.is_roles_only {
        &[Topic::Roles, Topic::Hooks]
    } else {
        &[Topic::Roles, Topic::Hooks, Topic::Clients]
    };
    Ok(caveats.answer(who, finding, needs))
}
