'use strict';

// Warnings for a question with a `*` before the end of a scope. That is plain text, so the answer is not what was meant.

/** @import { ScopeExpression } from '../../index.js' */

const { distinct } = require('../common/collections.js');
const { mapScopes, scopesIn } = require('../common/expression.js');
const { commandLine, someOf } = require('../common/messages.js');
const { PRIORITIES, hasInnerStar } = require('../common/scopes.js');

const ANY_PRIORITY = 'queue:create-task:*:';

/**
 * From highest to lowest if the scope has a star for its priority, and else just the scope.
 * @param {string} scope
 */
const atEachPriority = scope =>
  scope.startsWith(ANY_PRIORITY) ? PRIORITIES.map(priority => scope.replace('*', priority)) : [scope];

/** @param {ScopeExpression} expression */
const asOperand = expression => (typeof expression === 'string' ? expression : JSON.stringify(expression));

/** @typedef {(typed: ScopeExpression) => string[]} Rewrite gives the words that ask about every priority */

/** @satisfies {Record<string, Rewrite>} For `who` and `diff`, the lowest priority takes in the higher ones. */
const FOR_EVERY_PRIORITY = {
  who: typed => [asOperand(mapScopes(typed, scope => scope.replace(ANY_PRIORITY, 'queue:create-task:lowest:')))],
  diff: typed => ['--only-scopes', String(typed).replace('*', 'lowest')],
  check: typed => [
    asOperand(mapScopes(typed, scope => (scope.startsWith(ANY_PRIORITY) ? { AnyOf: atEachPriority(scope) } : scope))),
  ],
};

/**
 * `null` if there is nothing to warn of.
 * @param {ScopeExpression} typed
 * @param {Rewrite} [rewrite]
 */
function innerStarWarning(typed, rewrite) {
  const starred = distinct(scopesIn(typed).filter(hasInnerStar));
  if (starred.length === 0) {
    return null;
  }
  const warning = `only a final * is a wildcard, so the other in ${someOf(starred)} is taken as plain text`;
  return rewrite && !starred.flatMap(atEachPriority).some(hasInnerStar)
    ? `${warning}. For any priority, give this in its place:\n  ${commandLine(...rewrite(typed))}`
    : warning;
}

module.exports = { FOR_EVERY_PRIORITY, innerStarWarning };
