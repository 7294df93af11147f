'use strict';

// Reads listings from files, folders and history repositories.

/** @import { Report } from '../common/report.js' */

const fs = require('node:fs');
const path = require('node:path');
const { CommandError } = require('../common/error.js');
const { sourceName } = require('../common/words.js');
const { adviceOnListing, opensJson, withoutFences } = require('./formats.js');
const { parseValues } = require('./json.js');
const { Listing } = require('./listing.js');
const { atPath, isFolder, readText } = require('./text.js');

const HISTORY_FOLDERS = ['Roles', 'Clients'];
const SHAPES = "roles, clients or tc-admin's output";

/** @param {string} file */
const extensionOf = file => path.extname(file).toLowerCase();

/**
 * @typedef {object} File
 * @property {string} path
 * @property {boolean} isRequired whether it has to be a listing
 * @property {boolean} isInHistory
 */

/**
 * The files that may be listings.
 * @param {string} folder
 * @param {boolean} isInHistory
 * @returns {File[]}
 */
function filesIn(folder, isInHistory) {
  const entries = atPath(folder, () => fs.readdirSync(folder, { withFileTypes: true }));
  const history = entries.filter(entry => !entry.isFile() && HISTORY_FOLDERS.includes(entry.name));
  if (history.length > 0) {
    return history.flatMap(entry => filesIn(path.join(folder, entry.name), true));
  }
  return entries.flatMap(entry => {
    const file = path.join(folder, entry.name);
    const isHidden = entry.name.startsWith('.');
    // Links to folders are not followed, since they may loop.
    if (entry.isDirectory()) {
      return isHidden || entry.name === 'node_modules' ? [] : filesIn(file, isInHistory);
    }
    const isWanted = isInHistory || !(isHidden || extensionOf(file) === '.md');
    const isRead = isWanted && (entry.isFile() || atPath(file, () => fs.statSync(file)).isFile());
    return isRead ? [{ path: file, isRequired: isInHistory && !isHidden, isInHistory }] : [];
  });
}

/**
 * False if the file was passed over.
 * @param {Listing} listing
 * @param {File} file
 * @param {Report} report
 */
async function addFile(listing, { path: file, isRequired, isInHistory }, report) {
  const text = withoutFences(await readText(file, report));
  const name = sourceName(file);
  const mustBeJson = isRequired || extensionOf(file) === '.json';
  const advice = adviceOnListing(text);
  if (advice !== null && mustBeJson) {
    throw new CommandError(`${name} ${advice}`);
  }
  if (!mustBeJson && !opensJson(text)) {
    if (advice !== null) {
      listing.skipped.add(`passing over ${name}, which ${advice}`);
    }
    return false;
  }
  const values = parseValues(text, name);
  const known = values.map(value => listing.add(value, file, isInHistory));
  if (known.includes(false) && (isRequired || known.includes(true))) {
    throw new CommandError(`${name} has JSON that is not ${SHAPES}`);
  }
  if (known.includes(false)) {
    const sentence = `passing over ${name}, which is not ${SHAPES}`;
    // With scopes in it, it may be a role whose roleId is misspelt.
    if (values.flat().some(value => Object(value).scopes !== undefined)) {
      listing.skipped.add(sentence);
    } else {
      report.note(sentence);
    }
  }
  return known.includes(true);
}

/**
 * @param {string[]} paths
 * @param {Report} report
 */
async function readListing(paths, report) {
  const listing = new Listing();
  for (const given of paths) {
    const isInHistory = HISTORY_FOLDERS.includes(path.basename(path.resolve(given)));
    const files = isFolder(given)
      ? filesIn(given, isInHistory)
      : [{ path: given, isRequired: true, isInHistory: false }];
    let found = 0;
    for (const file of files) {
      found += Number(await addFile(listing, file, report));
    }
    if (found === 0) {
      throw new CommandError(`the folder ${sourceName(given)} has no ${SHAPES}`);
    }
  }
  listing.checkPages(report);
  return listing;
}

module.exports = { readListing };
