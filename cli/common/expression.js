'use strict';

// Taking scope expressions apart.

/** @import { AllOf, AnyOf, ScopeExpression } from '../../index.js' */

/** @param {AllOf | AnyOf} list */
const membersOf = list => list.AllOf ?? list.AnyOf;

/**
 * @param {ScopeExpression} expression
 * @returns {string[]}
 */
const scopesIn = expression =>
  typeof expression === 'string' ? [expression] : membersOf(expression).flatMap(scopesIn);

/**
 * @param {ScopeExpression} expression
 * @param {(scope: string) => ScopeExpression} change
 * @returns {ScopeExpression}
 */
function mapScopes(expression, change) {
  if (typeof expression === 'string') {
    return change(expression);
  }
  const members = membersOf(expression).map(member => mapScopes(member, change));
  return expression.AllOf ? { AllOf: members } : { AnyOf: members };
}

/**
 * As the services would say it: nothing, the one member, or all of them.
 * @param {ScopeExpression[]} members
 */
const allOf = members => (members.length > 1 ? { AllOf: members } : (members[0] ?? null));

module.exports = { allOf, mapScopes, membersOf, scopesIn };
