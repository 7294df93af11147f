'use strict';

// The scopes that will do in place of others: a higher priority, or read-write for read-only.

/** @import { ScopeExpression } from '../../index.js' */

const { distinct } = require('../common/collections.js');
const { mapScopes } = require('../common/expression.js');
const { PRIORITIES, withoutStar } = require('../common/scopes.js');

/** A route that takes one of these, followed by some object, takes each before it too. */
const LADDERS = [
  PRIORITIES.map(priority => `queue:create-task:${priority}:`),
  ...['aws-s3', 'azure-table', 'azure-container'].map(store => [
    `auth:${store}:read-write:`,
    `auth:${store}:read-only:`,
  ]),
];

/** @param {string} scope */
const strongerScopes = scope =>
  LADDERS.flatMap(ladder => {
    const step = ladder.findIndex(stem => scope.startsWith(stem));
    return step < 0 ? [] : ladder.slice(0, step).map(stem => stem + scope.slice(ladder[step].length));
  });

/** @param {ScopeExpression} required */
const orStronger = required => mapScopes(required, scope => ({ AnyOf: [scope, ...strongerScopes(scope)] }));

/**
 * A prefix without its star, and then those of the scopes that will do in place of any under it. For
 * `queue:create-task:low`, which takes in `low:` and `lowest:`, those are the prefixes of the five other priorities.
 * @param {string} typed
 */
function withStronger(typed) {
  const prefix = withoutStar(typed);
  const stronger = [prefix, ...LADDERS.flat().filter(stem => stem.startsWith(prefix))].flatMap(strongerScopes);
  return distinct([prefix, ...stronger.filter(one => !one.startsWith(prefix))]);
}

module.exports = { orStronger, strongerScopes, withStronger };
