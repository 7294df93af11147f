'use strict';

// What a repository's pull request policy lets a stranger assume.

/** @import { Policies, Policy } from '../input/policies.js' */

const { rolesMatching } = require('./matches.js');

/** @type {Policy} No listing has a repository's policy, so without one a stranger may get either event. */
const UNKNOWN = { word: 'unknown', events: ['pull-request', 'pull-request-untrusted'] };

/**
 * `null` for an id that is no repository's.
 * @param {string} id
 */
const repositoryOf = id => (id.startsWith('repo:') ? id.split(':')[1] : null);

/**
 * An exact key wins, and then the longest prefix.
 * @param {string} repository
 * @param {Policies} policies
 */
const policyOf = (repository, policies) =>
  (policies.size > 0 && policies.get(rolesMatching(repository, policies)[0])) || UNKNOWN;

/**
 * The ids that a stranger's pull request may get.
 * @param {string} repository
 * @param {Policies} policies
 */
const pullRequestIds = (repository, policies) =>
  policyOf(repository, policies).events.map(event => `repo:${repository}:${event}`);

/**
 * What the stranger who has an id under some policies gets under these: the same id, the repository's other event, or
 * `null` for nothing.
 * @param {string} id
 * @param {Policies} policies
 */
function idUnder(id, policies) {
  const repository = repositoryOf(id);
  const ids = repository === null ? [id] : pullRequestIds(repository, policies);
  return ids.includes(id) ? id : (ids[0] ?? null);
}

/**
 * Policies that have the keys of all these, and open every event. Their strangers include those of each.
 * @param {Policies[]} several
 * @returns {Policies}
 */
const openAtEveryKey = several => new Map(several.flatMap(policies => [...policies.keys()]).map(key => [key, UNKNOWN]));

/**
 * Whether some of these strangers' ids are open only because their repository has no policy.
 * @param {string[]} ids
 * @param {Policies} policies
 */
const assumesOpenPullRequests = (ids, policies) =>
  ids.map(repositoryOf).some(repository => repository !== null && policyOf(repository, policies) === UNKNOWN);

module.exports = { assumesOpenPullRequests, idUnder, openAtEveryKey, policyOf, pullRequestIds, repositoryOf };
