'use strict';

// Reads what follows a heading of a refusal. Each function is given the text up to the next heading.

/** @import { ScopeExpression } from '../../index.js' */

const { removeGivenScopes } = require('../../index.js');
const { endOfValue } = require('../input/json.js');
const { withoutOwnPrefix } = require('./clean.js');

/** A heading further on than this belongs to some other refusal. */
const MOST_BETWEEN = 1000;

/** Why a refusal cannot be read, as the end of a sentence. */
class Damage extends Error {}

/** Quote marks stay between words when a quoted message's lines are joined. */
const trimmed = (/** @type {string} */ text) =>
  text
    .trim()
    .replace(/^(?:>\s+)+|(?:\s>)+$/g, '')
    .trim();

/**
 * The JSON value at the start of the text, and its end.
 * @param {string} text
 * @param {string} what for messages
 * @returns {[unknown, number]}
 */
function readJson(text, what) {
  const end = endOfValue(text, 0);
  try {
    return [JSON.parse(text.slice(0, Math.max(end, 0)).replace(/("(?:[^"\\]|\\.)*")|>/g, '$1')), end];
  } catch {
    throw new Damage(`${what} is ${end < 0 ? 'cut short' : 'not valid JSON: part of it may be cut out'}`);
  }
}

/**
 * The scope at the start of the text, and its end.
 * @param {string} text
 * @param {RegExp} ending what has to follow it
 * @param {string} what for messages
 * @returns {[string, number]}
 */
function readScope(text, ending, what) {
  const end = text.search(ending);
  const scope = trimmed(text.slice(0, Math.max(end, 0)));
  if (scope === '' || /\n|\u2026|\.\.\.$/.test(scope)) {
    throw new Damage(`${what} is cut short`);
  }
  return [scope.replace(/^"(.*)"$|^`(.*)`$/, '$1$2'), end];
}

/**
 * @param {string} text
 * @param {string} what for messages
 * @param {boolean} isLast whether the rest of the refusal need not follow, so that the text may end anywhere
 */
function readBlock(text, what, isLast) {
  const block = withoutOwnPrefix(text);
  const [opening, fence] = /** @type {string[]} */ (block.match(/^[\s>]*(```(?:json\b)?)?[\s>]*/));
  const rest = block.slice(opening.length);
  // Where lines are joined, the end of the line may be that of a remark.
  const endOfLast = opening.includes('\n') ? /\n/ : /\s---(?:\s|$)|(?<=^\S+) *\n/;
  const [value, end] = /^[{[]/.test(rest)
    ? readJson(rest, what)
    : readScope(rest, fence ? /```/ : isLast ? endOfLast : /\n|$/, what);
  // Without a fence, only its looks tell a scope from the next remark.
  if (typeof value === 'string' && !fence && !/^[a-z]\S*:\S+$|^\S*\*$/i.test(value)) {
    throw new Damage(`${what} is cut short`);
  }
  if (!isLast && rest.length - end > MOST_BETWEEN) {
    throw new Damage(`it is cut short after ${what}`);
  }
  return value;
}

/**
 * @param {Parameters<typeof readBlock>} block
 * @returns {ScopeExpression}
 */
function readExpression(...block) {
  const expression = /** @type {ScopeExpression} */ (readBlock(...block));
  try {
    // Unlike validExpression, this lets a scope be any string, as one that is built from a URL can be.
    removeGivenScopes([], expression);
  } catch (error) {
    throw new Damage(`${block[1]} is no scope expression: ${Object(error).reason}`);
  }
  return expression;
}

/** @param {string} text */
function readScopeArray(text) {
  const scopes = readBlock(text, 'the list of held scopes', false);
  if (!Array.isArray(scopes) || scopes.some(scope => typeof scope !== 'string')) {
    throw new Damage('the held scopes are not a list of strings');
  }
  return /** @type {string[]} */ (scopes);
}

/**
 * A worker's "a and b", or "a, and" and then "b" on the next line.
 * @param {string} text
 */
function readConjunction(text) {
  const scopes = trimmed(text) === '<no scopes>' ? [] : text.split(/,?\sand(?:\s|$)/).map(trimmed);
  if (scopes.some(scope => scope === '' || /\n|\u2026/.test(scope))) {
    throw new Damage("the worker's list of scopes is cut short");
  }
  return scopes;
}

/**
 * A worker's alternatives, such as "(a and b), or c".
 * @param {string} text
 * @returns {ScopeExpression}
 */
function readAlternatives(text) {
  const alternatives = text.split(/,\sor\s/).map(part => {
    const scopes = readConjunction(trimmed(part).replace(/^\(([^]*)\)$/, '$1'));
    return scopes.length === 1 ? scopes[0] : { AllOf: scopes };
  });
  return alternatives.length === 1 ? alternatives[0] : { AnyOf: alternatives };
}

module.exports = { Damage, MOST_BETWEEN, readAlternatives, readConjunction, readExpression, readScopeArray };
