'use strict';

// The choices that routes offer, and the least of them that satisfies an expression.

/** @import { ScopeExpression } from '../../../index.js' */

const { ranked } = require('../../common/collections.js');
const { membersOf } = require('../../common/expression.js');
const { PRIORITIES, isStarred, normalized } = require('../../common/scopes.js');

/** Where a refusal offers a choice, these grant more than needed. A higher number is worse. */
const WIDER_CHOICES = /** @type {const} */ ([
  // auth:aws-s3:read-write:bucket/prefix, against read-only, for any store
  [/^auth:[\w-]+:read-write:/, 1],
  // queue:rerun-task-in-project:app or queue:change-task-priority-in-queue:app/linux, against one task
  [/^queue:[\w-]+-in-(?:project|queue):/, 1],
  // queue:rerun-task and assume:scheduler-id:ci/group, the legacy pair, of which a holder may have one
  [/^queue:(?:schedule|rerun|cancel)-task$|^assume:scheduler-id:/, 2],
]);

/**
 * How much more a scope grants than the weakest one that the same API method accepts.
 * @param {string} scope
 */
function excessOf(scope) {
  const priority = scope.startsWith('queue:') ? PRIORITIES.indexOf(scope.split(':')[2]) : -1;
  return priority >= 0
    ? PRIORITIES.length - 1 - priority
    : (WIDER_CHOICES.find(([form]) => form.test(scope))?.[1] ?? 0);
}

/**
 * Figures for `ranked`: fewest wildcards, then fewest scopes, then least excess, then longest. The last is for workers,
 * where `privileged:app/linux` grants less than `privileged`.
 * @param {string[]} scopes
 */
function privilegeOf(scopes) {
  const sum = (/** @type {(scope: string) => number} */ weigh) =>
    scopes.reduce((total, scope) => total + weigh(scope), 0);
  return [sum(scope => Number(isStarred(scope))), scopes.length, sum(excessOf), sum(scope => -scope.length)];
}

/**
 * The expression's own scopes, with the least of each choice; `null` if nothing satisfies it.
 * @param {ScopeExpression} expression
 * @returns {string[] | null}
 */
function leastScopes(expression) {
  if (typeof expression === 'string') {
    return [expression];
  }
  if (expression.AnyOf) {
    const possible = expression.AnyOf.map(leastScopes).filter(scopes => scopes !== null);
    return ranked(possible, privilegeOf)[0] ?? null;
  }
  // Members with fewer choices go first. If one task needs a high priority, that also covers another at a low one.
  const choicesOf = (/** @type {ScopeExpression} */ member) => (typeof member === 'string' ? [] : (member.AnyOf ?? []));
  /** @type {Set<any>} */
  const chosen = new Set();
  for (const member of membersOf(expression).toSorted((a, b) => choicesOf(a).length - choicesOf(b).length)) {
    const scopes = choicesOf(member).some(choice => chosen.has(choice)) ? [] : leastScopes(member);
    if (scopes === null) {
      return null;
    }
    scopes.forEach(scope => chosen.add(scope));
  }
  return normalized(chosen);
}

module.exports = { leastScopes };
