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

module.exports = { groupsOf, ranked, remembered };
