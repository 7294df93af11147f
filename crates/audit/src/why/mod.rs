//! The answer of `why`: whether each refusal would happen again today, and what to grant if so.

mod holders;
mod no_refusal;

use std::rc::Rc;

use itertools::Itertools;
use scopes::Expression;
use serde::Serialize;

pub use self::holders::Queue;
use self::holders::{HolderFinder, Refused};
pub use self::no_refusal::{about_log, about_paste};
use crate::Result;
use crate::advice::{Advice, Advised, Adviser, HolderKind};
use crate::collections::{Map, distinct};
use crate::deployment::{Failure, Subject, added_for, check_replacements};
use crate::refusals::{Origin, Reading, Refusal, Stated};
use crate::text::{Held, Scope, Shown, required, shown};
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};

const SHOWN_GAPS: usize = 5;

/// One refusal. A log may repeat it any number of times, for one task or for many, and those share a diagnosis.
#[derive(Debug, Serialize)]
pub struct Item {
    #[serde(flatten)]
    pub diagnosis: Rc<Diagnosis>,
    pub task: Option<String>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnosis {
    #[serde(flatten)]
    pub stated: Rc<Stated>,
    pub granted_now: Option<bool>,
    pub still_missing: Option<Expression<Shown>>,
    pub advice: Option<Advice>,
    pub notes: Vec<String>,
    pub subject: String,
    pub origin: Option<Origin>,
    pub holder_kind: HolderKind,
}

/// Reports what could not be read of a text, and gives its refusals.
pub fn refusals_of(reading: Reading, caveats: &mut Caveats) -> Vec<Refusal> {
    // A log may have any number of messages that cannot be used.
    let first_few = |mut sentences: Vec<String>| {
        let more = sentences.drain(SHOWN_GAPS.min(sentences.len())..).count();
        sentences.into_iter().chain((more > 0).then(|| format!("there are {more} more like those")))
    };
    let (cut, unrelated): (Vec<_>, Vec<_>) =
        reading.other_errors.into_iter().partition(|one| one.may_be_refusal);
    let unread = reading.damage.into_iter().chain(cut.into_iter().map(|one| one.sentence));
    first_few(unread.collect()).for_each(|sentence| caveats.leave_out(Topic::Refusals, sentence));
    first_few(unrelated.into_iter().map(|one| one.sentence).collect())
        .for_each(|sentence| caveats.note(sentence));
    reading.refusals
}

fn notes_on(stated: &Stated) -> impl Iterator<Item = &'static str> {
    let Stated { client_id, held, missing, required, origin } = stated;
    let lacks_second_half = required.is_none() && origin.is_none() && (client_id.is_some() || held.is_none());
    let notes = [
        origin.and_then(Origin::note),
        (missing.is_none() && *origin == Some(Origin::Certificate))
            .then_some("The message lists all that were asked for, and not only those that are missing."),
        lacks_second_half.then_some(
            "The message lacks its second part, which says all that the request required, so more may be missing. That \
             part is absent, cut short, or from another message.",
        ),
    ];
    notes.into_iter().flatten()
}

struct Diagnoser<'a> {
    subject: &'a Subject<'a>,
    adviser: Adviser<'a>,
    anonymous: &'a [Scope],
}

impl Diagnoser<'_> {
    fn diagnose(&self, stated: Rc<Stated>, holder: &Refused, caveats: &mut Caveats) -> Result<Diagnosis> {
        let Self { subject, adviser, anonymous } = self;
        let origin = if holder.has_no_credentials { Some(Origin::Anonymous) } else { stated.origin };
        let [missing, all_required] =
            [&stated.missing, &stated.required].map(|part| part.as_ref().map(required));
        // What is required includes what is missing, so it is the fuller check. But a user may have had the rest from
        // unknown groups.
        let halves = if holder.kind == HolderKind::User {
            [&missing, &all_required]
        } else {
            [&all_required, &missing]
        };
        let needed = halves.into_iter().flatten().next().cloned().unwrap_or(Expression::AnyOf(Vec::new()));
        let added = if origin.is_some_and(Origin::lists_held) { &[] } else { added_for(&needed, anonymous) };
        let can_expand = subject.deployment.is_some() || subject.holder.is_some();
        let scopes = holder.scopes.as_deref();
        let expanded =
            scopes.filter(|_| can_expand).map(|own| subject.roles.resolver.expand(&[own, added].concat()));
        let (is_expanded, held) = match expanded {
            Some(expanded) => (true, expanded?),
            None => (false, stated.held.iter().flatten().map(|scope| Scope::known(scope)).collect::<Held>()),
        };
        let still_missing = match is_expanded {
            true => held.missing(&needed),
            false => missing.or_else(|| held.missing(&needed)).or(Some(needed)),
        };
        let is_task = origin.is_some_and(Origin::is_task) && subject.holder.is_none();
        let kind = if is_task { HolderKind::Task } else { holder.kind };
        let advised =
            Advised { scopes: scopes.unwrap_or_default(), expanded: &held, places: &holder.places, kind };
        let advice =
            still_missing.as_ref().map(|missing| adviser.advise(missing, &advised, caveats)).transpose()?;
        let mut notes =
            notes_on(&stated).map(str::to_owned).chain(holder.notes.iter().cloned()).collect_vec();
        if advice.is_some() && adviser.has_stopped_searching() && subject.deployment.is_some() {
            notes.push(
                "The text has so many different refusals that the roles were not searched for this one."
                    .to_owned(),
            );
        }
        Ok(Diagnosis {
            granted_now: subject
                .is_granted(still_missing.is_none(), holder.is_inactive, caveats)
                .filter(|_| is_expanded),
            still_missing: still_missing.as_ref().map(shown),
            advice,
            notes,
            subject: match stated.client_id.as_ref().filter(|_| !holder.has_no_credentials) {
                Some(id) => format!("Client {id}"),
                None => origin.and_then(Origin::subject).unwrap_or("A request").to_owned(),
            },
            origin,
            holder_kind: holder.kind,
            stated,
        })
    }
}

/// `queue` is where to ask for tasks, and `anonymous` is what the services add to every caller.
pub fn diagnose(
    refusals: Vec<Refusal>,
    subject: &Subject,
    queue: Option<&dyn Queue>,
    anonymous: &[Scope],
    caveats: &mut Caveats,
) -> Result<Answer<Vec<Item>>> {
    let mut finder = HolderFinder::new(subject, queue);
    let mut holders = Map::<Rc<Stated>, Rc<Refused>>::default();
    let mut places = Vec::new();
    for Refusal { stated, task } in refusals {
        let entry = holders.entry(Rc::new(stated));
        places.push((entry.index(), task));
        entry.or_insert_with_key(|stated| finder.holder_of(stated, caveats));
    }
    let distinct_holders = holders.values().unique_by(|holder| Rc::as_ptr(holder));
    let own_scopes = distinct(distinct_holders.flat_map(|holder| holder.scopes.iter().flatten().copied()));
    check_replacements(&own_scopes, Topic::Roles, caveats);

    let diagnoser = Diagnoser { subject, adviser: Adviser::new(subject, &own_scopes), anonymous };
    let diagnoses: Vec<Rc<Diagnosis>> = holders
        .into_iter()
        .map(|(stated, holder)| diagnoser.diagnose(stated, &holder, caveats).map(Rc::new))
        .try_collect()?;
    let items = places
        .into_iter()
        .map(|(place, task)| Item { diagnosis: Rc::clone(&diagnoses[place]), task })
        .collect();
    // A refusal in the text stands until it is shown to be granted.
    if diagnoses.iter().all(|one| one.granted_now == Some(true)) {
        return Ok(caveats.answer(items, Finding::Nothing(Reply::Yes), &[Topic::Refusals]));
    }
    let finding =
        if subject.failure == Some(Failure::Mistaken) { Finding::Nothing } else { Finding::Something };
    Ok(caveats.answer(items, finding(Reply::No), &[Topic::Refusals, Topic::Roles, Topic::Clients]))
}
