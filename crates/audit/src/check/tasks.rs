//! The answer of `check --task`: whether the holder may create each task, and whether the task's own scopes allow what
//! its payload asks of the worker. Tasks share most of what they need, so each need is checked once.

use itertools::Itertools;
use scopes::Expression;
use serde::Serialize;

use super::Checked;
use super::remarks::{Remark, Remarks};
use super::worker::{WorkerCheck, check_worker};
use crate::advice::{Advised, Adviser, HolderKind};
use crate::collections::{Map, Memo, Set, distinct, grouped};
use crate::deployment::{Failure, Holder, Subject};
use crate::tasks::{Requirement, any_of};
use crate::text::{Held, Required, SCHEDULER, Scope, Shown, all_of, shown};
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};
use crate::{Result, regex};

const COVERS: &str = "This covers the scopes that the queue and the payload require, and not what a task's commands or \
                      downloads will ask for, nor scriptworker's rules.";

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TasksAnswer {
    #[serde(flatten)]
    pub checked: Checked,
    /// What the queue alone would say.
    #[serde(skip)]
    pub may_create: Option<bool>,
    /// How many hooks a `.taskcluster.yml` starts, beside its tasks.
    #[serde(skip)]
    pub hook_starts: usize,
    pub tasks: Vec<TaskOutcome>,
    pub needs: Vec<Need>,
    pub scheduler: Option<Scheduler>,
    pub add_to_tasks: Vec<Addition>,
    pub covers: &'static str,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TaskOutcome {
    pub label: Shown,
    pub missing: Option<Expression<Shown>>,
    pub worker_missing: Option<Expression<Shown>>,
}

/// A scope that the holder lacks, or a choice of priorities with the lowest last.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Need {
    pub missing: Expression<Shown>,
    pub tasks: Vec<Shown>,
    pub has_reference: bool,
}

/// The holder's scopes for scheduler ids, if it may lack the one that taskgraph will set.
#[derive(Debug, Serialize)]
pub struct Scheduler {
    pub scopes: Vec<Shown>,
    pub possible: bool,
}

/// A scope to add to tasks, so that their workers will run them.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Addition {
    pub scope: Shown,
    pub tasks: Vec<Shown>,
    pub holder_may_give: Option<bool>,
}

/// Whoever would create the tasks.
pub struct Creator<'a> {
    pub subject: &'a Subject<'a>,
    /// What the services add to every caller.
    pub anonymous: &'a [Scope],
}

/// Whether a scope for scheduler ids could cover one that taskgraph sets, which is `<trust domain>-level-<number>`.
fn may_cover_graph_scheduler(scope: Scope) -> bool {
    const SHORTEST: &str = "a-level-1";
    let id = scope.head().get(SCHEDULER.len()..).unwrap_or("*");
    let is_one = |id: &str| id.len() <= 38 && regex!(r"(?-u)^[\w-]+-level-\d+$").is_match(id);
    match id.strip_suffix('*') {
        Some(stem) => (0..=SHORTEST.len()).any(|at| is_one(&[stem, &SHORTEST[at..]].concat())),
        None => is_one(id),
    }
}

fn check_scheduler(tasks: &[Requirement], expanded: &Held) -> Option<Scheduler> {
    let every_id = Scope::known(SCHEDULER).then("*");
    let scopes = expanded.overlapping(every_id);
    (tasks.iter().any(|task| task.lacks_scheduler) && !expanded.covers(every_id)).then(|| Scheduler {
        scopes: Shown::all(scopes),
        possible: scopes.iter().copied().any(may_cover_graph_scheduler),
    })
}

pub fn check_tasks(
    tasks: &[Requirement],
    creator: &Creator,
    caveats: &mut Caveats,
) -> Result<Answer<TasksAnswer>> {
    check_with(tasks, Remarks::default(), creator, caveats)
}

pub(super) fn check_with(
    tasks: &[Requirement],
    mut remarks: Remarks,
    creator: &Creator,
    caveats: &mut Caveats,
) -> Result<Answer<TasksAnswer>> {
    let holder = creator.subject.holder.as_ref();
    let checker = Checker::new(creator, holder.map_or(&[], |holder| &holder.scopes));
    let answer = checker.check(tasks, holder, &mut remarks, caveats)?;
    remarks.tell(caveats);
    Ok(answer)
}

/// Checks the tasks of one holder after another.
pub(super) struct Checker<'a> {
    creator: &'a Creator<'a>,
    adviser: Adviser<'a>,
}

/// One row for each task, however many ways it can come out.
fn outcomes_of(tasks: &[Requirement], needs: &Needs, workers: &[WorkerCheck]) -> Vec<TaskOutcome> {
    let numbered = tasks.iter().zip(workers).filter(|(task, _)| task.number.is_some());
    let outcome = |ways: Vec<(&Requirement, &WorkerCheck)>| {
        let members = ways.iter().flat_map(|(task, _)| &task.members);
        let mut missing = members.filter_map(|member| needs[member].0.as_ref()).collect_vec();
        if ways.len() > 1 {
            missing = distinct(missing);
        }
        let lacking = distinct(ways.iter().flat_map(|(_, worker)| &worker.lacking));
        TaskOutcome {
            label: ways[0].0.label,
            missing: all_of(missing.into_iter().map(shown).collect()),
            worker_missing: all_of(lacking.into_iter().map(|choices| shown(&any_of(choices))).collect()),
        }
    };
    grouped(numbered, |(task, _)| task.number).into_values().map(outcome).collect()
}

/// Each distinct need, with what is missing of it and the tasks that then have it.
type Needs<'a> = Map<&'a Required, (Option<Required>, Set<Shown>)>;

/// Each scope to add to tasks, with their labels. Of a choice it is one that the holder can give, or else the least.
fn additions_to(tasks: &[Requirement], workers: &[WorkerCheck], held: &Held) -> Vec<(Scope, Vec<Shown>)> {
    let wants = tasks
        .iter()
        .zip(workers)
        .flat_map(|(task, worker)| worker.lacking.iter().map(|one| (task.label, one)));
    let additions = grouped(wants, |(_, choices)| choices[0]).into_iter().map(|(least, group)| {
        let scope = group[0].1.iter().copied().find(|scope| held.grants(*scope)).unwrap_or(least);
        (scope, distinct(group.into_iter().map(|(label, _)| label)))
    });
    additions.collect()
}

impl<'a> Checker<'a> {
    /// `own_scopes` are those of every holder that will be checked.
    pub fn new(creator: &'a Creator<'a>, own_scopes: &'a [Scope]) -> Self {
        Self { creator, adviser: Adviser::new(creator.subject, own_scopes) }
    }

    fn needs_of<'b>(&self, tasks: &'b [Requirement], own: &[Scope], held: &Held) -> Result<Needs<'b>> {
        let (mut needs, alone) = (Needs::default(), Memo::default());
        for (task, member) in tasks.iter().flat_map(|task| task.members.iter().map(move |one| (task, one))) {
            if !needs.contains_key(member) {
                let missing = match task.number {
                    // The GitHub service looks for its own scope in the event's role alone.
                    None => {
                        alone.try_get((), || self.creator.subject.roles.resolver.expand(own))?.missing(member)
                    }
                    Some(_) => held.missing(member),
                };
                needs.insert(member, (missing, Set::default()));
            }
            let (missing, labels) = &mut needs[member];
            labels.extend(missing.is_some().then_some(task.label));
        }
        Ok(needs)
    }

    fn check_workers(
        &self,
        tasks: &[Requirement],
        remarks: &mut Remarks,
        caveats: &Caveats,
    ) -> Result<Vec<WorkerCheck>> {
        let (subject, checks, mut workers) = (self.creator.subject, Memo::default(), Vec::new());
        for task @ Requirement { label, scopes, worker, .. } in tasks {
            let check = || check_worker(task, &subject.roles.resolver, subject.has_all_roles(caveats));
            let worker: WorkerCheck = checks.try_get((scopes, worker), check)?;
            let remark = |reason: &String| Remark::on(*label, reason);
            remarks.unchecked.extend(task.unchecked.iter().chain(&worker.unchecked).map(remark));
            remarks.notes.extend(task.notes.iter().map(remark));
            workers.push(worker);
        }
        Ok(workers)
    }

    /// It adds to the remarks, and the answer takes them into account. `shared` gets only what the advice has to say.
    pub fn check(
        &self,
        tasks: &[Requirement],
        holder: Option<&Holder>,
        remarks: &mut Remarks,
        shared: &mut Caveats,
    ) -> Result<Answer<TasksAnswer>> {
        let Creator { subject, anonymous } = *self.creator;
        let (own, roles) = (holder.cloned().unwrap_or_default(), &subject.roles.resolver);
        let scopes = holder.map(|holder| [&holder.scopes, anonymous].concat()).unwrap_or_default();
        let held = roles.expand(&scopes)?;
        let needs = self.needs_of(tasks, &own.scopes, &held)?;
        let unmet =
            needs.values().filter_map(|(missing, labels)| Some((missing.as_ref()?, labels))).collect_vec();
        let missing = all_of(unmet.iter().map(|(missing, _)| shown(missing)).collect());

        let (scheduler, caveats) = (check_scheduler(tasks, &held), &mut shared.without_notes());
        if scheduler.is_some() {
            let reason = "since taskgraph sets the scheduler id only when it submits the tasks. Give it with --scheduler-id.";
            caveats.leave_out(Topic::Tasks, format!("{SCHEDULER}…, {reason}"));
        }
        let workers = self.check_workers(tasks, remarks, caveats)?;
        remarks.tell(caveats);

        let to_add = additions_to(tasks, &workers, &held);
        let has_scopes = missing.is_none() && scheduler.as_ref().is_none_or(|scheduler| scheduler.possible);
        let may_create = match tasks {
            [] => subject.failure.is_none().then_some(true),
            _ => holder.and_then(|holder| subject.is_granted(has_scopes, holder.is_inactive, caveats)),
        };
        let granted = match may_create {
            _ if !to_add.is_empty() => Some(false),
            Some(true) => caveats.is_whole(&[Topic::Tasks]).then_some(true),
            refused_or_unknown => refused_or_unknown,
        };

        let mut advice = None;
        if missing.is_some() || !to_add.is_empty() {
            // Whoever creates a task must hold every scope that is added to it.
            let for_workers = to_add.iter().map(|(scope, _)| *scope).filter(|scope| !held.grants(*scope));
            let to_grant =
                unmet.iter().map(|(missing, _)| (*missing).clone()).chain(for_workers.map(Expression::Scope));
            let advised = Advised {
                scopes: &own.scopes,
                expanded: &held,
                places: &own.places,
                kind: HolderKind::Named,
            };
            let given = advice.insert(self.adviser.advise(
                &Expression::AllOf(to_grant.collect()),
                &advised,
                shared,
            )?);
            given.closest =
                distinct(workers.iter().flat_map(|worker| &worker.closest).chain(&given.closest).cloned());
        }
        // Of the priorities that would do, the task needs the lowest that is held.
        let lowest_held =
            |member: &&Required| member.scopes().copied().filter(|scope| held.grants(*scope)).last();
        let used: Held = needs.keys().filter(|_| missing.is_none()).filter_map(lowest_held).collect();

        // With no one to check, the answer is what a creator would need.
        let is_found = subject.failure != Some(Failure::Mistaken)
            && (granted == Some(false)
                || (holder.is_none() && subject.failure.is_none() && !tasks.is_empty()));
        let finding = match granted {
            _ if is_found => Finding::Something(Reply::No),
            Some(true) => Finding::Nothing(Reply::Yes),
            _ => Finding::Nothing(Reply::No),
        };
        let lacks_some = missing.is_some() || scheduler.is_some() || subject.failure.is_some();
        let need = |(missing, labels): &(&Required, &Set<Shown>)| Need {
            missing: shown(missing),
            tasks: labels.iter().copied().collect(),
            has_reference: missing.scopes().any(|scope| !scope.is_known()),
        };
        let addition = |(scope, tasks): (Scope, _)| Addition {
            scope: scope.shown(),
            tasks,
            holder_may_give: holder.and_then(|_| subject.is_granted(held.grants(scope), false, caveats)),
        };
        let answer = TasksAnswer {
            checked: Checked {
                granted,
                missing,
                chains: roles.ways_from(&scopes)?.chains(&used),
                advice,
                holder: holder.map(|holder| holder.label.clone()),
                roles_read: subject.deployment.is_some(),
            },
            may_create,
            hook_starts: tasks.iter().filter(|task| task.number.is_none()).count(),
            tasks: outcomes_of(tasks, &needs, &workers),
            needs: unmet.iter().map(need).collect(),
            scheduler,
            add_to_tasks: to_add.into_iter().map(addition).collect(),
            covers: COVERS,
        };
        Ok(caveats.answer(
            answer,
            finding,
            if lacks_some { &[Topic::Tasks, Topic::Roles] } else { &[Topic::Tasks] },
        ))
    }
}
