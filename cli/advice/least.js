'use strict';

// The least privilege that satisfies an expression.

/** @import { ScopeExpression } from '../../index.js' */

const { normalizeScopeSet, scopeCompare } = require('../../index.js');

const PRIORITIES = ['lowest', 'very-low', 'low', 'medium', 'high', 'very-high', 'highest'];

/** @param {string} scope */
const isWildcard = scope => scope.endsWith('*');

/**
 * Lower is less, and earlier figures count first: wildcards, scopes, task priority, and then how general they are.
 * @param {string[]} scopes
 */
function privilegeOf(scopes) {
  const sum = (/** @type {(scope: string) => number} */ weigh) =>
    scopes.reduce((total, scope) => total + weigh(scope), 0);
  return [
    sum(scope => Number(isWildcard(scope))),
    scopes.length,
    sum(scope => (scope.startsWith('queue:') ? Math.max(0, PRIORITIES.indexOf(scope.split(':')[2])) : 0)),
    sum(scope => -scope.length),
  ];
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
  const members = expression.AllOf ?? expression.AnyOf;
  const possible = members.map(leastScopes).filter(scopes => scopes !== null);
  if (expression.AllOf) {
    return possible.length === members.length ? normalizeScopeSet(possible.flat().sort(scopeCompare)) : null;
  }
  const ranked = possible.map(scopes => ({ scopes, privilege: privilegeOf(scopes) }));
  ranked.sort((a, b) => a.privilege.map((figure, i) => figure - b.privilege[i]).find(Boolean) ?? 0);
  return ranked[0]?.scopes ?? null;
}

module.exports = { isWildcard, leastScopes };
