'use strict';

// Reads a file, or standard input, in the encodings that editors and shells save.

const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { CommandError, quoted } = require('../error.js');
const { note } = require('../output/terminal.js');

/** The two ends of Node's `ENOENT: no such file or directory, open 'a.json'`. */
const SYSTEM_DETAILS = /^\w+: |, \w+( '[^]*')?$/g;

let hasReadInput = false;

/**
 * For messages. The backslashes of a Windows path stay single.
 * @param {string} file
 */
const nameOf = file => (file === '-' ? 'standard input' : quoted(file).replaceAll('\\\\', '\\'));

/**
 * UTF-16 shows in its byte-order mark, or in the zeros beside the first characters. Bytes of another
 * code page become U+FFFD: harmless in a description, and invalid in a scope.
 * @param {Buffer} bytes
 */
function decode(bytes) {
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
    return decode(atPath(file, file => fs.readFileSync(file)));
  }
  if (hasReadInput) {
    throw new CommandError('standard input can be read only once; name a file for the other input');
  }
  hasReadInput = true;
  if (process.stdin.isTTY) {
    note(`paste the text, then press ${process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D'}`);
  }
  return decode(await buffer(process.stdin));
}

module.exports = { atPath, nameOf, readText };
