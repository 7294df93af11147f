'use strict';

/**
 * Groups in the order of their first items. `Map.groupBy` needs Node 21.
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T) => string | null} keyOf
 */
function groupsOf(items, keyOf) {
  /** @type {Map<string | null, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(item);
  }
  return [...groups.values()];
}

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
 * @param {(key: string) => T} compute
 * @returns {(key: string) => T}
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

/**
 * The items of a sorted list that start with a prefix are those from `start` up to `end`.
 * @param {readonly string[]} sorted
 * @param {string} prefix
 */
function rangeWithPrefix(sorted, prefix) {
  return { start: countBefore(sorted, prefix), end: countBefore(sorted, `${prefix}\uffff`) };
}

/**
 * @param {readonly string[]} sorted
 * @param {string} prefix
 */
function startingWith(sorted, prefix) {
  const { start, end } = rangeWithPrefix(sorted, prefix);
  return sorted.slice(start, end);
}

/**
 * @param {readonly string[]} sorted
 * @param {string} text
 */
function countBefore(sorted, text) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < text) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
const isObject = value => typeof value === 'object' && value !== null && !Array.isArray(value);

module.exports = {
  countBefore,
  distinct,
  distinctValues,
  groupsOf,
  isObject,
  rangeWithPrefix,
  ranked,
  remembered,
  startingWith,
  without,
};
