'use strict';

// The roles that would grant something, in the order in which to consider them.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */

const { satisfiesExpression, scopesSatisfying } = require('../../../index.js');
const { distinct, rangeWithPrefix, ranked, remembered } = require('../../common/collections.js');
const { scopesIn } = require('../../common/expression.js');
const { ASSUME, isStarred, widest, withoutStar } = require('../../common/scopes.js');
const { isAdministrator } = require('../../deployment/administrators.js');
const { anyMatchOf } = require('../../deployment/matches.js');

/** The words of `queue:proj-app/linux` are `queue`, `proj-app` and `linux`, and then `proj` and `app`. */
const WORDS = [/[\w-]+/g, /\w+/g];
const MOST_WORDS = 60;
/** The first few of the required scopes say enough about where they come from, and which word makes them. */
const TELLING_SCOPES = 5;

/** @typedef {{ roleId: string, administrator: boolean, enough?: string }} OfferedRole */

class RoleFinder {
  #resolver;
  #roles;
  #measure;

  /** @param {Deployment} deployment */
  constructor({ roles, resolver }) {
    const everyScope = distinct([...roles.values()].flatMap(role => role.scopes)).sort();
    // Counting a role's scopes would make `queue:*` narrow, so a wildcard counts for all that it covers.
    const weigh = remembered(scope => {
      const { start, end } = rangeWithPrefix(everyScope, withoutStar(scope));
      return isStarred(scope) ? 1 + end - start : 1;
    });
    this.#resolver = resolver;
    this.#roles = roles;
    this.#measure = remembered(id => {
      const scopes = resolver.expand([ASSUME + id]);
      const breadth = scopes.reduce((sum, scope) => sum + weigh(scope), 0);
      return { scopes, breadth, administrator: isAdministrator(id, scopes) };
    });
  }

  /**
   * A role that lists the scopes comes before those that inherit them, and otherwise the narrower one is first.
   * Administrators, and whoever inherits the scopes from one, come last.
   * @param {ScopeExpression} required
   * @returns {OfferedRole[]}
   */
  granting(required) {
    const candidates = this.#resolver
      .rolesGranting(required)
      .filter(roleId => this.#grantsOfItsOwn(roleId, required))
      .map(roleId => this.#describe(roleId, required));
    const administrators = new Set(candidates.filter(role => role.administrator).map(role => role.roleId));
    const inOrder = ranked(candidates, ({ roleId, administrator, sources, breadth }) => [
      administrator || sources.some(source => administrators.has(source)),
      !sources.includes(roleId),
      breadth,
    ]);
    return inOrder.map(({ roleId, administrator, needsWildcard }) => {
      const enough = needsWildcard ? this.#narrowed(roleId, required) : undefined;
      return { roleId, administrator, ...(enough && { enough }) };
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
    return satisfiesExpression(this.#resolver.expand([ASSUME + anyMatchOf(roleId), ...own]), required);
  }

  /**
   * `sources` are the roles that list the scopes.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  #describe(roleId, required) {
    // Where any matching id will do, the narrower roles that the wildcard takes in are no part of the offer.
    const match = isStarred(roleId) ? anyMatchOf(roleId) : roleId;
    const needsWildcard = !satisfiesExpression(this.#measure(match).scopes, required);
    const id = needsWildcard ? roleId : match;
    const { scopes, breadth, administrator } = this.#measure(id);
    const sources = (scopesSatisfying(scopes, required) ?? [])
      .slice(0, TELLING_SCOPES)
      .map(scope => this.#resolver.explain([ASSUME + id], scope)?.steps.at(-1)?.roleId ?? roleId);
    return { roleId, administrator, breadth, sources, needsWildcard };
  }

  /**
   * A scope without a wildcard that assumes enough of a starred role, if a word of `required` makes one.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  #narrowed(roleId, required) {
    const text = scopesIn(required).slice(0, TELLING_SCOPES).join(' ');
    return distinct(WORDS.flatMap(word => text.match(word) ?? []))
      .slice(0, MOST_WORDS)
      .map(word => ASSUME + withoutStar(roleId) + word)
      .find(scope => satisfiesExpression(this.#resolver.expand([scope]), required));
  }
}

module.exports = { RoleFinder };
