'use strict';

// Pieces of sentences.

const { quoted } = require('./error.js');

/**
 * Such as "1 role" or "2 roles".
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/**
 * Such as `"a", "b", "c" and 4 more`.
 * @param {string[]} names
 */
function someOf(names) {
  const shown = names.slice(0, 3).map(quoted).join(', ');
  return names.length > 3 ? `${shown} and ${names.length - 3} more` : shown;
}

/**
 * A path or a URL. The backslashes of a Windows path stay single.
 * @param {string} source
 */
const sourceName = source => (source === '-' ? 'standard input' : quoted(source).replaceAll('\\\\', '\\'));

/**
 * Such as "web/bot (disabled, expired)".
 * @param {string} name
 * @param {string[]} marks
 */
const marked = (name, marks) => (marks.length > 0 ? `${name} (${marks.join(', ')})` : name);

/** What a shell takes as it is. */
const PLAIN_WORD = /^[\w@:/.+-]+$/;

/**
 * Every command that is printed with any input in it is made here, so that it is safe to paste into a shell.
 * @param {string[]} words
 */
const commandLine = (...words) =>
  words.map(word => (PLAIN_WORD.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`)).join(' ');

module.exports = { commandLine, counted, marked, someOf, sourceName };
