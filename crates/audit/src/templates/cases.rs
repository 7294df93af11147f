//! The ways in which one event can happen, and what a `.taskcluster.yml` gives for each.
//!
//! Each text that the file compares with a commit's message, a title or the like is tried in that field. If that gives
//! other tasks than an unknown value does, it is one more case.

use itertools::Itertools;
use serde_json::{Value, json};

use super::config::SLUGID;
use super::made_up::{MadeUp, Sample};
use super::webhooks::{self, CHOSEN, FLAGS, OTHER_ACTIONS};
use super::{Config, Events, Failure, GitHub, Rendered, Template};
use crate::collections::Memo;
use crate::json::Json;
use crate::tasks::event_tasks_in;
use crate::text::Event;
use crate::{Result, regex};

pub const ROOT_URL: &str = "taskcluster_root_url";
pub const ACTION: &str = "event.action";
/// With more, the values are tried one at a time.
const MOST_COMBINATIONS: usize = 16;

/// A field of the made-up payload, with another value. `null` stands for any text.
type Change = (&'static str, Value);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Case {
    event: Event,
    is_from_fork: bool,
    changes: Vec<Change>,
}

impl Case {
    pub fn of(event: Event) -> Self {
        Self { event, is_from_fork: true, changes: Vec::new() }
    }

    fn with(&self, changes: &[Change]) -> Self {
        Self { changes: [&self.changes, changes].concat(), ..*self }
    }

    /// Such a text may be what makes a task invalid, as a part of its pool.
    fn has_odd_text(&self) -> bool {
        let name = if let Event::Named { name, .. } = self.event { Some(name.head()) } else { None };
        let mut texts = self.changes.iter().filter_map(|(_, value)| value.as_str()).chain(name);
        texts.any(|text| !regex!("^[a-z0-9*-]{0,11}[a-z0-9*]$").is_match(text))
    }
}

fn field_in<'a>(context: &'a mut Value, field: &str) -> Option<&'a mut Value> {
    field.split('.').try_fold(context, |object, key| object.get_mut(key))
}

/// For each field, the other values that are worth trying in it.
fn changes_for(Config { comparisons, .. }: &Config) -> Vec<Vec<Change>> {
    // A variable often has a push's ref on one event, and a chosen name on another.
    let is_plain =
        |value: &&Value| value.as_str().is_some_and(|text| !text.is_empty() && !text.starts_with("refs/"));
    let texts_for = |field: &'static str| {
        // A message is often cut up and compared with the name of every task, which is too much to try.
        let values = if field.ends_with(".message") {
            comparisons.literals_for(field)
        } else {
            comparisons.values_for(field)
        };
        values.into_iter().filter(is_plain).map(|text| (field, text.clone())).collect()
    };
    let flags =
        FLAGS.into_iter().filter(|flag| comparisons.reads(flag)).map(|flag| vec![(flag, true.into())]);
    flags.chain(CHOSEN.map(texts_for)).filter(|changes| !changes.is_empty()).collect()
}

pub struct Cases<'a> {
    pub config: &'a Config,
    pub events: &'a Events<'a>,
    root_url: Option<&'a str>,
    template: Template<'a>,
    changes: Vec<Vec<Change>>,
    renderings: Memo<Case, Rendered>,
}

impl<'a> Cases<'a> {
    pub fn new(config: &'a Config, events: &'a Events, GitHub { renderer, root_url }: &GitHub<'a>) -> Self {
        let (text, tasks_in) =
            (config.template.clone(), Box::new(|json: Json| event_tasks_in(json, config.route)));
        let template = Template { text, renderer: *renderer, tasks_in, made_up: MadeUp::default() };
        Self {
            config,
            events,
            root_url: *root_url,
            template,
            changes: changes_for(config),
            renderings: Memo::default(),
        }
    }

    fn context_of(&self, case: &Case, sample: Sample) -> Value {
        let made_up =
            || webhooks::made_up(sample, self.events.repository.name, case.event, case.is_from_fork);
        let tasks_for = match case.event {
            _ if self.events.webhook.is_some_and(|webhook| webhook.is_comment) => "github-issue-comment",
            Event::PullRequest => "github-pull-request",
            Event::UntrustedPullRequest => "github-pull-request-untrusted",
            event if event.text().starts_with("release:") => "github-release",
            _ => "github-push",
        };
        let mut context =
            json!({"tasks_for": tasks_for, "now": sample.now(), SLUGID: sample.word("as_slugid")});
        context["event"] = self.events.webhook.map_or_else(made_up, |webhook| webhook.payload.clone());
        for (field, value) in &case.changes {
            let value = if value.is_null() { sample.word(field).into() } else { value.clone() };
            field_in(&mut context, field).into_iter().for_each(|old| *old = value.clone());
        }
        self.root_url.inspect(|url| context[ROOT_URL] = (*url).into());
        context
    }

    pub fn rendered(&self, case: &Case) -> Result<Rendered> {
        self.renderings
            .try_get(case.clone(), || self.template.rendered(|sample| self.context_of(case, sample)))
    }

    /// Whether a case gives tasks for which none of some others stands.
    pub fn is_apart(&self, case: &Case, others: &[Case]) -> Result<bool> {
        let tried = self.template.sampled(|sample| self.context_of(case, sample))?;
        let differs = |general: Rendered| match (&tried, general) {
            (Ok(tried), Ok(general)) => {
                tried.len() != general.len()
                    || tried.iter().zip(general).any(|(one, wide)| !wide.stands_for(one))
            }
            (Err(Failure::Task(_)), Ok(_)) => !case.has_odd_text(),
            (tried, general) => tried.is_ok() != general.is_ok(),
        };
        others.iter().map(|other| self.rendered(other)).process_results(|mut all| all.all(differs))
    }

    /// A pull request may be from a fork, and has several actions.
    fn starts_of(&self, plain: &Case) -> Vec<Case> {
        let (mut starts, comparisons) = (vec![plain.clone()], &self.config.comparisons);
        starts.extend(
            (plain.event == Event::PullRequest).then(|| Case { is_from_fork: false, ..plain.clone() }),
        );
        if Event::PULL_REQUESTS.contains(&plain.event) && comparisons.reads(ACTION) {
            let is_action =
                |value: &&Value| value.as_str().is_some_and(|action| OTHER_ACTIONS.contains(&action));
            let actions = comparisons.values_for(ACTION).into_iter().filter(is_action).chain([&Value::Null]);
            let pairs = actions.cartesian_product(starts.clone());
            starts.extend(pairs.map(|(action, start)| start.with(&[(ACTION, action.clone())])));
        }
        starts
    }

    /// Those that give other tasks, and whether every combination of values was tried.
    pub fn of(&self, event: Event) -> Result<(Vec<Case>, bool)> {
        let (plain, mut cases) = (Case::of(event), vec![Case::of(event)]);
        if self.events.webhook.is_some() {
            return Ok((cases, true));
        }
        let mut context = self.context_of(&plain, self.template.made_up.sample(0));
        let fields = self
            .changes
            .iter()
            .filter(|changes| field_in(&mut context, changes[0].0).is_some())
            .collect_vec();
        let choices = fields.iter().map(|changes| std::iter::once(None).chain(changes.iter().map(Some)));
        let combinations =
            choices.multi_cartesian_product().map(|some| some.into_iter().flatten().cloned().collect_vec());
        let mut tries = combinations.take(MOST_COMBINATIONS + 1).collect_vec();
        let has_all = tries.len() <= MOST_COMBINATIONS;
        if !has_all {
            tries = [vec![]]
                .into_iter()
                .chain(fields.iter().copied().flatten().map(|one| vec![one.clone()]))
                .collect();
        }
        for (start, changes) in self.starts_of(&plain).iter().cartesian_product(&tries).skip(1) {
            let case = start.with(changes);
            let is_new = self.is_apart(&case, &cases)?;
            cases.extend(is_new.then_some(case));
        }
        Ok((cases, has_all || fields.len() == 1))
    }
}
