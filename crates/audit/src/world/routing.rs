//! What a task has to be like for its messages to match a binding's pattern.
//!
//! A key is words joined by dots. In a pattern, `*` is one word and `#` is any number of them. A task's messages have a
//! key for each of its routes, and a primary one that is made of its fields. Each way to lay a pattern over those fields
//! is something that the task can be like:
//!
//! ```text
//! primary.#.signer.app.#     the pool */signer, and the scheduler id app
//!                            the pool signer/app
//!                            any pool, if a worker in the group signer is called app       which no listing tells
//! ```

use itertools::Itertools;

use crate::collections::distinct;
use crate::regex;

/// AMQP allows no longer one.
pub const LONGEST_PATTERN: usize = 255;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Constant(&'static str),
    /// Of the task or its group. Whoever creates the task chooses it.
    Id,
    Run,
    /// A worker's group, or its own name.
    Worker,
    Provisioner,
    WorkerType,
    Scheduler,
}

const OF_TASK: &[Field] = &[
    Field::Constant("primary"),
    Field::Id,
    Field::Run,
    Field::Worker,
    Field::Worker,
    Field::Provisioner,
    Field::WorkerType,
    Field::Scheduler,
    Field::Id,
    Field::Constant("_"),
];
const OF_GROUP: &[Field] = &[Field::Constant("primary"), Field::Id, Field::Scheduler, Field::Constant("_")];

/// The keys of the messages on one of the queue's exchanges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    OfTask,
    OfGroup,
}

/// What a pattern asks of a primary key. `None` is for any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Primary<'a> {
    pub provisioner: Option<&'a str>,
    pub worker_type: Option<&'a str>,
    pub scheduler: Option<&'a str>,
    /// Whether it also asks for something that the task's creator does not choose.
    pub is_chance: bool,
}

impl Keys {
    pub fn on(exchange: &str) -> Option<Self> {
        match exchange.strip_prefix("exchange/taskcluster-queue/v1/")? {
            name if name.starts_with("task-group-") => Some(Self::OfGroup),
            name => (name.starts_with("task-") || name == "artifact-created").then_some(Self::OfTask),
        }
    }

    pub fn primaries_for(self, pattern: &str) -> Vec<Primary<'_>> {
        let words = words_of(pattern);
        let mut ways: Vec<_> = past_hashes(&words, 0).map(|at| (at, Primary::default())).collect();
        for field in if self == Self::OfTask { OF_TASK } else { OF_GROUP } {
            let next = ways.into_iter().filter_map(|(at, primary)| match *words.get(at)? {
                "#" => Some((at, primary)),
                "*" => Some((at + 1, primary)),
                word => Some((at + 1, primary.with(*field, word)?)),
            });
            ways =
                distinct(next.flat_map(|(at, primary)| past_hashes(&words, at).map(move |at| (at, primary))));
        }
        ways.into_iter().filter(|(at, _)| *at == words.len()).map(|(_, primary)| primary).collect()
    }
}

impl<'a> Primary<'a> {
    /// `None` if the field cannot be that word.
    fn with(self, field: Field, word: &'a str) -> Option<Self> {
        let is_name = || regex!("^[A-Za-z0-9_-]+$").is_match(word);
        let is_id = || regex!(r"(?-u)^[\w-]{8}[Q-T][\w-][CGKOSWaeimquy26-][\w-]{10}[AQgw]$").is_match(word);
        match field {
            Field::Constant(constant) => (word == constant).then_some(self),
            Field::Id => is_id().then_some(self),
            Field::Run => (word == "_" || word.parse::<u32>().is_ok())
                .then_some(Self { is_chance: self.is_chance || word != "0", ..self }),
            Field::Worker => is_name().then_some(Self { is_chance: true, ..self }),
            Field::Provisioner => is_name().then_some(Self { provisioner: Some(word), ..self }),
            Field::WorkerType => is_name().then_some(Self { worker_type: Some(word), ..self }),
            Field::Scheduler => is_name().then_some(Self { scheduler: Some(word), ..self }),
        }
    }

    /// Whether it matches any of the pools that the end of a scope covers, such as `app/*`.
    pub fn takes_pool_in(&self, held: &str) -> bool {
        let can_be =
            |wanted: Option<&str>, held| wanted.is_none_or(|word| scopes::scope::satisfies(held, word));
        match held.split_once('/') {
            Some((provisioner, rest)) => {
                self.provisioner.is_none_or(|word| word == provisioner) && can_be(self.worker_type, rest)
            }
            None => held.ends_with('*') && can_be(self.provisioner, held),
        }
    }
}

fn words_of(pattern: &str) -> Vec<&str> {
    pattern.split('.').dedup_by(|a, b| *a == "#" && *b == "#").collect()
}

/// A place in a pattern, and the next one too if a `#` stands there, since that may be no words at all.
fn past_hashes(words: &[&str], at: usize) -> impl Iterator<Item = usize> + use<> {
    at..=at + usize::from(words.get(at) == Some(&"#"))
}

/// The start of every route whose key matches.
pub fn start_of_routes(pattern: &str) -> String {
    let plain = pattern.split('.').take_while(|word| !matches!(*word, "*" | "#")).join(".");
    plain.strip_prefix("route.").unwrap_or_default().to_owned()
}

/// Whether it matches the key of any of the routes that the end of a scope covers, such as `app.*`.
pub fn takes_route_in(pattern: &str, held: &str) -> bool {
    let (words, key) = (words_of(pattern), format!("route.{held}"));
    let (whole, last) = key.rsplit_once('.').unwrap_or_default();
    let after = |places: Vec<usize>, word: &str| {
        let next = places.into_iter().filter_map(|at| match *words.get(at)? {
            "#" => Some(at),
            wanted => (wanted == "*" || wanted == word).then_some(at + 1),
        });
        distinct(next.flat_map(|at| past_hashes(&words, at)))
    };
    let places = whole.split('.').fold(past_hashes(&words, 0).collect(), after);
    match last.strip_suffix('*') {
        // The rest of the route can be whatever the rest of the pattern asks.
        Some(start) => places
            .iter()
            .filter_map(|at| words.get(*at))
            .any(|word| matches!(*word, "*" | "#") || word.starts_with(start)),
        None => after(places, last).contains(&words.len()),
    }
}
