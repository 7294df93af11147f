'use strict';

// Errors for the user, and pieces of sentences.

/** What stops a command, in words for its user. Its own line breaks are kept, so any input in it is `quoted`. */
class CommandError extends Error {}

/** A mistake on the command line, after which the command's usage is printed. */
class UsageError extends CommandError {}

/** A deployment did not answer as it should, which is no mistake of the user's. */
class Unavailable extends CommandError {}

/** @param {unknown} value */
const quoted = value => JSON.stringify(value);

/**
 * What someone has to be told about, as a value. Any other error is a fault of ours, and goes on.
 * @param {unknown} error
 */
function messageOf(error) {
  if (!(error instanceof CommandError) || error instanceof UsageError) {
    throw error;
  }
  return error.message;
}

/**
 * Such as "1 role" or "2 roles".
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/**
 * Such as "2 roles and 1 client".
 * @param {{ roles: number, clients: number }} counts
 */
const rolesAndClients = ({ roles, clients }, adjective = '') =>
  [roles > 0 && counted(roles, `${adjective}role`), clients > 0 && counted(clients, `${adjective}client`)]
    .filter(Boolean)
    .join(' and ');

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

/** @param {string} text */
const capitalized = text => text[0].toUpperCase() + text.slice(1);

/**
 * What to add to a complaint about a text that was not decoded well. UTF-16 that is read as UTF-8 is full of NULs.
 * @param {string} text
 */
const aboutEncoding = text =>
  /[\0\ufffd]/.test(text) ? ' The input may be neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8.' : '';

/** What a shell takes as it is. */
const PLAIN_WORD = /^[\w@:/.+-]+$/;

/**
 * Every command that is printed with any input in it is made here, so that it is safe to paste into a shell.
 * @param {string[]} words
 */
const commandLine = (...words) =>
  words.map(word => (PLAIN_WORD.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`)).join(' ');

module.exports = {
  CommandError,
  Unavailable,
  UsageError,
  aboutEncoding,
  capitalized,
  commandLine,
  counted,
  marked,
  messageOf,
  quoted,
  rolesAndClients,
  someOf,
  sourceName,
};
