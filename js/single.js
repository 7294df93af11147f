'use strict';

// The functions on single scopes.

/** @import * as api from '../index' */

const { engine } = require('./engine/index.js');
const { plain } = require('./crossing/plain.js');
const { STAR, differ, mayMatch } = require('./crossing/candidates.js');
const { isRegular } = require('./crossing/flatten.js');

const { isValid, matches } = engine.internal.packed;

/**
 * @param {unknown} a
 * @param {unknown} b
 */
const areRegular = (a, b) => typeof a === 'string' && typeof b === 'string' && isRegular(a.length + b.length);

/** @type {typeof api.validScope} */
const validScope = scope => typeof scope === 'string' && isValid(scope);

/**
 * Whether JS's order may be wrong for two scopes. A wildcard sorts before all that starts with its stem, but JS takes
 * the star as a character:
 *
 *   earlier  later
 *   'a'      'a*'    wrong: the stem by itself
 *   'a('     'a*'    wrong: the stem, and then a character below the star
 *   'a*'     'ab'    right
 *
 * So it can be wrong only if `later` is a wildcard, and `earlier` starts with its stem.
 * @param {string} earlier in JS's order
 * @param {string} later
 */
function starMayMatter(earlier, later) {
  const last = later.length - 1;
  // One character rules out nearly every pair. Without this test, sorting is 1.7 to 1.9 times slower.
  const at = Math.min(last, earlier.length - 1);
  const isPossible = earlier.length === last ? at < 0 || !differ(earlier, later, at) : earlier.charCodeAt(at) < STAR;
  return isPossible && later.charCodeAt(last) === STAR && earlier.startsWith(later.slice(0, last));
}

/** @type {typeof api.scopeCompare} */
function scopeCompare(a, b) {
  if (!areRegular(a, b)) {
    return plain.scopeCompare(a, b);
  }
  if (a < b) {
    return starMayMatter(a, b) ? plain.scopeCompare(a, b) : -1;
  }
  if (a === b) {
    return 0;
  }
  return starMayMatter(b, a) ? plain.scopeCompare(a, b) : 1;
}

/** @type {typeof api.patternMatch} */
function patternMatch(pattern, scope) {
  if (!areRegular(pattern, scope)) {
    return plain.patternMatch(pattern, scope);
  }
  return mayMatch(pattern, scope) && matches(pattern, scope);
}

module.exports = { patternMatch, scopeCompare, validScope };
