'use strict';

// Reads the pull request policies of repositories, from a file or from --trust-pull-requests.

/** @import { Report } from '../common/report.js' */

const { isObject } = require('../common/collections.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');
const { parseDocument } = require('./json.js');
const { readText } = require('./text.js');

/** @typedef {{ word: string, events: string[] }} Policy with the events that a stranger's pull request may assume */
/** @typedef {Map<string, Policy>} Policies by repository, or by a prefix that ends in `*` */

/** @type {Policy[]} */
const POLICIES = [
  { word: 'public', events: ['pull-request'] },
  { word: 'public_restricted', events: ['pull-request-untrusted'] },
  { word: 'collaborators', events: [] },
  { word: 'collaborators_quiet', events: [] },
];

/** `github.com/org/app`, `github.com/org/*` or `*`. */
const REPOSITORY = /^(?:[\w.-]+\/[\w.-]+\/[\w.-]+|[\w./-]*\*)$/;
const REPOSITORY_MEANS = 'github.com/OWNER/NAME, or a prefix that ends in *';

/**
 * @param {unknown} word
 * @param {string} entry for messages
 */
function policyCalled(word, entry) {
  const policy = POLICIES.find(one => one.word === word);
  if (policy === undefined) {
    const words = POLICIES.map(one => one.word).join(', ');
    throw new CommandError(`${entry} has the policy ${quoted(word)}, which is none of ${words}`);
  }
  return policy;
}

/**
 * @param {unknown} words the JSON of a file of policies
 * @param {string} name for messages
 * @returns {Policies}
 */
function policiesIn(words, name) {
  if (!isObject(words)) {
    throw new CommandError(`${name} is not an object of policies, such as {"github.com/org/app": "public"}`);
  }
  return new Map(
    Object.entries(words).map(([key, word]) => {
      // What is left of a clone's URL would match nothing, and a wider key would then decide for that repository.
      if (!REPOSITORY.test(key) || key.endsWith('.git')) {
        throw new CommandError(`${name}: the key ${quoted(key)} is not ${REPOSITORY_MEANS}`);
      }
      return [key, policyCalled(word, `${name}: ${quoted(key)}`)];
    }),
  );
}

/**
 * @param {string} file
 * @param {Report} report
 */
async function readPolicies(file, report) {
  const name = sourceName(file);
  return policiesIn(parseDocument(await readText(file, report), name), name);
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
  return new Map(repositories.map(repository => [repository, policyCalled('public_restricted', repository)]));
}

module.exports = { policiesIn, policiesTrusting, readPolicies };
