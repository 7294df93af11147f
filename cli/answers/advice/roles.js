'use strict';

// The roles that would grant something, in the order in which to consider them.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Deployment } from '../../deployment/index.js' */
/** @import { Advised } from './index.js' */
/** @import { hookAdviser } from './hooks.js' */
/** @import { World } from '../../roles/world.js' */

const { ScopeSet, satisfiesExpression, validScope } = require('../../../index.js');
const { distinct, ranked, startingWith } = require('../../common/collections.js');
const { ASSUME, PARAMETER, assumedIds, filledIn, isStarred, withoutStar } = require('../../common/scopes.js');
const { anyMatchOf } = require('../../roles/matches.js');
const { isSignIn } = require('../../roles/open-ids.js');

const GROUP = /^(?:github-team|github-org-admin|mozilla-group|mozillians-group):/;
const FOR_TASKS = /^(?:repo|hook-id):/;

/**
 * @param {Deployment} deployment
 * @param {World} world
 */
function roleFinder({ roles, resolver, source }, world) {
  const everyScope = [...roles.values()].flatMap(role => role.scopes);
  const clients = [...(source.listing.laidOver('clients', null)?.values() ?? [])];
  const ofClients = clients.flatMap(client => client.scopes).filter(validScope);
  const idsInUse = distinct([...roles.keys(), ...assumedIds([...everyScope, ...ofClients])])
    .filter(id => !isStarred(id) && !id.includes(PARAMETER) && !isSignIn(id))
    .sort();

  /**
   * A person's groups come first, administrators last, and otherwise the role that brings least is first. A person's
   * own role is never there, since it would bring whatever they are given later.
   * @param {ScopeExpression} required
   * @param {Advised} holder
   * @param {ReturnType<typeof hookAdviser>['reachedWith']} reachedWith
   */
  function granting(required, { expanded, places, kind }, reachedWith) {
    const isPerson = places.some(({ roleId = '' }) => isSignIn(roleId));
    // No task or hook is mended by assuming some other role.
    const mayTakeRole = kind === 'client' || isPerson || places.some(({ roleId }) => roleId === undefined);
    const had = new ScopeSet(expanded.filter(validScope));
    const candidates = resolver
      .rolesGranting(required)
      .filter(roleId => !isSignIn(roleId) && !(isPerson && FOR_TASKS.test(roleId)))
      .filter(roleId => grantsWithoutNarrowerRoles(roleId, required))
      .map(roleId => {
        const needsWildcard =
          isStarred(roleId) && !satisfiesExpression(world.actor(anyMatchOf(roleId)).scopes, required);
        const enough = needsWildcard ? narrowed(roleId, required) : undefined;
        const { id, scopes } = world.actor(enough ?? roleId);
        const more = had.diff(scopes).gained.filter(scope => scope !== ASSUME + id);
        const administrator = world.isAdministrator(roleId, world.actor(roleId).scopes);
        // An administrator can start nearly every hook, and its mark says enough.
        const reaches = administrator ? [] : (reachedWith([ASSUME + id]) ?? []);
        return {
          roleId,
          administrator,
          ...(enough !== undefined && { enough: ASSUME + enough }),
          // Whoever assumes a starred role as it stands gets every role under it too.
          isSuggested: mayTakeRole && !isStarred(id),
          more: more.length,
          wildcards: more.filter(isStarred).length,
          throughHooks: new Set(reaches.flatMap(hook => hook.scopes)).size,
        };
      });
    return ranked(candidates, ({ roleId, isSuggested, administrator, more }) => [
      !isSuggested,
      isPerson && !GROUP.test(roleId),
      administrator,
      more,
    ]);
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
    return ranked(enough, one => [
      world.isAdministrator(one, world.actor(one).scopes),
      world.actor(one).scopes.length,
    ]).at(0);
  }
  return granting;
}

module.exports = { roleFinder };
