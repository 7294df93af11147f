'use strict';

// The roles that would grant something, in the order in which to consider them.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */

const { satisfiesExpression, scopesSatisfying, validScope } = require('../../../index.js');
const { distinct, rangeWithPrefix, ranked, remembered } = require('../../common/collections.js');
const { ASSUME, PARAMETER, assumedIds, isStarred, widest, withoutStar } = require('../../common/scopes.js');
const { isAdministrator } = require('../../roles/administrators.js');
const { anyMatchOf } = require('../../roles/matches.js');

/** The first few of the required scopes say enough about where they come from. */
const TELLING_SCOPES = 5;

/** @typedef {{ roleId: string, administrator: boolean, enough?: string }} OfferedRole */

class RoleFinder {
  #resolver;
  #roles;
  #measure;
  #idsInUse;

  /** @param {Deployment} deployment */
  constructor({ roles, resolver, source }) {
    const everyScope = distinct([...roles.values()].flatMap(role => role.scopes)).sort();
    // Counting a role's scopes would make `queue:*` narrow, so a wildcard counts for all that it covers.
    const weigh = remembered(scope => {
      const { start, end } = rangeWithPrefix(everyScope, withoutStar(scope));
      return isStarred(scope) ? 1 + end - start : 1;
    });
    const ofClients = source.clientsInFiles.flatMap(client => client.scopes).filter(validScope);
    this.#idsInUse = distinct([...roles.keys(), ...assumedIds([...everyScope, ...ofClients])])
      .filter(id => !isStarred(id) && !id.includes(PARAMETER))
      .sort();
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
      .filter(roleId => this.#grantsWithoutNarrowerRoles(roleId, required))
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
   * False for a starred role that grants it only because its wildcard covers a narrower role. That one is better advice.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  #grantsWithoutNarrowerRoles(roleId, required) {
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
    // If any matching id is enough, measure what such an id gets, and not all that the wildcard would.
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
   * The narrowest `assume:` for which a starred role's own scopes are enough. Its id is one that is in use, since an id
   * that is made up may stand for far more than it seems: `login-identity:project` would own every `project/` client.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  #narrowed(roleId, required) {
    const stem = withoutStar(roleId);
    const { start, end } = rangeWithPrefix(this.#idsInUse, stem);
    const own = this.#roles.get(roleId)?.scopes ?? [];
    const enough = this.#idsInUse.slice(start, end).filter(id => {
      const filledIn = own.map(scope => scope.replace(PARAMETER, () => id.slice(stem.length)));
      return satisfiesExpression(this.#resolver.expand(filledIn), required);
    });
    const [id] = ranked(enough, one => [this.#measure(one).breadth]);
    return id === undefined ? undefined : ASSUME + id;
  }
}

module.exports = { RoleFinder };
