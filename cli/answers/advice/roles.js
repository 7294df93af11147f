'use strict';

// The roles that would grant something, narrowest first.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */

const { satisfiesExpression } = require('../../../index.js');
const { remembered } = require('../../collections.js');
const { isAdministrator } = require('../../deployment/standing.js');
const { anyMatchOf, isStarred, widest, withoutStar } = require('../../deployment/starred.js');
const { scopesIn } = require('../../expression.js');

/** The words of `queue:proj-app/linux` are `queue`, `proj-app` and `linux`, and then `proj` and `app`. */
const WORDS = [/[\w-]+/g, /\w+/g];
/** A word that makes all the required scopes is in the first few. */
const SCOPES_FOR_WORDS = 5;
const MOST_WORDS = 60;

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

class RoleFinder {
  #resolver;
  #measure;
  #roles;

  /** @param {Deployment} deployment */
  constructor({ roles, resolver }) {
    // Counting a role's scopes would make `queue:*` narrow, so a wildcard counts for all that it covers.
    const all = [...new Set([...roles.values()].flatMap(role => role.scopes))].sort();
    const weigh = remembered(scope =>
      isStarred(scope) ? 1 + countBefore(all, `${scope.slice(0, -1)}\x7f`) - countBefore(all, scope.slice(0, -1)) : 1,
    );
    this.#resolver = resolver;
    this.#roles = roles;
    this.#measure = remembered(roleId => {
      const scopes = resolver.expand([`assume:${roleId}`]);
      return {
        roleId,
        administrator: isAdministrator(roleId, scopes),
        breadth: scopes.reduce((sum, scope) => sum + weigh(scope), 0),
      };
    });
  }

  /**
   * False for a starred role that grants it only by taking in narrower roles, which are better advice.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  #grantsOfItsOwn(roleId, required) {
    if (!isStarred(roleId)) {
      return true;
    }
    const own = (this.#roles.get(roleId)?.scopes ?? []).map(scope => widest(scope, roleId));
    return satisfiesExpression(this.#resolver.expand([`assume:${anyMatchOf(roleId)}`, ...own]), required);
  }

  /** @param {ScopeExpression} required */
  granting(required) {
    return this.#resolver
      .rolesGranting(required)
      .filter(roleId => this.#grantsOfItsOwn(roleId, required))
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
    const works = (/** @type {string} */ id) => satisfiesExpression(this.#resolver.expand([`assume:${id}`]), required);
    // If any word would do, then none of them means anything.
    if (!isStarred(roleId) || works(anyMatchOf(roleId))) {
      return undefined;
    }
    const text = scopesIn(required).slice(0, SCOPES_FOR_WORDS).join(' ');
    const words = [...new Set(WORDS.flatMap(word => text.match(word) ?? []))].slice(0, MOST_WORDS);
    const id = words.map(word => withoutStar(roleId) + word).find(works);
    return id && `assume:${id}`;
  }
}

module.exports = { RoleFinder };
