'use strict';

// Reads and writes the file of gains that a team has accepted. docs/auditing.md gives its format.

/** @import { Report } from '../common/report.js' */

const fs = require('node:fs');
const { validScope } = require('../../index.js');
const { isObject } = require('../common/collections.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');
const { readText, replaceFile } = require('./disk.js');
const { parseDocument } = require('./json.js');

/** @typedef {{ roleId: string, onlyAs?: unknown, scopes: string[], startedBy?: unknown }} AcceptedEntry any other keys are kept, and not read */

/**
 * What is wrong with an entry, as the end of a sentence, or `null`.
 * @param {unknown} entry
 */
function problemWith(entry) {
  if (!isObject(entry) || !entry.roleId || !validScope(entry.roleId)) {
    return 'has no valid roleId';
  }
  if (!Array.isArray(entry.scopes)) {
    return 'has no array of scopes';
  }
  const invalid = entry.scopes.findIndex(scope => !validScope(scope));
  return invalid < 0 ? null : `has the invalid scope ${quoted(entry.scopes[invalid])}`;
}

/**
 * @param {string} file
 * @param {boolean} willUpdate
 * @param {Report} report
 * @returns {Promise<AcceptedEntry[]>}
 */
async function readAccepted(file, willUpdate, report) {
  const name = sourceName(file);
  if (willUpdate && file === '-') {
    throw new CommandError('--update-accepted needs a file to write, and not standard input');
  }
  if (willUpdate && !fs.existsSync(file)) {
    return [];
  }
  const text = await readText(file, report);
  if (willUpdate && text.includes('\ufffd')) {
    throw new CommandError(`${name} has characters that could not be read, and would be lost. Save it as UTF-8`);
  }
  const entries = parseDocument(text, name);
  if (!Array.isArray(entries)) {
    throw new CommandError(`${name} is not an array of accepted gains, each {roleId, scopes}`);
  }
  entries.forEach((entry, index) => {
    const problem = problemWith(entry);
    if (problem !== null) {
      throw new CommandError(`${name}: entry ${entry?.roleId ? quoted(entry.roleId) : index} ${problem}`);
    }
  });
  return entries;
}

/**
 * Puts an item before the first that sorts after it. A sorted list stays sorted, and no other item moves.
 * @template T
 * @param {T[]} items
 * @param {T} item
 * @param {(item: T) => string} nameOf
 */
function insertInOrder(items, item, nameOf) {
  const next = items.findIndex(other => nameOf(other) > nameOf(item));
  items.splice(next < 0 ? items.length : next, 0, item);
}

/**
 * Entries with the same key accept for the same people.
 * @param {AcceptedEntry} entry
 */
const keyOf = ({ roleId, onlyAs, startedBy }) => JSON.stringify([roleId, onlyAs ?? null, startedBy ?? null]);

/**
 * A file to which there is nothing to add is left as it is.
 * @param {string} file
 * @param {AcceptedEntry[]} old what it has
 * @param {AcceptedEntry[]} additions
 */
function addToAccepted(file, old, additions) {
  if (additions.length === 0 && fs.existsSync(file)) {
    return;
  }
  const entries = structuredClone(old);
  const byKey = new Map(entries.toReversed().map(entry => [keyOf(entry), entry]));
  for (const addition of additions) {
    const entry = byKey.get(keyOf(addition));
    if (entry === undefined) {
      const added = { ...addition, scopes: addition.scopes.toSorted() };
      insertInOrder(entries, added, one => one.roleId);
      byKey.set(keyOf(added), added);
    } else {
      addition.scopes.forEach(scope => insertInOrder(entry.scopes, scope, String));
    }
  }
  replaceFile(file, `${JSON.stringify(entries, null, 2)}\n`);
}

module.exports = { addToAccepted, readAccepted };
