'use strict';

// What each holder gains and loses between two deployments.
//
// Every client and every listed role is expanded on both sides. For each starred role, so is one made-up id that stands
// for all the ids that it matches (roles/matches.js). Any other id gets its scopes from those roles, so if none of
// these changes, nothing does. Under a limit that is not enough to say who is affected, and one id of each kind is
// expanded too (roles/distinct-ids.js).

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Actor, World } from '../../roles/world.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, without } = require('../../common/collections.js');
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
const { anyMatchOf, beyond, diffExpansions, parameterIn, rolesMatching } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');

/**
 * @typedef {object} Change
 * @property {'roles' | 'matches' | 'unlisted' | 'clients' | 'strangers' | 'hooks'} kind the last is a hook that strangers
 *   can start, with only what is new to them
 * @property {string} id the one that was expanded
 * @property {string[]} listedIds the client, or the roles that the id triggers, narrowest first
 * @property {string[]} gained
 * @property {string[]} lost
 * @property {string[]} [regained] for a client that was disabled or expired and no longer is, all its scopes
 * @property {Actor} [actor] for strangers and their hooks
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

/**
 * What a stranger can reach through hooks, and could not reach in any way before.
 * @param {Actor[]} hooks
 * @param {Actor[]} earlier all that they could act as, anonymous included
 * @param {World} before
 * @returns {Change[]}
 */
function gainsThroughHooks(hooks, earlier, before) {
  // ANY_TEXT is another text in each id, so a scope with it counts only for the hook that had it.
  const reached = distinct(earlier.flatMap(({ scopes }) => scopes)).filter(scope => !hasAnyText(scope));
  const earlierIds = new Set(earlier.map(({ id }) => id));
  const kinds = [...earlierIds].filter(hasAnyText);
  return hooks.map(actor => {
    const { id, roleIds, scopes } = actor;
    const couldStart = earlierIds.has(id) || kinds.some(kind => parameterIn(kind, id) !== null);
    const had = couldStart ? before.actor(id).scopes : [ASSUME + id];
    const gained = beyond(reached, diffExpansions(had, scopes).gained);
    return { kind: 'hooks', id, listedIds: roleIds, before: had, after: scopes, gained, lost: [], actor };
  });
}

/**
 * A stranger gains only as an id that is open afterwards, and loses only as one that was. If a policy changes, the
 * other side of the comparison is what the same pull request gets there: the other event's scopes, or none.
 * @param {World[]} worlds
 * @returns {Change[]}
 */
function findStrangerChanges([before, after]) {
  const anonymous = before.actor('anonymous');
  const ofAnyone = [anonymous, ...before.hooksOf(anonymous)];
  return after.strangerIds.flatMap(id => {
    const [was, is, actor] = [before.stranger(id), after.stranger(id), after.actor(id)];
    const scopes = { before: was?.scopes ?? [], after: is?.scopes ?? [] };
    const { gained, lost } = diffExpansions(scopes.before, scopes.after);
    const hooks = is?.id === id ? after.hooksOf(is) : [];
    /** @type {Change} What counts is the scopes that the id brings, and not its own name. */
    const direct = {
      kind: 'strangers',
      id,
      listedIds: actor.roleIds,
      ...scopes,
      gained: is?.id === id ? beyond([...anonymous.scopes, ASSUME + id], gained) : [],
      lost: was?.id === id ? without(lost, [ASSUME + id]) : [],
      actor,
    };
    const earlier = hooks.length > 0 ? [...ofAnyone, ...(was ? [was, ...before.hooksOf(was)] : [])] : [];
    return [direct, ...gainsThroughHooks(hooks, earlier, before)];
  });
}

/** @param {Change} change */
const hasEffect = ({ gained, lost, regained }) => gained.length + lost.length > 0 || regained !== undefined;

/**
 * False for what strangers only come to reach.
 * @param {Change} change
 */
const isOfHeldScopes = ({ kind }) => kind !== 'hooks';

/**
 * The changes to listed roles, their matches, clients and strangers.
 * @param {Sides} sides
 * @param {World[]} worlds
 */
function findChanges(sides, worlds) {
  const roleIds = idsIn(sides, 'roles');
  return [
    ...roleIds.map(id => changeToRole(sides, 'roles', id, [id])),
    ...roleIds.filter(isStarred).map(id => changeToRole(sides, 'matches', anyMatchOf(id), [id])),
    ...idsIn(sides, 'clients').map(id => changeToClient(sides, id)),
    ...findStrangerChanges(worlds),
  ].filter(hasEffect);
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
 */
function qualifyLosses(changes, world) {
  const allLost = distinct(changes.flatMap(({ lost }) => lost));
  const stillAnonymous = without(allLost, beyond(world.actor('anonymous').scopes, allLost));
  const lostInPart = changes.flatMap(({ lost, after }) =>
    lost.filter(scope => isStarred(scope) && after.some(kept => kept.startsWith(withoutStar(scope)))),
  );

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
  const ofStrangers = losing.length > 0 ? distinct(world.strangers().flatMap(({ scopes }) => scopes)) : [];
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
