'use strict';

// Finds the parts of a set that Rust has to see in order to normalize it. A scope that no earlier one
// can satisfy stays whatever came before, so the set can be cut there and each stretch normalized alone.
// Nothing here drops a scope.
//
// Of ['a', 'b*', 'b1', 'b2', 'c'], only 'b*', 'b1' and 'b2' cross, followed by 4, where they end. If no scope
// satisfies a later one, nothing crosses. Sending the whole set instead is 1.7 to 3 times slower on real sets.

/** @import { Value } from '../engine/types' */

const { STAR, differ, startsWithStem } = require('./candidates.js');

/** Looking stops once more than this many scopes and half of those seen would have to cross. */
const MOST_DOUBTFUL = 8;

/** Neighbours in a sorted set differ late, so this many characters at the end are compared first. */
const TAIL = 16;

/**
 * Exactly whether `earlier` satisfies `later`, though only a no is relied on.
 * @param {string} earlier
 * @param {string} later
 */
function maySatisfy(earlier, later) {
  const last = earlier.length - 1;
  if (last < 0 || earlier.charCodeAt(last) !== STAR) {
    return earlier === later;
  }
  let at = last - 1;
  while (at < later.length && at >= 0 && at >= last - TAIL && !differ(earlier, later, at)) {
    at--;
  }
  return at < 0 || (at < last - TAIL && startsWithStem(earlier, later));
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

module.exports = { doubtfulStretches, maySatisfy };
