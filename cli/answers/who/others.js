'use strict';

// Those who lack what was asked about, but can do the same: with a stronger scope, or by starting a hook that can.

/** @import { Entries } from '../../input/listing.js' */
/** @import { Actor, World } from '../../roles/world.js' */
/** @import { Everyone, ScopeTest } from './holders.js' */

const { RoleResolver, scopeCompare } = require('../../../index.js');
const { distinct, ifAny, ranked, remembered } = require('../../common/collections.js');
const { ASSUME, PARAMETER, canBeUnder, isStarred } = require('../../common/scopes.js');
const { rolesMatching } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { passing } = require('./holders.js');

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
 * @param {{ has: ScopeTest, hasStronger: ScopeTest }} tests
 * @param {Everyone & { roles: Entries, world: World, strangers: Actor[] }} everyone
 */
function findOthers({ has, hasStronger }, everyone) {
  const { roles, world } = everyone;
  const [holding, stronger] = [has, hasStronger].map(test => passing(test, everyone));
  const canDoIt = remembered(
    id => rolesMatching(id, roles).length > 0 && Boolean(holding.asRole(id) ?? stronger.asRole(id)),
  );
  /** @type {(scope: string, roleId: string) => string[]} */
  const hooksBehind = (scope, roleId) =>
    world.hooks
      .startedWith(scope, roleId)
      .map(({ id }) => id)
      .filter(canDoIt);
  /** @type {ScopeTest} */
  const lets = (expanded, roleId) =>
    ifAny([
      ...(hasStronger(expanded, roleId) ?? []),
      ...expanded.filter(scope => world.hooks.startedWith(scope, roleId).some(({ id }) => canDoIt(id))),
    ]);
  const able = passing(lets, everyone);
  /** @type {(scope: string, roleId: string) => 'hook' | 'scope'} */
  const wayOf = (scope, roleId) => (hooksBehind(scope, roleId).length > 0 ? 'hook' : 'scope');

  const strangers = everyone.strangers
    .filter(({ id }) => holding.asRole(id) === null)
    // Of a chain of hooks, it is enough to name who starts it and the hook that can.
    .map(one => ({ ...one, scopes: (one.steps.length > 0 ? stronger : able).asRole(one.id)?.scopes ?? [] }))
    .filter(({ scopes }) => scopes.length > 0);
  const openRoles = openRolesOf(strangers).map(one => ({ ...one, by: wayOf(one.scopes[0], one.onlyAs ?? one.roleId) }));
  const open = new Set(openRoles.map(({ roleId }) => roleId));

  const found = able
    .holders()
    .filter(({ roleId, own }) => !(roleId === undefined ? has(own.expanded, '') : holding.asRole(roleId)));
  const expandFully = found.length > 0 ? fullExpander(roles) : () => [];
  const others = found.map(({ roleId, clientId, own, match, marks }) => {
    const [id, [scope]] = [roleId ?? '', own.scopes];
    const scopes = distinct([...own.scopes, ...(lets(expandFully(own.held), id) ?? [])]);
    // Unmarked, `login-identity:*` would read as if it were everyone who signs in.
    const forText = {
      marks,
      isInPart: isStarred(id) && match === null,
      hooks: scopes.map(one => hooksBehind(one, id)),
    };
    return { roleId, clientId, by: wayOf(scope, id), scope, scopes, forText };
  });
  const inOrder = ranked(others, ({ by, roleId }) => [by === 'hook', roleId === undefined || !open.has(roleId)]);
  return { others: inOrder, strangers, openRoles };
}

module.exports = { findOthers };
