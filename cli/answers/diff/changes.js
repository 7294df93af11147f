'use strict';

// What each holder gains and loses between two deployments.
//
// Every client and every listed role is expanded on both sides. For each starred role, so is one made-up id that stands
// for all the ids that it matches (roles/matches.js). Any other id gets its scopes from those roles, so if none of
// these changes, nothing does. Under a limit that is not enough to say who is affected, and one id of each kind is
// expanded too (roles/distinct-ids.js).

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Binding } from '../../input/hooks.js' */
/** @import { Arrival } from '../../roles/hooks.js' */
/** @import { World } from '../../roles/world.js' */
/** @import { Entrant } from './strangers.js' */

const { patternMatch, satisfiesExpression } = require('../../../index.js');
const { distinct, remembered, startingWith, without } = require('../../common/collections.js');
const {
  ANY_TEXT,
  ASSUME,
  hasAnyText,
  isStarred,
  overlaps,
  widened,
  withParameterSign,
  withoutStar,
} = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { distinctIds } = require('../../roles/distinct-ids.js');
const { anyMatchOf, beyond, diffExpansions, rolesMatching } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');
const { strongerScopes } = require('../../roles/stronger.js');

/**
 * @typedef {object} Change
 * @property {'roles' | 'matches' | 'unlisted' | 'clients' | 'strangers' | 'hooks'} kind the last is a hook that strangers
 *   can start, with only what is new to them
 * @property {string} id the one that was expanded
 * @property {string[]} listedIds the client, or the roles that the id triggers, narrowest first
 * @property {string[]} gained
 * @property {string[]} lost
 * @property {string[]} [regained] for a client that was disabled or expired and no longer is, all its scopes
 * @property {Entrant & { arrival?: Arrival }} [stranger] for strangers and their hooks
 * @property {string[]} before its expansion
 * @property {string[]} after
 */

/**
 * @param {Sides} sides
 * @param {'roles' | 'clients'} kind
 */
const idsIn = ({ before, after }, kind) => distinct([...before[kind].keys(), ...after[kind].keys()]).sort();

/**
 * Whoever assumes a deleted role still gets what starred roles grant for it.
 * @param {Sides} sides
 * @param {Change['kind']} kind
 * @param {string} id
 * @param {string[]} listedIds
 * @returns {Change}
 */
function changeToRole(sides, kind, id, listedIds) {
  const before = sides.before.resolver.expand([ASSUME + id]);
  const after = sides.after.resolver.expand([ASSUME + id]);
  return { kind, id, listedIds, before, after, ...diffExpansions(before, after) };
}

/**
 * @param {Sides} sides
 * @param {string} id
 * @returns {Change}
 */
function changeToClient(sides, id) {
  const was = sides.before.clients.get(id);
  const is = sides.after.clients.get(id);
  const before = sides.before.resolver.expand(was?.scopes ?? []);
  const after = sides.after.resolver.expand(is?.scopes ?? []);
  // If the new listing leaves out `disabled` or `expires`, the client may be active again, so that counts too.
  const isRevived = was !== undefined && is !== undefined && without(marksOf(was), marksOf(is)).length > 0;
  const isShutOff = was !== undefined && marksOf(was).length === 0 && marksOf(is ?? {}).length > 0;
  const { gained, lost } = diffExpansions(before, after);
  return {
    kind: 'clients',
    id,
    listedIds: [id],
    before,
    after: isShutOff ? [] : after,
    gained,
    lost: isShutOff ? before : lost,
    regained: isRevived ? after : undefined,
  };
}

/** @param {Change} change */
const hasEffect = ({ gained, lost, regained }) => gained.length + lost.length > 0 || regained !== undefined;

/**
 * False for what strangers only come to reach.
 * @param {Change} change
 */
const isOfHeldScopes = ({ kind }) => kind !== 'hooks';

/**
 * The changes to listed roles, their matches and clients.
 * @param {Sides} sides
 */
function findChanges(sides) {
  const roleIds = idsIn(sides, 'roles');
  return [
    ...roleIds.map(id => changeToRole(sides, 'roles', id, [id])),
    ...roleIds.filter(isStarred).map(id => changeToRole(sides, 'matches', anyMatchOf(id), [id])),
    ...idsIn(sides, 'clients').map(id => changeToClient(sides, id)),
  ];
}

/**
 * The changes to ids that have no role of their own, but get other scopes than the starred role that matches them.
 * @param {Sides} sides
 */
function findUnlistedChanges(sides) {
  const roleIds = new Set(idsIn(sides, 'roles'));
  const resolvers = [sides.before.resolver, sides.after.resolver];
  const { starts, wholeIds } = distinctIds({ resolvers, roleIds: [...roleIds], scopes: [] });
  const ids = [
    ...starts.filter(start => !roleIds.has(`${start}*`)).map(start => start + ANY_TEXT),
    ...wholeIds.filter(id => !roleIds.has(id)),
  ];
  return ids
    .sort()
    .map(id => changeToRole(sides, 'unlisted', id, rolesMatching(id, roleIds)))
    .filter(hasEffect);
}

/** @param {string[]} scopes */
const forAnswer = scopes => distinct(scopes).map(withParameterSign).sort();

/**
 * The losses that are less than they seem, so that no one takes a scope to be gone while it is not.
 * @param {Change[]} changes
 * @param {World} world the new one
 * @param {Binding[]} bindings
 */
function qualifyLosses(changes, world, bindings) {
  const allLost = distinct(changes.flatMap(({ lost }) => lost));
  const stillAnonymous = without(allLost, beyond(world.actor('anonymous').scopes, allLost));
  const strongerOf = remembered(strongerScopes);
  const lostInPart = changes.flatMap(({ lost, after }) => {
    // A weaker scope is a part of a stronger one.
    const kept = lost.length > 0 ? [...after, ...after.flatMap(strongerOf)].sort() : [];
    return lost.filter(scope => startingWith(kept, withoutStar(scope)).some(one => patternMatch(scope, one)));
  });

  // The wildcard of a starred role has whatever any id under it keeps.
  const keptByNarrowerIds = changes
    .filter(({ kind }) => kind === 'matches')
    .map(({ listedIds: [roleId], lost }) => {
      const kept = world.actor(roleId).scopes;
      const isKept = (/** @type {string} */ scope) =>
        hasAnyText(scope) ? kept.some(other => overlaps(other, widened(scope))) : satisfiesExpression(kept, scope);
      return { roleId, scopes: forAnswer(lost.filter(isKept)) };
    });

  const losing = changes
    .filter(({ kind }) => kind === 'strangers')
    .map(({ id, listedIds, lost }) => ({ id, roleIds: listedIds, scopes: without(lost, stillAnonymous) }))
    .filter(({ scopes }) => scopes.length > 0);
  const ofStrangers = losing.length > 0 ? distinct(world.strangers(bindings).flatMap(({ scopes }) => scopes)) : [];
  const lostByStrangers = distinct(losing.flatMap(({ scopes }) => scopes));
  return {
    stillAnonymous: forAnswer(stillAnonymous),
    lostInPart: forAnswer(lostInPart),
    keptByNarrowerIds,
    strangerLosses: openRolesOf(losing),
    keptBySomeStrangers: forAnswer(without(lostByStrangers, beyond(ofStrangers, lostByStrangers))),
  };
}

module.exports = { findChanges, findUnlistedChanges, hasEffect, idsIn, isOfHeldScopes, qualifyLosses };
