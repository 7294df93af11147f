'use strict';

// Reads and writes files, with failures in plain words. It reads standard input too, the encodings that editors and
// shells save, and gzip.

/** @import { Report } from '../common/report.js' */

const fs = require('node:fs');
const path = require('node:path');
const { CommandError, sourceName } = require('../common/messages.js');

/** For each file, reply or log, and again once it is unpacked. */
const MOST_BYTES = 128e6;
/** @type {Record<string, string>} By their byte-order marks. */
const ENCODINGS = { fffe: 'utf-16le', feff: 'utf-16be' };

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
  new CommandError(`${name} is over the limit of ${MOST_BYTES / 1e6} MB. Give only the part that is needed.`);

/**
 * Adds a stream's chunks to a list, so that the caller still has them if it breaks off.
 * @param {AsyncIterable<Uint8Array> | null} stream
 * @param {string} name for messages
 * @param {Uint8Array[]} [chunks]
 * @param {(bytes: number) => void} [onProgress]
 */
async function readChunks(stream, name, chunks = [], onProgress) {
  let bytes = 0;
  for await (const chunk of stream ?? []) {
    if ((bytes += chunk.length) > MOST_BYTES) {
      throw tooLarge(name);
    }
    chunks.push(chunk);
    onProgress?.(bytes);
  }
  return chunks;
}

/**
 * @param {Buffer} bytes
 * @param {string} name for messages
 * @param {boolean} mayBeCut
 */
function gunzip(bytes, name, mayBeCut) {
  const { constants, gunzipSync } = require('node:zlib');
  try {
    const finishFlush = mayBeCut ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    return gunzipSync(bytes, { maxOutputLength: MOST_BYTES, finishFlush });
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge(name)
      : new CommandError(`${name} is damaged gzip: ${Object(error).message}`);
  }
}

/**
 * Bytes of another code page become U+FFFD: harmless in a description, and invalid in a scope.
 * @param {Buffer} given
 * @param {string} name for messages
 * @param {boolean} [mayBeCut] whether the bytes are known to be only the start
 */
function decode(given, name, mayBeCut = false) {
  const bytes = given.toString('hex', 0, 2) === '1f8b' ? gunzip(given, name, mayBeCut) : given;
  return new TextDecoder(ENCODINGS[bytes.toString('hex', 0, 2)]).decode(bytes);
}

/**
 * @param {string} file `-` for standard input
 * @param {Report} report
 */
async function readText(file, report) {
  const name = sourceName(file);
  const stats = file === '-' ? null : atPath(file, () => fs.statSync(file));
  if (stats?.isDirectory()) {
    throw new CommandError(`${name} is a folder. Name a file in it. A folder of roles goes after --from.`);
  }
  // A history repository has thousands of files, for which streams are too slow.
  if (stats?.isFile() && stats.size <= MOST_BYTES) {
    return decode(
      atPath(file, () => fs.readFileSync(file)),
      name,
    );
  }
  const stream = stats
    ? fs.createReadStream('', { fd: atPath(file, () => fs.openSync(file, 'r')) })
    : standardInput(report);
  return decode(Buffer.concat(await readChunks(stream, name)), name);
}

/** @param {Report} report */
function standardInput(report) {
  if (hasReadInput) {
    throw new CommandError('standard input can be read only once; name a file for the other input');
  }
  hasReadInput = true;
  if (process.stdin.isTTY) {
    report.terminal.prompt(
      `paste the text, then press ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}`,
    );
  }
  return process.stdin;
}

module.exports = { atPath, decode, isFolder, readChunks, readText, realPathOf, replaceFile };
