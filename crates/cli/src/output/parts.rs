//! What the answers of several commands have.

use audit::deployment::Place;
use audit::text::ASSUME;
use audit::words::counted;
use audit::world::{AboutStrangers, HookStep, OpenRole, PULL_REQUESTS};
use itertools::Itertools;
use scopes::Expression;

use super::Page;
use super::Style::{Dim, Plain, Red, Yellow};
use super::page::Fold;

pub const EVERY_MATCH: &str = "every matching id";
pub const SOME_MATCHES: &str = "only some matching ids";
pub const OPEN_PULL_REQUESTS: &str = "This assumes that anyone can open a pull request, where no policy is given. Give each repository's with --policies FILE.";

pub fn holder_name(place: Place) -> String {
    let noun = if place.role().is_some() { "role" } else { "client" };
    format!("{noun} {}", if place.id().is_empty() { "\"\"" } else { place.id().as_str() })
}

pub fn open_role_name(role: &OpenRole) -> String {
    format!("role {}{}", role.role_id, role.only_as.map(|id| format!(", as {id}")).unwrap_or_default())
}

pub fn strangers_name(about: &AboutStrangers) -> &'static str {
    if about.untrusted.is_empty() { "strangers" } else { "strangers and untrusted roles" }
}

pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Such as "2 roles and 1 client".
pub fn roles_and_clients(roles: usize, clients: usize, adjective: &str) -> String {
    let counts = [(roles, "role"), (clients, "client")].into_iter().filter(|(count, _)| *count > 0);
    counts.map(|(count, noun)| counted(count, &format!("{adjective}{noun}"))).join(" and ")
}

pub fn as_far_as_checked(unchecked: &[String]) -> &'static str {
    if unchecked.is_empty() { "" } else { ", as far as that could be checked" }
}

impl Page {
    pub(super) fn assumptions(&mut self, about: &AboutStrangers) {
        if !about.untrusted.is_empty() {
            let scopes = about.untrusted.iter().map(|id| format!("{ASSUME}{id}")).join(" or ");
            self.section(Dim, format!("Untrusted: whoever holds {scopes}."));
        }
        if about.assumes_open_pull_requests {
            self.section(Dim, OPEN_PULL_REQUESTS);
        }
    }

    pub(super) fn step(
        &mut self,
        HookStep { starter, scope, also, exchange, hook, uncertain }: &HookStep,
        indent: &str,
    ) {
        let scopes = scope.iter().chain(also).join(" and ");
        let sentence = match (starter, exchange.as_deref()) {
            (Some(starter), None) => format!("{starter} starts {hook}, with {scopes}"),
            (Some(starter), Some(exchange)) if *uncertain => format!(
                "{starter} may start {hook}, with {scopes}, by a message on {exchange}. That depends on a name that no listing \
                 has, such as a worker's"
            ),
            (Some(starter), Some(exchange)) => {
                format!("{starter} starts {hook}, with {scopes}, by a message on {exchange}")
            }
            (None, Some(PULL_REQUESTS)) => format!("any pull request starts {hook}, which is bound to them"),
            (None, exchange) => {
                format!(
                    "a message on {} starts {hook}, and they may be able to cause one",
                    exchange.unwrap_or_default()
                )
            }
        };
        self.item([indent, &sentence].concat());
    }

    pub(super) fn steps(&mut self, about: &AboutStrangers, most: usize) {
        if !about.steps.is_empty() {
            let may = if about.steps.iter().any(|step| step.uncertain) { "may " } else { "" };
            self.heading(format!("How {} {may}start those hooks:", strangers_name(about)));
            self.folded(&about.steps, Fold::at(most, "step"), |page, step| page.step(step, "  "));
        }
    }

    pub(super) fn unchecked(&mut self, sentences: &[String]) {
        if !sentences.is_empty() {
            self.section(Yellow, "Not checked:");
        }
        for sentence in sentences {
            let mut lines = sentence.split('\n');
            self.item(format!("  {}", lines.next().unwrap_or_default()));
            lines.for_each(|command| self.line(Plain, format!("    {command}")));
        }
    }

    pub(super) fn expression(&mut self, expression: &Expression<impl AsRef<str>>, indent: &str) {
        let (name, members) = match expression {
            Expression::Scope(scope) => return self.line(Red, [indent, scope.as_ref()].concat()),
            Expression::AllOf(members) => ("all of", members),
            Expression::AnyOf(members) => ("one of", members),
        };
        if let [only] = &members[..] {
            return self.expression(only, indent);
        }
        self.line(Plain, format!("{indent}{name}{}", if members.is_empty() { " nothing" } else { "" }));
        members.iter().for_each(|member| self.expression(member, &format!("{indent}  ")));
    }
}
