//! Whether a task's own scopes allow what its payload asks of the worker.

use crate::Result;
use crate::advice::{Closest, closest_scope};
use crate::tasks::{Choices, Requirement, any_of, convert_scope};
use crate::text::{ASSUME, Held, Required, Roles};

/// What a task lacks for its worker.
#[derive(Clone, Default)]
pub struct WorkerCheck {
    pub lacking: Vec<Choices>,
    pub closest: Vec<Closest>,
    /// A reason for each need that only unknown roles could meet.
    pub unchecked: Vec<String>,
}

fn unmet_by(needs: &[Choices], held: &Held) -> Vec<Choices> {
    needs.iter().filter(|choices| !choices.iter().any(|scope| held.grants(*scope))).cloned().collect()
}

pub fn check_worker(task: &Requirement, roles: &Roles, has_all_roles: bool) -> Result<WorkerCheck> {
    if task.worker.needs.is_empty() {
        return Ok(WorkerCheck::default());
    }
    // A worker does not add assume:anonymous.
    let expanded = roles.expand(&task.scopes)?;
    let assumes_roles = task.scopes.iter().any(|scope| scope.can_be_under(ASSUME));
    let mut lacking = unmet_by(&task.worker.needs, &expanded);
    if !task.worker.converted.is_empty() {
        // What the task lacks so far will be added to it, and converted too.
        let own = if assumes_roles { &expanded[..] } else { &task.scopes };
        let converted =
            own.iter().chain(lacking.iter().map(|choices| &choices[0])).map(|scope| convert_scope(*scope));
        lacking.extend(unmet_by(&task.worker.converted, &converted.collect()));
    }
    if has_all_roles || !assumes_roles {
        let closest = lacking.iter().flatten().filter_map(|scope| closest_scope(&expanded, *scope)).collect();
        return Ok(WorkerCheck { lacking, closest, unchecked: Vec::new() });
    }
    let reason =
        "which only a role that the task assumes could grant. Give all the roles, with --from or --root-url";
    let unchecked =
        lacking.iter().map(|choices| format!("the worker requires {}, {reason}", choices[0].shown()));
    Ok(WorkerCheck { unchecked: unchecked.collect(), ..WorkerCheck::default() })
}

/// What a creator lacks for the queue, and then what the task lacks for its worker.
pub(crate) fn all_lacking(task: &Requirement, creator: &Held, roles: &Roles) -> Result<Vec<Required>> {
    let for_queue = task.members.iter().filter(|member| !creator.satisfies(member)).cloned();
    Ok(for_queue.chain(check_worker(task, roles, true)?.lacking.iter().map(any_of)).collect())
}
