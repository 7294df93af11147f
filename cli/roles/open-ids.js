'use strict';

// The ids that anyone at all can act as: without credentials, by opening a pull request, or by signing in, perhaps
// after creating a GitHub organisation. Whether a repository's policy allows that is left to policies.js.

/** @import { IdSearch } from './distinct-ids.js' */

const { distinct, remembered, without } = require('../common/collections.js');
const { ANY_TEXT, canBeUnder, withoutStar } = require('../common/scopes.js');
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

module.exports = { LOGIN, findOpenIds, isSignIn, isSignedInUser, openIdsStarting };
