'use strict';

// The ids that anyone at all can act as: without credentials, by opening a pull request, or by signing in, perhaps
// after creating a GitHub organisation.

const { patternMatch } = require('../../index.js');
const { distinct, groupsOf, without } = require('../common/collections.js');
const { isStarred, withoutStar } = require('../common/scopes.js');
const { distinctIds } = require('./distinct-ids.js');
const { ANY_TEXT, rolesMatching, withParameterSign } = require('./matches.js');

const LOGIN = 'login-identity:';
/** No listing has a repository's policy, which decides whether a stranger's pull request gets either. */
const PULL_REQUEST_EVENTS = ['pull-request', 'pull-request-untrusted'];

/** Each kind of id that signing in gives, with the starts of those that belong to someone in particular. */
const SIGN_INS = /** @type {const} */ ([
  // `github/1|octo`, where the number alone is the account, or anything with a second `/`, which no account has.
  [LOGIN, /^(?:github\/\d+\||[^/]*\/[^/]*\/)/],
  // `mozilla/`, where the name of the organisation has ended.
  ['github-org-admin:', /[/:]/],
  ['github-team:', /[/:]/],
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
 * @param {string} start from `repo:` on
 * @param {string[]} trusted
 */
function pullRequestsStarting(start, trusted) {
  const [, repository, ...event] = start.split(':');
  if (WITHOUT_PULL_REQUESTS.test(repository)) {
    return [];
  }
  const name = event.length > 0 ? repository : repository + ANY_TEXT;
  const events = PULL_REQUEST_EVENTS.slice(trusted.some(pattern => patternMatch(pattern, name)) ? 1 : 0);
  return events.filter(one => one.startsWith(event.join(':'))).map(one => `repo:${name}:${one}`);
}

/**
 * The ids of strangers that have this start, with ANY_TEXT for the rest of a repository, account or organisation.
 * @param {string} start
 * @param {string[]} trusted the repositories, or wildcards for them, whose `:pull-request` is only for collaborators
 */
function openIdsStarting(start, trusted) {
  const repo = longerOf(start, 'repo:');
  const signIns = SIGN_INS.flatMap(([kind, taken]) => {
    const id = longerOf(start, kind);
    return id === null || taken.test(id.slice(kind.length)) ? [] : [id + ANY_TEXT];
  });
  return [
    ...('anonymous'.startsWith(start) ? ['anonymous'] : []),
    ...signIns,
    ...(repo === null ? [] : pullRequestsStarting(repo, trusted)),
  ];
}

/**
 * Whether strangers can act as this id, or as one that it matches if it is starred.
 * @param {string} id
 * @param {string[]} trusted
 */
function isOpen(id, trusted) {
  const openIds = openIdsStarting(withoutStar(id), trusted);
  return isStarred(id) ? openIds.length > 0 : openIds.includes(id);
}

/** @param {string} id */
const isSignIn = id => id.startsWith(LOGIN);

/**
 * @typedef {object} Stranger
 * @property {string} id
 * @property {string[]} roleIds the listed roles that it triggers, narrowest first
 */

/** @typedef {Pick<Parameters<typeof distinctIds>[0], 'resolvers' | 'scopes'> & { trusted: string[] }} Search */

/**
 * Enough ids to stand for every stranger.
 * @param {Search} search
 * @param {Iterable<string>} roleIds
 */
function findOpenIds(search, roleIds) {
  const idsStarting = (/** @type {string} */ start) => openIdsStarting(start, search.trusted);
  const { starts, wholeIds } = distinctIds({ ...search, roleIds, isWanted: start => idsStarting(start).length > 0 });
  const openWholeIds = wholeIds.filter(id => !isStarred(id) && isOpen(id, search.trusted));
  return distinct([...starts.flatMap(idsStarting), ...openWholeIds]).sort();
}

/**
 * Whether some of these ids are open only because no one said that their repository trusts its pull requests.
 * @param {string[]} ids
 * @param {string[]} trusted
 */
const assumesOpenPullRequests = (ids, trusted) => trusted.length === 0 && ids.some(id => id.endsWith(':pull-request'));

/**
 * Those that trigger a role.
 * @param {Search} search
 * @param {Set<string>} listed role ids
 * @returns {Stranger[]}
 */
const findStrangers = (search, listed) =>
  findOpenIds(search, listed)
    .map(id => ({ id, roleIds: rolesMatching(id, listed) }))
    .filter(({ roleIds }) => roleIds.length > 0);

/**
 * @typedef {object} OpenRole
 * @property {string} roleId
 * @property {string | null} onlyAs the one id that has the scopes, if other strangers under this role lack them
 * @property {string[]} scopes
 */

/**
 * Turns strangers' ids into the listed roles that a reader knows. A stranger's scopes go under the narrowest role that
 * matches its id. A wider starred role is named too, if it gives such scopes to every id that it matches.
 * @param {(Stranger & { scopes: string[] })[]} strangers those that have something
 * @param {(roleId: string) => string[] | undefined} ofEveryMatch what a starred role gives each id that it matches
 * @returns {OpenRole[]}
 */
function openRolesOf(strangers, ofEveryMatch) {
  const narrowest = groupsOf(strangers, ({ roleIds }) => roleIds[0]).flatMap(group => {
    const [roleId] = group[0].roleIds;
    const usualIds = isStarred(roleId) ? openIdsStarting(withoutStar(roleId), []) : [roleId];
    const usual = distinct(group.filter(({ id }) => usualIds.includes(id)).flatMap(({ scopes }) => scopes)).sort();
    const others = group.map(({ id, scopes }) => ({
      roleId,
      onlyAs: withParameterSign(id),
      scopes: without(scopes, usual),
    }));
    return [{ roleId, onlyAs: null, scopes: usual }, ...others];
  });
  const named = narrowest.filter(({ onlyAs, scopes }) => onlyAs === null && scopes.length > 0).map(one => one.roleId);
  const widerIds = distinct(strangers.flatMap(({ roleIds }) => roleIds.slice(1)));
  const wider = without(widerIds, named).map(roleId => ({ roleId, onlyAs: null, scopes: ofEveryMatch(roleId) ?? [] }));
  return [...narrowest, ...wider]
    .filter(({ scopes }) => scopes.length > 0)
    .map(openRole => ({ ...openRole, scopes: openRole.scopes.map(withParameterSign) }))
    .sort((a, b) => Number(a.roleId > b.roleId) - Number(a.roleId < b.roleId));
}

module.exports = { assumesOpenPullRequests, findOpenIds, findStrangers, isOpen, isSignIn, openRolesOf };
