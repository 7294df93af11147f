'use strict';

// A service's message says first what is missing, and then what is required. Either may be cut, or come from another
// message. This decides which to use, by whether they agree.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Block } from './blocks.js' */

const { removeGivenScopes, simplifyScopeExpression } = require('../../index.js');
const { distinct } = require('../common/collections.js');
const { mapScopes, scopesIn } = require('../common/expression.js');

/**
 * Whether some holder that is refused `required` would be missing just `missing`. It would hold the other scopes.
 * So all of a, b accounts for b, while one of a, b does not, since whoever misses b there misses a too.
 * @param {ScopeExpression} required
 * @param {ScopeExpression} missing
 */
function accountsFor(required, missing) {
  // Numbers stand in for the scopes, which may be wildcards or invalid.
  const numbers = new Map(distinct(scopesIn(missing)).map((scope, number) => [scope, String(number)]));
  const numbered = (/** @type {ScopeExpression} */ part) => mapScopes(part, scope => numbers.get(scope) ?? 'held');
  const [left, stated] = [required, missing].map(part => removeGivenScopes(['held'], numbered(part)));
  const formOf = (/** @type {ScopeExpression} */ part) => JSON.stringify(simplifyScopeExpression(part));
  return left !== null && stated !== null && formOf(left) === formOf(stated);
}

/**
 * Each part if it can be used, and otherwise `null`.
 * @param {Block} missing
 * @param {Block | undefined} required
 */
function usableParts(missing, required) {
  const agree = required !== undefined && accountsFor(required.value, missing.value);
  if (agree) {
    // If a scope that may be cut is the same in both parts, then it is not.
    return { missing: missing.value, required: required.value };
  }
  // A line may have been wrapped or clipped, which the other part would show.
  const isClipped = (/** @type {string} */ scope) => scope !== missing.value && scope.startsWith(String(missing.value));
  const isWhole =
    missing.ending === 'closed' || (missing.ending === 'line' && !scopesIn(required?.value ?? '').some(isClipped));
  return { missing: isWhole ? missing.value : null, required: null };
}

module.exports = { usableParts };
