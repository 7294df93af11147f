'use strict';

// Those who lack what was asked about, but can do the same: with a stronger scope, or by starting a hook that can.

/** @import { Entries } from '../../input/listing.js' */
/** @import { Thing } from '../../roles/ability.js' */
/** @import { Stranger, World } from '../../roles/world.js' */
/** @import { Able } from './index.js' */

const { RoleResolver, scopeCompare } = require('../../../index.js');
const { distinct, ranked } = require('../../common/collections.js');
const { ASSUME, PARAMETER, canBeUnder, isStarred, withParameterSign } = require('../../common/scopes.js');
const { openRolesOf } = require('../../roles/open-roles.js');

/**
 * Returns a function that expands scopes, and keeps those that a wildcard makes redundant: they would still count once
 * the wildcard was revoked. Between quotes, a scope covers no other.
 * @param {Entries} roles
 */
function fullExpander(roles) {
  const kept = (/** @type {string} */ scope) =>
    canBeUnder(scope, ASSUME) || scope.includes(PARAMETER) ? scope : `"${scope}"`;
  const resolver = new RoleResolver(
    Array.from(roles.values(), role => ({ roleId: role.id, scopes: role.scopes.map(kept) })),
  );
  return (/** @type {string[]} */ held) =>
    distinct(resolver.expand(held.map(kept)).map(scope => scope.replace(/^"(.*)"$/, '$1'))).sort(scopeCompare);
}

/**
 * @param {Able[]} able those who do not hold it
 * @param {{ roles: Entries, world: World, thing: Thing, strangers: Stranger[] }} context
 */
function describeOthers(able, { roles, world, thing, strangers: everyStranger }) {
  const strangers = everyStranger.flatMap(stranger => {
    const how = world.can([stranger]).how(thing);
    // Of a chain of hooks, it is enough to name who starts it and the hook that can.
    const isNamed = how?.by === 'scope' || (how?.by === 'hook' && stranger.arrival === undefined);
    return isNamed ? { ...stranger, ...how } : [];
  });
  const otherStrangers = ['scope', 'hook'].flatMap(by =>
    openRolesOf(strangers.filter(one => one.by === by)).map(one => ({ ...one, by })),
  );
  const open = new Set(otherStrangers.map(({ roleId }) => roleId));

  const expandFully = able.length > 0 ? fullExpander(roles) : () => [];
  const others = able.map(({ roleId, clientId, held, how, ofMatch, marks }) => {
    const ways = [how, world.can([{ id: roleId ?? '', scopes: expandFully(held) }]).how(thing) ?? how];
    const hooks = new Map(ways.flatMap(way => way.hooks.map((hook, i) => [way.scopes[i], hook])));
    return {
      roleId,
      clientId,
      by: how.by,
      scopes: [...hooks.keys()],
      hooks: Array.from(hooks.values(), hook => hook && withParameterSign(hook)),
      // Unmarked, `login-identity:*` would read as if it were everyone who signs in.
      isInPart: isStarred(roleId ?? '') && ofMatch === null,
      marks,
    };
  });
  const inOrder = ranked(others, ({ by, roleId }) => [by === 'hook', roleId === undefined || !open.has(roleId)]);
  return { others: inOrder, strangers, otherStrangers };
}

module.exports = { describeOthers };
