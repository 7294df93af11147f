'use strict';

// Leaves out held scopes that cannot match, since looking at one here costs less than sending it.
// Nothing here can grant: a scope that stays is only a candidate, on which Rust decides.

/** @import { Value } from './addon' */

const { IRREGULAR, isRegular, setLength } = require('./flatten');

const STAR = 42;

/**
 * False only when `held` does not satisfy `required`.
 * @param {string} held
 * @param {string} required
 */
function mayMatch(held, required) {
  const last = held.length - 1;
  if (last > required.length) {
    return false;
  }
  if (last < 1) {
    return true;
  }
  const unit = held.charCodeAt(last);
  if (unit !== STAR && (last !== required.length - 1 || unit !== required.charCodeAt(last))) {
    return false;
  }
  const middle = last >> 1;
  return held.charCodeAt(last - 1) === required.charCodeAt(last - 1) && held.charCodeAt(middle) === required.charCodeAt(middle);
}

/**
 * Appends the held scopes that may satisfy a scope among `values`, and returns the characters in the
 * whole set, or IRREGULAR.
 * @param {readonly unknown[]} set
 * @param {Value[]} values
 */
function addCandidates(set, values) {
  const length = setLength(set);
  if (length < 0) {
    return IRREGULAR;
  }
  const only = values.length === 1 ? values[0] : undefined;
  let characters = 0;
  for (let i = 0; i < length; i++) {
    const held = set[i];
    if (typeof held === 'string') {
      characters += held.length;
      if (!isRegular(characters)) {
        return IRREGULAR;
      }
      if (typeof only !== 'string' || mayMatch(held, only)) {
        values.push(held);
      }
    }
  }
  return characters;
}

module.exports = { addCandidates, mayMatch };
