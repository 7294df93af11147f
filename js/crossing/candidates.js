'use strict';

// Leaves out held scopes that cannot match, since looking at one here costs less than sending it.
// Nothing here can grant: a scope that stays is only a candidate, on which Rust decides.

/** @import { Value } from '../engine/types' */

const { engine } = require('../engine/index.js');
const { IRREGULAR, isRegular, setLength } = require('./flatten.js');

const { matches } = engine.internal.packed;

const STAR = 42;

/** One by one, Rust is asked about this many candidates and an eighth of the set. */
const MOST_QUESTIONS = 8;
/** Each question copies the required scope again, so a long one is packed instead. */
const LONGEST_QUESTION = 250;

/** The sieve looks at every fourth code unit, this many times. */
const SAMPLES = 16;
/** Making a sieve pays with at least this many held scopes, and at most this many tokens. */
const SIEVE_FROM_HELD = 32;
const SIEVE_UP_TO_TOKENS = 64;

/**
 * False only when `held` does not satisfy `required`.
 * @param {string} held
 * @param {string} required
 */
function mayMatch(held, required) {
  const last = held.length - 1;
  if (last > required.length || (last > 0 && (differ(held, required, last - 1) || differ(held, required, last >> 1)))) {
    return false;
  }
  return last < 0 || held.charCodeAt(last) === STAR || (last === required.length - 1 && !differ(held, required, last));
}

/**
 * A test to go before `mayMatch` in a loop, where `unit` is read once: false only when `held`
 * satisfies no scope that has `unit` at `index`.
 * @param {string} held
 * @param {number} index
 * @param {number} unit
 */
const allows = (held, index, unit) => held.length <= index + 1 || held.charCodeAt(index) === unit;

/**
 * @param {string} a
 * @param {string} b
 * @param {number} index
 */
const differ = (a, b, index) => a.charCodeAt(index) !== b.charCodeAt(index);

/**
 * For each sampled place, a bit for each code unit (modulo 32) that a required scope has there.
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
 * Asks Rust about each candidate for one required scope, which is cheaper than packing so few.
 * `null` if there is no short scope to ask about, the call is irregular, or the candidates turn out to be many.
 * @param {readonly unknown[]} set
 * @param {string | null} required
 */
function askAboutCandidates(set, required) {
  if (required === null || required.length > LONGEST_QUESTION) {
    return null;
  }
  const length = setLength(set);
  let characters = required.length;
  const middle = required.length >> 1;
  const middleUnit = required === '' ? -1 : required.charCodeAt(middle);
  let asked = 0;
  let satisfied = false;
  for (let i = 0; i < length; i++) {
    const held = set[i];
    if (typeof held === 'string') {
      characters += held.length;
      if (!isRegular(characters)) {
        return null;
      }
      if (!satisfied && allows(held, middle, middleUnit) && mayMatch(held, required)) {
        if (++asked > MOST_QUESTIONS + (i >> 3)) {
          return null;
        }
        satisfied = matches(held, required);
      }
    }
  }
  return length >= 0 && isRegular(characters) ? satisfied : null;
}

module.exports = { addCandidates, askAboutCandidates, differ, mayMatch };
