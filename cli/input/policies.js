'use strict';

// Reads the pull request policies of repositories.

/** @import { Report } from '../common/report.js' */

const { distinct, groupsOf, isObject } = require('../common/collections.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');
const { readText } = require('./disk.js');
const { parseDocument } = require('./json.js');

/** @typedef {{ key: string, word: string, events: string[] }} Policy a stranger's pull request may assume `events` */
/** @typedef {Map<string, Policy>} Policies by their keys in lower case, since GitHub ignores case */

const EVENTS_BY_WORD = new Map([
  ['public', ['pull-request']],
  ['public_restricted', ['pull-request-untrusted']],
  ['collaborators', []],
  ['collaborators_quiet', []],
]);

/** `github.com/org/app`, `github.com/org/*` or `*`. */
const REPOSITORY = /^(?:[\w.-]+\/[\w.-]+\/[\w.-]+|[\w./-]*\*)$/;

/**
 * @param {string} file
 * @param {Report} report
 * @returns {Promise<Policies>}
 */
async function readPolicies(file, report) {
  const name = sourceName(file);
  const words = parseDocument(await readText(file, report), name);
  if (!isObject(words)) {
    throw new CommandError(`${name} is not an object of policies, such as {"github.com/org/app": "public"}`);
  }
  for (const [key, word] of Object.entries(words)) {
    // What is left of a clone's URL would match nothing, and a wider key would then decide for that repository.
    if (!REPOSITORY.test(key) || key.endsWith('.git')) {
      throw new CommandError(
        `${name}: the key ${quoted(key)} is not github.com/OWNER/NAME, or a prefix that ends in *`,
      );
    }
    if (!EVENTS_BY_WORD.has(word)) {
      const known = [...EVENTS_BY_WORD.keys()].join(', ');
      throw new CommandError(`${name}: ${quoted(key)} has the policy ${quoted(word)}, which is none of ${known}`);
    }
  }
  return new Map(
    groupsOf(Object.keys(words), key => key.toLowerCase()).map(spellings => {
      const given = distinct(spellings.map(key => words[key]));
      const events = given.flatMap(word => EVENTS_BY_WORD.get(word) ?? []);
      return [spellings[0].toLowerCase(), { key: spellings[0], word: given.join(' or '), events }];
    }),
  );
}

module.exports = { readPolicies };
