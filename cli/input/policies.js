'use strict';

// Reads the pull request policies of repositories, from a file or from --trust-pull-requests.

/** @import { Report } from '../common/report.js' */

const { groupsOf, isObject } = require('../common/collections.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');
const { readText } = require('./disk.js');
const { parseDocument } = require('./json.js');

/** @typedef {{ key: string, word: string, events: string[] }} Policy a stranger's pull request may assume `events` */
/** @typedef {Map<string, Policy[]>} Policies the spellings of each key, by that key in lower case */

const EVENTS_BY_WORD = new Map([
  ['public', ['pull-request']],
  ['public_restricted', ['pull-request-untrusted']],
  ['collaborators', []],
  ['collaborators_quiet', []],
]);

/** `github.com/org/app`, `github.com/org/*` or `*`. */
const REPOSITORY = /^(?:[\w.-]+\/[\w.-]+\/[\w.-]+|[\w./-]*\*)$/;
const REPOSITORY_MEANS = 'github.com/OWNER/NAME, or a prefix that ends in *';

/**
 * @param {Record<string, string>} words
 * @param {string} name for messages
 * @returns {Policies}
 */
function policiesIn(words, name) {
  const policies = Object.entries(words).map(([key, word]) => {
    const events = EVENTS_BY_WORD.get(word);
    if (events === undefined) {
      const words = [...EVENTS_BY_WORD.keys()].join(', ');
      throw new CommandError(`${name}: ${quoted(key)} has the policy ${quoted(word)}, which is none of ${words}`);
    }
    return { key, word, events };
  });
  return new Map(groupsOf(policies, ({ key }) => key.toLowerCase()).map(same => [same[0].key.toLowerCase(), same]));
}

/**
 * @param {string} file
 * @param {Report} report
 */
async function readPolicies(file, report) {
  const name = sourceName(file);
  const words = parseDocument(await readText(file, report), name);
  if (!isObject(words)) {
    throw new CommandError(`${name} is not an object of policies, such as {"github.com/org/app": "public"}`);
  }
  // What is left of a clone's URL would match nothing, and a wider key would then decide for that repository.
  const mistyped = Object.keys(words).find(key => !REPOSITORY.test(key) || key.endsWith('.git'));
  if (mistyped !== undefined) {
    throw new CommandError(`${name}: the key ${quoted(mistyped)} is not ${REPOSITORY_MEANS}`);
  }
  return policiesIn(words, name);
}

/**
 * @param {string[]} repositories those whose `:pull-request` role is only for collaborators
 * @returns {Policies}
 */
function policiesTrusting(repositories) {
  const mistyped = repositories.find(repository => !REPOSITORY.test(repository));
  if (mistyped !== undefined) {
    throw new CommandError(`--trust-pull-requests takes ${REPOSITORY_MEANS}, not ${quoted(mistyped)}`);
  }
  const words = Object.fromEntries(repositories.map(repository => [repository, 'public_restricted']));
  return policiesIn(words, '--trust-pull-requests');
}

module.exports = { policiesTrusting, readPolicies };
