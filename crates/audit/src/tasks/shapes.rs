//! Finds the task definitions in each kind of file that people have, and who would create them.

use std::borrow::Cow;

use itertools::Itertools;

use super::{GITHUB_SCHEDULER, Requirement, requirement_of};
use crate::deployment::Holder;
use crate::json::{Json, Object};
use crate::text::{ASSUME, SCHEDULER, Scope, Shown};
use crate::world::FROM_GITHUB;
use crate::{Result, refuse};

pub struct Task<'a> {
    pub(super) label: Shown,
    pub(super) number: usize,
    pub(super) definition: Object<'a>,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// taskgraph will still give it a scheduler id.
    Graph,
    Hook,
    /// The GitHub service will still give it this route, and a scheduler id if it has none.
    Event(&'static str),
    Other,
}

impl<'a> Task<'a> {
    /// `item` is a definition, or something that has one as its `task`. `key` is what a graph has it under.
    fn of(item: Option<Object<'a>>, number: usize, key: Option<&str>) -> Result<Self> {
        let Some(mut item) = item else { refuse!("task {} is not a task definition", number + 1) };
        let Some(definition) = item.get("task").and_then(|task| task.object()) else {
            return Ok(Self::bare(item, number, Origin::Other));
        };
        let label = item.swap_remove("label").map_or(key.map(Into::into), Json::string);
        let origin = if label.is_some() { Origin::Graph } else { Origin::Other };
        let names = [label, name_in(&definition), item.get("taskId").and_then(|id| id.string())];
        Ok(Self { label: label_among(names, number), number, definition, origin })
    }

    fn bare(definition: Object<'a>, number: usize, origin: Origin) -> Self {
        let task_id = definition.get("taskId").and_then(|id| id.string()).filter(|_| origin == Origin::Other);
        Self { label: label_among([name_in(&definition), task_id], number), number, definition, origin }
    }

    pub(super) fn is_in_graph(&self) -> bool {
        self.origin == Origin::Graph
    }

    /// Whether it is what JSON-e has just made.
    pub(super) fn is_rendered(&self) -> bool {
        matches!(self.origin, Origin::Hook | Origin::Event(_))
    }

    /// As one from a `.taskcluster.yml` does.
    pub(super) fn may_have_task_id(&self) -> bool {
        matches!(self.origin, Origin::Other | Origin::Event(_))
    }

    pub(super) fn added_route(&self) -> Option<&'static str> {
        if let Origin::Event(route) = self.origin { Some(route) } else { None }
    }

    pub(super) fn default_scheduler(&self) -> &'static str {
        self.added_route().map_or("-", |_| &GITHUB_SCHEDULER[SCHEDULER.len()..])
    }
}

fn name_in<'a>(definition: &Object<'a>) -> Option<Cow<'a, str>> {
    definition.get("metadata")?.get("name")?.string()
}

fn label_among<'a>(names: impl IntoIterator<Item = Option<Cow<'a, str>>>, number: usize) -> Shown {
    let name = names.into_iter().flatten().find(|name| !name.is_empty());
    Shown::of(&name.unwrap_or_else(|| format!("task {}", number + 1).into()))
}

/// For what the `tasks` of a `.taskcluster.yml` have been rendered to.
pub fn event_tasks_in(rendered: Json, route: &'static str) -> Result<Vec<Requirement>> {
    let Some(items) = rendered.items().or(rendered.is_null().then(Vec::new)) else {
        refuse!("the file's tasks do not render to a list");
    };
    let requirement = |(number, item): (usize, Json)| match item.object() {
        Some(definition) => requirement_of(&Task::bare(definition, number, Origin::Event(route)), None),
        None => refuse!("task {} is not a task definition", number + 1),
    };
    items.into_iter().enumerate().map(requirement).collect()
}

/// For what a hook's `task` has been rendered to, which may be no task.
pub fn hook_task_in(rendered: Json) -> Result<Vec<Requirement>> {
    match rendered.object() {
        Some(definition) => Ok(vec![requirement_of(&Task::bare(definition, 0, Origin::Hook), None)?]),
        None if rendered.is_null() => Ok(Vec::new()),
        None => refuse!("it is not a task definition"),
    }
}

/// For the list `hooks` of a `.taskcluster.yml`.
pub fn hook_starts_in(hooks: Option<Json>, source: &str) -> Result<Vec<Requirement>> {
    let start = |hook: Json| {
        let name = hook.get("name")?.string().filter(|name| scopes::scope::is_valid(name))?;
        Some(Requirement::of_scope(
            Shown::of(&format!("the hook {name}")),
            Scope::known(FROM_GITHUB).then(&name),
        ))
    };
    match hooks.map_or(Some(Vec::new()), |hooks| hooks.items()?.into_iter().map(start).collect()) {
        Some(starts) => Ok(starts),
        None => refuse!("{source}: \"hooks\" is not a list of hooks, each with a name"),
    }
}

/// What a file turns out to have.
pub enum Shape<'a> {
    Tasks(TaskFile<'a>),
    /// A `.taskcluster.yml` as people write it.
    Config(Json<'a>),
    OneHook,
    /// A list of hooks, or tc-admin's output.
    Hooks,
}

#[derive(Default)]
pub struct TaskFile<'a> {
    pub(super) tasks: Vec<Task<'a>>,
    pub(super) hook_starts: Vec<Requirement>,
    /// Who would create them, if the file says.
    pub holder: Option<Holder>,
}

fn tasks_in<'a>(items: impl IntoIterator<Item = Option<Object<'a>>>) -> Result<Vec<Task<'a>>> {
    items.into_iter().enumerate().map(|(number, item)| Task::of(item, number, None)).collect()
}

impl<'a> Shape<'a> {
    /// Takes the JSON values of a file, and its name for messages.
    pub fn of(values: &[Json<'a>], source: &str) -> Result<Self> {
        let items = match values {
            [only] => only.items(),
            several => Some(several.to_vec()),
        };
        let Some(items) = items else { return Self::of_object(values[0], source) };
        let items = items.into_iter().map(Json::object).collect_vec();
        if items.iter().flatten().any(|item| item.contains_key("hookId") || item.contains_key("hooks")) {
            return Ok(Self::Hooks);
        }
        Self::of_tasks(tasks_in(items)?, source)
    }

    fn of_tasks(tasks: Vec<Task<'a>>, source: &str) -> Result<Self> {
        if tasks.is_empty() {
            refuse!("{source} has no tasks, so there is nothing to check");
        }
        Ok(Self::Tasks(TaskFile { tasks, ..TaskFile::default() }))
    }

    fn of_object(value: Json<'a>, source: &str) -> Result<Self> {
        let Some(object) = value.object() else { refuse!("task 1 is not a task definition") };
        let has_task = |entry: &Object| entry.get("task").is_some_and(|task| task.is_object());
        let graph: Option<Vec<_>> =
            object.iter().map(|(key, entry)| Some((key, entry.object().filter(has_task)?))).collect();
        let has = |key: &str| object.contains_key(key);
        match graph {
            _ if has("hookId") => Ok(Self::OneHook),
            Some(graph) => {
                let tasks = graph
                    .into_iter()
                    .enumerate()
                    .map(|(at, (key, entry))| Task::of(Some(entry), at, Some(key)));
                Self::of_tasks(tasks.try_collect()?, source)
            }
            None if has("version") => Ok(Self::Config(value)),
            None if has("tasks") || (has("hooks") && has("scopes")) => {
                TaskFile::of_rendered(&object, source).map(Self::Tasks)
            }
            None if has("hooks") || has("resources") => Ok(Self::Hooks),
            None => Self::of_tasks(tasks_in([Some(object)])?, source),
        }
    }
}

impl<'a> TaskFile<'a> {
    /// A rendered `.taskcluster.yml` has no version, and the service adds routes and scopes as it renders.
    fn of_rendered(file: &Object<'a>, source: &str) -> Result<Self> {
        let Some(tasks) = file.get("tasks").map_or(Some(Vec::new()), |tasks| tasks.items()) else {
            refuse!("{source} has no list of tasks. If it is a .taskcluster.yml, it needs `version: 1`.");
        };
        let as_scopes =
            |list: &Json| list.items()?.into_iter().map(|one| Some(Scope::known(&one.string()?))).collect();
        let holder = match file.get("scopes").map(as_scopes) {
            Some(None) => refuse!("{source}: \"scopes\" is not a list of scopes"),
            scopes => scopes.flatten().map(|scopes: Vec<Scope>| {
                let role = scopes.iter().find(|scope| scope.starts_with(ASSUME));
                let acting = role.map(|role| format!(" (acting with {})", role.shown())).unwrap_or_default();
                Holder::acting_with(format!("the GitHub service{acting}"), scopes)
            }),
        };
        let tasks = tasks_in(tasks.into_iter().map(Json::object))?;
        let hook_starts = hook_starts_in(file.get("hooks").copied(), source)?;
        // With nothing to create, no roles are needed.
        let holder = holder.filter(|_| !tasks.is_empty() || !hook_starts.is_empty());
        Ok(Self { tasks, hook_starts, holder })
    }
}
