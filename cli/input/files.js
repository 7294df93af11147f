'use strict';

// Reads listings from files, folders and history repositories.

const fs = require('node:fs');
const path = require('node:path');
const { CommandError } = require('../error.js');
const { note } = require('../output/terminal.js');
const { adviceOnListing, opensJson, withoutFences } = require('./formats.js');
const { parseValues } = require('./json.js');
const { Listing } = require('./listing.js');
const { atPath, nameOf, readText } = require('./text.js');

const HISTORY_FOLDERS = ['Roles', 'Clients'];
const SHAPES = "roles, clients or tc-admin's output";

/** @param {string} file */
const extensionOf = file => path.extname(file).toLowerCase();

/** @param {string} file */
const statOf = file => atPath(file, file => fs.statSync(file));

/**
 * The files that may be listings, each with whether it has to be one.
 * @param {string} folder
 * @param {boolean} isInHistory
 * @returns {[string, boolean][]}
 */
function filesIn(folder, isInHistory) {
  const entries = atPath(folder, folder => fs.readdirSync(folder, { withFileTypes: true }));
  const history = entries.filter(entry => !entry.isFile() && HISTORY_FOLDERS.includes(entry.name));
  return (history.length > 0 ? history : entries).flatMap(entry => {
    const [file, isHidden] = [path.join(folder, entry.name), entry.name.startsWith('.')];
    // Other links to folders are not followed, since they may loop.
    if (entry.isDirectory() || history.length > 0) {
      return isHidden || entry.name === 'node_modules' ? [] : filesIn(file, isInHistory || history.length > 0);
    }
    const isWanted = isInHistory || !(isHidden || extensionOf(file) === '.md');
    return isWanted && (entry.isFile() || statOf(file).isFile()) ? [[file, isInHistory && !isHidden]] : [];
  });
}

/**
 * False if the file was passed over.
 * @param {Listing} listing
 * @param {string} file
 * @param {boolean} isRequired
 */
async function addFile(listing, file, isRequired) {
  const [text, source] = [withoutFences(await readText(file)), nameOf(file)];
  const mustBeJson = isRequired || extensionOf(file) === '.json';
  const advice = adviceOnListing(text);
  if (advice !== null && mustBeJson) {
    throw new CommandError(`${source} ${advice}`);
  }
  if (!mustBeJson && !opensJson(text)) {
    if (advice !== null) {
      note(`passing over ${source}, which ${advice}`);
    }
    return false;
  }
  const known = parseValues(text, source).map(value => listing.add(value, source));
  if (known.includes(false) && (isRequired || known.includes(true))) {
    throw new CommandError(`${source} has JSON that is not ${SHAPES}`);
  }
  if (known.includes(false)) {
    note(`passing over ${source}, which is not ${SHAPES}`);
  }
  return known.includes(true);
}

/** @param {string[]} paths */
async function readListing(paths) {
  const listing = new Listing();
  for (const given of paths) {
    const isFolder = given !== '-' && statOf(given).isDirectory();
    let found = 0;
    for (const [file, isRequired] of isFolder ? filesIn(given, false) : [/** @type {const} */ ([given, true])]) {
      found += Number(await addFile(listing, file, isRequired));
    }
    if (found === 0) {
      throw new CommandError(`the folder ${nameOf(given)} has no ${SHAPES}`);
    }
  }
  listing.requireLastPages();
  return listing;
}

module.exports = { readListing };
