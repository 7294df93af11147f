'use strict';

// Reads a file, or standard input, in the encodings that editors and shells save, and in gzip.

const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { CommandError, quoted } = require('../error.js');
const { note } = require('../output/terminal.js');

/** The two ends of Node's `ENOENT: no such file or directory, open 'a.json'`. */
const SYSTEM_DETAILS = /^\w+: |, \w+( '[^]*')?$/g;

const MOST_UNPACKED_BYTES = 128e6;

let hasReadInput = false;

/**
 * For messages. The backslashes of a Windows path stay single.
 * @param {string} file
 */
const nameOf = file => (file === '-' ? 'standard input' : quoted(file).replaceAll('\\\\', '\\'));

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
 * Does something to a path, and says in plain words why that failed.
 * @template T
 * @param {string} file
 * @param {(file: string) => T} action
 */
function atPath(file, action) {
  try {
    return action(file);
  } catch (error) {
    throw new CommandError(`cannot read ${nameOf(file)}: ${Object(error).message.replace(SYSTEM_DETAILS, '')}`);
  }
}

/** @param {string} file `-` for standard input */
async function readText(file) {
  if (file !== '-') {
    return decode(
      atPath(file, file => fs.readFileSync(file)),
      nameOf(file),
    );
  }
  if (hasReadInput) {
    throw new CommandError('standard input can be read only once; name a file for the other input');
  }
  hasReadInput = true;
  if (process.stdin.isTTY) {
    note(`paste the text, then press ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}`);
  }
  return decode(await buffer(process.stdin), nameOf(file));
}

module.exports = { MOST_UNPACKED_BYTES, atPath, decode, nameOf, readText, tooLarge };
