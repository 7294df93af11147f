//! The answers of `check --task` for a `.taskcluster.yml` and for hooks: that for tasks, once for each event or hook.

use std::rc::Rc;

use itertools::Itertools;
use serde::Serialize;

use super::remarks::{Remark, Remarks, sentences_on};
use super::tasks::{Checker, Creator, TasksAnswer};
use super::worker::all_lacking;
use crate::collections::{Set, distinct};
use crate::deployment::{Holder, Hook, Place, unknown_id};
use crate::tasks::Requirement;
use crate::templates::{Config, EventTasks, Events, Failure, Fired, Firing, GitHub, scope_of};
use crate::text::{Event, Id, Part, Repository, Shown};
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};
use crate::words::some_of;
use crate::{Result, refuse};

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Name {
    Event(Shown),
    Hook(Shown),
}

/// What `check --task` says of one event or hook.
#[derive(Debug, Serialize)]
pub struct Outcome {
    #[serde(flatten)]
    pub name: Name,
    #[serde(flatten)]
    pub answer: TasksAnswer,
    pub unchecked: Vec<String>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct EventsAnswer {
    pub granted: Option<bool>,
    #[serde(skip)]
    pub repository: Shown,
    pub events: Vec<Outcome>,
}

#[derive(Debug, Serialize)]
pub struct HooksAnswer {
    pub granted: Option<bool>,
    pub hooks: Vec<Outcome>,
}

/// Tasks that one holder would create.
struct Batch {
    name: Name,
    holder: Holder,
    tasks: Vec<Requirement>,
    remarks: Remarks,
}

impl Name {
    pub fn shown(self) -> Shown {
        let (Self::Event(name) | Self::Hook(name)) = self;
        name
    }
}

fn check_batches(batches: Vec<Batch>, creator: &Creator, caveats: &mut Caveats) -> Result<Vec<Outcome>> {
    let scopes = batches.iter().flat_map(|batch| &batch.holder.scopes).map(|scope| scope.widened());
    let scopes = distinct(scopes);
    let (checker, mut all, mut outcomes) = (Checker::new(creator, &scopes), Remarks::default(), Vec::new());
    for Batch { name, holder, tasks, mut remarks } in batches {
        let answer = checker.check(&tasks, Some(&holder), &mut remarks, caveats)?;
        let (unchecked, notes) = (answer.unchecked().to_vec(), sentences_on(&remarks.notes));
        outcomes.push(Outcome { name, answer: answer.data, unchecked, notes });
        all.extend(remarks);
    }
    all.tell(caveats);
    Ok(outcomes)
}

fn answer_on<T>(
    outcomes: Vec<Outcome>,
    data: impl FnOnce(Option<bool>, Vec<Outcome>) -> T,
    caveats: &Caveats,
) -> Answer<T> {
    let has = |granted| outcomes.iter().any(|one| one.answer.checked.granted == granted);
    let (granted, finding) = match has(Some(false)) {
        true => (Some(false), Finding::Something(Reply::No)),
        false if has(None) || !caveats.is_whole(&[Topic::Tasks]) => (None, Finding::Nothing(Reply::No)),
        false => (Some(true), Finding::Nothing(Reply::Yes)),
    };
    let needs: &[Topic] = if has(None) { &[Topic::Tasks, Topic::Roles] } else { &[Topic::Tasks] };
    caveats.answer(data(granted, outcomes), finding, needs)
}

fn require_role_for(repository: Repository, role_ids: &[Id]) -> Result<()> {
    let every_event = repository.id_for(Event::Other(Part::known("*")));
    if role_ids.iter().any(|id| id.overlaps(every_event)) {
        return Ok(());
    }
    let names = distinct(role_ids.iter().filter_map(|id| Some(id.repository()?.name.into_kind())));
    Err(unknown_id("no role matches the repository", repository.name.into_kind(), &names))
}

pub fn check_events(
    config: &Config,
    events: &Events,
    github: &GitHub,
    creator: &Creator,
    caveats: &mut Caveats,
) -> Result<Answer<EventsAnswer>> {
    let (repository, role_ids) = (events.repository, &creator.subject.roles.ids);
    require_role_for(repository, role_ids)?;
    let batch = |EventTasks { event, role_id: id, scopes, tasks, failures }| {
        let name = event.text().shown();
        let holder = Holder {
            label: format!("role {}", id.shown()),
            scopes,
            places: vec![Place::Role(id)],
            is_inactive: false,
        };
        let unchecked = failures.into_iter().map(|reason| Remark::on(name, reason)).collect();
        Batch { name: Name::Event(name), holder, tasks, remarks: Remarks { unchecked, ..Remarks::default() } }
    };
    let batches = github.render(config, events, role_ids, caveats)?.into_iter().map(batch).collect();
    let (outcomes, repository) = (check_batches(batches, creator, caveats)?, repository.name.shown());
    Ok(answer_on(outcomes, |granted, events| EventsAnswer { granted, repository, events }, caveats))
}

fn remarks_on(hook: &Hook, fired: &Fired) -> Remarks {
    let label = hook.name.shown();
    let remark = |reason: &str, detail: String| Remark { detail, ..Remark::on(label, reason) };
    let failure = fired.failure.as_ref().map(|failure| match (failure, fired.is_made_up) {
        (Failure::Template(cause) | Failure::Task(cause), true) => remark(
            "no made-up payload gives a valid task. Give a real one with --payload",
            format!(". With the first: {cause}"),
        ),
        (Failure::Varies, true) => remark(
            "the payload decides whether there is a task, or which. Give a real one with --payload",
            String::new(),
        ),
        (Failure::Template(cause), false) => remark("the template does not render", format!(": {cause}")),
        (Failure::Task(cause), false) => remark("the template gives no valid task", format!(": {cause}")),
        (Failure::Varies, false) => {
            remark("which task there is depends on its id, its caller or the time", String::new())
        }
    });
    let doubt = (!fired.in_doubt.is_empty()).then(|| {
        let scopes = some_of(fired.in_doubt.iter().filter_map(scope_of).map(|scope| scope.shown()));
        let reason = match fired.is_made_up {
            true => "the payload decides whether a scope is missing. Give a real one with --payload",
            false => "the caller's id decides whether a scope is missing",
        };
        remark(reason, format!(". It may lack {scopes}"))
    });
    let notes = [
        fired.is_made_up.then_some(
            "the payloads are made up from the triggerSchema, and a real one may lead to another task",
        ),
        fired
            .is_only_schedule
            .then_some("only the schedule is checked. For another way to fire it, give --payload"),
    ];
    Remarks {
        unchecked: failure.into_iter().chain(doubt).collect(),
        notes: notes.into_iter().flatten().map(|reason| Remark::on(label, reason)).collect(),
    }
}

/// A hook acts with its own role, unless the options name someone.
fn batch_for(hook: &Hook, firing: &Firing, Creator { subject, anonymous }: &Creator) -> Result<Batch> {
    let holder = subject.holder.clone().unwrap_or_else(|| Holder::of_hook(hook.name));
    let (name, roles) = (Name::Hook(hook.name.shown()), &subject.roles.resolver);
    let held = roles.expand(&[&holder.scopes, *anonymous].concat())?;
    let (tasks, remarks) = match firing.fire(hook, &|task| all_lacking(task, &held, roles), false) {
        Ok(mut fired) => {
            let (remarks, in_doubt) = (remarks_on(hook, &fired), Set::from_iter(&fired.in_doubt));
            fired.tasks.iter_mut().for_each(|task| task.waive(&in_doubt));
            (fired.tasks, remarks)
        }
        Err(error) => {
            let unchecked = Set::from_iter([Remark::on(name.shown(), error.message)]);
            (Vec::new(), Remarks { unchecked, ..Remarks::default() })
        }
    };
    Ok(Batch { name, holder, tasks, remarks })
}

/// The subject's holder is whom the options name, or else the hook's role.
pub fn check_hook(
    hook: &Hook,
    firing: &Firing,
    creator: &Creator,
    caveats: &mut Caveats,
) -> Result<Answer<TasksAnswer>> {
    let Batch { tasks, remarks, .. } = batch_for(hook, firing, creator)?;
    if tasks.is_empty() && !remarks.unchecked.is_empty() {
        refuse!("{}", sentences_on(&remarks.unchecked).join("\n"));
    }
    super::tasks::check_with(&tasks, remarks, creator, caveats)
}

/// `unread` says what is wrong with any others.
pub fn check_hooks(
    hooks: &[Rc<Hook>],
    unread: &[Rc<str>],
    firing: &Firing,
    creator: &Creator,
    caveats: &mut Caveats,
) -> Result<Answer<HooksAnswer>> {
    let batches = hooks.iter().map(|hook| batch_for(hook, firing, creator)).try_collect()?;
    let outcomes = check_batches(batches, creator, caveats)?;
    unread.iter().for_each(|problem| caveats.leave_out(Topic::Tasks, &**problem));
    Ok(answer_on(outcomes, |granted, hooks| HooksAnswer { granted, hooks }, caveats))
}
