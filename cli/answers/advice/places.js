'use strict';

// Where a grant could go, and which strangers would get it there.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Place, Subject } from '../../deployment/holder.js' */
/** @import { Entries } from '../../input/listing.js' */

const { patternMatch, satisfiesExpression } = require('../../../index.js');
const { distinct, ranked, remembered, without } = require('../../common/collections.js');
const {
  ASSUME,
  assumedIds,
  canBeUnder,
  filledIn,
  isStarred,
  overlaps,
  withParameterSign,
} = require('../../common/scopes.js');
const { CHAINS_CUT, HOOK_ROLE } = require('../../roles/hooks.js');
const { rolesMatching } = require('../../roles/matches.js');
const { isSignIn } = require('../../roles/open-ids.js');
const { worldsOf } = require('../../roles/world.js');

/** `repo:github.com/org/app:tag:v1.2`. */
const ONE_TAG = /^(repo:[^:*]+:tag:)[^*]+$/;
/** `repo:github.com/org/app:*`, with which the GitHub service cancels earlier tasks. */
const EVERY_EVENT = /^repo:[^:*]+:\*$/;

/**
 * What a role would be renamed to, if it is one slip away from applying to an id: the same hook in another group,
 * another letter case, or no event. Otherwise `null`.
 * @param {string} roleId
 * @param {string} id
 */
function correctionOf(roleId, id) {
  if (patternMatch(roleId.toLowerCase(), id.toLowerCase())) {
    return isStarred(roleId) ? `${id.slice(0, roleId.length - 1)}*` : id;
  }
  const [hook, otherHook] = [id, roleId].map(one => one.match(/^hook-id:[^/]+\/([^*]+)$/)?.[1]);
  return (hook !== undefined && hook === otherHook) || roleId === id.match(/^repo:[^:]+/)?.[0] ? id : null;
}

/**
 * @param {Subject} subject
 * @param {string[]} ownScopes those of every holder that will be asked about
 */
function placeFinder({ deployment, resolver, trust, report }, ownScopes) {
  const roles = deployment?.roles ?? /** @type {Entries} */ (new Map());
  const hooks = deployment?.source.hooks();
  const rolesInUse = new Set(hooks?.ids.map(id => HOOK_ROLE + id));
  const facts = { ...trust, roles, resolver, boundHooks: hooks?.bound ?? [] };
  const held = ownScopes.flatMap(scope => (canBeUnder(scope, ASSUME) ? resolver.expand([scope]) : []));
  // A starred role in another letter case may be renamed, and strangers may get it under that id.
  const inLowerCase = new Set(Array.from(roles.keys(), id => id.toLowerCase()));
  const renamed = assumedIds(ownScopes).flatMap(id =>
    rolesMatching(id.toLowerCase(), inLowerCase).map(roleId => ASSUME + correctionOf(roleId, id)),
  );
  const [world] = worldsOf([facts], distinct([...held.filter(scope => scope.startsWith(ASSUME)), ...renamed]));
  const everyStranger = world.strangers();
  report.leaveOut(world.hooks.isCut ? CHAINS_CUT : null);
  /** The strangers who would get a scope that is added to a role. */
  const strangersWith = remembered(id =>
    everyStranger.filter(one => one.scopes.some(scope => overlaps(scope, ASSUME + id))),
  );

  /**
   * `openRoles` are the holder's roles whose scopes strangers get: those that they act as, and those that they assume.
   * @param {string[]} own the holder's scopes, unexpanded
   * @param {boolean} isAnonymous everyone assumes anonymous, which counts only for a holder who is nothing else
   */
  function exposureOf(own, isAnonymous) {
    const idsIn = (/** @type {string[]} */ scopes) =>
      assumedIds(scopes).filter(id => id !== 'anonymous' || isAnonymous);
    const actedAs = idsIn(resolver.expand(own)).filter(id => everyStranger.some(stranger => overlaps(stranger.id, id)));
    const assumed = idsIn(own).filter(id => strangersWith(id).length > 0);
    return { openToStrangers: actedAs.length > 0, openRoles: distinct([...actedAs, ...assumed]) };
  }

  /**
   * The role that gives this to whoever signs in, or `null`.
   * @param {ScopeExpression} missing
   */
  function signInFor(missing) {
    const users = without(everyStranger.map(({ id }) => id).filter(isSignIn), trust.untrusted);
    const enough = users.map(id => world.actor(id)).find(({ scopes }) => satisfiesExpression(scopes, missing));
    return enough?.roleIds[0] ?? null;
  }

  /**
   * `exists` is `null` if that is not known. Hooks are named only if no stranger has the role without one.
   * @param {Place} place
   */
  function describe(place) {
    const { roleId } = place;
    const all = roleId === undefined ? [] : strangersWith(roleId);
    const direct = all.filter(({ steps }) => steps.length === 0);
    const strangers = direct.length > 0 ? direct : ranked(all, ({ steps }) => [steps.length]).slice(0, 1);
    const isListed = roleId === undefined || roles.has(roleId);
    return {
      ...place,
      exists: isListed || (deployment?.extent === 'whole' ? false : null),
      origins: strangers.map(({ origin }) => withParameterSign(origin)),
      ...world.describe(strangers),
    };
  }

  /**
   * Whoever holds a wildcard gets each role under it, so a grant can go to one that strangers cannot get.
   * @param {Place} place
   * @returns {Place}
   */
  function narrowed(place) {
    const { roleId = '' } = place;
    const under = EVERY_EVENT.test(roleId) ? [...roles.keys()].filter(id => patternMatch(roleId, id)) : [];
    const closed = without(under, [roleId]).filter(id => strangersWith(id).length === 0);
    const [best] = ranked(closed.sort(), id => [
      isStarred(id),
      !/:branch:(?:main|master)$/.test(id),
      !id.includes(':branch:'),
    ]);
    return best === undefined ? place : { roleId: best };
  }

  /**
   * A tag is pushed once, so the next release would be refused again. A branch lasts, and is never widened.
   * @param {Place} place
   */
  function forLaterTags({ roleId = '' }) {
    const [, stem] = roleId.match(ONE_TAG) ?? [];
    const listed = rolesMatching(roleId, roles).find(id => isStarred(id) && id.startsWith(stem));
    return stem === undefined ? [] : [describe({ roleId: listed ?? `${stem}*` })];
  }

  /**
   * If a place has no role, those that have what is missing and were probably meant for it.
   * @param {Place} place
   * @param {ScopeExpression} missing
   */
  function rolesMeantFor({ roleId: id }, missing) {
    return (id === undefined || roles.has(id) ? [] : [...roles.values()]).flatMap(role => {
      const roleId = correctionOf(role.id, String(id));
      if (roleId === null || roles.has(roleId) || rolesInUse.has(role.id)) {
        return [];
      }
      const expanded = resolver.expand(role.scopes.map(scope => filledIn(scope, roleId, id)));
      const counts = { listed: role.scopes.length, expanded: expanded.length };
      return satisfiesExpression(expanded, missing) ? { was: role.id, ...counts, ...describe({ roleId }) } : [];
    });
  }
  return { world, exposureOf, signInFor, describe, narrowed, forLaterTags, rolesMeantFor };
}

module.exports = { placeFinder };
