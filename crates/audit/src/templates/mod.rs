//! What the tasks of a JSON-e template require: a `.taskcluster.yml` on each event, and a hook when it fires.

mod cases;
mod comparisons;
mod config;
mod events;
mod hooks;
mod made_up;
mod names;
mod payloads;
mod schema;
mod webhooks;

use std::rc::Rc;

use serde_json::Value;

pub use self::config::Config;
pub(crate) use self::events::EventTasks;
pub use self::events::{Events, GitHub};
pub use self::hooks::Firing;
pub(crate) use self::hooks::{Fired, scope_of};
use self::made_up::{MadeUp, Sample};
pub use self::names::{event_named, repository_named};
pub use self::webhooks::Webhook;
use crate::Result;
use crate::json::Json;
use crate::tasks::Requirement;

pub trait Renderer {
    /// For each context, the JSON that a template gives, or else JSON-e's complaint. The outer error is for a template
    /// that is over a limit.
    fn render(&self, template: &Rc<str>, contexts: &[Value]) -> Result<Vec<Result<String, String>>>;
}

/// The tasks of one rendering, or why they are not known.
type Rendered = Result<Vec<Requirement>, Failure>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Failure {
    /// With JSON-e's complaint.
    Template(String),
    /// It renders, but to something that is no valid task.
    Task(String),
    /// What it renders to depends on a value that is not known.
    Varies,
}

type TaskFinder<'a> = Box<dyn Fn(Json) -> Result<Vec<Requirement>> + 'a>;

/// A template, and how to find the tasks in what it renders to.
struct Template<'a> {
    text: Rc<str>,
    renderer: &'a dyn Renderer,
    tasks_in: TaskFinder<'a>,
    made_up: MadeUp,
}

impl Template<'_> {
    fn sides<const N: usize>(&self, context_of: impl Fn(Sample) -> Value) -> Result<[Rendered; N]> {
        let contexts: [Value; N] = std::array::from_fn(|side| context_of(self.made_up.sample(side)));
        let mut replies = self.renderer.render(&self.text, &contexts)?.into_iter();
        Ok(std::array::from_fn(|_| {
            let json = replies.next().ok_or(Failure::Varies)?.map_err(Failure::Template)?;
            (self.tasks_in)(Json::scanned(&json)).map_err(|error| Failure::Task(error.message))
        }))
    }

    /// Made-up values are in these tasks as plain text, so they are only for comparing.
    fn sampled(&self, context_of: impl Fn(Sample) -> Value) -> Result<Rendered> {
        self.sides(context_of).map(|[only]| only)
    }

    /// The tasks, with an unknown part wherever a made-up value went.
    fn rendered(&self, context_of: impl Fn(Sample) -> Value) -> Result<Rendered> {
        let sentence = |first: &str, second: &str| self.made_up.merged(first, second).shown().to_string();
        Ok(match self.sides(context_of)? {
            [Ok(first), Ok(second)] if first.len() == second.len() => {
                let merged = |(first, second)| self.made_up.merged_task(first, second);
                first.iter().zip(&second).map(merged).collect::<Option<_>>().ok_or(Failure::Varies)
            }
            [Err(Failure::Template(first)), Err(Failure::Template(second))] => {
                Err(Failure::Template(sentence(&first, &second)))
            }
            [Err(Failure::Task(first)), Err(Failure::Task(second))] => {
                Err(Failure::Task(sentence(&first, &second)))
            }
            _ => Err(Failure::Varies),
        })
    }
}
