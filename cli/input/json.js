'use strict';

// Reads JSON values that are run together, or that stand in other text.

const { CommandError } = require('../common/error.js');

/** How V8 ends a message: `Unexpected token } in JSON at position 17 (line 2 column 16)`. */
const POSITION = /(?: in JSON)? at position (\d+)[^]*/;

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
    // There may be several, or else the loop finds the place.
  }
  const failure = (/** @type {number} */ at, /** @type {string} */ problem) => {
    const advice = text.includes('\ufffd') ? '; it is neither UTF-8 nor UTF-16, so save it as UTF-8' : '';
    return new CommandError(`${source}, line ${text.slice(0, at).split('\n').length}: ${problem}${advice}`);
  };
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
      const { message } = Object(error);
      const problem = message.replace(POSITION, '').replaceAll('\n', ' ');
      throw failure(start + Number(message.match(POSITION)?.[1] ?? 0), `malformed JSON: ${problem}`);
    }
    nextValue.lastIndex = end;
  }
  if (values.length === 0) {
    throw new CommandError(`${source} is empty`);
  }
  return values;
}

module.exports = { endOfValue, parseValues };
