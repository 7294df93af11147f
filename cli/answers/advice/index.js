'use strict';

// What to do about missing scopes, in the same way for `why` and `check`. docs/json.md says what each key means.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Holder, Place, Subject } from '../../deployment/holder.js' */

const { distinctValues, remembered, without } = require('../../common/collections.js');
const { aboutEncoding } = require('../../common/messages.js');
const { ASSUME, hasAnyText, isStarred, normalized, widened } = require('../../common/scopes.js');
const { closestScope } = require('./closest.js');
const { hookAdviser } = require('./hooks.js');
const { lastingScope } = require('./lasting.js');
const { leastScopes } = require('./least.js');
const { placeFinder } = require('./places.js');
const { roleFinder } = require('./roles.js');

/** Searching takes milliseconds, and a log can have any number of different refusals. */
const MOST_SEARCHES = 100;
/** Finding the closest scopes compares each needed one with each held one. */
const MOST_COMPARISONS = 100_000;
/** If it is not known who was refused, it may be a repository, which has one more way to start a hook. */
const ANY_REPOSITORY = 'repo:github.com/*';

/** @type {<T>(search: () => T) => T | null} */
function ifSure(search) {
  try {
    return search();
  } catch (error) {
    if (Object(error).code !== 'ReplacementPatternError') {
      throw error;
    }
    return null;
  }
}

/** @typedef {Pick<Holder, 'scopes' | 'places'> & { expanded: string[], kind?: string }} Advised whoever was refused */

/**
 * @param {Subject} subject
 * @param {string[]} ownScopes those of every holder that will be advised
 */
function adviser(subject, ownScopes) {
  const where = placeFinder(subject, ownScopes);
  const rolesGranting = subject.deployment && roleFinder(subject.deployment, where.world);
  const hooksOf = remembered(holder => hookAdviser(JSON.parse(holder), subject, where.world));
  let searches = 0;

  /**
   * @param {ScopeExpression} missing
   * @param {Advised} holder
   */
  async function advise(missing, holder) {
    const { scopes, expanded, places, kind } = holder;
    const least = leastScopes(missing) ?? [];
    subject.report.note(aboutEncoding(JSON.stringify(least)).trim() || null);
    const requestedWildcards = least.filter(scope => isStarred(scope) && !hasAnyText(scope));
    const grant = normalized(without(least, requestedWildcards).map(widened));
    const lasting = normalized(grant.map(lastingScope));
    const narrowed = least.length > 0 ? await Promise.all(places.map(where.narrowed)) : [];
    const meant = await Promise.all(places.map(place => where.rolesMeantFor(place, missing)));
    const isAnonymous = kind !== 'task' && scopes.length > 0 && scopes.every(one => one === `${ASSUME}anonymous`);
    const hasNoCredentials = isAnonymous && !places.some(({ clientId }) => clientId);

    const maySearch = ++searches <= MOST_SEARCHES;
    const hooks = hooksOf(
      JSON.stringify({ scopes, roleId: places.length > 0 ? (places[0].roleId ?? '') : ANY_REPOSITORY }),
    );
    const compared = least.slice(0, maySearch ? Math.ceil(MOST_COMPARISONS / (expanded.length + 1)) : 0);
    return {
      grant,
      grantTo: await Promise.all(distinctValues(narrowed).map(where.describe)),
      wider: await Promise.all(distinctValues(places.flatMap(where.widerThan)).map(where.describe)),
      meant: distinctValues(meant.flat()).map(one => ({
        ...one,
        expanded: one.expanded.length,
        reaches: hooks.reachedWith(one.expanded),
      })),
      reaches: hooks.reachedWith([...grant, ...requestedWildcards]),
      replaces: least.flatMap(hooks.replacedBy),
      lasting,
      lastingReaches: hooks.reachedWith(without(lasting, grant)),
      requestedWildcards,
      closest: compared.flatMap(needed => closestScope(expanded, needed) ?? []),
      roles:
        maySearch && rolesGranting
          ? least.length > 0
            ? ifSure(() => rolesGranting(missing, holder, hooks.reachedWith))
            : []
          : null,
      signIn: hasNoCredentials ? where.signInFor(missing) : null,
      isTask: kind === 'task',
      hasNoCredentials,
    };
  }
  return advise;
}

/** @typedef {Awaited<ReturnType<ReturnType<typeof adviser>>>} Advice */

module.exports = { adviser };
