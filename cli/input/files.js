'use strict';

// Reads listings from files, folders and history repositories.

/** @import { Report } from '../common/report.js' */
/** @import { File } from './folders.js' */

const path = require('node:path');
const { CommandError, messageOf, sourceName } = require('../common/messages.js');
const { isFolder, readText } = require('./disk.js');
const { filesUnder } = require('./folders.js');
const { TELLING_KEY, adviceOnListing, opensJson, withoutFences } = require('./formats.js');
const { parseValues } = require('./json.js');
const { Listing } = require('./listing.js');

const SHAPES = "roles, clients, hooks or tc-admin's output";
const NAMED_AS_JSON = /\.(?:json|jsonl|ndjson)(?:\.gz)?$/i;
/** `.py` or `.txt.gz`, but not the dot in a file that is named after the role `repo:github.com⁄org⁄app:*`. */
const EXTENSION = /\.(?!gz$)[a-z\d]{1,5}(?:\.gz)?$/i;

/**
 * Why a file that is not JSON seems to be a listing all the same, as the end of a sentence; `null` if it does not.
 * @param {string} file
 * @param {string} text
 */
function damageTo(file, text) {
  const isEmpty = text.trim() === '';
  const isListing =
    NAMED_AS_JSON.test(file) || (!EXTENSION.test(file) && (isEmpty || TELLING_KEY.test(text.replaceAll('\0', ''))));
  return isListing ? `is ${isEmpty ? 'empty' : 'not JSON'}` : null;
}

/**
 * False if the file was passed over.
 * @param {Listing} listing
 * @param {File} file
 */
async function addFile(listing, { path: file, isRequired, isInHistory }) {
  const { report } = listing;
  const text = withoutFences(await readText(file, report));
  const name = sourceName(file);
  const mustBeJson = isRequired || path.extname(file).toLowerCase() === '.json';
  const advice = adviceOnListing(text);
  if (advice !== null && mustBeJson) {
    throw new CommandError(`${name} ${advice}`);
  }
  if (!mustBeJson && !opensJson(text)) {
    const problem = advice ?? damageTo(file, text);
    if (problem !== null) {
      report.leaveOut(`passing over ${name}, which ${problem}`, 'roles');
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
    // It may be a role or a hook whose key for its id is misspelt.
    if (values.flat().some(value => (Object(value).scopes ?? Object(value).bindings) !== undefined)) {
      report.leaveOut(sentence, 'roles');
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
  const listing = new Listing(report);
  for (const given of paths) {
    const files = isFolder(given)
      ? filesUnder(given, listing, (sentence, kind) => report.leaveOut(sentence, kind))
      : [{ path: given, isRequired: true, isInHistory: false }];
    let found = 0;
    for (const file of files) {
      listing.files.push(file.path);
      found += Number(await addFile(listing, file));
    }
    if (found === 0) {
      throw new CommandError(`the folder ${sourceName(given)} has no ${SHAPES}`);
    }
  }
  listing.checkPages();
  return listing;
}

/**
 * Adds the hooks of history repositories, the first time that it is called.
 * @param {Listing} listing
 */
async function readHookFolders(listing) {
  const skip = (/** @type {string} */ sentence) => listing.unreadHooks.push(sentence);
  for (const folder of listing.hookFolders.splice(0).filter(one => one !== null)) {
    listing.add({ hooks: [] }, folder);
    for (const file of filesUnder(folder, listing, skip).filter(one => one.isRequired && !/\.md$/i.test(one.path))) {
      try {
        const text = withoutFences(await readText(file.path, listing.report));
        listing.add({ hooks: parseValues(text, sourceName(file.path)) }, file.path);
      } catch (error) {
        skip(messageOf(error));
      }
    }
  }
}

module.exports = { readHookFolders, readListing };
