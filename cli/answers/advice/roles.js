'use strict';

// The roles that would grant something, in the order in which to consider them.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */
/** @import { World } from '../../roles/world.js' */

const { ScopeSet, satisfiesExpression, scopesSatisfying, validScope } = require('../../../index.js');
const { distinct, ranked, remembered, startingWith } = require('../../common/collections.js');
const { ASSUME, PARAMETER, assumedIds, filledIn, isStarred, withoutStar } = require('../../common/scopes.js');
const { anyMatchOf } = require('../../roles/matches.js');
const { isSignIn } = require('../../roles/open-ids.js');

/** The first few of the required scopes say enough about where they come from. */
const TELLING_SCOPES = 5;

/**
 * @param {Deployment} deployment
 * @param {World} world
 */
function roleFinder({ roles, resolver, source }, world) {
  const everyScope = distinct([...roles.values()].flatMap(role => role.scopes)).sort();
  // Counting a role's scopes would make `queue:*` narrow, so a wildcard counts for all that it covers.
  const weigh = remembered(scope => 1 + (isStarred(scope) ? startingWith(everyScope, withoutStar(scope)).length : 0));
  const clients = [...(source.listing.laidOver('clients', null)?.values() ?? [])];
  const ofClients = clients.flatMap(client => client.scopes).filter(validScope);
  const idsInUse = distinct([...roles.keys(), ...assumedIds([...everyScope, ...ofClients])])
    .filter(id => !isStarred(id) && !id.includes(PARAMETER) && !isSignIn(id))
    .sort();
  const measure = remembered(id => {
    const scopes = resolver.expand([ASSUME + id]);
    return { scopes, breadth: scopes.reduce((sum, scope) => sum + weigh(scope), 0) };
  });

  /**
   * A role that lists the scopes comes before those that inherit them, and otherwise the narrower one is first.
   * Administrators come last. A person's role is never offered, since it would bring whatever they are given later.
   * @param {ScopeExpression} required
   * @param {string[]} held expanded
   */
  function granting(required, held) {
    const candidates = resolver
      .rolesGranting(required)
      .filter(roleId => !isSignIn(roleId) && grantsWithoutNarrowerRoles(roleId, required))
      .map(roleId => describe(roleId, required));
    const inOrder = ranked(candidates, ({ roleId, administrator, sources, breadth }) => [
      administrator,
      !sources.includes(roleId),
      breadth,
    ]);
    const had = new ScopeSet(held.filter(validScope));
    return inOrder.map(({ roleId, administrator, needsWildcard }) => {
      const enough = needsWildcard ? narrowed(roleId, required) : undefined;
      const offered = enough ?? roleId;
      const more = had.diff(measure(offered).scopes).gained.filter(scope => scope !== ASSUME + offered);
      // What the holder would gain by it.
      const forText = { more: more.length, wildcards: more.filter(isStarred).length };
      return { roleId, administrator, ...(enough !== undefined && { enough: ASSUME + enough }), forText };
    });
  }

  /**
   * False for a starred role that grants it only because its wildcard covers a narrower role. That one is better advice.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  function grantsWithoutNarrowerRoles(roleId, required) {
    if (!isStarred(roleId)) {
      return true;
    }
    const own = (roles.get(roleId)?.scopes ?? []).map(scope => filledIn(scope, roleId));
    return satisfiesExpression(resolver.expand([ASSUME + anyMatchOf(roleId), ...own]), required);
  }

  /**
   * `sources` are the roles that list the scopes.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  function describe(roleId, required) {
    // If any matching id is enough, measure what such an id gets, and not all that the wildcard would.
    const match = isStarred(roleId) ? anyMatchOf(roleId) : roleId;
    const needsWildcard = !satisfiesExpression(measure(match).scopes, required);
    const id = needsWildcard ? roleId : match;
    const { scopes, breadth } = measure(id);
    const sources = (scopesSatisfying(scopes, required) ?? [])
      .slice(0, TELLING_SCOPES)
      .map(scope => resolver.explain([ASSUME + id], scope)?.steps.at(-1)?.roleId ?? roleId);
    const administrator = world.isAdministrator(roleId, measure(roleId).scopes);
    return { roleId, administrator, breadth, sources, needsWildcard };
  }

  /**
   * The narrowest id for which a starred role's own scopes are enough. It is one that is in use, since an id that is
   * made up may stand for far more than it seems: with `auth:create-client:<..>/*`, `owner:project` owns every project.
   * @param {string} roleId
   * @param {ScopeExpression} required
   */
  function narrowed(roleId, required) {
    const stem = withoutStar(roleId);
    const own = roles.get(roleId)?.scopes ?? [];
    const enough = startingWith(idsInUse, stem).filter(id => {
      const scopes = own.map(scope => filledIn(scope, roleId, id));
      return satisfiesExpression(resolver.expand(scopes), required);
    });
    return ranked(enough, one => [measure(one).breadth]).at(0);
  }
  return granting;
}

module.exports = { roleFinder };
