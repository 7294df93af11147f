'use strict';

// The roles that would grant something, narrowest first.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Deployment } from '../deployment.js' */

const { satisfiesExpression } = require('../../index.js');
const { isWildcard } = require('./least.js');

/** Everything, or all of one service. */
const SWEEPING = /^[^:]*:?\*$/;

/**
 * How many of the sorted scopes come before `text`.
 * @param {string[]} sorted
 * @param {string} text
 */
function countBefore(sorted, text) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = sorted[middle] < text ? [middle + 1, high] : [low, middle];
  }
  return low;
}

/**
 * @template T
 * @param {(key: string) => T} compute
 * @returns {(key: string) => T}
 */
function remembered(compute) {
  const results = new Map();
  return key => results.get(key) ?? results.set(key, compute(key)).get(key);
}

class RoleFinder {
  #resolver;
  #measure;

  /** @param {Deployment} deployment */
  constructor({ roles, resolver }) {
    // Counting a role's scopes would make `queue:*` narrow, so a wildcard counts for all that it covers.
    const all = [...new Set([...roles.values()].flatMap(role => role.scopes))].sort();
    const weigh = remembered(scope =>
      isWildcard(scope) ? 1 + countBefore(all, `${scope.slice(0, -1)}\x7f`) - countBefore(all, scope.slice(0, -1)) : 1,
    );
    this.#resolver = resolver;
    this.#measure = remembered(roleId => {
      const scopes = resolver.expand([`assume:${roleId}`]);
      return {
        roleId,
        administrator: /\badmin/i.test(roleId) || scopes.some(scope => SWEEPING.test(scope)),
        breadth: scopes.reduce((sum, scope) => sum + weigh(scope), 0),
      };
    });
  }

  /** @param {ScopeExpression} required */
  granting(required) {
    return this.#resolver
      .rolesGranting(required)
      .map(this.#measure)
      .sort((a, b) => Number(a.administrator) - Number(b.administrator) || a.breadth - b.breadth)
      .map(({ roleId, administrator }) => ({ roleId, administrator }));
  }

  /**
   * For a starred role, a scope without a wildcard that assumes enough of it, if a word of `required` makes one.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  narrowed(roleId, required) {
    const text = JSON.stringify(required);
    const words = isWildcard(roleId) ? [/[\w-]+/g, /\w+/g].flatMap(word => text.match(word) ?? []) : [];
    const works = (/** @type {string} */ word) =>
      satisfiesExpression(this.#resolver.expand([`assume:${roleId.slice(0, -1)}${word}`]), required);
    // If any word would do, then none of them means anything.
    const word = works('\0') ? undefined : [...new Set(words)].find(works);
    return word && `assume:${roleId.slice(0, -1)}${word}`;
  }
}

module.exports = { RoleFinder };
