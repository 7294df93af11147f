'use strict';

// What a repository's pull request policy lets a stranger assume.

/** @import { Policies, Policy } from '../input/policies.js' */

const { distinct } = require('../common/collections.js');
const { isStarred, overlaps, withoutStar } = require('../common/scopes.js');
const { isOneSlip } = require('../common/spelling.js');
const { rolesMatching } = require('./matches.js');

const EVENTS = ['pull-request', 'pull-request-untrusted'];
/** @type {Policy} No listing has a repository's policy, so without one a stranger may get either event. */
const UNKNOWN = { key: '', word: 'unknown', events: EVENTS };

/**
 * `null` for an id that is no repository's.
 * @param {string} id
 */
const repositoryOf = id => (id.startsWith('repo:') ? id.split(':')[1] : null);

/**
 * An exact key wins, and then the longest prefix.
 * @param {string} id of a pull request
 * @param {Policies} policies
 */
const policyOf = (id, policies) =>
  policies.get(rolesMatching(String(repositoryOf(id)).toLowerCase(), policies)[0]) ?? UNKNOWN;

/**
 * What a stranger's pull request gets in place of an id: that id, the repository's other event, or `null`.
 * @param {string} id
 * @param {Policies} policies
 */
function idUnder(id, policies) {
  const ids = policyOf(id, policies).events.map(event => `repo:${repositoryOf(id)}:${event}`);
  return ids.includes(id) ? id : (ids[0] ?? null);
}

/**
 * @param {string} id of a pull request
 * @param {Policies} policies
 */
const lacksPolicy = (id, policies) => policyOf(id, policies) === UNKNOWN;

/**
 * What the same pull request got before a change; `null` if the id is shut on both sides. A policy takes effect when
 * the repository itself changes, so an id that was open may stay so. One that had no policy may have been shut.
 * @param {string} id
 * @param {Policies} old
 * @param {Policies} changed
 */
function comparedWith(id, old, changed) {
  if (idUnder(id, changed) !== id) {
    return idUnder(id, old) === id ? { id, isCertain: false } : null;
  }
  const mayBeOpened = lacksPolicy(id, old) && !lacksPolicy(id, changed);
  return { id: mayBeOpened ? null : idUnder(id, old), isCertain: !mayBeOpened };
}

/**
 * The keys that name no repository in any of these ids. `meant` is a repository or an owner that is one slip away, and
 * so is left to a wider key.
 * @param {Policies} policies
 * @param {string[]} roleIds
 */
function unusedKeys(policies, roleIds) {
  const repositories = distinct(roleIds.flatMap(id => repositoryOf(id.toLowerCase()) ?? []));
  const named = new Set(repositories.map(withoutStar));
  const owners = repositories.map(repository => repository.replace(/[^/]*$/, '*'));
  const keyless = distinct([...repositories, ...owners]).filter(one => !policies.has(one));
  return [...policies]
    .filter(([key]) => !(isStarred(key) ? repositories.some(one => overlaps(key, one)) : named.has(key)))
    .map(([lowerCase, { key }]) => ({
      key,
      meant: keyless.find(one => isStarred(one) === isStarred(key) && isOneSlip(lowerCase, one)),
    }));
}

module.exports = { EVENTS, comparedWith, idUnder, lacksPolicy, policyOf, repositoryOf, unusedKeys };
