//! Finds the refusals in a text, in four steps: clean it, find each fact by itself (`statements`, `layouts`), put
//! together those of one message, and keep what can be trusted of that (`halves`).
//!
//! "Client ID a does not have sufficient scopes and is missing the following scopes: b:1 This request requires…" has
//! the facts `client`, `missing` and `required`. Each follows the one before it, so they are one message. With its end
//! cut off it is still a refusal, whose `required` is `None`. Without a whole `b:1` it is damage.

mod blocks;
mod clean;
mod halves;
mod layouts;
mod statements;

use scopes::Expression;
use serde::Serialize;

use self::blocks::{Block, Damage, Ending, MISSING, REQUIRED};
use self::clean::{Cleaned, start_of};
use self::halves::{Lone, block_at_end, lone_expression, usable_parts};
pub use self::layouts::Origin;
use self::layouts::{Facts, Layout, Row};
use self::statements::{Statement, statements_in};
use crate::regex;
use crate::words::quoted;

/// The details of an error, which end with its code, are within this many bytes.
const LONGEST_ERROR: usize = 5000;

/// What a refusal says; `None` where it says nothing. It has `missing`, `required` or both.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Stated {
    pub client_id: Option<String>,
    pub held: Option<Vec<String>>,
    pub missing: Option<Expression>,
    pub required: Option<Expression>,
    #[serde(skip)]
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub stated: Stated,
    /// The label of the task that could not be created.
    pub task: Option<String>,
}

/// What opens as a refusal does, and is none.
#[derive(Debug)]
pub struct OtherError {
    pub sentence: String,
    pub may_be_refusal: bool,
}

#[derive(Debug, Default)]
pub struct Reading {
    pub refusals: Vec<Refusal>,
    /// What is wrong with each refusal that cannot be read.
    pub damage: Vec<String>,
    pub other_errors: Vec<OtherError>,
}

#[derive(Default)]
struct Message {
    facts: Facts,
    layouts: Vec<&'static Layout>,
    problem: Option<Damage>,
    escapings: usize,
    /// The code of the error that follows its last opening.
    error_code: Option<String>,
}

/// Whether a fact belongs to the same message as the one before it.
fn continues(previous: &Statement, statement: &Statement) -> bool {
    let (earlier, between) = (previous.layout, previous.after());
    let may_follow =
        statement.layout.follows.contains(&earlier.row) || earlier.leads_to.contains(&statement.layout.row);
    if !may_follow || between.chars().nth(earlier.within).is_some() {
        return false;
    }
    // The wrong holder could make a refusal seem granted, so any client but the service's own has to follow directly.
    let is_other_client =
        earlier.service.zip(statement.facts.client_id.as_ref()).is_some_and(|(own, id)| !id.contains(own));
    let has_remark = || {
        // The one sentence that the GitHub service puts between its scopes and the refusal.
        let rest = regex!("The expansion of these scopes is not sufficient[^:]*:").replace(&between, "");
        // Three words, as in `and in another job`. A log's prefix has no such run.
        regex!("[a-z] [a-z]{1,30} [a-z]").is_match(&rest)
    };
    !(is_other_client && (earlier.quotes_others || has_remark()))
}

/// The missing scopes of a message whose first heading was not pasted: the block just before its second heading.
/// `text` is all that precedes that heading.
fn headless_block(previous: Option<&Statement>, text: &str) -> Option<Block> {
    match previous {
        None => block_at_end(text),
        Some(previous) if previous.layout.row != Row::Missing => block_at_end(&previous.after()),
        Some(previous) if previous.is_closed => {
            block_at_end(&previous.after()).filter(|block| block.ending == Ending::Closed)
        }
        Some(_) => None,
    }
}

fn for_each_message(cleaned: &Cleaned, mut take: impl FnMut(Message)) {
    let (mut message, mut previous) = (Message::default(), None::<Statement>);
    for mut statement in statements_in(&cleaned.text) {
        let is_second_half = statement.layout.row == Row::Required;
        let missing = is_second_half
            .then(|| headless_block(previous.as_ref(), &cleaned.text[..statement.start]))
            .flatten();
        let is_same =
            missing.is_none() && previous.as_ref().is_some_and(|previous| continues(previous, &statement));
        // A second half that is far from the first is not used, and is no refusal of its own either.
        let is_stray = !is_same
            && missing.is_none()
            && is_second_half
            && previous.as_ref().is_some_and(|one| one.layout.row == Row::Missing);
        if !is_same && !is_stray && previous.is_some() {
            take(std::mem::take(&mut message));
        }
        if !is_stray {
            message.facts.add(std::mem::take(&mut statement.facts));
            message.facts.add(Facts { missing, ..Facts::default() });
            message.layouts.push(statement.layout);
            message.error_code =
                if statement.layout.leads_to.is_empty() { None } else { error_code_in(&statement.after()) };
            message.problem = message.problem.or(statement.problem);
            message.escapings = message.escapings.max(cleaned.escapings_at(statement.start));
        }
        previous = Some(statement);
    }
    if previous.is_some() {
        take(message);
    }
}

/// `* errorCode:  ResourceNotFound`.
fn error_code_in(text: &str) -> Option<String> {
    regex!(r"(?-u)errorCode:[\s>]+(\w{1,100})")
        .captures(start_of(text, LONGEST_ERROR))
        .map(|found| found[1].to_owned())
}

/// GitHub and taskgraph open every error alike. If what follows is not a refusal, this says so.
fn other_error_in(Message { facts, layouts, error_code, .. }: &Message) -> Option<OtherError> {
    if layouts.iter().any(|layout| layout.leads_to.is_empty()) {
        return None;
    }
    let for_task = facts.task.as_ref().map(|task| format!("the message for the task {}", quoted(task)));
    match (error_code.as_ref().filter(|code| *code != "InsufficientScopes"), for_task) {
        (Some(code), subject) => {
            let subject = subject.as_deref().unwrap_or("one message");
            let sentence = format!("{subject} is another error, {code}, which is not about scopes");
            Some(OtherError { sentence, may_be_refusal: false })
        }
        (None, Some(subject)) => Some(OtherError {
            sentence: format!("{subject} is another error, or is cut short"),
            may_be_refusal: true,
        }),
        (None, None) => None,
    }
}

fn refusal_in(Message { facts, layouts, problem, .. }: Message) -> Result<Refusal, Damage> {
    let Facts { client_id, task, held, missing, required, .. } = facts;
    let origin = layouts.iter().find_map(|layout| layout.origin);
    let unended = |what| Damage(what, "may be cut short: nothing shows that its scope ends");
    let (missing, required) = match (missing, required, origin) {
        (Some(missing), required, _) => {
            usable_parts(missing, required).map(|(one, other)| (Some(one), other)).ok_or(unended(MISSING))?
        }
        (None, None, _) => return Err(problem.unwrap_or(Damage("it", "is cut short before its scopes"))),
        (None, Some(_), None) => return Err(problem.unwrap_or(Damage("it", "is cut short at its beginning"))),
        (None, Some(required), _) if required.ending == Ending::Open => return Err(unended(REQUIRED)),
        // Such a message gives what is required and what is held, so without the second we cannot tell what is missing.
        (None, Some(_), Some(origin)) if held.is_none() && origin.lists_held() => {
            return Err(problem.unwrap_or(Damage("it", "does not have the list of held scopes")));
        }
        (None, Some(required), Some(_)) => (None, Some(required.value)),
    };
    Ok(Refusal { stated: Stated { client_id, held, missing, required, origin }, task })
}

impl Refusal {
    /// Whether the other is this one again, perhaps with less of it.
    fn is_copied_by(&self, other: &Self) -> bool {
        fn agree<T: PartialEq>(a: &Option<T>, b: &Option<T>) -> bool {
            a.is_none() || b.is_none() || a == b
        }
        let (a, b) = (&self.stated, &other.stated);
        (&a.client_id, &a.missing) == (&b.client_id, &b.missing)
            && agree(&a.required, &b.required)
            && agree(&a.held, &b.held)
            && agree(&self.task, &other.task)
    }

    fn complete_with(&mut self, copy: Self) {
        self.stated.held = self.stated.held.take().or(copy.stated.held);
        self.stated.required = self.stated.required.take().or(copy.stated.required);
        self.task = self.task.take().or(copy.task);
    }
}

/// `is_pasted` is false for a whole log, in which a lone expression means nothing.
pub fn find_refusals(raw: &str, is_pasted: bool) -> Reading {
    let cleaned = Cleaned::of(raw);
    let mut reading = Reading::default();
    let Reading { refusals, damage, other_errors } = &mut reading;
    // How often the last refusal was escaped. `None` once its copy has been seen, since it has only one.
    let mut last_escapings = None;
    for_each_message(&cleaned, |message| {
        let escapings = message.escapings;
        if let Some(error) = other_error_in(&message) {
            return other_errors.push(error);
        }
        match (refusal_in(message), refusals.last_mut()) {
            (Err(Damage(what, problem)), _) => {
                damage.push(format!(
                    "cannot read refusal {}: {what} {problem}",
                    refusals.len() + damage.len() + 1
                ));
            }
            // A log often prints an error, and then the reply that it came in.
            (Ok(copy), Some(last))
                if last_escapings.is_some_and(|last| last != escapings) && last.is_copied_by(&copy) =>
            {
                last.complete_with(copy);
                last_escapings = None;
            }
            (Ok(refusal), _) => {
                refusals.push(refusal);
                last_escapings = Some(escapings);
            }
        }
    });
    if is_pasted && refusals.is_empty() && damage.is_empty() && other_errors.is_empty() {
        match lone_expression(&cleaned.text) {
            Lone::Absent => {}
            Lone::Found(missing) => {
                let stated =
                    Stated { missing: Some(missing), origin: Some(Origin::Expression), ..Stated::default() };
                refusals.push(Refusal { stated, task: None });
            }
            Lone::CutOrSeveral => {
                damage.push("the text has no heading, and its JSON is cut short, or is not the missing expression alone".to_owned());
            }
        }
    }
    reading
}

#[cfg(test)]
mod tests;
