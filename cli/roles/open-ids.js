'use strict';

// The ids that anyone at all can act as: without credentials, by opening a pull request, or by signing in, perhaps
// after creating a GitHub organisation. Whether a repository's policy allows that is left to policies.js.

/** @import { IdSearch } from './distinct-ids.js' */

const { distinct, remembered } = require('../common/collections.js');
const { ANY_TEXT } = require('../common/scopes.js');
const { distinctIds } = require('./distinct-ids.js');
const { EVENTS } = require('./policies.js');
const { LOGIN, canStartNewAccount, strategyTest } = require('./sign-ins.js');

/**
 * False for `mozilla/`, where the name of the organisation has ended.
 * @param {string} start
 */
const canStartNewOrganisation = start => !/[/:]/.test(start);

/** Each kind of id that signing in gives, and whether a stranger's can go on in some way. */
const SIGN_INS = /** @type {const} */ ([
  [LOGIN, canStartNewAccount],
  ['github-org-admin:', canStartNewOrganisation],
  ['github-team:', canStartNewOrganisation],
]);
/** `hg.mozilla.org/try`, since Mercurial has no pull requests, or `github.com/a/b/c`, which is no repository. */
const WITHOUT_PULL_REQUESTS = /^(?:hg\.|github\.com\/[^/]*\/[^/]*\/)/;

/**
 * The longer of two texts if it starts with the other, and else `null`.
 * @param {string} a
 * @param {string} b
 */
const longerOf = (a, b) => (a.startsWith(b) ? a : b.startsWith(a) ? b : null);

/**
 * Where a start ends within the repository, one id stands for every repository that has no narrower policy.
 * @param {string} start from `repo:` on
 * @param {string[]} keys of the policies
 */
function pullRequestsStarting(start, keys) {
  const [, repository, ...event] = start.split(':');
  const narrower = (event.length > 0 ? [] : keys)
    .filter(key => key.toLowerCase().startsWith(repository.toLowerCase()))
    .map(key => repository + key.slice(repository.length));
  return (event.length > 0 ? [repository] : [`${repository}*`, ...narrower].map(key => key.replace(/\*$/, ANY_TEXT)))
    .filter(name => !WITHOUT_PULL_REQUESTS.test(name))
    .flatMap(name => EVENTS.map(one => `repo:${name}:${one}`))
    .filter(id => id.startsWith(start));
}

/**
 * The ids of strangers that have this start, with ANY_TEXT for the rest of a repository, account or organisation.
 * @param {string} start
 * @param {string[]} keys of the policies
 */
function openIdsStarting(start, keys) {
  const repo = longerOf(start, 'repo:');
  const signIns = SIGN_INS.flatMap(([kind, canStart]) => {
    const id = longerOf(start, kind);
    return id !== null && canStart(id.slice(kind.length)) ? [id + ANY_TEXT] : [];
  });
  return [
    ...('anonymous'.startsWith(start) ? ['anonymous'] : []),
    ...signIns,
    ...(repo === null ? [] : pullRequestsStarting(repo, keys)),
  ];
}

/**
 * Enough ids to stand for every stranger.
 * @param {IdSearch} search
 * @param {string[]} keys of the policies
 */
function findOpenIds(search, keys) {
  const idsStarting = remembered(start => openIdsStarting(start, keys));
  const { starts, wholeIds } = distinctIds(search, start => idsStarting(start).length > 0);
  const openWholeIds = wholeIds.filter(id => idsStarting(id).includes(id));
  return distinct([...starts.flatMap(idsStarting), ...openWholeIds])
    .filter(strategyTest(search.roleIds))
    .sort();
}

module.exports = { findOpenIds, openIdsStarting };
