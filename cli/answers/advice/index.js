'use strict';

// What to do about missing scopes, in the same way for `why` and `check`.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */
/** @import { OfferedRole } from './roles.js' */

const { without } = require('../../common/collections.js');
const { isStarred, normalized } = require('../../common/scopes.js');
const { coveringAnyId, hasUnknownId } = require('../../tasks/references.js');
const { closestScope } = require('./closest.js');
const { Exposure } = require('./exposure.js');
const { lastingScope } = require('./lasting.js');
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

/**
 * docs/refusals.md says what each key means.
 * @typedef {object} Advice
 * @property {string[]} grant
 * @property {string[]} lasting
 * @property {string[]} requestedWildcards
 * @property {NonNullable<ReturnType<typeof closestScope>>[]} closest
 * @property {OfferedRole[] | null} roles
 * @property {{ scope: string, roles: OfferedRole[] }[]} rolesForEach
 * @property {string | null} signIn
 * @property {boolean} openToStrangers
 * @property {string[]} openRoles
 */

class Adviser {
  #finder;
  #exposure;

  /** @param {Deployment | null} deployment */
  constructor(deployment) {
    this.#finder = deployment && new RoleFinder(deployment);
    this.#exposure = new Exposure(deployment);
  }

  /**
   * What to grant, and who else would get it.
   * @param {ScopeExpression} missing
   * @param {Advised['own']} own
   * @returns {Advice}
   */
  adviseWithoutSearch(missing, own) {
    return this.#grantOf(leastScopes(missing) ?? [], own);
  }

  /**
   * @param {string[]} least
   * @param {Advised['own']} own
   * @returns {Advice}
   */
  #grantOf(least, own) {
    const requestedWildcards = least.filter(scope => isStarred(scope) && !hasUnknownId(scope));
    // Nothing less than a wildcard covers a task id that is not known yet.
    const grant = normalized(without(least, requestedWildcards).map(coveringAnyId));
    const lasting = normalized(grant.map(lastingScope));
    const unsearched = { closest: [], roles: null, rolesForEach: [], signIn: null };
    return { grant, lasting, requestedWildcards, ...unsearched, ...this.#exposure.of(own) };
  }

  /**
   * The same, with the closest held scopes and the roles that would do.
   * @param {ScopeExpression} missing
   * @param {Advised} holder
   * @returns {Advice}
   */
  advise(missing, { own, expanded }) {
    const least = leastScopes(missing) ?? [];
    const roles = this.#finder?.granting(missing) ?? null;
    const needsSeveralRoles = least.length > 1 && roles?.every(role => role.administrator);
    const compared = least.slice(0, Math.ceil(MOST_COMPARISONS / (expanded.length + 1)));
    return {
      ...this.#grantOf(least, own),
      closest: compared.filter(scope => !hasUnknownId(scope)).flatMap(needed => closestScope(expanded, needed) ?? []),
      roles,
      rolesForEach: (needsSeveralRoles ? least.slice(0, MOST_SEPARATE_SEARCHES) : []).map(scope => ({
        scope: coveringAnyId(scope),
        roles: this.#finder?.granting(scope) ?? [],
      })),
      signIn: this.#exposure.signInFor(missing),
    };
  }
}

module.exports = { Adviser };
