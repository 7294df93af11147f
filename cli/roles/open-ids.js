'use strict';

// The ids that anyone at all can act as: without credentials, by signing in, by opening a pull request, or by creating
// a GitHub organisation. They choose its name, so it can be any that no role or policy spells out. Whether a repository's
// policy allows a pull request is left to policies.js.

/** @import { IdSearch } from './distinct-ids.js' */

const { distinct, remembered, without } = require('../common/collections.js');
const { ANY_TEXT, canBeUnder, hasAnyText, isStarred, withoutStar } = require('../common/scopes.js');
const { distinctIds } = require('./distinct-ids.js');
const { EVENTS } = require('./policies.js');

const LOGIN = 'login-identity:';
const STRATEGIES = ['github', 'mozilla-auth0'];

/**
 * A person's client id is `<strategy>/<account>`, such as `github/1|octo`, and their role is LOGIN followed by it.
 * @param {string} identity or the start of one
 */
function partsOf(identity) {
  const [strategy, account, ...rest] = identity.split('/');
  // On GitHub the number alone is the account, whatever name follows it.
  const [number = ''] = (strategy === 'github' && account?.match(/^\d+\|/)) || [];
  return {
    strategy,
    name: account?.slice(number.length),
    isKnown: account !== undefined && STRATEGIES.includes(strategy),
    hasGitHubNumber: number !== '',
    // With another `/` it is a client that someone made, and no account.
    goesOn: rest.length > 0,
  };
}

/** @param {string} roleId */
const isSignIn = roleId => roleId.startsWith(LOGIN);

/**
 * Whether a client id is that of a person who has signed in.
 * @param {string} clientId
 */
function isSignedInUser(clientId) {
  const { strategy, name, isKnown, hasGitHubNumber, goesOn } = partsOf(clientId);
  return isKnown && !goesOn && name !== '' && (strategy !== 'github' || hasGitHubNumber);
}

/**
 * Whether a stranger can have an account whose id starts like this.
 * @param {string} start
 */
function canStartNewAccount(start) {
  const { hasGitHubNumber, goesOn } = partsOf(start);
  return !hasGitHubNumber && !goesOn;
}

/**
 * Returns a test for whether anyone can sign in with such an id. They can with Taskcluster's strategies, and with any
 * other that has a role. So `own:<..>` in `login-identity:*` gives `own:project/app` to no one.
 * @param {string[]} roleIds
 */
function strategyTest(roleIds) {
  const withRoles = roleIds.filter(isSignIn).map(id => withoutStar(id).replace(/\/.*/, '/'));
  const starts = without([...STRATEGIES.map(name => `${LOGIN}${name}/`), ...withRoles], [LOGIN]);
  return (/** @type {string} */ id) => !isSignIn(id) || starts.some(start => canBeUnder(id, start));
}

const GITHUB = 'repo:github.com/';
/** Each is followed by the name of an organisation. */
const OF_ORGANISATION = ['github-org-admin:', 'github-team:', GITHUB];
/** The whole ids that an organisation's owner can have. */
const OWNED =
  /^github-org-admin:[^/:]+$|^github-team:[^/:]+\/.|^repo:github\.com\/[^/:]+\/[^/:]+:(?:pull-request(?:-untrusted)?$|(?:branch|tag|release):.)/;

/**
 * In lower case; `undefined` unless the id has an organisation's name up to its end.
 * @param {string} id
 */
function organisationIn(id) {
  const kind = OF_ORGANISATION.find(one => id.startsWith(one));
  const [, name, end] = (kind && id.slice(kind.length).match(/^([^/:]*)([/:]?)/)) || [];
  return end || !(isStarred(id) || hasAnyText(id)) ? name?.toLowerCase() : undefined;
}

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
 * @param {(id: string) => boolean} isOwn whether a stranger can have the organisation in an id
 */
function openIdsStarting(start, keys, isOwn) {
  const [repo, login] = ['repo:', LOGIN].map(kind => longerOf(start, kind));
  const own = OF_ORGANISATION.flatMap(kind => longerOf(start, kind)?.concat(ANY_TEXT) ?? []).filter(isOwn);
  return [
    ...('anonymous'.startsWith(start) ? ['anonymous'] : []),
    ...(login !== null && canStartNewAccount(login.slice(LOGIN.length)) ? [login + ANY_TEXT] : []),
    ...own,
    ...(repo === null ? [] : pullRequestsStarting(repo, keys).filter(id => !isOwn(id))),
  ];
}

/**
 * Enough ids to stand for every stranger, and those of them that depend on someone else's policy.
 * @param {IdSearch} search
 * @param {string[]} keys of the policies
 * @param {string[]} inUse more ids that spell out an organisation
 */
function findOpenIds(search, keys, inUse) {
  const spelled = new Set([...search.roleIds, ...keys.map(key => `repo:${key}`), ...inUse].map(organisationIn));
  function isOwn(/** @type {string} */ id) {
    const name = organisationIn(id);
    // No organisation has a / or a : in its name.
    const canBeOwned = hasAnyText(id) ? !/^github-org-admin:.*[/:]|^[^:]+:[^/]*:/.test(id) : OWNED.test(id);
    return (
      OF_ORGANISATION.some(kind => id.startsWith(kind)) && canBeOwned && (name === undefined || !spelled.has(name))
    );
  }
  const idsStarting = remembered(start => openIdsStarting(start, keys, isOwn));
  const { starts, wholeIds } = distinctIds(search, start => idsStarting(start).length > 0);
  const openWholeIds = wholeIds.filter(id => isOwn(id) || idsStarting(id).includes(id));
  const openIds = distinct([...starts.flatMap(idsStarting), ...openWholeIds])
    .filter(strategyTest(search.roleIds))
    .sort();
  return { openIds, pullRequestIds: openIds.filter(id => id.startsWith('repo:') && !isOwn(id)) };
}

module.exports = { LOGIN, findOpenIds, isSignIn, isSignedInUser, openIdsStarting };
