'use strict';

// Reads JSON values that are run together, or that stand in other text.

const { CommandError, aboutEncoding, quoted } = require('../common/messages.js');

/** A line that git writes around a conflict. JSON has no such line. */
const CONFLICT_MARKER = /^(?:<{7}|={7}|>{7})/m;
/** A brace, or a string and the colon after it if it is a key. */
const BRACE_OR_STRING = /[{}]|("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g;

/**
 * The end of the array or object that starts at `start`; -1 if it is never closed.
 * @param {string} text
 * @param {number} start
 */
function endOfValue(text, start) {
  let depth = 0;
  let isInString = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      isInString = !isInString;
    } else if (isInString) {
      at += character === '\\' ? 1 : 0;
    } else if (character === '{' || character === '[') {
      depth++;
    } else if ((character === '}' || character === ']') && --depth === 0) {
      return at + 1;
    }
  }
  return -1;
}

/**
 * @param {string} text
 * @param {string} source for messages
 * @returns {unknown[]}
 */
function parseValues(text, source) {
  try {
    return [JSON.parse(text)];
  } catch {
    // There may be several.
  }
  const failure = (/** @type {number} */ at, /** @type {string} */ problem) =>
    new CommandError(`${source}, line ${text.slice(0, at).split('\n').length}: ${problem}.${aboutEncoding(text)}`);
  if (CONFLICT_MARKER.test(text)) {
    throw failure(text.search(CONFLICT_MARKER), "git's conflict markers are still in the file. Resolve the conflict");
  }
  const values = [];
  // Any character but white space, such as the `{` of the next value.
  const nextValue = /\S/g;
  for (let found; (found = nextValue.exec(text));) {
    const start = found.index;
    if (!'[{'.includes(found[0])) {
      throw failure(start, 'expected a JSON array or object');
    }
    const end = endOfValue(text, start);
    if (end < 0) {
      throw failure(start, 'the JSON that starts here is cut short');
    }
    try {
      values.push(JSON.parse(text.slice(start, end)));
    } catch (error) {
      throw failure(start, `the JSON that starts here is malformed: ${Object(error).message.replace(/\s+/g, ' ')}`);
    }
    nextValue.lastIndex = end;
  }
  if (values.length === 0) {
    throw new CommandError(`${source} is empty`);
  }
  return values;
}

/**
 * The one value of a file that people edit. JSON.parse would drop the first of two equal keys, as a merge can leave them.
 * @param {string} text
 * @param {string} source for messages
 */
function parseDocument(text, source) {
  const values = parseValues(text, source);
  if (values.length > 1) {
    throw new CommandError(`${source} has more than one JSON value`);
  }
  /** @type {Set<string>[]} */
  const keysOfOpenObjects = [];
  for (const [token, string, colon] of text.matchAll(BRACE_OR_STRING)) {
    if (token === '{') {
      keysOfOpenObjects.push(new Set());
    } else if (token === '}') {
      keysOfOpenObjects.pop();
    } else if (colon !== undefined) {
      const key = JSON.parse(string);
      if (keysOfOpenObjects.at(-1)?.has(key)) {
        throw new CommandError(`${source}: the key ${quoted(key)} is given twice`);
      }
      keysOfOpenObjects.at(-1)?.add(key);
    }
  }
  return values[0];
}

module.exports = { endOfValue, parseDocument, parseValues };
