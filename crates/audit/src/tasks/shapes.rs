//! Finds the task definitions in each kind of file that people have, and who would create them.

use itertools::Itertools;

use crate::deployment::Holder;
use crate::json::{Json, Object};
use crate::text::{ASSUME, HookName, Scope, Shown};
use crate::words::quoted;
use crate::{Result, refuse};

pub const RENDER_YML: &str = "Have the GitHub service render it, with its renderTaskclusterYml method, and give the JSON \
                              that it returns. A deployment's page /tcyaml-debug shows the same.";

pub struct Task<'a> {
    pub(super) label: Shown,
    pub(super) definition: Object<'a>,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// taskgraph will still give it a scheduler id.
    Graph,
    Hook,
    Other,
}

impl<'a> Task<'a> {
    /// `item` is a definition, or something that has one as its `task`. `place` is its label if it has no other.
    fn of(item: Option<Object<'a>>, place: &str, is_keyed: bool) -> Result<Self> {
        let Some(item) = item else { refuse!("{place} is not a task definition") };
        let inner = item.get("task").and_then(|task| task.object());
        let label = item.get("label").map_or(is_keyed.then_some(place.into()), |label| label.string());
        let origin = if inner.is_some() && label.is_some() { Origin::Graph } else { Origin::Other };
        let task_id = item.get("taskId").and_then(|id| id.string());
        let definition = inner.unwrap_or(item);
        let name = || definition.get("metadata")?.get("name")?.string();
        let is_given = |text: &std::borrow::Cow<str>| !text.is_empty();
        let label = label.filter(is_given).or_else(|| name().filter(is_given)).or(task_id.filter(is_given));
        Ok(Self { label: Shown::of(label.as_deref().unwrap_or(place)), definition, origin })
    }

    pub(super) fn is_in_graph(&self) -> bool {
        self.origin == Origin::Graph
    }

    /// As one from a `.taskcluster.yml` does.
    pub(super) fn may_have_task_id(&self) -> bool {
        self.origin == Origin::Other
    }

    /// What to do about JSON-e in it.
    pub(super) fn how_to_render(&self) -> String {
        match self.origin {
            Origin::Hook => {
                "Write out the value that it will have, or give a task that the hook has created: \
                             `taskcluster task def TASK_ID` prints one."
                    .to_owned()
            }
            _ => format!(
                "Write out the value that it will have. If it is from a .taskcluster.yml: {RENDER_YML}"
            ),
        }
    }
}

pub struct TaskFile<'a> {
    pub tasks: Vec<Task<'a>>,
    /// Who would create them, if the file says.
    pub holder: Option<Holder>,
}

fn tasks_in<'a>(items: impl IntoIterator<Item = Option<Object<'a>>>) -> Result<Vec<Task<'a>>> {
    (1..).zip(items).map(|(number, item)| Task::of(item, &format!("task {number}"), false)).collect()
}

impl<'a> TaskFile<'a> {
    pub const RENDER_YML: &'static str = RENDER_YML;

    /// Takes the JSON values of a file, and its name for messages.
    pub fn of(values: &[Json<'a>], source: &str) -> Result<Self> {
        let items = match values {
            [only] => only.items(),
            several => Some(several.to_vec()),
        };
        let file = match items {
            Some(items) => Self::of_list(items.into_iter().map(Json::object).collect(), source)?,
            None => Self::of_object(values[0].object(), source)?,
        };
        if file.tasks.is_empty() {
            refuse!("{source} has no tasks, so there is nothing to check");
        }
        Ok(file)
    }

    fn of_list(items: Vec<Option<Object<'a>>>, source: &str) -> Result<Self> {
        if items.iter().flatten().any(|item| item.contains_key("hookId")) {
            refuse!(
                "{source} has a list of hooks, each of which acts with its own role. Give one at a time."
            );
        }
        Ok(Self { tasks: tasks_in(items)?, holder: None })
    }

    fn of_object(object: Option<Object<'a>>, source: &str) -> Result<Self> {
        let Some(object) = object else { refuse!("task 1 is not a task definition") };
        let text = |key| object.get(key)?.string();
        if let Some((group, id)) = text("hookGroupId").zip(text("hookId")) {
            let label = format!("{group}/{id}");
            let place = format!("the task of the hook {}", quoted(&label));
            let task = Task::of(object.get("task").and_then(|task| task.object()), &place, false)?;
            let role = HookName::known(&label).role();
            return Ok(Self {
                tasks: vec![Task { label: Shown::of(&label), origin: Origin::Hook, ..task }],
                holder: Some(Holder::acting_with(
                    format!("the hook's role {}", role.shown()),
                    vec![role.scope()],
                )),
            });
        }
        let has_task = |entry: &Object| entry.get("task").is_some_and(|task| task.is_object());
        let graph: Option<Vec<_>> =
            object.iter().map(|(key, entry)| Some((key, entry.object().filter(has_task)?))).collect();
        match (graph, object.get("tasks")) {
            (Some(graph), _) => {
                let tasks = graph.into_iter().map(|(key, entry)| Task::of(Some(entry), key, true));
                Ok(Self { tasks: tasks.try_collect()?, holder: None })
            }
            (None, Some(tasks)) => Self::of_rendered(*tasks, &object, source),
            (None, None) => Ok(Self { tasks: tasks_in([Some(object)])?, holder: None }),
        }
    }

    /// A rendered `.taskcluster.yml` has no version, and the service adds routes and scopes as it renders.
    fn of_rendered(tasks: Json<'a>, file: &Object<'a>, source: &str) -> Result<Self> {
        let Some(tasks) = tasks.items().filter(|_| !file.contains_key("version")) else {
            refuse!("{source} is a .taskcluster.yml whose \"tasks\" are not rendered. {RENDER_YML}");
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
        Ok(Self { tasks: tasks_in(tasks.into_iter().map(Json::object))?, holder })
    }
}
