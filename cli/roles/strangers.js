'use strict';

// The ids that anyone at all can act as: without credentials, by opening a pull request, or by signing in, perhaps
// after creating a GitHub organisation.

/** @import { Policies } from '../input/policies.js' */

const { distinct } = require('../common/collections.js');
const { ANY_TEXT, isStarred, withoutStar } = require('../common/scopes.js');
const { distinctIds } = require('./distinct-ids.js');
const { anyMatchOf, rolesMatching } = require('./matches.js');
const { pullRequestIds } = require('./policies.js');
const { LOGIN, canStartNewAccount } = require('./sign-ins.js');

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
 * @param {Policies} policies
 */
function pullRequestsStarting(start, policies) {
  const [, repository, ...event] = start.split(':');
  const keys = event.length > 0 ? [repository] : [`${repository}*`, ...policies.keys()];
  return keys
    .filter(key => key.startsWith(repository) && !WITHOUT_PULL_REQUESTS.test(key))
    .flatMap(key => pullRequestIds(isStarred(key) && event.length === 0 ? anyMatchOf(key) : key, policies))
    .filter(id => id.startsWith(start));
}

/**
 * The ids of strangers that have this start, with ANY_TEXT for the rest of a repository, account or organisation.
 * @param {string} start
 * @param {Policies} policies
 */
function openIdsStarting(start, policies) {
  const repo = longerOf(start, 'repo:');
  const signIns = SIGN_INS.flatMap(([kind, canStart]) => {
    const id = longerOf(start, kind);
    return id !== null && canStart(id.slice(kind.length)) ? [id + ANY_TEXT] : [];
  });
  return [
    ...('anonymous'.startsWith(start) ? ['anonymous'] : []),
    ...signIns,
    ...(repo === null ? [] : pullRequestsStarting(repo, policies)),
  ];
}

/**
 * Whether strangers can act as this id, or as one that it matches if it is starred.
 * @param {string} id
 * @param {Policies} policies
 */
function isOpen(id, policies) {
  const openIds = openIdsStarting(withoutStar(id), policies);
  return isStarred(id) ? openIds.length > 0 : openIds.includes(id);
}

/**
 * @typedef {object} Stranger
 * @property {string} id
 * @property {string[]} roleIds the listed roles that it triggers, narrowest first
 */

/**
 * @typedef {object} SearchOptions
 * @property {Policies} policies
 * @property {(id: string) => boolean} [mayMatter] false for an id or a wildcard that can be passed over
 */

/** @typedef {Pick<Parameters<typeof distinctIds>[0], 'resolvers' | 'scopes'> & SearchOptions} Search */

/**
 * Enough ids to stand for every stranger.
 * @param {Search} search
 * @param {Iterable<string>} roleIds
 */
function findOpenIds(search, roleIds) {
  const { policies, mayMatter = () => true } = search;
  const idsStarting = (/** @type {string} */ start) => (mayMatter(`${start}*`) ? openIdsStarting(start, policies) : []);
  const { starts, wholeIds } = distinctIds({ ...search, roleIds, isWanted: start => idsStarting(start).length > 0 });
  const openWholeIds = wholeIds.filter(id => !isStarred(id) && mayMatter(id) && isOpen(id, policies));
  return distinct([...starts.flatMap(idsStarting), ...openWholeIds]).sort();
}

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

module.exports = { findOpenIds, findStrangers, isOpen, openIdsStarting };
