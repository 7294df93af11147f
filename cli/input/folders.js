'use strict';

// Finds the files in a folder that may be listings.

/** @import { Kind, Listing } from './listing.js' */

const fs = require('node:fs');
const path = require('node:path');
const { sourceName } = require('../common/messages.js');
const { atPath, realPathOf } = require('./disk.js');

/** @type {Map<string, Kind>} The folders of a history repository that are read. */
const HISTORY_FOLDERS = new Map([
  ['Roles', 'roles'],
  ['Clients', 'clients'],
  ['Hooks', 'hooks'],
]);

/**
 * @typedef {object} File
 * @property {string} path
 * @property {boolean} isRequired whether it has to be a listing
 * @property {boolean} isInHistory
 */

/**
 * @param {string} top
 * @param {Listing} listing
 * @param {(sentence: string, kind: Kind) => void} skip is told of whatever should have had a listing, and cannot be read
 * @returns {File[]}
 */
function filesUnder(top, listing, skip) {
  /** Links may loop, so each folder is read once. */
  const seen = new Set();
  const keyOf = (/** @type {string} */ folder, /** @type {boolean} */ isInHistory) =>
    `${isInHistory} ${realPathOf(folder)}`;

  /** @type {(folder: string, name: string) => File[]} */
  function filesOfHistory(folder, name) {
    const wasRead = seen.has(keyOf(folder, true));
    const files = filesIn(folder, true);
    if (!wasRead && !files.some(file => file.isRequired)) {
      const kind = HISTORY_FOLDERS.get(name) ?? 'roles';
      skip(`passing over the empty folder ${sourceName(folder)}, which should have the ${kind}`, kind);
    }
    return files;
  }

  /** @type {(folder: string, entry: fs.Dirent, isInHistory: boolean) => File[]} */
  function filesAt(folder, entry, isInHistory) {
    const file = path.join(folder, entry.name);
    const isHidden = entry.name.startsWith('.');
    const isWanted = isInHistory || !(isHidden || path.extname(file).toLowerCase() === '.md');
    const isFollowed = entry.isSymbolicLink() && (isWanted || fs.existsSync(file));
    const target = isFollowed ? atPath(file, () => fs.statSync(file)) : entry;
    if (target.isDirectory()) {
      return isHidden || entry.name === 'node_modules' ? [] : filesIn(file, isInHistory);
    }
    if (isWanted && !target.isFile()) {
      skip(`passing over ${sourceName(file)}, which is neither a file nor a folder`, 'roles');
    }
    return isWanted && target.isFile() ? [{ path: file, isRequired: isInHistory && !isHidden, isInHistory }] : [];
  }

  /** @type {(folder: string, isInHistory: boolean) => File[]} */
  function filesIn(folder, isInHistory) {
    const key = keyOf(folder, isInHistory);
    if (seen.has(key)) {
      return [];
    }
    seen.add(key);
    const entries = atPath(folder, () => fs.readdirSync(folder, { withFileTypes: true }));
    const history = entries.filter(entry => !entry.isFile() && HISTORY_FOLDERS.has(entry.name)).map(({ name }) => name);
    const readNow = history.filter(name => name !== 'Hooks');
    if (readNow.length === 0) {
      return entries.flatMap(entry => filesAt(folder, entry, isInHistory));
    }
    listing.hookFolders.push(history.includes('Hooks') ? path.join(folder, 'Hooks') : null);
    return readNow.flatMap(name => filesOfHistory(path.join(folder, name), name));
  }

  const name = path.basename(path.resolve(top));
  return HISTORY_FOLDERS.has(name) ? filesOfHistory(top, name) : filesIn(top, false);
}

module.exports = { filesUnder };
