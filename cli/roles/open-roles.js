'use strict';

// Turns strangers' ids into the listed roles that a reader knows.

/** @import { Actor } from './world.js' */

const { satisfiesExpression } = require('../../index.js');
const { distinct, groupsOf, without } = require('../common/collections.js');
const { ANY_TEXT, isStarred, withParameterSign, withoutStar } = require('../common/scopes.js');
const { anyMatchOf } = require('./matches.js');
const { openIdsStarting } = require('./open-ids.js');

/**
 * @typedef {object} OpenRole
 * @property {string} roleId
 * @property {string | null} onlyAs the one id that has the scopes, if other strangers under this role lack them
 * @property {string[]} scopes
 */

/** @typedef {Pick<Actor, 'id' | 'roleIds' | 'scopes'>} HoldingStranger with only the scopes in question */

/**
 * @param {HoldingStranger[]} group those with the same narrowest role
 * @returns {OpenRole[]}
 */
function underNarrowestRole(group) {
  const [roleId] = group[0].roleIds;
  const usualIds = [
    roleId,
    ...(isStarred(roleId)
      ? [anyMatchOf(roleId), ...[true, false].flatMap(isOwn => openIdsStarting(withoutStar(roleId), [], () => isOwn))]
      : []),
  ];
  const usual = distinct(group.filter(({ id }) => usualIds.includes(id)).flatMap(({ scopes }) => scopes)).sort();
  const others = group.map(({ id, scopes }) => ({
    roleId,
    onlyAs: withParameterSign(id),
    scopes: without(scopes, usual),
  }));
  return [{ roleId, onlyAs: null, scopes: usual }, ...others];
}

/**
 * Of the scopes that a starred role gives every id, those that are in question for some stranger under it.
 * @param {{ roleId: string, stranger: HoldingStranger }[]} group those with that role
 * @param {string[]} ofEveryMatch
 * @returns {OpenRole}
 */
function underWiderRole(group, ofEveryMatch) {
  const [{ roleId }] = group;
  const start = withoutStar(roleId).length;
  const isInQuestion = (/** @type {string} */ scope) =>
    group.some(({ stranger: { id, scopes } }) =>
      satisfiesExpression(scopes, scope.split(ANY_TEXT).join(id.slice(start))),
    );
  return { roleId, onlyAs: null, scopes: ofEveryMatch.filter(isInQuestion) };
}

/**
 * A stranger's scopes go under the narrowest role that matches its id. A wider starred role is named too, if it gives
 * such scopes to every id that it matches.
 * @param {HoldingStranger[]} all
 * @param {(roleId: string) => string[] | undefined} [ofEveryMatch] what a starred role gives each id that it matches
 * @returns {OpenRole[]}
 */
function openRolesOf(all, ofEveryMatch = () => []) {
  const holding = all.filter(({ roleIds, scopes }) => roleIds.length > 0 && scopes.length > 0);
  // Several strangers may reach one hook, and gain different things by it.
  const strangers = groupsOf(holding, ({ id }) => id).map(same => ({
    ...same[0],
    scopes: distinct(same.flatMap(({ scopes }) => scopes)),
  }));
  const narrowest = groupsOf(strangers, ({ roleIds }) => roleIds[0]).flatMap(underNarrowestRole);
  const named = new Set(narrowest.filter(one => one.onlyAs === null && one.scopes.length > 0).map(one => one.roleId));
  const underWider = strangers
    .flatMap(stranger => stranger.roleIds.slice(1).map(roleId => ({ roleId, stranger })))
    .filter(({ roleId }) => !named.has(roleId));
  const wider = groupsOf(underWider, ({ roleId }) => roleId).map(group =>
    underWiderRole(group, ofEveryMatch(group[0].roleId) ?? []),
  );
  return [...narrowest, ...wider]
    .filter(({ scopes }) => scopes.length > 0)
    .map(openRole => ({ ...openRole, scopes: openRole.scopes.map(withParameterSign) }))
    .sort((a, b) => Number(a.roleId > b.roleId) - Number(a.roleId < b.roleId));
}

module.exports = { openRolesOf };
