'use strict';

// Reads the block that follows a heading: a scope, an expression, or a list, which workers write in English. A part of
// a scope is another scope, so a block that may have been cut is never taken as whole.

/** @import { ScopeExpression } from '../../index.js' */

const { endOfValue } = require('../input/json.js');

/** Why something cannot be read, as the end of a sentence. It is no Error, since a log may have a million of these. */
class Damage {
  /** @param {string} problem */
  constructor(problem) {
    this.problem = problem;
  }
}

/**
 * @typedef {object} Block
 * @property {ScopeExpression} value
 * @property {'closed' | 'line' | 'open'} ending by its brackets or fence; by a line break; or not, so that it may be cut
 * @property {number} end
 */

/** The services' expressions have at most 4 levels. */
const MOST_LEVELS = 32;

/** Blank lines and quote marks, and then perhaps ```` ``` ````, ```` ```json ````, `'''` or `~~~`, and more of them. */
const OPENING = /^[\s>]*(?:(```|'''|~~~)(?:(?:json|text)(?=\s))?[\s>]*)?/;
/** `secrets:get:a` or `*`. Without a fence, only its looks tell a scope from a remark. */
const SCOPE_LIKE = /^(?:[a-z][^\s:]*:\S+|\S*\*)$/i;
/** The first word, which may be in quotes: `a:b` in `a:b any idea?`, `"a:b"` or `a:b\n"}`. */
const FIRST_WORD = /^(["'`]?)([^\s\p{Cc}"'`\\]*)/u;
/** The end of a line, perhaps after spaces. */
const LINE_ENDS = /^[ \t]*\n/;
/** `secrets:get:pro…` or `secrets:get:...`, as people and tools shorten text. */
const SHORTENED = /\u2026|\.\.\.$/;
/** A JSON string such as `"a > b"`, which is kept, or a quote mark between strings, which is not. */
const STRING_OR_QUOTE_MARK = /("[^"\\]*(?:\\.[^"\\]*)*")|>/g;
/** Any gap between words: a space, a line break. */
const GAP = /\s+/;

/**
 * Quote marks stay between words when a quoted message's lines are joined.
 * @param {string} text
 */
function trimmed(text) {
  let start = 0;
  let end = text.length;
  const isBlank = (/** @type {number} */ at) => text[at].trim() === '';
  while (start < end && (isBlank(start) || text[start] === '>')) {
    start++;
  }
  while (end > start && (isBlank(end - 1) || (text[end - 1] === '>' && isBlank(end - 2)))) {
    end--;
  }
  return text.slice(start, end);
}

/** @param {string} what */
const cutShort = what => new Damage(`${what} is cut short`);

/**
 * @param {string} scope
 * @param {string} what for messages
 */
function wholeScope(scope, what) {
  if (scope === '' || scope.includes('\n') || SHORTENED.test(scope)) {
    throw cutShort(what);
  }
  return scope;
}

/** @param {string} text */
function open(text) {
  const [opening, fence] = /** @type {[string, string | undefined]} */ (text.match(OPENING));
  return { start: opening.length, fence, isJoined: !opening.includes('\n') };
}

/**
 * The JSON value at `start`, and its end.
 * @param {string} text
 * @param {number} start
 * @param {string} what for messages
 * @returns {[unknown, number]}
 */
function readJson(text, start, what) {
  const end = endOfValue(text, start);
  if (end < 0) {
    throw cutShort(what);
  }
  try {
    return [JSON.parse(text.slice(start, end).replace(STRING_OR_QUOTE_MARK, '$1')), end];
  } catch {
    throw new Damage(`${what} is not valid JSON: part of it may be cut out`);
  }
}

/**
 * Unlike validExpression, this lets a scope be any string, as one that is built from a URL can be.
 * @param {any} value
 * @param {string} what for messages
 * @returns {ScopeExpression}
 */
function asExpression(value, what, level = 1) {
  if (typeof value === 'string') {
    if (SHORTENED.test(value)) {
      throw cutShort(what);
    }
    return value;
  }
  const members = value?.AllOf ?? value?.AnyOf;
  if (!Array.isArray(members) || Object.keys(value).length !== 1 || level > MOST_LEVELS) {
    throw new Damage(`${what} is no scope expression`);
  }
  members.forEach(member => asExpression(member, what, level + 1));
  return value;
}

/**
 * @param {string} text
 * @param {string} what for messages
 * @returns {Block}
 */
function readExpression(text, what) {
  const { start, fence, isJoined } = open(text);
  const closing = fence ? text.indexOf(fence, start) : -1;
  if (text[start] === '{' || text[start] === '[') {
    const [value, end] = readJson(text, start, what);
    const isFenceNext = closing >= end && trimmed(text.slice(end, closing)) === '';
    return { value: asExpression(value, what), ending: 'closed', end: isFenceNext ? closing + 3 : end };
  }
  const [taken, quote, word] = /** @type {string[]} */ (text.slice(start).match(FIRST_WORD));
  const end = start + taken.length;
  const isQuoted = quote !== '' && text[end] === quote;
  if (closing >= 0) {
    const scope = wholeScope(isQuoted ? word : trimmed(text.slice(start, closing)), what);
    // On one line, what follows a space may be a remark after a cut.
    if (isJoined && GAP.test(scope)) {
      throw cutShort(what);
    }
    return { value: scope, ending: 'closed', end: closing + 3 };
  }
  if (!SCOPE_LIKE.test(wholeScope(word, what))) {
    throw new Damage(`${what} is cut short, or other text stands before it`);
  }
  const endsLine = !fence && quote === '' && LINE_ENDS.test(text.slice(end));
  return { value: word, ending: isQuoted ? 'closed' : endsLine ? 'line' : 'open', end };
}

/**
 * A JSON array of scopes.
 * @param {string} text
 * @param {string} what for messages
 */
function readArray(text, what) {
  const { start } = open(text);
  const [scopes, end] = text[start] === '[' ? readJson(text, start, what) : [];
  if (!Array.isArray(scopes) || scopes.some(scope => typeof scope !== 'string')) {
    throw cutShort(what);
  }
  return { scopes: /** @type {string[]} */ (scopes), end };
}

/** After a list without a fence: a blank line, or the ` --- ` before an error's details. */
const END_OF_LIST = /\n[ \t]*\n|(?:^|\s)---\s/;

/**
 * Scopes a line each, or with `separator` between them.
 * @param {string} text
 * @param {string} what for messages
 * @param {{ separator?: string, isFollowed: boolean }} layout whether the next heading of its message ends the text
 */
function readList(text, what, { separator, isFollowed }) {
  const { start, fence, isJoined } = open(text);
  const rest = text.slice(start);
  const found = fence ? rest.indexOf(fence) : rest.search(END_OF_LIST);
  if (found < 0 && (fence || !isFollowed)) {
    throw cutShort(what);
  }
  const length = found < 0 ? rest.length : found;
  const items = rest.slice(0, length).split(separator ?? (isJoined ? GAP : '\n'));
  const scopes = items.map(trimmed).filter(Boolean);
  if (scopes.some(scope => (isJoined || !fence) && !SCOPE_LIKE.test(scope))) {
    throw cutShort(what);
  }
  return { scopes: scopes.map(scope => wholeScope(scope, what)), end: start + length };
}

/** The middle of `a and b`, or of `a, and` with `b` on the next line. */
const AND = /,?\sand(?:\s|$)/;
/** The middle of `a, or` with `b` on the next line. */
const OR = /,\sor\s/;
/** The line between two of d2g's requirements: `(a)`, `AND`, `(b)`. */
const BETWEEN_REQUIREMENTS = /\sAND\s/;

/** @param {string} text */
function withoutBrackets(text) {
  const inside = trimmed(text);
  return inside.startsWith('(') && inside.endsWith(')') ? inside.slice(1, -1) : inside;
}

/**
 * @param {string} text such as `a and b`
 * @param {string} what for messages
 */
const readConjunction = (text, what) =>
  trimmed(text) === '<no scopes>' ? [] : text.split(AND).map(scope => wholeScope(trimmed(scope), what));

/**
 * @param {string} text such as `(a and b), or c`
 * @param {string} what for messages
 * @returns {ScopeExpression}
 */
function readAlternatives(text, what) {
  const alternatives = text.split(OR).map(part => {
    const scopes = readConjunction(withoutBrackets(part), what);
    return scopes.length === 1 ? scopes[0] : { AllOf: scopes };
  });
  return alternatives.length === 1 ? alternatives[0] : { AnyOf: alternatives };
}

/**
 * @param {string} text such as `(a, or b) AND (c)`
 * @param {string} what for messages
 * @returns {ScopeExpression}
 */
function readRequirements(text, what) {
  const all = text.split(BETWEEN_REQUIREMENTS).map(part => readAlternatives(withoutBrackets(part), what));
  return all.length === 1 ? all[0] : { AllOf: all };
}

module.exports = {
  Damage,
  SCOPE_LIKE,
  cutShort,
  readAlternatives,
  readArray,
  readConjunction,
  readExpression,
  readList,
  readRequirements,
  trimmed,
  wholeScope,
};
