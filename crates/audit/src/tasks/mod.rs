//! What the queue requires of whoever creates a task, and what the worker then requires of the task.

mod fields;
mod payload;
mod requirement;
mod shapes;

use itertools::Itertools;
use scopes::Expression;

use self::fields::Fields;
pub(crate) use self::fields::{POOL, form_of};
use self::payload::worker_needs_of;
pub(crate) use self::payload::{Choices, convert_scope};
pub use self::requirement::Requirement;
pub(crate) use self::requirement::any_of;
pub use self::shapes::{Shape, Task, TaskFile};
pub(crate) use self::shapes::{event_tasks_in, hook_starts_in, hook_task_in};
use crate::collections::{Set, distinct};
use crate::deployment::Names;
use crate::text::{ASSUME, CREATE_TASK, Id, PRIORITIES, PROJECT, Part, ROUTE, SCHEDULER, Scope};
use crate::verdict::Caveats;
use crate::words::{quoted, some_of};
use crate::{Result, refuse};

const MOST_ROUTES: usize = 64;
pub(crate) const GITHUB_SCHEDULER: &str = "queue:scheduler-id:taskcluster-github";

fn queue_of(fields: &Fields) -> Result<Part> {
    let queue = fields.optional("taskQueueId")?;
    let (provisioner, worker_type) = (fields.optional("provisionerId")?, fields.optional("workerType")?);
    match (provisioner.zip(worker_type).map(|(first, second)| first.then("/").join(second)), queue) {
        (Some(joined), Some(queue)) if queue != joined => Err(fields.invalid(format_args!(
            "its taskQueueId is not its provisionerId and workerType, {}",
            quoted(joined.shown())
        ))),
        (Some(queue), _) | (None, Some(queue)) => Ok(queue),
        (None, None) => Err(fields.error(
            "it has neither a taskQueueId nor a provisionerId and a workerType. Is it a task definition?",
        )),
    }
}

fn scopes_of(fields: &Fields) -> Result<Vec<Scope>> {
    let scopes: Vec<Scope> = fields.list("scopes")?.into_iter().map(Part::into_kind).collect();
    match scopes.iter().map(|scope| scope.shown()).find(|scope| scope.ends_with("**")) {
        Some(doubled) => {
            Err(fields.invalid(format_args!("one of its scopes, {}, ends in **", quoted(doubled))))
        }
        None => Ok(scopes),
    }
}

fn routes_of(fields: &Fields, task: &Task, unchecked: &mut Vec<String>) -> Result<Vec<Part>> {
    let mut routes = fields.list("routes")?;
    if let Some(added) = task.added_route() {
        routes = distinct(routes.into_iter().chain([Part::known(added)]));
    }
    if task.is_in_graph() && routes.len() > MOST_ROUTES {
        routes.retain(|route| !route.starts_with("index."));
        unchecked.push(format!(
            "with over {MOST_ROUTES} routes, taskgraph leaves the index routes to a task that it adds later"
        ));
    }
    if routes.len() > MOST_ROUTES {
        return Err(
            fields.invalid(format_args!("it has {} routes, and the most is {MOST_ROUTES}", routes.len()))
        );
    }
    match routes.iter().enumerate().find(|(at, route)| routes[..*at].contains(route)) {
        Some((_, repeated)) => {
            Err(fields.invalid(format_args!("its routes have {} twice", quoted(repeated.shown()))))
        }
        None => Ok(routes),
    }
}

/// The starts of the scopes of which any one is enough.
fn priorities_of(fields: &Fields, notes: &mut Vec<String>) -> Result<&'static [&'static str]> {
    let priority = fields.optional("priority")?.map_or("lowest", |priority| priority.shown().as_str());
    if priority == "normal" {
        notes.push(
            r#"priority "normal" is taken as "lowest", but Taskcluster v102 and later reject it"#.to_owned(),
        );
        return Ok(&CREATE_TASK);
    }
    match PRIORITIES.iter().position(|one| *one == priority) {
        Some(place) => Ok(&CREATE_TASK[..=place]),
        None => Err(fields.invalid(format_args!(
            "its priority {} is none of {}",
            quoted(priority),
            PRIORITIES.join(", ")
        ))),
    }
}

/// `graph_scheduler` is the scheduler id that taskgraph will set, in place of any that the task has.
fn requirement_of(task: &Task, graph_scheduler: Option<Part>) -> Result<Requirement> {
    let fields = Fields::of(task)?;
    let (mut unchecked, mut notes) = (Vec::new(), Vec::new());
    let queue = queue_of(&fields)?;
    fields.require_known_keys()?;
    if task.definition.contains_key("taskId") && task.added_route().is_none() {
        notes.push("the key taskId is taken to be for the GitHub service, which removes it. The queue would reject it".to_owned());
    }
    let payload = task.definition.get("payload").copied();
    if payload.is_some_and(|payload| !payload.is_object() && fields.sign_in(payload).is_none()) {
        return Err(fields.invalid("its payload is not an object"));
    }
    let scopes = scopes_of(&fields)?;
    let scheduler = match task.is_in_graph() {
        true => graph_scheduler,
        false => fields.optional("schedulerId")?.or_else(|| Some(Part::known(task.default_scheduler()))),
    };
    let routes = routes_of(&fields, task, &mut unchecked)?.into_iter().map(|route| route.after(ROUTE));
    let project = fields.optional("projectId")?.unwrap_or_else(|| Part::known("none")).after(PROJECT);
    let single =
        scopes.iter().copied().chain(routes).chain([project]).chain(scheduler.map(|id| id.after(SCHEDULER)));
    let mut members = single.map(Expression::Scope).collect_vec();
    let priorities = priorities_of(&fields, &mut notes)?.iter();
    members.push(Expression::AnyOf(priorities.map(|stem| Expression::Scope(queue.after(stem))).collect()));
    let (worker, unread) = worker_needs_of(payload, task.is_rendered(), queue);
    unchecked.extend(unread.iter().map(|reason| format!("the worker may require more, since {reason}")));
    Ok(Requirement {
        label: task.label,
        number: Some(task.number),
        members,
        lacks_scheduler: scheduler.is_none(),
        scopes,
        worker,
        unchecked,
        notes,
    })
}

/// Takes out what the GitHub service adds to the scopes of an event's role, and gives that.
fn leave_to_github(task: &mut Requirement) -> Vec<Scope> {
    let has = |scope: &Scope| task.members.contains(&Expression::Scope(*scope));
    let scheduler = Scope::known(GITHUB_SCHEDULER);
    let route = ["queue:route:checks", "queue:route:statuses"].map(Scope::known).into_iter().find(has);
    let added: Vec<Scope> =
        if has(&scheduler) { [scheduler].into_iter().chain(route).collect() } else { Vec::new() };
    task.members.retain(|member| !matches!(member, Expression::Scope(scope) if added.contains(scope)));
    added
}

/// What each task requires of the holder that the options name, if they name one.
pub fn requirements_of(
    TaskFile { tasks, hook_starts, .. }: &TaskFile,
    scheduler: Option<&str>,
    names: &Names,
    caveats: &mut Caveats,
) -> Result<Vec<Requirement>> {
    if let (Some(scheduler), Some(form)) = (scheduler, form_of("schedulerId")) {
        if !tasks.iter().any(Task::is_in_graph) {
            refuse!("--scheduler-id is for a task graph. Any other task has its own schedulerId.");
        }
        if !form.is_match(scheduler) {
            refuse!("the queue takes only a --scheduler-id that matches {form}");
        }
    }
    let assumed = names.scopes.iter().filter_map(|scope| scope.strip_prefix(ASSUME));
    let mut repositories =
        names.roles.iter().map(String::as_str).chain(assumed).filter_map(|id| Id::known(id).repository());
    let is_for_event =
        repositories.any(|repository| repository.is_github_event() && !repository.name.contains("*"));
    let (mut requirements, mut added) = (Vec::new(), Set::default());
    for task in tasks {
        let mut requirement = requirement_of(task, scheduler.map(Part::known))?;
        if is_for_event && !task.is_in_graph() {
            added.extend(leave_to_github(&mut requirement));
        }
        requirements.push(requirement);
    }
    if !added.is_empty() {
        caveats.note(format!(
            "added {}, as the GitHub service does for the tasks of a .taskcluster.yml. Tasks that those create do not get them",
            some_of(added.iter().map(|scope| scope.shown()))
        ));
    }
    requirements.extend_from_slice(hook_starts);
    Ok(requirements)
}
