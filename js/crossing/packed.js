'use strict';

// Calls the engine's packed functions and reads their answers. src/binding/packed/wire.rs has the format, with a
// worked example.

/** @import { ScopeExpression } from '../../index' */
/** @import { PackedFunction, Reply, Value } from '../engine/types' */

const { REALM } = require('./realm.js');

/** Spreading is the cheapest way across, but every argument takes stack. */
const MOST_ARGUMENTS = 8192;

const SCOPE = 0;
const ALL_OF = 1;
const ANY_OF = 2;

/**
 * @param {number} operator
 * @param {number} members
 */
const listToken = (operator, members) => (members << 2) | operator;

// Safe to share: none of the caller's code runs between a call and the reading of its answer.
const sharedWords = new Uint32Array(2 * MOST_ARGUMENTS);
const sharedBuffer = sharedWords.buffer;

/**
 * @template T
 * @param {PackedFunction<T>} packedFunction
 * @param {Value[]} values
 * @param {import('./realm').Caller} [caller]
 * @returns {T}
 */
function cross(packedFunction, values, caller = REALM) {
  return values.length <= MOST_ARGUMENTS
    ? packedFunction.call(caller, sharedBuffer, ...values)
    : packedFunction.call(caller, values);
}

/**
 * The answer's length, and then the answer.
 * @param {Reply} reply
 */
function wordsOf(reply) {
  return reply === undefined ? sharedWords : new Uint32Array(reply);
}

/**
 * The strings that an answer's positions stand for.
 * @param {readonly Value[]} values
 * @param {Reply} reply
 * @returns {string[]}
 */
function pick(values, reply) {
  const words = wordsOf(reply);
  const picked = new Array(words[0]);
  for (let i = 0; i < picked.length; i++) {
    picked[i] = values[words[i + 1]];
  }
  return picked;
}

/**
 * What some numbers stand for, counting through one list and on through another.
 * @param {Uint32Array} words the numbers, from the second word on
 * @param {number} count
 * @param {readonly string[]} first
 * @param {readonly Value[]} second
 * @returns {string[]}
 */
function pickFromBoth(words, count, first, second) {
  const picked = new Array(count);
  for (let i = 0; i < count; i++) {
    const number = words[i + 1];
    picked[i] = number < first.length ? first[number] : second[number - first.length];
  }
  return picked;
}

/**
 * Removes from `scopes` those at an answer's positions, which rise.
 * @param {string[]} scopes
 * @param {Reply} reply
 */
function drop(scopes, reply) {
  const words = wordsOf(reply);
  const count = words[0];
  for (let dropped = 1; dropped <= count; dropped++) {
    const end = dropped < count ? words[dropped + 1] : scopes.length;
    for (let i = words[dropped] + 1; i < end; i++) {
      scopes[i - dropped] = scopes[i];
    }
  }
  // `pop` is quicker than setting the length, which V8 does not optimize.
  for (let dropped = 0; dropped < count; dropped++) {
    scopes.pop();
  }
  return scopes;
}

/**
 * The expression that an answer's tokens stand for.
 * @param {readonly Value[]} values
 * @param {Reply} reply
 * @returns {ScopeExpression}
 */
function rebuild(values, reply) {
  const words = wordsOf(reply);
  let next = 1;
  /** @returns {ScopeExpression} */
  function node() {
    const kind = words[next] & 3;
    const number = words[next++] >>> 2;
    if (kind === SCOPE) {
      return /** @type {string} */ (values[number]);
    }
    const members = new Array(number);
    for (let i = 0; i < number; i++) {
      members[i] = node();
    }
    return kind === ALL_OF ? { AllOf: members } : { AnyOf: members };
  }
  return node();
}

module.exports = { ALL_OF, ANY_OF, MOST_ARGUMENTS, cross, drop, listToken, pick, pickFromBoth, rebuild, wordsOf };
