'use strict';

// Reads the English in which generic-worker and d2g list scopes.

/** @import { ScopeExpression } from '../../index.js' */

const { trimmed, wholeScope } = require('./blocks.js');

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

module.exports = { readAlternatives, readConjunction, readRequirements };
