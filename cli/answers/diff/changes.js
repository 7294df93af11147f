'use strict';

// What each holder gains and loses between two deployments.
//
// Every client and every listed role is expanded on both sides. For each starred role, so is one made-up id that stands
// for all the ids that it matches (roles/matches.js). Any other id gets its scopes from those roles, so if none of
// these changes, nothing does. Under a limit that is not enough to say who is affected, and one id of each kind is
// expanded too (roles/distinct-ids.js).

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Stranger } from '../../roles/strangers.js' */

const { distinct, without } = require('../../common/collections.js');
const { ANY_TEXT, ASSUME, isStarred } = require('../../common/scopes.js');
const { marksOf } = require('../../deployment/clients.js');
const { distinctIds } = require('../../roles/distinct-ids.js');
const { anyMatchOf, beyond, diffExpansions, rolesMatching } = require('../../roles/matches.js');
const { idUnder } = require('../../roles/policies.js');

/**
 * @typedef {object} Change
 * @property {'roles' | 'matches' | 'clients' | 'strangers' | 'unlisted'} kind
 * @property {string} id the one that was expanded
 * @property {string[]} listedIds the client, or the roles that the id triggers, narrowest first
 * @property {string[]} gained
 * @property {string[]} lost
 * @property {boolean} isRevived whether it is a client that was disabled or expired, and no longer is
 * @property {string[]} regained all the scopes of such a client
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
  return { kind, id, listedIds, before, after, isRevived: false, regained: [], ...diffExpansions(before, after) };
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
    isRevived,
    regained: isRevived ? after : [],
  };
}

/**
 * A stranger gains only as an id that is open afterwards, and loses only as one that was. If a policy changes, the
 * other side of the comparison is what the same pull request gets there: the other event's scopes, or none.
 * @param {Sides} sides
 * @param {Stranger} stranger
 * @param {string[]} anonymous its old expansion, which is no gain for anyone
 * @returns {Change}
 */
function changeToStranger(sides, { id, roleIds }, anonymous) {
  const [was, is] = [sides.before, sides.after].map(({ resolver, policies }) => {
    const actual = idUnder(id, policies);
    return { isOpen: actual === id, scopes: actual === null ? [] : resolver.expand([ASSUME + actual]) };
  });
  const { gained, lost } = diffExpansions(was.scopes, is.scopes);
  // What counts is the scopes that the id brings, and not its own name.
  const own = [ASSUME + id];
  return {
    kind: 'strangers',
    id,
    listedIds: roleIds,
    before: was.scopes,
    after: is.scopes,
    gained: is.isOpen ? beyond(anonymous, without(gained, own)) : [],
    lost: was.isOpen ? without(lost, own) : [],
    isRevived: false,
    regained: [],
  };
}

/** @param {Change} change */
const hasEffect = ({ gained, lost, isRevived }) => gained.length + lost.length > 0 || isRevived;

/**
 * The changes to listed roles, their matches, clients and strangers.
 * @param {Sides} sides
 * @param {Stranger[]} strangers
 */
function findChanges(sides, strangers) {
  const roleIds = idsIn(sides, 'roles');
  const anonymous = sides.before.resolver.expand([`${ASSUME}anonymous`]);
  return [
    ...roleIds.map(id => changeToRole(sides, 'roles', id, [id])),
    ...roleIds.filter(isStarred).map(id => changeToRole(sides, 'matches', anyMatchOf(id), [id])),
    ...idsIn(sides, 'clients').map(id => changeToClient(sides, id)),
    ...strangers.map(stranger => changeToStranger(sides, stranger, anonymous)),
  ].filter(hasEffect);
}

/**
 * The changes to ids that have no role of their own, but get other scopes than the starred role that matches them.
 * @param {Sides} sides
 */
function findUnlistedChanges(sides) {
  const roleIds = new Set(idsIn(sides, 'roles'));
  const { starts, wholeIds } = distinctIds({ resolvers: [sides.before.resolver, sides.after.resolver], roleIds });
  const ids = [
    ...starts.filter(start => !roleIds.has(`${start}*`)).map(start => start + ANY_TEXT),
    ...wholeIds.filter(id => !roleIds.has(id)),
  ];
  return ids
    .sort()
    .map(id => changeToRole(sides, 'unlisted', id, rolesMatching(id, roleIds)))
    .filter(hasEffect);
}

module.exports = { findChanges, findUnlistedChanges, hasEffect, idsIn };
