'use strict';

// What to do about missing scopes, in the same way for `why` and `check`. docs/json.md says what each key means.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Holder, Place, Subject } from '../../deployment/holder.js' */

const { distinctValues, without } = require('../../common/collections.js');
const { ASSUME, hasAnyText, isStarred, normalized, widened } = require('../../common/scopes.js');
const { isSignIn } = require('../../roles/open-ids.js');
const { closestScope } = require('./closest.js');
const { lastingScope } = require('./lasting.js');
const { leastScopes } = require('./least.js');
const { placeFinder } = require('./places.js');
const { roleFinder } = require('./roles.js');

/** Searching takes milliseconds, and a log can have any number of different refusals. */
const MOST_SEARCHES = 100;
/** Each scope of a longer list would cost a search of its own. */
const MOST_SEPARATE_SEARCHES = 10;
/** Finding the closest scopes compares each needed one with each held one. */
const MOST_COMPARISONS = 100_000;

/** @typedef {Pick<Holder, 'scopes' | 'places'> & { expanded: string[], kind?: string }} Advised whoever was refused */

/**
 * @param {Subject} subject
 * @param {string[]} ownScopes those of every holder that will be advised
 */
function adviser(subject, ownScopes) {
  const where = placeFinder(subject, ownScopes);
  const rolesGranting = subject.deployment && roleFinder(subject.deployment, where.world);
  let searches = 0;

  /**
   * @param {ScopeExpression} missing
   * @param {Advised} holder
   */
  function advise(missing, { scopes, expanded, places, kind }) {
    const least = leastScopes(missing) ?? [];
    const requestedWildcards = least.filter(scope => isStarred(scope) && !hasAnyText(scope));
    const grant = normalized(without(least, requestedWildcards).map(widened));
    const grantTo = least.length > 0 ? distinctValues(places.map(place => where.narrowed(place))) : [];
    const isAnonymous = kind !== 'task' && scopes.length > 0 && scopes.every(one => one === `${ASSUME}anonymous`);
    const hasNoCredentials = isAnonymous && !places.some(({ clientId }) => clientId);

    const maySearch = ++searches <= MOST_SEARCHES;
    const find = maySearch ? rolesGranting : null;
    const roles = find && (least.length > 0 ? find(missing, expanded) : []);
    const needsSeveralRoles = least.length > 1 && roles?.every(role => role.administrator);
    const compared = least.slice(0, maySearch ? Math.ceil(MOST_COMPARISONS / (expanded.length + 1)) : 0);
    return {
      grant,
      grantTo,
      lasting: normalized(grant.map(lastingScope)),
      requestedWildcards,
      closest: compared.flatMap(needed => closestScope(expanded, needed) ?? []),
      roles,
      rolesForEach: (needsSeveralRoles ? least.slice(0, MOST_SEPARATE_SEARCHES) : []).map(scope => ({
        scope: widened(scope),
        roles: find?.(scope, expanded) ?? [],
      })),
      signIn: hasNoCredentials ? where.signInFor(missing) : null,
      ...where.exposureOf(scopes, isAnonymous),
      forText: {
        isTask: kind === 'task',
        hasNoCredentials,
        isPerson: places.some(({ roleId = '' }) => isSignIn(roleId)),
        // No task or hook is mended by assuming some other role.
        mayTakeRole: kind === 'client' || places.some(({ roleId }) => roleId === undefined || isSignIn(roleId)),
        places: grantTo.map(place => where.describe(place)),
        forLaterTags: distinctValues(places.flatMap(place => where.forLaterTags(place))),
        meant: distinctValues(places.flatMap(place => where.rolesMeantFor(place, missing))),
      },
    };
  }
  return advise;
}

/** @typedef {ReturnType<ReturnType<typeof adviser>>} Advice */

module.exports = { adviser };
