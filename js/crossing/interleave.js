'use strict';

// Merges a set with a few scopes. It repeats `set::merge` for one call that needs it: the auth service merges about 7
// scopes with one, nine times for each task. Natively that runs at 1.2 times the original's speed, and at 0.9 without
// this. On WebAssembly it is 1.0 and 0.5. The services' other merges are faster than the original either way.
//
// Nearly all of a merge is ordering, which needs no crossing. Rust is asked only about a scope that might be dropped.
//
// To merge ['a', 'b*', 'c'] with ['b1'], JS takes 'a' and then 'b*', which may satisfy 'b1'. Rust says that it does,
// so 'b1' is dropped. 'b*' cannot satisfy 'c', so 'c' is taken without a question. The steps are those of
// `set::merge`, so unsorted sets get the same answer from both.

const { engine } = require('../engine/index.js');
const { scopeCompare } = require('../single.js');
const { STAR, differ } = require('./candidates.js');
const { flattenSet, isRegular, setLength } = require('./flatten.js');
const { maySatisfy } = require('./stretches.js');

const { matches } = engine.internal.packed;

/** The services merge an expansion with at most this many of a caller's own scopes. */
const FEW = 5;
/** How many places of the larger set are looked at, to see whether a wildcard swallows much of it. */
const SAMPLES = 8;

/**
 * Compares the last character but one of the shorter scope, which cannot be a final star. If they differ there, as
 * `a:bc` and `a:de` do, neither satisfies the other, and `<` orders them. False says nothing.
 * @param {string} a
 * @param {string} b
 */
function areApart(a, b) {
  // The shorter length, without the branch in Math.min, which the processor cannot guess. That saves 8% of a merge.
  const excess = a.length - b.length;
  const at = b.length + (excess & (excess >> 31)) - 2;
  return at >= 0 && differ(a, b, at);
}

/**
 * @param {string} wildcard
 * @param {string} scope
 */
const swallows = (wildcard, scope) => maySatisfy(wildcard, scope) && matches(wildcard, scope);

/**
 * Whether a wildcard may swallow about a quarter of the scopes or more. A question for each would then cost more than
 * sending them all: without this, merging 220 scopes with `queue:*` is 1.8 times slower.
 * @param {string} wildcard
 * @param {readonly unknown[]} set not yet copied, since a yes would waste that. Nothing that is read here is kept
 * @param {number} length
 */
function maySwallowMuch(wildcard, set, length) {
  const step = Math.max(FEW, Math.floor(length / SAMPLES));
  let hits = 0;
  for (let at = 0; at < length && hits < 2; at += step) {
    const scope = set[at];
    hits += Number(typeof scope === 'string' && maySatisfy(wildcard, scope));
  }
  return hits === 2;
}

/**
 * Writes the merge over the start of `scopes`.
 * @param {string[]} scopes a gap for each of the few, and then the many
 * @param {readonly string[]} few
 */
function mergeInPlace(scopes, few) {
  const end = scopes.length;
  let length = 0;
  let next = few.length;
  let nextOfFew = 0;
  while (next < end || nextOfFew < few.length) {
    const other = nextOfFew < few.length ? few[nextOfFew] : null;
    // Most scopes touch neither their neighbour nor the other set. Without this loop a merge is 1.5 times slower.
    for (; next + 1 < end; next++) {
      const scope = scopes[next];
      if (!areApart(scope, scopes[next + 1]) && maySatisfy(scope, scopes[next + 1])) {
        break;
      }
      if (other !== null && !(areApart(scope, other) && scope < other)) {
        break;
      }
      scopes[length++] = scope;
    }

    const order = other === null ? -1 : next === end ? 1 : scopeCompare(scopes[next], other);
    const taken = order <= 0 ? scopes[next++] : few[nextOfFew++];
    scopes[length++] = taken;
    if (order === 0 && matches(taken, few[nextOfFew])) {
      nextOfFew++;
    }
    if (taken.charCodeAt(taken.length - 1) === STAR) {
      while (nextOfFew < few.length && swallows(taken, few[nextOfFew])) {
        nextOfFew++;
      }
      while (next < end && swallows(taken, scopes[next])) {
        next++;
      }
    }
  }
  // `pop` is quicker than setting the length, which V8 does not optimize.
  while (scopes.length > length) {
    scopes.pop();
  }
  return scopes;
}

/**
 * The merge; `null` if neither set is small, or the call is irregular, or so much may be dropped that one crossing is cheaper.
 * @param {readonly string[]} first
 * @param {readonly string[]} second
 */
function interleave(first, second) {
  const firstLength = setLength(first);
  const secondLength = setLength(second);
  const fewLength = Math.min(firstLength, secondLength);
  if (fewLength < 0 || fewLength > FEW) {
    return null;
  }
  // The order of a merge's arguments makes no difference to it.
  const isFirstFew = firstLength < secondLength;
  const many = isFirstFew ? second : first;
  const manyLength = isFirstFew ? secondLength : firstLength;
  const few = new Array(fewLength);
  const characters = flattenSet(isFirstFew ? first : second, fewLength, few, 0);
  if (!isRegular(characters)) {
    return null;
  }
  for (let i = 0; i < fewLength; i++) {
    if (few[i].charCodeAt(few[i].length - 1) === STAR && maySwallowMuch(few[i], many, manyLength)) {
      return null;
    }
  }
  const scopes = new Array(fewLength + manyLength);
  return isRegular(characters + flattenSet(many, manyLength, scopes, fewLength)) ? mergeInPlace(scopes, few) : null;
}

module.exports = { interleave };
