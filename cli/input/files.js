'use strict';

// Reads listings from files, folders and history repositories.

/** @import { Report } from '../common/report.js' */
/** @import { File } from './folders.js' */

const path = require('node:path');
const { CommandError, sourceName } = require('../common/messages.js');
const { isFolder, readText } = require('./disk.js');
const { filesUnder } = require('./folders.js');
const { TELLING_KEY, adviceOnListing, opensJson, withoutFences } = require('./formats.js');
const { parseValues } = require('./json.js');
const { Listing } = require('./listing.js');

const SHAPES = "roles, clients or tc-admin's output";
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
  const isListing = NAMED_AS_JSON.test(file) || (!EXTENSION.test(file) && (isEmpty || TELLING_KEY.test(text)));
  return isListing ? `is ${isEmpty ? 'empty' : 'not JSON'}` : null;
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
  const mustBeJson = isRequired || path.extname(file).toLowerCase() === '.json';
  const advice = adviceOnListing(text);
  if (advice !== null && mustBeJson) {
    throw new CommandError(`${name} ${advice}`);
  }
  if (!mustBeJson && !opensJson(text)) {
    const problem = advice ?? damageTo(file, text);
    if (problem !== null) {
      listing.skip(`passing over ${name}, which ${problem}`);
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
      listing.skip(sentence);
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
    const files = isFolder(given)
      ? filesUnder(given, listing)
      : [{ path: given, isRequired: true, isInHistory: false }];
    let found = 0;
    for (const file of files) {
      listing.files.push(file.path);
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
