'use strict';

// What the id of someone who signs in looks like: `<strategy>/<account>`, such as `github/1|octo`. That is their
// client's id, and their role is `login-identity:` followed by it.

const { without } = require('../common/collections.js');
const { canBeUnder, withoutStar } = require('../common/scopes.js');

const LOGIN = 'login-identity:';
const STRATEGIES = ['github', 'mozilla-auth0'];

/** @param {string} identity or the start of one */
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

module.exports = { LOGIN, canStartNewAccount, isSignIn, isSignedInUser, strategyTest };
