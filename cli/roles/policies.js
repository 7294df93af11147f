'use strict';

// What a repository's pull request policy lets a stranger assume.

/** @import { Policies, Policy } from '../input/policies.js' */

const { patternMatch } = require('../../index.js');
const { distinct } = require('../common/collections.js');
const { isStarred, overlaps, withoutStar } = require('../common/scopes.js');
const { rolesMatching } = require('./matches.js');

const EVENTS = ['pull-request', 'pull-request-untrusted'];
/** @type {Policy} No listing has a repository's policy, so without one a stranger may get either event. */
const UNKNOWN = { key: '', word: 'unknown', events: EVENTS };

/**
 * `null` for an id that is no repository's.
 * @param {string} id
 */
const repositoryOf = id => (id.startsWith('repo:') ? id.split(':')[1] : null);

/** @param {Policies} policies */
const keysOf = policies => [...policies.values()].flat().map(({ key }) => key);

/**
 * An exact key wins, and then the longest prefix. Case counts only between spellings of a key that disagree.
 * @param {string} repository
 * @param {Policies} policies
 */
function policyOf(repository, policies) {
  const applying = rolesMatching(repository.toLowerCase(), policies).flatMap(lowerCaseKey => {
    const spellings = policies.get(lowerCaseKey) ?? [];
    const agree = spellings.every(({ word }) => word === spellings[0].word);
    return spellings.filter(({ key }) => agree || patternMatch(key, repository));
  });
  return applying[0] ?? UNKNOWN;
}

/**
 * What a stranger who might have an id gets under some policies: that id, the repository's other event, or `null`.
 * @param {string} id
 * @param {Policies} policies
 */
function idUnder(id, policies) {
  const repository = repositoryOf(id);
  const ids =
    repository === null ? [id] : policyOf(repository, policies).events.map(one => `repo:${repository}:${one}`);
  return ids.includes(id) ? id : (ids[0] ?? null);
}

/**
 * Whether a stranger's id is open only because its repository has no policy.
 * @param {string} id
 * @param {Policies} policies
 */
function lacksPolicy(id, policies) {
  const repository = repositoryOf(id);
  return repository !== null && policyOf(repository, policies) === UNKNOWN;
}

/**
 * The keys that name no repository in any of these ids. A misspelt one would leave its repository to a wider key.
 * @param {Policies} policies
 * @param {string[]} roleIds
 */
function unusedKeys(policies, roleIds) {
  const repositories = distinct(roleIds.flatMap(id => repositoryOf(id.toLowerCase()) ?? []));
  const isUsed = (/** @type {string} */ key) =>
    repositories.some(one => (isStarred(key) ? overlaps(key, one) : key === withoutStar(one)));
  return keysOf(policies).filter(key => !isUsed(key.toLowerCase()));
}

module.exports = { EVENTS, idUnder, keysOf, lacksPolicy, policyOf, repositoryOf, unusedKeys };
