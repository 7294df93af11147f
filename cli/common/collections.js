'use strict';

/**
 * Groups in the order of their first items. `Map.groupBy` needs Node 21.
 * @template T, Key
 * @param {Iterable<T>} items
 * @param {(item: T) => Key} keyOf
 */
function groupsByKey(items, keyOf) {
  /** @type {Map<Key, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(item);
  }
  return groups;
}

/**
 * The same without their keys.
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T) => string | null} keyOf
 */
const groupsOf = (items, keyOf) => [...groupsByKey(items, keyOf).values()];

/**
 * A sorted copy. Earlier figures count first, and lower comes first; `true` counts as 1.
 * @template T
 * @param {readonly T[]} items
 * @param {(item: T) => (number | boolean)[]} figuresOf
 */
function ranked(items, figuresOf) {
  return items
    .map(item => ({ item, figures: figuresOf(item).map(Number) }))
    .sort((a, b) => a.figures.map((figure, i) => figure - b.figures[i]).find(Boolean) ?? 0)
    .map(({ item }) => item);
}

/**
 * @template T
 * @template [Key=string]
 * @param {(key: Key) => T} compute
 * @returns {(key: Key) => T}
 */
function remembered(compute) {
  const results = new Map();
  return key => (results.has(key) ? results : results.set(key, compute(key))).get(key);
}

/**
 * @template T
 * @param {Iterable<T>} items
 */
const distinct = items => [...new Set(items)];

/**
 * The same for objects, by their JSON.
 * @template T
 * @param {Iterable<T>} items
 */
const distinctValues = items => groupsOf(items, item => JSON.stringify(item)).map(([first]) => first);

/**
 * @template T
 * @param {readonly T[]} items
 * @param {readonly T[]} others
 */
function without(items, others) {
  const unwanted = new Set(others);
  return items.filter(item => !unwanted.has(item));
}

/** @param {string[]} items */
const ifAny = items => (items.length > 0 ? items : undefined);

/**
 * A binary search. The test must hold for some indexes from the start, and for none after those.
 * @param {number} length
 * @param {(index: number) => boolean} test
 */
function countWhile(length, test) {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/**
 * @param {readonly string[]} sorted
 * @param {string} prefix
 */
function startingWith(sorted, prefix) {
  const [start, end] = [prefix, `${prefix}\uffff`].map(text => countWhile(sorted.length, at => sorted[at] < text));
  return sorted.slice(start, end);
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
const isObject = value => typeof value === 'object' && value !== null && !Array.isArray(value);

module.exports = {
  countWhile,
  distinct,
  distinctValues,
  groupsByKey,
  groupsOf,
  ifAny,
  isObject,
  ranked,
  remembered,
  startingWith,
  without,
};
