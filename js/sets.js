'use strict';

// The fast crossing for the functions on scope sets.

/** @import * as api from '../index' */
/** @import { Value } from './engine/types' */

const { engine } = require('./engine/index.js');
const { plain } = require('./crossing/plain.js');
const { cross, drop, pick } = require('./crossing/packed.js');
const { flattenSet, isRegular, setLength } = require('./crossing/flatten.js');
const { interleave } = require('./crossing/interleave.js');
const { doubtfulStretches } = require('./crossing/stretches.js');

const { packed } = engine.internal;

/** @type {readonly string[]} */
const NONE = [];

/**
 * Both sets and the length of the first; `null` if either is irregular.
 * @param {readonly string[]} first
 * @param {readonly string[]} second
 */
function flattenPair(first, second) {
  const split = setLength(first);
  const rest = setLength(second);
  if (split < 0 || rest < 0) {
    return null;
  }
  /** @type {Value[]} */
  const values = new Array(split + rest + 1);
  values[split + rest] = split;
  return isRegular(flattenSet(first, split, values, 0) + flattenSet(second, rest, values, split)) ? values : null;
}

/** @param {Value[]} values */
const splitOf = values => /** @type {number} */ (values[values.length - 1]);

/** @type {typeof api.normalizeScopeSet} */
function normalizeScopeSet(scopeset) {
  if (setLength(scopeset) === 0) {
    return [];
  }
  const values = flattenPair(scopeset, NONE);
  if (values === null) {
    return plain.normalizeScopeSet(scopeset);
  }
  const scopes = /** @type {string[]} */ (values);
  const stretches = doubtfulStretches(scopes, splitOf(values));
  const answer =
    stretches === null
      ? cross(packed.superfluousInSet, values)
      : stretches.length > 0
        ? cross(packed.superfluous, stretches)
        : null;
  scopes.pop();
  return answer === null ? scopes : drop(scopes, answer);
}

/** @type {typeof api.mergeScopeSets} */
function mergeScopeSets(first, second) {
  const merged = interleave(first, second);
  if (merged !== null) {
    return merged;
  }
  const values = flattenPair(first, second);
  if (values === null) {
    return plain.mergeScopeSets(first, second);
  }
  return pick(values, cross(packed.merge, values));
}

/** @type {typeof api.scopeIntersection} */
function scopeIntersection(first, second) {
  const values = flattenPair(first, second);
  if (values === null) {
    return plain.scopeIntersection(first, second);
  }
  const split = splitOf(values);
  return split === 0 || split === values.length - 1 ? [] : pick(values, cross(packed.intersect, values));
}

/** @type {typeof api.scopeUnion} */
function scopeUnion(first, second) {
  const values = flattenPair(first, second);
  if (values === null) {
    return plain.scopeUnion(first, second);
  }
  const split = splitOf(values);
  const total = values.length - 1;
  if (total === 0) {
    return [];
  }
  // Both sets sorted, and then their union.
  const answer = pick(values, cross(packed.sortAndUnite, values));
  const sorted = reorder(first, values, answer, 0, split) && reorder(second, values, answer, split, total);
  return sorted ? answer.slice(total) : plain.scopeUnion(first, second);
}

/**
 * Writes a sorted set over the caller's array. If that refuses a write, as a frozen one does, it is put back as it was
 * and the answer is false. The plain function can do all this too, but writing from Rust makes a union 5 times slower.
 * @param {string[]} set
 * @param {Value[]} original
 * @param {string[]} sorted
 * @param {number} start
 * @param {number} end
 */
function reorder(set, original, sorted, start, end) {
  let i = start;
  try {
    for (; i < end; i++) {
      set[i - start] = sorted[i];
    }
  } catch {
    for (let undone = start; undone < i; undone++) {
      Reflect.set(set, undone - start, original[undone]);
    }
  }
  return i === end;
}

module.exports = { mergeScopeSets, normalizeScopeSet, scopeIntersection, scopeUnion };
