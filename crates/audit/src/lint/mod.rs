//! The answer of `lint`: every rule, on every role and client.

mod never_matches;
mod rules;

use std::rc::Rc;

use itertools::Itertools;
use scopes::role;
use serde::Serialize;
use serde_json::value::RawValue;

use self::never_matches::problem_with;
pub(crate) use self::never_matches::why_never_matches;
use self::rules::RULES;
use crate::Result;
use crate::collections::{Map, Memo, Set, distinct, grouped, without};
use crate::deployment::{Entry, Extent, Kind, Place, Source, about_clients, clients_in};
use crate::text::{ASSUME, Id, PARAMETER, Roles, Scope, Shown};
use crate::verdict::{Answer, Caveats, Finding as Outcome, Reply, Topic};

pub struct Settings {
    /// Whether warnings fail too.
    pub is_strict: bool,
    pub is_roles_only: bool,
    /// With files, the question is about those, and not about a deployment's other clients.
    pub has_files: bool,
}

#[derive(Debug)]
pub struct Lint {
    /// Errors first, and otherwise in the order of the listing.
    pub findings: Vec<Finding>,
    pub roles: usize,
    /// `None` if they were not checked.
    pub clients: Option<usize>,
}

#[derive(Debug, Serialize)]
pub struct Finding {
    pub rule: &'static str,
    pub severity: Severity,
    #[serde(flatten)]
    pub place: Place,
    /// As the listing has it, which may be no string.
    pub scope: Option<Box<RawValue>>,
    pub message: String,
    pub source: Rc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The auth service would refuse it.
    Error,
    Warning,
}

/// A role or a client, with its scopes sorted out.
struct Linted<'a> {
    entry: &'a Entry,
    /// `None` for a client.
    role_id: Option<Id>,
    /// Its scopes that use `<..>` in a way that the auth service refuses.
    bad_templates: Vec<Scope>,
    /// Its other valid scopes, each once.
    accepted: Vec<Scope>,
}

impl<'a> Linted<'a> {
    fn new(entry: &'a Entry, role_id: Option<Id>) -> Self {
        let texts = || entry.scopes.iter().map(|scope| scope.head());
        let bad = role_id.map(|id| role::bad_templates(id.head(), texts())).unwrap_or_default();
        let bad_templates = bad.into_iter().map(Scope::known).collect_vec();
        Self { entry, role_id, accepted: distinct(without(&entry.scopes, &bad_templates)), bad_templates }
    }

    /// One of its scopes for its own id.
    fn filled_in(&self, scope: Scope) -> Scope {
        self.role_id.map_or(scope, |id| scope.filled_in(id, id))
    }

    /// Those belong to the deployment's own configuration.
    fn is_static_client(&self) -> bool {
        self.role_id.is_none() && self.entry.id.starts_with("static/")
    }
}

/// What is worked out once from all the roles.
struct Surroundings {
    /// For each role, the scopes that are blamed for a cycle, each with the ids around it.
    cycles: Map<Id, Vec<role::Cycle>>,
    /// The roles with only the scopes that have a sound `<..>`. Any other mistake is reported where it is written.
    templates: Roles,
    has_all_roles: bool,
    filled: Memo<Scope, Rc<[(Id, Scope)]>>,
    /// Roles repeat most of their scopes.
    problems: Memo<Scope, Option<Rc<str>>>,
}

impl Surroundings {
    fn new(roles: &[Linted], extent: Extent) -> Result<Self> {
        let valid = roles.iter().filter(|role| scopes::scope::is_valid(role.entry.id.head())).collect_vec();
        let listed =
            valid.iter().map(|role| (role.entry.id.head(), role.accepted.iter().map(|scope| scope.head())));
        let cycles = grouped(role::cycles(listed)?, |cycle| Id::known(&cycle.role_ids[0]));
        let templates_of = |role: &Linted| {
            let blamed: Set<&str> =
                cycles.get(&role.entry.id).into_iter().flatten().map(|one| &*one.scope).collect();
            let is_sound = |scope: &str| {
                let is_alone_bad = || !role::bad_templates("*", [scope]).is_empty();
                scope.contains(PARAMETER)
                    && !blamed.contains(scope)
                    && !is_alone_bad()
                    && problem_with(scope).is_none()
            };
            role.accepted
                .iter()
                .copied()
                .filter(|scope| role.entry.id.is_starred() && is_sound(scope.head()))
                .collect_vec()
        };
        let mut templates: Map<Id, Vec<Scope>> =
            valid.iter().map(|role| (role.entry.id, templates_of(role))).collect();
        // If an id has `assume:` by mistake, that is what is reported, and not each scope that was meant for it.
        for id in valid.iter().filter_map(|role| role.entry.id.strip_prefix(ASSUME)) {
            templates.entry(id).or_default();
        }
        Ok(Self {
            cycles,
            templates: Roles::new(templates.iter().map(|(id, scopes)| (*id, &scopes[..])))?,
            has_all_roles: extent == Extent::Whole,
            filled: Memo::default(),
            problems: Memo::default(),
        })
    }

    fn triggers_role(&self, scope: Scope) -> bool {
        self.templates.triggered_by(scope).next().is_some()
    }

    /// What roles make of a scope with their `<..>`: each role, and what it grants.
    fn filled_with(&self, scope: Scope) -> Result<Rc<[(Id, Scope)]>> {
        if !scope.starts_with(ASSUME) || scope.contains(PARAMETER) {
            return Ok(Rc::default());
        }
        self.filled.try_get(scope, || {
            let (granted, ways) = (self.templates.expand(&[scope])?, self.templates.ways_from(&[scope])?);
            let last_steps = ways.back_from(&granted).filter_map(|mut way| way.next());
            Ok(last_steps.filter_map(|(granted, role_id)| Some((role_id?, granted))).collect())
        })
    }
}

fn apply_rules(linted: &Linted, surroundings: &Surroundings, findings: &mut Vec<Finding>) -> Result<()> {
    let id: Shown = linted.entry.id.shown();
    let place = if linted.role_id.is_some() { Place::Role(id) } else { Place::Client(id) };
    // No one can edit a static client, so a warning would be no use.
    for rule in RULES.iter().filter(|rule| rule.severity == Severity::Error || !linted.is_static_client()) {
        findings.extend(rule.find.apply(linted, surroundings)?.into_iter().map(|mistake| Finding {
            rule: rule.name,
            severity: rule.severity,
            place,
            scope: mistake.scope.and_then(|json| RawValue::from_string(json).ok()),
            message: mistake.message,
            source: Rc::clone(&linted.entry.source),
        }));
    }
    Ok(())
}

pub fn answer(source: &dyn Source, settings: &Settings, caveats: &mut Caveats) -> Result<Answer<Lint>> {
    let listed = caveats.take(source.list(Kind::Roles))?;
    if listed.extent != Extent::Whole {
        caveats.note(
            "the listing may not have all the roles, so unknown-role is skipped, and what a scope becomes through others, or \
             a cycle, is not seen. --root-url would add them",
        );
    }
    let listed_clients =
        (!settings.is_roles_only).then(|| caveats.take(source.list(Kind::Clients))).transpose()?;
    if let Some(sentence) = listed_clients.as_ref().filter(|_| !settings.has_files).and_then(about_clients) {
        caveats.leave_out(Topic::Clients, sentence);
    }
    let (roles, clients) = (listed.entries.unwrap_or_default(), listed_clients.as_ref().and_then(clients_in));

    let mut linted = roles.values().map(|role| Linted::new(role, Some(role.id))).collect_vec();
    let surroundings = Surroundings::new(&linted, listed.extent)?;
    linted
        .extend(clients.iter().flat_map(|clients| clients.values()).map(|client| Linted::new(client, None)));
    let mut findings = Vec::new();
    linted.iter().try_for_each(|one| apply_rules(one, &surroundings, &mut findings))?;
    findings.sort_by_key(|finding| finding.severity);

    let fails = findings.iter().any(|finding| settings.is_strict || finding.severity == Severity::Error);
    let outcome = if fails { Outcome::Something(Reply::No) } else { Outcome::Nothing(Reply::Yes) };
    let lint = Lint { findings, roles: roles.len(), clients: clients.as_ref().map(|clients| clients.len()) };
    Ok(caveats.answer(
        lint,
        outcome,
        if settings.is_roles_only { &[Topic::Roles] } else { &[Topic::Roles, Topic::Clients] },
    ))
}
