'use strict';

// Copies sets and expressions into the flat list of values that crosses to Rust. src/binding/packed/wire.rs has the
// format, with a worked example.
//
// Each function reads a property once, and returns the number of characters that it met. A call that is malformed or
// over a limit is called irregular. It is left to the engine's plain function, which alone knows the errors.

/** @import { Value } from '../engine/types' */

const { engine } = require('../engine/index.js');
const { ALL_OF, ANY_OF, listToken } = require('./packed.js');

const {
  depth: MOST_LEVELS,
  nodes: MOST_NODES,
  scopes: MOST_SCOPES,
  characters: MOST_CHARACTERS,
} = engine.internal.limits;
const { isArray } = Array;
const { hasOwn, keys } = Object;

/**
 * What a function returns for malformed input: a count of characters that is over the limit. Callers add up the counts
 * and test once. `['ab', 'c']` gives 3 and `['ab', null]` gives this, so a sum with the second in it fails `isRegular`.
 */
const IRREGULAR = MOST_CHARACTERS + 1;

/** @param {number} characters */
const isRegular = characters => characters <= MOST_CHARACTERS;

/**
 * The length of an array of at most `most` elements, or else -1. A proxy can claim any length.
 * @param {unknown} value
 * @param {number} most
 */
function boundedLength(value, most) {
  if (!isArray(value)) {
    return -1;
  }
  const length = value.length;
  return typeof length === 'number' && length <= most && length >>> 0 === length ? length : -1;
}

/** @param {unknown} set */
const setLength = set => boundedLength(set, MOST_SCOPES);

/**
 * Writes a set in which everything must be a string.
 * @param {readonly unknown[]} set
 * @param {number} length
 * @param {Value[]} values
 * @param {number} start
 */
function flattenSet(set, length, values, start) {
  let characters = 0;
  for (let i = 0; i < length && isRegular(characters); i++) {
    const scope = set[i];
    if (typeof scope !== 'string') {
      return IRREGULAR;
    }
    characters += scope.length;
    values[start + i] = scope;
  }
  return characters;
}

/**
 * Appends an expression.
 * @param {any} node
 * @param {Value[]} values
 * @param {boolean} strict whether other keys beside the operator are irregular
 * @param {number} [level]
 * @returns {number}
 */
function flattenExpression(node, values, strict, level = 1) {
  if (typeof node === 'string') {
    values.push(node);
    return node.length;
  }
  if (typeof node !== 'object' || node === null || level > MOST_LEVELS) {
    return IRREGULAR;
  }
  const isAllOf = hasOwn(node, 'AllOf');
  if (isAllOf === hasOwn(node, 'AnyOf') || (strict && keys(node).length !== 1)) {
    return IRREGULAR;
  }
  const members = isAllOf ? node.AllOf : node.AnyOf;
  const length = boundedLength(members, MOST_NODES - values.length - 1);
  if (length < 0) {
    return IRREGULAR;
  }
  values.push(listToken(isAllOf ? ALL_OF : ANY_OF, length));
  let characters = 0;
  for (let i = 0; i < length && isRegular(characters); i++) {
    characters += flattenExpression(members[i], values, strict, level + 1);
  }
  return values.length <= MOST_NODES ? characters : IRREGULAR;
}

/**
 * Appends an array of arrays of scopes, as an AnyOf of AllOfs.
 * @param {any} lists
 * @param {Value[]} values
 */
function flattenLists(lists, values) {
  const count = boundedLength(lists, MOST_NODES - 1);
  if (count < 0) {
    return IRREGULAR;
  }
  values.push(listToken(ANY_OF, count));
  let characters = 0;
  for (let i = 0; i < count && isRegular(characters); i++) {
    const list = lists[i];
    const length = boundedLength(list, MOST_NODES - values.length - 1);
    if (length < 0) {
      return IRREGULAR;
    }
    values.push(listToken(ALL_OF, length));
    characters += flattenSet(list, length, values, values.length);
  }
  return characters;
}

module.exports = { IRREGULAR, flattenExpression, flattenLists, flattenSet, isRegular, setLength };
