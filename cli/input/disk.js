'use strict';

// Reads and writes files, with failures in plain words. It reads standard input too, the encodings that editors and
// shells save, and gzip.

/** @import { Report } from '../common/report.js' */

const fs = require('node:fs');
const path = require('node:path');
const { CommandError, sourceName } = require('../common/messages.js');

const MOST_UNPACKED_BYTES = 128e6;

let hasReadInput = false;

/** The two ends of Node's `ENOENT: no such file or directory, open 'a.json'`. */
const SYSTEM_DETAILS = /^\w+: |, \w+( '[^]*')?$/g;

/**
 * @template T
 * @param {string} file
 * @param {() => T} action
 * @param {'read' | 'write'} [verb]
 */
function atPath(file, action, verb = 'read') {
  try {
    return action();
  } catch (error) {
    throw new CommandError(`cannot ${verb} ${sourceName(file)}: ${Object(error).message.replace(SYSTEM_DETAILS, '')}`);
  }
}

/** @param {string} file */
const isFolder = file => file !== '-' && atPath(file, () => fs.statSync(file)).isDirectory();

/**
 * The path without links, or as it is if it leads to nothing.
 * @param {string} file
 */
function realPathOf(file) {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return file;
  }
}

/**
 * Writes beside the file and then renames, so that a failed or interrupted write leaves it as it was.
 * @param {string} file
 * @param {string} text
 */
function replaceFile(file, text) {
  const target = realPathOf(file);
  const temporary = path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}`);
  function write() {
    try {
      fs.writeFileSync(temporary, text, { flag: 'wx', flush: true });
      if (fs.existsSync(target)) {
        fs.chmodSync(temporary, fs.statSync(target).mode);
      }
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }
  atPath(file, write, 'write');
}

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

module.exports = { MOST_UNPACKED_BYTES, atPath, decode, isFolder, readText, realPathOf, replaceFile, tooLarge };
