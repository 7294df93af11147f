'use strict';

// Leaves out held scopes that cannot match, since looking at one here costs less than sending it.
// Nothing here can grant: a scope that stays is only a candidate, on which Rust decides.
//
// For the required scope `secrets:get:app-7/key`:
//
//   queue:create-task:*      `mayMatch` rules it out by one character, ':' against '/'. So go nearly all real scopes.
//   secrets:get:app-3/key    `mayMatch` rules it out exactly, since it has no star and is not equal.
//   secrets:get:app-3/*      Only `startsWithStem` rules it out. That is exact, and costs as much as the original's check.
//   secrets:get:app-7/*      Rust is asked, and grants.
//
// A figure below is how many times slower the benchmark gets without that test. docs/performance.md has the method.

/** @import { Value } from '../engine/types' */

const { engine } = require('../engine/index.js');
const { IRREGULAR, isRegular, setLength } = require('./flatten.js');

const { matches } = engine.internal.packed;

const STAR = 42;

/** The sieve looks at every fourth code unit, this many times. */
const SAMPLES = 16;
/** Making a sieve pays with at least this many held scopes, and at most this many tokens. */
const SIEVE_FROM_HELD = 32;
const SIEVE_UP_TO_TOKENS = 64;

/**
 * @param {string} a
 * @param {string} b
 * @param {number} index
 */
const differ = (a, b, index) => a.charCodeAt(index) !== b.charCodeAt(index);

/**
 * False only when `held` does not satisfy `required`, and exact unless `held` is starred. Without its look at
 * the last character but one, a check of one scope against 20 or more is 2.2 to 2.5 times slower.
 * @param {string} held
 * @param {string} required
 */
function mayMatch(held, required) {
  const last = held.length - 1;
  if (last > required.length || (last > 0 && differ(held, required, last - 1))) {
    return false;
  }
  return (last >= 0 && held.charCodeAt(last) === STAR) || held === required;
}

/**
 * Makes `mayMatch` exact. V8 runs this form twice as fast as `startsWith`.
 * @param {string} held
 * @param {string} required
 */
const startsWithStem = (held, required) => required.lastIndexOf(held.slice(0, -1), 0) === 0;

/**
 * For each sampled place, a bit for each code unit (modulo 32) that a required scope has there. So a held scope is
 * tested against all required ones at once. Without it, createTask is 3 times slower with 220 held scopes, and 5
 * times with 950.
 * @param {Value[]} tokens
 */
function makeSieve(tokens) {
  const sieve = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (const required of tokens) {
    if (typeof required === 'string') {
      for (let sample = Math.min(required.length >> 2, SAMPLES) - 1; sample >= 0; sample--) {
        sieve[sample] |= 1 << required.charCodeAt(4 * sample + 3);
      }
    }
  }
  return sieve;
}

/**
 * False only when `held` satisfies no scope of the sieve. Its last code unit may be a star, so is not sampled.
 * @param {string} held
 * @param {number[]} sieve
 */
function passes(held, sieve) {
  for (let sample = Math.min((held.length - 1) >> 2, SAMPLES) - 1; sample >= 0; sample--) {
    if (((sieve[sample] >> held.charCodeAt(4 * sample + 3)) & 1) === 0) {
      return false;
    }
  }
  return true;
}

/**
 * Appends to an expression's tokens the held scopes that may satisfy one of them. Returns the
 * characters in the whole set, or IRREGULAR.
 * @param {readonly unknown[]} set
 * @param {Value[]} values
 */
function addCandidates(set, values) {
  const length = setLength(set);
  if (length < 0) {
    return IRREGULAR;
  }
  const sieve = length >= SIEVE_FROM_HELD && values.length <= SIEVE_UP_TO_TOKENS ? makeSieve(values) : null;
  let characters = 0;
  for (let i = 0; i < length; i++) {
    const held = set[i];
    if (typeof held === 'string') {
      characters += held.length;
      if (!isRegular(characters)) {
        return IRREGULAR;
      }
      if (sieve === null || passes(held, sieve)) {
        values.push(held);
      }
    }
  }
  return characters;
}

/**
 * Asks Rust about the candidates for one required scope, which is cheaper than packing so few. There are at
 * most two questions. `null` if there is no scope to ask about, or the call is irregular.
 * @param {readonly unknown[]} set
 * @param {string | null} required
 */
function askAboutCandidates(set, required) {
  if (required === null) {
    return null;
  }
  const length = setLength(set);
  let characters = required.length;
  let hasAsked = false;
  let satisfied = false;
  for (let i = 0; i < length; i++) {
    const held = set[i];
    if (typeof held === 'string') {
      characters += held.length;
      if (!isRegular(characters)) {
        return null;
      }
      // The first candidate nearly always matches, so comparing it here as well would be wasted.
      if (!satisfied && mayMatch(held, required) && (!hasAsked || startsWithStem(held, required))) {
        hasAsked = true;
        satisfied = matches(held, required);
      }
    }
  }
  return length >= 0 && isRegular(characters) ? satisfied : null;
}

module.exports = { STAR, addCandidates, askAboutCandidates, differ, mayMatch, startsWithStem };
