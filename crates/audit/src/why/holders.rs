//! Works out whose scopes a refusal is about.

use std::rc::Rc;

use crate::advice::HolderKind;
use crate::collections::Map;
use crate::deployment::{Place, Subject, client_holder};
use crate::refusals::{Origin, Stated};
use crate::text::{Id, LOGIN, RoleKind, Scope};
use crate::verdict::{Caveats, Topic};
use crate::world::is_signed_in_user;
use crate::{Error, ErrorKind, Result, regex};

/// What the queue adds to a task's scopes, each for the one run.
const RUN_ACTIONS: [&str; 3] = ["reclaim-task", "resolve-task", "create-artifact"];
/// A log can name any number of clients, and each may cost a request or a search for near names.
const MOST_LOOK_UPS: usize = 50;
const NAME_IT: &str = "Name the holder with --role or --scope to see what it has.";

/// A deployment's queue.
pub trait Queue {
    /// The error is [`ErrorKind::Absent`] if there is no such task.
    fn scopes_of_task(&self, task_id: &str) -> Result<Vec<Scope>>;
}

pub struct Refused {
    /// Without `assume:anonymous`; `None` if they cannot be known.
    pub scopes: Option<Vec<Scope>>,
    pub places: Vec<Place<Id>>,
    pub kind: HolderKind,
    pub notes: Vec<String>,
    /// Although the message names a client.
    pub has_no_credentials: bool,
    pub is_inactive: bool,
}

impl Refused {
    fn new(kind: HolderKind, scopes: Option<Vec<Scope>>, places: Vec<Place<Id>>) -> Self {
        Self { scopes, places, kind, notes: Vec::new(), has_no_credentials: false, is_inactive: false }
    }

    fn noting(self, note: impl Into<String>) -> Self {
        Self { notes: vec![note.into()], ..self }
    }

    /// The web server calls whoever is not signed in the client `anonymous`.
    fn not_signed_in() -> Self {
        let holder = Self::new(HolderKind::Named, Some(vec![Id::anonymous().scope()]), Vec::new());
        Self { has_no_credentials: true, ..holder }
            .noting("The web server says \"Client ID anonymous\" for someone who is not signed in.")
    }
}

/// The roles that a service creates a task as. Any other that it assumes is shared, so it is no place for the task's grant.
fn creators_of(task_scopes: &[Scope]) -> Vec<Place<Id>> {
    let ids = task_scopes.iter().filter_map(|scope| scope.assumed());
    let is_creator =
        |id: &Id| matches!(id.kind(), RoleKind::Repository(_) | RoleKind::Hook(_)) && !id.contains("*");
    ids.filter(is_creator).map(Place::Role).collect()
}

pub struct HolderFinder<'a> {
    subject: &'a Subject<'a>,
    queue: Option<&'a dyn Queue>,
    /// Whoever the options name in place of those that the messages do.
    named: Option<Rc<Refused>>,
    clients: Map<Id, Rc<Refused>>,
    look_ups: usize,
}

impl<'a> HolderFinder<'a> {
    pub fn new(subject: &'a Subject<'a>, queue: Option<&'a dyn Queue>) -> Self {
        let named = subject.holder.as_ref().map(|holder| {
            let has_client = holder.places.iter().any(|place| place.client().is_some());
            let kind = if has_client { HolderKind::Client } else { HolderKind::Named };
            let refused = Refused::new(kind, Some(holder.scopes.clone()), holder.places.clone());
            let note =
                format!("This answer is about {}, and not about whoever the message names.", holder.label);
            Rc::new(Refused { is_inactive: holder.is_inactive, ..refused }.noting(note))
        });
        Self { subject, queue, named, clients: Map::default(), look_ups: 0 }
    }

    pub fn holder_of(
        &mut self,
        Stated { client_id, held, origin, .. }: &Stated,
        caveats: &mut Caveats,
    ) -> Rc<Refused> {
        if let Some(named) = &self.named {
            return Rc::clone(named);
        }
        if let (None, Some(client_id)) = (held, client_id) {
            let id = Id::known(client_id);
            if let Some(known) = self.clients.get(&id) {
                return Rc::clone(known);
            }
            let holder = Rc::new(self.find_client(id, caveats));
            return Rc::clone(self.clients.entry(id).or_insert(holder));
        }
        let listed: Option<Vec<Scope>> =
            held.as_ref().map(|held| held.iter().map(|scope| Scope::known(scope)).collect());
        // Where a message lists all that was held, the roles in it need not be the holder's own.
        let places = match (listed.as_deref(), origin) {
            (Some(scopes), Some(origin)) if origin.is_task() => creators_of(scopes),
            (Some(scopes), _) if !origin.is_some_and(Origin::lists_held) => Place::assumed_by(scopes),
            _ => Vec::new(),
        };
        let implied = (*origin == Some(Origin::Anonymous)).then(|| vec![Id::anonymous().scope()]);
        let holder = Refused::new(HolderKind::Named, listed.or(implied), places);
        Rc::new(match holder.scopes.is_none() && self.subject.deployment.is_some() {
            true => holder.noting(format!("The text does not say what the holder has. {NAME_IT}")),
            false => holder,
        })
    }

    fn find_client(&mut self, id: Id, caveats: &mut Caveats) -> Refused {
        let name = id.head();
        if is_signed_in_user(name) {
            let role: Id = id.after(LOGIN);
            return Refused::new(HolderKind::User, Some(vec![role.scope()]), vec![Place::Role(role)]).noting(format!(
                "This is a signed-in user, who has the role {LOGIN}{name}. Their groups are unknown, so scopes from groups \
                 were not checked."
            ));
        }
        // These own far more than they act with, so their own scopes say nothing.
        if matches!(name, "static/taskcluster/github" | "static/taskcluster/hooks") {
            let note = format!(
                "That client acts with fewer scopes than it owns, and the text does not say which. {NAME_IT}"
            );
            return Refused::new(HolderKind::Client, None, Vec::new()).noting(note);
        }
        let (unknown, run) = match name.strip_prefix("task-client/") {
            // `<taskId>/<runId>/on/us-east-1/i-0123/until/1790000000.5`.
            Some(rest) => {
                (Refused::new(HolderKind::Task, None, Vec::new()), regex!(r"(?-u)^[\w-]{22}/\d+/").find(rest))
            }
            None => (Refused::new(HolderKind::Client, None, vec![Place::Client(id)]), None),
        };
        let run = run.and_then(|run| run.as_str().trim_end_matches('/').split_once('/'));
        let is_looked_up =
            if run.is_some() { self.queue.is_some() } else { self.subject.deployment.is_some() };
        self.look_ups += usize::from(is_looked_up);
        if is_looked_up && self.look_ups > MOST_LOOK_UPS {
            return unknown.noting(format!(
                "Only the first {MOST_LOOK_UPS} clients were looked up, so its scopes are unknown."
            ));
        }
        let found = match (run, &self.subject.deployment) {
            (Some((task_id, run_id)), _) => self.find_task(task_id, run_id),
            (None, Some(deployment)) => client_holder(id, deployment.source, caveats).map(|client| Refused {
                is_inactive: client.is_inactive,
                ..Refused::new(unknown.kind, Some(client.scopes), unknown.places.clone())
            }),
            (None, None) if name == "anonymous" => Ok(Refused::not_signed_in()),
            (None, None) => return unknown,
        };
        found.unwrap_or_else(|Error { kind, message }| {
            let note = match run {
                Some((task_id, _)) => {
                    format!("These are the credentials of task {task_id}. Its scopes are unknown: {message}.")
                }
                None => format!("The client's scopes are unknown: {message}\n{NAME_IT}"),
            };
            match kind {
                ErrorKind::Absent | ErrorKind::NotListed if name == "anonymous" => Refused::not_signed_in(),
                ErrorKind::Absent => Refused { places: Vec::new(), ..unknown }.noting(note),
                ErrorKind::NotListed => unknown.noting(note),
                _ => {
                    caveats.leave_out(Topic::Clients, message);
                    unknown.noting(note)
                }
            }
        })
    }

    fn find_task(&self, task_id: &str, run_id: &str) -> Result<Refused> {
        let no_queue =
            "no listing has them, and there is no deployment to ask. --root-url would fetch the task";
        let mut scopes =
            self.queue.ok_or_else(|| Error::new(ErrorKind::Absent, no_queue))?.scopes_of_task(task_id)?;
        let places = creators_of(&scopes);
        scopes.extend(RUN_ACTIONS.map(|action| Scope::known(&format!("queue:{action}:{task_id}/{run_id}"))));
        Ok(Refused::new(HolderKind::Task, Some(scopes), places)
            .noting(format!("These are the credentials of task {task_id}.")))
    }
}
