'use strict';

// Where a grant could go, and which strangers would get it there.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Place, Subject } from '../../deployment/holder.js' */
/** @import { Entries } from '../../input/listing.js' */

const { patternMatch, satisfiesExpression } = require('../../../index.js');
const { distinct, ifAny, ranked, remembered, without } = require('../../common/collections.js');
const {
  ASSUME,
  assumedIds,
  canBeUnder,
  filledIn,
  isStarred,
  overlaps,
  withParameterSign,
} = require('../../common/scopes.js');
const { bindingsFor } = require('../../deployment/hooks.js');
const { CHAINS_CUT, hookOf, isHook } = require('../../roles/hooks.js');
const { rolesMatching } = require('../../roles/matches.js');
const { isSignIn } = require('../../roles/open-ids.js');
const { worldsOf } = require('../../roles/world.js');

/** `repo:github.com/org/app:tag:v1.2`, up to the end of its event. */
const ONE_OF_AN_EVENT = /^repo:[^:*]+:[^:*]+:(?=[^*]+$)/;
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
  const held = ownScopes.flatMap(scope => (canBeUnder(scope, ASSUME) ? resolver.expand([scope]) : []));
  // A starred role in another letter case may be renamed, and strangers may get it under that id.
  const inLowerCase = new Set(Array.from(roles.keys(), id => id.toLowerCase()));
  const renamed = assumedIds(ownScopes).flatMap(id =>
    rolesMatching(id.toLowerCase(), inLowerCase).map(roleId => ASSUME + correctionOf(roleId, id)),
  );
  const asked = distinct([...held.filter(scope => scope.startsWith(ASSUME)), ...renamed]);
  const [world] = worldsOf([{ ...trust, roles, resolver }], asked, assumedIds(ownScopes));
  const strangersBy = remembered(key => world.strangers(JSON.parse(key)));

  /** The strangers who would get a scope that is added to a role. */
  const strangersWith = remembered(async id => {
    const has = (/** @type {string[]} */ scopes) => ifAny(scopes.filter(scope => overlaps(scope, ASSUME + id)));
    const thing = { has, hasStronger: () => undefined };
    const bindings = deployment ? await bindingsFor(thing, world, deployment.source) : [];
    const strangers = strangersBy(JSON.stringify(bindings)).filter(({ scopes }) => has(scopes));
    report.note(world.graph.isCut ? `the advice does not follow ${CHAINS_CUT}` : null);
    return strangers;
  });

  /**
   * The role that gives this to whoever signs in, or `null`.
   * @param {ScopeExpression} missing
   */
  function signInFor(missing) {
    const users = without(world.kinds.strangerIds.filter(isSignIn), trust.untrusted);
    const enough = users.map(id => world.actor(id)).find(({ scopes }) => satisfiesExpression(scopes, missing));
    return enough?.roleIds[0] ?? null;
  }

  /**
   * `exists` is `null` if that is not known. Hooks are named only if no stranger has the role without one.
   * @param {Place} place
   */
  async function describe(place) {
    const { roleId } = place;
    const all = roleId === undefined ? [] : await strangersWith(roleId);
    const direct = all.filter(({ arrival }) => arrival === undefined);
    const strangers = direct.length > 0 ? direct : all.slice(0, 1);
    const isListed = roleId === undefined || roles.has(roleId);
    return {
      ...place,
      exists: isListed || (deployment?.extent === 'whole' ? false : null),
      openToStrangers: all.length > 0,
      origins: strangers.map(({ id, arrival }) => withParameterSign(arrival?.origin ?? id)),
      ...world.describe(strangers),
    };
  }

  /**
   * Whoever holds a wildcard gets each role under it, so a grant can go to one that strangers cannot get.
   * @param {Place} place
   * @returns {Promise<Place>}
   */
  async function narrowed(place) {
    const { roleId = '' } = place;
    const under = EVERY_EVENT.test(roleId) ? [...roles.keys()].filter(id => patternMatch(roleId, id)) : [];
    const strangers = await Promise.all(under.map(strangersWith));
    const closed = under.filter((id, i) => id !== roleId && strangers[i].length === 0);
    const [best] = ranked(closed.sort(), id => [
      isStarred(id),
      !/:branch:(?:main|master)$/.test(id),
      !id.includes(':branch:'),
    ]);
    return best === undefined ? place : { roleId: best };
  }

  /**
   * The narrowest starred role of the same event, which would also do for the next tag or action.
   * @param {Place} place
   */
  function widerThan({ roleId = '' }) {
    const [stem] = roleId.match(ONE_OF_AN_EVENT) ?? [];
    const listed = stem && rolesMatching(roleId, roles).find(id => isStarred(id) && id.startsWith(stem));
    return listed ? [{ roleId: listed }] : [];
  }

  /**
   * If a place has no role, those that have what is missing and were probably meant for it.
   * @param {Place} place
   * @param {ScopeExpression} missing
   */
  async function rolesMeantFor({ roleId: id }, missing) {
    const meant = [];
    for (const role of id === undefined || roles.has(id) ? [] : roles.values()) {
      const roleId = correctionOf(role.id, String(id));
      if (roleId === null || roles.has(roleId)) {
        continue;
      }
      const expanded = resolver.expand(role.scopes.map(scope => filledIn(scope, roleId, id)));
      const hook = hookOf(role.id);
      const isInUse = async () => isHook(role.id) && (await deployment?.source.hooks([hook]))?.entries.has(hook);
      if (satisfiesExpression(expanded, missing) && !(await isInUse())) {
        meant.push({ was: role.id, listed: role.scopes.length, expanded, ...(await describe({ roleId })) });
      }
    }
    return meant;
  }
  return { world, signInFor, describe, narrowed, widerThan, rolesMeantFor };
}

module.exports = { placeFinder };
