'use strict';

// Finds the parts of a set that Rust has to see in order to normalize it. A scope that no earlier one
// can satisfy stays whatever came before, so the set can be cut there and each stretch normalized alone.
// Nothing here drops a scope.

/** @import { Value } from '../engine/types' */

const { differ, mayMatch } = require('./candidates.js');

/** Looking stops once more than this many scopes and half of those seen would have to cross. */
const MOST_DOUBTFUL = 8;

/**
 * False only when `earlier` does not satisfy `later`. Neighbours in a sorted set differ late, so
 * this looks at more of the end than `mayMatch` does.
 * @param {string} earlier
 * @param {string} later
 */
function maySatisfy(earlier, later) {
  const end = earlier.length;
  return (
    mayMatch(earlier, later) &&
    (end < 8 ||
      !(differ(earlier, later, end - 3) || differ(earlier, later, end - 5) || differ(earlier, later, end - 8)))
  );
}

/**
 * Each stretch of more than one scope, followed by the index at which it ends; `null` if sending
 * the whole set is cheaper.
 * @param {readonly string[]} scopes
 * @param {number} length
 */
function doubtfulStretches(scopes, length) {
  /** @type {Value[]} */
  const values = [];
  let start = 0;
  // The last scope that Rust keeps before `next` is this one or a later one.
  let earliest = 0;
  for (let next = 1; next <= length; next++) {
    while (earliest < next && (next === length || !maySatisfy(scopes[earliest], scopes[next]))) {
      earliest++;
    }
    if (earliest === next) {
      if (next - start > 1) {
        values.push(scopes[next - 1], next);
      }
      start = next;
    } else if (values.push(scopes[next - 1]) > MOST_DOUBTFUL + (next >> 1)) {
      return null;
    }
  }
  return values;
}

module.exports = { doubtfulStretches };
