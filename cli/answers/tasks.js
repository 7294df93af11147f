'use strict';

// The answer of `check --task`: whether the holder may create each task, and whether the task's own scopes allow what its
// payload asks of the worker. Tasks share most of what they need, so each need is checked once.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Choices } from '../tasks/payload.js' */
/** @import { Subject } from '../deployment/holder.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Requirement } from '../tasks/requirement.js' */

const { ScopeSet, patternMatch, satisfiesExpression, validScope } = require('../../index.js');
const { distinct, distinctValues, groupsOf } = require('../common/collections.js');
const { allOf, mapScopes, scopesIn } = require('../common/expression.js');
const { someOf } = require('../common/messages.js');
const { ASSUME, canBeCompleted, canBeUnder, hasAnyText, isStarred, normalized } = require('../common/scopes.js');
const { hasAllRoles, verdictOf } = require('../deployment/holder.js');
const { FORMS, asWritten } = require('../tasks/fields.js');
const { convertScope } = require('../tasks/payload.js');
const { closestScope } = require('./advice/closest.js');
const { adviser } = require('./advice/index.js');
const { chainsFor } = require('./request.js');

const COVERS =
  "This covers the scopes that the queue and the payload require, and not what a task's commands or downloads will ask for, nor scriptworker's rules.";

const SCHEDULER = 'queue:scheduler-id:';
const SCHEDULER_UNCHECKED =
  'queue:scheduler-id:…, since taskgraph sets the scheduler id only when it submits the tasks. Give it with --scheduler-id.';
/** taskgraph's scheduler id is `<trust domain>-level-<number>`. */
const GRAPH_SCHEDULER = new RegExp(`(?=${FORMS.schedulerId.source})^.+-level-\\d+$`);
const SHORTEST_GRAPH_SCHEDULER = 'a-level-1';

/**
 * @param {Choices[]} needs
 * @param {string[]} held
 */
const unmetBy = (needs, held) => needs.filter(choices => !satisfiesExpression(held, { AnyOf: choices }));

/**
 * The needs that a task certainly lacks, and a reason if there are others that only unknown roles could meet.
 * @param {Requirement} requirement
 * @param {Subject} subject
 */
function checkWorker({ scopes, workerNeeds, convertedNeeds }, subject) {
  const assumesRoles = scopes.some(scope => canBeUnder(scope, ASSUME));
  // A worker does not add assume:anonymous.
  const expanded = workerNeeds.length > 0 && assumesRoles ? subject.resolver.expand(scopes) : scopes;
  const lacking = unmetBy(workerNeeds, expanded);
  if (convertedNeeds.length > 0) {
    // What the task lacks so far will be added to it, and converted too.
    lacking.push(...unmetBy(convertedNeeds, [...expanded, ...lacking.map(([least]) => least)].map(convertScope)));
  }
  if (!assumesRoles || lacking.length === 0 || hasAllRoles(subject)) {
    return { lacking, closest: lacking.flat().flatMap(scope => closestScope(expanded, scope) ?? []), unchecked: [] };
  }
  const reason = 'which only a role that the task assumes could grant. Give all the roles, with --from or --root-url';
  const unchecked = lacking.map(([least]) => `the worker requires ${asWritten(least)}, ${reason}`);
  return { lacking: [], closest: [], unchecked };
}

/**
 * @param {Choices[]} lacking
 * @returns {ScopeExpression | null}
 */
const workerMissingOf = lacking =>
  allOf(lacking.map(choices => (choices.length > 1 ? { AnyOf: choices.map(asWritten) } : asWritten(choices[0]))));

/**
 * The scopes to add, each with the tasks that lack it. Whoever creates a task must hold every scope that it has.
 * @param {{ label: string, lacking: Choices[] }[]} tasks
 * @param {(scope: string) => boolean | null} holderHas
 */
function scopesToAdd(tasks, holderHas) {
  const wants = tasks.flatMap(({ label, lacking }) => lacking.map(choices => ({ label, choices })));
  return groupsOf(wants, ({ choices }) => choices[0]).map(group => {
    const [{ choices }] = group;
    const scope = choices.find(holderHas) ?? choices[0];
    return { scope, tasks: distinct(group.map(want => want.label)), holderMayGive: holderHas(scope) };
  });
}

/** @param {ScopeExpression | null} expression */
const written = expression => (expression === null ? null : mapScopes(expression, asWritten));

/**
 * Each distinct need with the tasks that have it, and what each task is missing.
 * @param {Requirement[]} requirements
 * @param {ScopeSet} held
 */
function checkNeeds(requirements, held) {
  /** @type {Map<string, { member: ScopeExpression, missing: ScopeExpression | null, labels: Set<string> }>} */
  const needs = new Map();
  const missingByTask = requirements.map(({ label, members }) =>
    members.flatMap(member => {
      // The lowest priority identifies a choice of them. The newline keeps that key apart from any scope.
      const key = typeof member === 'string' ? member : `\n${member.AnyOf?.at(-1)}`;
      const need = needs.get(key) ?? { member, missing: held.missing(member), labels: new Set() };
      needs.set(key, need);
      if (need.missing === null) {
        return [];
      }
      need.labels.add(label);
      return [need.missing];
    }),
  );
  return { needs: [...needs.values()], missingByTask };
}

/**
 * Whether a scope for scheduler ids could cover one that taskgraph sets.
 * @param {string} scope
 */
const mayCoverGraphScheduler = scope =>
  canBeCompleted(scope.slice(SCHEDULER.length), GRAPH_SCHEDULER, SHORTEST_GRAPH_SCHEDULER);

/**
 * The holder's scopes for scheduler ids, if it may lack the one that taskgraph will set. Otherwise `null`.
 * @param {Requirement[]} requirements
 * @param {string[]} expanded
 */
function checkScheduler(requirements, expanded) {
  const hasEveryId = expanded.some(scope => isStarred(scope) && patternMatch(scope, SCHEDULER));
  if (hasEveryId || !requirements.some(task => task.lacksScheduler)) {
    return null;
  }
  const scopes = expanded.filter(scope => canBeUnder(scope, SCHEDULER));
  return { scopes, possible: scopes.some(mayCoverGraphScheduler) };
}

/**
 * Says each reason once, with the tasks that have it.
 * @param {{ label: string, unchecked?: string[], notes?: string[] }[]} tasks
 * @param {'unchecked' | 'notes'} key
 */
function sentencesOn(tasks, key) {
  const reasons = tasks.flatMap(task => (task[key] ?? []).map(reason => ({ label: task.label, reason })));
  return groupsOf(reasons, ({ reason }) => reason).map(
    group => `for ${someOf(group.map(({ label }) => label))}: ${group[0].reason}`,
  );
}

/**
 * @param {Requirement[]} requirements
 * @param {Subject} subject
 * @param {Settings} settings
 */
async function checkTasks(requirements, subject, { anonymousScopes }) {
  const { holder, deployment, resolver, report } = subject;
  const scopes = holder === null ? [] : [...holder.scopes, ...anonymousScopes];
  const expanded = resolver.expand(scopes);
  const held = new ScopeSet(expanded.filter(validScope));
  const { needs, missingByTask } = checkNeeds(requirements, held);
  const unmet = needs.flatMap(({ missing, labels }) => (missing === null ? [] : [{ missing, labels }]));
  const missing = allOf(unmet.map(need => need.missing));
  const scheduler = checkScheduler(requirements, expanded);
  report.leaveOut(scheduler && SCHEDULER_UNCHECKED, 'tasks');
  const workers = requirements.map(task => ({ label: task.label, ...checkWorker(task, subject) }));
  sentencesOn([...requirements, ...workers], 'unchecked').forEach(sentence => report.leaveOut(sentence, 'tasks'));
  sentencesOn(requirements, 'notes').forEach(sentence => report.note(sentence));

  const addToTasks = scopesToAdd(workers, scope => holder && verdictOf(held.satisfies(scope), {}, subject));
  const mayCreate = holder && verdictOf(missing === null && scheduler?.possible !== false, holder, subject);
  // Whoever creates a task must hold every scope that is added to it.
  const toGrant = [...unmet.map(need => need.missing), ...addToTasks.flatMap(one => held.missing(one.scope) ?? [])];
  async function advise() {
    const advised = { scopes: holder?.scopes ?? [], places: holder?.places ?? [], expanded };
    const advice = await adviser(subject, advised.scopes)({ AllOf: toGrant }, advised);
    return { ...advice, closest: distinctValues([...workers.flatMap(task => task.closest), ...advice.closest]) };
  }
  // Of the priorities that would do, the task needs the lowest that is held.
  const lowestHeld = (/** @type {ScopeExpression} */ member) =>
    scopesIn(member).findLast(scope => held.satisfies(scope));
  const used = missing === null ? normalized(needs.flatMap(({ member }) => lowestHeld(member) ?? [])) : [];
  return {
    granted: addToTasks.length > 0 ? false : mayCreate && (report.unchecked(['tasks']).length === 0 || null),
    mayCreate,
    missing: written(missing),
    chains: chainsFor(resolver, scopes, used),
    advice: missing === null && addToTasks.length === 0 ? null : await advise(),
    tasks: requirements.map(({ label }, i) => ({
      label,
      missing: written(allOf(missingByTask[i])),
      workerMissing: workerMissingOf(workers[i].lacking),
    })),
    holder: holder?.label ?? null,
    rolesRead: deployment !== null,
    needs: unmet.map(need => ({
      missing: mapScopes(need.missing, asWritten),
      tasks: [...need.labels],
      hasReference: scopesIn(need.missing).some(hasAnyText),
    })),
    scheduler,
    addToTasks: addToTasks.map(addition => ({ ...addition, scope: asWritten(addition.scope) })),
    covers: COVERS,
  };
}

/** @typedef {Awaited<ReturnType<typeof checkTasks>>} TasksAnswer */

module.exports = { checkTasks };
