//! The answer of `check --task`: whether the holder may create each task, and whether the task's own scopes allow what
//! its payload asks of the worker. Tasks share most of what they need, so each need is checked once.

use itertools::Itertools;
use scopes::Expression;
use serde::Serialize;

use super::Checked;
use crate::advice::{Advised, Adviser, Closest, HolderKind, closest_scope};
use crate::collections::{Map, Memo, Set, distinct, grouped};
use crate::deployment::{Failure, Subject};
use crate::tasks::{Choices, Requirement, convert_scope};
use crate::text::{ASSUME, Held, Required, SCHEDULER, Scope, Shown, all_of, shown};
use crate::verdict::{Answer, Caveats, Finding, Reply, Topic};
use crate::words::some_of;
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

/// What a task lacks for its worker.
#[derive(Clone, Default)]
struct WorkerCheck {
    lacking: Vec<Choices>,
    closest: Vec<Closest>,
    /// A reason for each need that only unknown roles could meet.
    unchecked: Vec<String>,
}

fn unmet_by(needs: &[Choices], held: &Held) -> Vec<Choices> {
    needs.iter().filter(|choices| !choices.iter().any(|scope| held.grants(*scope))).cloned().collect()
}

fn check_worker(task: &Requirement, subject: &Subject, caveats: &Caveats) -> Result<WorkerCheck> {
    // A worker does not add assume:anonymous.
    let expanded = subject.roles.resolver.expand(&task.scopes)?;
    let assumes_roles = task.scopes.iter().any(|scope| scope.can_be_under(ASSUME));
    let mut lacking = unmet_by(&task.worker.needs, &expanded);
    if !task.worker.converted.is_empty() {
        // What the task lacks so far will be added to it, and converted too.
        let own = if assumes_roles { &expanded[..] } else { &task.scopes };
        let converted =
            own.iter().chain(lacking.iter().map(|choices| &choices[0])).map(|scope| convert_scope(*scope));
        lacking.extend(unmet_by(&task.worker.converted, &converted.collect()));
    }
    if subject.has_all_roles(caveats) || !assumes_roles {
        let closest = lacking.iter().flatten().filter_map(|scope| closest_scope(&expanded, *scope)).collect();
        return Ok(WorkerCheck { lacking, closest, unchecked: Vec::new() });
    }
    let reason =
        "which only a role that the task assumes could grant. Give all the roles, with --from or --root-url";
    let unchecked =
        lacking.iter().map(|choices| format!("the worker requires {}, {reason}", choices[0].shown()));
    Ok(WorkerCheck { unchecked: unchecked.collect(), ..WorkerCheck::default() })
}

fn any_of(choices: &Choices) -> Expression<Shown> {
    match choices[..] {
        [only] => Expression::Scope(only.shown()),
        _ => Expression::AnyOf(choices.iter().map(|scope| Expression::Scope(scope.shown())).collect()),
    }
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

/// Says each reason once, with the tasks that have it.
fn sentences_on<'a>(tasks: impl Iterator<Item = (Shown, &'a Vec<String>)>) -> impl Iterator<Item = String> {
    let reasons = tasks.flat_map(|(label, reasons)| reasons.iter().map(move |reason| (label, reason)));
    let groups = grouped(reasons, |(_, reason)| *reason).into_iter();
    groups.map(|(reason, group)| format!("for {}: {reason}", some_of(group.iter().map(|(label, _)| label))))
}

pub fn check_tasks(
    tasks: &[Requirement],
    creator: &Creator,
    caveats: &mut Caveats,
) -> Result<Answer<TasksAnswer>> {
    let Creator { subject, anonymous } = *creator;
    let (holder, roles) = (subject.holder.as_ref(), &subject.roles.resolver);
    let scopes = holder.map(|holder| [&holder.scopes, anonymous].concat()).unwrap_or_default();
    let expanded = roles.expand(&scopes)?;
    let held = expanded.known_part();

    // Each distinct need, with what is missing of it and the tasks that have it.
    let mut needs = Map::<&Required, (Option<Required>, Set<Shown>)>::default();
    let mut missing_of = |task: &Requirement, member| {
        let (missing, labels) = needs.entry(member).or_insert_with(|| (held.missing(member), Set::default()));
        labels.extend(missing.is_some().then_some(task.label));
        missing.as_ref().map(shown)
    };
    let missing_by_task = tasks
        .iter()
        .map(|task| all_of(task.members.iter().filter_map(|one| missing_of(task, one)).collect()))
        .collect_vec();
    let unmet =
        needs.values().filter_map(|(missing, labels)| Some((missing.as_ref()?, labels))).collect_vec();
    let missing = all_of(unmet.iter().map(|(missing, _)| shown(missing)).collect());

    let scheduler = check_scheduler(tasks, &expanded);
    if scheduler.is_some() {
        let reason = "since taskgraph sets the scheduler id only when it submits the tasks. Give it with --scheduler-id.";
        caveats.leave_out(Topic::Tasks, format!("{SCHEDULER}…, {reason}"));
    }
    let checks = Memo::default();
    let mut workers = Vec::new();
    for task @ Requirement { scopes, worker, .. } in tasks {
        workers.push(
            checks.try_get((scopes, &worker.needs, &worker.converted), || {
                check_worker(task, subject, caveats)
            })?,
        );
    }
    let of_workers = tasks.iter().zip(&workers).map(|(task, worker)| (task.label, &worker.unchecked));
    let unchecked = tasks.iter().map(|task| (task.label, &task.unchecked)).chain(of_workers);
    sentences_on(unchecked).for_each(|sentence| caveats.leave_out(Topic::Tasks, sentence));
    sentences_on(tasks.iter().map(|task| (task.label, &task.notes)))
        .for_each(|sentence| caveats.note(sentence));

    let wants = tasks
        .iter()
        .zip(&workers)
        .flat_map(|(task, worker)| worker.lacking.iter().map(|one| (task.label, one)));
    let to_add = grouped(wants, |(_, choices)| choices[0]).into_iter().map(|(least, group)| {
        let scope = group[0].1.iter().copied().find(|scope| held.grants(*scope)).unwrap_or(least);
        (scope, distinct(group.into_iter().map(|(label, _)| label)))
    });
    let to_add = to_add.collect_vec();
    let has_scopes = missing.is_none() && scheduler.as_ref().is_none_or(|scheduler| scheduler.possible);
    let may_create = holder.and_then(|holder| subject.is_granted(has_scopes, holder.is_inactive, caveats));
    let granted = match may_create {
        _ if !to_add.is_empty() => Some(false),
        Some(true) => caveats.is_whole(&[Topic::Tasks]).then_some(true),
        refused_or_unknown => refused_or_unknown,
    };

    let mut advice = None;
    if missing.is_some() || !to_add.is_empty() {
        // Whoever creates a task must hold every scope that is added to it.
        let for_workers = to_add
            .iter()
            .filter(|(scope, _)| !held.grants(*scope))
            .map(|(scope, _)| Expression::Scope(*scope));
        let to_grant = Expression::AllOf(
            unmet.iter().map(|(missing, _)| (*missing).clone()).chain(for_workers).collect(),
        );
        let own = holder.cloned().unwrap_or_default();
        let advised = Advised {
            scopes: &own.scopes,
            expanded: &expanded,
            places: &own.places,
            kind: HolderKind::Named,
        };
        let given = advice.insert(Adviser::new(subject, &own.scopes).advise(&to_grant, &advised, caveats)?);
        given.closest =
            distinct(workers.iter().flat_map(|worker| &worker.closest).chain(&given.closest).cloned());
    }
    // Of the priorities that would do, the task needs the lowest that is held.
    let lowest_held =
        |member: &&Required| member.scopes().copied().filter(|scope| held.grants(*scope)).last();
    let used: Held = needs.keys().filter(|_| missing.is_none()).filter_map(lowest_held).collect();

    // With no one to check, the answer is what a creator would need.
    let is_found = subject.failure != Some(Failure::Mistaken)
        && (granted == Some(false) || (holder.is_none() && subject.failure.is_none()));
    let finding = match granted {
        _ if is_found => Finding::Something(Reply::No),
        Some(true) => Finding::Nothing(Reply::Yes),
        _ => Finding::Nothing(Reply::No),
    };
    let lacks_some = missing.is_some() || scheduler.is_some() || subject.failure.is_some();
    let outcome = |(task, missing, worker): (&Requirement, _, &WorkerCheck)| TaskOutcome {
        label: task.label,
        missing,
        worker_missing: all_of(worker.lacking.iter().map(any_of).collect()),
    };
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
        tasks: itertools::izip!(tasks, missing_by_task, &workers).map(outcome).collect(),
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
