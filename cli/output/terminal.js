'use strict';

// Everything that is printed passes through here, so that no input can send the terminal a control character.

const fs = require('node:fs');
const { Socket } = require('node:net');

const STANDARD_OUTPUT = 1;
const WIDTH = 80;
const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };
/** Controls, and the invisible characters that reorder or break text: ESC, U+202E, a lone surrogate. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
/** A single space between two words. An indent is no such gap. */
const WORD_BREAK = /(?<=\S) (?=\S)/;

let hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

function turnColourOff() {
  hasColour = false;
}

/** @type {string[]} */
const lines = [];

/** @param {string} unit of UTF-16 */
const asEscape = unit => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** @param {string} text */
const escape = text => text.replace(UNSAFE, found => found.replace(/[^]/g, asEscape));

/** @param {string} text */
const indentOf = text => ' '.repeat(text.length - text.trimStart().length);

/**
 * @param {string} [line]
 * @param {keyof STYLES} [style]
 */
function print(line = '', style) {
  lines.push(hasColour && style ? `\x1b[${STYLES[style]}m${escape(line)}\x1b[0m` : escape(line));
}

/**
 * Breaks only at spaces, so that a scope can be copied whole.
 * @param {string} text
 * @param {string} indent of the lines after the first
 */
function wrap(text, indent) {
  const [first, ...words] = text.split(WORD_BREAK);
  const wrapped = [first];
  for (const word of words) {
    const last = wrapped.length - 1;
    if (wrapped[last].length + word.length < WIDTH) {
      wrapped[last] += ` ${word}`;
    } else {
      wrapped.push(indent + word);
    }
  }
  return wrapped;
}

/**
 * Prints a sentence.
 * @param {string} text
 * @param {keyof STYLES} [style]
 * @param {string} [indent] of its later lines, if not that of the first
 */
function say(text, style, indent = indentOf(text)) {
  wrap(text, indent).forEach(line => print(line, style));
}

/**
 * Starts a section, after an empty line unless it is the first.
 * @param {string} text
 * @param {keyof STYLES} [style]
 */
function printHeading(text, style = 'bold') {
  if (lines.length > 0) {
    print();
  }
  say(text, style);
}

/**
 * Prints two parts on one line if they fit, and else the second under the first.
 * @param {string} first
 * @param {string} second
 * @param {keyof STYLES} [style]
 */
function printPair(first, second, style) {
  const fits = first.length + second.length < WIDTH;
  const indent = `${indentOf(first)}  `;
  (fits ? [`${first} ${second}`] : [first, indent + second]).forEach(line => print(line, style));
}

/** @param {unknown} value */
function printJson(value) {
  // Escaping changes only the insides of strings, and writes what JSON would.
  JSON.stringify(value, null, 2)
    .split('\n')
    .forEach(line => print(line));
}

/**
 * Tells the user something that is no result.
 * @param {string} message
 */
function note(message) {
  const wrapped = `taskcluster-scopes: ${message}`
    .split('\n')
    // An indented line is a command or an id, which has to be copied whole.
    .flatMap(line => (process.stderr.isTTY && !line.startsWith(' ') ? wrap(escape(line), '  ') : escape(line)));
  process.stderr.write(`${wrapped.join('\n')}\n`);
}

let progress = '';

/**
 * Replaces a line of status on a terminal. An empty one clears it.
 * @param {string} status
 */
function showProgress(status) {
  if (process.stderr.isTTY && status !== progress) {
    process.stderr.write(`\r${status.padEnd(progress.length)}\r`);
    progress = status;
  }
}

/** @param {unknown} error */
function failToWrite(error) {
  const { code, message } = Object(error);
  // A reader that has seen enough, such as `head`, is no failure.
  if (code !== 'EPIPE') {
    process.exitCode = 2;
    note(`cannot write the result: ${message}`);
  }
}

/** What has been printed, and not yet written. */
const takeLines = () => lines.splice(0);

function flush() {
  if (lines.length === 0) {
    return;
  }
  const text = `${takeLines().join('\n')}\n`;
  try {
    // It is a socket for a pipe or a terminal. To a file it writes once, and does not notice if only a part is taken.
    if (process.stdout instanceof Socket) {
      process.stdout.write(text);
    } else {
      fs.writeFileSync(STANDARD_OUTPUT, text);
    }
  } catch (error) {
    failToWrite(error);
  }
}

process.stderr.on('error', () => {});
process.stdout.on('error', failToWrite);

module.exports = {
  flush,
  note,
  print,
  printHeading,
  printJson,
  printPair,
  say,
  showProgress,
  takeLines,
  turnColourOff,
};
