'use strict';

// What to do about missing scopes, in the same way for `why` and `check`.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */

const { isStarred, normalized } = require('../../common/scopes.js');
const { coveringAnyId, hasUnknownId } = require('../../tasks/references.js');
const { closestScope } = require('./closest.js');
const { leastScopes } = require('./least.js');
const { RoleFinder } = require('./roles.js');

/** Each scope of a longer list would cost a search, and nobody would read them. */
const MOST_SEPARATE_SEARCHES = 10;
/** Finding the closest scopes compares each needed one with each held one. */
const MOST_COMPARISONS = 100_000;

/**
 * @typedef {object} Advised whoever the advice is for
 * @property {string[]} own its scopes, unexpanded and without assume:anonymous
 * @property {string[]} expanded all that it has
 */

class Adviser {
  #finder;

  /** @param {Deployment | null} deployment */
  constructor(deployment) {
    this.#finder = deployment && new RoleFinder(deployment);
  }

  /**
   * @param {ScopeExpression} missing
   * @param {Advised} holder
   */
  advise(missing, { expanded }) {
    const least = leastScopes(missing) ?? [];
    const known = least.filter(scope => !hasUnknownId(scope));
    // Nothing less than a wildcard covers a task id that is not known yet.
    const grant = normalized(least.filter(scope => hasUnknownId(scope) || !isStarred(scope)).map(coveringAnyId));
    const roles = this.#finder?.granting(missing) ?? null;
    const needsSeveralRoles = least.length > 1 && roles?.every(role => role.administrator);
    const compared = known.slice(0, Math.ceil(MOST_COMPARISONS / (expanded.length + 1)));
    return {
      grant,
      requestedWildcards: known.filter(isStarred),
      closest: compared.flatMap(needed => closestScope(expanded, needed) ?? []),
      roles,
      rolesForEach: (needsSeveralRoles ? least.slice(0, MOST_SEPARATE_SEARCHES) : []).map(scope => ({
        scope: coveringAnyId(scope),
        roles: this.#finder?.granting(scope) ?? [],
      })),
    };
  }
}

/** @typedef {ReturnType<Adviser['advise']>} Advice */

module.exports = { Adviser };
