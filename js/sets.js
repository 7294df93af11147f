'use strict';

// The fast crossing for the functions on scope sets.

/** @import * as api from '../index' */
/** @import { Value } from './engine/types' */

const { engine } = require('./engine/index.js');
const { plain } = require('./crossing/plain.js');
const { MOST_ARGUMENTS, cross, drop, pick } = require('./crossing/packed.js');
const { flattenSet, isRegular, setLength } = require('./crossing/flatten.js');
const { doubtfulStretches } = require('./crossing/stretches.js');

const { packed } = engine.internal;

/** A set with no repeat among this many scopes has probably had them taken out. */
const SAMPLE = 100;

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

/** @param {string[]} scopes */
const startsWithRepeats = scopes => new Set(scopes.slice(0, SAMPLE)).size < SAMPLE;

/**
 * Each scope of a set that is too large to spread costs three times as much to send, and a deployment's roles repeat
 * most of theirs.
 * @param {string[]} scopes
 */
function dropRepeats(scopes) {
  let kept = 1;
  for (let i = 1; i < scopes.length; i++) {
    if (scopes[i] !== scopes[kept - 1]) {
      scopes[kept++] = scopes[i];
    }
  }
  scopes.length = kept;
}

/** @type {typeof api.normalizeScopeSet} */
function normalizeScopeSet(scopeset) {
  const length = setLength(scopeset);
  if (length === 0) {
    return [];
  }
  /** @type {string[]} */
  const scopes = new Array(Math.max(length, 0));
  if (length < 0 || !isRegular(flattenSet(scopeset, length, scopes, 0))) {
    return plain.normalizeScopeSet(scopeset);
  }
  const stretches = doubtfulStretches(scopes);
  if (stretches === null) {
    if (length > MOST_ARGUMENTS && startsWithRepeats(scopes)) {
      dropRepeats(scopes);
    }
    return drop(scopes, cross(packed.superfluousInSet, scopes));
  }
  return stretches.length === 0 ? scopes : drop(scopes, cross(packed.superfluous, stretches));
}

/** @type {typeof api.mergeScopeSets} */
function mergeScopeSets(first, second) {
  const values = flattenPair(first, second);
  if (values === null) {
    return plain.mergeScopeSets(first, second);
  }
  // A lone star sorts first, and swallows all that follows it.
  if (values[0] === '*' || values[splitOf(values)] === '*') {
    return ['*'];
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

/** @type {(first: string[], second: string[]) => string[]} */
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
