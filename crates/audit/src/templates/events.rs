//! The events of a repository, and the tasks that its `.taskcluster.yml` has on each.
//!
//! No file lists the branches that it treats apart, and a condition may be written in any way. So each text that the file
//! compares the ref with is tried as a name, and as the start and the end of one. If that gives other tasks than an
//! unknown name does, the file has a rule for it.

use itertools::Itertools;
use serde_json::Value;

use super::cases::{ACTION, Case, Cases, ROOT_URL};
use super::names::named;
use super::webhooks::{FIXED, OTHER_RELEASES};
use super::{Config, Failure, Renderer, Webhook};
use crate::collections::{Map, Set, distinct};
use crate::tasks::{GITHUB_SCHEDULER, Requirement};
use crate::text::{Event, Id, ROUTE, Repository, Scope};
use crate::verdict::{Caveats, Topic};
use crate::words::quoted;
use crate::{Result, refuse, regex};

const NO_ROOT_URL: &str =
    "the file reads taskcluster_root_url. Give that with --root-url or TASKCLUSTER_ROOT_URL";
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
    /// The narrowest role that every such event has.
    pub role_id: Id,
    /// What the service creates the tasks with.
    pub scopes: Vec<Scope>,
    /// A task is there once for each way in which it can come out.
    pub tasks: Vec<Requirement>,
    /// Why there may be more.
    pub failures: Vec<String>,
}

/// The branches or the tags that the file names, or has a rule for.
fn refs_in_file(cases: &Cases, kind: &str, start: &str) -> Result<Vec<Event>> {
    let is_apart = |name: &str, wider: &str| {
        cases.is_apart(&Case::of(named(kind, name)), &[Case::of(named(kind, wider))])
    };
    let literals = cases.config.comparisons.values_for("event.ref").into_iter().filter_map(Value::as_str);
    let literals =
        literals.map(|literal| literal.strip_prefix(start).map_or((literal, false), |name| (name, true)));
    let is_plain =
        |text: &str| !text.starts_with("refs/") && regex!(r"(?-u)^[./+@-]*\w[\w./+@-]{0,99}$").is_match(text);
    let literals = literals.filter(|(text, _)| is_plain(text)).collect_vec();
    let (mut names, mut starts) = (Vec::new(), vec!["*".to_owned()]);
    for &(name, is_written_whole) in literals.iter().filter(|(name, _)| !name.starts_with(['.', '/', '-'])) {
        let (starred, has_rule) = (format!("{name}*"), is_apart(name, "*")?);
        let is_start = has_rule && is_apart(&starred, "*")?;
        let is_named = if is_start { is_apart(name, &starred)? } else { has_rule || is_written_whole };
        names.extend((is_named && !name.ends_with(['/', '.'])).then(|| name.to_owned()));
        names.extend(is_start.then(|| starred.clone()));
        starts.extend(is_written_whole.then_some(starred));
    }
    for (end, _) in literals.iter().filter(|(_, is_written_whole)| !is_written_whole) {
        for start in &starts {
            if is_apart(&format!("{start}{end}"), start)? {
                names.push(format!("{start}{end}"));
                break;
            }
        }
    }
    Ok(names.iter().map(|name| named(kind, name)).collect())
}

fn every_event(cases: &Cases, role_ids: &[Id]) -> Result<Vec<Event>> {
    let (config, name) = (cases.config, cases.events.repository.name);
    let of_roles = role_ids.iter().filter_map(|id| id.repository().filter(|one| one.name == name)?.event);
    let mut events = vec![named("branch", "main"), named("branch", "master")];
    for (kind, start) in [("branch", "refs/heads/"), ("tag", "refs/tags/")] {
        let any = named(kind, "*");
        let is_of_kind = |event: &Event| *event != any && any.text().satisfies(event.text());
        let names = refs_in_file(cases, kind, start)?.into_iter().chain(of_roles.clone().filter(is_of_kind));
        events.extend(names.sorted_by_key(|event| event.text()).chain([any]));
    }
    events.push(Event::PullRequest);
    events.extend(config.has_untrusted.then_some(Event::UntrustedPullRequest));
    let published = named("release", "published");
    events.push(published);
    let actions = config.comparisons.values_for(ACTION).into_iter().filter_map(Value::as_str);
    for release in
        actions.filter(|action| OTHER_RELEASES.contains(action)).map(|action| named("release", action))
    {
        // `edited` may be meant for pull requests, so the file must treat it apart from any other action.
        events.extend(
            cases.is_apart(&Case::of(release), &[Case::of(named("release", "other"))])?.then_some(release),
        );
    }
    Ok(distinct(events))
}

fn event_of(webhook: &Webhook, events: &Events) -> Result<Event> {
    if let Some(other) = webhook.repository.filter(|other| *other != events.repository) {
        refuse!("the payload is from {}, and not from that --repo", quoted(other.name.shown()));
    }
    let may_be_untrusted = webhook.event == Event::PullRequest && !webhook.is_comment;
    match events.picked {
        [] => Ok(webhook.event),
        [event] if *event == webhook.event || (may_be_untrusted && *event == Event::UntrustedPullRequest) => {
            Ok(*event)
        }
        _ => refuse!("the payload is for one event, {}", webhook.event.text().shown()),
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
    fn sentence_on(&self, failure: Failure, is_made_up: bool) -> String {
        match failure {
            Failure::Template(complaint) if self.root_url.is_none() && complaint.contains(ROOT_URL) => {
                NO_ROOT_URL.to_owned()
            }
            Failure::Template(complaint) if is_made_up && complaint.contains("no property") => {
                format!(
                    "the file does not render: {complaint}. If a real payload has that, give one with --payload"
                )
            }
            Failure::Template(complaint) => format!("the file does not render: {complaint}"),
            Failure::Task(sentence) => sentence,
            Failure::Varies => {
                "which tasks there are depends on a value that is not known. Give one with --payload"
                    .to_owned()
            }
        }
    }

    fn tasks_of(&self, event: Event, cases: &Cases) -> Result<EventTasks> {
        let (config, (apart, has_all)) = (cases.config, cases.of(event)?);
        let renderings: Set<_> = apart.iter().map(|case| cases.rendered(case)).try_collect()?;
        let (lists, failures): (Vec<_>, Vec<_>) = renderings.into_iter().partition_result();
        let failures = failures.into_iter().chain((!has_all).then_some(Failure::Varies));
        let id = cases.events.repository.id_for(event);
        let id = id.split_once('*').map_or(id, |(start, end)| start.then_any().join(end).into_kind());
        let added = [Scope::known(ROUTE).then(config.route), Scope::known(GITHUB_SCHEDULER)];
        // The service starts no hook if the file does not render.
        let hook_starts = config.hook_starts.iter().filter(|_| !lists.is_empty()).cloned().collect_vec();
        Ok(EventTasks {
            event,
            role_id: id.widened(),
            scopes: [id.scope()].into_iter().chain(added).collect(),
            tasks: [numbered(lists), hook_starts].concat(),
            failures: distinct(
                failures.map(|failure| self.sentence_on(failure, cases.events.webhook.is_none())),
            ),
        })
    }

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
        let cases = Cases::new(config, events, self);
        let wanted = match (events.webhook, events.picked) {
            (Some(webhook), _) => vec![event_of(webhook, events)?],
            (None, []) => every_event(&cases, role_ids)?,
            (None, picked) => distinct(picked.iter().copied()),
        };
        if config.allows_comments && events.webhook.is_none() && wanted.contains(&Event::PullRequest) {
            caveats.note("the tasks that a comment starts are checked only with its --payload");
        }
        for field in
            FIXED.into_iter().filter(|field| events.webhook.is_none() && config.comparisons.reads(field))
        {
            caveats.note(format!(
                "the file reads {field}, and a real one may lead to other tasks. Give one with --payload"
            ));
        }
        if config.has_untrusted && events.picked.is_empty() && wanted == [Event::PullRequest] {
            caveats.note(
                "it is taken to be a collaborator's. For a stranger's, add --event pull-request-untrusted",
            );
        }
        let (mut all, mut scopes) = (Vec::new(), 0);
        for event in wanted {
            let rendered = self.tasks_of(event, &cases)?;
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
