//! The events of a repository, and the tasks that its `.taskcluster.yml` has on each.
//!
//! No file lists the branches that it treats apart, and a condition may be written in any way. So each text that the file
//! compares the ref with is tried as a branch and as a tag. If that gives other tasks than an unknown name does, the file
//! has a rule for it. The same goes for whatever else people choose, such as a commit's message.

use itertools::Itertools;
use serde_json::{Value, json};

use super::config::SLUGID;
use super::made_up::{MadeUp, Sample};
use super::webhooks::{self, CHOSEN, FLAGS, OTHER_ACTIONS};
use super::{Config, Failure, Rendered, Renderer, Template, Webhook};
use crate::collections::{Map, Memo, Set, distinct};
use crate::json::Json;
use crate::tasks::{Requirement, event_tasks_in};
use crate::text::{Event, Id, Part, Repository, Scope};
use crate::verdict::{Caveats, Topic};
use crate::words::quoted;
use crate::{Result, refuse, regex};

const ROOT_URL: &str = "taskcluster_root_url";
const NO_ROOT_URL: &str =
    "the file reads taskcluster_root_url. Give that with --root-url or TASKCLUSTER_ROOT_URL";
const ACTION: &str = "event.action";
const MOST_SCOPES: usize = 200_000;

/// The service that renders the file.
pub struct GitHub<'a> {
    pub renderer: &'a dyn Renderer,
    pub root_url: Option<&'a str>,
}

/// Which events to check.
pub struct Events<'a> {
    pub repository: Repository,
    /// With none, it is all of them.
    pub picked: &'a [Event],
    pub webhook: Option<&'a Webhook>,
}

pub(crate) struct EventTasks {
    pub event: Event,
    /// What the service creates the tasks with.
    pub scopes: Vec<Scope>,
    /// A task is there once for each way in which it can come out.
    pub tasks: Vec<Requirement>,
    /// Why there may be more.
    pub failures: Vec<String>,
}

/// One way in which an event can happen.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Case {
    event: Event,
    is_from_fork: bool,
    /// Fields of the made-up payload, each with another value.
    changes: Vec<(&'static str, Value)>,
}

impl Case {
    fn of(event: Event) -> Self {
        Self { event, is_from_fork: true, changes: Vec::new() }
    }

    fn with(&self, field: &'static str, value: &Value) -> Self {
        Self { changes: [&self.changes[..], &[(field, value.clone())]].concat(), ..*self }
    }
}

fn field_in<'a>(context: &'a mut Value, field: &str) -> Option<&'a mut Value> {
    field.split('.').try_fold(context, |object, key| object.get_mut(key))
}

fn named(kind: &str, name: &str) -> Event {
    Event::Named { kind: Part::known(kind), name: Part::known(name) }
}

/// A variable often has a push's ref on one event, and a chosen name on another.
fn is_worth_trying(text: &str) -> bool {
    !text.is_empty() && !text.starts_with("refs/")
}

/// Whether a value that was tried gives tasks which an unknown value does not stand for.
fn stands_apart(tried: &Rendered, text: Option<&str>, general: &Rendered) -> bool {
    match (tried, general) {
        (Ok(tried), Ok(general)) => {
            tried.len() != general.len() || tried.iter().zip(general).any(|(one, wide)| !wide.stands_for(one))
        }
        (Ok(_), Err(_)) => true,
        // Any other value may be what makes the task invalid, as a part of its pool.
        (Err(Failure::Task(_)), Ok(_)) => {
            text.is_none_or(|text| regex!("^[a-z][a-z0-9-]{0,10}[a-z0-9]$").is_match(text))
        }
        (Err(_), general) => general.is_ok(),
    }
}

struct Search<'a> {
    config: &'a Config,
    events: &'a Events<'a>,
    root_url: Option<&'a str>,
    template: Template<'a>,
    /// Each other value that is worth trying in a field.
    changes: Vec<(&'static str, Value)>,
    renderings: Memo<Case, Rendered>,
}

impl Search<'_> {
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
            field_in(&mut context, field).into_iter().for_each(|old| *old = value.clone());
        }
        self.root_url.inspect(|url| context[ROOT_URL] = (*url).into());
        context
    }

    fn rendered(&self, case: &Case) -> Result<Rendered> {
        self.renderings
            .try_get(case.clone(), || self.template.rendered(|sample| self.context_of(case, sample)))
    }

    fn is_apart(&self, case: &Case, value: &str, general: &Rendered) -> Result<bool> {
        Ok(stands_apart(
            &self.template.sampled(|sample| self.context_of(case, sample))?,
            Some(value),
            general,
        ))
    }

    /// The branches or the tags that the file names, or has a rule for. A rule may be for all that start alike.
    fn events_in_file(&self, kind: &str, start: &str) -> Result<Vec<Event>> {
        let (any, mut events) = (self.rendered(&Case::of(named(kind, "*")))?, Vec::new());
        for literal in self.config.comparisons.values_for("event.ref").into_iter().filter_map(Value::as_str) {
            let name = literal.strip_prefix(start).unwrap_or(literal);
            if name.starts_with("refs/") || !regex!(r"(?-u)^\w[\w./+@-]{0,99}$").is_match(name) {
                continue;
            }
            let [exact, starred] = [name, &format!("{name}*")].map(|name| Case::of(named(kind, name)));
            let mut is_named = name != literal;
            if self.is_apart(&exact, name, &any)? {
                let is_start = self.is_apart(&starred, name, &any)?;
                events.extend(is_start.then_some(starred.event));
                is_named = !is_start || self.is_apart(&exact, name, &self.rendered(&starred)?)?;
            }
            events.extend(is_named.then_some(exact.event).filter(|_| !name.ends_with(['/', '.'])));
        }
        Ok(events)
    }

    fn every_event(&self, role_ids: &[Id]) -> Result<Vec<Event>> {
        let repository = self.events.repository;
        let of_roles =
            role_ids.iter().filter_map(|id| id.repository().filter(|one| one.name == repository.name)?.event);
        let mut events = vec![named("branch", "main"), named("branch", "master")];
        for (kind, start) in [("branch", "refs/heads/"), ("tag", "refs/tags/")] {
            let any = named(kind, "*");
            let is_of_kind = |event: &Event| *event != any && any.text().satisfies(event.text());
            let names =
                self.events_in_file(kind, start)?.into_iter().chain(of_roles.clone().filter(is_of_kind));
            events.extend(names.sorted_by_key(|event| event.text()).chain([any]));
        }
        events.push(Event::PullRequest);
        events.extend(self.config.has_untrusted.then_some(Event::UntrustedPullRequest));
        events.push(named("release", "published"));
        Ok(distinct(events))
    }

    /// The ways in which an event can happen, as far as they give other tasks.
    fn cases_of(&self, event: Event) -> Result<Vec<Case>> {
        let plain = Case::of(event);
        let (mut cases, mut context) =
            (vec![plain.clone()], self.context_of(&plain, self.template.made_up.sample(0)));
        if self.events.webhook.is_some() {
            return Ok(cases);
        }
        let mut starts = cases.clone();
        starts.extend((event == Event::PullRequest).then(|| Case { is_from_fork: false, ..plain.clone() }));
        if Event::PULL_REQUESTS.contains(&event) {
            let actions = self.config.comparisons.values_for(ACTION).into_iter();
            let actions =
                actions.filter(|one| one.as_str().is_some_and(|action| OTHER_ACTIONS.contains(&action)));
            starts.extend(
                actions.cartesian_product(starts.clone()).map(|(action, start)| start.with(ACTION, action)),
            );
        }
        let changes =
            self.changes.iter().filter(|(field, _)| field_in(&mut context, field).is_some()).collect_vec();
        for start in starts {
            let varied = changes.iter().map(|(field, value)| (start.with(field, value), value.as_str()));
            for (case, text) in
                std::iter::once((start.clone(), None)).chain(varied).filter(|(case, _)| *case != plain)
            {
                let tried = self.template.sampled(|sample| self.context_of(&case, sample))?;
                let known: Vec<_> = cases.iter().map(|known| self.rendered(known)).try_collect()?;
                let is_new = known.iter().all(|known| stands_apart(&tried, text, known));
                cases.extend(is_new.then_some(case));
            }
        }
        Ok(cases)
    }

    fn sentence_on(&self, failure: Failure) -> String {
        match failure {
            Failure::Template(complaint) if self.root_url.is_none() && complaint.contains(ROOT_URL) => {
                NO_ROOT_URL.to_owned()
            }
            Failure::Template(complaint) => format!("the file does not render: {complaint}"),
            Failure::Task(sentence) => sentence,
            Failure::Varies => {
                "which tasks there are depends on a value that is not known. Give one with --payload"
                    .to_owned()
            }
        }
    }

    fn tasks_of(&self, event: Event) -> Result<EventTasks> {
        let renderings: Set<_> =
            self.cases_of(event)?.iter().map(|case| self.rendered(case)).try_collect()?;
        let (lists, failures): (Vec<_>, Vec<_>) = renderings.into_iter().partition_result();
        let id = self.events.repository.id_for(event);
        let id = if id.is_starred() { id.any_match() } else { id };
        let added = [
            Scope::known("queue:route:").then(self.config.route),
            Scope::known(crate::tasks::GITHUB_SCHEDULER),
        ];
        // The service starts no hook if the file does not render.
        let hook_starts = self.config.hook_starts.iter().filter(|_| !lists.is_empty()).cloned().collect_vec();
        Ok(EventTasks {
            event,
            scopes: [id.scope()].into_iter().chain(added).collect(),
            tasks: [numbered(lists), hook_starts].concat(),
            failures: distinct(failures.into_iter().map(|failure| self.sentence_on(failure))),
        })
    }

    fn event_of(&self, webhook: &Webhook) -> Result<Event> {
        if let Some(other) = webhook.repository.filter(|other| *other != self.events.repository) {
            refuse!("the payload is from {}, and not from that --repo", quoted(other.name.shown()));
        }
        let may_be_untrusted = webhook.event == Event::PullRequest && !webhook.is_comment;
        match self.events.picked {
            [] => Ok(webhook.event),
            [event]
                if *event == webhook.event || (may_be_untrusted && *event == Event::UntrustedPullRequest) =>
            {
                Ok(*event)
            }
            _ => refuse!("the payload is for one event, {}", webhook.event.text().shown()),
        }
    }
}

/// The same task has the same number in each list. Those with one label are told apart by their order.
fn numbered(lists: Vec<Vec<Requirement>>) -> Vec<Requirement> {
    let (mut numbers, mut tasks) = (Set::default(), Set::default());
    for list in lists {
        let mut seen = Map::<_, usize>::default();
        for task in list {
            let repeat = seen.entry(task.label).and_modify(|count| *count += 1).or_default();
            tasks.insert(Requirement { number: Some(numbers.insert_full((task.label, *repeat)).0), ..task });
        }
    }
    tasks.into_iter().collect()
}

impl GitHub<'_> {
    pub(crate) fn render(
        &self,
        config: &Config,
        events: &Events,
        role_ids: &[Id],
        caveats: &mut Caveats,
    ) -> Result<Vec<EventTasks>> {
        // A file that only asks whether it is there would render without it.
        if self.root_url.is_none() && regex!(&format!(r"defined\(\W*{ROOT_URL}")).is_match(&config.template) {
            refuse!("{NO_ROOT_URL}");
        }
        config.fault.iter().for_each(|fault| caveats.leave_out(Topic::Tasks, fault));
        let tasks_in = Box::new(|json: Json| event_tasks_in(json, config.route));
        let template = Template {
            text: config.template.clone(),
            renderer: self.renderer,
            tasks_in,
            made_up: MadeUp::default(),
        };
        let flags =
            FLAGS.into_iter().filter(|flag| config.comparisons.reads(flag)).map(|flag| (flag, true.into()));
        let texts = CHOSEN.into_iter().flat_map(|field| {
            let literals = config.comparisons.literals_for(field).into_iter();
            literals
                .filter(|one| one.as_str().is_some_and(is_worth_trying))
                .map(move |text| (field, text.clone()))
        });
        let (changes, renderings) = (flags.chain(texts).collect(), Memo::default());
        let search = Search { config, events, root_url: self.root_url, template, changes, renderings };
        let wanted = match (events.webhook, events.picked) {
            (Some(webhook), _) => vec![search.event_of(webhook)?],
            (None, []) => search.every_event(role_ids)?,
            (None, picked) => distinct(picked.iter().copied()),
        };
        if config.allows_comments && events.webhook.is_none() && wanted.contains(&Event::PullRequest) {
            caveats.note("the tasks that a comment starts are checked only with its --payload");
        }
        if config.has_untrusted && events.picked.is_empty() && wanted == [Event::PullRequest] {
            caveats.note(
                "it is taken to be a collaborator's. For a stranger's, add --event pull-request-untrusted",
            );
        }
        let (mut all, mut scopes) = (Vec::new(), 0);
        for event in wanted {
            let rendered = search.tasks_of(event)?;
            scopes +=
                rendered.tasks.iter().map(|task| task.members.len() + task.worker.needs.len()).sum::<usize>();
            if scopes > MOST_SCOPES {
                refuse!("the tasks of all events are over the limit of {MOST_SCOPES} scopes");
            }
            all.push(rendered);
        }
        Ok(all)
    }
}
