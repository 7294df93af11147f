'use strict';

// Finds the losses that are less than they seem, so that no one takes a scope to be gone while it is not.

/** @import { World } from '../../roles/world.js' */
/** @import { Change } from './changes.js' */

const { satisfiesExpression } = require('../../../index.js');
const { distinct, without } = require('../../common/collections.js');
const { hasAnyText, isStarred, overlaps, widened, withParameterSign, withoutStar } = require('../../common/scopes.js');
const { beyond } = require('../../roles/matches.js');
const { openRolesOf } = require('../../roles/open-roles.js');

/** @param {string[]} scopes */
const forAnswer = scopes => distinct(scopes).map(withParameterSign).sort();

/**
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

module.exports = { qualifyLosses };
