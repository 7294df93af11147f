//! The answers of `check` and `expand`, which are about one holder.

mod inner_stars;
mod remarks;
mod tasks;
mod templates;
mod worker;

use scopes::Expression;
use serde::Serialize;

pub(crate) use self::inner_stars::{Asked, inner_star_warning};
pub use self::tasks::{Addition, Creator, Need, Scheduler, TaskOutcome, TasksAnswer, check_tasks};
pub use self::templates::{EventsAnswer, HooksAnswer, Outcome, check_events, check_hook, check_hooks};
pub(crate) use self::worker::all_lacking;
use crate::advice::{Advice, Advised, Adviser, HolderKind};
use crate::deployment::{Holder, NO_SOURCE, Names, Subject, added_for};
use crate::text::{Chain, Held, Required, Scope, Shown, or_else, parse_required, shown, taken_in_place_of};
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};
use crate::{Error, ErrorKind, Result, refuse};

/// What `check` says of a request, and of some tasks too.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Checked {
    pub granted: Option<bool>,
    pub missing: Option<Expression<Shown>>,
    pub chains: Vec<Chain>,
    pub advice: Option<Advice>,
    pub holder: Option<String>,
    pub roles_read: bool,
}

fn holder_of<'a>(subject: &'a Subject) -> Result<&'a Holder> {
    subject.holder.as_ref().ok_or_else(no_holder)
}

pub fn no_holder() -> Error {
    Error::new(ErrorKind::Usage, "name a holder with --client, --role or --scope.")
}

/// Warns of scopes that were typed for the holder, and do not mean what they seem to.
pub fn check_names(names: &Names, caveats: &mut Caveats) {
    let typed =
        Expression::AllOf(names.scopes.iter().map(|scope| Expression::Scope(Scope::known(scope))).collect());
    inner_star_warning(&typed, None).inspect(|warning| caveats.note(warning));
}

/// All of some operands.
pub fn parse_request(operands: &[String], caveats: &mut Caveats) -> Result<Required> {
    let members: Vec<Required> =
        operands.iter().map(|operand| parse_required(operand)).collect::<Result<_>>()?;
    members
        .iter()
        .filter_map(|typed| inner_star_warning(typed, Some(Asked::Check)))
        .for_each(|one| caveats.note(one));
    Ok(Expression::AllOf(members))
}

/// `anonymous` is what the services add to every caller.
pub fn check_request(
    required: &Required,
    subject: &Subject,
    anonymous: &[Scope],
    caveats: &mut Caveats,
) -> Result<Answer<Checked>> {
    let (holder, roles) = (holder_of(subject)?, &subject.roles.resolver);
    let held = [&holder.scopes, added_for(required, anonymous)].concat();
    let expanded = roles.expand(&held)?;
    let missing = expanded.missing(required);
    if missing.as_ref().is_some_and(|missing| expanded.satisfies(&or_else(missing, taken_in_place_of))) {
        caveats.note(
            "the answer is about the scopes as typed. The holder has a higher priority or read-write access, which the \
             service would take in their place",
        );
    }
    let granted = subject.is_granted(missing.is_none(), holder.is_inactive, caveats);
    let used: Held =
        required.satisfied_by(|scope| expanded.grants(*scope)).into_iter().flatten().copied().collect();
    let advised = Advised {
        scopes: &holder.scopes,
        expanded: &expanded,
        places: &holder.places,
        kind: HolderKind::Named,
    };
    let advice = missing
        .as_ref()
        .map(|missing| Adviser::new(subject, &holder.scopes).advise(missing, &advised, caveats));
    let checked = Checked {
        granted,
        missing: missing.as_ref().map(shown),
        chains: roles.ways_from(&held)?.chains(&used),
        advice: advice.transpose()?,
        holder: Some(holder.label.clone()),
        roles_read: subject.deployment.is_some(),
    };
    let finding = match granted {
        Some(true) => Finding::Something(Reply::Yes),
        Some(false) => Finding::Something(Reply::No),
        None => Finding::Nothing(Reply::No),
    };
    Ok(caveats.answer(checked, finding, if missing.is_some() { &[Topic::Roles] } else { &[] }))
}

pub fn expand(subject: &Subject, anonymous: &[Scope], caveats: &Caveats) -> Result<Answer<Vec<Shown>>> {
    if subject.deployment.is_none() {
        refuse!("{NO_SOURCE}");
    }
    let expanded = subject.roles.resolver.expand(&[&holder_of(subject)?.scopes, anonymous].concat())?;
    Ok(caveats.answer(Shown::all(&expanded), Finding::Something(Reply::Yes), &[Topic::Roles]))
}
