'use strict';

// Everything that is printed passes through here, so that no input can send the terminal a control character.

const WIDTH = 80;
const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };
/** Controls, and the invisible characters that reorder or break text. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

/** @type {string[]} */
const lines = [];

/** @param {string} text */
const escape = text =>
  text.replace(UNSAFE, found =>
    found.replace(/[^]/g, unit => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );

/** What stops a command, in words for its user. Its own line breaks are kept, so any input in it is `quoted`. */
class Trouble extends Error {}

/** @param {unknown} value */
const quoted = value => JSON.stringify(value);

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
  const [first, ...words] = text.split(/(?<=\S) (?=\S)/);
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
 * Prints a sentence, whose later lines are indented like the first.
 * @param {string} text
 * @param {keyof STYLES} [style]
 */
function say(text, style) {
  wrap(text, ' '.repeat(text.search(/\S|$/))).forEach(line => print(line, style));
}

/**
 * Prints two parts on one line if they fit, and else the second under the first.
 * @param {string} first
 * @param {string} second
 * @param {keyof STYLES} [style]
 */
function printPair(first, second, style) {
  const fits = first.length + second.length < WIDTH;
  const indent = ' '.repeat(first.search(/\S|$/) + 2);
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
    .flatMap(line => (process.stderr.isTTY ? wrap(escape(line), '  ') : escape(line)));
  process.stderr.write(`${wrapped.join('\n')}\n`);
}

/**
 * Such as "1 role" or "2 roles".
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function flush() {
  if (lines.length > 0) {
    process.stdout.write(`${lines.splice(0).join('\n')}\n`);
  }
}

// A reader that has seen enough, such as `head`, is no failure.
process.stderr.on('error', () => {});
process.stdout.on('error', error => {
  if (error.code !== 'EPIPE') {
    process.exitCode = 2;
    note(`cannot write the result: ${error.message}`);
  }
});

module.exports = { Trouble, counted, flush, note, print, printJson, printPair, quoted, say };
