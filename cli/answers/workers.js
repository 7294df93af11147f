'use strict';

// Whether each task's own scopes allow what its payload asks of the worker.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Subject } from '../deployment/holder.js' */
/** @import { Choices } from '../tasks/payload.js' */
/** @import { Requirement } from '../tasks/requirement.js' */

const { satisfiesExpression } = require('../../index.js');
const { distinct, groupsOf } = require('../common/collections.js');
const { allOf } = require('../common/expression.js');
const { ASSUME, canBeUnder } = require('../common/scopes.js');
const { convertScope } = require('../tasks/payload.js');
const { asWritten } = require('../tasks/references.js');
const { closestScope } = require('./advice/closest.js');

/**
 * @param {Choices[]} needs
 * @param {string[]} held
 */
const unmet = (needs, held) => needs.filter(choices => !satisfiesExpression(held, { AnyOf: choices }));

/**
 * The needs that a task certainly lacks, and a reason if there are others that only unknown roles could meet.
 * @param {Requirement} requirement
 * @param {Subject} subject
 */
function checkWorker({ scopes, workerNeeds, convertedNeeds }, { deployment, resolver }) {
  const assumesRoles = scopes.some(scope => canBeUnder(scope, ASSUME));
  // A worker does not add assume:anonymous.
  const expanded = workerNeeds.length > 0 && assumesRoles ? resolver.expand(scopes) : scopes;
  const lacking = unmet(workerNeeds, expanded);
  if (convertedNeeds.length > 0) {
    // What the task lacks so far will be added to it, and converted too.
    lacking.push(...unmet(convertedNeeds, [...expanded, ...lacking.map(([least]) => least)].map(convertScope)));
  }
  if (deployment?.extent === 'whole' || !assumesRoles) {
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

module.exports = { checkWorker, scopesToAdd, workerMissingOf };
