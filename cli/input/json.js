'use strict';

// Reads JSON values that are run together, or that stand in other text, and says where they are malformed.

const { countWhile } = require('../common/collections.js');
const { CommandError, quoted } = require('../common/messages.js');

/** How V8 ends a message: `Unexpected token } in JSON at position 17 (line 2 column 16)`. */
const POSITION = /(?: in JSON)? at position (\d+)[^]*/;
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
 * V8's message for malformed JSON, or `''`.
 * @param {string} json
 */
function problemIn(json) {
  try {
    JSON.parse(json);
    return '';
  } catch (error) {
    return String(Object(error).message);
  }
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
    // There may be several, or else the loop finds the place.
  }
  const failure = (/** @type {number} */ at, /** @type {string} */ problem) => {
    const advice = text.includes('\ufffd') ? '; it is neither UTF-8 nor UTF-16, so save it as UTF-8' : '';
    return new CommandError(`${source}, line ${text.slice(0, at).split('\n').length}: ${problem}${advice}`);
  };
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
    const json = text.slice(start, end);
    const message = problemIn(json);
    if (message !== '') {
      // For an unexpected token V8 gives no position. It is the end of the shortest start that has that fault.
      const isBefore = (/** @type {number} */ at) => !problemIn(json.slice(0, at + 1)).startsWith('Unexpected token');
      const position = Number(message.match(POSITION)?.[1] ?? countWhile(json.length, isBefore));
      throw failure(start + position, `malformed JSON: ${message.replace(POSITION, '').replaceAll('\n', ' ')}`);
    }
    values.push(JSON.parse(json));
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
