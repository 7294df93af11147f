'use strict';

// What to do about missing scopes, in the same way for `why` and `check`.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { RoleFinder } from './roles.js' */

const { isStarred } = require('../../deployment/starred.js');
const { closestScope } = require('./closest.js');
const { leastScopes } = require('./least.js');

/** Each scope of a longer list would cost a search, and nobody would read them. */
const MOST_SEPARATE_SEARCHES = 10;
/** Finding the closest scopes compares each needed one with each held one. */
const MOST_COMPARISONS = 100_000;

/**
 * @param {ScopeExpression} missing
 * @param {string[]} held expanded
 * @param {RoleFinder | null} finder
 */
function advise(missing, held, finder) {
  const least = leastScopes(missing) ?? [];
  const roles = finder?.granting(missing) ?? null;
  const needsSeveralRoles = least.length > 1 && roles?.every(role => role.administrator);
  return {
    grant: least.filter(scope => !isStarred(scope)),
    requestedWildcards: least.filter(isStarred),
    closest: least.slice(0, Math.ceil(MOST_COMPARISONS / (held.length + 1))).flatMap(needed => {
      const closest = closestScope(held, needed);
      return closest ? [{ needed, ...closest }] : [];
    }),
    roles,
    rolesForEach: (needsSeveralRoles ? least.slice(0, MOST_SEPARATE_SEARCHES) : []).map(scope => ({
      scope,
      roles: finder?.granting(scope) ?? [],
    })),
  };
}

/** @typedef {ReturnType<typeof advise>} Advice */

module.exports = { advise };
