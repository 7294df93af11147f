'use strict';

// Reads a file, or standard input, in the encodings that editors and shells save, and in gzip.

/** @import { Report } from '../common/report.js' */

const fs = require('node:fs');
const { CommandError, sourceName } = require('../common/messages.js');
const { atPath, isFolder } = require('./paths.js');

const MOST_UNPACKED_BYTES = 128e6;

let hasReadInput = false;

/** @param {string} name */
const tooLarge = name =>
  new CommandError(
    `${name} is over the limit of ${MOST_UNPACKED_BYTES / 1e6} MB unpacked. Unpack it yourself, and give the part with the refusal.`,
  );

/**
 * @param {Buffer} bytes
 * @param {string} name for messages
 * @param {boolean} mayBeCut
 */
function gunzip(bytes, name, mayBeCut) {
  const { constants, gunzipSync } = require('node:zlib');
  try {
    const finishFlush = mayBeCut ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    return gunzipSync(bytes, { maxOutputLength: MOST_UNPACKED_BYTES, finishFlush });
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge(name)
      : new CommandError(`${name} is damaged gzip: ${Object(error).message}`);
  }
}

/**
 * UTF-16 shows in its byte-order mark, or in the zeros beside the first characters. Bytes of another
 * code page become U+FFFD: harmless in a description, and invalid in a scope.
 * @param {Buffer} given
 * @param {string} name for messages
 * @param {boolean} [mayBeCut] whether the bytes are known to be only the start
 */
function decode(given, name, mayBeCut = false) {
  const bytes = given.toString('hex', 0, 2) === '1f8b' ? gunzip(given, name, mayBeCut) : given;
  const isZero = (/** @type {number} */ at) => bytes[at] === 0 && bytes[at ^ 1] > 0;
  const mark = bytes.toString('hex', 0, 2);
  const encoding =
    mark === 'fffe' || (isZero(1) && isZero(3))
      ? 'utf-16le'
      : mark === 'feff' || (isZero(0) && isZero(2))
        ? 'utf-16be'
        : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/**
 * @param {string} file `-` for standard input
 * @param {Report} report
 */
async function readText(file, report) {
  if (isFolder(file)) {
    throw new CommandError(`${sourceName(file)} is a folder. Name a file in it. A folder of roles goes after --from.`);
  }
  const bytes = file === '-' ? await readStandardInput(report) : atPath(file, () => fs.readFileSync(file));
  return decode(bytes, sourceName(file));
}

/** @param {Report} report */
function readStandardInput(report) {
  if (hasReadInput) {
    throw new CommandError('standard input can be read only once; name a file for the other input');
  }
  hasReadInput = true;
  if (process.stdin.isTTY) {
    report.terminal.prompt(
      `paste the text, then press ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}`,
    );
  }
  return require('node:stream/consumers').buffer(process.stdin);
}

module.exports = { MOST_UNPACKED_BYTES, decode, readText, tooLarge };
