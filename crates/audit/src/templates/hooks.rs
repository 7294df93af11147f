//! The task that a hook creates, on its schedule or for a payload.
//!
//! A payload that is made up proves nothing about a real one. So the hook is rendered with several, and a scope is
//! missing only if it is for them all, and no part of it came from the payload. Any other is in doubt.

use std::rc::Rc;

use serde_json::Value;

use super::made_up::unknown;
use super::payloads::HookTemplate;
use super::schema::Variant;
use super::{Failure, Rendered, Renderer};
use crate::collections::{Memo, Set, distinct, without};
use crate::deployment::{Hook, HookTask};
use crate::tasks::Requirement;
use crate::text::{Held, Part, Required, Scope};
use crate::{Result, refuse};

pub(super) const MOST_PAYLOADS: usize = 200;

/// How hooks are fired.
pub struct Firing<'a> {
    renderer: &'a dyn Renderer,
    /// A real one.
    payload: Option<&'a Value>,
    templates: Memo<HookTask, Rc<HookTemplate<'a>>>,
}

/// What a holder lacks for a task, or the task for its worker.
pub(crate) type Lacks<'a> = &'a dyn Fn(&Requirement) -> Result<Vec<Required>>;

#[derive(Default)]
pub(crate) struct Fired {
    /// With all that they require, which may be in doubt.
    pub tasks: Vec<Requirement>,
    /// What is lacking for every payload. A part of it may still come from the payload.
    pub lacking: Vec<Required>,
    /// What is lacking for only some payloads, or has a part of one.
    pub in_doubt: Vec<Required>,
    pub failure: Option<Failure>,
    pub is_made_up: bool,
    /// Whether it may have another task when it is fired in another way.
    pub is_only_schedule: bool,
}

/// The weakest of a choice stands for it.
pub(crate) fn scope_of(need: &Required) -> Option<Scope> {
    need.scopes().last().copied()
}

/// Whether whoever fires the hook chooses a part of it.
fn is_chosen(scope: Scope) -> bool {
    !["taskId", "now"]
        .iter()
        .fold(scope, |rest, name| rest.replace(unknown(name), Part::known("")))
        .is_known()
}

/// A role that the payload names may give a task what its worker needs.
fn up_to_payload(lacking: &[Required], task: &Requirement) -> Vec<Required> {
    let (for_queue, has_chosen_scope) =
        (Set::from_iter(&task.members), task.scopes.iter().copied().any(is_chosen));
    let is_up_to_it = |need: &&Required| {
        need.scopes().copied().any(is_chosen) || (has_chosen_scope && !for_queue.contains(need))
    };
    lacking.iter().filter(is_up_to_it).cloned().collect()
}

impl Fired {
    /// Takes in a rendering whose values are real.
    fn add(&mut self, rendered: Rendered, lacks: Lacks) -> Result<()> {
        for task in rendered.map_err(|failure| self.failure = Some(failure)).unwrap_or_default() {
            let lacking = lacks(&task)?;
            let is_for_caller = |need: &&Required| need.scopes().any(|scope| scope.contains("${clientId}"));
            self.in_doubt.extend(lacking.iter().filter(is_for_caller).cloned());
            self.lacking.extend(lacking);
            self.tasks.push(task);
        }
        Ok(())
    }

    /// Takes in the task for one more made-up payload.
    fn compare(&mut self, task: Requirement, lacks: Lacks) -> Result<()> {
        let lacking = lacks(&task)?;
        if self.tasks.is_empty() {
            self.in_doubt.extend(up_to_payload(&lacking, &task));
            (self.lacking, self.tasks) = (lacking, vec![task]);
            return Ok(());
        }
        // An earlier need with an unknown part stands for whatever has a value there.
        let open_part =
            |need: &Required| scope_of(need).filter(|scope| !scope.is_known()).map(Scope::widened);
        let wildcards: Held = self.lacking.iter().filter_map(open_part).collect();
        let mut new = without(&lacking, &self.lacking);
        new.retain(|need| !scope_of(need).is_some_and(|scope| wildcards.grants(scope)));
        let (same, scopes) = (Set::from_iter(&lacking), Held::from_iter(lacking.iter().filter_map(scope_of)));
        let is_gone = |need: &mut Required| {
            !same.contains(&*need)
                && open_part(need).is_none_or(|wildcard| scopes.overlapping(wildcard).is_empty())
        };
        self.in_doubt.extend(new.into_iter().chain(self.lacking.extract_if(.., is_gone)));
        Ok(())
    }

    /// Whether another payload could change anything. It cannot take a doubt away.
    fn is_open(&self, wants_doubtful: bool) -> bool {
        let at_stake =
            if wants_doubtful { self.lacking.clone() } else { without(&self.lacking, &self.in_doubt) };
        self.in_doubt.is_empty() || !at_stake.is_empty()
    }

    /// Takes in one more made-up payload. False if that gives no task, and no failure either.
    fn try_out(&mut self, template: &HookTemplate, variant: &Variant, lacks: Lacks) -> Result<bool> {
        // Most payloads need just what the first does, and one rendering shows that.
        if let [first] = &self.tasks[..]
            && template.sampled(variant)?.iter().flatten().all(|task| first.stands_for(task))
        {
            return Ok(true);
        }
        match template.rendered(variant)?.map(|mut tasks| tasks.pop()) {
            Ok(None) => return Ok(false),
            Ok(Some(task)) => self.compare(task, lacks)?,
            Err(failure) => {
                self.failure = self.failure.take().filter(|_| failure != Failure::Varies).or(Some(failure))
            }
        }
        Ok(true)
    }

    fn with_made_up(template: &HookTemplate, lacks: Lacks, wants_doubtful: bool) -> Result<Self> {
        let (mut fired, mut has_no_task) = (Self { is_made_up: true, ..Self::default() }, false);
        let choices =
            (0..).take_while(|number| *number < template.choices.get().longest).map(Variant::Choice);
        let others = std::iter::once(template).flat_map(|template| template.variants().iter().cloned());
        let (mut variants, mut tried) = (choices.chain(others), 0);
        // If no choice gives a task, any other payload would be a guess.
        while fired.is_open(wants_doubtful)
            && (tried < template.choices.get().longest || !fired.tasks.is_empty())
        {
            let Some(variant) = variants.next() else { break };
            tried += 1;
            if tried > MOST_PAYLOADS {
                refuse!(
                    "the hook is over the limit of {MOST_PAYLOADS} made-up payloads. Give a real one with --payload"
                );
            }
            has_no_task |= !fired.try_out(template, &variant, lacks)?;
        }
        // Beside one that gives a task, a payload that fails is taken to be one that no one sends.
        let failure = match fired.tasks[..] {
            [] => fired.failure.filter(|_| !has_no_task).or(Some(Failure::Varies)),
            _ => fired.failure.filter(|failure| *failure == Failure::Varies),
        };
        Ok(Self { failure, in_doubt: distinct(fired.in_doubt), ..fired })
    }
}

impl<'a> Firing<'a> {
    pub fn new(renderer: &'a dyn Renderer, payload: Option<&'a Value>) -> Self {
        Self { renderer, payload, templates: Memo::default() }
    }

    /// The error is for a hook that has no template, or one that is over a limit. With `wants_doubtful`, what is both
    /// lacking and in doubt is lacking for every payload too.
    pub(crate) fn fire(&self, hook: &Hook, lacks: Lacks, wants_doubtful: bool) -> Result<Fired> {
        let task = &(hook.read_task)()?;
        let template = self.templates.get(task.clone(), || Rc::new(HookTemplate::new(task, self.renderer)));
        let is_only_schedule = hook.is_scheduled && self.payload.is_none() && template.mentions("firedBy");
        let mut fired = Fired { is_only_schedule, ..Fired::default() };
        if !hook.is_scheduled && self.payload.is_none() {
            fired = Fired::with_made_up(&template, lacks, wants_doubtful)?;
        }
        for payload in hook.is_scheduled.then_some(None).into_iter().chain(self.payload.map(Some)) {
            fired.add(template.for_real(payload)?, lacks)?;
        }
        fired.tasks.iter_mut().for_each(|task| task.label = hook.name.shown());
        Ok(fired)
    }
}
